"""What each line carries and each end gets at one flow, as numbers that can be traced."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, NamedTuple

from pumpspec.physics import heads
from pumpspec.stages.losses.flow import PipeFlow, pipe_flow
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.network import Network, Sharing
from pumpspec.stages.properties import Conditions
from pumpspec.stages.published import Published
from pumpspec.tracing.numbers import called, found


class OutletFlow(NamedTuple):
    """One of a line's outlets, with the flow and the loss of the reach of pipe that leads to it."""

    elevation: float
    flow: float
    pressure: float
    reach_flow: float
    reach_loss: float


@dataclass(frozen=True)
class LineFlow:
    """`joints` are the piezometric heads at the start of the line and after each pipe."""

    flow: Annotated[float, Published("Of one copy; negative where a tank feeds back, m³/s.")]
    pressure: Annotated[
        float | None,
        Published(
            "Gauge, at its end; the lowest of spread outlets. Null if closed, or at a fork of no stated elevation, Pa."
        ),
    ]
    line: Line
    pipes: tuple[PipeFlow, ...]
    joints: tuple[float, ...]
    outlets: tuple[OutletFlow, ...]

    @property
    def delivered(self) -> float:
        """The flow to hold against the need: for spread outlets, as if all gave what the least does."""
        return len(self.outlets) * min(each.flow for each in self.outlets) if self.outlets else self.flow


