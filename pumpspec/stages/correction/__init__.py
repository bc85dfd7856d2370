"""Corrects the pumps' water curves for the liquid, and finds the water duty that is equivalent to a viscous one."""

from collections.abc import Sequence
from dataclasses import dataclass

from pumpspec.physics.viscosity import NEGLIGIBLE_VISCOSITY
from pumpspec.spec.models.pumps import Pump, ViscosityCorrection
from pumpspec.stages.correction.factors import Factors, WaterEquivalent, applies, duty_factors, water_equivalent
from pumpspec.stages.correction.unit import PumpUnit, install
from pumpspec.stages.correction.water_curves import WaterCurves, at_top_speed
from pumpspec.stages.properties import Conditions
from pumpspec.stages.system_curve.point import SystemPoint


@dataclass(frozen=True)
class ViscousDuty:
    """The viscosity factors that follow from the duty alone, without a pump's curves.

    `applied` are those that the spec's settings call for, and `equivalent` is the water duty that they give. `forgone`
    are what HI 9.6.7 would give, which shows what is at stake when none are applied.
    """

    applied: Factors | None = None
    forgone: Factors | None = None
    equivalent: WaterEquivalent | None = None


def viscous_duty(conditions: Conditions, design: SystemPoint | None) -> ViscousDuty:
    """Return the viscosity factors for one pump at the design point, by the first entry's settings.

    There are none without a design point that needs a positive head.
    """
    if design is None or design.head <= 0:
        return ViscousDuty()
    house = conditions.house
    viscosity = conditions.liquid.kinematic_viscosity
    entry = house.entries[0] if house.entries else Pump.model_construct()
    head = house.head_of_one(design.head)
    applied = forgone = equivalent = None
    if applies(entry.viscosity_correction, viscosity):
        applied = duty_factors(entry.viscosity_correction, viscosity, design.pump_flow, head, entry.stages)
        equivalent = water_equivalent(applied, design.flow, design.head)
    if viscosity >= NEGLIGIBLE_VISCOSITY:
        forgone = duty_factors(ViscosityCorrection.model_construct(), viscosity, design.pump_flow, head, entry.stages)
    return ViscousDuty(applied, forgone, equivalent)


def correction(conditions: Conditions, curves: Sequence[WaterCurves | None]) -> tuple[PumpUnit | None, ...]:
    """Return each entry's pump as it runs with the liquid, at its greatest speed; None for an entry with no curve."""
    return tuple(
        install(conditions, index, at_top_speed(water, conditions.house)) if water else None
        for index, water in enumerate(curves)
    )
