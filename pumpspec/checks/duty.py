"""Checks that the pumps run, deliver, share the flow and stay near their best point."""

from collections.abc import Iterator

from pumpspec.checks.finding import Finding, at_least, at_most, exceeds, pump_path
from pumpspec.physics.pumps import share_of_best_flow
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.operation.control import held_head
from pumpspec.stages.selection.speed_and_trim import FLOW_TOLERANCE
from pumpspec.stages.study import Study


def operating_point(study: Study) -> Iterator[Finding]:
    pumps = study.spec.pumps
    if pumps and pumps[0].is_open:
        if pumps[0].count > 1 and not study.conditions.house.in_series:
            yield Finding("operating_point", "not_checked", "alone", subject=pump_path(0))
    elif pumps and not study.is_solved:
        yield Finding("operating_point", "not_checked", "no_curve", case=study.base)
    for case in study.cases if study.is_solved else ():
        if miss := case.miss:
            reason = "shut_off" if miss.end == "low" and not miss.point.flow else miss.end
            reason = "draws" if miss.draws else reason
            details = {
                "draws": miss.draws or 0,
                "flow": miss.point.flow,
                "pump_head": miss.point.head,
                "system_head": miss.system.head,
            }
            if study.conditions.house.in_series:
                details["pump_head"] = sum(case.running[n] * point.head for n, point in case.loads.items())
            details["gap"] = abs(details["pump_head"] - miss.system.head)
            if reason == "shut_off" and (held := held_head(case)) is not None and held <= miss.system.head:
                reason, details["pump_head"] = "held", held
            yield Finding("operating_point", "fail", reason).at(case, pump_path(miss.entry), **details)
        else:
            yield Finding("operating_point", "pass", "pass", case.flow, None, "flow").at(case, head=case.head)


def flow_met(study: Study) -> Iterator[Finding]:
    duty = study.duty
    if duty is None or not study.is_solved:
        return
    for case in (case for case in study.cases if case.row is not None or (case.all_running and study.spec.demand)):
        wanted, of_load = case.system.load or duty.flow, "_load" * (case.row is not None)
        if case.flow is None:
            yield Finding("flow_met", "not_checked", "no_point", None, wanted, "flow", case, bound="≥")
            continue
        short = exceeds(wanted * (1 - FLOW_TOLERANCE), case.flow)
        status, reason, slack = *(("fail", "short") if short else ("pass", "pass")), case.flow / wanted - 1
        finding = Finding("flow_met", status, reason + of_load, case.flow, wanted, "flow", slack=slack, bound="≥")
        yield finding.at(case, shortfall=-slack, head=case.system.design and case.system.design.head)


def operating_region(study: Study) -> Iterator[Finding]:
    criteria = study.spec.criteria
    band = criteria.operating_region
    # A fire pump runs too seldom for its efficiency to matter.
    for unit in study.running_units if criteria.present("operating_region") or not study.spec.fire else ():
        subject = pump_path(unit.index)
        if unit.best_flow is None:
            yield Finding("operating_region", "not_checked", "no_peak", subject=subject)
            continue
        for case in study.cases:
            if case.flow and (point := case.loads.get(unit.index)) and point.flow:
                best = next(each.best_flow for each in case.units if each.index == unit.index) or 0
                share, flows = share_of_best_flow(point.flow, best), {"low": band.min * best, "high": band.max * best}
                yield at_least("operating_region", share, band.min, "share", "warn", "low").at(case, subject, **flows)
                yield at_most("operating_region", share, band.max, "share", "warn", "high").at(case, subject, **flows)


def _starting_head(study: Study, case: Case) -> Iterator[tuple[int, float | None]]:
    """The head that each start can put against the static head."""
    units = case.fastest
    if study.conditions.house.in_series:
        known = all(unit.shut_off_head is not None for unit in units)
        yield 0, sum(unit.entry.count * (unit.shut_off_head or 0) for unit in units) if known else None
    else:
        yield from ((unit.index, unit.shut_off_head) for unit in units)


def curve_stability(study: Study) -> Iterator[Finding]:
    for case in study.cases if study.is_solved else ():
        static = case.system.static_head
        for index, shut_off in _starting_head(study, case):
            subject = pump_path(index)
            if shut_off is None:
                yield Finding("curve_stability", "not_checked", "no_shut_off", static, None, "head").at(case, subject)
                continue
            starts = exceeds(shut_off, static)
            status, reason = ("pass", "pass") if starts else ("fail", "cannot_start")
            yield Finding(
                "curve_stability", status, reason, static, shut_off, "head", case, subject, shut_off - static, "<"
            )
            if case.crossings > 1:
                yield Finding(
                    "curve_stability", "warn", "crossings", case.crossings, 1, "count", case, subject, bound="≤"
                )


def pump_share(study: Study) -> Iterator[Finding]:
    if study.conditions.house.in_series or not study.is_solved:
        return
    by_key = {(id(case.system.wide_open), case.running): case for case in study.combinations}
    for case in (case for case in study.cases if sum(case.running) > 1):
        for unit in case.fastest:
            subject, shut_off = pump_path(unit.index), unit.shut_off_head
            is_shut = case.flow is not None and not case.loads[unit.index].flow
            fewer = tuple(count - (index == unit.index) for index, count in enumerate(case.running))
            before = None if is_shut else by_key.get((id(case.system.wide_open), fewer))
            # Where the others alone run off their curves, they hold less head than they do with this pump's help.
            header = (before if before and before.flow else case).header_head
            if header is None or shut_off is None:
                yield Finding("pump_share", "not_checked", "no_shut_off" if shut_off is None else "no_point").at(
                    case, subject
                )
                continue
            opens = not is_shut and exceeds(shut_off, header)
            status, reason = ("pass", "pass") if opens else ("fail", "shut")
            yield Finding("pump_share", status, reason, shut_off, header, "head", case, subject, shut_off - header, ">")


def filling(study: Study) -> Iterator[Finding]:
    """A pump in parallel may be the one that starts an empty line."""
    for case in (case for case in study.cases if case.all_running):
        if case.system.filling is None:
            continue
        needed, crest = case.system.filling
        for index, shut_off in _starting_head(study, case) if study.is_solved else [(0, None)]:
            if shut_off is not None:
                finding = at_most("filling", needed, shut_off, "head", "fail", "short")
            elif needed > 0:
                finding = Finding("filling", "not_checked", "no_shut_off", needed, None, "head", slack=-needed)
            else:
                finding = Finding("filling", "pass", "by_gravity", needed, None, "head", slack=-needed)
            yield finding.at(case, pump_path(index) if study.units else None, elevation=crest.elevation)
        if (held := held_head(case)) is not None and exceeds(needed, held):
            yield at_most("filling", needed, held, "head", "fail", "held").at(
                case, "control", elevation=crest.elevation
            )
