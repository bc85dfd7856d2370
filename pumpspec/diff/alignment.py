"""Pairs the items of two lists, so that one inserted item is one addition and not a change to all after it.

The items are sections of a spec, as the plain dictionaries that `meaning` gives.
"""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any, NamedTuple, TypeAlias

from pumpspec.spec.meaning import canonical

# An item's index in the old list and in the new one. The old is None if it was added, and the new if it was removed.
Pair: TypeAlias = tuple[int | None, int | None]

_NAMING_KEYS = ("type", "name", "kind", "check", "id")
_NAMING_KEY_WEIGHT = 10


class _Pairing(NamedTuple):
    """The partners in the longer run of the first items of the shorter run, and their total likeness."""

    likeness: float
    partners: tuple[int, ...]


def shown_index(old_index: int | None, new_index: int | None) -> int:
    """Return the index that a pair's path shows: the item's place in the new list, or in the old if it was removed."""
    if new_index is not None:
        return new_index
    return old_index or 0


def item_at(items: Sequence[Any], index: int | None) -> Any:
    """Return the item on one side of a pair, or None if that side has none."""
    return None if index is None else items[index]


def _likeness(old: dict[str, Any], new: dict[str, Any]) -> float:
    """Count the keys whose values agree. A name that agrees outweighs the rest."""
    return sum((_NAMING_KEY_WEIGHT if key in _NAMING_KEYS else 1) for key in old if old[key] == new.get(key))


def _align_runs(old: Sequence[Any], new: Sequence[Any], old_run: range, new_run: range) -> list[Pair]:
    """Pair every item of the shorter run, in order, with the items of the longer run that are most like them."""
    if len(old_run) == len(new_run) or not old_run or not new_run:
        return list(zip_longest(old_run, new_run))
    if len(old_run) > len(new_run):
        return [(old_index, new_index) for new_index, old_index in _align_runs(new, old, new_run, old_run)]
    # This is dynamic programming: best[k] is the best pairing so far that skips at most k items of the longer run.
    best = [_Pairing(0.0, ())] * (len(new_run) - len(old_run) + 1)
    for position, old_index in enumerate(old_run):
        row: list[_Pairing] = []
        for skipped, so_far in enumerate(best):
            new_index = new_run[position + skipped]
            likeness = so_far.likeness + _likeness(old[old_index], new[new_index])
            if row and row[-1].likeness >= likeness:
                row.append(row[-1])
            else:
                row.append(_Pairing(likeness, (*so_far.partners, new_index)))
        best = row
    old_index_of = dict(zip(best[-1].partners, old_run, strict=True))
    return [(old_index_of.get(new_index), new_index) for new_index in new_run]


def align_ordered(old: Sequence[Any], new: Sequence[Any]) -> list[Pair]:
    """Pair two lists whose order matters, such as pipes. Equal items pair first, then the runs between them."""
    matcher = SequenceMatcher(None, list(map(canonical, old)), list(map(canonical, new)), autojunk=False)
    pairs = []
    for _, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        pairs += _align_runs(old, new, range(old_start, old_end), range(new_start, new_end))
    return pairs


def _names(item: dict[str, Any]) -> list[Any]:
    return [item.get(key) for key in _NAMING_KEYS]


def align_unordered(old: Sequence[Any], new: Sequence[Any]) -> list[Pair]:
    """Pair two lists whose order means nothing, such as fittings. Equal items pair first, then those of one name."""
    unpaired_old = list(range(len(old)))
    old_index_of: dict[int, int] = {}
    for identity in (canonical, _names):
        for new_index, item in enumerate(new):
            if new_index in old_index_of:
                continue
            match = next((index for index in unpaired_old if identity(old[index]) == identity(item)), None)
            if match is not None:
                old_index_of[new_index] = match
                unpaired_old.remove(match)
    pairs: list[Pair] = [(old_index_of.get(new_index), new_index) for new_index in range(len(new))]
    return pairs + [(old_index, None) for old_index in unpaired_old]
