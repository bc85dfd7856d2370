"""Checks of the suction side: cavitation, the maker's lift and submergence."""

from collections.abc import Iterator
from functools import partial
from operator import attrgetter
from typing import Any

from pumpspec.checks.finding import Finding, at_least, at_most, exceeds, pump_path
from pumpspec.stages.operation.cases import Case, Lane
from pumpspec.stages.operation.intake import SuctionState
from pumpspec.stages.study import Study


def _states(study: Study) -> Iterator[tuple[Case, Lane, SuctionState]]:
    for case in study.cases:
        yield from ((case, lane, lane.suction) for lane in case.lanes if lane.suction)


def _remedy(lane: Lane, state: SuctionState, shortfall: str) -> dict[str, Any]:
    assert lane.mending_level
    return {"shortfall": getattr(state, shortfall), "level": partial(lane.mending_level, attrgetter(shortfall))}


def _unless_guessed(study: Study, state: SuctionState, finding: Finding) -> Finding:
    """A pass that rests on a favourable guess is none."""
    pipework, liquid = study.pipework, study.conditions.liquid
    guesses = {
        "no_vapor_pressure": liquid.vapor_pressure is None,
        "cold_vapor_pressure": liquid.doubtful_vapor_pressure,
        "no_pipe": not pipework.suction and state.level_by_pump is None and exceeds(state.lift, 0),
    }
    reason = next((name for name, guessed in guesses.items() if guessed), None)
    return finding._replace(status="not_checked", reason=reason) if reason and finding.status == "pass" else finding


def _npsh_off_the_curve(case: Case) -> Iterator[Finding]:
    """A pump that runs past the end of its curve is at least as short of NPSH as it is at that end."""
    if case.miss is None or case.lanes:
        return
    miss, state, subject = case.miss, case.miss.suction, pump_path(case.miss.entry)
    if miss.end == "high" and state and state.available is not None:
        finding = at_least("npsh", state.available, state.needed, "head", "fail", "short_at_end")
        yield finding.at(case, subject, flow=miss.point.flow, shortfall=-finding.slack)
        yield Finding("npsh", "not_checked", "off_curve").at(case, subject)


def _least_needed(study: Study, case: Case, lane: Lane) -> float | None:
    unit, criteria = next((each for each in case.units if each.index == lane.entry), None), study.spec.criteria
    least = unit.least_npsh_required(float(lane.system.pump_flow)) if unit else None
    return least and max(least + criteria.npsh_margin, least * criteria.npsh_ratio)


def npsh(study: Study) -> Iterator[Finding]:
    if study.spec.suction is None:
        yield Finding("npsh", "not_checked", "no_suction")
    elif study.conditions.liquid.vapor_pressure is None:
        yield Finding("npsh", "not_checked", "no_vapor_pressure", case=study.base)
    elif not study.base.lanes:
        yield Finding("npsh", "not_checked", "no_flow", case=study.base)
    for case in study.cases:
        yield from _npsh_off_the_curve(case)
    for case, lane, state in _states(study):
        available, subject = state.available, pump_path(lane.entry)
        if available is None:
            continue
        limit = state.needed
        if state.required is not None:
            finding = at_least("npsh", available, limit, "head", "fail", "short")
        elif (least := _least_needed(study, case, lane)) and exceeds(least, available):
            finding = at_least("npsh", available, least, "head", "fail", "short_past_data")
        elif exceeds(available, limit):
            finding = Finding("npsh", "not_checked", "no_required", available, None, "head", slack=available)
        else:
            finding = Finding("npsh", "fail", "none_left", available, limit, "head", slack=available - limit, bound=">")
        remedy = _remedy(lane, state, "npsh_shortfall")
        yield _unless_guessed(study, state, finding).at(case, subject, most=state.max_required, **remedy)


def suction_lift(study: Study) -> Iterator[Finding]:
    for index, pump in enumerate(study.spec.pumps):
        if pump.max_suction_lift is not None and not any(_states(study)):
            yield Finding("suction_lift", "not_checked", "no_suction", subject=pump_path(index))
    for case, lane, state in _states(study):
        if state.lift_limit is not None:
            finding = at_most("suction_lift", state.lift, state.lift_limit, "head", "fail", "over")
            remedy = _remedy(lane, state, "lift_excess")
            yield _unless_guessed(study, state, finding).at(case, pump_path(lane.entry), **remedy)


def inlet_submergence(study: Study) -> Iterator[Finding]:
    suction = study.spec.suction
    for case, _, state in _states(study):
        if suction and state.submergence is not None:
            floats = suction.inlet_depth is not None
            depth = suction.inlet_depth or 0.0 if floats else state.level - (suction.inlet_elevation or 0)
            finding = at_least(
                "submergence", depth, state.submergence, "head", "fail", "floating" if floats else "shallow"
            )
            yield finding.at(case, "suction", elevation=state.level - state.submergence, depth=state.submergence)


def pump_submergence(study: Study) -> Iterator[Finding]:
    for case, lane, state in _states(study):
        if state.level_by_pump is not None:
            depth = state.level - state.level_by_pump
            least = study.spec.criteria.pump_submergence
            finding = at_least("submergence", depth, least, "head", "warn", "pump_shallow", "pump_covered")
            if not exceeds(depth, 0):
                finding = Finding("submergence", "fail", "pump_dry", depth, 0.0, "head", slack=depth, bound=">")
            yield finding.at(case, pump_path(lane.entry), dynamic=state.level, elevation=state.level - least)
