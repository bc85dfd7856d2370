"""Curves of head, efficiency, power or NPSH against flow, fitted to a maker's points.

Flows and values are in SI. Each curve knows the range of its data, and is not read beyond it.
"""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.polynomial import polynomial as series

from pumpspec.physics import pchip
from pumpspec.physics.roots import root
from pumpspec.tracing.expression import Real
from pumpspec.tracing.formula import formula, polynomial
from pumpspec.tracing.numbers import Traced, called, found
from pumpspec.units import IN_SI

DEGREES = {"quadratic": 2, "cubic": 3}
# This share of the highest flow covers the rounding of a flow that has been scaled and then scaled back.
_RANGE_TOLERANCE = 1e-9
# A parabola through three points may leave the range of their values by this share.
_ALLOWED_OVERSHOOT = 0.1
# A least-squares fit may rise this much, as a share of its highest value, where its points do not.
_ALLOWED_RIPPLE = 0.005
# The exponent of a power law is sought between these.
_EXPONENT_RANGE = (0.01, 200.0)
# Two values of a curve that differ by less than this count as equal.
_ROUNDING = 1e-12


def _has_inner_peak(values: Sequence[float]) -> bool:
    return max(values) > max(values[0], values[-1]) + 1e-9


def _greatest_rise(values: Sequence[float]) -> float:
    """Return the most by which a value exceeds an earlier one, which is 0 if the values never rise."""
    return max(value - lowest for value, lowest in zip(values, accumulate(values, min), strict=True))


@dataclass(frozen=True, kw_only=True)
class FittedCurve(ABC):
    """One quantity as a function of the flow, valid from the flow `low` to the flow `high`.

    `symbol` names the quantity, and `method` says how the curve was made. `flows` and `values` are the points that it
    was fitted to, and are empty if it was not made from points.
    """

    symbol: str
    method: str
    low: float
    high: float
    flows: tuple[float, ...] = ()
    values: tuple[float, ...] = ()

    def covers(self, flow: float) -> bool:
        """Return whether a flow lies within the range of the data."""
        slack = _RANGE_TOLERANCE * self.high
        return self.low - slack <= flow <= self.high + slack

    @abstractmethod
    def at(self, flow: float) -> float:
        """Return the value at a flow, traced if the flow is. The caller checks `covers` first."""

    @property
    @abstractmethod
    def turning_flows(self) -> tuple[float, ...]:
        """Return, in order, both ends of the range and every flow between at which the slope may change sign."""

    @property
    @abstractmethod
    def sources(self) -> tuple[float | None, ...]:
        """Return the numbers that define the curve, to be recorded as the inputs of a value found from it."""

    @cached_property
    def _turning_values(self) -> list[float]:
        return [self.at(flow) for flow in self.turning_flows]

    @cached_property
    def peak_flow(self) -> float:
        """Return the flow at which the curve is highest, or the middle of its top if that is flat."""
        top = max(self._turning_values)
        points = zip(self.turning_flows, self._turning_values, strict=True)
        flows = [flow for flow, value in points if value >= top - _ROUNDING]
        middle = (flows[0] + flows[-1]) / 2
        return middle if self.at(middle) >= top - _ROUNDING else flows[0]

    @property
    def peaks_inside(self) -> bool:
        """Return whether the curve, and its points too, are higher somewhere inside the range than at both ends."""
        return all(_has_inner_peak(values) for values in (self._turning_values, self.values) if values)

    @cached_property
    def falls_from(self) -> float:
        """Return the flow past which the curve never rises."""
        values = self._turning_values
        rises = [index for index in range(1, len(values)) if values[index] > values[index - 1] + _ROUNDING]
        return self.turning_flows[rises[-1]] if rises else self.low


@dataclass(frozen=True, kw_only=True)
class Interpolated(FittedCurve):
    """Cubic pieces through the points (PCHIP), which never overshoot between two of them.

    `source` stands for the maker's table in a trace.
    """

    source: float | None

    @cached_property
    def pieces(self) -> Sequence[Sequence[float]]:
        """Return four coefficients for each piece, highest order first, in the flow past the piece's first point."""
        if len(self.flows) == 1:
            return [(0, 0, 0, self.values[0])]
        pieces: list[list[float]] = pchip.pieces(np.array(self.flows, float), np.array(self.values, float)).tolist()
        return pieces

    def at(self, flow: float) -> float:
        pieces = self.pieces
        index = bisect_right(self.flows, flow, 1, len(pieces)) - 1
        cubic, square, linear, constant = pieces[index]
        offset = flow - self.flows[index]
        value = ((cubic * offset + square) * offset + linear) * offset + constant
        return found(self.symbol, value, "pchip", flow, self.source) if isinstance(flow, Traced) else value

    @property
    def turning_flows(self) -> tuple[float, ...]:
        return self.flows

    @property
    def sources(self) -> tuple[float | None, ...]:
        return (self.source,)


@dataclass(frozen=True, kw_only=True)
class Constant(FittedCurve):
    """A curve with the same value at every flow."""

    value: float

    def at(self, flow: float) -> float:
        return called(self.symbol, self.value) if isinstance(flow, Traced) else float(self.value)

    @property
    def turning_flows(self) -> tuple[float, ...]:
        return self.low, self.high

    @property
    def sources(self) -> tuple[float | None, ...]:
        return (self.value,)


