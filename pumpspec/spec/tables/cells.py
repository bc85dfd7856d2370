"""The cells under a header, as arrays in SI. The decimal sign is inferred from the whole table."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Problem, invalid, quote
from pumpspec.spec.money import CURRENCY, currency_in, parse_amount
from pumpspec.spec.tables.grid import EXACT, Grid, column_letter, spreadsheet_fault
from pumpspec.spec.tables.headings import Column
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

Array: TypeAlias = NDArray[np.float64]

TEXTS = ("manufacturer", "model", "source", "currency")
_BLANKS = {"", "-", "--", "n/a", "na", "n/d", "nd"}
_WITH_UNIT = re.compile(rf"'?(?:{CURRENCY})?\s*+({NUMBER})\s*(.*)", re.ASCII | re.DOTALL)
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[/-](?:[a-zA-Z]{3}|\d\d?[/-]\d+).*|[a-zA-Z]{3}[/-]\d\d")
_ADVICE = msg("give one cell of the table a decimal sign that leaves no doubt, as in 1.5 or 1,5")
# Makers convert with round factors, such as 10 m to the bar.
_AGREEMENT = 0.02
# Under this, a speed has had its thousands separator read as a decimal sign.
SPEED_IN_THOUSANDS = 30


@dataclass(frozen=True)
class Cells:
    """`grid` has the table's own rows, and nothing else."""

    grid: Grid
    by_position: list[tuple[str, ...]]

    def of(self, column: Column) -> tuple[str, ...]:
        present = column.position < len(self.by_position)
        return self.by_position[column.position] if present else ("",) * len(self.grid.lines)

    def texts(self, column: Column) -> list[str | None]:
        cells = self.of(column)
        if max(map(len, cells)) > limits.CATALOG_TEXT_LENGTH:
            row = next(n for n, cell in enumerate(cells) if len(cell) > limits.CATALOG_TEXT_LENGTH)
            message = msg("the text is over the limit of {limit} characters", limit=limits.CATALOG_TEXT_LENGTH)
            raise Invalid(self.problem(column, row, message))
        cleaned = {cell: _text(cell) or None for cell in set(self.of(column))}
        return [cleaned[cell] for cell in self.of(column)]

    def problem(self, column: Column, row: int, message: str, advice: str = "") -> Problem:
        cell = f"{self.grid.sheet}!{column_letter(column.position)}{self.grid.lines[row]}"
        where = msg("{title}, cell {cell}", title=column.title, cell=cell) if self.grid.sheet else column.title
        return Problem(msg("{where}: {message}", where=where, message=message), advice, place=self.grid.place(row))

    def refuse_faults(self, columns: Iterable[Column]) -> None:
        problems = [
            self.problem(column, row, *fault)
            for column in columns
            if "#" in (joined := "".join(self.of(column))) or "Err" in joined
            for row, cell in enumerate(self.of(column))
            if (fault := spreadsheet_fault(cell))
        ]
        if problems:
            raise Invalid(*problems[: limits.REPORTED_ERRORS])


def _text(cell: str) -> str:
    """Without a workbook's mark on a number, or the apostrophe that keeps a name from running as a formula."""
    text = " ".join(cell.split())
    return re.sub(rf"(?<=\.)(\d+){EXACT}$|^'(?='*[=+@-])", r"\1", text) if EXACT in text or "'" in text else text


def _number_text(cell: str, column: Column) -> str:
    """The cell without the column's own unit, or a currency sign, beside its number."""
    text = plain_signs(cell)
    match = _WITH_UNIT.fullmatch(text)
    if match and (
        spelling(match[2]) in ("", spelling(column.unit)) or (column.name == "price" and currency_in(match[2]))
    ):
        text = match[1].strip()
    return whole_speed(text) if column.name == "speed" else text


def infer_decimal(cells: Cells, columns: Iterable[Column], declared: str | None) -> str | None:
    """The sign that the cells show; the file's own declaration settles a table that shows none."""
    shown: dict[str, tuple[int, str]] = {}
    for column in columns:
        joined = "\n".join(cells.of(column))
        # Only a column that holds a sign not yet seen can say anything new.
        if not any(SIGNS[sign] in joined for sign in SIGNS if sign not in shown):
            continue
        for row, cell in enumerate(cells.of(column)):
            text = _number_text(cell, column) if "." in cell or "," in cell else ""
            if is_number(text) and not text.endswith(EXACT) and (sign := decimal_sign(text)) and sign not in shown:
                shown[sign] = row, cell
                if not any(SIGNS[other] in joined for other in SIGNS if other not in shown):
                    break
    if len(shown) > 1:
        examples = msg(" and ").join(quote(cell.strip()) for _, cell in shown.values())
        place = cells.grid.place(max(row for row, _ in shown.values()))
        raise invalid(
            msg("the table mixes decimal points and commas: {examples}", examples=examples),
            msg("use one throughout"),
            place=place,
        )
    return next(iter(shown), declared)


