"""What stands on a node of the line. Each sees the line there as a head, which an inflow raises by an impedance."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from pumpspec.physics.transient.trip import Array, Trip

Feed: TypeAlias = Callable[[Array, Array], Array]
_ITERATIONS = 60
# As an array, it is not converted anew at every step.
_HALF = np.array(0.5)


class AirVesselBoundary:
    """p Vⁿ is constant, on absolute pressure. Newton's method solves it with the line, at each step's end."""

    def __init__(self, trips: Sequence[Trip]) -> None:
        nodes, self.air, self._exponent, self._out, into = np.array([trip.vessel for trip in trips]).T.copy()
        self.node, self._into, self._has_loss = int(nodes[0]), -into, bool(self._out.any() or into.any())
        self._vacuum = np.array([trip.elevations[self.node] - trip.atmosphere for trip in trips])
        running = np.array([trip.heads[self.node] for trip in trips])
        self._constant = (running - self._vacuum) * self.air**self._exponent
        self._half_step = np.array([trip.step / 2 for trip in trips])
        # The error left is of the order of this squared.
        self._close = np.minimum([0.005 * trip.flow for trip in trips], 0.002 * self.air / self._half_step)
        self._flow = self._trend = np.zeros(len(trips))

    def step(self, head: Array, impedance: Array, pumps: Feed | None) -> tuple[Array, Array | None]:
        """Its own outflow, and that of the `pumps` if they share its node."""
        half_step = self._half_step
        # The trapezoidal rule adds no damping to the swing, but alone it could squeeze a tiny vessel to nothing.
        start = np.maximum(self.air + half_step * self._flow, _HALF * self.air)
        guess, air, pumped = self._flow + self._trend, start, None
        for _ in range(_ITERATIONS):
            guess = np.maximum(guess, (_HALF * air - start) / half_step)
            air = start + half_step * guess
            gas = self._constant / air**self._exponent
            slope = back_to_zero = self._exponent * gas / air * half_step
            if self._has_loss:
                drag = np.where(guess > 0, self._out, self._into) * guess
                slope = slope + 2 * drag
                back_to_zero = slope - drag
            own = self._vacuum + gas + back_to_zero * guess
            series = slope + impedance
            flow = (own - head) / series
            if pumps:
                pumped = pumps(head + impedance * flow, impedance * slope / series)
                flow = flow - pumped * impedance / series
            moving = np.abs(flow - guess) > self._close
            if not np.count_nonzero(moving):
                break
            # A column that has settled repeats its sums, so that it does not depend on its neighbours.
            guess = np.where(moving, flow, guess)
        self._trend, self._flow, self.air = flow - self._flow, flow, start + half_step * flow
        return flow, pumped


class OneWayTanks:
    """Each feeds the line while the head there is under its level, until that falls to the pipe."""

    def __init__(self, trips: Sequence[Trip]) -> None:
        self.nodes = [tank.node for tank in trips[0].tanks]
        _, self._full, self._areas = np.array([trip.tanks for trip in trips]).T
        self._levels = self._full
        self._floors = np.array([trip.elevations[self.nodes] for trip in trips]).T
        self._fall = np.array([trip.step for trip in trips]) / self._areas

    @property
    def drawn(self) -> Array:
        volumes: Array = (self._full - self._levels) * self._areas
        return volumes

    def step(self, heads: Array, impedances: Array) -> Array:
        most = (self._levels - self._floors) / self._fall
        flows: Array = np.maximum(np.minimum((self._levels - heads) / (impedances + self._fall), most), 0)
        self._levels = self._levels - self._fall * flows
        return flows


class Pockets:
    """Where the head would fall under a floor, a pocket opens and holds it there until the liquid has refilled it.

    The floor is the vapour's head, or the atmosphere's at an air valve.
    """

    def __init__(self, trips: Sequence[Trip]) -> None:
        self.floors = np.array([trip.elevations + trip.vapor for trip in trips]).T.copy()
        self._valves = list(trips[0].air_valves)
        for node in self._valves:
            self.floors[node] = [trip.elevations[node] + max(trip.vapor, 0) for trip in trips]
        self.floors = self.floors[:-1]
        self._steps = np.array([trip.step for trip in trips])
        self.volumes, self.largest = np.zeros_like(self.floors), np.zeros_like(self.floors)
        self.air_inflows = self.volumes[self._valves]
        self.any_open = False
        self.admitted = np.zeros(len(trips))

    def around(self, pumps: Feed) -> Feed:
        """The pumps' flow, where a pocket may stand at their own node."""

        def feed(head: Array, impedance: Array) -> Array:
            if self.any_open:
                head = head - self.volumes[0] * impedance / self._steps
            flow = pumps(head, impedance)
            held = (flow > 0) & (head + impedance * flow < self.floors[0])
            return pumps(np.where(held, self.floors[0], head), impedance * ~held) if held.any() else flow

        return feed

    def step(self, heads: Array, impedances: Array) -> None:
        """Corrects `heads` in place."""
        if self.any_open or np.count_nonzero(heads < self.floors):
            room = self._steps / impedances
            volumes = np.maximum(self.volumes + (self.floors - heads) * room, 0)
            heads += (volumes - self.volumes) / room
            if self._valves:
                inflows = (volumes[self._valves] - self.volumes[self._valves]) / self._steps
                self.air_inflows = np.maximum(self.air_inflows, inflows)
                self.admitted = volumes[self._valves].sum(axis=0)
            np.maximum(self.largest, volumes, out=self.largest)
            self.volumes, self.any_open = volumes, bool(volumes.any())
