"""Works out the budget and the life-cycle cost."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from pumpspec.physics import power as formulas
from pumpspec.spec.models.root import Spec
from pumpspec.spec.models.studies import Costs
from pumpspec.stages.demand import Duty
from pumpspec.stages.economics.energy import EnergyUse, running_time
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.losses.sizing import priced_sizes
from pumpspec.stages.published import Published
from pumpspec.stages.study import Study
from pumpspec.tracing.formula import total
from pumpspec.tracing.numbers import called, found


@dataclass(frozen=True)
class BudgetLine:
    """One line of the budget, in the design's currency.

    A line for a pump with a catalogue price has the index of its entry in `pump`. A line for a pipe that was chosen by
    its price has that pipe in `run`, and its `quantity` is in m. Any other line is an item of `costs.items`.
    """

    name: str
    quantity: float
    unit_price: float
    cost: float
    pump: int | None = None
    run: PipeRun | None = None


@dataclass(frozen=True)
class Budget:
    """What the design costs to build and over its life, in its currency."""

    investment: Annotated[float | None, Published("The items, a least-cost pipe, and pumps with a catalogue price.")]
    life_cycle: Annotated[float | None, Published("The investment plus the present value of the yearly energy.")]
    lines: tuple[BudgetLine, ...]


def present_value_factor(costs: Costs) -> float | None:
    """Return the present value of paying 1 in each year of the design's life, or None if the spec gives no life."""
    if costs.years is None:
        return None
    if not costs.discount_rate:
        return called("F_pv", costs.years)
    return formulas.present_value_factor(costs.discount_rate, costs.years)


def _item_lines(costs: Costs) -> Iterator[BudgetLine]:
    """Yield a line for each item that the spec lists."""
    for item in costs.items:
        yield BudgetLine(item.name, item.quantity, item.unit_price, formulas.item_cost(item.quantity, item.unit_price))


def _pump_lines(study: Study) -> Iterator[BudgetLine]:
    """Yield a line for each pump entry whose table has a price. The standby pumps are bought too."""
    for unit in study.units:
        if unit is None:
            continue
        maker = unit.water.maker
        if maker.price and maker.data:
            count = found("q_i", unit.entry.count + unit.entry.standby, "count", unit.entry.count, unit.entry.standby)
            cost = formulas.item_cost(count, maker.price)
            yield BudgetLine(maker.data.model or "", count, maker.price, cost, pump=unit.index)


def _pipe_lines(study: Study) -> Iterator[BudgetLine]:
    """Yield a line for each pipe of the main whose size was chosen by its price."""
    prices = priced_sizes(study.spec)
    installed_pumps = sum(pump.count + pump.standby for pump in study.spec.pumps)
    for run in study.pipework.trunk:
        if run.pipe.size == "auto" and run.size in prices:
            copies = run.pipe.count * (installed_pumps if run.pipe.per_pump else 1)
            length = found("q_i", run.pipe.length * copies, "count", run.pipe.length)
            price = prices[run.size]
            yield BudgetLine("", length, price, formulas.item_cost(length, price), run=run)


def budget(study: Study, energy: EnergyUse) -> Budget | None:
    """Return the budget of a study, or None if its spec has no `costs` section."""
    costs = study.spec.costs
    if costs is None:
        return None
    lines = (*_item_lines(costs), *_pump_lines(study), *_pipe_lines(study))
    investment = total("C_0", [line.cost for line in lines]) if lines else None
    factor = present_value_factor(costs)
    if factor is None or energy.annual_cost is None:
        return Budget(investment, None, lines)
    life_cycle = formulas.life_cycle_cost(investment or found("C_0", 0, "no_items"), factor, energy.annual_cost)
    return Budget(investment, life_cycle, lines)


def price_of_energy(spec: Spec, duty: Duty | None, least_share: float) -> float:
    """Return what each kWh/m³ of shaft energy adds to the life-cycle cost, or zero if that is not known.

    The pumps are taken to deliver `least_share` of the flow that is asked of them.
    """
    if not (duty and spec.costs):
        return 0.0
    if load := spec.energy.load:
        asked_volume = sum(row.hours * row.flow * (duty.flow if row.flow.is_share else 1) for row in load)
        yearly_volume = least_share * asked_volume
    else:
        flow = duty.flow * least_share
        yearly_volume = flow * (running_time(spec, duty, flow) or 0)
    return yearly_volume * (spec.energy.tariff or 0) * (present_value_factor(spec.costs) or 0)
