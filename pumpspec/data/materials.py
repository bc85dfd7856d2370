"""Pipe materials and their loss coefficients."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from pumpspec.data.names import Listing, data_file, naming
from pumpspec.units import ZERO_CELSIUS

# In m. A bore that lands on a table's limit must not pass it by a rounding error.
_BORE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Material:
    """A pipe material. Lengths are in m, and the elastic `modulus` is in Pa.

    `roughness` and `hazen_williams_c` hold the new pipe's value, and then the old pipe's if the source has one. Each
    pair of `c_by_bore` is a greatest bore, and the C that replaces those up to that bore. `ages_by_table` is true if
    `hazen_williams_c_by_age` applies.

    `wall` picks the Fair-Whipple-Hsiao formula, and `fittings_table` picks the table of equivalent lengths. Each pair
    of `warm` is a greatest temperature in °C, and the factor on the pressure rating up to that temperature.
    """

    key: str
    names: Mapping[str, str]
    aliases: tuple[str, ...]
    roughness: tuple[float, ...]
    hazen_williams_c: tuple[float, ...]
    c_by_bore: tuple[tuple[float, float], ...]
    flamant_b: float | None
    modulus: float | None
    wall: str | None
    fittings_table: str | None
    ages_by_table: bool
    warm: tuple[tuple[float, float], ...]

    def rating_factor(self, temperature: float) -> float | None:
        """Return the factor on a series' pressure rating at a temperature in K.

        It is 1 for a material with no such table, and None for a plastic that is hotter than its table goes.
        """
        if not self.warm:
            return 1.0
        celsius = round(temperature - ZERO_CELSIUS, 6)
        return next((factor for limit, factor in self.warm if celsius <= limit), None)

    def coefficients(self, method: str, bore: float) -> tuple[float, ...]:
        """Return the coefficient that a friction `method` needs, for a bore in m.

        The tuple holds the new pipe's value, and then the old pipe's if there is one. It is empty if the material has
        no coefficient for the method.
        """
        if method == "darcy_weisbach":
            return self.roughness
        if method == "flamant":
            return (self.flamant_b,) if self.flamant_b else ()
        for greatest_bore, coefficient in self.c_by_bore:
            if bore <= greatest_bore + _BORE_TOLERANCE:
                return (coefficient,)
        return self.hazen_williams_c


@cache
def materials() -> Listing[Material]:
    return Listing(
        Material(
            **naming(key, row),
            roughness=tuple(value / 1000 for value in row.get("roughness", ())),
            hazen_williams_c=tuple(row.get("hazen_williams_c", ())),
            c_by_bore=tuple((limit / 1000, c) for limit, c in row.get("c_by_bore", ())),
            flamant_b=row.get("flamant_b"),
            modulus=row["modulus"] * 1e9 if "modulus" in row else None,
            wall=row.get("wall"),
            fittings_table=row.get("fittings"),
            ages_by_table=row.get("ages_by_table", False),
            warm=tuple(map(tuple, row.get("warm", ()))),
        )
        for key, row in data_file("materials")["materials"].items()
    )


def hazen_williams_c_by_age(bore: float, years: float) -> float | None:
    """Return the Hazen-Williams C of aged cast iron or bare steel, for a bore in m, or None outside the table.

    The table (KSB, 2003) reaches 30 years and 600 mm, and is read linearly between its ages. It gives 101.5 for 150 mm
    at 15 years.
    """
    table = data_file("materials")["ageing"]
    # A row holds its greatest bore in mm, and then a C for each age.
    row = next((row for row in table["rows"] if bore <= row[0] / 1000 + _BORE_TOLERANCE), None)
    if row is None or years > table["years"][-1]:
        return None
    return float(np.interp(years, table["years"], row[1:]))
