"""Checks the surge after a power failure. The simulation decides; the screening is only a second opinion."""

from collections.abc import Iterator, Sequence

from pumpspec.checks.finding import SEVERITY, Finding
from pumpspec.checks.pressure import against_rating, against_vapor
from pumpspec.stages.losses.geometry import LONG_LINE
from pumpspec.stages.pressure import Pressures
from pumpspec.stages.pressure.transient import Transient
from pumpspec.stages.pressure.transient.event import FAILS, PASSES, Event, SurgeExtreme
from pumpspec.stages.properties import Conditions
from pumpspec.stages.study import Study

# A stated duration misses the extremes if it shows less than the whole swing of pressure by this share.
_MISSED_SWING = 0.005

# These slacks set which finding governs among those of one status: an unproven stop, then a device that runs empty,
# then a separation, then the ordinary pressures. That no vessel is enough is only ever a note after the others.
_UNPROVEN_SLACK = -1e9
_EMPTY_DEVICE_SLACK = -1e6
_SEPARATION_SLACK = -10
_NO_VESSEL_SLACK = 1e9
_TIE_BREAK = 1e-6

_MISSING_INPUT_REASONS = {"discharge": "no_tank", "fluid.bulk_modulus": "no_modulus", "surge.air_valves": "part_full"}


def _at_place(finding: Finding, event: Event, place: SurgeExtreme) -> Finding:
    """Return the finding placed on the line, with the event's extremes and a hint if sizing a vessel could help."""
    vessel = event.main.surge.air_vessel
    is_already_sized = vessel is not None and vessel.air_volume == "auto"
    suggests_vessel = finding.status in ("fail", "warn") and not is_already_sized
    return finding.at(
        event.case,
        place.run.path,
        **finding.details,
        distance=place.distance,
        elevation=place.elevation,
        event=event,
        high=event.peak.high,
        low=event.trough.low,
        hint="size_vessel" if suggests_vessel else False,
    )


def _peak(event: Event, place: SurgeExtreme) -> Iterator[Finding]:
    """Yield a pipe's highest pressure against its rating. After a separation, only a failure is yielded."""
    factor = event.main.surge.pressure_factor
    for finding in against_rating("surge", "peak", place.high, event.case, place.run, factor):
        if not event.separates:
            yield _at_place(finding, event, place)
        elif finding.status == "fail":
            # A peak after a cavity collapses depends on the grid, so a slack over 1 lists it after the separation.
            yield _at_place(finding._replace(reason="collapse", slack=1 + 1 / (1 - finding.slack)), event, place)


def _trough(conditions: Conditions, event: Event, place: SurgeExtreme) -> Finding:
    """Return a pipe's lowest pressure against the vapour pressure and `surge.min_pressure`."""
    least = event.main.surge.min_pressure
    pressure = conditions.separation if place.separates else place.low
    finding = against_vapor(conditions, "surge", pressure, least)
    if finding.reason == "vapor":
        # The event with the largest cavity governs, at the place of that cavity.
        tie_break = _TIE_BREAK if place == event.trough else 0
        finding = finding._replace(slack=_SEPARATION_SLACK - event.cavity - tie_break)
    elif finding.reason == "vacuum" and least:
        finding = finding._replace(reason="low")
    elif finding.status == "pass" and event.is_protected:
        # It is the fall that sizes a device, so a protected line may be governed by it.
        finding = finding._replace(slack=event.spare_fall + _TIE_BREAK * finding.slack)
    return _at_place(finding, event, place)


def _empty_devices(event: Event) -> Iterator[Finding]:
    """Yield a failure for each one-way tank that runs dry, and for an air vessel that runs out of liquid."""
    surge = event.main.surge
    for index in event.dry_tanks:
        yield Finding("surge", "fail", "dry", slack=_EMPTY_DEVICE_SLACK).at(
            event.case,
            f"surge.one_way_tanks[{index}]",
            event=event,
            distance=surge.one_way_tanks[index].distance,
            volume=event.stored[index],
        )
    if event.empties and surge.air_vessel:
        air = max(event.outcome.most_air, event.air_at_rest)
        slack = _EMPTY_DEVICE_SLACK - air
        finding = Finding(
            "surge", "fail", "empties", air, surge.air_vessel.total_volume, "volume", slack=slack, bound="<"
        )
        yield finding.at(event.case, "surge.air_vessel", event=event)


def _misses_extremes(event: Event, whole: Event) -> bool:
    """Return whether a stated duration ends before the extremes that the `whole` run reaches.

    It is False if the whole run separates, since the peaks after a separation are not worth quoting.
    """
    if event is whole or whole.separates:
        return False
    return event.peak.high - event.trough.low < (1 - _MISSED_SWING) * (whole.peak.high - whole.trough.low)


