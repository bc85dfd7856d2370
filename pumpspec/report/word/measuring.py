"""Estimates how Word will set the text: to share out a table's width, and to say on which page a heading falls."""

import io
import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from PIL import ImageFont

from pumpspec.report import fonts
from pumpspec.report.word.content import Block, Cell, PageSetup, Paragraph, Row, Table, Text, flattened, row_paragraphs
from pumpspec.report.word.look import SINGLE_LINE, Look

_FACE_BY_BOLDNESS = {False: "STIXGeneral.ttf", True: "STIXGeneralBol.ttf"}
_SCRIPT_SIZE = 0.65


@cache
def _face(bold: bool) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(
        io.BytesIO(fonts.font_bytes(_FACE_BY_BOLDNESS[bold])), 1000, layout_engine=ImageFont.Layout.BASIC
    )


@cache
def _advance(letter: str, bold: bool) -> float:
    """Return the width of a letter in ems."""
    return _face(bold).getlength(letter) / 1000


def text_width(text: str, look: Look) -> float:
    """Return the width of a text in points, as if it were set in the memorial's own face."""
    ems = sum(_advance(letter, look.bold) for letter in (text.upper() if look.capitals else text))
    return ems * look.size * (_SCRIPT_SIZE if look.script else 1) + look.tracking * len(text)


def _word_widths(paragraph: Paragraph) -> list[list[float]]:
    """Return the widths of a paragraph's unbreakable pieces, in one list for each forced line."""
    lines = [[0.0]]
    for each in flattened(paragraph.content):
        if not isinstance(each, Text):
            lines[-1][-1] += each.width
            continue
        for part in re.split(r"([ \n])", each.text):
            if part == "\n":
                lines.append([0.0])
            elif part == " " and each.look.white_space != "nowrap":
                lines[-1].append(0.0)
            else:
                lines[-1][-1] += text_width(part, each.look)
    return lines


def width_range(blocks: list[Block]) -> tuple[float, float]:
    """Return the least width that splits no word, and the least that wraps no line."""
    least = most = 0.0
    for block in blocks:
        if isinstance(block, Table):
            # A table inside a cell is taken to bear being squeezed to half its width.
            least = max(least, sum(block.columns) / 2)
            most = max(most, sum(block.columns))
            continue
        space = text_width(" ", block.look)
        indent = block.left + block.right
        for words in _word_widths(block):
            least = max(least, max(words) + indent)
            most = max(most, sum(words) + space * (len(words) - 1) + indent)
    return least, most


def _line_count(paragraph: Paragraph, width: float) -> int:
    """Return the number of lines that a paragraph wraps to in this width."""
    room = width - paragraph.left - paragraph.right
    space = text_width(" ", paragraph.look)
    count = 0
    for first, *others in _word_widths(paragraph):
        count += 1
        used = first
        for word in others:
            used = used + space + word
            if used > room:
                count += 1
                used = word
    return count


def _line_heights(paragraph: Paragraph, width: float) -> list[float]:
    """Return the height of each line of a paragraph. The first is charged with its pictures and its borders."""
    tallest = max((each.height for each in flattened(paragraph.content) if not isinstance(each, Text)), default=0)
    line = paragraph.look.size * max(paragraph.look.leading, SINGLE_LINE)
    frame = sum(border.width + border.gap for side, border in paragraph.borders.items() if side in ("top", "bottom"))
    return [max(line, tallest) + frame] + [line] * (_line_count(paragraph, width) - 1)


class _Slice(NamedTuple):
    """A line of a paragraph or a row of a table, which a page break never splits.

    `gap` is the space above it. `header_height` is that of the header rows that are repeated if it starts a page.
    """

    height: float
    gap: float = 0
    keeps_next: bool = False
    new_page: bool = False
    anchor: str = ""
    header_height: float = 0


def height_of(blocks: list[Block], width: float) -> float:
    """Return the height of the blocks in this width, without the space after the last."""
    return sum(each.gap + each.height for each in _slices(blocks, width))


def _cell_height(cell: Cell, width: float) -> float:
    padding = cell.padding
    content = height_of(cell.blocks, width - padding["left"] - padding["right"]) + cell.blocks[-1].after
    border = cell.borders["top"].width if "top" in cell.borders else 0
    return content + padding["top"] + padding["bottom"] + border


def _row_height(table: Table, row: Row) -> float:
    return max(row.height, *(_cell_height(cell, width) for cell, width in table.widths(row)))


def _slices(blocks: list[Block], width: float) -> Iterator[_Slice]:
    """Yield every line and row of the blocks, from the top down."""
    gap = 0.0
    for block in blocks:
        if isinstance(block, Table):
            header_height = sum(_row_height(block, row) for row in block.rows if row.is_header)
            for row in block.rows:
                keeps_next = next(row_paragraphs(row)).keeps_next
                yield _Slice(
                    _row_height(block, row), gap, keeps_next, header_height=0 if row.is_header else header_height
                )
                gap = 0
            continue
        # Word leaves neither the first nor the last line of a paragraph alone on a page.
        first, *others = _line_heights(block, width)
        yield _Slice(first, max(gap, block.before), bool(others) or block.keeps_next, block.new_page, block.anchor)
        for number, height in enumerate(others, 1):
            lines_below = len(others) - number
            keeps_next = (block.keeps_lines or lines_below == 1) if lines_below else block.keeps_next
            yield _Slice(height, keeps_next=keeps_next)
        gap = block.after


def _kept_groups(blocks: list[Block], width: float) -> list[list[_Slice]]:
    """Return the slices in groups, each of which should share a page."""
    groups: list[list[_Slice]] = []
    for piece in _slices(blocks, width):
        if groups and groups[-1][-1].keeps_next and not piece.new_page:
            groups[-1].append(piece)
        else:
            groups.append([piece])
    return groups


def pages(blocks: list[Block], sheet: PageSetup) -> tuple[dict[str, int], int]:
    """Return the page on which each anchor falls, and the number of pages."""
    page_of_anchor = {}
    page = 1
    used = 0.0
    for group in _kept_groups(blocks, sheet.width):
        group_overflows = used + sum(piece.gap + piece.height for piece in group) > sheet.height
        for position, piece in enumerate(group):
            group_moves = position == 0 and (piece.new_page or group_overflows)
            if used and (group_moves or used + piece.gap + piece.height > sheet.height):
                page += 1
                # The space above a block is dropped at the top of a page, unless the break is a forced one.
                used = piece.header_height - (0 if piece.new_page else piece.gap)
            used += piece.gap + piece.height
            page_of_anchor[piece.anchor] = page
    return page_of_anchor, page
