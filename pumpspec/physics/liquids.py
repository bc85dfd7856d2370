"""Properties of liquids other than water, from the libraries that hold their correlations.

A pure liquid is identified by its CAS number. Temperatures are in K. The libraries are imported only when needed,
because their tables are slow to load.
"""

from functools import cache
from itertools import pairwise
from typing import Any

from pumpspec.physics.properties import water
from pumpspec.tracing.expression import Real, log10
from pumpspec.tracing.formula import formula
from pumpspec.tracing.numbers import called, found
from pumpspec.units import ZERO_CELSIUS

# The least and greatest share of glycol, by mass, that the correlations cover.
GLYCOL_CONCENTRATIONS = (0.0, 0.6)
_HOTTEST_GLYCOL = ZERO_CELSIUS + 100
# A share by volume is taken as measured out at this temperature, in K.
_MIXING_TEMPERATURE = ZERO_CELSIUS + 20
SEA_WATER_TEMPERATURES = (ZERO_CELSIUS, ZERO_CELSIUS + 120)
# The Heat Atlas states no range. Within these shares of the critical temperature, it agrees with Perry's tables.
_HEAT_ATLAS_RANGE = (0.33, 0.6)
# In m²/s. Under this viscosity, Walther's relation with its constant 0.7 is not a straight line.
LEAST_WALTHER_VISCOSITY = 2e-6


@cache
def _perry() -> tuple[Any, Any, Any]:
    """Return the tables of density, viscosity and vapour pressure from Perry's handbook."""
    from chemicals import vapor_pressure, viscosity, volume

    return volume.rho_data_Perry_8E_105_l, viscosity.mu_data_Perrys_8E_2_313, vapor_pressure.Psat_data_Perrys2_8


@cache
def _heat_atlas() -> tuple[Any, Any, Any]:
    """Return the tables of density, viscosity and vapour pressure from the VDI Heat Atlas."""
    from chemicals import vapor_pressure, viscosity, volume

    return volume.rho_data_VDI_PPDS_2, viscosity.mu_data_VDI_PPDS_7, vapor_pressure.Psat_data_VDI_PPDS_3


def _names_in(tables: tuple[Any, Any, Any]) -> dict[str, str]:
    """Return the names, by CAS number, of the liquids that are in all three tables, other than air and water."""
    densities, viscosities, vapor_pressures = tables
    names = {
        cas: name.strip()
        for cas, name in densities.Chemical.items()
        if cas in viscosities.index and cas in vapor_pressures.index
    }
    return {cas: name for cas, name in names.items() if name not in ("Air", "Water")}


def _is_in_perry(cas: str) -> bool:
    return all(cas in table.index for table in _perry())


def _thins_as_it_warms(cas: str) -> bool:
    """Return whether the Heat Atlas's viscosity falls all through the liquid's range. Some of its fits turn back."""
    from chemicals.viscosity import PPDS9

    low, high = pure_temperatures(cas)
    _, viscosities, _ = _heat_atlas()
    mu = viscosities.loc[cas]
    coefficients = mu.A, mu.B, mu.C, mu.D, mu.E
    values = [PPDS9(low + (high - low) * n / 50, *coefficients) for n in range(51)]
    return low < high and all(cold > warm for cold, warm in pairwise(values))


def pure_names() -> dict[str, str]:
    """Return the names, by CAS number, of the liquids that have all three correlations in one handbook."""
    others = _names_in(_heat_atlas()).items()
    return _names_in(_perry()) | {
        cas: name for cas, name in others if not _is_in_perry(cas) and _thins_as_it_warms(cas)
    }


def pure_temperatures(cas: str) -> tuple[float, float]:
    """Return the lowest and highest temperatures at which all three of a pure liquid's correlations hold."""
    if not _is_in_perry(cas):
        _, _, vapor_pressures = _heat_atlas()
        row = vapor_pressures.loc[cas]
        least, most = _HEAT_ATLAS_RANGE
        return float(max(row.Tm, least * row.Tc)), float(most * row.Tc)
    rows = [table.loc[cas] for table in _perry()]
    return float(max(row.Tmin for row in rows)), float(min(row.Tmax for row in rows))


