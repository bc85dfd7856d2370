"""Finds a curve table's header, and which of its columns to read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, Place, Problem, invalid, quote
from pumpspec.spec.tables.grid import Grid, column_letter, has_multiplier, is_figure, spreadsheet_fault
from pumpspec.spec.tables.pump_data import MEASURES
from pumpspec.spec.tables.vocabulary import (
    DIMENSIONS,
    FRACTION_UNITS,
    column_name,
    is_foreign,
    misspelling_of,
    name_and_unit,
    plain_name,
)
from pumpspec.spec.values.dimensions import dimension_of, factor, usual_unit
from pumpspec.spec.values.quantities import unknown_unit

HEADING_ROWS = 50
_CURVES = ("flow", *MEASURES)


def multiplier_fault(heading: str, place: Place | None = None) -> Invalid:
    message = msg("the heading {heading} seems to multiply its numbers", heading=quote(heading))
    return invalid(message, msg("give them whole, in a plain unit"), place=place)


@dataclass(frozen=True)
class Column:
    """A `worded` one is known by its words alone."""

    position: int
    heading: str
    name: str | None
    unit: str
    worded: bool = False

    @property
    def title(self) -> str:
        return " ".join(self.heading.split()) or column_letter(self.position)

    @property
    def is_optional(self) -> bool:
        """A fact in the user's own words, which is passed over where it cannot be read."""
        return self.worded and self.name not in (*_CURVES, "price")

    @property
    def scale(self) -> float:
        """The value of the column's unit in SI."""
        if self.name == "price" and has_multiplier(self.heading):
            raise multiplier_fault(self.heading)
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


@dataclass(frozen=True)
class Header:
    row: int
    first_data_row: int
    columns: list[Column]


def units_row(row: list[str]) -> list[str] | None:
    units = [cell.strip().strip("()[]").strip() for cell in row]
    has_number = any(re.fullmatch(r"[-+\d.,e]*\d", unit) for unit in units)
    return units if any(map(dimension_of, units)) and not has_number else None


def _columns(row: list[str], units: list[str]) -> Iterator[Column]:
    label, unit = "", ""
    for position in range(max(len(row), len(units))):
        heading, under = ("".join(cells[position : position + 1]).strip() for cells in (row, units))
        # A heading merged over two columns gives one quantity in two units.
        if not heading and under != unit and dimension_of(under) and column_name(label, under):
            heading = f"{label} ({under})"
        label, unit = name_and_unit(heading)
        unit = unit or under
        name = column_name(label, unit)
        yield Column(position, heading, name, unit, worded=bool(name) and not plain_name(label, unit))


def _without_notes(columns: list[Column]) -> list[Column]:
    """A label with its value, as in `Rotação; 3500 rpm`, is a note even on the header's row."""
    headings = ["", *(column.heading for column in columns), "", ""]
    kept = list(columns)
    for n, column in enumerate(columns[:-1]):
        is_apart = n > 0 and not headings[n] and not headings[n + 3] and not columns[n + 1].name
        if is_figure(headings[n + 2]):
            is_label = column.name == "flow" or is_apart or (column.name in DIMENSIONS and not column.unit)
        else:
            is_label = is_apart and bool(headings[n + 2]) and column.name in ("model", "manufacturer", "source")
        if is_label and column.heading:
            kept[n : n + 2] = Column(n, "", None, ""), Column(n + 1, "", None, "")
    return kept


def with_unit_of_cells(column: Column, rows: list[list[str]]) -> Column:
    """Cells that all carry one unit, as Excel's percentages do, give it to a heading that has none."""
    if column.name not in DIMENSIONS or column.unit not in ("", *FRACTION_UNITS):
        return column
    cells = (cell.strip() for row in rows for cell in row[column.position : column.position + 1])
    units = {re.sub(r"^[-+\d.,/ ]+(e0)?\s*", "", cell) for cell in cells if is_figure(cell) and cell != "0"}
    unit = units.pop() if len(units) == 1 else ""
    return replace(column, unit=unit) if unit and factor(DIMENSIONS[column.name], unit) else column


def _header_at(grid: Grid, index: int) -> Header | None:
    units = units_row(grid.rows[index + 1]) if index + 1 < len(grid.rows) else None
    columns = _without_notes(list(_columns(grid.rows[index], units or [])))
    names = {column.name or misspelling_of(name_and_unit(column.heading)[0]) for column in columns} - {None}
    return Header(index, index + (2 if units else 1), columns) if "flow" in names and len(names) > 1 else None


def find_header(grid: Grid) -> Header | None:
    """The first row that names a flow and something else. Notes may come before it, and units after it."""
    uncommented = (n for n, row in enumerate(grid.rows) if not re.match(r"#\s*\S", row[0].strip()))
    rows = [n for n, _ in zip(uncommented, range(HEADING_ROWS), strict=False)]
    commented = (n for n in range(min(len(grid.rows), HEADING_ROWS)) if n not in rows)
    header = next(filter(None, (_header_at(grid, n) for each in (rows, commented) for n in each)), None)
    if header is None:
        return None
    # A header over one row of figures at most, with another after it, only states the duty.
    figures = 0
    for index in (n for n in rows if n >= header.first_data_row):
        if later := _header_at(grid, index):
            header, figures = later, 0
        elif (figures := figures + any(map(is_figure, grid.rows[index]))) > 1:
            break
    under = grid.rows[header.first_data_row :]
    return replace(header, columns=[with_unit_of_cells(column, under) for column in header.columns])


def named_columns(grid: Grid, header: Header, required: tuple[str, ...]) -> dict[str, list[Column]]:
    """The columns of each known name. Others are passed over, unless they look like a known one that is missing."""
    named: dict[str, list[Column]] = {}
    problems = [Problem(*fault) for column in header.columns if (fault := spreadsheet_fault(column.heading))]
    for column in sorted(header.columns, key=lambda each: each.worded):
        name = column.name
        if name is None or (
            column.worded and name in named and not (column.unit and name in (*_CURVES, "rated_power"))
        ):
            continue
        try:
            _ = column.scale
        except Invalid as error:
            if column.is_optional and name not in required:
                continue
            problems += error.problems
        if name in named and name not in DIMENSIONS:
            problems.append(
                Problem(
                    msg(
                        "{heading} and {other_heading} are both the {name}",
                        heading=quote(named[name][0].heading),
                        other_heading=quote(column.heading),
                        name=name,
                    )
                )
            )
        named.setdefault(name, []).append(column)
    by_unit = {"power": "power", "unit loss": "efficiency"}
    for column in (column for column in header.columns if not column.name):
        label = name_and_unit(column.heading)[0]
        meant = misspelling_of(label) or by_unit.get(dimension_of(column.unit) or "")
        if meant and meant not in named and not is_foreign(label):
            named[meant] = [column]
            advice = msg("if it is the {meant}, name it so; otherwise remove it", meant=meant)
            problems.append(Problem(msg("the heading {heading} is not known", heading=quote(column.heading)), advice))
    unknown = ", ".join(quote(column.title) for column in header.columns if column.heading and not column.name)
    advice = msg("these headings are not known: {unknown}", unknown=unknown) if unknown else ""
    problems += [
        Problem(msg("the table has no {name} column", name=name), advice) for name in required if name not in named
    ]
    if problems:
        raise Invalid(*(Problem(each.message, each.help, place=grid.place(header.row)) for each in problems))
    return named
