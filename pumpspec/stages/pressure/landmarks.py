"""Lists the known points of the discharge in the base case, and those that need an air valve or a drain."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from pumpspec.stages.losses.geometry import Point, Route
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.pressure import Pressures
from pumpspec.stages.pressure.steady import NO_PRESSURE, surveyed_station
from pumpspec.stages.published import Published
from pumpspec.stages.study import Study
from pumpspec.tracing.numbers import found


@dataclass(frozen=True, slots=True)
class Landmark:
    """A point of the discharge, placed by its distance and its elevation."""

    distance: Annotated[float, Published("From the start of the discharge, m.")]
    elevation: Annotated[float, Published("Of the pipe, m.")]
    pipe: Annotated[str, Published("The spec path of that pipe.")]
    point: Point


@dataclass(frozen=True, slots=True)
class ProfilePoint(Landmark):
    """A point of the discharge, with the head and the pressure there while the base case runs."""

    head: Annotated[float | None, Published("Piezometric, m.")]
    pressure: Annotated[float | None, Published("Gauge; null where the column separates, Pa.")]


class Landmarks(NamedTuple):
    """The profile of the discharge, its high points, which need air valves, and its low ones, which need drains."""

    profile: tuple[ProfilePoint, ...] = ()
    air_valves: tuple[Landmark, ...] = ()
    drains: tuple[Landmark, ...] = ()


def _traced_distance(point: Point) -> float:
    return found("x_p", point.distance, "from_start")


def _landmarks_at(points: Sequence[Point]) -> tuple[Landmark, ...]:
    return tuple(Landmark(_traced_distance(point), point.elevation, point.run.path, point) for point in points)


def _governing_route(case: Case) -> Route | None:
    """Return the route to the end that governs the head, or else to the first open end. None if there is no end."""
    lane = case.busiest_lane
    governing = lane.system.delivery.governing if lane and lane.system.delivery else None
    end = governing or next(iter(case.system.ends), None)
    return case.system.route(end) if end else None


def _profile(case: Case, pressures: Pressures) -> tuple[ProfilePoint, ...]:
    """Return the points on the way to the governing end. There are none unless some pipe states where it ends."""
    route = _governing_route(case)
    if route is None or all(point.run.pipe.stated_end is None for point in route.joints):
        return ()
    conditions = case.conditions
    running = pressures.of(case)
    stations = {(each.point.run, each.point.place): each for each in running.stations} if running else {}
    surveyed = (
        {(s.point.run, s.point.distance): s for s in running.stations if s.point.place == "survey"} if running else {}
    )
    profile: dict[tuple[float, float], ProfilePoint] = {}
    for point in route.points:
        is_surveyed = point.place == "survey"
        known = surveyed.get((point.run, point.distance)) if is_surveyed else None
        station = known or stations.get((point.run, "start" if is_surveyed else point.place))
        if station and is_surveyed and not known:
            # The head is known at the two ends of the pipe, and is interpolated between them.
            station = surveyed_station(point, station, stations[point.run, "end"], conditions.liquid.specific_weight)
        head = station.head if station else None
        pressure = station.pressure if station and station.pressure > conditions.separation - NO_PRESSURE else None
        row = ProfilePoint(_traced_distance(point), point.elevation, point.run.path, point, head, pressure)
        # The end of one pipe and the start of the next are the same place, which is listed once.
        profile.setdefault((round(point.distance, 6), round(point.elevation, 6)), row)
    return tuple(profile.values())


def landmarks(study: Study, pressures: Pressures) -> Landmarks:
    """Return the profile of the discharge in the base case, with the places for its air valves and its drains."""
    high_points, low_points = study.pipework.turning_points
    return Landmarks(
        _profile(study.base, pressures), air_valves=_landmarks_at(high_points), drains=_landmarks_at(low_points)
    )
