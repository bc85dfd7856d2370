"""Reads a quantity, which is a number with its unit, into SI."""

import re
import unicodedata
from collections.abc import Sequence

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, invalid, is_typing_slip, quote
from pumpspec.spec.values.dimensions import DIMENSIONS, TEMPERATURE_ZEROS, dimension_of, factor, spelling, usual_unit
from pumpspec.spec.values.numbers import NUMBER, parse_number, plain_signs
from pumpspec.units import CV, HP, INCH

_QUANTITY = re.compile(rf"({NUMBER})\s*(.*)", re.ASCII | re.DOTALL)
# Matches 2 1/2", 1/3 cv, and the 2.1/2" of Brazilian catalogues.
_FRACTION = re.compile(
    r"(?:(?P<whole>\d{1,3})(?:\s+|[.,-]))?(?P<numerator>\d{1,2}) ?/ ?(?P<denominator>2|3|4|6|8|16|32|64)(?!\d)"
    r"\s*(?P<unit>.*)",
    re.ASCII,
)
_FRACTION_CHARACTER = re.compile("[¼½¾⅓⅔⅙⅛⅜⅝⅞]")
_SAYBOLT_SECONDS_RANGE = (32, 20_000)
# No key takes these, because the flow that carries a heat load depends on a difference of temperature.
_HEAT_LOAD_UNITS = frozenset(map(spelling, ("TR", "RT", "TRs", "BTU/h", "kcal/h")))
# A shorter unit is a symbol, in which every letter counts: `psid` is no slip for `psig`.
_SHORTEST_UNIT_WORD = 5


def _expand_fractions(text: str) -> str:
    """Return `text` with plain signs and with its fraction characters written out, so that `1½` becomes `1 1/2`."""
    expanded = _FRACTION_CHARACTER.sub(lambda match: " " + unicodedata.normalize("NFKD", match[0]), plain_signs(text))
    # Normalising writes the fraction slash, U+2044, between the digits.
    return expanded.replace("⁄", "/").strip()


def fraction_in(text: str) -> tuple[float, str] | None:
    """Return the value and the unit of a fraction such as `1 1/2 cv` or `1½"`, or None if `text` is not a fraction.

    Raises `Invalid` for an improper fraction such as `11/2`, which is probably `1 1/2` without its space.
    """
    fraction = _FRACTION.fullmatch(_expand_fractions(text))
    if not fraction:
        return None
    numerator, denominator = int(fraction["numerator"]), int(fraction["denominator"])
    if numerator >= denominator:
        raise invalid(
            msg("{text} is not a proper fraction", text=quote(text)),
            msg("put a space after the whole number, as in 1 1/2"),
        )
    return int(fraction["whole"] or 0) + numerator / denominator, fraction["unit"]


def _takes_fractions(unit: str) -> bool:
    """Return whether `unit` is the inch or a horsepower, the only units in which goods are sold by fractions."""
    return factor("length", unit) == INCH or factor("power", unit) in (CV, HP)


def split_quantity(text: str, decimal: str | None) -> tuple[float, str]:
    """Return the number that `text` starts with, unconverted, and the text after it. Raises `Invalid` without one."""
    text = _expand_fractions(text)
    match = _FRACTION.fullmatch(text)
    if match and _takes_fractions(match["unit"]) and (fraction := fraction_in(text)):
        return fraction
    match = _QUANTITY.fullmatch(text)
    if not match:
        raise invalid(msg("expected a number, found {text}", text=quote(text)))
    number, unit = match.groups()
    return parse_number(number, decimal, f" {unit}".rstrip()), unit


def _is_same_symbol(typed: str, known: str) -> bool:
    """Return whether one side of a unit's `/` is `known`, its plural, or a typing slip in a word such as `litros`."""
    if typed == known or (len(known) > 1 and known.isalpha() and typed == f"{known}s"):
        return True
    # The last letter may be the unit of time, as in `usgph` and `usgpm`.
    if typed[:-1] == known[:-1]:
        return False
    # The first letters may be a prefix, as in `mlitros` or `ukgpm`.
    return len(known) >= _SHORTEST_UNIT_WORD and typed[:2] == known[:2] and is_typing_slip(typed, known)


def _misspelt_unit(unit: str, known_units: Sequence[str]) -> str | None:
    """Return the known unit that `unit` is only a misspelling of, or None.

    A unit that merely looks alike, as `m3/d` is like `Mm3/d`, would change the quantity if the user took the advice.
    """
    typed = spelling(unit).split("/")
    for known in known_units:
        symbols = spelling(known).split("/")
        if len(symbols) == len(typed) and all(map(_is_same_symbol, typed, symbols)):
            return known
    return None


def unknown_unit(unit: str, dimensions: Sequence[str]) -> Invalid:
    """Return the error for a unit that belongs to none of `dimensions`, with the best advice available."""
    expected = msg(" or ").join(dimensions)
    known_units = [name for dimension in dimensions for name in DIMENSIONS[dimension]]
    if spelling(unit) in _HEAT_LOAD_UNITS:
        advice = msg("use a unit such as {usual}", usual=known_units[0])
        if "flow" in dimensions:
            advice = msg(
                "give the flow from the equipment's data sheet, or work it out as load / (density × specific heat × "
                "temperature difference); 1 TR is 3.517 kW"
            )
        elif "power" in dimensions:
            advice = msg("give the mechanical power, and not the heat that is removed")
        return invalid(
            msg("{unit} measures a heat load, and is no unit of {expected}", unit=quote(unit), expected=expected),
            advice,
        )
    if other := dimension_of(unit):
        return invalid(
            msg("{unit} is a unit of {other}, not of {expected}", unit=quote(unit), other=other, expected=expected),
            msg("use a unit such as {usual}", usual=known_units[0]),
        )
    if close := _misspelt_unit(unit, known_units):
        advice = msg("did you mean {close}?", close=close)
    else:
        advice = msg(
            "convert the value to a unit such as {usual}; `pumpspec list units` shows all", usual=known_units[0]
        )
    return invalid(msg("{unit} is not a known unit of {expected}", unit=quote(unit), expected=expected), advice)


def _from_saybolt(seconds: float) -> float:
    """Return the kinematic viscosity in m²/s for Saybolt Universal seconds. Raises `Invalid` out of range."""
    from chemicals.viscosity import viscosity_converter

    if not _SAYBOLT_SECONDS_RANGE[0] <= seconds <= _SAYBOLT_SECONDS_RANGE[1]:
        raise invalid(msg("SSU is converted from 32 to 20000 only"), msg("give the viscosity in cSt"))
    return float(viscosity_converter(seconds, "saybolt universal", "kinematic viscosity"))


def parse_quantity(text: str, dimensions: Sequence[str], decimal: str | None) -> tuple[float, str]:
    """Return the value of `text` in SI, and the first of `dimensions` that has its unit.

    Raises `Invalid` if the number is malformed, or if the unit is missing or belongs to none of `dimensions`.
    """
    if re.fullmatch(NUMBER, plain_signs(text)):
        raise invalid(
            msg("{text} has no unit", text=text),
            msg("write it with its unit, as in {text} {unit}", text=text, unit=usual_unit(dimensions[0])),
        )
    number, unit = split_quantity(text, decimal)
    for dimension in dimensions:
        scale = factor(dimension, unit)
        if scale is None:
            continue
        if dimension == "temperature":
            return number * scale + TEMPERATURE_ZEROS[spelling(unit)[-1]], dimension
        if spelling(unit) in ("ssu", "sus"):
            return _from_saybolt(number), dimension
        return number * scale, dimension
    raise unknown_unit(unit, dimensions)
