"""Finds a curve table's header, and says which of its columns to read."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, Problem, quote
from pumpspec.spec.tables.cell_kinds import EXACT, NO_VALUE, is_figure, spreadsheet_fault
from pumpspec.spec.tables.chosen_columns import is_same_heading, with_chosen_names
from pumpspec.spec.tables.grid import ChosenColumns, Grid, cell_at
from pumpspec.spec.tables.header import FLOW_AND_MEASURES, Column, Header
from pumpspec.spec.tables.stacked_headings import has_only_units, stacked, units_row
from pumpspec.spec.tables.vocabulary import (
    DIMENSIONS,
    FRACTION_UNITS,
    column_name,
    exact_column_name,
    impeller_in,
    is_hydraulic_efficiency,
    is_not_of_pump,
    label_and_unit,
    misspelling_of,
)
from pumpspec.spec.values.dimensions import dimension_of, factor

# A header is looked for in this many rows at the top of a sheet.
HEADING_ROWS = 50
# The column that an unknown heading may be, going by the dimension of its unit. That of `%` is `unit loss`.
_NAME_BY_DIMENSION = {"power": "power", "unit loss": "efficiency"}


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
    return _with_hydraulic_efficiency(with_units_of_cells(header, grid), grid)


def _with_hydraulic_efficiency(header: Header, grid: Grid) -> Header:
    """Return the header with a "hydraulic efficiency" as the pump's, as makers mean it, unless there is another."""
    if any(column.name == "efficiency" and not is_empty(column, grid, header) for column in header.columns):
        return header
    data_rows = grid.rows[header.first_data_row :]
    columns = [
        with_unit_of_cells(replace(column, name="efficiency", is_inferred=True), data_rows)
        if not column.name and is_hydraulic_efficiency(label_and_unit(column.heading)[0])
        else column
        for column in header.columns
    ]
    # With no unit in its heading or its cells it cannot be read, and stays among the columns that are passed over.
    columns = [renamed if renamed.unit else column for column, renamed in zip(header.columns, columns, strict=True)]
    return replace(header, columns=columns)


def is_empty(column: Column, grid: Grid, header: Header) -> bool:
    """Return whether a column has nothing, or only a dash or the like, on every row that has a figure."""
    rows = islice(grid.rows, header.first_data_row, None)
    return not any(cell_at(row, column.position).lower() not in NO_VALUE and any(map(is_figure, row)) for row in rows)


def _header_at(grid: Grid, index: int) -> Header | None:
    """Return the header that starts at row `index`, or None unless it names, or misspells, a flow and
    something else.
    """
    plain = _header_of(grid, index, grid.rows[index], index + 1)
    if not _may_be_subheadings(grid, index):
        return plain
    headings = [_stacked_heading(*each) for each in stacked(grid.rows[index], grid.rows[index + 1])]
    whole = _header_of(grid, index, headings, index + 2)
    if whole is None or plain:
        return whole or plain
    # Under a title such as `Motor` or `Sistema`, a subheading alone would pass for the pump's.
    if any(len(title.split()) == 1 and is_not_of_pump(title) for title in grid.rows[index]):
        return whole
    # The upper row may be only a title, over a header that is complete without it.
    lower = _header_of(grid, index + 1, grid.rows[index + 1], index + 2)
    return whole if lower is None or _usable_count(whole, grid) > _usable_count(lower, grid) else None


def _header_of(grid: Grid, index: int, headings: list[str], next_row: int) -> Header | None:
    """Return the header with these headings and any units on `next_row`, or None if it is not a curve's."""
    units = units_row(grid.rows[next_row]) if next_row < len(grid.rows) else None
    columns = _without_notes(columns_of(headings, units or [], grid.chosen))
    names = {column.name or misspelling_of(label_and_unit(column.heading)[0]) for column in columns} - {None}
    has_other = len(names) > 1 or any(is_hydraulic_efficiency(label_and_unit(each)[0]) for each in headings)
    if "flow" not in names or not has_other:
        return None
    return Header(index, next_row + bool(units), columns)


def _may_be_subheadings(grid: Grid, index: int) -> bool:
    """Return whether the row under `index` may complete its headings: it has words or impellers, and is no note."""
    if index + 2 >= len(grid.rows):
        return False
    titles, row = grid.rows[index : index + 2]
    filled = [cell.strip() for cell in row if cell.strip()]
    if any(map(is_figure, titles)) or has_only_units(row) or filled[0].startswith("#"):
        return False
    if any(is_figure(cell) and not impeller_in(cell) for cell in filled):
        return False
    first_title = next(position for position, cell in enumerate(titles) if cell.strip())
    return len(filled) > 1 or not any(cell.strip() for cell in row[: first_title + 1])


