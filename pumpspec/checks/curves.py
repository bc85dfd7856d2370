"""Checks of a pump's data, and of what was done to its curves: fit, trim, speed and viscosity."""

import math
from collections.abc import Iterator

from pumpspec.catalog.audit import POWER_TOLERANCE, power_mismatch
from pumpspec.checks.finding import Finding, at_least, at_most, pump_path
from pumpspec.physics.curves import Polynomial
from pumpspec.physics.viscosity import NEGLIGIBLE_VISCOSITY
from pumpspec.spec.models.control import Control
from pumpspec.spec.models.pumps import ViscosityCorrection
from pumpspec.stages.correction.factors import Breach, Factors, applies, is_over_threshold
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.correction.water_curves import WaterCurves
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.operation.control import misses_pressure
from pumpspec.stages.selection.outcomes import Selection
from pumpspec.stages.selection.speed_and_trim import GREATEST_CUT, whole_millimetres
from pumpspec.stages.study import Study
from pumpspec.tracing.symbols import KINDS

_FIT_TOLERANCE = 0.02
_USUAL_CUT = 0.1
_LEAST_SPEED = 0.5
_TOLERABLE_EFFICIENCY_LOSS = 0.03
_SAME_LIQUID = 0.05


def _units(study: Study) -> Iterator[tuple[PumpUnit, str | None]]:
    return ((unit, pump_path(unit.index)) for unit in study.units if unit)


def curve_range(study: Study) -> Iterator[Finding]:
    for unit in study.running_units:
        maker, subject = unit.water.maker, pump_path(unit.index)
        for case in study.cases:
            point = case.loads.get(unit.index) if case.flow else None
            if point is None or not point.flow:
                continue
            if maker.efficiency and point.efficiency is None:
                yield Finding("curve_range", "warn", "efficiency", point.flow, None, "flow", case, subject)
            if maker.npsh and point.npsh_required is None:
                yield Finding("curve_range", "warn", "npsh", point.flow, None, "flow", case, subject)
            if maker.efficiency or maker.npsh:
                yield Finding("curve_range", "pass", "pass")


def curve_fit(study: Study) -> Iterator[Finding]:
    for unit, subject in _units(study):
        curve = unit.water.maker.head
        if unit.entry.curve is None or unit.entry.curve.fit == "pchip":
            continue
        if curve.method == "one_point":
            yield Finding("curve_fit", "warn", "one_point").at(None, subject, flow=curve.flows[0], head=curve.values[0])
            continue
        fitted = (each for each in (curve, unit.water.maker.efficiency) if each and len(each.flows) > 1)
        if not all(isinstance(each, Polynomial) for each in fitted):
            yield Finding("curve_fit", "warn", "invented", subject=subject)
        if isinstance(curve, Polynomial):
            miss, flow = max(zip(map(abs, curve.misses), curve.flows, strict=True))
            finding = at_most("curve_fit", miss / max(curve.values), _FIT_TOLERANCE, "share", "warn", "misses")
            yield finding.at(None, subject, flow=flow, miss=miss)


def curve_consistency(study: Study) -> Iterator[Finding]:
    for unit, subject in _units(study):
        if unit.water.maker.data and (mismatch := power_mismatch(unit.water.maker.data)):
            yield at_most("curve_consistency", abs(mismatch[0]), POWER_TOLERANCE, "share", "warn", "disagree").at(
                None, subject
            )


def _unreachable(check: str, needed: float, full: float, kind: str) -> Finding:
    """What `auto` asked for and could not have."""
    if needed in (0, math.inf):
        return Finding(check, "fail", "unreachable" if needed else "oversized", None, full, kind, bound="≤")
    return at_most(check, needed, full, kind, "fail", "too_small")


def trim(study: Study) -> Iterator[Finding]:
    for unit, subject in _units(study):
        water, full = unit.water, unit.water.maker.impeller
        if unit.entry.trim_to is None or full is None:
            continue
        needed = water.needed if unit.entry.trim_to == "auto" else None
        if needed is not None and not 0 < needed < full:
            yield _unreachable("trim", needed, full, "diameter").at(None, subject)
            continue
        cut = 1 - (needed or water.impeller or full) / full
        finding = at_most("trim", cut, GREATEST_CUT, "share", "fail", "too_deep")
        if finding.status == "pass":
            finding = at_most("trim", cut, _USUAL_CUT, "share", "warn", "deep")
        yield finding.at(None, subject, least=whole_millimetres(full * (1 - GREATEST_CUT)))


def _within_the_curve(water: WaterCurves) -> Iterator[Finding]:
    full = water.maker.speed or 0
    yield at_most("speed", water.speed or full, full, "speed", "fail", "too_fast")
    yield at_least("speed", water.speed or full, full * _LEAST_SPEED, "speed", "warn", "slow")


