"""The `site` and `fluid` sections: where the pumps work, and what they pump."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import ValidatorFunctionWrapHandler, WrapValidator

from pumpspec.data.liquids import KnownLiquid, other_liquids, usual_liquids
from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.physics.liquids import glycol_share_by_mass
from pumpspec.physics.properties import ALTITUDES, WATER_TEMPERATURES, water
from pumpspec.spec.diagnostics import Problem, invalid, nearest, quote
from pumpspec.spec.models.base import REQUIRED, Section, assumed, key
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.values.fields import Flag, Text, ValueParser, given, number, quantity, share
from pumpspec.spec.values.measure import Measure
from pumpspec.units import GRAVITY, ZERO_CELSIUS

DENSITY_KEYS = ("density", "specific_weight", "relative_density")
_Temperature = Annotated[float, quantity("T", "temperature", 70, 700)]
GREATEST_VISCOSITY = 0.1  # m²/s
# Sewage or raw water whose properties are given still counts as water if they are this close to water's own.
_WATER_LIKE_DENSITY_TOLERANCE = 0.04
_WATER_LIKE_VISCOSITY_RATIOS = (0.55, 1.9)
# How similar a name must be, from 0 to 1, to be suggested. The bar is high because only a typing slip is worth
# correcting: the name of a different liquid is no help.
_MIN_LIQUID_SIMILARITY = 0.82
_MIN_WATER_SIMILARITY = 0.7
_BY_MASS = share("x_m", 0, 1)
# What may follow the % of a concentration, without its spaces and punctuation.
_BY_MASS_WORDS = ("", "mm", "ww", "pp", "wt", "bymass", "byweight", "emmassa", "empeso")
_BY_VOLUME_WORDS = ("vv", "vol", "byvolume", "emvolume")
_VISCOSITY = quantity("nu", "kinematic viscosity", 5e-8, GREATEST_VISCOSITY, ("mu", "dynamic viscosity", 5e-5, 100))


class Site(Section):
    """The `site` section: the atmosphere, gravity and electricity supply at the installation."""

    altitude: Annotated[float, quantity("z_site", "length", *ALTITUDES)] = key(
        "Height above sea level; gives the atmospheric pressure.",
        "760 m",
        assumed("site.altitude", "z_site", 0),
        shown="0 m",
    )
    atmospheric_pressure: Annotated[float, quantity("p_atm", "absolute pressure", 45e3, 110e3)] | None = key(
        "Absolute pressure of the air, instead of `altitude`.", "92.5 kPa"
    )
    gravity: Annotated[float, quantity("g", "acceleration", 9.7, 10)] = key(
        "Acceleration of gravity.", "9.81 m/s2", assumed("site.gravity", "g", GRAVITY), shown="9.80665 m/s2"
    )
    frequency: Annotated[float, quantity("f_0", "frequency", 50, 60)] = key(
        "Mains frequency: 50 Hz or 60 Hz.", "50 Hz", assumed("site.frequency", "f_0", 60), shown="60 Hz"
    )
    ambient_temperature: Annotated[float, quantity("T_a", "temperature", 213.15, 353.15)] = key(
        "Hottest air around the motor, for its derating.",
        "45 °C",
        assumed("site.ambient_temperature", "T_a", ZERO_CELSIUS + 40),
        shown="40 °C",
    )

    def problems(self) -> Iterator[Problem]:
        yield from self.at_most_one("altitude", "atmospheric_pressure")
        if self.frequency not in (50, 60):
            yield Problem(
                msg("must be 50 Hz or 60 Hz"), msg("a drive's speed goes in the pump's `run_speed`"), ("frequency",)
            )


class ViscosityPoint(Section):
    """A viscosity at one temperature. The symbol of `value` is `nu` if kinematic, and `mu` if dynamic."""

    value: Annotated[Measure, _VISCOSITY] = key("Kinematic or dynamic viscosity.", "68 cSt", REQUIRED)
    at: _Temperature = key("The temperature that it holds at.", "40 °C", REQUIRED)


def _read_viscosity(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
    """Read either a single viscosity or a list of viscosities at several temperatures."""
    return handler(value) if isinstance(value, list) else _VISCOSITY(value)


def _read_concentration(source: Scalar) -> Measure:
    """Read a share by mass or, if it says so, by volume. The dimension of the latter is `share by volume`."""
    amount, percent, basis = source.text.partition("%")
    is_by_volume = fold(basis) in _BY_VOLUME_WORDS
    if not is_by_volume and fold(basis) not in _BY_MASS_WORDS:
        raise invalid(
            msg("{text} is a share neither by mass nor by volume", text=quote(source.text)),
            msg("write it as 30 % for a share by mass, or as 30 % v/v"),
        )
    value = _BY_MASS(replace(source, text=amount + percent))
    if is_by_volume:
        return Measure.of(given(value, source, "x_v"), "share by volume")
    return Measure.of(given(value, source, "x_m"), "share")


# mypy is given the type that is stored, and pydantic the type that it validates.
if TYPE_CHECKING:
    _Viscosity = Measure | tuple[ViscosityPoint, ...]
else:
    _Viscosity = Annotated[
        tuple[ViscosityPoint, ...], WrapValidator(_read_viscosity, json_schema_input_type=str | list[ViscosityPoint])
    ]


class Fluid(Section):
    """The `fluid` section: a built-in liquid by name, or any liquid by its density and viscosity."""

    name: Text = key("A built-in liquid, or any name beside a density and a viscosity.", "óleo", "water")
    temperature: _Temperature = key(
        "Pumping temperature.", "25 °C", assumed("fluid.temperature", "T", ZERO_CELSIUS + 20), shown="20 °C"
    )
    density: Annotated[float, quantity("rho", "density", 300, 14_000)] | None = key("Mass per volume.", "880 kg/m3")
    specific_weight: Annotated[float, quantity("gamma", "specific weight", 3000, 140_000)] | None = key(
        "Weight per volume, instead of `density`.", "880 kgf/m3"
    )
    relative_density: Annotated[float, number("d", 0.3, 14)] | None = key(
        "Density over 1000 kg/m³, instead of `density`.", 0.88
    )
    concentration: Annotated[Measure, ValueParser(_read_concentration, _BY_MASS.json_schema)] | None = key(
        "Of a glycol in water: by mass, or by volume as in `30 % v/v`.", "30 %"
    )
    viscosity: _Viscosity | None = key(
        "Kinematic or dynamic viscosity, told by its unit; or two or more `{value, at}`, as on a data sheet.", "30 cSt"
    )
    vapor_pressure: Annotated[float, quantity("p_v", "absolute pressure", 0, 25e6)] | None = key(
        "Absolute vapour pressure. Without it, the NPSH of a liquid that is not built in is not checked.", "5.9 kPa"
    )
    bulk_modulus: Annotated[float, quantity("K_b", "modulus", 5e7, 5e10)] | None = key(
        "For the surge of a liquid other than water.", "1.5 GPa"
    )
    hazardous: Flag = key(
        "Flammable, toxic or corrosive: calls for a mechanical seal.",
        True,
        False,
        shown="false; true for a built-in pure liquid",
    )
    solids: Flag = key("Carries solids: calls for an open impeller.", True, False)

    @property
    def is_given(self) -> bool:
        """Return whether the spec gives both the density, in any form, and the viscosity."""
        return bool(self.present(*DENSITY_KEYS)) and self.viscosity is not None

    @property
    def _given_density(self) -> float:
        """Return the density in kg/m³ from whichever key gives it, at standard gravity, or 0 if none does."""
        if self.density:
            return self.density
        if self.specific_weight:
            return self.specific_weight / GRAVITY
        return (self.relative_density or 0) * 1000

    @property
    def _is_like_water(self) -> bool:
        """Return whether the given density and single viscosity are close to water's, between 0 °C and 99 °C."""
        if not isinstance(self.viscosity, Measure) or not ZERO_CELSIUS <= self.temperature <= ZERO_CELSIUS + 99:
            return False
        density = self._given_density
        is_kinematic = self.viscosity.dimension == "kinematic viscosity"
        dynamic_viscosity = self.viscosity * density if is_kinematic else self.viscosity
        water_density, water_viscosity, _ = water(self.temperature)
        low, high = _WATER_LIKE_VISCOSITY_RATIOS
        return (
            abs(density / water_density - 1) < _WATER_LIKE_DENSITY_TOLERANCE
            and low < dynamic_viscosity / water_viscosity < high
        )

    @property
    def built_in(self) -> KnownLiquid | None:
        """Return the built-in liquid whose data are used, or None if the spec describes a liquid of its own.

        A liquid other than water is built in only when it is named with neither a density nor a viscosity. Sea water
        and rainwater may have one of the two.
        """
        liquid = usual_liquids().get(self.name)
        if liquid and liquid.key in ("water", "raw_water", "sewage"):
            # Sewage or raw water with both properties given may be quite another liquid, such as a sludge.
            if self.is_given and liquid.key != "water" and not self._is_like_water:
                return None
            return liquid
        if liquid and liquid.kind == "water":
            return None if self.is_given else liquid
        if self.present(*DENSITY_KEYS, "viscosity"):
            return None
        return liquid or other_liquids().get(self.name)

    @property
    def is_water(self) -> bool:
        """Return whether the formulas for water apply. They do to sewage, raw water, rainwater and sea water too."""
        return bool(self.built_in and self.built_in.kind == "water")

    @property
    def is_sewage(self) -> bool:
        return usual_liquids().get(self.name) is usual_liquids()["sewage"]

    @property
    def salinity(self) -> float:
        """Return a built-in water's share of salt by mass, which is zero for any but sea water."""
        return self.built_in.salinity if self.built_in else 0.0

    @property
    def is_mixed_by_volume(self) -> bool:
        return self.concentration is not None and not self.concentration.is_share

    @property
    def mass_concentration(self) -> float | None:
        """Return a glycol's share by mass, however `concentration` was typed, or None for any other liquid."""
        if self.concentration is not None and self.is_mixed_by_volume and self.built_in:
            return glycol_share_by_mass(self.built_in.cas, self.concentration)
        return self.concentration

    def is_same_liquid(self, other: "Fluid") -> bool:
        """Return whether both are equally salty water, or are the same named liquid at the same concentration."""
        if self.is_water and other.is_water:
            return self.salinity == other.salinity
        name, other_name = (fluid.built_in.key if fluid.built_in else fold(fluid.name) for fluid in (self, other))
        return name == other_name and self.mass_concentration == other.mass_concentration

    def _unknown_liquid_problem(self) -> Problem:
        """Return the problem of a liquid that is not built in and lacks its density, its viscosity or both."""
        has_density = bool(self.present(*DENSITY_KEYS))
        if has_density or self.viscosity is not None:
            missing = "viscosity" if has_density else "density"
            message = msg("{name} needs its {missing} too", name=quote(self.name), missing=missing)
            advice = msg("add `{missing}`; a built-in liquid is named with neither", missing=missing)
            return Problem(message, advice, ("name",))
        advice = msg("add `density` and `viscosity`; `pumpspec list liquids` shows the built-in ones")
        all_names = [*usual_liquids().spellings, *other_liquids().spellings]
        water_names = [name for name, liquid in usual_liquids().spellings.items() if liquid.kind == "water"]
        close = nearest(self.name, all_names, _MIN_LIQUID_SIMILARITY)
        close = close or nearest(self.name, water_names, _MIN_WATER_SIMILARITY)
        if close:
            advice = msg("did you mean `{close}`? Otherwise {advice}", close=close, advice=advice)
        message = msg("{name} is not built in, and needs its density and viscosity", name=quote(self.name))
        return Problem(message, advice, ("name",))

    def _viscosity_point_problems(self, points: tuple[ViscosityPoint, ...]) -> Iterator[Problem]:
        """Yield the problems that keep a viscosity from being interpolated between `points`."""
        ordered = sorted(points, key=lambda point: point.at)
        if len(points) < 2 or len({point.value.dimension for point in points}) > 1:
            yield Problem(msg("needs two points or more, all kinematic or all dynamic"), path=("viscosity",))
        elif any(cold.value <= hot.value or cold.at == hot.at for cold, hot in pairwise(ordered)):
            yield Problem(msg("must fall as the temperature rises, with one value at each"), path=("viscosity",))
        if not self.present("temperature"):
            yield Problem(
                msg("is missing: the viscosity is read at it"),
                msg("add it, as in `temperature: 40 °C`"),
                ("temperature",),
            )

    def problems(self) -> Iterator[Problem]:
        yield from self.at_most_one(*DENSITY_KEYS)
        liquid = self.built_in
        is_glycol = liquid and liquid.kind == "glycol"
        yield from self.only_with(
            is_glycol, msg("a built-in glycol, named with no density or viscosity"), "concentration"
        )
        if is_glycol:
            yield from self.needs(
                msg("a glycol is pumped as a solution in water; a pure one is 100 %"), "concentration"
            )
        if isinstance(self.viscosity, tuple):
            yield from self._viscosity_point_problems(self.viscosity)
        if (
            self.is_water
            and not self.salinity
            and not WATER_TEMPERATURES[0] - 1e-9 <= self.temperature <= WATER_TEMPERATURES[1]
        ):
            yield Problem(msg("the properties of liquid water are known from 0 °C to 350 °C"), path=("temperature",))
        if not (liquid or self.is_given):
            yield self._unknown_liquid_problem()
