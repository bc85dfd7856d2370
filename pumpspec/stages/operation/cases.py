"""Every way in which the station can run: levels, age of pipe and pumps running."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated

from pumpspec.physics.pumps import head_per_pump
from pumpspec.physics.viscosity import viscous_efficiency
from pumpspec.spec.models.criteria import BASE_SCENARIO
from pumpspec.stages.correction.factors import Factors
from pumpspec.stages.correction.unit import PumpPoint, PumpUnit, pump_point
from pumpspec.stages.operation.crossing import solve_station
from pumpspec.stages.operation.intake import SuctionState
from pumpspec.stages.published import Published
from pumpspec.stages.system_curve.delivery import LineFlow
from pumpspec.stages.system_curve.system import System, SystemPoint
from pumpspec.tracing.formula import weighted_total
from pumpspec.tracing.numbers import called, found


@dataclass(frozen=True, slots=True)
class Lane:
    """The liquid's path through one pump of an entry. With no `pump`, it is the system at the design flow."""

    entry: int | None
    system: SystemPoint
    pump: PumpPoint | None
    npsh_required: float | None
    suction: SuctionState | None = None
    # The static level that would make up a shortfall of the suction, worked out only if it is printed.
    mending_level: Callable[[Callable[[SuctionState], float]], float] | None = None


@dataclass(frozen=True, slots=True)
class Miss:
    """The curves do not cross: the pump of `entry` would run past this `end` of its data."""

    entry: int
    end: str
    point: PumpPoint
    system: SystemPoint
    suction: SuctionState | None = None
    # The flow that the draws ask for, where it is that which the curve does not reach.
    draws: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Case:
    name: Annotated[str, Published("`base`, or how the case differs from it.")]
    suction_level: Annotated[float | None, Published("Static level, m.")]
    discharge_level: Annotated[float | None, Published("m.")]
    aged: Annotated[bool, Published("The pipes are aged.")]
    running: Annotated[tuple[int, ...], Published("A count per pump entry.")]
    flow: Annotated[float | None, Published("Of the station; null if there is no operating point, m³/s.")]
    head: Annotated[float | None, Published("m.")]
    shaft_power: Annotated[float | None, Published("Of all running pumps, W.")]
    npsh_available: Annotated[float | None, Published("At the pump with the least margin, m.")] = None
    npsh_required: Annotated[float | None, Published("Of that pump, m.")] = None
    speed: Annotated[float | None, Published("Of the first running pump, rpm.")] = None
    valve_loss: Annotated[float | None, Published("Of the control valve; null without one, m.")] = None
    branches: Annotated[Mapping[str, LineFlow], Published("By name; empty if there is no operating point.")]
    system: System
    scenario: str | None
    differences: tuple[str, ...]
    all_running: bool
    lanes: tuple[Lane, ...]
    units: tuple[PumpUnit, ...] = ()
    # The running pumps at the greatest speed that a drive may give them; with no drive, as they run.
    fastest: tuple[PumpUnit, ...] = ()
    # A drive that would go on is held at its `min` or its `max`.
    held: str | None = None
    # The position of its row in the year's load.
    row: int | None = None
    miss: Miss | None = None
    crossings: int = 1
    number: int = 1
    # What each entry's motor must carry: its operating point, or the end of the curve that it runs off.
    loads: dict[int, PumpPoint] = field(default_factory=dict)

    @property
    def full_name(self) -> str:
        return f"{self.scenario}: {self.name}" if self.scenario else self.name

    @property
    def must_deliver(self) -> bool:
        """With fewer pumps than the station could run, a case need not meet the need."""
        return self.all_running or self.row is not None

    @property
    def tightest_suction(self) -> SuctionState | None:
        states = [lane.suction for lane in self.lanes if lane.suction]
        return min(states, key=lambda s: (s.margin is None, s.margin or s.available or 0), default=None)

    @cached_property
    def header_head(self) -> float | None:
        return self.system.header_head(float(self.flow)) if self.flow else None

    @property
    def busiest_lane(self) -> Lane | None:
        return max(self.lanes, key=lambda lane: lane.system.pump_flow, default=None)

    def lane_of(self, entry: int) -> Lane | None:
        return next((lane for lane in self.lanes if lane.entry == entry), None)


def _differences(system: System, running: tuple[int, ...]) -> tuple[str, ...]:
    source = system.conditions.vessels.get("suction")
    changed = {
        "suction_max": source and system.suction_level != source.levels.min,
        **{f"{t.name or 'discharge'}_min": t.vessel and z != t.vessel.levels.max for t, z in system.levels.items()},
        **{
            f"{path.rpartition('.')[2]}_pressure": each.at_other_pressure
            for path, each in system.conditions.vessels.items()
        },
        "new_pipe": not system.aged and any(run.old for run in system.pipework.pipes),
        "running": running != system.conditions.house.duty_set,
    }
    return tuple(name for name, differs in changed.items() if differs)


