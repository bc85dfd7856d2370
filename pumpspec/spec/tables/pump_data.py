"""One pump's curves as its maker gives them: for water, at one speed and one impeller."""

import hashlib
from dataclasses import dataclass, field
from typing import NamedTuple

from pumpspec.messages import joined, msg
from pumpspec.spec.tables.row_labels import UnreadRow

# The fields that hold for a whole curve, in the order of a catalogue's columns.
FACTS = (
    "manufacturer",
    "model",
    "speed",
    "impeller",
    "stages",
    "rated_power",
    "max_suction_lift",
    "price",
    "currency",
    "source",
)
# The facts that all impellers of one pump share.
FAMILY = ("manufacturer", "model", "speed", "stages")
# The quantities that change with the flow.
MEASURES = ("head", "efficiency", "power", "npsh")


class Points(NamedTuple):
    """One column's filled cells, in SI and by rising flow, with the line of the file that each is on."""

    flows: tuple[float, ...] = ()
    values: tuple[float, ...] = ()
    lines: tuple[int, ...] = ()


@dataclass(frozen=True)
class PumpData:
    """One pump's points and facts. Flows are in m³/s, lengths in m, powers in W, and the speed in rpm.

    Efficiencies are fractions. A fact that the table does not give is None.
    """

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
    # The curves come from a model, and not from a maker.
    modelled: bool = False
    # The power on the motor's nameplate.
    rated_power: float | None = None
    # The headings of the table's columns that were not read.
    passed_over: tuple[str, ...] = ()
    # The currency of the price.
    currency: str | None = None
    # A power column that only repeats the nameplate, and so is not in `power`.
    constant_power: Points = field(default_factory=Points)
    max_suction_lift: float | None = None
    # The rows of the table that could have been points and were not read, such as a total.
    unread_rows: tuple[UnreadRow, ...] = ()
    # The line of the last row, if it alone breaks the order of the flows. It is a point, but may be a design point.
    stray_line: int | None = field(compare=False, default=None)
    # The efficiency comes from a column headed "hydraulic efficiency", over which the spec may state its own.
    efficiency_is_hydraulic: bool = field(compare=False, default=False, repr=False)
    # Where a curve's table holds several impellers, these are all of them, until the pump's `impeller` picks one.
    impellers: tuple["PumpData", ...] = ()

    @property
    def columns(self) -> dict[str, Points]:
        """Return the points of each of `MEASURES`, by its name."""
        return {name: getattr(self, name) for name in MEASURES}

    @property
    def typed_columns(self) -> dict[str, Points]:
        """Return the columns as the table has them, with its power column even if that only repeats the nameplate."""
        if self.constant_power.values:
            return self.columns | {"power": self.constant_power}
        return self.columns

    @property
    def line(self) -> int:
        """Return the first line of the file that has a point of this pump, or 1 if there is none."""
        return min((line for points in self.columns.values() for line in points.lines), default=1)

    @property
    def label(self) -> str:
        """Return enough to find the curve in its catalogue, such as `A, 200 mm, 3500 rpm`."""
        parts = []
        if self.model:
            parts.append(self.model)
        if self.impeller:
            parts.append(msg("{diameter:.4g} mm", diameter=self.impeller * 1000))
        if self.speed:
            parts.append(f"{self.speed:g} rpm")
        if self.stages and self.stages > 1:
            parts.append(msg("{stages:g} stages", stages=self.stages))
        return joined(", ", parts)

    @property
    def checksum(self) -> str:
        """Return a hash that changes with any number of the curves, but not with their units or the order of rows."""
        columns = [
            [f"{number:.8g}" for number in (*points.flows, *points.values)] for points in self.typed_columns.values()
        ]
        return hashlib.sha256(repr(columns).encode()).hexdigest()[:10]
