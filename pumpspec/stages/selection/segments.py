"""A catalogue's curves as flat arrays of segments, along each of which every quantity stays between its two ends."""

from typing import NamedTuple

import numpy as np

from pumpspec.hydraulics.settings import Array, Mask
from pumpspec.physics import pchip

# A segment that may cross the system is cut into this many.
_PARTS = 16


class Segments(NamedTuple):
    """Pieces of curves, each with the curve that is its `owner`. The other fields have two rows: starts and ends."""

    owner: np.ndarray[tuple[int, ...], np.dtype[np.int64]]
    flow: Array
    head: Array
    efficiency: Array

    def where(self, kept: Mask) -> "Segments":
        return Segments(self.owner[kept], *(values[:, kept] for values in self[1:]))


def ends(values: Array) -> Array:
    """Pair each row of a table with the next, as the two ends of a segment. A curve's last row starts no real one."""
    return np.stack([values, np.roll(values, -1)])


def subdivided(rows: Segments, kept: Mask) -> Segments:
    """Return the `kept` segments of whole curves, each cut into shorter ones along its PCHIP."""
    is_last = np.append(rows.owner[1:] != rows.owner[:-1], True)
    t, flow = np.linspace(0, 1, _PARTS + 1)[:, None], rows.flow[:, kept]

    def along(values: Array) -> Array:
        slope = ends(pchip.slopes(rows.flow[0], values[0], np.roll(is_last, 1), is_last))[:, kept] * (flow[1] - flow[0])
        start, end = values[:, kept]
        cubic: Array = start + (end - start) * t**2 * (3 - 2 * t) + t * (1 - t) * (slope[0] * (1 - t) - slope[1] * t)
        return cubic

    points = flow[0] + t * (flow[1] - flow[0]), along(rows.head), along(rows.efficiency)
    parts = (np.stack([each[:-1].ravel(), each[1:].ravel()]) for each in points)
    return Segments(np.tile(rows.owner[kept], _PARTS), *parts)
