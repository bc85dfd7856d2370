"""The installation as nodes joined by links, which is all that the solver knows of it.

A network says what is built. What changes from one state to the next, such as the levels and the pumps that run, is in
`hydraulics.settings`. Everything here is a plain number in SI.
"""

from dataclasses import dataclass
from functools import cached_property

from pumpspec.network.links import Link
from pumpspec.network.nodes import Node, OutletNode


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes and the links between them. It may have loops and any number of tanks, but at least one."""

    nodes: tuple[Node, ...]
    links: tuple[Link, ...]

    @cached_property
    def node_index(self) -> dict[Node, int]:
        """Return the position of each node in `nodes`."""
        return {node: index for index, node in enumerate(self.nodes)}

    @cached_property
    def link_index(self) -> dict[Link, int]:
        """Return the position of each link in `links`."""
        return {link: index for index, link in enumerate(self.links)}

    @cached_property
    def outlets(self) -> tuple[OutletNode, ...]:
        return tuple(node for node in self.nodes if isinstance(node, OutletNode))

    @cached_property
    def outlet_index(self) -> dict[Node, int]:
        """Return the position of each outlet in `outlets`."""
        return {outlet: index for index, outlet in enumerate(self.outlets)}
