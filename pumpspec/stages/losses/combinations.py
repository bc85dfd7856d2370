"""Lists the combinations of the branches that take turns or, if there are too many, seeks the ones that matter."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from pumpspec.spec import limits
from pumpspec.spec.diagnostics import KeyPath
from pumpspec.spec.models.root import Spec
from pumpspec.spec.rules.sections import case_count
from pumpspec.stages.demand import Duty
from pumpspec.stages.losses.questions import design_states, free_head_settings, solved
from pumpspec.stages.losses.situation import Situation
from pumpspec.stages.losses.turns import Turn, Turns

# A search swaps in only this many of the branches that rank highest when each is open alone.
_SWAPPED_IN = 30

_Chosen = tuple[KeyPath, ...]
_Measure = Callable[[Sequence[_Chosen]], list[float]]


@dataclass(frozen=True)
class _Rota:
    """The branches at `paths`, of which `at_once` are open together. `base` is the base case with them all open."""

    base: Situation
    paths: Sequence[KeyPath]
    at_once: int
    demanded: Duty | None

    def _need(self, turn: Turn) -> float:
        """Return the sum of the flows that the open ends need."""
        lines = self.base.pipework.layout.lines
        return sum(lines[end].first.copies * (end.stated.need or 0) for end in replace(self.base, turn=turn).ends)

    def _bare_turn(self, chosen: _Chosen) -> Turn:
        return Turn(tuple(path for path in self.paths if path in chosen), frozenset(self.paths).difference(chosen))

    def turns(self, chosen: Sequence[_Chosen]) -> list[Turn]:
        turns = [self._bare_turn(each) for each in chosen]
        if self.demanded is None:
            return turns
        by_need = sorted(self.paths, key=lambda path: -self._need(self._bare_turn((path,))))
        greatest = self._need(self._bare_turn(tuple(by_need[: self.at_once])))
        return [turn._replace(demand_share=(self._need(turn) / greatest if greatest else 0) or 1.0) for turn in turns]

    def heads_needed(self, chosen: Sequence[_Chosen]) -> list[float]:
        """Return the head of each combination's design point; minus infinity for one that needs no pumping."""
        states = design_states([replace(self.base, turn=turn) for turn in self.turns(chosen)], self.demanded)
        pump = self.base.layout.trains[0].pump
        return [state.head_gain(pump) if state else -math.inf for state in states]

    def flows_under(self, head: float, chosen: Sequence[_Chosen]) -> list[float]:
        """Return what each combination takes when the pumps give one and the same head, in m."""
        layout = self.base.layout
        situations = [replace(self.base, turn=self._bare_turn(each)) for each in chosen]
        asked = [free_head_settings(situation, (), fixed=head) for situation in situations]
        return [state.flow(layout.valve) for state in solved(layout, asked)]

    def greatest(self, measure: _Measure) -> _Chosen:
        """Return a combination that no swap of one branch improves, starting from the branches that rank highest."""
        alone = dict(zip(self.paths, measure([(path,) for path in self.paths]), strict=True))
        ranked = sorted(self.paths, key=lambda path: -alone[path])[: self.at_once + _SWAPPED_IN]
        best = tuple(ranked[: self.at_once])
        while True:
            others = [path for path in ranked if path not in best]
            trials = [best, *((*best[:n], other, *best[n + 1 :]) for n in range(len(best)) for other in others)]
            # Rounding keeps the solver's last digits from being taken for an improvement.
            values = [float(f"{value:.9g}") for value in measure(trials)]
            if values[0] == max(values):
                return best
            best = trials[values.index(max(values))]

    def sought(self) -> list[_Chosen]:
        """Return the combinations that need the most head, and take the most and the least flow.

        Further ones open each of the remaining branches once, so that every end is judged.
        """
        hardest = self.greatest(self.heads_needed)
        head = max(self.heads_needed([hardest])[0], 0)
        easiest = self.greatest(lambda chosen: self.flows_under(head, chosen))
        smallest = self.greatest(lambda chosen: [-flow for flow in self.flows_under(head, chosen)])
        left = [path for path in self.paths if path not in (*hardest, *easiest, *smallest)]
        rest = [(*left[n : n + self.at_once], *hardest)[: self.at_once] for n in range(0, len(left), self.at_once)]
        return list({frozenset(chosen): chosen for chosen in (hardest, easiest, smallest, *rest)}.values())


def turns_of(spec: Spec, base: Situation, demanded: Duty | None) -> Turns:
    """Return the combinations of a spec with `in_use`. `base` is its base case with every branch open."""
    assert spec.in_use
    paths = spec.taking_turns()
    rota = _Rota(base, paths, min(int(spec.in_use.at_once), len(paths)), demanded)
    possible = math.comb(len(paths), rota.at_once)
    can_all_be_solved = possible <= limits.COMBINATIONS and possible * case_count(spec) <= limits.CASES
    chosen = list(combinations(paths, rota.at_once)) if can_all_be_solved else rota.sought()
    by_head = sorted(zip(rota.heads_needed(chosen), rota.turns(chosen), strict=True), key=lambda row: -round(row[0], 7))
    return Turns(tuple(turn for _, turn in by_head), possible)
