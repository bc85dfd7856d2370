"""Finds a curve table's header, and says which of its columns to read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, Place, Problem, invalid, quote
from pumpspec.spec.tables.cell_kinds import EXACT, is_figure, spreadsheet_fault
from pumpspec.spec.tables.grid import Grid, cell_at, column_letter
from pumpspec.spec.tables.pump_data import MEASURES
from pumpspec.spec.tables.vocabulary import (
    DIMENSIONS,
    FRACTION_UNITS,
    column_name,
    exact_column_name,
    has_multiplier,
    is_not_of_pump,
    label_and_unit,
    misspelling_of,
)
from pumpspec.spec.values.dimensions import dimension_of, factor, usual_unit
from pumpspec.spec.values.quantities import unknown_unit

# A header is looked for in this many rows at the top of a sheet.
HEADING_ROWS = 50
_FLOW_AND_MEASURES = ("flow", *MEASURES)
# The column that an unknown heading may be, going by the dimension of its unit. That of `%` is `unit loss`.
_NAME_BY_DIMENSION = {"power": "power", "unit loss": "efficiency"}


def multiplier_error(heading: str, place: Place | None = None) -> Invalid:
    """Return the error for a heading such as `Preço (mil R$)`, whose numbers are not in the unit that it names."""
    message = msg("the heading {heading} seems to multiply its numbers", heading=quote(heading))
    return invalid(message, msg("give them whole, in a plain unit"), place=place)


@dataclass(frozen=True)
class Column:
    """One column of a table. `position` counts from 0, and `heading` and `unit` are as the user typed them."""

    position: int
    heading: str
    # What the column holds, such as `flow` or `model`, or None if that is not known.
    name: str | None
    unit: str
    # The name was inferred from the heading's words, and the heading is not one of the exact spellings.
    is_inferred: bool = False

    @property
    def title(self) -> str:
        """Return what a message calls the column: its heading on one line, or its letter if it has none."""
        return " ".join(self.heading.split()) or column_letter(self.position)

    @property
    def is_optional(self) -> bool:
        """Return whether this is a fact in the user's own words, which is passed over if it cannot be read."""
        return self.is_inferred and self.name not in (*_FLOW_AND_MEASURES, "price")

    @property
    def scale(self) -> float:
        """Return the value of the column's unit in SI. Raises `Invalid` if the unit is missing or unknown."""
        if self.name == "price" and has_multiplier(self.heading):
            raise multiplier_error(self.heading)
        if self.name not in DIMENSIONS or (self.name == "efficiency" and self.unit in FRACTION_UNITS):
            return 1.0
        dimension = DIMENSIONS[self.name]
        if not self.unit:
            advice = msg(
                "write the heading as {heading} ({unit}), with the unit that it is in",
                heading=self.heading,
                unit=usual_unit(dimension),
            )
            raise invalid(msg("the column {heading} has no unit", heading=quote(self.heading)), advice)
        scale = factor(dimension, self.unit)
        if scale is None:
            raise unknown_unit(self.unit, [dimension])
        return scale

    def unit_problems(self) -> tuple[Problem, ...]:
        """Return the problems that `scale` raises, or none if the column's unit is known."""
        try:
            _ = self.scale
        except Invalid as error:
            return error.problems
        return ()


@dataclass(frozen=True)
class Header:
    """A table's columns. `row` and `first_data_row` are indices into the grid's rows; units may lie between them."""

    row: int
    first_data_row: int
    columns: list[Column]


def find_header(grid: Grid) -> Header | None:
    """Return the first header that names a flow and something else, or None if there is none.

    Notes may come before it, and a row of units after it. A `#` comment is the header only if no other row is.
    """
    uncommented = (n for n, row in enumerate(grid.rows) if not re.match(r"#\s*\S", row[0].strip()))
    candidates = list(islice(uncommented, HEADING_ROWS))
    commented = [n for n in range(min(len(grid.rows), HEADING_ROWS)) if n not in candidates]
    header = next(filter(None, (_header_at(grid, n) for n in candidates + commented)), None)
    if header is None:
        return None
    # A header over one row of figures at most, with another header after it, only states the duty.
    rows_of_figures = 0
    for index in candidates:
        if index < header.first_data_row:
            continue
        if later_header := _header_at(grid, index):
            header = later_header
            rows_of_figures = 0
        elif any(map(is_figure, grid.rows[index])):
            rows_of_figures += 1
            if rows_of_figures > 1:
                break
    return with_units_of_cells(header, grid)


def _header_at(grid: Grid, index: int) -> Header | None:
    """Return the row at `index` as a header, or None unless it names, or misspells, a flow and something else."""
    units = units_row(grid.rows[index + 1]) if index + 1 < len(grid.rows) else None
    columns = _without_notes(list(_columns(grid.rows[index], units or [])))
    names = {column.name or misspelling_of(label_and_unit(column.heading)[0]) for column in columns} - {None}
    if "flow" not in names or len(names) < 2:
        return None
    return Header(index, index + (2 if units else 1), columns)


def units_row(row: list[str]) -> list[str] | None:
    """Return a row's cells without their brackets if it has a unit and no number. Return None for any other row."""
    units = [cell.strip().strip("()[]").strip() for cell in row]
    has_number = any(re.fullmatch(r"[-+\d.,e]*\d", unit) for unit in units)
    return units if any(map(dimension_of, units)) and not has_number else None


