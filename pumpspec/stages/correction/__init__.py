"""The pumps as they run with the liquid, and the water duty of a viscous one."""

from collections.abc import Sequence
from dataclasses import dataclass

from pumpspec.physics.pumps import head_per_pump
from pumpspec.physics.viscosity import NEGLIGIBLE_VISCOSITY
from pumpspec.spec.models.pumps import Pump, ViscosityCorrection
from pumpspec.stages.correction.factors import Factors, WaterEquivalent, applies, duty_factors, water_equivalent
from pumpspec.stages.correction.unit import PumpUnit, install
from pumpspec.stages.correction.water_curves import WaterCurves, at_top_speed
from pumpspec.stages.properties import Conditions
from pumpspec.stages.system_curve.system import SystemPoint


@dataclass(frozen=True)
class ViscousDuty:
    """The factors that follow from the duty alone: those `applied`, and HI 9.6.7's where none are."""

    applied: Factors | None = None
    forgone: Factors | None = None
    equivalent: WaterEquivalent | None = None


def viscous_duty(conditions: Conditions, design: SystemPoint | None) -> ViscousDuty:
    house, viscosity = conditions.house, conditions.liquid.kinematic_viscosity
    if design is None or design.head <= 0:
        return ViscousDuty()
    entry = house.entries[0] if house.entries else Pump.model_construct()
    head = head_per_pump(design.head, house.count) if house.in_series and house.count > 1 else design.head
    applied, forgone = (
        duty_factors(settings, viscosity, design.pump_flow, head, entry.stages) if wanted else None
        for settings, wanted in (
            (entry.viscosity_correction, applies(entry.viscosity_correction, viscosity)),
            (ViscosityCorrection.model_construct(), viscosity >= NEGLIGIBLE_VISCOSITY),
        )
    )
    return ViscousDuty(applied, forgone, water_equivalent(applied, design.flow, design.head) if applied else None)


def correction(curves: Sequence[WaterCurves | None], conditions: Conditions) -> tuple[PumpUnit | None, ...]:
    """None for an entry with no curve."""
    return tuple(
        install(conditions, n, at_top_speed(water, conditions.house)) if water else None
        for n, water in enumerate(curves)
    )
