"""Curves through a maker's points. Each knows the range of its data and is not read beyond it."""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import polynomial as series
from scipy.interpolate import PchipInterpolator

from pumpspec.physics.formula import polynomial
from pumpspec.physics.traced import Traced, called, found
from pumpspec.physics.units import IN_SI

DEGREES = {"quadratic": 2, "cubic": 3}
# Covers the rounding of a flow that has been scaled there and back.
_RANGE_TOLERANCE = 1e-9
_STRAY = 0.1


@dataclass(frozen=True, kw_only=True)
class Curve(ABC):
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

    @cached_property
    def falls_from(self) -> float:
        """The flow past which the curve never rises."""
        values = self._turning_values
        rises = [index for index in range(1, len(values)) if values[index] > values[index - 1] + 1e-12]
        return self.turning_flows[rises[-1]] if rises else self.low


@dataclass(frozen=True, kw_only=True)
class Interpolated(Curve):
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
class Polynomial(Curve):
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
        inside = (float(root.real) for root in roots if root.imag == 0 and self.low < root.real < self.high)
        return (self.low, *sorted(inside), self.high)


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


def _strays(parabola: Curve) -> bool:
    """Through three unevenly spaced points, a parabola can go far from all of them."""
    reached = [parabola.at(flow) for flow in parabola.turning_flows]
    return (
        max(reached) > max(parabola.values) * (1 + _STRAY) or min(reached) < min(parabola.values) * (1 - _STRAY) - 1e-12
    )


def through(symbol: str, flows: Sequence[float], values: Sequence[float], fit: str, source: float | None) -> Curve:
    """The curve of one column, whose flows are distinct and rising. `source` stands for the table in a trace.

    A column with too few points for `fit` gets the curve that passes through them all.
    """
    points: dict[str, Any] = {"symbol": symbol, "flows": tuple(flows), "values": tuple(values)}
    points |= {"low": flows[0], "high": flows[-1]}
    count = len(flows)
    if count == 1:
        return Interpolated(**points, method="pchip", pieces=((0, 0, 0, values[0]),), source=source)
    if fit == "pchip" and count > 2 and (count > 3 or _strays(through(symbol, flows, values, "quadratic", None))):
        pieces = tuple(map(tuple, PchipInterpolator(flows, values).c.T.tolist()))
        return Interpolated(**points, method="pchip", pieces=pieces, source=source)
    degree = min(DEGREES.get(fit, 2), count - 1)
    orders = [0, 2] if count == 2 and symbol == "H_0" else list(range(degree + 1))
    method = "least_squares" if count > len(orders) else "through_points"
    coefficients = _least_squares(flows, values, orders)
    scales = _printed_units(symbol, len(coefficients))
    printed = tuple(found(f"a_{n}", c / scales[n], method, source) for n, c in enumerate(coefficients))
    return Polynomial(**points, method=method, printed=printed)
