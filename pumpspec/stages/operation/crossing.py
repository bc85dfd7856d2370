"""Finds where the running pumps meet the system, at the speed and with the valve that they are given."""

from collections.abc import Sequence

from pumpspec.hydraulics.settings import State
from pumpspec.network.links import Link
from pumpspec.stages.losses.questions import solved
from pumpspec.stages.operation.drooping import with_rising_parts
from pumpspec.stages.operation.runs import CurveEnd, OffCurve, Run, Solution, held_at
from pumpspec.stages.operation.trains import TrainCurve

# A train that only just reaches the system converges on zero flow. Under this share of its curve's range, it is shut.
_NO_FLOW = 1e-5


def _flow_of(run: Run, state: State, link: Link) -> float:
    """Return the flow of one copy of a train, which is zero if its check valve stays shut."""
    curve, flow = run.curves[link], state.flow(link)
    only_just_reaches = not run.system.drawn_flow and curve.first_flow == 0 and flow < _NO_FLOW * curve.high
    return 0.0 if only_just_reaches else min(max(flow, curve.first_flow), curve.high)


def _off_curve(curve: TrainCurve, end: CurveEnd) -> OffCurve:
    """Return the pump of a train whose data end first."""
    if end == "high":
        return OffCurve(min(curve.units, key=lambda unit: unit.high).index, end)
    return OffCurve(max(curve.units, key=lambda unit: unit.low).index, end)


def _with_no_common_flow(run: Run, state: State) -> Solution:
    """Return the solution of pumps in series whose curves have no flow in common. The smallest runs off its end."""
    smallest = min(run.active, key=lambda unit: unit.high)
    flows = {unit.index: float(unit.high if unit.high == smallest.high else unit.low) for unit in run.active}
    return Solution(run, state, flows, OffCurve(smallest.index, "high"), 1, run.active)


def _solution(run: Run, state: State) -> Solution:
    if not all(curve.is_usable for curve in run.curves.values()):
        return _with_no_common_flow(run, state)
    state, crossings = with_rising_parts(run, state)
    train_flows = {link: _flow_of(run, state, link) for link in run.curves}
    off_curves = []
    for link, curve in run.curves.items():
        if not any(train_flows.values()):
            off_curves.append(_off_curve(curve, "low"))
        elif train_flows[link] and (end := held_at(state, link, curve)):
            off_curves.append(_off_curve(curve, end))
    flows = {unit.index: train_flows[link] for link, curve in run.curves.items() for unit in curve.units}
    return Solution(run, state, flows, next(iter(off_curves), None), crossings, run.active)


def meet_the_system(runs: Sequence[Run]) -> list[Solution]:
    """Return the solution of each run, all of which are on one pipework.

    A pump that the others keep shut delivers nothing. If no pump can open, they are off the low end of their curves.
    """
    if not runs:
        return []
    states = solved(runs[0].system.layout, [run.settings() for run in runs])
    return [_solution(run, state) for run, state in zip(runs, states, strict=True)]
