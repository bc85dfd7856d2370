"""A table as rows of cells, each row with its line, and the reading of delimited text into one."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from pumpspec.messages import msg, reason_of
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Place, invalid
from pumpspec.spec.money import CURRENCY
from pumpspec.spec.values.dimensions import dimension_of

_DELIMITERS = ";\t|,"
# Marks a workbook's numeric cell, which has one reading whatever its digits.
EXACT = "e0"
# Stands for a workbook's formula that has no stored value.
UNCALCULATED = "#FORMULA!"
_SPREADSHEET_ERROR = re.compile(r"#[¡¿]?[A-ZÚÁÉ][A-ZÚÁÉ_/0]+[!?]|#N/[AD]|#NV|#GETTING_DATA|Err(?:o|or)?: ?\d{3}")
_FIGURE = re.compile(rf"['~≈<>]?(?:{CURRENCY})? ?[-+−–]?[.,]?[\d¼½¾⅓][\d.,]*(.*)", re.DOTALL)
_MULTIPLIER = re.compile(
    r"(?i)\b(mil|milhar(es)?|milh(ão|ões)|thousands?|millions?)\b|(?<![^\W\d])[x×*÷] ?1\.?0+\b|\b1\.?0+ ?[x×](?!\w)"
    r"|10\^|10[²³]|\bk ?(R|US)?\$|\$ ?k\b"
)
_WORD = re.compile(r"[^\W\d]{4}")


class Merged(NamedTuple):
    position: int
    first_line: int
    last_line: int


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty. `lines[i]` is the line of `rows[i]` in `file`."""

    file: str
    rows: list[list[str]]
    lines: list[int]
    delimiter: str = ""
    sheet: str = ""
    text: str = ""
    merged: tuple[Merged, ...] = ()
    hidden: bool = False

    def place(self, row: int) -> Place:
        return Place(self.file, self.lines[row] if self.lines else 1, 1, 200)


def column_letter(position: int) -> str:
    return (column_letter(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def is_figure(cell: str) -> bool:
    """A number, with a unit perhaps, or mistyped; not a sentence that starts with one."""
    figure = _FIGURE.match(cell.strip())
    return figure is not None and (not _WORD.search(figure[1]) or dimension_of(figure[1]) is not None)


def is_too_narrow(cell: str) -> bool:
    """How a spreadsheet shows, and may copy, a number that its column cannot fit."""
    return len(cell := cell.strip()) > 1 and not cell.strip("#")


def has_multiplier(heading: str) -> bool:
    return bool(_MULTIPLIER.search(heading))


def spreadsheet_fault(cell: str) -> tuple[str, str] | None:
    """What is wrong with a cell that the spreadsheet could not calculate, and how to mend it."""
    if cell == UNCALCULATED:
        return msg("a formula has no stored value"), msg("open the workbook in Excel or LibreOffice, and save it")
    if _SPREADSHEET_ERROR.fullmatch(cell.strip()):
        return msg("expected a number or a name, found the spreadsheet error {cell}", cell=cell.strip()), msg(
            "mend or empty the cell"
        )
    return None


def filled_rows(numbered: Iterable[tuple[int, list[str]]], file: str) -> tuple[list[list[str]], list[int]]:
    rows: list[list[str]] = []
    lines, cells = [], 0
    for line, row in numbered:
        if not "".join(row).strip():
            continue
        if len(row) > limits.TABLE_COLUMNS and not any(row[limits.TABLE_COLUMNS :]):
            del row[limits.TABLE_COLUMNS :]
        if len(rows) >= limits.TABLE_ROWS or len(row) > limits.TABLE_COLUMNS:
            message = msg(
                "the table is over the limit of {rows} rows or {columns} columns",
                rows=limits.TABLE_ROWS,
                columns=limits.TABLE_COLUMNS,
            )
            raise invalid(message, place=Place(file, line))
        if (cells := cells + len(row)) > limits.TABLE_CELLS:
            raise invalid(
                msg("the table is over the limit of {limit} cells", limit=limits.TABLE_CELLS), place=Place(file, line)
            )
        rows.append(row)
        lines.append(line)
    return rows, lines


def _delimiter(text: str) -> str:
    """The first sign that most lines hold: a comma is last, since it may be a decimal one."""
    sample = [line for line in re.sub(r'"[^"\n]*"', "", text[:20_000]).split("\n")[:60] if line.strip()]
    counts = {sign: sum(sign in line.strip(" ") for line in sample) for sign in _DELIMITERS}
    return next((sign for sign in _DELIMITERS if counts[sign] > max(counts.values()) / 2), ";")


def _refuse_long_line(text: str, file: str, first_line: int) -> None:
    """Before it is split into millions of cells."""
    start = 0
    while len(text) - start > limits.TABLE_LINE_LENGTH:
        if (end := text.rfind("\n", start, start + limits.TABLE_LINE_LENGTH + 1)) < 0:
            message = msg("this line is over the limit of {limit} characters", limit=limits.TABLE_LINE_LENGTH)
            raise invalid(message, place=Place(file, first_line + text.count("\n", 0, start)))
        start = end + 1


def text_grid(text: str, file: str, first_line: int = 1) -> Grid:
    _refuse_long_line(text, file, first_line)
    declared = re.match(r"sep=(.)\n", text, re.IGNORECASE)
    if declared:
        text, first_line = text[declared.end() :], first_line + 1
    delimiter = declared[1] if declared else _delimiter(text)
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ", strict=False)
        rows, lines = filled_rows(((first_line + reader.line_num - 1, row) for row in reader), file)
    except Invalid:
        raise
    except (csv.Error, ValueError) as error:
        raise invalid(
            msg("cannot read the table: {reason}", reason=reason_of(error)), place=Place(file, first_line)
        ) from None
    return Grid(file, rows, lines, delimiter, text=text)