def _event_findings(conditions: Conditions, event: Event, whole: Event) -> Iterator[Finding]:
    """Yield the findings of one case's power failure. `whole` is that event run on past any stated duration."""
    yield from _empty_devices(event)
    later = {"later": (whole.peak.high, whole.trough.low)} if _misses_extremes(event, whole) else {}
    for highest, lowest in event.by_pipe:
        for finding in (*_peak(event, highest), _trough(conditions, event, lowest)):
            yield finding._replace(details={**finding.details, **later}) if later else finding
    is_cut_short = whole is not event and whole.grade > event.grade
    if is_cut_short or not whole.outcome.finished:
        reason = "cut_short" if is_cut_short else "unfinished"
        finding = Finding("surge", "not_checked", reason)
        yield finding.at(event.case, "surge", event=event, time=event.duration, hint=reason)


def _screening_fails(conditions: Conditions, pressures: Pressures, factor: float) -> bool:
    """Return whether Mendiluce's screening bursts a pipe or separates the column in any case."""
    for profile in pressures.running:
        for extreme in profile.surge.extremes if profile.surge else ():
            peak = against_rating("surge", "peak", extreme.peak, profile.case, extreme.point.run, factor)
            trough = against_vapor(conditions, "surge", extreme.trough, 0)
            if any(finding.status == "fail" for finding in (*peak, trough)):
                return True
    return False


def _worst(found: Sequence[Finding]) -> Finding:
    return min(found, key=lambda finding: (-SEVERITY[finding.status], round(finding.slack, 9)))


def _rests_on_instant_stop(finding: Finding) -> bool:
    """Return whether a failure or a warning comes from an event whose run-down could not be computed."""
    return finding.status in ("fail", "warn") and bool(finding.details["event"].unknown)


def _simulation_findings(conditions: Conditions, pressures: Pressures, transient: Transient) -> list[Finding]:
    """Return the findings of the simulated power failure in every case."""
    found: list[Finding] = []
    for event, whole in zip(transient.events, transient.full_length, strict=True):
        found += _event_findings(conditions, event, whole)
    worst = _worst(found)
    event = worst.details["event"]
    factor = transient.events[0].main.surge.pressure_factor
    sized = transient.sized
    if worst.status == "fail" and event.unknown and not _screening_fails(conditions, pressures, factor):
        # An instant stop that was only assumed is the worst there is, and alone proves nothing against the line.
        found = [finding for finding in found if not _rests_on_instant_stop(finding)]
        unproven = Finding("surge", "not_checked", f"no_{event.unknown}_to_run_down", slack=_UNPROVEN_SLACK)
        found.append(unproven.at(event.case, "pumps", event=event))
    elif sized and sized.grade != PASSES and worst.status in ("fail", "warn"):
        reason = "no_vessel" if sized.grade == FAILS else "no_vessel_holds"
        finding = Finding("surge", worst.status, reason, slack=_NO_VESSEL_SLACK)
        found.append(finding.at(event.case, "surge.air_vessel", event=event, volume=sized.largest, hint=reason))
    return found


def _unmodelled(study: Study) -> Iterator[tuple[str, str]]:
    """Yield the reason and the subject of each part of the line that the simulation cannot see."""
    if study.base.system.route(study.pipework.ends[0]).lacks_profile:
        yield "no_profile", "discharge"
    if sum(run.pipe.length for run in study.pipework.suction) > LONG_LINE:
        yield "long_suction", "suction"


def surge(study: Study, pressures: Pressures) -> Iterator[Finding]:
    """Check the simulated power failure in every case with a flow. It applies to a long line, or one with `surge`.

    It fails if a peak is over what the pipe allows, the column separates, or a device runs empty. It warns if a
    trough is under `surge.min_pressure`. It is not checked:

    - without a flow, a single line to a tank, or the data for the wave speed;
    - for a pipe with no rating, a long line with no profile, or a long suction;
    - if the run ends before its worst, or an unknown vapour pressure could matter;
    - if only an assumed instant stop fails, and the screening does not.
    """
    if pressures.surge is None:
        return
    missing = pressures.surge.missing
    if not study.base.lanes:
        yield Finding("surge", "not_checked", "no_flow", case=study.base)
    elif missing:
        reason = _MISSING_INPUT_REASONS.get(missing, "no_wall")
        section = "discharge" if reason == "part_full" else missing.rpartition(".")[0] or missing
        yield Finding("surge", "not_checked", reason, case=study.base, subject=section)
    elif not pressures.transient:
        yield Finding("surge", "not_checked", "no_flow", case=study.base)
    found = _simulation_findings(study.conditions, pressures, pressures.transient) if pressures.transient else []
    if missing not in ("discharge", "surge.air_valves"):
        # What leaves the line unproven is said of the case that would otherwise govern, which the memorial shows.
        worst = _worst(found) if found else None
        case = worst.case if worst else study.base
        details = {"event": worst.details["event"]} if worst else {}
        for reason, subject in _unmodelled(study):
            yield Finding("surge", "not_checked", reason, slack=1).at(case, subject, **details)
    yield from found
