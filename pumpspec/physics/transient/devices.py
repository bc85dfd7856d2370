"""Boundary conditions at the nodes of the line: an air vessel, one-way tanks, and pockets of air or vapour.

A device sees the line at its node as H = head + impedance × Q, where Q is the flow that it feeds into the line. The
last axis of every array runs over the trips.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from pumpspec.physics.transient.trip import Array, Trip

# Takes the line's head and impedance at a node, and returns the flow fed into it.
Feed: TypeAlias = Callable[[Array, Array], Array]
_MOST_NEWTON_ITERATIONS = 60
# numpy would convert a plain 0.5 to an array anew at every step.
_HALF = np.array(0.5)


class AirVesselBoundary:
    """An air vessel, whose air keeps p Vⁿ constant on absolute pressure. `air` is the air's present volume."""

    def __init__(self, trips: Sequence[Trip]) -> None:
        nodes, self.air, self._exponent, loss_out, loss_in = np.array([trip.vessel for trip in trips]).T.copy()
        self.node = int(nodes[0])
        self._has_loss = bool(loss_out.any() or loss_in.any())
        self._loss_out = loss_out
        # An inflow is negative, so its product with this is the coefficient times |Q|.
        self._negated_loss_in = -loss_in
        # The piezometric head at which the absolute pressure would be zero.
        self._vacuum_head = np.array([trip.elevations[self.node] - trip.atmosphere for trip in trips])
        steady_head = np.array([trip.heads[self.node] for trip in trips])
        self._gas_constant = (steady_head - self._vacuum_head) * self.air**self._exponent
        self._half_step = np.array([trip.step / 2 for trip in trips])
        # Newton's method stops at a correction under 0.5 % of the steady flow that also moves under 0.2 % of the air.
        # The error left is of the order of that correction squared.
        self._tolerance = np.minimum([0.005 * trip.flow for trip in trips], 0.002 * self.air / self._half_step)
        self._flow = self._last_change = np.zeros(len(trips))

    def step(self, head: Array, impedance: Array, pumps: Feed | None) -> tuple[Array, Array | None]:
        """Advance one time step, and return the vessel's outflow and the pumps' flow at its end.

        Newton's method solves the vessel together with the line, and with `pumps` if they share its node. If they do
        not, `pumps` is None, and so is their flow.
        """
        half_step = self._half_step
        # The trapezoidal rule adds no damping to the swing, but alone it could squeeze a tiny vessel to nothing.
        # So neither the first half of the step nor an iteration may more than halve the air.
        midway_air = np.maximum(self.air + half_step * self._flow, _HALF * self.air)
        air = midway_air
        guess = self._flow + self._last_change
        pump_flow = None
        for _ in range(_MOST_NEWTON_ITERATIONS):
            guess = np.maximum(guess, (_HALF * air - midway_air) / half_step)
            air = midway_air + half_step * guess
            air_head = self._gas_constant / air**self._exponent
            # The vessel's head is replaced by its tangent at the guess: H = head_at_no_flow − slope × Q.
            slope = slope_less_drag = self._exponent * air_head / air * half_step
            if self._has_loss:
                # The connection loses drag × Q.
                drag = np.where(guess > 0, self._loss_out, self._negated_loss_in) * guess
                slope = slope + 2 * drag
                slope_less_drag = slope - drag
            head_at_no_flow = self._vacuum_head + air_head + slope_less_drag * guess
            total_impedance = slope + impedance
            flow = (head_at_no_flow - head) / total_impedance
            if pumps:
                # The pumps feed the line and the vessel in parallel.
                pump_flow = pumps(head + impedance * flow, impedance * slope / total_impedance)
                flow = flow - pump_flow * impedance / total_impedance
            not_converged = np.abs(flow - guess) > self._tolerance
            if not np.count_nonzero(not_converged):
                break
            # A trip that has converged keeps its guess, so that its result does not depend on the trips beside it.
            guess = np.where(not_converged, flow, guess)
        self._last_change = flow - self._flow
        self._flow = flow
        self.air = midway_air + half_step * flow
        return flow, pump_flow


