"""Where the nodes of a line go."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pumpspec.physics.transient.trip import Array

# A junction or a device within this share of the line's travel time of a node is as good as on it.
_ON_A_NODE = 0.002
_NOISE = 9


class CharacteristicsGrid(NamedTuple):
    """The `distances` of the nodes, whose reaches a wave crosses in one `step`; and the node of each device."""

    distances: Array
    step: float
    devices: tuple[int, ...]


def summits(distances: Array, elevations: Array) -> Array:
    """The distances at which a profile bends downwards. A point on a straight stretch is none."""
    along, first = np.unique(distances, return_index=True)
    slopes = np.diff(np.maximum.reduceat(elevations, first)) / np.diff(along)
    bends: Array = along[1:-1][np.diff(slopes) < -1e-7]
    return bends


def _reaches(least: int, shares: Array) -> int:
    """The fewest that put a node on each of these shares of the travel time, or else come closest."""
    counts = np.arange(least, least + least // 2 + 1)[:, None]
    misses = np.abs(np.round(counts * shares) / counts - shares).max(axis=1, initial=0)
    return int(counts[np.maximum(misses, _ON_A_NODE).round(_NOISE).argmin(), 0])


def lay(
    joints: Array,
    times: Array,
    junctions: Array,
    devices: Sequence[float],
    profile: tuple[Array, Array],
    least_reaches: int,
) -> CharacteristicsGrid:
    """`times` are those that a wave takes to reach the `joints`; at the `junctions` among them the impedance changes.

    Nodes are evenly spaced in travel time. Then the nearest one moves onto each junction, device and summit,
    which rounds each stretch to whole steps. Pipes at the start that round to none are left out, as a mere loss.
    """

    def shares(distances: Array | Sequence[float]) -> Array:
        rounded: Array = np.round(np.interp(distances, joints, times) / times[-1], _NOISE)
        return rounded

    count = _reaches(max(least_reaches, 2 * len(devices) + 2), shares([*junctions, *devices]))
    even = np.interp(np.linspace(0, times[-1], count + 1), times, joints)
    nodes, tops = even.copy(), summits(*profile)
    nearest = np.round(shares(tops) * count).astype(int)
    inner = (nearest > 0) & (nearest < count)
    tops, nearest = tops[inner], nearest[inner]
    before, after = even[nearest - 1], even[nearest + 1]
    low, high = np.interp(before, *profile), np.interp(after, *profile)
    prominence = np.interp(tops, *profile) - low - (high - low) * (tops - before) / (after - before)
    # Of several that want one node, the last has it.
    for position in np.argsort(prominence.round(6), kind="stable"):
        nodes[nearest[position]] = tops[position]
    for distance, node in zip(junctions, np.round(shares(junctions) * count).astype(int), strict=True):
        if node < count:
            nodes[node] = distance
    owners = np.full(count + 1, -1)
    for position, (distance, share) in enumerate(zip(devices, shares(devices), strict=True)):
        free = 1 + np.flatnonzero(owners[1:-1] < 0)
        node = free[np.abs(free - share * count).argmin()]
        nodes[node], owners[node] = distance, position
    nodes[0] = nodes.min()
    order = np.argsort(nodes, kind="stable")
    placed = {int(owner): node for node, owner in enumerate(owners[order])}
    return CharacteristicsGrid(nodes[order], float(times[-1]) / count, tuple(placed[n] for n in range(len(devices))))


def impedances(grid: CharacteristicsGrid, joints: Array, times: Array, own: Array) -> Array:
    """Of each reach, from the pipes' `own` a/(gA). One that spans several pipes keeps their inertia."""
    start = np.interp(grid.distances[:-1], joints, times)
    end = np.maximum(np.interp(grid.distances[1:], joints, times), start + 1e-6 * grid.step)
    start = np.minimum(start, times[-1] - 1e-6 * grid.step)
    end = np.minimum(end, times[-1])
    inertia = np.concatenate(([0], np.cumsum(own * np.diff(times))))
    means: Array = (np.interp(end, times, inertia) - np.interp(start, times, inertia)) / (end - start)
    return means
