"""The check of the power failure. The simulation decides it."""

from collections.abc import Iterator, Sequence
from typing import Any

from pumpspec.checks.finding import SEVERITY, Finding
from pumpspec.checks.pressure import against_rating, against_vapor
from pumpspec.stages.losses.geometry import LONG_LINE
from pumpspec.stages.pressure import Pressures
from pumpspec.stages.pressure.transient import Transient
from pumpspec.stages.pressure.transient.event import FAILS, PASSES, Event, SurgeExtreme
from pumpspec.stages.study import Study

_UNSEEN_SHARE = 0.005


def _at(finding: Finding, event: Event, place: SurgeExtreme) -> Finding:
    where: dict[str, Any] = {"distance": place.distance, "elevation": place.elevation}
    vessel = event.main.surge.air_vessel
    mendable = finding.status in ("fail", "warn") and not (vessel and vessel.air_volume == "auto")
    where |= {"event": event, "high": event.peak.high, "low": event.trough.low, "hint": mendable and "size_vessel"}
    return finding.at(event.case, place.run.path, **finding.details, **where)


def _peak(event: Event, place: SurgeExtreme) -> Iterator[Finding]:
    factor = event.main.surge.pressure_factor
    for finding in against_rating("surge", "peak", place.high, event.case, place.run, factor):
        # A peak after a collapse depends on the grid. It is listed, but the separation speaks first.
        if not event.separates:
            yield _at(finding, event, place)
        elif finding.status == "fail":
            yield _at(finding._replace(reason="collapse", slack=1 + 1 / (1 - finding.slack)), event, place)


def _trough(study: Study, event: Event, place: SurgeExtreme) -> Finding:
    least, low = event.main.surge.min_pressure, study.conditions.separation if place.separates else place.low
    finding = against_vapor(study, "surge", low, least)
    if finding.reason == "vapor":
        is_worst = place == event.trough
        finding = finding._replace(slack=-10 - event.cavity - 1e-6 * is_worst)
    elif finding.reason == "vacuum" and least:
        finding = finding._replace(reason="low")
    elif finding.status == "pass" and event.is_protected:
        # It is the fall that sizes a device, so a protected line may be governed by it.
        finding = finding._replace(slack=event.spare_fall + 1e-6 * finding.slack)
    return _at(finding, event, place)


def _devices(event: Event) -> Iterator[Finding]:
    surge = event.main.surge
    for index in event.dry_tanks:
        finding = Finding("surge", "fail", "dry", slack=-1e6)
        where = {"distance": surge.one_way_tanks[index].distance, "volume": event.stored[index]}
        yield finding.at(event.case, f"surge.one_way_tanks[{index}]", event=event, **where)
    if event.empties and surge.air_vessel:
        air = max(event.outcome.most_air, event.air_at_rest)
        finding = Finding("surge", "fail", "empties", air, surge.air_vessel.total_volume, "volume", bound="<")
        yield finding._replace(slack=-1e6 - air).at(event.case, "surge.air_vessel", event=event)


def _misses_extremes(event: Event, whole: Event) -> bool:
    """A stated duration may end before them. Peaks after a separation are not worth quoting."""
    if event is whole:
        return False
    swing, seen = (each.peak.high - each.trough.low for each in (whole, event))
    return not whole.separates and seen < (1 - _UNSEEN_SHARE) * swing


def _judged(study: Study, event: Event, whole: Event) -> Iterator[Finding]:
    yield from _devices(event)
    later = {"later": (whole.peak.high, whole.trough.low)} if _misses_extremes(event, whole) else {}
    for highest, lowest in event.by_pipe:
        for finding in (*_peak(event, highest), _trough(study, event, lowest)):
            yield finding._replace(details={**finding.details, **later}) if later else finding
    is_cut_short = whole is not event and whole.grade > event.grade
    if is_cut_short or not whole.outcome.finished:
        reason = "cut_short" if is_cut_short else "unfinished"
        yield Finding("surge", "not_checked", reason).at(
            event.case, "surge", event=event, time=event.duration, hint=reason
        )


def _screening_fails(study: Study, pressures: Pressures, factor: float) -> bool:
    return any(
        finding.status == "fail"
        for profile in pressures.running
        for each in (profile.surge.extremes if profile.surge else ())
        for finding in (
            *against_rating("surge", "peak", each.peak, profile.case, each.point.run, factor),
            against_vapor(study, "surge", each.trough, 0),
        )
    )


def _worst(found: Sequence[Finding]) -> Finding:
    return min(found, key=lambda finding: (-SEVERITY[finding.status], round(finding.slack, 9)))


def _simulated(study: Study, pressures: Pressures, transient: Transient) -> list[Finding]:
    found = [each for pair in zip(transient.events, transient.whole, strict=True) for each in _judged(study, *pair)]
    worst, factor = _worst(found), transient.events[0].main.surge.pressure_factor
    event = worst.details["event"]
    # An instant stop that was only assumed is the worst there is, and proves nothing against the line.
    if worst.status == "fail" and event.unknown and not _screening_fails(study, pressures, factor):
        found = [each for each in found if each.status not in ("fail", "warn") or not each.details["event"].unknown]
        unproven = Finding("surge", "not_checked", f"no_{event.unknown}_to_run_down", slack=-1e9)
        found.append(unproven.at(event.case, "pumps", event=event))
    elif (sized := transient.sized) and sized.grade != PASSES and worst.status in ("fail", "warn"):
        reason = "no_vessel" if sized.grade == FAILS else "no_vessel_holds"
        finding = Finding("surge", worst.status, reason, slack=1e9)
        found.append(finding.at(event.case, "surge.air_vessel", event=event, volume=sized.largest, hint=reason))
    return found


def _unmodelled(study: Study) -> Iterator[tuple[str, str]]:
    if study.base.system.route(study.pipework.ends[0]).lacks_profile:
        yield "no_profile", "discharge"
    if sum(run.pipe.length for run in study.pipework.suction) > LONG_LINE:
        yield "long_suction", "suction"


def surge(study: Study, pressures: Pressures) -> Iterator[Finding]:
    if pressures.surge is None:
        return
    if not study.base.lanes:
        yield Finding("surge", "not_checked", "no_flow", case=study.base)
    elif missing := pressures.surge.missing:
        reason = {"discharge": "no_tank", "fluid.bulk_modulus": "no_modulus"}.get(missing, "no_wall")
        yield Finding("surge", "not_checked", reason, case=study.base, subject=missing.rpartition(".")[0] or missing)
    elif not pressures.transient:
        yield Finding("surge", "not_checked", "no_flow", case=study.base)
    found = _simulated(study, pressures, pressures.transient) if pressures.transient else []
    # What leaves the line unproven is said of the case that would otherwise govern, which the memorial shows.
    worst = _worst(found) if found else None
    case, shown = (worst.case, {"event": worst.details["event"]}) if worst else (study.base, {})
    for reason, subject in _unmodelled(study) if pressures.surge.missing != "discharge" else ():
        yield Finding("surge", "not_checked", reason, slack=1).at(case, subject, **shown)
    yield from found
