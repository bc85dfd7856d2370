"""Says where the figures of the full line rest on a siphon that the summit's air valve would break."""

from collections.abc import Iterator

from pumpspec.checks.finding import Finding, exceeds, pump_path
from pumpspec.stages.selection.speed_and_trim import FLOW_TOLERANCE
from pumpspec.stages.states import States


def broken_siphon(states: States) -> Iterator[Finding]:
    """Warn on `operating_point` in each case whose head is higher with the air valves open.

    The design point and the energy are still those of the full line, until the spec says which of the two is meant.
    With no pump curve the power at that higher head is not known, so `motor` is not checked.
    """
    if states.vented is None:
        return
    on_full_line = {(case.name, case.row): case for case in states.study.cases}
    for case in states.vented.cases:
        full = on_full_line[case.name, case.row]
        if case.flow and case.head and full.head and exceeds(case.head, full.head * (1 + FLOW_TOLERANCE)):
            finding = Finding("operating_point", "warn", "siphon", case.flow, None, "flow", slack=full.head - case.head)
            yield finding.at(case, head=case.head, full_flow=full.flow, full_head=full.head)
    for case, system in states.vented.unknown.items():
        if system.design and case.head is not None and exceeds(system.design.head, case.head):
            for index in range(len(states.study.motors)):
                finding = Finding("motor", "not_checked", "summit", slack=case.head - system.design.head)
                yield finding.at(case, pump_path(index), head=system.design.head)
