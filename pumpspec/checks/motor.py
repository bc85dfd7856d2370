"""Checks that each motor carries every case."""

from collections.abc import Iterator, Sequence

from pumpspec.checks.finding import Finding, at_most, pump_path
from pumpspec.data.motors import first_size, listed_sizes
from pumpspec.stages.motor import MotorChoice
from pumpspec.stages.study import Study


def motor(study: Study, motors: Sequence[MotorChoice]) -> Iterator[Finding]:
    settings = study.spec.motor
    for index, choice in enumerate(motors):
        subject = pump_path(index)
        if choice.beyond_derating_table:
            yield Finding("motor", "not_checked", "derating", subject=subject)
        loads = [load for load in choice.loads if load.study is study]
        if not loads:
            yield Finding("motor", "not_checked", "no_power", case=study.base, subject=subject)
        for load in loads:
            if load.power is None:
                yield Finding(
                    "motor", "not_checked", "no_power" if load.case else "no_end", case=load.case, subject=subject
                )
            elif choice.required_power and choice.basis_power:
                # Each case takes the governing reserve, so that waiving one case leaves the others counted.
                is_governing = load is choice.governing
                required = choice.required_power * (1 if is_governing else min(1, load.power / choice.basis_power))
                limit = choice.rated_power or listed_sizes(settings.sizes)[-1]
                finding = at_most(
                    "motor", required, limit, "rating", "fail", "too_small" if settings.rated_power else "past_list"
                )
                enough = first_size(settings.sizes, choice.required_power) or choice.required_power
                yield finding.at(load.case, subject, enough=enough)