def _price(text: str, currency: str | None, decimal: str | None) -> float:
    # No pump costs 1.250 in the sense of one and a quarter.
    if currency != "BRL" and has_two_readings(text) and SIGNS.get(decimal or "", "") in text:
        return parse_number(text, None, advice=msg("add the cents"))
    return parse_amount(text, currency, decimal_sign(text) or decimal)


def _value(cell: str, column: Column, decimal: str | None) -> float:
    text = _number_text(cell, column)
    if text.lower() in _BLANKS or (column.name == "price" and re.fullmatch(rf"(?:{CURRENCY})\s*-", text)):
        return np.nan
    if text.startswith("#"):
        advice = msg("a row with numbers is no comment: delete it, or its `#`")
        raise invalid(
            msg("expected a number, found {text}", text=quote(text)),
            advice if text.strip("#") else msg("widen the column"),
        )
    if text.endswith(EXACT):
        return parse_number(text, "point")
    if column.name == "price":
        return _price(text, currency_in(cell) or column_currency(column), decimal)
    if _DATE.fullmatch(plain_signs(cell)):
        advice = msg("a spreadsheet takes 1/2 for a date: type 0,5, or format the column as text")
        raise invalid(msg("expected a number, found the date {text}", text=quote(text)), advice)
    fraction = fraction_in(text) if column.name in ("power", "rated_power") else None
    if fraction and spelling(fraction[1]) in ("", spelling(column.unit)):
        return fraction[0]
    return parse_number(text, decimal, advice=_ADVICE)


def column_currency(column: Column) -> str | None:
    return currency_in(column.unit) or currency_in(column.heading, any_code=False)


def _plain_numbers(texts: Sequence[str], sign: str) -> Array | None:
    """The quick way, for a column of nothing but digits and the decimal sign."""
    if not re.fullmatch(rf"[0-9{sign}]*", "".join(texts)):
        return None
    try:
        plain = [text.replace(",", ".") for text in texts] if sign == "," else texts
        values = np.array([float(text) if text else np.nan for text in plain])
    except ValueError:
        return None
    return None if np.isinf(values).any() else values


def numbers(cells: Cells, column: Column, decimal: str | None) -> Array:
    """One column in its own unit, with NaN for an empty cell."""
    texts = cells.of(column)
    sign = "" if column.name in ("speed", "price") else SIGNS.get(decimal or "", "")
    values, problems = _plain_numbers(texts, sign), list[Problem]()
    if values is None:
        known: dict[str, float] = {}
        for row, cell in enumerate(texts):
            try:
                known[cell] = known[cell] if cell in known else _value(cell, column, decimal)
            except Invalid as error:
                problems += [cells.problem(column, row, each.message, each.help) for each in error.problems]
                if len(problems) > limits.REPORTED_ERRORS:
                    break
        values = np.array([known.get(cell, np.nan) for cell in texts])
    if column.name == "speed":
        problems += [
            cells.problem(
                column,
                row,
                msg("no pump turns at {speed:g} rpm", speed=values[row]),
                msg("write it with no thousands separator"),
            )
            for row in np.flatnonzero((values > 0) & (values < SPEED_IN_THOUSANDS))[: limits.REPORTED_ERRORS].tolist()
        ]
    if problems:
        raise Invalid(*problems)
    return values


def rounding(values: Array) -> float:
    """Half of the last digit that a column is written to."""
    digits = next((n for n in range(6) if np.allclose(values, values.round(n), 0, 1e-9, equal_nan=True)), 6)
    return 0.5 / 10.0**digits


def quantity(cells: Cells, columns: Sequence[Column], decimal: str | None) -> Array:
    """One quantity in SI. Where further columns give it in other units, they must agree with the first."""
    first, *others = columns
    own = numbers(cells, first, decimal)
    values = own * first.scale
    for other in others:
        again = numbers(cells, other, decimal)
        slack = rounding(own) * first.scale + rounding(again) * other.scale + _AGREEMENT * np.abs(values)
        if (rows := np.flatnonzero(np.abs(again * other.scale - values) > slack)).size:
            message = msg(
                "{title} and {other_title} are both the {name}, and disagree here",
                title=quote(first.title),
                other_title=quote(other.title),
                name=first.name,
            )
            raise invalid(message, msg("mend the row, or remove one column"), place=cells.grid.place(rows[0]))
        values = np.where(np.isnan(values), again * other.scale, values)
    return values
