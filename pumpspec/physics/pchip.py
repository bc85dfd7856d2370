"""PCHIP interpolation (Fritsch and Butland, 1984): cubic pieces that never overshoot between two points.

It works on all the curves of a catalogue at once, which SciPy's `PchipInterpolator` cannot. The tests hold it to
SciPy's.
"""

import numpy as np
from numpy.typing import NDArray

_Array = NDArray[np.float64]
_Mask = NDArray[np.bool_]


def _end_slopes(width: _Array, next_width: _Array, rise: _Array, next_rise: _Array) -> _Array:
    """Return the slope at the end of a curve, from the widths and mean slopes of the two pieces nearest to it."""
    estimate = ((2 * width + next_width) * rise - width * next_rise) / (width + next_width)
    overshoots = (np.sign(rise) != np.sign(next_rise)) & (np.abs(estimate) > 3 * np.abs(rise))
    return np.where(np.sign(estimate) != np.sign(rise), 0.0, np.where(overshoots, 3 * rise, estimate))


def _next(values: _Array) -> _Array:
    return np.concatenate((values[1:], values[:1]))


def _previous(values: _Array) -> _Array:
    return np.concatenate((values[-1:], values[:-1]))


@np.errstate(all="ignore")
def slopes(flows: _Array, values: _Array, is_first: _Mask, is_last: _Mask) -> _Array:
    """Return the slope at every point of some curves that are laid end to end, each with three points or more."""
    width = _next(flows) - flows
    rise = (_next(values) - values) / width
    width_before, rise_before = _previous(width), _previous(rise)
    harmonic_mean = (
        3 * (width_before + width) / ((2 * width + width_before) / rise_before + (width + 2 * width_before) / rise)
    )
    first = _end_slopes(width, _next(width), rise, _next(rise))
    last = _end_slopes(width_before, _previous(width_before), rise_before, _previous(rise_before))
    return np.where(is_first, first, np.where(is_last, last, np.where(rise_before * rise > 0, harmonic_mean, 0.0)))


def pieces(flows: _Array, values: _Array) -> _Array:
    """Return a row for each piece of one curve: its four coefficients, highest order first, in the flow past its start.

    Two points give a straight line.

    >>> pieces(np.array([0.0, 2.0]), np.array([10.0, 6.0])).tolist()
    [[0.0, 0.0, -2.0, 10.0]]
    """
    width, position = np.diff(flows), np.arange(len(flows))
    rise = np.diff(values) / width
    slope = slopes(flows, values, position == 0, position == position[-1]) if len(flows) > 2 else np.repeat(rise, 2)
    bend = (slope[:-1] + slope[1:] - 2 * rise) / width
    return np.column_stack([bend / width, (rise - slope[:-1]) / width - bend, slope[:-1], values[:-1]])
