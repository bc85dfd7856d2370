"""The system that the pumps work against in one situation: its curve, its design point and its control's target."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, NamedTuple

from pumpspec.hydraulics.settings import Settings, State
from pumpspec.physics import heads
from pumpspec.stages.losses.flow import pipe_flow
from pumpspec.stages.losses.questions import states_at_flows
from pumpspec.stages.losses.situation import Situation
from pumpspec.stages.published import Published
from pumpspec.stages.system_curve.filling import Filling, hardest_filling
from pumpspec.stages.system_curve.point import SystemPoint, suction_point, system_point
from pumpspec.tracing.numbers import found

# The published system curve has a point at each of these shares of the design flow.
_SAMPLED_SHARES = (0, 0.25, 0.5, 0.75, 1, 1.25, 1.5)


@dataclass(frozen=True)
class CurvePoint:
    flow: Annotated[float, Published("m³/s.")]
    head: Annotated[float, Published("m.")]


class Target(NamedTuple):
    """What a control seeks: a `flow` in m³/s, and a piezometric `head` in m where the pumps' discharges join.

    `state` is the installation as it carries that flow.
    """

    flow: float
    head: float
    state: State


@dataclass(frozen=True, eq=False)
class Throttle:
    """The control valve of a `wide_open` system, closed until it loses `loss`, in m, at `flow`."""

    wide_open: "System"
    flow: float
    loss: float

    @property
    def resistance(self) -> float:
        return self.loss / self.flow**2

    def loss_at(self, flow: float) -> float:
        if math.isclose(flow, self.flow, rel_tol=1e-7):
            return self.loss
        return found("h_v", self.resistance * flow**2, "throttled", flow)


@dataclass(frozen=True, eq=False)
class System(Situation):
    """A situation, with the states that do not depend on the choice of pump. `solve_systems` makes them."""

    # What the pumps must give before anything flows, in m.
    static_head: float
    # The flow that the station must deliver here, and the state in which it does. Both are None if nothing sets one.
    design_flow: float | None
    design_state: State | None
    # The state in which only the draws flow, at the least head that serves them; None if there are none.
    draws_state: State | None
    # What a drive's set pressure asks for; None if there is no such pressure.
    setpoint: Target | None
    valve: Throttle | None = None

    @property
    def wide_open(self) -> "System":
        """Return the same system with no throttling."""
        return self.valve.wide_open if self.valve else self

    def throttled(self, flow: float, loss: float) -> "System":
        """Return the system with its control valve set to lose `loss`, in m, at `flow`."""
        traced_loss = found("h_v", loss, "throttled", self.design_flow, *self.sources)
        return replace(self, valve=Throttle(self, flow, traced_loss))

    @cached_property
    def settings(self) -> Settings:
        if self.valve is None:
            return super().settings
        return replace(self.wide_open.settings, throttles={self.layout.valve: self.valve.resistance})

    @property
    def need(self) -> Target | None:
        """Return what a control that only meets the need seeks, or None if the ends need no pumping."""
        flow, state = self.design_flow, self.design_state
        if self.has_only_draws:
            flow, state = self.drawn_flow, self.draws_state
        return Target(float(flow), state.head(self.layout.header), state) if flow and state else None

    @cached_property
    def design(self) -> SystemPoint | None:
        """Return the design point, with the valve wide open; None if there is no design flow."""
        if self.valve:
            return self.wide_open.design
        return self.point(self.design_state, self.design_flow) if self.design_state and self.design_flow else None

    @cached_property
    def filling(self) -> Filling | None:
        return self.wide_open.filling if self.valve else hardest_filling(self)

    @property
    def filling_head(self) -> float | None:
        return self.filling.head if self.filling else None

    @cached_property
    def sources(self) -> tuple[float | None, ...]:
        """Return every input that the curve rests on, for the trace of a point found on it."""
        pipework = self.pipework
        if self.valve or pipework.known:
            return pipework.known.sources if pipework.known else self.wide_open.sources
        pipes = (source for run in pipework.pipes for source in run.sources(self.aged))
        ends = (source for line in pipework.ends for source in line.sources)
        return self.static_head, *ends, pipework.well_capacity, self.conditions.liquid.kinematic_viscosity, *pipes

    def point(
        self, state: State, flow: float, pump_flow: float | None = None, pumps_head: float | None = None
    ) -> SystemPoint:
        """Trace a state in which the station delivers `flow`, along the path through a pump that carries `pump_flow`.

        By default the duty pumps share the flow equally. Where only draws flow, give the `pumps_head` too.
        """
        side = suction_point(self, flow, self.conditions.house.share(flow) if pump_flow is None else pump_flow)
        return system_point(self, state, side, self.valve.loss_at(flow) if self.valve else None, pumps_head)

    def points(self, flows: Sequence[float]) -> list[SystemPoint]:
        """Return the system at each of these flows, which the duty pumps share equally."""
        states = states_at_flows([(self, flow) for flow in flows])
        return [self.point(state, flow) for state, flow in zip(states, flows, strict=True)]

    def at(self, flow: float) -> SystemPoint:
        """Return the system at one flow. For several, `points` or `heads` is much quicker."""
        return self.points([flow])[0]

    def sampled(self, centre: float) -> tuple[CurvePoint, ...]:
        """Return the system curve from zero to one and a half times a flow."""
        flows = [found("Q", share * centre, "sample", centre) for share in _SAMPLED_SHARES]
        return tuple(CurvePoint(point.flow, point.head) for point in self.points(flows))

    def header_head(self, state: State) -> float:
        """Return the head, in m, from where the pumps' own suctions part to where their own discharges join."""
        return state.head(self.layout.header) - state.head(self.layout.inlet)

    def header_heads(self, flows: Sequence[float]) -> list[float]:
        """Return the head that the system asks for at each flow, in m, without the pumps' own pipes."""
        return [self.header_head(state) for state in states_at_flows([(self, flow) for flow in flows])]

    def heads(self, flows: Sequence[float], in_parallel: int) -> list[float]:
        """Return the system curve at each flow, in m, when the flow divides equally among this many pumps."""
        header_heads = zip(flows, self.header_heads(flows), strict=True)
        return [head + self.own_loss(flow / in_parallel) for flow, head in header_heads]

    def own_loss(self, pump_flow: float) -> float:
        """Return what one pump loses in its own pipes, in m."""
        return sum(pipe_flow(run, pump_flow, self.aged).loss or 0.0 for run in self.pipework.own_pipes)

    def head_to_hold(self, flow: float, pressure: float) -> float:
        """Return the `header_head` that it takes to hold a gauge pressure, in Pa, at this flow."""
        shared_suction = suction_point(self, flow, 0.0)
        lost = shared_suction.suction_loss + (shared_suction.drawdown or 0)
        return head_of_set_pressure(self, pressure) - self.source_head + lost


def head_of_set_pressure(situation: Situation, pressure: float) -> float:
    """Return the piezometric head, in m, at which there is a gauge pressure where the pumps' discharges join.

    That is at the last stated elevation of their own pipes, or else at their axis.
    """
    stated = (run.pipe.stated_end for run in reversed(situation.pipework.own_pipes) if run.side == "discharge")
    elevation = next((each for each in stated if each is not None), situation.conditions.house.axis)
    return heads.head_at_pressure(elevation, pressure, situation.conditions.liquid.specific_weight)
