"""The parts of a document in Word's terms, which are paragraphs and tables. Lengths are in points."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from pumpspec.report.word.look import Border, Look


class Text(NamedTuple):
    """A run of text with one look, in which a line feed breaks the line and a tab is a tab.

    If it has a `code`, it is a Word field, such as `PAGE`, and `text` is what the field shows until Word updates it.
    """

    text: str
    look: Look
    code: str = ""


class Picture(NamedTuple):
    """An image file, whose `kind` is `png` or `jpeg`, and the size at which it is shown."""

    content: bytes
    kind: str
    width: float
    height: float
    description: str = ""

    def within(self, width: float, height: float) -> "Picture":
        """Return the picture shrunk, if need be, to fit this size. It keeps its proportions."""
        scale = min(1, width / self.width, height / self.height)
        return self._replace(width=self.width * scale, height=self.height * scale)


class Math(NamedTuple):
    """A formula in Office Math markup, with its estimated size. A `displayed` one has a line to itself."""

    markup: str
    width: float
    height: float
    displayed: bool = False


class Bookmark(NamedTuple):
    """Text with a name, by which a field can refer to it."""

    name: str
    content: list[Text]


Inline: TypeAlias = Text | Picture | Math | Bookmark


class Marker(NamedTuple):
    """The bullet or the counter of a list's items.

    `kind` is one of Word's number formats, and `level` counts the lists around this one. `identity` tells apart two
    lists that look alike, so that each counts from its own `start`.
    """

    kind: str
    level: int
    start: int
    identity: int


class TabStop(NamedTuple):
    """A place that a tab moves to. `align` and `leader`, the line that fills the gap, are in Word's terms."""

    align: str
    position: float
    leader: str = "none"


@dataclass(eq=False)
class Paragraph:
    """A paragraph and its layout. `style` is the name of its style in Word's own English."""

    style: str
    look: Look
    content: list[Inline] = field(default_factory=list)
    # The space above and below it.
    before: float = 0
    after: float = 0
    # Its indents. The first line starts `hanging` to the left of the others.
    left: float = 0
    right: float = 0
    hanging: float = 0
    borders: dict[str, Border] = field(default_factory=dict)
    # The colour of its background, or empty for none.
    shade: str = ""
    tabs: list[TabStop] = field(default_factory=list)
    # Whether it must share a page with the next block, must not be split, and must start a page.
    keeps_next: bool = False
    keeps_lines: bool = False
    new_page: bool = False
    marker: Marker | None = None
    # A heading has a level, from 1, and may have a number such as `2.1`.
    level: int = 0
    number: str = ""
    # The name by which links reach it.
    anchor: str = ""
    # For an entry of the table of contents, the anchor that it links to.
    target: str = ""

    @property
    def text(self) -> str:
        """Return its text, without its pictures and formulas."""
        return "".join(each.text for each in flattened(self.content) if isinstance(each, Text))


@dataclass(eq=False)
class Cell:
    """A cell of a table, which covers `span` columns.

    A cell that spans rows has the `merge` of `restart`, and the cells that it covers below have `continue`.
    `wanted_width` is the width that the HTML states, or zero.
    """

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
    """A row of a table, at least `height` tall. A header row is repeated on every page."""

    cells: list[Cell]
    is_header: bool = False
    height: float = 0


@dataclass(eq=False)
class Table:
    """A table, with the width of each of its `columns`. The other fields mean what they do in `Paragraph`."""

    rows: list[Row]
    columns: list[float]
    left: float = 0
    before: float = 0
    after: float = 0
    new_page: bool = False

    def widths(self, row: Row) -> Iterator[tuple[Cell, float]]:
        """Yield each cell of a row with its width."""
        column = 0
        for cell in row.cells:
            yield cell, sum(self.columns[column : column + cell.span])
            column += cell.span


Block: TypeAlias = Paragraph | Table
# The style of an empty paragraph that only takes up room.
SPACER = "Memorial spacer"


class PageSetup(NamedTuple):
    """The width and the height of the room for text, inside the margins."""

    width: float
    height: float


def flattened(content: Iterable[Inline]) -> Iterator[Text | Picture | Math]:
    """Yield the content of a paragraph, with each bookmark replaced by its text."""
    for each in content:
        if isinstance(each, Bookmark):
            yield from each.content
        else:
            yield each


def paragraphs(blocks: Iterable[Block]) -> Iterator[Paragraph]:
    """Yield every paragraph in reading order, including those inside tables."""
    for block in blocks:
        if isinstance(block, Paragraph):
            yield block
        else:
            yield from paragraphs(each for row in block.rows for cell in row.cells for each in cell.blocks)


def row_paragraphs(row: Row) -> Iterator[Paragraph]:
    """Yield every paragraph inside a row."""
    return paragraphs(block for cell in row.cells for block in cell.blocks)


def _last_paragraphs(block: Block) -> list[Paragraph]:
    """Return the paragraphs that decide whether a page may end after a block. A table's are those of its last row."""
    return [block] if isinstance(block, Paragraph) else list(row_paragraphs(block.rows[-1]))


def keep_with_next(block: Block) -> None:
    """Forbid a page break after a block."""
    for paragraph in _last_paragraphs(block):
        paragraph.keeps_next = True


def keep_whole(blocks: list[Block]) -> None:
    """Forbid a page break inside or between these blocks."""
    last = set(_last_paragraphs(blocks[-1]))
    for paragraph in paragraphs(blocks):
        paragraph.keeps_lines = True
        if paragraph not in last:
            paragraph.keeps_next = True


def _spacer(previous: Block | None, following: Block | None) -> Paragraph:
    """Return an empty paragraph that holds the gap, and any page break, between two blocks."""
    gap = max(previous.after if previous else 0, following.before if following else 0)
    spacer = Paragraph(SPACER, Look(size=1), after=gap, new_page=bool(following and following.new_page))
    spacer.keeps_next = isinstance(previous, Table) and _last_paragraphs(previous)[0].keeps_next
    return spacer


def separate_tables(blocks: list[Block]) -> list[Block]:
    """Return the blocks with each table's margins moved to the paragraphs next to it, or to a spacer if there is none.

    A Word table has no margins, joins any table that it touches, and cannot end a cell or a document.
    """
    result: list[Block] = []
    for previous, block in zip([None, *blocks], [*blocks, None], strict=True):
        if isinstance(previous, Table) and isinstance(block, Paragraph):
            block.before = max(block.before, 0 if block.new_page else previous.after)
        elif isinstance(block, Table) and isinstance(previous, Paragraph) and not block.new_page:
            previous.after = max(previous.after, block.before)
        elif isinstance(previous, Table) or (isinstance(block, Table) and block.new_page):
            result.append(_spacer(previous, block))
        if block:
            result.append(block)
    return result
