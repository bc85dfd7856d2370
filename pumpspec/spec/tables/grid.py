"""A table as rows of text cells, and the reading of delimited text into one."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from pumpspec.messages import msg, reason_of
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Place, invalid

# In order of preference. The comma is last because it may be a decimal comma.
_DELIMITERS = ";\t|,"
# The delimiter is guessed from this much of the start of the text.
_SAMPLE_CHARACTERS = 20_000
_SAMPLE_LINES = 60
# An error in a table underlines its whole row, up to this many characters.
ROW_UNDERLINE = 200

# The spec's `columns`, as pairs of a column's name and its heading.
ChosenColumns: TypeAlias = tuple[tuple[str, str], ...]


class Merged(NamedTuple):
    """A workbook's merged cell: its leftmost column, counted from 0, and the lines that it spans."""

    position: int
    first_line: int
    last_line: int


@dataclass(frozen=True)
class Grid:
    """The rows of a text table or of one sheet, without the empty ones. `lines[i]` is the line of `rows[i]` in `file`.

    Only a text table has a `delimiter` and a `text`. Only a workbook's has a `sheet` name, and may have `merged` cells.
    A `hidden` sheet was not read, and has no rows.
    """

    file: str
    rows: list[list[str]]
    lines: list[int]
    delimiter: str = ""
    sheet: str = ""
    text: str = ""
    merged: tuple[Merged, ...] = ()
    hidden: bool = False
    chosen: ChosenColumns = ()
    # Where the file has a row for each quantity and the grid was turned, this is the line that each column came from.
    line_of_column: tuple[int, ...] = ()

    def place(self, row: int) -> Place:
        """Return the place in the file of `rows[row]`, for an error to point at."""
        return Place(self.file, self.lines[row] if self.lines else 1, 1, ROW_UNDERLINE)

    def sliced(self, start: int = 0, end: int | None = None) -> "Grid":
        """Return a grid with only `rows[start:end]`."""
        return replace(self, rows=self.rows[start:end], lines=self.lines[start:end])

    def with_only(self, rows: Sequence[int]) -> "Grid":
        """Return a grid with only the rows that have these indices."""
        return replace(self, rows=[self.rows[row] for row in rows], lines=[self.lines[row] for row in rows])


def cell_at(row: Sequence[str], position: int) -> str:
    """Return a cell without the spaces around it, or an empty text if the row ends before it."""
    return row[position].strip() if position < len(row) else ""


def column_letter(position: int) -> str:
    """Return a spreadsheet's name for a column: `A` for position 0, and `AA` for 26."""
    prefix = column_letter(position // 26 - 1) if position >= 26 else ""
    return prefix + chr(ord("A") + position % 26)


def filled_rows(numbered_rows: Iterable[tuple[int, list[str]]], file: str) -> tuple[list[list[str]], list[int]]:
    """Return the rows that are not empty, and the line of each. Raises `Invalid` as soon as they pass a size limit."""
    rows: list[list[str]] = []
    lines: list[int] = []
    cell_count = 0
    for line, row in numbered_rows:
        # Most rows fill their first cell, which is quicker to test than the whole row.
        if not (row and row[0].strip()) and not "".join(row).strip():
            continue
        if len(row) > limits.TABLE_COLUMNS:
            if any(row[limits.TABLE_COLUMNS :]):
                raise _too_many_rows_or_columns(Place(file, line))
            del row[limits.TABLE_COLUMNS :]
        if len(rows) >= limits.TABLE_ROWS:
            raise _too_many_rows_or_columns(Place(file, line))
        cell_count += len(row)
        if cell_count > limits.TABLE_CELLS:
            message = msg("the table is over the limit of {limit} cells", limit=limits.TABLE_CELLS)
            raise invalid(message, place=Place(file, line))
        rows.append(row)
        lines.append(line)
    return rows, lines


def _too_many_rows_or_columns(place: Place) -> Invalid:
    message = msg(
        "the table is over the limit of {rows} rows or {columns} columns",
        rows=limits.TABLE_ROWS,
        columns=limits.TABLE_COLUMNS,
    )
    return invalid(message, place=place)


def _guess_delimiter(text: str) -> str:
    """Return the first of `_DELIMITERS` that is on over half as many lines as the commonest one, or else `;`."""
    unquoted = re.sub(r'"[^"\n]*"', "", text[:_SAMPLE_CHARACTERS])
    sample = [line for line in unquoted.split("\n")[:_SAMPLE_LINES] if line.strip()]
    line_counts = {sign: sum(sign in line for line in sample) for sign in _DELIMITERS}
    return next((sign for sign in _DELIMITERS if line_counts[sign] > max(line_counts.values()) / 2), ";")


def _refuse_long_line(text: str, file: str, first_line: int) -> None:
    """Raise `Invalid` at a line that is over the length limit, before it can be split into millions of cells."""
    start = 0
    while len(text) - start > limits.TABLE_LINE_LENGTH:
        last_line_end = text.rfind("\n", start, start + limits.TABLE_LINE_LENGTH + 1)
        if last_line_end < 0:
            message = msg("this line is over the limit of {limit} characters", limit=limits.TABLE_LINE_LENGTH)
            raise invalid(message, place=Place(file, first_line + text.count("\n", 0, start)))
        start = last_line_end + 1


def _text_lines(text: str) -> Iterable[str]:
    """Return the lines one by one. `io.StringIO` would do so from a copy that takes four bytes for each character."""
    encoded = io.BytesIO(text.encode("utf-8", "surrogatepass"))
    return io.TextIOWrapper(encoded, "utf-8", "surrogatepass", newline="\n")


def text_grid(text: str, file: str, first_line: int = 1) -> Grid:
    """Read delimited text that starts on `first_line` of `file`. Raises `Invalid` if it is malformed or too large.

    The delimiter is guessed, unless the first line declares it as Excel does: `sep=;`.
    """
    _refuse_long_line(text, file, first_line)
    if declaration := re.match(r"sep=(.)\n", text, re.IGNORECASE):
        delimiter = declaration[1]
        text = text[declaration.end() :]
        first_line += 1
    else:
        delimiter = _guess_delimiter(text)
    try:
        reader = csv.reader(_text_lines(text), delimiter=delimiter, skipinitialspace=delimiter != " ", strict=False)
        rows, lines = filled_rows(((first_line + reader.line_num - 1, row) for row in reader), file)
    except Invalid:
        raise
    except (csv.Error, ValueError) as error:
        message = msg("cannot read the table: {reason}", reason=reason_of(error))
        raise invalid(message, place=Place(file, first_line)) from None
    return Grid(file, rows, lines, delimiter, text=text)
