"""Checks of the suction side: cavitation, the maker's lift and submergence."""

from collections.abc import Iterator

from pumpspec.checks.finding import Finding, at_least, at_most, exceeds, pump_path
from pumpspec.stages.cases import Branch, Case
from pumpspec.stages.npsh import SuctionState
from pumpspec.stages.study import Study


def _states(study: Study) -> Iterator[tuple[Case, Branch, SuctionState]]:
    for case in study.cases:
        yield from ((case, branch, branch.suction) for branch in case.branches if branch.suction)


def _level_details(case: Case, state: SuctionState, shortfall: float) -> dict[str, float]:
    """The static level that would make up a shortfall."""
    return {"shortfall": shortfall, "level": (case.suction_level or 0) + shortfall, "dynamic": state.level}


def npsh(study: Study) -> Iterator[Finding]:
    criteria = study.spec.criteria
    if study.spec.suction is None:
        yield Finding("npsh", "not_checked", "no_suction")
    elif study.installation.liquid.vapor_pressure is None:
        yield Finding("npsh", "not_checked", "no_vapor_pressure", case=study.base)
    elif not study.base.branches:
        yield Finding("npsh", "not_checked", "no_flow", case=study.base)
    for case, branch, state in _states(study):
        available, subject = state.available, pump_path(branch.entry)
        if available is None:
            continue
        if state.required is not None:
            limit = max(state.required + criteria.npsh_margin, state.required * criteria.npsh_ratio)
            finding = at_least("npsh", available, limit, "head", "fail", "short")
        elif exceeds(available, criteria.npsh_margin):
            limit, finding = (
                available,
                Finding("npsh", "not_checked", "no_required", available, None, "head", slack=available),
            )
        else:
            limit = criteria.npsh_margin
            finding = Finding("npsh", "fail", "none_left", available, limit, "head", slack=available - limit, bound=">")
        details = _level_details(case, state, limit - available)
        yield finding.at(case, subject, required=state.required, most=state.max_required, **details)


def suction_lift(study: Study) -> Iterator[Finding]:
    for index, pump in enumerate(study.spec.pumps):
        if pump.max_suction_lift is not None and not any(_states(study)):
            yield Finding("suction_lift", "not_checked", "no_suction", subject=pump_path(index))
    for case, branch, state in _states(study):
        limit = None if branch.entry is None else study.spec.pumps[branch.entry].max_suction_lift
        if limit is not None:
            finding = at_most("suction_lift", state.lift, limit, "head", "fail", "over")
            yield finding.at(case, pump_path(branch.entry), **_level_details(case, state, state.lift - limit))


def submergence(study: Study) -> Iterator[Finding]:
    inlet = study.spec.suction.inlet_elevation if study.spec.suction else None
    for case, branch, state in _states(study):
        if state.submergence is not None and inlet is not None:
            finding = at_least("submergence", state.level - inlet, state.submergence, "head", "fail", "shallow")
            yield finding.at(case, "suction", elevation=state.level - state.submergence)
        if state.level_by_pump is not None:
            depth = state.level - state.level_by_pump
            status, reason = ("pass", "pump_covered") if exceeds(depth, 0) else ("fail", "pump_dry")
            finding = Finding("submergence", status, reason, depth, 0.0, "head", slack=depth, bound=">")
            yield finding.at(case, pump_path(branch.entry), dynamic=state.level)
