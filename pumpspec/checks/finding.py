"""Defines what one check finds in one case, and how findings add up to a verdict."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Annotated, Any, NamedTuple

from pumpspec.spec.models.criteria import BASE_SCENARIO, CHECKS, Waiver
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.published import Published
from pumpspec.stages.states import StateName

SEVERITY = {"pass": 0, "waived": 1, "not_checked": 2, "warn": 3, "fail": 4}
# A value that equals its limit but for rounding is within it.
_TOLERANCE = 1e-9
# The tolerance is relative, but to no smaller a value than this, so that a limit of zero has one too.
_SMALLEST_SCALE = 1e-3
# Up to this many pipes with the same fault are listed one by one.
_MAX_PIPES_LISTED = 2
# A slack for a failure that has no ratio to its limit, to rank it before the ordinary shortfalls.
OUTRIGHT = -9


class Finding(NamedTuple):
    """What one check finds in one case."""

    check: str
    # `pass`, `warn`, `fail` or `not_checked`.
    status: str
    # The key of the message, under the check's name in each locale.
    reason: str
    value: float | None = None
    limit: float | None = None
    # The kind of quantity that `value` and `limit` are, which chooses their printed unit.
    kind: str = "number"
    case: Case | None = None
    # The spec path of the pipe, pump or section concerned.
    subject: str | None = None
    # Ranks the findings of one check and one status: less is worse.
    slack: float = 0.0
    # The sign that should hold between `value` and `limit`.
    bound: str = ""
    # The values that fill the message. A costly one is a function, which is called only if it is printed.
    details: Mapping[str, Any] = MappingProxyType({})
    waiver: Waiver | None = None
    # The other pipes with the same fault, which this finding stands for.
    also: tuple[str, ...] = ()
    # The state that it was found in. `judging` sets it, from the states that the check declares.
    state: StateName = StateName.RUNNING

    def at(self, case: Case | None, subject: str | None = None, **details: Any) -> "Finding":
        """Return this finding for a case and a subject, with these details in place of any that it had."""
        # Every case of every candidate pump passes through here, and this is faster than `_replace`.
        return Finding(
            self.check, self.status, self.reason, self.value, self.limit, self.kind,
            case, subject, self.slack, self.bound, details,
        )  # fmt: skip


def exceeds(value: float, limit: float) -> bool:
    """Return whether `value` is over `limit` by more than rounding."""
    return value - limit > _TOLERANCE * max(abs(value), abs(limit), _SMALLEST_SCALE)


def at_most(
    check: str, value: float, limit: float, kind: str, status: str, reason: str, passed: str = "pass"
) -> Finding:
    """Return a finding with `status` and `reason` if the value is over the limit, or else a pass.

    `passed` is the reason of a pass. The slack is the margin as a share of the limit.
    """
    if not exceeds(value, limit):
        status, reason = "pass", passed
    slack = (limit - value) / (abs(limit) or 1)
    return Finding(check, status, reason, value, limit, kind, slack=slack, bound="≤")


def at_least(
    check: str, value: float, limit: float, kind: str, status: str, reason: str, passed: str = "pass"
) -> Finding:
    """Return a finding with `status` and `reason` if the value is under the limit, or else a pass.

    `passed` is the reason of a pass. The slack is the margin as a share of the limit or, for a head, in metres.
    """
    if not exceeds(limit, value):
        status, reason = "pass", passed
    slack = value - limit if kind == "head" else (value - limit) / (abs(limit) or 1)
    return Finding(check, status, reason, value, limit, kind, slack=slack, bound="≥")


def pump_path(index: int | None) -> str | None:
    """Return the spec path of the pump entry at `index`, or None if there is no entry."""
    return None if index is None else f"pumps[{index}]"


def _covers(waiver: Waiver, finding: Finding) -> bool:
    """Return whether a waiver names the finding's check, and its scenario and running pumps if it names any."""
    case, when = finding.case, waiver.when
    scenario = case.scenario if case and case.scenario else BASE_SCENARIO
    if waiver.check != finding.check or when.scenario not in (None, scenario):
        return False
    if when.running is None:
        return True
    # A waiver gives either the total number of pumps running or a count for each entry.
    return case is not None and when.running in ((sum(case.running),), case.running)


