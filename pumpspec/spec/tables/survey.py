"""A surveyor's table as distances along a pipe, and their elevations."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Problem, invalid, quote
from pumpspec.spec.tables.body import cells_under, passed_over
from pumpspec.spec.tables.cells import Array, Cells, infer_decimal, quantity, rounding
from pumpspec.spec.tables.grid import Grid
from pumpspec.spec.tables.headings import Column, Header
from pumpspec.spec.tables.stakes import offset_column, refuse_other_stakes, stake_distances, without_prefixes
from pumpspec.spec.tables.survey_headings import elevation_columns, find_survey_header, says_accumulated
from pumpspec.spec.values.fields import ELEVATIONS, LONGEST_PIPE
from pumpspec.spec.values.numbers import has_two_readings

# A distance on the map and one along the slope differ by about this much.
LENGTH_AGREEMENT = 0.01


@dataclass(frozen=True)
class Survey:
    """In metres. `distances` start at 0 and rise strictly; `start` is the survey's own first distance."""

    distances: tuple[float, ...]
    elevations: tuple[float, ...]
    file: str = field(compare=False)
    start: float = field(compare=False, default=0.0)
    passed_over: tuple[str, ...] = field(compare=False, default=())

    @cached_property
    def key(self) -> str:
        """Changes with any point, and not with the units or the layout that they were typed in."""
        tenths_of_mm = np.rint(np.array([self.distances, self.elevations]) * 1e4).astype("<i8")
        return hashlib.sha256(tenths_of_mm.tobytes()).hexdigest()[:12]


def _refuse(cells: Cells, rows: NDArray[np.bool_], message: str, advice: str = "") -> None:
    if faulty := np.flatnonzero(rows)[: limits.REPORTED_ERRORS].tolist():
        raise Invalid(*(Problem(message, advice, place=cells.grid.place(row)) for row in faulty))


def _survey_sheet(grids: Sequence[Grid]) -> tuple[Grid, Header]:
    tables = [(grid, header) for grid in grids if (header := find_survey_header(grid))]
    if len(tables) > 1:
        sheets = ", ".join(grid.sheet for grid, _ in tables)
        raise invalid(msg("several sheets hold a survey: {sheets}", sheets=sheets), msg("choose one with `sheet`"))
    if not tables:
        advice = msg("start with a header such as `Estaca; Cota (m)` or `Distância (m); Cota (m)`")
        if hidden := ", ".join(grid.sheet for grid in grids if grid.hidden):
            advice = msg("these sheets are hidden, and are read only if `sheet` names one: {hidden}", hidden=hidden)
        place = grids[0].place(0) if grids and grids[0].rows else None
        raise invalid(msg("no row of the table names a distance and an elevation column"), advice, place=place)
    return tables[0]


def _sign_by_size(cells: Cells, columns: Sequence[Column]) -> str | None:
    """Elevations are levelled to the millimetre, and `812,345` cannot be 812 km."""
    for column in columns:
        for cell in map(str.strip, cells.of(column)):
            if has_two_readings(cell) and abs(int(re.sub("[.,]", "", cell))) * column.scale > ELEVATIONS[1]:
                return "comma" if "," in cell else "point"
    return None


def _summed(cells: Cells, legs: Array) -> Array:
    advice = msg("each runs from the row above; or add a column of accumulated distances")
    _refuse(cells, legs[:1] > 0, msg("the first row has a partial distance, and no row above it"), advice)
    return np.cumsum([0.0, *legs[1:]])


def _agrees(stakes: Array, other: Array, slack: float) -> NDArray[np.bool_]:
    """Either may start anywhere."""
    first = np.argmax(~np.isnan(stakes + other))
    own = stakes - stakes[first]
    differs: NDArray[np.bool_] = np.abs(other - other[first] - own) > slack + LENGTH_AGREEMENT * np.abs(own)
    return ~differs


