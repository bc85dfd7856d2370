"""Finds the high and low points of the discharge, and the places at which air can enter it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from pumpspec.stages.losses.geometry import Point
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.tracing.numbers import found


class Vent(NamedTuple):
    """An air valve on a `line`, at the `share` of its pipe's length that lies before it.

    `distance` is from the start of the discharge, in m.
    """

    line: Line
    run: PipeRun
    share: float
    distance: float
    elevation: float


class TurningPoints(NamedTuple):
    """The high points that get an air valve, and the low points that get a drain, in flow order on each line."""

    high: tuple[Point, ...] = ()
    low: tuple[Point, ...] = ()


def _turns(points: Sequence[Point]) -> Iterator[tuple[Literal["high", "low"], Point]]:
    """Yield each high point and each low point, in flow order.

    A point counts only if it stands out on both sides by more than the pipe's bore. A smaller hump traps no air.
    """
    trend = None
    lowest = highest = points[0]
    for point in points:
        if point.elevation < lowest.elevation:
            lowest = point
        if point.elevation > highest.elevation:
            highest = point
        if trend != "falling" and highest.elevation - point.elevation > highest.run.bore:
            if trend == "rising":
                yield "high", highest
            trend = "falling"
            lowest = point
        elif trend != "rising" and point.elevation - lowest.elevation > lowest.run.bore:
            if trend == "falling":
                yield "low", lowest
            trend = "rising"
            highest = point


def _lowest_elevation(end: Line) -> float:
    """Return the elevation at which a line ends when its tank, if it has one, is at its lowest."""
    return end.route().joints[-1].elevation


def is_on_a_siphon(lines: Iterable[Line], point: Point) -> bool:
    """Return whether a point is on one of these lines that is stated to be a `siphon`, or on a branch of it."""
    return any(line.stated.siphon and point.run.line[: len(line.path)] == line.path for line in lines)


def turning_points(trunk: Line) -> TurningPoints:
    """Return the high and the low points on the way to every end. One that two routes share is listed once.

    A line that is meant to work as a `siphon` gets no air valve above its end.
    """
    by_kind: dict[str, dict[tuple[PipeRun, float], Point]] = {"high": {}, "low": {}}
    siphons = [line for line in trunk.all if line.stated.siphon]
    for end in trunk.ends:
        route = end.route()
        stated_points = [point for point in route.points if point.stated] if route.has_elevations else []
        for kind, point in _turns(stated_points) if stated_points else ():
            if kind == "high" and is_on_a_siphon(siphons, point) and point.elevation > _lowest_elevation(end):
                continue
            if 0 < point.distance < route.length:
                by_kind[kind].setdefault((point.run, point.distance), point)
    return TurningPoints(tuple(by_kind["high"].values()), tuple(by_kind["low"].values()))


def _vent(line: Line, run: PipeRun, distance: float, elevation: float) -> Vent:
    start = next(joint.distance for joint in line.ends[0].route().joints if joint.run is run)
    share = min((distance - start) / run.pipe.length, 1.0) if run.pipe.length else 1.0
    return Vent(line, run, share, distance, elevation)


def summit_vents(trunk: Line, summits: Sequence[Point]) -> tuple[Vent, ...]:
    """Return the air valves at these summits, but for those on closed lines and among outlets, which let air in too."""
    line_of = {run: line for line in trunk.all if line.is_open for run in line.series}
    return tuple(_vent(line_of[p.run], p.run, p.distance, p.elevation) for p in summits if p.run in line_of)


def stated_vents(trunk: Line, distances: Sequence[float]) -> tuple[Vent, ...]:
    """Return the air valves that the spec places along a single line. One that is off the line is left out."""
    if trunk.kind not in ("level", "returns") or not (distances and trunk.runs):
        return ()
    route = trunk.route(trunk.stated.level.max if trunk.stated.level else None)
    along, elevations = [point.distance for point in route.points], [point.elevation for point in route.points]
    vents = []
    for distance in (distance for distance in distances if distance <= route.length):
        run = next(joint.run for joint in route.joints[1::2] if joint.distance >= distance)
        elevation = found("z", float(np.interp(distance, along, elevations)), "along_pipe", distance)
        vents.append(_vent(trunk, run, distance, elevation))
    return tuple(vents)
