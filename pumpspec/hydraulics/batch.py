"""Holds many states of one network as arrays, so that the solver steps them all at once."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from pumpspec.hydraulics.continuity import Continuity
from pumpspec.hydraulics.laws import OutletLaws, PipeLaws
from pumpspec.hydraulics.moves import MoveLimits
from pumpspec.hydraulics.settings import Array, FreeHead, FreeSpeed, Mask, PumpCurve, Settings, State
from pumpspec.network import Network
from pumpspec.network.links import LossLaw, PipeLink, VentLink
from pumpspec.network.nodes import DrawNode

# An outlet's usual flow is the one that it passes under this pressure head, in m.
USUAL_HEAD = 20
# A pump is started this far along its curve, and any other link at this share of its usual flow.
_STARTING_SHARE = 0.7
AT_LEAST, FREE, AT_MOST = -1, 0, 1


class Equations:
    """What the equations of a network have in common in every state. A column is a link, or else an outlet."""

    def __init__(self, network: Network) -> None:
        links, outlets = network.links, network.outlets
        pipes = [link if isinstance(link, PipeLink) else None for link in links]
        self.continuity = Continuity(network)
        self.link_columns, self.outlet_columns = slice(0, len(links)), slice(len(links), None)
        self.pipe_laws = PipeLaws(
            [pipe.new if pipe else LossLaw() for pipe in pipes], [pipe.aged if pipe else LossLaw() for pipe in pipes]
        )
        self.outlet_laws = OutletLaws(outlets) if outlets else None
        self.copies = np.array([link.copies for link in links] + [1.0] * len(outlets))
        outlet_flows = [outlet.coefficient * USUAL_HEAD**outlet.exponent for outlet in outlets]
        self.usual_flows = np.array([link.usual_flow for link in links] + outlet_flows)
        summits = [link.elevation if isinstance(link, VentLink) else -np.inf for link in links]
        self.summits = np.array(summits + [-np.inf] * len(outlets))
        is_one_way = [bool(pipe and pipe.check_valve) for pipe in pipes] + [True] * len(outlets)
        self.least_flows = np.where(is_one_way | np.isfinite(self.summits), 0.0, -np.inf)
        self.demands = np.array([node.demand if isinstance(node, DrawNode) else 0.0 for node in network.nodes])

    def spilled(self, heads: Array) -> Array:
        """Return how far the head after each vent is under its summit, in m. It is zero for any other link."""
        spilled: Array = np.maximum(self.summits - heads[:, self.continuity.ends], 0)
        return spilled


_EQUATIONS: WeakKeyDictionary[Network, Equations] = WeakKeyDictionary()


def equations_of(network: Network) -> Equations:
    """Return the network's equations, which are set up once and never change."""
    if network not in _EQUATIONS:
        _EQUATIONS[network] = Equations(network)
    return _EQUATIONS[network]


@dataclass
class Batch:
    """The states that are still being solved. Every field has a row for each, and flows are of all copies together."""

    # The position of each state among the settings that were asked for.
    positions: NDArray[np.intp]

    # What the settings fix, by link; `demands` are by node of unknown head.
    aged: Mask
    demands: Array
    copies: Array
    usual_flows: Array
    throttles: Array
    least_flows: Array
    most_flows: Array
    # For each state, a mapping from a pump's column to its curve at the present speed.
    curves: NDArray[Any]
    has_curve: Mask

    # The control: the head that each node needs, the link that adds the free head, and the bounds of the unknown.
    needs: Array
    adds_head: Mask
    frees_speed: Mask
    least_setting: Array
    most_setting: Array

    # The present estimate. A link's limit is `FREE`, or says at which end of its range its flow is held.
    flows: Array
    heads: Array
    limits: NDArray[np.int8]
    setting: Array

    # What the solver remembers of its last steps, to tell a swing or a standstill from progress.
    flow_moves: MoveLimits
    setting_moves: MoveLimits
    last_imbalance: Array
    stuck_steps: NDArray[np.intp]

    def only(self, kept: Mask) -> "Batch":
        """Return the batch of the states that are `kept`."""
        return Batch(*(getattr(self, field.name)[kept] for field in fields(self)))

    @property
    def follows_speed(self) -> Mask:
        """Return the pumps whose speed the control sets."""
        return self.has_curve & self.frees_speed[:, None]

    def state(self, network: Network, row: int, balanced: bool) -> State:
        """Return one row as a finished state."""
        heads = self.heads[row].copy()
        shortfall = (self.needs[row] - heads).max().item()
        by_link = self.flows[row].copy(), self.copies[row].copy(), self.limits[row].copy()
        return State(network, *by_link, heads, balanced, self.setting.item(row), shortfall)

    def set_curves(self, row: int, curves: dict[int, PumpCurve]) -> None:
        """Give the pumps of one state their curves, by column, and keep their flows within the curves' data."""
        self.curves[row] = curves
        for column, curve in curves.items():
            self.has_curve[row, column] = True
            copies = self.copies.item(row, column)
            self.least_flows[row, column], self.most_flows[row, column] = copies * curve.low, copies * curve.high


