"""Checks of the wet well: how often its pumps start, and how long the inflow stays."""

from collections.abc import Iterator

from pumpspec.checks.finding import Finding, at_least, at_most
from pumpspec.stages.storage import Sump
from pumpspec.stages.study import Study


def wet_well(study: Study, sump: Sump | None) -> Iterator[Finding]:
    well, suction = study.spec.wet_well, study.spec.suction
    if not (sump and well and suction):
        return
    if sump.required_volume is None:
        yield Finding("cycling", "not_checked", "no_flow", case=study.base)
    else:
        level = suction.level.min + sump.required_volume / sump.area
        finding = at_least("cycling", sump.volume, sump.required_volume, "volume", "fail", "small")
        yield finding.at(sump.case, "wet_well", level=level, starts=sump.starts_per_hour, most=well.starts_per_hour)
    for case in (case for case in study.combinations if case.all_running and case.flow and sump.inflow):
        if (case.flow or 0) <= (sump.inflow or 0):
            yield Finding("cycling", "fail", "overflows", case.flow, sump.inflow, "flow", case, "wet_well", -9, ">")
    if sump.detention_time is None:
        yield Finding("detention", "not_checked", "no_inflow", subject="wet_well")
    else:
        finding = at_most("detention", sump.detention_time, well.max_detention, "minutes", "warn", "long")
        yield finding.at(study.base, "wet_well", volume=well.max_detention * (sump.inflow or 0))
