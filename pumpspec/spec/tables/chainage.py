"""Reads a distance that is written with a plus: `1+200` is 1 km and 200 m, and `12+50` in feet is 1,250 ft."""

import re
from dataclasses import replace

from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid, quote
from pumpspec.spec.tables.cell_kinds import EXACT, is_figure
from pumpspec.spec.tables.grid import Grid, cell_at
from pumpspec.spec.tables.header import Column, Header
from pumpspec.spec.tables.row_labels import row_kind
from pumpspec.spec.values.dimensions import factor
from pumpspec.spec.values.numbers import plain_signs
from pumpspec.units import FOOT

_CHAINAGE = re.compile(
    r"(?i)'?(?:(?:km|pk|sta|ch)\.? ?)?(?P<whole>\d{1,6}) ?\+ ?(?P<rest>\d{1,3})(?:[.,](?P<decimals>\d{1,15}))? ?m?",
    re.ASCII,
)
_KILOMETRE = 1000.0
# In metres. Stakes are set 20, 25 or 50 m apart.
_LONGEST_OTHER_STAKE = 50


def with_plain_distances(grid: Grid, header: Header) -> tuple[Grid, Header]:
    """Return the table with each distance such as `1+200` as a plain number, in a column that has a unit.

    Raises `Invalid` if it is in doubt what the number before the plus counts.
    """
    columns = list(header.columns)
    rows = _with_metres_joined(grid, header)
    for index, column in enumerate(columns):
        if column.name not in ("distance", "stake"):
            continue
        cells = ((row, cell_at(rows[row], column.position)) for row in range(header.first_data_row, len(rows)))
        found = {row: match for row, cell in cells if "+" in cell and (match := _CHAINAGE.fullmatch(plain_signs(cell)))}
        if not found or (column.name == "stake" and not _counts_kilometres(column, list(found.values()))):
            continue
        scale = factor("length", column.unit)
        if scale is None:
            scale = 1.0
            columns[index] = replace(column, unit="m")
        columns[index] = replace(columns[index], name="distance")
        for row, match in found.items():
            metres = _metres(match, column, header, list(found.values()))
            if metres is None:
                message = msg("it is in doubt what {text} counts before its plus", text=quote(match[0]))
                advice = msg(
                    "write kilometres and three digits of metres, as in 1+050; or head the column `Estaca` for stakes "
                    "of 20 m, or `Station (ft)` for stations of 100 ft"
                )
                raise invalid(message, advice, place=grid.place(row))
            position = column.position
            rows[row] = [*rows[row][:position], f"{metres / scale:.9f}{EXACT}", *rows[row][position + 1 :]]
        if not factor("length", column.unit):
            _refuse_plain_numbers(replace(grid, rows=rows), header, column)
    return replace(grid, rows=rows), replace(header, columns=columns)


def _with_metres_joined(grid: Grid, header: Header) -> list[list[str]]:
    """Return the rows with `1; 200` or `1; +; 200` made `1+200`, where the metres have a column beside
    the kilometres.
    """
    rows = list(grid.rows)
    distances = (column for column in header.columns if column.name == "distance")
    position = next((column.position for column in distances if factor("length", column.unit) == _KILOMETRE), None)
    if position is None:
        return rows
    headings = [fold(column.heading) for column in header.columns[position + 1 : position + 3]]
    points = [row for row in range(header.first_data_row, len(rows)) if is_figure(cell_at(rows[row], position))]
    width = 2 if all(cell_at(rows[row], position + 1) == "+" for row in points) else 1
    if not all(re.fullmatch("(km)?(m|metros|metres|meters)?", heading) for heading in headings[:width]):
        return rows
    joined = {}
    for row in points:
        metres = cell_at(rows[row], position + width).removesuffix(EXACT).lstrip("+ ")
        joined[row] = f"{cell_at(rows[row], position)}+{metres or 0}"
    if all(map(_CHAINAGE.fullmatch, joined.values())):
        for row, text in joined.items():
            rows[row] = [*rows[row][:position], text, *[""] * width, *rows[row][position + width + 1 :]]
    return rows


def _counts_kilometres(stake: Column, matches: list[re.Match[str]]) -> bool:
    """Return whether a column of estacas is in kilometres: its heading says so, or its metres run into the hundreds."""
    has_hundreds = all(len(match["rest"]) == 3 for match in matches) and any(int(m["rest"]) >= 100 for m in matches)
    return "km" in fold(stake.heading) or has_hundreds


def _metres(match: re.Match[str], column: Column, header: Header, matches: list[re.Match[str]]) -> float | None:
    """Return one cell's distance in metres, or None if it is in doubt. `matches` are all the column's cells."""
    whole, digits = int(match["whole"]), len(match["rest"])
    rest = float(f"{match['rest']}.{match['decimals'] or 0}")
    scale = factor("length", column.unit)
    if "km" in fold(column.heading) or scale == _KILOMETRE or match[0].lower().startswith("km"):
        return whole * _KILOMETRE + rest
    # A station with no unit of its own is in that of the elevations.
    scales = {scale} if scale else {factor("length", each.unit) for each in header.columns if each.name == "elevation"}
    if scales == {FOOT}:
        return (whole * 100 + rest) * FOOT if digits == 2 else None
    if digits == 3 and scale in (None, 1.0):
        return whole * _KILOMETRE + rest
    # Metric stations of 100 m are told from estacas only by metres that no estaca has.
    has_two_digits = all(len(each["rest"]) == 2 for each in matches)
    if scale == 1.0 and has_two_digits and any(int(each["rest"]) >= _LONGEST_OTHER_STAKE for each in matches):
        return whole * 100 + rest
    return None


def _refuse_plain_numbers(grid: Grid, header: Header, column: Column) -> None:
    """Raise `Invalid` at a distance with no plus among those that have one, in a column with no unit to read it in."""
    for row in range(header.first_data_row, len(grid.rows)):
        cell = cell_at(grid.rows[row], column.position)
        is_total = any(row_kind(other) for other in grid.rows[row])
        if re.fullmatch(r"[0.,]*[1-9][\d.,]*", cell) and not is_total:
            message = msg("{text} has no plus, unlike the other distances", text=quote(cell))
            raise invalid(message, msg("write it as they are"), place=grid.place(row))