def _beside_stakes(cells: Cells, stakes: Array, distances: Array, column: Column) -> Array:
    """A bare `Distância` beside the estacas is accumulated in some sheets, and partial in others."""
    slack = 2 * rounding(distances / column.scale) * column.scale
    agrees = _agrees(stakes, distances, slack)
    if agrees.all():
        return distances if np.isnan(stakes).any() else stakes
    summed = (np.cumsum([0.0, *legs]) for legs in (distances[1:], distances[:-1]))
    if says_accumulated(column) or not any(_agrees(stakes, each, slack).all() for each in summed):
        message = msg("the estaca and {title} disagree here", title=quote(column.title))
        raise invalid(
            message, msg("mend the row, or remove one column"), place=cells.grid.place(int(np.argmin(agrees)))
        )
    return stakes


def _distance_columns(header: Header) -> list[Column]:
    """An accumulated distance goes before a bare one, and a partial one is read only where there is no other."""
    distances = [column for column in header.columns if column.name == "distance"]
    if distances or any(column.name == "stake" for column in header.columns):
        return [column for column in distances if says_accumulated(column)] or distances
    return [column for column in header.columns if column.name == "leg"]


def _checked(cells: Cells, distances: Array, elevations: Array) -> NDArray[np.bool_]:
    """Which rows are points: one typed twice says nothing new."""
    _refuse(cells, np.isnan(distances), msg("this row has no distance"))
    _refuse(cells, np.isnan(elevations), msg("this row has no elevation"), msg("give it one, or remove the row"))
    is_unreal = (elevations < ELEVATIONS[0]) | (elevations > ELEVATIONS[1])
    _refuse(cells, is_unreal, msg("no ground lies at this elevation"), msg("check its unit and its decimal sign"))
    is_far = np.abs(distances - distances[0]) > LONGEST_PIPE
    _refuse(cells, is_far, msg("this point is over 1000 km from the first"), msg("check its unit and its decimal sign"))
    steps, rises = np.diff(distances, prepend=-np.inf), np.diff(elevations, prepend=0)
    advice = msg("list the points in flow order; a distance from the row above is headed `Distância parcial`")
    _refuse(cells, steps < -1e-6, msg("the distance goes backwards here"), advice)
    is_new = steps > 1e-6
    _refuse(
        cells, ~is_new & (rises != 0), msg("this row has the distance of the row above, and another elevation"), advice
    )
    if is_new.sum() < 2:
        raise invalid(msg("a profile needs two points or more"), place=cells.grid.place(0))
    return is_new


def read_survey(grids: Sequence[Grid], chosen: str | None = None, declared_decimal: str | None = None) -> Survey:
    """`chosen` is the heading of the elevation, where the table has several."""
    grid, header = _survey_sheet(grids)
    heights, along = elevation_columns(grid, header, chosen), _distance_columns(header)
    try:
        _ = [column.scale for column in (*along, *heights)]
    except Invalid as error:
        raise Invalid(*(Problem(e.message, e.help, place=grid.place(header.row)) for e in error.problems)) from None
    stake = next((column for column in header.columns if column.name == "stake"), None)
    offset = offset_column(grid, header, stake) if stake else None
    read = [column for column in (stake, offset, *along, *heights) if column]
    cells = cells_under(without_prefixes(grid, header, stake) if stake else grid, header, read)
    if len(cells.grid.lines) > limits.PROFILE_POINTS:
        message = msg("the survey is over the limit of {limit} points", limit=limits.PROFILE_POINTS)
        raise invalid(
            message, msg("keep the points where the slope changes"), place=cells.grid.place(limits.PROFILE_POINTS)
        )
    decimal = infer_decimal(cells, [*along, *heights], None) or _sign_by_size(cells, heights) or declared_decimal
    elevations = quantity(cells, heights, decimal)
    if stake:
        refuse_other_stakes(grid)
        distances = stake_distances(cells, stake, offset)
        if along:
            distances = _beside_stakes(cells, distances, quantity(cells, along, decimal), along[0])
    else:
        distances = quantity(cells, along, decimal)
        distances = _summed(cells, distances) if along[0].name == "leg" else distances
    points = _checked(cells, distances, elevations)
    return Survey(
        tuple((distances - distances[0])[points].round(6).tolist()),
        tuple(elevations[points].round(6).tolist()),
        grid.file,
        float(distances[0]),
        tuple(title for title in passed_over(cells, header, read) if title != "+"),
    )
