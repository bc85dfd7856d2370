"""The budget and the life-cycle cost."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated

from pumpspec.physics import power as formulas
from pumpspec.spec.models.root import Spec
from pumpspec.spec.models.studies import Costs
from pumpspec.stages.demand import Duty
from pumpspec.stages.economics.energy import EnergyUse, running_time
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.losses.sizing import priced_sizes
from pumpspec.stages.operation import Operation
from pumpspec.stages.published import Published
from pumpspec.tracing.formula import total
from pumpspec.tracing.numbers import called, found


@dataclass(frozen=True)
class BudgetLine:
    """`pump` is the entry whose catalogue price this is; `run`, the pipe that was chosen by its price."""

    name: str
    quantity: float
    unit_price: float
    cost: float
    pump: int | None = None
    run: PipeRun | None = None


@dataclass(frozen=True)
class Budget:
    investment: Annotated[float | None, Published("The items, a least-cost pipe, and pumps with a catalogue price.")]
    life_cycle: Annotated[float | None, Published("The investment plus the present value of the yearly energy.")]
    lines: tuple[BudgetLine, ...]


def present_value_factor(costs: Costs) -> float | None:
    if costs.years is None:
        return None
    return (
        formulas.present_value_factor(costs.discount_rate, costs.years)
        if costs.discount_rate
        else called("F_pv", costs.years)
    )


def _priced_pipes(spec: Spec, runs: Sequence[PipeRun]) -> Iterator[BudgetLine]:
    prices, installed = priced_sizes(spec), sum(pump.count + pump.standby for pump in spec.pumps)
    for run in runs:
        if run.pipe.size == "auto" and run.size in prices:
            copies = run.pipe.count * (installed if run.pipe.per_pump else 1)
            metres = found("q_i", run.pipe.length * copies, "count", run.pipe.length)
            yield BudgetLine("", metres, prices[run.size], formulas.item_cost(metres, prices[run.size]), run=run)


def budget(spec: Spec, running: Operation, energy: EnergyUse) -> Budget | None:
    costs, units = spec.costs, running.units
    if costs is None:
        return None
    rows: list[tuple[str, float, float, int | None]] = [
        (item.name, item.quantity, item.unit_price, None) for item in costs.items
    ]
    for unit in units:
        if unit and unit.water.maker.price and unit.water.maker.data:
            bought = found("q_i", unit.entry.count + unit.entry.standby, "count", unit.entry.count, unit.entry.standby)
            rows.append((unit.water.maker.data.model or "", bought, unit.water.maker.price, unit.index))
    lines = tuple(
        BudgetLine(name, count, price, formulas.item_cost(count, price), pump) for name, count, price, pump in rows
    )
    lines += tuple(_priced_pipes(spec, running.base.system.pipework.trunk))
    investment = total("C_0", [line.cost for line in lines]) if lines else None
    factor = present_value_factor(costs)
    if factor is None or energy.annual_cost is None:
        return Budget(investment, None, lines)
    return Budget(
        investment,
        formulas.life_cycle_cost(investment or found("C_0", 0, "no_items"), factor, energy.annual_cost),
        lines,
    )


def price_of_energy(spec: Spec, duty: Duty | None, least_share: float) -> float:
    """What each kWh/m³ of shaft energy adds to the life-cycle cost, with that share of the design flow."""
    if not (duty and spec.costs):
        return 0.0
    volume = duty.flow * least_share * (running_time(spec, duty, duty.flow * least_share) or 0)
    if load := spec.energy.load:
        volume = least_share * sum(row.hours * row.flow * (duty.flow if row.flow.is_share else 1) for row in load)
    return volume * (spec.energy.tariff or 0) * (present_value_factor(spec.costs) or 0)
