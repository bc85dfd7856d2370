"""Every way in which the station can run: levels, age of pipe and pumps running."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Annotated

from pumpspec.physics.formula import weighted_total
from pumpspec.physics.pumps import head_per_pump
from pumpspec.physics.traced import called, found
from pumpspec.physics.viscosity import viscous_efficiency
from pumpspec.spec.models.criteria import BASE_SCENARIO
from pumpspec.stages.correction import Factors
from pumpspec.stages.installation import Installation
from pumpspec.stages.npsh import SuctionState, suction_state
from pumpspec.stages.operating_point import solve_station
from pumpspec.stages.published import Published
from pumpspec.stages.pump_unit import PumpPoint, PumpUnit, pump_point
from pumpspec.stages.system_curve import System, SystemPoint


@dataclass(frozen=True, slots=True)
class Branch:
    """The liquid's path through one pump of an entry. With no `pump`, it is the system at the design flow."""

    entry: int | None
    system: SystemPoint
    pump: PumpPoint | None
    suction: SuctionState | None


@dataclass(frozen=True, slots=True)
class Miss:
    """The curves do not cross: the pump of `entry` would run past this `end` of its data."""

    entry: int
    end: str
    point: PumpPoint
    system: SystemPoint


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
    npsh_available: Annotated[float | None, Published("At the pump with the least margin, m.")]
    npsh_required: Annotated[float | None, Published("Of that pump, m.")]
    system: System
    scenario: str | None
    differences: tuple[str, ...]
    all_running: bool
    branches: tuple[Branch, ...]
    miss: Miss | None = None
    crossings: int = 1
    number: int = 1
    # What each entry's motor must carry: its operating point, or the end of the curve that it runs off.
    loads: dict[int, PumpPoint] = field(default_factory=dict)

    @property
    def full_name(self) -> str:
        return f"{self.scenario}: {self.name}" if self.scenario else self.name

    @property
    def tightest_suction(self) -> SuctionState | None:
        return _tightest(self.branches)

    @property
    def busiest_branch(self) -> Branch | None:
        return max(self.branches, key=lambda branch: branch.system.pump_flow, default=None)

    def branch_of(self, entry: int) -> Branch | None:
        return next((branch for branch in self.branches if branch.entry == entry), None)


def _tightest(branches: Sequence[Branch]) -> SuctionState | None:
    states = [branch.suction for branch in branches if branch.suction]
    return min(states, key=lambda s: (s.margin is None, s.margin or s.available or 0), default=None)


def _differences(system: System, running: tuple[int, ...]) -> tuple[str, ...]:
    spec = system.installation.spec
    changed = {
        "suction_max": spec.suction and system.suction_level != spec.suction.level.min,
        "discharge_min": spec.discharge and system.discharge_level != spec.discharge.level.max,
        "new_pipe": not system.aged and any(run.old for run in system.installation.pipes),
        "running": running != duty_set(system.installation),
    }
    return tuple(name for name, differs in changed.items() if differs)


def _case(
    system: System, running: tuple[int, ...], branches: Sequence[Branch], flow: float | None, head: float | None
) -> Case:
    differences = _differences(system, running)
    words = [f"running_{'_'.join(map(str, running))}" if each == "running" else each for each in differences]
    points = {branch.entry: branch.pump for branch in branches if branch.entry is not None and branch.pump}
    powers = [(_count(system, n, running), point.shaft_power) for n, point in points.items() if point.shaft_power]
    power = _sum_over_pumps("P_t", "P", powers) if points and len(powers) == len(points) else None
    suction = _tightest(branches) if flow is not None else None
    return Case(
        name="+".join(words) or BASE_SCENARIO,
        suction_level=system.suction_level,
        discharge_level=system.discharge_level,
        aged=system.aged,
        running=running,
        flow=flow,
        head=head,
        shaft_power=power,
        npsh_available=suction.available if suction else None,
        npsh_required=suction.required if suction else None,
        system=system,
        scenario=system.installation.spec.document.scenario,
        differences=differences,
        all_running="running" not in differences,
        branches=tuple(branches),
        loads=points,
    )


def _count(system: System, entry: int, running: tuple[int, ...]) -> float:
    on_duty = system.installation.spec.pumps[entry].count
    return on_duty if on_duty == running[entry] else found("n_p", running[entry], "count", on_duty)


def _sum_over_pumps(result: str, term: str, pairs: Sequence[tuple[float, float]]) -> float:
    if len(pairs) == 1 and pairs[0][0] == 1:
        return called(result, pairs[0][1])
    return weighted_total(result, "n_p", term, pairs)


