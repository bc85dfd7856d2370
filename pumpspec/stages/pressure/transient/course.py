"""The places along the main at which the surge is read: every point of the geometry, and every node of the grid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pumpspec.physics.transient.trip import Array
from pumpspec.stages.losses.geometry import Route
from pumpspec.stages.losses.pipes import PipeRun

# In m. A node this close to a point of the geometry adds no place of its own.
_SAME_PLACE = 1e-6


def route_profile(route: Route) -> tuple[Array, Array]:
    """Return the distances and the elevations of a route's points, in m."""
    return np.array([point.distance for point in route.points]), np.array([point.elevation for point in route.points])


@dataclass(frozen=True, eq=False)
class Course:
    """The course of the main, as arrays with one value for each place, in flow order.

    `pipe_indexes` says which of the `runs` each place is on. `floors` are the lowest elevations at which the pipe could
    lie, which are under the `elevations` only where the spec does not give the profile.
    """

    runs: tuple[PipeRun, ...]
    pipe_indexes: Array
    distances: Array
    elevations: Array
    floors: Array

    @cached_property
    def pipe_bounds(self) -> list[int]:
        """Return the index of each pipe's first place, followed by the number of places."""
        bounds: list[int] = np.searchsorted(self.pipe_indexes, range(len(self.runs) + 1)).tolist()
        return bounds

    @cached_property
    def ratings(self) -> Array:
        """Return the pipe's pressure rating at each place, in Pa, or infinity where none is known.

        Plastic that is too hot to have a rating takes its cold one, since it certainly holds no more than that.
        """
        by_pipe = np.array([run.rating or run.cold_rating or np.inf for run in self.runs])
        ratings: Array = by_pipe[self.pipe_indexes]
        return ratings

    @property
    def is_assumed(self) -> bool:
        """Return whether the elevation is assumed anywhere, for want of a profile."""
        return bool((self.floors < self.elevations).any())

    def nearest(self, distance: float) -> int:
        """Return the index of the place that is nearest to a distance along the main."""
        return int(np.abs(self.distances - distance).argmin())


def build_course(route: Route, node_distances: Array) -> Course:
    """Return the points of a route, with a place added for each node of the grid that falls between two of them."""
    distances, elevations = route_profile(route)
    floors = np.array([point.floor for point in route.points])
    runs = tuple(dict.fromkeys(point.run for point in route.points))
    index_of = {run: index for index, run in enumerate(runs)}
    pipe_indexes = np.array([index_of[point.run] for point in route.points])

    # `after` holds the index of the point that follows each node.
    nodes = np.unique(node_distances)
    after = np.clip(np.searchsorted(distances, nodes), 1, len(distances) - 1)
    is_between = (nodes > distances[after - 1] + _SAME_PLACE) & (nodes < distances[after] - _SAME_PLACE)
    nodes, after = nodes[is_between], after[is_between]

    node_elevations = np.interp(nodes, distances, elevations)
    # Where the pipe could lie lower, it still cannot climb more than its length to the next point.
    lowest_possible = np.maximum(floors[after - 1], floors[after] - (distances[after] - nodes))
    is_known = floors == elevations
    is_between_known = is_known[after - 1] & is_known[after]
    node_floors = np.where(is_between_known, node_elevations, np.minimum(lowest_possible, node_elevations))
    return Course(
        runs,
        pipe_indexes=np.insert(pipe_indexes, after, pipe_indexes[after]),
        distances=np.insert(distances, after, nodes),
        elevations=np.insert(elevations, after, node_elevations),
        floors=np.insert(floors, after, node_floors),
    )
