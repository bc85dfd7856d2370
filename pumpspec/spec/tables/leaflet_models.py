"""Reads the rows under one leaflet's header as models, each with its facts and its points."""

import math
import re
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Problem, invalid, quote
from pumpspec.spec.tables.body import cells_under, passed_over
from pumpspec.spec.tables.cell_kinds import EXACT, is_figure, is_too_narrow, spreadsheet_fault
from pumpspec.spec.tables.cells import Cells
from pumpspec.spec.tables.columns import column_values, currencies, filled_suction_lifts, none_for_nan
from pumpspec.spec.tables.grid import Grid, cell_at
from pumpspec.spec.tables.header import Column, Header
from pumpspec.spec.tables.identity import IDENTITY, filled_down
from pumpspec.spec.tables.leaflet_headings import Leaflet, parse_step
from pumpspec.spec.tables.numeric import infer_decimal, quantity_in_si
from pumpspec.spec.tables.row_labels import UnreadRow
from pumpspec.spec.tables.vocabulary import column_name, label_and_unit

# Makers fill a cell with stars, dots or dashes where the pump has no point, or with a cross under a step.
_CROSS = re.compile(r"\s*[xX×✕✗]{1,3}\s*")
_SINGLE_PHASE = re.compile(r"(?i)\bmono(f|\b)|single.?phase|\b1 ?(~|-?ph)")
_THREE_PHASE = re.compile(r"(?i)\btri(f|\b)|three.?phase|\b3 ?(~|-?ph)")
_NO_POINT_MARK = re.compile(r"\s*(?:[*•.–—−-]\s*)+")


class Axes(NamedTuple):
    """What a leaflet's steps are and what the cells under them are, each `flow` or `head`, and their units."""

    step_quantity: str
    step_unit: str
    cell_quantity: str
    cell_unit: str


class LeafletModel(NamedTuple):
    """One row of a leaflet. Its points are (flow, head) in SI, by rising flow."""

    line: int
    facts: dict[str, Any]
    points: list[tuple[float, float]]
    # The name of the same pump with the other kind of motor, single-phase or three-phase.
    other_name: str | None


def read_models(
    grid: Grid, leaflet: Leaflet, axes: Axes, declared_decimal: str | None
) -> tuple[list[LeafletModel], tuple[str, ...], tuple[UnreadRow, ...]]:
    """Return a leaflet's models, the headings of the columns that were passed over, and the rows that were."""
    for column in leaflet.header.columns:
        if column.name in ("flow", "efficiency", "npsh"):
            message = msg(
                "a selection table has no column of the {name}, so {heading} cannot be read",
                name=column.name,
                heading=quote(column.title),
            )
            raise invalid(message, msg("remove it from `columns`"), place=grid.place(leaflet.header.row))
    step_columns = [_step_column(position, cell, axes) for position, cell in leaflet.steps.items()]
    # Of several columns with one name, the leftmost is read. The columns under the steps go by their positions.
    named = {column.name: [column] for column in reversed(leaflet.header.columns) if column.name}
    named |= {str(column.position): [column] for column in step_columns}
    typed_cells = _model_rows(grid, leaflet, [column for (column,) in named.values()])
    cells = _without_no_point_marks(typed_cells, leaflet)
    second = _second_name_column(leaflet.header, named["model"][0])
    other_names = cells.texts(second) if second else [None] * len(cells.grid.lines)
    if second:
        cells = _with_second_names(cells, named["model"][0], second)
    try:
        values = column_values(cells, named, (), declared_decimal)
    except Invalid as error:
        header_place = grid.place(leaflet.header.row)
        raise Invalid(*(replace(problem, place=problem.place or header_place) for problem in error.problems)) from None
    if "price" in values:
        values["currency"] = currencies(cells, named["price"][0], values.get("currency"))
    steps = _step_values(grid, leaflet, axes, infer_decimal(cells, step_columns, declared_decimal))

    models = []
    for row, facts in enumerate(_facts_by_row(cells, values)):
        cell_values = [float(values[str(column.position)][row]) for column in step_columns]
        if axes.step_quantity == "head":
            _refuse_flow_growing_with_head(cells, row, step_columns, flows=cell_values, heads=steps)
            points = _points(flows=cell_values, heads=steps)
        else:
            points = _points(flows=steps, heads=cell_values)
        if "head" in values:
            starred = [
                step for column, step in zip(step_columns, steps, strict=True) if "*" in typed_cells.of(column)[row]
            ]
            points = _with_shut_off(points, float(values["head"][row]), starred, axes)
        models.append(LeafletModel(cells.grid.lines[row], facts, points, other_names[row]))
    read = [column for name, (column,) in named.items() if name in values]
    read += [column for column in leaflet.header.columns if column == second or _only_labels_rows(column, typed_cells)]
    return models, passed_over(typed_cells, leaflet.header, read), typed_cells.unread_rows


