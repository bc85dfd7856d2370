"""Checks that the pumps run, deliver, share the flow and stay near their best point."""

from collections.abc import Iterator

from pumpspec.checks.finding import Finding, at_least, at_most, exceeds, pump_path
from pumpspec.physics.pumps import share_of_best_flow
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.operation.cases import Case, Miss
from pumpspec.stages.operation.control import held_head
from pumpspec.stages.selection.speed_and_trim import FLOW_TOLERANCE
from pumpspec.stages.states import States
from pumpspec.stages.study import Study


def _no_crossing(case: Case, miss: Miss) -> Finding:
    """Return the failure of a case whose curves do not cross, with both heads at the end that the pump runs off."""
    if miss.draws:
        reason = "draws"
    elif miss.end == "low" and not miss.point.flow:
        reason = "shut_off"
    else:
        reason = miss.end
    train = case.conditions.house.train_of(miss.entry)
    pump_head = sum(count * case.loads[index].head for index, count in train.pumps)
    gap = abs(pump_head - miss.system.head)
    set_head = held_head(case.system) if reason == "shut_off" else None
    if set_head is not None and set_head <= miss.system.head:
        # A larger pump would not help: the drive stops speeding up at its set pressure.
        reason, pump_head = "held", set_head
    # A drive slows only until its curve ends at the flow drawn, so there it is the head that does not fit.
    is_at_the_end = (
        miss.draws and miss.end == "high" and not exceeds(miss.draws * (1 - FLOW_TOLERANCE), miss.system.flow)
    )
    variant = {"variant": "surplus"} if is_at_the_end and pump_head > miss.system.head else {}
    return Finding("operating_point", "fail", reason).at(
        case,
        pump_path(miss.entry),
        draws=miss.draws or 0,
        flow=miss.point.flow,
        pump_head=pump_head,
        system_head=miss.system.head,
        gap=gap,
        **variant,
    )


def operating_point(study: Study) -> Iterator[Finding]:
    """Check, in every case, that the pump and system curves cross within the pump's data. It fails if they do not.

    It is not checked if a pump has no usable curve, or for parallel pumps known only by their efficiency, since the
    flow of one of them alone is unknown.
    """
    pumps = study.spec.pumps
    if pumps and pumps[0].is_open:
        if study.conditions.house.in_parallel() > 1:
            yield Finding("operating_point", "not_checked", "alone", subject=pump_path(0))
    elif pumps and not study.is_solved:
        yield Finding("operating_point", "not_checked", "no_curve", case=study.base)
    if not study.is_solved:
        return
    for case in study.cases:
        if case.miss:
            yield _no_crossing(case, case.miss)
        else:
            yield Finding("operating_point", "pass", "pass", case.flow, None, "flow").at(case, head=case.head)


def flow_met(study: Study) -> Iterator[Finding]:
    """Check that the pumps deliver the demand in each case with all duty pumps running, and each load row's flow.

    Where branches take turns, each combination is held to its own design flow.
    It fails if the flow is short by more than `FLOW_TOLERANCE`, and is not checked in a case with no operating point.
    It applies only to pumps with curves.
    """
    if study.duty is None or not study.is_solved:
        return
    for case in study.cases:
        is_load_row = case.row is not None
        if not (is_load_row or (case.all_running and (study.spec.demand or study.spec.in_use))):
            continue
        required = case.system.load or case.system.design_flow
        if required is None:
            continue
        if case.flow is None:
            yield Finding("flow_met", "not_checked", "no_point", None, required, "flow", case, bound="≥")
            continue
        is_short = exceeds(required * (1 - FLOW_TOLERANCE), case.flow)
        status, reason = ("fail", "short") if is_short else ("pass", "pass")
        if is_load_row:
            reason += "_load"
        slack = case.flow / required - 1
        design = case.system.design
        finding = Finding("flow_met", status, reason, case.flow, required, "flow", slack=slack, bound="≥")
        in_use = (
            {"variant": "in_use", "names": " + ".join(case.open)}
            if reason == "short_load" and study.spec.in_use
            else {}
        )
        yield finding.at(case, shortfall=-slack, head=design.head if design else None, **in_use)


def summit_without_a_curve(states: States) -> Iterator[Finding]:
    """Leave `flow_met` not checked where an air valve would raise the head, and no curve says what the
    pump then gives.
    """
    for case, system in states.vented.unknown.items() if states.vented else ():
        if system.design and case.head is not None and exceeds(system.design.head, case.head):
            finding = Finding("flow_met", "not_checked", "summit", system.design.head, case.head, "head")
            yield finding._replace(slack=case.head - system.design.head).at(case)


