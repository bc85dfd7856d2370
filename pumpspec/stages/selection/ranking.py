"""Ranks the pumps of a catalogue, trying only those that could enter the shortlist."""

import heapq
import math
from bisect import insort
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple, TypeGuard

import numpy as np

from pumpspec import progress
from pumpspec.catalog.lookup import Listed
from pumpspec.messages import msg
from pumpspec.spec.tables.catalog import Catalog
from pumpspec.stages.npsh import Intake
from pumpspec.stages.selection.bench import WORST, Bench, Holding, Score
from pumpspec.stages.selection.bounds import Bounds, bounds_of, load_factor
from pumpspec.stages.selection.hardest_scenario import EntryForAllScenarios
from pumpspec.stages.selection.outcomes import Candidate, Rejection, Selection
from pumpspec.stages.system_curve.system import System

SHORTLIST = 5
# The bounds drop a pump that would fail one of these, so they cannot be used if the spec waives one.
BOUNDED_CHECKS = {"operating_point", "flow_met", "delivery", "trim", "speed", "npsh"}
# The near misses are sought among this many of the pumps that are nearest to the duty.
_NEAR_MISSES_TRIED = 15
# This many pumps are scored together.
_SCORED_AT_ONCE = 24
_JOULES_PER_KWH = 3.6e6
_UNBOUNDED = Score(False, -math.inf)
# A bound is loosened by this share, against rounding.
_SLACK = 1e-6

_Outcomes = dict[Listed, Holding | Rejection | None]


class BaseCase(NamedTuple):
    """The base system of the spec or of a scenario, with its suction side."""

    system: System
    intake: Intake | None


class _Prospect(NamedTuple):
    """A pump that has not been solved yet.

    `bound` is the best score that it could reach, and `WORST` if it cannot hold. `distance` is how far its curve lies
    from the duty.
    """

    bound: Score
    distance: float
    curve: Listed
    may_hold_in_scenarios: bool = True


def _best_possible_score(bench: Bench, curve: Listed, bounds: Bounds, price_of_a_metre: float) -> Score:
    """Return a score that the pump is sure not to beat. `price_of_a_metre` turns its least work into a score."""
    entry, position = bench.place.entry, curve.position
    if not bounds.survives[position]:
        return WORST
    if not bounds.has_efficiency[position]:
        return Score(True, curve.facts.get("rated_power", math.inf) * (1 - _SLACK))
    if entry.rank_by == "efficiency":
        return Score(False, -float(bounds.best_efficiency[position]) * (1 + _SLACK))
    price = (curve.facts.get("price") or 0) * (entry.count + entry.standby) if entry.rank_by == "life_cycle_cost" else 0
    return Score(False, (price + min(float(bounds.least_work[position]), 1e9) * price_of_a_metre) * (1 - _SLACK))


def _prospects(bench: Bench, cases: Sequence[BaseCase], price_of_energy: float, bounded: bool) -> list[_Prospect]:
    """Return every listed pump with its bound. Unless `bounded`, any of them could be the best."""
    entry, conditions = bench.place.entry, bench.place.conditions
    catalogs = dict.fromkeys(curve.catalog for curve in bench.listed)
    is_set_for_base = not isinstance(bench.place, EntryForAllScenarios)
    bounds = {catalog: bounds_of(*cases[0], bench.place.index, catalog, is_set_for_base) for catalog in catalogs}
    if not bounded or len(conditions.house.entries) > 1:
        return [_Prospect(_UNBOUNDED, bounds[each.catalog].distance[each.position], each) for each in bench.listed]

    def survives_the_scenarios(catalog: Catalog) -> list[bool]:
        # A pump that is adjusted to the base case's duty is not adjusted again, so a scenario's bounds do not apply.
        applies = not (entry.is_adjusted_to_duty and is_set_for_base)
        scenarios = [case for case in cases[1:] if case.system.duty and applies]
        survivors = [bounds[catalog].survives, *(bounds_of(*case, 0, catalog, False).survives for case in scenarios)]
        return list(np.logical_and.reduce(survivors))

    may_hold = {catalog: survives_the_scenarios(catalog) for catalog in catalogs}
    price_of_a_metre = conditions.liquid.specific_weight * conditions.house.in_line / _JOULES_PER_KWH
    price_of_a_metre *= load_factor(bench.systems, bench.load)
    if entry.rank_by == "life_cycle_cost":
        price_of_a_metre *= price_of_energy
    return [
        _Prospect(
            _best_possible_score(bench, curve, bounds[curve.catalog], price_of_a_metre),
            bounds[curve.catalog].distance[curve.position],
            curve,
            may_hold[curve.catalog][curve.position],
        )
        for curve in bench.listed
    ]


