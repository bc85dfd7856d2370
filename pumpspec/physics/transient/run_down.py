"""The pumps after a trip: their curves by the affinity laws, an ideal check valve, and I dω/dt = −torque."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from pumpspec.physics.transient.trip import Array, Rotor, Trip

# At this share of its speed a pump has a millionth of its head left, and counts as stopped.
_STOPPED = 1e-3
_SHARES = np.linspace(0, 1, 33)
# A stopped pump still passes the line's flow, which is far past the end of its shrunken curve.
_OUTRUN = np.geomspace(1.2, 10 / _STOPPED, 24)
INSTANT = np.full(len(_SHARES), np.inf)


class Characteristic(NamedTuple):
    """One pump's head and shaft power at even steps of flow, from zero to the `runout` where its head ends."""

    runout: float
    heads: Array
    powers: Array | None


def _back_to_shut_off(flows: Array, at: Array, values: Array) -> Array:
    """Between the points; a straight line before the first, and held past the last."""
    slope = (values[1] - values[0]) / (at[1] - at[0]) if len(at) > 1 else 0.0
    return np.where(flows < at[0], values[0] + slope * (flows - at[0]), np.interp(flows, at, values))


def extended(flows: Array, heads: Array, powers: Array) -> Characteristic:
    """From samples of a maker's curve, with NaN for an unknown power. The head runs on in a straight line to zero."""
    # A curve that ends flat would never get there.
    slope = min((heads[-1] - heads[-2]) / (flows[-1] - flows[-2]), -heads.max() / (4 * flows[-1]))
    runout = flows[-1] - max(heads[-1], 0) / slope
    even, known = runout * _SHARES, np.isfinite(powers)
    within = np.maximum(_back_to_shut_off(even, flows, heads), np.where(even < flows[0], heads[0], 0))
    own = np.where(even > flows[-1], slope * (even - runout), within)
    if not known.any():
        return Characteristic(runout, own, None)
    # A steep line could reach zero before shut-off, where the pump would never slow down.
    least = powers[known].min() / 4
    return Characteristic(runout, own, np.maximum(_back_to_shut_off(even, flows[known], powers[known]), least))


def typical(flow: float, head: float, power: float | None) -> Characteristic:
    """Of a pump known by one point: H = H₀(4 − r²)/3 and η = η₀ r(2 − r), so that P = P₀(2 + r)/3."""
    ratios = 2 * _SHARES
    return Characteristic(2 * flow, max(head, 0) * (4 - ratios**2) / 3, power * (2 + ratios) / 3 if power else None)


def rotor(curve: Characteristic, abreast: float, flow: float, lift: float, energy: float) -> Rotor:
    """`abreast` pumps, each of which passes `flow` and, net of the station's losses, raises the head by `lift`.

    `energy` is one pump's Iω²; with none, or no known power, it stops at once.
    """
    even = curve.runout * _SHARES
    flows = np.sort(np.concatenate((even, curve.runout * _OUTRUN, [flow])))
    heads, head = np.interp(flows, even, curve.heads), float(np.interp(flow, even, curve.heads))
    if flow and head >= lift:
        heads -= (head - lift) * (flows / flow) ** 2
    elif flow and head:
        heads *= lift / head
    braking = curve.powers / energy if energy and curve.powers is not None else INSTANT
    return Rotor(abreast * flow, abreast * flows, heads, abreast * curve.runout, braking)


def idle(like: Rotor) -> Rotor:
    """Stands for pumps that are off, so that cases with fewer running keep the shape of the others."""
    return like._replace(flow=0.0, flows=np.zeros_like(like.flows))


def _falling(rotor: Rotor) -> Array:
    """Pumps in parallel share by head, which takes one flow for each: a hump is levelled off."""
    running = np.interp(rotor.flow, rotor.flows, rotor.heads) if rotor.flow else np.inf
    heads = np.where(rotor.flows >= rotor.flow, np.minimum(rotor.heads, running), rotor.heads)
    levelled: Array = np.maximum.accumulate(heads[::-1])[::-1] - 1e-9 * (rotor.flows - rotor.flow) / rotor.runout
    return levelled


def _on_common_knots(knots: Array, values: Array) -> tuple[Array, Array]:
    """Polylines by (rotor, trip, knot), each read at the knots of them all, and held beyond its own."""
    count, trips, size = knots.shape
    every = knots.transpose(1, 0, 2).reshape(trips, -1)
    order = np.argsort(every, axis=1, kind="stable")
    common, owners = np.take_along_axis(every, order, 1), order // size
    passed = np.cumsum(owners == np.arange(count)[:, None, None], axis=2)
    left = np.clip(passed - 1, 0, size - 2) + size * np.arange(count * trips).reshape(count, trips, 1)
    start, before = knots.take(left), values.take(left)
    along = np.clip((common - start) / np.maximum(knots.take(left + 1) - start, 1e-300), 0, 1)
    return common, before + along * (values.take(left + 1) - before)