@dataclass(frozen=True, kw_only=True)
class Polynomial(FittedCurve):
    """A polynomial in the flow.

    `printed` holds its coefficients as the memorial prints them: lowest order first, for a flow in m³/h and an
    efficiency in %.
    """

    printed: tuple[float, ...]

    def at(self, flow: float) -> float:
        return polynomial(self.symbol, "Q", "a", len(self.printed))(flow, *self.printed)

    @property
    def sources(self) -> tuple[float | None, ...]:
        return self.printed

    @property
    def coefficients(self) -> tuple[float, ...]:
        """Return the coefficients in SI, lowest order first."""
        scales = _printed_units(self.symbol, len(self.printed))
        return tuple(found(f"a_{n}", c * scales[n], "converted", c) for n, c in enumerate(self.printed))

    @property
    def r2(self) -> float | None:
        """Return the fit's coefficient of determination, or None if it has no points or their values are all equal."""
        spread = float(np.var(self.values)) * len(self.values) if self.values else 0.0
        if spread == 0:
            return None
        return found("R_2", 1 - sum(miss**2 for miss in self.misses) / spread, "least_squares", *self.printed)

    @property
    def misses(self) -> list[float]:
        """Return the residual at each point: the curve's value less the maker's."""
        return [self.at(flow) - value for flow, value in zip(self.flows, self.values, strict=True)]

    @cached_property
    def turning_flows(self) -> tuple[float, ...]:
        roots = series.polyroots(series.polyder(self.printed)) * IN_SI["m³/h"]
        inside = (float(flow.real) for flow in roots if flow.imag == 0 and self.low < flow.real < self.high)
        return (self.low, *sorted(inside), self.high)


@formula("H_0", flow="m³/h")
def power_law(Q: Real, H_top: Real, b_H: Real, Q_ref: Real, c_H: Real) -> Real:
    """Return a pump's head on the curve H = a − bQ^c.

    Units: flow Q and reference flow Q_ref in m³/s; shut-off head H_top and fall of head b_H in m; exponent c_H has no
        unit; the result is in m. The head has fallen by b_H at Q_ref.
    Range: the flows of the points that the curve was fitted to, with a positive exponent.
    Source: the form of EPANET's three-point pump curve (Rossman, 2000).
    Example: at half the reference flow, 50 − 16 × 0.5³.

    >>> round(power_law(0.01, 50, 16, 0.02, 3), 6)
    48.0
    """
    return H_top - b_H * (Q / Q_ref) ** c_H


@dataclass(frozen=True, kw_only=True)
class PowerLaw(FittedCurve):
    """The head curve H = a − bQ^c, which never rises. `terms` are the arguments of `power_law` after the flow."""

    terms: tuple[float, ...]

    def at(self, flow: float) -> float:
        return power_law(flow, *self.terms)

    @property
    def turning_flows(self) -> tuple[float, ...]:
        return self.low, self.high

    @property
    def sources(self) -> tuple[float | None, ...]:
        return self.terms


def _printed_units(symbol: str, terms: int) -> list[float]:
    """Return, for each coefficient of a polynomial, the factor that converts its printed value to SI."""
    value_unit = IN_SI["%"] if symbol.startswith("eta") else 1.0
    return [value_unit / IN_SI["m³/h"] ** order for order in range(terms)]


def printed_coefficients(
    symbol: str, letter: str, given: Sequence[float], flow_unit: float, value_unit: float
) -> tuple[float, ...]:
    """Return the coefficients of a user's polynomial, restated for a flow in m³/h and an efficiency in %.

    `flow_unit` and `value_unit` are the user's units, in SI. `letter` names the coefficients: "a" gives a_0, a_1 and so
    on. A coefficient that needs no conversion keeps its origin.
    """
    printed = []
    for order, (coefficient, scale) in enumerate(zip(given, _printed_units(symbol, len(given)), strict=True)):
        name = f"{letter}_{order}"
        factor = value_unit / flow_unit**order / scale
        if abs(factor - 1) < _ROUNDING:
            printed.append(called(name, coefficient))
        else:
            printed.append(found(name, coefficient * factor, "converted", coefficient))
    return tuple(printed)


def _least_squares(flows: Sequence[float], values: Sequence[float], orders: Sequence[int]) -> list[float]:
    """Return the SI coefficients, lowest order first, of the best polynomial with only these powers of the flow.

    If there is a point at zero flow, the polynomial passes through it.
    """
    # Unscaled, the powers of a small flow would make the matrix lose rank.
    scaled = np.array(flows) / flows[-1]
    fixed_constant = values[0] if flows[0] == 0 else 0.0
    free_orders = [order for order in orders if order > 0 or flows[0] != 0]
    powers = np.column_stack([scaled**order for order in free_orders])
    solution = np.linalg.lstsq(powers, np.array(values) - fixed_constant, rcond=None)[0]
    coefficients = [fixed_constant] + [0.0] * max(orders)
    for order, coefficient in zip(free_orders, solution, strict=True):
        # Drop the rounding error of an exact zero, which would be printed as 3e-17.
        if abs(coefficient) > 1e-11 * max(map(abs, values)):
            coefficients[order] = float(coefficient) / flows[-1] ** order
    return coefficients


