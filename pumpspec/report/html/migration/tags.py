"""Merges two changes to one tag, token by token."""

from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from pumpspec.report.html.migration.pieces import plain_token, tokens_of


class _TagChange(NamedTuple):
    """The released tokens from `start` up to `end` have become `tokens`."""

    start: int
    end: int
    tokens: list[str]


def _labels(tokens: list[str]) -> list[str]:
    """Return the tokens to compare. A bracket carries the name of its call, so that it is not taken for another."""
    labels: list[str] = []
    calls = []
    for token in map(plain_token, tokens):
        if token == "(":
            calls.append(labels[-1] if labels else "")
            labels.append(f"({calls[-1]}")
        else:
            labels.append(f"){calls.pop()}" if token == ")" and calls else token)
    return labels


def _changes(released: list[str], changed: list[str]) -> list[_TagChange]:
    steps = SequenceMatcher(None, _labels(released), _labels(changed), autojunk=False).get_opcodes()
    return [_TagChange(start, end, changed[first:last]) for step, start, end, first, last in steps if step != "equal"]


def _collide(first: _TagChange, second: _TagChange) -> bool:
    """Tell whether two changes, in order, overlap or touch. Side by side, they could form what neither meant."""
    replaces_then_adds = first.start < first.end == second.start == second.end
    if replaces_then_adds and plain_token(second.tokens[0]) in (",", "if"):
        return False  # A further argument or a condition stands apart from the value before it.
    return second.start <= first.end


def _is_overruled(change: _TagChange, office_changes: list[_TagChange]) -> bool:
    """Tell whether a change lies inside an expression for which the office has typed its own text."""
    return any(
        own.start < change.start and change.end < own.end and [plain_token(each)[0] for each in own.tokens] == ['"']
        for own in office_changes
    )


def merged_tag(released: str, office: str, current: str) -> str | None:
    """Return the `released` tag with the changes of both `office` and `current`, or None if they collide."""
    tokens = tokens_of(released)
    own = _changes(tokens, tokens_of(office))
    both = own + [each for each in _changes(tokens, tokens_of(current)) if not _is_overruled(each, own)]
    distinct = {(each.start, each.end, *map(plain_token, each.tokens)): each for each in both}
    changes = sorted(distinct.values())
    if any(_collide(*pair) for pair in pairwise(changes)):
        return None
    for start, end, replacement in reversed(changes):
        tokens[start:end] = replacement
    text = ""
    for token in tokens:
        # A name that followed a bracket may now follow another name.
        text += f" {token}" if text[-1:].isalnum() and token[0].isalnum() else token
    return text
