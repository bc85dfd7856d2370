"""Checks the steady pressure in the pipes: running, against a shut valve, and stopped."""

from collections.abc import Iterable, Iterator, Sequence

from pumpspec.checks.finding import Finding, at_most, exceeds
from pumpspec.physics.surge import allowed_peak
from pumpspec.stages.losses.geometry import Point
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.losses.summits import is_on_a_siphon
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.pressure import Pressures
from pumpspec.stages.pressure.steady import NO_PRESSURE, PressurePoint
from pumpspec.stages.properties import Conditions
from pumpspec.stages.states import StateName
from pumpspec.stages.study import Study

# The slack of a low pressure is counted in bar.
_BAR = 1e5
_REASONS_BY_STATE = {StateName.NO_DRAW: "shut_off", StateName.STOPPED: "stopped"}


def against_rating(
    check: str, reason: str, pressure: float, case: Case, run: PipeRun, factor: float = 1
) -> Iterator[Finding]:
    """Yield a gauge pressure, in Pa, against `factor` times the pipe's rating. It fails over that, for `reason`.

    With no rating it is not checked. Plastic that is too hot to have a rating still fails over its cold one.
    Nothing is yielded for a pipe under vacuum, or for a suction pipe under no pressure, since neither needs a rating.
    """
    if pressure < -NO_PRESSURE or (pressure <= NO_PRESSURE and run.side == "suction"):
        return
    bursts_even_cold = run.cold_rating and exceeds(pressure, factor * run.cold_rating)
    if run.rating is None and not bursts_even_cold:
        unknown = "hot" if run.cold_rating else "no_rating"
        finding = Finding(check, "not_checked", unknown, pressure, None, "pressure", slack=-pressure)
    else:
        rating = run.rating or run.cold_rating or 0
        limit = rating if factor == 1 else allowed_peak(factor, rating)
        finding = at_most(check, pressure, limit, "pressure", "fail", reason)
    yield finding.at(case, run.path, temperature=run.basis.liquid.temperature)


def _stations_in(state: StateName, pressures: Pressures) -> Iterable[tuple[Case, Sequence[PressurePoint]]]:
    """Return the pressures of each case in one steady state."""
    if state in (StateName.NO_DRAW, StateName.STOPPED):
        return (pressures.shut if state == StateName.NO_DRAW else pressures.stopped).items()
    return (
        (each.case, each.stations) for each in (pressures.vented if state == StateName.VENTED else pressures.running)
    )


def _is_under_an_open_source(case: Case, station: PressurePoint) -> bool:
    """Return whether a point is the start of the suction, and holds no more than the open source's own depth."""
    is_inlet = (
        station.point is case.system.pipework.suction_route.joints[0] if station.point.run.side == "suction" else False
    )
    return is_inlet and not case.conditions.vessels["suction"].is_closed and station.head <= case.system.source_head


def pressure_class(study: Study, pressures: Pressures, state: StateName) -> Iterator[Finding]:
    """Check each pipe's highest pressure in one steady state against its rating. With no draw, the whole line is shut.

    It fails over the rating. It is not checked for a pipe with no rating, or with no flow in the base case.
    Nor can a discharge pipe pass unless every pump's shut-off head is known.
    """
    has_discharge_pipes = len(study.pipework.pipes) > len(study.pipework.suction)
    if state == StateName.RUNNING and has_discharge_pipes and not study.base.lanes:
        yield Finding("pressure_class", "not_checked", "no_flow", case=study.base)
    knows_shut_off = study.is_solved and all(unit.knows_shut_off for unit in study.running_units)
    reason = _REASONS_BY_STATE.get(state, "running")
    for case, stations in _stations_in(state, pressures):
        for station in stations:
            run = station.point.run
            if run.rating is None and _is_under_an_open_source(case, station):
                continue
            for finding in against_rating("pressure_class", reason, station.highest, case, run):
                unproven = finding.status == "pass" and run.side == "discharge" and not knows_shut_off
                yield finding._replace(status="not_checked", reason="no_shut_off") if unproven else finding


def against_vapor(conditions: Conditions, check: str, pressure: float, least: float | None) -> Finding:
    """Return a gauge pressure, in Pa, against the vapour pressure and, if one is given, the `least` allowed.

    It fails at the vapour pressure, with no value, since a lower pressure cannot exist. It warns under `least`.
    It is not checked if the vapour pressure is unknown or doubtful and the liquid could be boiling.
    """
    separation = conditions.separation
    slack = pressure / _BAR
    if not exceeds(pressure, separation):
        return Finding(check, "fail", "vapor", None, separation, "pressure", slack=slack, bound=">")
    if least is not None and pressure < least - NO_PRESSURE:
        return Finding(check, "warn", "vacuum", pressure, least, "pressure", slack=slack, bound="≥")
    # Whatever its vapour pressure is, the liquid does not boil at the pressure of any vessel.
    lowest_vessel = min(vessel.pressure for vessel in conditions.vessels.values())
    surely_liquid = lowest_vessel - conditions.site.atmospheric_pressure - NO_PRESSURE
    liquid = conditions.liquid
    if (liquid.vapor_pressure is None or liquid.doubtful_vapor_pressure) and pressure < surely_liquid:
        return Finding(check, "not_checked", "no_vapor_pressure", pressure, None, "pressure", slack=slack)
    limit = separation if least is None else max(least, separation)
    return Finding(check, "pass", "above", pressure, limit, "pressure", slack=1 + (pressure - limit) / _BAR, bound="≥")


