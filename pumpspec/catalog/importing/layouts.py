"""Reads one file as series of points, whether it is a maker's leaflet, a digitiser's export or a table of columns."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from pumpspec.catalog.importing.digitizer import digitizer_series
from pumpspec.catalog.importing.options import Options
from pumpspec.catalog.importing.series import DigitizedSeries, merged_facts, require_units
from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.tables.catalog import Catalog, read_columns, read_leaflet
from pumpspec.spec.tables.cell_kinds import EXACT, spreadsheet_fault
from pumpspec.spec.tables.grid import Grid
from pumpspec.spec.tables.header import Column, Header
from pumpspec.spec.tables.headings import HEADING_ROWS, find_header
from pumpspec.spec.tables.leaflet_headings import find_leaflet
from pumpspec.spec.tables.pump_data import FACTS
from pumpspec.spec.tables.turned import find_turned_table
from pumpspec.spec.tables.vocabulary import DIMENSIONS, column_name, exact_column_name, label_and_unit, misspelling_of
from pumpspec.spec.values.numbers import whole_speed
from pumpspec.spec.values.quantities import parse_quantity

# A row that states a fact is looked for in this many rows at the top of each sheet.
_FACT_ROWS = 20


def read_series(grids: list[Grid], options: Options) -> list[DigitizedSeries]:
    """Return the series in one file's sheets. Raises `Invalid` unless exactly one sheet holds curves."""
    options = replace(options, facts={**_stated_facts(grids, options), **options.facts})
    series_by_sheet: dict[str, list[DigitizedSeries]] = {}
    for grid in grids:
        if not grid.rows:
            continue
        series = _sheet_series(_with_renamed_columns(grid, options), options)
        if series is not None:
            series_by_sheet[grid.sheet] = series
    if len(series_by_sheet) > 1:
        message = msg("several sheets hold curves: {names}", names=", ".join(series_by_sheet))
        raise invalid(message, msg("import each with --sheet"))
    if not series_by_sheet:
        raise invalid(msg("no curve was found"), msg('name the flow and head columns, as in --column "Vazão máx=flow"'))
    return next(iter(series_by_sheet.values()))


def _sheet_series(grid: Grid, options: Options) -> list[DigitizedSeries] | None:
    """Return one sheet's series, whatever its layout, or None if it holds no curves."""
    if find_leaflet(grid):
        table = read_leaflet(grid, options.decimal, options.units)
        return list(_table_series(table, options, [msg("it is read as a selection table")], is_listed=True))
    series = digitizer_series(grid, options)
    if series is None and (header := find_header(grid)):
        series = _column_series(grid, header, options)
    elif series is None and (turned := find_turned_table(grid)):
        series = _column_series(*turned, options)
    return series or None


def _stated_facts(grids: list[Grid], options: Options) -> dict[str, Any]:
    """Return the facts that rows such as `Speed | 1450 | rpm` give, on any sheet, apart from those that flags give."""
    facts: dict[str, Any] = {}
    top_rows = [row for grid in grids for row in grid.rows[:_FACT_ROWS]]
    for row in top_rows:
        label, *cells = (cell.strip() for cell in row if cell.strip())
        name = exact_column_name(label)
        if name not in FACTS or name in options.facts or label.startswith("#"):
            continue
        # The label has a value and perhaps a unit after it. With more cells, or with a heading, the row is a header.
        if len(cells) not in (1, 2) or column_name(*label_and_unit(cells[0])):
            continue
        if fault := spreadsheet_fault(cells[0]):
            raise invalid(msg("{label}: {fault}", label=label, fault=fault.message), fault.advice)
        text = " ".join(cells)
        if name in ("speed", "impeller") and text[0].isdigit():
            decimal = "point" if cells[0].endswith(EXACT) else options.decimal
            facts[name] = parse_quantity(whole_speed(text) if name == "speed" else text, [DIMENSIONS[name]], decimal)[0]
        elif name == "stages" and text.isdecimal():
            facts[name] = float(text)
        elif name in ("model", "manufacturer") and len(cells) == 1:
            facts[name] = text
    return facts


def _with_renamed_columns(grid: Grid, options: Options) -> Grid:
    """Return the grid with each heading that --column names replaced by that column's name. Its unit is kept."""
    if not options.columns:
        return grid
    names = {fold(heading): name for heading, name in options.columns.items()}

    def renamed(cell: str) -> str:
        label, unit = label_and_unit(cell)
        name = names.get(fold(cell)) or names.get(fold(label))
        if name is None:
            return cell
        return f"{name} ({unit})" if unit else name

    top_rows = [[renamed(cell) for cell in row] for row in grid.rows[:HEADING_ROWS]]
    return replace(grid, rows=top_rows + grid.rows[HEADING_ROWS:])


def _column_series(grid: Grid, header: Header, options: Options) -> list[DigitizedSeries]:
    """Return the series of a table that has a column for each quantity."""
    # Of several columns with one name, it is the leftmost that needs a unit.
    require_units({column.name: column.unit for column in reversed(header.columns) if column.name}, options)
    columns, notes = _corrected_columns(header, options)
    table = read_columns(grid, replace(header, columns=columns), ("flow",), options.decimal)
    has_models = any(column.name == "model" for column in header.columns)
    is_listed = has_models and len(table.curves) > 1 and all(curve.get("rated_power") for curve in table.curves)
    return list(_table_series(table, options, notes, is_listed))


def _corrected_columns(header: Header, options: Options) -> tuple[list[Column], list[str]]:
    """Return the columns with misspelt headings understood and the flags' units applied, and a note on each change."""
    known_names = {column.name for column in header.columns}
    columns: list[Column] = []
    notes = []
    for column in header.columns:
        name = column.name
        if name is None:
            meant = misspelling_of(label_and_unit(column.heading)[0])
            if meant and meant not in known_names:
                name = meant
                notes.append(msg('the column "{heading}" is read as the {name}', heading=column.heading, name=name))
        if name is None:
            columns.append(replace(column, unit=""))
            continue
        unit = column.unit
        if all(earlier.name != name for earlier in columns):
            unit = options.units.get(name) or column.unit
        if column.unit and unit != column.unit:
            note = msg(
                "the {name} is read in {unit}, not in the file's {other_unit}",
                name=name,
                unit=unit,
                other_unit=column.unit,
            )
            notes.append(note)
        columns.append(replace(column, name=name, unit=unit))
    return columns, notes


def _table_series(table: Catalog, options: Options, notes: list[str], is_listed: bool) -> Iterator[DigitizedSeries]:
    """Yield a series for each measure of each pump in a table. `is_listed` says that it is a maker's list of models."""
    pumps = [table.pump(index) for index in range(len(table.curves))]
    notes = [*notes, *(msg('the column "{heading}" is left out', heading=heading) for heading in table.passed_over)]
    notes += [msg('line {line}, "{text}", is left out', line=row.line, text=row.text) for row in table.unread_rows]
    if table.other_names:
        notes.append(msg("of a model with two names, only the first is kept"))
    if is_listed:
        notes += [
            msg("{label} has no point, and is left out", label=pump.label) for pump in pumps if not pump.head.values
        ]
    # A number in the name of a list of models is no impeller.
    name = "" if is_listed and not options.names else Path(table.file).stem
    for pump in pumps:
        facts = merged_facts({fact: getattr(pump, fact) for fact in FACTS}, name, table.file, options)
        for quantity, column in pump.typed_columns.items():
            if points := list(zip(column.flows, column.values, strict=True)):
                yield DigitizedSeries(quantity, facts, points, tuple(notes), is_listed)
