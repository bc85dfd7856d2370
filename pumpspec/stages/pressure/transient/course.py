"""The places along the line at which the transient is judged: every point of the geometry, and every node."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pumpspec.physics.transient.trip import Array
from pumpspec.stages.losses.geometry import Route
from pumpspec.stages.losses.pipes import PipeRun

_SAME_PLACE = 1e-6


def profile(route: Route) -> tuple[Array, Array]:
    return np.array([p.distance for p in route.points]), np.array([p.elevation for p in route.points])


@dataclass(frozen=True, eq=False)
class Course:
    """In flow order. `pipes` holds each place's position in `runs`; `floors` are as in the geometry."""

    runs: tuple[PipeRun, ...]
    pipes: Array
    distances: Array
    elevations: Array
    floors: Array

    @cached_property
    def starts(self) -> list[int]:
        """The first place of each pipe, and then the count of places."""
        bounds: list[int] = np.searchsorted(self.pipes, range(len(self.runs) + 1)).tolist()
        return bounds

    @cached_property
    def ratings(self) -> Array:
        """Infinite where none is known. Plastic too hot to have one holds no more than when cold."""
        ratings: Array = np.array([run.rating or run.cold_rating or np.inf for run in self.runs])[self.pipes]
        return ratings

    @property
    def is_assumed(self) -> bool:
        return bool((self.floors < self.elevations).any())

    def nearest(self, distance: float) -> int:
        return int(np.abs(self.distances - distance).argmin())


def course(route: Route, nodes: Array) -> Course:
    (distances, elevations), floors = profile(route), np.array([point.floor for point in route.points])
    runs = {run: position for position, run in enumerate(dict.fromkeys(point.run for point in route.points))}
    pipes, nodes = np.array([runs[point.run] for point in route.points]), np.unique(nodes)
    after = np.clip(np.searchsorted(distances, nodes), 1, len(distances) - 1)
    between = (nodes > distances[after - 1] + _SAME_PLACE) & (nodes < distances[after] - _SAME_PLACE)
    nodes, after = nodes[between], after[between]
    own, known = np.interp(nodes, distances, elevations), floors == elevations
    # Where the pipe could lie lower, it still cannot climb more than its length to the next point.
    lowest = np.minimum(np.maximum(floors[after - 1], floors[after] - (distances[after] - nodes)), own)
    lowest = np.where(known[after - 1] & known[after], own, lowest)
    parts = ((pipes, pipes[after]), (distances, nodes), (elevations, own), (floors, lowest))
    return Course(tuple(runs), *(np.insert(whole, after, more) for whole, more in parts))
