"""The units that a spec or a table may use, grouped by dimension, with the value of each in SI."""

import re
import unicodedata
from functools import lru_cache

from pumpspec.units import CV, DAY, FOOT, GALLON, GRAVITY, HOUR, HP, INCH, MCA, POUND


def _units(*groups: tuple[str, float]) -> dict[str, float]:
    """Return a table of units from groups, each of space-separated names and the SI value that they share."""
    return {name: value for names, value in groups for name in names.split()}


def _per(numerators: dict[str, float], denominators: dict[str, float]) -> dict[str, float]:
    """Return every quotient of two tables of units, such as `L/s` from volumes and times."""
    return {
        f"{numerator}/{denominator}": numerator_value / denominator_value
        for numerator, numerator_value in numerators.items()
        for denominator, denominator_value in denominators.items()
    }


_PSI = POUND * GRAVITY / INCH**2
_LENGTH = _units(
    ("m metro metros meter meters metre metres", 1),
    ("mm", 1e-3),
    ("cm", 1e-2),
    ("km", 1e3),
    ("um μm", 1e-6),
    ("ft feet '", FOOT),
    ('in " pol polegada polegadas inch inches', INCH),
)
_VOLUME = _units(
    ("m3", 1),
    ("L lt lts litro litros liter liters litre litres dm3", 1e-3),
    ("gal", GALLON),
    ("ft3", FOOT**3),
    ("bbl", 42 * GALLON),
)
_DAYS = _units(("d dia day", DAY))
_TIME = _units(("h hr hora horas hour hours", HOUR), ("s seg sec", 1), ("min", 60))
_MILLION_GALLONS = 1e6 * GALLON
_FLOW = _per(_VOLUME, _TIME | _DAYS) | _units(
    ("gpm usgpm", GALLON / 60),
    ("MGD", _MILLION_GALLONS / DAY),
    ("cfs", FOOT**3),
    ("lpm", 1e-3 / 60),
    ("lps", 1e-3),
    ("m3h m3ph", 1 / HOUR),
)
_PRESSURE = _units(
    ("kPa", 1e3),
    ("Pa N/m2", 1),
    ("hPa mbar", 1e2),
    ("MPa", 1e6),
    ("GPa", 1e9),
    ("bar", 1e5),
    ("atm", 101325),
    ("mca mH2O", MCA),
    ("kgf/cm2 kg/cm2", GRAVITY * 1e4),
    ("kgf/m2", GRAVITY),
    ("mmHg", 133.322387415),
    ("inHg polHg", 133.322387415 * 25.4),
    ("psi lbf/in2 lbf/pol2", _PSI),
)

