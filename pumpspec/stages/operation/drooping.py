"""Follows a drooping curve onto its rising part, where it may cross the system more than once.

The solver is only sure of one solution on curves that fall, so it is asked with the falling parts first. Where that
does not settle the matter, the rising part is scanned: the same network, with that train's flow fixed at each of many
values.
"""

from collections.abc import Callable, Mapping
from itertools import pairwise

import numpy as np

from pumpspec.hydraulics.settings import Settings, State
from pumpspec.network.links import Link
from pumpspec.physics.roots import SCAN_POINTS, Crossing, last_crossing
from pumpspec.stages.losses.questions import solved
from pumpspec.stages.operation.runs import Run, held_at
from pumpspec.stages.operation.trains import TrainCurve
from pumpspec.stages.system_curve.system import System

Ranges = Mapping[Link, tuple[float, float]]


def flow_against(system: System, curve: TrainCurve, header_head: float) -> Crossing:
    """Read a train's curve, less its own pipes' loss, at a given head of the header.

    A train whose curve is known down to zero flow, and does not reach that head, simply stays shut.
    """
    crossing = last_crossing(
        lambda flow: curve.head(flow) - system.own_loss(flow) - header_head, curve.low, curve.high, curve.falls_from
    )
    return Crossing(0.0) if crossing.end == "low" and curve.low == 0 else crossing


def _rising_flows(curve: TrainCurve) -> list[float]:
    flows: list[float] = np.linspace(curve.first_flow, curve.falls_from, SCAN_POINTS).tolist()
    return flows


def _weakest_before_its_peak(run: Run, state: State, ranges: Ranges) -> Link | None:
    """Return the weakest train that cannot stay on the falling part of its curve, among those with no range yet."""
    peaks = {
        link: curve.head(curve.falls_from) - run.system.own_loss(curve.falls_from)
        for link, curve in run.curves.items()
        if curve.droops and link not in ranges and held_at(state, link, curve) == "low"
    }
    return min(peaks, key=lambda link: peaks[link], default=None)


def _surpluses(run: Run, link: Link, flows: list[float], ranges: Ranges) -> tuple[list[float], list[State]]:
    """Return by how much a train's head is over what is asked of it, with its flow fixed at each value;
    and the states.
    """
    states = solved(run.system.layout, [run.settings({**ranges, link: (flow, flow)}) for flow in flows])
    curve = run.curves[link]
    return [curve.head(flow) - state.head_gain(link) for flow, state in zip(flows, states, strict=True)], states


def _alone(run: Run, state: State) -> tuple[State, int]:
    """Return the state of a single train at its last crossing, and the number of crossings."""
    ((link, curve),) = run.curves.items()
    rising = _rising_flows(curve)
    is_clear_of_the_droop = not state.limit(link) and min(map(curve.head, rising)) > state.head_gain(link)
    if is_clear_of_the_droop or held_at(state, link, curve) == "high":
        return state, 1

    # A train that cannot open anything else while it carries the draws stays at their flow.
    drawn = run.system.drawn_flow / curve.train.copies
    if curve.first_flow < drawn <= curve.high:
        (at_draws,) = solved(run.system.layout, [run.settings({link: (curve.first_flow, drawn)})])
        if not held_at(at_draws, link, curve):
            return at_draws, 1

    flows = [*rising, curve.high]
    surpluses, _ = _surpluses(run, link, flows, {})
    signs = pairwise(zip(flows, surpluses, strict=True))
    stretches = [(start, end) for (start, before), (end, after) in signs if (before > 0) != (after > 0)]
    stretch = stretches[-1] if stretches else (curve.first_flow, curve.first_flow)
    return solved(run.system.layout, [run.settings({link: stretch})])[0], len(stretches)


def _stretch_among_others(run: Run, link: Link, ranges: Ranges) -> tuple[float, float]:
    """Return the flows between which a train settles on its rising part, or its least flow twice if it stays shut."""
    curve = run.curves[link]
    flows = _rising_flows(curve)
    surpluses, states = _surpluses(run, link, flows, ranges)
    others_deliver = any(states[0].flow(other) > 0 for other in run.curves if other is not link)
    driving = [position for position, surplus in enumerate(surpluses[:-1]) if surplus > 0]
    if not driving:
        return flows[0], flows[0]
    start, end = flows[driving[-1]], flows[driving[-1] + 1]
    # Its own pipes' loss, or a viscous liquid, can make the curve fall from before the flow at which it is sure to.
    still_rises = curve.head(end) - run.system.own_loss(end) > curve.head(start) - run.system.own_loss(start)
    is_held_shut = others_deliver and surpluses[0] <= 0 and still_rises
    return (flows[0], flows[0]) if is_held_shut else (start, end)


def shut_the_weak(run: Run, state: State, settings_for: Callable[[Ranges], Settings]) -> State:
    """Return the state in which parallel trains share a fixed flow, with those that cannot reach the header shut.

    If a train would open again once it is shut, no sharing is stable, and it is left held at its peak.
    """
    ranges: dict[Link, tuple[float, float]] = {}
    while link := _weakest_before_its_peak(run, state, ranges):
        curve = run.curves[link]
        ranges[link] = (curve.first_flow, curve.first_flow)
        (without_it,) = solved(run.system.layout, [settings_for(ranges)])
        if flow_against(run.system, curve, run.system.header_head(without_it)).flow > curve.first_flow:
            break
        state = without_it
    return state


def _side_by_side(run: Run, state: State) -> tuple[State, int]:
    """Return the state of several trains in parallel, and the most times that one's curve crosses the header's head."""
    ranges: dict[Link, tuple[float, float]] = {}
    if run.system.has_only_draws:
        state = shut_the_weak(run, state, run.settings)
    else:
        while link := _weakest_before_its_peak(run, state, ranges):
            ranges[link] = _stretch_among_others(run, link, ranges)
            (state,) = solved(run.system.layout, [run.settings(ranges)])
    delivering = [link for link in run.curves if state.flow(link) > 0]
    if len(delivering) == 1 and delivering[0] in ranges:
        surpluses, _ = _surpluses(run, delivering[0], _rising_flows(run.curves[delivering[0]]), ranges)
        return state, sum((before > 0) != (after > 0) for before, after in pairwise(surpluses))
    header_head = run.system.header_head(state)
    on_falling_parts = [curve for link, curve in run.curves.items() if curve.droops and link not in ranges]
    return state, max((flow_against(run.system, curve, header_head).count for curve in on_falling_parts), default=1)


def with_rising_parts(run: Run, state: State) -> tuple[State, int]:
    """Return the state of a run on its whole curves, from its state on their falling parts; and its crossings."""
    if not any(curve.droops for curve in run.curves.values()):
        return state, 1
    return _alone(run, state) if len(run.curves) == 1 else _side_by_side(run, state)
