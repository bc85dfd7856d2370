"""Fitting types, with their loss coefficients and equivalent lengths."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from fluids.fittings import Darby

from pumpspec.data.names import Listing, data_file, naming


@dataclass(frozen=True)
class FittingType:
    """A type of fitting, with the data of each method that covers it.

    `k` is its constant loss coefficient, and `three_k` holds Darby's K_1, K_i and K_d. Each pair of `crane` is a
    greatest bore in m, and Crane's equivalent length up to that bore, counted in bores.
    """

    key: str
    names: Mapping[str, str]
    aliases: tuple[str, ...]
    k: float | None
    three_k: tuple[float, float, float] | None
    crane: tuple[tuple[float, float], ...]

    def equivalent_length(self, table: str, inches: float) -> float | None:
        """Return the equivalent length in m at a size in inches, or None if the named table does not have it."""
        rows = data_file("equivalent_lengths")[table]
        by_size = dict(zip(rows["sizes"], rows.get(self.key, ()), strict=False))
        # The tables hold 0 for a size that they lack.
        return by_size.get(inches) or None


@cache
def fitting_types() -> Listing[FittingType]:
    return Listing(
        FittingType(
            **naming(key, row),
            k=row.get("k"),
            three_k=Darby[row["darby"]] if "darby" in row else None,
            crane=tuple((limit / 1000, ratio) for limit, ratio in row.get("crane", ())),
        )
        for key, row in data_file("fittings").items()
    )