def _case(
    system: System, running: tuple[int, ...], lanes: Sequence[Lane], flow: float | None, head: float | None
) -> Case:
    differences = _differences(system, running)
    words = [f"running_{'_'.join(map(str, running))}" if each == "running" else each for each in differences]
    points = {lane.entry: lane.pump for lane in lanes if lane.entry is not None and lane.pump}
    powers = [
        (running_count(system, n, running), point.shaft_power) for n, point in points.items() if point.shaft_power
    ]
    power = _sum_over_pumps("P_t", "P", powers) if points and len(powers) == len(points) else None
    return Case(
        name="+".join(words) or BASE_SCENARIO,
        suction_level=system.suction_level,
        discharge_level=system.discharge_level,
        aged=system.aged,
        running=running,
        flow=flow,
        head=head,
        shaft_power=power,
        branches=max(lanes, key=lambda lane: lane.system.pump_flow).system.branches if flow is not None else {},
        system=system,
        scenario=system.conditions.scenario,
        differences=differences,
        all_running="running" not in differences,
        lanes=tuple(lanes),
        loads=points,
    )


def running_count(system: System, entry: int, running: tuple[int, ...]) -> float:
    on_duty = system.conditions.house.entries[entry].count
    return on_duty if on_duty == running[entry] else found("n_p", running[entry], "count", on_duty)


def _sum_over_pumps(result: str, term: str, pairs: Sequence[tuple[float, float]]) -> float:
    if len(pairs) == 1 and pairs[0][0] == 1:
        return called(result, pairs[0][1])
    return weighted_total(result, "n_p", term, pairs)


def _design_lanes(system: System, units: Sequence[PumpUnit] = ()) -> list[Lane]:
    point, house = system.design, system.conditions.house
    if point is None:
        return []
    return [
        Lane(index, point, None, units[index].npsh_required(point.pump_flow) if units else entry.npsh_required)
        for index, entry in enumerate(house.entries[: 1 if house.in_series else None])
    ] or [Lane(None, point, None, None)]


def unpumped_case(system: System) -> Case:
    """The system at the design flow, for a spec with no pump, or with one that has no usable curve."""
    lanes, running = _design_lanes(system), system.conditions.house.duty_set
    return _case(
        system,
        running,
        lanes,
        *((None, None) if running or not lanes else (lanes[0].system.flow, lanes[0].system.head)),
    )


def design_point_case(system: System, factors: Factors | None) -> Case:
    """A pump known only by its efficiency delivers the design flow, whatever the head."""
    if system.design is None:
        return unpumped_case(system)
    house, lane = system.conditions.house, _design_lanes(system)[0]
    point, entry = lane.system, house.entries[0]
    efficiency = entry.efficiency
    if factors:
        efficiency = viscous_efficiency(efficiency, factors.c_eta) if factors.c_eta else None
    head = head_per_pump(point.head, entry.count) if house.in_series and entry.count > 1 else point.head
    pump = pump_point(point.pump_flow, head, efficiency, entry.npsh_required, system.conditions.liquid.specific_weight)
    return _case(system, house.duty_set, [replace(lane, pump=pump)], point.flow, point.head)


def _with_units(case: Case, units: Sequence[PumpUnit]) -> Case:
    return replace(case, units=tuple(units), fastest=tuple(units), speed=units[0].water.speed)


def _missed_case(
    system: System, running: tuple[int, ...], units: Sequence[PumpUnit], flows: dict[int, float], entry: int, end: str
) -> Case:
    loads = {u.index: u.at(u.traced_flow(flows[u.index], "curve_end")) for u in units}
    station_flow = (
        flows[entry] if system.conditions.house.in_series else sum(running[n] * flow for n, flow in flows.items())
    )
    is_base = not (_differences(system, running) or system.load)
    case = _case(system, running, _design_lanes(system, units) if is_base else [], None, None)
    miss = Miss(entry, end, loads[entry], system.at(station_flow, flows[entry]))
    return _with_units(replace(case, miss=miss, loads=loads), units)


def pumped_case(system: System, units: Sequence[PumpUnit], running: tuple[int, ...]) -> Case:
    active = [unit for unit in units if running[unit.index]]
    solution = solve_station(system, [(unit, running[unit.index]) for unit in active])
    flows = {unit.index: crossing.flow for unit, crossing in zip(active, solution.crossings, strict=True)}
    if (missed := solution.missed) is not None:
        case = _missed_case(system, running, active, flows, active[missed].index, solution.crossings[missed].end or "")
        draws = system.network.least_flow if system.network and solution.head_is_free else None
        return replace(case, miss=case.miss and replace(case.miss, draws=draws))
    in_series = system.conditions.house.in_series
    sources = [source for unit in active for source in unit.sources]
    own = {n: found("Q_b", flow, "crossing", *system.sources, *sources) for n, flow in flows.items()}
    pairs = [(running_count(system, n, running), flow) for n, flow in own.items()]
    flow = called("Q_op", own[active[0].index]) if in_series else _sum_over_pumps("Q_op", "Q_b", pairs)
    pumps, lanes = {unit.index: unit.at(own[unit.index]) for unit in active}, []
    for index, pump in pumps.items():
        given = pump.head if solution.head_is_free and pump.flow else None
        if given and in_series:
            given = _sum_over_pumps(
                "H_man", "H_b", [(running_count(system, n, running), p.head) for n, p in pumps.items()]
            )
        lanes.append(
            Lane(index, system.at(flow, own[index], given and called("H_man", given)), pump, pump.npsh_required)
        )
    heads = [lane.system.head for lane in lanes]
    head = called("H_op", heads[0])
    if max(heads) - min(heads) > 1e-9:
        mean = sum(count * q * h for (count, q), h in zip(pairs, heads, strict=True)) / flow
        head = found("H_op", mean, "weighted_mean", *heads)
    case = _case(system, running, lanes, flow, head)
    return _with_units(replace(case, crossings=max(crossing.count for crossing in solution.crossings)), active)
