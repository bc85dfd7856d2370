"""The `suction` and `discharge` sections, and the branches of the discharge.

A line is a run of pipes in flow order. A discharge line has one end: a tank, an outlet, a draw, a return to the suction
vessel, or a division into branches, each of which is a line in its turn.
"""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator

from pumpspec.messages import msg
from pumpspec.physics.demand import flow_of_several
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import KeyPath, Problem
from pumpspec.spec.models.base import REQUIRED, Section, at_most, key
from pumpspec.spec.models.ends import Draw, NeededFlow, Outlet
from pumpspec.spec.models.pipes import Pipe
from pumpspec.spec.values.fields import Diameter, Elevation, Flag, Flow, Text, number, quantity, word_or


class Levels(Section):
    """The lowest and the highest elevation of a liquid's surface, in m. They are equal for a constant level."""

    min: Elevation = key("The lowest level.", "498 m", REQUIRED)
    max: Elevation = key("The highest level.", "501 m", REQUIRED)

    def problems(self) -> Iterator[Problem]:
        if self.min > self.max:
            yield Problem(msg("is above `max`"), msg("levels are elevations: -8 m is lower than -5 m"), ("min",))


def _as_range(value: Any) -> Any:
    """Expand a single value into a range whose `min` and `max` are both that value."""
    return value if isinstance(value, dict) else {"min": value, "max": value}


_GaugePressure = Annotated[float, quantity("p_g", "gauge pressure", -110e3, 5e7)]


class PressureBand(Section):
    """The lowest and the highest gauge pressure over the liquid in a closed vessel, in Pa."""

    min: _GaugePressure = key("The lowest pressure.", "20 mca", REQUIRED)
    max: _GaugePressure = key("The highest pressure.", "35 mca", REQUIRED)

    def problems(self) -> Iterator[Problem]:
        if self.min > self.max:
            yield Problem(msg("is above `max`"), path=("min",))


if TYPE_CHECKING:
    _PressureOrBand = float | PressureBand
else:
    # A single pressure is validated as a band, and then stored as a plain number.
    _PressureOrBand = Annotated[
        PressureBand,
        BeforeValidator(_as_range, json_schema_input_type=str | PressureBand),
        AfterValidator(lambda band: band.min if band.min == band.max else band),
    ]
_Level = Annotated[Levels, BeforeValidator(_as_range, json_schema_input_type=str | Levels)]
# The keys that end a discharge line. Each line has exactly one.
ENDS = ("level", "outlet", "draw", "returns", "branches")
_BRANCH_NAME = re.compile(rf"[^.\[\]:\n]{{1,{limits.BRANCH_NAME_LENGTH}}}")
_ELEVATION_TOLERANCE = 1e-6  # m


class Side(Section):
    """The keys that every line has: its pipes, and the level and pressure of the vessel at its far end."""

    level: _Level | None = key("Of a tank's surface: one elevation, or `{min, max}`.", "18 m")
    gauge_pressure: _PressureOrBand | None = key(
        "Pressure over the liquid, above the atmosphere's: one value, or `{min, max}`.",
        "2.5 bar",
        shown="open to the air",
    )
    absolute_pressure: (
        Annotated[
            float | Literal["vapor"],
            word_or(("vapor",), quantity("p_s", "absolute pressure", 100, 5e7), vapour="vapor"),
        ]
        | None
    ) = key("Absolute pressure over the liquid; `vapor` is a vessel at saturation.", "vapor")
    pipes: Annotated[tuple[Pipe, ...], at_most(limits.PIPES, msg("pipes"))] = key(
        "In flow order.", [{"series": "pvc_soldavel", "size": "40 mm", "length": "4 m"}], ()
    )

    @property
    def gauge_pressures(self) -> tuple[float, ...]:
        """Return the stated gauge pressures in Pa: none, one, or the lowest and the highest of a band."""
        if self.gauge_pressure is None:
            return ()
        if isinstance(self.gauge_pressure, PressureBand):
            return self.gauge_pressure.min, self.gauge_pressure.max
        return (self.gauge_pressure,)

    @property
    def is_closed(self) -> bool:
        """Return whether the vessel has a stated pressure over it, and so is not open to the air."""
        return self.gauge_pressure is not None or self.absolute_pressure is not None

    def problems(self) -> Iterator[Problem]:
        yield from self.at_most_one("gauge_pressure", "absolute_pressure")


class Suction(Side):
    """The `suction` section: the line from the source to the pumps."""

    level: _Level = key("Elevation of the liquid's surface: one value, or `{min, max}`.", "-2 m", REQUIRED)
    specific_capacity: Annotated[float, quantity("q_e", "specific capacity", 1e-7, 10)] | None = key(
        "Of a well: the level falls by flow ÷ capacity.", "0.5 m3/h/m"
    )
    max_yield: Flow | None = key("The tested or licensed flow of the source, which no case may exceed.", "30 m3/h")
    inlet_elevation: Elevation | None = key("Elevation of the inlet, for its submergence.", "-3.5 m")
    inlet_depth: Annotated[float, quantity("S", "length", 0, 100)] | None = key(
        "Of a floating intake: its depth under the level, instead of `inlet_elevation`.", "50 cm"
    )
    inlet_diameter: Diameter | None = key("Diameter of the inlet's mouth.", "250 mm", shown="the first pipe's bore")

    @property
    def has_inlet(self) -> bool:
        """Return whether the spec says where the inlet is, so that its submergence can be checked."""
        return self.inlet_elevation is not None or self.inlet_depth is not None

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        yield from self.at_most_one("inlet_elevation", "inlet_depth")
        yield from self.only_with(self.has_inlet, msg("`inlet_elevation` or `inlet_depth`"), "inlet_diameter")
        if self.has_inlet and not self.pipes:
            yield from self.needs(msg("there is no suction pipe to take it from"), "inlet_diameter")


