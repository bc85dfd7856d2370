"""Restates a pump's curve as EPANET needs it: straight lines between heads that only fall."""

from collections.abc import Sequence

import numpy as np

from pumpspec.messages import msg
from pumpspec.stages.correction.unit import PumpPoint, PumpUnit

_POINTS = 60
# Over its whole range a curve falls by at least this share of its duty head, so that flat ones share a flow stably.
_LEAST_FALL = 0.005
# A head that is moved by more than this share of the duty head is reported in a note.
_NOTICED = 1e-4

# Each point is a flow in m³/s and a head in m.
CurvePoints = list[tuple[float, float]]


def _away_from(duty: PumpPoint, points: Sequence[tuple[float, float]], slope: float) -> CurvePoints:
    """Return the duty and then `points`, which lead away from it, with heads moved to fall by at least `slope`."""
    curve = [(float(duty.flow), float(duty.head))]
    for flow, head in points:
        bound = curve[-1][1] - slope * (flow - curve[-1][0])
        curve.append((flow, min(head, bound) if flow > duty.flow else max(head, bound)))
    return curve


def falling_curve(unit: PumpUnit | None, duty: PumpPoint) -> tuple[CurvePoints, list[str]]:
    """Return a falling curve through the duty, and the notes on how it departs from the pump's.

    The system curve only rises, so EPANET can find no other crossing. With no `unit`, the duty is the only point.
    """
    if unit is None:
        return [(duty.flow, duty.head)], [msg("it has no curve, so EPANET draws its own through the duty")]
    span = float(unit.high - unit.low)
    # A point very near the duty would make a segment whose slope is lost in rounding.
    least_gap = span / _POINTS / 10
    flows = [flow for flow in np.linspace(unit.low, unit.high, _POINTS).tolist() if abs(flow - duty.flow) > least_gap]
    slope = _LEAST_FALL * float(duty.head if duty.head > 0 else unit.highest_head) / span
    before = _away_from(duty, [(flow, unit.head(flow)) for flow in reversed(flows) if flow < duty.flow], slope)
    after = _away_from(duty, [(flow, unit.head(flow)) for flow in flows if flow > duty.flow], slope)
    curve = [*reversed(before), *after[1:]]
    notes = [msg("its curve is the one as run, with speed, trim and viscosity applied")]
    shifts = {flow: abs(head - unit.head(flow)) for flow, head in curve}
    noticed = {flow: shift for flow, shift in shifts.items() if shift > _NOTICED * abs(duty.head)}
    if noticed:
        notes.append(
            msg(
                "EPANET takes no flat or rising curve, so from {low:.4g} to {high:.4g} L/s its heads are "
                "moved by up to {shift:.2g} m, to fall through the duty",
                low=min(noticed) * 1000,
                high=max(noticed) * 1000,
                shift=max(noticed.values()),
            )
        )
    return curve, notes
