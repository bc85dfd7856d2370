"""The cells under a header, arranged by column."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, zip_longest
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Problem
from pumpspec.spec.tables.cell_kinds import EXACT, NO_VALUE, spreadsheet_fault
from pumpspec.spec.tables.grid import Grid, column_letter
from pumpspec.spec.tables.header import Column
from pumpspec.spec.tables.row_labels import Label, UnreadRow

Array: TypeAlias = NDArray[np.float64]

TEXT_COLUMNS = ("manufacturer", "model", "source", "currency")


@dataclass(frozen=True)
class Cells:
    """A table's data. `grid` has its data rows and nothing else, and `by_position` has the same cells by column."""

    grid: Grid
    by_position: list[tuple[str, ...]]
    # The rows that may be no points, which only their numbers can tell. Their labels' cells are emptied if read.
    labels: Mapping[int, Label] = field(default_factory=dict)
    # The rows that follow a note or a repeated heading.
    interruptions: frozenset[int] = frozenset()
    # The line, the cells and the label of each total that was taken out.
    totals: Sequence[tuple[int, list[str], Label]] = ()
    # The rows that were taken out although they could have been data, the totals among them.
    unread_rows: tuple[UnreadRow, ...] = ()

    def without(self, rows: Sequence[int]) -> "Cells":
        """Return the cells without these rows, which join `unread_rows`, and with no label left to judge."""
        left_out = set(rows)
        grid = self.grid.with_only([row for row in range(len(self.grid.rows)) if row not in left_out])
        unread = [UnreadRow(self.grid.lines[row], self._name_of(row)) for row in rows]
        return Cells(grid, transposed(grid.rows), totals=self.totals, unread_rows=(*self.unread_rows, *unread))

    def filled_in(self, columns: Sequence[Column]) -> "Cells":
        """Return only the rows that have a value in one of these columns."""
        by_row = zip(*map(self.of, columns), strict=True)
        rows = [row for row, cells in enumerate(by_row) if any(cell.strip().lower() not in NO_VALUE for cell in cells)]
        grid = self.grid.with_only(rows)
        labels = {new: self.labels[old] for new, old in enumerate(rows) if old in self.labels}
        interruptions = frozenset(new for new, old in enumerate(rows) if old in self.interruptions)
        return replace(self, grid=grid, by_position=transposed(grid.rows), labels=labels, interruptions=interruptions)

    def _name_of(self, row: int) -> str:
        """Return a row's label, or its first filled cell if it has none."""
        if row in self.labels:
            return self.labels[row].text
        return _tidy_text(next(cell for cell in self.grid.rows[row] if cell.strip()))

    def label_problem(self, row: int, message: str, advice: str) -> Problem:
        """Return a problem at the cell of a row's label."""
        return self.problem(Column(self.labels[row].position, "", None, ""), row, message, advice)

    def of(self, column: Column) -> tuple[str, ...]:
        """Return a column's cell on each row. They are empty if no row reaches that column."""
        if column.position < len(self.by_position):
            return self.by_position[column.position]
        return ("",) * len(self.grid.lines)

    @cached_property
    def _joined_columns(self) -> list[str]:
        return ["\n".join(cells) for cells in self.by_position]

    def joined(self, column: Column) -> str:
        """Return a column's cells with a newline between them. Searching this is far quicker than a loop over them."""
        if column.position < len(self.by_position):
            return self._joined_columns[column.position]
        return "\n".join(self.of(column))

    def texts(self, column: Column) -> list[str | None]:
        """Return a column as tidy names, with None for an empty cell. Raises `Invalid` at one that is too long."""
        cells = self.of(column)
        distinct = set(cells)
        if max(map(len, distinct)) > limits.CATALOG_TEXT_LENGTH:
            row = next(row for row, cell in enumerate(cells) if len(cell) > limits.CATALOG_TEXT_LENGTH)
            message = msg("the text is over the limit of {limit} characters", limit=limits.CATALOG_TEXT_LENGTH)
            raise Invalid(self.problem(column, row, message))
        tidied = {cell: _tidy_text(cell) or None for cell in distinct}
        return [tidied[cell] for cell in cells]

    def problem(self, column: Column, row: int, message: str, advice: str = "") -> Problem:
        """Return a problem at one cell. Its message starts with the column's title and, in a workbook, the address."""
        where = column.title
        place = self.grid.place(row)
        if self.grid.line_of_column:
            place = replace(place, line=self.grid.line_of_column[column.position])
        elif self.grid.sheet:
            address = f"{self.grid.sheet}!{column_letter(column.position)}{self.grid.lines[row]}"
            where = msg("{title}, cell {cell}", title=column.title, cell=address)
        return Problem(msg("{where}: {message}", where=where, message=message), advice, place=place)

    def refuse_spreadsheet_faults(self, columns: Iterable[Column]) -> None:
        """Raise `Invalid` at the cells of these columns that the spreadsheet could not calculate, if there are any."""
        problems = []
        for column in columns:
            joined = self.joined(column)
            # Every spreadsheet error has one of these, so that a column without them needs no loop.
            if "#" not in joined and "Err" not in joined:
                continue
            for row, cell in enumerate(self.of(column)):
                if fault := spreadsheet_fault(cell):
                    problems.append(self.problem(column, row, fault.message, fault.advice))
        if problems:
            raise Invalid(*problems[: limits.REPORTED_ERRORS])


def transposed(rows: list[list[str]]) -> list[tuple[str, ...]]:
    """Return the columns of some rows, with empty cells where a row is short."""
    widths = set(map(len, rows))
    if len(widths) != 1:
        return list(zip_longest(*rows, fillvalue=""))
    # On a large table, slicing takes less than half the time of `zip`.
    (width,) = widths
    all_cells = tuple(chain.from_iterable(rows))
    return [all_cells[position::width] for position in range(width)]


def _tidy_text(cell: str) -> str:
    """Return a name with single spaces, and without the marks that are not part of it.

    Those are the `EXACT` after a workbook's number, and the apostrophe that keeps a name from running as a formula.
    """
    text = " ".join(cell.split())
    if EXACT not in text and "'" not in text:
        return text
    return re.sub(rf"(?<=\.)(\d+){EXACT}$|^'(?='*[=+@-])", r"\1", text)
