"""Compares the results before and after a remedy, to tell what it does to its finding and to the other checks."""

from collections.abc import Iterator
from typing import Literal, TypeAlias

from pumpspec.checks.finding import SEVERITY, Finding
from pumpspec.remedies.fault import DesignFault
from pumpspec.results.whole import Results
from pumpspec.stages.states import StateName

Effect: TypeAlias = Literal["mends", "reduces"]
# A remedy that takes less than this share off a fault is not worth naming.
_LEAST_GAIN = 0.2
# These warnings take the place of the fault that was mended, and are not a new one.
_FOLLOWS_THE_MENDING = {("catalog", "generic"), ("method_range", "constant_k_only"), ("delivery", "dry")}
# The remedies of these checks make the calculation truer, so a failure that follows was there already.
_ABOUT_THE_CALCULATION = ("method_range", "plausibility", "viscosity", "curve_fit")


def _subjects(finding: Finding) -> set[str | None]:
    return {finding.subject, *finding.also}


def _on_the_same_subject(results: Results, fault: DesignFault) -> Iterator[Finding]:
    """Yield what the fault's check holds against its subject, the worst first."""
    check = results.checks.get(fault.finding.check)
    for finding in (check.finding, *check.others) if check else ():
        is_related = not (finding.subject and fault.finding.subject) or _subjects(finding) & _subjects(fault.finding)
        if finding.status != "pass" and not finding.waiver and is_related:
            yield finding


def what_is_left(fault: DesignFault, after: Results) -> Finding | None:
    """Return the finding that is left of a fault or has taken its place, or None if the fault is gone.

    What the same check already held against the subject for another reason is another fault. So is a warning
    about the stopped line that a failure of the running one had hidden.
    """
    others = {finding.reason for finding in _on_the_same_subject(fault.whole, fault)} - {fault.finding.reason}
    for finding in _on_the_same_subject(after, fault):
        was_hidden = fault.finding.status == "fail" and finding.status == "warn"
        if was_hidden and finding.state == StateName.STOPPED != fault.finding.state:
            continue
        if finding.reason not in others and (finding.check, finding.reason) not in _FOLLOWS_THE_MENDING:
            return finding
    return None


def _margin(finding: Finding) -> float:
    """Return a figure that grows as a fault shrinks. Curves that do not cross have only the gap between them."""
    return -float(finding.details["gap"]) if "gap" in finding.details else finding.slack


def effect_on(fault: DesignFault, after: Results) -> Effect | None:
    """Return whether the fault is gone or smaller in the results `after` a remedy, or None if it is neither."""
    before, left = fault.finding, what_is_left(fault, after)
    if left is None or (before.status == "not_checked" and left.reason != before.reason):
        return "mends"
    if left.status == "not_checked" and before.status != "not_checked":
        # A datum is missing, which is another matter; but with no NPSH left, that datum is still to be covered.
        return "reduces" if before.reason == "none_left" else "mends"
    if left.status != before.status:
        return "reduces" if SEVERITY[left.status] < SEVERITY[before.status] else None
    gain = _margin(left) - _margin(before)
    return "reduces" if left.reason == before.reason and gain > _LEAST_GAIN * abs(_margin(before)) else None


def new_failures(before: Results, after: Results) -> tuple[str, ...]:
    """Return the checks that fail after a remedy, and did not before it."""
    failed = {name for name, check in before.checks.items() if check.status == "fail"}
    return tuple(name for name, check in after.checks.items() if check.status == "fail" and name not in failed)


def _cases_without_a_point(results: Results) -> int:
    return sum(case.flow is None for each in (results, *results.scenarios.values()) for case in each.study.cases)


def does_harm(fault: DesignFault, after: Results) -> bool:
    """Return whether a remedy costs more than it gains: it loses an operating point or a selected pump, or it turns a
    warning into a failure.
    """
    failures = new_failures(fault.whole, after)
    is_warning = fault.finding.status == "warn" and fault.finding.check not in _ABOUT_THE_CALCULATION
    if "catalog" in failures or (failures and is_warning):
        return True
    return _cases_without_a_point(after) > _cases_without_a_point(fault.whole)
