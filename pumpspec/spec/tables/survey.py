"""Reads a surveyor's table as distances along a pipe, and their elevations."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Problem, invalid, quote
from pumpspec.spec.tables.body import cells_under, passed_over
from pumpspec.spec.tables.cells import Array, Cells
from pumpspec.spec.tables.chainage import with_plain_distances
from pumpspec.spec.tables.chosen_columns import refuse_missing_headings
from pumpspec.spec.tables.grid import ChosenColumns, Grid
from pumpspec.spec.tables.header import Column, Header
from pumpspec.spec.tables.numeric import infer_decimal, quantity_in_si, rounding_error
from pumpspec.spec.tables.row_labels import UnreadRow
from pumpspec.spec.tables.stakes import offset_column, refuse_other_stake_length, stake_distances, without_prefixes
from pumpspec.spec.tables.survey_headings import distance_columns, elevation_columns, find_survey_header, is_accumulated
from pumpspec.spec.tables.survey_rows import refuse_wrong_totals, summary_rows, unlabelled_totals
from pumpspec.spec.values.fields import ELEVATIONS, LONGEST_PIPE
from pumpspec.spec.values.numbers import has_two_readings

# Two lengths agree within this share, which is about the difference between one on the map and one along the slope.
LENGTH_AGREEMENT = 0.01
# In metres. Two rows that are closer than this are at the same distance.
_SAME_DISTANCE = 1e-6


@dataclass(frozen=True)
class Survey:
    """A ground profile, in metres. `distances` start at 0 and rise strictly; `start` is the table's first distance."""

    distances: tuple[float, ...]
    elevations: tuple[float, ...]
    file: str = field(compare=False)
    start: float = field(compare=False, default=0.0)
    # The headings of the table's columns that were not read.
    passed_over: tuple[str, ...] = field(compare=False, default=())
    # The rows that could have been points and were not read, such as a total.
    unread_rows: tuple[UnreadRow, ...] = field(compare=False, default=())

    @cached_property
    def key(self) -> str:
        """Return a hash that changes with any point, but not with the units or the layout that it was typed in."""
        tenths_of_mm = np.rint(np.array([self.distances, self.elevations]) * 1e4).astype("<i8")
        return hashlib.sha256(tenths_of_mm.tobytes()).hexdigest()[:12]


def read_survey(
    grids: Sequence[Grid], chosen: str | None = None, declared_decimal: str | None = None, columns: ChosenColumns = ()
) -> Survey:
    """Read the one survey that these sheets hold. Raises `Invalid` at whatever is wrong with it.

    `chosen` is the heading of the elevation to read, where the table has several. `columns` names any column by its
    heading.
    """
    grid, header = _find_survey([replace(grid, chosen=columns) for grid in grids])
    refuse_missing_headings(columns, (column.title for column in header.columns if column.heading))
    grid, header = with_plain_distances(grid, header)
    heights = elevation_columns(grid, header, chosen)
    lengths = distance_columns(header)
    for column in (*lengths, *heights):
        if problems := column.unit_problems():
            place = grid.place(header.row)
            raise Invalid(*(Problem(problem.message, problem.help, place=place) for problem in problems))
    stake = next((column for column in header.columns if column.name == "stake"), None)
    offset = offset_column(grid, header, stake) if stake else None
    read = [column for column in (stake, offset, *lengths, *heights) if column]
    cells = cells_under(without_prefixes(grid, header, stake) if stake else grid, header, read)
    if len(cells.grid.lines) > limits.PROFILE_POINTS:
        message = msg("the survey is over the limit of {limit} points", limit=limits.PROFILE_POINTS)
        advice = msg("keep the points where the slope changes")
        raise invalid(message, advice, place=cells.grid.place(limits.PROFILE_POINTS))

    decimal = infer_decimal(cells, [*lengths, *heights], None) or _decimal_by_size(cells, heights) or declared_decimal
    are_legs = not stake and lengths[0].name == "leg"

    def numbers(cells: Cells) -> tuple[Array, Array]:
        """Return the distances, from the start or from the row above as the table has them, and the elevations."""
        elevations = quantity_in_si(cells, heights, decimal)
        if not stake:
            return quantity_in_si(cells, lengths, decimal), elevations
        return stake_distances(cells, stake, offset), elevations

    if stake:
        refuse_other_stake_length(grid)
    distances, elevations = numbers(cells)
    if summaries := summary_rows(cells, distances, elevations, are_legs):
        cells = cells.without(summaries)
        distances, elevations = numbers(cells)
    if are_legs:
        if totals := unlabelled_totals(cells, header, read, distances, elevations):
            cells = cells.without(totals)
            distances, elevations = numbers(cells)
        distances = _accumulate_legs(cells, distances)
    elif stake and lengths:
        distances = _reconcile(cells, distances, quantity_in_si(cells, lengths, decimal), lengths[0])

    _refuse_impossible_points(cells, distances, elevations)
    if not stake:
        refuse_wrong_totals(cells, lengths[0], heights[0], distances, decimal, are_legs)
    is_point = _rows_with_new_point(cells, distances, elevations)
    return Survey(
        distances=tuple((distances - distances[0])[is_point].round(6).tolist()),
        elevations=tuple(elevations[is_point].round(6).tolist()),
        file=grid.file,
        start=float(distances[0]),
        passed_over=tuple(title for title in passed_over(cells, header, read) if title != "+"),
        unread_rows=tuple(sorted(cells.unread_rows)),
    )


