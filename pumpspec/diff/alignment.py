"""Pairs the items of two lists, so that one inserted item is one addition and not a change to all after it."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any, TypeAlias

from pumpspec.spec.meaning import canonical

Pair: TypeAlias = tuple[int | None, int | None]
_NAMING_KEYS = ("type", "name", "kind", "check", "id")


def _likeness(old: dict[str, Any], new: dict[str, Any]) -> float:
    """The keys that agree; a name that agrees outweighs the rest."""
    return sum((10 if key in _NAMING_KEYS else 1) for key in old if old[key] == new.get(key))


def _in_order(old: Sequence[Any], new: Sequence[Any], olds: range, news: range) -> list[Pair]:
    """Pairs every item of the shorter run, in order, with the items of the longer that are most like them."""
    if len(olds) == len(news) or not olds or not news:
        return list(zip_longest(olds, news))
    if len(olds) > len(news):
        return [(before, after) for after, before in _in_order(new, old, news, olds)]
    spare = len(news) - len(olds)
    # best[k] is the best pairing so far that has passed over k items of the longer run.
    best: list[tuple[float, tuple[int, ...]]] = [(0.0, ())] * (spare + 1)
    for position, index in enumerate(olds):
        row: list[tuple[float, tuple[int, ...]]] = []
        for skipped, (score, chosen) in enumerate(best):
            other = news[position + skipped]
            paired = score + _likeness(old[index], new[other]), (*chosen, other)
            row.append(row[-1] if row and row[-1][0] >= paired[0] else paired)
        best = row
    partners = dict(zip(best[-1][1], olds, strict=True))
    return [(partners.get(index), index) for index in news]


def align_ordered(old: Sequence[Any], new: Sequence[Any]) -> list[Pair]:
    matcher = SequenceMatcher(None, list(map(canonical, old)), list(map(canonical, new)), autojunk=False)
    return [pair for _, a, b, c, d in matcher.get_opcodes() for pair in _in_order(old, new, range(a, b), range(c, d))]


def align_unordered(old: Sequence[Any], new: Sequence[Any]) -> list[Pair]:
    """Equal items pair first, then those of the same name."""
    free, partners = list(range(len(old))), dict[int, int]()
    for identity in (canonical, lambda item: [item.get(key) for key in _NAMING_KEYS]):
        for index in (index for index in range(len(new)) if index not in partners):
            match = next((other for other in free if identity(old[other]) == identity(new[index])), None)
            if match is not None:
                partners[index] = match
                free.remove(match)
    return [*((partners.get(index), index) for index in range(len(new))), *((index, None) for index in free)]