def _on_a_drive(study: Study, drive: Control) -> Iterator[Finding]:
    for case in study.cases:
        for unit in case.units:
            yield from (finding.at(case, pump_path(unit.index)) for finding in _within_the_curve(unit.water))
        if case.held == "min":
            yield Finding("speed", "warn", "held_min", case.speed, None, "speed", case)
        elif case.must_deliver and misses_pressure(case):
            yield Finding("speed", "fail", "held_max", case.speed, None, "speed").at(case, pressure=drive.pressure)


def speed(study: Study) -> Iterator[Finding]:
    if drive := study.conditions.house.drive:
        yield from _on_a_drive(study, drive)
    for unit, subject in _units(study):
        water, full = unit.water, unit.water.maker.speed
        if unit.entry.run_speed is None or full is None:
            continue
        if unit.entry.run_speed == "auto" and water.needed is not None:
            yield _unreachable("speed", water.needed, full, "speed").at(None, subject)
            continue
        yield from (finding.at(None, subject) for finding in _within_the_curve(water))


def _breach(check: str, status: str, reason: str, breach: Breach) -> Finding:
    bound = "≥" if breach.value < breach.limit else "≤"
    return Finding(check, status, reason, breach.value, breach.limit, KINDS[breach.symbol], bound=bound)


def _uncorrected(study: Study, unit: PumpUnit | None, settings: ViscosityCorrection) -> Finding:
    viscosity = study.conditions.liquid.kinematic_viscosity
    if is_over_threshold(settings, viscosity):
        return at_most("viscosity", viscosity, settings.threshold, "viscosity", "warn", "switched_off")
    factors = (unit.forgone if unit else None) or study.viscous.forgone
    if factors is None:
        return Finding("viscosity", "not_checked", "no_duty")
    return at_most(
        "viscosity", 1 - (factors.c_eta or 0), _TOLERABLE_EFFICIENCY_LOSS, "share", "warn", "uncorrected", "slight"
    )


def _corrected(study: Study, base: Study, index: int, factors: Factors, case: Case) -> Iterator[Finding]:
    subject = pump_path(index) if study.units else None
    for breach in factors.outside_limits:
        yield _breach("viscosity", "fail", "outside", breach).at(case, subject, symbol=breach.symbol)
    for breach in factors.outside_data:
        yield _breach("method_range", "warn", "viscosity_data", breach).at(case, subject, symbol=breach.symbol)
    if factors.method == "readings" and study is not base:
        here, there = (each.conditions.liquid.kinematic_viscosity for each in (study, base))
        inherited = study.spec.pumps[index].viscosity_correction == base.spec.pumps[index].viscosity_correction
        if inherited and abs(here / there - 1) > _SAME_LIQUID:
            yield Finding("viscosity", "fail", "other_readings", here, there, "viscosity", case, subject)
    passed = Finding("viscosity", "pass", "pass", case=case, subject=subject)
    yield (
        passed._replace(value=factors.b, limit=40, slack=-factors.b, bound="<", details={"symbol": "B"})
        if factors.b
        else passed
    )


def viscosity(study: Study, base: Study) -> Iterator[Finding]:
    """`base` is the base case's study: chart readings taken for its liquid do not hold for a scenario's."""
    liquid = study.conditions.liquid.kinematic_viscosity
    for index, entry in enumerate(study.spec.pumps):
        unit = study.units[index]
        if factors := unit.factors if unit else study.viscous.applied:
            cases = study.cases if study.conditions.house.drive else ()
            turning = [(u.factors, case) for case in cases for u in case.units if u.index == index and u.factors]
            for own, case in turning or [(factors, study.base)]:
                yield from _corrected(study, base, index, own, case)
        elif liquid >= NEGLIGIBLE_VISCOSITY and not applies(entry.viscosity_correction, liquid):
            yield _uncorrected(study, unit, entry.viscosity_correction).at(
                study.base, pump_path(index), viscosity=liquid
            )
    if not study.spec.pumps and study.viscous.applied:
        yield from _corrected(study, base, 0, study.viscous.applied, study.base)


def catalog(study: Study, selection: Selection | None) -> Iterator[Finding]:
    if selection and not selection.candidates:
        closest = selection.rejected[0] if selection.rejected else None
        flow, head = selection.duty or (None, None)
        finding = Finding(
            "catalog", "fail", "nothing_fits", closest.head_at_duty if closest else None, head, "head", bound="≥"
        )
        yield finding.at(None, pump_path(selection.entry), flow=flow, head=head, closest=closest)
    if selection and selection.holds_in_scenarios is False:
        yield Finding("catalog", "warn", "scenarios", subject=pump_path(selection.entry), slack=-1)
    for unit, subject in _units(study):
        if unit.entry.catalog and (data := unit.water.maker.data):
            status, reason = ("warn", "generic") if data.modelled else ("pass", "pass")
            yield Finding("catalog", status, reason).at(None, subject, model=data.model)
