"""What is given: the site, the liquid, the vessels and the pump house."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated

from pumpspec.physics import heads
from pumpspec.physics.demand import flow_per_pump
from pumpspec.physics.properties import pressure_altitude
from pumpspec.spec.diagnostics import path_text
from pumpspec.spec.models.conditions import Fluid
from pumpspec.spec.models.control import Control
from pumpspec.spec.models.lines import Levels
from pumpspec.spec.models.pumps import Pump
from pumpspec.spec.models.root import Spec
from pumpspec.spec.rules.liquid import air_pressure, liquid_properties, surface_pressures
from pumpspec.spec.rules.sections import sides
from pumpspec.stages.published import Published
from pumpspec.tracing.formula import total
from pumpspec.tracing.numbers import called, found, given_path, tabled

_WATER_BULK_MODULUS = 2.2e9
_SAME_TEMPERATURE = 0.01
_PROPERTIES = ("density", "specific_weight", "relative_density", "viscosity", "vapor_pressure")


@dataclass(frozen=True)
class SiteConditions:
    atmospheric_pressure: Annotated[float, Published("Absolute pressure of the air, Pa.")]
    gravity: Annotated[float, Published("Acceleration of gravity, m/s².")]
    altitude: Annotated[float, Published("As given, or where the standard atmosphere has the given pressure, m.")]
    ambient_temperature: float
    frequency: float


@dataclass(frozen=True)
class Liquid:
    density: Annotated[float, Published("kg/m³.")]
    specific_weight: Annotated[float, Published("N/m³.")]
    kinematic_viscosity: Annotated[float, Published("m²/s.")]
    vapor_pressure: Annotated[float | None, Published("Absolute, Pa.")]
    bulk_modulus: Annotated[float | None, Published("Pa.")]
    temperature: float
    # The given properties that a scenario has kept from a liquid that it changed.
    inherited: tuple[str, ...]
    doubtful_vapor_pressure: bool


@dataclass(frozen=True)
class LiquidSurface:
    """`pressures` are absolute, over the liquid: one, or the two ends of a band with the base case's first."""

    levels: Levels
    pressures: tuple[float, ...]
    is_closed: bool
    at_other_pressure: bool = False

    @property
    def pressure(self) -> float:
        return self.pressures[self.at_other_pressure]


@dataclass(frozen=True)
class PumpHouse:
    axis: float
    in_series: bool
    entries: tuple[Pump, ...]
    control: Control | None

    @property
    def drive(self) -> Control | None:
        return self.control if self.control and self.control.by == "speed" else None

    @cached_property
    def count(self) -> float:
        return total("n_p", [pump.count for pump in self.entries]) if self.entries else found("n_p", 1, "count")

    @cached_property
    def duty_set(self) -> tuple[int, ...]:
        return tuple(int(pump.count) for pump in self.entries)

    @property
    def has_submersible(self) -> bool:
        return any(pump.submersible for pump in self.entries)

    def share(self, flow: float) -> float:
        """The flow through each duty pump, if they share it equally."""
        return flow if self.in_series or self.count == 1 else flow_per_pump(flow, self.count)


@dataclass(frozen=True, eq=False)
class Conditions:
    """`vessels` go by their spec path."""

    scenario: str | None
    site: SiteConditions
    liquid: Liquid
    house: PumpHouse
    vessels: dict[str, LiquidSurface]

    @property
    def separation(self) -> float:
        """The gauge pressure at which the column separates. With no vapour pressure known, a perfect vacuum."""
        return (self.liquid.vapor_pressure or 0) - self.site.atmospheric_pressure

    def at_each_pressure(self) -> list["Conditions"]:
        """Every combination of the ends of the pressure bands, starting with these conditions."""
        variants = [self]
        for path, vessel in self.vessels.items():
            other = {path: replace(vessel, at_other_pressure=True)}
            variants += [replace(each, vessels=each.vessels | other) for each in variants if len(vessel.pressures) > 1]
        return variants

    def surface_head(self, path: str, level: float | None) -> float:
        vessel, symbol = self.vessels[path], "H_zs" if path == "suction" else "H_zd"
        if level is not None and not vessel.is_closed:
            return called(symbol, level)
        pressures = vessel.pressure, self.site.atmospheric_pressure
        return called(symbol, heads.surface_head(level, *pressures, self.liquid.specific_weight))


def _inherited(fluid: Fluid, base: Fluid) -> tuple[str, ...]:
    if abs(fluid.temperature - base.temperature) < _SAME_TEMPERATURE and fluid.is_same_liquid(base):
        return ()
    paths = (
        (name, [given_path(getattr(each, name)) for each in (fluid, base)]) for name in fluid.present(*_PROPERTIES)
    )
    # Points of viscosity hold at every temperature, and so have no one path.
    return tuple(name for name, (here, there) in paths if here == there and (here or not fluid.is_same_liquid(base)))


def _liquid(fluid: Fluid, original: Fluid, gravity: float) -> Liquid:
    modulus = fluid.bulk_modulus or (tabled("K_b", _WATER_BULK_MODULUS, "typical") if fluid.is_water else None)
    inherited = _inherited(fluid, original)
    more_volatile = fluid.temperature > original.temperature or not fluid.is_same_liquid(original)
    doubtful = "vapor_pressure" in inherited and more_volatile
    return Liquid(*liquid_properties(fluid, gravity), modulus, fluid.temperature, inherited, doubtful)


def properties(spec: Spec, base: Spec) -> Conditions:
    """For a scenario, `base` is the spec that it varies."""
    place, air = spec.site, air_pressure(spec.site)
    altitude = pressure_altitude(air) if place.atmospheric_pressure else place.altitude
    liquid = _liquid(spec.fluid, base.fluid, place.gravity)
    vessels = {
        path_text(path): LiquidSurface(
            side.level, surface_pressures(path, side, air, liquid.vapor_pressure), side.is_closed
        )
        for path, side in sides(spec)
        if side.level
    }
    site = SiteConditions(air, place.gravity, altitude, place.ambient_temperature, place.frequency)
    house = PumpHouse(spec.station.elevation, spec.station.arrangement == "series", spec.pumps, spec.control)
    return Conditions(spec.document.scenario, site, liquid, house, vessels)
