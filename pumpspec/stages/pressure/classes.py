"""Divides a surveyed main into stretches, each with the pressure class that it needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from pumpspec.data.series import pipe_series
from pumpspec.spec.tables.cells import Array
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.pressure import Pressures
from pumpspec.stages.pressure.landmarks import Landmarks, ProfilePoint

# A stretch shorter than this share of its pipe is not worth laying in a weaker class.
_LEAST_SHARE = 0.05
# Two series make the same size if their outside diameters differ by less than this, in mm.
_SAME_DIAMETER = 0.5
# A pressure that exceeds a class by less than this share, from rounding, is still within it.
_RATING_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Stretch:
    """A part of a pipe, from `start` to `end` in m along the discharge, that needs one pressure class.

    `pressure` is the highest in it, and `needed` is the lowest class made in the pipe's material that holds it. Both
    are gauge pressures in Pa. `needed` is None if no class is strong enough.
    """

    run: PipeRun
    start: float
    end: float
    pressure: float
    needed: float | None


def _available_classes(run: PipeRun) -> list[float]:
    """Return the ratings, in Pa at the liquid's temperature, in which the pipe's material and size are made.

    They are in rising order, and include the pipe's own rating.
    """
    derating = run.rating / run.cold_rating if run.rating and run.cold_rating else 1.0
    same_material = [series for series in pipe_series() if series.material is run.pipe.made_of]
    ratings = [
        (size.rating or series.rating or 0) * derating
        for series in same_material
        for size in series.sizes
        if run.size and abs(size.outside - run.size.outside) < _SAME_DIAMETER
    ]
    return sorted({round(rating) for rating in (*ratings, run.rating) if rating})


def _highest_pressures(run: PipeRun, points: Sequence[ProfilePoint], all_pressures: Sequence[Pressures]) -> Array:
    """Return the gauge pressure, in Pa, that the pipe must hold at each of `points`, or zero where there is none.

    It is the highest of any case or scenario: with the pumps running, shut in or stopped, or after a power failure.
    """
    distances = np.array([point.distance for point in points])
    elevations = np.array([point.elevation for point in points])
    highest = np.zeros(len(points))
    for pressures in all_pressures:
        running = [(profile.case, profile.stations) for profile in pressures.running]
        for case, stations in (*running, *pressures.shut.items(), *pressures.stopped.items()):
            on_pipe = [station for station in stations if station.point.run.path == run.path]
            if not on_pipe:
                continue
            heads = np.interp(distances, [each.point.distance for each in on_pipe], [each.head for each in on_pipe])
            highest = np.maximum(highest, (heads - elevations) * case.conditions.liquid.specific_weight)
        for event in pressures.transient.events if pressures.transient else ():
            heads = np.interp(distances, event.start.course.distances, event.max_heads)
            surge_pressures = (heads - elevations) * event.case.conditions.liquid.specific_weight
            # A surge may exceed the rating by this factor, so it asks for a lower class than a steady pressure would.
            highest = np.maximum(highest, surge_pressures / event.main.surge.pressure_factor)
    return highest


def _equal_spans(ranks: Sequence[int]) -> list[tuple[int, int]]:
    """Return the start and the end, as slice bounds, of each series of consecutive equal ranks."""
    cuts = [0, *(np.flatnonzero(np.diff(ranks)) + 1).tolist(), len(ranks)]
    return list(pairwise(cuts))


def _absorb_short_stretches(ranks: list[int], distances: Array, least_length: float) -> list[int]:
    """Return `ranks` with each stretch under `least_length` raised to the weaker of its stronger neighbours.

    `ranks[n]` is the position of a class among those available, for the segment from `distances[n]` to the next.
    """
    while True:
        raised = ranks.copy()
        for start, end in _equal_spans(ranks):
            neighbours = [ranks[index] for index in (start - 1, end) if 0 <= index < len(ranks)]
            stronger = [rank for rank in neighbours if rank > ranks[start]]
            if stronger and distances[end] - distances[start] < least_length:
                raised[start:end] = [min(stronger)] * (end - start)
        if raised == ranks:
            return ranks
        ranks = raised


def _pipe_stretches(run: PipeRun, points: Sequence[ProfilePoint], pressures: Array) -> list[Stretch]:
    """Return the stretches of one pipe, given the pressure to be held at each of its `points`."""
    classes = _available_classes(run)
    distances = np.array([point.distance for point in points])
    segment_pressures = np.maximum(pressures[:-1], pressures[1:])
    ranks = np.searchsorted(classes, segment_pressures * (1 - _RATING_TOLERANCE)).tolist()
    ranks = _absorb_short_stretches(ranks, distances, _LEAST_SHARE * run.pipe.length)
    # A pressure above every class has the rank that follows the last.
    class_of_rank: list[float | None] = [*classes, None]
    return [
        Stretch(
            run=run,
            start=distances[start],
            end=distances[end],
            pressure=float(segment_pressures[start:end].max()),
            needed=class_of_rank[ranks[start]],
        )
        for start, end in _equal_spans(ranks)
    ]


def stretches(landmarks: Landmarks, all_pressures: Sequence[Pressures]) -> tuple[Stretch, ...]:
    """Return the stretches of every surveyed pipe that is under pressure, in flow order.

    `all_pressures` holds the pressures of the base case and of each scenario.
    """
    result: list[Stretch] = []
    # The profile lists a joint once, under the pipe that ends there. It is also the first point of the next pipe.
    joint: list[ProfilePoint] = []
    for run, own_points in groupby(landmarks.profile, lambda row: row.point.run):
        points = [*joint, *own_points]
        joint = points[-1:]
        if not run.pipe.profile or len(points) < 2:
            continue
        pressures = _highest_pressures(run, points, all_pressures)
        if pressures.any():
            result += _pipe_stretches(run, points, pressures)
    return tuple(result)
