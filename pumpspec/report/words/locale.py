"""Phrases and numbers in one language.

A language's phrases are in its folder, in one TOML file for each topic. They are looked up by dotted key, such as
"charts.flow". A number comes in SI with its `kind`, such as "flow", which decides its unit and its decimal places.
"""

import math
import string
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import tomli

from pumpspec.data.motors import SIZE_UNITS, nameplate_power
from pumpspec.report.words.notation import SECOND_KINDS, STYLES, STYLES_BY_UNIT, Style
from pumpspec.spec.models.root import Spec
from pumpspec.units import from_si

NO_VALUE = "—"
NBSP = "\u00a0"
_MINUS = "−"
_ROUNDINGS = {"up": math.ceil, "down": math.floor}
_CURRENCY_KINDS = ("money", "tariff")
# A number of four digits is written without a gap. This is the least value that rounds to five.
_LEAST_GROUPED = 9999.5
# A value and its limit get at most this many more decimal places to tell them apart.
_MAX_EXTRA_PLACES = 3


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each value of nested TOML tables with its dotted key."""
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


@cache
def _topic_texts(language: str, folder: str = "") -> list[str]:
    """Return the unparsed text of each file of a language, in order of file name."""
    entries = (files("pumpspec.report.words") / language / folder).iterdir()
    return [entry.read_text("utf-8") for entry in sorted(entries, key=lambda entry: entry.name) if entry.is_file()]


@cache
def _parsed_topic(toml_text: str) -> dict[str, Any]:
    return dict(_flatten(tomli.loads(toml_text)))


@cache
def phrases(language: str, folder: str = "") -> dict[str, Any]:
    """Return all the phrases of a language by dotted key. Outside `messages/`, every language has the same keys."""
    return {key: phrase for text in _topic_texts(language, folder) for key, phrase in _parsed_topic(text).items()}


@cache
def _phrases_of_files_with(language: str, top_key: str) -> dict[str, Any]:
    """Return the phrases of only those files that define `top_key`, as a table or as a value.

    Parsing every file would cost the `check` command more time than its hydraulics.
    """
    openings = (f"\n[{top_key}]", f"\n[{top_key}.", f"\n{top_key} =")
    found: dict[str, Any] = {}
    for text in _topic_texts(language):
        if any(opening in f"\n{text}" for opening in openings):
            found |= _parsed_topic(text)
    return found


@dataclass(frozen=True)
class Locale:
    """A language, with what else decides how one design's numbers are written."""

    language: str
    # The series in which motors are sold, which sets the default unit of power.
    motor_sizes: str = "cv"
    currency: str = "BRL"
    # Fire protection reads its flows in L/min.
    is_fire: bool = False
    # The units that the spec chooses for its report, as pairs of a kind and a unit.
    units: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, spec: Spec, language: str | None = None) -> "Locale":
        """Return the locale of a spec. A `language` overrides the spec's own."""
        return cls(
            language=language or spec.report.language,
            motor_sizes=spec.motor.sold_as,
            currency=spec.currency,
            is_fire=spec.fire is not None,
            units=tuple((kind, unit) for kind, unit in spec.report.units if unit),
        )

    def _phrases_around(self, key: str) -> dict[str, Any]:
        """Return a table of phrases that holds `key` if the language has it."""
        return _phrases_of_files_with(self.language, key.partition(".")[0])

    def _phrase(self, key: str) -> Any:
        return self._phrases_around(key)[key]

    def has(self, key: str) -> bool:
        """Return whether there is a phrase under `key`."""
        return key in self._phrases_around(key)

    def entries(self, key: str) -> list[Any]:
        """Return the items of a phrase that is a list."""
        return list(self._phrase(key))

    def fields(self, key: str) -> set[str]:
        """Return the names of the values that a phrase takes."""
        return {name for _, name, _, _ in string.Formatter().parse(self._phrase(key)) if name}

    def text(self, key: str, /, **values: Any) -> str:
        """Return a phrase with its values filled in. Raise `KeyError` if the phrase or one of its values is missing.

        A phrase names the kind of each number that it takes, as in `{flow:flow}`. It can also ask for rounding to the
        safe side, as in `{level:head/up}`.
        """
        parts = []
        for literal, name, format_spec, _ in string.Formatter().parse(self._phrase(key)):
            parts.append(literal)
            if name and format_spec:
                kind, _, rounding = format_spec.partition("/")
                parts.append(self.quantity(values[name], kind, rounding=rounding))
            elif name:
                parts.append(str(values[name]))
        return "".join(parts)

    def listing(self, items: list[str]) -> str:
        """Join items as "a, b and c"."""
        if len(items) <= 1:
            return "".join(items)
        return f"{', '.join(items[:-1])} {self.text('and')} {items[-1]}"

    def digits(self, value: float, places: int, trimmed: bool = False) -> str:
        """Write a bare number to so many decimal places. Negative `places` round to tens, hundreds and so on.

        `trimmed` drops trailing zeros. Thousands are set off by a space, since a point or a comma there would have
        two readings.
        """
        if places < 0:
            value = round(value, places)
            places = 0
        thousands_gap = NBSP if abs(value) >= _LEAST_GROUPED else ""
        text = f"{abs(value):,.{places}f}".replace(",", thousands_gap)
        if trimmed and "." in text:
            text = text.rstrip("0").rstrip(".")
        rounds_to_zero = not text.strip("0.")
        sign = _MINUS if value < 0 and not rounds_to_zero else ""
        return sign + text.replace(".", self._phrase("decimal_sign"))

    def _variable_unit(self, kind: str) -> tuple[str, str] | None:
        """Return the unit of a flow, a pressure or a power, with the kind whose figures it usually takes.

        The spec may choose these units. By default, power is in the unit in which the motors are sold, and the rest
        are as the trade has them. Return None for any other kind, whose unit is fixed.
        """
        chosen = dict(self.units)
        match kind:
            case "flow":
                return chosen.get("flow", "m³/h"), "flow"
            case "end_flow":
                return chosen.get("flow", "L/min" if self.is_fire else "m³/h"), "flow"
            case "other_flow" if chosen.get("flow", "m³/h") != "m³/h":
                return "m³/h", "flow"
            case "other_flow":
                return "L/min" if self.is_fire else "L/s", "flow"
            case "pressure":
                return chosen.get("pressure", "mca" if self.language == "pt-BR" else "kPa"), "pressure"
            case "water_column":
                return chosen.get("pressure", "mca"), "pressure"
            case "power" | "rating":
                return chosen.get("power", SIZE_UNITS[self.motor_sizes][0]), "power"
            case "sold_rating":
                return SIZE_UNITS[self.motor_sizes][0], "power"
        return None

    def _style(self, kind: str) -> Style:
        variable = self._variable_unit(kind)
        if variable is None:
            return STYLES[kind]
        unit, usual_kind = variable
        style = STYLES_BY_UNIT.get(unit, STYLES[usual_kind])
        # A motor's rating is written as on its plate: 7.5 cv, not 7.50 cv.
        is_rating = kind in ("rating", "sold_rating")
        return style._replace(unit=unit, trimmed=style.trimmed or is_rating)

    def trade_kinds(self, kind: str) -> list[str]:
        """Return `kind`, then the kind that shows the same quantity in a second unit, if the trade reads it in two."""
        second = SECOND_KINDS.get(kind)
        if second and self.unit(second) != self.unit(kind):
            return [kind, second]
        return [kind]

    @property
    def _babel_locale(self) -> str:
        return self.language.replace("-", "_")

    def unit(self, kind: str) -> str:
        """Return the unit in which a kind is shown; it is empty for a pure number."""
        if kind == "thousands":
            return self.text("charts.thousands", currency=self.unit("money"))
        if kind in _CURRENCY_KINDS:
            from babel.numbers import get_currency_symbol

            symbol = get_currency_symbol(self.currency, self._babel_locale)
            return f"{symbol}/kWh" if kind == "tariff" else symbol
        return self._style(kind).unit

    def number(self, value: float | None, kind: str = "number", extra: int = 0, rounding: str = "") -> str:
        """Write a value in the unit of `kind`, but without that unit. None is written as a dash.

        `extra` adds decimal places. `rounding` is "up" or "down", or empty for the nearest.
        """
        if value is None:
            return NO_VALUE
        if kind == "money":
            from babel.numbers import format_decimal

            return format_decimal(value, "#,##0.00", self._babel_locale).replace("-", _MINUS)
        style = self._style(kind)
        shown = from_si(value, style.unit)
        places = style.places(shown) + extra
        if rounding:
            # Floating-point noise is removed first, or an exact value could move by a whole last digit.
            in_last_digits = round(shown * 10**places, 6)
            shown = _ROUNDINGS[rounding](in_last_digits) / 10**places
        return self.digits(shown, places, style.trimmed)

    def quantity(self, value: float | None, kind: str = "number", extra: int = 0, rounding: str = "") -> str:
        """Write a value as `number` does, with its unit. A currency's symbol goes before the number."""
        number = self.number(value, kind, extra, rounding)
        unit = self.unit(kind)
        if value is None or not unit:
            return number
        if kind in _CURRENCY_KINDS:
            symbol, slash, denominator = unit.partition("/")
            return f"{symbol}{NBSP}{number}{slash}{denominator}"
        return f"{number}{NBSP}{unit}"

    def places(self, value: float, kind: str) -> int:
        """Return the number of decimal places to which a value of this kind is written."""
        style = self._style(kind)
        return style.places(from_si(value, style.unit))

    def fixed(self, value: float, kind: str, places: int) -> str:
        """Write a difference with its unit, to a given number of places. Return nothing if it rounds to zero."""
        shown = round(from_si(value, self._style(kind).unit), places)
        if not shown:
            return ""
        if kind == "money":
            return self.quantity(value, kind)
        return f"{self.digits(shown, places)}{NBSP}{self.unit(kind)}"

    def both(self, value: float | None, kind: str) -> str:
        """Write a value in both units of the trade, the second in brackets: m³/h with L/s, or cv with kW."""
        first = self.quantity(value, "sold_rating" if kind == "rating" else kind)
        if value is None:
            return first
        if kind == "rating" and self.motor_sizes != "iec":
            plate_kilowatts = nameplate_power(value) / 1000
            return f"{first} ({self.digits(plate_kilowatts, 2, trimmed=True)}{NBSP}kW)"
        return first + "".join(f" ({self.quantity(value, second)})" for second in self.trade_kinds(kind)[1:])

    def pair(self, value: float | None, limit: float | None, kind: str) -> tuple[str, str]:
        """Write a value and its limit, with as many places as it takes to tell them apart."""
        extra = self._extra_places_to_differ(value, limit, kind)
        return self.quantity(value, kind, extra), self.quantity(limit, kind, extra)

    def _extra_places_to_differ(self, value: float | None, limit: float | None, kind: str) -> int:
        """Return the fewest extra places at which two numbers read differently, or 0 if a few are not enough."""
        if value is None or limit is None or math.isclose(value, limit, rel_tol=1e-6, abs_tol=1e-9):
            return 0
        for extra in range(_MAX_EXTRA_PLACES + 1):
            if self.number(value, kind, extra) != self.number(limit, kind, extra):
                return extra
        return 0
