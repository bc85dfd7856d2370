"""The links of a network: pipes, pumps and valves."""

from dataclasses import dataclass
from typing import NamedTuple

from pumpspec.network.nodes import Node


class DarcyWall(NamedTuple):
    """What Darcy's friction factor depends on: the Reynolds number at 1 m³/s, and the roughness over the bore."""

    reynolds_per_flow: float
    relative_roughness: float


@dataclass(frozen=True)
class LossLaw:
    """The head, in m, that a pipe and its fittings lose at a flow Q in m³/s. It is the same in both directions.

    The friction is `resistance` × Q^`exponent`, times Darcy's friction factor if there is a `wall`. The rest is the
    `polynomial`, whose coefficients are those of Q, Q², and so on. The default loses nothing.
    """

    resistance: float = 0.0
    exponent: float = 2.0
    wall: DarcyWall | None = None
    polynomial: tuple[float, ...] = ()

    def times(self, share: float) -> "LossLaw":
        """Return the law of a share of this loss."""
        if share == 1:
            return self
        return LossLaw(share * self.resistance, self.exponent, self.wall, tuple(share * c for c in self.polynomial))


@dataclass(frozen=True, eq=False)
class Link:
    """A path between two nodes. Its flow is positive from `start` to `end`.

    It stands for a number of identical `copies` side by side, which share the flow equally. `usual_flow` is the order
    of size of one copy's flow, in m³/s. It only starts the solver and scales its tolerances.
    """

    name: str
    start: Node
    end: Node
    usual_flow: float
    copies: float = 1.0


@dataclass(frozen=True, eq=False, kw_only=True)
class PipeLink(Link):
    """A pipe with its fittings, when `new` and when `aged`. A `check_valve` lets nothing flow backwards."""

    new: LossLaw
    aged: LossLaw
    check_valve: bool = False


@dataclass(frozen=True, eq=False)
class PumpLink(Link):
    """The place of a pump. Its curve is one of the settings of a state; with none, the link is an open passage."""


@dataclass(frozen=True, eq=False)
class ValveLink(Link):
    """A control valve, which loses nothing unless the settings of a state throttle it."""


@dataclass(frozen=True, eq=False, kw_only=True)
class VentLink(Link):
    """A summit with an air valve. Liquid passes it, forwards only, under a head of at least its `elevation`.

    If the head after it is lower, air enters, and the liquid spills over and runs down the pipe part full. Otherwise it
    loses nothing.
    """

    elevation: float
