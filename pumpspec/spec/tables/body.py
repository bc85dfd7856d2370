"""Separates a table's data rows from the totals, repeated headings, comments and notes around them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace

from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.tables.cell_kinds import NO_VALUE, is_figure, is_too_narrow, spreadsheet_fault
from pumpspec.spec.tables.cells import TEXT_COLUMNS, Cells, transposed
from pumpspec.spec.tables.grid import Grid, cell_at
from pumpspec.spec.tables.header import Column, Header
from pumpspec.spec.tables.labelled_rows import find_labels
from pumpspec.spec.tables.row_labels import Label, RowKind, UnreadRow
from pumpspec.spec.tables.stacked_headings import units_row
from pumpspec.spec.tables.vocabulary import column_name, label_and_unit
from pumpspec.spec.values.dimensions import dimension_of

_COMMA_ADVICE = msg("with decimal commas, separate the columns with `;`")
_BARE_NUMBER = re.compile(r"\s*+[-+\d.,e]*\d\s*+%?\s*+")
# A line of numbers such as `20, 62,5`, which has one comma with a space after it and one between two digits.
_LINE_WITH_BOTH_COMMAS = re.compile(r"^(?=[\d \t,.]*$)(?=.*\d, ).*?\d,\d.*$", re.MULTILINE)
# The folded labels of the notes that are commonly written under a table.
_NOTE_LABEL = re.compile(
    "total|extensao(total)?|obs.*|notas?|notes?|data|date|rev|revisao|frequencia|frequency|temperatura|temperature"
)
# What a printed page has at its foot or its head, such as `Página 1 de 2` or `(continua)`.
_PAGE_MARK = re.compile(r"(?i)\W*(p[aá]g(ina)?|page|folha|sheet|continua\w*|continued)\b")
# A note such as `valores em L/s` changes what the rows after it mean.
_UNIT_IN_NOTE = re.compile(r"(?i)(?:\b(?:em|in) |[(\[])([^\s()\[\]]+)")
_LINE_WITHOUT_DIGIT = re.compile(r"\n(?!\d)")
_LONGEST_NOTE_SHOWN = 60


def cells_under(
    grid: Grid, header: Header, columns: Sequence[Column], may_be_ragged: bool = False, labels_in: Column | None = None
) -> Cells:
    """Return the data rows under a header. `columns` are the ones that will be read.

    Raises `Invalid` if there are none, or if a cell is a spreadsheet's error or seems to be in the wrong column.
    With `may_be_ragged`, rows that are separated by commas need not all have the same length. `labels_in` is
    the only column that may label a row as a total or the like, if not every one may.
    """
    width = _table_width(header, columns)
    cells = _data_cells(grid, header, columns, width, labels_in)
    body = cells.grid
    if not body.rows:
        raise invalid(msg("the table has no rows under its header"), place=grid.place(header.row))
    cells.refuse_spreadsheet_faults(columns)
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
            return any(cell.strip().lower() not in NO_VALUE for cell in cells.of(column))
        return column.position < max(read_positions) and any(map(is_figure, cells.of(column)))

    return tuple(
        column.title for column in header.columns if column.position not in read_positions and holds_data(column)
    )


def _data_cells(grid: Grid, header: Header, columns: Sequence[Column], width: int, labels_in: Column | None) -> Cells:
    """Return the rows under the header, without the totals, the repeated headings and the notes."""
    body = grid.sliced(header.first_data_row)
    _fill_merged_cells(body)
    while body.rows and _is_note(body.rows[-1], columns, is_last=True) and not _has_figures(body.rows[-1], columns, 2):
        del body.rows[-1], body.lines[-1]
    cells = Cells(body, transposed(body.rows))
    doubtful = _doubtful_rows(cells, _key_column(columns))
    labels = find_labels(cells, header, columns, width, doubtful)
    if labels_in:
        labels = {row: label for row, label in labels.items() if label.position == labels_in.position}
    if not (doubtful or labels):
        return cells
    top_rows = {_folded(row) for row in grid.rows[: header.first_data_row]}
    repeats = {row for row in doubtful if _folded(body.rows[row]) in top_rows}
    return _sifted(body, columns, set(doubtful), repeats, labels)


def _doubtful_rows(cells: Cells, key: Column) -> list[int]:
    """Return the rows that have no number in the key column, or have a `#` in their first. Only they can be notes."""
    first = Column(0, "", None, "")
    if not _LINE_WITHOUT_DIGIT.search("\n" + cells.joined(key)) and "#" not in cells.joined(first):
        return []
    pairs = enumerate(zip(cells.of(key), cells.of(first), strict=True))
    return [row for row, (key_cell, first_cell) in pairs if not key_cell[:1].isdigit() or "#" in first_cell]


def _folded(row: list[str]) -> tuple[tuple[int, str], ...]:
    """Return a key that a row shares with its repetitions."""
    return tuple((position, fold(cell)) for position, cell in enumerate(row) if cell.strip())


def _sifted(
    body: Grid, columns: Sequence[Column], doubtful: set[int], repeats: set[int], labels: dict[int, Label]
) -> Cells:
    """Return the cells of the rows that may be points, and a record of the others. `repeats` repeat the header."""
    key = _key_column(columns)
    read_positions = {column.position for column in columns}
    last_point = len(body.rows) - 1
    while last_point >= 0 and (last_point in labels or _is_note(body.rows[last_point], columns, is_last=True)):
        last_point -= 1
    rows: list[list[str]] = []
    lines: list[int] = []
    kept_labels: dict[int, Label] = {}
    interruptions: set[int] = set()
    totals: list[tuple[int, list[str], Label]] = []
    unread: list[UnreadRow] = []
    for index, (line, row) in enumerate(zip(body.lines, body.rows, strict=True)):
        label = labels.get(index)
        if index in repeats:
            interruptions.add(len(rows))
        elif label and not _has_figures(row, columns, 1):
            # A design point may be announced on a row of its own, over its numbers.
            if label.kind is RowKind.DUTY:
                kept_labels[len(rows)] = label
        elif label and (label.kind is RowKind.TOTAL or label.position == key.position):
            unread.append(UnreadRow(line, label.text))
            if label.kind is RowKind.TOTAL:
                totals.append((line, row, label))
        elif label:
            kept_labels[len(rows)] = label
            is_read = label.position in read_positions
            rows.append([*row[: label.position], "", *row[label.position + 1 :]] if is_read else row)
            lines.append(line)
        elif index > last_point or (index in doubtful and _is_note(row, columns, is_last=False)):
            if _has_figures(row, columns, 2):
                unread.append(UnreadRow(line, _note_text(row)))
        elif index in doubtful and _is_note_between_rows(row, body.rows[index + 1 : index + 2], columns):
            interruptions.add(len(rows))
            if not any(map(_PAGE_MARK.match, row)) and fold(_note_text(row)):
                unread.append(UnreadRow(line, _note_text(row)))
        else:
            rows.append(row)
            lines.append(line)
    kept_labels.pop(len(rows), None)
    grid = replace(body, rows=rows, lines=lines)
    return Cells(grid, transposed(rows), kept_labels, frozenset(interruptions), totals, tuple(unread))


def _note_text(row: list[str]) -> str:
    """Return the start of a row's first filled cell, for a message to name the row by."""
    return " ".join(next(cell for cell in row if cell.strip()).split())[:_LONGEST_NOTE_SHOWN]


