"""Asks the solver about the installation without its pumps' curves: the state at a flow, or at a needed head.

Each function takes many questions about one pipework, because the solver answers them together far more quickly.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from pumpspec.hydraulics.settings import FreeHead, Settings, State
from pumpspec.hydraulics.steady import NotConverged, solve
from pumpspec.messages import msg
from pumpspec.network.links import Link
from pumpspec.network.nodes import Node
from pumpspec.spec.diagnostics import invalid
from pumpspec.stages.demand import Duty
from pumpspec.stages.losses.layout import Layout
from pumpspec.stages.losses.situation import Situation
from pumpspec.tracing.numbers import found

# No installation comes near these heads, in m.
_LEAST_HEAD, _GREATEST_HEAD = -1e5, 1e8
# Two flows within this share of each other are the same flow.
SAME_FLOW = 1e-9
# A need that is missed or exceeded by less than this head, in m, is just met.
SAME_HEAD = 1e-6


def solved(layout: Layout, asked: Sequence[Settings]) -> list[State]:
    """Return the solver's states. Raises `Invalid` if it finds none."""
    try:
        return solve(layout.network, asked)
    except NotConverged:
        advice = msg("check that each branch has the loss of its pipes, and the levels of its tanks")
        raise invalid(msg("the flows in the branches do not settle"), advice, ("discharge",)) from None


def copies_in_service(layout: Layout, copies: Mapping[int, float]) -> dict[Link, float]:
    """Return the `copies` of the network's settings, from the number of copies of each train that run."""
    in_service: dict[Link, float] = {}
    for index, (pump, own_pipes) in layout.trains.items():
        in_service[pump] = copies.get(index, 0)
        in_service |= dict.fromkeys(own_pipes, copies.get(index, 1))
    return in_service


def through_one_train(situation: Situation) -> Settings:
    """Return the settings in which the flow divides equally among the duty pumps, as copies of the first train."""
    copies = {0: situation.conditions.house.in_parallel()}
    return replace(situation.settings, copies=copies_in_service(situation.layout, copies))


def fixed_flow_settings(situation: Situation, flow: float) -> Settings:
    """Return the settings in which the station delivers a flow, in m³/s.

    Draws take their flows whatever the head. So that the system curve exists at every flow, they are scaled to a flow
    that is too small for them, or to any flow if there is nothing else.
    """
    settings, pump = through_one_train(situation), situation.layout.trains[0].pump
    share = settings.demand_share * (flow / situation.drawn_flow if only_draws_flow(situation, flow) else 1)
    each = flow / settings.copies[pump]
    return replace(settings, demand_share=share, flow_ranges={**settings.flow_ranges, pump: (each, each)})


def only_draws_flow(situation: Situation, flow: float) -> bool:
    """Return whether the draws take the whole of a flow, which then does not set the head."""
    drawn = situation.drawn_flow
    return drawn > 0 and (situation.has_only_draws or flow <= drawn * (1 + SAME_FLOW))


def free_head_settings(
    situation: Situation, needs: Iterable[Mapping[Node, float]], fixed: float | None = None
) -> Settings:
    """Return the settings in which the station gives the least head that meets all these needs, or a `fixed` head."""
    greatest: dict[Node, float] = {}
    for heads in needs:
        greatest |= {node: max(head, greatest.get(node, head)) for node, head in heads.items()}
    least, most = (_LEAST_HEAD, _GREATEST_HEAD) if fixed is None else (fixed, fixed)
    control = FreeHead(greatest, least, most, situation.layout.trains[0].pump)
    return replace(through_one_train(situation), control=control)


def draws_needs(situation: Situation) -> list[dict[Node, float]]:
    """Return the heads that the draws need."""
    return [heads for end, heads in situation.full_needs.items() if end.stated.draw]


def states_at_flows(questions: Sequence[tuple[Situation, float]]) -> list[State]:
    """Return the state in which the station delivers each flow: a point of the system curve.

    Where the draws take the whole flow, the head is the least that gives them their pressures. If another end would
    open at that head, it is instead the head at which that end is about to open.
    """
    if not questions:
        return []
    layout, fixed = questions[0][0].layout, [fixed_flow_settings(*question) for question in questions]
    served = {
        position: replace(free_head_settings(situation, draws_needs(situation)), demand_share=settings.demand_share)
        for position, ((situation, flow), settings) in enumerate(zip(questions, fixed, strict=True))
        if only_draws_flow(situation, flow)
    }
    states = solved(layout, [served.get(position, settings) for position, settings in enumerate(fixed)])
    opened = [
        position
        for position in served
        if states[position].flow(layout.valve) > questions[position][1] + SAME_FLOW * questions[position][0].drawn_flow
    ]
    for position, state in zip(opened, solved(layout, [fixed[position] for position in opened]), strict=True):
        states[position] = state
    return states


def states_meeting_needs(situations: Sequence[Situation], share: float = 1.0) -> list[State | None]:
    """Return the state at the least head that gives every open end this share of its need.

    It is None if no end has a need, or if the tanks meet them all with no pumping. Raises `Invalid` if no head does.
    """
    if not any(situation.full_needs for situation in situations):
        return [None] * len(situations)
    layout = situations[0].layout
    needs = [situation.full_needs if share == 1 else situation.needs(share) for situation in situations]
    states = solved(layout, [free_head_settings(s, own.values()) for s, own in zip(situations, needs, strict=True)])
    if any(state.shortfall > SAME_HEAD for state in states):
        raise invalid(msg("no head meets the needs of the ends"), msg("check their flows and pipes"), ("discharge",))
    return [state if state.shortfall > -SAME_HEAD and state.flow(layout.valve) > 0 else None for state in states]


def demanded_flow(situation: Situation, demanded: Duty) -> float:
    """Return the flow that a `demand` asks of the station, in m³/s, which is less for branches that need less."""
    share = situation.turn.demand_share
    return demanded.flow if math.isclose(share, 1) else found("Q_p", share * demanded.flow, "in_use", demanded.flow)


def design_states(situations: Sequence[Situation], demanded: Duty | None) -> Sequence[State | None]:
    """Return the state of each situation's design point: at the demand or, with none, at the ends' needs."""
    if demanded is None:
        return states_meeting_needs(situations)
    return states_at_flows([(situation, demanded_flow(situation, demanded)) for situation in situations])
