"""Checks of what the ends get: their flow, their pressure, and how evenly; and of a fire pump's curve."""

import math
from collections.abc import Iterator, Sequence

from pumpspec.checks.finding import Finding, at_least, at_most, exceeds, pump_path
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.selection.speed_and_trim import FLOW_TOLERANCE
from pumpspec.stages.study import Study
from pumpspec.stages.system_curve.delivery import LineFlow

_SPREAD = 0.2
FIRE_OVERLOAD_FLOW = 1.5
_FIRE_SHUT_OFF, _FIRE_OVERLOAD_HEAD = 1.4, 0.65


def _ends(study: Study) -> Iterator[tuple[Case, LineFlow]]:
    for case in study.cases:
        lane = case.busiest_lane if case.flow is not None else None
        if lane and lane.system.delivery:
            yield from ((case, lane.system.delivery.lines[end]) for end in study.pipework.ends)


def _against_need(check: Finding, value: float, need: float) -> Finding:
    short = exceeds(need * (1 - FLOW_TOLERANCE), value)
    slack = (value - need) / (need or 1e5)
    return check._replace(status="fail" if short else "pass", reason=check.reason + "_met" * (not short), slack=slack)


def _of_an_end(case: Case, state: LineFlow) -> Iterator[Finding]:
    stated, is_full_load = state.line.stated, case.must_deliver and not exceeds(1, case.system.load_share)
    if case.must_deliver and stated.draw and state.pressure is None:
        yield Finding("delivery", "fail", "separates", None, stated.draw.pressure, "pressure", slack=-9, bound="≥")
    elif case.must_deliver and stated.draw:
        finding = Finding("delivery", "", "pressure", state.pressure, stated.draw.pressure, "pressure", bound="≥")
        yield _against_need(finding, state.pressure or 0, stated.draw.pressure)
    elif is_full_load and stated.need:
        each = len(state.outlets) or 1
        finding = Finding("delivery", "", "flow", state.delivered / each, stated.need / each, "end_flow", bound="≥")
        yield _against_need(finding, state.delivered, stated.need)
    elif case.must_deliver and state.delivered == 0:
        yield Finding("delivery", "warn", "dry")
    if state.flow < 0:
        yield Finding("delivery", "warn", "feeds_back", -state.flow, None, "end_flow", slack=state.flow)
    end, highest = stated.outlet or stated.draw, max((each.pressure for each in state.outlets), default=state.pressure)
    if end and end.max_pressure and highest is not None:
        finding = at_most("delivery", highest, end.max_pressure, "pressure", "fail", "over")
        yield from [finding] * (finding.status != "pass")


def delivery(study: Study) -> Iterator[Finding]:
    if study.pipework.is_plain or (study.pipework.is_circuit and len(study.pipework.lines) == 1):
        return
    yield Finding("delivery", "pass", "pass", slack=math.inf)
    for case in (case for case in study.cases if case.must_deliver and case.flow is None):
        yield Finding("delivery", "not_checked", "no_point", case=case)
    for case, state in _ends(study):
        yield from (finding.at(case, state.line.key) for finding in _of_an_end(case, state))


def uniformity(study: Study) -> Iterator[Finding]:
    if study.base.flow is None and any(end.stated.spreads for end in study.pipework.ends):
        yield Finding("uniformity", "not_checked", "no_point", case=study.base)
    for case, state in _ends(study):
        if (outlet := state.line.stated.outlet) and state.line.stated.spreads:
            pressures = [max(each.pressure, 0) for each in state.outlets]
            # A nozzle with no stated need is rated at what it gets on average.
            rated = state.line.outlet_pressure(float(outlet.flow)) if outlet.flow else sum(pressures) / len(pressures)
            spread = (max(pressures) - min(pressures)) / (rated or 1)
            yield at_most("uniformity", spread, _SPREAD, "share", "warn", "uneven").at(case, state.line.key)


def fire_curve(study: Study) -> Iterator[Finding]:
    design, base = study.design, study.base
    if not (study.spec.fire and study.units):
        return
    if design is None or design.head <= 0 or not study.is_solved:
        yield Finding("fire_curve", "not_checked", "no_curve", case=base)
        return
    units = study.running_units
    for group in [units] if study.conditions.house.in_series else [[unit] for unit in units]:
        subject, point = pump_path(group[0].index), base.loads.get(group[0].index)
        flow = FIRE_OVERLOAD_FLOW * (point.flow * design.flow / base.flow if point and base.flow else design.pump_flow)
        counts = [unit.entry.count if study.conditions.house.in_series else 1 for unit in group]

        def share(at: float, group: Sequence[PumpUnit] = group, counts: Sequence[float] = counts) -> float:
            assert design
            return sum(n * unit.head(min(at, unit.high)) for n, unit in zip(counts, group, strict=True)) / design.head

        if not all(unit.knows_shut_off for unit in group):
            yield Finding("fire_curve", "not_checked", "no_shut_off", case=base, subject=subject)
        else:
            yield at_most("fire_curve", share(0.0), _FIRE_SHUT_OFF, "share", "warn", "steep").at(base, subject)
        # Past the end of its data a curve gives less than it does there.
        finding = at_least("fire_curve", share(flow), _FIRE_OVERLOAD_HEAD, "share", "warn", "weak", "strong")
        if finding.status == "pass" and not all(unit.covers(flow) for unit in group):
            finding = Finding("fire_curve", "not_checked", "off_curve")
        yield finding.at(base, subject, flow=flow)
