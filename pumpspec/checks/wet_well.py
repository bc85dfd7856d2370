"""Checks of the wet well: how often its pumps start, and how long the inflow stays."""

from collections.abc import Iterator

from pumpspec.checks.finding import OUTRIGHT, Finding, at_least, at_most
from pumpspec.spec.models.studies import WetWell
from pumpspec.stages.storage import Sump
from pumpspec.stages.study import Study


def _cycling(study: Study, sump: Sump, well: WetWell, stop_level: float) -> Iterator[Finding]:
    """Check that the pumps start no more often than allowed.

    It fails if the working volume is too small for the greatest flow of any case, and is not checked if no case has a
    flow.
    """
    if sump.required_volume is None:
        yield Finding("cycling", "not_checked", "no_flow", case=study.base)
    else:
        start_level = stop_level + sump.required_volume / sump.area
        finding = at_least("cycling", sump.volume, sump.required_volume, "volume", "fail", "small")
        yield finding.at(
            sump.case, "wet_well", level=start_level, starts=sump.starts_per_hour, most=well.starts_per_hour
        )


def overflow(study: Study, sump: Sump | None) -> Iterator[Finding]:
    """Fail `cycling` in each case in which all duty pumps together give no more than the mean inflow."""
    for case in study.combinations:
        if sump and case.all_running and case.flow and sump.inflow and case.flow <= sump.inflow:
            yield Finding(
                "cycling", "fail", "overflows", case.flow, sump.inflow, "flow", case, "wet_well", OUTRIGHT, ">"
            )


def _detention(study: Study, sump: Sump, well: WetWell) -> Finding:
    """Check how long the mean inflow stays. It warns over `max_detention`, and is not checked without an inflow."""
    if sump.detention_time is None:
        return Finding("detention", "not_checked", "no_inflow", subject="wet_well")
    finding = at_most("detention", sump.detention_time, well.max_detention, "minutes", "warn", "long")
    return finding.at(study.base, "wet_well", volume=well.max_detention * (sump.inflow or 0))


def wet_well(study: Study, sump: Sump | None) -> Iterator[Finding]:
    """Yield the findings of `cycling` and `detention`, if the spec has a wet well."""
    well, suction = study.spec.wet_well, study.spec.suction
    if sump and well and suction:
        yield from _cycling(study, sump, well, suction.level.min)
        yield _detention(study, sump, well)
