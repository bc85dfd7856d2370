"""Works out the steady pressures along the pipes: running, against a shut line, and stopped."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pumpspec.physics import heads
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.losses.geometry import Point, Route
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.pipes import PipeRun, has_fitting
from pumpspec.stages.losses.situation import Situation
from pumpspec.stages.operation.cases import Case, Lane
from pumpspec.stages.properties import Train
from pumpspec.stages.states.stopped import Stopped
from pumpspec.stages.system_curve.delivery import Delivery, LineFlow
from pumpspec.stages.system_curve.system import System
from pumpspec.tracing.formula import weighted_total
from pumpspec.tracing.numbers import called, found

# A pressure within this of zero, in Pa, counts as none. So a pipe that ends at its tank's level is not under suction.
NO_PRESSURE = 10.0
# A grade line within this of the pipe, in m, is on it.
_ON_THE_PIPE = 1e-6


@dataclass(frozen=True, slots=True)
class PressurePoint:
    """The gauge `pressure` at a point's elevation, and the `highest` at its floor, under the piezometric `head`."""

    point: Point
    head: float
    pressure: float
    highest: float


def _station(point: Point, head: float, weight: float) -> PressurePoint:
    pressure = heads.gauge_pressure(head, point.elevation, weight)
    highest = pressure if point.floor == point.elevation else heads.gauge_pressure(head, point.floor, weight)
    return PressurePoint(point, head, pressure, highest)


def surveyed_station(point: Point, start: PressurePoint, end: PressurePoint, weight: float) -> PressurePoint:
    """Return the pressure at a surveyed point, from the heads at the two ends of its pipe."""
    along = found("x_p", point.distance - start.point.distance, "survey")
    return _station(point, heads.head_along_pipe(start.head, end.head, along, point.run.pipe.length), weight)


def _along(line: Route, joints: Sequence[float], weight: float) -> list[PressurePoint]:
    """Return the pressures that can govern on a line. `joints` are the heads at its start and after each pipe."""
    ends, stations = [_station(point, joints[(n + 1) // 2], weight) for n, point in enumerate(line.joints)], []
    for start, end in zip(ends[::2], ends[1::2], strict=True):
        survey = line.surveys.get(start.point.run)
        between = survey.extremes((end.head - start.head) * survey.along / survey.run.pipe.length) if survey else ()
        stations += [start, *(surveyed_station(point, start, end, weight) for point in between), end]
    return stations


def routes_by_line(system: System) -> dict[Line, Route]:
    """Return the route of each line's own pipes.

    Where no elevation is stated, a line that leads to several ends is taken at the worst on the way to any of them.
    """
    points: dict[tuple[PipeRun, str], Point] = {}
    for end in system.pipework.discharge.ends if system.pipework.discharge else ():
        for point in system.route(end).joints:
            other = points.setdefault((point.run, point.place), point)
            if point.elevation > other.elevation or point.floor < other.floor:
                elevation, floor = max(point.elevation, other.elevation), min(point.floor, other.floor)
                points[point.run, point.place] = replace(other, elevation=elevation, floor=floor)
    lines = system.pipework.lines.values()
    return {
        line: Route((), tuple(points[run, place] for run in line.runs for place in ("start", "end"))) for line in lines
    }


def _past_air_valves(delivery: Delivery, state: LineFlow, route: Route, weight: float) -> list[PressurePoint]:
    """Return the pressure at every known point of a line on which the liquid spills over an air valve.

    From there it runs part full, at the pressure of the air, until the grade line of the rest rises over the pipe
    again.
    """
    spills_at = [vent.distance for vent in delivery.spilling if vent.line is state.line]
    starts = {point.run: (position, point.distance) for position, point in enumerate(route.joints[::2])}
    stations, is_part_full = [], False
    for point in route.points:
        position, start = starts[point.run]
        if point.place == "survey":
            head = delivery.head_along(point.run, (point.distance - start) / point.run.pipe.length)
        else:
            head = state.joints[position + (point.place == "end")]
        while spills_at and spills_at[0] <= point.distance:
            is_part_full, spills_at = True, spills_at[1:]
        is_part_full = is_part_full and head < point.elevation + _ON_THE_PIPE
        stations.append(_station(point, called("H_pz", point.elevation) if is_part_full else head, weight))
    return stations


def running_stations(system: System, lane: Lane, routes: Mapping[Line, Route]) -> tuple[PressurePoint, ...]:
    """Return the pressures along one lane as it runs.

    The suction has them only where its elevation is stated, since NPSH judges the rest.
    """
    weight, delivery, stations = system.conditions.liquid.specific_weight, lane.system.delivery, list[PressurePoint]()
    if lane.suction and lane.system.suction:
        joints = [system.conditions.surface_head("suction", lane.suction.level)]
        for flow in lane.system.suction:
            joints.append(heads.head_downstream(joints[-1], flow.loss))
        along = _along(system.pipework.suction_route, joints, weight)
        stations += [each for each in along if each.point.stated and each.point.place != "start"]
    for line, state in delivery.lines.items() if delivery else ():
        if delivery and any(vent.line is line for vent in delivery.spilling):
            stations += _past_air_valves(delivery, state, routes[line], weight)
        else:
            stations += _along(routes[line], state.joints, weight)
    return tuple(stations)


def stopped_stations(stopped: Stopped, routes: Mapping[Line, Route]) -> tuple[PressurePoint, ...]:
    """Return the pressures with the pumps stopped. A part that is cut off from every tank has none.

    The suction stands at the head of its source or, if only a foot valve holds the liquid, at that of the discharge.
    """
    situation, stations = stopped.situation, list[PressurePoint]()
    pipework, weight = situation.pipework, situation.conditions.liquid.specific_weight
    if not pipework.pipes:
        return ()
    for line in stopped.lines_under_a_tank(pipework.discharge) if pipework.discharge else ():
        stations += _along(routes[line], stopped.joints(line), weight)
    held = situation.source_head
    if has_fitting(pipework.suction, "foot_valve") and not has_fitting(pipework.trunk, "check_valve"):
        held = max([held, *map(situation.end_head, stopped.tanks), *_outlet_elevations(situation)])
    return (*(_station(point, held, weight) for point in pipework.suction_route.outline), *stations)


def _outlet_elevations(situation: Situation) -> list[float]:
    """Return the elevations of the open outlets, up to which a stopped line stays full."""
    return [max(end.outlet_elevations) for end in situation.ends if end.stated.outlet]


def _highest_head(train: Train, units: Mapping[int, PumpUnit]) -> float:
    """Return the most that a train of pumps gives within its data, in m."""
    if train.length == 1:
        return units[train.first].highest_head
    return weighted_total("H_max", "n_p", "H_b", [(count, units[entry].highest_head) for entry, count in train.pumps])


def shut_stations(case: Case, points: Sequence[Point]) -> tuple[PressurePoint, ...]:
    """Return the discharge under the most that the running pumps give within their data. A drive may speed them up."""
    if not (case.fastest and points):
        return ()
    units = {unit.index: unit for unit in case.fastest}
    most = max(_highest_head(train, units) for train in case.trains)
    source, weight = case.system.source_head, case.conditions.liquid.specific_weight
    pressures = (heads.shut_off_pressure(source, most, point.floor, weight) for point in points)
    return tuple(PressurePoint(point, source + most, p, p) for point, p in zip(points, pressures, strict=True))
