"""Reads an OpenDocument spreadsheet from its XML, since calamine gives an error cell as an empty one."""

import re
import zipfile
from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element, fromstring

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.money import currency_in
from pumpspec.spec.tables.cell_kinds import UNCALCULATED
from pumpspec.spec.tables.grid import Merged
from pumpspec.spec.tables.workbooks.sheets import LAST_ROW, Contents, Sheet, number_text, plain_text

# The XML namespaces, in the form that ElementTree puts before a name.
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_WHITESPACE_TAGS = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
_SHOWN_AS_STAKE = re.compile(r"\d+ ?\+ ?[\d.,]+")


def ods_sheets(archive: zipfile.ZipFile, file: str) -> list[Sheet]:
    """Return the sheets of an .ods. Raises `Invalid` if it has a password."""
    if "META-INF/manifest.xml" in archive.namelist() and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise invalid(msg("{file} has a password", file=file), msg("save a copy without one"))
    markup = archive.read("content.xml")
    # Entities can expand to fill the memory. A zero byte means UTF-16, in which this search would miss them.
    if b"<!ENTITY" in markup or b"\x00" in markup:
        raise ValueError(msg("its XML is not a spreadsheet's"))
    root = fromstring(markup)
    hidden_styles = {
        style.get(f"{_STYLE}name")
        for style in root.iter(f"{_STYLE}style")
        if any(properties.get(f"{_TABLE}display") == "false" for properties in style)
    }
    return [
        Sheet(
            name=table.get(f"{_TABLE}name", ""),
            hidden=table.get(f"{_TABLE}style-name") in hidden_styles,
            read=partial(_contents, table),
        )
        for table in root.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
    ]


def _contents(table: Element) -> Contents:
    merged: list[Merged] = []
    return _numbered_rows(table, merged), merged


def _numbered_rows(table: Element, merged: list[Merged]) -> Iterator[tuple[int, list[str]]]:
    """Yield each row that is not empty after its line number, and add the merged cells to `merged` on the way."""
    line = 1
    for element in table.iter(f"{_TABLE}table-row"):
        row = _row_cells(element, line, merged)
        copies = _count(element, "rows-repeated")
        if row:
            if line + copies - 1 > LAST_ROW or copies * len(row) > limits.TABLE_CELLS:
                raise ValueError(msg("a row is repeated past the end of the sheet"))
            for line_of_copy in range(line, line + copies):
                yield line_of_copy, row
        line += copies


def _row_cells(element: Element, line: int, merged: list[Merged]) -> list[str]:
    """Return a row up to its last filled cell, and add the merged cells that start on it to `merged`.

    A row that is too wide is kept only far enough past the limit to be refused.
    """
    row: list[str] = []
    position = 0
    for cell in element:
        # A cell that a merged one covers has another tag. It may keep an old value, which nobody sees.
        text = _cell_text(cell) if cell.tag == f"{_TABLE}table-cell" else ""
        copies = _count(cell, "columns-repeated")
        if text and len(row) <= limits.TABLE_COLUMNS:
            row += [""] * min(position - len(row), limits.TABLE_COLUMNS)
            row += [text] * min(copies, limits.TABLE_COLUMNS + 1)
        height = _count(cell, "rows-spanned")
        if height > 1:
            merged.append(Merged(position, line, line + height - 1))
        position += copies
    return row


def _count(element: Element, name: str) -> int:
    """Return an attribute such as `number-rows-repeated`, which is 1 if it is left out."""
    return max(1, int(element.get(f"{_TABLE}number-{name}", "1")))


def _cell_text(cell: Element) -> str:
    """Return a cell as text. A number is its stored value, and not the rounded one shown, unless that is an estaca."""
    value_type = cell.get(f"{_OFFICE}value-type")
    paragraphs = cell.findall(f"{_TEXT}p")
    shown = plain_text("\n".join(map(_shown_text, paragraphs)))
    if "error" in (value_type, cell.get(f"{_CALC}value-type")):
        return shown if shown.startswith(("#", "Err")) else "#VALUE!"
    if _SHOWN_AS_STAKE.fullmatch(shown):
        return shown
    if value_type in ("float", "percentage", "currency") and (value := cell.get(f"{_OFFICE}value")):
        currency = currency_in(cell.get(f"{_OFFICE}currency") or shown, any_code=value_type == "currency")
        return number_text(float(value), value_type == "percentage", currency)
    stored = cell.get(f"{_OFFICE}date-value") or shown or cell.get(f"{_OFFICE}string-value")
    if stored is None and cell.get(f"{_TABLE}formula") and not paragraphs:
        return UNCALCULATED
    return stored or ""


def _shown_text(element: Element) -> str:
    """Return all the text inside an element, with a space for each element that stands for white space."""
    parts = [element.text or ""]
    for child in element:
        if child.tag in _WHITESPACE_TAGS:
            parts.append(" ")
        parts += [_shown_text(child), child.tail or ""]
    return "".join(parts)
