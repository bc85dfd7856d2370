"""Turns a file into grids of cells. Its format is told by its content, whatever its name."""

import re
import warnings
from collections.abc import Iterator

from pumpspec.messages import msg, reason_of
from pumpspec.spec.diagnostics import Invalid, invalid, suggestion
from pumpspec.spec.reading.files import decode
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.tables.grid import Grid, filled_rows, text_grid
from pumpspec.spec.tables.workbooks.sheets import Sheet, open_archive

# An .xls is a compound file. An .xlsx or an .ods is a zip archive.
_COMPOUND_FILE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ZIP_SIGNATURE = b"PK\x03\x04"


def file_grids(content: bytes, file: str, sheet: str | None = None) -> list[Grid]:
    """Return one grid for a text file, and one for each sheet of a workbook, or only for the `sheet` that is named.

    Raises `Invalid` if the file is damaged or of another format, or has no such sheet.
    """
    if not content.startswith((_COMPOUND_FILE_SIGNATURE, _ZIP_SIGNATURE)):
        return [_text_file_grid(content, file, sheet)]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return list(_workbook_grids(content, file, sheet))
    except (Invalid, KeyboardInterrupt, SystemExit):
        raise
    # A damaged workbook surfaces as whatever its parser happens to raise, and calamine's panic is no `Exception`.
    except BaseException as error:
        message = msg("cannot read the workbook {file}: {reason}", file=file, reason=reason_of(error))
        raise invalid(message, msg("save it again as .xlsx")) from None


def inline_grid(source: Scalar) -> Grid:
    """Return the grid of a table that is written in the spec itself, with the spec's own line numbers."""
    if "\n" not in source.text.strip():
        raise invalid(msg("the table needs a line for each row"), msg("write `table: |` and indent the rows under it"))
    return text_grid(source.text, source.place.file, source.place.line + source.block)


def _text_file_grid(content: bytes, file: str, sheet: str | None) -> Grid:
    text = decode(content)
    if re.match(r"\s*<(\?xml|!doctype|html|table|meta)", text, re.IGNORECASE):
        message = msg("{file} is a web page or XML, whatever its name", file=file)
        raise invalid(message, msg("open it and save it as .xlsx or .csv"))
    if sheet:
        message = msg("{file} is not a workbook, so it has no sheet {sheet}", file=file, sheet=sheet)
        raise invalid(message, msg("remove `sheet`"))
    return text_grid(text, file)


def _workbook_grids(content: bytes, file: str, name: str | None) -> Iterator[Grid]:
    """Yield the grid of each sheet, or of the one with this `name`. A hidden sheet is read only if it is named."""
    sheets = _sheets(content, file)
    chosen = [sheet for sheet in sheets if name in (None, sheet.name.strip())]
    if name and not chosen:
        advice = suggestion(name, [sheet.name for sheet in sheets])
        raise invalid(msg("{file} has no sheet {name}", file=file, name=name), advice)
    for sheet in chosen:
        if sheet.hidden and not name:
            yield Grid(file, [], [], sheet=sheet.name, hidden=True)
        else:
            numbered_rows, merged = sheet.read()
            rows, lines = filled_rows(numbered_rows, file)
            yield Grid(file, rows, lines, sheet=sheet.name, merged=tuple(merged))


def _sheets(content: bytes, file: str) -> list[Sheet]:
    """Open a workbook and list its sheets. Each format's libraries are imported only when a file needs them."""
    if content.startswith(_COMPOUND_FILE_SIGNATURE):
        from pumpspec.spec.tables.workbooks.xls import xls_sheets

        return xls_sheets(content, file)
    archive = open_archive(content, file)
    if {"content.xml", "encrypted-package"} & set(archive.namelist()):
        from pumpspec.spec.tables.workbooks.ods import ods_sheets

        return ods_sheets(archive, file)
    from pumpspec.spec.tables.workbooks.xlsx import xlsx_sheets

    return xlsx_sheets(archive, content)
