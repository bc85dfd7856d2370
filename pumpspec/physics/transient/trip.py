"""The inputs and results of the simulation of a pump trip."""

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# No run goes on past this many steps, which take a few seconds to compute.
MOST_STEPS = 100_000


class Rotor(NamedTuple):
    """A group of equal pumps that run down together, described at their speed before the trip.

    `flow` is the group's steady flow. `flows` and `heads` are its curve, net of the station's losses, and `runout` is
    the flow at which the pumps give no head. `braking` is how fast the inverse of the speed ratio grows, in 1/s, at
    even steps of flow from zero to `runout`.
    """

    flow: float
    flows: Array
    heads: Array
    runout: float
    braking: Array


class AirVesselInput(NamedTuple):
    """An air vessel at a node, with its volume of `air` before the trip and the air's polytropic `exponent`.

    Its connection loses a head of `out` × Q² while the vessel empties, and `into` × Q² while it fills.
    """

    node: int
    air: float
    exponent: float
    out: float = 0.0
    into: float = 0.0


class OneWayTankInput(NamedTuple):
    """A one-way tank at a node, with its `level` before the trip and its plan `area`."""

    node: int
    level: float
    area: float


@dataclass(frozen=True, eq=False)
class Trip:
    """A line in steady flow at the moment that its pumps lose power.

    The line runs from the check valves, at node 0, to a reservoir. A wave crosses each reach in one time `step`.
    `heads` and `elevations` are by node, and `impedances` by reach. `air_valves` lists the nodes that have one.

    `vapor` is the gauge pressure head at which the column separates, and `atmosphere` is the absolute pressure head of
    the air. `source` is the piezometric head from which the pumps draw.

    With a `stopping_time`, the pumps' flow falls in a straight line over that time. With no `duration`, the run lasts
    until the envelopes stop growing.
    """

    step: float
    flow: float
    heads: Array
    impedances: Array
    elevations: Array
    vapor: float
    atmosphere: float
    source: float
    rotors: tuple[Rotor, ...]
    in_series: bool = False
    stopping_time: float | None = None
    vessel: AirVesselInput | None = None
    tanks: tuple[OneWayTankInput, ...] = ()
    air_valves: tuple[int, ...] = ()
    duration: float | None = None

    @property
    def shape(self) -> tuple[Any, ...]:
        """Return a key that is equal for trips whose arrays line up, so that they can be stepped side by side."""
        vessel_node = self.vessel.node if self.vessel else None
        devices = vessel_node, tuple(tank.node for tank in self.tanks), self.air_valves
        return len(self.heads), len(self.rotors), self.in_series, self.stopping_time is None, *devices

    @property
    def identity(self) -> tuple[Any, ...]:
        """Return a hashable key that is equal for trips with equal inputs, which need be simulated only once."""
        parts = [value for name, value in vars(self).items() if name != "rotors"]
        parts += [value for rotor in self.rotors for value in rotor]
        return tuple(part.tobytes() if isinstance(part, np.ndarray) else part for part in parts)


class History(NamedTuple):
    """The state of the line at each time step.

    `head` is at the pumps. `admitted` is the volume of air that the air valves have let in and not yet let out, and
    `air` is the volume of air in the vessel.
    """

    head: Array
    pump_flow: Array
    outlet_flow: Array
    admitted: Array
    air: Array


@dataclass(frozen=True, eq=False)
class TripOutcome:
    """The extremes of one simulated trip.

    `highest` and `lowest` are each node's extreme heads. `pockets` is each node's largest pocket, which is of air at an
    air valve and of vapour elsewhere. `least_air` and `most_air` are volumes in the vessel, `drawn` is the volume taken
    from each one-way tank, and `air_inflows` is the greatest inflow at each air valve.

    `finished` is true if the envelopes had stopped growing by the end of `duration`. `history` is None unless the run
    was recorded.
    """

    highest: Array
    lowest: Array
    pockets: Array
    least_air: float
    most_air: float
    drawn: tuple[float, ...]
    air_inflows: tuple[float, ...]
    duration: float
    finished: bool
    history: History | None
