"""The built-in liquids: their names, and the temperatures at which their data hold."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from pumpspec.data.names import Listing, data_file, naming
from pumpspec.physics import liquids as formulas


@dataclass(frozen=True)
class KnownLiquid:
    """`kind` is `water`, `glycol` for a solution in water, or `pure`."""

    key: str
    names: Mapping[str, str]
    aliases: tuple[str, ...]
    kind: str
    cas: str


@cache
def usual_liquids() -> Listing[KnownLiquid]:
    rows = data_file("liquids").items()
    return Listing(
        KnownLiquid(**naming(key, row), kind=row.get("kind", "pure"), cas=row.get("cas", "")) for key, row in rows
    )


@cache
def other_liquids() -> Listing[KnownLiquid]:
    """Loading these takes pandas, so only a name that is not a usual one looks here."""
    usual = {each.cas: each for each in usual_liquids() if each.kind == "pure"}
    return Listing(
        KnownLiquid(usual[cas].key, usual[cas].names, (cas, name), "pure", cas)
        if cas in usual
        else KnownLiquid(name.lower(), {"pt-BR": name.lower(), "en": name.lower()}, (cas,), "pure", cas)
        for cas, name in formulas.pure_names().items()
    )
