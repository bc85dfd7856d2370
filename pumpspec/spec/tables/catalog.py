"""Reads a table of pump curves into flat arrays, so that a large catalogue is screened without a loop per row."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Place, invalid, quote
from pumpspec.spec.tables.body import cells_under, passed_over
from pumpspec.spec.tables.cells import Array, Cells
from pumpspec.spec.tables.columns import column_values, currencies, filled_suction_lifts, none_for_nan, pump_identities
from pumpspec.spec.tables.curve_rows import refuse_stray_last_row, rows_that_are_no_points, stray_last_line
from pumpspec.spec.tables.formats import file_grids
from pumpspec.spec.tables.grid import ChosenColumns, Grid
from pumpspec.spec.tables.header import Column, Header
from pumpspec.spec.tables.headings import find_header, named_columns
from pumpspec.spec.tables.identity import IDENTITY, models_named_by_motor
from pumpspec.spec.tables.leaflet import leaflet_rows
from pumpspec.spec.tables.leaflet_headings import Leaflet, find_leaflet
from pumpspec.spec.tables.numeric import infer_decimal
from pumpspec.spec.tables.pump_data import MEASURES, Points, PumpData
from pumpspec.spec.tables.row_labels import UnreadRow
from pumpspec.spec.tables.turned import find_turned_table
from pumpspec.spec.tables.vocabulary import is_hydraulic_efficiency, label_and_unit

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
    # The rows that could have been points and were not read, such as a total.
    unread_rows: tuple[UnreadRow, ...] = ()
    # The headings that the spec's `columns` may name.
    headings: tuple[str, ...] = ()
    # A leaflet's row may have a second name, for its three-phase motor. These are by the index of the curve.
    other_names: Mapping[int, str] = field(default_factory=dict)

    @cached_property
    def curve_of_row(self) -> NDArray[np.int64]:
        """Return the index of the curve that each row belongs to."""
        return np.repeat(np.arange(len(self.curves)), np.diff(self.starts))

    @cached_property
    def efficiency_is_hydraulic(self) -> bool:
        """Return whether a column headed "hydraulic efficiency" was read as the pump's."""
        read = (heading for heading in self.headings if heading not in self.passed_over)
        return any(is_hydraulic_efficiency(label_and_unit(heading)[0]) for heading in read)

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
            self.file,
            **columns,
            **self.curves[index],
            modelled=self.file == GENERIC,
            passed_over=self.passed_over,
            unread_rows=self.unread_rows,
            stray_line=stray_last_line(flows, lines),
            efficiency_is_hydraulic=self.efficiency_is_hydraulic,
        )


def _points(flows: list[float], values: list[float], lines: list[int]) -> Points:
    """Return a column's filled cells. A row typed twice counts once; two values at one flow are left for the audit."""
    rows = zip(flows, values, lines, strict=True)
    distinct = {(flow, value): (flow, value, line) for flow, value, line in rows if not math.isnan(value)}
    return Points(*zip(*distinct.values(), strict=True))


@lru_cache(maxsize=8)
def read_catalog(content: bytes, file: str, chosen: ChosenColumns = ()) -> Catalog:
    """Read a catalogue from the bytes of a text file or a workbook. Raises `Invalid` at whatever is wrong with it."""
    return read_table(file_grids(content, file), CATALOG_COLUMNS, None, chosen)


def read_table(
    grids: Sequence[Grid], required: tuple[str, ...], declared_decimal: str | None = None, chosen: ChosenColumns = ()
) -> Catalog:
    """Read the one curve table that these sheets hold. `required` names the columns that it must have."""
    grid, header = _find_curve_table([replace(grid, chosen=chosen) for grid in grids])
    if isinstance(header, Leaflet):
        return read_leaflet(grid, declared_decimal)
    return read_columns(grid, header, required, declared_decimal)


def read_leaflet(page: Grid, declared_decimal: str | None, units: Mapping[str, str] | None = None) -> Catalog:
    """Read a page of leaflets. `units` may give the unit of the `flow` or the `head`, in place of the table's own."""
    rows = leaflet_rows(page, declared_decimal, units)
    table = assemble(page.file, rows.columns, rows.lines, rows.passed_over)
    first_lines = table.lines[table.starts[:-1]].tolist()
    other_names = {index: rows.other_names[line] for index, line in enumerate(first_lines) if line in rows.other_names}
    return replace(table, unread_rows=rows.unread_rows, headings=rows.headings, other_names=other_names)


def _find_curve_table(grids: Sequence[Grid]) -> tuple[Grid, Header | Leaflet]:
    """Return the sheet that holds a curve table, and its header. Raises `Invalid` unless exactly one does."""
    tables = [(grid, header) for grid in grids if (header := find_leaflet(grid) or find_header(grid))]
    tables = tables or [table for grid in grids if (table := find_turned_table(grid))]
    if len(tables) > 1:
        sheets = ", ".join(grid.sheet for grid, _ in tables)
        raise invalid(msg("several sheets hold a curve table: {sheets}", sheets=sheets), msg("choose one with `sheet`"))
    if not tables:
        message = msg("no row of the table names a flow and a head column")
        if hidden := ", ".join(grid.sheet for grid in grids if grid.hidden):
            message += msg(" (hidden sheets are not read: {hidden})", hidden=hidden)
        advice = msg("start with a header such as `Q (m³/h); H (m); η (%)`, with `;`, `,` or a tab between columns")
        advice += msg("; or name your own headings, as in `columns: {{flow: Débit, head: Hauteur}}`")
        raise invalid(message, advice, place=grids[0].place(0) if grids and grids[0].rows else None)
    return tables[0]


