"""The nodes of a network: junctions, tanks, draws and outlets."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Node:
    """A place where links meet. A plain `Node` is a junction: what flows in flows out."""

    name: str


@dataclass(frozen=True, eq=False)
class TankNode(Node):
    """A source or a destination that gives or takes any flow. Its head is one of the settings of a state."""


@dataclass(frozen=True, eq=False)
class DrawNode(Node):
    """A node that takes a fixed `demand`, in m³/s, whatever its pressure."""

    demand: float


@dataclass(frozen=True, eq=False)
class OutletNode(Node):
    """An emitter, such as a nozzle or a sprinkler. It never takes liquid in.

    It passes `coefficient` × h^`exponent`, in m³/s, where h is the head over its `elevation`, in m.
    """

    elevation: float
    coefficient: float
    exponent: float
