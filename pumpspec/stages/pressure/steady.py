"""Works out the steady pressures along the pipes: running, against a shut line, and stopped."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pumpspec.physics import heads
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.losses.geometry import Point, Route
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.pipes import PipeRun, has_fitting
from pumpspec.stages.operation.cases import Case, Lane
from pumpspec.stages.properties import Train
from pumpspec.stages.system_curve.system import System
from pumpspec.tracing.formula import weighted_total
from pumpspec.tracing.numbers import found

# A pressure within this of zero, in Pa, counts as none. So a pipe that ends at its tank's level is not under suction.
NO_PRESSURE = 10.0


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
        stations += _along(routes[line], state.joints, weight)
    return tuple(stations)


def _resting_head(system: System, end: Line, outlets_shut: bool) -> float | None:
    """Return the head at which an end holds a stopped line, or None if it is shut."""
    if end.stated.outlet:
        return None if outlets_shut else max(end.outlet_elevations)
    return None if end.stated.draw else system.end_head(end)


def stopped_stations(system: System, routes: Mapping[Line, Route], outlets_shut: bool) -> tuple[PressurePoint, ...]:
    """Return the pressures with the pumps stopped.

    A line stands at the head of its lowest open end. So does the suction, if only a foot valve holds the liquid.
    """
    pipework, weight, stations = system.pipework, system.conditions.liquid.specific_weight, list[PressurePoint]()
    if not pipework.pipes:
        return ()
    resting = {end: head for end in pipework.ends if (head := _resting_head(system, end, outlets_shut)) is not None}
    for line, own in routes.items():
        if (head := min((resting[end] for end in line.ends if end in resting), default=None)) is not None:
            stations += [_station(point, head, weight) for point in own.outline]
    held = system.source_head
    if has_fitting(pipework.suction, "foot_valve") and not has_fitting(pipework.trunk, "check_valve"):
        held = max([held, *resting.values()])
    return (*(_station(point, held, weight) for point in pipework.suction_route.outline), *stations)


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
