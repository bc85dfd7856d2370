"""Reads a table of pump curves into flat arrays, so that a large catalogue is screened without a loop per row."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Place, invalid
from pumpspec.spec.tables.body import cells_under, passed_over
from pumpspec.spec.tables.cells import Array
from pumpspec.spec.tables.columns import column_values, currencies, filled_suction_lifts, none_for_nan, pump_identities
from pumpspec.spec.tables.formats import file_grids
from pumpspec.spec.tables.grid import Grid
from pumpspec.spec.tables.headings import Header, find_header, named_columns
from pumpspec.spec.tables.identity import IDENTITY, models_named_by_motor
from pumpspec.spec.tables.leaflet import leaflet_rows
from pumpspec.spec.tables.leaflet_headings import Leaflet, find_leaflet
from pumpspec.spec.tables.pump_data import MEASURES, Points, PumpData

# The name of the built-in family of modelled pumps, which stands in place of a file's.
GENERIC = "generic"
# The columns that one pump's table must have, and those that a catalogue must have.
CURVE_COLUMNS = ("flow", "head")
CATALOG_COLUMNS = (*CURVE_COLUMNS, "model", "speed", "impeller")
# The same power at this many flows is the motor's nameplate, since the shaft power changes with the flow.
_NAMEPLATE_FLOWS = 3


@dataclass(frozen=True, eq=False)
class Catalog:
    """Many pumps' curves. The rows are sorted by curve and then by flow; curve `i` has `starts[i]:starts[i + 1]`."""

    file: str
    # The flow and each of `MEASURES`, by row, in SI. An empty cell is NaN.
    rows: Mapping[str, Array]
    # The line of the file that each row came from.
    lines: NDArray[np.int64]
    starts: NDArray[np.int64]
    # Each curve's facts, under the names of `PumpData`'s fields.
    curves: Sequence[Mapping[str, Any]]
    # By row, a power in W that is the motor's nameplate, and so is not in `rows`.
    constant_power: Array
    # The headings of the table's columns that were not read.
    passed_over: tuple[str, ...] = ()

    @cached_property
    def curve_of_row(self) -> NDArray[np.int64]:
        """Return the index of the curve that each row belongs to."""
        return np.repeat(np.arange(len(self.curves)), np.diff(self.starts))

    def pump(self, index: int) -> PumpData:
        """Return the points and the facts of one curve."""
        span = slice(self.starts[index], self.starts[index + 1])
        flows = self.rows["flow"][span].tolist()
        lines = self.lines[span].tolist()
        arrays = {name: self.rows[name] for name in MEASURES}
        if "rated_power" in self.curves[index]:
            arrays["constant_power"] = self.constant_power
        columns: dict[str, Any] = {name: _points(flows, array[span].tolist(), lines) for name, array in arrays.items()}
        return PumpData(
            self.file, **columns, **self.curves[index], modelled=self.file == GENERIC, passed_over=self.passed_over
        )


def _points(flows: list[float], values: list[float], lines: list[int]) -> Points:
    """Return a column's filled cells. A row typed twice counts once; two values at one flow are left for the audit."""
    rows = zip(flows, values, lines, strict=True)
    distinct = {(flow, value): (flow, value, line) for flow, value, line in rows if not math.isnan(value)}
    return Points(*zip(*distinct.values(), strict=True))


@lru_cache(maxsize=8)
def read_catalog(content: bytes, file: str) -> Catalog:
    """Read a catalogue from the bytes of a text file or a workbook. Raises `Invalid` at whatever is wrong with it."""
    return read_table(file_grids(content, file), CATALOG_COLUMNS)


def read_table(grids: Sequence[Grid], required: tuple[str, ...], declared_decimal: str | None = None) -> Catalog:
    """Read the one curve table that these sheets hold. `required` names the columns that it must have."""
    grid, header = _find_curve_table(grids)
    if isinstance(header, Leaflet):
        return assemble(grid.file, *leaflet_rows(grid, declared_decimal))
    return read_columns(grid, header, required, declared_decimal)


