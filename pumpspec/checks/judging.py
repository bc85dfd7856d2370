"""Which checks run, and on what."""

from collections.abc import Iterator, Sequence
from itertools import chain

from pumpspec.checks import curves, delivery, duty, pipes, plausibility, pressure, suction
from pumpspec.checks.finding import Finding, standing, waived
from pumpspec.checks.motor import motor
from pumpspec.checks.surge import surge
from pumpspec.checks.wet_well import wet_well
from pumpspec.stages.pressure import Pressures
from pumpspec.stages.selection.outcomes import Selection
from pumpspec.stages.storage import Sump
from pumpspec.stages.study import Study

# These grow worse with the flow, so they cannot pass while some case runs at a greater one that is not known.
_WORSE_WITH_FLOW = (
    "suction_lift",
    "suction_velocity",
    "discharge_velocity",
    "surge",
    "high_point",
    "submergence",
    "cycling",
)
_WORSE_ALONE = ("npsh", "suction_lift", "motor")


def _of_the_pumps(study: Study, base: Study) -> Iterator[Finding]:
    """In the order in which a failure best explains why a candidate lost."""
    return chain(
        curves.trim(study),
        curves.speed(study),
        curves.viscosity(study, base),
        duty.operating_point(study),
        duty.flow_met(study),
        delivery.delivery(study),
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


def _of_the_lines(study: Study, pressures: Pressures) -> Iterator[Finding]:
    return chain(
        pipes.velocities(study),
        pipes.flow_regime(study),
        pipes.method_range(study),
        delivery.uniformity(study),
        plausibility.slips(study),
        pressure.pressure_class(study, pressures),
        pressure.high_point(study, pressures),
        pressure.siphoning_branch(study, pressures),
        surge(study, pressures),
        suction.inlet_submergence(study),
    )


def _unseen(study: Study, found: Sequence[Finding]) -> Iterator[Finding]:
    """The states of the plant that could not be solved, for each check that they could have failed."""
    made = {finding.check for finding in found}
    for case in (case for case in study.cases if case.miss and case.miss.end == "high"):
        yield from (
            Finding(name, "not_checked", "unknown_flow", case=case) for name in _WORSE_WITH_FLOW if name in made
        )
    if any(finding.reason == "alone" for finding in found):
        yield from (Finding(name, "not_checked", "unknown_alone") for name in _WORSE_ALONE if name in made)


def findings(
    studies: Sequence[Study], pressures: Sequence[Pressures], sumps: Sequence[Sump | None], selection: Selection | None
) -> list[list[Finding]]:
    """Those of each study; the first is the base one."""
    lists = []
    for study, own, sump in zip(studies, pressures, sumps, strict=True):
        found = [
            *_of_the_pumps(study, studies[0]),
            *curves.catalog(study, selection),
            *_of_the_lines(study, own),
            *wet_well(study, sump),
        ]
        found += list(_unseen(study, found))
        if study is studies[0]:
            found += plausibility.unread(studies, any(each.surge for each in pressures))
        lists.append([waived(finding, study.spec.criteria.waive) for finding in found])
    return lists


def pump_failure(study: Study, base: Study) -> Finding | None:
    """The first failed check of a candidate pump that is not waived."""
    failures = (each for each in _of_the_pumps(study, base) if each.status == "fail")
    return next((each for each in failures if standing(waived(each, study.spec.criteria.waive)) == "fail"), None)
