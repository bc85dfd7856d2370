"""Which checks run, and on what."""

from collections.abc import Iterator, Sequence
from itertools import chain

from pumpspec.checks import curves, duty, pipes, pressure, suction
from pumpspec.checks.finding import Finding, standing, waived
from pumpspec.checks.motor import motor
from pumpspec.stages.motor import MotorChoice
from pumpspec.stages.selection import Selection
from pumpspec.stages.study import Study


def _of_the_pumps(study: Study, base: Study, motors: Sequence[MotorChoice]) -> Iterator[Finding]:
    """In the order in which a failure best explains why a candidate lost."""
    return chain(
        curves.trim(study),
        curves.speed(study),
        curves.viscosity(study, base),
        duty.operating_point(study),
        duty.flow_met(study),
        suction.npsh(study),
        suction.suction_lift(study),
        suction.pump_submergence(study),
        duty.curve_stability(study),
        duty.pump_share(study),
        motor(study, motors),
        duty.operating_region(study),
        curves.curve_range(study),
        curves.curve_fit(study),
        curves.curve_consistency(study),
    )


def _of_the_lines(study: Study) -> Iterator[Finding]:
    return chain(
        pipes.velocities(study),
        pipes.flow_regime(study),
        pipes.method_range(study),
        pipes.plausibility(study),
        pressure.pressure_class(study),
        pressure.high_point(study),
        pressure.surge(study),
        suction.inlet_submergence(study),
    )


def findings(
    study: Study, base: Study, motors: Sequence[MotorChoice], selection: Selection | None = None
) -> list[Finding]:
    found = chain(_of_the_pumps(study, base, motors), curves.catalog(study, selection), _of_the_lines(study))
    return [waived(finding, study.spec.criteria.waive) for finding in found]


def pump_failure(study: Study, motors: Sequence[MotorChoice]) -> Finding | None:
    """The first failed check of a candidate pump that is not waived."""
    failures = (each for each in _of_the_pumps(study, study, motors) if each.status == "fail")
    return next((each for each in failures if standing(waived(each, study.spec.criteria.waive)) == "fail"), None)