def operating_region(study: Study) -> Iterator[Finding]:
    """Check that each pump runs within the criteria's band round its best-efficiency flow, wherever it delivers.

    It warns outside the band, and is not checked if the data show no best-efficiency point. A fire pump runs too
    seldom for its efficiency to matter, so it is judged only if the spec states a band.
    """
    criteria = study.spec.criteria
    if study.spec.fire and not criteria.present("operating_region"):
        return
    band = criteria.operating_region
    for unit in study.running_units:
        subject = pump_path(unit.index)
        if unit.best_flow is None:
            yield Finding("operating_region", "not_checked", "no_peak", subject=subject)
            continue
        for case in study.cases:
            point = case.loads.get(unit.index)
            if not (case.flow and point and point.flow):
                continue
            # On a drive, the best-efficiency flow follows the speed of the case.
            best_flow = next(as_run.best_flow for as_run in case.units if as_run.index == unit.index) or 0
            share = share_of_best_flow(point.flow, best_flow)
            flows = {"low": band.min * best_flow, "high": band.max * best_flow}
            yield at_least("operating_region", share, band.min, "share", "warn", "low").at(case, subject, **flows)
            yield at_most("operating_region", share, band.max, "share", "warn", "high").at(case, subject, **flows)


def _shut_off_heads(case: Case) -> Iterator[tuple[int, float | None]]:
    """Yield the first entry of each running train, and the train's head at zero flow in m; None if that is not known.

    Pumps in series start together, so their heads add up.
    """
    heads = {unit.index: unit.shut_off_head for unit in case.fastest}
    for train in case.trains:
        if train.length == 1 or any(heads[index] is None for index, _ in train.pumps):
            yield train.first, heads[train.first] if train.length == 1 else None
        else:
            yield train.first, sum(count * (heads[index] or 0) for index, count in train.pumps)


def curve_stability(study: Study) -> Iterator[Finding]:
    """Check, in every case, that each pump can start the flow and has only one operating point.

    It fails if the static head reaches the shut-off head, which on a drive is that of the greatest speed. It warns if
    the curves cross more than once. It is not checked if the shut-off head is unknown.
    """
    if not study.is_solved:
        return
    for case in study.cases:
        static = case.system.static_head
        for index, shut_off in _shut_off_heads(case):
            subject = pump_path(index)
            if shut_off is None:
                yield Finding("curve_stability", "not_checked", "no_shut_off", static, None, "head").at(case, subject)
                continue
            status, reason = ("pass", "pass") if exceeds(shut_off, static) else ("fail", "cannot_start")
            slack = shut_off - static
            yield Finding("curve_stability", status, reason, static, shut_off, "head", case, subject, slack, "<")
            if case.crossings > 1:
                yield Finding(
                    "curve_stability", "warn", "crossings", case.crossings, 1, "count", case, subject, bound="≤"
                )


def _opens_check_valve(case: Case, unit: PumpUnit, without_it: Case | None) -> Finding:
    """Return whether a pump can join the others of a case. `without_it` is the same case with that pump stopped."""
    stays_shut = case.flow is not None and not case.loads[unit.index].flow
    # Where the others alone run off their curves, they hold less head than they do with this pump's help,
    # so the head of this case errs on the safe side.
    header = without_it.header_head if without_it and without_it.flow and not stays_shut else case.header_head
    subject, shut_off = pump_path(unit.index), unit.shut_off_head
    if shut_off is None:
        return Finding("pump_share", "not_checked", "no_shut_off").at(case, subject)
    if header is None:
        return Finding("pump_share", "not_checked", "no_point").at(case, subject)
    opens = not stays_shut and exceeds(shut_off, header)
    status, reason = ("pass", "pass") if opens else ("fail", "shut")
    return Finding("pump_share", status, reason, shut_off, header, "head", case, subject, shut_off - header, ">")


def pump_share(study: Study) -> Iterator[Finding]:
    """Check, in each case with several pumps in parallel, that each can open its check valve against the others.

    It fails if a pump delivers nothing, or if its shut-off head is not over the head that the others hold in the
    header. It is not checked if either head is unknown.
    """
    if not study.is_solved:
        return
    by_system_and_pumps = {(id(case.system.wide_open), case.running): case for case in study.combinations}
    for case in study.cases:
        if study.conditions.house.in_parallel(case.running) == 1:
            continue
        for unit in case.fastest:
            others = list(case.running)
            others[unit.index] -= 1
            without_it = by_system_and_pumps.get((id(case.system.wide_open), tuple(others)))
            yield _opens_check_valve(case, unit, without_it)


def filling(study: Study) -> Iterator[Finding]:
    """Check that an empty line can be filled over its crest, in each case with all duty pumps running.

    It fails if the shut-off head, or the head of a drive's set pressure, does not reach the crest. Any pump in
    parallel may be the one that starts, so each is judged alone. With the shut-off head unknown it is not checked,
    unless the line fills by gravity.
    """
    for case in study.cases:
        if not case.all_running or case.system.filling is None:
            continue
        needed, crest = case.system.filling
        heads = _shut_off_heads(case) if study.is_solved else [(0, None)]
        for index, shut_off in heads:
            if shut_off is not None:
                finding = at_most("filling", needed, shut_off, "head", "fail", "short")
            elif needed > 0:
                finding = Finding("filling", "not_checked", "no_shut_off", needed, None, "head", slack=-needed)
            else:
                finding = Finding("filling", "pass", "by_gravity", needed, None, "head", slack=-needed)
            yield finding.at(case, pump_path(index) if study.units else None, elevation=crest.elevation)
        set_head = held_head(case.system)
        if set_head is not None and exceeds(needed, set_head):
            finding = at_most("filling", needed, set_head, "head", "fail", "held")
            yield finding.at(case, "control", elevation=crest.elevation)
