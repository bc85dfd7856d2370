"""Works out which pump a row belongs to, where facts are written only once and names are typed in several ways."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from pumpspec.data.names import fold
from pumpspec.units import CV

# The rows that agree in all of these facts are the points of one curve.
IDENTITY = ("manufacturer", "model", "speed", "impeller", "stages")
# Numbers match within this share, since one that is typed from a printed page may have been rounded.
_MATCH_TOLERANCE = 1e-3


def filled_down(facts: Mapping[str, list[Any]]) -> dict[str, list[Any]]:
    """Return the columns with each empty cell (None) given the value above it, unless that could be another pump's."""
    with_gaps = [name for name, values in facts.items() if None in values and values.count(None) < len(values)]
    filled = {name: list(values) if name in with_gaps else values for name, values in facts.items()}
    if not with_gaps:
        return filled
    # A new model does not inherit these. An impeller that is written only once serves the whole table.
    model_specific = {"stages"}
    if "impeller" in with_gaps and sum(value is not None for value in facts["impeller"]) > 1:
        model_specific.add("impeller")
    for row in range(1, len(facts[with_gaps[0]])):
        changed = {name for name in facts if not _continues(facts[name][row], filled[name][row - 1])}
        for name in with_gaps:
            typed = facts[name]
            if typed[row] is not None:
                continue
            # In a column that is typed on every row, an empty cell at a new pump is a real gap.
            is_typed_on_every_row = row > 1 and typed[row - 1] is not None and typed[row - 2] is not None
            if (changed and is_typed_on_every_row) or ("model" in changed and name in model_specific):
                continue
            filled[name][row] = filled[name][row - 1]
    return filled


def _continues(value: Any, above: Any) -> bool:
    """Return whether a cell is empty or repeats the value above it, perhaps in another spelling."""
    return value in (None, above) or (isinstance(value, str) and _name_key(value) == _name_key(above or ""))


def _name_key(name: str) -> tuple[str, ...]:
    """Return a key that a name's spellings share. Folding alone would take `B 1.5` for `B 15`, and `B+` for `B`."""
    return fold(name) or name, *re.findall(r"\d+|[+*]", name)


def unify_spellings(names: list[str | None], other_columns: Sequence[Sequence[Any]]) -> list[str | None]:
    """Return a column of names with each in the spelling that it first has.

    `other_columns` are the flow and the other facts. Two spellings that both give a point at the same flow are two
    pumps, and stay apart.
    """
    first_spelling = _first_spellings(names)
    if not first_spelling:
        return names
    spelling_at_point: dict[tuple[Any, ...], str | None] = {}
    kept_apart = set()
    for name, *point in zip(names, *other_columns, strict=True):
        if name in first_spelling and spelling_at_point.setdefault((first_spelling[name], *point), name) != name:
            kept_apart.add(first_spelling[name])
    replacements = {name: first for name, first in first_spelling.items() if first not in kept_apart}
    return [replacements.get(name, name) for name in names]


def _first_spellings(names: list[str | None]) -> dict[str | None, str]:
    """Map every spelling of a name that has several to the first of them."""
    # Folding is slow, and only names with the same digits can be alike.
    digits_of = {name: "".join(filter(str.isdecimal, name)) for name in dict.fromkeys(names) if name}
    names_with_digits = Counter(digits_of.values())
    spellings: dict[tuple[str, ...], list[str]] = {}
    for name, digits in digits_of.items():
        if names_with_digits[digits] > 1:
            spellings.setdefault(_name_key(name), []).append(name)
    return {name: group[0] for group in spellings.values() if len(group) > 1 for name in group}


def matching(wanted: str | float, listed: set[Any]) -> set[Any]:
    """Return the values in `listed` that the `wanted` number or name stands for. A listed None counts as the number 1.

    Of names, only the closest kind of match counts: first those that differ in case and in the width of their spaces,
    then those that also differ in accents and punctuation, and last those whose digits are grouped differently.
    """
    if not isinstance(wanted, str):
        return {value for value in listed if abs((value or 1) / wanted - 1) <= _MATCH_TOLERANCE}
    alike = {name for name in listed if name and fold(name) == fold(wanted)}
    if same_words := {name for name in alike if name.casefold().split() == wanted.casefold().split()}:
        return same_words
    if same_key := {name for name in alike if _name_key(name) == _name_key(wanted)}:
        return same_key
    # A decimal sign is never mere punctuation.
    return {name for name in alike if fold(name) and not re.search(r"\d[.,]\d", f"{name} {wanted}")}


def models_named_by_motor(facts: Mapping[str, Sequence[Any]]) -> list[Any]:
    """Return each row's model, with the motor's power added where nothing else tells its pumps apart: `B (1.5 cv)`."""
    identities = list(zip(*(facts[name] for name in IDENTITY if name in facts), strict=True))
    powers = facts.get("rated_power", [None] * len(identities))
    motor_count = Counter(identity for identity, power in set(zip(identities, powers, strict=True)) if power)
    return [
        f"{model} ({power / CV:.3g} cv)" if power and motor_count[identity] > 1 else model
        for model, identity, power in zip(facts["model"], identities, powers, strict=True)
    ]
