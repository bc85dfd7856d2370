"""Holds a drive's set pressure against what the ends need. No choice of pump makes up for one that is too low."""

from pumpspec.stages.losses.questions import SAME_HEAD, states_meeting_needs
from pumpspec.stages.selection.speed_and_trim import FLOW_TOLERANCE
from pumpspec.stages.system_curve.system import System


def needed_set_pressure(system: System) -> float | None:
    """Return the set pressure, in Pa, that just meets a system's need; None with no set pressure or no need."""
    drive, setpoint, need = system.conditions.house.drive, system.setpoint, system.need
    if drive is None or drive.pressure is None or setpoint is None or need is None:
        return None
    return float(drive.pressure + (need.head - setpoint.head) * system.conditions.liquid.specific_weight)


def is_set_too_low(system: System) -> bool:
    """Return whether pumps that hold the set pressure leave the demand or an end short, past the tolerance."""
    setpoint, need, duty, share = system.setpoint, system.need, system.duty, 1 - FLOW_TOLERANCE
    if setpoint is None or need is None or duty is None or need.head <= setpoint.head + SAME_HEAD:
        return False
    if (system.load or duty.is_demanded) and setpoint.flow < (system.load or need.flow) * share:
        return True
    (state,) = [None] if system.load else states_meeting_needs([system], share)
    return state is not None and state.head(system.layout.header) > setpoint.head + SAME_HEAD
