"""Writes CSV that a spreadsheet opens correctly, and in which the user's text stays text."""

import csv
import io
from collections.abc import Iterable, Sequence

from pumpspec.report.words.locale import NBSP
from pumpspec.spec.diagnostics import one_line


def text_cell(text: str) -> str:
    """Return text on one line, after an apostrophe if a spreadsheet would otherwise run it as a formula."""
    plain = one_line(text).replace(NBSP, " ").strip()
    return f"'{plain}" if plain.lstrip("'").startswith(("=", "+", "-", "@")) else plain


def csv_bytes(rows: Iterable[Sequence[str]], delimiter: str) -> bytes:
    """Return the rows as a file in UTF-8, with the byte-order mark by which Excel recognises that."""
    table = io.StringIO()
    csv.writer(table, delimiter=delimiter).writerows(rows)
    return table.getvalue().encode("utf-8-sig")
