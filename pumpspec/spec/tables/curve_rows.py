"""Decides which labelled rows of a pump's table are points of its curves, now that their numbers are known."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, invalid, quote
from pumpspec.spec.tables.cell_kinds import is_figure
from pumpspec.spec.tables.cells import Array, Cells
from pumpspec.spec.tables.identity import IDENTITY, filled_down
from pumpspec.spec.tables.row_labels import RowKind

# A design point whose head is within this share of the curve's changes nothing by being one of its points.
_ON_CURVE = 0.03


def rows_that_are_no_points(cells: Cells, values: Mapping[str, Any]) -> list[int]:
    """Return the rows that state the design point, or sum a curve up. `values` are the table's columns, in SI.

    Raises `Invalid` at a design point that may be either, and where a second curve seems to start after a note.
    """
    if not (cells.labels or cells.interruptions):
        return []
    flows = values["flow"]
    heads = values.get("head", np.full(len(flows), np.nan))
    facts = filled_down({name: values[name] for name in IDENTITY if name in values})
    left_out: list[int] = []
    for _, run in groupby(range(len(flows)), lambda row: [column[row] for column in facts.values()]):
        rows = list(run)
        # Such a curve is about to be refused for its size, and judging its rows would take long.
        if len(rows) > 2 * limits.CURVE_POINTS:
            continue
        labelled = [row for row in rows if row in cells.labels and not _is_point(cells, row, rows, flows, heads)]
        _refuse_second_curve(cells, [row for row in rows if row not in labelled], flows)
        left_out += labelled
    return left_out


def _is_point(cells: Cells, row: int, curve: Sequence[int], flows: Array, heads: Array) -> bool:
    """Return whether a labelled row is a point of the curve whose rows are `curve`."""
    label = cells.labels[row]
    is_duty = label.kind is RowKind.DUTY
    others = [
        other
        for other in curve
        if other not in cells.labels or (is_duty and cells.labels[other].kind is not RowKind.DUTY)
    ]
    if np.isnan(flows[row]):
        # Among the points, the row is left to be refused for having no flow.
        return not is_duty and any(other > row for other in others)
    # With no curve beside it, the row is all that is known of the pump.
    if len(others) < 2:
        return True
    before = [other for other in others if other < row]
    after = [other for other in others if other > row]
    sequence = flows[[*before[-1:], row, *after[:1]]]
    is_in_order = bool((np.diff(sequence) * _direction(flows[others]) > 0).all())
    if not is_duty:
        return is_in_order or bool(after)
    if not (is_in_order and after):
        return False
    if np.isnan(heads[row]) or _lies_on_curve(flows[row], heads[row], flows[others], heads[others]):
        return True
    if not before:
        return False
    message = msg("{label} stands among the curve's points, but off their line", label=quote(label.text))
    advice = msg("if it is the maker's point, remove its label; otherwise remove the row")
    raise Invalid(cells.label_problem(row, message, advice))


def _direction(flows: Array) -> int:
    """Return 1 if the flows mostly rise from row to row, and -1 if they mostly fall."""
    return -1 if np.nansum(np.sign(np.diff(flows))) < 0 else 1


def _lies_on_curve(flow: float, head: float, flows: Array, heads: Array) -> bool:
    """Return whether a point is on the parabola through the nearest three of a curve, or on H = a - bQ² through two."""
    known = {q: h for q, h in zip(flows.tolist(), heads.tolist(), strict=True) if np.isfinite(q + h)}
    nearest = sorted(known, key=lambda q: abs(q - flow))[:3]
    if len(nearest) < 2:
        return False
    power = 1 if len(nearest) == 3 else 2
    knots = [q**power for q in nearest]
    if len(set(knots)) < len(knots):
        return False
    # This is Lagrange's form of the polynomial through the knots.
    expected = sum(
        known[q] * np.prod([(flow**power - other) / (knot - other) for other in knots if other != knot])
        for q, knot in zip(nearest, knots, strict=True)
    )
    return bool(abs(head - expected) <= _ON_CURVE * abs(expected))


def _refuse_second_curve(cells: Cells, curve: Sequence[int], flows: Array) -> None:
    """Raise `Invalid` where the flows start again after a note or a repeated heading, with nothing to
    name a new pump.
    """
    for index, row in enumerate(curve):
        if index == 0 or row not in cells.interruptions:
            continue
        direction = _direction(flows[list(curve[:index])])
        # A page may open with the last point of the page before it.
        if (flows[row] - flows[curve[index - 1]]) * direction < 0:
            message = msg("the flows start again here, so these rows may be another curve")
            advice = msg("tell the curves apart by a column of models or impellers, or keep only one")
            raise invalid(message, advice, place=cells.grid.place(row))


def refuse_stray_last_row(cells: Cells, values: Mapping[str, Any]) -> None:
    """Raise `Invalid` if one curve's last row breaks the order of its flows, and shows another sign of being no point.

    The signs are that it holds the averages, or is off the curve and is set apart by words or by an empty line.
    """
    flows, heads = values["flow"], values.get("head")
    if heads is None or len(flows) < 4:
        return
    advances = np.diff(flows) * _direction(flows[:-1])
    is_same_pump = all(values[name][-1] == values[name][0] for name in IDENTITY if name in values)
    if not is_same_pump or advances[-1] >= 0 or (advances[:-1] <= 0).any() or np.isnan(heads[-1]):
        return
    if ((flows[:-1] == flows[-1]) & (heads[:-1] == heads[-1])).any():
        return
    if all(np.isclose(column[-1], column[:-1].mean(), rtol=2e-3, atol=0) for column in (flows, heads)):
        message = msg("this row holds the averages of those above it, so it may be no point")
    elif _is_set_apart(cells) and not _lies_on_curve(flows[-1], heads[-1], flows[:-1], heads[:-1]):
        message = msg("this row is off the curve and out of the order of its flows, so it may be a design point")
    else:
        return
    advice = msg("remove it; if it is a point, move it to its place among the flows")
    raise invalid(message, advice, place=cells.grid.place(len(flows) - 1))


def stray_last_line(flows: Sequence[float], lines: Sequence[int]) -> int | None:
    """Return the line of a curve's last row, if it has a new flow and alone breaks the order of three rows or more."""
    if len(lines) < 4 or len(set(lines)) < len(lines):
        return None
    *earlier, last = (flow for _, flow in sorted(zip(lines, flows, strict=True)))
    rises = {after > before for before, after in pairwise(earlier)}
    is_stray = len(rises) == 1 and (last > earlier[-1]) not in rises and last not in earlier
    return max(lines) if is_stray else None


def _is_set_apart(cells: Cells) -> bool:
    """Return whether the last row has a wider gap over it than the row before, or words that this row lacks."""
    *_, third_last, second_last, last = cells.grid.lines
    has_own_words = any(
        re.search(r"[^\W\d]{2}", column[-1]) and not is_figure(column[-1]) and column[-1] != column[-2]
        for column in cells.by_position
    )
    return last - second_last > second_last - third_last or has_own_words