def _stacked_heading(title: str, whole: str, lower: str) -> str:
    """Return the heading of a column that has two. A title such as `Dados de ensaio` only groups its subheadings."""
    title_label, _ = label_and_unit(title)
    if not lower or _column(0, whole, "").name or is_not_of_pump(title_label):
        return whole
    alone = _column(0, lower, "")
    is_clear_alone = not alone.is_inferred or column_name(title_label) in (None, alone.name)
    return lower if alone.name and is_clear_alone else whole


def _usable_count(header: Header, grid: Grid) -> int:
    """Return how many different things the columns give, of those that have a unit and are not empty."""
    known = (column for column in header.columns if column.name and not column.unit_problems())
    return len({(column.name, column.impeller) for column in known if not is_empty(column, grid, header)})


def columns_of(headings: list[str], units: list[str], chosen: ChosenColumns) -> list[Column]:
    """Return a column for each heading, named as the spec's `columns` says, or else by its words."""
    columns = with_chosen_names(list(_columns(headings, units)), chosen)
    # Beside the pump's own head, a diameter in a heading may as well be a pipe's.
    if any(column.name == "head" and not column.impeller for column in columns):
        wanted = [heading for _, heading in chosen]
        return [
            replace(column, name=None, impeller=None)
            if column.impeller and not any(is_same_heading(each, column.heading) for each in wanted)
            else column
            for column in columns
        ]
    return columns


def _column(position: int, heading: str, unit_below: str) -> Column:
    """Return the column that one heading means. It may be of one impeller, as `H 150 mm (m)` is."""
    if found := impeller_in(heading):
        diameter, rest = found
        label, unit = label_and_unit(rest)
        unit = unit or unit_below
        # Under `Ø 150 mm (m)` only the unit says what the numbers are.
        name = column_name(label, unit) if label else "head" if factor("head", unit) else None
        if name in FLOW_AND_MEASURES:
            return Column(position, heading, name, unit, impeller=diameter)
    label, unit = label_and_unit(heading)
    unit = unit or unit_below
    name = column_name(label, unit)
    return Column(position, heading, name, unit, is_inferred=bool(name) and not exact_column_name(label, unit))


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
        column = _column(position, heading, unit_below)
        yield column
        previous_label, previous_unit = label_and_unit(heading)[0], column.unit


def _without_notes(columns: list[Column]) -> list[Column]:
    """Return the columns with any note on the header's row made blank: a label and its value, as `Rotação; 3500`."""
    headings = [column.heading for column in columns]
    kept = list(columns)
    for n, column in enumerate(columns[:-1]):
        neighbour = columns[n + 1]
        # The pair has an empty cell on each side, and its second cell is no known heading.
        stands_apart = n > 0 and not headings[n - 1] and not cell_at(headings, n + 2) and not neighbour.name
        if is_figure(neighbour.heading) and not neighbour.impeller:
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

    Empty columns are passed over. So are unknown ones, unless they look like a known one that is missing. Raises
    `Invalid` for those, for a `required` column that is missing, and for a heading that is repeated or has no usable
    unit.
    """
    faults = (spreadsheet_fault(column.heading) for column in header.columns)
    problems = [Problem(fault.message, fault.advice) for fault in faults if fault]
    filled = [column for column in header.columns if column.name in required or not is_empty(column, grid, header)]
    header = replace(header, columns=filled)
    named, heading_problems = _known_columns(header, required)
    problems += heading_problems
    unknown_columns = [column for column in header.columns if not column.name]
    for column in unknown_columns:
        label, _ = label_and_unit(column.heading)
        meant = misspelling_of(label) or _NAME_BY_DIMENSION.get(dimension_of(column.unit) or "")
        if meant and meant not in named and not is_not_of_pump(label):
            # Naming it keeps the same column from being reported as missing too.
            named[meant] = [column]
            advice = msg(
                "if it is the {meant}, name it so, or write `columns: {{{key}: {label}}}`; otherwise remove it",
                meant=meant,
                key=meant,
                label=" ".join(label.split()),
            )
            problems.append(Problem(msg("the heading {heading} is not known", heading=quote(column.heading)), advice))
    unknown = ", ".join(quote(column.title) for column in unknown_columns if column.heading)
    for name in required:
        if name not in named:
            advice = ""
            if unknown:
                advice = msg("these headings are not known: {unknown}", unknown=unknown)
                advice += msg("; if one is it, name it with `columns: {{{key}: …}}`", key=name)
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
        may_be_second_unit = column.unit and name in (*FLOW_AND_MEASURES, "rated_power")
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
