"""Works out the liquid's properties and the pressures over its surfaces.

Validation calls these functions to report what is impossible, and the stages call them for the values.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from pumpspec.messages import msg
from pumpspec.physics import liquids, properties
from pumpspec.spec.diagnostics import KeyPath, invalid, path_text, quote
from pumpspec.spec.models.conditions import DENSITY_KEYS, GREATEST_VISCOSITY, Fluid, Site, ViscosityPoint
from pumpspec.spec.models.lines import Side
from pumpspec.spec.values.measure import Measure
from pumpspec.tracing.numbers import called
from pumpspec.units import ZERO_CELSIUS

# A density or a viscosity given for water may differ from water's own by this fraction and by this factor.
_DENSITY_TOLERANCE = 0.05
_VISCOSITY_FACTOR = 2
# The lowest viscosity that is interpolated by Walther's equation for oils, in m²/s.
_THINNEST_OIL = 0.4e-6
_NAME_THE_LIQUID = msg("if it is another liquid, give its `name`, density and viscosity")


class Properties(NamedTuple):
    """The liquid at its pumping temperature, in kg/m³, N/m³, m²/s and Pa. The vapour pressure is None if unknown."""

    density: float
    specific_weight: float
    kinematic_viscosity: float
    vapor_pressure: float | None


class _BuiltInProperties(NamedTuple):
    """The data of a built-in liquid at the pumping temperature, in kg/m³, Pa·s and Pa."""

    density: float
    dynamic_viscosity: float
    vapor_pressure: float


def air_pressure(site: Site) -> float:
    """Return the atmospheric pressure in Pa, as given or else from the altitude."""
    return site.atmospheric_pressure or properties.atmospheric_pressure(site.altitude)


def _check_temperature(fluid: Fluid, low: float, high: float, is_solution: bool) -> None:
    """Raise `Invalid` unless the liquid's temperature is in the range of its data, `low` to `high` in K."""
    coldest, hottest = low - ZERO_CELSIUS, high - ZERO_CELSIUS
    if is_solution and fluid.temperature < low:
        message = msg("the solution freezes at {coldest:.1f} °C", coldest=coldest)
        raise invalid(message, msg("raise its `concentration`, or check the temperature"), ("fluid", "temperature"))
    if not low - 1e-9 <= fluid.temperature <= high + 1e-9:
        message = msg(
            "the data of {name} hold from {coldest:.1f} °C, near which it may freeze, to {hottest:.1f} °C",
            name=quote(fluid.name),
            coldest=coldest,
            hottest=hottest,
        )
        raise invalid(
            message, msg("check the temperature, or give its density and viscosity"), ("fluid", "temperature")
        )


def _built_in_properties(fluid: Fluid) -> _BuiltInProperties | None:
    """Return the data of a built-in liquid, or None for any other. Raises `Invalid` outside the range of the data."""
    liquid = fluid.built_in
    if liquid is None:
        return None
    if liquid.salinity:
        _check_temperature(fluid, *liquids.SEA_WATER_TEMPERATURES, is_solution=False)
        return _BuiltInProperties(*liquids.sea_water(liquid.salinity, fluid.temperature))
    if liquid.kind == "water":
        return _BuiltInProperties(*properties.water(fluid.temperature))
    concentration = fluid.mass_concentration
    if concentration is None or concentration == 1:
        _check_temperature(fluid, *liquids.pure_temperatures(liquid.cas), is_solution=False)
        return _BuiltInProperties(*liquids.pure(liquid.cas, fluid.temperature))
    if concentration > liquids.GLYCOL_CONCENTRATIONS[1] + 1e-12:
        message = msg("the data of a glycol solution hold up to 60 % by mass")
        raise invalid(message, msg("give its density and viscosity instead"), ("fluid", "concentration"))
    _check_temperature(fluid, *liquids.glycol_temperatures(liquid.key, concentration), is_solution=True)
    return _BuiltInProperties(*liquids.glycol(liquid.key, concentration, fluid.temperature))


def _as_kinematic(viscosity: Measure, density: float) -> float:
    """Return a viscosity in m²/s, whether it was typed as kinematic or as dynamic."""
    is_dynamic = viscosity.dimension == "dynamic viscosity"
    return properties.kinematic_viscosity(viscosity, density) if is_dynamic else viscosity


def _interpolate_viscosity(points: Sequence[ViscosityPoint], temperature: float, density: float) -> float:
    """Return the kinematic viscosity at `temperature` in m²/s, by Walther's equation.

    It uses the two points on either side of the temperature or, outside their range, the two nearest.
    """
    ordered = sorted(points, key=lambda point: point.at)
    cold, hot = next((pair for pair in pairwise(ordered) if temperature <= pair[1].at), ordered[-2:])
    cold_viscosity = _as_kinematic(cold.value, density)
    hot_viscosity = _as_kinematic(hot.value, density)
    if hot_viscosity < _THINNEST_OIL:
        raise invalid(
            msg("holds a point under 0.4 cSt, which no line for oils passes through"), path=("fluid", "viscosity")
        )
    ordinate = liquids.walther_between(
        temperature, cold.at, hot.at, liquids.walther_ordinate(cold_viscosity), liquids.walther_ordinate(hot_viscosity)
    )
    if ordinate > liquids.walther_ordinate(GREATEST_VISCOSITY):
        raise invalid(
            msg("gives over 100 000 cSt at this temperature"), msg("check the temperature"), ("fluid", "viscosity")
        )
    return liquids.walther_viscosity(ordinate)


