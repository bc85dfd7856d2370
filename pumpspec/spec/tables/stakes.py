"""Reads estacas, the 20 m stakes by which a Brazilian survey counts distance: `12+7,5` is 247.5 m."""

import re
from dataclasses import replace

import numpy as np

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Problem, invalid, quote
from pumpspec.spec.tables.cell_kinds import EXACT, is_figure
from pumpspec.spec.tables.cells import Array, Cells
from pumpspec.spec.tables.grid import Grid, cell_at
from pumpspec.spec.tables.header import Column, Header
from pumpspec.spec.values.numbers import plain_signs

# In metres.
_STAKE_LENGTH = 20.0
# Only this many characters of a row are searched for a note.
_LONGEST_NOTE = 500

_PREFIX = re.compile(r"(?i)'?(?:estaca|est|e)[ .-]{0,3}(?=\d)|'")
_STAKE = re.compile(
    rf"(?P<whole>\d{{1,6}})?(?:[.,]0{{1,2}})?(?: ?\+ ?(?P<offset>\d{{1,2}}(?:[.,]\d{{1,15}})?)(?:{EXACT})? ?m?)?",
    re.ASCII,
)
# A note such as `estacas de 50 m` or `estaqueamento de 10 em 10 metros`.
_STATED_LENGTH = re.compile(
    r"(?i)(?:estacas?|estaqueamento)(?: ?[:=]|\s(?:de|com|a|cada))+"
    r" {0,3}(?:\d{1,4} em )?(?P<metres>\d{1,4}(?:[.,]\d{1,3})?) ?(?:m|metros)\b"
)
# What a heading of estacas may have in place of a unit: `20 m`, `-`, `nº`, `int + frac`, or nothing.
_STAKE_UNIT = re.compile(r"20 ?m|-|[nN][º°]|\D*\+\D*|")
_FORM_ADVICE = msg("write whole estacas of 20 m and the metres past them, as in 12+7,5")
_OTHER_STAKES_ADVICE = msg("for other stakes, give a distance in metres")


def _tidy(cell: str) -> str:
    """Return a cell with plain signs and single spaces."""
    return " ".join(plain_signs(cell).split())


def refuse_other_stake_length(grid: Grid) -> None:
    """Raise `Invalid` at a title or a note that says the stakes are not 20 m apart."""
    for row, cells in enumerate(grid.rows):
        stated = _STATED_LENGTH.search(" ".join(cells)[:_LONGEST_NOTE])
        if stated and float(stated["metres"].replace(",", ".")) != _STAKE_LENGTH:
            message = msg("{text} is not the estaca of 20 m", text=quote(stated[0]))
            raise invalid(message, _OTHER_STAKES_ADVICE, place=grid.place(row))


def without_prefixes(grid: Grid, header: Header, stake: Column) -> Grid:
    """Return the grid with each estaca such as `E12` written as `12`, so that its row is not taken for a note."""
    rows = list(grid.rows)
    for index in range(header.first_data_row, len(rows)):
        row = rows[index]
        text = _tidy(cell_at(row, stake.position))
        if prefix := _PREFIX.match(text):
            rows[index] = [*row[: stake.position], text[prefix.end() :], *row[stake.position + 1 :]]
    return replace(grid, rows=rows)


def offset_column(grid: Grid, header: Header, stake: Column) -> Column | None:
    """Return the column of the metres past the estaca, or None if they have none of their own.

    Its heading says so, or it follows the estaca under the same merged heading, perhaps after a column of `+`.
    """
    next_two = [column for column in header.columns if stake.position < column.position <= stake.position + 2]
    for column in next_two:
        cells = {_tidy(cell_at(row, column.position)) for row in grid.rows[header.first_data_row :]}
        if cells - {""} == {"+"}:
            continue
        if column.name in ("offset", "stake") or (not column.heading and any(map(is_figure, cells))):
            return replace(column, name="offset", unit=column.unit or "m")
        break
    return next((column for column in header.columns if column.name == "offset"), None)


def stake_distances(cells: Cells, stake: Column, offset: Column | None) -> Array:
    """Return each row's distance in metres, with NaN for an empty cell. Raises `Invalid` at any that is no estaca."""
    stake_texts = [_tidy(cell) for cell in cells.of(stake)]
    offset_texts = [_tidy(cell) for cell in cells.of(offset)] if offset else [""] * len(stake_texts)
    # Under `Estaca (m)`, numbers with no offsets may be metres.
    has_offsets = offset or any("+" in text for text in stake_texts)
    if not (_STAKE_UNIT.fullmatch(stake.unit) or (stake.unit == "m" and has_offsets)):
        message = msg("the column {title} may not count estacas of 20 m", title=quote(stake.title))
        raise invalid(message, msg("head it `Estaca` if it does, or else `Distância (m)`"), place=cells.grid.place(0))
    distances = []
    problems: list[Problem] = []
    last_distance = np.nan
    for row, (stake_text, offset_text) in enumerate(zip(stake_texts, offset_texts, strict=True)):
        try:
            distance = _distance(stake_text, offset_text, last_distance)
        except Invalid as error:
            problems += [cells.problem(stake, row, problem.message, problem.help) for problem in error.problems]
            continue
        distances.append(distance)
        if not np.isnan(distance):
            last_distance = distance
    if problems:
        raise Invalid(*problems[: limits.REPORTED_ERRORS])
    return np.array(distances)


def _distance(stake_text: str, offset_text: str, last_distance: float) -> float:
    """Return one row's distance in metres, or NaN if it has none. `last_distance` is that of the rows above, or NaN."""
    text = stake_text if offset_text in ("", "-") else f"{stake_text}+{offset_text.lstrip('+ ')}"
    if text in ("", "-"):
        return np.nan
    match = _STAKE.fullmatch(re.sub(r"\+ ?\+", "+", text))
    if not match or not (match["whole"] or match["offset"]):
        raise invalid(msg("{text} is not an estaca", text=quote(text)), _FORM_ADVICE)
    metres = float((match["offset"] or "0").replace(",", "."))
    if metres > _STAKE_LENGTH:
        raise invalid(msg("{text} is more than 20 m past its estaca", text=quote(text)), _OTHER_STAKES_ADVICE)
    if match["whole"]:
        return int(match["whole"]) * _STAKE_LENGTH + metres
    # A field book writes a bare `+7,5` under the estaca that it follows.
    if np.isnan(last_distance):
        raise invalid(msg("{text} follows no whole estaca", text=quote(text)), _FORM_ADVICE)
    return (last_distance // _STAKE_LENGTH) * _STAKE_LENGTH + metres
