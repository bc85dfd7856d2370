"""Sizes the stored volumes: the upper tank with its level control, the fire reserve and the wet well."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from pumpspec.physics import demand as formulas
from pumpspec.physics import sanitation
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.published import Published
from pumpspec.stages.study import Study

# A pump that exceeds the mean draw by less than this share never fills the tank.
_FILLING_TOLERANCE = 1e-6


@dataclass(frozen=True)
class StorageTank:
    """The upper tank, whose level starts and stops the pumps."""

    volume: Annotated[float, Published("m³.")]
    restart_volume: Annotated[float, Published("What is left when the pump restarts, m³.")]
    filling_time: Annotated[
        float | None, Published("From restart to full under the mean draw; null if it never fills, s.")
    ]
    starts_per_day: Annotated[float | None, Published("Under the mean draw.")]


def storage(study: Study) -> StorageTank | None:
    """Return the upper tank as the base case fills it, or None if there is no tank or no daily volume."""
    tank, duty, flow = study.spec.storage, study.duty, study.base.flow
    if tank is None or duty is None or duty.daily_volume is None:
        return None
    volume = formulas.tank_volume(duty.daily_volume, tank.days)
    restart_volume = formulas.restart_volume(tank.restart_at, volume)
    mean_draw = formulas.mean_draw(duty.daily_volume)
    if not flow or flow <= mean_draw * (1 + _FILLING_TOLERANCE):
        return StorageTank(volume, restart_volume, filling_time=None, starts_per_day=None)
    filling_time = formulas.filling_time(volume, restart_volume, flow, mean_draw)
    starts_per_day = formulas.starts_per_day(filling_time, volume, restart_volume, mean_draw)
    return StorageTank(volume, restart_volume, filling_time, starts_per_day)


@dataclass(frozen=True)
class FireSupply:
    """The volume to keep in reserve for a fire."""

    reserve: Annotated[float | None, Published("The operating flow, or else the design flow, for the duration, m³.")]
    greatest_reserve: Annotated[
        float | None, Published("The greatest of any case, each scenario for its own duration, m³.")
    ]

    @property
    def base_is_not_greatest(self) -> bool:
        """Return whether another case needs a greater reserve, by enough to show in hundredths of a m³."""
        return round(self.greatest_reserve or 0, 2) > round(self.reserve or 0, 2)


def fire_supply(studies: Sequence[Study]) -> FireSupply | None:
    """Return the fire reserve of the first of `studies`, or None if it is no fire system.

    The other studies are its scenarios, which count only towards the greatest reserve.
    """
    study, fire = studies[0], studies[0].spec.fire
    if fire is None:
        return None
    flow = study.base.flow or (study.design.flow if study.design else None)
    if flow is None:
        return FireSupply(None, None)
    reserves = [formulas.fire_reserve(flow, fire.duration)]
    for each in studies:
        duration = (each.spec.fire or fire).duration
        reserves += [formulas.fire_reserve(case.flow, duration) for case in each.cases if case.flow]
    return FireSupply(reserves[0], max(reserves))


@dataclass(frozen=True)
class Sump:
    """The volumes and the cycling of the wet well that the spec's `wet_well` describes."""

    volume: Annotated[float, Published("Between the levels at which the pumps stop and start, m³.")]
    required_volume: Annotated[float | None, Published("For the starts allowed, at the greatest flow of any case, m³.")]
    starts_per_hour: Annotated[float | None, Published("The most that `volume` gives.")]
    effective_volume: Annotated[float, Published("From the floor to the mean level, m³.")]
    detention_time: Annotated[float | None, Published("Of the starting mean inflow, s.")]
    # The area in plan, in m².
    area: float
    # The mean inflow at the start of the plan, in m³/s.
    inflow: float | None
    # The case with the greatest flow, which makes the pumps start most often.
    case: Case | None


def wet_well(study: Study) -> Sump | None:
    """Return the volumes and the cycling of the wet well, or None if the spec has none."""
    well = study.spec.wet_well
    if well is None:
        return None
    levels = study.conditions.vessels["suction"].levels
    area = well.area or sanitation.round_area(well.diameter)
    volume = sanitation.working_volume(area, levels.max, levels.min)
    effective_volume = sanitation.effective_volume(area, levels.max, levels.min, well.floor)
    plan = study.duty.plan if study.duty else None
    inflow = well.inflow or (plan.start.mean if plan and plan.start else None)
    busiest = max((case for case in study.cases if case.flow), key=lambda case: case.flow or 0, default=None)
    return Sump(
        volume=volume,
        required_volume=sanitation.cycling_volume(busiest.flow, well.starts_per_hour) if busiest else None,
        starts_per_hour=sanitation.starts_per_hour(busiest.flow, volume) if busiest else None,
        effective_volume=effective_volume,
        detention_time=sanitation.detention_time(effective_volume, inflow) if inflow else None,
        area=area,
        inflow=inflow,
        case=busiest,
    )
