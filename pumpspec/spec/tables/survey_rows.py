"""Decides which rows of a survey only sum it up, now that their numbers are known."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, quote
from pumpspec.spec.tables.cell_kinds import is_figure
from pumpspec.spec.tables.cells import Array, Cells
from pumpspec.spec.tables.grid import cell_at
from pumpspec.spec.tables.header import Column, Header
from pumpspec.spec.tables.numeric import quantity_in_si
from pumpspec.spec.tables.row_labels import RowKind

# A total that was rounded may differ from the sum of its rows by this share.
_TOTAL_AGREEMENT = 0.01
# In metres. A figure that a spreadsheet worked out from others is this close to them.
_SAME_FIGURE = 0.051


def summary_rows(cells: Cells, lengths: Array, elevations: Array, are_legs: bool) -> list[int]:
    """Return the labelled rows that are no points.

    `lengths` are from the row above if `are_legs`, or from the start.
    """
    points = [row for row in range(len(lengths)) if row not in cells.labels]
    if len(points) < 2:
        return []
    summaries = []
    for row, label in cells.labels.items():
        above = [point for point in points if point < row]
        if not above:
            continue
        if row < points[-1]:
            is_summary = label.kind is RowKind.NOTABLE and not are_legs and lengths[row] < lengths[above[-1]]
        elif label.kind is RowKind.DUTY or np.isnan(lengths[row] + elevations[row]):
            is_summary = True
        elif are_legs:
            is_summary = _is_statistic(elevations[row], elevations[above]) or (
                _is_statistic(lengths[row], lengths[above[1:]]) and len(set(lengths[above[1:]].tolist())) > 1
            )
        else:
            is_summary = lengths[row] <= lengths[above[-1]]
        if is_summary:
            summaries.append(row)
    return summaries


def _is_statistic(value: float, figures: Array) -> bool:
    """Return whether a value is the least, the greatest or the mean of some figures."""
    return bool(figures.size) and _is_among(value, [figures.min(), figures.max(), figures.mean()])


def _is_among(value: float, figures: Sequence[float]) -> bool:
    return any(abs(value - figure) <= _SAME_FIGURE for figure in figures)


def is_unlabelled_total(cells: Cells, header: Header, read: Sequence[Column], legs: Array, elevations: Array) -> bool:
    """Return whether the last row has no elevation, and the sum of the partial distances above it.

    With an elevation it may as well be a point, and `Invalid` is raised unless the row has a name like the others.
    """
    above = legs[1:-1]
    if np.count_nonzero(above > 0) < 2 or not _is_among(legs[-1], [above.sum()]):
        return False
    if np.isnan(elevations[-1]):
        return True
    last_row = cells.grid.rows[-1]
    read_positions = {column.position for column in read}
    has_name = any(
        cell_at(last_row, column.position) for column in header.columns if column.position not in read_positions
    )
    heights = elevations[:-1]
    if has_name and not _is_among(elevations[-1], [heights.sum(), heights[-1] - heights[0]]):
        return False
    message = msg("this distance is the sum of those above it, so the row may be their total")
    advice = msg("if it is, remove it; if it is a point, give the distances from the start instead")
    raise Invalid(cells.problem(read[0], len(legs) - 1, message, advice))


def refuse_wrong_totals(
    cells: Cells, length: Column, height: Column, distances: Array, decimal: str | None, are_legs: bool
) -> None:
    """Raise `Invalid` at a row that is labelled as a total and could be a point, if the rows above do not add up to it.

    `distances` are those of the rows of `cells`.
    """
    lines = np.array(cells.grid.lines)
    # A subtotal may count from the start, or from any subtotal before it.
    origins = [distances[0]] if are_legs else [0.0, distances[0]]
    for line, row, label in cells.totals:
        above = distances[lines < line]
        if not above.size:
            continue
        sums = [above[-1] - origin for origin in origins] + ([] if are_legs else [above.sum()])
        origins += [above[-1], *distances[lines > line][:1]]
        if not all(is_figure(cell_at(row, column.position)) for column in (length, height)):
            continue
        total_row = Cells(replace(cells.grid, rows=[row], lines=[line]), [(cell,) for cell in row])
        (total,) = quantity_in_si(total_row, [length], decimal)
        if not np.isclose(sums, total, rtol=_TOTAL_AGREEMENT).any():
            message = msg(
                "{label} gives {total:g} m, but the rows above it come to {length:g} m",
                label=quote(label.text),
                total=total,
                length=above[-1] - distances[0],
            )
            advice = msg("look for a missing row; if this one is a point, give it another name")
            raise Invalid(total_row.problem(length, 0, message, advice))
