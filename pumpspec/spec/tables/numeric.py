"""Converts a table's numeric columns to arrays in SI. The decimal sign is inferred from the whole table."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
from pydantic_core import from_json

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Problem, invalid, quote
from pumpspec.spec.money import CURRENCY, currency_in, parse_amount
from pumpspec.spec.tables.cell_kinds import EXACT, NO_VALUE
from pumpspec.spec.tables.cells import Array, Cells
from pumpspec.spec.tables.header import Column
from pumpspec.spec.values.dimensions import spelling
from pumpspec.spec.values.numbers import (
    NUMBER,
    SIGNS,
    decimal_sign,
    has_two_readings,
    is_number,
    parse_number,
    plain_signs,
    whole_speed,
)
from pumpspec.spec.values.quantities import fraction_in

# In rpm. A lower speed has had its thousands separator read as a decimal sign.
LOWEST_CREDIBLE_SPEED = 30
# Two columns of one quantity may differ by this share, since makers convert with round factors such as 10 m to the bar.
_CONVERSION_TOLERANCE = 0.02
_MOST_DECIMALS = 6

_NUMBER_WITH_UNIT = re.compile(rf"'?(?:{CURRENCY})?\s*+(?P<number>{NUMBER})\s*(?P<unit>.*)", re.ASCII | re.DOTALL)
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[/-](?:[a-zA-Z]{3}|\d\d?[/-]\d+).*|[a-zA-Z]{3}[/-]\d\d")
_DECIMAL_ADVICE = msg("give one cell of the table a decimal sign that leaves no doubt, as in 1.5 or 1,5")


def infer_decimal(cells: Cells, columns: Iterable[Column], declared: str | None) -> str | None:
    """Return the decimal sign that these columns show, `point` or `comma`, or `declared` if they show neither.

    Raises `Invalid` if they show both.
    """
    first_seen: dict[str, tuple[int, str]] = {}  # The first row and cell that shows each sign.

    def holds_unseen_sign(column: Column) -> bool:
        return any(character in cells.joined(column) for sign, character in SIGNS.items() if sign not in first_seen)

    for column in columns:
        if not holds_unseen_sign(column):
            continue
        for row, cell in enumerate(cells.of(column)):
            sign = _sign_shown(cell, column)
            if sign and sign not in first_seen:
                first_seen[sign] = row, cell
                if not holds_unseen_sign(column):
                    break
    if len(first_seen) > 1:
        examples = msg(" and ").join(quote(cell.strip()) for _, cell in first_seen.values())
        raise invalid(
            msg("the table mixes decimal points and commas: {examples}", examples=examples),
            msg("use one throughout"),
            place=cells.grid.place(max(row for row, _ in first_seen.values())),
        )
    return next(iter(first_seen), declared)


def _sign_shown(cell: str, column: Column) -> str | None:
    """Return the decimal sign that a cell was typed with, or None if it leaves doubt or is a workbook's number."""
    if "." not in cell and "," not in cell:
        return None
    text = _number_text(cell, column)
    return decimal_sign(text) if is_number(text) and not text.endswith(EXACT) else None


def _number_text(cell: str, column: Column) -> str:
    """Return a cell without the column's own unit, or a currency sign, beside its number."""
    text = plain_signs(cell)
    if match := _NUMBER_WITH_UNIT.fullmatch(text):
        unit = match["unit"]
        if spelling(unit) in ("", spelling(column.unit)) or (column.name == "price" and currency_in(unit)):
            text = match["number"].strip()
    return whole_speed(text) if column.name == "speed" else text


def column_currency(column: Column) -> str | None:
    """Return the currency that a price column's heading names, or None."""
    return currency_in(column.unit) or currency_in(column.heading, any_code=False)


def _parse_price(text: str, currency: str | None, decimal: str | None) -> float:
    # No pump costs 1.250 in the sense of one and a quarter, so the table's decimal sign cannot settle such a price.
    if currency != "BRL" and has_two_readings(text) and SIGNS.get(decimal or "", "") in text:
        return parse_number(text, None, advice=msg("add the cents"))
    return parse_amount(text, currency, decimal_sign(text) or decimal)


def _parse_cell(cell: str, column: Column, decimal: str | None) -> float:
    """Return a cell's number in the column's unit, or NaN if it has no value. Raises `Invalid` if it is no number."""
    text = _number_text(cell, column)
    if text.lower() in NO_VALUE or (column.name == "price" and re.fullmatch(rf"(?:{CURRENCY})\s*-", text)):
        return np.nan
    if text.startswith("#"):
        if text.strip("#"):
            advice = msg("a row with numbers is no comment: delete it, or its `#`")
        else:
            advice = msg("widen the column")
        raise invalid(msg("expected a number, found {text}", text=quote(text)), advice)
    if text.endswith(EXACT):
        return parse_number(text, "point")
    if column.name == "price":
        return _parse_price(text, currency_in(cell) or column_currency(column), decimal)
    if _DATE.fullmatch(plain_signs(cell)):
        advice = msg("a spreadsheet takes 1/2 for a date: type 0,5, or format the column as text")
        raise invalid(msg("expected a number, found the date {text}", text=quote(text)), advice)
    # Motors are sold in sizes such as 3/4 cv.
    if column.name in ("power", "rated_power") and (fraction := fraction_in(text)):
        value, unit = fraction
        if spelling(unit) in ("", spelling(column.unit)):
            return value
    return parse_number(text, decimal, advice=_DECIMAL_ADVICE)


