"""What the steady solver is asked, and what it answers.

Every question is the same network under other `Settings`:

- An operating point gives the pumps their `curves`.
- A point of the system curve fixes the flow of a link, with `flow_ranges`, and reads the head across it.
- The design point frees the head that a link adds, to meet the needs of the ends: `FreeHead`.
- A drive frees the speed of the pumps, to hold a head: `FreeSpeed`.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pumpspec.network import Network
from pumpspec.network.links import Link
from pumpspec.network.nodes import Node

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]


class PumpCurve(Protocol):
    """The head of one pump against its flow, which is known from the flow `low` to the flow `high`.

    The solver never reads a curve outside that range. A pump that would run past an end is held at that end, so a
    curve that starts at zero flow acts as a pump with a check valve.
    """

    @property
    def low(self) -> float: ...

    @property
    def high(self) -> float: ...

    def head(self, flow: float) -> float:
        """Return the head in m at a flow in m³/s."""

    def at_speed(self, ratio: float) -> "PumpCurve":
        """Return the curve at this share of the pump's rated speed."""


@dataclass(frozen=True)
class FreeUnknown:
    """One unknown that the solver sets to the least value at which every node of `needs` has at least its head, in m.

    The value stays from `least` to `most`. At either bound, the needs may be missed or exceeded.
    """

    needs: Mapping[Node, float]
    least: float
    most: float


@dataclass(frozen=True)
class FreeHead(FreeUnknown):
    """The unknown is a head, in m, that the `link` adds to whatever flows through it."""

    link: Link


@dataclass(frozen=True)
class FreeSpeed(FreeUnknown):
    """The unknown is the speed of all the pumps that have curves, as a share of their rated speeds."""


@dataclass(frozen=True)
class Settings:
    """Everything that sets one steady state of a network."""

    # The head of each tank, in m.
    levels: Mapping[Node, float]
    aged: bool = False
    # The share of its demand that every draw takes.
    demand_share: float = 1.0
    # The draws and outlets that are shut.
    shut: Collection[Node] = ()
    # The number of copies of a link that are in service, where it is not the link's own. Zero closes the link.
    copies: Mapping[Link, float] = field(default_factory=dict)
    curves: Mapping[Link, PumpCurve] = field(default_factory=dict)
    # The least and the greatest flow of one copy of a link, in m³/s. Two equal values fix the flow.
    flow_ranges: Mapping[Link, tuple[float, float]] = field(default_factory=dict)
    # The resistance R of each valve that is throttled, which then loses R × Q², in m.
    throttles: Mapping[Link, float] = field(default_factory=dict)
    control: FreeUnknown | None = None
    # A similar state of the same network to start from, which saves iterations.
    start: "State | None" = None


@dataclass(frozen=True, eq=False, slots=True)
class State:
    """The flows and heads of a network under one set of settings.

    A part that shut links cut off from every tank has its flows, but only the differences of its heads mean anything.
    If such a part cannot get rid of what enters it, or get what it draws, the state is not `balanced`. Then only
    `limit` is of use: it says which links stand in the way.
    """

    network: Network
    # These three have a value for each link and then for each outlet. A flow is that of all the copies together.
    flows: Array
    copies: Array
    limits: NDArray[np.int8]
    heads: Array
    balanced: bool
    # The value found for a control's unknown, and the head in m by which its worst need is missed.
    setting: float
    shortfall: float

    def head(self, node: Node) -> float:
        """Return the piezometric head at a node, in m."""
        return float(self.heads[self.network.node_index[node]])

    def head_gain(self, link: Link) -> float:
        """Return by how much the head at the end of a link is over that at its start, in m."""
        return self.head(link.end) - self.head(link.start)

    def flow(self, link: Link) -> float:
        """Return the flow through one copy of a link, in m³/s."""
        index = self.network.link_index[link]
        return float(self.flows[index] / self.copies[index])

    def outflow(self, outlet: Node) -> float:
        """Return what an outlet passes, in m³/s."""
        return max(float(self.flows[len(self.network.links) + self.network.outlet_index[outlet]]), 0.0)

    def limit(self, link: Link) -> int:
        """Return -1 if a link is held at its least flow, as a shut check valve is, 1 at its greatest, and else 0."""
        return int(self.limits[self.network.link_index[link]])
