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

# An argument may take this many more figures than is usual for its kind.
_MOST_EXTRA_FIGURES = 3
# Past this, whole units would be false precision: the number is cut to its figures and set as a power of ten.
_WHOLE_UP_TO = 1e5
# Rounding to five figures changes a number by up to this share of itself.
_FIFTH_FIGURE = 5e-5
# A result under this share of its greatest input may be only the solver's residue.
_NOISE = 1e-6
_DEFAULT_STYLE = Style("", 4, 30)
_ALL_FIGURES = Style("", MAX_FIGURES, 30)
_STYLES = {
    "head": Style("", 9, 2, 3, exact=True),
    "length": Style("", 9, 2, 3),
    "count": Style("", 9, 0, exact=True),
    "money": Style("", 15, 2, exact=True),
    "energy": Style("", 12, 0, 3),
}


class Rounded(NamedTuple):
    """A number as it is printed, to this many decimal `places`. Negative places round to tens, hundreds and so on."""

    value: float
    places: int
    is_money: bool = False


class Substitution(NamedTuple):
    """A formula with its rounded arguments and result, in the units that the formula works in."""

    formula: Formula
    arguments: tuple[Rounded, ...]
    result: Rounded


def _in_formula_units(formula: Formula, symbol: str, value: float) -> float:
    return value / IN_SI.get(formula.unit_of(symbol), 1.0)


def _rounded(formula: Formula, symbol: str, value: float, extra_figures: int = 0) -> Rounded:
    """Return a value rounded as is usual for its kind, with up to `extra_figures` more. Money takes no more."""
    shown = _in_formula_units(formula, symbol, value)
    is_money = KINDS[symbol] == "money"
    style = _STYLES.get(KINDS[symbol], _DEFAULT_STYLE)
    most_places = _ALL_FIGURES.places(shown)
    is_large = style is _DEFAULT_STYLE and abs(shown) >= _WHOLE_UP_TO
    places = most_places - 1 if is_large else style.places(shown)
    if not is_money:
        places = max(places, min(places + extra_figures, most_places))
    return Rounded(round(shown, places), places, is_money)


def _rounded_argument(formula: Formula, symbol: str, value: Traced, extra_figures: int) -> Rounded:
    """Return an argument rounded. One that is exact in a few figures, as typed ones are, has no trailing zeros."""
    shown = _in_formula_units(formula, symbol, value)
    usual = _rounded(formula, symbol, value, extra_figures)
    is_computed = isinstance(value.origin, Computed)
    most_places = usual.places if is_computed else max(usual.places, _ALL_FIGURES.places(shown))
    for places in range(most_places + 1):
        if math.isclose(round(shown, places), shown, rel_tol=1e-11, abs_tol=1e-300):
            return Rounded(round(shown, places), max(places, 2) if usual.is_money else places, usual.is_money)
    return usual


def _rounded_arguments(formula: Formula, inputs: Sequence[Traced], extra_figures: int) -> tuple[Rounded, ...]:
    return tuple(
        _rounded_argument(formula, symbol, value, extra_figures)
        for symbol, value in zip(formula.parameters, inputs, strict=True)
    )


def _reproduces(formula: Formula, arguments: tuple[Rounded, ...], result: Rounded, tolerance: float = 0.5) -> bool:
    """Return whether the rounded arguments give `result`, to within `tolerance` units of its last place."""
    try:
        value = formula.function(*(each.value for each in arguments))
        return bool(abs(value - result.value) <= tolerance * 10.0**-result.places * (1 + 1e-6))
    except (ArithmeticError, ValueError):
        return False


def _cancels(formula: Formula, inputs: Sequence[Traced]) -> bool:
    """Return whether the arguments, as they are usually rounded, give exactly zero."""
    return _reproduces(formula, _rounded_arguments(formula, inputs, 0), Rounded(0.0, 0), tolerance=0)


def substitute(value: Traced) -> Substitution:
    """Return the step that computed `value`, with the fewest figures in its arguments that give its printed result."""
    assert isinstance(value.origin, Computed)
    formula = value.origin.formula
    inputs = value.origin.inputs
    # What is left of a difference of equal numbers is the solver's residue, and is printed as zero.
    is_noise = abs(value) < _NOISE * max(map(abs, inputs)) and _cancels(formula, inputs)
    result = Rounded(0.0, 0) if is_noise else _rounded(formula, formula.result, value)
    for extra_figures in range(_MOST_EXTRA_FIGURES + 1):
        arguments = _rounded_arguments(formula, inputs, extra_figures)
        if _reproduces(formula, arguments, result):
            break
    is_close = _reproduces(formula, arguments, result, _FIFTH_FIGURE * abs(result.value) * 10.0**result.places)
    if is_close or KINDS[formula.result] == "money":
        return Substitution(formula, arguments, result)
    # A difference of large numbers has fewer figures than they have, so the result is rounded further.
    shown = _in_formula_units(formula, formula.result, value)
    for places in range(result.places, result.places - _MOST_EXTRA_FIGURES - 1, -1):
        coarser = Rounded(round(shown, places), places)
        if _reproduces(formula, arguments, coarser, tolerance=1.0):
            return Substitution(formula, arguments, coarser)
    return Substitution(formula, arguments, result)
