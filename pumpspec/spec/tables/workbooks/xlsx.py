"""Reads an Excel workbook of 2007 or later, with openpyxl's streaming reader."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from pumpspec.messages import msg
from pumpspec.spec.tables.cell_kinds import UNCALCULATED
from pumpspec.spec.tables.grid import Merged
from pumpspec.spec.tables.workbooks.sheets import (
    LAST_ROW,
    Contents,
    Sheet,
    formatted_number,
    plain_text,
    without_trailing_blanks,
)

_MERGED_RANGE = re.compile(rb"<(?:\w+:)?mergeCell\s[^>]*?ref=.([A-Z]+\d+:[A-Z]+\d+)")
_FORMULA_TAG = re.compile(rb"<(?:\w+:)?f[\s>/]")
# Excel writes a control character in a text as its code. These are the line ends and the tab.
_ESCAPED_LINE_END = re.compile(r"(?i)_x000D_(?:_x000A_|\n)?|_x000A_")
_ESCAPED_TAB = "_x0009_"
# Strict Open XML differs from the usual kind, for what is read here, only in its namespaces.
_STRICT_NAMESPACE = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_USUAL_NAMESPACE = rb"http://schemas.openxmlformats.org/\1/2006/"


def xlsx_sheets(archive: zipfile.ZipFile, content: bytes) -> list[Sheet]:
    """Return the worksheets of an .xlsx, given both as an open archive and as its bytes."""
    settings = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
    if _STRICT_NAMESPACE.search(settings):
        content = _with_usual_namespaces(archive)
    awaits_calculation = b'fullCalcOnLoad="1"' in settings
    workbook = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    return [
        Sheet(sheet.title, sheet.sheet_state != "visible", partial(_contents, sheet, content, awaits_calculation))
        for sheet in workbook.worksheets
    ]


def _with_usual_namespaces(archive: zipfile.ZipFile) -> bytes:
    """Return a copy of a Strict Open XML workbook that openpyxl can read."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        for name in dict.fromkeys(archive.namelist()):
            target.writestr(name, _STRICT_NAMESPACE.sub(_USUAL_NAMESPACE, archive.read(name)))
    return copy.getvalue()


def _contents(sheet: Any, content: bytes, awaits_calculation: bool) -> Contents:
    # The streaming reader gives no merged ranges, and either the formulas or their values, so the XML is searched too.
    with sheet._get_source() as source:
        markup = source.read()
    formulas = _formula_cells(content, sheet.title) if _FORMULA_TAG.search(markup) else set()
    # Some libraries store a 0 for every formula, and leave the calculation to whoever opens the file.
    zero_is_uncalculated = bool(formulas) and awaits_calculation and not _has_formula_result(sheet, formulas)
    ranges = (range_boundaries(reference.decode()) for reference in _MERGED_RANGE.findall(markup))
    merged = [Merged(left - 1, top, bottom) for left, top, _, bottom in ranges if left and top and bottom]
    return _numbered_rows(sheet, formulas, zero_is_uncalculated), merged


def _rows_of_cells(sheet: Any) -> Iterator[tuple[int, Any]]:
    """Yield the line number and openpyxl's cells of each row that has any."""
    # Some writers record a wrong size, which would cut the table short.
    sheet.reset_dimensions()
    for line, cells in enumerate(sheet.iter_rows(), 1):
        if line > LAST_ROW:
            raise ValueError(msg("a row lies past the end of the sheet"))
        if cells:
            yield line, cells


def _formula_cells(content: bytes, title: str) -> set[tuple[int, int]]:
    """Return the line and the position of each formula on a sheet. This opens the workbook a second time."""
    sheet = openpyxl.load_workbook(io.BytesIO(content), read_only=True)[title]
    return {
        (line, position)
        for line, cells in _rows_of_cells(sheet)
        for position, cell in enumerate(cells)
        if cell.data_type == "f"
    }


def _has_formula_result(sheet: Any, formulas: set[tuple[int, int]]) -> bool:
    """Return whether any of these formulas has a stored value that is neither zero nor empty."""
    return any(
        cell.value
        for line, cells in _rows_of_cells(sheet)
        for position, cell in enumerate(cells)
        if (line, position) in formulas
    )


def _numbered_rows(
    sheet: Any, formulas: set[tuple[int, int]], zero_is_uncalculated: bool
) -> Iterator[tuple[int, list[str]]]:
    """Yield each row as text after its line number, with `UNCALCULATED` for a formula that has no stored value."""
    for line, cells in _rows_of_cells(sheet):
        row = [_cell_text(cell) for cell in cells]
        if formulas:
            for position, cell in enumerate(cells):
                if (line, position) in formulas and _is_uncalculated(cell, zero_is_uncalculated):
                    row[position] = UNCALCULATED
        yield line, without_trailing_blanks(row)


def _is_uncalculated(formula_cell: Any, zero_is_uncalculated: bool) -> bool:
    if formula_cell.value is None:
        # A formula that gave an empty text has no value either, but has the type `str`.
        return bool(formula_cell.data_type != "str")
    return zero_is_uncalculated and formula_cell.value == 0


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return formatted_number(value, cell.number_format or "")
    if value is None:
        return ""
    return plain_text(_ESCAPED_LINE_END.sub("\n", str(value)).replace(_ESCAPED_TAB, " "))
