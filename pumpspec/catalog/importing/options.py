"""What the user says about the files, where they say nothing themselves or say it wrong."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.values.numbers import whole_speed

_KEYWORDS = {
    "npsh": ("npsh",),
    "efficiency": ("eff", "eta", "rend", "efic"),
    "power": ("power", "pot", "bhp"),
    "head": ("head", "altura", "carga", "hman", "hxq", "hq"),
}
_FIELDS = {
    "model": ".+?",
    "quantity": ".+?",
    "impeller": r"\d+(?:\.\d+)?|all|todos",
    "stages": r"\d+",
    "speed": r"\d\d?[.,]\d{3}|\d+",
}
_NUMBER = re.compile(r"(?<![^\W_])(\d{2,4}(?:\.\d)?) ?(mm|rpm)?(?![^\W_])", re.IGNORECASE)
_IMPELLERS = (40, 1000)


@dataclass(frozen=True)
class Options:
    """`facts` are a pump's fields, in SI. `units` go by column name, and `columns` by heading."""

    facts: Mapping[str, Any] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    quantity: str | None = None
    names: str | None = None
    sheet: str | None = None
    decimal: str | None = None


def quantity_in(name: str) -> str | None:
    words = [fold(word) for word in re.split(r"[\W_\d]+", name)]
    named = (quantity for quantity, starts in _KEYWORDS.items() if any(word.startswith(starts) for word in words))
    return next(named, "head" if "h" in words else None)


def _by_pattern(name: str, pattern: str) -> dict[str, Any]:
    parts = re.split(r"\{(\w+)\}", pattern)
    if unknown := [part for part in parts[1::2] if part not in _FIELDS or parts[1::2].count(part) > 1]:
        raise invalid(
            msg("--names cannot take {{{unknown}}} here", unknown=unknown[0]),
            msg("use each of {names} at most once", names=", ".join(_FIELDS)),
        )
    expression = "".join(
        f"(?P<{p}>{_FIELDS[p]})" if n % 2 else re.escape(p).replace(r"\*", ".*?") for n, p in enumerate(parts)
    )
    match = re.fullmatch(expression, name)
    if not match:
        raise invalid(msg('the name "{name}" does not fit --names {pattern}', name=name, pattern=pattern))
    facts: dict[str, Any] = {key: value for key, value in match.groupdict().items() if value not in ("all", "todos")}
    facts |= {
        key: float(whole_speed(facts[key]) if key == "speed" else facts[key]) / (1000 if key == "impeller" else 1)
        for key in ("impeller", "stages", "speed")
        if key in facts
    }
    return facts | ({"quantity": quantity_in(facts["quantity"])} if "quantity" in facts else {})


def facts_in_name(name: str, options: Options) -> dict[str, Any]:
    """What a file's or a dataset's name says. Without --names: a quantity, a speed in rpm, and one impeller."""
    if options.names:
        return _by_pattern(name, options.names)
    numbers = [(float(number), unit.lower()) for number, unit in _NUMBER.findall(whole_speed(name))]
    in_mm = [value for value, unit in numbers if unit == "mm"]
    impellers = in_mm or [value for value, unit in numbers if not unit and _IMPELLERS[0] <= value <= _IMPELLERS[1]]
    return {
        "quantity": quantity_in(name),
        "speed": next((value for value, unit in numbers if unit == "rpm"), None),
        "impeller": impellers[0] / 1000 if len(impellers) == 1 else None,
    }