def _parse_cell_by_cell(cells: Cells, column: Column, decimal: str | None) -> tuple[Array, list[Problem]]:
    """Return a column's numbers, with NaN where there is none, and a problem for each cell that cannot be read."""
    parsed: dict[str, float] = {}
    problems: list[Problem] = []
    for row, cell in enumerate(cells.of(column)):
        if cell in parsed:
            continue
        try:
            parsed[cell] = _parse_cell(cell, column, decimal)
        except Invalid as error:
            problems += [cells.problem(column, row, problem.message, problem.help) for problem in error.problems]
            if len(problems) > limits.REPORTED_ERRORS:
                break
    return np.array([parsed.get(cell, np.nan) for cell in cells.of(column)]), problems


def _parse_at_once(cells: Cells, column: Column, decimal: str | None) -> Array | None:
    """Return a column that has nothing but digits and the decimal sign, parsed in one call. Return None for others.

    This is only a quicker way to the numbers of `_parse_cell_by_cell`, and leaves every error to it.
    """
    # In a speed or a price, the table's decimal sign may still group thousands.
    sign = "" if column.name in ("speed", "price") else SIGNS.get(decimal or "", "")
    joined = cells.joined(column)
    if not re.fullmatch(rf"[0-9\n{sign}]*", joined):
        return None
    line = "," + joined.replace(",", ".").replace("\n", ",") + ","
    # Neighbouring empty cells share a comma, so that one pass fills only every other one.
    line = line.replace(",,", ",NaN,").replace(",,", ",NaN,")
    # Such a line is a JSON list, and pydantic's parser reads it several times faster than `float` or numpy does.
    try:
        values = np.array(from_json(f"[{line[1:-1]}]"), dtype=np.float64)
    except (ValueError, OverflowError):
        return None
    has_cell_of_several_lines = len(values) != len(cells.of(column))
    return None if has_cell_of_several_lines or np.isinf(values).any() else values


def column_numbers(cells: Cells, column: Column, decimal: str | None) -> Array:
    """Return one column in its own unit, with NaN for an empty cell. Raises `Invalid` at the cells that are wrong."""
    problems: list[Problem] = []
    values = _parse_at_once(cells, column, decimal)
    if values is None:
        values, problems = _parse_cell_by_cell(cells, column, decimal)
    if column.name == "speed":
        too_slow = np.flatnonzero((values > 0) & (values < LOWEST_CREDIBLE_SPEED))
        for row in too_slow[: limits.REPORTED_ERRORS].tolist():
            message = msg("no pump turns at {speed:g} rpm", speed=values[row])
            problems.append(cells.problem(column, row, message, msg("write it with no thousands separator")))
    if problems:
        raise Invalid(*problems)
    return values


def rounding_error(values: Array) -> float:
    """Return half a unit of the last decimal that a column is written to: 0.05 for 1.5 and 2."""
    for decimals in range(_MOST_DECIMALS):
        if np.allclose(values, values.round(decimals), rtol=0, atol=1e-9, equal_nan=True):
            return 0.5 / 10.0**decimals
    return 0.5 / 10.0**_MOST_DECIMALS


def quantity_in_si(cells: Cells, columns: Sequence[Column], decimal: str | None) -> Array:
    """Return one quantity in SI, with NaN where no column gives it.

    Further columns give it in other units. They fill the gaps of the first, and `Invalid` is raised if they disagree.
    """
    first, *others = columns
    first_numbers = column_numbers(cells, first, decimal)
    values = first_numbers * first.scale
    for other in others:
        other_numbers = column_numbers(cells, other, decimal)
        other_values = other_numbers * other.scale
        rounding = rounding_error(first_numbers) * first.scale + rounding_error(other_numbers) * other.scale
        disagreeing = np.flatnonzero(np.abs(other_values - values) > rounding + _CONVERSION_TOLERANCE * np.abs(values))
        if disagreeing.size:
            message = msg(
                "{title} and {other_title} are both the {name}, and disagree here",
                title=quote(first.title),
                other_title=quote(other.title),
                name=first.name,
            )
            raise invalid(message, msg("mend the row, or remove one column"), place=cells.grid.place(disagreeing[0]))
        values = np.where(np.isnan(values), other_values, values)
    return values
