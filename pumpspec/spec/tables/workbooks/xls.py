"""Reads an Excel 97-2003 workbook.

calamine gives the values, but shows an error as an empty cell and gives no number formats. Those two are read from the
workbook's own records ([MS-XLS]).
"""

import io
import struct
from collections.abc import Iterator
from functools import partial
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.tables.cell_kinds import UNCALCULATED
from pumpspec.spec.tables.grid import Merged
from pumpspec.spec.tables.workbooks.compound import read_stream
from pumpspec.spec.tables.workbooks.sheets import Contents, Sheet, formatted_number, plain_text, without_trailing_blanks

# The types of record, with the names that [MS-XLS] gives them.
_BEGIN = 0x809  # BOF
_END = 0x0A  # EOF
_PASSWORD = 0x2F  # FilePass
_SHEET = 0x85  # BoundSheet8
_NUMBER_FORMAT = 0x41E  # Format
_CELL_STYLE = 0xE0  # XF
_SHEET_SIZE = 0x200  # Dimensions
_FORMULA = 0x06  # Formula
_BOOLEAN_OR_ERROR = 0x205  # BoolErr
_SEVERAL_NUMBERS = 0xBD  # MulRk
_NUMBER = 0x203  # Number
_SHORT_NUMBER = 0x27E  # RK
_SHARED_TEXT = 0xFD  # LabelSst
_TEXT = 0x204  # Label
_CELL_RECORDS = (_FORMULA, _BOOLEAN_OR_ERROR, _SEVERAL_NUMBERS, _NUMBER, _SHORT_NUMBER, _SHARED_TEXT, _TEXT)

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
# Of the number formats that a file need not define, only the percentages change what a number means.
_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
_MOST_ROWS = 65_536
_MOST_COLUMNS = 256
# A formula's result is eight bytes: a float or, if it ends in this mark, a value whose first byte says its kind.
_NOT_A_FLOAT = b"\xff\xff"
_ERROR_RESULT = 2
# A library that leaves a formula for the spreadsheet to calculate stores a zero, or an empty text.
_PLACEHOLDER_RESULTS = (bytes(8), b"\x03" + bytes(5) + _NOT_A_FLOAT)