def _holds(outcome: Holding | Rejection | None, in_scenarios: bool) -> TypeGuard[Holding]:
    return isinstance(outcome, Holding) and not (in_scenarios and outcome.scenario_failure())


def _best_so_far(bench: Bench, queue: Sequence[_Prospect], tried: _Outcomes, in_scenarios: bool) -> list[Listed]:
    """Return the best pumps that are not known to fail.

    They are tried from the best bound down, until no other could be among them.
    """
    ranked: list[tuple[Score, tuple[Any, ...], Listed]] = []
    for position, (bound, _, curve, _) in enumerate(progress.counted(queue, msg("trying the catalogue's pumps"))):
        to_beat = ranked[SHORTLIST - 1][0] if len(ranked) >= SHORTLIST else WORST
        if bound > to_beat:
            break
        if not bench.is_scored(curve):
            bench.score([each.curve for each in queue[position : position + _SCORED_AT_ONCE] if each.bound <= to_beat])
        if outcome := tried.get(curve) or bench.try_out(curve, to_beat):
            tried[curve] = outcome
            if _holds(outcome, in_scenarios):
                insort(ranked, (outcome.score, curve.order, curve), key=lambda row: row[:2])
    return [curve for _, _, curve in ranked[:SHORTLIST]]


def _shortlist(bench: Bench, prospects: Sequence[_Prospect], tried: _Outcomes, in_scenarios: bool) -> list[Candidate]:
    """Return the best pumps that hold in every case. Only the best on the sample are judged in them all."""
    queue = [each for each in prospects if each.bound != WORST and (each.may_hold_in_scenarios or not in_scenarios)]
    queue.sort(key=lambda each: (each.bound, each.curve.order))
    while True:
        confirmed = {curve: bench.confirmed(curve) for curve in _best_so_far(bench, queue, tried, in_scenarios)}
        tried |= confirmed
        holding = [outcome.candidate for outcome in confirmed.values() if _holds(outcome, in_scenarios)]
        if len(holding) == len(confirmed):
            return holding


def _by_distance(prospect: _Prospect) -> tuple[float, tuple[Any, ...]]:
    return prospect.distance, prospect.curve.order


def _near_misses(
    bench: Bench, prospects: Sequence[_Prospect], tried: _Outcomes, in_scenarios: bool
) -> Iterator[Rejection]:
    """Yield the rejected pumps, nearest to the duty first.

    With `in_scenarios`, failing in a scenario rejects one too.
    """
    nearest = [each.curve for each in heapq.nsmallest(_NEAR_MISSES_TRIED, prospects, key=_by_distance)]
    bench.score(nearest)
    failed = [each for each in prospects if each.curve in tried and not _holds(tried[each.curve], in_scenarios)]
    further = [each.curve for each in sorted(failed, key=_by_distance) if each.curve not in nearest]
    for curve in chain(nearest, further):
        outcome = bench.in_every_case(curve)
        if isinstance(outcome, Rejection):
            yield outcome
        elif outcome and in_scenarios and (failure := outcome.scenario_failure()):
            data = curve.data()
            yield Rejection(data.model, data.impeller, failure.check, data, failure)


def _selection(
    bench: Bench, prospects: Sequence[_Prospect], tried: _Outcomes, best: Sequence[Candidate], everywhere: bool | None
) -> Selection:
    return Selection(
        candidates=tuple(best),
        rejected=tuple(islice(_near_misses(bench, prospects, tried, in_scenarios=bool(everywhere)), SHORTLIST)),
        entry=bench.place.index,
        holds_in_scenarios=everywhere,
        listed=bench.listed,
        duty=bench.place.duty,
    )


def select(
    for_base: Sequence[Bench],
    for_scenarios: Sequence[Bench],
    cases: Sequence[BaseCase],
    price_of_energy: float,
    bounded: bool,
) -> Selection:
    """Return the best pumps that hold in every scenario too or, if none does, those that hold in the base conditions.

    `for_scenarios` are the benches on which to seek the former, in turn, and `for_base` the latter. A bench may be in
    both. If no pump holds at all, the near misses are those of the first of `for_base`.
    """
    first = for_base[0]
    on_first: tuple[list[_Prospect], _Outcomes] = _prospects(first, cases, price_of_energy, bounded), {}
    for benches, in_scenarios in ((for_scenarios, True), (for_base, False)):
        for bench in benches:
            prospects, tried = on_first if bench is first else (_prospects(bench, cases, price_of_energy, bounded), {})
            if best := _shortlist(bench, prospects, tried, in_scenarios):
                return _selection(bench, prospects, tried, best, in_scenarios if len(cases) > 1 else None)
    return _selection(first, *on_first, [], None)