def _refuse_unlike_water(fluid: Fluid, density: float, viscosity: float, water: _BuiltInProperties) -> None:
    """Raise `Invalid` if a liquid that is called water has a density or a kinematic viscosity far from water's."""
    if abs(density / water.density - 1) > _DENSITY_TOLERANCE:
        message = msg("is over 5 % off water's {own:.1f} kg/m³ at this temperature", own=water.density)
        raise invalid(message, _NAME_THE_LIQUID, ("fluid", *fluid.present(*DENSITY_KEYS)))
    viscosity_ratio = viscosity * water.density / water.dynamic_viscosity
    if not 1 / _VISCOSITY_FACTOR <= viscosity_ratio <= _VISCOSITY_FACTOR:
        water_centistokes = water.dynamic_viscosity / water.density * 1e6
        message = msg("is over twice off water's {own:.3g} cSt at this temperature", own=water_centistokes)
        raise invalid(message, _NAME_THE_LIQUID, ("fluid", "viscosity"))


def _given_density(fluid: Fluid, gravity: float) -> float | None:
    """Return the density in kg/m³ from whichever key gives it, or None if none does."""
    if fluid.specific_weight is not None:
        return properties.density_from_weight(fluid.specific_weight, gravity)
    if fluid.relative_density is not None:
        return properties.density_from_relative(fluid.relative_density)
    return fluid.density


def liquid_properties(fluid: Fluid, gravity: float) -> Properties:
    """Return the liquid's properties. Each one that the spec gives replaces the built-in liquid's.

    Raises `Invalid` if the liquid is outside the range of its data, or is called water but is unlike it.
    """
    built_in = _built_in_properties(fluid)
    density = _given_density(fluid, gravity)
    vapor_pressure = fluid.vapor_pressure
    if built_in:
        density = density or built_in.density
        viscosity = properties.kinematic_viscosity(built_in.dynamic_viscosity, built_in.density)
        if vapor_pressure is None:
            vapor_pressure = built_in.vapor_pressure
    # `Fluid` has made sure that a liquid which is not built in gives its density and its viscosity.
    assert density is not None
    if isinstance(fluid.viscosity, tuple):
        viscosity = _interpolate_viscosity(fluid.viscosity, fluid.temperature, density)
    elif fluid.viscosity is not None:
        viscosity = _as_kinematic(fluid.viscosity, density)
    if built_in and fluid.is_water:
        _refuse_unlike_water(fluid, density, viscosity, built_in)
    specific_weight = fluid.specific_weight or properties.specific_weight(density, gravity)
    return Properties(density, specific_weight, viscosity, vapor_pressure)


def surface_pressures(line: KeyPath, side: Side, atmosphere: float, vapor_pressure: float | None) -> tuple[float, ...]:
    """Return the absolute pressures in Pa over the liquid in the vessel of `side`, whose key path is `line`.

    A band gives two, and the one that asks for more head comes first: the lower in the suction, and the higher
    elsewhere. Raises `Invalid` if a pressure is below a vacuum or would let the liquid boil.
    """
    gauges: Sequence[float | None] = side.gauge_pressures or (None,)
    if line != ("suction",):
        gauges = gauges[::-1]
    return tuple(_surface_pressure(line, side, gauge, atmosphere, vapor_pressure) for gauge in gauges)


def _surface_pressure(
    line: KeyPath, side: Side, gauge: float | None, atmosphere: float, vapor_pressure: float | None
) -> float:
    """Return one absolute pressure in Pa. `gauge` is None if the vessel states no gauge pressure."""
    name = path_text(line)
    path = (*line, *side.present("gauge_pressure", "absolute_pressure"))
    if side.absolute_pressure == "vapor":
        if not vapor_pressure:
            raise invalid(msg("a vessel at saturation needs the liquid's `vapor_pressure`"), path=path)
        pressure = vapor_pressure
    elif gauge is not None:
        pressure = properties.absolute_pressure(atmosphere, gauge)
    else:
        pressure = side.absolute_pressure or atmosphere
    if pressure <= 0:
        raise invalid(msg("is below a perfect vacuum"), path=path)
    if vapor_pressure and vapor_pressure > pressure * (1 + 1e-9):
        raise invalid(
            msg(
                "the liquid would boil: its vapour pressure, {vapor_pressure:.4g} kPa, is above the "
                "{pressure:.4g} kPa over the {name} level",
                vapor_pressure=vapor_pressure / 1e3,
                pressure=pressure / 1e3,
                name=name,
            ),
            msg(
                "check the temperature, or give the vessel's pressure, as in `{name}.absolute_pressure: vapor`",
                name=name,
            ),
            path,
        )
    return called("p_s" if name == "suction" else "p_d", pressure)
