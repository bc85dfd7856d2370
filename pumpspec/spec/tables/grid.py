"""Delimited text and workbooks as rows of cells, each row with its line."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Place, invalid, suggestion
from pumpspec.spec.files import decode

_DELIMITERS = ";\t|,"
# Marks a workbook's numeric cell, which has one reading whatever its digits.
EXACT = "e0"


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty. `lines[i]` is the line of `rows[i]` in `file`."""

    file: str
    rows: list[list[str]]
    lines: list[int]
    delimiter: str = ""
    sheet: str = ""
    text: str = ""

    def place(self, row: int) -> Place:
        return Place(self.file, self.lines[row] if self.lines else 1, 1, 200)


def _collect(numbered: Iterable[tuple[int, list[str]]], file: str) -> tuple[list[list[str]], list[int]]:
    rows, lines = [], []
    for count, (line, row) in enumerate(numbered):
        if count >= limits.TABLE_ROWS or len(row) > limits.TABLE_COLUMNS:
            message = f"the table is over the limit of {limits.TABLE_ROWS} rows or {limits.TABLE_COLUMNS} columns"
            raise invalid(message, place=Place(file, line))
        joined = "".join(row).strip()
        if joined and not joined.startswith("#"):
            rows.append(row)
            lines.append(line)
    return rows, lines


def _delimiter(text: str) -> str:
    """The first sign that most lines hold: a comma is last, since it may be a decimal one."""
    sample = [line for line in re.sub(r'"[^"\n]*"', "", text[:20_000]).split("\n")[:60] if line.strip()]
    counts = {sign: sum(sign in line.strip(" ") for line in sample) for sign in _DELIMITERS}
    return next((sign for sign in _DELIMITERS if counts[sign] > max(counts.values()) / 2), ";")


def text_grid(text: str, file: str, first_line: int = 1) -> Grid:
    declared = re.match(r"sep=(.)\n", text, re.IGNORECASE)
    if declared:
        text, first_line = text[declared.end() :], first_line + 1
    delimiter = declared[1] if declared else _delimiter(text)
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ", strict=False)
        rows, lines = _collect(((first_line + reader.line_num - 1, row) for row in reader), file)
    except Invalid:
        raise
    except (csv.Error, ValueError) as error:
        raise invalid(f"cannot read the table: {error}", place=Place(file, first_line)) from None
    return Grid(file, rows, lines, delimiter, text=text)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else decode(str(value).encode())
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
        return f"{value * 100:.12f}{EXACT} %"
    text = f"{value:.15g}"
    return text + EXACT if "." in text and "e" not in text else text


def _sheet_rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    # Some writers record a wrong size, which would cut the table short.
    sheet.reset_dimensions()
    for line, cells in enumerate(sheet.iter_rows(), 1):
        row = [_cell_text(cell) for cell in cells]
        while row and not row[-1]:
            row.pop()
        yield line, row


def _workbook_grids(content: bytes, file: str, sheet: str | None) -> list[Grid]:
    import openpyxl

    unzipped = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
    if unzipped > limits.UNZIPPED_WORKBOOK_BYTES:
        raise invalid(f"{file} unzips to over the limit of {limits.UNZIPPED_WORKBOOK_BYTES // 1_000_000} MB")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        sheets = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets
        chosen = [each for each in sheets if sheet in (None, each.title.strip())]
        if sheet and not chosen:
            raise invalid(f"{file} has no sheet {sheet}", suggestion(sheet, [each.title for each in sheets]))
        return [Grid(file, *_collect(_sheet_rows(each), file), sheet=each.title) for each in chosen]


def file_grids(content: bytes, file: str, sheet: str | None = None) -> list[Grid]:
    """One grid for a text file, and one per sheet for a workbook."""
    if content.startswith(b"\xd0\xcf\x11\xe0") or Path(file).suffix.lower() == ".ods":
        raise invalid(f"{file} is in a format that is not read", "save it as .xlsx or .csv, with no password")
    if not content.startswith(b"PK\x03\x04"):
        if sheet:
            raise invalid(f"{file} is not a workbook, so it has no sheet {sheet}", "remove `sheet`")
        return [text_grid(decode(content), file)]
    try:
        return _workbook_grids(content, file, sheet)
    except Invalid:
        raise
    # A damaged workbook surfaces as whatever its zip, XML or style parser happens to raise.
    except Exception as error:
        raise invalid(f"cannot read the workbook {file}: {error}", "save it again as .xlsx") from None
