"""Checks of the pressure in the pipes: steady, against a shut valve, and after a trip."""

from collections.abc import Iterator

from pumpspec.checks.finding import Finding, at_most, exceeds
from pumpspec.physics import heads
from pumpspec.physics.units import ZERO_CELSIUS
from pumpspec.stages.cases import Case
from pumpspec.stages.profile import Station, closed_valve_head, discharge_stations, suction_stations, surface_head
from pumpspec.stages.study import Study
from pumpspec.stages.surge import is_screened, screen_surge

# A thousandth of a metre of water: an outlet at the tank's own level is not under suction.
_NO_PRESSURE = 10.0
# A plastic series is rated for cold water, and no derating table is built in.
_PLASTICS, _RATED_UP_TO = ("pvc", "polyethylene"), ZERO_CELSIUS + 25


def _against_rating(check: str, reason: str, pressure: float, case: Case, station: Station) -> Finding:
    run = station.pipe.run
    if run.rating is None:
        finding = Finding(check, "not_checked", "no_rating", pressure, None, "pressure", slack=-pressure)
    else:
        finding = at_most(check, pressure, run.rating, "pressure", "fail", reason)
    temperature, material = case.system.installation.spec.fluid.temperature, run.pipe.made_of
    softens = (
        material and material.key in _PLASTICS and not run.pipe.pressure_rating and exceeds(temperature, _RATED_UP_TO)
    )
    if softens and check == "pressure_class" and finding.status == "pass":
        finding = finding._replace(status="not_checked", reason="hot")
    return finding.at(case, run.path, temperature=temperature)


def pressure_class(study: Study) -> Iterator[Finding]:
    installation = study.installation
    weight = installation.liquid.specific_weight
    if installation.discharge and not study.base.branches:
        yield Finding("pressure_class", "not_checked", "no_flow", case=study.base)
    for case in (case for case in study.cases if case.branches and installation.pipes):
        source = surface_head(installation, "suction", case.suction_level)
        closed, proven = closed_valve_head(study, case)
        for branch in case.branches:
            for station in suction_stations(case, branch):
                if (standing := heads.gauge_pressure(source, station.elevation, weight)) > _NO_PRESSURE:
                    yield _against_rating("pressure_class", "running", standing, case, station)
            for station in discharge_stations(case, branch):
                finding = _against_rating("pressure_class", "running", station.pressure, case, station)
                yield finding
                if closed is not None:
                    shut = heads.shut_off_pressure(source, closed, station.elevation, weight)
                    finding = _against_rating("pressure_class", "shut_off", shut, case, station)
                    yield finding
                if not proven and finding.status == "pass":
                    yield finding._replace(status="not_checked", reason="no_shut_off")


def _against_vapor(study: Study, check: str, pressure: float, warns: bool) -> Finding:
    """`pressure` is gauge. With no vapour pressure known, a perfect vacuum still cannot be passed."""
    vapor = study.installation.liquid.vapor_pressure
    limit = (vapor or 0) - study.installation.site.atmospheric_pressure
    if not exceeds(pressure, limit):
        return Finding(check, "fail", "vapor", pressure, limit, "pressure", slack=pressure / 1e5, bound=">")
    if pressure < -_NO_PRESSURE and warns:
        return Finding(check, "warn", "vacuum", pressure, 0.0, "pressure", slack=pressure / 1e5, bound="≥")
    if vapor is None and pressure < -_NO_PRESSURE:
        return Finding(check, "not_checked", "no_vapor_pressure", pressure, None, "pressure", slack=pressure / 1e5)
    floor = 0.0 if warns else limit
    return Finding(check, "pass", "above", pressure, floor, "pressure", slack=1 + (pressure - floor) / 1e5, bound="≥")


def high_point(study: Study) -> Iterator[Finding]:
    for case in study.cases if any(run.pipe.end_elevation is not None for run in study.installation.pipes) else ():
        for branch in case.branches:
            for station in (*suction_stations(case, branch), *discharge_stations(case, branch)):
                run = station.pipe.run
                if station.is_end and station.surveyed:
                    finding = _against_vapor(study, "high_point", station.pressure, run.side == "discharge")
                    yield finding.at(case, run.path, elevation=station.elevation, head=station.head)


def surge(study: Study) -> Iterator[Finding]:
    if not is_screened(study.installation):
        return
    if not study.base.branches:
        yield Finding("surge", "not_checked", "no_flow", case=study.base)
    for case in study.cases:
        for branch in case.branches:
            screening = screen_surge(case, branch)
            if screening.missing:
                reason = "no_modulus" if screening.missing.startswith("fluid") else "no_wall"
                yield Finding("surge", "not_checked", reason, case=case, subject=screening.missing.rpartition(".")[0])
                return
            for each in screening.extremes:
                yield _against_rating("surge", "peak", each.peak, case, each.station)
                if each.station.surveyed and not each.station.is_repeat:
                    yield _against_vapor(study, "surge", each.trough, True).at(case, each.station.pipe.run.path)
