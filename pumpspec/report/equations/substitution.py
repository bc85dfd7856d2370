"""Rounds the numbers of a computed step so that, put into its formula as printed, they give its printed result.

They take no more than five figures, so the last digit of a recalculation may differ.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pumpspec.report.words.notation import MAX_FIGURES, Style
from pumpspec.tracing.formula import Computed, Formula
from pumpspec.tracing.numbers import Traced
from pumpspec.tracing.symbols import KINDS
from pumpspec.units import IN_SI

_MOST_EXTRA_FIGURES = 3
# Past this, whole units would be false precision: the number is cut to its figures and set as a power of ten.
_WHOLE_UP_TO = 1e5
_FIFTH_FIGURE = 5e-5
_NOISE = 1e-6
_PLAIN = Style("", 4, 30)
_FIGURES = Style("", MAX_FIGURES, 30)
_STYLES = {
    "head": Style("", 9, 2, 3, exact=True),
    "length": Style("", 9, 2, 3),
    "count": Style("", 9, 0, exact=True),
    "money": Style("", 15, 2, exact=True),
    "energy": Style("", 12, 0, 3),
}


class Rounded(NamedTuple):
    value: float
    places: int
    is_money: bool = False


class Substitution(NamedTuple):
    """In the units that the formula works in."""

    formula: Formula
    arguments: tuple[Rounded, ...]
    result: Rounded


def _rounded(formula: Formula, symbol: str, value: float, extra: int = 0) -> Rounded:
    shown = value / IN_SI.get(formula.unit_of(symbol), 1.0)
    style = _STYLES.get(KINDS[symbol], _PLAIN)
    usual = _FIGURES.places(shown) - 1 if style is _PLAIN and abs(shown) >= _WHOLE_UP_TO else style.places(shown)
    places = usual if KINDS[symbol] == "money" else max(usual, min(usual + extra, _FIGURES.places(shown)))
    return Rounded(round(shown, places), places, KINDS[symbol] == "money")


def _argument(formula: Formula, symbol: str, value: Traced, extra: int) -> Rounded:
    """A value that is exact in a few figures, as typed ones are, is printed whole and without trailing zeros."""
    shown = value / IN_SI.get(formula.unit_of(symbol), 1.0)
    usual = _rounded(formula, symbol, value, extra)
    most = usual.places if isinstance(value.origin, Computed) else max(usual.places, _FIGURES.places(shown))
    for places in range(most + 1):
        if math.isclose(round(shown, places), shown, rel_tol=1e-11, abs_tol=1e-300):
            return Rounded(round(shown, places), max(places, 2) if usual.is_money else places, usual.is_money)
    return usual


def _gives(formula: Formula, arguments: tuple[Rounded, ...], result: Rounded, digits: float = 0.5) -> bool:
    try:
        value = formula.function(*(each.value for each in arguments))
        return bool(abs(value - result.value) <= digits * 10.0**-result.places * (1 + 1e-6))
    except (ArithmeticError, ValueError):
        return False


def _cancels(formula: Formula, inputs: Sequence[Traced]) -> bool:
    arguments = tuple(_argument(formula, *each, 0) for each in zip(formula.parameters, inputs, strict=True))
    return _gives(formula, arguments, Rounded(0.0, 0), digits=0)


def substitute(value: Traced) -> Substitution:
    assert isinstance(value.origin, Computed)
    formula, inputs = value.origin.formula, value.origin.inputs
    # What is left of a difference of equal numbers is the solver's, and no figure.
    is_noise = abs(value) < _NOISE * max(map(abs, inputs)) and _cancels(formula, inputs)
    result = Rounded(0.0, 0) if is_noise else _rounded(formula, formula.result, value)
    for extra in range(_MOST_EXTRA_FIGURES + 1):
        arguments = tuple(_argument(formula, *each, extra) for each in zip(formula.parameters, inputs, strict=True))
        if _gives(formula, arguments, result):
            break
    if _gives(formula, arguments, result, _FIFTH_FIGURE * abs(result.value) * 10.0**result.places):
        return Substitution(formula, arguments, result)
    # A difference of large numbers has fewer figures than they have.
    for places in range(result.places, result.places - _MOST_EXTRA_FIGURES - 1, -1):
        coarser = Rounded(round(value / IN_SI.get(formula.unit_of(formula.result), 1.0), places), places)
        if KINDS[formula.result] != "money" and _gives(formula, arguments, coarser, 1.0):
            return Substitution(formula, arguments, coarser)
    return Substitution(formula, arguments, result)
