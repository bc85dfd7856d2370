"""Works a solution into a case: every number that is reported is traced, through the formulas, from the
solved flows.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pumpspec.hydraulics.settings import State
from pumpspec.physics.viscosity import viscous_efficiency
from pumpspec.spec.models.criteria import BASE_SCENARIO
from pumpspec.stages.correction.factors import Factors
from pumpspec.stages.correction.unit import PumpPoint, PumpUnit, pump_point
from pumpspec.stages.losses.questions import free_head_settings, only_draws_flow, solved, states_at_flows
from pumpspec.stages.operation.cases import Case, Lane, Miss
from pumpspec.stages.operation.runs import Solution
from pumpspec.stages.properties import Train
from pumpspec.stages.system_curve.point import SystemPoint
from pumpspec.stages.system_curve.system import System
from pumpspec.tracing.formula import weighted_total
from pumpspec.tracing.numbers import called, found

# Lanes whose heads differ by less than this, in m, have the same head.
_SAME_HEAD = 1e-8


def _differences(system: System, running: tuple[int, ...]) -> tuple[str, ...]:
    """Return the names of the ways in which a case differs from the base case."""
    vessels, names = system.conditions.vessels, []
    if "suction" in vessels and system.suction_level != vessels["suction"].levels.min:
        names.append("suction_max")
    for tank, level in system.levels.items():
        if level != vessels[tank.key].levels.max:
            names.append(f"{tank.name or 'discharge'}_min")
    names += [f"{path.rpartition('.')[2]}_pressure" for path, vessel in vessels.items() if vessel.at_other_pressure]
    if not system.aged and any(run.old for run in system.pipework.pipes):
        names.append("new_pipe")
    if system.turn != system.pipework.turns.solved[0]:
        names.append("open")
    if running != system.conditions.house.duty_set:
        names.append("running")
    return tuple(dict.fromkeys(names))


def _sum_over_pumps(result: str, term: str, pairs: Sequence[tuple[float, float]]) -> float:
    """Return the sum of count × value, traced under the symbol `result`. A single pump needs no sum."""
    if len(pairs) == 1 and pairs[0][0] == 1:
        return called(result, pairs[0][1])
    return weighted_total(result, "n_p", term, pairs)


def _case(
    system: System, running: tuple[int, ...], lanes: Sequence[Lane], flow: float | None, head: float | None, **rest: Any
) -> Case:
    """Return a case with its name, its power and its branches. `rest` holds any further fields."""
    differences = _differences(system, running)
    details = {"running": running, "open": system.turn.names}
    words = ["_".join([name, *map(str, details.get(name, ()))]) for name in differences]
    points = {lane.entry: lane.pump for lane in lanes if lane.entry is not None and lane.pump}
    power = None
    if points and all(point.shaft_power for point in points.values()):
        count = system.conditions.house.running_count
        powers = [(count(entry, running[entry]), point.shaft_power or 0) for entry, point in points.items()]
        power = _sum_over_pumps("P_t", "P", powers)
    return Case(
        name="+".join(words) or BASE_SCENARIO,
        suction_level=system.suction_level,
        discharge_level=system.discharge_level,
        aged=system.aged,
        running=running,
        open=system.turn.names,
        flow=flow,
        head=head,
        shaft_power=power,
        branches={} if flow is None else max(lanes, key=lambda lane: lane.system.pump_flow).system.branches,
        system=system,
        conditions=system.conditions,
        differences=differences,
        lanes=tuple(lanes),
        **{"loads": points, **rest},
    )


def duty_points(systems: Sequence[System]) -> list[tuple[System, SystemPoint | None]]:
    """Return each system with the point at which it is taken to run when no curve says otherwise: its design point.

    But nothing gives a negative head. Where gravity alone more than serves the ends, they get what gravity gives.
    """
    by_gravity = [each for each in systems if each.design and each.design.head < 0 and not each.pipework.is_plain]
    asked = [free_head_settings(system, (), fixed=0.0) for system in by_gravity]
    points: dict[System, SystemPoint | None] = {system: system.design for system in systems}
    for system, state in zip(by_gravity, solved(systems[0].layout, asked), strict=True):
        flow = state.flow(system.layout.valve)
        no_head = found("H_man", 0, "gravity") if only_draws_flow(system, flow) else None
        points[system] = system.point(state, found("Q_op", flow, "gravity", *system.sources), None, no_head)
    return list(points.items())


def _lanes_at(system: System, point: SystemPoint | None, units: Sequence[PumpUnit] = ()) -> list[Lane]:
    """Return a point of the system, once for each pump entry that draws from the suction."""
    house = system.conditions.house
    if point is None:
        return []
    lanes = []
    for index in (train.first for train in house.trains()):
        required = units[index].npsh_required(point.pump_flow) if units else house.entries[index].npsh_required
        lanes.append(Lane(index, point, None, required))
    return lanes or [Lane(None, point, None, None)]


def unpumped_case(system: System, point: SystemPoint | None) -> Case:
    """Return the system at its duty `point`, for a spec with no pump or with one that has no usable curve.

    Only with no pump at all is that the case's operating point.
    """
    lanes, running = _lanes_at(system, point), system.conditions.house.duty_set
    if running or not lanes:
        return _case(system, running, lanes, None, None)
    return _case(system, running, lanes, lanes[0].system.flow, lanes[0].system.head)


def design_point_case(system: System, point: SystemPoint | None, factors: Factors | None) -> Case:
    """Return the case of a pump that is known only by its efficiency. It gives the design flow, whatever the head."""
    if point is None:
        return unpumped_case(system, None)
    house, lane = system.conditions.house, _lanes_at(system, point)[0]
    entry = house.entries[0]
    efficiency = entry.efficiency
    if factors:
        efficiency = viscous_efficiency(efficiency, factors.c_eta) if factors.c_eta else None
    weight = system.conditions.liquid.specific_weight
    pump = pump_point(point.pump_flow, house.head_of_one(point.head), efficiency, entry.npsh_required, weight)
    return _case(system, house.duty_set, [replace(lane, pump=pump)], point.flow, point.head)


def _pump_fields(solution: Solution) -> dict[str, Any]:
    """Return the fields of a case that say how its pumps run."""
    units = solution.run.active
    speed = units[0].water.speed
    return {"solution": solution, "units": units, "fastest": solution.fastest, "speed": speed, "held": solution.held}


def _flow_at_the_end(solution: Solution) -> float:
    """Return the station's flow while a pump is held at the end of its curve."""
    assert solution.off_curve
    trains = [curve.train for curve in solution.run.curves.values()]
    return solution.flow if len(trains) > 1 else trains[0].copies * solution.flows[solution.off_curve.entry]


