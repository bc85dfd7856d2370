"""Which stretch of a surveyed main needs which pressure class."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from pumpspec.data.series import pipe_series
from pumpspec.spec.tables.cells import Array
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.pressure import Pressures
from pumpspec.stages.pressure.landmarks import ProfilePoint

# Nobody lays another class for less than this share of a pipe.
_LEAST_SHARE = 0.05


@dataclass(frozen=True)
class Stretch:
    """`needed` is the least class made in the pipe's material that holds `pressure`; None if there is none."""

    run: PipeRun
    start: float
    end: float
    pressure: float
    needed: float | None


def _classes(run: PipeRun) -> list[float]:
    """At the liquid's temperature."""
    warm = run.rating / run.cold_rating if run.rating and run.cold_rating else 1.0
    alike = [each for each in pipe_series() if each.material is run.pipe.made_of]
    # Only the classes that are made in this very size.
    made = [
        (size.rating or each.rating or 0) * warm
        for each in alike
        for size in each.sizes
        if run.size and abs(size.outside - run.size.outside) < 0.5
    ]
    return sorted({round(rating) for rating in (*made, run.rating) if rating})


def _highest(run: PipeRun, rows: Sequence[ProfilePoint], every: Sequence[Pressures]) -> Array:
    """The pressure to be held at each row, in any case or scenario: running, shut, stopped or after a trip."""
    distances, elevations = np.array([(row.distance, row.elevation) for row in rows]).T
    highest = np.zeros(len(rows))
    for each in every:
        states = [(profile.case, profile.stations) for profile in each.running]
        for case, stations in (*states, *each.shut.items(), *each.stopped.items()):
            if own := [(s.point.distance, s.head) for s in stations if s.point.run.path == run.path]:
                heads = np.interp(distances, *np.array(own).T)
                highest = np.maximum(highest, (heads - elevations) * case.system.conditions.liquid.specific_weight)
        for event in each.transient.events if each.transient else ():
            heads, weight = (
                np.interp(distances, event.start.course.distances, event.max_heads),
                event.case.system.conditions.liquid.specific_weight,
            )
            highest = np.maximum(highest, (heads - elevations) * weight / event.main.surge.pressure_factor)
    return highest


def _of_a_pipe(run: PipeRun, rows: Sequence[ProfilePoint], pressures: Array) -> list[Stretch]:
    classes, between = _classes(run), np.maximum(pressures[:-1], pressures[1:])
    steps, distances = np.searchsorted(classes, between * (1 - 1e-9)), np.array([row.distance for row in rows])
    while True:
        cuts = [0, *(np.flatnonzero(np.diff(steps)) + 1).tolist(), len(steps)]
        spans = list(pairwise(cuts))
        # A short stretch takes the class of a stronger neighbour.
        raised = steps.copy()
        for first, last in spans:
            stronger = [steps[n] for n in (first - 1, last) if 0 <= n < len(steps) and steps[n] > steps[first]]
            if stronger and distances[last] - distances[first] < _LEAST_SHARE * run.pipe.length:
                raised[first:last] = min(stronger)
        if (raised == steps).all():
            break
        steps = raised
    needed: list[float | None] = [*classes, None]
    return [Stretch(run, distances[a], distances[b], float(between[a:b].max()), needed[steps[a]]) for a, b in spans]


def stretches(profile: Sequence[ProfilePoint], every: Sequence[Pressures]) -> tuple[Stretch, ...]:
    """`every` holds the pressures of the base case and of each scenario."""
    found, before = list[Stretch](), list[ProfilePoint]()
    for run, group in groupby(profile, lambda row: row.point.run):
        rows = [*before, *group]
        if run.pipe.profile and len(rows) > 1 and (pressures := _highest(run, rows, every)).any():
            found += _of_a_pipe(run, rows, pressures)
        before = rows[-1:]
    return tuple(found)
