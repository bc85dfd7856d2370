"""Checks of the suction side: cavitation, the maker's lift and submergence."""

from collections.abc import Iterator
from functools import partial
from operator import attrgetter
from typing import Any

from pumpspec.checks.finding import Finding, at_least, at_most, exceeds, pump_path
from pumpspec.stages.npsh import npsh_with_margin
from pumpspec.stages.operation.cases import Case, Lane
from pumpspec.stages.operation.intake import SuctionState
from pumpspec.stages.study import Study


def _suction_states(study: Study) -> Iterator[tuple[Case, Lane, SuctionState]]:
    """Yield the suction state of each pump that draws from the source, in every case."""
    for case in study.cases:
        yield from ((case, lane, lane.suction) for lane in case.lanes if lane.suction)


def _remedy(lane: Lane, state: SuctionState, shortfall: str) -> dict[str, Any]:
    """Return the details of a remedy: the state's attribute named `shortfall`, and the level that would make it up.

    The level takes solving the case again, so it is a function that is called only if it is printed.
    """
    assert lane.mending_level
    return {"shortfall": getattr(state, shortfall), "level": partial(lane.mending_level, attrgetter(shortfall))}


def _unless_guessed(study: Study, state: SuctionState, finding: Finding) -> Finding:
    """Return the finding, but as `not_checked` if it is a pass that rests on a favourable guess.

    The guess is a vapour pressure that is unknown or doubtful, or no loss for a lift whose pipe is not described.
    """
    if finding.status != "pass":
        return finding
    liquid = study.conditions.liquid
    is_submersible = state.level_by_pump is not None
    if liquid.vapor_pressure is None:
        reason = "no_vapor_pressure"
    elif liquid.doubtful_vapor_pressure:
        reason = "cold_vapor_pressure"
    elif not study.pipework.suction and not is_submersible and exceeds(state.lift, 0):
        reason = "no_pipe"
    else:
        return finding
    return finding._replace(status="not_checked", reason=reason)


def _npsh_off_the_curve(case: Case) -> Iterator[Finding]:
    """Yield what is known of a pump that runs past the end of its curve.

    It is at least as short of NPSH as it is at that end, so a shortfall there fails. Otherwise it is not checked.
    """
    if case.miss is None or case.lanes:
        return
    miss, state, subject = case.miss, case.miss.suction, pump_path(case.miss.entry)
    if miss.end == "high" and state and state.available is not None:
        finding = at_least("npsh", state.available, state.needed, "head", "fail", "short_at_end")
        yield finding.at(case, subject, flow=miss.point.flow, shortfall=-finding.slack)
        yield Finding("npsh", "not_checked", "off_curve").at(case, subject)


def _needed_past_the_data(study: Study, case: Case, lane: Lane) -> float | None:
    """Return the least NPSH, in m and with its margin, that a pump running past its NPSH data needs; else None."""
    unit = next((unit for unit in case.units if unit.index == lane.entry), None)
    required = unit.least_npsh_required(float(lane.system.pump_flow)) if unit else None
    return npsh_with_margin(required, study.spec.criteria) if required else None


def _npsh_of_lane(study: Study, case: Case, lane: Lane, state: SuctionState, available: float) -> Finding:
    """Return the NPSH available against the required. Where that is unknown, only a certain failure is reported."""
    if state.required is not None:
        return at_least("npsh", available, state.needed, "head", "fail", "short")
    least = _needed_past_the_data(study, case, lane)
    if least and exceeds(least, available):
        return at_least("npsh", available, least, "head", "fail", "short_past_data")
    # With no NPSH required, what is needed is the margin alone.
    margin = state.needed
    if exceeds(available, margin):
        return Finding("npsh", "not_checked", "no_required", available, None, "head", slack=available)
    return Finding("npsh", "fail", "none_left", available, margin, "head", slack=available - margin, bound=">")


def npsh(study: Study) -> Iterator[Finding]:
    """Check, in every case, that the NPSH available at each pump that draws covers the required with its margin.

    It fails if it does not. Where the required is unknown, it still fails if the available is under what the end of
    the pump's data needs, or is not over the margin alone; otherwise it is not checked. Nor is it checked without a
    suction, a vapour pressure or a flow, or if a pass rests on a guess.
    """
    if study.spec.suction is None:
        yield Finding("npsh", "not_checked", "no_suction")
    elif study.conditions.liquid.vapor_pressure is None:
        yield Finding("npsh", "not_checked", "no_vapor_pressure", case=study.base)
    elif not study.base.lanes:
        yield Finding("npsh", "not_checked", "no_flow", case=study.base)
    for case in study.cases:
        yield from _npsh_off_the_curve(case)
    for case, lane, state in _suction_states(study):
        if state.available is not None:
            finding = _unless_guessed(study, state, _npsh_of_lane(study, case, lane, state, state.available))
            remedy = _remedy(lane, state, "npsh_shortfall")
            yield finding.at(case, pump_path(lane.entry), most=state.max_required, **remedy)


def suction_lift(study: Study) -> Iterator[Finding]:
    """Check, in every case, that the lift plus the suction loss is within the maker's limit. It fails if it is not.

    It applies only to a pump that has such a limit. It is not checked without a suction or a flow, or if a pass rests
    on a guess.
    """
    for index, pump in enumerate(study.spec.pumps):
        if pump.max_suction_lift is not None and not any(_suction_states(study)):
            yield Finding("suction_lift", "not_checked", "no_suction", subject=pump_path(index))
    for case, lane, state in _suction_states(study):
        if state.lift_limit is not None:
            finding = at_most("suction_lift", state.lift, state.lift_limit, "head", "fail", "over")
            remedy = _remedy(lane, state, "lift_excess")
            yield _unless_guessed(study, state, finding).at(case, pump_path(lane.entry), **remedy)


def inlet_submergence(study: Study) -> Iterator[Finding]:
    """Check, in every case, that the suction's inlet is deep enough not to draw air. It fails if it is not.

    It applies only if the spec places the inlet: at an elevation, or floating at a depth under the level.
    """
    suction = study.spec.suction
    if suction is None:
        return
    for case, _, state in _suction_states(study):
        if state.submergence is None:
            continue
        if suction.inlet_depth is not None:
            depth, reason = suction.inlet_depth, "floating"
        else:
            depth, reason = state.level - (suction.inlet_elevation or 0), "shallow"
        finding = at_least("submergence", depth, state.submergence, "head", "fail", reason)
        yield finding.at(case, "suction", elevation=state.level - state.submergence, depth=state.submergence)


def pump_submergence(study: Study) -> Iterator[Finding]:
    """Check, in every case, that a submersible pump lies under the dynamic level.

    It fails if the level falls to the pump, and warns if the cover is under `criteria.pump_submergence`.
    """
    least = study.spec.criteria.pump_submergence
    for case, lane, state in _suction_states(study):
        if state.level_by_pump is None:
            continue
        depth = state.level - state.level_by_pump
        if exceeds(depth, 0):
            finding = at_least("submergence", depth, least, "head", "warn", "pump_shallow", "pump_covered")
        else:
            finding = Finding("submergence", "fail", "pump_dry", depth, 0.0, "head", slack=depth, bound=">")
        yield finding.at(case, pump_path(lane.entry), dynamic=state.level, elevation=state.level - least)