def _overshoots(parabola: FittedCurve) -> bool:
    """Return whether a parabola goes far outside the values of its three points, as it can if they are uneven."""
    extremes = [parabola.at(flow) for flow in parabola.turning_flows]
    ceiling = max(parabola.values) * (1 + _ALLOWED_OVERSHOOT)
    floor = min(parabola.values) * (1 - _ALLOWED_OVERSHOOT) - _ROUNDING
    return max(extremes) > ceiling or min(extremes) < floor


def _invents_a_peak(fit: FittedCurve) -> bool:
    """Return whether a fit adds a hump to heads that never rise, or a peak to efficiencies that have none."""
    extremes = [fit.at(flow) for flow in fit.turning_flows]
    allowed = max(fit.values) * (_ALLOWED_RIPPLE if fit.method == "least_squares" else 1e-9)
    if fit.symbol == "H_0":
        return _greatest_rise(fit.values) == 0 and _greatest_rise(extremes) > allowed
    excess = max(extremes) - max(extremes[0], extremes[-1], *fit.values)
    return fit.symbol == "eta_0" and not _has_inner_peak(fit.values) and excess > allowed


def _polynomial(points: dict[str, Any], degree: int, source: float | None) -> Polynomial:
    """Return the polynomial of this degree, or of the highest that the points allow.

    `points` holds the fields of `FittedCurve` other than `method`.
    """
    symbol, flows = points["symbol"], points["flows"]
    orders = list(range(min(degree, len(flows) - 1) + 1))
    if len(flows) == 2 and symbol == "H_0":
        # Two heads give H = a − bQ², which is more like a pump than a straight line is.
        orders = [0, 2]
    method = "least_squares" if len(flows) > len(orders) else "through_points"
    coefficients = _least_squares(flows, points["values"], orders)
    scales = _printed_units(symbol, len(coefficients))
    printed = tuple(found(f"a_{n}", c / scales[n], method, source) for n, c in enumerate(coefficients))
    return Polynomial(**points, method=method, printed=printed)


def _power_law(points: dict[str, Any], source: float | None) -> PowerLaw | None:
    """Return the curve H = a − bQ^c through three falling heads, or None if no positive exponent fits them."""
    first, second, last = points["flows"]
    top, middle, bottom = points["values"]

    def residual(exponent: float) -> float:
        start, between = (first / last) ** exponent, (second / last) ** exponent
        return float((between - start) / (1 - start) - (top - middle) / (top - bottom))

    if not (top > middle > bottom and residual(_EXPONENT_RANGE[0]) > 0 > residual(_EXPONENT_RANGE[1])):
        return None
    exponent = root(residual, *_EXPONENT_RANGE)
    fall = (top - bottom) / (1 - (first / last) ** exponent)
    values = {"H_top": bottom + fall, "b_H": fall, "Q_ref": last, "c_H": exponent}
    terms = tuple(found(symbol, value, "through_points", source) for symbol, value in values.items())
    return PowerLaw(**points, method="power_law", terms=terms)


def one_point(flow: float, head: float, source: float | None) -> Polynomial:
    """Return EPANET's head curve for one duty point (Rossman, 2000).

    It has 4/3 of the point's head at shut-off, and no head at twice the point's flow.
    """
    scales = _printed_units("H_0", 3)
    terms = (4 * head / 3, 0.0, -head / (3 * flow**2))
    printed = tuple(found(f"a_{n}", c / scales[n], "one_point", source) for n, c in enumerate(terms))
    return Polynomial(
        symbol="H_0", method="one_point", low=0.0, high=2 * flow, flows=(flow,), values=(head,), printed=printed
    )


def through(
    symbol: str, flows: Sequence[float], values: Sequence[float], fit: str, source: float | None
) -> FittedCurve:
    """Return the curve of one column of a maker's table, whose flows must be distinct and rising.

    `fit` is "pchip", "quadratic" or "cubic". Under "pchip", two or three points take a polynomial through them, unless
    it overshoots. Where a fit has too few points, or would add a hump or a peak that they do not have, the curve passes
    through them all. `source` stands for the table in a trace.
    """
    points: dict[str, Any] = {"symbol": symbol, "flows": tuple(flows), "values": tuple(values)}
    points |= {"low": flows[0], "high": flows[-1]}
    if len(flows) == 1:
        return Interpolated(**points, method="pchip", source=source)
    if fit != "pchip" or len(flows) <= 3:
        fitted = _polynomial(points, DEGREES.get(fit, 2), source)
        invents_a_peak = _invents_a_peak(fitted)
        if not invents_a_peak and (fit != "pchip" or not _overshoots(fitted)):
            return fitted
        if invents_a_peak and symbol == "H_0" and len(flows) == 3:
            falling = _power_law(points, source)
            if falling is not None:
                return falling
    return Interpolated(**points, method="pchip", source=source)
