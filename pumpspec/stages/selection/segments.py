"""A catalogue's curves as flat arrays of segments, along each of which every quantity stays between its two ends."""

from typing import NamedTuple

import numpy as np

from pumpspec.spec.tables.cells import Array

Mask = np.ndarray[tuple[int, ...], np.dtype[np.bool_]]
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


def _slopes(flow: Array, values: Array, is_first: Mask, is_last: Mask) -> Array:
    """Return the slope of the PCHIP at every row, for curves of three points or more with no empty cell."""
    after, rise = np.roll(flow, -1) - flow, (np.roll(values, -1) - values) / (np.roll(flow, -1) - flow)
    before, risen = np.roll(after, 1), np.roll(rise, 1)
    harmonic = 3 * (before + after) / ((2 * after + before) / risen + (after + 2 * before) / rise)

    def at_an_end(near: Array, far: Array, slope: Array, next_slope: Array) -> Array:
        estimate = ((2 * near + far) * slope - near * next_slope) / (near + far)
        overshoots = (np.sign(slope) != np.sign(next_slope)) & (np.abs(estimate) > 3 * np.abs(slope))
        return np.where(np.sign(estimate) != np.sign(slope), 0.0, np.where(overshoots, 3 * slope, estimate))

    first = at_an_end(after, np.roll(after, -1), rise, np.roll(rise, -1))
    last = at_an_end(before, np.roll(before, 1), risen, np.roll(risen, 1))
    return np.where(is_first, first, np.where(is_last, last, np.where(risen * rise > 0, harmonic, 0.0)))


def subdivided(rows: Segments, kept: Mask) -> Segments:
    """Return the `kept` segments of whole curves, each cut into shorter ones along its PCHIP."""
    is_last = np.append(rows.owner[1:] != rows.owner[:-1], True)
    t, flow = np.linspace(0, 1, _PARTS + 1)[:, None], rows.flow[:, kept]

    def along(values: Array) -> Array:
        slope = ends(_slopes(rows.flow[0], values[0], np.roll(is_last, 1), is_last))[:, kept] * (flow[1] - flow[0])
        start, end = values[:, kept]
        cubic: Array = start + (end - start) * t**2 * (3 - 2 * t) + t * (1 - t) * (slope[0] * (1 - t) - slope[1] * t)
        return cubic

    points = flow[0] + t * (flow[1] - flow[0]), along(rows.head), along(rows.efficiency)
    parts = (np.stack([each[:-1].ravel(), each[1:].ravel()]) for each in points)
    return Segments(np.tile(rows.owner[kept], _PARTS), *parts)