def _by_perry(cas: str, kelvin: float) -> tuple[float, float, float]:
    """Return the density, viscosity and vapour pressure by Perry's Chemical Engineers' Handbook, 8th edition.

    Ethanol at 20 °C has 789 kg/m³, 1.2 mPa·s and 5.9 kPa.
    """
    from chemicals.dippr import EQ101, EQ105
    from chemicals.identifiers import search_chemical

    rho, mu, p_v = (table.loc[cas] for table in _perry())
    viscosity, pressure = (EQ101(kelvin, row.C1, row.C2, row.C3, row.C4, row.C5) for row in (mu, p_v))
    return EQ105(kelvin, rho.C1, rho.C2, rho.C3, rho.C4) * search_chemical(cas).MW / 1000, viscosity, pressure


def _by_heat_atlas(cas: str, kelvin: float) -> tuple[float, float, float]:
    """Return the density, viscosity and vapour pressure by the PPDS equations of the VDI Heat Atlas, 2nd edition.

    Glycerol at 20 °C has 1261 kg/m³ and 1.4 Pa·s.
    """
    from chemicals.vapor_pressure import Wagner
    from chemicals.viscosity import PPDS9
    from chemicals.volume import volume_VDI_PPDS

    rho, mu, p_v = (table.loc[cas] for table in _heat_atlas())
    return (
        rho.MW / 1000 / volume_VDI_PPDS(kelvin, rho.Tc, rho.rhoc, rho.A, rho.B, rho.C, rho.D, rho.MW),
        PPDS9(kelvin, mu.A, mu.B, mu.C, mu.D, mu.E),
        Wagner(kelvin, p_v.Tc, p_v.Pc, p_v.A, p_v.B, p_v.C, p_v.D),
    )


def pure(cas: str, temperature: float) -> tuple[float, float, float]:
    """Return the density (kg/m³), dynamic viscosity (Pa·s) and vapour pressure (Pa) of a saturated pure liquid.

    The temperature must be within `pure_temperatures`.
    """
    source, correlations = ("perry", _by_perry) if _is_in_perry(cas) else ("heat_atlas", _by_heat_atlas)
    density, viscosity, vapor_pressure = map(float, correlations(cas, float(temperature)))
    traced_temperature = called("T", temperature)
    return (
        found("rho", density, source, traced_temperature),
        found("mu", viscosity, source, traced_temperature),
        found("p_v", vapor_pressure, source, traced_temperature),
    )


def _solution(name: str, concentration: float) -> Any:
    from scp.ethylene_glycol import EthyleneGlycol
    from scp.propylene_glycol import PropyleneGlycol

    return (EthyleneGlycol if name == "ethylene_glycol" else PropyleneGlycol)(float(concentration))


def glycol_temperatures(name: str, concentration: float) -> tuple[float, float]:
    """Return the lowest and highest temperatures of a glycol solution's data: its freezing point, and 100 °C."""
    return _solution(name, concentration).t_freeze + ZERO_CELSIUS, _HOTTEST_GLYCOL


def glycol(name: str, concentration: float, temperature: float) -> tuple[float, float, float]:
    """Return the density (kg/m³), dynamic viscosity (Pa·s) and vapour pressure (Pa) of a glycol solution in water.

    The correlations (Melinder, 2010) hold up to 60 % by mass, within `glycol_temperatures`. They give 1038 kg/m³ for
    30 % of ethylene glycol at 20 °C. As a safe bound, the vapour pressure is water's, and no less than at 0 °C.
    """
    solution = _solution(name, concentration)
    traced_temperature = called("T", temperature)
    celsius = min(max(temperature - ZERO_CELSIUS, solution.t_freeze), 100)
    _, _, water_vapor_pressure = water(max(temperature, ZERO_CELSIUS))
    return (
        found("rho", solution.density(celsius), "melinder", traced_temperature, concentration),
        found("mu", solution.viscosity(celsius), "melinder", traced_temperature, concentration),
        found("p_v", water_vapor_pressure, "water_bound", traced_temperature),
    )


