"""Many pumps' curves in flat arrays, so that a large catalogue is read and screened without a loop per row."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pumpspec.data.generic import modelled_pumps
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Place, Problem, invalid
from pumpspec.spec.tables.cells import Array, cells_under, infer_decimal, numbers
from pumpspec.spec.tables.grid import Grid, file_grids
from pumpspec.spec.tables.headings import Header, find_header, named_columns
from pumpspec.spec.tables.pump_data import MEASURES, Points, PumpData

GENERIC = "generic"
CURVE_COLUMNS = ("flow", "head")
CATALOG_COLUMNS = (*CURVE_COLUMNS, "model", "speed", "impeller")
_TEXTS = ("manufacturer", "model", "source")
_IDENTITY = ("manufacturer", "model", "speed", "impeller", "stages")


@dataclass(frozen=True, eq=False)
class Catalog:
    """Rows are sorted by curve, then by flow. Curve `i` has the rows `starts[i]` to `starts[i + 1]`."""

    file: str
    rows: Mapping[str, Array]
    lines: NDArray[np.int64]
    starts: NDArray[np.int64]
    curves: Sequence[Mapping[str, Any]]

    @cached_property
    def curve_of_row(self) -> NDArray[np.int64]:
        return np.repeat(np.arange(len(self.curves)), np.diff(self.starts))

    def pump(self, index: int) -> PumpData:
        span = slice(self.starts[index], self.starts[index + 1])
        flows, lines = self.rows["flow"][span].tolist(), self.lines[span].tolist()
        columns: dict[str, Any] = {}
        for name in MEASURES:
            rows = zip(flows, self.rows[name][span].tolist(), lines, strict=True)
            # A row typed twice says nothing new; two values at one flow are kept, for the audit to refuse.
            filled = {(flow, value): (flow, value, line) for flow, value, line in rows if not math.isnan(value)}
            columns[name] = Points(*zip(*filled.values(), strict=True))
        return PumpData(self.file, **columns, **self.curves[index], modelled=self.file == GENERIC)


def assemble(file: str, columns: Mapping[str, Any], lines: Sequence[int]) -> Catalog:
    """Group rows into curves. `columns` holds arrays in SI, and lists for the texts."""
    count = len(lines)
    described = {
        name: list(columns[name]) if name in _TEXTS else np.nan_to_num(columns[name]).tolist()
        for name in (*_IDENTITY, "price", "source")
        if name in columns
    }
    identities = zip(*(described.get(name, [None] * count) for name in _IDENTITY), strict=True)
    numbered: dict[tuple[Any, ...], int] = {}
    owners = np.array([numbered.setdefault(identity, len(numbered)) for identity in identities])
    curves = [{name: value or None for name, value in zip(_IDENTITY, key, strict=True)} for key in numbered]
    for name in {"price", "source"} & set(described):
        for row, (owner, value) in enumerate(zip(owners.tolist(), described[name], strict=True)):
            if value and curves[owner].setdefault(name, value) != value and name == "price":
                raise invalid("this curve has two prices", place=Place(file, lines[row]))
    order = np.lexsort((columns["flow"], owners))
    rows = {name: np.asarray(columns.get(name, np.full(count, np.nan)))[order] for name in ("flow", *MEASURES)}
    starts = np.concatenate([[0], np.cumsum(np.bincount(owners))])
    if np.diff(starts).max() > limits.CURVE_POINTS:
        message = f"a curve is over the limit of {limits.CURVE_POINTS} points"
        raise invalid(message, "`pumpspec catalog import` thins a digitised curve", place=Place(file, lines[0]))
    return Catalog(file, rows, np.array(lines)[order], starts, curves)


def table_sheet(grids: Sequence[Grid]) -> tuple[Grid, Header]:
    """The one grid that holds a curve table."""
    tables = [(grid, header) for grid in grids if (header := find_header(grid))]
    if len(tables) > 1:
        sheets = ", ".join(grid.sheet for grid, _ in tables)
        raise invalid(f"several sheets hold a curve table: {sheets}", "choose one with `sheet`")
    if not tables:
        raise invalid(
            "no row of the table names a flow and a head column",
            "start with a header such as `Q (m³/h); H (m); η (%)`, with `;`, `,` or a tab between columns",
            place=grids[0].place(0) if grids and grids[0].rows else None,
        )
    return tables[0]


def read_table(grids: Sequence[Grid], required: tuple[str, ...], declared_decimal: str | None = None) -> Catalog:
    grid, header = table_sheet(grids)
    named = named_columns(grid, header, required)
    cells = cells_under(grid, header)
    numeric = {name: column for name, column in named.items() if name not in _TEXTS}
    decimal = infer_decimal(cells, numeric.values(), declared_decimal)
    columns: dict[str, Any] = {name: cells.texts(named[name]) for name in _TEXTS if name in named}
    problems: list[Problem] = []
    for name, column in numeric.items():
        try:
            columns[name] = numbers(cells, column, decimal) * column.scale
        except Invalid as error:
            problems += error.problems
    for name in (name for name in (*required, "stages") if name != "head" and name in columns):
        empty = np.array(columns[name]) == "" if name in _TEXTS else np.isnan(columns[name])
        # No curve need state its stages, but one that does so on some rows only would be split in two.
        if name != "stages" or not empty.all():
            rows = np.flatnonzero(empty)[: limits.REPORTED_ERRORS]
            problems += [Problem(f"this row has no {name}", place=grid.place(cells.first_row + row)) for row in rows]
    if problems:
        raise Invalid(*problems)
    return assemble(grid.file, columns, cells.lines)


@lru_cache(maxsize=8)
def read_catalog(content: bytes, file: str) -> Catalog:
    return read_table(file_grids(content, file), CATALOG_COLUMNS)


@cache
def generic_catalog(frequency: float) -> Catalog:
    rows = [
        (pump.model, pump.speed, pump.impeller, *point) for pump in modelled_pumps(frequency) for point in pump.points
    ]
    model, *numeric = zip(*rows, strict=True)
    names = ("speed", "impeller", "flow", "head", "efficiency", "npsh")
    columns = {"model": model, **dict(zip(names, map(np.array, numeric), strict=True))}
    return assemble(GENERIC, columns, [0] * len(rows))
