"""Separates a table's data rows from the comments and notes around them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import chain, zip_longest

from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.tables.cell_kinds import is_figure, is_too_narrow, spreadsheet_fault
from pumpspec.spec.tables.cells import TEXT_COLUMNS, Cells
from pumpspec.spec.tables.grid import Grid, cell_at
from pumpspec.spec.tables.headings import Column, Header
from pumpspec.spec.tables.vocabulary import column_name, label_and_unit

_COMMA_ADVICE = msg("with decimal commas, separate the columns with `;`")
_BARE_NUMBER = re.compile(r"\s*+[-+\d.,e]*\d\s*+%?\s*+")
# A line of numbers such as `20, 62,5`, which has one comma with a space after it and one between two digits.
_LINE_WITH_BOTH_COMMAS = re.compile(r"^(?=[\d \t,.]*$)(?=.*\d, ).*?\d,\d.*$", re.MULTILINE)
# The folded labels of the notes that are commonly written under a table.
_NOTE_LABEL = re.compile(
    "total|extensao(total)?|obs.*|notas?|notes?|data|date|rev|revisao|frequencia|frequency|temperatura|temperature"
)


def cells_under(grid: Grid, header: Header, columns: Sequence[Column], may_be_ragged: bool = False) -> Cells:
    """Return the data rows under a header. `columns` are the ones that will be read.

    Raises `Invalid` if there are none, or if a cell is a spreadsheet's error or seems to be in the wrong column.
    With `may_be_ragged`, rows that are separated by commas need not all have the same length.
    """
    body = _data_rows(grid, header, columns)
    if not body.rows:
        raise invalid(msg("the table has no rows under its header"), place=grid.place(header.row))
    cells = Cells(body, _transposed(body.rows))
    cells.refuse_spreadsheet_faults(columns)
    width = _table_width(header, columns)
    _refuse_spilt_figure(cells, width)
    if grid.delimiter == ",":
        _refuse_commas_of_both_kinds(body)
        if not may_be_ragged:
            _refuse_ragged_rows(body, width)
    return cells


def passed_over(cells: Cells, header: Header, read: Sequence[Column]) -> tuple[str, ...]:
    """Return the titles of the columns that hold something and are not among those `read`.

    A column with no heading counts only if it has figures and is inside the table. Its title is its letter.
    """
    read_positions = {column.position for column in read}

    def holds_data(column: Column) -> bool:
        if column.heading:
            return bool(cells.joined(column).strip())
        return column.position < max(read_positions) and any(map(is_figure, cells.of(column)))

    return tuple(
        column.title for column in header.columns if column.position not in read_positions and holds_data(column)
    )


def _data_rows(grid: Grid, header: Header, columns: Sequence[Column]) -> Grid:
    """Return the rows under the header, without the notes among and after them."""
    body = grid.sliced(header.first_data_row)
    _fill_merged_cells(body)
    while body.rows and _is_note(body.rows[-1], columns, is_last=True):
        del body.rows[-1], body.lines[-1]
    # `_is_note` is slow, so it is not asked about a row that has a number in the key column and no `#` in its first.
    key = _key_column(columns).position
    doubtful = [n for n, row in enumerate(body.rows) if len(row) <= key or not row[key][:1].isdigit() or "#" in row[0]]
    notes = {n for n in doubtful if _is_note(body.rows[n], columns, is_last=False)}
    if not notes:
        return body
    return body.with_only([n for n in range(len(body.rows)) if n not in notes])


def _fill_merged_cells(body: Grid) -> None:
    """Copy the text of each merged cell to every row that it spans. The rows are replaced, and not edited."""
    rows, lines = body.rows, body.lines
    for position, first_line, last_line in body.merged:
        top = bisect_left(lines, first_line)
        if top == len(lines) or lines[top] != first_line:
            continue
        for n in range(top + 1, bisect_right(lines, last_line)):
            cells_before = (rows[n] + [""] * position)[:position]
            rows[n] = [*cells_before, cell_at(rows[top], position), *rows[n][position + 1 :]]


def _key_column(columns: Sequence[Column]) -> Column:
    """Return the column that every data row fills: the flow, or else the first."""
    return next((column for column in columns if column.name == "flow"), columns[0])


def _is_note(row: list[str], columns: Sequence[Column], is_last: bool) -> bool:
    """Return whether a row is a note and holds no data. Among the data rows, only a `#` comment may use their columns.

    A row with a spreadsheet's error, or with a number shown as `####`, counts as data, so that it is refused.
    """
    if any(spreadsheet_fault(cell_at(row, column.position)) for column in columns):
        return False
    first_cell = next(cell.strip() for cell in row if cell.strip())
    is_comment = first_cell.startswith("#")
    numeric = {column: cell_at(row, column.position) for column in columns if column.name not in TEXT_COLUMNS}
    # One run of `#` that starts a row is only a ruled line.
    ruled_lines = 1 if is_comment else 0
    if sum(map(is_too_narrow, numeric.values())) > ruled_lines:
        return False
    if not (is_last or is_comment):
        return not any(cell_at(row, column.position) for column in columns)
    if not any(map(is_figure, numeric.values())):
        return True
    key = _key_column(columns)
    return _is_note_label(first_cell, key) and not is_figure(numeric.get(key, ""))


def _is_note_label(cell: str, key: Column) -> bool:
    """Return whether a cell starts a note that has a figure, such as `Fonte: catálogo, 2023` or `Rotação; 3500`."""
    label, _ = label_and_unit(cell)
    names_pump_fact = len(label) > 2 and key.name in ("flow", None) and column_name(label)
    return bool(re.match(r"\D+:", cell) or names_pump_fact or _NOTE_LABEL.fullmatch(fold(label)))


def _transposed(rows: list[list[str]]) -> list[tuple[str, ...]]:
    """Return the columns of some rows, with empty cells where a row is short."""
    width = len(rows[0])
    if set(map(len, rows)) != {width}:
        return list(zip_longest(*rows, fillvalue=""))
    # On a large table, slicing takes less than half the time of `zip`.
    all_cells = tuple(chain.from_iterable(rows))
    return [all_cells[position::width] for position in range(width)]


def _table_width(header: Header, columns: Sequence[Column]) -> int:
    """Return the number of columns up to the last that is read, and any with a heading that come straight after it."""
    headed = {column.position for column in header.columns if column.heading}
    width = max(column.position for column in columns) + 1
    while width in headed:
        width += 1
    return width


def _refuse_spilt_figure(cells: Cells, width: int) -> None:
    """Raise `Invalid` at a figure just to the right of the table, since it may have been pushed out of its column.

    Words there, and anything further off, are a note.
    """
    if width >= len(cells.by_position):
        return
    has_commas = cells.grid.delimiter == ","
    is_spilt = is_figure if has_commas else _BARE_NUMBER.fullmatch
    advice = _COMMA_ADVICE if has_commas else msg("give its column a heading, or move it off the table")
    for row, cell in enumerate(cells.by_position[width]):
        if cell and is_spilt(cell):
            raise invalid(msg("this row has more cells than the header"), advice, place=cells.grid.place(row))


def _refuse_commas_of_both_kinds(body: Grid) -> None:
    """Raise `Invalid` at a row such as `20, 62,5`, which under `Q, H, η` would pass for an efficiency of 5."""
    if '"' in body.text or ", " not in body.text:
        return
    if line := _LINE_WITH_BOTH_COMMAS.search(body.text):
        cells = re.split(", *", line[0].lstrip())
        row = body.rows.index(cells) if cells in body.rows else 0
        raise invalid(msg("commas here separate both columns and decimals"), _COMMA_ADVICE, place=body.place(row))


def _refuse_ragged_rows(body: Grid, width: int) -> None:
    """Raise `Invalid` at a row with an unusual number of cells, since a decimal comma may have split one in two."""
    if len({min(length, width) for length in set(map(len, body.rows))}) == 1:
        return
    lengths = [min(len(row), width) for row in body.rows]
    usual = max(set(lengths), key=lengths.count)
    row = next(row for row, length in enumerate(lengths) if length != usual)
    message = msg(
        "this row has {count} cells and others have {usual}, so a decimal comma may have split a number",
        count=lengths[row],
        usual=usual,
    )
    advice = msg(
        "{comma_advice}; otherwise give every row all its commas, even for empty cells", comma_advice=_COMMA_ADVICE
    )
    raise invalid(message, advice, place=body.place(row))
