"""Checks that the viscosity correction holds where it is applied, and is not needed where it is left out."""

from collections.abc import Iterator

from pumpspec.checks.finding import Finding, at_most, pump_path
from pumpspec.physics.viscosity import HI_MAX_B, NEGLIGIBLE_VISCOSITY
from pumpspec.spec.models.pumps import ViscosityCorrection
from pumpspec.stages.correction.factors import Breach, Factors, applies, is_over_threshold
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.study import Study
from pumpspec.tracing.symbols import KINDS

# The share of its efficiency that an uncorrected pump may stand to lose without a warning.
_TOLERABLE_EFFICIENCY_LOSS = 0.03
# Chart readings still hold for a viscosity within this share of the one that they were read for.
_READINGS_TOLERANCE = 0.05


def _breach(check: str, status: str, reason: str, breach: Breach) -> Finding:
    bound = "≥" if breach.value < breach.limit else "≤"
    return Finding(check, status, reason, breach.value, breach.limit, KINDS[breach.symbol], bound=bound)


def _uncorrected(study: Study, unit: PumpUnit | None, settings: ViscosityCorrection) -> Finding:
    """Return the finding for a pump whose curves are not corrected, although the viscosity is not negligible."""
    viscosity = study.conditions.liquid.kinematic_viscosity
    if is_over_threshold(settings, viscosity):
        return at_most("viscosity", viscosity, settings.threshold, "viscosity", "warn", "switched_off")
    factors = unit.forgone if unit and unit.forgone else study.viscous.forgone
    if factors is None:
        return Finding("viscosity", "not_checked", "no_duty")
    loss = 1 - (factors.c_eta or 0)
    return at_most("viscosity", loss, _TOLERABLE_EFFICIENCY_LOSS, "share", "warn", "uncorrected", "slight")


def _corrected(study: Study, base: Study, index: int, factors: Factors, case: Case) -> Iterator[Finding]:
    """Yield the findings for the factors that correct the entry at `index` in one case."""
    subject = pump_path(index) if study.units else None
    for breach in factors.outside_limits:
        yield _breach("viscosity", "fail", "outside", breach).at(case, subject, symbol=breach.symbol)
    for breach in factors.outside_data:
        yield _breach("method_range", "warn", "viscosity_data", breach).at(case, subject, symbol=breach.symbol)
    if factors.method == "readings" and study is not base:
        viscosity = study.conditions.liquid.kinematic_viscosity
        read_for = base.conditions.liquid.kinematic_viscosity
        inherited = study.spec.pumps[index].viscosity_correction == base.spec.pumps[index].viscosity_correction
        if inherited and abs(viscosity / read_for - 1) > _READINGS_TOLERANCE:
            yield Finding("viscosity", "fail", "other_readings", viscosity, read_for, "viscosity", case, subject)
    passed = Finding("viscosity", "pass", "pass", case=case, subject=subject)
    if factors.b:
        passed = passed._replace(value=factors.b, limit=HI_MAX_B, slack=-factors.b, bound="<", details={"symbol": "B"})
    yield passed


def _factors_on_a_drive(study: Study, index: int) -> list[tuple[Factors, Case]]:
    """Return an entry's factors in each case, since they change with the speed; nothing if there is no drive."""
    if not study.conditions.house.drive:
        return []
    return [(unit.factors, case) for case in study.cases for unit in case.units if unit.index == index and unit.factors]


def viscosity(study: Study, base: Study) -> Iterator[Finding]:
    """Check the viscosity correction of each pump or, with no pump, of the duty. On a drive, every case is judged.

    It fails outside the method's limits, and if a scenario keeps chart readings that were taken for the liquid of
    `base`. Outside the method's tested range, `method_range` warns. For an uncorrected pump, it warns if the
    correction is switched off over its threshold, or if over 3 % of the efficiency is at stake; it is not checked if
    there is no point to estimate that at.
    """
    kinematic = study.conditions.liquid.kinematic_viscosity
    for index, (entry, unit) in enumerate(zip(study.spec.pumps, study.units, strict=True)):
        factors = unit.factors if unit else study.viscous.applied
        if factors:
            for case_factors, case in _factors_on_a_drive(study, index) or [(factors, study.base)]:
                yield from _corrected(study, base, index, case_factors, case)
        elif kinematic >= NEGLIGIBLE_VISCOSITY and not applies(entry.viscosity_correction, kinematic):
            finding = _uncorrected(study, unit, entry.viscosity_correction)
            yield finding.at(study.base, pump_path(index), viscosity=kinematic)
    if not study.spec.pumps and study.viscous.applied:
        yield from _corrected(study, base, 0, study.viscous.applied, study.base)
