"""The published figures of the states other than running, and of the branches that take turns."""

from dataclasses import dataclass
from typing import Annotated

from pumpspec.stages.operation.cases import Case
from pumpspec.stages.published import Published
from pumpspec.stages.states import States
from pumpspec.stages.study import Study
from pumpspec.tracing.numbers import found


@dataclass(frozen=True)
class OtherStates:
    no_draw_pressure: Annotated[
        float | None,
        Published("The highest at any end with the taps shut; null if there are none, or it is unknown, Pa."),
    ]
    stopped_transfer: Annotated[
        float | None, Published("The most that a tank loses into another end with the pumps stopped, m³/s.")
    ]
    vented: Annotated[
        tuple[Case, ...], Published("The cases that draw air at a summit, solved again with its air valve open.")
    ]
    vented_flow: Annotated[float | None, Published("The least flow of those with all duty pumps running, m³/s.")]
    solved: States


def other_states(states: States) -> OtherStates:
    pressures = [pressure for each in states.no_draw for pressure in each.pressures.values()]
    is_known = all(each.is_exact for each in states.no_draw)
    vented = states.vented.cases if states.vented else ()
    return OtherStates(
        no_draw_pressure=max(pressures, default=None) if is_known else None,
        stopped_transfer=max((flow for each in states.stopped for flow in each.draining.values()), default=None),
        vented=vented,
        vented_flow=min((case.flow for case in vented if case.all_running and case.flow), default=None),
        solved=states,
    )


@dataclass(frozen=True)
class Combination:
    """Some of the branches that take turns, open together at the base case's levels with all duty pumps running."""

    open: Annotated[tuple[str, ...], Published("Their names, in the order of the spec.")]
    design_head: Annotated[float | None, Published("The head at which they just get their needs, m.")]
    flow: Annotated[float | None, Published("Of the station, as it runs, m³/s.")]
    min_pressure: Annotated[float | None, Published("The least at any open outlet or draw, Pa.")]
    max_pressure: Annotated[float | None, Published("The greatest, Pa.")]
    case: Case


@dataclass(frozen=True)
class TakingTurns:
    possible: Annotated[int, Published("How many combinations there are.")]
    searched: Annotated[bool, Published("They were too many to solve, so the hardest and the easiest were sought.")]
    combinations: Annotated[
        tuple[Combination, ...], Published("Those that were solved, from the one that needs the most head down.")
    ]


def _combination(case: Case) -> Combination:
    lane = case.busiest_lane if case.flow else None
    lines = lane.system.delivery.lines if lane and lane.system.delivery else None
    pressures: list[float] = []
    for state in (lines[end] for end in case.system.ends) if lines else ():
        if state.line.stated.spreads:
            pressures += [found("p", outlet.pressure, "network", case.flow) for outlet in state.outlets]
        elif (state.line.stated.outlet or state.line.stated.draw) and state.pressure is not None:
            pressures.append(state.pressure)
    head = case.system.design.head if case.system.design else None
    return Combination(case.open, head, case.flow, min(pressures, default=None), max(pressures, default=None), case)


def taking_turns(study: Study) -> TakingTurns | None:
    """Return every combination that was solved, or None if no branches take turns."""
    turns = study.pipework.turns
    if not turns.solved[0].in_use:
        return None
    cases = [case for case in study.combinations if set(case.differences) <= {"open"}]
    return TakingTurns(turns.possible, len(turns.solved) < turns.possible, tuple(map(_combination, cases)))
