"""Pipe materials and their loss coefficients."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from pumpspec.data.names import Listing, data_file, naming
from pumpspec.units import ZERO_CELSIUS


@dataclass(frozen=True)
class Material:
    """`roughness` and `hazen_williams_c` hold the new pipe's value, then the old pipe's if the source has one."""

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
        """On the pressure rating of a series, by steps; None for a plastic hotter than its table."""
        celsius = round(temperature - ZERO_CELSIUS, 6)
        return next((factor for limit, factor in self.warm if celsius <= limit), None if self.warm else 1.0)

    def coefficients(self, method: str, bore: float) -> tuple[float, ...]:
        """What `method` needs of this material: none, the new value, or the new and the old."""
        if method == "darcy_weisbach":
            return self.roughness
        if method == "flamant":
            return (self.flamant_b,) if self.flamant_b else ()
        return next(((c,) for limit, c in self.c_by_bore if bore <= limit + 1e-9), self.hazen_williams_c)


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
    """For cast iron and bare steel, linear between the tabled ages; None outside the table.
    It reaches 30 years and 600 mm (KSB, 2003): 101.5 for 150 mm at 15 years.
    """
    table = data_file("materials")["ageing"]
    row = next((row for row in table["rows"] if bore <= row[0] / 1000 + 1e-9), None)
    if row is None or years > table["years"][-1]:
        return None
    return float(np.interp(years, table["years"], row[1:]))
