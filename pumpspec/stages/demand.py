"""The design flow."""

from dataclasses import dataclass

from pumpspec.physics import demand as formulas
from pumpspec.physics.formula import total
from pumpspec.physics.traced import Traced, found, tabled
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.models.conditions import Consumer
from pumpspec.spec.models.root import Spec
from pumpspec.stages.properties import Liquid

_FLOWS = (1e-8, 500)


@dataclass(frozen=True)
class Consumption:
    consumer: Consumer
    rate: float
    volume: float


@dataclass(frozen=True)
class Duty:
    """`pump_flow` is one duty pump's equal share of `flow`."""

    flow: float
    pump_flow: float
    daily_volume: float
    consumptions: tuple[Consumption, ...] = ()


def _consumption(consumer: Consumer) -> Consumption:
    if consumer.rate:
        rate = consumer.rate.value
    else:
        assert consumer.kind
        rate = tabled("c", consumer.kind.daily_volume, "consumers")
    return Consumption(consumer, rate, formulas.consumption(consumer.rated_quantity, rate))


def duty_count(spec: Spec) -> float:
    return total("n_p", [pump.count for pump in spec.pumps]) if spec.pumps else found("n_p", 1, "count")


def share_of_one(spec: Spec, flow: float, running: float | None = None) -> float:
    """The flow through each pump if those `running`, by default all on duty, share it equally."""
    count = duty_count(spec) if running is None else running
    if spec.station.arrangement == "series" or count == 1:
        return flow
    return formulas.flow_per_pump(flow, count)


def resolve_duty(spec: Spec, liquid: Liquid) -> Duty | None:
    demand = spec.demand
    if demand is None:
        return None
    consumptions = tuple(map(_consumption, demand.consumers or ()))
    if isinstance(demand.flow, Traced):
        wanted = formulas.volume_flow(demand.flow, liquid.density) if demand.flow.symbol == "m_dot" else demand.flow
        flow = formulas.design_flow(wanted, demand.safety_factor)
        volume = formulas.daily_volume(wanted, demand.hours_per_day)
    else:
        volume = demand.daily_volume or total("V", [each.volume for each in consumptions])
        flow = formulas.design_flow_from_volume(volume, demand.days, demand.hours_per_day, demand.safety_factor)
    if not _FLOWS[0] <= flow <= _FLOWS[1]:
        raise invalid(f"gives a flow of {flow * 3600:.3g} m³/h, which is no pump's", "check the units", ("demand",))
    return Duty(flow, share_of_one(spec, flow), volume, consumptions)
