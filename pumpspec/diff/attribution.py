"""Shares a result's change among the changed inputs, by solving the designs in between (Shapley values).

The terms are those of game theory. A player is a changed input, a coalition is a set of players whose changes are
made, and the worth of a coalition is the result of the old design with those changes.
"""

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

# A game of n players takes 2ⁿ solves.
MOST_PLAYERS = 7
# These sections hold only words, and change no result.
_TEXT_SECTIONS = ("project", "report")
# A share under this fraction of the largest is rounding noise.
_NEGLIGIBLE_SHARE = 1e-9


@dataclass(frozen=True)
class Player:
    """One change, or a group of changes that are all made or all left out."""

    changes: tuple[Change, ...]

    @property
    def steps(self) -> KeyPath:
        """Return the longest key path that all the changes lie under, which is empty if they span sections."""
        shared = self.changes[0].steps
        while any(change.steps[: len(shared)] != shared for change in self.changes):
            shared = shared[:-1]
        return shared

    @property
    def path(self) -> str:
        """Return `steps` as text or, if the changes span sections, those sections, as in `demand + suction`."""
        return path_text(self.steps) or " + ".join(dict.fromkeys(str(change.steps[0]) for change in self.changes))


@dataclass(frozen=True)
class Cause:
    """A player and its share of the change of a result, in the unit of that result."""

    player: Player
    delta: float


def shapley(count: int, worth: Callable[[frozenset[int]], float | None]) -> list[float] | None:
    """Return each player's marginal effect, averaged over all orders, or None if some coalition has no worth."""
    coalitions = [frozenset(members) for size in range(count + 1) for members in combinations(range(count), size)]
    shares = [0.0] * count
    for coalition in progress.counted(coalitions, msg("solving the designs in between")):
        value = worth(coalition)
        if value is None:
            return None
        # A coalition's worth is the "after" of each member joining it, and the "before" of each other player.
        for player in range(count):
            if player in coalition:
                shares[player] += value / (count * math.comb(count - 1, len(coalition) - 1))
            else:
                shares[player] -= value / (count * math.comb(count - 1, len(coalition)))
    return shares


def _can_change_results(change: Change) -> bool:
    """Tell whether a change is more than wording. The name of a fluid is, since it chooses the properties."""
    if change.steps[0] in _TEXT_SECTIONS:
        return False
    return change.steps[-1] not in ("name", "title") or "fluid" in change.steps


def _groupings(difference: Difference) -> Iterator[list[Player]]:
    """Yield the ways to make players of the changes, finest first: one per change if they are few, then per section."""
    singly: dict[object, list[Change]] = {}
    by_section: dict[object, list[Change]] = {}
    for change in filter(_can_change_results, difference.changes):
        # Changes that make no sense apart share the index of their set. Any other change is its own group.
        group = next((index for index, changes in enumerate(difference.inseparable) if change in changes), change)
        singly.setdefault(group, []).append(change)
        by_section.setdefault(change.steps[0], []).append(change)
    if len(singly) <= MOST_PLAYERS:
        yield [Player(tuple(changes)) for changes in singly.values()]
    sections = list(by_section.values())
    if len(sections) > 1 or len(singly) > MOST_PLAYERS:
        # The last player takes all the sections that are left.
        remainder = [change for changes in sections[MOST_PLAYERS - 1 :] for change in changes]
        yield [Player(tuple(changes)) for changes in (*sections[: MOST_PLAYERS - 1], remainder) if changes]


class Attribution:
    """Finds the causes of the changes of any result. Each design in between is solved once, when first needed."""

    def __init__(self, difference: Difference, old: Results, new: Results) -> None:
        self._difference = difference
        self._old = old
        self._new = new
        self._groupings = list(_groupings(difference))
        self._solve_once = cache(self._solve)
        # The transient costs too much to run for every design in between, unless it chose the size of the main.
        alternatives = [*old.sizing.alternatives, *new.sizing.alternatives]
        self._simulated = any("surge" in (alternative.failed or ()) for alternative in alternatives)

    def _solve(self, changes: frozenset[Change]) -> Results | None:
        """Return the results of the old design with only these changes made, or None if that design is invalid."""
        try:
            return solve(self._difference.between(changes), simulated=self._simulated)
        except (Invalid, SpecError):
            return None

    def _shares(self, players: Sequence[Player], path: str) -> list[float] | None:
        """Return each player's share of the change of the result at `path`, or None if some design lacks it."""

        def worth(coalition: frozenset[int]) -> float | None:
            results: Results | None
            if not coalition:
                results = self._old
            elif len(coalition) == len(players):
                results = self._new
            else:
                changes = frozenset(change for member in coalition for change in players[member].changes)
                results = self._solve_once(changes)
            value: float | None = lookup(results, path)
            return value

        return shapley(len(players), worth)

    def causes(self, path: str) -> list[Cause] | None:
        """Return the causes of the change of the result at `path`, largest first.

        Returns None if, however the changes are grouped, a design in between has no such result. The changes are then
        said to act together.
        """
        for players in self._groupings:
            shares = self._shares(players, path)
            if shares is None:
                continue
            noise = _NEGLIGIBLE_SHARE * max(map(abs, shares), default=0)
            causes = [Cause(player, share) for player, share in zip(players, shares, strict=True) if abs(share) > noise]
            return sorted(causes, key=lambda cause: -abs(cause.delta))
        return None
