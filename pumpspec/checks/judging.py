"""Runs every check on the base case and on each scenario."""

from collections.abc import Iterator, Sequence
from itertools import chain

from pumpspec.checks import curves, delivery, duty, pipes, plausibility, pressure, source, suction
from pumpspec.checks.finding import Finding, standing, waived
from pumpspec.checks.motor import motor
from pumpspec.checks.standby import standby
from pumpspec.checks.surge import surge
from pumpspec.checks.viscosity import viscosity
from pumpspec.checks.wet_well import wet_well
from pumpspec.stages.pressure import Pressures
from pumpspec.stages.selection.outcomes import Selection
from pumpspec.stages.storage import Sump
from pumpspec.stages.study import Study

# These checks grow worse with the flow, so they cannot pass while some case runs at a greater, unknown flow.
_WORSE_WITH_FLOW = (
    "suction_lift",
    "suction_velocity",
    "discharge_velocity",
    "surge",
    "high_point",
    "submergence",
    "cycling",
)
# These are at their worst when one of several parallel pumps runs alone.
_WORSE_ALONE = ("npsh", "suction_lift", "suction_pressure", "motor")


def _pump_findings(study: Study, base: Study) -> Iterator[Finding]:
    """Yield the findings that depend on the choice of pump, in the order in which a failure best explains why a
    candidate was rejected.
    """
    return chain(
        curves.trim(study),
        curves.speed(study),
        viscosity(study, base),
        duty.operating_point(study),
        duty.flow_met(study),
        delivery.delivery(study),
        source.well_yield(study),
        duty.filling(study),
        suction.npsh(study),
        suction.suction_lift(study),
        suction.pump_submergence(study),
        duty.curve_stability(study),
        duty.pump_share(study),
        motor(study),
        duty.operating_region(study),
        delivery.fire_curve(study),
        curves.curve_range(study),
        curves.curve_fit(study),
        curves.curve_consistency(study),
    )


def _line_findings(study: Study, base: Study, pressures: Pressures) -> Iterator[Finding]:
    """Yield the findings about the pipes and the inputs, which do not reject a candidate pump."""
    return chain(
        pipes.velocities(study),
        pipes.flow_regime(study),
        pipes.method_range(study),
        pipes.stated_losses(study, base),
        delivery.uniformity(study),
        plausibility.slips(study),
        pressure.pressure_class(study, pressures),
        pressure.high_point(study, pressures),
        pressure.siphoning_branch(study, pressures),
        surge(study, pressures),
        suction.inlet_submergence(study),
        source.suction_pressure(study, base),
        standby(study),
    )


def _unsolved_states(study: Study, found: Sequence[Finding]) -> Iterator[Finding]:
    """Yield `not_checked` for each check among those `found` that a state which could not be solved might fail.

    Those states are a pump that runs past the end of its curve, and a parallel pump with no curve that runs alone.
    """
    applicable = {finding.check for finding in found}
    for case in study.cases:
        if case.miss and case.miss.end == "high":
            for check in _WORSE_WITH_FLOW:
                if check in applicable:
                    yield Finding(check, "not_checked", "unknown_flow", case=case)
    if any(finding.reason == "alone" for finding in found):
        yield from (Finding(check, "not_checked", "unknown_alone") for check in _WORSE_ALONE if check in applicable)


def findings(
    studies: Sequence[Study], pressures: Sequence[Pressures], sumps: Sequence[Sump | None], selection: Selection | None
) -> list[list[Finding]]:
    """Return the findings of each study, with its waivers applied. Each sequence starts with the base case's."""
    base = studies[0]
    by_study = []
    for study, study_pressures, sump in zip(studies, pressures, sumps, strict=True):
        found = [
            *_pump_findings(study, base),
            *curves.catalog(study, selection),
            *_line_findings(study, base, study_pressures),
            *wet_well(study, sump),
        ]
        found += list(_unsolved_states(study, found))
        if study is base:
            found += plausibility.unused_inputs(studies, screened=any(scenario.surge for scenario in pressures))
        by_study.append([waived(finding, study.spec.criteria.waive) for finding in found])
    return by_study


def pump_failure(study: Study, base: Study) -> Finding | None:
    """Return the first failure of a candidate pump that is not waived, or None. The later checks are not run."""
    for finding in _pump_findings(study, base):
        if finding.status == "fail" and standing(waived(finding, study.spec.criteria.waive)) == "fail":
            return finding
    return None
