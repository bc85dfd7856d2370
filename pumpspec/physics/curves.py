"""Curves through a maker's points. Each knows the range of its data and is not read beyond it."""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.polynomial import polynomial as series
from scipy.interpolate import PchipInterpolator

from pumpspec.physics.roots import root
from pumpspec.tracing.expression import Real
from pumpspec.tracing.formula import formula, polynomial
from pumpspec.tracing.numbers import Traced, called, found
from pumpspec.units import IN_SI

DEGREES = {"quadratic": 2, "cubic": 3}
# Covers the rounding of a flow that has been scaled there and back.
_RANGE_TOLERANCE = 1e-9
_STRAY = 0.1
# A least-squares fit may rise this much, as a share of its highest value, where its points do not.
_RIPPLE = 0.005
_EXPONENTS = (0.01, 200.0)


def _peaks(values: Sequence[float]) -> bool:
    return max(values) > max(values[0], values[-1]) + 1e-9


def _climb(values: Sequence[float]) -> float:
    """The most by which a value exceeds one before it."""
    return max(value - lowest for value, lowest in zip(values, accumulate(values, min), strict=True))


@dataclass(frozen=True, kw_only=True)
class FittedCurve(ABC):
    symbol: str
    method: str
    low: float
    high: float
    flows: tuple[float, ...] = ()
    values: tuple[float, ...] = ()

    def covers(self, flow: float) -> bool:
        slack = _RANGE_TOLERANCE * self.high
        return self.low - slack <= flow <= self.high + slack

    @abstractmethod
    def at(self, flow: float) -> float:
        """The value at a flow. The caller asks `covers` first."""

    @property
    @abstractmethod
    def turning_flows(self) -> tuple[float, ...]:
        """Both ends and every flow between at which the slope may change sign, in order."""

    @property
    @abstractmethod
    def sources(self) -> tuple[float | None, ...]:
        """What the curve rests on, for a trace."""

    @cached_property
    def _turning_values(self) -> list[float]:
        return [self.at(flow) for flow in self.turning_flows]

    @cached_property
    def peak_flow(self) -> float:
        """The flow of the highest value; of a flat top, its middle."""
        top = max(self._turning_values)
        flows = [q for q, value in zip(self.turning_flows, self._turning_values, strict=True) if value >= top - 1e-12]
        middle = (flows[0] + flows[-1]) / 2
        return middle if self.at(middle) >= top - 1e-12 else flows[0]

    @property
    def peaks_inside(self) -> bool:
        """Higher somewhere between its ends than at both, and so are the points that it rests on."""
        return all(_peaks(values) for values in (self._turning_values, self.values) if values)

    @cached_property
    def falls_from(self) -> float:
        """The flow past which the curve never rises."""
        values = self._turning_values
        rises = [index for index in range(1, len(values)) if values[index] > values[index - 1] + 1e-12]
        return self.turning_flows[rises[-1]] if rises else self.low


@dataclass(frozen=True, kw_only=True)
class Interpolated(FittedCurve):
    """Cubic pieces that keep the shape of the points: no overshoot between two of them."""

    pieces: tuple[tuple[float, ...], ...]
    source: float | None

    def at(self, flow: float) -> float:
        index = min(max(bisect_right(self.flows, flow) - 1, 0), len(self.pieces) - 1)
        cubic, square, linear, constant = self.pieces[index]
        offset = flow - self.flows[index]
        value = ((cubic * offset + square) * offset + linear) * offset + constant
        return found(self.symbol, value, "pchip", flow, self.source) if type(flow) is Traced else value

    @property
    def turning_flows(self) -> tuple[float, ...]:
        return self.flows

    @property
    def sources(self) -> tuple[float | None, ...]:
        return (self.source,)


@dataclass(frozen=True, kw_only=True)
class Constant(FittedCurve):
    value: float

    def at(self, flow: float) -> float:
        return called(self.symbol, self.value) if type(flow) is Traced else float(self.value)

    @property
    def turning_flows(self) -> tuple[float, ...]:
        return self.low, self.high

    @property
    def sources(self) -> tuple[float | None, ...]:
        return (self.value,)


