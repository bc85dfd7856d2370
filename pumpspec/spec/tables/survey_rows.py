"""Decides which rows of a survey only sum it up, now that their numbers are known."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, quote
from pumpspec.spec.tables.cell_kinds import is_figure
from pumpspec.spec.tables.cells import Array, Cells
from pumpspec.spec.tables.grid import cell_at
from pumpspec.spec.tables.header import Column, Header
from pumpspec.spec.tables.numeric import quantity_in_si
from pumpspec.spec.tables.row_labels import RowKind, names_a_point

# A total that was rounded may differ from the sum of its rows by this share.
_TOTAL_AGREEMENT = 0.01
# In metres. A figure that a spreadsheet worked out from others is this close to them.
_SAME_FIGURE = 0.051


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
        # Under a column of kilometres, a total is often in metres.
        if not any(np.isclose(sums, each, rtol=_TOTAL_AGREEMENT).any() for each in (total, total / length.scale)):
            message = msg(
                "{label} gives {total:g} m, but the rows above it come to {length:g} m",
                label=quote(label.text),
                total=total,
                length=above[-1] - distances[0],
            )
            advice = msg("look for a missing row; if this one is a point, give it another name")
            raise Invalid(total_row.problem(length, 0, message, advice))
