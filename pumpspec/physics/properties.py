"""Properties of the liquid and of the atmosphere."""

from functools import cache

from chemicals.iapws import iapws97_region1_rho
from chemicals.vapor_pressure import Psat_IAPWS
from chemicals.viscosity import mu_IAPWS
from fluids.atmosphere import ATMOSPHERE_1976

from pumpspec.physics.roots import root
from pumpspec.tracing.expression import Real
from pumpspec.tracing.formula import formula
from pumpspec.tracing.numbers import called, found, tabled
from pumpspec.units import GRAVITY, REFERENCE_DENSITY, ZERO_CELSIUS

# In K. This is region 1 of IAPWS-IF97, the compressed liquid.
WATER_TEMPERATURES = (ZERO_CELSIUS, 623.15)
# In m. The standard atmosphere is used between these.
ALTITUDES = (-500.0, 6000.0)
SEA_LEVEL_PRESSURE = 101325.0  # Pa


def water(temperature: float) -> tuple[float, float, float]:
    """Return the density (kg/m³), dynamic viscosity (Pa·s) and vapour pressure (Pa) of water at a temperature in K.

    The water is liquid, at 1 atm or at saturation if that is higher. The values are those of IAPWS-IF97 and of the
    IAPWS viscosity of 2008, from 0 to 350 °C. At 20 °C they are 998.2 kg/m³, 1.002 mPa·s and 2339 Pa.
    """
    vapor_pressure = Psat_IAPWS(temperature)
    density = iapws97_region1_rho(temperature, max(vapor_pressure, SEA_LEVEL_PRESSURE))
    traced_temperature = called("T", temperature)
    return (
        found("rho", density, "iapws", traced_temperature),
        found("mu", mu_IAPWS(temperature, density), "iapws", traced_temperature),
        found("p_v", vapor_pressure, "iapws", traced_temperature),
    )


def atmospheric_pressure(altitude: float) -> float:
    """Return the pressure in Pa of the 1976 U.S. standard atmosphere, at an altitude in m.

    It is used from −500 to 6000 m, and gives 89,876 Pa at 1000 m.
    """
    return found("p_atm", ATMOSPHERE_1976(float(altitude)).P, "atmosphere", called("z_site", altitude))


def pressure_altitude(pressure: float) -> float:
    """Return the altitude in m at which the 1976 U.S. standard atmosphere has a pressure in Pa.

    That altitude must be between −3000 and 12,000 m.
    """
    altitude = root(lambda height: ATMOSPHERE_1976(height).P - pressure, -3000, 12000)
    return found("z_site", altitude, "atmosphere", called("p_atm", pressure))


@formula("gamma")
def specific_weight(rho: Real, g: Real) -> Real:
    """Return the weight of a cubic metre of a liquid.

    Units: density rho in kg/m³; gravity g in m/s²; the result is in N/m³.
    Range: any liquid.
    Source: definition.
    Example: by hand, 1000 × 9.81.

    >>> specific_weight(1000, 9.81)
    9810.0
    """
    return rho * g


@formula("rho")
def density_from_weight(gamma: Real, g: Real) -> Real:
    """Return a liquid's density, from its specific weight.

    Units: specific weight gamma in N/m³; gravity g in m/s²; the result is in kg/m³.
    Range: any liquid.
    Source: definition of specific weight.
    Example: by hand, 7848 / 9.81.

    >>> density_from_weight(7848, 9.81)
    800.0
    """
    return gamma / g


@formula("rho")
def density_from_relative(d: Real) -> Real:
    """Return a liquid's density, from its density relative to water.

    Units: relative density d has no unit; the result is in kg/m³.
    Range: a relative density that refers to water of 1000 kg/m³.
    Source: definition.
    Example: by hand, 1000 × 0.85.

    >>> density_from_relative(0.85)
    850.0
    """
    return REFERENCE_DENSITY * d


@formula("nu")
def kinematic_viscosity(mu: Real, rho: Real) -> Real:
    """Return a liquid's kinematic viscosity, from its dynamic viscosity.

    Units: dynamic viscosity mu in Pa·s; density rho in kg/m³; the result is in m²/s.
    Range: a Newtonian liquid.
    Source: definition.
    Example: by hand, 0.18 / 900.

    >>> round(kinematic_viscosity(0.18, 900), 6)
    0.0002
    """
    return mu / rho


@formula("p_a")
def absolute_pressure(p_atm: Real, p_g: Real) -> Real:
    """Return the absolute pressure over a liquid, from its gauge pressure.

    Units: atmospheric pressure p_atm and gauge pressure p_g in Pa; the result is in Pa.
    Range: a gauge pressure no lower than a full vacuum, −p_atm.
    Source: definition of gauge pressure.
    Example: by hand, 101,325 + 50,000.

    >>> absolute_pressure(101_325, 50_000)
    151325
    """
    return p_atm + p_g


@cache
def cold_water_head() -> float:
    """Return the head by which the sea-level atmosphere exceeds the vapour pressure of water at 25 °C: 10.04 m."""
    density, _, vapor_pressure = water(ZERO_CELSIUS + 25)
    return tabled("H_atm0", (SEA_LEVEL_PRESSURE - vapor_pressure) / (density * GRAVITY), "cold_water")
