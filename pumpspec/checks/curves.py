"""Checks a pump's data, and what was done to its curves: the fit, the trim, the speed and the catalogue's choice."""

import math
from collections.abc import Iterator

from pumpspec.catalog.audit import POWER_TOLERANCE, power_mismatch
from pumpspec.checks.causes import RootCause, low_set_pressure
from pumpspec.checks.finding import Finding, at_least, at_most, pump_path
from pumpspec.physics.curves import Polynomial
from pumpspec.spec.models.control import Control
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.correction.water_curves import WaterCurves
from pumpspec.stages.operation.control import misses_pressure
from pumpspec.stages.selection.outcomes import Selection
from pumpspec.stages.selection.speed_and_trim import GREATEST_CUT, whole_millimetres
from pumpspec.stages.study import Study

# A fitted curve may miss a point by this share of the highest head.
_FIT_TOLERANCE = 0.02
# Past this cut, as a share of the diameter, the affinity laws lose accuracy.
USUAL_CUT = 0.1
# The least speed that gives no warning, as a share of the curve's.
MIN_SPEED_RATIO = 0.5


def _units_with_data(study: Study) -> Iterator[tuple[PumpUnit, str | None]]:
    """Yield each pump that has a maker's curve, usable with this liquid or not, with its spec path."""
    return ((unit, pump_path(unit.index)) for unit in study.units if unit)


def curve_range(study: Study) -> Iterator[Finding]:
    """Check that a pump's efficiency and NPSH data reach its flow, in every case in which it delivers.

    It warns where either does not, and does not apply to a pump that has neither.
    """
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
    """Check each curve that the spec asks to have fitted instead of interpolated.

    It warns if the head curve is modelled from one point, if a fit would have invented a peak and gave way to
    interpolation, or if the fit misses a point by over 2 % of the highest head.
    """
    for unit, subject in _units_with_data(study):
        curve = unit.water.maker.head
        if unit.entry.curve is None or unit.entry.curve.fit == "pchip":
            continue
        if curve.method == "one_point":
            yield Finding("curve_fit", "warn", "one_point").at(None, subject, flow=curve.flows[0], head=curve.values[0])
            continue
        fitted = [fit for fit in (curve, unit.water.maker.efficiency) if fit and len(fit.flows) > 1]
        if not all(isinstance(fit, Polynomial) for fit in fitted):
            yield Finding("curve_fit", "warn", "invented", subject=subject)
        if isinstance(curve, Polynomial):
            miss, flow = max(zip(map(abs, curve.misses), curve.flows, strict=True))
            finding = at_most("curve_fit", miss / max(curve.values), _FIT_TOLERANCE, "share", "warn", "misses")
            yield finding.at(None, subject, flow=flow, miss=miss)


def curve_consistency(study: Study) -> Iterator[Finding]:
    """Check that a table's head, power and efficiency agree at its best-efficiency point.

    It warns if they differ by over `POWER_TOLERANCE`, and applies only to a table that gives all three.
    """
    for unit, subject in _units_with_data(study):
        data = unit.water.maker.data
        mismatch = power_mismatch(data) if data else None
        if mismatch:
            finding = at_most("curve_consistency", abs(mismatch[0]), POWER_TOLERANCE, "share", "warn", "disagree")
            yield finding.at(None, subject)


def _unreachable(check: str, needed: float, full: float, kind: str) -> Finding:
    """Return the failure of an `auto` speed or trim that `needed` a value out of bounds. `full` is the maker's."""
    if needed == math.inf:
        return Finding(check, "fail", "unreachable", None, full, kind, bound="≤")
    if needed == 0:
        return Finding(check, "fail", "oversized", None, full, kind, bound="≤")
    return at_most(check, needed, full, kind, "fail", "too_small")


