"""A case is one way in which the station can run: its levels, the age of its pipes, and the pumps that are running."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated

from pumpspec.stages.correction.unit import PumpPoint, PumpUnit
from pumpspec.stages.operation.intake import SuctionState
from pumpspec.stages.operation.runs import Solution
from pumpspec.stages.properties import Conditions, Train
from pumpspec.stages.published import Published
from pumpspec.stages.system_curve.delivery import LineFlow
from pumpspec.stages.system_curve.point import SystemPoint
from pumpspec.stages.system_curve.system import System


@dataclass(frozen=True, slots=True)
class Lane:
    """The liquid's path through one pump of an entry. With no `pump`, it is the system at the design flow."""

    entry: int | None
    system: SystemPoint
    pump: PumpPoint | None
    npsh_required: float | None
    suction: SuctionState | None = None
    # Returns the static level that would make up a shortfall of the suction. It is called only if that is printed.
    mending_level: Callable[[Callable[[SuctionState], float]], float] | None = None


@dataclass(frozen=True, slots=True)
class Miss:
    """The curves do not cross: the pump of `entry` would run past this `end` of its data.

    `point` and `system` are the pump and the system at that end.
    """

    entry: int
    end: str
    point: PumpPoint
    system: SystemPoint
    suction: SuctionState | None = None
    # The flow of the fixed draws, if that is the flow which the curve does not reach.
    draws: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Case:
    """One case, solved and traced. It has a lane for each pump entry that runs."""

    name: Annotated[str, Published("`base`, or how the case differs from it.")]
    suction_level: Annotated[float | None, Published("Static level, m.")]
    discharge_level: Annotated[float | None, Published("m.")]
    aged: Annotated[bool, Published("The pipes are aged.")]
    running: Annotated[tuple[int, ...], Published("A count per pump entry.")]
    open: Annotated[tuple[str, ...], Published("The branches that are in use; empty without `in_use`.")]
    flow: Annotated[float | None, Published("Of the station; null if there is no operating point, m³/s.")]
    head: Annotated[float | None, Published("m.")]
    shaft_power: Annotated[float | None, Published("Of all running pumps, W.")]
    npsh_available: Annotated[float | None, Published("At the pump with the least margin, m.")] = None
    npsh_required: Annotated[float | None, Published("Of that pump, m.")] = None
    speed: Annotated[float | None, Published("Of the first running pump, rpm.")] = None
    valve_loss: Annotated[float | None, Published("Of the control valve; null without one, m.")] = None
    branches: Annotated[Mapping[str, LineFlow], Published("By name; empty if there is no operating point.")]
    system: System
    # The givens of this case, with each vessel at the end of its pressure band that the case is run at.
    conditions: Conditions
    # The names of the ways in which it differs from the base case.
    differences: tuple[str, ...]
    lanes: tuple[Lane, ...]
    # What the solver found, and the pumps as they run; neither exists for pumps with no curves.
    solution: Solution | None = None
    units: tuple[PumpUnit, ...] = ()
    # The running pumps at the greatest speed that a drive may give them; with no drive, as they run.
    fastest: tuple[PumpUnit, ...] = ()
    # A drive that would go on is held at its `min` or its `max`.
    held: str | None = None
    # The position of its row in the year's load.
    row: int | None = None
    # It is solved with the air valves of the summits open, beside the case of the same name on the full line.
    vented: bool = False
    miss: Miss | None = None
    crossings: int = 1
    number: int = 1
    # What each entry's motor must carry: its operating point, or the end of the curve that it runs off.
    loads: dict[int, PumpPoint] = field(default_factory=dict)

    @property
    def scenario(self) -> str | None:
        return self.conditions.scenario

    @property
    def trains(self) -> list[Train]:
        """Return the trains of pumps that run."""
        return self.conditions.house.trains(self.running)

    @property
    def all_running(self) -> bool:
        """Return whether all the duty pumps run."""
        return "running" not in self.differences

    @property
    def full_name(self) -> str:
        return f"{self.scenario}: {self.name}" if self.scenario else self.name

    @property
    def must_deliver(self) -> bool:
        """Return whether the case must meet the need, which one with some duty pumps stopped does not have to."""
        return self.all_running or self.row is not None

    @property
    def tightest_suction(self) -> SuctionState | None:
        """Return the suction of the pump with the least NPSH margin or, with none known, the least NPSH available."""
        states = [lane.suction for lane in self.lanes if lane.suction]
        return min(states, key=lambda s: (s.margin is None, s.margin or s.available or 0), default=None)

    @property
    def header_head(self) -> float | None:
        """Return the head that the pumps work against, in m, without their own pipes; None with no operating point."""
        return self.solution.header_head if self.solution and self.flow else None

    @property
    def busiest_lane(self) -> Lane | None:
        """Return the lane of the pump with the greatest flow, or None if there is no lane."""
        return max(self.lanes, key=lambda lane: lane.system.pump_flow, default=None)

    def lane_of(self, entry: int) -> Lane | None:
        return next((lane for lane in self.lanes if lane.entry == entry), None)
