"""The cells under a header, arranged by column."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Problem
from pumpspec.spec.tables.cell_kinds import EXACT, spreadsheet_fault
from pumpspec.spec.tables.grid import Grid, column_letter
from pumpspec.spec.tables.headings import Column

Array: TypeAlias = NDArray[np.float64]

TEXT_COLUMNS = ("manufacturer", "model", "source", "currency")


@dataclass(frozen=True)
class Cells:
    """A table's data. `grid` has its data rows and nothing else, and `by_position` has the same cells by column."""

    grid: Grid
    by_position: list[tuple[str, ...]]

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
        if self.grid.sheet:
            address = f"{self.grid.sheet}!{column_letter(column.position)}{self.grid.lines[row]}"
            where = msg("{title}, cell {cell}", title=column.title, cell=address)
        return Problem(msg("{where}: {message}", where=where, message=message), advice, place=self.grid.place(row))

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


def _tidy_text(cell: str) -> str:
    """Return a name with single spaces, and without the marks that are not part of it.

    Those are the `EXACT` after a workbook's number, and the apostrophe that keeps a name from running as a formula.
    """
    text = " ".join(cell.split())
    if EXACT not in text and "'" not in text:
        return text
    return re.sub(rf"(?<=\.)(\d+){EXACT}$|^'(?='*[=+@-])", r"\1", text)
