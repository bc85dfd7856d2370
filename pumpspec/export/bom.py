"""Writes the bill of materials as CSV, in the form that Excel expects in the memorial's language."""

from pumpspec.export.delimited import csv_bytes, text_cell
from pumpspec.report.words.bill import bill_of_materials
from pumpspec.report.words.wording import Wording
from pumpspec.results.whole import Results

_COLUMNS = ("item", "group", "description", "quantity", "unit")


def bom_csv(results: Results, language: str | None = None) -> bytes:
    """Return the bill of materials, in `language` or else the spec's. With decimal commas, `;` separates the cells."""
    wording = Wording.of(results.spec, language)
    decimal_sign = wording.locale.text("decimal_sign")
    rows = [[wording.locale.text(f"bill.columns.{name}") for name in _COLUMNS]]
    for number, line in enumerate(bill_of_materials(results, wording), 1):
        quantity = f"{round(line.quantity, 2):.10g}".replace(".", decimal_sign)
        rows.append([str(number), line.group, text_cell(line.description), quantity, line.unit])
    return csv_bytes(rows, ";" if decimal_sign == "," else ",")
