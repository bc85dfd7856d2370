"""Checks that the pumps take no more than their source can give: the yield of a well, the pressure of a public main."""

from collections.abc import Iterator

from pumpspec.checks.finding import OUTRIGHT, Finding, at_least, at_most, exceeds, pump_path
from pumpspec.physics import heads
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.operation.intake import SuctionState
from pumpspec.stages.properties import typed_at
from pumpspec.stages.study import Study
from pumpspec.stages.system_curve.point import SuctionPoint

# The slack of a pressure is counted in bar, since its limit is usually zero.
_BAR = 1e5


def _unknown_flow(check: str, case: Case) -> Finding:
    """Return `not_checked` for a case with no operating point."""
    runs_past_the_curve = case.miss is not None and case.miss.end == "high"
    return Finding(check, "not_checked", "unknown_flow" if runs_past_the_curve else "no_point")


def _against_yield(case: Case, max_yield: float) -> Finding:
    """Return the flow that one case draws against the source's yield, in m³/s."""
    needed = case.system.design_flow
    needs_too_much = needed is not None and exceeds(needed, max_yield)
    if case.flow is not None:
        # No throttling or smaller pump helps if the need itself is over the yield, so that has its own reason.
        reason = "over_with_demand" if needs_too_much else "over"
        return at_most("well_yield", case.flow, max_yield, "flow", "fail", reason)
    if case.miss and case.miss.end == "high" and exceeds(case.miss.system.flow, max_yield):
        return at_most("well_yield", case.miss.system.flow, max_yield, "flow", "fail", "over_at_end")
    if needed and needs_too_much and case.miss is None:
        return at_most("well_yield", needed, max_yield, "flow", "fail", "demand")
    return _unknown_flow("well_yield", case)


def well_yield(study: Study) -> Iterator[Finding]:
    """Check, in every case, that the station draws no more than `suction.max_yield`. It fails if it draws more.

    A pump that runs past the end of its curve draws at least the flow at that end, and any pump that is still to be
    found would draw at least the design flow. Either fails if it is too much. Any other case with no operating point
    is not checked.
    """
    suction = study.spec.suction
    if suction is None or suction.max_yield is None:
        return
    for case in study.cases:
        yield _against_yield(case, suction.max_yield).at(case, "suction", needed=case.system.design_flow)


def _draws_from_a_main(study: Study) -> bool:
    """Return whether the source is a public main: a band of gauge pressure whose least is above atmospheric.

    The expansion vessel of a closed circuit may have such a band too, and is no main.
    """
    suction = study.spec.suction
    if suction is None or not suction.gauge_pressures or study.pipework.is_circuit:
        return False
    # A band whose ends are equal is stored as one pressure, so only the text shows that it is a band.
    is_band = len(suction.gauge_pressures) > 1 or typed_at(study.spec, "suction", "gauge_pressure", "min") is not None
    return is_band and suction.gauge_pressures[0] > 0


def _at_inlet(study: Study, case: Case, point: SuctionPoint, state: SuctionState, reason: str) -> Finding:
    """Return the gauge pressure at a pump's inlet against the least allowed. `reason` is that of a warning.

    Its details are the pump's `flow`, the suction's `loss`, and the `shortfall` as a head of the liquid.
    """
    conditions, least = case.conditions, study.spec.criteria.min_suction_pressure
    weight = conditions.liquid.specific_weight
    head = heads.head_at_inlet(conditions.surface_head("suction", state.level), point.suction_loss)
    pressure = heads.inlet_pressure(head, conditions.house.axis, weight)
    if exceeds(pressure, conditions.separation):
        finding = at_least("suction_pressure", pressure, least, "pressure", "warn", reason)
        finding = finding._replace(slack=(pressure - least) / _BAR)
    else:
        # No pressure under the vapour's can exist, so none is quoted.
        slack = OUTRIGHT + pressure / _BAR
        finding = Finding("suction_pressure", "warn", "separates", None, least, "pressure", slack=slack, bound="≥")
    details = {"flow": point.pump_flow, "loss": point.suction_loss, "shortfall": (least - pressure) / weight}
    return finding._replace(case=case, details=details)


def _suction_pressures(study: Study, case: Case) -> Iterator[Finding]:
    """Yield the findings of `suction_pressure` in one case."""
    if case.flow is None:
        miss = case.miss
        if miss and miss.end == "high" and miss.suction:
            at_the_end = _at_inlet(study, case, miss.system, miss.suction, "low_at_end")
            if at_the_end.status != "pass":
                yield at_the_end._replace(subject=pump_path(miss.entry))
                return
        yield _unknown_flow("suction_pressure", case).at(case)
        return
    loss_is_known = bool(study.pipework.suction) or study.conditions.house.has_submersible
    for lane in case.lanes:
        if lane.suction:
            finding = _at_inlet(study, case, lane.system, lane.suction, "low")
            if finding.status == "pass" and not loss_is_known:
                finding = finding._replace(status="not_checked", reason="no_pipe")
            yield finding._replace(subject=pump_path(lane.entry))


def suction_pressure(study: Study, base: Study) -> Iterator[Finding]:
    """Check, in every case, that no running pump pulls its inlet under `criteria.min_suction_pressure`.

    It warns if one does. It applies to a public main, which stays one in a scenario that gives it another pressure
    than `base` does, and to any source if the spec states that limit. Past the end of a curve, the pressure is at
    most that at the end. Otherwise it is not checked without an operating point, or without the suction's pipes.
    """
    is_asked_for = study.spec.criteria.present("min_suction_pressure")
    if not (is_asked_for or _draws_from_a_main(study) or _draws_from_a_main(base)):
        return
    if study.spec.suction is None:
        yield Finding("suction_pressure", "not_checked", "no_suction", case=study.base)
        return
    for case in study.cases:
        yield from _suction_pressures(study, case)
