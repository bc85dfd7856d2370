"""Checks the flow and the pressure that the ends get, how evenly they get it, and the curve of a fire pump."""

import math
from collections.abc import Iterator, Sequence

from pumpspec.checks.finding import OUTRIGHT, Finding, at_least, at_most, exceeds, pump_path
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.selection.speed_and_trim import FLOW_TOLERANCE
from pumpspec.stages.states import States
from pumpspec.stages.study import Study
from pumpspec.stages.system_curve.delivery import LineFlow
from pumpspec.stages.system_curve.point import SystemPoint

# The pressures of one line's outlets may differ by this share of their rated pressure.
_MAX_PRESSURE_SPREAD = 0.2
# A fire pump's overload point, as a share of the design flow.
FIRE_OVERLOAD_FLOW = 1.5
# As shares of the design head: the most that a fire pump may give at shut-off, and the least at the overload point.
_FIRE_MAX_SHUT_OFF, _FIRE_MIN_OVERLOAD_HEAD = 1.4, 0.65
# Scales the slack of a draw that needs no pressure: 1 bar, in Pa.
_PRESSURE_SCALE = 1e5


def _end_states(study: Study) -> Iterator[tuple[Case, LineFlow]]:
    """Yield the flow and pressure at each end of the discharge, in every case that has an operating point."""
    for case in study.cases:
        lane = case.busiest_lane if case.flow is not None else None
        if lane and lane.system.delivery:
            yield from ((case, lane.system.delivery.lines[end]) for end in case.system.ends)


def _against_need(quantity: str, kind: str, value: float, need: float, outlets: int = 1) -> Finding:
    """Return an end's `pressure` or `flow` against its need. The finding shows the share of one of its `outlets`."""
    is_short = exceeds(need * (1 - FLOW_TOLERANCE), value)
    judged = quantity if outlets == 1 else "mean_flow"
    status, reason = ("fail", judged) if is_short else ("pass", f"{judged}_met")
    slack = (value - need) / (need or _PRESSURE_SCALE)
    if kind == "end_flow":
        value, need = value / outlets, need / outlets
    return Finding("delivery", status, reason, value, need, kind, slack=slack, bound="≥")


def _need_of_an_end(case: Case, state: LineFlow) -> Iterator[Finding]:
    """Yield whether a draw gets its pressure, or another end its flow, in a case that must deliver."""
    stated = state.line.stated
    # Under a partial load, tanks and outlets are not meant to get their whole flow.
    is_full_load = not exceeds(1, case.system.load_share)
    if stated.draw:
        if state.pressure is None:
            yield Finding(
                "delivery", "fail", "separates", None, stated.draw.pressure, "pressure", slack=OUTRIGHT, bound="≥"
            )
        else:
            yield _against_need("pressure", "pressure", state.pressure, stated.draw.pressure)
    elif is_full_load and stated.need:
        yield _against_need("flow", "end_flow", state.delivered, stated.need, len(state.outlets) or 1)
    elif state.delivered == 0:
        yield Finding("delivery", "warn", "dry")


def _findings_of_an_end(case: Case, state: LineFlow) -> Iterator[Finding]:
    if case.must_deliver:
        yield from _need_of_an_end(case, state)
    if state.flow < 0:
        yield Finding("delivery", "warn", "feeds_back", -state.flow, None, "end_flow", slack=state.flow)
    consumer = state.line.stated.outlet or state.line.stated.draw
    highest = max((outlet.pressure for outlet in state.outlets), default=state.pressure)
    if consumer and consumer.max_pressure and highest is not None and exceeds(highest, consumer.max_pressure):
        yield at_most("delivery", highest, consumer.max_pressure, "pressure", "fail", "over")


def delivery(study: Study) -> Iterator[Finding]:
    """Check what each end of the discharge gets. It does not apply to one line that fills a tank or returns.

    With all duty pumps running, and in each load row, it fails if an end is short of its flow or pressure by more
    than `FLOW_TOLERANCE`, warns if an end with no need to meet gets nothing, and is not checked without an operating
    point. In any case, it fails over an end's `max_pressure`, and warns if a tank feeds back.
    """
    if study.pipework.is_plain or (study.pipework.is_circuit and len(study.pipework.lines) == 1):
        return
    yield Finding("delivery", "pass", "pass", slack=math.inf)
    for case in study.cases:
        if case.must_deliver and case.flow is None:
            yield Finding("delivery", "not_checked", "no_point", case=case)
    for case, state in _end_states(study):
        yield from (finding.at(case, state.line.key) for finding in _findings_of_an_end(case, state))


