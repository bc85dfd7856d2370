"""The `@formula` decorator, with which one definition of an equation both computes and prints.

Sums and polynomials have no fixed number of terms, so their formulas are built here on demand.
"""

import inspect
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, reduce, update_wrapper

from pumpspec.tracing.expression import Expression, Real, argument
from pumpspec.tracing.numbers import Origin, Traced, called
from pumpspec.tracing.symbols import KINDS
from pumpspec.units import BASE_UNITS, IN_SI


@dataclass(slots=True, eq=False)
class Computed(Origin):
    """The number is the result of a formula, called on `inputs`."""

    formula: "Formula"
    inputs: tuple[Traced, ...]


class Formula:
    """A function whose parameters and result are symbols of `tracing.symbols`.

    It is called in the units of `units.BASE_UNITS`, and returns in them. Those are SI, except for a few such as rpm and
    kWh. If the body works in trade units, the call converts the arguments to them and the result back.

    The step is recorded only if every argument is `Traced`. So a solver that passes a plain flow runs the very code
    that the memorial prints, at the cost of plain arithmetic.
    """

    __name__: str

    def __init__(
        self,
        function: Callable[..., Real],
        result: str,
        parameters: Sequence[str],
        units: Mapping[str, str],
        source: str = "",
    ) -> None:
        # Take the function's name and docstring, for `help` and for doctest.
        update_wrapper(self, function, updated=())
        self.function = function
        self.result = result
        self.parameters = tuple(parameters)
        self.source = source
        self._units = units
        self._result_in_si = IN_SI.get(self.unit_of(result), 1.0)
        self._parameters_in_si = [IN_SI.get(self.unit_of(symbol), 1.0) for symbol in parameters]
        self._compute = self._compute_in_trade_units if units else function

    def unit_of(self, symbol: str) -> str:
        """Return the unit in which the function's body sees a symbol."""
        kind = KINDS[symbol]
        return self._units.get(symbol) or self._units.get(kind) or BASE_UNITS[kind]

    @cached_property
    def expression(self) -> Expression:
        """Return the body as an expression tree, for printing."""
        tree: Expression = self.function(*map(argument, range(len(self.parameters))))
        return tree

    def _compute_in_trade_units(self, *arguments: Real) -> Real:
        return self._result_in_si * self.function(*map(operator.truediv, arguments, self._parameters_in_si))

    def __call__(self, *arguments: Real) -> float:
        value: float = self._compute(*arguments)
        for number in arguments:
            if not isinstance(number, Traced):
                return value
        return Traced(value, Computed(self, arguments), self.result)


def formula(result: str, *, source: str = "", **units: str) -> Callable[[Callable[..., Real]], Formula]:
    """Return a decorator that makes a function a `Formula`, whose result has the symbol `result`.

    The function's parameters are named after their symbols. `source` is the key under which the memorial cites the
    method. `units` maps a kind of quantity, or one symbol, to the trade unit that the body works in.

    The function's docstring says what it returns, and then has lines that start with `Units:`, `Range:`, `Source:` and
    `Example:`. The tests run the example, whose expected value comes from a publication, a hand calculation or another
    solver.

    >>> @formula("V", flow="m³/h")
    ... def volume_in_a_day(Q):
    ...     return 24 * Q
    >>> round(volume_in_a_day(0.001), 6)  # 1 L/s for 86,400 s
    86.4
    """
    return lambda function: Formula(function, result, list(inspect.signature(function).parameters), units, source)


def _add(*terms: Real) -> Real:
    return reduce(operator.add, terms)


def _add_products(*factors: Real) -> Real:
    """Return a·b + c·d + … for the factors a, b, c, d and so on."""
    return _add(*map(operator.mul, factors[::2], factors[1::2]))


@cache
def _sum_formula(function: Callable[..., Real], result: str, parameters: tuple[str, ...]) -> Formula:
    return Formula(function, result, parameters, {"flow": "m³/h", "power": "kW"})


def total(result: str, terms: Sequence[float]) -> float:
    """Return the sum of one or more terms, under the symbol `result`. Each term is printed under its own symbol.

    The sum is a plain float unless every term is traced.
    """
    for term in terms:
        if not isinstance(term, Traced):
            return sum(terms)
    if len(terms) == 1:
        return called(result, terms[0])
    return _sum_formula(_add, result, tuple([getattr(term, "symbol", "") for term in terms]))(*terms)


def weighted_total(result: str, count: str, term: str, pairs: Sequence[tuple[float, float]]) -> float:
    """Return the sum of count × term over one or more pairs. `result`, `count` and `term` are the symbols to print."""
    factors = [factor for pair in pairs for factor in pair]
    return _sum_formula(_add_products, result, (count, term) * len(pairs))(*factors)


@cache
def _repeated(term: Formula, count: int) -> Formula:
    """Return a formula that adds up `count` copies of `term`, each with its own arguments."""
    width = len(term.parameters)

    def add_terms(*arguments: Real) -> Real:
        return _add(*(term.function(*arguments[n * width : (n + 1) * width]) for n in range(count)))

    return Formula(add_terms, term.result, term.parameters * count, {}, term.source)


def summed(term: Formula, rows: Sequence[Sequence[float | None]]) -> float:
    """Return the sum of a formula over rows of its arguments, traced as one step.

    No unit is converted, so the body of `term` must work in SI.
    """
    return _repeated(term, len(rows))(*(argument for row in rows for argument in row))


def _power_series(Q: Real, constant: Real, *coefficients: Real) -> Real:
    series = constant
    for order, coefficient in enumerate(coefficients, start=1):
        # The first power is printed as Q, with no exponent.
        power = Q if order == 1 else Q**order
        series = series + coefficient * power
    return series


@cache
def polynomial(result: str, flow: str, letter: str, terms: int) -> Formula:
    """Return the formula c_0 + c_1·Q + c_2·Q² + …, with this many `terms`.

    `result` and `flow` are symbols, and `letter` names the coefficients. The formula takes the flow in m³/s and then
    the coefficients, which are for a flow in m³/h and an efficiency in %, as the trade prints them.

    >>> round(polynomial("H_0", "Q", "a", 3)(10 / 3600, 50, 0.1, -0.02), 6)  # 50 + 0.1 × 10 − 0.02 × 10²
    49.0
    """
    names = [f"{letter}_{order}" for order in range(terms)]
    return Formula(_power_series, result, [flow, *names], {"flow": "m³/h", "share": "%"})
