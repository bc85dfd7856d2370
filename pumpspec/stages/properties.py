"""The site and the liquid."""

from dataclasses import dataclass
from typing import Annotated

from pumpspec.physics.properties import pressure_altitude
from pumpspec.physics.traced import tabled
from pumpspec.spec.liquid import air_pressure, liquid_properties
from pumpspec.spec.models.root import Spec
from pumpspec.stages.published import Published

_WATER_BULK_MODULUS = 2.2e9


@dataclass(frozen=True)
class Site:
    atmospheric_pressure: Annotated[float, Published("Absolute pressure of the air, Pa.")]
    gravity: Annotated[float, Published("Acceleration of gravity, m/s².")]
    altitude: Annotated[float, Published("As given, or where the standard atmosphere has the given pressure, m.")]


@dataclass(frozen=True)
class Liquid:
    density: Annotated[float, Published("kg/m³.")]
    specific_weight: Annotated[float, Published("N/m³.")]
    kinematic_viscosity: Annotated[float, Published("m²/s.")]
    vapor_pressure: Annotated[float | None, Published("Absolute, Pa.")]
    bulk_modulus: Annotated[float | None, Published("Pa.")]


def resolve_site(spec: Spec) -> Site:
    stated = spec.site.atmospheric_pressure
    return Site(air_pressure(spec.site), spec.site.gravity, pressure_altitude(stated) if stated else spec.site.altitude)


def resolve_liquid(spec: Spec) -> Liquid:
    water_modulus = tabled("K_b", _WATER_BULK_MODULUS, "typical") if spec.fluid.is_water else None
    return Liquid(*liquid_properties(spec.fluid, spec.site.gravity), spec.fluid.bulk_modulus or water_modulus)
