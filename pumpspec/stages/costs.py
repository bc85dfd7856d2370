"""The budget and the life-cycle cost."""

from dataclasses import dataclass
from typing import Annotated

from pumpspec.physics import power as formulas
from pumpspec.physics.formula import total
from pumpspec.physics.traced import called, found
from pumpspec.spec.models.studies import Costs
from pumpspec.stages.energy import EnergyUse
from pumpspec.stages.published import Published
from pumpspec.stages.study import Study


@dataclass(frozen=True)
class BudgetLine:
    """`pump` is the entry whose catalogue price this is."""

    name: str
    quantity: float
    unit_price: float
    cost: float
    pump: int | None = None


@dataclass(frozen=True)
class Budget:
    investment: Annotated[float | None, Published("The items, and the pumps where their catalogue has a price.")]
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


def budget(study: Study, energy: EnergyUse) -> Budget | None:
    costs = study.spec.costs
    if costs is None:
        return None
    rows: list[tuple[str, float, float, int | None]] = [
        (item.name, item.quantity, item.unit_price, None) for item in costs.items
    ]
    for unit in study.units:
        if unit and unit.water.maker.price and unit.water.maker.data:
            bought = found("q_i", unit.entry.count + unit.entry.standby, "count", unit.entry.count, unit.entry.standby)
            rows.append((unit.water.maker.data.model or "", bought, unit.water.maker.price, unit.index))
    lines = tuple(
        BudgetLine(name, count, price, formulas.item_cost(count, price), pump) for name, count, price, pump in rows
    )
    investment = total("C_0", [line.cost for line in lines]) if lines else None
    factor = present_value_factor(costs)
    if factor is None or energy.annual_cost is None:
        return Budget(investment, None, lines)
    return Budget(
        investment,
        formulas.life_cycle_cost(investment or found("C_0", 0, "no_items"), factor, energy.annual_cost),
        lines,
    )
