"""Turns a curve that is laid out in rows, with its headings down the left, into an ordinary table."""

from dataclasses import replace
from itertools import zip_longest

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.tables.cell_kinds import is_figure
from pumpspec.spec.tables.grid import Grid, cell_at
from pumpspec.spec.tables.header import Header
from pumpspec.spec.tables.headings import HEADING_ROWS, columns_of, find_header
from pumpspec.spec.tables.pump_data import MEASURES
from pumpspec.spec.tables.row_labels import row_kind


def find_turned_table(grid: Grid) -> tuple[Grid, Header] | None:
    """Return a curve that has a row for each quantity as a grid with a column for each, and its header;
    or else None.
    """
    for index, row in enumerate(grid.rows[:HEADING_ROWS]):
        figures = [position for position, cell in enumerate(row) if is_figure(cell)]
        if len(figures) < 2:
            continue
        # The unit may have a cell of its own, between the heading and the numbers.
        for position in range(max(figures[0] - 2, 0), figures[0]):
            if _name_of(grid, row, position) == "flow":
                turned = _turned(grid, index, position, figures[0])
                if header := find_header(turned):
                    return turned, header
    return None


def _name_of(grid: Grid, row: list[str], position: int) -> str | None:
    """Return the name of the quantity that a row is headed with at `position`, or None."""
    (column,) = columns_of([cell_at(row, position)], [], grid.chosen)
    return column.name


def _turned(grid: Grid, flow_row: int, heading_position: int, first_figure: int) -> Grid:
    """Return the rows that have a value for each point as columns. Any other, such as `Rotação; 3500`, is a note."""

    def is_of_points(row: list[str]) -> bool:
        values = [cell for cell in row[first_figure:] if cell.strip()]
        if sum(map(is_figure, values)) > 1 or any(row_kind(cell) for cell in values):
            return True
        return bool(values) and _name_of(grid, row, heading_position) in MEASURES

    table = grid.with_only([index for index, row in enumerate(grid.rows) if is_of_points(row)])
    if grid.delimiter == ",":
        for index, row in enumerate(table.rows):
            if len(row) != len(grid.rows[flow_row]):
                message = msg(
                    "this row has {count} cells and others have {usual}, so a decimal comma may have split a number",
                    count=len(row),
                    usual=len(grid.rows[flow_row]),
                )
                raise invalid(
                    message, msg("with decimal commas, separate the columns with `;`"), place=table.place(index)
                )
    columns = zip_longest(*(row[heading_position:] for row in table.rows), fillvalue="")
    rows = [list(column) for column in columns if "".join(column).strip()]
    lines = [grid.lines[flow_row]] * len(rows)
    return replace(grid, rows=rows, lines=lines, text="", merged=(), line_of_column=tuple(table.lines))
