"""The names of the built-in liquids. Their properties are computed in `physics`."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from pumpspec.data.names import Listing, data_file, naming
from pumpspec.physics import liquids as formulas


@dataclass(frozen=True)
class KnownLiquid:
    """A built-in liquid. `kind` is "water", "glycol" for a solution in water, or "pure".

    `cas` is the CAS number by which a pure liquid's properties are found. `salinity` is a water's share of salt, by
    mass.
    """

    key: str
    names: Mapping[str, str]
    aliases: tuple[str, ...]
    kind: str
    cas: str
    salinity: float = 0.0


@cache
def usual_liquids() -> Listing[KnownLiquid]:
    """Return the liquids that have names in both languages, which are quick to load."""
    rows = data_file("liquids").items()
    return Listing(
        KnownLiquid(
            **naming(key, row), kind=row.get("kind", "pure"), cas=row.get("cas", ""), salinity=row.get("salinity", 0.0)
        )
        for key, row in rows
    )


@cache
def other_liquids() -> Listing[KnownLiquid]:
    """Return every pure liquid of the handbooks, by its English name and its CAS number.

    Loading the handbooks imports pandas, which is slow, so look here only for a name that is not a usual one.
    """
    usual_by_cas = {liquid.cas: liquid for liquid in usual_liquids() if liquid.kind == "pure"}
    liquids = []
    for cas, name in formulas.pure_names().items():
        if usual := usual_by_cas.get(cas):
            liquids.append(KnownLiquid(usual.key, usual.names, (cas, name), "pure", cas))
        else:
            key = name.lower()
            liquids.append(KnownLiquid(key, {"pt-BR": key, "en": key}, (cas,), "pure", cas))
    return Listing(liquids)
