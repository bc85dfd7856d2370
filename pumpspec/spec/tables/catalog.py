"""Many pumps' curves in flat arrays, so that a large catalogue is read and screened without a loop per row."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Place, invalid
from pumpspec.spec.tables.body import cells_under, passed_over
from pumpspec.spec.tables.cells import Array
from pumpspec.spec.tables.columns import column_values, currencies, pump_facts, suction_limits
from pumpspec.spec.tables.formats import file_grids
from pumpspec.spec.tables.grid import Grid
from pumpspec.spec.tables.headings import Header, find_header, named_columns
from pumpspec.spec.tables.identity import IDENTITY, named_by_motor
from pumpspec.spec.tables.leaflet import leaflet_rows
from pumpspec.spec.tables.leaflet_headings import Leaflet, find_leaflet
from pumpspec.spec.tables.pump_data import MEASURES, Points, PumpData

GENERIC = "generic"
CURVE_COLUMNS = ("flow", "head")
CATALOG_COLUMNS = (*CURVE_COLUMNS, "model", "speed", "impeller")
_NAMEPLATE_FLOWS = 3


@dataclass(frozen=True, eq=False)
class Catalog:
    """Rows are sorted by curve, then by flow. Curve `i` has the rows `starts[i]` to `starts[i + 1]`."""

    file: str
    rows: Mapping[str, Array]
    lines: NDArray[np.int64]
    starts: NDArray[np.int64]
    curves: Sequence[Mapping[str, Any]]
    # By row: a power that is the motor's nameplate, and so is not in `rows`.
    constant_power: Array
    passed_over: tuple[str, ...] = ()

    @cached_property
    def curve_of_row(self) -> NDArray[np.int64]:
        return np.repeat(np.arange(len(self.curves)), np.diff(self.starts))

    def pump(self, index: int) -> PumpData:
        span = slice(self.starts[index], self.starts[index + 1])
        flows, lines = self.rows["flow"][span].tolist(), self.lines[span].tolist()
        columns: dict[str, Any] = {}
        arrays = {name: self.rows[name] for name in MEASURES}
        if "rated_power" in self.curves[index]:
            arrays["constant_power"] = self.constant_power
        for name, values in arrays.items():
            rows = zip(flows, values[span].tolist(), lines, strict=True)
            # A row typed twice says nothing new; two values at one flow are kept, for the audit to refuse.
            filled = {(flow, value): (flow, value, line) for flow, value, line in rows if not math.isnan(value)}
            columns[name] = Points(*zip(*filled.values(), strict=True))
        return PumpData(
            self.file, **columns, **self.curves[index], modelled=self.file == GENERIC, passed_over=self.passed_over
        )


def _constant(values: Array, starts: NDArray[np.int64]) -> Array:
    """Each curve's one value, or NaN where it has several or none."""
    low, high = np.fmin.reduceat(values, starts[:-1]), np.fmax.reduceat(values, starts[:-1])
    return np.where((low > 0) & (high - low <= 1e-9 * high), high, np.nan)


def _nameplates(rows: Mapping[str, Array], starts: NDArray[np.int64]) -> Array:
    """The same power on three flows or more is the motor's, since the shaft's changes with the flow."""
    powers = _constant(rows["power"], starts)
    for index in np.flatnonzero(powers > 0):
        span = slice(starts[index], starts[index + 1])
        if len(set(rows["flow"][span][rows["power"][span] > 0].tolist())) < _NAMEPLATE_FLOWS:
            powers[index] = np.nan
    return powers