def _apply(network: Network, batch: Batch, row: int, settings: Settings) -> None:
    """Write one state's settings into its row."""
    nodes, links = network.node_index, network.link_index
    if settings.start:
        batch.heads[row] = settings.start.heads
    for tank, level in settings.levels.items():
        batch.heads[row, nodes[tank]] = level
    for link, resistance in settings.throttles.items():
        batch.throttles[row, links[link]] = resistance
    for node in settings.shut:
        batch.demands[row, nodes[node]] = 0
        if node in network.outlet_index:
            batch.most_flows[row, len(links) + network.outlet_index[node]] = 0
    for link, copies in settings.copies.items():
        batch.copies[row, links[link]] = copies or 1

    control, curves = settings.control, settings.curves
    if control:
        batch.needs[row, [nodes[node] for node in control.needs]] = list(control.needs.values())
        batch.least_setting[row], batch.most_setting[row] = control.least, control.most
    if isinstance(control, FreeHead):
        batch.adds_head[row, links[control.link]] = True
        batch.setting[row] = min(max(0, control.least), control.most)
    elif isinstance(control, FreeSpeed):
        batch.frees_speed[row], batch.setting[row] = True, control.most
        curves = {link: curve.at_speed(control.most) for link, curve in curves.items()}
    batch.set_curves(row, {links[link]: curve for link, curve in curves.items()})

    closed = {link: (0.0, 0.0) for link, copies in settings.copies.items() if not copies}
    for link, (least, most) in {**settings.flow_ranges, **closed}.items():
        column = links[link]
        batch.least_flows[row, column] = least * batch.copies[row, column]
        batch.most_flows[row, column] = most * batch.copies[row, column]


def _start(batch: Batch, asked: Sequence[Settings]) -> None:
    """Set the first estimate: every link open at an ordinary flow, or as it is in the state given to start from."""
    least, most = batch.least_flows, batch.most_flows
    batch.usual_flows *= batch.copies
    along_the_curve = least + _STARTING_SHARE * (most - least)
    batch.flows = np.where(batch.has_curve, along_the_curve, _STARTING_SHARE * batch.usual_flows)
    for row, settings in enumerate(asked):
        if start := settings.start:
            # A pump whose flow there is off its curve here starts afresh.
            is_kept = ~batch.has_curve[row] | ((least[row] < start.flows) & (start.flows < most[row]))
            batch.flows[row, is_kept] = start.flows[is_kept]
            batch.limits[row, is_kept & (start.limits == AT_LEAST) & (least[row] == 0)] = AT_LEAST
    batch.limits[least == most] = AT_LEAST
    batch.flows = np.where(batch.limits == FREE, np.clip(batch.flows, least, most), least)


def batch_of(network: Network, asked: Sequence[Settings]) -> Batch:
    """Return the batch of these settings, at its first estimate."""
    equations, count = equations_of(network), len(asked)
    by_link, by_node = (count, len(equations.copies)), (count, equations.continuity.node_count)
    batch = Batch(
        positions=np.arange(count),
        aged=np.array([settings.aged for settings in asked]),
        demands=np.outer([settings.demand_share for settings in asked], equations.demands),
        copies=np.full(by_link, equations.copies),
        usual_flows=np.full(by_link, equations.usual_flows),
        throttles=np.zeros(by_link),
        least_flows=np.full(by_link, equations.least_flows),
        most_flows=np.full(by_link, np.inf),
        curves=np.empty(count, object),
        has_curve=np.zeros(by_link, bool),
        needs=np.full(by_node, -np.inf),
        adds_head=np.zeros(by_link, bool),
        frees_speed=np.zeros(count, bool),
        least_setting=np.zeros(count),
        most_setting=np.zeros(count),
        flows=np.zeros(by_link),
        heads=np.zeros(by_node),
        limits=np.zeros(by_link, np.int8),
        setting=np.zeros(count),
        flow_moves=MoveLimits.none(by_link),
        setting_moves=MoveLimits.none((count,)),
        last_imbalance=np.zeros(count),
        stuck_steps=np.zeros(count, np.intp),
    )
    for row, settings in enumerate(asked):
        _apply(network, batch, row, settings)
    batch.demands = batch.demands[:, equations.continuity.unknown]
    _start(batch, asked)
    return batch
