"""Traces one solved state along the discharge: what each line carries, and what each end gets."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, NamedTuple, TypeVar

from pumpspec.hydraulics.settings import State
from pumpspec.network.links import VentLink
from pumpspec.physics import heads
from pumpspec.physics.losses import loss_along
from pumpspec.stages.losses.flow import PipeFlow, pipe_flow
from pumpspec.stages.losses.layout import LineLinks
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.losses.questions import SAME_FLOW
from pumpspec.stages.losses.situation import Situation
from pumpspec.stages.losses.summits import Vent
from pumpspec.stages.published import Published
from pumpspec.tracing.numbers import called, found

# A smaller flow than this, in m³/s, is the solver's rounding of zero.
_NO_FLOW = 1e-12
# A solved pressure within this of the one that a draw needs, in Pa, is that pressure.
_SAME_PRESSURE = 0.01

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class _OnDemand(Mapping[_Key, _Value]):
    """A mapping whose values are each worked out when first read. Most cases of a rejected pump are never read."""

    def __init__(self, keys: Collection[_Key], work_out: Callable[[_Key], _Value]) -> None:
        self._keys, self._work_out, self._known = keys, work_out, dict[_Key, _Value]()

    def __getitem__(self, key: _Key) -> _Value:
        if key not in self._known:
            self._known[key] = self._work_out(key)
        return self._known[key]

    def __iter__(self) -> Iterator[_Key]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)


class OutletFlow(NamedTuple):
    """One of a line's outlets, with the flow and the loss of the reach of pipe that leads to it."""

    elevation: float
    flow: float
    pressure: float
    reach_flow: float
    reach_loss: float


@dataclass(frozen=True)
class LineFlow:
    """One line in one state. `joints` are the piezometric heads at the start of the line and after each pipe, in m."""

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
    is_open: bool

    @property
    def delivered(self) -> float:
        """Return the flow to hold against the need. Spread outlets count as if they all gave what the least does."""
        return len(self.outlets) * min(each.flow for each in self.outlets) if self.outlets else self.flow


