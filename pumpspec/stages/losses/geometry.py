"""Works out the elevation of a line along its length: what the spec states, and what has to be assumed between."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from pumpspec.spec.tables.cells import Array
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.tracing.numbers import found

# Past this length a line is a main: it is screened for surge, and its profile cannot be taken for granted.
LONG_LINE = 100
# The station's own pipes are taken to be at most this share of a line's length.
_STATION_SHARE = 0.1


@dataclass(frozen=True, slots=True)
class Point:
    """A place on a pipe: its `start`, its `end`, a point of its `survey`, or the `knee` of the surge envelope.

    Low pressures are judged at `elevation`, which is on a straight line unless it is `stated`.
    High pressures are judged at `floor`, the lowest that the pipe could lie there.
    """

    run: PipeRun
    place: str
    distance: float
    elevation: float
    floor: float
    stated: bool

    @property
    def is_uncertain(self) -> bool:
        return self.floor < self.elevation


@dataclass(frozen=True, eq=False)
class Surveyed:
    """The surveyed points of a pipe, without the last one, which is the pipe's end.

    The pipe starts at the distance `start` along its line. `along` holds each point's distance from there, in m.
    """

    run: PipeRun
    start: float
    along: Array
    elevations: Array

    @classmethod
    def of(cls, run: PipeRun, start: float) -> "Surveyed":
        assert run.pipe.profile
        along, ground = np.array(run.pipe.profile.distances), np.array(run.pipe.profile.elevations)
        # The surveyor's distances stand, unless a shorter `length` leaves them no room.
        along *= run.pipe.length / along[-1] if along[-2] >= run.pipe.length else 1
        return cls(run, start, along[:-1], ground[:-1] - float(run.pipe.cover))

    def point(self, index: int) -> Point:
        elevation = found("z", self.elevations[index], "survey", self.run.pipe.cover)
        return Point(self.run, "survey", self.start + float(self.along[index]), elevation, elevation, True)

    def extremes(self, *heads: Array | float) -> list[Point]:
        """Return the points of least and greatest pressure under each of these heads. No other point can govern."""
        found_at = {int(pick(each - self.elevations)) for each in heads for pick in (np.argmin, np.argmax)}
        return [self.point(index) for index in sorted(found_at)]


class Span(NamedTuple):
    """The pipes between two known elevations. An `open` span has no stated end, only the level of what it feeds."""

    runs: Sequence[PipeRun]
    start: float
    end: float
    open: bool

    @property
    def length(self) -> float:
        return sum(run.pipe.length for run in self.runs)


@dataclass(frozen=True)
class Route:
    """The path of a line over the ground. Its `joints` are both ends of every pipe, in flow order."""

    spans: tuple[Span, ...]
    joints: tuple[Point, ...]

    @cached_property
    def surveys(self) -> dict[PipeRun, Surveyed]:
        return {
            start.run: Surveyed.of(start.run, start.distance) for start in self.joints[::2] if start.run.pipe.profile
        }

    def with_surveyed(self, chosen: Callable[[Surveyed], Iterable[Point]]) -> list[Point]:
        """Return the joints and, between those of each surveyed pipe, the points that are `chosen` from its survey."""
        points = []
        for start, end in zip(self.joints[::2], self.joints[1::2], strict=True):
            points += [start, *(chosen(self.surveys[start.run]) if start.run in self.surveys else ()), end]
        return points

    @cached_property
    def points(self) -> tuple[Point, ...]:
        """Return every known point, of which a survey can have thousands."""
        return tuple(self.with_surveyed(lambda each: map(each.point, range(len(each.along)))))

    @cached_property
    def outline(self) -> list[Point]:
        """Return the joints and the highest and lowest point of each survey. With no flow, no other point governs."""
        return self.with_surveyed(lambda each: each.extremes(0.0))

    @property
    def length(self) -> float:
        return self.joints[-1].distance if self.joints else 0.0

    @property
    def has_elevations(self) -> bool:
        return any(not span.open for span in self.spans)

    @property
    def is_mostly_unknown(self) -> bool:
        """Return whether no elevation is stated past the station's own pipes, however short the line is."""
        return sum(span.length for span in self.spans if span.open) > (1 - _STATION_SHARE) * self.length

    @property
    def lacks_profile(self) -> bool:
        """Return whether this is a long line with no stated elevation, or none past the station's own pipes."""
        return self.is_mostly_unknown and sum(span.length for span in self.spans if span.open) > LONG_LINE

    @cached_property
    def summit(self) -> Point | None:
        """Return the highest point whose elevation is stated, or None if there is none."""
        stated = (point for point in self.outline if point.stated and point.place != "start")
        return max(stated, key=lambda point: point.elevation, default=None)

    @property
    def crest(self) -> Point | None:
        """Return the summit if it lies above the line's end, and otherwise None."""
        return self.summit if self.summit and self.summit.elevation > self.joints[-1].elevation else None

    def with_knee(self, distance: float, rise: float) -> list[Point]:
        """Return the points that can govern under a surge, with one more at the knee of its envelope.

        The surge is the full `rise`, in m, as far as the knee at `distance`, and fades from there to nothing at the
        end.
        """

        def governing(survey: Surveyed) -> list[Point]:
            at, fading = survey.start + survey.along, self.length - distance
            local = rise * (np.minimum((self.length - at) / fading, 1) if fading > 0 else 1.0)
            beside = np.clip(np.searchsorted(at, distance) + np.array([-1, 0]), 0, len(at) - 1).tolist()
            points = {*survey.extremes(local, -local), *map(survey.point, beside)}
            return sorted(points, key=lambda point: point.distance)

        points = self.with_surveyed(governing)
        for position, (start, end) in enumerate(pairwise(points), 1):
            if start.distance < distance < end.distance:
                along = (distance - start.distance) / (end.distance - start.distance)
                elevation = _between(start.elevation, end.elevation, along)
                floor = elevation if (start.floor, end.floor) == (start.elevation, end.elevation) else start.floor
                knee = Point(start.run, "knee", distance, elevation, floor, False)
                return [*points[:position], knee, *points[position:]]
        return points


