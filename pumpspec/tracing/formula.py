"""One definition per formula, which both computes and prints."""

import inspect
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, reduce

from pumpspec.tracing.expression import Expression, Real, argument
from pumpspec.tracing.numbers import Origin, Traced, called
from pumpspec.tracing.symbols import KINDS
from pumpspec.units import BASE_UNITS, IN_SI


@dataclass(slots=True, eq=False)
class Computed(Origin):
    formula: "Formula"
    inputs: tuple[Traced, ...]


class Formula:
    """A function whose parameters and result are symbols.

    It takes and returns SI. The step is recorded only if every argument is `Traced`, so a solver that
    passes a plain flow runs the very code that the memorial prints, at the cost of plain arithmetic.
    """

    def __init__(
        self,
        function: Callable[..., Real],
        result: str,
        parameters: Sequence[str],
        units: Mapping[str, str],
        source: str = "",
    ) -> None:
        self.function = function
        self.result = result
        self.parameters = tuple(parameters)
        self.source = source
        self._units = units
        self._factors = [IN_SI.get(self.unit_of(symbol), 1.0) for symbol in (result, *parameters)]
        self._compute = self._converting if units else function

    def unit_of(self, symbol: str) -> str:
        """The unit in which the function's body sees a symbol."""
        kind = KINDS[symbol]
        return self._units.get(symbol) or self._units.get(kind) or BASE_UNITS[kind]

    @cached_property
    def expression(self) -> Expression:
        tree: Expression = self.function(*map(argument, range(len(self.parameters))))
        return tree

    def _converting(self, *arguments: Real) -> Real:
        return self._factors[0] * self.function(*map(operator.truediv, arguments, self._factors[1:]))

    def __call__(self, *arguments: Real) -> float:
        value: float = self._compute(*arguments)
        for each in arguments:
            if type(each) is not Traced:
                return value
        return Traced(value, Computed(self, arguments), self.result)


def formula(result: str, *, source: str = "", **units: str) -> Callable[[Callable[..., Real]], Formula]:
    """Declare a formula. `units` maps a kind or a symbol to the non-SI unit that the body works in."""
    return lambda function: Formula(function, result, list(inspect.signature(function).parameters), units, source)


def _add(*terms: Real) -> Real:
    return reduce(operator.add, terms)


def _add_products(*factors: Real) -> Real:
    return _add(*map(operator.mul, factors[::2], factors[1::2]))


@cache
def _sum_formula(function: Callable[..., Real], result: str, parameters: tuple[str, ...]) -> Formula:
    return Formula(function, result, parameters, {"flow": "m³/h", "power": "kW"})


def total(result: str, terms: Sequence[float]) -> float:
    """The sum of one or more terms, each under its own symbol."""
    for term in terms:
        if type(term) is not Traced:
            return sum(terms)
    if len(terms) == 1:
        return called(result, terms[0])
    return _sum_formula(_add, result, tuple([getattr(term, "symbol", "") for term in terms]))(*terms)


def weighted_total(result: str, count: str, term: str, pairs: Sequence[tuple[float, float]]) -> float:
    """The sum of count × term over one or more pairs."""
    return _sum_formula(_add_products, result, (count, term) * len(pairs))(*(x for pair in pairs for x in pair))


@cache
def _repeated(term: Formula, count: int) -> Formula:
    width = len(term.parameters)

    def add_terms(*arguments: Real) -> Real:
        return _add(*(term.function(*arguments[n * width : (n + 1) * width]) for n in range(count)))

    return Formula(add_terms, term.result, term.parameters * count, {}, term.source)


def summed(term: Formula, rows: Sequence[Sequence[float | None]]) -> float:
    """An SI formula added up over rows of its arguments, as one step."""
    return _repeated(term, len(rows))(*(argument for row in rows for argument in row))


def _power_series(Q: Real, *coefficients: Real) -> Real:
    powers = (c if order == 0 else c * (Q if order == 1 else Q**order) for order, c in enumerate(coefficients))
    return _add(*powers)


@cache
def polynomial(result: str, flow: str, letter: str, terms: int) -> Formula:
    """c0 + c1·Q + c2·Q² …, with Q in m³/h and shares in %, as the trade prints it."""
    names = [f"{letter}_{order}" for order in range(terms)]
    return Formula(_power_series, result, [flow, *names], {"flow": "m³/h", "share": "%"})
