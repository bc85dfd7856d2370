"""Words and numbers in one language."""

import math
import string
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import tomli

from pumpspec.data.motors import SIZE_UNITS, nameplate_power
from pumpspec.report.words.notation import BY_UNIT, SECOND_STYLES, STYLES, Style
from pumpspec.spec.models.root import Spec
from pumpspec.units import from_si

NO_VALUE = "—"
NBSP = "\u00a0"
_ROUNDINGS = {"up": math.ceil, "down": math.floor}


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


@cache
def _topics(language: str, folder: str = "") -> list[str]:
    entries = (files("pumpspec.report.words") / language / folder).iterdir()
    return [each.read_text("utf-8") for each in sorted(entries, key=lambda each: each.name) if each.is_file()]


@cache
def _parsed(topic: str) -> dict[str, Any]:
    return dict(_flatten(tomli.loads(topic)))


@cache
def phrases(language: str, folder: str = "") -> dict[str, Any]:
    """The files of one language, a topic each, by dotted key. Outside `messages/`, every language has the same keys."""
    return {key: phrase for topic in _topics(language, folder) for key, phrase in _parsed(topic).items()}


@cache
def _section(language: str, name: str) -> dict[str, Any]:
    """Only the topics that have it: parsing them all would cost a `check` more than its hydraulics."""
    starts = (f"\n[{name}]", f"\n[{name}.", f"\n{name} =")
    topics = (topic for topic in _topics(language) if any(start in f"\n{topic}" for start in starts))
    return {key: phrase for topic in topics for key, phrase in _parsed(topic).items()}


