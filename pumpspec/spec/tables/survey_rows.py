"""Decides which rows of a survey only sum it up, now that their numbers are known."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pumpspec.data.names import fold
from pumpspec.messages import joined, msg
from pumpspec.spec.diagnostics import Invalid, quote
from pumpspec.spec.tables.cell_kinds import is_figure
from pumpspec.spec.tables.cells import Array, Cells
from pumpspec.spec.tables.grid import cell_at
from pumpspec.spec.tables.header import Column, Header
from pumpspec.spec.tables.numeric import column_numbers, rounding_error
from pumpspec.spec.tables.row_labels import RowKind, names_a_point
from pumpspec.spec.tables.vocabulary import heading_words, label_and_unit
from pumpspec.spec.values.dimensions import factor

# A total that was rounded may differ from the sum of its rows by this share.
_TOTAL_AGREEMENT = 0.01
# In metres. A figure that a spreadsheet worked out from others is this close to them.
_SAME_FIGURE = 0.051
_WITH_UNIT = re.compile(r"(?P<number>.*\d) ?(?P<unit>[^\W\d]+)")
# This pattern matches folded words.
_NO_LENGTH = re.compile(
    "desnivel|altura|cota|elevation|head|rise|q|h|vazao|flow|pontos|points|estacas|tubos|pipes|barras|trechos|valor"
)


def summary_rows(cells: Cells, lengths: Array, elevations: Array, are_legs: bool) -> list[int]:
    """Return the labelled rows that are no points.

    `lengths` are from the row above if `are_legs`, or from the start.
    """
    points = np.delete(np.arange(len(lengths)), list(cells.labels))
    if len(points) < 2:
        return []
    summaries = []
    for row, label in cells.labels.items():
        above = points[: np.searchsorted(points, row)]
        if not above.size:
            continue
        if row < points[-1]:
            is_summary = label.kind is RowKind.NOTABLE and not are_legs and lengths[row] < lengths[above[-1]]
        elif (label.kind is RowKind.DUTY and names_a_point(label)) or np.isnan(lengths[row] + elevations[row]):
            is_summary = True
        elif are_legs:
            agree = [
                _is_statistic(label.text, elevations[row], elevations[above]),
                _is_statistic(label.text, lengths[row], lengths[above[1:]])
                or _is_statistic(label.text, lengths[row], np.nan_to_num(lengths[above])),
            ]
            # A label that opens its row is seldom a mere remark on a point.
            is_summary = any(agree) if label.position == 0 and label.kind is RowKind.NOTABLE else all(agree)
        else:
            is_summary = lengths[row] <= lengths[above[-1]]
        if is_summary:
            summaries.append(row)
    return summaries


def _is_statistic(label: str, value: float, figures: Array) -> bool:
    """Return whether a value is the greatest, the least or else the mean of some figures, as its label says."""
    statistic = np.max if "max" in fold(label) else np.min if "min" in fold(label) else np.mean
    return bool(figures.size) and _is_among(value, [float(statistic(figures))])


def _is_among(value: float, figures: Sequence[float]) -> bool:
    return any(abs(value - figure) <= _SAME_FIGURE for figure in figures)


def unlabelled_totals(
    cells: Cells, header: Header, read: Sequence[Column], legs: Array, elevations: Array
) -> list[int]:
    """Return the last row if it has no elevation, and its partial distance is the sum of those above it.

    With an elevation such a row may as well be a point. `Invalid` is raised if anything else sets it apart.
    """
    read_positions = {column.position for column in read}
    name_columns = [cells.of(column) for column in header.columns if column.position not in read_positions]
    sums_above = np.cumsum([0.0, 0.0, *legs[1:-1]])[: len(legs)]
    for row in np.flatnonzero(np.abs(legs - sums_above) <= _SAME_FIGURE).tolist():
        leg_count = np.count_nonzero(legs[1:row] > 0)
        is_last = row == len(legs) - 1
        if leg_count < 2:
            continue
        if np.isnan(elevations[row]):
            return [row] if is_last else []
        names = next((column for column in name_columns if all(cell.strip() for cell in column[:row])), None)
        if names and _is_named_alike(names[row], names[row - 1]):
            continue
        heights = elevations[:row]
        has_derived_height = _is_among(
            elevations[row], [heights.sum(), heights.mean(), heights[-1] - heights[0], heights[-1]]
        )
        lacks_name = names is not None and not names[row].strip()
        # Two legs add up to the third by chance often enough, as 20, 20 and 40 do.
        if lacks_name or (is_last and (leg_count > 2 or has_derived_height)):
            message = msg("this distance is the sum of those above it, so the row may be their total")
            advice = msg("if it is, remove it; if it is a point, give the distances from the start instead")
            raise Invalid(cells.problem(read[0], row, message, advice))
    return []


def _is_named_alike(name: str, name_above: str) -> bool:
    """Return whether two names are of one series, as `P4` and `P5` are, or `C` and `D`."""
    if len(name.strip()) == len(name_above.strip()) == 1:
        return True
    return bool(name.strip()) and re.sub(r"\d", "", fold(name)) == re.sub(r"\d", "", fold(name_above))


def refuse_wrong_totals(
    cells: Cells, length: Column, height: Column, distances: Array, decimal: str | None, are_legs: bool
) -> None:
    """Raise `Invalid` at a row that is labelled as a total, if its distance contradicts the length that was read.

    `distances` are those of the rows of `cells`.
    """
    lines = np.array(cells.grid.lines)
    # A subtotal may count from the start, or from any subtotal before it.
    origins = [distances[0]] if are_legs else [0.0, distances[0]]
    for line, row, label in cells.totals:
        is_on_top = line < lines[0]
        above = distances if is_on_top else distances[lines < line]
        lengths = [above[-1] - origin for origin in origins]
        if not is_on_top:
            origins += [above[-1], *distances[lines > line][:1]]
        total_row = Cells(replace(cells.grid, rows=[row], lines=[line]), [(cell,) for cell in row])
        readings = _readings_of_total(total_row, length, label.text, decimal)
        if not readings or any(reading.agrees_with(lengths) for reading in readings):
            continue
        sums = [] if are_legs else [reading for reading in readings if reading.agrees_with([above.sum()])]
        total, read = (sums or readings)[0].metres, above[-1] - above[0]
        advice = msg("if each row gives the length of its own stretch, head the column `Distância parcial (m)`")
        if sums:
            message = msg(
                "{label} gives {total:g} m, the sum of this column, but the column was read as distances from the "
                "start, which come to {length:g} m",
                label=quote(label.text),
                total=total,
                length=read,
            )
            advice += msg("; otherwise remove this row")
        elif is_on_top or (_totals_something_else(label.text) and not is_figure(cell_at(row, height.position))):
            continue
        else:
            message = msg(
                "{label} gives {total:g} m, but the rows above it come to {length:g} m",
                label=quote(label.text),
                total=total,
                length=read,
            )
            missing_row = msg("look for a missing row; if this one is a point, give it another name")
            advice = missing_row if are_legs else joined("; ", [missing_row, advice])
        raise Invalid(total_row.problem(length, 0, message, advice))


class _Total(NamedTuple):
    """One way to read a total, and the most that its rounding may have changed it by, both in metres."""

    metres: float
    rounding: float

    def agrees_with(self, lengths: Sequence[float]) -> bool:
        return bool(np.isclose(lengths, self.metres, rtol=_TOTAL_AGREEMENT, atol=self.rounding).any())


def _readings_of_total(row: Cells, length: Column, label: str, decimal: str | None) -> list[_Total]:
    """Return what the distance cell of a totals row may mean. There is nothing if it holds no number.

    A total may have its own unit, in its cell or in its label. Under a column of kilometres, it is often in metres.
    """
    (cell,) = row.of(length)
    if not is_figure(cell):
        return []
    own_scale = factor("length", label_and_unit(label)[1])
    if (match := _WITH_UNIT.fullmatch(cell.strip())) and (scale := factor("length", match["unit"])):
        cell, own_scale = match["number"], scale
    number = Cells(replace(row.grid, rows=[[cell]]), [(cell,)])
    readings = []
    for sign in [decimal] if decimal else ["comma", "point"]:
        with suppress(Invalid):
            value = column_numbers(number, replace(length, position=0), sign)
            scales = [own_scale] if own_scale else [length.scale, 1.0]
            readings += [_Total(float(value[0]) * scale, rounding_error(value) * scale) for scale in scales]
    return readings


def _totals_something_else(label: str) -> bool:
    """Return whether a label names a total that is no length, as `Desnível total` and `Total de pontos` do."""
    return any(map(_NO_LENGTH.fullmatch, heading_words(label)))
