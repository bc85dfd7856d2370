"""Reads one file, whatever its layout, as series of points."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from pumpspec.catalog.importing.options import Options, facts_in_name
from pumpspec.data.names import fold
from pumpspec.messages import joined, msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.tables.body import cells_under
from pumpspec.spec.tables.catalog import Catalog, assemble, read_columns
from pumpspec.spec.tables.cells import Cells, infer_decimal, numbers
from pumpspec.spec.tables.grid import EXACT, Grid, is_figure, spreadsheet_fault
from pumpspec.spec.tables.headings import Column, Header, find_header
from pumpspec.spec.tables.leaflet import leaflet_rows
from pumpspec.spec.tables.leaflet_headings import find_leaflet
from pumpspec.spec.tables.pump_data import FACTS, MEASURES
from pumpspec.spec.tables.vocabulary import DIMENSIONS, column_name, misspelling_of, name_and_unit, plain_name
from pumpspec.spec.values.dimensions import usual_unit
from pumpspec.spec.values.numbers import is_number, plain_signs, whole_speed
from pumpspec.spec.values.quantities import parse_quantity

_XY_ROWS, _FACT_ROWS = 5, 20


class DigitizedSeries(NamedTuple):
    """One quantity of one pump, in SI. `notes` tell the user how it was read."""

    quantity: str
    facts: Mapping[str, Any]
    points: list[tuple[float, float]]
    notes: tuple[str, ...] = ()
    # From a list of models, whose points are kept as they are.
    is_listed: bool = False


def _settled(stated: Mapping[str, Any], name: str, file: str, options: Options) -> dict[str, Any]:
    """The file's own columns come first, then the flags, then its name; a name fitted to --names goes before flags."""
    named = {key: value for key, value in facts_in_name(name, options).items() if value}
    layers = (options.facts, named) if options.names else (named, options.facts)
    return {
        "model": Path(file).stem,
        **layers[0],
        **layers[1],
        **{key: value for key, value in stated.items() if value},
    }


def _require_units(stated: Mapping[str, str], options: Options) -> None:
    if missing := [
        name for name in ("flow", *MEASURES) if name in stated and not (stated[name] or name in options.units)
    ]:
        flags = " ".join(f"--{name}-unit {usual_unit(DIMENSIONS[name])}" for name in missing)
        raise invalid(
            msg("the file gives no unit for the {names}", names=joined(", ", missing)),
            msg("pass each, as in {flags}", flags=flags),
        )


def _pair(cells: Cells, position: int, name: str, decimal: str | None, options: Options) -> DigitizedSeries:
    facts = _settled({}, name, cells.grid.file, options)
    quantity = options.quantity or facts.pop("quantity", None)
    if quantity is None:
        raise invalid(
            msg('the name "{name}" does not say what its curve is', name=name),
            msg("pass --quantity, one of {names}", names=", ".join(MEASURES)),
        )
    columns = [
        Column(position + n, f"{name} {'XY'[n]}", each, options.units[each])
        for n, each in enumerate(("flow", quantity))
    ]
    flows, values = ((numbers(cells, column, decimal) * column.scale).tolist() for column in columns)
    if any(math.isnan(flow) != math.isnan(value) for flow, value in zip(flows, values, strict=True)):
        raise invalid(msg('a point of "{name}" has only one of its X and Y', name=name))
    return DigitizedSeries(
        quantity, facts, sorted(point for point in zip(flows, values, strict=True) if not math.isnan(point[0]))
    )


def _without_comments(grid: Grid) -> Grid:
    """Without the comments that open the file."""
    is_comment = (
        row[0].lstrip().startswith("#") and not any(is_figure(cell) or spreadsheet_fault(cell) for cell in row)
        for row in grid.rows
    )
    first = next((n for n, comment in enumerate(is_comment) if not comment), 0)
    return replace(grid, rows=grid.rows[first:], lines=grid.lines[first:])


