"""Reads WebPlotDigitizer's exports: an X,Y pair of columns under each dataset's name, or one bare pair of columns."""

import math
from pathlib import Path

from pumpspec.catalog.importing.options import Options, facts_in_name
from pumpspec.catalog.importing.series import DigitizedSeries, merged_facts, require_units
from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.tables.body import cells_under
from pumpspec.spec.tables.cell_kinds import is_figure, spreadsheet_fault
from pumpspec.spec.tables.cells import Cells
from pumpspec.spec.tables.grid import Grid, cell_at
from pumpspec.spec.tables.header import Column, Header
from pumpspec.spec.tables.numeric import column_numbers, infer_decimal
from pumpspec.spec.tables.pump_data import MEASURES
from pumpspec.spec.values.numbers import is_number, plain_signs

# The row of X and Y is looked for in this many rows at the top.
_XY_ROWS = 5


def digitizer_series(grid: Grid, options: Options) -> list[DigitizedSeries] | None:
    """Return a series for each dataset, or None if the grid is not a digitiser's export."""
    grid = _without_opening_comments(grid)
    xy_row = next((n for n, row in enumerate(grid.rows[:_XY_ROWS]) if _is_xy_row(row)), None)
    if xy_row is not None:
        width = len(_filled(grid.rows[xy_row]))
        first_data_row = xy_row + 1
    elif grid.rows and _is_row_of_numbers(grid.rows[0]):
        width = 2
        first_data_row = 0
    else:
        return None
    columns = [Column(position, "XY"[position % 2], None, "") for position in range(width)]
    # One dataset may have more points than another.
    cells = cells_under(grid, Header(0, first_data_row, columns), columns, may_be_ragged=width > 2)
    decimal = infer_decimal(cells, columns, options.decimal)
    names_row = grid.rows[xy_row - 1] if xy_row else []
    names = {position: cell_at(names_row, position) or Path(grid.file).stem for position in range(0, width, 2)}
    quantities = (options.quantity or facts_in_name(name, options).get("quantity") for name in names.values())
    require_units(dict.fromkeys(["flow", *filter(None, quantities)], ""), options)
    return [_dataset(cells, position, name, decimal, options) for position, name in names.items()]


def _filled(row: list[str]) -> list[str]:
    return [cell for cell in row if cell.strip()]


def _is_xy_row(row: list[str]) -> bool:
    letters = [fold(cell) for cell in _filled(row)]
    return letters == ["x", "y"] * (len(letters) // 2)


def _is_row_of_numbers(row: list[str]) -> bool:
    """Return whether a row has two numbers or more and nothing else. A spreadsheet's error counts, to be refused."""
    return len(_filled(row)) > 1 and all(
        is_number(plain_signs(cell)) or spreadsheet_fault(cell) for cell in row if cell
    )


def _without_opening_comments(grid: Grid) -> Grid:
    first = next((n for n, row in enumerate(grid.rows) if not _is_comment(row)), 0)
    return grid.sliced(first)


def _is_comment(row: list[str]) -> bool:
    return row[0].lstrip().startswith("#") and not any(is_figure(cell) or spreadsheet_fault(cell) for cell in row)


def _dataset(cells: Cells, position: int, name: str, decimal: str | None, options: Options) -> DigitizedSeries:
    """Read the dataset whose X is at `position`. Raises `Invalid` if its quantity is unknown, or a point is halved."""
    facts = merged_facts({}, name, cells.grid.file, options)
    quantity = options.quantity or facts.pop("quantity", None)
    if quantity is None:
        raise invalid(
            msg('the name "{name}" does not say what its curve is', name=name),
            msg("pass --quantity, one of {names}", names=", ".join(MEASURES)),
        )
    x_column = Column(position, f"{name} X", "flow", options.units["flow"])
    y_column = Column(position + 1, f"{name} Y", quantity, options.units[quantity])
    flows = column_numbers(cells, x_column, decimal) * x_column.scale
    values = column_numbers(cells, y_column, decimal) * y_column.scale
    rows = list(zip(flows.tolist(), values.tolist(), strict=True))
    if any(math.isnan(flow) != math.isnan(value) for flow, value in rows):
        raise invalid(msg('a point of "{name}" has only one of its X and Y', name=name))
    return DigitizedSeries(quantity, facts, sorted((flow, value) for flow, value in rows if not math.isnan(flow)))
