"""Solves the states of each situation that do not depend on the choice of pump."""

import math
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from pumpspec.hydraulics.settings import State
from pumpspec.hydraulics.steady import NotConverged, solve
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.stages.losses.questions import (
    SAME_FLOW,
    SAME_HEAD,
    demanded_flow,
    draws_needs,
    free_head_settings,
    solved,
    states_at_flows,
    states_meeting_needs,
)
from pumpspec.stages.losses.situation import Situation
from pumpspec.stages.system_curve.point import static_head_to
from pumpspec.stages.system_curve.system import System, Target, head_of_set_pressure
from pumpspec.tracing.numbers import found

# No station delivers more than this, in m³/s.
_GREATEST_FLOW = 500


def _load_flows(situations: Sequence[Situation]) -> list[float | None]:
    """Return the flow that serves each row of the load.

    Tanks and outlets take their part first, so the draws may get their pressures only at more than the row's flow.
    """
    layout, loads = situations[0].layout, [situation.load or 0.0 for situation in situations]
    if situations[0].has_only_draws or not draws_needs(situations[0]):
        return list(loads)
    states = solved(layout, [free_head_settings(situation, draws_needs(situation)) for situation in situations])
    flows = [state.flow(layout.valve) for state in states]
    return [
        found("Q_L", flow, "needs", load) if flow > load * (1 + SAME_FLOW) else load
        for flow, load in zip(flows, loads, strict=True)
    ]


def _design_flows(situations: Sequence[Situation]) -> list[float | None]:
    """Return the flow to deliver in each situation: its load, the demand, or the least that serves every end."""
    duty, valve = situations[0].duty, situations[0].layout.valve
    if situations[0].load:
        return _load_flows(situations)
    if duty is None or duty.is_demanded:
        return [demanded_flow(situation, duty) if duty else None for situation in situations]
    flows: list[float | None] = []
    for state in states_meeting_needs(situations):
        if state and math.isclose(state.flow(valve), duty.flow, rel_tol=1e-8):
            flows.append(duty.flow)
        else:
            flows.append(found("Q_p", state.flow(valve), "needs", duty.flow) if state else None)
    return flows


def _stated_static_head(situation: Situation) -> float | None:
    """Return the static head if one formula gives it: that of a known curve, of a single tank or of a circuit."""
    pipework = situation.pipework
    if pipework.known:
        return pipework.known.static_head
    has_one_level = pipework.is_plain or pipework.is_circuit
    return static_head_to(situation, pipework.ends[0]) if has_one_level and not pipework.vents else None


def _solved_static_head(situation: Situation, at_rest: State) -> float:
    head = at_rest.head(situation.layout.header) - situation.source_head
    return found("H_st", head, "network", *situation.levels.values())


def _flow_under(situation: Situation, head: float) -> float:
    """Return what the discharge takes under a piezometric head at its start. Raises `Invalid` if nothing limits it."""
    layout = situation.layout
    try:
        (state,) = solve(layout.network, [free_head_settings(situation, [{layout.header: head}])])
    except NotConverged:
        state = None
    if state is None or state.shortfall > SAME_HEAD or state.flow(layout.valve) > _GREATEST_FLOW:
        raise invalid(msg("sets no flow, since the line has no loss"), msg("give its pipes"), ("control", "pressure"))
    return max(state.flow(layout.valve), situation.drawn_flow)


def _setpoints(situations: Sequence[Situation], design_flows: Sequence[float | None]) -> list[Target | None]:
    """Return what a drive's set pressure asks for in each situation: that head, and the flow that it gives.

    Under a load, the consumers take no more than that load.
    """
    drive, layout = situations[0].conditions.house.drive, situations[0].layout
    if drive is None or drive.pressure is None:
        return [None] * len(situations)
    head = head_of_set_pressure(situations[0], drive.pressure)
    least_states = states_at_flows([(situation, situation.drawn_flow) for situation in situations])
    flows = []
    for situation, least, design_flow in zip(situations, least_states, design_flows, strict=True):
        opens_an_end = not situation.has_only_draws and head > least.head(layout.header)
        flow = _flow_under(situation, head) if opens_an_end else situation.drawn_flow
        flows.append(min(flow, design_flow) if situation.load and design_flow else flow)
    states = states_at_flows(list(zip(situations, flows, strict=True)))
    return [Target(float(flow), float(head), state) for flow, state in zip(flows, states, strict=True)]


def solve_systems(situations: Sequence[Situation]) -> list[System]:
    """Return the system of each situation. They share one pipework, and either all have a load or none has."""
    if not situations:
        return []
    design_flows = _design_flows(situations)
    static_heads = [_stated_static_head(situation) for situation in situations]
    questions: dict[tuple[Situation, float], None] = {}
    for situation, design_flow, static_head in zip(situations, design_flows, static_heads, strict=True):
        flows = [design_flow, situation.drawn_flow or None, 0.0 if static_head is None else None]
        questions |= dict.fromkeys((situation, flow) for flow in flows if flow is not None)
    states = dict(zip(questions, states_at_flows(list(questions)), strict=True))

    setpoints = _setpoints(situations, design_flows)
    return [
        System(
            **_as_situation(situation),
            static_head=_solved_static_head(situation, states[situation, 0.0]) if static_head is None else static_head,
            design_flow=flow,
            design_state=None if flow is None else states[situation, flow],
            draws_state=states[situation, situation.drawn_flow] if situation.drawn_flow else None,
            setpoint=setpoint,
        )
        for situation, flow, static_head, setpoint in zip(
            situations, design_flows, static_heads, setpoints, strict=True
        )
    ]


def _as_situation(situation: Situation) -> dict[str, Any]:
    return {field.name: getattr(situation, field.name) for field in fields(Situation)}


def varied(situation: Situation, **changes: Any) -> Situation:
    """Return a situation, or that of a system, with other values for some of its fields."""
    return replace(Situation(**_as_situation(situation)), **changes)