class Discharge(Side):
    """The `discharge` section: the line from the pumps to its end."""

    outlet: Outlet | None = key(
        "Ends in a hydrant, a nozzle or sprinklers.", {"elevation": "2 m", "flow": "150 L/min", "pressure": "30 mca"}
    )
    draw: Draw | None = key(
        "Ends in consumers who take a fixed flow.", {"elevation": "25 m", "flow": "20 m3/h", "pressure": "15 mca"}
    )
    returns: Flag = key("Ends in the suction vessel: a closed circuit.", True, False)
    siphon: Flag = key("A summit above the line's end is left without an air valve on purpose.", True, False)
    branches: Annotated[dict[str, "Branch"], at_most(limits.BRANCHES, msg("branches"))] | None = key(
        "Divides into these lines, by name.", {"caixa": {"level": "21 m", "pipes": [{"length": "80 m"}]}}
    )

    @property
    def need(self) -> float | None:
        """Return the flow that this line's own end needs, in m³/s, with all its outlets added together.

        Returns None if the end states no flow. The needs of the line's branches are not included.
        """
        if self.outlet and self.outlet.flow:
            return self.outlet.flow if self.outlet.count == 1 else flow_of_several(self.outlet.count, self.outlet.flow)
        if self.draw:
            return self.draw.flow
        # Only a branch has the key `flow`.
        return getattr(self, "flow", None)

    @property
    def spreads(self) -> bool:
        """Return whether the line ends in several outlets spaced along its last pipe."""
        return bool(self.outlet and self.outlet.count > 1)

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        ends = [name for name in ENDS if getattr(self, name) not in (None, False)]
        one_end = msg("a line has exactly one end: {names}", names=", ".join(ENDS))
        if not ends:
            yield Problem(msg("has no end, and {one_end}", one_end=one_end), msg("add one, as in `level: 18 m`"))
        for other in ends[1:]:
            yield Problem(
                msg("conflicts with `{first}`: {one_end}", first=ends[0], one_end=one_end),
                msg("to have both, put each in `branches`"),
                (other,),
            )
        yield from self.only_with(self.level, msg("a tank's `level`"), "gauge_pressure", "absolute_pressure")
        if self.branches == {}:
            yield Problem(msg("lists no branch"), path=("branches",))
        for name in self.branches or ():
            if not _BRANCH_NAME.fullmatch(name):
                message = msg("a branch's name cannot be long, or hold a full stop, a colon or brackets")
                yield Problem(message, msg("use a hyphen, as in L1-2"), ("branches", name))
        if self.outlet and self.spreads:
            yield from self._spread_outlet_problems(self.outlet)

    def _spread_outlet_problems(self, outlet: Outlet) -> Iterator[Problem]:
        """Yield a problem if the last pipe cannot carry the outlets that are spaced along it."""
        last = self.pipes[-1] if self.pipes else None
        path = ("pipes", len(self.pipes) - 1)
        if last is None or not last.length:
            yield Problem(msg("spreads outlets along the last pipe, which needs a length"), path=("outlet", "count"))
        elif last.count > 1 or last.per_pump:
            advice = msg("for several such pipes, make this a branch with a `count`")
            yield Problem(msg("the pipe that carries the outlets is a single one"), advice, path)
        elif last.end_elevation is not None and abs(last.end_elevation - outlet.elevation) > _ELEVATION_TOLERANCE:
            message = msg("differs from the outlet's `elevation`, which is this pipe's at its end")
            yield Problem(message, msg("remove it; a riser is the outlet's `height`"), (*path, "end_elevation"))


class Branch(Discharge):
    """One of the lines that a discharge line divides into."""

    flow: NeededFlow | None = key("The least that a tank, or a line that returns, needs.", "10 m3/h")
    count: Annotated[float, number("n", 1, 1000, whole=True)] = key("Identical copies, all open.", 2, 1.0, shown="1")
    closed: Flag = key("Shut off; a scenario can set it by the branch's name.", True, False)

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        yield from self.only_with(self.level or self.returns, msg("`level` or `returns`"), "flow")
        for index, pipe in enumerate(self.pipes):
            if pipe.per_pump:
                message = msg("applies only to the pipes before the first branch")
                yield Problem(message, path=("pipes", index, "per_pump"))
        if (self.level or self.returns) and not any(pipe.length or pipe.fittings for pipe in self.pipes):
            yield Problem(msg("needs a pipe: with no loss, the flow to its end has no limit"), path=("pipes",))


class InUse(Section):
    """The `in_use` section: branches that take turns, such as hydrants or the sectors of a field."""

    at_once: Annotated[float, number("n", 1, limits.BRANCHES, whole=True)] = key(
        "How many of them are open together.", 2, REQUIRED
    )
    of: Annotated[tuple[Text, ...], at_most(limits.BRANCHES, msg("branches"))] | None = key(
        "The names of the branches.", ["H1", "H2", "H3", "H4"], shown="every branch that ends in an outlet"
    )


def walk(
    line: Discharge, path: KeyPath = ("discharge",), *, only_open: bool = False
) -> Iterator[tuple[KeyPath, Discharge]]:
    """Yield the key path and the model of `line` and of every branch under it, each before its own branches.

    With `only_open`, a closed branch is left out, and so is everything under it.
    """
    yield path, line
    for name, branch in (line.branches or {}).items():
        if not (only_open and branch.closed):
            yield from walk(branch, (*path, "branches", name), only_open=only_open)