def _only_labels_rows(column: Column, cells: Cells) -> bool:
    """Return whether a column only says what the cells beside it are, with a label such as `H (m)`."""
    labels = {column_name(*label_and_unit(cell)) for cell in set(cells.of(column)) if cell.strip()}
    return labels in ({"head"}, {"flow"})


def _step_number(cell: str) -> str:
    """Return a step's number as typed. A mistyped step is returned whole, to be refused when it is parsed."""
    step = parse_step(cell)
    return step.number if step else cell


def _step_column(position: int, step_cell: str, axes: Axes) -> Column:
    """Return the column under a step, with a heading such as `10 mca` for messages to name it by."""
    heading = f"{_step_number(step_cell).removesuffix(EXACT)} {axes.step_unit}"
    return Column(position, heading, axes.cell_quantity, axes.cell_unit)


def _step_values(grid: Grid, leaflet: Leaflet, axes: Axes, decimal: str | None) -> list[float]:
    """Return the steps in SI. Raises `Invalid` unless they are numbers that rise, or fall, all the way."""
    # The row of steps is parsed as though it were a table of one column.
    numbers = tuple(map(_step_number, leaflet.steps.values()))
    cells = Cells(replace(grid, sheet="", lines=[grid.lines[leaflet.steps_row]] * len(numbers)), [numbers])
    column = Column(0, axes.step_quantity, axes.step_quantity, axes.step_unit)
    cells.refuse_spreadsheet_faults([column])
    steps: list[float] = quantity_in_si(cells, [column], infer_decimal(cells, [column], decimal)).tolist()
    directions = set(np.sign(np.diff(steps)).tolist()) - {0}
    if len(directions) != 1 or len(set(steps)) < len(steps):
        message = msg("the numbers that head the columns are out of order")
        raise invalid(message, msg("check each"), place=grid.place(leaflet.steps_row))
    return steps


def _model_rows(grid: Grid, leaflet: Leaflet, columns: list[Column]) -> Cells:
    """Return the cells of the rows that are models, as typed. `columns` are the ones that will be read."""
    under_header = range(leaflet.header.first_data_row, len(grid.rows))
    model_rows = [row for row in under_header if _is_model_row(grid.rows[row], leaflet)]
    # The row of steps stands for the whole header.
    header = Header(0, 1, sorted([*leaflet.header.columns, *columns], key=lambda column: column.position))
    model = next(column for column in columns if column.name == "model")
    cells = cells_under(grid.with_only([leaflet.steps_row, *model_rows]), header, columns, labels_in=model)
    return cells.without(list(cells.labels)) if len(cells.labels) < len(cells.grid.rows) else cells


def _is_model_row(row: list[str], leaflet: Leaflet) -> bool:
    """Return whether a row has a figure under a step or a motor's power, and so is no note or title of a group."""
    filled = [cell for cell in row if cell.strip()]
    under_steps = row[leaflet.first_step : max(leaflet.steps) + 1]
    if any(map(spreadsheet_fault, filled)) or any(is_figure(cell) or is_too_narrow(cell) for cell in under_steps):
        return True
    powers = [cell_at(row, column.position) for column in leaflet.header.columns if column.name == "rated_power"]
    is_note = ":" in filled[0] or column_name(*label_and_unit(filled[0]))
    return any(map(is_figure, powers)) and not is_note


def _without_no_point_marks(cells: Cells, leaflet: Leaflet) -> Cells:
    """Return the cells with those that only mark a gap made empty. A model or a maker may be called X."""
    names = {column.position for column in leaflet.header.columns if column.name in ("model", "manufacturer")}
    columns = [
        tuple(
            "" if _NO_POINT_MARK.fullmatch(cell) or (position not in names and _CROSS.fullmatch(cell)) else cell
            for cell in column
        )
        for position, column in enumerate(cells.by_position)
    ]
    return replace(cells, by_position=columns)