def xls_sheets(content: bytes, file: str) -> list[Sheet]:
    """Return the worksheets of an .xls. Raises `Invalid` if it has a password, or is not a workbook of Excel 97 on."""
    stream = read_stream(content, "Workbook")
    if stream is None or any(kind == _PASSWORD for kind, _ in _records(stream, 0)):
        message = msg("{file} has a password, is older than Excel 97, or is no workbook", file=file)
        raise invalid(message, msg("save it as .xlsx or .csv, with no password"))
    workbook_records = list(_records(stream, 0))
    style_formats = _number_format_of_each_style(workbook_records)
    starts = [int.from_bytes(record[:4], "little") for kind, record in workbook_records if kind == _SHEET]
    if len(set(starts)) < len(starts):
        raise ValueError(msg("two sheets share their cells"))
    # These are read before calamine is called, because they check the sizes that a sheet states and calamine does not.
    all_details = [_CellDetails(stream, start, style_formats) for start in starts]
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [
        Sheet(sheet.name, sheet.visible != SheetVisibleEnum.Visible, partial(_contents, workbook, sheet.name, details))
        for sheet, details in zip(workbook.sheets_metadata, all_details, strict=True)
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _records(stream: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    """Yield the type and the data of each record of the part that starts at `offset`, without the charts inside it.

    The part at offset 0 describes the whole workbook, and each of the others is a sheet.
    """
    depth = 0
    while True:
        kind, length = struct.unpack_from("<HH", stream, offset)
        offset += 4
        if kind == _BEGIN:
            depth += 1
        elif kind == _END:
            depth -= 1
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[offset : offset + length]
        offset += length


def _number_format_of_each_style(workbook_records: list[tuple[int, bytes]]) -> list[str]:
    """Return the number format of each cell style, in the order by which cells refer to them. It may be empty."""
    formats = dict(_BUILT_IN_FORMATS)
    for kind, record in workbook_records:
        if kind == _NUMBER_FORMAT:
            # The record has the format's number, the length of its text, a flag for wide characters, and the text.
            encoding = "utf-16-le" if record[4] & 1 else "latin-1"
            formats[int.from_bytes(record[:2], "little")] = record[5:].decode(encoding, "replace")
    styles = [record for kind, record in workbook_records if kind == _CELL_STYLE]
    return [formats.get(int.from_bytes(style[2:4], "little"), "") for style in styles]


class _CellDetails:
    """The number formats and the errors of one sheet's cells, by (row, column) counted from 0."""

    def __init__(self, stream: bytes, start: int, style_formats: list[str]) -> None:
        self._formats: dict[tuple[int, int], str] = {}
        self._errors: dict[tuple[int, int], str] = {}
        formula_results = {}
        for kind, record in _records(stream, start):
            if kind == _SHEET_SIZE:
                _check_sheet_size(record)
            if kind not in _CELL_RECORDS:
                continue
            row, column = struct.unpack_from("<HH", record)
            self._add_formats(kind, record, row, column, style_formats)
            # After the row, the column and the style, of two bytes each, comes the value.
            value = record[6:14]
            if kind == _BOOLEAN_OR_ERROR:
                code, is_error = value[0], value[1]
                if is_error:
                    self._errors[row, column] = _ERRORS.get(code, "#VALUE!")
            elif kind == _FORMULA:
                formula_results[row, column] = value
                if value[0] == _ERROR_RESULT and value[6:] == _NOT_A_FLOAT:
                    self._errors[row, column] = _ERRORS.get(value[2], "#VALUE!")
        # Nothing marks a formula that was never calculated. They are taken for such if none on the sheet has a result.
        if all(result in _PLACEHOLDER_RESULTS for result in formula_results.values()):
            self._errors |= dict.fromkeys(formula_results, UNCALCULATED)

    def _add_formats(self, kind: int, record: bytes, row: int, first_column: int, style_formats: list[str]) -> None:
        """Store the number format of each cell in a record."""
        # A record of several numbers has six bytes for each, starting with its style, and ends with its last column.
        style_offsets = range(4, len(record) - 2, 6) if kind == _SEVERAL_NUMBERS else [4]
        for column, offset in enumerate(style_offsets, first_column):
            if column >= _MOST_COLUMNS:
                raise ValueError(msg("a cell lies past the end of the sheet"))
            (style,) = struct.unpack_from("<H", record, offset)
            self._formats[row, column] = style_formats[style]

    def cell_text(self, row: int, column: int, value: Any) -> str:
        """Return a cell as text, given the value that calamine read for it."""
        if (row, column) in self._errors:
            return self._errors[row, column]
        if isinstance(value, int | float) and not isinstance(value, bool):
            return formatted_number(value, self._formats.get((row, column), ""))
        return "" if value == "" else plain_text(str(value))


def _check_sheet_size(record: bytes) -> None:
    top, bottom, left, right = struct.unpack_from("<IIHH", record)
    if not (top <= bottom <= _MOST_ROWS and left <= right <= _MOST_COLUMNS + 1):
        raise ValueError(msg("a sheet is larger than the format allows"))


def _contents(workbook: CalamineWorkbook, name: str, details: _CellDetails) -> Contents:
    sheet = workbook.get_sheet_by_name(name)
    rows = _numbered_rows(sheet.to_python(skip_empty_area=False), details)
    return rows, [Merged(left, top + 1, bottom + 1) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]


def _numbered_rows(rows_of_values: list[list[Any]], details: _CellDetails) -> Iterator[tuple[int, list[str]]]:
    for row, values in enumerate(rows_of_values):
        cells = [details.cell_text(row, column, value) for column, value in enumerate(values)]
        yield row + 1, without_trailing_blanks(cells)
