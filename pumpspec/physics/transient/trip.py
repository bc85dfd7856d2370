"""What the simulation takes, and what it gives."""

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# A few seconds of computing.
MOST_STEPS = 100_000


class Rotor(NamedTuple):
    """Like pumps that run down together, at their speed before the trip.

    `heads` are net of the station's losses, at `flows`, which are those of them all. `braking` is how fast
    the inverse of the speed ratio grows, in 1/s, at even steps of flow from zero to `runout`.
    """

    flow: float
    flows: Array
    heads: Array
    runout: float
    braking: Array


class AirVesselInput(NamedTuple):
    """`air` is its volume before the trip. The connection loses `out` or `into` times the flow squared."""

    node: int
    air: float
    exponent: float
    out: float = 0.0
    into: float = 0.0


class OneWayTankInput(NamedTuple):
    node: int
    level: float
    area: float


@dataclass(frozen=True, eq=False)
class Trip:
    """A steady line, from the check valves at node 0 to a reservoir, whose reaches a wave crosses in one `step`.

    `impedances` are each reach's a/(gA). `vapor` is the gauge head of separation; `atmosphere` is absolute.
    With a `stopping_time`, the pumps' flow falls in a straight line over it.
    With no `duration`, the run lasts until the envelopes stop growing.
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
        """Trips of one shape can be stepped side by side."""
        devices = self.vessel and self.vessel.node, tuple(tank.node for tank in self.tanks), self.air_valves
        return len(self.heads), len(self.rotors), self.in_series, self.stopping_time is None, *devices

    @property
    def identity(self) -> tuple[Any, ...]:
        """Trips that share it have one outcome."""
        parts = (*{**vars(self), "rotors": None}.values(), *(part for rotor in self.rotors for part in rotor))
        return tuple(part.tobytes() if isinstance(part, np.ndarray) else part for part in parts)


class History(NamedTuple):
    """At each step: the head at the pumps, their flow, the flow at the outlet, and the air of valves and vessel."""

    head: Array
    pump_flow: Array
    outlet_flow: Array
    admitted: Array
    air: Array


@dataclass(frozen=True, eq=False)
class TripOutcome:
    """By node: the extreme heads, and the largest pocket, which is of air at an air valve and of vapour elsewhere.

    It is `finished` if the envelopes had stopped growing.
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
