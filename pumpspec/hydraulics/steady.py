"""The steady solver: the global gradient method (Todini and Pilati, 1988), which EPANET uses too.

It is Newton's method on all the flows and heads together. Each step replaces every link's law by its tangent, solves
the continuity equations for the heads, and gets the flows from them.

Check valves, dry outlets, the ends of a pump's curve and fixed flows are one thing here: a link has a range of flows.
A link whose flow leaves its range is held at that limit, and is released when the head across it pushes the flow back
inside. A control adds one more unknown to the same step.

A link's spare head is its residual: the drop in head across it, less what its law loses at its present flow. With `g`
the inverse of the law's slope, a step changes its flow by `g × (spare head + ΔH at its start − ΔH at its end)`. Putting
that into continuity at every node gives one linear system for the changes of head, ΔH.

At a vented summit the liquid may spill: it loses whatever head lies between the summit and the pipe beyond. Its flow
then hardly depends on the head at its end, so that end gets only a small share of `g`, called its grip.

A link's usual flow is a rough size of its flow, which sets the first guess and scales the tolerances.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pumpspec.hydraulics import limits
from pumpspec.hydraulics.batch import FREE, Batch, Equations, batch_of, equations_of
from pumpspec.hydraulics.laws import pump_head
from pumpspec.hydraulics.settings import Array, Mask, Settings, State
from pumpspec.network import Network

# Changing every limit at every step is quick, but can go round in circles. So after the first number of steps, limits
# change and the control moves only once the rest has converged. After the second, one link is released at a time.
_QUICK_STEPS, _PATIENT_STEPS, _MOST_STEPS = 25, 120, 600
# A law has converged when it is met within this head, in m; over 100 m of head, within that share of the head.
_HEAD_TOLERANCE = 1e-10
# Continuity has converged when it is met within this share of the greatest flow.
_FLOW_TOLERANCE = 1e-11
# A link's slope is taken as no less than this, in metres of head for its usual flow, so that the matrix stays regular.
# That changes the way to the solution, but not the solution.
_LEAST_SLOPE = 1e-6
# The head after a vent that spills is given this share of its usual hold on the flow, for the same reason.
_SPILLING_GRIP = 1e-6
# A flow that differs from the step's by this share of its usual flow was held back.
_NOTICEABLE_FLOW = 1e-3
# A step may multiply a flow, or the usual flow if that is more, by this much at most.
_GREATEST_GROWTH = 10
# A control has converged when its unknown moves by less than this share of its scale.
_SETTING_TOLERANCE = 1e-11
# The scale of a free head is its own size and this much more, in m. That of a free speed is the speed itself.
_HEAD_SCALE = 100
# A head that moves by less than this for each unit of the control's unknown is out of the control's reach.
_NO_RESPONSE = 1e-12
# An imbalance that changes by less than this share, in this many steps running, will never go away.
_STUCK_SHARE, _STUCK_STEPS = 0.01, 2
# The states of one batch have at most this many links in all, which bounds the memory.
_BATCH_LINKS = 100_000


class NotConverged(Exception):
    """The solver found no steady state, as when a link with no loss joins two tanks at different levels."""


class _Tangents(NamedTuple):
    """Every link's law at its present flow."""

    losses: Array
    slopes: Array
    # The head that each link adds for one more unit of the control's unknown.
    gains: Array
    # The part of each loss that is a fall from a vent's summit. It grows as the head after the vent drops.
    spilled: Array


class _NewtonStep(NamedTuple):
    """The solution of the linearised network, and its change for one more unit of the control's unknown."""

    flows: Array
    heads: Array
    flow_response: Array
    head_response: Array


class _Progress(NamedTuple):
    """How near each state is to a solution with its present limits and setting."""

    head_tolerance: Array
    # Every free link meets its law, and every node balances.
    has_converged: Mask
    # Held links keep a part of the network from ever balancing.
    is_stuck: Mask


def _tangents(equations: Equations, batch: Batch) -> _Tangents:
    """Return the loss and the slope of every link and outlet. A pump's loss is its head, with the sign changed."""
    links, outlets = equations.link_columns, equations.outlet_columns
    flows = batch.flows / batch.copies
    losses, slopes = np.empty_like(flows), np.empty_like(flows)
    losses[:, links], slopes[:, links] = equations.pipe_laws.losses(flows[:, links], batch.aged)
    if equations.outlet_laws:
        losses[:, outlets], slopes[:, outlets] = equations.outlet_laws.losses(flows[:, outlets])
    throttling = batch.throttles * np.abs(flows)
    gains = batch.adds_head.astype(float)
    losses += throttling * flows - gains * batch.setting[:, None]
    slopes += 2 * throttling
    for row, curves in enumerate(batch.curves):
        for column, curve in curves.items():
            flow = flows.item(row, column)
            head, slope = pump_head(curve, flow)
            losses[row, column], slopes[row, column] = -head, -slope
            if batch.frees_speed[row]:
                # By the affinity laws. A viscous liquid departs from them a little, which only costs a step or two.
                gains[row, column] = (2 * head - flow * slope) / batch.setting[row]
    slopes /= batch.copies
    spilled = equations.spilled(batch.heads)
    least = _LEAST_SLOPE / batch.usual_flows
    return _Tangents(losses + spilled, np.where(np.abs(slopes) < least, least, slopes), gains, spilled)