# The first unit of a dimension is the one that error messages suggest.
DIMENSIONS: dict[str, dict[str, float]] = {
    "length": _LENGTH,
    "diameter": {"mm": 1e-3} | _LENGTH,
    # A manufacturer's head is a column of water, even when it is given in a unit of pressure.
    "head": _LENGTH | {unit: factor / MCA for unit, factor in _PRESSURE.items()},
    "flow": {"m3/h": 1 / HOUR} | _FLOW,
    "mass flow": _per(_units(("kg", 1), ("t", 1e3), ("lb", POUND)), _TIME | _DAYS),
    "volume": _VOLUME,
    "area": _units(("m2", 1), ("cm2", 1e-4), ("ft2", FOOT**2)),
    "daily volume": _VOLUME | _per(_VOLUME, dict.fromkeys(_DAYS, 1.0)) | {"MGD": _MILLION_GALLONS},
    "time": {"s": 1.0} | _TIME,
    "time per day": _TIME | _per(_TIME, dict.fromkeys(_DAYS, 1.0)),
    "time per year": _TIME | _per(_TIME, _units(("ano year yr a", 1))),
    "pressure": _PRESSURE,
    "gauge pressure": _PRESSURE | _units(("barg bar(g)", 1e5), ("psig", _PSI), ("kPag kPa(g)", 1e3)),
    "absolute pressure": _PRESSURE | _units(("bara bar(a)", 1e5), ("psia", _PSI), ("kPaa kPa(a)", 1e3)),
    "modulus": {"GPa": 1e9} | _PRESSURE,
    "temperature": _units(("°C C degC K", 1), ("°F F degF", 5 / 9)),
    "density": _units(("kg/m3 g/L", 1), ("kg/dm3 kg/L g/cm3 g/mL t/m3", 1e3), ("lb/ft3", POUND / FOOT**3)),
    "specific weight": _units(
        ("N/m3", 1), ("kN/m3", 1e3), ("kgf/m3", GRAVITY), ("lbf/ft3 lb/ft3", _PSI * INCH**2 / FOOT**3)
    ),
    # Saybolt seconds (SSU) are not proportional to m²/s: `parse_quantity` converts them, and ignores the 1 here.
    "kinematic viscosity": _units(
        ("cSt mm2/s", 1e-6), ("m2/s", 1), ("St cm2/s", 1e-4), ("ft2/s", FOOT**2), ("SSU SUS", 1)
    ),
    "dynamic viscosity": _units(("cP mPa.s", 1e-3), ("Pa.s N.s/m2", 1), ("P poise", 0.1)),
    "velocity": _units(("m/s", 1), ("ft/s", FOOT)),
    "acceleration": _units(("m/s2", 1), ("ft/s2", FOOT)),
    "power": _units(("cv", CV), ("kW", 1e3), ("W", 1), ("hp bhp", HP)),
    "rotational speed": _units(("rpm 1/min min-1 rot/min r/min", 1)),
    "moment of inertia": _units(("kg.m2", 1), ("lb.ft2", POUND * FOOT**2)),
    "flywheel effect": _units(("kgf.m2 kg.m2", 1), ("N.m2", 1 / GRAVITY)),
    "frequency": {"Hz": 1.0},
    "unit loss": _units(("m/100m mca/100m ft/100ft %", 0.01), ("m/m mca/m ft/ft", 1), ("m/km mm/m", 1e-3)),
    "specific capacity": {"m3/h/m": 1 / HOUR}
    | _per(_FLOW, _units(("m", 1), ("ft", FOOT)))
    | _units(("(m3/h)/m m3/(h.m) m2/h", 1 / HOUR)),
    "share": {"%": 0.01},
}
# Matches the other ways to write a unit, which `distinct_units` leaves out in favour of the unit's symbol.
_ALIAS = re.compile(
    r"met[re]+o?s?|feet|'|\"|pol.*|inch.*|um|lts?|lit[re]+o?s?|dm3|dia|day|hr|horas?|hours?|se[cg]|ano|yr|a|usgpm|lp[ms]"
    r"|m3p?h|mH2O|in2|.*\(.*|.*\)|deg[CF]|[CF]|SUS|poise|bhp|min-1|rot|r"
)
# The zero of each temperature scale in kelvins, by the last letter of its unit.
TEMPERATURE_ZEROS = {"c": 273.15, "f": 459.67 * 5 / 9, "k": 0.0}
_PLAIN_MARKS = str.maketrans({"º": "°", "˚": "°", "”": '"', "“": '"', "″": '"', "’": "'", "′": "'", "−": "-", "⁻": "-"})


@lru_cache(maxsize=1024)
def spelling(unit: str) -> str:
    """Return a unit without the differences that carry no meaning, so that `m³/h`, `m^3/h` and `M3/H` are equal."""
    plain = unicodedata.normalize("NFKC", unit.translate(_PLAIN_MARKS)).replace("''", '"').casefold()
    return re.sub(r"[\s.·*^]", "", plain)


_FACTORS = {
    name: {spelling(unit): float(factor) for unit, factor in units.items()} for name, units in DIMENSIONS.items()
}


def factor(dimension: str, unit: str) -> float | None:
    """Return the value of one `unit` in SI, or None if it is not a unit of `dimension`."""
    return _FACTORS[dimension].get(spelling(unit))


def dimension_of(unit: str) -> str | None:
    """Return the first dimension that has `unit`, or None if the unit is unknown.

    `head` is skipped, because it only borrows the units of length and pressure.
    """
    return next((name for name in DIMENSIONS if name != "head" and factor(name, unit) is not None), None)


def usual_unit(dimension: str) -> str:
    """Return the unit that error messages suggest for `dimension`."""
    return next(iter(DIMENSIONS[dimension]))


def distinct_units(dimension: str) -> list[str]:
    """Return the units of `dimension` to list for the user, without their aliases."""
    units = (unit for unit in DIMENSIONS[dimension] if unit != "kg/cm2")
    return [unit for unit in units if not any(map(_ALIAS.fullmatch, unit.split("/")))]
