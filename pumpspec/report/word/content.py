"""A document in Word's terms: paragraphs and tables, measured in points."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from pumpspec.report.word.look import Border, Look


class Text(NamedTuple):
    """A line feed in it breaks the line, and a tab is a tab. With a `code`, it is what that field shows."""

    text: str
    look: Look
    code: str = ""


class Picture(NamedTuple):
    content: bytes
    kind: str
    width: float
    height: float
    description: str = ""

    def within(self, width: float, height: float) -> "Picture":
        scale = min(1, width / self.width, height / self.height)
        return self._replace(width=self.width * scale, height=self.height * scale)


class Math(NamedTuple):
    """Office Math markup, and roughly its size."""

    markup: str
    width: float
    height: float
    displayed: bool = False


class Bookmark(NamedTuple):
    name: str
    content: list[Text]


Inline: TypeAlias = Text | Picture | Math | Bookmark


class Marker(NamedTuple):
    """What counts a list's items. `kind` is one of Word's number formats."""

    kind: str
    level: int
    start: int
    identity: int


@dataclass(eq=False)
class Paragraph:
    """`style` is the style's name in Word's own English. `number` is a heading's; `target`, a contents entry's."""

    style: str
    look: Look
    content: list[Inline] = field(default_factory=list)
    before: float = 0
    after: float = 0
    left: float = 0
    right: float = 0
    hanging: float = 0
    borders: dict[str, Border] = field(default_factory=dict)
    shade: str = ""
    tabs: list[tuple[str, float, str]] = field(default_factory=list)
    keeps_next: bool = False
    keeps_lines: bool = False
    new_page: bool = False
    marker: Marker | None = None
    level: int = 0
    number: str = ""
    anchor: str = ""
    target: str = ""

    @property
    def text(self) -> str:
        return "".join(each.text for each in flattened(self.content) if isinstance(each, Text))


@dataclass(eq=False)
class Cell:
    """`merge` is `restart` where it spans rows, and `continue` in the rows below."""

    blocks: list["Block"]
    span: int = 1
    merge: str = ""
    wanted_width: float = 0
    padding: dict[str, float] = field(default_factory=dict)
    borders: dict[str, Border] = field(default_factory=dict)
    shade: str = ""
    align: str = "top"


@dataclass(eq=False)
class Row:
    cells: list[Cell]
    is_header: bool = False
    height: float = 0


@dataclass(eq=False)
class Table:
    rows: list[Row]
    columns: list[float]
    left: float = 0
    before: float = 0
    after: float = 0
    new_page: bool = False

    def widths(self, row: Row) -> Iterator[tuple[Cell, float]]:
        column = 0
        for cell in row.cells:
            yield cell, sum(self.columns[column : column + cell.span])
            column += cell.span


Block: TypeAlias = Paragraph | Table
SPACER = "Memorial spacer"


class PageSetup(NamedTuple):
    """The room for text on a page."""

    width: float
    height: float


def flattened(content: Iterable[Inline]) -> Iterator[Text | Picture | Math]:
    for each in content:
        yield from each.content if isinstance(each, Bookmark) else [each]


def paragraphs(blocks: Iterable[Block]) -> Iterator[Paragraph]:
    for block in blocks:
        if isinstance(block, Paragraph):
            yield block
        else:
            yield from paragraphs(each for row in block.rows for cell in row.cells for each in cell.blocks)


def row_paragraphs(row: Row) -> Iterator[Paragraph]:
    return paragraphs(block for cell in row.cells for block in cell.blocks)


def keep_with_next(block: Block) -> None:
    for each in [block] if isinstance(block, Paragraph) else row_paragraphs(block.rows[-1]):
        each.keeps_next = True


def keep_whole(blocks: list[Block]) -> None:
    last = blocks[-1]
    free = {last} if isinstance(last, Paragraph) else set(row_paragraphs(last.rows[-1]))
    for each in paragraphs(blocks):
        each.keeps_lines = True
        each.keeps_next |= each not in free


def spaced(blocks: list[Block]) -> list[Block]:
    """A Word table has no margins, joins a table that it touches, and cannot end a cell or a document."""
    result: list[Block] = []
    for previous, block in zip([None, *blocks], [*blocks, None], strict=True):
        if isinstance(previous, Table) and isinstance(block, Paragraph):
            block.before = max(block.before, previous.after * (not block.new_page))
        elif isinstance(block, Table) and isinstance(previous, Paragraph) and not block.new_page:
            previous.after = max(previous.after, block.before)
        elif isinstance(previous, Table) or (isinstance(block, Table) and block.new_page):
            gap = max(previous.after if previous else 0, block.before if block else 0)
            spacer = Paragraph(SPACER, Look(size=1), after=gap, new_page=bool(block and block.new_page))
            spacer.keeps_next = isinstance(previous, Table) and next(row_paragraphs(previous.rows[-1])).keeps_next
            result.append(spacer)
        result += [block] if block else []
    return result
