"""What has to be stored: the upper tank with its level control, the wet well, and a fire reserve."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from pumpspec.physics import demand as formulas
from pumpspec.physics import sanitation
from pumpspec.spec.models.studies import Fire, Storage, WetWell
from pumpspec.stages.demand import Duty
from pumpspec.stages.operation import Operation
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.published import Published


@dataclass(frozen=True)
class StorageTank:
    volume: Annotated[float, Published("m³.")]
    restart_volume: Annotated[float, Published("What is left when the pump restarts, m³.")]
    filling_time: Annotated[
        float | None, Published("From restart to full under the mean draw; null if it never fills, s.")
    ]
    starts_per_day: Annotated[float | None, Published("Under the mean draw.")]


def storage(tank: Storage | None, duty: Duty | None, flow: float | None) -> StorageTank | None:
    if tank is None or duty is None or duty.daily_volume is None:
        return None
    volume = formulas.tank_volume(duty.daily_volume, tank.days)
    restart = formulas.restart_volume(tank.restart_at, volume)
    draw = formulas.mean_draw(duty.daily_volume)
    if not flow or flow <= draw * (1 + 1e-6):
        return StorageTank(volume, restart, None, None)
    filling = formulas.filling_time(volume, restart, flow, draw)
    return StorageTank(volume, restart, filling, formulas.starts_per_day(filling, volume, restart, draw))


@dataclass(frozen=True)
class FireSupply:
    reserve: Annotated[float | None, Published("The operating flow, or else the design flow, for the duration, m³.")]
    greatest_reserve: Annotated[float | None, Published("The same, for the greatest flow of any case or scenario, m³.")]


def fire_supply(fire: Fire | None, operations: Sequence[Operation]) -> FireSupply | None:
    """The first operation's reserve; the others are its scenarios."""
    own = operations[0]
    flow = own.base.flow or (own.design.flow if own.design else None)
    if fire is None or flow is None:
        return FireSupply(None, None) if fire else None
    most = max(flow, *(case.flow or 0 for each in operations for case in each.cases))
    return FireSupply(formulas.fire_reserve(flow, fire.duration), formulas.fire_reserve(most, fire.duration))


@dataclass(frozen=True)
class Sump:
    volume: Annotated[float, Published("Between the levels at which the pumps stop and start, m³.")]
    required_volume: Annotated[float | None, Published("For the starts allowed, at the greatest flow of any case, m³.")]
    starts_per_hour: Annotated[float | None, Published("The most that `volume` gives.")]
    effective_volume: Annotated[float, Published("From the floor to the mean level, m³.")]
    detention_time: Annotated[float | None, Published("Of the starting mean inflow, s.")]
    area: float
    inflow: float | None
    # With the greatest flow.
    case: Case | None


def wet_well(well: WetWell | None, running: Operation) -> Sump | None:
    if well is None:
        return None
    levels, duty = running.base.system.conditions.vessels["suction"].levels, running.base.system.duty
    area = well.area or sanitation.round_area(well.diameter)
    volume = sanitation.working_volume(area, levels.max, levels.min)
    effective = sanitation.effective_volume(area, levels.max, levels.min, well.floor)
    inflow = well.inflow or (duty.plan.start.mean if duty and duty.plan and duty.plan.start else None)
    case = max((case for case in running.cases if case.flow), key=lambda case: case.flow or 0, default=None)
    required = sanitation.cycling_volume(case.flow, well.starts_per_hour) if case else None
    starts = sanitation.starts_per_hour(case.flow, volume) if case else None
    detention = sanitation.detention_time(effective, inflow) if inflow else None
    return Sump(volume, required, starts, effective, detention, area, inflow, case)
