"""Holds each link within its range of flows, and decides when a held link is released."""

import numpy as np

from pumpspec.hydraulics.batch import AT_LEAST, AT_MOST, FREE, USUAL_HEAD, Batch, Equations
from pumpspec.hydraulics.settings import Array, Mask

# A held link is given this slope, in metres of head for its usual flow, so that the matrix stays regular.
HELD_SLOPE = 1e6
# A flow has left its range when it is out by this share of itself, or by the second share of its usual flow.
_LIMIT_TOLERANCE, _ZERO_FLOW = 1e-9, 1e-13
# A control's need is just met within this head, in m.
_NEED_MET = 1e-6


def pushed_inwards(batch: Batch, spare_heads: Array, tolerances: Array) -> Mask:
    """Return the held links whose flow the head across them pushes back into their range."""
    inwards = np.where(batch.least_flows < batch.most_flows, -batch.limits, 0)
    pushed: Mask = inwards * spare_heads > tolerances[:, None]
    return pushed


def giving_way(batch: Batch, drift: Array, is_stuck: Mask) -> Mask:
    """Return the held links that give way in the states that are stuck.

    The heads of a part that cannot balance `drift` without end. In time they push inwards any link that they can.
    """
    return pushed_inwards(batch, drift, np.where(is_stuck, np.abs(drift).max(axis=1) / 2, np.inf))


def feeding_a_dead_end(equations: Equations, batch: Batch, has_converged: Mask) -> Mask:
    """Return, in the states that have converged, the shut check valves into a part that is cut off from every tank.

    Such a part would balance at any head that keeps them shut. It is given the head that they let in, unless a control
    holds it at another.
    """
    continuity = equations.continuity
    is_regulated = np.abs((batch.needs - batch.heads).max(axis=1)) < _NEED_MET
    is_shut: Mask = (batch.limits == AT_LEAST) & (batch.least_flows == 0) & (batch.most_flows > 0)
    is_shut &= continuity.ends_at_unknown & (has_converged & ~is_regulated)[:, None]
    if not is_shut.any():
        return is_shut
    parts = continuity.parts(batch.limits == FREE)
    before, after = parts[:, continuity.starts], parts[:, continuity.ends]
    feeding: Mask = is_shut & (after != 0) & (after != before)
    return feeding


def hold(batch: Batch, flows: Array, drift: Array, may_hold: Mask) -> Mask:
    """Take the new flows, and hold the links that have left their range. Return the links that are newly held."""
    least, most, limits = batch.least_flows, batch.most_flows, batch.limits
    is_free = limits == FREE
    # The step let a little through each held link, so its flows are no better than that.
    leakage = np.where(is_free, 0, np.abs(drift) * batch.usual_flows).sum(axis=1, keepdims=True) / HELD_SLOPE
    tolerance = _LIMIT_TOLERANCE * np.abs(flows) + _ZERO_FLOW * batch.usual_flows + 2 * leakage
    too_low: Mask = is_free & may_hold & (flows < least - tolerance)
    too_high: Mask = is_free & may_hold & (flows > most + tolerance)
    limits[too_low], limits[too_high] = AT_LEAST, AT_MOST
    batch.flows = np.where(limits == FREE, flows, np.where(limits == AT_LEAST, least, most))
    return too_low | too_high


def release(batch: Batch, released: Mask, spare_heads: Array) -> None:
    """Free these links."""
    batch.limits[released] = FREE
    # At zero flow a pipe or an outlet has no slope, and its tangent would be a short circuit. So it starts from a flow.
    opens = released & np.isinf(batch.most_flows)
    batch.flows[opens] += batch.usual_flows[opens] * np.sqrt(np.clip(spare_heads[opens] / USUAL_HEAD, 1e-6, 1))
