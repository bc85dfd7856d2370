"""Traces one point of the system curve: the head as the sum of its parts, by the formulas that the memorial prints."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pumpspec.hydraulics.settings import State
from pumpspec.physics import heads
from pumpspec.stages.losses.flow import PipeFlow, pipe_flow
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.losses.situation import Situation
from pumpspec.stages.system_curve.delivery import Delivery, LineFlow
from pumpspec.tracing.formula import total
from pumpspec.tracing.numbers import found


# These are not frozen for the same reason as the `PipeFlow`s in them.
@dataclass(slots=True)
class SuctionPoint:
    """The suction side while the station carries `flow`, on the way to a pump that carries `pump_flow`.

    `drawdown` is that of a well, in m, and None for any other source.
    """

    flow: float
    pump_flow: float
    suction: tuple[PipeFlow, ...]
    drawdown: float | None
    suction_loss: float


@dataclass(slots=True)
class SystemPoint(SuctionPoint):
    """The whole installation at one flow, along the path through one pump.

    `discharge` holds the trunk's pipes. `discharge_loss` and `static_head` are on the way to the end that governs. A
    known system curve has no `delivery`.
    """

    discharge: tuple[PipeFlow, ...]
    discharge_loss: float
    head: float
    static_head: float
    delivery: Delivery | None

    @property
    def pipes(self) -> tuple[PipeFlow, ...]:
        """Return every pipe, of the suction and of every line."""
        by_line = self.delivery.pipes.values() if self.delivery else ()
        return self.suction + tuple(pipe for pipes in by_line for pipe in pipes)

    @property
    def worked_pipes(self) -> tuple[PipeFlow, ...]:
        """Return the pipes whose losses add up to the head."""
        by_branch = [self.delivery.pipes[line] for line in self.delivery.path[1:]] if self.delivery else []
        return self.suction + self.discharge + tuple(pipe for pipes in by_branch for pipe in pipes)

    @property
    def branches(self) -> Mapping[str, LineFlow]:
        return self.delivery.branches if self.delivery else {}

    @property
    def end_pressure(self) -> float | None:
        """Return the gauge pressure at the end of a discharge with no branches, in Pa; otherwise None."""
        if self.delivery is None or self.delivery.trunk.branches:
            return None
        return self.delivery.lines[self.delivery.trunk].pressure


def _sum_of_losses(symbol: str, losses: Sequence[float | None]) -> float:
    known = [loss for loss in losses if loss is not None]
    return total(symbol, known) if known else found(symbol, 0, "no_pipes")


def _pipes_at(runs: Sequence[PipeRun], flow: float, pump_flow: float, aged: bool) -> tuple[PipeFlow, ...]:
    return tuple([pipe_flow(run, pump_flow if run.pipe.per_pump else flow, aged) for run in runs])


def suction_point(situation: Situation, flow: float, pump_flow: float) -> SuctionPoint:
    """Return the suction side at these flows, in m³/s. They alone set it, so nothing has to be solved."""
    capacity = situation.pipework.well_capacity
    pipes = _pipes_at(situation.pipework.suction, flow, pump_flow, situation.aged)
    drawdown = heads.drawdown(flow, capacity) if capacity else None
    return SuctionPoint(flow, pump_flow, pipes, drawdown, _sum_of_losses("h_s", [pipe.loss for pipe in pipes]))


def static_head_to(situation: Situation, end: Line, elevation: float | None = None) -> float:
    """Return the static head, in m, to an end's tank, or to its outlet or draw at that `elevation`."""
    if elevation is not None:
        return heads.static_lift(elevation, situation.source_head)
    if end.vessel is None:
        return found("H_st", 0, "closed_circuit")
    conditions, level = situation.conditions, end.delivery_level(situation.levels[end])
    source, tank = conditions.vessels["suction"], conditions.vessels[end.key]
    if not (source.is_closed or tank.is_closed):
        return heads.static_lift(level, situation.suction_level)
    weight = conditions.liquid.specific_weight
    return heads.static_head(level, situation.suction_level, tank.pressure, source.pressure, weight)


def system_point(
    situation: Situation, state: State, side: SuctionPoint, valve_loss: float | None, pumps_head: float | None
) -> SystemPoint:
    """Return a solved state as a point of the system curve, on the path through the pump whose suction `side` is given.

    `valve_loss` is that of a throttled valve, in m. `pumps_head` is what the pumps give where only draws flow, since
    draws take any head.
    """
    suction = side.flow, side.pump_flow, side.suction, side.drawdown, side.suction_loss
    known, trunk = situation.pipework.known, situation.pipework.discharge
    throttling = [] if valve_loss is None else [valve_loss]
    if known:
        head = total("H_man", [known.head(side.flow), *throttling])
        return SystemPoint(*suction, (), _sum_of_losses("h_d", []), head, known.static_head, None)

    assert trunk
    drawdown = [] if side.drawdown is None else [side.drawdown]
    before_discharge = [*drawdown, *([side.suction_loss] if side.suction else []), *throttling]
    supplied = None
    if pumps_head is not None:
        lost = total("h_s", before_discharge or [side.suction_loss])
        supplied = heads.head_after_pumps(situation.source_head, lost, pumps_head)
    trunk_pipes = _pipes_at(trunk.series, side.flow, side.pump_flow, situation.aged)
    delivery = Delivery(situation, state, trunk, side.flow, trunk_pipes, supplied)

    at_the_end = []
    if summit := delivery.summit:
        # Past the air valve the liquid falls by itself, so the pumps only have to bring it up there.
        static, losses = heads.static_lift(summit.elevation, situation.source_head), delivery.losses_up_to(summit)
    elif delivery.path:
        end, losses = delivery.path[-1], delivery.path_losses
        static = static_head_to(situation, end, delivery.end_elevation(end))
        if delivery.end_pressure is not None:
            weight = situation.conditions.liquid.specific_weight
            at_the_end = [heads.end_pressure_head(delivery.end_pressure, weight)]
    else:
        # With no end to work up from, the solver's head at the end of the trunk stands for all that lies past it.
        losses = [pipe.loss for pipe in trunk_pipes if pipe.loss is not None]
        static = found("H_st", delivery.trunk_end_head - situation.source_head, "network", side.flow)
    loss = _sum_of_losses("h_d", losses)
    parts = [static, *at_the_end, *before_discharge, *([loss] if losses else [])]
    head = total("H_man", parts) if pumps_head is None else pumps_head
    return SystemPoint(*suction, delivery.pipes[trunk], loss, head, static, delivery)
