"""Reads a pump table's named columns: the measures in SI, and each row's facts and currency."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Problem
from pumpspec.spec.money import currency_in
from pumpspec.spec.tables.cells import TEXT_COLUMNS, Array, Cells
from pumpspec.spec.tables.header import Column
from pumpspec.spec.tables.identity import IDENTITY, filled_down, unify_spellings
from pumpspec.spec.tables.numeric import column_currency, infer_decimal, quantity_in_si

# An empty cell takes the manufacturer above it, so a pump that has none is written with this mark.
NO_MAKER = "-"
_NUMERIC_FACTS = ("speed", "impeller", "stages", "price", "max_suction_lift")


def column_values(
    cells: Cells, named: Mapping[str, list[Column]], required: tuple[str, ...], declared_decimal: str | None
) -> dict[str, Any]:
    """Return each named column's values, in SI (speeds in rpm). Raises `Invalid` at the cells that cannot be read.

    Texts and `_NUMERIC_FACTS` are lists, with None for an empty cell. Other columns are arrays, with NaN.
    An optional column that cannot be read is left out, unless it is `required`.
    """
    numeric = {name: columns for name, columns in named.items() if name not in TEXT_COLUMNS}
    optional = {name for name, columns in numeric.items() if columns[0].is_optional and name not in required}
    # A price may keep its own separators, so it settles the table's decimal sign only where nothing else does.
    deciding = [column for name in numeric if name not in (*optional, "price") for column in numeric[name]]
    decimal = infer_decimal(cells, deciding, None) or infer_decimal(cells, named.get("price", ()), declared_decimal)
    values: dict[str, Any] = {name: cells.texts(named[name][0]) for name in TEXT_COLUMNS if name in named}
    problems: list[Problem] = []
    for name, columns in numeric.items():
        try:
            sign = infer_decimal(cells, columns, None) if name in optional and not decimal else decimal
            numbers = quantity_in_si(cells, columns, sign)
        except Invalid as error:
            if name not in optional:
                problems += error.problems
        else:
            values[name] = none_for_nan(numbers) if name in _NUMERIC_FACTS else numbers
    if problems:
        raise Invalid(*problems)
    return values


def none_for_nan(numbers: Array) -> list[float | None]:
    """Return an array as a list of plain floats, with None in place of NaN."""
    values: list[float | None] = numbers.tolist()
    for row in np.flatnonzero(np.isnan(numbers)).tolist():
        values[row] = None
    return values


def currencies(cells: Cells, price: Column, currency_cells: Sequence[str | None] | None) -> list[str | None]:
    """Return the currency of each row's price. `currency_cells` is the table's currency column, if it has one."""
    price_cells = cells.of(price)
    rows = list(zip(price_cells, currency_cells or [None] * len(price_cells), strict=True))
    in_heading = column_currency(price)
    distinct = {row: _currency(*row, in_heading) for row in set(rows)}
    return [distinct[row] for row in rows]


def _currency(price_cell: str, currency_cell: str | None, in_heading: str | None) -> str | None:
    """Return the currency that the price's own cell names, or else the currency column, or else the heading.

    A bare `$` gives way to those two, unless they name reais. Returns None if none is named, or there is no price.
    """
    if not any(character.isdigit() for character in price_cell):
        return None
    in_cell = currency_in(price_cell)
    in_table = currency_in((currency_cell or "").upper()) or in_heading
    if in_cell is None or (in_cell == "$" and in_table not in (None, "BRL")):
        return in_table
    return in_cell


def filled_suction_lifts(lifts: list[float | None], models: list[str | None] | None) -> list[float | None]:
    """Return the maximum suction lift of each row, in m, with empty cells filled from above as other facts are."""
    columns: dict[str, list[Any]] = {"model": models or [None] * len(lifts), "lift": lifts}
    return filled_down(columns)["lift"]


def pump_identities(cells: Cells, values: Mapping[str, Any], required: tuple[str, ...]) -> dict[str, list[Any]]:
    """Return the table's `IDENTITY` columns, with empty cells filled from above and one spelling for each name.

    Raises `Invalid` at the rows that lack their flow, or a fact that they need.
    """
    facts = filled_down({name: values[name] for name in IDENTITY if name in values})
    flows = values["flow"]
    missing = [("flow", row) for row in np.flatnonzero(np.isnan(flows)).tolist()]
    for name in facts:
        missing += [(name, row) for row in _rows_that_lack(name, facts, flows, name in required)]
    if missing:
        problems = [
            Problem(msg("this row has no {name}", name=name), place=cells.grid.place(row))
            for name, row in missing[: limits.REPORTED_ERRORS]
        ]
        raise Invalid(*problems)
    if NO_MAKER in facts.get("manufacturer", ()):
        facts["manufacturer"] = [None if maker == NO_MAKER else maker for maker in facts["manufacturer"]]
    for name in TEXT_COLUMNS:
        if name in facts:
            other_facts = [facts[other] for other in facts if other != name]
            facts[name] = unify_spellings(facts[name], [flows, *other_facts])
    return facts


def _rows_that_lack(name: str, facts: Mapping[str, list[Any]], flows: Array, is_required: bool) -> list[int]:
    """Return the rows where the fact `name` is empty and must not be."""
    column = facts[name]
    if None not in column:
        return []
    if is_required or (name == "stages" and any(column)):
        return [row for row, value in enumerate(column) if value is None]
    # A fact that is first written halfway down its curve would split the curve in two.
    other_facts = [facts[other] for other in facts if other != name]

    def continues_curve(row: int) -> bool:
        return flows[row] > flows[row - 1] and all(other[row] == other[row - 1] for other in other_facts)

    return [
        row - 1 for row in range(1, len(column)) if column[row] and column[row - 1] is None and continues_curve(row)
    ]
