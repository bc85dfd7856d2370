"""One pump's curves as its maker gives them: for water, at one speed and one impeller."""

import hashlib
from dataclasses import dataclass, field
from typing import NamedTuple

from pumpspec.messages import joined, msg

FACTS = (
    *("manufacturer", "model", "speed", "impeller", "stages", "rated_power"),
    *("max_suction_lift", "price", "currency", "source"),
)
FAMILY = ("manufacturer", "model", "speed", "stages")
MEASURES = ("head", "efficiency", "power", "npsh")


class Points(NamedTuple):
    """One column's filled cells, by rising flow, with the line of each."""

    flows: tuple[float, ...] = ()
    values: tuple[float, ...] = ()
    lines: tuple[int, ...] = ()


@dataclass(frozen=True)
class PumpData:
    file: str
    head: Points
    efficiency: Points
    power: Points
    npsh: Points
    manufacturer: str | None = None
    model: str | None = None
    speed: float | None = None
    impeller: float | None = None
    stages: float | None = None
    price: float | None = None
    source: str | None = None
    modelled: bool = False
    # The motor's nameplate, in W.
    rated_power: float | None = None
    # The headings of the table's columns that were not read.
    passed_over: tuple[str, ...] = ()
    # Of the price, where the table states one.
    currency: str | None = None
    # A power column that only repeats the nameplate, and so is not in `power`.
    constant_power: Points = field(default_factory=Points)
    max_suction_lift: float | None = None

    @property
    def columns(self) -> dict[str, Points]:
        return {name: getattr(self, name) for name in MEASURES}

    @property
    def typed_columns(self) -> dict[str, Points]:
        """As the table has them, with the power column whatever it stands for."""
        return self.columns | ({"power": self.constant_power} if self.constant_power.values else {})

    @property
    def line(self) -> int:
        return min((line for points in self.columns.values() for line in points.lines), default=1)

    @property
    def label(self) -> str:
        """Enough to find the curve in its catalogue."""
        parts = [
            self.model,
            self.impeller and msg("{diameter:.4g} mm", diameter=self.impeller * 1000),
            self.speed and f"{self.speed:g} rpm",
            msg("{stages:g} stages", stages=self.stages) if (self.stages or 1) > 1 else None,
        ]
        return joined(", ", (str(part) for part in parts if part))

    @property
    def checksum(self) -> str:
        """Changes with any number of the curves, and not with the units or the order they were typed in."""
        columns = [[f"{x:.8g}" for x in (*points.flows, *points.values)] for points in self.typed_columns.values()]
        return hashlib.sha256(repr(columns).encode()).hexdigest()[:10]