def duty_set(installation: Installation) -> tuple[int, ...]:
    return tuple(int(pump.count) for pump in installation.spec.pumps)


def running_sets(installation: Installation) -> list[tuple[int, ...]]:
    """All on duty first. Pumps in series run together or not at all."""
    on_duty = duty_set(installation)
    if installation.in_series:
        return [on_duty]
    return [counts for counts in product(*(range(count, -1, -1) for count in on_duty)) if any(counts)]


def _design_branches(system: System, units: Sequence[PumpUnit] = ()) -> list[Branch]:
    installation = system.installation
    if installation.duty is None:
        return []
    point = system.at(installation.duty.flow)
    branches = []
    for index, entry in enumerate(installation.spec.pumps[: 1 if installation.in_series else None]):
        required = units[index].npsh_required(point.pump_flow) if units else entry.npsh_required
        branches.append(Branch(index, point, None, suction_state(system, point, entry, required)))
    return branches or [Branch(None, point, None, suction_state(system, point, None, None))]


def unpumped_case(system: System) -> Case:
    """The system at the design flow, for a spec with no pump, or with one that has no usable curve."""
    branches = _design_branches(system)
    if system.installation.spec.pumps:
        return _case(system, duty_set(system.installation), branches, None, None)
    return _case(system, (), branches, branches[0].system.flow, branches[0].system.head)


def design_point_case(system: System, factors: Factors | None) -> Case:
    """A pump known only by its efficiency delivers the design flow, whatever the head."""
    installation, entry = system.installation, system.installation.spec.pumps[0]
    branch = _design_branches(system)[0]
    point, efficiency = branch.system, entry.efficiency
    if factors:
        efficiency = viscous_efficiency(efficiency, factors.c_eta) if factors.c_eta else None
    head = head_per_pump(point.head, entry.count) if installation.in_series and entry.count > 1 else point.head
    pump = pump_point(point.pump_flow, head, efficiency, entry.npsh_required, installation.liquid.specific_weight)
    return _case(system, duty_set(installation), [replace(branch, pump=pump)], point.flow, point.head)


def _missed_case(
    system: System, running: tuple[int, ...], units: Sequence[PumpUnit], flows: dict[int, float], entry: int, end: str
) -> Case:
    loads = {n: units[n].at(units[n].traced_flow(flow, "curve_end")) for n, flow in flows.items()}
    station_flow = (
        flows[entry] if system.installation.in_series else sum(running[n] * flow for n, flow in flows.items())
    )
    is_base = not _differences(system, running)
    case = _case(system, running, _design_branches(system, units) if is_base else [], None, None)
    return replace(case, miss=Miss(entry, end, loads[entry], system.at(station_flow, flows[entry])), loads=loads)


def pumped_case(system: System, units: Sequence[PumpUnit], running: tuple[int, ...]) -> Case:
    active = [unit for unit in units if running[unit.index]]
    solution = solve_station(system, [(unit, running[unit.index]) for unit in active])
    flows = {unit.index: crossing.flow for unit, crossing in zip(active, solution.crossings, strict=True)}
    if (missed := solution.missed) is not None:
        return _missed_case(system, running, units, flows, active[missed].index, solution.crossings[missed].end or "")
    in_series = system.installation.in_series
    sources = [source for unit in active for source in unit.sources]
    own = {n: found("Q_b", flow, "crossing", *system.sources, *sources) for n, flow in flows.items()}
    first = active[0].index
    pairs = [(_count(system, n, running), flow) for n, flow in own.items()]
    flow = called("Q_op", own[first]) if in_series else _sum_over_pumps("Q_op", "Q_b", pairs)
    branches = []
    for unit in active:
        point, pump = system.at(flow, own[unit.index]), unit.at(own[unit.index])
        draws = unit.index == first or not in_series
        suction = suction_state(system, point, unit.entry, pump.npsh_required) if draws and pump.flow else None
        branches.append(Branch(unit.index, point, pump, suction))
    heads = [branch.system.head for branch in branches]
    head = called("H_op", heads[0])
    if max(heads) - min(heads) > 1e-9:
        mean = sum(count * q * h for (count, q), h in zip(pairs, heads, strict=True)) / flow
        head = found("H_op", mean, "weighted_mean", *heads)
    case = _case(system, running, branches, flow, head)
    return replace(case, crossings=max(crossing.count for crossing in solution.crossings))