@dataclass(frozen=True, kw_only=True)
class Polynomial(FittedCurve):
    """`printed` holds the coefficients for Q in m³/h and shares in %, lowest order first."""

    printed: tuple[float, ...]

    def at(self, flow: float) -> float:
        return polynomial(self.symbol, "Q", "a", len(self.printed))(flow, *self.printed)

    @property
    def sources(self) -> tuple[float | None, ...]:
        return self.printed

    @property
    def coefficients(self) -> tuple[float, ...]:
        """In SI."""
        scales = _printed_units(self.symbol, len(self.printed))
        return tuple(found(f"a_{n}", c * scales[n], "converted", c) for n, c in enumerate(self.printed))

    @property
    def r2(self) -> float | None:
        spread = float(np.var(self.values)) * len(self.values) if self.values else 0.0
        if spread == 0:
            return None
        return found("R_2", 1 - sum(miss**2 for miss in self.misses) / spread, "least_squares", *self.printed)

    @property
    def misses(self) -> list[float]:
        return [self.at(flow) - value for flow, value in zip(self.flows, self.values, strict=True)]

    @cached_property
    def turning_flows(self) -> tuple[float, ...]:
        roots = series.polyroots(series.polyder(self.printed)) * IN_SI["m³/h"]
        inside = (float(each.real) for each in roots if each.imag == 0 and self.low < each.real < self.high)
        return (self.low, *sorted(inside), self.high)


@formula("H_0", flow="m³/h")
def power_law(Q: Real, H_top: Real, b_H: Real, Q_ref: Real, c_H: Real) -> Real:
    return H_top - b_H * (Q / Q_ref) ** c_H


@dataclass(frozen=True, kw_only=True)
class PowerLaw(FittedCurve):
    """H = a − bQ^c, which never rises. `terms` are those of `power_law`."""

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
    """The SI value of one printed unit of each coefficient."""
    value_unit = IN_SI["%"] if symbol.startswith("eta") else 1.0
    return [value_unit / IN_SI["m³/h"] ** order for order in range(terms)]


def printed_coefficients(
    symbol: str, letter: str, given: Sequence[float], flow_unit: float, value_unit: float
) -> tuple[float, ...]:
    """A user's polynomial, in the user's units, restated for Q in m³/h."""
    printed = []
    for order, (coefficient, scale) in enumerate(zip(given, _printed_units(symbol, len(given)), strict=True)):
        factor, name = value_unit / flow_unit**order / scale, f"{letter}_{order}"
        same = abs(factor - 1) < 1e-12
        printed.append(
            called(name, coefficient) if same else found(name, coefficient * factor, "converted", coefficient)
        )
    return tuple(printed)


def _least_squares(flows: Sequence[float], values: Sequence[float], orders: Sequence[int]) -> list[float]:
    """SI coefficients, held to the point at zero flow if there is one. Flows are scaled to 1 to keep the rank."""
    scaled = np.array(flows) / flows[-1]
    held = values[0] if flows[0] == 0 else 0.0
    free = [order for order in orders if order or flows[0] != 0]
    powers = np.column_stack([scaled**order for order in free])
    solution = np.linalg.lstsq(powers, np.array(values) - held, rcond=None)[0]
    coefficients = [held] + [0.0] * max(orders)
    for order, coefficient in zip(free, solution, strict=True):
        # What is left of an exact zero would otherwise print as 3e-17.
        if abs(coefficient) > 1e-11 * max(map(abs, values)):
            coefficients[order] = float(coefficient) / flows[-1] ** order
    return coefficients


def _strays(parabola: FittedCurve) -> bool:
    """Through three unevenly spaced points, a parabola can go far from all of them."""
    reached = [parabola.at(flow) for flow in parabola.turning_flows]
    return (
        max(reached) > max(parabola.values) * (1 + _STRAY) or min(reached) < min(parabola.values) * (1 - _STRAY) - 1e-12
    )


