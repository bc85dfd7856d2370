"""Turns an HTML table into a Word table, with its spans, its collapsed borders and the widths of its columns."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from xml.etree.ElementTree import Element

from pumpspec.report.html.styled import SIDES, StyledPage
from pumpspec.report.word.content import Block, Cell, Paragraph, Picture, Row, Table, row_paragraphs
from pumpspec.report.word.look import Border, Look, borders, colour, edges, left_share_of_spare_width, points
from pumpspec.report.word.measuring import width_range

_TEXT_STYLE = "Memorial table text"
_HEADING_STYLE = "Memorial table heading"
_ROW_GROUPS = ("thead", "tbody", "tfoot")
# A Word table has no more columns than this.
_MOST_COLUMNS = 63
# Text is given this much more width, for a face that is wider than the measured one, such as an office's Arial.
_SLACK = 1.12
# Returns a cell's content, given its element, its look and the name of its style.
CellReader = Callable[[Element, Look, str], list[Block]]


def whole_number(text: str | None, default: int = 1) -> int:
    """Return an attribute such as `colspan` as a number, or `default` unless it is one of up to six digits."""
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 7 else default


def _blank_cell(look: Look) -> Cell:
    return Cell([Paragraph(_TEXT_STYLE, look)], padding=dict.fromkeys(SIDES, 0))


def _cell(page: StyledPage, element: Element, look: Look, read_cell: CellReader, in_head: bool, width: float) -> Cell:
    """Return a `td` or a `th` as a cell. `width` is the table's, which a percentage is of."""
    declared = page.declared(element)
    look = look.within(element.tag, declared)
    padding = {side: max(length, 0) for side, length in edges(declared, "padding", look, 0).items()}
    stated_width = declared.get("width") or element.get("width") or ""
    wanted_width = points(stated_width, look.size, width)
    # In CSS a percentage includes the padding, and a length does not.
    if wanted_width > 0 and "%" not in stated_width:
        wanted_width += padding["left"] + padding["right"]
    blocks = read_cell(element, look, _HEADING_STYLE if in_head else _TEXT_STYLE)
    return Cell(
        blocks or [Paragraph(_TEXT_STYLE, look)],
        span=max(1, min(whole_number(element.get("colspan")), _MOST_COLUMNS)),
        wanted_width=wanted_width,
        padding=padding,
        borders=borders(declared, look),
        shade=colour(declared.get("background-color")),
        align={"top": "top", "bottom": "bottom"}.get(declared.get("vertical-align", ""), "center"),
    )


def _shown_children(page: StyledPage, element: Element, *tags: str) -> list[Element]:
    return [child for child in element if child.tag in tags and page.declared(child).get("display") != "none"]


def _group_rows(
    page: StyledPage, group: Element, look: Look, read_cell: CellReader, width: float
) -> Iterator[tuple[Element, Row]]:
    """Yield each `tr` of a `thead`, a `tbody` or a `tfoot` with its row, unless it has no cell.

    HTML leaves out the places that a cell from a row above covers. Word needs a cell in each of them.
    """
    group_look = look.within(group.tag, page.declared(group))
    # By column, this holds a cell from a row above and the number of rows that it has yet to cover.
    spanning: dict[int, tuple[Cell, int]] = {}
    for element in _shown_children(page, group, "tr"):
        declared = page.declared(element)
        row_look = group_look.within("tr", declared)
        row = Row([], is_header=group.tag == "thead")
        unread = _shown_children(page, element, "td", "th")
        column = 0
        while unread or any(start >= column for start in spanning):
            if column in spanning:
                above, row_span = spanning.pop(column)
                cell = replace(above, blocks=_blank_cell(row_look).blocks, merge="continue", borders={**above.borders})
                above.merge = above.merge or "restart"
            elif unread:
                source = unread.pop(0)
                cell = _cell(page, source, row_look, read_cell, row.is_header, width)
                row_span = whole_number(source.get("rowspan"))
                cell.shade = cell.shade or colour(declared.get("background-color"))
                # A cell may not run into one that comes down from above.
                cell.span = min([cell.span, *(start - column for start in spanning if start > column)])
                if height := points(page.declared(source).get("height")):
                    row.height = max(row.height, height + cell.padding["top"] + cell.padding["bottom"])
            else:
                cell = _blank_cell(row_look)
                row_span = 1
            if row_span > 1:
                spanning[column] = cell, row_span - 1
            row.cells.append(cell)
            column += cell.span
        if row.cells:
            yield element, row


def _cells_with_columns(row: Row) -> Iterator[tuple[int, Cell]]:
    """Yield each cell of a row after the index of its first column."""
    column = 0
    for cell in row.cells:
        yield column, cell
        column += cell.span


def _make_rectangular(rows: list[Row], look: Look, is_fixed: bool) -> int:
    """Give every row the same number of columns, and return that number.

    A column in which no cell starts is dropped from the right, unless the first row of a fixed layout spans it.
    """
    count = max(column + 1 for row in rows for column, _ in _cells_with_columns(row))
    if is_fixed:
        count = max(count, sum(cell.span for cell in rows[0].cells))
    for row in rows:
        start, last_cell = list(_cells_with_columns(row))[-1]
        last_cell.span = min(last_cell.span, count - start)
        row.cells += [_blank_cell(look) for _ in range(count - start - last_cell.span)]
    return count


