"""Works out the design flow from the spec's demand."""

import math
from dataclasses import dataclass
from typing import Annotated

from pumpspec.messages import msg
from pumpspec.physics import demand as formulas
from pumpspec.physics import sanitation
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.models.demand import Consumer, Demand, Infiltration, Population
from pumpspec.spec.models.root import Spec
from pumpspec.stages.properties import Conditions
from pumpspec.stages.published import Published
from pumpspec.tracing.formula import Formula, total
from pumpspec.tracing.numbers import found, tabled
from pumpspec.units import HOUR

# A design flow outside these bounds, in m³/s, can only be a slip in the units.
_MIN_FLOW, _MAX_FLOW = 1e-8, 500


@dataclass(frozen=True)
class Consumption:
    """What one consumer uses in a day, in m³: the `rate` for each of its units, and the `volume` for all of them."""

    consumer: Consumer
    rate: float
    volume: float


@dataclass(frozen=True)
class SewageFlows:
    """The sewage of a `population`. `domestic` is its mean flow without infiltration, in m³/s."""

    min: Annotated[float, Published("Of the lowest hour, m³/s.")]
    mean: Annotated[float, Published("m³/s.")]
    max: Annotated[float, Published("Of the peak hour; at the end of the plan, on the peak day, m³/s.")]
    population: float
    domestic: float


@dataclass(frozen=True)
class Plan:
    """A population's demand over the planning period.

    `mean_day` is the volume of a mean day at the end of the plan, in m³. `infiltration` is in m³/s, for sewage only.
    """

    population: Annotated[float, Published("At the end of the plan.")]
    start: Annotated[SewageFlows | None, Published("The sewage at the start of the plan; null for water.")]
    end: Annotated[SewageFlows | None, Published("At its end.")]
    mean_day: float
    infiltration: float | None = None


@dataclass(frozen=True)
class Duty:
    """The design `flow` of the station and one duty pump's equal share of it, `pump_flow`, both in m³/s.

    `daily_volume` is in m³. It is None where the flow comes from the needs of the ends instead of a demand.
    """

    flow: float
    pump_flow: float
    daily_volume: float | None = None
    consumptions: tuple[Consumption, ...] = ()
    plan: Plan | None = None

    @property
    def is_demanded(self) -> bool:
        """Return whether the spec's `demand` sets the flow, rather than the needs of the ends."""
        return self.daily_volume is not None


def _consumption(consumer: Consumer) -> Consumption:
    """Return a consumer's daily use, at its own rate or else at the tabled rate for its kind."""
    if consumer.rate:
        rate = consumer.rate.value
    else:
        assert consumer.kind
        rate = tabled("c", consumer.kind.daily_volume, "consumers")
    return Consumption(consumer, rate, formulas.consumption(consumer.rated_quantity, rate))


def _final_population(people: Population) -> float:
    """Return the population at the end of the plan: as given, or grown over its years and rounded up."""
    if people.end:
        return people.end
    grown = sanitation.grown_population(people.start, people.growth, people.years)
    # The inner rounding keeps a floating-point error from adding a person.
    return found("n_hab", math.ceil(round(grown, 6)), "rounded_up", grown)


def _plan(stated: Demand, people: Population) -> Plan:
    """Return the mean daily volume of a population and, for sewage, its flows at both ends of the plan."""
    population = _final_population(people)
    sewage = stated.sewage
    if sewage is None:
        return Plan(population, None, None, sanitation.mean_day(population, stated.per_capita))
    infiltration = sewage.infiltration
    if isinstance(infiltration, Infiltration):
        infiltration = sanitation.infiltration(infiltration.rate, infiltration.length)

    def flows(inhabitants: float, peak_formula: Formula, *peak_factors: float) -> SewageFlows:
        domestic = sanitation.domestic_flow(sewage.return_ratio, inhabitants, stated.per_capita)
        return SewageFlows(
            min=sanitation.least_sewage(sewage.k3, domestic, infiltration),
            mean=sanitation.mean_sewage(domestic, infiltration),
            max=peak_formula(*peak_factors, domestic, infiltration),
            population=inhabitants,
            domestic=domestic,
        )

    end = flows(population, sanitation.ending_peak, stated.k1, stated.k2)
    start = flows(people.start, sanitation.starting_peak, stated.k2)
    return Plan(population, start, end, sanitation.day_of_flow(end.mean), infiltration)


def demand(spec: Spec, conditions: Conditions) -> Duty | None:
    """Return the duty that the spec's `demand` asks for, or None if it has no such section.

    The design flow follows from a population, a flow, a daily volume or a list of consumers.
    Raises `Invalid` if it is too small or too large for any pump.
    """
    stated = spec.demand
    if stated is None:
        return None
    consumptions = tuple(map(_consumption, stated.consumers or ()))
    plan = _plan(stated, stated.population) if stated.population else None
    if plan and plan.end:
        # Sewage has to be pumped as it arrives, so the peak hour at the end of the plan governs.
        volume = plan.mean_day
        flow = formulas.design_flow(plan.end.max, stated.safety_factor)
    elif plan:
        volume = sanitation.peak_day(stated.k1, plan.mean_day)
        flow = sanitation.water_flow(volume, stated.k2, stated.hours_per_day, stated.safety_factor)
    elif stated.flow is not None:
        is_mass_flow = stated.flow.dimension == "mass flow"
        required = formulas.volume_flow(stated.flow, conditions.liquid.density) if is_mass_flow else stated.flow
        volume = formulas.daily_volume(required, stated.hours_per_day)
        flow = formulas.design_flow(required, stated.safety_factor)
    else:
        volume = stated.daily_volume or total("V", [consumption.volume for consumption in consumptions])
        flow = formulas.design_flow_from_volume(volume, stated.days, stated.hours_per_day, stated.safety_factor)
    if not _MIN_FLOW <= flow <= _MAX_FLOW:
        raise invalid(
            msg("gives a flow of {flow:.3g} m³/h, which is no pump's", flow=flow * HOUR),
            msg("check the units"),
            ("demand",),
        )
    return Duty(flow, conditions.house.share(flow), volume, consumptions, plan)