def beyond_the_stated_duty(study: Study, base: Study) -> Iterator[Finding]:
    """Leave `delivery` not checked where, with no curve, a case of a branched line needs more than the stated duty.

    Each such case is taken at its own design point, but the pump is bought for the base case's. No falling curve
    through that point gives more flow at the same head, or more head at the same flow. Other branches in use may need
    a flow that is off the curve altogether, so for them more flow is enough, at any head.
    """
    stated = (base if study.spec.pumps == base.spec.pumps else study).base
    if study.is_solved or len(study.pipework.lines) == 1 or not stated.flow or (stated.head or 0) <= 0:
        return
    for case in study.cases:
        if not (case.must_deliver and case.flow and case.head and stated.head):
            continue
        more_flow, more_head = case.flow / stated.flow - 1, case.head / stated.head - 1
        is_above = max(more_flow, more_head) > FLOW_TOLERANCE and min(more_flow, more_head) > -FLOW_TOLERANCE
        if is_above or (case.open != stated.open and more_flow > FLOW_TOLERANCE and case.head > 0):
            # A duty that is surely out of reach governs, and among those the one of most power.
            slack = (OUTRIGHT if is_above else 0) - (1 + more_flow) * (1 + more_head)
            finding = Finding("delivery", "not_checked", "beyond_duty" if is_above else "more_flow", slack=slack)
            yield finding.at(case, flow=case.flow, head=case.head, stated_flow=stated.flow, stated_head=stated.head)


def draws_past_a_summit(states: States) -> Iterator[Finding]:
    """Fail `delivery` where the head does not bring fixed draws over a summit whose air valve then lets air in."""
    for case, summit in states.vented.starved.items() if states.vented else ():
        if case.must_deliver:
            finding = Finding("delivery", "fail", "summit", slack=OUTRIGHT)
            yield finding.at(case, summit.run.path, elevation=summit.elevation)


def _max_pressures(study: Study) -> dict[Line, float]:
    consumers = {end: end.stated.outlet or end.stated.draw for end in study.pipework.ends}
    return {end: consumer.max_pressure for end, consumer in consumers.items() if consumer and consumer.max_pressure}


def with_no_draw(states: States) -> Iterator[Finding]:
    """Check each end that has a `max_pressure` while the pumps run against shut taps. It fails over that pressure.

    It is not checked if the pumps' head at so low a flow is not known.
    """
    limits = _max_pressures(states.study)
    for no_draw in states.no_draw if limits else ():
        for end in (end for end in no_draw.situation.ends if end in limits):
            finding = at_most(
                "delivery", no_draw.pressure_at(end), limits[end], "pressure", "fail", "over_with_no_draw"
            )
            if finding.status == "fail":
                yield finding.at(no_draw.case, end.key)
            elif not no_draw.is_exact:
                yield finding._replace(status="not_checked", reason="no_shut_off").at(no_draw.case, end.key)


def with_tanks_shut(states: States) -> Iterator[Finding]:
    """Warn under `delivery` of each end that is over its `max_pressure` once the tanks' float valves shut too.

    It only warns, since the spec does not say whether a tank has such a valve.
    """
    limits = _max_pressures(states.study)
    for shut in states.tanks_shut if limits else ():
        for end in (end for end in shut.situation.ends if end in limits):
            finding = at_most("delivery", shut.pressure_at(end), limits[end], "pressure", "warn", "over_tanks_shut")
            if finding.status == "warn":
                yield finding.at(shut.case, end.key)
            elif not shut.is_exact and all(each.is_exact for each in states.no_draw):
                yield finding._replace(status="not_checked", reason="unknown_tanks_shut").at(shut.case, end.key)


