"""Checks of the pressure in the pipes: running, against a shut valve, and stopped."""

from collections.abc import Iterator

from pumpspec.checks.finding import Finding, at_most, exceeds
from pumpspec.physics.surge import allowed_peak
from pumpspec.stages.losses.geometry import Point
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.pressure import Pressures
from pumpspec.stages.pressure.steady import NO_PRESSURE, PressurePoint
from pumpspec.stages.study import Study


def against_rating(
    check: str, reason: str, pressure: float, case: Case, run: PipeRun, factor: float = 1
) -> Iterator[Finding]:
    """A pipe that is under no pressure needs no rating. A passing peak may reach `factor` times it."""
    if pressure <= NO_PRESSURE and (run.side == "suction" or pressure < -NO_PRESSURE):
        return
    if run.rating is None and not (run.cold_rating and exceeds(pressure, factor * run.cold_rating)):
        unknown = "hot" if run.cold_rating else "no_rating"
        finding = Finding(check, "not_checked", unknown, pressure, None, "pressure", slack=-pressure)
    else:
        rating = run.rating or run.cold_rating or 0
        finding = at_most(
            check, pressure, rating if factor == 1 else allowed_peak(factor, rating), "pressure", "fail", reason
        )
    yield finding.at(case, run.path, temperature=run.basis.liquid.temperature)


def pressure_class(study: Study, pressures: Pressures) -> Iterator[Finding]:
    if study.pipework.pipes[len(study.pipework.suction) :] and not study.base.lanes:
        yield Finding("pressure_class", "not_checked", "no_flow", case=study.base)
    states = [(each.case, "running", each.stations) for each in pressures.running]
    states += [(case, "shut_off", stations) for case, stations in pressures.shut.items()]
    states += [(case, "stopped", stations) for case, stations in pressures.stopped.items()]
    proven = study.is_solved and all(unit.knows_shut_off for unit in study.running_units)
    for case, reason, stations in states:
        for station in stations:
            for finding in against_rating("pressure_class", reason, station.highest, case, station.point.run):
                unproven = finding.status == "pass" and station.point.run.side == "discharge" and not proven
                yield finding._replace(status="not_checked", reason="no_shut_off") if unproven else finding


def against_vapor(study: Study, check: str, pressure: float, least: float | None) -> Finding:
    """`pressure` is gauge. One under the vapour's cannot exist, so it is given no value. Under `least` it warns."""
    conditions, limit, slack = study.conditions, study.conditions.separation, pressure / 1e5
    if not exceeds(pressure, limit):
        return Finding(check, "fail", "vapor", None, limit, "pressure", slack=slack, bound=">")
    if least is not None and pressure < least - NO_PRESSURE:
        return Finding(check, "warn", "vacuum", pressure, least, "pressure", slack=slack, bound="≥")
    # Whatever its vapour pressure is, the liquid does not boil in either vessel.
    surely_liquid = (
        min(vessel.pressure for vessel in conditions.vessels.values())
        - conditions.site.atmospheric_pressure
        - NO_PRESSURE
    )
    liquid = conditions.liquid
    if (liquid.vapor_pressure is None or liquid.doubtful_vapor_pressure) and pressure < surely_liquid:
        return Finding(check, "not_checked", "no_vapor_pressure", pressure, None, "pressure", slack=slack)
    floor = limit if least is None else max(least, limit)
    return Finding(check, "pass", "above", pressure, floor, "pressure", slack=1 + (pressure - floor) / 1e5, bound="≥")


def _at(finding: Finding, case: Case, point: Point, head: float | None = None) -> Finding:
    return finding.at(case, point.run.path, distance=abs(point.distance), elevation=point.elevation, head=head)


def _running(study: Study, case: Case, station: PressurePoint) -> Finding:
    point, conditions = station.point, case.system.conditions
    ends = (
        each.pressure - conditions.site.atmospheric_pressure
        for path, each in conditions.vessels.items()
        if path != "suction"
    )
    # Where it enters a vessel at saturation, the liquid is at its vapour pressure by design.
    if abs(station.pressure - conditions.separation) < NO_PRESSURE and any(
        abs(each - conditions.separation) < NO_PRESSURE for each in ends
    ):
        return _at(
            Finding(
                "high_point", "pass", "above", station.pressure, conditions.separation, "pressure", slack=1, bound="≥"
            ),
            case,
            point,
        )
    finding = against_vapor(study, "high_point", station.pressure, 0.0 if point.run.side == "discharge" else None)
    # The elevation at which the pipe would do.
    least = conditions.separation if point.run.side == "suction" else max(conditions.separation, 0)
    return _at(finding, case, point, station.head - least / conditions.liquid.specific_weight)


def high_point(study: Study, pressures: Pressures) -> Iterator[Finding]:
    shut = {run for line in study.pipework.lines.values() if not line.is_open for run in line.runs}
    found = [
        _running(study, profile.case, each)
        for profile in pressures.running
        for each in profile.stations
        if each.point.run not in shut
    ]
    status, reason = ("fail", "empties") if study.pipework.is_circuit else ("warn", "drains")
    for case, stations in pressures.stopped.items():
        for each in (each for each in stations if each.point.run.side == "discharge" and each.pressure < -NO_PRESSURE):
            # Listed after a vacuum in the running line, which is the graver of the two.
            finding = Finding("high_point", status, reason, slack=1 + each.pressure / 1e9)
            found.append(_at(finding, case, each.point, each.head))
    if any(run.pipe.stated_end is not None for run in study.pipework.pipes) or any(f.status != "pass" for f in found):
        yield from found


def siphoning_branch(study: Study, pressures: Pressures) -> Iterator[Finding]:
    """While the other ends flow, the head may never get an empty branch over a crest that a full one siphons over."""
    for profile in pressures.running if len(study.pipework.ends) > 1 else ():
        crest = profile.case.system.filling
        if crest and any(
            e.point.run is crest[1].run and e.pressure < -NO_PRESSURE
            for e in profile.stations
            if len(e.point.run.line) > 1
        ):
            yield _at(Finding("filling", "not_checked", "shared"), profile.case, crest[1])
