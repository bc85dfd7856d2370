"""Names the cause of a finding where it is not the pump, which the finding's own words would blame."""

from collections.abc import Mapping
from typing import NamedTuple

from pumpspec.checks.finding import Finding
from pumpspec.stages.selection.set_pressure import is_set_too_low, needed_set_pressure
from pumpspec.stages.system_curve.system import System

# The findings that too little head at the pumps brings about.
_SHORT_OF_HEAD = {"flow_met": ("short", "short_load"), "delivery": ("flow", "mean_flow", "pressure", "separates")}


class RootCause(NamedTuple):
    """`name` is the key of its phrase under `causes`, and `details` are the values that fill it."""

    name: str
    details: Mapping[str, float | None]


def low_set_pressure(system: System) -> RootCause | None:
    """Return the drive's set pressure as the cause, if it is too low for the system."""
    drive = system.conditions.house.drive
    if drive is None or not is_set_too_low(system):
        return None
    return RootCause("set_pressure", {"pressure": drive.pressure, "needed": needed_set_pressure(system)})


def cause_of(finding: Finding) -> RootCause | None:
    """Return what brings a finding about, or None if its own words say so."""
    if finding.case and finding.reason in _SHORT_OF_HEAD.get(finding.check, ()):
        return low_set_pressure(finding.case.system)
    cause: RootCause | None = finding.details.get("cause")
    return cause
