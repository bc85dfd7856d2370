"""Runs every check, in each state that it judges, on the base case and on each scenario."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, TypeVar

from pumpspec.checks import curves, delivery, duty, pipes, plausibility, pressure, source, suction
from pumpspec.checks.finding import Finding, standing, waived
from pumpspec.checks.motor import motor
from pumpspec.checks.siphon import broken_siphon
from pumpspec.checks.standby import standby
from pumpspec.checks.surge import surge
from pumpspec.checks.viscosity import viscosity
from pumpspec.checks.wet_well import overflow, wet_well
from pumpspec.stages.pressure import Pressures
from pumpspec.stages.selection.outcomes import Selection
from pumpspec.stages.states import StateName, States
from pumpspec.stages.storage import Sump
from pumpspec.stages.study import Study

RUNNING, VENTED, NO_DRAW = StateName.RUNNING, StateName.VENTED, StateName.NO_DRAW
STOPPED, FILLING, POWER_FAILURE = StateName.STOPPED, StateName.FILLING, StateName.POWER_FAILURE


@dataclass(frozen=True)
class PumpEvidence:
    """What the checks of a choice of pump read, in one `state`. `base` is the study of the base conditions."""

    state: StateName
    study: Study
    states: States
    base: Study


@dataclass(frozen=True)
class Evidence(PumpEvidence):
    """All that any check reads."""

    pressures: Pressures
    sump: Sump | None
    selection: Selection | None


_Seen = TypeVar("_Seen", bound=PumpEvidence, contravariant=True)


class Rule(NamedTuple, Generic[_Seen]):
    """A check, or a part of one, and the states that it judges."""

    states: tuple[StateName, ...]
    judge: Callable[[_Seen], Iterable[Finding]]


# These depend on the choice of pump. They are in the order in which a failure best
# explains why a candidate was rejected.
PUMP_RULES: tuple[Rule[PumpEvidence], ...] = (
    Rule((RUNNING,), lambda seen: curves.trim(seen.study)),
    Rule((RUNNING, VENTED), lambda seen: curves.speed(seen.study)),
    Rule((RUNNING,), lambda seen: viscosity(seen.study, seen.base)),
    Rule((RUNNING, VENTED), lambda seen: duty.operating_point(seen.study)),
    Rule((RUNNING, VENTED), lambda seen: duty.flow_met(seen.study)),
    Rule((VENTED,), lambda seen: duty.summit_without_a_curve(seen.states)),
    Rule((RUNNING, VENTED), lambda seen: delivery.delivery(seen.study)),
    Rule((VENTED,), lambda seen: delivery.draws_past_a_summit(seen.states)),
    Rule((NO_DRAW,), lambda seen: delivery.with_no_draw(seen.states)),
    Rule((RUNNING, VENTED), lambda seen: source.well_yield(seen.study)),
    Rule((FILLING,), lambda seen: duty.filling(seen.study)),
    Rule((RUNNING, VENTED), lambda seen: suction.npsh(seen.study)),
    Rule((RUNNING, VENTED), lambda seen: suction.suction_lift(seen.study)),
    Rule((RUNNING,), lambda seen: suction.pump_submergence(seen.study)),
    Rule((RUNNING,), lambda seen: duty.curve_stability(seen.study)),
    Rule((RUNNING, VENTED), lambda seen: duty.pump_share(seen.study)),
    Rule((RUNNING, VENTED), lambda seen: motor(seen.study)),
    Rule((RUNNING, VENTED), lambda seen: duty.operating_region(seen.study)),
    Rule((RUNNING,), lambda seen: delivery.fire_curve(seen.study)),
    Rule((RUNNING, VENTED), lambda seen: curves.curve_range(seen.study)),
    Rule((RUNNING,), lambda seen: curves.curve_fit(seen.study)),
    Rule((RUNNING,), lambda seen: curves.curve_consistency(seen.study)),
)
# These are about the pipes and the inputs, and do not reject a candidate pump.
LINE_RULES: tuple[Rule[Evidence], ...] = (
    Rule((RUNNING,), lambda seen: curves.catalog(seen.study, seen.selection)),
    Rule((RUNNING, VENTED), lambda seen: pipes.velocities(seen.study)),
    Rule((RUNNING, VENTED), lambda seen: pipes.flow_regime(seen.study)),
    Rule((RUNNING,), lambda seen: pipes.method_range(seen.study)),
    Rule((RUNNING,), lambda seen: pipes.stated_losses(seen.study, seen.base)),
    Rule((RUNNING, VENTED), lambda seen: delivery.uniformity(seen.study)),
    Rule((RUNNING,), lambda seen: delivery.beyond_the_stated_duty(seen.study, seen.base)),
    Rule((NO_DRAW,), lambda seen: delivery.with_tanks_shut(seen.states)),
    Rule((STOPPED,), lambda seen: delivery.when_stopped(seen.states)),
    Rule((RUNNING,), lambda seen: plausibility.slips(seen.study)),
    Rule(
        (RUNNING, VENTED, NO_DRAW, STOPPED),
        lambda seen: pressure.pressure_class(seen.study, seen.pressures, seen.state),
    ),
    Rule((RUNNING,), lambda seen: pressure.high_point(seen.study, seen.pressures)),
    Rule((STOPPED,), lambda seen: pressure.high_point_when_stopped(seen.study, seen.pressures)),
    Rule((FILLING,), lambda seen: pressure.siphoning_branch(seen.study, seen.pressures)),
    Rule((POWER_FAILURE,), lambda seen: surge(seen.study, seen.pressures)),
    Rule((RUNNING,), lambda seen: suction.inlet_submergence(seen.study)),
    Rule((RUNNING, VENTED), lambda seen: source.suction_pressure(seen.study, seen.base)),
    Rule((RUNNING,), lambda seen: standby(seen.study)),
    Rule((RUNNING,), lambda seen: wet_well(seen.study, seen.sump)),
    Rule((RUNNING, VENTED), lambda seen: overflow(seen.study, seen.sump)),
    Rule((VENTED,), lambda seen: broken_siphon(seen.states)),
)

# These checks grow worse with the flow, so they cannot pass while some case runs at a greater, unknown flow.
_WORSE_WITH_FLOW = (
    "suction_lift",
    "suction_velocity",
    "discharge_velocity",
    "surge",
    "high_point",
    "submergence",
    "cycling",
)
# These are at their worst when one of several parallel pumps runs alone.
_WORSE_ALONE = ("npsh", "suction_lift", "suction_pressure", "motor")


def _judged(rules: Sequence[Rule[_Seen]], running: _Seen) -> Iterator[Finding]:
    """Yield the findings of each rule in each of its states, marked with that state."""
    for rule in rules:
        for state in rule.states:
            if state == RUNNING:
                yield from rule.judge(running)
                continue
            seen = replace(running, state=state)
            if state == VENTED:
                vented = running.states.vented_study
                # A rule that judges running cases sees just the vented ones, and has nothing to judge without any.
                if running.states.vented is None or (RUNNING in rule.states and vented is None):
                    continue
                seen = replace(seen, study=vented or seen.study)
            yield from (finding._replace(state=state) for finding in rule.judge(seen))


def _unsolved_cases(study: Study, found: Sequence[Finding]) -> Iterator[Finding]:
    """Yield `not_checked` for each check among those `found` that a case which could not be solved might fail.

    Those cases are a pump that runs past the end of its curve, and a parallel pump with no curve that runs alone.
    """
    applicable = {finding.check for finding in found}
    for case in study.cases:
        if case.miss and case.miss.end == "high":
            for check in _WORSE_WITH_FLOW:
                if check in applicable:
                    yield Finding(check, "not_checked", "unknown_flow", case=case)
    if any(finding.reason == "alone" for finding in found):
        yield from (Finding(check, "not_checked", "unknown_alone") for check in _WORSE_ALONE if check in applicable)


def findings(
    states: Sequence[States], pressures: Sequence[Pressures], sumps: Sequence[Sump | None], selection: Selection | None
) -> list[list[Finding]]:
    """Return the findings of each study, with its waivers applied. Each sequence starts with the base case's."""
    studies = [own.study for own in states]
    by_study = []
    for study, own_states, own_pressures, sump in zip(studies, states, pressures, sumps, strict=True):
        evidence = Evidence(RUNNING, study, own_states, studies[0], own_pressures, sump, selection)
        found = [*_judged(PUMP_RULES, evidence), *_judged(LINE_RULES, evidence)]
        found += list(_unsolved_cases(study, found))
        if study is studies[0]:
            found += plausibility.unused_inputs(studies, screened=any(scenario.surge for scenario in pressures))
            found += delivery.never_opened(studies)
        by_study.append([waived(finding, study.spec.criteria.waive) for finding in found])
    return by_study


def pump_failure(states: States, base: Study) -> Finding | None:
    """Return the first failure of a candidate pump that is not waived, or None. The later checks are not run."""
    waivers = states.study.spec.criteria.waive
    for finding in _judged(PUMP_RULES, PumpEvidence(RUNNING, states.study, states, base)):
        if finding.status == "fail" and standing(waived(finding, waivers)) == "fail":
            return finding
    return None