def _second_name_column(header: Header, model: Column) -> Column | None:
    """Return the column beside the models that names them with the other kind of motor, or None if there is none."""
    beside = next((column for column in header.columns if column.position == model.position + 1), None)
    for first, second in ((_SINGLE_PHASE, _THREE_PHASE), (_THREE_PHASE, _SINGLE_PHASE)):
        if beside and first.search(model.heading) and second.search(beside.heading):
            return beside
    return None


def _with_second_names(cells: Cells, model: Column, second: Column) -> Cells:
    """Return the cells with each model that is not made with the first kind of motor given its second name."""
    names = zip(cells.of(model), cells.of(second), strict=True)
    columns = list(cells.by_position)
    columns[model.position] = tuple(
        other if other.strip() and (not first.strip() or _CROSS.fullmatch(first)) else first for first, other in names
    )
    return replace(cells, by_position=columns)


def _facts_by_row(cells: Cells, values: dict[str, Any]) -> list[dict[str, Any]]:
    """Return each row's facts, with empty cells filled from above. Raises `Invalid` at a row with no model or motor."""
    typed = {name: values[name] for name in IDENTITY if name in values}
    facts = filled_down(typed) | {name: values[name] for name in ("price", "currency") if name in values}
    models = facts["model"]
    if "max_suction_lift" in values:
        facts["max_suction_lift"] = filled_suction_lifts(values["max_suction_lift"], models)
    motors = none_for_nan(values["rated_power"]) if "rated_power" in values else []
    problems = []
    for row, model in enumerate(models):
        # A row that only takes the model above it must have a fact of its own.
        has_own_fact = any(column[row] for column in typed.values()) or (motors and motors[row])
        # Only the same model, with another impeller, shares the motor above it.
        if motors and motors[row] is None and row > 0 and model == models[row - 1]:
            motors[row] = motors[row - 1]
        if not (model and has_own_fact):
            problems.append(Problem(msg("this row has no model"), place=cells.grid.place(row)))
        elif any(motors) and motors[row] is None:
            problems.append(Problem(msg("this row has no motor power"), place=cells.grid.place(row)))
    if problems:
        raise Invalid(*problems[: limits.REPORTED_ERRORS])
    if motors:
        facts["rated_power"] = motors
    return [dict(zip(facts, row_facts, strict=True)) for row_facts in zip(*facts.values(), strict=True)]


def _refuse_flow_growing_with_head(
    cells: Cells, row: int, columns: list[Column], flows: list[float], heads: list[float]
) -> None:
    """Raise `Invalid` at the first cell of a row that has more flow than the one at the next lower head."""
    filled = [point for point in zip(heads, flows, columns, strict=True) if not math.isnan(point[0] + point[1])]
    for (_, flow_at_lower_head, _), (_, flow, column) in pairwise(sorted(filled, key=lambda point: point[0])):
        if flow > flow_at_lower_head:
            advice = msg("check this cell and its neighbour; write `*` where the pump does not work")
            raise Invalid(cells.problem(column, row, msg("the flow grows with the head"), advice))


def _points(flows: list[float], heads: list[float]) -> list[tuple[float, float]]:
    """Return the filled (flow, head) pairs. Rounding may give several heads one flow, and the lowest is safest."""
    lowest_head: dict[float, float] = {}
    for flow, head in zip(flows, heads, strict=True):
        if not math.isnan(flow + head):
            lowest_head[flow] = min(head, lowest_head.get(flow, head))
    return sorted(lowest_head.items())


def _with_shut_off(
    points: list[tuple[float, float]], shut_off_head: float, starred_steps: list[float], axes: Axes
) -> list[tuple[float, float]]:
    """Return the points with the shut-off head at zero flow, if the row gives one (not NaN) and the curve may reach it.

    A `*` bars the pump from that step, so no curve may run through it to shut-off. If the steps are flows, any `*`
    keeps the curve from shut-off.
    """
    if not (points and shut_off_head > 0):
        return points
    _, first_head = points[0]
    if any(axes.step_quantity == "flow" or first_head < step < shut_off_head for step in starred_steps):
        return points
    return [(0.0, shut_off_head), *((flow, head) for flow, head in points if flow)]