def _invents(fit: FittedCurve) -> bool:
    """A hump in a head whose points never rise, or a peak in an efficiency whose points have none."""
    reached = [fit.at(flow) for flow in fit.turning_flows]
    allowed = max(fit.values) * (_RIPPLE if fit.method == "least_squares" else 1e-9)
    if fit.symbol == "H_0":
        return _climb(fit.values) == 0 and _climb(reached) > allowed
    over = max(reached) - max(reached[0], reached[-1], *fit.values)
    return fit.symbol == "eta_0" and not _peaks(fit.values) and over > allowed


def _polynomial(points: dict[str, Any], degree: int, source: float | None) -> Polynomial:
    symbol, flows = points["symbol"], points["flows"]
    orders = [0, 2] if len(flows) == 2 and symbol == "H_0" else list(range(min(degree, len(flows) - 1) + 1))
    method = "least_squares" if len(flows) > len(orders) else "through_points"
    coefficients = _least_squares(flows, points["values"], orders)
    scales = _printed_units(symbol, len(coefficients))
    printed = tuple(found(f"a_{n}", c / scales[n], method, source) for n, c in enumerate(coefficients))
    return Polynomial(**points, method=method, printed=printed)


def _power_law(points: dict[str, Any], source: float | None) -> PowerLaw | None:
    """Through three heads; None if no positive exponent passes through them."""
    (first, second, last), (top, middle, bottom) = points["flows"], points["values"]

    def miss(exponent: float) -> float:
        start, between = (first / last) ** exponent, (second / last) ** exponent
        return float((between - start) / (1 - start) - (top - middle) / (top - bottom))

    if not (top > middle > bottom and miss(_EXPONENTS[0]) > 0 > miss(_EXPONENTS[1])):
        return None
    exponent = root(miss, *_EXPONENTS)
    fall = (top - bottom) / (1 - (first / last) ** exponent)
    values = {"H_top": bottom + fall, "b_H": fall, "Q_ref": last, "c_H": exponent}
    terms = tuple(found(symbol, value, "through_points", source) for symbol, value in values.items())
    return PowerLaw(**points, method="power_law", terms=terms)


def one_point(flow: float, head: float, source: float | None) -> Polynomial:
    """EPANET's curve for one duty point (Rossman, 2000): 4/3 of its head at shut-off, and none at twice its flow."""
    scales, terms = _printed_units("H_0", 3), (4 * head / 3, 0.0, -head / (3 * flow**2))
    printed = tuple(found(f"a_{n}", c / scales[n], "one_point", source) for n, c in enumerate(terms))
    return Polynomial(
        symbol="H_0", method="one_point", low=0.0, high=2 * flow, flows=(flow,), values=(head,), printed=printed
    )


def through(
    symbol: str, flows: Sequence[float], values: Sequence[float], fit: str, source: float | None
) -> FittedCurve:
    """The curve of one column, whose flows are distinct and rising. `source` stands for the table in a trace.

    Where `fit` has too few points, or would give the curve a shape that they do not have, it passes through them all.
    """
    points: dict[str, Any] = {"symbol": symbol, "flows": tuple(flows), "values": tuple(values)}
    points |= {"low": flows[0], "high": flows[-1]}
    if len(flows) == 1:
        return Interpolated(**points, method="pchip", pieces=((0, 0, 0, values[0]),), source=source)
    if fit != "pchip" or len(flows) <= 3:
        fitted = _polynomial(points, DEGREES.get(fit, 2), source)
        if not _invents(fitted):
            if fit != "pchip" or not _strays(fitted):
                return fitted
        elif symbol == "H_0" and len(flows) == 3 and (falling := _power_law(points, source)):
            return falling
    pieces = tuple(map(tuple, PchipInterpolator(flows, values).c.T.tolist()))
    return Interpolated(**points, method="pchip", pieces=pieces, source=source)
