"""Places the nodes of a line, so that a wave crosses every reach in the same time step."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pumpspec.physics.transient.trip import Array

# A junction or a device within this share of the line's travel time of a node is as good as on it.
_ON_A_NODE = 0.002
# Shares are rounded to this many decimals, so that a rounding error cannot decide where a node goes.
_DECIMALS = 9
# A profile whose slope falls by less than this is straight.
_LEAST_BEND = 1e-7


class CharacteristicsGrid(NamedTuple):
    """The nodes' `distances` along the line, the time `step` of one reach, and the node of each of the `devices`."""

    distances: Array
    step: float
    devices: tuple[int, ...]


def summits(distances: Array, elevations: Array) -> Array:
    """Return the distances at which a profile bends downwards. Points on a straight stretch are left out."""
    # Where a riser gives one distance several elevations, the highest counts.
    along, first = np.unique(distances, return_index=True)
    slopes = np.diff(np.maximum.reduceat(elevations, first)) / np.diff(along)
    bends: Array = along[1:-1][np.diff(slopes) < -_LEAST_BEND]
    return bends


def _reach_count(least: int, shares: Array) -> int:
    """Return the fewest reaches that put a node on each of these shares of the line's travel time.

    Counts from `least` to half as many again are tried. If none fits, the one that comes closest is returned.
    """
    counts = np.arange(least, least + least // 2 + 1)[:, None]
    misses = np.abs(np.round(counts * shares) / counts - shares).max(axis=1, initial=0)
    return int(counts[np.maximum(misses, _ON_A_NODE).round(_DECIMALS).argmin(), 0])


def _summits_by_node(
    even_nodes: Array, distances: Array, shares: Array, profile: tuple[Array, Array]
) -> dict[int, float]:
    """Return the distance of the summit that each inner node should move onto, for the nodes that are nearest to one.

    The summits are at `distances`, which are these `shares` of the travel time. Of several near one node, the one that
    stands highest over the chord between the node's neighbours is chosen.
    """
    count = len(even_nodes) - 1
    nearest = np.round(shares * count).astype(int)
    is_inner = (nearest > 0) & (nearest < count)
    distances, nearest = distances[is_inner], nearest[is_inner]
    before, after = even_nodes[nearest - 1], even_nodes[nearest + 1]
    elevation_before, elevation_after = np.interp(before, *profile), np.interp(after, *profile)
    chord_rise = (elevation_after - elevation_before) * (distances - before) / (after - before)
    prominence = np.interp(distances, *profile) - elevation_before - chord_rise
    # The most prominent come last, and so replace the others.
    return {nearest[index]: distances[index] for index in np.argsort(prominence.round(6), kind="stable")}


def lay(
    joints: Array,
    times: Array,
    junctions: Array,
    devices: Sequence[float],
    profile: tuple[Array, Array],
    least_reaches: int,
) -> CharacteristicsGrid:
    """Return the grid of a line.

    `joints` are the distances of the pipes' ends, and `times` are those that a wave takes to reach them. `junctions`
    are the joints at which the impedance changes, `devices` are the devices' distances, and `profile` holds distances
    and their elevations.

    The nodes start evenly spaced in travel time. Then the nearest one moves onto each summit, junction and device,
    which rounds each stretch to whole steps. Pipes at the start that round to no step are left out, and count only as
    a loss.
    """

    def time_shares(distances: Array | Sequence[float]) -> Array:
        rounded: Array = np.round(np.interp(distances, joints, times) / times[-1], _DECIMALS)
        return rounded

    count = _reach_count(max(least_reaches, 2 * len(devices) + 2), time_shares([*junctions, *devices]))
    nodes = np.interp(np.linspace(0, times[-1], count + 1), times, joints)
    tops = summits(*profile)
    for node, distance in _summits_by_node(nodes, tops, time_shares(tops), profile).items():
        nodes[node] = distance
    for distance, node in zip(junctions, np.round(time_shares(junctions) * count).astype(int), strict=True):
        if node < count:
            nodes[node] = distance
    # Each device takes the nearest inner node that has no device yet. A node with none is marked -1.
    device_at = np.full(count + 1, -1)
    for device, (distance, share) in enumerate(zip(devices, time_shares(devices), strict=True)):
        free_nodes = 1 + np.flatnonzero(device_at[1:-1] < 0)
        node = free_nodes[np.abs(free_nodes - share * count).argmin()]
        nodes[node] = distance
        device_at[node] = device
    # Moving the nodes may have changed their order, or put a device before the first.
    nodes[0] = nodes.min()
    order = np.argsort(nodes, kind="stable")
    node_of = {int(device): node for node, device in enumerate(device_at[order])}
    device_nodes = tuple(node_of[device] for device in range(len(devices)))
    return CharacteristicsGrid(nodes[order], float(times[-1]) / count, device_nodes)


def impedances(grid: CharacteristicsGrid, joints: Array, times: Array, pipe_impedances: Array) -> Array:
    """Return the impedance of each reach, from each pipe's a/(gA). `joints` and `times` are as for `lay`.

    A reach that spans several pipes takes their mean by travel time, which keeps their inertia.
    """
    # Two nodes may share a distance. The reach between them gets a sliver of time, within the line, to average over.
    sliver = 1e-6 * grid.step
    start = np.interp(grid.distances[:-1], joints, times)
    end = np.maximum(np.interp(grid.distances[1:], joints, times), start + sliver)
    start = np.minimum(start, times[-1] - sliver)
    end = np.minimum(end, times[-1])
    inertance = np.concatenate(([0], np.cumsum(pipe_impedances * np.diff(times))))
    means: Array = (np.interp(end, times, inertance) - np.interp(start, times, inertance)) / (end - start)
    return means
