"""Some pumps running on one system, as a question to the solver, and its answer in plain numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from pumpspec.hydraulics.settings import Settings, State
from pumpspec.network.links import Link
from pumpspec.stages.correction.unit import PumpPoint, PumpUnit
from pumpspec.stages.losses.questions import copies_in_service, only_draws_flow
from pumpspec.stages.operation.trains import TrainCurve, train_curves
from pumpspec.stages.system_curve.system import System

CurveEnd = Literal["low", "high"]
# A pump within this head of the system at the end of its data, in m, meets the system there.
_TOUCH = 1e-9


@dataclass(frozen=True, eq=False)
class Run:
    """A `system` with a number of pumps of each entry `running`. `units` holds at least the entries that run.

    `start` is a state that is known to be near its solution.
    """

    system: System
    units: Sequence[PumpUnit]
    running: tuple[int, ...]
    start: State | None = None

    @cached_property
    def active(self) -> tuple[PumpUnit, ...]:
        """Return the units of the entries that run."""
        return tuple(unit for unit in self.units if self.running[unit.index])

    @cached_property
    def curves(self) -> dict[Link, TrainCurve]:
        """Return the curve of each train that runs, by its link."""
        trains, links = self.system.conditions.house.trains(self.running), self.system.layout.trains
        return {links[curve.train.first].pump: curve for curve in train_curves(trains, self.units)}

    def settings(self, ranges: Mapping[Link, tuple[float, float]] | None = None) -> Settings:
        """Return the network's settings with these pumps running.

        A train that droops is kept to the falling part of its curve, unless `ranges` gives it other flows.
        """
        system, ranges = self.system, ranges or {}
        copies = {curve.train.first: curve.train.copies for curve in self.curves.values()}
        curves = {
            link: replace(curve, falling_only=True) if curve.droops and link not in ranges else curve
            for link, curve in self.curves.items()
        }
        return replace(
            system.settings,
            copies=copies_in_service(system.layout, copies),
            curves=curves,
            flow_ranges={**system.settings.flow_ranges, **ranges},
            start=self.start,
        )


def held_at(state: State, link: Link, curve: TrainCurve) -> CurveEnd | None:
    """Return the end of its allowed flows that a train is held at and would run past, or None if it
    meets the system.
    """
    if not state.limit(link):
        return None
    surplus = curve.head(state.flow(link)) - state.head_gain(link)
    if abs(surplus) <= _TOUCH and state.balanced:
        return None
    return "high" if surplus > 0 else "low"


class OffCurve(NamedTuple):
    """The pump of `entry` would run past this `end` of its data."""

    entry: int
    end: CurveEnd


@dataclass(frozen=True, eq=False)
class Solution:
    """Where the pumps of a run meet its system. `flows` are those of one pump of each entry that runs, in m³/s.

    If a pump is `off_curve`, it is held at that end of its data, and this is no operating point.
    """

    run: Run
    state: State
    flows: dict[int, float]
    off_curve: OffCurve | None
    # The most times that any train's curve crosses what it works against.
    crossings: int
    # The running pumps at the greatest speed that a drive may give them; with no drive, as they run.
    fastest: tuple[PumpUnit, ...]
    # A drive that would go on is held at its `min` or its `max`.
    held: str | None = None
    # The run is under a control valve, whether or not that valve has to throttle.
    has_valve: bool = False

    @cached_property
    def flow(self) -> float:
        """Return the flow of the whole station."""
        return sum(curve.train.copies * self.flows[curve.train.first] for curve in self.run.curves.values())

    @property
    def only_draws_flow(self) -> bool:
        """Return whether the draws take the whole flow, so that the head is whatever the pumps' curves give."""
        return only_draws_flow(self.run.system, self.flow)

    @cached_property
    def points(self) -> dict[int, PumpPoint]:
        """Return the point of one pump of each entry that runs."""
        return {unit.index: unit.at(self.flows[unit.index]) for unit in self.run.active}

    @property
    def shaft_power(self) -> float | None:
        """Return the power of all the running pumps, in W; None off a curve, or if any pump's is not known."""
        if self.off_curve or not all(point.shaft_power for point in self.points.values()):
            return None
        return sum(self.run.running[entry] * (point.shaft_power or 0) for entry, point in self.points.items())

    @property
    def header_head(self) -> float:
        """Return the head that the system asks for at this flow, in m, without the pumps' own pipes."""
        system = self.run.system
        if not (self.only_draws_flow and system.draws_state):
            return system.header_head(self.state)
        return system.header_head(system.draws_state) + (system.valve.loss_at(self.flow) if system.valve else 0)