def read_columns(grid: Grid, header: Header, required: tuple[str, ...], declared_decimal: str | None) -> Catalog:
    """Read a table that has a column for each quantity, and a row for each point."""
    names = {column.name for column in header.columns}
    impellers = list(dict.fromkeys(column.impeller for column in header.columns if column.name and column.impeller))
    # A pump that is sold with its motor is ordered by its model alone.
    if "rated_power" in names or ("power" in names and "efficiency" not in names):
        required = tuple(name for name in required if name not in ("speed", "impeller"))
    # A table with a column for each impeller is one pump's sheet, which may leave its model to the file's name.
    needs_model = "model" in required
    if impellers:
        required = tuple(name for name in required if name in CURVE_COLUMNS or (name == "model" and name in names))
    named = named_columns(grid, header, required)
    cells = cells_under(grid, header, [column for columns in named.values() for column in columns])
    if impellers:
        values, lines, unread_rows = _values_by_impeller(
            cells, named, required, declared_decimal, grid.place(header.row)
        )
    else:
        values, points = _point_values(cells, named, required, declared_decimal)
        lines, unread_rows = points.grid.lines, points.unread_rows
    if needs_model and "model" not in values:
        values["model"] = [Path(grid.file).stem] * len(lines)
    if grid.line_of_column and "head" in named:
        lines = [grid.line_of_column[named["head"][0].position]] * len(lines)
    motor_heading = named["rated_power"][0].title if "rated_power" in named else ""
    read = [column for name in named if name in values for column in named[name]]
    table = assemble(grid.file, values, lines, passed_over(cells, header, read), motor_heading)
    headings = tuple(column.title for column in header.columns if column.heading)
    return replace(table, unread_rows=tuple(sorted(set(unread_rows))), headings=headings)


def _point_values(
    cells: Cells, named: Mapping[str, list[Column]], required: tuple[str, ...], declared_decimal: str | None
) -> tuple[dict[str, Any], Cells]:
    """Return the values of the rows that are points, as `assemble` takes them, and the cells of those rows."""
    values = column_values(cells, named, required, declared_decimal)
    if left_out := rows_that_are_no_points(cells, values):
        cells = cells.without(left_out)
        kept = np.delete(np.arange(len(values["flow"])), left_out)
        values = {name: _only_rows(column, kept) for name, column in values.items()}
    values |= pump_identities(cells, values, required)
    refuse_stray_last_row(cells, values)
    if "model" in values and "rated_power" in values and "impeller" not in values:
        values["model"] = _models_split_by_motor(values)
    if "max_suction_lift" in values:
        values["max_suction_lift"] = filled_suction_lifts(values["max_suction_lift"], values.get("model"))
    currency_cells = values.pop("currency", None)
    if "price" in values:
        values["currency"] = currencies(cells, named["price"][0], currency_cells)
    return values, cells


def _only_rows(column: Any, rows: NDArray[np.int64]) -> Any:
    """Return these rows of a column, which is an array or a list."""
    return column[rows] if isinstance(column, np.ndarray) else [column[row] for row in rows]


def _values_by_impeller(
    cells: Cells, named: Mapping[str, list[Column]], required: tuple[str, ...], decimal: str | None, header_place: Place
) -> tuple[dict[str, Any], list[int], tuple[UnreadRow, ...]]:
    """Return the values, the lines and the unread rows of a table with a column for each impeller, one
    after another.
    """
    columns = [column for each in named.values() for column in each]
    impellers = list(dict.fromkeys(column.impeller for column in columns if column.impeller))
    # The flow and the NPSH required may serve every impeller, but the other measures change with its diameter.
    for column in columns:
        has_rivals = len(impellers) > 1 or any(other.impeller for other in named[column.name or ""])
        is_shared = column.name in ("head", "efficiency", "power") and not column.impeller and has_rivals
        if is_shared or column.name == "impeller":
            message = msg("{heading} does not say which impeller it is for", heading=quote(column.title))
            raise invalid(message, msg("name it, as in `η 150 mm (%)`, or remove the column"), place=header_place)
    decimal = infer_decimal(cells, [column for column in columns if column.name in ("flow", *MEASURES)], decimal)
    parts: list[dict[str, Any]] = []
    lines: list[int] = []
    unread_rows: tuple[UnreadRow, ...] = ()
    for impeller in impellers:
        own = {
            name: [column for column in each if column.impeller == impeller]
            or [column for column in each if not column.impeller]
            for name, each in named.items()
        }
        own = {name: each for name, each in own.items() if each}
        if "flow" not in own:
            raise invalid(msg("the table has no {name} column", name="flow"), place=header_place)
        # A smaller impeller's curve ends sooner, and may leave even its own flow empty on the last rows.
        own_cells = cells.filled_in(
            [
                column
                for name in ("flow", *MEASURES)
                for column in own.get(name, ())
                if column.impeller or name == "flow"
            ]
        )
        if not cells.filled_in([column for column in columns if column.impeller == impeller]).grid.rows:
            continue
        values, points = _point_values(own_cells, own, required, decimal)
        count = len(points.grid.lines)
        missing = {name: np.full(count, np.nan) for name in MEASURES}
        parts.append(missing | values | {"impeller": [impeller] * count})
        lines += points.grid.lines
        unread_rows += points.unread_rows
    if not parts:
        raise invalid(msg("the table has no rows under its header"), place=header_place)
    joined = {
        name: np.concatenate([part[name] for part in parts])
        if isinstance(first, np.ndarray)
        else [value for part in parts for value in part[name]]
        for name, first in parts[0].items()
        if all(name in part for part in parts)
    }
    return joined, lines, unread_rows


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
