"""What one check finds in one case, and how findings add up to a verdict."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Annotated, Any, NamedTuple

from pumpspec.spec.models.criteria import BASE_SCENARIO, CHECKS, Waiver
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.published import Published

SEVERITY = {"pass": 0, "waived": 1, "not_checked": 2, "warn": 3, "fail": 4}
# A value that equals its limit but for rounding is within it.
_TOLERANCE = 1e-9
_PIPES_APART = 2


class Finding(NamedTuple):
    """`reason` keys the message, and `details` fill it; a costly detail is a function, called only if it is printed.

    `slack` ranks findings of one status: less is worse."""

    check: str
    status: str
    reason: str
    value: float | None = None
    limit: float | None = None
    kind: str = "number"
    case: Case | None = None
    subject: str | None = None
    slack: float = 0.0
    bound: str = ""
    details: Mapping[str, Any] = MappingProxyType({})
    waiver: Waiver | None = None
    # The other pipes that this one speaks for.
    also: tuple[str, ...] = ()

    def at(self, case: Case | None, subject: str | None = None, **details: Any) -> "Finding":
        return Finding(
            self.check, self.status, self.reason, self.value, self.limit, self.kind,
            case, subject, self.slack, self.bound, details,
        )  # fmt: skip


def exceeds(value: float, limit: float) -> bool:
    return value - limit > _TOLERANCE * max(abs(value), abs(limit), 1e-3)


def at_most(
    check: str, value: float, limit: float, kind: str, status: str, reason: str, passed: str = "pass"
) -> Finding:
    """`status` and `reason` apply if the value is over the limit; otherwise it passes for the reason `passed`."""
    over = exceeds(value, limit)
    slack = (limit - value) / (abs(limit) or 1)
    return Finding(
        check, status if over else "pass", reason if over else passed, value, limit, kind, slack=slack, bound="≤"
    )


def at_least(
    check: str, value: float, limit: float, kind: str, status: str, reason: str, passed: str = "pass"
) -> Finding:
    under = exceeds(limit, value)
    slack = value - limit if kind == "head" else (value - limit) / (abs(limit) or 1)
    return Finding(
        check, status if under else "pass", reason if under else passed, value, limit, kind, slack=slack, bound="≥"
    )


def pump_path(index: int | None) -> str | None:
    return None if index is None else f"pumps[{index}]"


def _covers(waiver: Waiver, finding: Finding) -> bool:
    case, when = finding.case, waiver.when
    scenario = (case.scenario if case else None) or BASE_SCENARIO
    if waiver.check != finding.check or when.scenario not in (None, scenario):
        return False
    return when.running is None or (case is not None and when.running in ((sum(case.running),), case.running))


def waived(finding: Finding, waivers: Sequence[Waiver]) -> Finding:
    if finding.status == "pass":
        return finding
    waiver = next((each for each in waivers if _covers(each, finding)), None)
    return finding._replace(waiver=waiver) if waiver else finding


def standing(finding: Finding) -> str:
    return "waived" if finding.waiver else finding.status


@dataclass(frozen=True)
class Check:
    """`others` are the findings that also need attention, each of another reason or subject than the governing one."""

    status: Annotated[str, Published("`pass`, `warn`, `fail`, `not_checked` or `waived`.")]
    value: Annotated[float | None, Published("What was found, in SI.")]
    limit: Annotated[float | None, Published("What it was held against.")]
    case: Annotated[str | None, Published("The governing case; in a scenario, `scenario: case`.")]
    subject: Annotated[str | None, Published("The spec path of its pipe or pump.")]
    finding: Finding
    others: tuple[Finding, ...]


def _worst_first(finding: Finding) -> tuple[int, int, float]:
    return -SEVERITY[standing(finding)], -SEVERITY[finding.status], round(finding.slack, 9)


def _condensed(findings: list[Finding]) -> list[Finding]:
    """Of a fault that runs along many pipes, the worst stands for the rest; a pipe that fails needs no warning too."""
    groups: dict[tuple[Any, ...], list[Finding]] = {}
    failed = {finding.subject for finding in findings if standing(finding) == "fail"}
    for position, finding in enumerate(findings):
        of_pipe = (
            any(mark in (finding.subject or "") for mark in (".pipes[", ".branches.")) and finding.status != "pass"
        )
        if not (of_pipe and standing(finding) == "warn" and finding.subject in failed):
            groups.setdefault(
                (standing(finding), finding.reason, finding.waiver and finding.waiver.reason)
                if of_pipe
                else (position,),
                [],
            ).append(finding)
    return [
        each
        for first, *others in groups.values()
        for each in (
            [first._replace(also=tuple(o.subject or "" for o in others))]
            if len(others) >= _PIPES_APART
            else [first, *others]
        )
    ]


def verdicts(findings: Iterable[Finding]) -> dict[str, Check]:
    """Each check by its worst finding, in the order of the contract."""
    by_check: dict[str, dict[tuple[Any, ...], Finding]] = {}
    for finding in sorted(findings, key=_worst_first):
        key = standing(finding), finding.reason, finding.subject, finding.waiver and finding.waiver.reason
        by_check.setdefault(finding.check, {}).setdefault(key, finding)
    checks = {}
    for name in (name for name in CHECKS if name in by_check):
        worst, *rest = _condensed(list(by_check[name].values()))
        others = tuple(each for each in rest if each.status != "pass")
        case = worst.case.full_name if worst.case else None
        checks[name] = Check(standing(worst), worst.value, worst.limit, case, worst.subject, worst, others)
    return checks


def overall(checks: Mapping[str, Check]) -> str:
    statuses = {check.status for check in checks.values()}
    return "fail" if "fail" in statuses else "pass" if statuses <= {"pass"} else "warn"
