"""The cells under a header, as arrays in SI. The decimal sign is inferred from the whole table."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import zip_longest
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Problem, invalid, quote
from pumpspec.spec.dimensions import spelling
from pumpspec.spec.numbers import NUMBER, SIGNS, decimal_sign, is_number, parse_number, plain_signs
from pumpspec.spec.tables.grid import EXACT, Grid
from pumpspec.spec.tables.headings import Column, Header

Array: TypeAlias = NDArray[np.float64]

_BLANKS = {"", "-", "--", "n/a", "na", "n/d", "nd"}
_WITH_UNIT = re.compile(rf"'?(?:[A-Z]{{0,2}}\$|€)?\s*({NUMBER})\s*(.*)", re.ASCII | re.DOTALL)
_ADVICE = "give one cell of the table a decimal sign that leaves no doubt, as in 1.5 or 1,5"


@dataclass(frozen=True)
class Cells:
    grid: Grid
    first_row: int
    by_position: list[tuple[str, ...]]

    @property
    def lines(self) -> list[int]:
        return self.grid.lines[self.first_row :]

    def of(self, column: Column) -> tuple[str, ...]:
        present = column.position < len(self.by_position)
        return self.by_position[column.position] if present else ("",) * len(self.lines)

    def texts(self, column: Column) -> list[str]:
        cleaned = {
            cell: " ".join(re.sub(rf"(?<=\.)(\d+){EXACT}$", r"\1", cell).split()) for cell in set(self.of(column))
        }
        return [cleaned[cell] for cell in self.of(column)]


def cells_under(grid: Grid, header: Header) -> Cells:
    rows = grid.rows[header.first_data_row :]
    if not rows:
        raise invalid("the table has no rows under its header", place=grid.place(header.row))
    width = max(column.position for column in header.columns if column.heading) + 1
    cells = Cells(grid, header.first_data_row, list(zip_longest(*rows, fillvalue="")))
    advice = "with decimal commas, separate the columns with `;`"
    if any("".join(extra).strip() for extra in cells.by_position[width:]):
        row = next(index for index, row in enumerate(rows) if "".join(row[width:]).strip())
        raise invalid("this row has more cells than the header", advice, place=grid.place(cells.first_row + row))
    if grid.delimiter == "," and '"' not in grid.text:
        # "20, 62,5" under "Q, H, η" would pass for an efficiency of 5.
        mixed = (
            re.search(r"^(?=[\d\s,.]*$)(?=.*\d, ).*?\d,\d.*$", grid.text, re.MULTILINE) if ", " in grid.text else None
        )
        if mixed:
            row = next((index for index, row in enumerate(rows) if row == re.split(", *", mixed[0].lstrip())), 0)
            raise invalid(
                "commas here separate both columns and decimals", advice, place=grid.place(cells.first_row + row)
            )
    return cells


def _number_text(cell: str, unit: str) -> str:
    """The cell without the column's own unit, or a currency sign, beside its number."""
    text = plain_signs(cell)
    match = _WITH_UNIT.fullmatch(text)
    return match[1].strip() if match and spelling(match[2]) in ("", spelling(unit)) else text


def infer_decimal(cells: Cells, columns: Iterable[Column], declared: str | None) -> str | None:
    """The sign that the cells show; the file's own declaration settles a table that shows none."""
    shown: dict[str, tuple[int, str]] = {}
    for column in columns:
        joined = "\n".join(cells.of(column))
        for row, cell in enumerate(cells.of(column)):
            # Once a sign is seen, only a column that holds the other can still disagree.
            if shown and not any(SIGNS[sign] in joined for sign in SIGNS if sign not in shown) and row == 0:
                break
            text = _number_text(cell, column.unit) if "." in cell or "," in cell else ""
            if is_number(text) and not text.endswith(EXACT) and (sign := decimal_sign(text)) and sign not in shown:
                shown[sign] = row, cell
                if not any(SIGNS[other] in joined for other in SIGNS if other not in shown):
                    break
    if len(shown) > 1:
        examples = " and ".join(quote(cell.strip()) for _, cell in shown.values())
        place = cells.grid.place(cells.first_row + max(row for row, _ in shown.values()))
        raise invalid(f"the table mixes decimal points and commas: {examples}", "use one throughout", place=place)
    return next(iter(shown), declared)


def numbers(cells: Cells, column: Column, decimal: str | None) -> Array:
    """One column in its own unit, with NaN for an empty cell."""
    texts = cells.of(column)
    sign = SIGNS.get(decimal or "", "")
    if re.fullmatch(rf"[0-9{sign}]*", "".join(texts)):
        try:
            plain = [text.replace(",", ".") for text in texts] if sign == "," else texts
            values = np.array([float(text) if text else np.nan for text in plain])
            if not np.isinf(values).any():
                return values
        except ValueError:
            pass
    values, problems = np.full(len(texts), np.nan), list[Problem]()
    for row, cell in enumerate(texts):
        text = _number_text(cell, column.unit)
        try:
            if text.lower() not in _BLANKS:
                values[row] = parse_number(text, "point" if text.endswith(EXACT) else decimal, advice=_ADVICE)
        except Invalid as error:
            place = cells.grid.place(cells.first_row + row)
            problems += [Problem(f"{column.heading}: {p.message}", p.help, place=place) for p in error.problems]
            if len(problems) > limits.REPORTED_ERRORS:
                break
    if problems:
        raise Invalid(*problems)
    return values
