"""The state in which the air valve of each summit is open to the air.

A running case takes the line as full, so it credits a siphon. Where its grade line passes under a summit, the air valve
there would break that siphon: the summit then sets the head, and the pipe beyond it runs part full.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pumpspec.hydraulics.settings import State
from pumpspec.stages.losses.summits import Vent
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.operation.control import with_control
from pumpspec.stages.operation.runs import Run, Solution
from pumpspec.stages.operation.working import pumped_cases
from pumpspec.stages.system_curve.solving import solve_systems, varied
from pumpspec.stages.system_curve.system import System


class Vented(NamedTuple):
    """What becomes of the cases that draw air."""

    # Those cases, at their operating points with the air valves open.
    cases: tuple[Case, ...]
    # The cases in which the pumps cannot bring the fixed draws over a summit, each with that summit.
    starved: dict[Case, Vent]
    # With no pump curve nothing can be solved again. These cases then have the system with its air valves open.
    unknown: dict[Case, System]


def _state_of(case: Case) -> State | None:
    """Return the solved state of a case that has an operating point."""
    delivery = case.lanes[0].system.delivery if case.flow and case.lanes else None
    return delivery.state if delivery else None


def _vented_systems(cases: Sequence[Case]) -> dict[System, System]:
    """Return the system of each case, with its air valves open."""
    systems = list(dict.fromkeys(case.system.wide_open for case in cases))
    vented: dict[System, System] = {}
    for group in ([each for each in systems if not each.load], [each for each in systems if each.load]):
        vented |= zip(
            group, solve_systems([varied(each, pipework=each.pipework.vented) for each in group]), strict=True
        )
    return vented


def _starving_summit(solution: Solution) -> Vent | None:
    """Return a summit that the pumps do not reach although draws past it take a fixed flow, or None."""
    system, state = solution.run.system, solution.state
    if solution.off_curve:
        return None
    unreached = (vent for vent, link in system.layout.vents.items() if state.head(link.start) < vent.elevation - 1e-3)
    fed = (vent for vent in unreached if system.is_open(vent.line) and any(e.stated.draw for e in vent.line.ends))
    return next((vent for vent in fed if not state.limit(system.layout.vents[vent]) or not state.balanced), None)


def vented_state(running: Sequence[Case], has_curves: bool) -> Vented | None:
    """Return the cases whose grade line passes under a summit, with its air valve open, or None if there are none."""
    cases = [case for case in running if (state := _state_of(case)) and case.system.draws_air(state)]
    if not cases:
        return None
    systems = _vented_systems(cases)
    if not has_curves:
        return Vented((), {}, {case: systems[case.system] for case in cases})

    runs = [Run(systems[case.system.wide_open], case.fastest, case.running) for case in cases]
    solutions = dict(zip(cases, with_control(runs), strict=True))
    starved = {case: summit for case, solution in solutions.items() if (summit := _starving_summit(solution))}
    flowing = [case for case in cases if case not in starved]
    vented = tuple(
        replace(again, name=case.name, differences=case.differences, number=case.number, row=case.row, vented=True)
        for case, again in zip(flowing, pumped_cases([solutions[case] for case in flowing]), strict=True)
    )
    return Vented(vented, starved, {})
