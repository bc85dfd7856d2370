"""Finds the rows of a table that are labelled as a total, the design point, an average or the like."""

import re
from collections import Counter
from collections.abc import Sequence

from pumpspec.data.names import fold
from pumpspec.spec.tables.cell_kinds import is_figure
from pumpspec.spec.tables.cells import TEXT_COLUMNS, Cells
from pumpspec.spec.tables.grid import cell_at
from pumpspec.spec.tables.header import Column, Header
from pumpspec.spec.tables.row_labels import Label, RowKind, may_hold_label, row_kind

# A label in a column of numbers is looked for only on rows that lack their key figure, and on this many last rows.
_LAST_ROWS = 5


def find_labels(
    cells: Cells, header: Header, read: Sequence[Column], width: int, doubtful_rows: Sequence[int]
) -> dict[int, Label]:
    """Return the label of each row that has one, by the row's index.

    `read` are the columns that will be read, and `width` is the table's. `doubtful_rows` lack their key figure.
    """
    row_count = len(cells.grid.rows)
    names = {column.position: column.name for column in read}
    headed = {column.position for column in (*header.columns, *read) if column.heading}
    labels: dict[int, Label] = {}
    for position, column in enumerate(cells.by_position):
        rows: Sequence[int] = range(row_count)
        is_model = names.get(position) == "model"
        if position in names and names[position] not in TEXT_COLUMNS:
            rows = sorted({*doubtful_rows, *rows[-_LAST_ROWS:]})
        elif names.get(position) == "manufacturer":
            # A maker may be called Total, so its name is a label only on a row with no model.
            models = [each for each in read if each.name == "model"]
            rows = [row for row in rows[-_LAST_ROWS:] if models and not cells.of(models[0])[row].strip()]
        elif position > width:
            # Further off, words are a note beside the table, on whatever row they happen to be.
            rows = rows[-1:]
        elif not may_hold_label("\n".join(set(column))):
            continue
        kinds = {text: row_kind(text) for text in {column[row] for row in rows}}
        commonest, count = Counter(column).most_common(1)[0] if RowKind.TOTAL in kinds.values() else ("", 0)
        # A word that most rows have, as `Total` may under `Altura`, sets none of them apart.
        if count > max(row_count / 2, 2):
            kinds[commonest] = None
        for row in rows:
            kind = kinds[column[row]]
            if kind is None or row in labels or _is_category(column, row, kind):
                continue
            if is_model and _is_model_name(column, row, kind):
                continue
            if position in headed or not _has_figure_outside(cells.grid.rows[row], headed):
                labels[row] = Label(kind, " ".join(column[row].split()), position)
    return labels


def _is_category(column: Sequence[str], row: int, kind: RowKind) -> bool:
    """Return whether a cell repeats its neighbours', as `Média` does in a column that grades each stretch."""
    if kind is RowKind.TOTAL:
        return False
    # A pump may have two design points, one under the other.
    reach = 2 if kind is RowKind.DUTY else 1
    neighbours = (*column[max(row - reach, 0) : row], *column[row + 1 : row + 1 + reach])
    return list(map(fold, neighbours)).count(fold(column[row])) >= reach


def _is_model_name(column: Sequence[str], row: int, kind: RowKind) -> bool:
    """Return whether a cell of the model column names a pump: it has a number, or it heads rows that leave it empty."""
    heads_rows = row + 1 < len(column) and not column[row + 1].strip()
    is_last = row + 1 == len(column)
    return heads_rows or bool(re.search(r"\d", column[row])) or (kind is RowKind.NOTABLE and not is_last)


def _has_figure_outside(row: list[str], headed: set[int]) -> bool:
    """Return whether a row has a figure under no heading. A label under none then belongs to it, and not to the row."""
    return any(is_figure(cell_at(row, position)) for position in range(len(row)) if position not in headed)