def _digitised(grid: Grid, options: Options) -> list[DigitizedSeries] | None:
    """WebPlotDigitizer's exports: an X,Y pair of columns under each dataset's name, or one bare pair."""
    grid = _without_comments(grid)
    rows = [[fold(cell) for cell in row if cell.strip()] for row in grid.rows[:_XY_ROWS]]
    xy_row = next((n for n, row in enumerate(rows) if row == ["x", "y"] * (len(row) // 2)), None)
    if xy_row is None and not (
        rows
        and len(rows[0]) > 1
        and all(is_number(plain_signs(cell)) or spreadsheet_fault(cell) for cell in grid.rows[0] if cell)
    ):
        return None
    width = 2 if xy_row is None else len(rows[xy_row])
    columns = [Column(position, "XY"[position % 2], None, "") for position in range(width)]
    cells = cells_under(grid, Header(0, 0 if xy_row is None else xy_row + 1, columns), columns, may_be_ragged=width > 2)
    decimal = infer_decimal(cells, columns, options.decimal)
    names = [*(grid.rows[xy_row - 1] if xy_row else []), *[""] * width]
    datasets = {position: names[position].strip() or Path(grid.file).stem for position in range(0, width, 2)}
    quantities = (options.quantity or facts_in_name(name, options).get("quantity") for name in datasets.values())
    _require_units(dict.fromkeys(["flow", *filter(None, quantities)], ""), options)
    return [_pair(cells, position, name, decimal, options) for position, name in datasets.items()]


def _renamed(grid: Grid, options: Options) -> Grid:
    wanted = {fold(heading): name for heading, name in options.columns.items()}

    def heading(cell: str) -> str:
        label, unit = name_and_unit(cell)
        name = wanted.get(fold(cell)) or wanted.get(fold(label))
        return cell if name is None else f"{name} ({unit})" if unit else name

    return (
        replace(grid, rows=[*([heading(cell) for cell in row] for row in grid.rows[:50]), *grid.rows[50:]])
        if wanted
        else grid
    )


def _tabled(grid: Grid, header: Header, options: Options) -> Iterator[DigitizedSeries]:
    """The columns take the units that the flags give, and are then read as any table's."""
    _require_units({column.name: column.unit for column in header.columns[::-1] if column.name}, options)
    columns: list[Column] = []
    notes, taken = [], {column.name for column in header.columns}
    for column in header.columns:
        name = column.name
        if name is None and (name := misspelling_of(name_and_unit(column.heading)[0])) in taken:
            name = None
        if name != column.name:
            notes.append(msg('the column "{heading}" is read as the {name}', heading=column.heading, name=name))
        is_first = all(each.name != name for each in columns)
        unit = (is_first and options.units.get(name or "")) or column.unit
        if column.unit and unit != column.unit:
            notes.append(
                msg(
                    "the {name} is read in {unit}, not in the file's {other_unit}",
                    name=name,
                    unit=unit,
                    other_unit=column.unit,
                )
            )
        columns.append(replace(column, name=name, unit=unit if name else ""))
    table = read_columns(grid, replace(header, columns=columns), ("flow",), options.decimal)
    is_listed = "model" in taken and all(each.get("rated_power") for each in table.curves) and len(table.curves) > 1
    yield from _series(table, options, notes, is_listed)


def _series(table: Catalog, options: Options, notes: list[str], is_listed: bool) -> Iterator[DigitizedSeries]:
    notes = [*notes, *(msg('the column "{heading}" is left out', heading=heading) for heading in table.passed_over)]
    # A number in the name of a list of models is no impeller.
    name = "" if is_listed and not options.names else Path(table.file).stem
    pumps = [table.pump(index) for index in range(len(table.curves))]
    notes += [
        msg("{label} has no point, and is left out", label=pump.label)
        for pump in pumps
        if is_listed and not pump.head.values
    ]
    for pump in pumps:
        facts = _settled({fact: getattr(pump, fact) for fact in FACTS}, name, table.file, options)
        for quantity, points in pump.typed_columns.items():
            if points.values:
                yield DigitizedSeries(
                    quantity, facts, list(zip(points.flows, points.values, strict=True)), tuple(notes), is_listed
                )


def _with_stated_facts(grids: list[Grid], options: Options) -> Options:
    """Rows such as `Speed | 1450 | rpm`, on any sheet, give what the flags leave out."""
    facts: dict[str, Any] = {}
    for row in (row for grid in grids for row in grid.rows[:_FACT_ROWS]):
        label, *cells = (cell.strip() for cell in row if cell.strip())
        name, text = plain_name(label), " ".join(cells)
        if (
            name in options.facts
            or label.startswith("#")
            or not 0 < len(cells) <= 2
            or column_name(*name_and_unit(cells[0]))
        ):
            continue
        if name in FACTS and (fault := spreadsheet_fault(cells[0])):
            raise invalid(msg("{label}: {fault}", label=label, fault=fault[0]), fault[1])
        if name in ("speed", "impeller") and text[0].isdigit():
            decimal = "point" if cells[0].endswith(EXACT) else options.decimal
            facts[name] = parse_quantity(whole_speed(text) if name == "speed" else text, [DIMENSIONS[name]], decimal)[0]
        elif name == "stages" and text.isdecimal():
            facts[name] = float(text)
        elif name in ("model", "manufacturer") and len(cells) == 1:
            facts[name] = text
    return replace(options, facts={**facts, **options.facts})


def read_series(grids: list[Grid], options: Options) -> list[DigitizedSeries]:
    found: dict[str, list[DigitizedSeries]] = {}
    options = _with_stated_facts(grids, options)
    for grid in (_renamed(each, options) for each in grids if each.rows):
        if find_leaflet(grid):
            table = assemble(grid.file, *leaflet_rows(grid, options.decimal, options.units))
            found[grid.sheet] = list(_series(table, options, [msg("it is read as a selection table")], is_listed=True))
            continue
        series = _digitised(grid, options)
        if series is None and (header := find_header(grid)):
            series = list(_tabled(grid, header, options))
        if series:
            found[grid.sheet] = series
    if len(found) > 1:
        raise invalid(
            msg("several sheets hold curves: {names}", names=", ".join(found)), msg("import each with --sheet")
        )
    if not found:
        raise invalid(msg("no curve was found"), msg('name the flow and head columns, as in --column "Vazão máx=flow"'))
    return next(iter(found.values()))