def when_stopped(states: States) -> Iterator[Finding]:
    """Warn under `delivery` of each tank that drains into another end while the pumps are stopped."""
    for stopped in states.stopped if len(states.study.pipework.ends) > 1 else ():
        for tank, flow in stopped.draining.items():
            # A running fault of the same status is the graver, so this one's slack is positive.
            finding = Finding("delivery", "warn", "drains_when_stopped", flow, None, "end_flow", slack=1 / (1 + flow))
            yield finding.at(stopped.case, tank.key)


def never_opened(studies: Sequence[Study]) -> Iterator[Finding]:
    """Leave `delivery` not checked at each end that is closed in the base case and in every scenario."""
    opened = {end.path for study in studies for end in study.pipework.ends}
    ends = {line.path: line for study in studies for line in study.pipework.lines.values() if not line.branches}
    for end in (end for path, end in ends.items() if path not in opened):
        yield Finding("delivery", "not_checked", "never_opened", subject=end.key)


def uniformity(study: Study) -> Iterator[Finding]:
    """Check, in every case, that the outlets spread along one line get similar pressures.

    It warns if they differ by over 20 % of their rated pressure, and is not checked if the base case has no
    operating point. Lines are not compared with each other.
    """
    if study.base.flow is None and any(end.stated.spreads for end in study.pipework.ends):
        yield Finding("uniformity", "not_checked", "no_point", case=study.base)
    for case, state in _end_states(study):
        stated = state.line.stated
        if not (stated.outlet and stated.spreads):
            continue
        pressures = [max(outlet.pressure, 0) for outlet in state.outlets]
        if stated.outlet.flow:
            rated = state.line.outlet_pressure(float(stated.outlet.flow))
        else:
            # A nozzle with no stated need is rated at what it gets on average.
            rated = sum(pressures) / len(pressures)
        spread = (max(pressures) - min(pressures)) / (rated or 1)
        yield at_most("uniformity", spread, _MAX_PRESSURE_SPREAD, "share", "warn", "uneven").at(case, state.line.key)


def _fire_curve_of(pumps: Sequence[tuple[float, PumpUnit]], design: SystemPoint, base: Case) -> Iterator[Finding]:
    """Yield the findings for pumps whose heads add up, each given with its count: one pump, or all those in series."""

    def head_share(flow: float) -> float:
        # Past the end of its data a curve gives less than it does there, so the end can only prove a shortfall.
        return sum(count * unit.head(min(flow, unit.high)) for count, unit in pumps) / design.head

    units = [unit for _, unit in pumps]
    subject = pump_path(units[0].index)
    if all(unit.knows_shut_off for unit in units):
        yield at_most("fire_curve", head_share(0.0), _FIRE_MAX_SHUT_OFF, "share", "warn", "steep").at(base, subject)
    else:
        yield Finding("fire_curve", "not_checked", "no_shut_off", case=base, subject=subject)

    # The pump takes the same share of the design flow as it does of the base case's flow.
    point = base.loads.get(units[0].index)
    design_flow = point.flow * design.flow / base.flow if point and base.flow else design.pump_flow
    overload = FIRE_OVERLOAD_FLOW * design_flow
    finding = at_least("fire_curve", head_share(overload), _FIRE_MIN_OVERLOAD_HEAD, "share", "warn", "weak", "strong")
    if finding.status == "pass" and not all(unit.covers(overload) for unit in units):
        finding = Finding("fire_curve", "not_checked", "off_curve")
    yield finding.at(base, subject, flow=overload)


def fire_curve(study: Study) -> Iterator[Finding]:
    """Check that a fire pump's curve is flat enough. Pumps in series are judged together, and others one by one.

    It warns if the shut-off head is over 140 % of the design head, or if the head at 150 % of the design flow is
    under 65 % of it. It is not checked without a curve and a design head, or where the data do not reach those flows.
    """
    if not (study.spec.fire and study.units):
        return
    design = study.design
    if design is None or design.head <= 0 or not study.is_solved:
        yield Finding("fire_curve", "not_checked", "no_curve", case=study.base)
        return
    for train in study.base.trains:
        yield from _fire_curve_of(
            [(count, study.running_units[index]) for index, count in train.pumps], design, study.base
        )
