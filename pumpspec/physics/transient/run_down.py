"""The pumps as they run down after a trip.

Their speed follows I dω/dt = −torque, their curves shrink by the affinity laws, and an ideal check valve keeps the flow
from reversing.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from pumpspec.physics.transient.trip import Array, Rotor, Trip

# At this share of its speed a pump has a millionth of its head left, and counts as stopped.
_STOPPED = 1e-3
# A curve is sampled at these shares of its runout flow.
_SHARES = np.linspace(0, 1, 33)
# A stopped pump still passes the line's flow, which is far past the end of its shrunken curve.
# So the curve is also sampled at these multiples of its runout flow.
_PAST_RUNOUT = np.geomspace(1.2, 10 / _STOPPED, 24)
# The braking of a pump that stops at once.
INSTANT = np.full(len(_SHARES), np.inf)


class Characteristic(NamedTuple):
    """One pump's head and shaft power, at even steps of flow from zero to the `runout`, where it gives no head.

    `powers` is None if the pump's power is unknown.
    """

    runout: float
    heads: Array
    powers: Array | None


def _interpolate_from_shut_off(flows: Array, known_flows: Array, values: Array) -> Array:
    """Return the values at `flows`. The first segment is extended back to zero flow, and the last value is held."""
    slope = (values[1] - values[0]) / (known_flows[1] - known_flows[0]) if len(known_flows) > 1 else 0.0
    before_first = values[0] + slope * (flows - known_flows[0])
    return np.where(flows < known_flows[0], before_first, np.interp(flows, known_flows, values))


def extended(flows: Array, heads: Array, powers: Array) -> Characteristic:
    """Return a pump's whole characteristic, from samples of its maker's curve. An unknown power is NaN.

    Head and power are extended in a straight line back to shut-off. Past the last sample, the head falls in a straight
    line to zero, and the power is held.
    """
    # A curve that ends flat would never reach zero head, so it is given a least slope.
    end_slope = min((heads[-1] - heads[-2]) / (flows[-1] - flows[-2]), -heads.max() / (4 * flows[-1]))
    runout = flows[-1] - max(heads[-1], 0) / end_slope
    even_flows = runout * _SHARES
    # Towards shut-off, the head is never taken as less than the first sample's.
    least_heads = np.where(even_flows < flows[0], heads[0], 0)
    heads_within = np.maximum(_interpolate_from_shut_off(even_flows, flows, heads), least_heads)
    even_heads = np.where(even_flows > flows[-1], end_slope * (even_flows - runout), heads_within)
    known = np.isfinite(powers)
    if not known.any():
        return Characteristic(runout, even_heads, None)
    # A steep line could reach zero power before shut-off, where the pump would then never slow down.
    least_power = powers[known].min() / 4
    even_powers = np.maximum(_interpolate_from_shut_off(even_flows, flows[known], powers[known]), least_power)
    return Characteristic(runout, even_heads, even_powers)


def typical(flow: float, head: float, power: float | None) -> Characteristic:
    """Return a typical characteristic for a pump that is known only by one operating point.

    With r the flow over that point's, H = H₀(4 − r²)/3 and η = η₀ r(2 − r), so that P = P₀(2 + r)/3.
    """
    ratios = 2 * _SHARES
    heads = max(head, 0) * (4 - ratios**2) / 3
    powers = power * (2 + ratios) / 3 if power else None
    return Characteristic(2 * flow, heads, powers)


def rotor(curve: Characteristic, abreast: float, flow: float, lift: float, energy: float) -> Rotor:
    """Return the rotor that stands for `abreast` equal pumps in parallel.

    Before the trip each pump passes `flow` and, net of the station's losses, raises the head by `lift`. `energy` is
    one pump's Iω², in J. If that is zero, or the power is unknown, the pumps stop at once.
    """
    even_flows = curve.runout * _SHARES
    flows = np.sort(np.concatenate((even_flows, curve.runout * _PAST_RUNOUT, [flow])))
    heads = np.interp(flows, even_flows, curve.heads)
    steady_head = float(np.interp(flow, even_flows, curve.heads))
    # The curve must pass through the steady point. Head to spare is the station's loss, which grows with Q².
    # A curve that falls short of the point is scaled up to it.
    if flow and steady_head >= lift:
        heads -= (steady_head - lift) * (flows / flow) ** 2
    elif flow and steady_head:
        heads *= lift / steady_head
    braking = curve.powers / energy if energy and curve.powers is not None else INSTANT
    return Rotor(abreast * flow, abreast * flows, heads, abreast * curve.runout, braking)


def idle(like: Rotor) -> Rotor:
    """Return a rotor that passes no flow, for pumps that are off.

    It gives a case with fewer pumps running the same shape as the others, so that they can be stepped side by side.
    """
    return like._replace(flow=0.0, flows=np.zeros_like(like.flows))


def _without_hump(rotor: Rotor) -> Array:
    """Return a rotor's heads with any hump levelled off, so that they fall all the way.

    Pumps in parallel share the flow at a common head, so each head must have only one flow.
    """
    steady_head = np.interp(rotor.flow, rotor.flows, rotor.heads) if rotor.flow else np.inf
    heads = np.where(rotor.flows >= rotor.flow, np.minimum(rotor.heads, steady_head), rotor.heads)
    levelled = np.maximum.accumulate(heads[::-1])[::-1]
    # A slight tilt about the steady point makes the level stretches fall too.
    tilted: Array = levelled - 1e-9 * (rotor.flows - rotor.flow) / rotor.runout
    return tilted


def _on_common_knots(knots: Array, values: Array) -> tuple[Array, Array]:
    """Return the knots of all the rotors' polylines merged in order, and each polyline's values at them.

    The arguments and the values are indexed by rotor, trip and knot; the merged knots by trip and knot. Beyond its
    own knots, a polyline holds its end value.
    """
    rotor_count, trip_count, size = knots.shape
    unsorted = knots.transpose(1, 0, 2).reshape(trip_count, -1)
    order = np.argsort(unsorted, axis=1, kind="stable")
    common = np.take_along_axis(unsorted, order, 1)
    rotor_of_knot = order // size
    # Counting a rotor's own knots up to each common knot finds its segment there, with no search.
    knots_passed = np.cumsum(rotor_of_knot == np.arange(rotor_count)[:, None, None], axis=2)
    row_starts = size * np.arange(rotor_count * trip_count).reshape(rotor_count, trip_count, 1)
    left = np.clip(knots_passed - 1, 0, size - 2) + row_starts
    left_knot, left_value = knots.take(left), values.take(left)
    fraction = np.clip((common - left_knot) / np.maximum(knots.take(left + 1) - left_knot, 1e-300), 0, 1)
    return common, left_value + fraction * (values.take(left + 1) - left_value)


class TrippedStation:
    """The pumps of several trips, as the boundary condition at node 0.

    Arrays are indexed by rotor, trip and point of the curve, as far as each applies. Speeds are shares of the speed
    before the trip.
    """

    def __init__(self, trips: Sequence[Trip]) -> None:
        rotors = list(zip(*(trip.rotors for trip in trips), strict=True))
        self._in_parallel = len(rotors) > 1 and not trips[0].in_series
        self._curve_flows = np.array([[rotor.flows for rotor in row] for row in rotors])
        self._curve_heads = np.array(
            [[_without_hump(rotor) if self._in_parallel else rotor.heads for rotor in row] for row in rotors]
        )
        self._peak_heads = self._curve_heads.max(axis=2)
        self._runouts = np.array([[rotor.runout for rotor in row] for row in rotors])
        self._source = np.array([trip.source for trip in trips])

        # While every check valve is shut, `_rotor_flows` is this very array, so that `is` can test for that cheaply.
        self._no_flow = np.zeros(len(trips))
        self._rotor_flows = np.array([[rotor.flow for rotor in row] for row in rotors])
        self._speeds = np.ones_like(self._rotor_flows)
        self._is_turning = True
        self._steps_behind = 0
        self._station_curve: tuple[Array, Array, Array | None] | None = None
        self._opening_head = self._highest_head()

        time_steps = np.array([trip.step for trip in trips])
        braking = np.array([[rotor.braking for rotor in row] for row in rotors])
        # How much 1/speed grows in one step. The limit turns an instant stop into a finite number.
        self._braking: Array = np.minimum(braking * time_steps[:, None], 1 / _STOPPED)
        self._braking_row_starts = len(_SHARES) * np.arange(self._speeds.size).reshape(self._speeds.shape)

        # With a stated stopping time, the flow is at least one that falls in a straight line to zero.
        self._is_timed = trips[0].stopping_time is not None
        self._timed_flow = self._timed_fall = self._no_flow
        if self._is_timed:
            stopping_times = np.maximum([trip.stopping_time or 0 for trip in trips], time_steps)
            self._timed_flow = np.array([trip.flow for trip in trips])
            self._timed_fall = self._timed_flow * time_steps / stopping_times

    def _highest_head(self) -> Array:
        """Return the highest head that the station can give at its present speeds. Above it, every valve is shut."""
        peak_heads = self._peak_heads * self._speeds**2
        head: Array = self._source + reduce(np.maximum if self._in_parallel else np.add, peak_heads)
        return head

    def _present_braking(self) -> Array:
        """Return each rotor's braking, at the point of its full-speed curve that corresponds to its present flow."""
        if self._rotor_flows is self._no_flow:
            return self._braking[:, :, 0]
        position = np.minimum(self._rotor_flows / (self._speeds * self._runouts), 1 - 1e-12) * (len(_SHARES) - 1)
        left = position.astype(int)
        flat_left = self._braking_row_starts + left
        before, after = self._braking.take(flat_left), self._braking.take(flat_left + 1)
        braking: Array = before + (position - left) * (after - before)
        return braking

    def slow_down(self) -> None:
        """Advance the pumps by one time step, under the torque of the step before."""
        if self._is_timed:
            self._timed_flow = np.maximum(self._timed_flow - self._timed_fall, 0)
        if self._is_turning:
            self._steps_behind += 1
        # Behind shut check valves the update can wait. The opening head only falls, so its old value is a bound, and
        # `flow` catches up as soon as the line's head is under it.
        if self._steps_behind and self._rotor_flows is not self._no_flow:
            self._catch_up()

    def _catch_up(self) -> None:
        """Bring the speeds up to the present step."""
        braking = self._present_braking()
        for _ in range(self._steps_behind):
            # Stepping 1/ω, and not ω, keeps the speed from going negative.
            self._speeds = np.maximum(np.reciprocal(np.reciprocal(self._speeds) + braking), _STOPPED)
        self._steps_behind = 0
        self._opening_head = self._highest_head()
        self._station_curve = None
        self._is_turning = bool(np.count_nonzero(self._speeds > _STOPPED))

    def _combined_curve(self) -> tuple[Array, Array, Array | None]:
        """Return the flows and heads of the station's curve at the present speeds, and each rotor's part of the flows.

        The parts are None unless several rotors are in parallel.
        """
        speeds = self._speeds[:, :, None]
        flows, heads = self._curve_flows * speeds, self._curve_heads * speeds**2
        if len(flows) == 1:
            return flows[0], heads[0], None
        if self._in_parallel:
            # Knots must rise, and the heads fall.
            negated_heads, flows_by_rotor = _on_common_knots(-heads, flows)
            return flows_by_rotor.sum(axis=0), -negated_heads, flows_by_rotor
        common_flows, heads_by_rotor = _on_common_knots(flows, heads)
        return common_flows, heads_by_rotor.sum(axis=0), None

    def flow(self, head: Array, impedance: Array) -> Array:
        """Return the station's flow into a line whose head is `head` + `impedance` × flow.

        Each rotor's part of it is kept, to set the torque of the next step.
        """
        if not np.count_nonzero(head < self._opening_head):
            self._rotor_flows = self._no_flow
            return self._timed_flow
        if self._steps_behind:
            self._catch_up()
            return self.flow(head, impedance)
        if self._station_curve is None:
            self._station_curve = self._combined_curve()
        flows, heads, flows_by_rotor = self._station_curve

        # The curves cross just after the last point at which the pumps have head to spare.
        surplus = heads - impedance[:, None] * flows - (head - self._source)[:, None]
        size = surplus.shape[1]
        has_surplus = surplus > 0
        last_with_surplus = size - 1 - has_surplus[:, ::-1].argmax(axis=1)
        # `left` indexes the flattened arrays, at the start of each trip's crossing segment.
        left = size * np.arange(len(head)) + np.minimum(last_with_surplus, size - 2)
        left_surplus, left_flow = surplus.take(left), flows.take(left)
        fraction = left_surplus / np.maximum(left_surplus - surplus.take(left + 1), 1e-12)
        # Multiplying by this zeroes the flow behind a shut check valve, and is quicker than np.where.
        is_open = has_surplus.any(axis=1)
        flow: Array = (left_flow + fraction * (flows.take(left + 1) - left_flow)) * is_open
        if flows_by_rotor is None:
            self._rotor_flows = flow
        else:
            parts = flows_by_rotor.reshape(len(flows_by_rotor), -1)
            self._rotor_flows = (parts[:, left] + fraction * (parts[:, left + 1] - parts[:, left])) * is_open
        return np.maximum(flow, self._timed_flow) if self._is_timed else flow
