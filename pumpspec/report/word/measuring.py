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

_FACES = {False: "STIXGeneral.ttf", True: "STIXGeneralBol.ttf"}
_SCRIPT_SIZE = 0.65


@cache
def _face(bold: bool) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(io.BytesIO(fonts.font_bytes(_FACES[bold])), 1000, layout_engine=ImageFont.Layout.BASIC)


@cache
def _advance(letter: str, bold: bool) -> float:
    return _face(bold).getlength(letter) / 1000


def text_width(text: str, look: Look) -> float:
    ems = sum(_advance(letter, look.bold) for letter in (text.upper() if look.capitals else text))
    return ems * look.size * (_SCRIPT_SIZE if look.script else 1) + look.tracking * len(text)


def _words(paragraph: Paragraph) -> list[list[float]]:
    """The width of each piece that cannot be split, between one forced line break and the next."""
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
    """The least width that splits no word, and the least that wraps no line."""
    least = most = 0.0
    for block in blocks:
        if isinstance(block, Table):
            least, most = max(least, sum(block.columns) / 2), max(most, sum(block.columns))
            continue
        space, indent = text_width(" ", block.look), block.left + block.right
        for words in _words(block):
            least, most = max(least, max(words) + indent), max(most, sum(words) + space * (len(words) - 1) + indent)
    return least, most


def _line_heights(paragraph: Paragraph, width: float) -> list[float]:
    room, space, count = width - paragraph.left - paragraph.right, text_width(" ", paragraph.look), 0
    for first, *others in _words(paragraph):
        count, used = count + 1, first
        for word in others:
            count, used = (count, used + space + word) if used + space + word <= room else (count + 1, word)
    tallest = max((each.height for each in flattened(paragraph.content) if not isinstance(each, Text)), default=0)
    line = paragraph.look.size * max(paragraph.look.leading, SINGLE_LINE)
    frame = sum(each.width + each.gap for side, each in paragraph.borders.items() if side in ("top", "bottom"))
    return [max(line, tallest) + frame, *[line] * (count - 1)]


class _Slice(NamedTuple):
    """A line or a row. `repeated` is the height of the header that precedes it if it starts a page."""

    height: float
    gap: float = 0
    keeps_next: bool = False
    new_page: bool = False
    anchor: str = ""
    repeated: float = 0


def height_of(blocks: list[Block], width: float) -> float:
    return sum(each.gap + each.height for each in _slices(blocks, width))


def _row_height(table: Table, row: Row) -> float:
    def height(cell: Cell, width: float) -> float:
        padding, line = cell.padding, cell.borders["top"].width if "top" in cell.borders else 0
        inside = height_of(cell.blocks, width - padding["left"] - padding["right"]) + cell.blocks[-1].after
        return inside + padding["top"] + padding["bottom"] + line

    return max(row.height, *(height(*each) for each in table.widths(row)))


def _slices(blocks: list[Block], width: float) -> Iterator[_Slice]:
    gap = 0.0
    for block in blocks:
        if isinstance(block, Table):
            header = sum(_row_height(block, row) for row in block.rows if row.is_header)
            for row in block.rows:
                keeps = next(row_paragraphs(row)).keeps_next
                yield _Slice(_row_height(block, row), gap, keeps, repeated=0 if row.is_header else header)
                gap = 0
            continue
        first, *others = _line_heights(block, width)
        yield _Slice(first, max(gap, block.before), bool(others) or block.keeps_next, block.new_page, block.anchor)
        for position, height in enumerate(others, 1 - len(others)):
            yield _Slice(height, 0, block.keeps_next if position == 0 else block.keeps_lines or position == -1)
        gap = block.after


def pages(blocks: list[Block], sheet: PageSetup) -> tuple[dict[str, int], int]:
    """The page of each anchor, and how many there are."""
    runs: list[list[_Slice]] = []
    for each in _slices(blocks, sheet.width):
        if runs and runs[-1][-1].keeps_next and not each.new_page:
            runs[-1].append(each)
        else:
            runs.append([each])
    found, page, used = {}, 1, 0.0
    for run in runs:
        overflows = used + sum(each.gap + each.height for each in run) > sheet.height
        for position, each in enumerate(run):
            starts = position == 0 and (each.new_page or overflows)
            if used and (starts or used + each.gap + each.height > sheet.height):
                page, used = page + 1, each.repeated - each.gap * (not each.new_page)
            used += each.gap + each.height
            found[each.anchor] = page
    return found, page