def _find_survey(grids: Sequence[Grid]) -> tuple[Grid, Header]:
    """Return the sheet that holds a survey, and its header. Raises `Invalid` unless exactly one does."""
    tables = [(grid, header) for grid in grids if (header := find_survey_header(grid))]
    if len(tables) > 1:
        sheets = ", ".join(grid.sheet for grid, _ in tables)
        raise invalid(msg("several sheets hold a survey: {sheets}", sheets=sheets), msg("choose one with `sheet`"))
    if not tables:
        advice = msg("start with a header such as `Estaca; Cota (m)` or `Distância (m); Cota (m)`")
        advice += msg("; or name your own headings, as in `columns: {{distance: Abscisa, elevation: Rasante}}`")
        if hidden := ", ".join(grid.sheet for grid in grids if grid.hidden):
            advice = msg("these sheets are hidden, and are read only if `sheet` names one: {hidden}", hidden=hidden)
        place = grids[0].place(0) if grids and grids[0].rows else None
        raise invalid(msg("no row of the table names a distance and an elevation column"), advice, place=place)
    return tables[0]


def _refuse_rows(cells: Cells, is_wrong: NDArray[np.bool_], message: str, advice: str = "") -> None:
    """Raise `Invalid` at each row for which `is_wrong` is true, if there are any."""
    if rows := np.flatnonzero(is_wrong)[: limits.REPORTED_ERRORS].tolist():
        raise Invalid(*(Problem(message, advice, place=cells.grid.place(row)) for row in rows))


def _decimal_by_size(cells: Cells, heights: Sequence[Column]) -> str | None:
    """Return the decimal sign of an elevation that would be impossibly high if the sign grouped thousands, or None.

    Elevations are levelled to the millimetre, so all of them may have two readings. But `812,345` cannot be 812 km.
    """
    _, highest_ground = ELEVATIONS
    for column in heights:
        for cell in map(str.strip, cells.of(column)):
            if has_two_readings(cell) and abs(int(re.sub("[.,]", "", cell))) * column.scale > highest_ground:
                return "comma" if "," in cell else "point"
    return None


def _accumulate_legs(cells: Cells, legs: Array) -> Array:
    """Return each row's distance from the first, given its distance from the row above."""
    advice = msg("each runs from the row above; or add a column of accumulated distances")
    _refuse_rows(cells, legs[:1] > 0, msg("the first row has a partial distance, and no row above it"), advice)
    return np.cumsum([0.0, *legs[1:]])


def _reconcile(cells: Cells, by_stakes: Array, by_column: Array, column: Column) -> Array:
    """Return the distances of a table that has both estacas and a distance column. Raises `Invalid` if they disagree.

    A bare `Distância` beside the estacas is accumulated in some sheets, and partial in others.
    """
    slack = 2 * rounding_error(by_column / column.scale) * column.scale
    differs = _differs(by_stakes, by_column, slack)
    if not differs.any():
        return by_column if np.isnan(by_stakes).any() else by_stakes
    if not is_accumulated(column):
        # A partial distance runs from the row above, or to the row below.
        for legs in (by_column[1:], by_column[:-1]):
            if not _differs(by_stakes, np.cumsum([0.0, *legs]), slack).any():
                return by_stakes
    message = msg("the estaca and {title} disagree here", title=quote(column.title))
    raise invalid(message, msg("mend the row, or remove one column"), place=cells.grid.place(int(np.argmax(differs))))


def _differs(by_stakes: Array, other: Array, slack: float) -> NDArray[np.bool_]:
    """Return the rows where two columns of distances differ, measuring both from the first row that has them both."""
    first = np.argmax(~np.isnan(by_stakes + other))
    from_first = by_stakes - by_stakes[first]
    differs: NDArray[np.bool_] = np.abs(other - other[first] - from_first) > slack + LENGTH_AGREEMENT * np.abs(
        from_first
    )
    return differs


def _refuse_impossible_points(cells: Cells, distances: Array, elevations: Array) -> None:
    """Raise `Invalid` at the rows whose distance or elevation is missing or out of range."""
    _refuse_rows(cells, np.isnan(distances), msg("this row has no distance"))
    _refuse_rows(cells, np.isnan(elevations), msg("this row has no elevation"), msg("give it one, or remove the row"))
    advice = msg("check its unit and its decimal sign")
    lowest_ground, highest_ground = ELEVATIONS
    is_off_ground = (elevations < lowest_ground) | (elevations > highest_ground)
    _refuse_rows(cells, is_off_ground, msg("no ground lies at this elevation"), advice)
    is_too_far = np.abs(distances - distances[0]) > LONGEST_PIPE
    _refuse_rows(cells, is_too_far, msg("this point is over 1000 km from the first"), advice)


def _rows_with_new_point(cells: Cells, distances: Array, elevations: Array) -> NDArray[np.bool_]:
    """Return which rows are points, leaving out any that repeats the row above.

    Raises `Invalid` unless they run forwards, and there are two or more.
    """
    advances = np.diff(distances, prepend=-np.inf)
    rises = np.diff(elevations, prepend=0)
    advice = msg("list the points in flow order; a distance from the row above is headed `Distância parcial`")
    _refuse_rows(cells, advances < -_SAME_DISTANCE, msg("the distance goes backwards here"), advice)
    is_new = advances > _SAME_DISTANCE
    is_vertical = ~is_new & (rises != 0)
    _refuse_rows(cells, is_vertical, msg("this row has the distance of the row above, and another elevation"), advice)
    if is_new.sum() < 2:
        raise invalid(msg("a profile needs two points or more"), place=cells.grid.place(0))
    return is_new