class TrippedStation:
    """The pumps of several trips, a trip to each column."""

    def __init__(self, trips: Sequence[Trip]) -> None:
        rotors = list(zip(*(trip.rotors for trip in trips), strict=True))
        self._shares_head = len(rotors) > 1 and not trips[0].in_series
        self._flows = np.array([[each.flows for each in row] for row in rotors])
        self._heads = np.array([[_falling(r) if self._shares_head else r.heads for r in row] for row in rotors])
        self._tops = self._heads.max(axis=2)
        self._runouts = np.array([[each.runout for each in row] for row in rotors])
        self._own = np.array([[each.flow for each in row] for row in rotors])
        self._source = np.array([trip.source for trip in trips])
        steps = np.array([trip.step for trip in trips])
        braking = np.array([[each.braking for each in row] for row in rotors])
        self._braking: Array = np.minimum(braking * steps[:, None], 1 / _STOPPED)
        self._rows = len(_SHARES) * np.arange(self._own.size).reshape(self._own.shape)
        self._speeds = np.ones_like(self._own)
        self._is_turning, self._steps_behind = True, 0
        self._curve: tuple[Array, Array, Array | None] | None = None
        self._none = np.zeros(len(trips))
        self._top, self._forced, self._fall = self._top_head(), self._none, self._none
        self._is_timed = trips[0].stopping_time is not None
        if self._is_timed:
            self._forced = np.array([trip.flow for trip in trips])
            self._fall = self._forced * steps / np.maximum([trip.stopping_time or 0 for trip in trips], steps)

    def _top_head(self) -> Array:
        """Over it, every check valve is shut."""
        tops = self._tops * self._speeds**2
        head: Array = self._source + reduce(np.maximum if self._shares_head else np.add, tops)
        return head

    def _present_braking(self) -> Array:
        if self._own is self._none:
            return self._braking[:, :, 0]
        place = np.minimum(self._own / (self._speeds * self._runouts), 1 - 1e-12) * (len(_SHARES) - 1)
        left = place.astype(int)
        before, after = self._braking.take(self._rows + left), self._braking.take(self._rows + left + 1)
        braking: Array = before + (place - left) * (after - before)
        return braking

    def slow_down(self) -> None:
        """By one step, under the torque of the last. Stepping 1/ω keeps the speed from going negative."""
        if self._is_timed:
            self._forced = np.maximum(self._forced - self._fall, 0)
        self._steps_behind += self._is_turning
        # Behind shut check valves the speeds can wait: the top head only falls, and `flow` asks if it is reached.
        if self._steps_behind and self._own is not self._none:
            self._catch_up()

    def _catch_up(self) -> None:
        braking = self._present_braking()
        for _ in range(self._steps_behind):
            self._speeds = np.maximum(np.reciprocal(np.reciprocal(self._speeds) + braking), _STOPPED)
        self._steps_behind = 0
        self._top = self._top_head()
        self._curve, self._is_turning = None, bool(np.count_nonzero(self._speeds > _STOPPED))

    def _joined(self) -> tuple[Array, Array, Array | None]:
        """The station's flows and heads at the present speeds; in parallel, each rotor's flows too."""
        speeds = self._speeds[:, :, None]
        flows, heads = self._flows * speeds, self._heads * speeds**2
        if len(flows) == 1:
            return flows[0], heads[0], None
        if self._shares_head:
            drops, own = _on_common_knots(-heads, flows)
            return own.sum(axis=0), -drops, own
        common, own = _on_common_knots(flows, heads)
        return common, own.sum(axis=0), None

    def flow(self, head: Array, impedance: Array) -> Array:
        """Into a line whose head is `head` + `impedance` × flow."""
        if not np.count_nonzero(head < self._top):
            self._own = self._none
            return self._forced
        if self._steps_behind:
            self._catch_up()
            return self.flow(head, impedance)
        flows, heads, own = self._curve = self._curve or self._joined()
        surplus = heads - impedance[:, None] * flows - (head - self._source)[:, None]
        size, opens = surplus.shape[1], surplus > 0
        left = size * np.arange(len(head)) + np.minimum(size - 1 - opens[:, ::-1].argmax(axis=1), size - 2)
        before, is_open = surplus.take(left), opens.any(axis=1)
        along = before / np.maximum(before - surplus.take(left + 1), 1e-12)
        start = flows.take(left)
        flow: Array = (start + along * (flows.take(left + 1) - start)) * is_open
        if own is None:
            self._own = flow
        else:
            own = own.reshape(len(own), -1)
            self._own = (own[:, left] + along * (own[:, left + 1] - own[:, left])) * is_open
        return np.maximum(flow, self._forced) if self._is_timed else flow
