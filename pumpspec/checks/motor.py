"""Checks that each motor carries every case."""

from collections.abc import Iterator

from pumpspec.checks.finding import Finding, at_most, exceeds, pump_path
from pumpspec.data.motors import first_size, listed_sizes
from pumpspec.stages.study import Study


def motor(study: Study) -> Iterator[Finding]:
    settings = study.spec.motor
    for index, choice in enumerate(study.motors):
        subject = pump_path(index)
        if choice.beyond_derating_table:
            yield Finding("motor", "not_checked", "derating", subject=subject)
        loads = [load for load in choice.loads if load.conditions is study.conditions]
        if not loads:
            yield Finding("motor", "not_checked", "no_power", case=study.base, subject=subject)
        limit = choice.capacity or listed_sizes(settings.sizes)[-1]
        most = (choice.neediest.required if choice.neediest else None) or 0
        for load in loads:
            if load.required is None and choice.is_given and exceeds(load.least or 0, limit):
                yield at_most("motor", load.least or 0, limit, "rating", "fail", "overloaded").at(load.case, subject)
            elif load.required is None:
                is_makers = choice.is_given and not settings.rated_power and load.least
                reason = "makers" if is_makers else "no_power" if load.case else "no_end"
                yield Finding("motor", "not_checked", reason, case=load.case, subject=subject)
            else:
                reason = "too_small" if choice.is_given else "past_list"
                finding = at_most(
                    "motor",
                    load.required,
                    limit,
                    "rating",
                    "fail",
                    reason,
                    "serviced" if limit != choice.rated_power and choice.is_given else "pass",
                )
                yield finding.at(load.case, subject, enough=first_size(settings.sizes, most) or most)
