"""Daily consumption by kind of building."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from pumpspec.data.names import Listing, data_file, naming


@dataclass(frozen=True)
class Counted:
    """What the quantity of a consumer counts, such as people, seats or square metres.

    For a unit of area, `area` is its size in m². It is None for anything else.
    """

    key: str
    names: Mapping[str, str]
    aliases: tuple[str, ...]
    area: float | None


@dataclass(frozen=True)
class ConsumerKind:
    """A kind of building or use. `daily_volume` is in m³ a day, for each one of what it `counts`."""

    key: str
    names: Mapping[str, str]
    aliases: tuple[str, ...]
    daily_volume: float
    counts: Counted


@cache
def counted_things() -> Listing[Counted]:
    """Return the things that a consumer's quantity may count."""
    rows = data_file("consumers")["counts"]
    return Listing(Counted(**naming(key, row), area=row.get("area")) for key, row in rows.items())


@cache
def consumer_kinds() -> Listing[ConsumerKind]:
    return Listing(
        ConsumerKind(**naming(key, row), daily_volume=row["litres"] / 1000, counts=counted_things()[row["counts"]])
        for key, row in data_file("consumers")["kinds"].items()
    )
