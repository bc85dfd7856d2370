"""Finds the curves of a catalogue that cannot be trusted."""

import numpy as np

from pumpspec.messages import msg
from pumpspec.physics.pumps import shaft_power
from pumpspec.spec.tables.faults import Fault, unphysical
from pumpspec.spec.tables.pump_data import PumpData
from pumpspec.units import MCA

# The power that head and efficiency imply may differ from the stated power by this share.
POWER_TOLERANCE = 0.05


def power_mismatch(pump: PumpData) -> tuple[float, int] | None:
    """Compare the power that head and efficiency imply with the stated power, at the best-efficiency point.

    Returns the implied power over the stated one, less 1, and the line of that point.
    Returns None if no efficiency is given at a flow that both the head and the power cover.
    """
    head, power = pump.head, pump.power
    if not power.values:
        return None
    lowest_flow = max(head.flows[0], power.flows[0])
    highest_flow = min(head.flows[-1], power.flows[-1])
    covered = [
        (flow, efficiency, line)
        for flow, efficiency, line in zip(*pump.efficiency, strict=True)
        if lowest_flow <= flow <= highest_flow and flow != 0 and efficiency != 0
    ]
    if not covered:
        return None
    flow, efficiency, line = max(covered, key=lambda point: point[1])
    implied = shaft_power(flow, float(np.interp(flow, head.flows, head.values)), efficiency, MCA)
    stated = float(np.interp(flow, power.flows, power.values))
    return implied / stated - 1, line


def audit(pump: PumpData) -> list[Fault]:
    """Return the faults that keep a catalogue's curve from being selected."""
    if faults := unphysical(pump):
        return faults
    mismatch = power_mismatch(pump)
    if mismatch is None:
        return []
    excess, line = mismatch
    if abs(excess) > POWER_TOLERANCE:
        message = msg(
            "at the best-efficiency point, head and efficiency imply {ratio:.2f} times the stated power",
            ratio=1 + excess,
        )
        return [Fault(line, message)]
    return []