@dataclass(frozen=True, eq=False)
class Delivery:
    """The discharge in the `state` in which the station delivers `flow`, worked as the memorial shows it.

    The solver gives the flows. The losses and the heads are then worked from them by the printed formulas: upstream
    from the end that governs, and from there down every other line. Where only draws flow, the pumps set the head
    instead. That head is then `supplied`, at the start of the discharge, and every other is worked downstream from it.

    `trunk_pipes` are the pipes of the `trunk` that carry its whole flow, as the pump at hand sees them.
    """

    situation: Situation
    state: State
    trunk: Line
    flow: float
    trunk_pipes: tuple[PipeFlow, ...]
    supplied: float | None = None

    @property
    def _specific_weight(self) -> float:
        return self.situation.conditions.liquid.specific_weight

    def is_open(self, line: Line) -> bool:
        return self.situation.is_open(line)

    def _links(self, line: Line) -> LineLinks:
        return self.situation.layout.lines[line]

    def _solved(self, symbol: str, value: float) -> float:
        """Return a number of the solver's, traced as such."""
        return found(symbol, value, "network", self.flow)

    def _solved_head(self, line: Line) -> float:
        """Return the solver's head after the pipes that carry a line's whole flow."""
        return self.state.head(self._links(line).end)

    def _flow_of(self, line: Line) -> float:
        if line is self.trunk:
            return self.flow
        if not self.is_open(line):
            return found("Q", 0, "closed")
        flow, draw = self.state.flow(self._links(line).first), line.stated.draw
        if draw and math.isclose(flow, draw.flow, rel_tol=SAME_FLOW):
            return called("Q", draw.flow)
        return self._solved("Q", flow if abs(flow) > _NO_FLOW else 0.0)

    @cached_property
    def _flows(self) -> Mapping[Line, float]:
        return _OnDemand(self.trunk.all, self._flow_of)

    def _outlets_of(self, line: Line) -> tuple[OutletFlow, ...]:
        if not (self.is_open(line) and line.stated.outlet):
            return ()
        state, links, outlets = self.state, self._links(line), []
        for position, (outlet, elevation) in enumerate(zip(links.outlets, line.outlet_elevations, strict=True)):
            flow = state.outflow(outlet) / links.first.copies
            pressure = self._specific_weight * (state.head(outlet) - elevation)
            reach = links.reaches[position] if links.reaches else None
            reach_flow, reach_loss = (state.flow(reach), -state.head_gain(reach)) if reach else (flow, 0.0)
            outlets.append(OutletFlow(elevation, flow, pressure, reach_flow, reach_loss))
        return tuple(outlets)

    @cached_property
    def _outlets(self) -> Mapping[Line, tuple[OutletFlow, ...]]:
        return _OnDemand(self.trunk.all, self._outlets_of)

    def _pipes_of(self, line: Line) -> tuple[PipeFlow, ...]:
        flow, aged = self._flows[line], self.situation.aged
        if flow < 0:
            flow = self._solved("Q", -flow)
        pipes = self.trunk_pipes if line is self.trunk else tuple([pipe_flow(run, flow, aged) for run in line.series])
        if not line.stated.spreads:
            return pipes
        # A pipe with outlets along it is shown by its first reach, with the loss of the others added.
        first = pipe_flow(line.reaches[0], flow, aged)
        further = sum(outlet.reach_loss for outlet in self._outlets[line][1:])
        loss = found("h_t", (first.loss or 0) + further, "reaches", first.loss)
        friction = (first.friction_loss or 0) + further
        return *pipes, replace(first, run=line.runs[-1], loss=loss, friction_loss=friction, spread=True)

    @cached_property
    def pipes(self) -> Mapping[Line, tuple[PipeFlow, ...]]:
        """Return the pipes of every line at their flows."""
        return _OnDemand(self.trunk.all, self._pipes_of)

    @cached_property
    def governing(self) -> Line | None:
        """Return the end that is nearest to missing its need.

        If no end has a need, it is the highest one that is fed, or None if none is.
        """
        ends = self.situation.ends
        if len(ends) == 1:
            return ends[0]
        if margins := self.situation.margins(self.state):
            # Rounding keeps the solver's last digits from choosing between equal ends.
            return min(margins, key=lambda end: round(margins[end], 7))
        return max((end for end in ends if self._flows[end] > 0), key=self._solved_head, default=None)

    @cached_property
    def path(self) -> tuple[Line, ...]:
        """Return the lines from the trunk to the end that governs; none if the heads cannot be worked up from there."""
        end = self.governing
        if end is None or self.supplied is not None or (end.stated.outlet and self.worst_outlet(end).flow <= 0):
            return ()
        path = tuple(line for line in self.trunk.all if end.path[: len(line.path)] == line.path)
        return path if all(self._flows[line] > 0 for line in path[1:]) else ()

    def worst_outlet(self, line: Line) -> OutletFlow:
        """Return the line's outlet with the least pressure, or the farthest of several with the same."""
        return min(reversed(self._outlets[line]), key=lambda outlet: outlet.pressure)

    @cached_property
    def end_pressure(self) -> float | None:
        """Return the gauge pressure, in Pa, of the outlet or the draw that governs; None for any other end."""
        end = self.path[-1]
        if end.stated.outlet:
            flow, needed = self.worst_outlet(end).flow, end.stated.outlet.flow
            if needed and math.isclose(flow, needed, rel_tol=1e-7):
                return end.outlet_pressure(called("Q_o", needed))
            return end.outlet_pressure(self._solved("Q_o", flow))
        if draw := end.stated.draw:
            pressure = self._specific_weight * (self._solved_head(end) - draw.elevation)
            is_just_met = abs(pressure - draw.pressure) < _SAME_PRESSURE
            return called("p_o", draw.pressure) if is_just_met else self._solved("p_o", pressure)
        return None

    def end_elevation(self, line: Line) -> float | None:
        """Return the elevation of a line's draw or of its worst outlet, in m; None for any other end."""
        if line.stated.outlet:
            return self.worst_outlet(line).elevation
        return line.stated.draw.elevation if line.stated.draw else None

    @cached_property
    def path_losses(self) -> list[float]:
        """Return the loss of each pipe of the governing path. One with outlets counts only as far as its worst."""
        losses = [pipe.loss for line in self.path for pipe in self.pipes[line] if pipe.loss is not None]
        end = self.path[-1]
        if end.stated.spreads:
            outlets = self._outlets[end]
            reaches = outlets.index(self.worst_outlet(end)) + 1
            if reaches < len(outlets):
                losses[-1] = found("h_t", sum(outlet.reach_loss for outlet in outlets[:reaches]), "reaches")
        return losses

    @cached_property
    def spilling(self) -> list[Vent]:
        """Return the open air valves at which the liquid spills over and runs on part full, nearest to
        the pumps first.
        """
        situation = self.situation
        vents = [vent for vent in situation.pipework.vents if isinstance(situation.layout.vents[vent], VentLink)]
        return sorted(situation.admitting_air(self.state, vents), key=lambda vent: vent.distance)

    @property
    def summit(self) -> Vent | None:
        """Return the air valve that sets the head: the first at which the governing path spills; else None."""
        return next((vent for vent in self.spilling if vent.line in (self.path or (self.trunk,))), None)

    def losses_up_to(self, summit: Vent) -> list[float]:
        """Return the loss of each pipe from the pumps to an air valve, with the share of its own that
        lies before it.
        """
        pipes = [pipe for line in self.path or (self.trunk,) for pipe in self.pipes[line]]
        own = [pipe.loss or 0.0 for pipe in pipes if pipe.run.pipe.per_pump]
        if summit.run.pipe.per_pump:
            return own
        position = next(position for position, pipe in enumerate(pipes) if pipe.run is summit.run)
        before = [pipe.loss or 0.0 for pipe in pipes[:position] if not pipe.run.pipe.per_pump]
        along = found("x_p", summit.share * summit.run.pipe.length, "survey")
        whole = pipes[position].loss or 0.0
        return [*own, *before, whole if summit.share == 1 else loss_along(whole, along, summit.run.pipe.length)]

    def head_along(self, run: PipeRun, share: float) -> float:
        """Return the solver's head at a share of a shared pipe's length, in m."""
        return self._solved("H_pz", self.situation.layout.head_along(self.state, run, share))

    def _solved_joints(self, line: Line, start: float) -> tuple[float, ...]:
        """Return the `joints` of a line that has open air valves, as the solver found them."""
        joints = [start]
        for pipe in self.pipes[line]:
            if pipe.run.pipe.per_pump or pipe.spread:
                joints.append(heads.head_downstream(joints[-1], pipe.loss))
            else:
                joints.append(self.head_along(pipe.run, 1))
        return tuple(joints)

    def _joints_up_the_path(self) -> dict[Line, tuple[float, ...]]:
        """Return the `joints` of each line of the governing path, worked upstream from its end."""
        end, losses = self.path[-1], list(self.path_losses)
        if (elevation := self.end_elevation(end)) is None:
            head = self.situation.end_head(end)
        else:
            head = heads.head_at_pressure(elevation, self.end_pressure, self._specific_weight)
        joints = {}
        for line in reversed(self.path):
            upwards = [head]
            for _ in line.runs:
                upwards.append(heads.head_upstream(upwards[-1], losses.pop()))
            joints[line], head = tuple(reversed(upwards)), upwards[-1]
        if end.stated.spreads:
            at_last_outlet = self._solved("H_pz", self.state.head(self._links(end).outlets[-1]))
            joints[end] = (*joints[end][:-1], at_last_outlet)
        return joints

    def _joints_down(self, line: Line, start: float) -> tuple[float, ...]:
        """Return the `joints` of a line, worked downstream from the head at its `start`."""
        flow, joints = self._flows[line], [start]
        if self.is_open(line) and not flow and line is not self.trunk:
            # A shut check valve leaves the rest of the line at the head of what lies past it.
            return start, *[self._solved("H_pz", self._solved_head(line))] * len(line.runs)
        if any(vent.line is line for vent in self.spilling):
            return self._solved_joints(line, start)
        next_head = heads.head_downstream if flow >= 0 else heads.head_upstream
        for pipe in self.pipes[line]:
            joints.append(next_head(joints[-1], pipe.loss))
        return tuple(joints)

    def _pressure_at_end(self, line: Line, head: float) -> float | None:
        """Return the gauge pressure at the end of an open line, where the head is `head`; None with no elevation."""
        if self.path and line is self.path[-1] and self.end_pressure is not None:
            return self.end_pressure
        if line.stated.spreads:
            return self._solved("p", self.worst_outlet(line).pressure)
        elevation = line.pours_from
        if line.stated.outlet or line.stated.draw:
            elevation = self.end_elevation(line)
        elif not line.branches:
            head = self.situation.end_head(line)
            if elevation is None:
                # The pipe is taken to end at its tank's level or, if it returns, at the pump.
                elevation = self.situation.levels.get(line, self.situation.conditions.house.axis)
        return None if elevation is None else heads.gauge_pressure(head, elevation, self._specific_weight)

    def _line_flow(self, line: Line, joints: tuple[float, ...]) -> LineFlow:
        pressure = self._pressure_at_end(line, joints[-1]) if self.is_open(line) else None
        if pressure is not None and pressure < self.situation.conditions.separation - 1e-6:
            # No liquid has a pressure under its vapour's.
            pressure = None
        return LineFlow(
            self._flows[line], pressure, line, self.pipes[line], joints, self._outlets[line], self.is_open(line)
        )

    @property
    def trunk_end_head(self) -> float:
        """Return the solver's head after the trunk's pipes, in m."""
        return self._solved_head(self.trunk)

    @cached_property
    def lines(self) -> dict[Line, LineFlow]:
        """Return every line, the closed ones too, each before its own branches."""
        if self.spilling:
            own_loss = sum(pipe.loss or 0 for pipe in self.trunk_pipes if pipe.run.pipe.per_pump)
            start = self._solved("H_pz", self.state.head(self.situation.layout.valve.end) + own_loss)
            joints = {self.trunk: self._joints_down(self.trunk, start)}
        elif self.path:
            joints = self._joints_up_the_path()
        else:
            start = self._solved("H_pz", self.trunk_end_head + sum(pipe.loss or 0 for pipe in self.trunk_pipes))
            joints = {self.trunk: self._joints_down(self.trunk, start if self.supplied is None else self.supplied)}
        for line in self.trunk.all:
            for branch in line.branches:
                if branch not in joints:
                    joints[branch] = self._joints_down(branch, joints[line][-1])
        return {line: self._line_flow(line, joints[line]) for line in self.trunk.all}

    @property
    def branches(self) -> Mapping[str, LineFlow]:
        """Return every branch, by its name."""
        named = self.trunk.branches_by_name
        return _OnDemand(named, lambda name: self.lines[named[name]])
