"""Shares a result's change among the changed inputs, by solving the designs in between (Shapley values)."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations

from pumpspec import progress
from pumpspec.diff.changes import Change, Difference
from pumpspec.messages import msg
from pumpspec.pipeline import solve
from pumpspec.results.paths import lookup
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import Invalid, KeyPath, SpecError, path_text

# n players take 2ⁿ solves.
MOST_PLAYERS = 7
_WORDS_ONLY = ("project", "report")
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Player:
    """Changes that are made or left together."""

    changes: tuple[Change, ...]

    @property
    def steps(self) -> KeyPath:
        """The path that all its changes lie under; empty for those of several sections."""
        first = self.changes[0].steps
        shared = [n for n in range(len(first) + 1) if all(change.steps[:n] == first[:n] for change in self.changes)]
        return first[: shared[-1]]

    @property
    def path(self) -> str:
        return path_text(self.steps) or " + ".join(dict.fromkeys(str(change.steps[0]) for change in self.changes))


@dataclass(frozen=True)
class Cause:
    player: Player
    delta: float


def shapley(count: int, worth: Callable[[frozenset[int]], float | None]) -> list[float] | None:
    """Each player's mean marginal effect over all orders; None if some coalition has no worth."""
    coalitions = [frozenset(each) for size in range(count + 1) for each in combinations(range(count), size)]
    shares = [0.0] * count
    for coalition in progress.counted(coalitions, msg("solving the designs in between")):
        value = worth(coalition)
        if value is None:
            return None
        size = len(coalition)
        for player in range(count):
            others = size - (player in coalition)
            shares[player] += (value if player in coalition else -value) / (count * math.comb(count - 1, others))
    return shares


def _groupings(difference: Difference) -> Iterator[list[Player]]:
    """Each change alone, if they are few; then by section."""
    changes = [
        c
        for c in difference.changes
        if c.steps[0] not in _WORDS_ONLY and (c.steps[-1] not in ("name", "title") or "fluid" in c.steps)
    ]
    alone: dict[object, list[Change]] = {}
    by_section: dict[object, list[Change]] = {}
    for change in changes:
        group = next((n for n, bound in enumerate(difference.bound) if change in bound), change)
        alone.setdefault(group, []).append(change)
        by_section.setdefault(change.steps[0], []).append(change)
    if len(alone) <= MOST_PLAYERS:
        yield [Player(tuple(each)) for each in alone.values()]
    sections = list(by_section.values())
    kept, rest = sections[: MOST_PLAYERS - 1], [change for each in sections[MOST_PLAYERS - 1 :] for change in each]
    if len(sections) > 1 or len(alone) > MOST_PLAYERS:
        yield [Player(tuple(each)) for each in (*kept, rest) if each]


class Attribution:
    def __init__(self, difference: Difference, old: Results, new: Results) -> None:
        self._difference = difference
        self._ends = old, new
        self._groupings = list(_groupings(difference))
        self._solved = cache(self._solve)
        # The transient costs too much to run for every design in between, unless it chose the size of the main.
        self._simulated = any("surge" in (each.failed or ()) for end in self._ends for each in end.sizing.alternatives)

    def _solve(self, chosen: frozenset[Change]) -> Results | None:
        try:
            return solve(self._difference.between(chosen), simulated=self._simulated)
        except (Invalid, SpecError):
            return None

    def _shares(self, players: Sequence[Player], path: str) -> list[float] | None:
        def worth(coalition: frozenset[int]) -> float | None:
            if len(coalition) in (0, len(players)):
                results: Results | None = self._ends[bool(coalition)]
            else:
                results = self._solved(frozenset(change for n in coalition for change in players[n].changes))
            value: float | None = lookup(results, path)
            return value

        return shapley(len(players), worth)

    def causes(self, path: str) -> list[Cause] | None:
        """The largest first. None where a design in between has no such result: the changes then act together."""
        for players in self._groupings:
            if (shares := self._shares(players, path)) is not None:
                least = _NEGLIGIBLE * max(map(abs, shares), default=0)
                causes = [
                    Cause(player, share) for player, share in zip(players, shares, strict=True) if abs(share) > least
                ]
                return sorted(causes, key=lambda cause: -abs(cause.delta))
        return None