@formula("x_m")
def share_by_mass(x_v: Real, rho_g: Real, rho_w: Real) -> Real:
    """Return a glycol's share of a solution by mass, from its share of the volumes before they are mixed.

    Units: share by volume x_v and the result have no unit; densities of the glycol rho_g and of water rho_w in kg/m³.
    Range: from 0 to 1.
    Source: definition.
    Example: by hand, 30 L of 1114 kg/m³ and 70 L of 998 kg/m³ weigh 33.42 kg and 69.86 kg.

    >>> round(share_by_mass(0.3, 1114, 998), 4)
    0.3236
    """
    return x_v * rho_g / (x_v * rho_g + (1 - x_v) * rho_w)


def glycol_share_by_mass(cas: str, by_volume: float) -> float:
    """Return the share by mass of a glycol that makes up `by_volume` of the two liquids, measured out at 20 °C."""
    glycol_density, water_density = pure(cas, _MIXING_TEMPERATURE)[0], water(_MIXING_TEMPERATURE)[0]
    return share_by_mass(by_volume, called("rho_g", glycol_density), called("rho_w", water_density))


def sea_water(salinity: float, temperature: float) -> tuple[float, float, float]:
    """Return the density (kg/m³), dynamic viscosity (Pa·s) and vapour pressure (Pa) of sea water.

    `salinity` is in kg/kg. Fresh water's values are corrected by equations 8 and 22 of Sharqawy, Lienhard and Zubair
    (2010), which hold within 0.1 % and 1.5 %. Salt lowers the vapour pressure, so fresh water's is a safe bound.

    >>> round(sea_water(0.035, 293.15)[0])
    1025
    """
    density, viscosity, vapor_pressure = water(temperature)
    t = temperature - ZERO_CELSIUS
    density += salinity * (802.0 - 2.001 * t + 1.677e-2 * t**2 - 3.060e-5 * t**3 - 1.613e-5 * salinity * t**2)
    linear, quadratic = 1.541 + 1.998e-2 * t - 9.52e-5 * t**2, 7.974 - 7.561e-2 * t + 4.724e-4 * t**2
    viscosity *= 1 + linear * salinity + quadratic * salinity**2
    traced_temperature = called("T", temperature)
    return (
        found("rho", density, "sharqawy", traced_temperature),
        found("mu", viscosity, "sharqawy", traced_temperature),
        found("p_v", vapor_pressure, "water_bound", traced_temperature),
    )


@formula("W", viscosity="cSt")
def walther_ordinate(nu: Real) -> Real:
    """Return Walther's ordinate of a viscosity, log log(ν + 0.7), which is linear in log T for an oil.

    Units: kinematic viscosity nu in m²/s; the result has no unit. The constant 0.7 is in cSt, to which nu is converted.
    Range: mineral oils over 2 cSt.
    Source: Walther's relation, the basis of ASTM D341.
    Example: 99.3 cSt gives log log 100 = log 2.

    >>> round(walther_ordinate(99.3e-6), 6)
    0.30103
    """
    return log10(log10(nu + 0.7))


@formula("W")
def walther_between(T: Real, T_1: Real, T_2: Real, W_1: Real, W_2: Real) -> Real:
    """Return Walther's ordinate at a temperature, on the straight line in log T through two known points.

    Units: temperature T, colder temperature T_1 and hotter temperature T_2 in K; colder point's ordinate W_1, hotter
        point's ordinate W_2 and the result have no unit.
    Range: mineral oils over 2 cSt. Outside the two temperatures it extrapolates.
    Source: Walther's relation, the basis of ASTM D341.
    Example: 330 K is the geometric mean of 300 K and 363 K, so its ordinate lies halfway.

    >>> round(walther_between(330, 300, 363, 0.3, 0.1), 6)
    0.2
    """
    return W_1 + (W_2 - W_1) * log10(T / T_1) / log10(T_2 / T_1)


@formula("nu", viscosity="cSt")
def walther_viscosity(W: Real) -> Real:
    """Return the kinematic viscosity that has a given Walther's ordinate.

    Units: ordinate W has no unit; the result is in m²/s. The constants are for cSt, and the call converts.
    Range: mineral oils over 2 cSt.
    Source: Walther's relation, the basis of ASTM D341.
    Example: an oil of 68 cSt at 40 °C and 8.6 cSt at 100 °C has W = 0.1659 at 60 °C, and so 10^1.4652 − 0.7 = 28.5 cSt.

    >>> round(walther_viscosity(0.1659) * 1e6, 1)
    28.5
    """
    return 10 ** (10**W) - 0.7
