"""Motor sizes, reserves, efficiencies and derating. Powers are in W, speeds in rpm, and shares are fractions."""

from collections.abc import Sequence

import numpy as np

from pumpspec.data.names import data_file
from pumpspec.units import CV, HP, ZERO_CELSIUS

# The unit of each built-in list of sizes, and its value in W.
SIZE_UNITS = {"cv": ("cv", CV), "iec": ("kW", 1e3), "nema": ("hp", HP)}
# A power that lands on a step or a size must not jump to the next by a rounding error.
TOLERANCE = 1e-9
# An induction motor turns a few per cent under its synchronous speed; a pump further off is geared or belted.
_GREATEST_SLIP = 0.1
# The part-load data of motors and drives start at this share of the rated power.
_LEAST_LOAD = 0.016


def listed_sizes(sizes: str | Sequence[float]) -> list[float]:
    """Return the motor sizes in rising order, from the name of a built-in list or from the user's own sizes."""
    if not isinstance(sizes, str):
        return sorted(sizes)
    _, watts_per_unit = SIZE_UNITS[sizes]
    return [size * watts_per_unit for size in data_file("motors")["sizes"][sizes]]


def first_size(sizes: str | Sequence[float], power: float) -> float | None:
    """Return the smallest listed size at or above a power, or None if the list has none so large."""
    return next((size for size in listed_sizes(sizes) if power <= size * (1 + TOLERANCE)), None)


def nameplate_power(rated_power: float) -> float:
    """Return the rounded power on the nameplate of a motor sold in cv or hp. Any other rating is returned as it is."""
    table = data_file("motors")["sizes"]
    for size, kilowatts in zip(table["cv"], table["cv_nameplate_kw"], strict=True):
        if any(abs(rated_power / (size * unit) - 1) < 1e-6 for unit in (CV, HP)):
            return float(kilowatts * 1e3)
    return rated_power


def reserve(rule: str, shaft_power: float) -> float:
    """Return the share to add to a shaft power, under the rule "table", "api_610", "diesel" or "gasoline".

    The figures are from Brazilian course notes on pumps, and the steps quoted for API 610. They cover any shaft power.
    "table" gives 30 % at 4 cv.
    """
    steps = data_file("motors")["reserve"][rule]
    if not isinstance(steps, list):
        return float(steps / 100)
    unit = CV if rule == "table" else 1e3
    bounds = [bound * unit * (1 + TOLERANCE) for bound, _ in steps]
    if rule == "api_610":
        # Its first step is "under 22 kW": the only bound that is not included.
        bounds[0] *= 1 - 2 * TOLERANCE
    percent = next(percent for bound, (_, percent) in zip(bounds, steps, strict=True) if shaft_power <= bound)
    return float(percent / 100)


def poles(frequency: float, speed: float) -> int | None:
    """Return the number of poles of the induction motor that turns at this speed, or None if none of 2 to 8 does."""
    for pole_count in (2, 4, 6, 8):
        synchronous_speed = 120 * frequency / pole_count
        if 1 - _GREATEST_SLIP <= speed / synchronous_speed <= 1:
            return pole_count
    return None


def typical_efficiency(rated_power: float, frequency: float, speed: float) -> float | None:
    """Return the full-load efficiency of the tabled motor of this size or the next below, or None if there is none.

    The table starts at 0.75 kW, and holds the NEMA Premium class at 60 Hz and IE3 at 50 Hz. It gives 93.6 % for 30 cv
    at 60 Hz and 1750 rpm.
    """
    rows = data_file("motors")["efficiency"].get(f"{frequency:g}-{poles(frequency, speed)}", [])
    plate = nameplate_power(rated_power) * (1 + TOLERANCE)
    return next((percent / 100 for kilowatts, percent in reversed(rows) if kilowatts * 1e3 <= plate), None)


def derating(altitude: float, ambient_temperature: float) -> float | None:
    """Return the share of its rated power that an electric motor gives, at an altitude in m and a temperature in K.

    The table holds typical motor makers' figures, to 4000 m and 60 °C; a higher or hotter site returns None. It is read
    linearly, and the result is never above 1. It gives 0.92 at 2250 m and 40 °C.
    """
    table = data_file("motors")["derating"]
    celsius = round(ambient_temperature - ZERO_CELSIUS, 9)
    if altitude > table["altitudes"][-1] or celsius > table["temperatures"][-1]:
        return None
    # A lower or cooler site takes the first row or column, which errs on the safe side.
    by_altitude = [np.interp(celsius, table["temperatures"], row) for row in table["factors"]]
    return min(1.0, float(np.interp(altitude, table["altitudes"], by_altitude)))


def part_load_factor(rated_power: float, load: float) -> float | None:
    """Return a motor's efficiency at a share `load` of its rating, over its efficiency at full load.

    The curves are the Washington State Energy Office's (1993), as `fluids` fits them. They give 0.87 for 1 hp at half
    load. A load under 1.6 % returns None.
    """
    from fluids.pump import motor_efficiency_underloaded

    return min(1.0, float(motor_efficiency_underloaded(rated_power, load))) if load >= _LEAST_LOAD else None


def drive_efficiency(rated_power: float, load: float) -> float | None:
    """Return the efficiency of a typical frequency drive, at a share `load` of its rating.

    The table is the U.S. Department of Energy's, in `fluids`, and gives 96 % for 10 hp at full load. It covers 3 to 400
    hp, with 3 cv counted as 3 hp, and loads from 1.6 % to 100 %. Anything outside it returns None.
    """
    from fluids.pump import VFD_efficiency

    size_is_tabled = 3 * CV * (1 - 0.01) <= rated_power <= 400 * HP
    load_is_tabled = _LEAST_LOAD <= load <= 1 + TOLERANCE
    return float(VFD_efficiency(rated_power, load)) if size_is_tabled and load_is_tabled else None
