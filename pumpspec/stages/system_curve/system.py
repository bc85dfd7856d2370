"""The head that the installation asks for, at given levels and age of pipe."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

from pumpspec.physics import heads
from pumpspec.physics.curves import printed_coefficients
from pumpspec.physics.roots import root
from pumpspec.spec.models.methods import KnownSystem
from pumpspec.stages.demand import Duty
from pumpspec.stages.losses import Pipework
from pumpspec.stages.losses.flow import PipeFlow, pipe_flow
from pumpspec.stages.losses.geometry import Point, Route
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.network import Network
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.properties import Conditions
from pumpspec.stages.published import Published
from pumpspec.stages.system_curve.delivery import Delivery, LineFlow
from pumpspec.tracing.formula import polynomial, total
from pumpspec.tracing.numbers import Traced, called, found

_MOST_OVER_LOAD = 1000
_SAMPLED_SHARES = (0, 0.25, 0.5, 0.75, 1, 1.25, 1.5)


# Not frozen, like the `PipeFlow`s in it.
@dataclass(slots=True)
class SystemPoint:
    """The station carries `flow`; the pump whose path this is carries `pump_flow`.

    `discharge` holds the trunk's pipes, and `discharge_loss` runs to the end that governs.
    Only a point whose flow is traced has a `delivery`.
    """

    flow: float
    pump_flow: float
    suction: tuple[PipeFlow, ...]
    discharge: tuple[PipeFlow, ...]
    drawdown: float | None
    suction_loss: float
    discharge_loss: float
    head: float
    static_head: float
    delivery: Delivery | None = None

    @property
    def pipes(self) -> tuple[PipeFlow, ...]:
        further = self.delivery.pipes.values() if self.delivery else [self.discharge]
        return self.suction + tuple(flow for flows in further for flow in flows)

    @property
    def worked_pipes(self) -> tuple[PipeFlow, ...]:
        """Those whose losses add up to the head."""
        path = self.delivery.path[1:] if self.delivery else ()
        return (
            self.suction
            + self.discharge
            + tuple(f for line in path if self.delivery for f in self.delivery.pipes[line])
        )

    @property
    def branches(self) -> dict[str, LineFlow]:
        return self.delivery.branches if self.delivery and self.delivery.network.trunk.branches else {}

    @property
    def end_pressure(self) -> float | None:
        """Of a discharge that does not divide."""
        trunk = self.delivery.network.trunk if self.delivery else None
        return self.delivery.lines[trunk].pressure if self.delivery and trunk and not trunk.branches else None


@dataclass(frozen=True)
class CurvePoint:
    flow: Annotated[float, Published("m³/s.")]
    head: Annotated[float, Published("m.")]


def _losses(flows: Sequence[PipeFlow]) -> list[float]:
    return [each.loss for each in flows if each.loss is not None]


def _line_loss(symbol: str, losses: Sequence[float]) -> float:
    return total(symbol, losses) if losses else found(symbol, 0, "no_pipes")


@dataclass(frozen=True, eq=False)
class Valve:
    """Just after the pumps of a `system`, set to lose `loss` at `flow`."""

    system: "System"
    flow: float
    loss: float

    def loss_at(self, flow: float) -> float:
        loss = self.loss * (flow / self.flow) ** 2
        if not isinstance(flow, Traced):
            return loss
        return self.loss if math.isclose(flow, self.flow, rel_tol=1e-7) else found("h_v", loss, "throttled", flow)


@dataclass(frozen=True, eq=False)
class System:
    """A `known` curve stands in for the discharge. `capacity` is a well's. A `load` replaces the design flow."""

    conditions: Conditions
    pipework: Pipework
    known: KnownSystem | None
    capacity: float | None
    suction_level: float | None
    levels: Mapping[Line, float]
    aged: bool
    load: float | None = None
    valve: "Valve | None" = None

    @property
    def wide_open(self) -> "System":
        return self.valve.system if self.valve else self

    @property
    def load_share(self) -> float:
        return self.load / self.duty.flow if self.load and self.duty else 1.0

    @property
    def duty(self) -> Duty | None:
        return self.pipework.duty

    @property
    def discharge_level(self) -> float | None:
        return self.levels.get(self.pipework.discharge) if self.pipework.discharge else None

    @cached_property
    def network(self) -> Network | None:
        trunk, level = self.pipework.discharge, self.suction_level
        if self.valve or trunk is None or level is None:
            return self.valve.system.network if self.valve else None
        return Network(trunk, self.conditions, level, self.levels, self.aged, self.load_share)

    @cached_property
    def coefficients(self) -> tuple[float, ...]:
        """Of a known system's polynomial, for Q in m³/h."""
        assert self.known and self.known.polynomial and self.known.flow_unit
        dimension, scale = self.known.head_unit
        scale /= self.conditions.liquid.specific_weight if dimension == "pressure" else 1
        return printed_coefficients("H_man", "c", self.known.polynomial, self.known.flow_unit[1], scale)

    @property
    def delivery_level(self) -> float | None:
        trunk, level = self.pipework.discharge, self.discharge_level
        return trunk.delivery_level(level) if trunk and level is not None else None

    @cached_property
    def source_head(self) -> float:
        return self.conditions.surface_head("suction", self.suction_level)

    def route(self, end: Line) -> Route:
        return end.route(self.levels.get(end))

    def _crest_head(self, end: Line) -> tuple[float, Point] | None:
        conditions, consumer = self.conditions, end.stated.outlet or end.stated.draw
        # A consumer may lie under the end of its last pipe.
        crest = self.route(end).summit if consumer else self.route(end).crest
        if crest is None or end.kind == "returns":
            return None
        # The head that serves an outlet or a draw clears a lower crest too.
        if (
            consumer
            and crest.elevation <= consumer.elevation + (consumer.pressure or 0) / conditions.liquid.specific_weight
        ):
            return None
        against_gas = end.vessel and conditions.vessels[end.key].pressure > conditions.site.atmospheric_pressure
        elevation = conditions.surface_head(end.key, crest.elevation) if against_gas else crest.elevation
        return heads.filling_head(elevation, self.source_head), crest

    @cached_property
    def filling(self) -> tuple[float, Point] | None:
        """What the pumps must give, with no flow, to get an empty line over its crest; and that crest."""
        return max(filter(None, map(self._crest_head, self.pipework.ends)), key=lambda each: each[0], default=None)

    @property
    def filling_head(self) -> float | None:
        return self.filling[0] if self.filling else None

    def _static_to(self, end: Line, elevation: float | None = None) -> float:
        """To a tank, or to an outlet or a draw at that elevation."""
        if elevation is not None:
            return heads.static_lift(elevation, self.source_head)
        if end.vessel is None:
            return found("H_st", 0, "closed_circuit")
        source, level = self.conditions.vessels["suction"], end.delivery_level(self.levels[end])
        if not (source.is_closed or end.vessel.is_closed):
            return heads.static_lift(level, self.suction_level)
        weight = self.conditions.liquid.specific_weight
        return heads.static_head(
            level, self.suction_level, self.conditions.vessels[end.key].pressure, source.pressure, weight
        )

    @cached_property
    def static_head(self) -> float:
        """What the pumps must give before anything flows."""
        if self.known:
            stated = self.known.static_head
            return called("H_st", self.coefficients[0] if stated is None else self.pipework.basis.as_head(stated))
        assert self.network
        if self.pipework.is_plain or self.pipework.is_circuit:
            return self._static_to(self.pipework.ends[0])
        return found("H_st", self.network.fed(0.0).heads[0] - self.source_head, "network", *self.levels.values())

    @cached_property
    def _flow_for_draws(self) -> float:
        """Under a load, tanks and outlets take their part first: the draws may need more than the row's flow."""
        network, load = self.network, self.load
        if not (load and network and not network.is_rigid and any(end.stated.draw for end in self.pipework.ends)):
            return 0.0

        def margin(flow: float) -> float:
            return min(each for end, each in network.margins(network.fed(flow)).items() if end.stated.draw)

        high = float(load)
        while margin(high) < 0 and high < _MOST_OVER_LOAD * load:
            high *= 2
        return (
            found("Q_L", root(margin, float(load), high), "needs", load)
            if margin(float(load)) < 0 <= margin(high)
            else 0.0
        )

    def needed_flow(self, share: float = 1.0) -> float | None:
        """The design flow at these levels: the demand, or the least that gives every end that share of its need."""
        if self.load:
            return max(self.load * share, self._flow_for_draws)
        if self.duty is None or self.duty.daily_volume is not None:
            return self.duty.flow * share if self.duty else None
        sharing = self.network.serving(share) if self.network else None
        return sharing.flows[0] if sharing else None

    @cached_property
    def design(self) -> SystemPoint | None:
        if self.valve or self.load:
            return self.valve.system.design if self.valve else self.at(max(self.load or 0, self._flow_for_draws))
        if self.duty is None or (flow := self.needed_flow()) is None:
            return None
        is_base = math.isclose(flow, self.duty.flow, rel_tol=1e-8)
        return self.at(self.duty.flow if is_base else found("Q_p", flow, "needs", self.duty.flow))

    @cached_property
    def sources(self) -> tuple[float | None, ...]:
        """Everything that the curve rests on, for the trace of a root found on it."""
        if known := self.known:
            return self.coefficients if known.loss is None else (self.static_head, known.loss, known.at_flow)
        pipes = (source for run in self.pipework.pipes for source in run.sources(self.aged))
        ends = (each for line in self.pipework.ends for each in line.sources)
        return self.static_head, *ends, self.capacity, self.conditions.liquid.kinematic_viscosity, *pipes

    def _known_head(self, known: KnownSystem, flow: float) -> float:
        if known.loss is None:
            return polynomial("H_man", "Q", "c", len(self.coefficients))(flow, *self.coefficients)
        basis = self.pipework.basis
        reference = basis.reference_flow(known.at_flow, ("system", "loss") in self.conditions.scenario_keys)
        return heads.quadratic_system(flow, self.static_head, basis.as_head(known.loss), reference)

    def _through(self, runs: Sequence[PipeRun], flow: float, pump_flow: float) -> tuple[PipeFlow, ...]:
        return tuple([pipe_flow(run, pump_flow if run.pipe.per_pump else flow, self.aged) for run in runs])

    def at(self, flow: float, pump_flow: float | None = None, given_head: float | None = None) -> SystemPoint:
        """By default the duty pumps share the flow equally. Draws alone take any head: theirs may be `given_head`."""
        own, network = self.conditions.house.share(flow) if pump_flow is None else pump_flow, self.network
        suction = self._through(self.pipework.suction, flow, own)
        trunk = self._through(network.trunk.series, flow, own) if network else ()
        drawdown = heads.drawdown(flow, self.capacity) if self.capacity else None
        before = _line_loss("h_s", _losses(suction)), _line_loss("h_d", _losses(trunk))
        throttled = [self.valve.loss_at(flow)] if self.valve else []
        if self.known or network is None:
            assert self.known
            head = total("H_man", [self._known_head(self.known, flow), *throttled])
            return SystemPoint(flow, own, suction, (), drawdown, *before, head, self.static_head)
        upstream = [*([] if drawdown is None else [drawdown]), *([before[0]] if suction else []), *throttled]
        if given_head is None:
            sharing, supplied = network.fed(float(flow)), None
        else:
            supplied = heads.head_after_pumps(self.source_head, total("h_s", upstream or [before[0]]), given_head)
            sharing = network.under(supplied - before[1])
        delivery = (
            Delivery(network, sharing, flow, trunk, self.conditions, self.aged, supplied)
            if isinstance(flow, Traced)
            else None
        )
        if delivery is None or not delivery.path:
            static = self.static_head if self.pipework.is_plain else sharing.heads[0] - self.source_head
            static = found("H_st", static, "network", flow) if delivery else static
            head = given_head or total("H_man", [static, *upstream, *([before[1]] if trunk else [])])
            return SystemPoint(
                flow,
                own,
                suction,
                delivery.pipes[network.trunk] if delivery else trunk,
                drawdown,
                *before,
                head,
                static,
                delivery,
            )
        end, loss, pressure = delivery.path[-1], _line_loss("h_d", delivery.path_losses), delivery.end_pressure
        static = self.static_head if self.pipework.is_plain else self._static_to(end, delivery.end_elevation(end))
        at_the_end = (
            [] if pressure is None else [heads.end_pressure_head(pressure, self.conditions.liquid.specific_weight)]
        )
        head = total("H_man", [static, *at_the_end, *upstream, *([loss] if delivery.path_losses else [])])
        return SystemPoint(
            flow, own, suction, delivery.pipes[network.trunk], drawdown, before[0], loss, head, static, delivery
        )

    def sampled(self, centre: float) -> tuple[CurvePoint, ...]:
        flows = (found("Q", share * centre, "sample", centre) for share in _SAMPLED_SHARES)
        return tuple(CurvePoint(flow, self.at(flow).head) for flow in flows)

    def head_to_hold(self, flow: float, pressure: float) -> float:
        """What the shared part asks for if this gauge pressure is held where the pumps' discharges join."""
        point, own = self.wide_open.at(flow, 0.0), [run for run in self.pipework.trunk if run.pipe.per_pump]
        stated = (run.pipe.stated_end for run in reversed(own))
        elevation = next((z for z in stated if z is not None), self.conditions.house.axis)
        held = heads.head_at_pressure(elevation, pressure, self.conditions.liquid.specific_weight)
        return held - self.source_head + point.suction_loss + (point.drawdown or 0)

    def header_head(self, flow: float) -> float:
        """What the shared part asks for, without the `per_pump` pipes."""
        return self.at(flow, 0.0).head

    def own_loss(self, pump_flow: float) -> float:
        """What one pump loses in its `per_pump` pipes. A known system curve already holds every loss."""
        runs = [] if self.known else [run for run in self.pipework.pipes if run.pipe.per_pump]
        return sum(pipe_flow(run, pump_flow, self.aged).loss or 0.0 for run in runs)