def _between(start: float, end: float, along: float) -> float:
    """Return the elevation at the share `along` of a straight pipe."""
    if along <= 0 or along >= 1 or start == end:
        return start if along <= 0 else end
    return found("z", start + along * (end - start), "along_pipe", start, end)


def outlet_elevation(runs: Sequence[PipeRun]) -> float | None:
    """Return the elevation at which a line ends, or None if it is not stated. A pipe of no length is passed over."""
    last = next((run for run in reversed(runs) if run.pipe.length or run.pipe.stated_end is not None), None)
    return last.pipe.stated_end if last else None


def _spans(runs: Sequence[PipeRun], start: float, level: float, is_open: bool) -> Iterator[Span]:
    pending: list[PipeRun] = []
    for run in runs:
        if run.pipe.profile and pending:
            # A survey's first point says where the pipes before it end.
            first = Surveyed.of(run, 0).point(0).elevation
            yield Span(pending, start, first, False)
            pending, start = [], first
        pending.append(run)
        if (end := run.pipe.stated_end) is not None:
            yield Span(pending, start, end, False)
            pending, start = [], end
    if pending:
        stays = outlet_elevation(runs) is not None
        yield Span(pending, start, start if stays else level, is_open)


def _kind(run: PipeRun) -> tuple[Any, ...]:
    """Return what makes two pipes the same kind of pipe."""
    return run.bore, run.rating, run.pipe.made_of and run.pipe.made_of.key


def _floor(span: Span, straight: bool, elevation: float, remaining: float, lowest_level: float) -> float:
    """Return the lowest elevation that a point could have, with `remaining` metres of its span still to go."""
    if straight or not span.length:
        return elevation
    if span.open:
        return min(span.start, lowest_level)
    # A pipe cannot climb more than its length.
    reach = span.end - remaining
    if span.start < reach:
        return elevation if reach >= elevation else found("z", reach, "lowest_lie", span.end)
    return min(span.start, span.end)


def route(runs: Sequence[PipeRun], start: float, level: float, lowest_level: float | None) -> Route:
    """Return the route from the elevation `start` to the last pipe's stated end, or else to `level`.

    That level is a tank's, which never falls under `lowest_level`. If `lowest_level` is None, it is instead the known
    elevation of an outlet or a draw.
    """
    spans, points, distance = tuple(_spans(runs, start, level, lowest_level is not None)), list[Point](), 0.0
    for span in spans:
        ends, length = [0.0, *accumulate(run.pipe.length for run in span.runs)], span.length
        # One kind of pipe between two stated elevations is one pipe, however it was cut.
        straight = not span.open and len({_kind(run) for run in span.runs if run.pipe.length}) <= 1
        for run, along in zip(span.runs, pairwise(ends), strict=True):
            for place, at in zip(("start", "end"), along, strict=True):
                arrived = at >= length if length else place == "end" and run is span.runs[-1]
                elevation = _between(span.start, span.end, 1 if arrived else at / length if length else 0)
                floor = _floor(span, straight, elevation, length - at, lowest_level or 0)
                points.append(Point(run, place, distance + at, elevation, floor, not span.open if arrived else not at))
        distance += length
    return Route(spans, tuple(points))


def suction_route(runs: Sequence[PipeRun], inlet: float, axis: float) -> Route:
    """Return the route of the suction, from the elevation of its `inlet` to that of the pump's `axis`.

    Its distances count up to zero at the pump.
    """
    whole = route(runs, inlet, axis, axis)
    points = (
        replace(point, distance=point.distance - whole.length, stated=point.stated and position > 0)
        for position, point in enumerate(whole.joints)
    )
    return Route(whole.spans, tuple(points))