def trim(study: Study) -> Iterator[Finding]:
    """Check the impeller of each pump that has a `trim_to`.

    It fails if the cut is over `GREATEST_CUT`, or if `auto` finds no diameter up to the maker's that meets the duty. It
    warns of a cut over 10 %.
    """
    for unit, subject in _units_with_data(study):
        water, full = unit.water, unit.water.maker.impeller
        if unit.entry.trim_to is None or full is None:
            continue
        needed = water.needed if unit.entry.trim_to == "auto" else None
        if needed is not None and not 0 < needed < full:
            yield _unreachable("trim", needed, full, "diameter").at(None, subject)
            continue
        diameter = needed or water.impeller or full
        cut = 1 - diameter / full
        finding = at_most("trim", cut, GREATEST_CUT, "share", "fail", "too_deep")
        if finding.status == "pass":
            finding = at_most("trim", cut, USUAL_CUT, "share", "warn", "deep")
        yield finding.at(None, subject, least=whole_millimetres(full * (1 - GREATEST_CUT)))


def _speed_range(water: WaterCurves) -> Iterator[Finding]:
    """Yield a speed against its two bounds: over the curve's speed it fails, and under half of that it warns."""
    # A curve of no stated speed can still be run at a share of it.
    full, kind = (water.maker.speed, "speed") if water.maker.speed else (1.0, "share")
    running = water.speed or water.speed_share or full
    yield at_most("speed", running, full, kind, "fail", "too_fast")
    yield at_least("speed", running, full * MIN_SPEED_RATIO, kind, "warn", "slow")


def _drive_speeds(study: Study, drive: Control) -> Iterator[Finding]:
    """Yield the speeds of every case on a drive, and the cases in which the drive runs out of range."""
    for case in study.cases:
        for unit in case.units:
            yield from (finding.at(case, pump_path(unit.index)) for finding in _speed_range(unit.water))
        if case.held == "min":
            yield Finding("speed", "warn", "held_min", case.speed, None, "speed", case)
        elif case.must_deliver and case.solution and misses_pressure(case.solution):
            yield Finding("speed", "fail", "held_max", case.speed, None, "speed").at(case, pressure=drive.pressure)


def speed(study: Study) -> Iterator[Finding]:
    """Check the speed of each pump that has a `run_speed` and, on a drive, of every case.

    It fails over the curve's speed, if `auto` finds no speed that meets the duty, or if a drive falls short of its set
    pressure in a case that must deliver. It warns under half the curve's speed, and if a drive is held at its minimum.
    """
    if drive := study.conditions.house.drive:
        yield from _drive_speeds(study, drive)
    for unit, subject in _units_with_data(study):
        water, full = unit.water, unit.water.maker.speed
        if unit.entry.run_speed is None or not (full or water.speed_share):
            continue
        if unit.entry.run_speed == "auto" and full and water.needed is not None:
            yield _unreachable("speed", water.needed, full, "speed").at(None, subject)
            continue
        yield from (finding.at(None, subject) for finding in _speed_range(water))


def _why_nothing_fits(study: Study) -> RootCause | None:
    """Return the fault of the installation that no pump could make up for, or None if it has none."""
    if cause := next(filter(None, (low_set_pressure(case.system) for case in study.cases)), None):
        return cause
    state = study.base.tightest_suction
    if state and state.max_required is not None and state.max_required <= 0:
        return RootCause("no_npsh", {"available": state.available})
    return None


def catalog(study: Study, selection: Selection | None) -> Iterator[Finding]:
    """Check the pump that comes from a catalogue.

    It fails if no pump of the catalogue meets the duty. It warns if none holds in every scenario, or if the pump is a
    modelled one that is not on the market.
    """
    if selection and not selection.candidates:
        cause = _why_nothing_fits(study)
        closest = selection.rejected[0] if selection.rejected and not cause else None
        flow, head = selection.duty or (None, None)
        closest_head = closest.head_at_duty if closest else None
        finding = Finding("catalog", "fail", "nothing_fits", closest_head, head, "head", bound="≥")
        yield finding.at(None, pump_path(selection.entry), flow=flow, head=head, closest=closest, cause=cause)
    if selection and selection.holds_in_scenarios is False:
        yield Finding("catalog", "warn", "scenarios", subject=pump_path(selection.entry), slack=-1)
    for unit, subject in _units_with_data(study):
        data = unit.water.maker.data
        if unit.entry.catalog and data:
            status, reason = ("warn", "generic") if data.modelled else ("pass", "pass")
            yield Finding("catalog", status, reason).at(None, subject, model=data.model)
