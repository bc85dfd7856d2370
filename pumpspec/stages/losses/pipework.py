"""All the pipes of an installation, with the network that they form."""

from dataclasses import dataclass, replace
from functools import cached_property

from pumpspec.spec.diagnostics import KeyPath
from pumpspec.stages.demand import Duty
from pumpspec.stages.losses.geometry import Route
from pumpspec.stages.losses.known_curve import KnownCurve
from pumpspec.stages.losses.layout import Layout, lay_out
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.pipes import LossBasis, PipeRun
from pumpspec.stages.losses.summits import TurningPoints, Vent, summit_vents, turning_points
from pumpspec.stages.losses.turns import ALL_OPEN, Turns


@dataclass(frozen=True, eq=False)
class Pipework:
    """The suction pipes, and either the `discharge` lines or the `known` system curve that stands in for them.

    `well_capacity` is a well's specific capacity, in m³/s for each metre of drawdown. `duty` is that of the demand, or
    else the flow that the ends need; it is None if there is neither.
    """

    basis: LossBasis
    suction: tuple[PipeRun, ...]
    suction_route: Route
    well_capacity: float | None
    discharge: Line | None
    known: KnownCurve | None
    duty: Duty | None
    # The combinations of the branches that take turns. With no `in_use` there is one, in which all are open.
    turns: Turns = ALL_OPEN
    # The air valves that the spec places, and those that the network has open to the air.
    stated_vents: tuple[Vent, ...] = ()
    vents: tuple[Vent, ...] = ()

    @cached_property
    def layout(self) -> Layout:
        """Return the network, and the nodes and links that each part of the spec has become."""
        return lay_out(self.basis.house, self.suction, self.well_capacity, self.discharge or self.known, self.vents)

    @cached_property
    def turning_points(self) -> TurningPoints:
        return turning_points(self.discharge) if self.discharge else TurningPoints()

    @cached_property
    def shut_vents(self) -> tuple[Vent, ...]:
        """Return the air valves that the bill of materials gives the summits, unless the network has them open."""
        at_summits = summit_vents(self.discharge, self.turning_points.high) if self.discharge else ()
        is_open = {(vent.run, round(vent.distance, 3)) for vent in self.vents}
        return tuple(vent for vent in at_summits if (vent.run, round(vent.distance, 3)) not in is_open)

    @cached_property
    def vented(self) -> "Pipework":
        """Return the same pipes with every summit's air valve open to the air."""
        return replace(self, vents=self.vents + self.shut_vents)

    @cached_property
    def lines(self) -> dict[KeyPath, Line]:
        """Return the discharge and every branch under it, by spec path."""
        return {line.path: line for line in self.discharge.all} if self.discharge else {}

    @property
    def trunk(self) -> tuple[PipeRun, ...]:
        """Return the discharge pipes before the first branch."""
        return self.discharge.runs if self.discharge else ()

    @cached_property
    def pipes(self) -> tuple[PipeRun, ...]:
        return self.suction + tuple(run for line in self.lines.values() for run in line.runs)

    @cached_property
    def own_pipes(self) -> tuple[PipeRun, ...]:
        """Return the pipes of which each pump has its own. A known system curve already holds their loss."""
        return () if self.known else tuple(run for run in (*self.suction, *self.trunk) if run.pipe.per_pump)

    @cached_property
    def ends(self) -> tuple[Line, ...]:
        """Return the open lines that end in a tank, an outlet, a draw or a return."""
        return tuple(line for line in self.lines.values() if line.is_open and not line.branches)

    @property
    def is_plain(self) -> bool:
        """Return whether the discharge is one line to one tank, or a known curve."""
        return self.discharge is None or self.discharge.kind == "level"

    @cached_property
    def is_circuit(self) -> bool:
        """Return whether every open end returns to the suction vessel."""
        return bool(self.ends) and all(line.kind == "returns" for line in self.ends)
