"""Pairs each piece of one version of a template with what it has become in another."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

from pumpspec.report.html.migration.pieces import TemplatePiece

# Two tags that share less than this part of their names and strings are different tags, not one that was edited.
_LEAST_LIKENESS = 0.4
# So many equal pieces in a row are paired without weighing the alternatives.
_LEAST_SURE_RUN = 4
# These say nothing about which tag it is.
_COMMON_WORDS = frozenset(
    ("if", "elif", "else", "and", "or", "not", "for", "in", "is", "set", "call", "macro", "include", "m", "t")
)


@dataclass(frozen=True)
class _Traits:
    """What a piece is recognised by. The two ends of a block have the same traits, but for their `role`."""

    role: tuple[str, bool, bool]
    key: tuple[str, ...]
    words: frozenset[str]
    words_inside: frozenset[str]
    words_around: frozenset[str]
    kinds_around: tuple[str, ...]
    # Equal for two pieces only if they, and all that is inside them, are equal.
    identity: int


def words_of(pieces: Sequence[TemplatePiece]) -> frozenset[str]:
    """Return the names, strings and words in `pieces` that tell them from others."""
    tokens = (token for piece in pieces if not piece.closes for token in piece.key)
    return frozenset(token for token in tokens if any(map(str.isalnum, token))) - _COMMON_WORDS


def likeness(first: frozenset[str], second: frozenset[str]) -> float:
    """Return the share of their words that two sets have in common, from 0 to 1 (Dice's coefficient)."""
    return 2 * len(first & second) / (len(first) + len(second)) if first and second else 0.0


def _traits(pieces: Sequence[TemplatePiece]) -> list[_Traits]:
    offset = pieces[0].index
    words = [words_of([piece]) for piece in pieces]
    inside: dict[TemplatePiece | None, frozenset[str]] = {}
    identities: dict[TemplatePiece, int] = {}
    for start, piece in enumerate(pieces):
        if not piece.closes:
            end = piece.last.index - offset
            inside[piece] = frozenset[str]().union(*words[start + 1 : end])
            identities[piece] = hash(tuple(each.key for each in pieces[start : end + 1]))
    traits = []
    for piece in pieces:
        head = piece.partner if piece.partner and piece.closes else piece
        role = (piece.kind, piece.opens, piece.closes)
        around = inside.get(piece.parent, frozenset())
        kinds = tuple(block.kind for block in piece.ancestors())
        identity = hash((role, identities[head]))
        traits.append(_Traits(role, head.key, words[head.index - offset], inside[head], around, kinds, identity))
    return traits


def _score(old: _Traits, new: _Traits) -> float:
    """Return how strongly two pieces of the same role look like one piece, or 0 if they cannot be paired."""
    surroundings = 0.5 * likeness(old.words_around, new.words_around)
    if old.identity == new.identity:
        return 2.0 + surroundings
    kind, opens, closes = old.role
    tags = 1.0 if old.key == new.key else likeness(old.words, new.words)
    if old.words and old.words <= new.words:  # The tag has only grown.
        tags = max(tags, _LEAST_LIKENESS)
    if not (opens or closes):
        return tags + surroundings if tags >= _LEAST_LIKENESS else 0.0
    contents = likeness(old.words_inside, new.words_inside)
    # A bare tag such as <p> is like any other of its kind, so only its contents can tell.
    is_named = bool(old.words) and not kind.startswith("<")
    if contents >= _LEAST_LIKENESS or (is_named and tags >= 2 * _LEAST_LIKENESS):
        return 0.5 * tags + contents + surroundings
    return 0.1 * (contents + surroundings) if tags >= _LEAST_LIKENESS and not is_named else 0.0


def _best_pairs(old: Sequence[_Traits], new: Sequence[_Traits], rows: range, columns: range) -> list[tuple[int, int]]:
    """Return the pairs of positions, in order, with the highest total score (Needleman and Wunsch, 1970)."""
    totals = [[0.0] * (len(columns) + 1)]
    for row in rows:
        above, line = totals[-1], [0.0]
        for n, column in enumerate(columns):
            score = _score(old[row], new[column]) if old[row].role == new[column].role else 0.0
            line.append(max(above[n] + score, above[n + 1], line[n]))
        totals.append(line)
    pairs = []
    i, j = len(rows), len(columns)
    while i and j:
        if totals[i][j] == totals[i][j - 1]:
            j -= 1
        elif totals[i][j] == totals[i - 1][j]:
            i -= 1
        else:
            i, j = i - 1, j - 1
            pairs.append((rows[i], columns[j]))
    return pairs[::-1]


def _sure_pairs(old: Sequence[_Traits], new: Sequence[_Traits]) -> Iterator[tuple[int, int]]:
    """Yield the positions of the pieces that occur once in each version, in an unchanged run and nested alike."""
    before, after = ([hash((each.identity, each.kinds_around)) for each in version] for version in (old, new))
    counts = Counter(each.identity for each in (*old, *new))
    for i, j, size in SequenceMatcher(None, before, after, autojunk=False).get_matching_blocks():
        if size >= _LEAST_SURE_RUN:
            yield from ((i + n, j + n) for n in range(size) if counts[old[i + n].identity] == 2)


def align(old: Sequence[TemplatePiece], new: Sequence[TemplatePiece]) -> dict[TemplatePiece, TemplatePiece]:
    """Return the piece of `new` that each piece of `old` has become. A piece that is gone has no entry.

    Each argument is one whole block. The pairs keep their order, and the two ends of a block are paired together or
    not at all.
    """
    before, after = _traits(old), _traits(new)
    positions = [(0, 0)]
    sure = [(i + 1, j + 1) for i, j in _sure_pairs(before[1:-1], after[1:-1])]
    for i, j in (*sure, (len(old) - 1, len(new) - 1)):
        last_i, last_j = positions[-1]
        positions += [*_best_pairs(before, after, range(last_i + 1, i), range(last_j + 1, j)), (i, j)]
    pairs = {old[i]: new[j] for i, j in positions}
    whole = {a: b for a, b in pairs.items() if a.partner is None or pairs.get(a.partner) is b.partner}
    for a, b in pairs.items():
        if a not in whole and a.partner and b.partner and _fits(whole, a, b) and _fits(whole, a.partner, b.partner):
            whole |= {a: b, a.partner: b.partner}
    return whole


def _fits(pairs: dict[TemplatePiece, TemplatePiece], old: TemplatePiece, new: TemplatePiece) -> bool:
    """Tell whether `old` and `new` are both free, and can be paired without crossing another pair."""
    return all((a.index - old.index) * (b.index - new.index) > 0 for a, b in pairs.items())