def _progress(equations: Equations, batch: Batch, spare_heads: Array, spills: Mask) -> _Progress:
    """Return how near each state is to converging, and count the steps for which its imbalance has not changed."""
    head_tolerance = _HEAD_TOLERANCE * np.maximum(np.abs(batch.heads).max(axis=1) / 100, 1)
    misses = np.where(batch.limits == FREE, np.abs(spare_heads), 0)
    imbalance = np.abs(equations.continuity.net_inflows(batch.flows) - batch.demands).max(axis=1, initial=0)
    is_balanced = imbalance <= _FLOW_TOLERANCE * (np.abs(batch.flows) + batch.usual_flows / 100).max(axis=1)
    # Draws past a vent can also pull more than spills over it, which shows as a head that stays under its summit.
    under_summits = np.where(spills & (misses > head_tolerance[:, None]), misses, 0).max(axis=1)
    imbalance = np.where(under_summits > 0, under_summits, np.where(is_balanced, 0, imbalance))
    is_unchanged = (imbalance > 0) & (np.abs(imbalance - batch.last_imbalance) <= _STUCK_SHARE * imbalance)
    batch.stuck_steps = np.where(is_unchanged, batch.stuck_steps + 1, 0)
    batch.last_imbalance = imbalance
    return _Progress(
        head_tolerance, is_balanced & (misses.max(axis=1) <= head_tolerance), batch.stuck_steps >= _STUCK_STEPS
    )


def _setting_change(batch: Batch, heads: Array, response: Array) -> Array:
    """Return the least change of each control's unknown that meets all its needs, within its bounds.

    `heads` are those that the step gives with no change, and `response` is how they follow the unknown.
    """
    shortfalls = batch.needs - heads
    out_of_reach = np.where(shortfalls > 0, np.inf, -np.inf)
    responds = response > _NO_RESPONSE
    change = np.where(responds, shortfalls / np.where(responds, response, 1), out_of_reach).max(axis=1)
    bounded: Array = np.clip(change, batch.least_setting - batch.setting, batch.most_setting - batch.setting)
    return bounded


def _newton_step(equations: Equations, batch: Batch, tangents: _Tangents, spare_heads: Array) -> _NewtonStep:
    """Solve the linearised network, and return its flows and heads, and how they follow the control's unknown."""
    continuity, is_free = equations.continuity, batch.limits == FREE
    conductances = np.where(is_free, 1 / tangents.slopes, batch.usual_flows / limits.HELD_SLOPE)
    flows = batch.flows + np.where(is_free, conductances * spare_heads, 0)
    # The ends of a pump's curve move with its speed, and so does a flow that is held at one of them.
    along_limit = np.where(batch.follows_speed, batch.flows, 0) / np.where(batch.frees_speed, batch.setting, 1)[:, None]
    flow_response = np.where(is_free, conductances * tangents.gains, along_limit)
    by_end = np.where(is_free & (tangents.spilled > 0), _SPILLING_GRIP * conductances, conductances)
    head_changes, head_response = continuity.head_changes(
        conductances, by_end, continuity.net_inflows(flows) - batch.demands, continuity.net_inflows(flow_response)
    )
    for changed, changes in ((flows, head_changes), (flow_response, head_response)):
        changed += conductances * continuity.drops(changes) + (conductances - by_end) * changes[:, continuity.ends]
    return _NewtonStep(flows, batch.heads + head_changes, flow_response, head_response)


def _move_control(batch: Batch, change: Array, asked: Sequence[Settings]) -> None:
    """Change each control's unknown. Where that is a speed, the pumps get their curves at the new one."""
    batch.setting = np.clip(batch.setting + change, batch.least_setting, batch.most_setting)
    for row in np.flatnonzero(batch.frees_speed & (change != 0)).tolist():
        rated = asked[batch.positions[row]].curves.values()
        ratio = batch.setting.item(row)
        batch.set_curves(row, dict(zip(batch.curves[row], (curve.at_speed(ratio) for curve in rated), strict=True)))