def _columns(headings: list[str], units: list[str]) -> Iterator[Column]:
    """Yield a column for each heading. A heading with no unit takes the one under it, in `units`."""
    previous_label = previous_unit = ""
    for position in range(max(len(headings), len(units))):
        heading = cell_at(headings, position)
        unit_below = cell_at(units, position)
        # A heading that is merged over two columns gives one quantity in two units.
        has_new_unit = unit_below != previous_unit and dimension_of(unit_below)
        if not heading and has_new_unit and column_name(previous_label, unit_below):
            heading = f"{previous_label} ({unit_below})"
        label, unit = label_and_unit(heading)
        unit = unit or unit_below
        name = column_name(label, unit)
        yield Column(position, heading, name, unit, is_inferred=bool(name) and not exact_column_name(label, unit))
        previous_label, previous_unit = label, unit


def _without_notes(columns: list[Column]) -> list[Column]:
    """Return the columns with any note on the header's row made blank: a label and its value, as `Rotação; 3500`."""
    headings = [column.heading for column in columns]
    kept = list(columns)
    for n, column in enumerate(columns[:-1]):
        neighbour = columns[n + 1]
        # The pair has an empty cell on each side, and its second cell is no known heading.
        stands_apart = n > 0 and not headings[n - 1] and not cell_at(headings, n + 2) and not neighbour.name
        if is_figure(neighbour.heading):
            is_label = stands_apart or column.name == "flow" or (column.name in DIMENSIONS and not column.unit)
        else:
            is_label = stands_apart and bool(neighbour.heading) and column.name in ("model", "manufacturer", "source")
        if is_label and column.heading:
            kept[n] = Column(n, "", None, "")
            kept[n + 1] = Column(n + 1, "", None, "")
    return kept


def with_units_of_cells(header: Header, grid: Grid) -> Header:
    """Return the header with `with_unit_of_cells` applied to each of its columns."""
    data_rows = grid.rows[header.first_data_row :]
    return replace(header, columns=[with_unit_of_cells(column, data_rows) for column in header.columns])


def with_unit_of_cells(column: Column, rows: list[list[str]]) -> Column:
    """Return the column with the unit that all its cells carry, as Excel's percentages do, if its heading has none."""
    if column.name not in DIMENSIONS or column.unit not in ("", *FRACTION_UNITS):
        return column
    cells = {cell_at(row, column.position) for row in rows}
    units = {re.sub(rf"^[-+\d.,/ ]+({EXACT})?\s*", "", cell) for cell in cells if is_figure(cell) and cell != "0"}
    unit = units.pop() if len(units) == 1 else ""
    return replace(column, unit=unit) if unit and factor(DIMENSIONS[column.name], unit) else column


def named_columns(grid: Grid, header: Header, required: tuple[str, ...]) -> dict[str, list[Column]]:
    """Return the columns to read, by name. A name has several where a quantity is given in several units.

    Unknown columns are passed over, unless they look like a known one that is missing. Raises `Invalid` for those,
    for a `required` column that is missing, and for a heading that is repeated or has no usable unit.
    """
    faults = (spreadsheet_fault(column.heading) for column in header.columns)
    problems = [Problem(fault.message, fault.advice) for fault in faults if fault]
    named, heading_problems = _known_columns(header, required)
    problems += heading_problems
    unknown_columns = [column for column in header.columns if not column.name]
    for column in unknown_columns:
        label, _ = label_and_unit(column.heading)
        meant = misspelling_of(label) or _NAME_BY_DIMENSION.get(dimension_of(column.unit) or "")
        if meant and meant not in named and not is_not_of_pump(label):
            # Naming it keeps the same column from being reported as missing too.
            named[meant] = [column]
            advice = msg("if it is the {meant}, name it so; otherwise remove it", meant=meant)
            problems.append(Problem(msg("the heading {heading} is not known", heading=quote(column.heading)), advice))
    unknown = ", ".join(quote(column.title) for column in unknown_columns if column.heading)
    advice = msg("these headings are not known: {unknown}", unknown=unknown) if unknown else ""
    for name in required:
        if name not in named:
            problems.append(Problem(msg("the table has no {name} column", name=name), advice))
    if problems:
        raise Invalid(*(Problem(problem.message, problem.help, place=grid.place(header.row)) for problem in problems))
    return named


def _known_columns(header: Header, required: tuple[str, ...]) -> tuple[dict[str, list[Column]], list[Problem]]:
    """Return the columns of each known name, exact spellings first, and the problems of their headings."""
    named: dict[str, list[Column]] = {}
    problems: list[Problem] = []
    for column in sorted(header.columns, key=lambda column: column.is_inferred):
        name = column.name
        if name is None:
            continue
        may_be_second_unit = column.unit and name in (*_FLOW_AND_MEASURES, "rated_power")
        if column.is_inferred and name in named and not may_be_second_unit:
            continue
        unit_problems = column.unit_problems()
        if unit_problems and column.is_optional and name not in required:
            continue
        problems += unit_problems
        if name in named and name not in DIMENSIONS:
            message = msg(
                "{heading} and {other_heading} are both the {name}",
                heading=quote(named[name][0].heading),
                other_heading=quote(column.heading),
                name=name,
            )
            problems.append(Problem(message))
        named.setdefault(name, []).append(column)
    return named, problems