def _strengthen(cell: Cell, side: str, border: Border | None) -> None:
    """Give one side of a cell this border, unless it has one at least as wide."""
    if border and (side not in cell.borders or border.width > cell.borders[side].width):
        cell.borders[side] = border


def _collapse_borders(rows: list[Row], frame: dict[str, Border]) -> None:
    """Draw the table's `frame` on its outer cells. Where two borders meet, the wider one is drawn."""
    for side, cells in (
        ("top", rows[0].cells),
        ("bottom", rows[-1].cells),
        ("left", [row.cells[0] for row in rows]),
        ("right", [row.cells[-1] for row in rows]),
    ):
        for cell in cells:
            _strengthen(cell, side, frame.get(side))
    for upper, lower in pairwise(rows):
        above = dict(_cells_with_columns(upper))
        for column, cell in _cells_with_columns(lower):
            if column in above and "bottom" in above[column].borders:
                _strengthen(cell, "top", above[column].borders["bottom"])
                _strengthen(above[column], "bottom", cell.borders["top"])


def _widen(widths: list[float], columns: range, needed: float) -> None:
    """Widen these columns equally, if need be, until together they are `needed` wide."""
    shortfall = max(needed - sum(widths[column] for column in columns), 0)
    for column in columns:
        widths[column] += shortfall / len(columns)


def _column_needs(rows: list[Row], count: int, width: float) -> tuple[list[float], list[float], list[float]]:
    """Return each column's least width that splits no word, its least that wraps no line, and its stated width.

    A stated width is zero where there is none.
    """
    least = [1.0] * count
    most = [1.0] * count
    stated = [0.0] * count
    placed = [each for row in rows for each in _cells_with_columns(row)]
    # Single cells come first, so that a spanning cell adds only what its columns still lack.
    for column, cell in sorted(placed, key=lambda each: each[1].span):
        padding = cell.padding["left"] + cell.padding["right"]
        covered = range(column, column + cell.span)
        unsplit, unwrapped = width_range(cell.blocks)
        # One endless word is split, rather than starve the other columns.
        _widen(least, covered, min(unsplit * _SLACK + padding, width / 3))
        _widen(most, covered, unwrapped * _SLACK + padding)
        if cell.span == 1:
            stated[column] = max(stated[column], cell.wanted_width)
    return least, most, stated


def _column_widths(rows: list[Row], count: int, width: float, *, is_fixed: bool, fills_width: bool) -> list[float]:
    """Return the width of each column, shared out of `width` much as a browser does.

    The table is narrower than `width` if its content allows, unless it `fills_width`.
    """
    least, most, stated = _column_needs(rows, count, width)
    if is_fixed and sum(stated) < width and not all(stated):
        equal_share = (width - sum(stated)) / stated.count(0)
        return [own or equal_share for own in stated]
    least = [max(low, own) for low, own in zip(least, stated, strict=True)]
    most = [low if own else max(low, high) for low, high, own in zip(least, most, stated, strict=True)]
    if sum(least) >= width:
        return [low * width / sum(least) for low in least]
    if sum(most) > width:
        share = (width - sum(least)) / (sum(most) - sum(least))
        return [low + share * (high - low) for low, high in zip(least, most, strict=True)]
    if not fills_width:
        return most
    # The spare width goes to the columns that state none, or to all if every one does.
    spare = width - sum(most)
    weights = [high if not own or all(stated) else 0 for high, own in zip(most, stated, strict=True)]
    return [high + spare * weight / sum(weights) for high, weight in zip(most, weights, strict=True)]


def _fit_content(table: Table) -> None:
    """Shrink the pictures and the inner tables that are wider than their cells."""
    for row in table.rows:
        for cell, width in table.widths(row):
            room = max(width - cell.padding["left"] - cell.padding["right"], 1)
            for block in cell.blocks:
                if isinstance(block, Paragraph):
                    block.content = [
                        each.within(room, each.height) if isinstance(each, Picture) else each for each in block.content
                    ]
                elif (inner := sum(block.columns)) > room:
                    block.columns = [each * room / inner for each in block.columns]
                    _fit_content(block)


def table_of(
    page: StyledPage, element: Element, look: Look, read_cell: CellReader, left: float, room: float
) -> Table | None:
    """Return a `table` element laid out in the `room` that starts at the indent `left`, or None if it has no rows."""
    declared = page.declared(element)
    stated_width = points(declared.get("width") or element.get("width"), look.size, room)
    width = min(stated_width, room) if stated_width > 0 else room
    is_fixed = declared.get("table-layout") == "fixed"
    groups = [group for tag in _ROW_GROUPS for group in element.findall(tag)]
    row_of_element = {tr: row for group in groups for tr, row in _group_rows(page, group, look, read_cell, width)}
    rows = list(row_of_element.values())
    if not rows:
        return None
    count = _make_rectangular(rows, look, is_fixed)
    _collapse_borders(rows, borders(declared, look))
    for upper, lower in pairwise(row_of_element):
        row = row_of_element[upper]
        if row.is_header or "avoid" in (page.breaks(upper, "after"), page.breaks(lower, "before")):
            for paragraph in row_paragraphs(row):
                paragraph.keeps_next = True
    table = Table(rows, _column_widths(rows, count, width, is_fixed=is_fixed, fills_width=stated_width > 0), left)
    table.left += (room - sum(table.columns)) * left_share_of_spare_width(declared)
    _fit_content(table)
    return table
