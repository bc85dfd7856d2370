"""Samples what the system asks of one pump, so that every curve of a catalogue can be held against it at once."""

from typing import NamedTuple

import numpy as np

from pumpspec.hydraulics.settings import Array, Indices, Mask
from pumpspec.stages.npsh import Intake
from pumpspec.stages.selection.segments import Segments
from pumpspec.stages.selection.speed_and_trim import FLOW_TOLERANCE, least_acceptable_flow
from pumpspec.stages.system_curve.point import suction_point
from pumpspec.stages.system_curve.system import System

# A branched system takes far longer to solve at each flow, so it is sampled at fewer.
_SAMPLES, _BRANCHED_SAMPLES = 400, 24
# Every comparison is loosened by this much, against rounding.
SLACK = 1e-6


class Asked(NamedTuple):
    """At rising `flows` of one pump, the `heads` that it must give and the most `npsh` that it may need.

    The flows start at the least that would do. Between two of them the head only rises and the NPSH only falls, so the
    sample before a flow is a bound for it.
    """

    flows: Array
    heads: Array
    npsh: Array
    # There are fixed draws, which take any head over what they need.
    has_draws: bool

    def _sample_before(self, flows: Array) -> Indices:
        return np.maximum(np.searchsorted(self.flows, flows, "right") - 1, 0)

    def least_head(self, flows: Array) -> Array:
        return self.heads[self._sample_before(flows)] - SLACK

    def most_npsh(self, flows: Array) -> Array:
        return self.npsh[self._sample_before(flows)] + SLACK

    def reached(self, segments: Segments) -> Mask:
        """Return which segments could give both the least flow and the least head."""
        reached: Mask = (segments.flow[1] >= self.flows[0]) & (segments.head.max(0) >= self.heads[0] - SLACK)
        return reached

    def crossed(self, segments: Segments) -> Mask:
        """Return which segments could cross the system curve at a flow that would do."""
        most_head = np.append(self.heads, np.inf)[np.searchsorted(self.flows, segments.flow[1])] + SLACK
        goes_over = segments.head.max(0) >= self.least_head(segments.flow[0])
        comes_down = (segments.head.min(0) <= most_head) | self.has_draws
        crossed: Mask = self.reached(segments) & goes_over & comes_down
        return crossed


def asked_of_one(system: System, intake: Intake | None, index: int, top_flow: float) -> Asked:
    """Return what a system asks of each pump of the entry at `index`, for flows of one pump up to `top_flow`."""
    duty, conditions = system.duty, system.conditions
    assert duty
    in_parallel, in_line = conditions.house.identical_pumps(index)
    least = duty.pump_flow * max((least_acceptable_flow(system) or 0) / duty.flow, 1e-3) * (1 - SLACK)
    samples = _BRANCHED_SAMPLES if system.full_needs or len(system.pipework.ends) > 1 else _SAMPLES
    flows = np.geomspace(least, float(np.clip(top_flow, 2 * least, 100 * least)), samples)
    station_flows = (in_parallel * flows).tolist()
    heads = np.array(system.heads(station_flows, in_parallel)) / in_line
    if system.drawn_flow:
        # A draw is served by any head that gives it its pressure, less the tolerance.
        pressure = max(end.stated.draw.pressure for end in system.ends if end.stated.draw)
        heads -= FLOW_TOLERANCE * pressure / conditions.liquid.specific_weight
    if (drive := conditions.house.drive) and drive.pressure is not None:
        held = system.head_to_hold(station_flows[0], drive.pressure * (1 - FLOW_TOLERANCE)) - SLACK
        heads = np.maximum(heads, held / in_line)

    allowed = np.full(samples, np.inf)
    if intake and conditions.liquid.vapor_pressure is not None:
        sides = (suction_point(system, flow, flow / in_parallel) for flow in station_flows)
        allowed = np.array([intake.state(system, side, None, None).max_required for side in sides])
    return Asked(flows, heads, allowed, system.drawn_flow > 0)
