"""Builds the network of an installation. Series, parallel, branches and circuits become only nodes and links here.

    source ─ well ─ suction pipes ─ inlet ┬ own pipes ─ pump ─ own pipes ┬ header ─ valve ─ discharge pipes ─ ends
                                          └ own pipes ─ pump ─ own pipes ┘

There is one path from the inlet to the header for each train of pumps.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from pumpspec.network import Network
from pumpspec.network.links import Link, LossLaw, PipeLink, PumpLink, ValveLink
from pumpspec.network.nodes import DrawNode, Node, OutletNode, TankNode
from pumpspec.physics.heads import drawdown
from pumpspec.stages.losses.flow import loss_law, usual_flow
from pumpspec.stages.losses.known_curve import KnownCurve
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.pipes import PipeRun, has_fitting
from pumpspec.stages.properties import PumpHouse

# In m³/s. It is the flow at which an outlet's law is read, and the usual flow of a link that nothing else sizes.
_SOME_FLOW = 1e-3


class TrainLinks(NamedTuple):
    """The link of one train of pumps, and the links of its own pipes."""

    pump: PumpLink
    own_pipes: tuple[Link, ...]


class LineLinks(NamedTuple):
    """What an open line has become.

    Its flow is that of its `first` link. `end` is the node after the pipes that carry its whole flow. Its `outlets` are
    in flow order; where they are spread along a pipe, each has the link in `reaches` that leads to it.
    """

    first: Link
    end: Node
    outlets: tuple[OutletNode, ...] = ()
    reaches: tuple[Link, ...] = ()


@dataclass(frozen=True, eq=False)
class Layout:
    """A network, and where each part of the spec is in it.

    `trains` are by the index of their first pump entry; a spec with no pump has one all the same. `destination` is the
    tank that a known system curve leads to.
    """

    network: Network
    source: TankNode
    inlet: Node
    header: Node
    valve: ValveLink
    trains: dict[int, TrainLinks]
    lines: dict[Line, LineLinks]
    destination: TankNode | None


@dataclass
class _NetworkBuilder:
    """Collects the links. `flow` is the usual flow of the whole station."""

    source: TankNode
    flow: float
    links: list[Link] = field(default_factory=list)
    lines: dict[Line, LineLinks] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # Every reach of a pipe with outlets has the same law.
        self._law = cache(loss_law)

    def add_loss(self, name: str, start: Node, end: Node, law: LossLaw, copies: float = 1) -> Link:
        """Add a link that is no pipe of the spec."""
        self.links.append(PipeLink(name, start, end, self.flow / copies, copies, new=law, aged=law))
        return self.links[-1]

    def add_pipes(
        self, runs: Sequence[PipeRun], start: Node, end: Node, copies: float = 1, check_valve: bool = False
    ) -> list[Link]:
        """Add one or more pipes, one after another, and return their links. A check valve is in the first."""
        joints = [start, *(Node(run.path) for run in runs[:-1]), end]
        links: list[Link] = [
            PipeLink(
                run.path,
                joints[position],
                joints[position + 1],
                usual_flow(run),
                float(copies),
                new=self._law(run, False),
                aged=self._law(run, bool(run.old)),
                check_valve=check_valve and position == 0,
            )
            for position, run in enumerate(runs)
        ]
        self.links += links
        return links

    def add_suction(self, shared: Sequence[PipeRun], well_capacity: float | None) -> Node:
        """Add a well's drawdown and the suction pipes that all the pumps share. Return the node at their end."""
        node: Node = self.source
        if well_capacity:
            node = self.add_loss("well", node, Node("well"), LossLaw(drawdown(1.0, well_capacity), 1)).end
        return self.add_pipes(shared, node, Node("inlet"))[-1].end if shared else node

    def add_train(
        self, index: int, inlet: Node, header: Node, before: Sequence[PipeRun], after: Sequence[PipeRun]
    ) -> TrainLinks:
        """Add the pump of one train, with its own pipes `before` and `after` it."""
        name = f"pumps[{index}]"
        start = Node(f"{name} suction") if before else inlet
        end = Node(f"{name} discharge") if after else header
        pump = PumpLink(name, start, end, self.flow)
        self.links.append(pump)
        return TrainLinks(pump, (*self.add_pipes(before, inlet, start), *self.add_pipes(after, end, header)))

    def end_node(self, line: Line, copies: float) -> Node:
        """Return the node after the pipes that carry a line's whole flow."""
        stated = line.stated
        if stated.draw:
            return DrawNode(line.key, stated.draw.flow * copies)
        if stated.outlet and not stated.spreads:
            return _outlets(line, copies)[0]
        if stated.returns:
            return self.source
        return TankNode(line.key) if stated.level else Node(line.key)

    def add_ends(self, line: Line, first: Link, end: Node, copies: float) -> None:
        """Add what follows a line's `end` node: its branches, or the outlets that are spread along its last pipe."""
        outlets, reaches = [end] if isinstance(end, OutletNode) else [], list[Link]()
        if line.stated.spreads:
            outlets = _outlets(line, copies)
            for position, outlet in enumerate(outlets):
                start = outlets[position - 1] if position else end
                reaches += self.add_pipes([line.reaches[position > 0]], start, outlet, copies)
        self.lines[line] = LineLinks(first, end, tuple(outlets), tuple(reaches))
        for branch in line.branches:
            if branch.is_open:
                self.add_branch(branch, end, copies * branch.copies)

    def add_branch(self, line: Line, start: Node, copies: float) -> None:
        """Add an open branch. `copies` counts those of the branches that lead to it too."""
        end = self.end_node(line, copies)
        if line.series:
            first = self.add_pipes(line.series, start, end, copies, has_fitting(line.runs, "check_valve"))[0]
        else:
            first = self.add_loss(line.key, start, end, LossLaw(), copies)
        self.add_ends(line, first, end, copies)

    def add_trunk(self, trunk: Line, header: Node) -> ValveLink:
        """Add the control valve, the discharge pipes that all the pumps share, and all that follows them."""
        shared, end = [run for run in trunk.series if not run.pipe.per_pump], self.end_node(trunk, 1)
        valve = ValveLink("control", header, Node("valve") if shared else end, self.flow)
        self.links.append(valve)
        self.add_pipes(shared, valve.end, end)
        self.add_ends(trunk, valve, end, 1)
        return valve


