"""Builds the network of an installation. Series, parallel, branches and circuits become only nodes and links here.

    source ─ well ─ suction pipes ─ inlet ┬ own pipes ─ pump ─ own pipes ┬ header ─ valve ─ discharge pipes ─ ends
                                          └ own pipes ─ pump ─ own pipes ┘

There is one path from the inlet to the header for each train of pumps.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise, zip_longest
from typing import NamedTuple

from pumpspec.hydraulics.settings import State
from pumpspec.network import Network
from pumpspec.network.links import Link, LossLaw, PipeLink, PumpLink, ValveLink, VentLink
from pumpspec.network.nodes import DrawNode, Node, OutletNode, TankNode
from pumpspec.physics.heads import drawdown
from pumpspec.stages.losses.flow import loss_law, usual_flow
from pumpspec.stages.losses.known_curve import KnownCurve
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.pipes import PipeRun, has_fitting
from pumpspec.stages.losses.summits import Vent
from pumpspec.stages.properties import PumpHouse

# In m³/s. It is the flow at which an outlet's law is read, and the usual flow of a link that nothing else sizes.
_SOME_FLOW = 1e-3


class TrainLinks(NamedTuple):
    """The link of one train of pumps, and the links of its own pipes."""

    pump: PumpLink
    own_pipes: tuple[Link, ...]


class PipePart(NamedTuple):
    """The `link` of a part of a pipe, from its `first` to its `last` share of the pipe's length."""

    link: Link
    first: float
    last: float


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
    # The parts of each pipe that all the pumps share. There are several if the pipe has open air valves.
    parts: dict[PipeRun, list[PipePart]]
    # The link of each open air valve. It is a plain passage if only draws lie past it, since they keep the pipe full.
    vents: dict[Vent, Link]

    def head_along(self, state: State, run: PipeRun, share: float) -> float:
        """Return the piezometric head, in m, at a share of a pipe's length. At an air valve, it is that before it."""
        if run.pipe.per_pump:
            return state.head(self.valve.end)
        part = next(each for each in self.parts[run] if share <= each.last)
        along = (share - part.first) / (part.last - part.first) if part.last > part.first else 0
        return state.head(part.link.start) + along * state.head_gain(part.link)

    def head_after(self, state: State, vent: Vent) -> float:
        """Return the head that the pipe just past an air valve would have if it ran full."""
        return state.head(self.vents[vent].end) if vent in self.vents else self.head_along(state, vent.run, vent.share)


@dataclass
class _NetworkBuilder:
    """Collects the links. `flow` is the usual flow of the whole station."""

    source: TankNode
    flow: float
    open_vents: Sequence[Vent]
    parts: dict[PipeRun, list[PipePart]] = field(default_factory=dict)
    vents: dict[Vent, Link] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    lines: dict[Line, LineLinks] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # Every reach of a pipe with outlets has the same law.
        self._law = cache(loss_law)

    def add_loss(self, name: str, start: Node, end: Node, law: LossLaw, copies: float = 1) -> Link:
        """Add a link that is no pipe of the spec."""
        self.links.append(PipeLink(name, start, end, self.flow / copies, copies, new=law, aged=law))
        return self.links[-1]

    def add_vent(self, vent: Vent, start: Node, copies: float) -> Node:
        """Add an open air valve, and return the node after it."""
        name, end = f"air valve at {vent.distance:g} m", Node(vent.run.path)
        if all(line.stated.draw for line in vent.line.ends if line.is_open):
            self.add_loss(name, start, end, LossLaw(), copies)
        else:
            self.links.append(VentLink(name, start, end, usual_flow(vent.run), copies, elevation=float(vent.elevation)))
        self.vents[vent] = self.links[-1]
        return end

    def add_pipe(self, run: PipeRun, start: Node, end: Node, copies: float, check_valve: bool) -> Link:
        """Add a pipe, cut at each of its open air valves, and return its first link. Its loss is spread evenly."""
        vents = [vent for vent in self.open_vents if vent.run is run and not run.pipe.per_pump]
        vents.sort(key=lambda vent: vent.share)
        parts = self.parts[run] = []
        for vent, (first, last) in zip_longest(vents, pairwise([0.0, *(vent.share for vent in vents), 1.0])):
            new, aged = (self._law(run, is_aged).times(last - first) for is_aged in (False, bool(run.old)))
            stop, is_one_way = Node(run.path) if vent else end, check_valve and not parts
            link = PipeLink(run.path, start, stop, usual_flow(run), copies, new=new, aged=aged, check_valve=is_one_way)
            self.links.append(link)
            parts.append(PipePart(link, first, last))
            start = self.add_vent(vent, stop, copies) if vent else stop
        return parts[0].link

    def add_pipes(
        self, runs: Sequence[PipeRun], start: Node, end: Node, copies: float = 1, check_valve: bool = False
    ) -> list[Link]:
        """Add pipes, one after another, and return the first link of each. A check valve is in the first pipe."""
        joints = [start, *(Node(run.path) for run in runs[:-1]), end]
        return [
            self.add_pipe(run, joints[position], joints[position + 1], float(copies), check_valve and position == 0)
            for position, run in enumerate(runs)
        ]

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
        # The air valves of the pumps' own pipes are taken to be where those pipes join.
        own_vents = [vent for vent in self.open_vents if vent.run.pipe.per_pump]
        valve = ValveLink("control", header, Node("valve") if shared or own_vents else end, self.flow)
        self.links.append(valve)
        start = valve.end
        for vent in own_vents:
            start = self.add_vent(vent, start, 1)
        if own_vents and not shared:
            self.add_loss(trunk.key, start, end, LossLaw())
        self.add_pipes(shared, start, end)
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
    house: PumpHouse,
    suction: Sequence[PipeRun],
    well_capacity: float | None,
    discharge: Line | KnownCurve | None,
    vents: Sequence[Vent],
) -> Layout:
    """Return the network of an installation. Closed branches are left out of it, and `vents` are open to the air."""
    assert discharge
    if isinstance(discharge, KnownCurve):
        # A known curve holds every loss, those of the suction too.
        suction, well_capacity, pipes = (), None, list[PipeRun]()
    else:
        pipes = [*suction, *(run for line in discharge.all for run in line.runs)]
    builder = _NetworkBuilder(
        TankNode("suction"), float(discharge.basis.flow or max(map(usual_flow, pipes), default=_SOME_FLOW)), vents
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
    return Layout(
        network, builder.source, inlet, header, valve, trains, builder.lines, destination, builder.parts, builder.vents
    )