def _find_curve_table(grids: Sequence[Grid]) -> tuple[Grid, Header | Leaflet]:
    """Return the sheet that holds a curve table, and its header. Raises `Invalid` unless exactly one does."""
    tables = [(grid, header) for grid in grids if (header := find_leaflet(grid) or find_header(grid))]
    if len(tables) > 1:
        sheets = ", ".join(grid.sheet for grid, _ in tables)
        raise invalid(msg("several sheets hold a curve table: {sheets}", sheets=sheets), msg("choose one with `sheet`"))
    if not tables:
        message = msg("no row of the table names a flow and a head column")
        if hidden := ", ".join(grid.sheet for grid in grids if grid.hidden):
            message += msg(" (hidden sheets are not read: {hidden})", hidden=hidden)
        advice = msg("start with a header such as `Q (m³/h); H (m); η (%)`, with `;`, `,` or a tab between columns")
        raise invalid(message, advice, place=grids[0].place(0) if grids and grids[0].rows else None)
    return tables[0]


def read_columns(grid: Grid, header: Header, required: tuple[str, ...], declared_decimal: str | None) -> Catalog:
    """Read a table that has a column for each quantity, and a row for each point."""
    names = {column.name for column in header.columns}
    # A pump that is sold with its motor is ordered by its model alone.
    if "rated_power" in names or ("power" in names and "efficiency" not in names):
        required = tuple(name for name in required if name not in ("speed", "impeller"))
    named = named_columns(grid, header, required)
    cells = cells_under(grid, header, [column for columns in named.values() for column in columns])
    values = column_values(cells, named, required, declared_decimal)
    values |= pump_identities(cells, values, required)
    if "model" in values and "rated_power" in values and "impeller" not in values:
        values["model"] = _models_split_by_motor(values)
    if "max_suction_lift" in values:
        values["max_suction_lift"] = filled_suction_lifts(values["max_suction_lift"], values.get("model"))
    currency_cells = values.pop("currency", None)
    if "price" in values:
        values["currency"] = currencies(cells, named["price"][0], currency_cells)
    motor_heading = named["rated_power"][0].title if "rated_power" in named else ""
    read = [column for name in named if name in values for column in named[name]]
    return assemble(grid.file, values, cells.grid.lines, passed_over(cells, header, read), motor_heading)


def _models_split_by_motor(values: Mapping[str, Any]) -> list[Any]:
    """Return each row's model, with the motor's power added where only the motor tells the model's curves apart.

    The flows of those curves overlap. A motor that only grows along one curve does not split it.
    """
    models = values["model"]
    names = models_named_by_motor({**values, "rated_power": none_for_nan(values["rated_power"])})
    flows_by_model_and_name: dict[Any, dict[Any, list[float]]] = {}
    for model, name, flow in zip(models, names, values["flow"].tolist(), strict=True):
        flows_by_model_and_name.setdefault(model, {}).setdefault(name, []).append(flow)
    split = set()
    for model, flows_by_name in flows_by_model_and_name.items():
        in_order = sorted(flows_by_name.values(), key=min)
        if any(min(later) < max(earlier) for earlier, later in pairwise(in_order)):
            split.add(model)
    return [name if model in split else model for model, name in zip(models, names, strict=True)]


