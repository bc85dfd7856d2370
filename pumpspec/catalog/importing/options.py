"""The flags of `catalog import`, and the facts that the name of a file or a dataset gives."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.values.numbers import whole_speed

# A name says its quantity with a word that starts with one of these.
_QUANTITY_STEMS = {
    "npsh": ("npsh",),
    "efficiency": ("eff", "eta", "rend", "efic"),
    "power": ("power", "pot", "bhp"),
    "head": ("head", "altura", "carga", "hman", "hxq", "hq"),
}
# What each `{field}` of --names matches.
_FIELD_PATTERNS = {
    "model": ".+?",
    "quantity": ".+?",
    "impeller": r"\d+(?:\.\d+)?|all|todos",
    "stages": r"\d+",
    "speed": r"\d\d?[.,]\d{3}|\d+",
}
_NUMBER_AND_UNIT = re.compile(r"(?<![^\W_])(\d{2,4}(?:\.\d)?) ?(mm|rpm)?(?![^\W_])", re.IGNORECASE)
# In mm. A number with no unit is taken for an impeller's diameter if it is in this range.
_SMALLEST_IMPELLER = 40
_LARGEST_IMPELLER = 1000


@dataclass(frozen=True)
class Options:
    """What the user says about the files, where they say nothing themselves or say it wrong."""

    # Values for the fields of `PumpData`, in its units.
    facts: Mapping[str, Any] = field(default_factory=dict)
    # The unit of a column, by its name: `{"flow": "L/s"}`.
    units: Mapping[str, str] = field(default_factory=dict)
    # The name of a column, by its heading: `{"Vazão máx": "flow"}`.
    columns: Mapping[str, str] = field(default_factory=dict)
    # The measure that the Y of a digitised curve is.
    quantity: str | None = None
    # The pattern of --names, such as `{model}_{impeller}_{quantity}`.
    names: str | None = None
    sheet: str | None = None
    decimal: str | None = None


def facts_in_name(name: str, options: Options) -> dict[str, Any]:
    """Return what the name of a file or a dataset says, with the speed in rpm and the impeller in m.

    Without --names it may give a `quantity`, a `speed` and one `impeller`. A fact that it does not give may be None.
    """
    if options.names:
        return _facts_by_pattern(name, options.names)
    numbers = [(float(number), unit.lower()) for number, unit in _NUMBER_AND_UNIT.findall(whole_speed(name))]
    in_mm = [value for value, unit in numbers if unit == "mm"]
    bare = [value for value, unit in numbers if not unit and _SMALLEST_IMPELLER <= value <= _LARGEST_IMPELLER]
    impellers = in_mm or bare
    return {
        "quantity": _quantity_in(name),
        "speed": next((value for value, unit in numbers if unit == "rpm"), None),
        "impeller": impellers[0] / 1000 if len(impellers) == 1 else None,
    }


def _quantity_in(name: str) -> str | None:
    """Return the measure that a name such as `174mm_rendimento` speaks of, or None."""
    words = [fold(word) for word in re.split(r"[\W_\d]+", name)]
    for quantity, stems in _QUANTITY_STEMS.items():
        if any(word.startswith(stems) for word in words):
            return quantity
    return "head" if "h" in words else None


def _facts_by_pattern(name: str, pattern: str) -> dict[str, Any]:
    """Return the fields of --names, as a name fills them. Raises `Invalid` if it does not fit."""
    match = re.fullmatch(_regular_expression(pattern), name)
    if not match:
        raise invalid(msg('the name "{name}" does not fit --names {pattern}', name=name, pattern=pattern))
    # A curve for all impellers names none of them.
    facts: dict[str, Any] = {key: text for key, text in match.groupdict().items() if text not in ("all", "todos")}
    if "impeller" in facts:
        facts["impeller"] = float(facts["impeller"]) / 1000
    if "stages" in facts:
        facts["stages"] = float(facts["stages"])
    if "speed" in facts:
        facts["speed"] = float(whole_speed(facts["speed"]))
    if "quantity" in facts:
        facts["quantity"] = _quantity_in(facts["quantity"])
    return facts


def _regular_expression(pattern: str) -> str:
    """Translate a pattern of --names, in which `*` is any text. Raises `Invalid` for an unknown or repeated field."""
    parts = re.split(r"\{(\w+)\}", pattern)
    literals, fields = parts[::2], parts[1::2]
    for name in fields:
        if name not in _FIELD_PATTERNS or fields.count(name) > 1:
            raise invalid(
                msg("--names cannot take {{{unknown}}} here", unknown=name),
                msg("use each of {names} at most once", names=", ".join(_FIELD_PATTERNS)),
            )
    parts[::2] = [re.escape(literal).replace(r"\*", ".*?") for literal in literals]
    parts[1::2] = [f"(?P<{name}>{_FIELD_PATTERNS[name]})" for name in fields]
    return "".join(parts)
