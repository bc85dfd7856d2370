"""The design flow."""

import math
from dataclasses import dataclass
from typing import Annotated

from pumpspec.messages import msg
from pumpspec.physics import demand as formulas
from pumpspec.physics import sanitation
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.models.demand import Consumer, Demand, Infiltration, Population
from pumpspec.stages.properties import Conditions
from pumpspec.stages.published import Published
from pumpspec.tracing.formula import Formula, total
from pumpspec.tracing.numbers import Traced, found, tabled

_FLOWS = (1e-8, 500)


@dataclass(frozen=True)
class Consumption:
    consumer: Consumer
    rate: float
    volume: float


@dataclass(frozen=True)
class SewageFlows:
    min: Annotated[float, Published("Of the lowest hour, m³/s.")]
    mean: Annotated[float, Published("m³/s.")]
    max: Annotated[float, Published("Of the peak hour; at the end of the plan, on the peak day, m³/s.")]
    population: float
    domestic: float


@dataclass(frozen=True)
class Plan:
    population: Annotated[float, Published("At the end of the plan.")]
    start: Annotated[SewageFlows | None, Published("The sewage at the start of the plan; null for water.")]
    end: Annotated[SewageFlows | None, Published("At its end.")]
    mean_day: float
    infiltration: float | None = None


@dataclass(frozen=True)
class Duty:
    """`pump_flow` is one duty pump's equal share of `flow`."""

    flow: float
    pump_flow: float
    daily_volume: float | None = None
    consumptions: tuple[Consumption, ...] = ()
    plan: Plan | None = None


def _consumption(consumer: Consumer) -> Consumption:
    if consumer.rate:
        rate = consumer.rate.value
    else:
        assert consumer.kind
        rate = tabled("c", consumer.kind.daily_volume, "consumers")
    return Consumption(consumer, rate, formulas.consumption(consumer.rated_quantity, rate))


def _at_the_end(people: Population) -> float:
    if people.end:
        return people.end
    grown = sanitation.grown_population(people.start, people.growth, people.years)
    return found("n_hab", math.ceil(round(grown, 6)), "rounded_up", grown)


def _plan(stated: Demand, people: Population) -> Plan:
    population, sewage = _at_the_end(people), stated.sewage
    if sewage is None:
        return Plan(population, None, None, sanitation.mean_day(population, stated.per_capita))
    seeping = sewage.infiltration
    seeping = sanitation.infiltration(seeping.rate, seeping.length) if isinstance(seeping, Infiltration) else seeping

    def flows(count: float, peak: Formula, *factors: float) -> SewageFlows:
        own = sanitation.domestic_flow(sewage.return_ratio, count, stated.per_capita)
        least, mean = sanitation.least_sewage(sewage.k3, own, seeping), sanitation.mean_sewage(own, seeping)
        return SewageFlows(least, mean, peak(*factors, own, seeping), count, own)

    end = flows(population, sanitation.ending_peak, stated.k1, stated.k2)
    start = flows(people.start, sanitation.starting_peak, stated.k2)
    return Plan(population, start, end, sanitation.day_of_flow(end.mean), seeping)


def demand(stated: Demand | None, conditions: Conditions) -> Duty | None:
    if stated is None:
        return None
    consumptions = tuple(map(_consumption, stated.consumers or ()))
    plan = _plan(stated, stated.population) if stated.population else None
    if plan and plan.end:
        flow, volume = formulas.design_flow(plan.end.max, stated.safety_factor), plan.mean_day
    elif plan:
        volume = sanitation.peak_day(stated.k1, plan.mean_day)
        flow = sanitation.water_flow(volume, stated.k2, stated.hours_per_day, stated.safety_factor)
    elif isinstance(stated.flow, Traced):
        wanted = (
            formulas.volume_flow(stated.flow, conditions.liquid.density)
            if stated.flow.symbol == "m_dot"
            else stated.flow
        )
        flow = formulas.design_flow(wanted, stated.safety_factor)
        volume = formulas.daily_volume(wanted, stated.hours_per_day)
    else:
        volume = stated.daily_volume or total("V", [each.volume for each in consumptions])
        flow = formulas.design_flow_from_volume(volume, stated.days, stated.hours_per_day, stated.safety_factor)
    if not _FLOWS[0] <= flow <= _FLOWS[1]:
        raise invalid(
            msg("gives a flow of {flow:.3g} m³/h, which is no pump's", flow=flow * 3600),
            msg("check the units"),
            ("demand",),
        )
    return Duty(flow, conditions.house.share(flow), volume, consumptions, plan)
