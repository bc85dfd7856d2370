"""Converts a page of leaflets to the rows of a catalogue. `leaflet_headings` shows what a leaflet looks like."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.tables.cell_kinds import is_figure
from pumpspec.spec.tables.grid import Grid
from pumpspec.spec.tables.identity import IDENTITY, models_named_by_motor
from pumpspec.spec.tables.leaflet_headings import Leaflet, find_leaflet, repeats_model_heading
from pumpspec.spec.tables.leaflet_models import Axes, LeafletModel, read_models
from pumpspec.spec.tables.leaflet_units import find_mentions, quantity_of_steps, refuse_other_meanings, unit_of
from pumpspec.spec.tables.row_labels import UnreadRow

# The row that the page's title is given in a later table. Row -1 would count as part of that table's header.
_ROW_OF_PAGE_TITLE = -2


class LeafletRows(NamedTuple):
    """A page of leaflets as a catalogue's columns, with a row for each point, and the line of each row."""

    columns: dict[str, Any]
    lines: list[int]
    # The headings of the columns of facts, and of those among them that were not read.
    headings: tuple[str, ...]
    passed_over: tuple[str, ...]
    unread_rows: tuple[UnreadRow, ...]
    # The second name of each model that has one, by its line.
    other_names: dict[int, str]


def leaflet_rows(page: Grid, declared_decimal: str | None, units: Mapping[str, str] | None = None) -> LeafletRows:
    """Return the points of every leaflet on a page.

    `units` may give the unit of the `flow` or the `head`, in place of the table's own.
    """
    models: list[LeafletModel] = []
    unread: list[str] = []
    headings: list[str] = []
    unread_rows: list[UnreadRow] = []
    for table, leaflet in _tables_on(page):
        axes = _axes(page, table, leaflet, units or {})
        table_models, table_unread, table_unread_rows = read_models(table, leaflet, axes, declared_decimal)
        models += table_models
        unread += table_unread
        unread_rows += table_unread_rows
        headings += [column.title for column in leaflet.header.columns if column.heading]
    fact_names = dict.fromkeys(name for model in models for name in model.facts)
    facts = {name: [model.facts.get(name) for model in models] for name in fact_names}
    facts["model"] = models_named_by_motor(facts)
    _refuse_conflicting_models(page, models, facts)

    # A model with no point keeps an empty one, so that the audit can name it.
    empty_curve = [(0.0, math.nan)]
    rows = [(index, *point) for index, model in enumerate(models) for point in model.points or empty_curve]
    model_of_row, flows, heads = zip(*rows, strict=True)
    columns: dict[str, Any] = {name: [values[index] for index in model_of_row] for name, values in facts.items()}
    columns |= {"flow": np.array(flows), "head": np.array(heads)}
    if "rated_power" in columns:
        columns["rated_power"] = np.array(columns["rated_power"], dtype=float)
    return LeafletRows(
        columns,
        lines=[models[index].line for index in model_of_row],
        headings=tuple(headings),
        passed_over=tuple(dict.fromkeys(unread)),
        unread_rows=tuple(unread_rows),
        other_names={model.line: model.other_name for model in models if model.other_name},
    )


def _tables_on(page: Grid) -> Iterator[tuple[Grid, Leaflet]]:
    """Yield each table of a page, with its own header. Raises `Invalid` if another kind of table follows a leaflet."""
    rest = page
    while leaflet := find_leaflet(rest):
        start = leaflet.header.first_data_row
        headings = (row for row in range(start, len(rest.rows)) if repeats_model_heading(rest, row, leaflet))
        next_heading = next(headings, None)
        if next_heading is None:
            yield rest, leaflet
            return
        # The rows without figures just before the next heading are the next table's titles.
        end = next_heading
        while end > start and not _has_figure_from(leaflet.first_step, rest.rows[end - 1]):
            end -= 1
        yield rest.sliced(end=end), leaflet
        place = rest.place(next_heading)
        rest = rest.sliced(end)
        if not find_leaflet(rest) and any(_has_figure_from(leaflet.first_step, row) for row in rest.rows):
            raise invalid(msg("another kind of table starts here"), msg("move it to a file of its own"), place=place)


def _has_figure_from(position: int, row: list[str]) -> bool:
    return any(map(is_figure, row[position:]))


def _axes(page: Grid, table: Grid, leaflet: Leaflet, given_units: Mapping[str, str]) -> Axes:
    """Return what one table's steps and cells are. A unit that it lacks is taken from the page's first header."""
    mentions = list(find_mentions(table, leaflet))
    refuse_other_meanings(table, leaflet, mentions)
    step_quantity = quantity_of_steps(table, leaflet, mentions)
    cell_quantity = "flow" if step_quantity == "head" else "head"
    is_later_table = table.lines[0] != page.lines[0]
    if is_later_table and (first := find_leaflet(page)):
        with_unit = {mention.quantity for mention in mentions if mention.unit}
        for mention in find_mentions(page.sliced(end=first.header.first_data_row), first):
            if mention.quantity not in with_unit:
                mentions.append(mention._replace(row=_ROW_OF_PAGE_TITLE))
    step_unit = given_units.get(step_quantity) or unit_of(step_quantity, table, leaflet, mentions)
    cell_unit = given_units.get(cell_quantity) or unit_of(cell_quantity, table, leaflet, mentions)
    return Axes(step_quantity, step_unit, cell_quantity, cell_unit)


def _refuse_conflicting_models(page: Grid, models: list[LeafletModel], facts: Mapping[str, list[Any]]) -> None:
    """Raise `Invalid` at a row that gives other points for the pump of an earlier row."""
    first_by_identity: dict[tuple[Any, ...], LeafletModel] = {}
    for index, model in enumerate(models):
        identity = tuple(facts[name][index] for name in IDENTITY if name in facts)
        first = first_by_identity.setdefault(identity, model)
        if first.points != model.points:
            message = msg("{model} has other flows on line {line}", model=facts["model"][index], line=first.line)
            raise invalid(message, msg("give each a name of its own"), place=replace(page.place(0), line=model.line))