def _has_figures(row: list[str], columns: Sequence[Column], least: int) -> bool:
    """Return whether a row has at least this many figures in the columns of numbers."""
    return sum(is_figure(cell_at(row, each.position)) for each in columns if each.name not in TEXT_COLUMNS) >= least


def _is_note_between_rows(row: list[str], next_rows: list[list[str]], columns: Sequence[Column]) -> bool:
    """Return whether a row among the data, with words in the data's own columns, is a note such as `Travessia do rio`.

    It is not if it may be a point that was mistyped, a heading with other units, or the name of the rows under it.
    """
    filled = [cell.strip() for cell in row if cell.strip()]
    if any(spreadsheet_fault(cell) or is_too_narrow(cell) for cell in filled):
        return False
    if any(map(_PAGE_MARK.match, filled)):
        return not _has_figures(row, columns, 2)
    if _has_figures(row, columns, 1) or units_row(row):
        return False
    if any(dimension_of(unit) for cell in filled for unit in _UNIT_IN_NOTE.findall(cell)):
        return False
    for column in columns:
        cell = cell_at(row, column.position)
        if column.name in TEXT_COLUMNS:
            if cell and not all(cell_at(next_row, column.position) for next_row in next_rows):
                return False
        elif cell and cell != filled[0] and len(filled[0].split()) < 3:
            return False
    return True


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