@dataclass(frozen=True, eq=False)
class Delivery:
    """A sharing of the station's `flow`. `trunk` holds the flows of the pipes before the first node.

    Heads are worked upstream from the end that governs, and from there down every other line.
    With a `supplied` head after the pumps, which draws alone do not set, they are all worked downstream.
    """

    network: Network
    sharing: Sharing
    flow: float
    trunk: tuple[PipeFlow, ...]
    conditions: Conditions
    aged: bool
    supplied: float | None = None

    def _solved(self, symbol: str, value: float) -> float:
        return found(symbol, value, "network", self.flow)

    def _flow_of(self, line: Line) -> float:
        if line is self.network.trunk or not line.is_open:
            return self.flow if line.is_open else found("Q", 0, "closed")
        flow, draw = self.sharing.flows[self.network.node_of[line]], line.stated.draw
        if draw and math.isclose(flow, draw.flow, rel_tol=1e-9):
            return called("Q", draw.flow)
        return self._solved("Q", flow if abs(flow) > 1e-12 else 0.0)

    def _outlets(self, line: Line) -> tuple[OutletFlow, ...]:
        nodes, (flows, levels, outflows) = self.network.outlets_of.get(line, ()), self.sharing
        weight, spreads = self.conditions.liquid.specific_weight, line.stated.spreads
        before = [self.network.node_of[line], *nodes] if nodes else []
        return tuple(
            OutletFlow(z, outflows[n], weight * (levels[n] - z), flows[n], levels[up] - levels[n] if spreads else 0.0)
            for n, up, z in zip(nodes, before, line.outlet_elevations if nodes else (), strict=False)
        )

    def _pipes(self, line: Line) -> tuple[PipeFlow, ...]:
        flow = self._flow_of(line)
        flow = flow if flow >= 0 else self._solved("Q", -flow)
        pipes = (
            self.trunk if line is self.network.trunk else tuple(pipe_flow(run, flow, self.aged) for run in line.series)
        )
        if not line.stated.spreads:
            return pipes
        first = pipe_flow(line.reaches[0], flow, self.aged)
        further = sum(each.reach_loss for each in self._outlets(line)[1:])
        loss = found("h_t", (first.loss or 0) + further, "reaches", first.loss)
        return *pipes, replace(
            first, run=line.runs[-1], loss=loss, friction_loss=(first.friction_loss or 0) + further, spread=True
        )

    @cached_property
    def pipes(self) -> dict[Line, tuple[PipeFlow, ...]]:
        return {line: self._pipes(line) for line in self.network.trunk.all}

    @cached_property
    def governing(self) -> Line | None:
        """The end that is nearest to missing its need; among ends with none, the highest that is fed."""
        network, margins = self.network, self.network.margins(self.sharing)
        ends = [line for line in network.trunk.ends if line.is_open]
        if margins or len(ends) == 1:
            return min(margins, key=lambda line: round(margins[line], 7), default=ends[0])
        fed = [line for line in ends if self.sharing.flows[network.node_of[line]] > 0]
        return max(fed, key=lambda line: self.sharing.heads[network.node_of[line]], default=None)

    @cached_property
    def path(self) -> tuple[Line, ...]:
        """From the trunk to the end that governs; empty where the heads cannot be worked up from there."""
        end, trunk = self.governing, self.network.trunk
        if end is None or self.supplied is not None or (end.stated.outlet and self.worst_outlet(end).flow <= 0):
            return ()
        path = tuple(line for line in trunk.all if end.path[: len(line.path)] == line.path)
        return path if all(self._flow_of(line) > 0 for line in path[1:]) else ()

    def worst_outlet(self, line: Line) -> OutletFlow:
        return min(reversed(self._outlets(line)), key=lambda each: each.pressure)

    @cached_property
    def end_pressure(self) -> float | None:
        """Of the outlet or draw that governs."""
        end = self.path[-1]
        if end.stated.outlet:
            flow, rated = self.worst_outlet(end).flow, end.stated.outlet.flow
            at_need = rated and math.isclose(flow, rated, rel_tol=1e-7)
            return end.outlet_pressure(called("Q_o", rated) if rated and at_need else self._solved("Q_o", flow))
        if draw := end.stated.draw:
            head = self.sharing.heads[self.network.node_of[end]] - draw.elevation
            pressure = self.conditions.liquid.specific_weight * head
            return (
                called("p_o", draw.pressure) if abs(pressure - draw.pressure) < 0.01 else self._solved("p_o", pressure)
            )
        return None

    def end_elevation(self, line: Line) -> float | None:
        """Of an outlet or a draw."""
        if line.stated.outlet:
            return self.worst_outlet(line).elevation
        return line.stated.draw.elevation if line.stated.draw else None

    @cached_property
    def path_losses(self) -> list[float]:
        """Along the governing path; on a pipe with outlets, as far as the worst of them."""
        losses = [flow.loss for line in self.path for flow in self.pipes[line] if flow.loss is not None]
        end = self.path[-1]
        if end.stated.spreads and (outlets := self._outlets(end))[-1] != (worst := self.worst_outlet(end)):
            losses[-1] = found("h_t", sum(each.reach_loss for each in outlets[: outlets.index(worst) + 1]), "reaches")
        return losses

    def _governing_joints(self) -> dict[Line, tuple[float, ...]]:
        end, weight = self.path[-1], self.conditions.liquid.specific_weight
        elevation, losses = self.end_elevation(end), list(self.path_losses)
        head = (
            self.network.end_head(end)
            if elevation is None
            else heads.head_at_pressure(elevation, self.end_pressure, weight)
        )
        joints = {}
        for line in reversed(self.path):
            own = [head]
            for _ in line.runs:
                own.append(heads.head_upstream(own[-1], losses.pop()))
            joints[line], head = tuple(reversed(own)), own[-1]
        if end.stated.spreads:
            last = self._solved("H_pz", self.sharing.heads[self.network.outlets_of[end][-1]])
            joints[end] = (*joints[end][:-1], last)
        return joints

    def _joints_down(self, line: Line, start: float) -> tuple[float, ...]:
        flow, joints = self._flow_of(line), [start]
        for pipe in self.pipes[line]:
            joints.append((heads.head_downstream if flow >= 0 else heads.head_upstream)(joints[-1], pipe.loss))
        if line.is_open and not flow and line.runs and line is not self.network.trunk:
            # A shut check valve leaves the rest of the line at the head of what lies past it.
            joints[1:] = [self._solved("H_pz", self.sharing.heads[self.network.node_of[line]])] * len(line.runs)
        return tuple(joints)

    def _pressure(self, line: Line, head: float) -> float | None:
        weight, elevation = self.conditions.liquid.specific_weight, line.pours_from
        if not line.is_open:
            return None
        if self.path and line is self.path[-1] and self.end_pressure is not None:
            pressure = self.end_pressure
        elif line.stated.spreads:
            pressure = self._solved("p", self.worst_outlet(line).pressure)
        else:
            if line.stated.outlet or line.stated.draw:
                elevation = self.end_elevation(line)
            elif not line.branches:
                head = self.network.end_head(line)
                elevation = self.network.end_elevation(line) if elevation is None else elevation
            if elevation is None:
                return None
            pressure = heads.gauge_pressure(head, elevation, weight)
        return pressure if pressure >= self.conditions.separation - 1e-6 else None

    @cached_property
    def lines(self) -> dict[Line, LineFlow]:
        trunk = self.network.trunk
        joints = self._governing_joints() if self.path else {}
        if not self.path:
            start = self.sharing.heads[0] + sum(pipe.loss or 0 for pipe in self.trunk)
            joints[trunk] = self._joints_down(
                trunk, self._solved("H_pz", start) if self.supplied is None else self.supplied
            )
        for line in trunk.all:
            joints |= {each: self._joints_down(each, joints[line][-1]) for each in line.branches if each not in joints}
        return {
            line: LineFlow(
                self._flow_of(line),
                self._pressure(line, joints[line][-1]),
                line,
                self.pipes[line],
                joints[line],
                self._outlets(line),
            )
            for line in trunk.all
        }

    @property
    def branches(self) -> dict[str, LineFlow]:
        return {line.name: flow for line, flow in self.lines.items() if line.name}
