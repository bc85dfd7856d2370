"""Reads numbers written with a decimal point or a decimal comma.

A number with two readings, such as `1.500` (one and a half, or fifteen hundred), is refused and never guessed.
Throughout, `decimal` is the sign that the file declares: `point`, `comma`, or None if it declares neither.
"""

import math
import re

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, invalid, quote

SIGNS = {"point": ".", "comma": ","}
# A regular expression for a number with either decimal sign. Thousands may be grouped by a space, a point or a comma.
NUMBER = r"[+-]? ?(?:\d{1,3}(?: \d{3})+(?!\d)(?:[.,]\d+)?|\d+(?:[.,]\d+)*[.,]?|[.,]\d+)(?:[eE][+-]?\d+)?"
_NUMBER = re.compile(NUMBER, re.ASCII)
_TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FULL_WIDTH_TO_ASCII = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_PLAIN_SIGNS = _FULL_WIDTH_TO_ASCII | dict.fromkeys(map(ord, "−–—‐‑‒"), ord("-"))


def plain_signs(text: str) -> str:
    """Return `text` stripped, with full-width characters and all kinds of dash replaced by their ASCII forms."""
    return text.strip().translate(_PLAIN_SIGNS)


def is_number(text: str) -> bool:
    """Return whether `text` looks like a number with no unit. `parse_number` may still refuse it."""
    return _NUMBER.fullmatch(text) is not None


def has_two_readings(text: str) -> bool:
    """Return whether the number's only separator could be either decimal or for thousands, as in `1.500`."""
    return _TWO_READINGS.fullmatch(text) is not None


def whole_speed(text: str) -> str:
    """Return a speed without its thousands separator, so that `3.500 rpm` becomes `3500 rpm`.

    No pump turns at 3.5 rpm, so in a speed the separator can only group thousands.
    """
    return re.sub(r"(?<![\d.,])([1-9]\d?)[.,](\d{3})(?![\d.,eE])", r"\1\2", text)


def decimal_sign(text: str) -> str | None:
    """Return `point` or `comma` if the number itself shows its decimal sign, and None if it does not."""
    separators = [character for character in text if character in ".,"]
    if not separators or _TWO_READINGS.fullmatch(text):
        return None
    last = separators[-1]
    if separators.count(last) == 1:
        return "point" if last == "." else "comma"
    # A separator that is repeated groups thousands, so the decimal sign is the other one.
    return "comma" if last == "." else "point"


def _two_readings_error(text: str, unit: str, advice: str) -> Invalid:
    """Return the error for a number with two readings, which shows an unambiguous way to write each."""
    as_decimal = f"{float(text.replace(',', '.')):g}"
    if _TWO_READINGS.fullmatch(as_decimal):
        # A fourth decimal shows that the separator does not group thousands.
        as_decimal = f"{text}0"
    small = as_decimal + unit
    large = re.sub("[.,]", "", text) + unit
    return invalid(
        msg("{text} can mean {small} or {large}", text=quote(text + unit), small=small, large=large),
        msg("write {large} or {small}, or {advice}", large=large, small=small, advice=advice),
    )


def parse_number(
    text: str,
    decimal: str | None,
    unit: str = "",
    advice: str = msg("declare `decimal: point` or `decimal: comma` at the top of the file"),
) -> float:
    """Return the value of a number. Raises `Invalid` if it is malformed, too large or has two readings.

    When `decimal` is declared, the other sign may only group thousands. `unit` and `advice` are used only in the error
    for a number with two readings.
    """
    if not is_number(text):
        raise invalid(msg("expected a number, found {text}", text=quote(text)))
    digits = text.replace(" ", "")
    if decimal is None and _TWO_READINGS.fullmatch(digits):
        raise _two_readings_error(digits, unit, advice)
    sign = decimal or decimal_sign(digits) or "point"
    point, group = (".", ",") if sign == "point" else (",", ".")
    whole, _, fraction = digits.partition(point)
    is_well_grouped = re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+", whole)
    if (group in whole and not is_well_grouped) or "." in fraction or "," in fraction:
        if decimal and decimal_sign(digits) != decimal:
            raise invalid(
                msg("{text} does not fit the decimal {decimal} of this file", text=quote(text), decimal=decimal),
                msg("write decimals with `{point}`; `{group}` may only group thousands", point=point, group=group),
            )
        raise invalid(msg("{text} is not a well-formed number", text=quote(text)))
    value = float(digits.replace(group, "").replace(point, "."))
    if not math.isfinite(value):
        raise invalid(msg("{text} is too large", text=quote(text)))
    # Adding zero turns -0.0 into 0.0.
    return value + 0.0


def parse_bare_number(text: str, decimal: str | None) -> float:
    """Return the value of an unquoted number with no unit.

    YAML and TOML read a single point in such a number as decimal, so a declared decimal comma is not applied to it:
    `1.5` is accepted, and `1.500` is refused as ambiguous unless the file declares the point.
    """
    if "," in text or text.count(".") != 1:
        return parse_number(text, decimal)
    advice = msg("declare `decimal: point` at the top of the file")
    return parse_number(text, "point" if decimal == "point" else None, advice=advice)