def _at_point(finding: Finding, case: Case, point: Point, head: float | None = None) -> Finding:
    """Return the finding placed at a point of a pipe. `head` is the highest elevation at which the pipe would do."""
    return finding.at(case, point.run.path, distance=abs(point.distance), elevation=point.elevation, head=head)


def _is_saturated_by_design(conditions: Conditions, pressure: float) -> bool:
    """Return whether a gauge pressure is the vapour's, and the line ends in a vessel that is at saturation too."""
    if abs(pressure - conditions.separation) >= NO_PRESSURE:
        return False
    return any(
        abs(vessel.pressure - conditions.site.atmospheric_pressure - conditions.separation) < NO_PRESSURE
        for path, vessel in conditions.vessels.items()
        if path != "suction"
    )


def _running_point(study: Study, case: Case, station: PressurePoint) -> Finding:
    """Return the finding of `high_point` at one point of a running line. Only a suction may be under vacuum."""
    point = station.point
    # The case's conditions have the vessels at the ends of their pressure bands that it is run at.
    conditions = case.conditions
    separation = conditions.separation
    if _is_saturated_by_design(conditions, station.pressure):
        finding = Finding("high_point", "pass", "above", station.pressure, separation, "pressure", slack=1, bound="≥")
        return _at_point(finding, case, point)
    is_discharge = point.run.side == "discharge"
    finding = against_vapor(study.conditions, "high_point", station.pressure, 0.0 if is_discharge else None)
    least = max(separation, 0) if is_discharge else separation
    return _at_point(finding, case, point, station.head - least / conditions.liquid.specific_weight)


def _has_elevations(study: Study) -> bool:
    return any(run.pipe.stated_end is not None for run in study.pipework.pipes)


def _is_known_only_at_the_station(study: Study) -> bool:
    """Return whether the elevations on the way to some open end stop at the station's own pipes."""
    return any(end.route().is_mostly_unknown for end in study.base.system.ends)


def high_point(study: Study, pressures: Pressures) -> Iterator[Finding]:
    """Check the low pressures along the open pipes, running in every case.

    It fails at the vapour pressure, warns under atmospheric in the discharge, and is not checked where an unknown
    vapour pressure could matter. If the spec states no elevation of a pipe, an open line is taken as straight, and the
    check applies only when something does not pass. A closed circuit could then rise to any height, and is not checked.
    """
    lines = study.pipework.lines
    found = [
        _running_point(study, profile.case, station)
        for profile in pressures.running
        for station in profile.stations
        if station.point.run.side == "suction" or profile.case.system.is_open(lines[station.point.run.line])
    ]
    if study.pipework.is_circuit and (not _has_elevations(study) or _is_known_only_at_the_station(study)):
        found.append(Finding("high_point", "not_checked", "no_elevations", subject="discharge"))
    if _has_elevations(study) or any(finding.status != "pass" for finding in found):
        yield from found


def _with_details(finding: Finding, **details: object) -> Finding:
    return finding._replace(details={**finding.details, **details})


def _stopped_point(study: Study, case: Case, station: PressurePoint) -> Finding | None:
    """Return what is wrong at one point of a stopped line, or None if nothing is."""
    is_circuit, conditions, head = study.pipework.is_circuit, case.conditions, station.head
    if station.point.run.side == "suction":
        return None
    if station.pressure < -NO_PRESSURE:
        status, reason = ("fail", "empties") if is_circuit else ("warn", "drains")
        # A slack near 1 lists it after a vacuum in the running line, which is the graver of the two.
        finding = Finding("high_point", status, reason, slack=1 + station.pressure / 1e9)
        finding = _at_point(finding, case, station.point, head)
        if is_circuit:
            return _with_details(finding, lacking=-station.pressure)
        return (
            _with_details(finding, variant="siphon")
            if is_on_a_siphon(study.pipework.lines.values(), station.point)
            else finding
        )
    finding = against_vapor(conditions, "high_point", station.pressure, None)
    if not is_circuit or finding.status == "pass":
        return None
    if finding.status == "fail":
        finding = _at_point(finding._replace(reason="boils", value=station.pressure), case, station.point, head)
        return _with_details(finding, lacking=(finding.limit or 0) - station.pressure)
    return _at_point(finding, case, station.point, head)


def high_point_when_stopped(study: Study, pressures: Pressures) -> Iterator[Finding]:
    """Check the low pressures with the pumps stopped. A discharge under atmospheric warns, since it drains.

    A closed circuit fails there, and also where it stands at or under its liquid's vapour pressure.
    """
    for case, stations in pressures.stopped.items():
        yield from filter(None, (_stopped_point(study, case, station) for station in stations))


def siphoning_branch(study: Study, pressures: Pressures) -> Iterator[Finding]:
    """Leave `filling` not checked in each case in which a branch siphons over the crest, under vacuum.

    While the other ends flow, the head may never get that branch over the crest once it is empty.
    """
    if len(study.pipework.ends) <= 1:
        return
    for profile in pressures.running:
        if profile.case.system.filling is None:
            continue
        _, crest = profile.case.system.filling
        is_on_a_branch = len(crest.run.line) > 1
        at_crest = (station for station in profile.stations if station.point.run is crest.run)
        if is_on_a_branch and any(station.pressure < -NO_PRESSURE for station in at_crest):
            yield _at_point(Finding("filling", "not_checked", "shared"), profile.case, crest)