def assemble(
    file: str, columns: Mapping[str, Any], lines: Sequence[int], unread: tuple[str, ...] = (), motor_heading: str = ""
) -> Catalog:
    """Group rows into curves. Raises `Invalid` if a curve has two prices, or too many points.

    `columns` holds arrays in SI for the flow, the measures and `rated_power`, and sequences for the other facts.
    `unread` are the headings that were passed over. `motor_heading` joins them if its column is no nameplate.
    """
    curves, curve_of_row = _group_by_identity(columns, len(lines))
    _add_other_facts(curves, curve_of_row.tolist(), columns, file, lines)
    point_counts = np.bincount(curve_of_row)
    if point_counts.max() > limits.CURVE_POINTS:
        message = msg("a curve is over the limit of {limit} points", limit=limits.CURVE_POINTS)
        raise invalid(message, msg("`pumpspec catalog import` thins a digitised curve"), place=Place(file, lines[0]))

    order = np.lexsort((columns["flow"], curve_of_row))
    curve_of_row = curve_of_row[order]
    starts = np.concatenate([[0], np.cumsum(point_counts)])
    empty_column = np.full(len(lines), np.nan)
    rows = {name: np.asarray(columns.get(name, empty_column))[order] for name in ("flow", *MEASURES)}

    rated_powers = _nameplates_in_power_column(rows, starts)
    is_nameplate = (rated_powers > 0)[curve_of_row]
    constant_power = np.where(is_nameplate, rows["power"], np.nan)
    rows["power"] = np.where(is_nameplate, np.nan, rows["power"])
    if "rated_power" in columns:
        motor_column = columns["rated_power"][order]
        stated = _constant_values(motor_column, starts)
        rated_powers = np.where(stated > 0, stated, rated_powers)
        # A motor power that changes along a curve is no nameplate.
        if (np.isnan(stated)[curve_of_row] & (motor_column > 0)).any():
            unread += (motor_heading,)
    for index in np.flatnonzero(rated_powers > 0):
        curves[index]["rated_power"] = float(rated_powers[index])
    return Catalog(file, rows, np.array(lines)[order], starts, curves, constant_power, unread)


def _group_by_identity(columns: Mapping[str, Any], row_count: int) -> tuple[list[dict[str, Any]], NDArray[np.int64]]:
    """Return the `IDENTITY` facts of each curve, in order of first appearance, and the index of each row's curve."""
    identities = zip(*(columns.get(name, [None] * row_count) for name in IDENTITY), strict=True)
    index_of: dict[tuple[Any, ...], int] = {}
    indices, run_lengths = [], []
    # A curve's rows are nearly always together, so they are looked up a run at a time.
    for identity, run in groupby(identities):
        indices.append(index_of.setdefault(identity, len(index_of)))
        run_lengths.append(len(list(run)))
    curves = [{name: value or None for name, value in zip(IDENTITY, identity, strict=True)} for identity in index_of]
    return curves, np.repeat(indices, run_lengths)


def _add_other_facts(
    curves: list[dict[str, Any]], curve_of_row: list[int], columns: Mapping[str, Any], file: str, lines: Sequence[int]
) -> None:
    """Give each curve its one price and currency, its first source, and its lowest limit of suction lift."""
    for name in ("price", "currency", "source"):
        for row, value in enumerate(columns.get(name, ())):
            if value and curves[curve_of_row[row]].setdefault(name, value) != value and name != "source":
                raise invalid(msg("this curve has two prices"), place=Place(file, lines[row]))
    for row, lift in enumerate(columns.get("max_suction_lift", ())):
        if lift is not None:
            curve = curves[curve_of_row[row]]
            curve["max_suction_lift"] = min(lift, curve.get("max_suction_lift", lift))


def _constant_values(column: Array, starts: NDArray[np.int64]) -> Array:
    """Return the one positive value that each curve has in a column, or NaN where it has several or none."""
    lowest = np.fmin.reduceat(column, starts[:-1])
    highest = np.fmax.reduceat(column, starts[:-1])
    return np.where((lowest > 0) & (highest - lowest <= 1e-9 * highest), highest, np.nan)


def _nameplates_in_power_column(rows: Mapping[str, Array], starts: NDArray[np.int64]) -> Array:
    """Return each curve's motor power in W, where its power column only repeats that, and NaN elsewhere."""
    powers = _constant_values(rows["power"], starts)
    for index in np.flatnonzero(powers > 0):
        span = slice(starts[index], starts[index + 1])
        flows_with_power = rows["flow"][span][rows["power"][span] > 0]
        if len(set(flows_with_power.tolist())) < _NAMEPLATE_FLOWS:
            powers[index] = np.nan
    return powers