class OneWayTanks:
    """Tanks that feed the line while its head is under their level, until that level has fallen to the pipe."""

    def __init__(self, trips: Sequence[Trip]) -> None:
        self.nodes = [tank.node for tank in trips[0].tanks]
        _, self._full_levels, self._areas = np.array([trip.tanks for trip in trips]).T
        self._levels = self._full_levels
        self._pipe_elevations = np.array([trip.elevations[self.nodes] for trip in trips]).T
        # How far a level falls in one step, for each m³/s drawn.
        self._fall_per_flow = np.array([trip.step for trip in trips]) / self._areas

    @property
    def drawn(self) -> Array:
        """Return the volume that each tank has given so far, by tank and trip."""
        volumes: Array = (self._full_levels - self._levels) * self._areas
        return volumes

    def step(self, heads: Array, impedances: Array) -> Array:
        """Advance one time step, and return each tank's flow into the line."""
        emptying_flows = (self._levels - self._pipe_elevations) / self._fall_per_flow
        free_flows = (self._levels - heads) / (impedances + self._fall_per_flow)
        flows: Array = np.maximum(np.minimum(free_flows, emptying_flows), 0)
        self._levels = self._levels - self._fall_per_flow * flows
        return flows


class Pockets:
    """Pockets of vapour, or of air at an air valve, at every node but the reservoir.

    A node's head cannot fall under the vapour's head, or under the atmosphere's at an air valve. Where it would, a
    pocket opens, and holds the head there until the liquid has refilled it.

    `volumes` and `largest` are each pocket's present and greatest volume. `air_inflows` is each air valve's greatest
    inflow so far, and `admitted` is the air now in the line at all the valves together.
    """

    def __init__(self, trips: Sequence[Trip]) -> None:
        least_heads = np.array([trip.elevations + trip.vapor for trip in trips]).T.copy()
        self._valve_nodes = list(trips[0].air_valves)
        for node in self._valve_nodes:
            least_heads[node] = [trip.elevations[node] + max(trip.vapor, 0) for trip in trips]
        self._least_heads = least_heads[:-1]
        self._time_steps = np.array([trip.step for trip in trips])
        self.volumes = np.zeros_like(self._least_heads)
        self.largest = np.zeros_like(self._least_heads)
        self.air_inflows = self.volumes[self._valve_nodes]
        self.any_open = False
        self.admitted = np.zeros(len(trips))

    def with_pocket_at_pumps(self, pumps: Feed) -> Feed:
        """Return the pumps' boundary condition, amended for a pocket that may stand at their own node."""

        def feed(head: Array, impedance: Array) -> Array:
            if self.any_open:
                # The flow that refills the pocket does not raise the head.
                head = head - self.volumes[0] * impedance / self._time_steps
            flow = pumps(head, impedance)
            into_pocket = (flow > 0) & (head + impedance * flow < self._least_heads[0])
            if not into_pocket.any():
                return flow
            # A pocket keeps its head whatever the flow, so the pumps meet no impedance.
            return pumps(np.where(into_pocket, self._least_heads[0], head), np.where(into_pocket, 0.0, impedance))

        return feed

    def step(self, heads: Array, impedances: Array) -> None:
        """Advance one time step: open, grow, shrink or close each pocket, and correct `heads` in place."""
        if not self.any_open and not np.count_nonzero(heads < self._least_heads):
            return
        volume_per_head = self._time_steps / impedances
        volumes = np.maximum(self.volumes + (self._least_heads - heads) * volume_per_head, 0)
        heads += (volumes - self.volumes) / volume_per_head
        if self._valve_nodes:
            inflows = (volumes[self._valve_nodes] - self.volumes[self._valve_nodes]) / self._time_steps
            self.air_inflows = np.maximum(self.air_inflows, inflows)
            self.admitted = volumes[self._valve_nodes].sum(axis=0)
        np.maximum(self.largest, volumes, out=self.largest)
        self.volumes = volumes
        self.any_open = bool(volumes.any())
