"""Turns the dense, noisy points of a digitiser into a few points of a smooth curve."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import numpy as np
from scipy.interpolate import LSQUnivariateSpline
from scipy.optimize import isotonic_regression

from pumpspec.spec.tables.cells import Array

# A curve with this many different flows is dense, and is replaced by about `_KEPT_POINTS` points.
_FEWEST_DENSE_POINTS = 20
_KEPT_POINTS = 15
# A spline starts with a knot for every `_POINTS_PER_KNOT` points, up to `_USUAL_KNOTS`, and may take more.
_POINTS_PER_KNOT = 30
_USUAL_KNOTS = 5
_MOST_KNOTS = 10
_FEWEST_POINTS_PER_KNOT = 3
# Curves traced from one chart start and end slightly apart. Within this share of the range, they share their ends.
_SAME_END = 0.03
# The best efficiency is looked for at this many flows.
_PEAK_SEARCH_POINTS = 500
_SINGLE_PEAKED = ("head", "efficiency")

# The (flow, value) points of one measure, by rising flow.
Curve: TypeAlias = Sequence[tuple[float, float]]
_Spline: TypeAlias = Callable[[Array], Array]


def smoothed(curves: Mapping[str, Curve]) -> tuple[dict[str, Curve], dict[str, float]]:
    """Smooth one pump's dense curves, and resample them at flows that they share. The others are left as they are.

    Returns all the curves, and each dense one's greatest miss: how far a point is from the smooth curve, as a share of
    the curve's highest value.
    """
    dense = {name: curve for name, curve in curves.items() if len({flow for flow, _ in curve}) >= _FEWEST_DENSE_POINTS}
    if not dense:
        return dict(curves), {}
    splines = {name: _fit_spline(curve) for name, curve in dense.items()}
    flow_ranges = {name: (max(curve[0][0], 0.0), curve[-1][0]) for name, curve in dense.items()}
    flows = _shared_flows(flow_ranges, splines.get("efficiency"))
    resampled = {name: _resample(name, splines[name], flows, flow_ranges[name]) for name in dense}
    misses = {name: _greatest_miss(splines[name], curve) for name, curve in dense.items()}
    return {**curves, **resampled}, misses


def _fit_spline(curve: Curve) -> _Spline:
    """Fit a cubic spline with few knots, by least squares. The values at a repeated flow are averaged first.

    More knots are taken only if they halve the misses, so that the spline follows a real bend and not mere noise.
    """
    flows, index_of_flow = np.unique([flow for flow, _ in curve], return_inverse=True)
    values = np.bincount(index_of_flow, [value for _, value in curve]) / np.bincount(index_of_flow)
    fewest_knots = min(_USUAL_KNOTS, len(flows) // _POINTS_PER_KNOT)
    most_knots = min(_MOST_KNOTS, len(flows) // _FEWEST_POINTS_PER_KNOT)
    best = None
    for knot_count in range(fewest_knots, most_knots + 1):
        knots = np.quantile(flows, np.linspace(0, 1, knot_count + 2)[1:-1])
        candidate = LSQUnivariateSpline(flows, values, knots)
        # The residual is a sum of squares, so half the misses is a quarter of it.
        if best is None or candidate.get_residual() < best.get_residual() / 4:
            best = candidate
    assert best is not None
    spline: _Spline = best
    return spline


def _shared_flows(flow_ranges: Mapping[str, tuple[float, float]], efficiency: _Spline | None) -> Array:
    """Return the flows to resample at: even steps over the head's range, each curve's ends, and the best efficiency."""
    low, high = flow_ranges.get("head") or next(iter(flow_ranges.values()))
    margin = _SAME_END * (high - low)
    # Draw the ends in to where the curves that nearly reach them do. A point at shut-off is never given up.
    if low != 0:
        low = max(start for start, _ in flow_ranges.values() if start <= low + margin)
    high = min(end for _, end in flow_ranges.values() if end >= high - margin)
    special = [end for ends in flow_ranges.values() for end in ends if low + margin < end < high - margin]
    if efficiency is not None:
        searched = np.linspace(*flow_ranges["efficiency"], _PEAK_SEARCH_POINTS)
        special.append(float(np.clip(searched[np.argmax(efficiency(searched))], low, high)))
    even = np.linspace(low, high, _KEPT_POINTS)[1:-1]
    clear_of_special = [flow for flow in even if all(abs(flow - other) > margin / 2 for other in special)]
    flows: Array = np.unique(np.round([low, *clear_of_special, *special, high], 12))
    return flows


def _resample(name: str, spline: _Spline, flows: Array, flow_range: tuple[float, float]) -> Curve:
    """Return the smooth curve of the measure `name`, at those of the `flows` that are in its own range."""
    start, end = flow_range
    # The flows were rounded to 12 decimals, which may have put an end just outside the range.
    flows = flows[(flows >= start - 1e-12) & (flows <= end + 1e-12)]
    values = spline(flows)
    if name in _SINGLE_PEAKED and len(flows):
        values = _single_peaked(values)
    points = list(zip(flows.tolist(), values.tolist(), strict=True))
    # An efficiency that is traced down to the origin may come out slightly under zero there.
    if name == "efficiency":
        return [(flow, value) for flow, value in points if value > 0]
    return points


def _single_peaked(values: Array) -> Array:
    """Return the nearest values that never fall before their highest, and never rise after it."""
    peak = int(np.argmax(values))
    rising = isotonic_regression(values[: peak + 1]).x
    falling = isotonic_regression(values[peak:], increasing=False).x
    return np.concatenate([rising[:-1], falling])


def _greatest_miss(spline: _Spline, curve: Curve) -> float:
    flows, values = np.array(curve).T
    return float(np.abs(spline(flows) - values).max() / (np.abs(values).max() or 1))