def _next_flows(equations: Equations, batch: Batch, flows: Array, step_number: int) -> Array:
    """Return the flows at which to take the next tangents: those of the step, held back where a tangent misleads."""
    greatest = _GREATEST_GROWTH * np.maximum(np.abs(batch.flows), batch.usual_flows)
    flows = np.clip(flows, -greatest, greatest)
    if equations.outlet_laws:
        # An outlet's tangent overshoots far if its flow hardly grows with its head. The new head is mostly a better
        # guide.
        outlets = equations.outlet_columns
        by_head = equations.outlet_laws.flows(batch.heads[:, equations.continuity.starts[outlets]])
        flows[:, outlets] = np.where((by_head > 0) & (by_head < 0.9 * flows[:, outlets]), by_head, flows[:, outlets])
    # Only a pump's curve has the bends that can make Newton's method swing to and fro.
    half_range = (batch.most_flows - batch.least_flows) / 2
    moves = batch.flow_moves.limited(
        flows - batch.flows, np.where(batch.has_curve, half_range, np.inf), min(step_number, _QUICK_STEPS)
    )
    return np.where(batch.has_curve, batch.flows + moves, flows)


def _advance(equations: Equations, batch: Batch, asked: Sequence[Settings], step_number: int) -> tuple[Mask, Mask]:
    """Take one step in every state. Return which states have finished, and which of them balance."""
    drops = equations.continuity.drops
    tangents = _tangents(equations, batch)
    spare_heads = drops(batch.heads) - tangents.losses
    progress = _progress(equations, batch, spare_heads, tangents.spilled > 0)
    has_settled = progress.has_converged | progress.is_stuck
    may_change = has_settled | (step_number < _QUICK_STEPS)

    step = _newton_step(equations, batch, tangents, spare_heads)
    scale = np.abs(batch.setting) + np.where(batch.frees_speed, 0, _HEAD_SCALE)
    wanted = np.where(may_change, _setting_change(batch, step.heads, step.head_response), 0)
    change = batch.setting_moves.limited(wanted, scale, step_number)
    heads = step.heads + step.head_response * change[:, None]
    aimed_flows = step.flows + step.flow_response * change[:, None]
    drift, batch.heads = drops(heads - batch.heads), heads
    _move_control(batch, change, asked)

    flows = _next_flows(equations, batch, aimed_flows, step_number)
    was_held_back = (batch.limits == FREE) & (np.abs(flows - aimed_flows) > _NOTICEABLE_FLOW * batch.usual_flows)
    spare_heads += drift + tangents.gains * change[:, None] + tangents.spilled - equations.spilled(heads)
    released = limits.pushed_inwards(batch, spare_heads, np.where(may_change, progress.head_tolerance, np.inf))
    if has_settled.any():
        released |= limits.giving_way(batch, drift, progress.is_stuck)
        released |= limits.feeding_a_dead_end(equations, batch, progress.has_converged)
    if step_number >= _PATIENT_STEPS:
        released &= released.cumsum(axis=1) == 1
    # A pump is always held at once, since it has no law past the end of its data.
    held = limits.hold(batch, flows, drift, may_change[:, None] | batch.has_curve)
    limits.release(batch, released, spare_heads)

    has_changed = (held | released).any(axis=1) | (np.abs(change) > _SETTING_TOLERANCE * scale)
    batch.stuck_steps[has_changed | was_held_back.any(axis=1)] = 0
    return has_settled & ~has_changed, progress.has_converged


def _solve_batch(network: Network, asked: Sequence[Settings]) -> list[State]:
    equations, batch = equations_of(network), batch_of(network, asked)
    states: dict[int, State] = {}
    for step_number in range(_MOST_STEPS):
        has_finished, is_balanced = _advance(equations, batch, asked, step_number)
        if not np.isfinite(batch.heads).all():
            break
        # A state leaves the batch as soon as it is solved, so its result does not depend on the others.
        for row in np.flatnonzero(has_finished).tolist():
            states[batch.positions.item(row)] = batch.state(network, row, bool(is_balanced[row]))
        if has_finished.all():
            return [states[position] for position in range(len(asked))]
        if has_finished.any():
            batch = batch.only(~has_finished)
    raise NotConverged


def solve(network: Network, asked: Sequence[Settings]) -> list[State]:
    """Return the steady state of the network under each of the settings.

    A state whose limits leave no way to carry its draws is returned too, and is not `balanced`. If the steps of any
    state do not settle at all, this raises `NotConverged`.

    It is a pure function: a state depends on nothing but the network and its own settings. Many settings in one call
    are much quicker than many calls.

    If no pump's curve rises with the flow, there is only one solution. A curve that rises must be kept, by
    `flow_ranges`, to a stretch on which it meets the system once.
    """
    size = max(_BATCH_LINKS // len(network.links), 1)
    try:
        with np.errstate(all="ignore"):
            batches = [_solve_batch(network, asked[start : start + size]) for start in range(0, len(asked), size)]
    except np.linalg.LinAlgError:
        raise NotConverged from None
    return [state for states in batches for state in states]
