"""The method of characteristics at a Courant number of 1 (Wylie and Streeter, 1978).

The cost of a time step is nearly all numpy's call overhead, so several trips are stepped side by side. Each array has a
row for each node or reach, and a column for each trip.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from pumpspec.physics.transient.devices import AirVesselBoundary, OneWayTanks, Pockets
from pumpspec.physics.transient.ending import EndOfRun
from pumpspec.physics.transient.run_down import TrippedStation
from pumpspec.physics.transient.trip import MOST_STEPS, Array, History, Trip, TripOutcome

# An array with more values than this falls out of the processor's cache.
_MOST_VALUES = 16_000


def _columns(arrays: Sequence[Array]) -> Array:
    """Return a matrix that has each of the arrays as a column."""
    return np.array(arrays, dtype=float).T.copy()


class _Lines:
    """The present heads and flows of several trips of one shape, and their envelopes so far."""

    def __init__(self, trips: Sequence[Trip]) -> None:
        self.heads = _columns([trip.heads for trip in trips])
        self.highest = self.heads.copy()
        self.lowest = self.heads.copy()
        steady_flows = np.array([trip.flow for trip in trips])
        self.pump_flow = steady_flows
        self._impedances = _columns([trip.impedances for trip in trips])
        self._node_impedances = np.empty_like(self._impedances)
        # Each reach loses friction × Q², which stands for every loss of the steady line.
        self._friction = (self.heads[:-1] - self.heads[1:]) / steady_flows**2
        # The flows at the two ends of each reach. One reach's outflow differs from the next one's inflow where a
        # device or a pocket stands between them.
        self._inflows = np.tile(steady_flows, (len(self._impedances), 1))
        self.outflows = self._inflows.copy()
        self._station = TrippedStation(trips)
        self.pockets = Pockets(trips)
        self._pumps = self.pockets.with_pocket_at_pumps(self._station.flow)
        self.vessel = AirVesselBoundary(trips) if trips[0].vessel else None
        self.tanks = OneWayTanks(trips) if trips[0].tanks else None

    def _apply_boundaries(self, heads: Array, impedances: Array) -> None:
        """Raise `heads`, in place, by the flows that the tanks, the vessel and the pumps feed into their nodes."""
        self._station.slow_down()
        pump_flow = None
        if self.tanks:
            nodes = self.tanks.nodes
            heads[nodes] += impedances[nodes] * self.tanks.step(heads[nodes], impedances[nodes])
        if self.vessel:
            node = self.vessel.node
            # `head` is a view of one row, so adding to it changes `heads`.
            head, impedance = heads[node], impedances[node]
            vessel_flow, pump_flow = self.vessel.step(head, impedance, self._station.flow if node == 0 else None)
            head += impedance * vessel_flow
        head, impedance = heads[0], impedances[0]
        self.pump_flow = self._pumps(head, impedance) if pump_flow is None else pump_flow
        head += impedance * self.pump_flow

    def step(self) -> None:
        """Advance every line by one time step.

        At a reach's downstream end, the C⁺ characteristic gives H = c_plus − b_plus × Q. At its upstream end, C⁻ gives
        H = c_minus + b_minus × Q. Friction is taken as the old |Q| times the new Q, which keeps the scheme stable.
        """
        heads, impedances, node_impedances = self.heads, self._impedances, self._node_impedances
        c_plus = heads[:-1] + impedances * self._inflows
        c_minus = heads[1:] - impedances * self.outflows
        b_plus = impedances + self._friction * np.abs(self._inflows)
        b_minus = impedances + self._friction * np.abs(self.outflows)
        # First find each node's head as if nothing fed it, and the impedance that a feed would meet there.
        # The last node is the reservoir, whose head stays as it is.
        heads[0] = c_minus[0]
        node_impedances[0] = b_minus[0]
        weight = b_plus[:-1] / (b_plus[:-1] + b_minus[1:])
        np.add(c_plus[:-1], weight * (c_minus[1:] - c_plus[:-1]), out=heads[1:-1])
        np.multiply(weight, b_minus[1:], out=node_impedances[1:])
        self._apply_boundaries(heads, node_impedances)
        self.pockets.step(heads[:-1], node_impedances)
        self._inflows = (heads[:-1] - c_minus) / b_minus
        self.outflows = (c_plus - heads[1:]) / b_plus
        np.maximum(self.highest, heads, out=self.highest)
        np.minimum(self.lowest, heads, out=self.lowest)


def _last_step(trip: Trip) -> int:
    """Return the step past which a trip is not simulated, whether or not its envelopes have settled."""
    if not trip.duration:
        return MOST_STEPS
    # A duration of a whole number of steps must not gain one more by a rounding error.
    return min(math.ceil(trip.duration / trip.step - 1e-9), MOST_STEPS)


def _simulate_batch(trips: Sequence[Trip], recorded: bool) -> list[TripOutcome]:
    """Return the outcomes of trips of one shape. They are stepped together until the last of them has ended."""
    lines = _Lines(trips)
    end_of_run = EndOfRun(trips)
    count = len(trips)
    steps_per_period = 2 * len(trips[0].impedances)
    last_steps = np.array([_last_step(trip) for trip in trips])
    any_last_step = set(last_steps.tolist())
    ends_when_settled = np.array([trip.duration is None for trip in trips])
    no_air = np.zeros(count)
    all_false = np.zeros(count, dtype=bool)

    def snapshot() -> tuple[Array, ...]:
        """Return the present value of each field of `History`."""
        air = lines.vessel.air if lines.vessel else no_air
        return lines.heads[0], lines.pump_flow, lines.outflows[-1], lines.pockets.admitted, air

    # Snapshots are held by step, field and trip. `period` is written over in each period.
    earlier_periods = [np.array([snapshot()])]
    period = np.empty((steps_per_period, len(History._fields), count))
    least_air = most_air = snapshot()[-1]
    finished = all_false.copy()
    has_lasting_pocket = ~all_false
    outcomes: dict[int, TripOutcome] = {}
    for step in range(1, MOST_STEPS + 1):
        lines.step()
        row = (step - 1) % steps_per_period
        period[row] = snapshot()
        if lines.pockets.any_open:
            has_lasting_pocket = has_lasting_pocket & lines.pockets.volumes.any(axis=0)
        else:
            has_lasting_pocket = all_false
        # A trip can end only with a period or at its last step, so other steps skip the bookkeeping.
        if row < steps_per_period - 1 and step not in any_last_step:
            continue

        period_is_over = row == steps_per_period - 1
        air = period[: row + 1, -1]
        least_air = np.minimum(least_air, air.min(axis=0))
        most_air = np.maximum(most_air, air.max(axis=0))
        if period_is_over:
            envelope_width = lines.highest - lines.lowest
            finished |= end_of_run.after_period(History(*period.swapaxes(0, 1)), has_lasting_pocket, envelope_width)
            has_lasting_pocket = ~all_false
        has_ended = (finished & ends_when_settled) | (last_steps == step)
        for column in set(np.flatnonzero(has_ended).tolist()) - set(outcomes):
            history = None
            if recorded:
                history = History(*np.concatenate([*earlier_periods, period[: row + 1]])[:, :, column].T)
            outcomes[column] = TripOutcome(
                highest=lines.highest[:, column].copy(),
                lowest=lines.lowest[:, column].copy(),
                # The reservoir's node never has a pocket.
                pockets=np.append(lines.pockets.largest[:, column], 0),
                least_air=float(least_air[column]),
                most_air=float(most_air[column]),
                drawn=tuple(lines.tanks.drawn[:, column].tolist()) if lines.tanks else (),
                air_inflows=tuple(lines.pockets.air_inflows[:, column].tolist()),
                duration=step * trips[column].step,
                finished=bool(finished[column]),
                history=history,
            )
        if len(outcomes) == count:
            break
        if recorded and period_is_over:
            earlier_periods.append(period.copy())
    return [outcomes[column] for column in range(count)]


def simulate(trips: Sequence[Trip], *, recorded: bool = False) -> list[TripOutcome]:
    """Return the outcome of each trip, in order, with its history if `recorded`.

    Equal trips are simulated once, and trips of one shape side by side. No outcome depends on the other trips.
    """
    identities = [trip.identity for trip in trips]
    by_shape: dict[tuple[Any, ...], dict[tuple[Any, ...], Trip]] = defaultdict(dict)
    for identity, trip in zip(identities, trips, strict=True):
        by_shape[trip.shape][identity] = trip
    outcomes: dict[tuple[Any, ...], TripOutcome] = {}
    for (node_count, *_), alike in by_shape.items():
        keys = list(alike)
        batch_size = max(_MOST_VALUES // node_count, 1)
        for start in range(0, len(keys), batch_size):
            batch = keys[start : start + batch_size]
            outcomes.update(zip(batch, _simulate_batch([alike[key] for key in batch], recorded), strict=True))
    return [outcomes[identity] for identity in identities]