@dataclass(frozen=True)
class Locale:
    """A phrase names the kind of each number that it takes: `{flow:flow}`, or `{level:head/up}` to round safely."""

    language: str
    motor_sizes: str = "cv"
    currency: str = "BRL"
    is_fire: bool = False
    # As the spec chooses them, by kind.
    units: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, spec: Spec, language: str | None = None) -> "Locale":
        units = tuple((kind, unit) for kind, unit in spec.report.units if unit)
        return cls(language or spec.report.language, spec.motor.sold_as, spec.currency, spec.fire is not None, units)

    def _near(self, key: str) -> dict[str, Any]:
        return _section(self.language, key.partition(".")[0])

    def has(self, key: str) -> bool:
        return key in self._near(key)

    def entries(self, key: str) -> list[Any]:
        return list(self._near(key)[key])

    def fields(self, key: str) -> set[str]:
        return {name for _, name, _, _ in string.Formatter().parse(self._near(key)[key]) if name}

    def text(self, key: str, /, **values: Any) -> str:
        parts = []
        for literal, name, style, _ in string.Formatter().parse(self._near(key)[key]):
            parts.append(literal)
            if name and style:
                kind, _, rounding = style.partition("/")
                parts.append(self.quantity(values[name], kind, rounding=rounding))
            elif name:
                parts.append(str(values[name]))
        return "".join(parts)

    def digits(self, value: float, places: int, trimmed: bool = False) -> str:
        """Thousands are set off by a space: a point or a comma there would have two readings."""
        value, places = round(value, places) if places < 0 else value, max(places, 0)
        text = f"{abs(value):,.{places}f}".replace(",", NBSP if abs(value) >= 9999.5 else "")
        text = text.rstrip("0").rstrip(".") if trimmed and "." in text else text
        sign = "−" if value < 0 and text.strip("0.") else ""
        return sign + text.replace(".", self._near("decimal_sign")["decimal_sign"])

    def _style(self, kind: str) -> Style:
        """By default, power is in the unit that the motors are sold in, and the rest as the trade has it."""
        chosen, own = dict(self.units), "mca" if self.language == "pt-BR" else "kPa"
        units = {
            "flow": chosen.get("flow", "m³/h"),
            "end_flow": chosen.get("flow", "L/min" if self.is_fire else "m³/h"),
            "pressure": chosen.get("pressure", own),
            "water_column": chosen.get("pressure", "mca"),
            "power": chosen.get("power", SIZE_UNITS[self.motor_sizes][0]),
            "rating": chosen.get("power", SIZE_UNITS[self.motor_sizes][0]),
            "sold_rating": SIZE_UNITS[self.motor_sizes][0],
            "other_flow": "m³/h"
            if "flow" in chosen and chosen["flow"] != "m³/h"
            else "L/min"
            if self.is_fire
            else "L/s",
        }
        if kind not in units:
            return STYLES[kind]
        usual = STYLES["flow" if "flow" in kind else "power" if kind == "power" or "rating" in kind else "pressure"]
        style = BY_UNIT.get(units[kind], usual)
        return style._replace(unit=units[kind], trimmed=style.trimmed or "rating" in kind)

    def trade_kinds(self, kind: str) -> list[str]:
        second = SECOND_STYLES.get(kind)
        return [kind, second] if second and self.unit(second) != self.unit(kind) else [kind]

    def unit(self, kind: str) -> str:
        if kind == "thousands":
            return self.text("charts.thousands", currency=self.unit("money"))
        if kind in ("money", "tariff"):
            from babel.numbers import get_currency_symbol

            return get_currency_symbol(self.currency, self.language.replace("-", "_")) + (
                "/kWh" if kind == "tariff" else ""
            )
        return self._style(kind).unit

    def number(self, value: float | None, kind: str = "number", extra: int = 0, rounding: str = "") -> str:
        """In the unit of `kind`, without that unit. `extra` adds decimal places."""
        if value is None:
            return NO_VALUE
        if kind == "money":
            from babel.numbers import format_decimal

            return format_decimal(value, "#,##0.00", self.language.replace("-", "_")).replace("-", "−")
        style = self._style(kind)
        shown = from_si(value, style.unit)
        places = style.places(shown) + extra
        if rounding:
            shown = _ROUNDINGS[rounding](round(shown * 10**places, 6)) / 10**places
        return self.digits(shown, places, style.trimmed)

    def quantity(self, value: float | None, kind: str = "number", extra: int = 0, rounding: str = "") -> str:
        number, unit = self.number(value, kind, extra, rounding), self.unit(kind)
        if value is None or not unit:
            return number
        if kind in ("money", "tariff"):
            symbol, slash, per = unit.partition("/")
            return f"{symbol}{NBSP}{number}{slash}{per}"
        return f"{number}{NBSP}{unit}"

    def places(self, value: float, kind: str) -> int:
        return self._style(kind).places(from_si(value, self._style(kind).unit))

    def fixed(self, value: float, kind: str, places: int) -> str:
        """A difference, to a given number of places; empty if that rounds to zero."""
        shown = round(from_si(value, self._style(kind).unit), places)
        if not shown:
            return ""
        return self.quantity(value, kind) if kind == "money" else f"{self.digits(shown, places)}{NBSP}{self.unit(kind)}"

    def both(self, value: float | None, kind: str) -> str:
        """In both units of the trade: m³/h with L/s, and cv with kW."""
        first = self.quantity(value, "sold_rating" if kind == "rating" else kind)
        if value is not None and kind == "rating" and self.motor_sizes != "iec":
            plate = nameplate_power(value) / 1000
            return f"{first} ({self.digits(plate, 2, trimmed=True)}{NBSP}kW)"
        others = self.trade_kinds(kind)[1:] if value is not None else []
        return first + "".join(f" ({self.quantity(value, other)})" for other in others)

    def pair(self, value: float | None, limit: float | None, kind: str) -> tuple[str, str]:
        """Two quantities, with the places that it takes to tell them apart."""
        differ = value is not None and limit is not None and not math.isclose(value, limit, rel_tol=1e-6, abs_tol=1e-9)
        extra = (
            next((n for n in range(4) if self.number(value, kind, n) != self.number(limit, kind, n)), 0)
            if differ
            else 0
        )
        return self.quantity(value, kind, extra), self.quantity(limit, kind, extra)

    def listing(self, items: list[str]) -> str:
        return f"{', '.join(items[:-1])} {self.text('and')} {items[-1]}" if len(items) > 1 else "".join(items)
