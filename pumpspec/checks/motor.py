"""Checks that each motor carries every case."""

from collections.abc import Iterator

from pumpspec.checks.finding import Finding, at_most, exceeds, pump_path
from pumpspec.data.motors import first_size, listed_sizes
from pumpspec.spec.models.pumps import Motor
from pumpspec.stages.motor import Load, MotorChoice
from pumpspec.stages.study import Study


def _carries(load: Load, choice: MotorChoice, settings: Motor, subject: str | None) -> Finding:
    """Return one load against what the motor may carry or, if no size was enough, against the largest listed."""
    limit = choice.capacity or listed_sizes(settings.sizes)[-1]
    if load.required is not None:
        reason = "too_small" if choice.is_given else "past_list"
        has_service_factor = choice.is_given and limit != choice.rated_power
        passed = "serviced" if has_service_factor else "pass"
        greatest = (choice.neediest.required if choice.neediest else None) or 0
        finding = at_most("motor", load.required, limit, "rating", "fail", reason, passed)
        return finding.at(load.case, subject, enough=first_size(settings.sizes, greatest) or greatest)
    hydraulic_power = load.least or 0
    if choice.is_given and exceeds(hydraulic_power, limit):
        return at_most("motor", hydraulic_power, limit, "rating", "fail", "overloaded").at(load.case, subject)
    is_makers_motor = choice.is_given and not settings.rated_power
    if is_makers_motor and hydraulic_power:
        reason = "makers"
    elif load.case:
        reason = "no_power"
    else:
        reason = "no_end"
    return Finding("motor", "not_checked", reason, case=load.case, subject=subject)


def motor(study: Study) -> Iterator[Finding]:
    """Check that each entry's motor carries every case, and the end of the curve if the spec sizes it for that.

    It fails if the required rating is over the given motor's, with its service factor, or over the largest listed
    size. Where the shaft power is unknown it is not checked, unless the hydraulic power alone overloads a given
    motor, which fails. Nor is it checked at a site that is past the derating table.
    """
    for index, choice in enumerate(study.motors):
        subject = pump_path(index)
        if choice.beyond_derating_table:
            yield Finding("motor", "not_checked", "derating", subject=subject)
        # The motor was sized over all scenarios, and each scenario reports its own loads, state by state.
        loads = [load for load in choice.loads if load.conditions is study.conditions]
        loads = [load for load in loads if bool(load.case and load.case.vented) == study.base.vented]
        if not loads and not study.base.vented:
            yield Finding("motor", "not_checked", "no_power", case=study.base, subject=subject)
        for load in loads:
            yield _carries(load, choice, study.spec.motor, subject)