def assemble(
    file: str, columns: Mapping[str, Any], lines: Sequence[int], unread: tuple[str, ...] = (), motor_heading: str = ""
) -> Catalog:
    """Group rows into curves. `columns` holds arrays in SI for the measures, and sequences for the facts."""
    count = len(lines)
    identities = zip(*(columns.get(name, [None] * count) for name in IDENTITY), strict=True)
    numbered: dict[tuple[Any, ...], int] = {}
    owners = np.array([numbered.setdefault(identity, len(numbered)) for identity in identities])
    curves = [{name: value or None for name, value in zip(IDENTITY, key, strict=True)} for key in numbered]
    for name in (name for name in ("price", "currency", "source") if name in columns):
        for row, (owner, value) in enumerate(zip(owners.tolist(), columns[name], strict=True)):
            if value and curves[owner].setdefault(name, value) != value and name != "source":
                raise invalid(msg("this curve has two prices"), place=Place(file, lines[row]))
    for owner, limit in zip(owners.tolist(), columns.get("max_suction_lift", ()), strict=False):
        if limit is not None:
            curves[owner]["max_suction_lift"] = min(limit, curves[owner].get("max_suction_lift", limit))
    order = np.lexsort((columns["flow"], owners))
    rows = {name: np.asarray(columns.get(name, np.full(count, np.nan)))[order] for name in ("flow", *MEASURES)}
    starts = np.concatenate([[0], np.cumsum(np.bincount(owners))])
    if np.diff(starts).max() > limits.CURVE_POINTS:
        message = msg("a curve is over the limit of {limit} points", limit=limits.CURVE_POINTS)
        raise invalid(message, msg("`pumpspec catalog import` thins a digitised curve"), place=Place(file, lines[0]))
    rated = _nameplates(rows, starts)
    is_nameplate = (rated > 0)[owners[order]]
    constant_power = np.where(is_nameplate, rows["power"], np.nan)
    rows["power"] = np.where(is_nameplate, np.nan, rows["power"])
    if "rated_power" in columns:
        motors = columns["rated_power"][order]
        stated = _constant(motors, starts)
        rated = np.where(stated > 0, stated, rated)
        # A motor that changes along a curve is no nameplate.
        if (np.isnan(stated)[owners[order]] & (motors > 0)).any():
            unread += (motor_heading,)
    for index in np.flatnonzero(rated > 0):
        curves[index]["rated_power"] = float(rated[index])
    return Catalog(file, rows, np.array(lines)[order], starts, curves, constant_power, unread)


def table_sheet(grids: Sequence[Grid]) -> tuple[Grid, Header | Leaflet]:
    """The one grid that holds a curve table."""
    tables = [(grid, header) for grid in grids if (header := find_leaflet(grid) or find_header(grid))]
    if len(tables) > 1:
        sheets = ", ".join(grid.sheet for grid, _ in tables)
        raise invalid(msg("several sheets hold a curve table: {sheets}", sheets=sheets), msg("choose one with `sheet`"))
    if not tables:
        hidden = ", ".join(grid.sheet for grid in grids if grid.hidden)
        raise invalid(
            msg("no row of the table names a flow and a head column")
            + msg(" (hidden sheets are not read: {hidden})", hidden=hidden) * bool(hidden),
            msg("start with a header such as `Q (m³/h); H (m); η (%)`, with `;`, `,` or a tab between columns"),
            place=grids[0].place(0) if grids and grids[0].rows else None,
        )
    return tables[0]


def _apart_by_motor(values: Mapping[str, Any]) -> list[Any]:
    """The models, where no impeller tells their curves apart. A motor that only grows along one curve splits none."""
    motors = [None if math.isnan(power) else power for power in values["rated_power"].tolist()]
    names = named_by_motor({**values, "rated_power": motors})
    spans: dict[Any, dict[Any, list[float]]] = {}
    for model, name, flow in zip(values["model"], names, values["flow"].tolist(), strict=True):
        spans.setdefault(model, {}).setdefault(name, []).append(flow)
    overlapping = {
        model
        for model, parts in spans.items()
        if any(min(later) < max(flows) for flows, later in pairwise(sorted(parts.values(), key=min)))
    }
    return [name if model in overlapping else model for model, name in zip(values["model"], names, strict=True)]


def read_columns(
    grid: Grid, header: Header | Leaflet, required: tuple[str, ...], declared_decimal: str | None
) -> Catalog:
    if isinstance(header, Leaflet):
        return assemble(grid.file, *leaflet_rows(grid, declared_decimal))
    # A pump that is sold with its motor is ordered by its model alone.
    names = {column.name for column in header.columns}
    if "rated_power" in names or ("power" in names and "efficiency" not in names):
        required = tuple(name for name in required if name not in ("speed", "impeller"))
    named = named_columns(grid, header, required)
    cells = cells_under(grid, header, [column for columns in named.values() for column in columns])
    values = column_values(cells, named, required, declared_decimal)
    values |= pump_facts(cells, values, required)
    if {"model", "rated_power"} <= set(values) and "impeller" not in values:
        values["model"] = _apart_by_motor(values)
    if "max_suction_lift" in values:
        values["max_suction_lift"] = suction_limits(values, values)
    stated = values.pop("currency", None)
    if "price" in values:
        values["currency"] = currencies(cells, named["price"][0], stated)
    motor = named["rated_power"][0].title if "rated_power" in named else ""
    read = [column for name in named if name in values for column in named[name]]
    return assemble(grid.file, values, cells.grid.lines, passed_over(cells, header, read), motor)


def read_table(grids: Sequence[Grid], required: tuple[str, ...], declared_decimal: str | None = None) -> Catalog:
    return read_columns(*table_sheet(grids), required, declared_decimal)


@lru_cache(maxsize=8)
def read_catalog(content: bytes, file: str) -> Catalog:
    return read_table(file_grids(content, file), CATALOG_COLUMNS)