def _is_on_the_system_curve(solution: Solution) -> bool:
    """Return whether the flow of a pump that is held at the end of its curve sets the heads of the discharge."""
    return (
        solution.state.flow(solution.run.system.layout.valve) > 0 and solution.flow > 0 and not solution.only_draws_flow
    )


def _missed_case(solution: Solution, at_the_end: State) -> Case:
    """Return a case with no operating point. `at_the_end` is the system at the flow where the pump's data end."""
    assert solution.off_curve
    system, units, running = solution.run.system, solution.run.active, solution.run.running
    entry, end = solution.off_curve
    loads = {unit.index: unit.at(unit.traced_flow(solution.flows[unit.index], "curve_end")) for unit in units}
    point = system.point(at_the_end, _flow_at_the_end(solution), solution.flows[entry])
    cannot_carry_draws = system.has_only_draws or (end == "high" and solution.flow < system.drawn_flow)
    miss = Miss(entry, end, loads[entry], point, draws=system.drawn_flow if cannot_carry_draws else None)
    # The base case still shows the suction at the design flow.
    is_base = not (_differences(system, running) or system.load)
    lanes = _lanes_at(system, system.design, units) if is_base else []
    return _case(system, running, lanes, None, None, miss=miss, loads=loads, **_pump_fields(solution))


def _train_head(train: Train, points: dict[int, PumpPoint]) -> float:
    return _sum_over_pumps("H_man", "H_b", [(count, points[entry].head) for entry, count in train.pumps])


def _operating_case(solution: Solution) -> Case:
    """Return a case at its operating point, with a lane through one pump of each entry that runs."""
    run, system = solution.run, solution.run.system
    trains = [curve.train for curve in run.curves.values()]
    inputs = *system.sources, *(source for unit in run.active for source in unit.sources)
    flows = {entry: found("Q_b", flow, "crossing", *inputs) for entry, flow in solution.flows.items()}
    count = system.conditions.house.running_count
    shares = [(1 if train.length > 1 else count(train.first, train.copies), flows[train.first]) for train in trains]
    flow = _sum_over_pumps("Q_op", "Q_b", shares)

    points = {unit.index: unit.at(flows[unit.index]) for unit in run.active}
    lanes = []
    for train in trains:
        sets_the_head = solution.only_draws_flow and flows[train.first]
        pumps_head = _train_head(train, points) if sets_the_head else None
        for entry, _ in train.pumps:
            point = system.point(solution.state, flow, flows[entry], pumps_head)
            lanes.append(Lane(entry, point, points[entry], points[entry].npsh_required))

    heads = [lane.system.head for lane in lanes]
    head = called("H_op", heads[0])
    if max(heads) - min(heads) > _SAME_HEAD:
        weighted = sum(count * own * each for (count, own), each in zip(shares, heads, strict=True))
        head = found("H_op", weighted / flow, "weighted_mean", *heads)
    valve_loss = None
    if solution.has_valve:
        valve_loss = system.valve.loss_at(flow) if system.valve else found("h_v", 0, "wide_open")
    rest = {"crossings": solution.crossings, "valve_loss": valve_loss, **_pump_fields(solution)}
    return _case(system, run.running, lanes, flow, head, **rest)


def pumped_cases(solutions: Sequence[Solution]) -> list[Case]:
    """Return the case of each solution, all of which are on one pipework."""
    unsettled = [solution for solution in solutions if solution.off_curve and not _is_on_the_system_curve(solution)]
    states = states_at_flows([(solution.run.system, _flow_at_the_end(solution)) for solution in unsettled])
    at_the_end = dict(zip(unsettled, states, strict=True))
    return [
        _missed_case(solution, at_the_end.get(solution, solution.state))
        if solution.off_curve
        else _operating_case(solution)
        for solution in solutions
    ]
