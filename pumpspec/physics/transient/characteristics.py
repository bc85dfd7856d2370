"""The method of characteristics at a Courant number of 1 (Wylie and Streeter, 1978).

A step is nearly all call overhead, so trips are stepped side by side: nodes run down each array, and trips across it.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from pumpspec.physics.transient.devices import AirVesselBoundary, OneWayTanks, Pockets
from pumpspec.physics.transient.ending import Ending
from pumpspec.physics.transient.run_down import TrippedStation
from pumpspec.physics.transient.trip import MOST_STEPS, Array, History, Trip, TripOutcome

# Wider arrays than this fall out of the processor's cache.
_MOST_VALUES = 16_000


def _columns(arrays: Sequence[Array]) -> Array:
    return np.array(arrays, dtype=float).T.copy()


class _Lines:
    def __init__(self, trips: Sequence[Trip]) -> None:
        self.heads = _columns([trip.heads for trip in trips])
        self._impedances = _columns([trip.impedances for trip in trips])
        flows = np.array([trip.flow for trip in trips])
        # Every loss of the steady line, as an equivalent friction.
        self._friction = (self.heads[:-1] - self.heads[1:]) / flows**2
        # Of each reach, at its two ends. Those of neighbours differ across a device or a pocket.
        self._entering = np.tile(flows, (len(self._impedances), 1))
        self.leaving = self._entering.copy()
        self._at_nodes = np.empty_like(self._impedances)
        self.highest, self.lowest, self.pumped = self.heads.copy(), self.heads.copy(), flows
        self._station, self.pockets = TrippedStation(trips), Pockets(trips)
        self._pumps = self.pockets.around(self._station.flow)
        self.vessel = AirVesselBoundary(trips) if trips[0].vessel else None
        self.tanks = OneWayTanks(trips) if trips[0].tanks else None

    def _feed(self, heads: Array, impedances: Array) -> None:
        """Adds to `heads` what the pumps and the devices put in."""
        self._station.slow_down()
        pumped = None
        if self.tanks:
            nodes = self.tanks.nodes
            heads[nodes] += impedances[nodes] * self.tanks.step(heads[nodes], impedances[nodes])
        if self.vessel:
            node = self.vessel.node
            head, impedance = heads[node], impedances[node]
            flow, pumped = self.vessel.step(head, impedance, None if node else self._station.flow)
            head += impedance * flow
        head, impedance = heads[0], impedances[0]
        self.pumped = self._pumps(head, impedance) if pumped is None else pumped
        head += impedance * self.pumped

    def step(self) -> None:
        """Along C⁺, H = plus − down × Q; along C⁻, H = minus + up × Q. Friction on |Q| then and Q now is stable."""
        heads, impedances, at_nodes = self.heads, self._impedances, self._at_nodes
        plus, minus = heads[:-1] + impedances * self._entering, heads[1:] - impedances * self.leaving
        down = impedances + self._friction * np.abs(self._entering)
        up = impedances + self._friction * np.abs(self.leaving)
        share = down[:-1] / (down[:-1] + up[1:])
        heads[0], at_nodes[0] = minus[0], up[0]
        np.add(plus[:-1], share * (minus[1:] - plus[:-1]), out=heads[1:-1])
        np.multiply(share, up[1:], out=at_nodes[1:])
        self._feed(heads, at_nodes)
        self.pockets.step(heads[:-1], at_nodes)
        self._entering, self.leaving = (heads[:-1] - minus) / up, (plus - heads[1:]) / down
        np.maximum(self.highest, heads, out=self.highest)
        np.minimum(self.lowest, heads, out=self.lowest)


def _last_step(trip: Trip) -> int:
    return min(math.ceil(trip.duration / trip.step - 1e-9), MOST_STEPS) if trip.duration else MOST_STEPS


def _side_by_side(trips: Sequence[Trip], recorded: bool) -> list[TripOutcome]:
    lines, ending, count = _Lines(trips), Ending(trips), len(trips)
    steps_a_period, no_air = 2 * len(trips[0].impedances), np.zeros(count)
    last_steps = np.array([_last_step(trip) for trip in trips])
    stops, is_free = set(last_steps.tolist()), np.array([trip.duration is None for trip in trips])

    def now() -> tuple[Array, ...]:
        air = lines.vessel.air if lines.vessel else no_air
        return lines.heads[0], lines.pumped, lines.leaving[-1], lines.pockets.admitted, air

    past, period = [np.array([now()])], np.empty((steps_a_period, len(History._fields), count))
    least_air = most_air = now()[-1]
    none = np.zeros(count, dtype=bool)
    finished, pocketed = none.copy(), ~none
    outcomes: dict[int, TripOutcome] = {}
    for step in range(1, MOST_STEPS + 1):
        lines.step()
        row = (step - 1) % steps_a_period
        period[row] = now()
        pocketed = pocketed & lines.pockets.volumes.any(axis=0) if lines.pockets.any_open else none
        if row < steps_a_period - 1 and step not in stops:
            continue
        air = period[: row + 1, -1]
        least_air, most_air = np.minimum(least_air, air.min(axis=0)), np.maximum(most_air, air.max(axis=0))
        if row == steps_a_period - 1:
            finished |= ending.has_come(History(*period.swapaxes(0, 1)), pocketed, lines.highest - lines.lowest)
            pocketed = ~none
        for n in set(np.flatnonzero((finished & is_free) | (last_steps == step)).tolist()) - set(outcomes):
            outcomes[n] = TripOutcome(
                highest=lines.highest[:, n].copy(),
                lowest=lines.lowest[:, n].copy(),
                pockets=np.append(lines.pockets.largest[:, n], 0),
                least_air=float(least_air[n]),
                most_air=float(most_air[n]),
                drawn=tuple(lines.tanks.drawn[:, n].tolist()) if lines.tanks else (),
                air_inflows=tuple(lines.pockets.air_inflows[:, n].tolist()),
                duration=step * trips[n].step,
                finished=bool(finished[n]),
                history=History(*np.concatenate([*past, period[: row + 1]])[:, :, n].T) if recorded else None,
            )
        if len(outcomes) == count:
            break
        if recorded and row == steps_a_period - 1:
            past.append(period.copy())
    return [outcomes[n] for n in range(count)]


def simulate(trips: Sequence[Trip], *, recorded: bool = False) -> list[TripOutcome]:
    """The outcome of each trip, which does not depend on the others. If `recorded`, with its history."""
    identities = [trip.identity for trip in trips]
    by_shape: dict[tuple[Any, ...], dict[tuple[Any, ...], Trip]] = defaultdict(dict)
    for identity, trip in zip(identities, trips, strict=True):
        by_shape[trip.shape][identity] = trip
    outcomes: dict[tuple[Any, ...], TripOutcome] = {}
    for (nodes, *_), alike in by_shape.items():
        keys, width = list(alike), max(_MOST_VALUES // nodes, 1)
        for batch in (keys[start : start + width] for start in range(0, len(keys), width)):
            outcomes.update(zip(batch, _side_by_side([alike[key] for key in batch], recorded), strict=True))
    return [outcomes[identity] for identity in identities]