def _outlets(line: Line, copies: float) -> list[OutletNode]:
    """Return a line's outlets, each standing for the same one in all the copies of the line."""
    assert line.stated.outlet
    exponent = float(line.stated.outlet.exponent)
    pressure_head = line.outlet_pressure(_SOME_FLOW) / line.basis.liquid.specific_weight
    coefficient = copies * _SOME_FLOW / pressure_head**exponent
    return [OutletNode(line.key, float(elevation), coefficient, exponent) for elevation in line.outlet_elevations]


def lay_out(
    house: PumpHouse, suction: Sequence[PipeRun], well_capacity: float | None, discharge: Line | KnownCurve | None
) -> Layout:
    """Return the network of an installation. Closed branches are left out of it."""
    assert discharge
    if isinstance(discharge, KnownCurve):
        # A known curve holds every loss, those of the suction too.
        suction, well_capacity, pipes = (), None, list[PipeRun]()
    else:
        pipes = [*suction, *(run for line in discharge.all for run in line.runs)]
    builder = _NetworkBuilder(
        TankNode("suction"), float(discharge.basis.flow or max(map(usual_flow, pipes), default=_SOME_FLOW))
    )

    inlet = builder.add_suction([run for run in suction if not run.pipe.per_pump], well_capacity)
    header = Node("header")
    before = [run for run in suction if run.pipe.per_pump]
    after = [run for run in pipes if run.pipe.per_pump and run.side == "discharge"]
    first_entries = [train.first for train in house.trains()] or [0]
    trains = {index: builder.add_train(index, inlet, header, before, after) for index in first_entries}

    destination = None
    if isinstance(discharge, KnownCurve):
        valve, destination = ValveLink("control", header, Node("valve"), builder.flow), TankNode("system")
        builder.links.append(valve)
        builder.add_loss("system", valve.end, destination, discharge.law)
    else:
        valve = builder.add_trunk(discharge, header)
    nodes = dict.fromkeys(node for link in builder.links for node in (link.start, link.end))
    network = Network(tuple(nodes), tuple(builder.links))
    return Layout(network, builder.source, inlet, header, valve, trains, builder.lines, destination)