def waived(finding: Finding, waivers: Sequence[Waiver]) -> Finding:
    """Return the finding with the first waiver that covers it. A pass is never waived."""
    if finding.status == "pass":
        return finding
    waiver = next((waiver for waiver in waivers if _covers(waiver, finding)), None)
    return finding._replace(waiver=waiver) if waiver else finding


def standing(finding: Finding) -> str:
    """Return the status with which a finding counts: `waived` if a waiver covers it, and otherwise its own."""
    return "waived" if finding.waiver else finding.status


@dataclass(frozen=True)
class Check:
    """The verdict of one check over all its cases.

    `finding` is the one that governs. `others` also need attention, and each has another reason or subject.
    """

    status: Annotated[str, Published("`pass`, `warn`, `fail`, `not_checked` or `waived`.")]
    value: Annotated[float | None, Published("What was found, in SI.")]
    limit: Annotated[float | None, Published("What it was held against.")]
    case: Annotated[str | None, Published("The governing case; in a scenario, `scenario: case`.")]
    subject: Annotated[str | None, Published("The spec path of its pipe or pump.")]
    state: Annotated[
        str,
        Published("The state that governs: `running`, `vented`, `no_draw`, `stopped`, `filling` or `power_failure`."),
    ]
    finding: Finding
    others: tuple[Finding, ...]


def _worst_first(finding: Finding) -> tuple[int, int, float]:
    """Return a sort key. The slack is rounded, so that floating-point noise does not choose among equal cases."""
    return -SEVERITY[standing(finding)], -SEVERITY[finding.status], round(finding.slack, 9)


def _fault(finding: Finding) -> tuple[str, str, str | None]:
    """Return what makes two findings of one check the same fault: their standing, reason and waiver."""
    return standing(finding), finding.reason, finding.waiver.reason if finding.waiver else None


def _is_pipe_fault(finding: Finding) -> bool:
    """Return whether a finding is about a pipe or a branch, and is not a pass."""
    subject = finding.subject or ""
    return finding.status != "pass" and (".pipes[" in subject or ".branches." in subject)


def _condensed(findings: Sequence[Finding]) -> list[Finding]:
    """Return one check's findings, which come worst first, without those that would only repeat another.

    Where many pipes have the same fault, the worst stands for the rest. A pipe that fails gets no warning too.
    """
    failed_subjects = {finding.subject for finding in findings if standing(finding) == "fail"}
    groups: dict[object, list[Finding]] = {}
    for position, finding in enumerate(findings):
        if not _is_pipe_fault(finding):
            groups[position] = [finding]
        elif not (standing(finding) == "warn" and finding.subject in failed_subjects):
            groups.setdefault(_fault(finding), []).append(finding)
    condensed = []
    for group in groups.values():
        if len(group) > _MAX_PIPES_LISTED:
            worst, *others = group
            condensed.append(worst._replace(also=tuple(other.subject or "" for other in others)))
        else:
            condensed += group
    return condensed


def verdicts(findings: Iterable[Finding]) -> dict[str, Check]:
    """Return the verdict of each check that has a finding, in the order of `CHECKS`. Its worst finding governs."""
    by_check: dict[str, dict[object, Finding]] = {}
    for finding in sorted(findings, key=_worst_first):
        # Of the cases in which one subject has one fault, only the worst is kept.
        by_check.setdefault(finding.check, {}).setdefault((_fault(finding), finding.subject), finding)
    checks = {}
    for name in CHECKS:
        if name in by_check:
            worst, *rest = _condensed(list(by_check[name].values()))
            others = tuple(finding for finding in rest if finding.status != "pass")
            case = worst.case.full_name if worst.case else None
            checks[name] = Check(
                standing(worst), worst.value, worst.limit, case, worst.subject, worst.state.value, worst, others
            )
    return checks


def overall(checks: Mapping[str, Check]) -> str:
    """Return the design's status: `fail` if any check fails, `pass` if all pass, and otherwise `warn`."""
    statuses = {check.status for check in checks.values()}
    if "fail" in statuses:
        return "fail"
    return "pass" if statuses <= {"pass"} else "warn"
