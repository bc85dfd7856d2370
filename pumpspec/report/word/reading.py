"""Reads a styled page into paragraphs and tables. An element that it does not know keeps its text."""

import copy
import re
from dataclasses import dataclass, field, replace
from itertools import count
from xml.etree.ElementTree import Element

from pumpspec.report.html.styled import SIDES, Declared, StyledPage, classes, text_of
from pumpspec.report.word import equations, pictures, tables
from pumpspec.report.word.content import (
    SPACER,
    Block,
    Cell,
    Inline,
    Marker,
    PageSetup,
    Paragraph,
    Picture,
    Row,
    Table,
    TabStop,
    Text,
    keep_whole,
    keep_with_next,
    paragraphs,
    separate_tables,
)
from pumpspec.report.word.look import (
    SINGLE_LINE,
    Border,
    Look,
    borders,
    colour,
    edges,
    left_share_of_spare_width,
    points,
)
from pumpspec.report.word.measuring import height_of

CAPTION = "caption"
_STYLES_BY_TAG = {
    "figcaption": CAPTION,
    "caption": CAPTION,
    "blockquote": "Quote",
    "li": "List Paragraph",
    "pre": "HTML Preformatted",
    "dt": "Memorial term",
    "dd": "Memorial definition",
    "figure": "Memorial figure",
}
_STYLES_BY_CLASS = {"caption": CAPTION, "title": "Title"}
_NUMBER_FORMATS = {
    "decimal": "decimal",
    "lower-alpha": "lowerLetter",
    "lower-latin": "lowerLetter",
    "upper-alpha": "upperLetter",
    "upper-latin": "upperLetter",
    "lower-roman": "lowerRoman",
    "upper-roman": "upperRoman",
    "none": "none",
}
_HEADING = re.compile("h[1-6]")
_MARKER_WIDTH = 16
_EQUATION_NUMBER_WIDTH = 32
# The lines of an equation after the first are indented by this much.
_CONTINUATION_INDENT = 17
# Text is never given less width than this, whatever its margins.
_NARROWEST = 60
# Word has nine levels of list, counted from 0.
_DEEPEST_LIST_LEVEL = 8
# A picture is shorter than the page by at least this much, to leave room for its caption.
_CAPTION_ROOM = 45


@dataclass(frozen=True)
class _Box:
    """The layout that a paragraph inherits from the elements around it.

    Word cannot nest blocks, so their indents, borders and shading add up here. `width` is that of the page's text or of
    the table cell. `in_contents` is true inside the table of contents.
    """

    look: Look
    width: float
    style: str = "Normal"
    left: float = 0
    right: float = 0
    borders: dict[str, Border] = field(default_factory=dict)
    shade: str = ""
    marker: Marker | None = None
    in_contents: bool = False

    @property
    def room(self) -> float:
        """Return the width that is left between the indents."""
        return max(self.width - self.left - self.right, _NARROWEST)

    def paragraph(self) -> Paragraph:
        """Return an empty paragraph with this layout."""
        return Paragraph(
            self.style, self.look, left=self.left, right=self.right, borders={**self.borders}, shade=self.shade
        )


class _Container:
    """The blocks read so far from one element, and the `current` paragraph, which loose text goes into."""

    def __init__(self, box: _Box) -> None:
        self.box = box
        self.current = box.paragraph()
        self.blocks: list[Block] = []
        self.page_break_pending = False

    def write(self, text: str | None, look: Look) -> None:
        """Append text to the current paragraph, collapsing its white space as a browser does."""
        if text and not look.white_space.startswith("pre"):
            text = re.sub(r"[ \t\r\n]+", " ", text)
            last = self.current.content[-1] if self.current.content else None
            if last is None or (isinstance(last, Text) and last.text[-1] in " \n\t"):
                text = text.lstrip(" ")
        if text:
            self.current.content.append(Text(text, look))

    def close(self) -> None:
        """End the current paragraph, without its trailing white space. An empty one is not added."""
        content = self.current.content
        while content and isinstance(last := content[-1], Text) and last.text[-1] in " \n":
            content.pop()
            if text := last.text.rstrip(" \n"):
                content.append(last._replace(text=text))
        if content:
            # Word would multiply the height of a picture by the line spacing.
            if any(isinstance(each, Picture) for each in content):
                self.current.look = replace(self.current.look, leading=SINGLE_LINE)
            self.add([self.current])
            self.current = self.box.paragraph()

    def add(self, blocks: list[Block]) -> None:
        """Append finished blocks. The first takes any page break that is pending."""
        if blocks:
            blocks[0].new_page |= self.page_break_pending
            self.blocks += blocks
            self.page_break_pending = False


def _apply_margins(blocks: list[Block], declared: Declared, look: Look, room: float) -> None:
    """Give an element's top margin to its first block, and its bottom margin to its last. Margins collapse."""
    margin = edges(declared, "margin", look, room)
    padding = edges(declared, "padding", look, room)
    bordered_sides = borders(declared, look)
    # On a side with a border, the padding is already that border's gap.
    top, bottom = (0 if side in bordered_sides else padding[side] for side in ("top", "bottom"))
    blocks[0].before = max(blocks[0].before, margin["top"]) + top
    blocks[-1].after = max(blocks[-1].after, margin["bottom"]) + bottom


def _indents(tag: str, declared: Declared, look: Look, room: float, frame: dict[str, Border]) -> tuple[float, float]:
    """Return how far an element's content lies from the left and from the right of the `room` that it has."""
    margin = edges(declared, "margin", look, room)
    padding = edges(declared, "padding", look, room)
    left, right = (
        max(margin[side] + padding[side], 0) + (frame[side].width if side in frame else 0) for side in ("left", "right")
    )
    width = points(declared.get("width"), look.size, room)
    spare = room - left - right - width
    # A paragraph has no width of its own in Word, so a stated one becomes indents.
    if tag not in ("img", "svg", "table") and width > 0 and spare > 0:
        share = left_share_of_spare_width(declared)
        left += spare * share
        right += spare * (1 - share)
    return (0, 0) if room - left - right < _NARROWEST else (left, right)


def _pad_to_height(blocks: list[Block], declared: Declared, box: _Box) -> None:
    """If an element states a height, append a spacer that takes up what its blocks leave of it."""
    if least := max(points(declared.get(name), box.look.size) for name in ("height", "min-height")):
        blocks.append(Paragraph(SPACER, Look(size=1), before=max(least - height_of(blocks, box.width), 0)))


class HtmlReader:
    """Reads a page into blocks that fit the room of `sheet`. `look` is that of the page's body."""

    def __init__(self, page: StyledPage, sheet: PageSetup) -> None:
        self.page = page
        self.sheet = sheet
        self.look = Look().within("html", page.declared(page.root)).within("body", page.declared(page.body))
        self._list_ids = count()

    def body(self) -> list[Block]:
        """Return the blocks of the whole page."""
        return separate_tables(self._content(self.page.body, _Box(self.look, self.sheet.width)).blocks)

    def line(self, element: Element, look: Look) -> list[Inline]:
        """Return an element's content as one line, for a header or a footer. A space separates its paragraphs."""
        box = _Box(look.within(element.tag, self.page.declared(element)), self.sheet.width)
        content: list[Inline] = []
        for paragraph in paragraphs(self._content(element, box).blocks):
            content += [Text(" ", look), *paragraph.content]
        return content[1:]

    def _content(self, element: Element, box: _Box) -> _Container:
        """Return a new container that holds everything inside an element."""
        container = _Container(box)
        self._children(element, box.look, container)
        container.close()
        return container

    def _generated_text(self, element: Element, pseudo: str) -> str:
        """Return the text of an element's `::before` or `::after`, if that is one plain string."""
        quoted = re.fullmatch(r"""(["'])([^"'\\]*)\1""", self.page.declared(element, pseudo).get("content", ""))
        return quoted[2] if quoted else ""

    def _children(self, element: Element, look: Look, container: _Container) -> None:
        """Read the text and the children of an element into `container`."""
        container.write(self._generated_text(element, "before") + (element.text or ""), look)
        for child in element:
            declared = self.page.declared(child)
            if declared.get("display") == "none" or declared.get("position", "").startswith("running"):
                # A running element is read later, for the header or the footer.
                pass
            elif self.page.is_block(child):
                container.close()
                self._block(child, look, container)
            elif _HEADING.fullmatch(element.tag) and "number" in classes(child) and not container.current.content:
                container.current.number = text_of(child)
            else:
                self._inline(child, look, container)
            container.write(child.tail, look)
        container.write(self._generated_text(element, "after"), look)

    def _inline(self, element: Element, look: Look, container: _Container) -> None:
        """Read an inline element into the current paragraph."""
        declared = self.page.declared(element)
        paragraph = container.current
        look = replace(look.within(element.tag, declared), shade=colour(declared.get("background-color")) or look.shade)
        if element.tag == "br":
            paragraph.content.append(Text("\n", look))
        elif element.tag in ("img", "svg"):
            self._picture(element, look, container)
        elif equations.STRUCTURES.intersection(classes(element)):
            paragraph.content.append(equations.inline(element, look.size))
        else:
            paragraph.target = self.page.page_target(element) or paragraph.target
            self._children(element, look, container)
            # A box of fixed width that starts a paragraph, such as a number in the contents, becomes a tab stop.
            width = points(declared.get("width"), look.size) if declared.get("display") == "inline-block" else 0
            if width > 0 and paragraph.text == text_of(element):
                paragraph.tabs.append(TabStop("left", paragraph.left + width))
                if paragraph.content:
                    paragraph.content.append(Text("\t", look))

    def _picture(self, element: Element, look: Look, container: _Container) -> None:
        """Read an `img` or an `svg` into the current paragraph. One that cannot be shown leaves its `alt` text."""
        declared = self.page.declared(element)
        room = PageSetup(container.box.room, self.sheet.height - _CAPTION_ROOM)
        if element.tag == "svg":
            picture = pictures.drawing(element, declared, room)
        else:
            stated = {name: element.attrib[name] for name in ("width", "height") if name in element.attrib}
            picture = pictures.embedded(element.get("src", ""), stated | declared, room)
        if picture:
            container.current.content.append(picture._replace(description=element.get("alt", "")))
        else:
            container.write(element.get("alt"), look)

    def _style(self, element: Element, around: _Box, look: Look) -> str:
        """Return the name of the Word style for a block element.

        A class that changes the look of its own text gets a style named after it. Any other element keeps the style
        around it.
        """
        names = classes(element)
        if _HEADING.fullmatch(element.tag):
            return "TOC Heading" if around.in_contents else f"heading {element.tag[1]}"
        if known := _STYLES_BY_TAG.get(element.tag) or next(filter(None, map(_STYLES_BY_CLASS.get, names)), None):
            return known
        holds_text = not any(map(self.page.is_block, element)) and look != around.look
        return f"Memorial {names[0].lower()[:40]}" if names and holds_text else around.style

    def _marker(self, element: Element, outer: Marker | None) -> Marker:
        """Return the marker of an `ol` or a `ul`. `outer` is that of the list around it, if any."""
        declared = self.page.declared(element)
        default = "decimal" if element.tag == "ol" else ""
        list_style = declared.get("list-style-type") or declared.get("list-style") or default
        return Marker(
            kind=_NUMBER_FORMATS.get(list_style, "bullet"),
            level=min(outer.level + 1, _DEEPEST_LIST_LEVEL) if outer else 0,
            start=tables.whole_number(element.get("start")),
            identity=next(self._list_ids),
        )

    def _box(self, element: Element, look: Look, around: _Box) -> _Box:
        """Return the layout inside a block element, given the layout `around` it."""
        declared = self.page.declared(element)
        look = look.within(element.tag, declared)
        # A table's border is drawn by its cells.
        frame = {} if element.tag == "table" else borders(declared, look)
        left, right = _indents(element.tag, declared, look, around.room, frame)
        if element.tag in ("img", "svg"):
            look = replace(look, align="center" if declared.get("margin-left") == "auto" else "left")
        return replace(
            around,
            look=look,
            style=self._style(element, around, look),
            left=around.left + left,
            right=around.right + right,
            borders=around.borders | frame,
            shade=colour(declared.get("background-color")) or around.shade,
            marker=self._marker(element, around.marker) if element.tag in ("ol", "ul") else around.marker,
            in_contents=around.in_contents or element.tag == "nav",
        )

    def _block_content(self, element: Element, box: _Box) -> _Container:
        """Return a new container that holds a block element, read according to its kind."""
        inner = _Container(box)
        if element.tag == "table":
            self._table(element, inner)
        elif "math" in classes(element):
            outdent = min(points(self.page.declared(element).get("text-indent")), 0)
            inner.add(self._equation(element, replace(box, left=box.left + outdent)))
        elif element.tag in ("img", "svg"):
            self._picture(element, box.look, inner)
        elif element.tag == "hr":
            inner.add([box.paragraph()])
        else:
            self._children(element, box.look, inner)
        inner.close()
        return inner

    def _block(self, element: Element, look: Look, container: _Container) -> None:
        """Read a block element into `container`, with its list marker, its margins and its page breaks."""
        declared = self.page.declared(element)
        box = self._box(element, look, container.box)
        inner = self._block_content(element, box)
        blocks = inner.blocks
        if element.tag == "li" and box.marker:
            # An item that is empty, or starts with a table or another list, needs a paragraph to carry its marker.
            if not (blocks and isinstance(blocks[0], Paragraph) and not blocks[0].marker):
                blocks.insert(0, box.paragraph())
            first = next(paragraphs(blocks))
            first.marker = box.marker
            first.hanging = _MARKER_WIDTH
        if element.tag not in ("img", "svg", "table"):
            _pad_to_height(blocks, declared, box)
        break_before = self.page.breaks(element, "before")
        container.page_break_pending |= break_before == "page"
        if blocks:
            _apply_margins(blocks, declared, box.look, container.box.room)
            self._apply_anchor_and_breaks(element, blocks)
            if break_before == "avoid" and container.blocks:
                keep_with_next(container.blocks[-1])
            container.add(blocks)
        container.page_break_pending |= inner.page_break_pending or self.page.breaks(element, "after") == "page"

    def _apply_anchor_and_breaks(self, element: Element, blocks: list[Block]) -> None:
        """Give an element's blocks its heading level, its id, and the page breaks that it forbids."""
        first = next(paragraphs(blocks))
        if _HEADING.fullmatch(element.tag):
            first.level = int(element.tag[1]) if first.style.startswith("heading") else 0
        first.anchor = first.anchor or element.get("id", "")
        if self.page.breaks(element, "inside") == "avoid":
            keep_whole(blocks)
        if self.page.breaks(element, "after") == "avoid":
            keep_with_next(blocks[-1])

    def _table(self, element: Element, container: _Container) -> None:
        """Read a table into `container`, after its caption."""
        box = container.box

        def read_cell(cell: Element, look: Look, style: str) -> list[Block]:
            return separate_tables(self._content(cell, _Box(look, box.room, style)).blocks)

        for caption in element.findall("caption"):
            self._block(caption, box.look, container)
        if table := tables.table_of(self.page, element, box.look, read_cell, box.left, box.room):
            container.add([table])

    def _equation(self, element: Element, box: _Box) -> list[Block]:
        """Return a displayed equation as a table with no borders, which has the equation's number in a second cell.

        With the number on the same line, Word would take the equation for an inline one and shrink its fractions.
        """
        look = replace(box.look, leading=SINGLE_LINE, align="left")
        # The number is taken out of a copy, so that it is not read as a part of the formula.
        element = copy.deepcopy(element)
        number = ""
        for child in element:
            if "tag" in classes(child):
                number = text_of(child)
                child.text = ""
                child[:] = []
        width = max(box.width - box.left - _EQUATION_NUMBER_WIDTH, _NARROWEST)
        lines: list[Block] = [
            Paragraph(
                "Memorial equation", look, [line], left=_CONTINUATION_INDENT if position else 0, before=1, after=1
            )
            for position, line in enumerate(equations.displayed(element, look.size, width - _CONTINUATION_INDENT))
        ]
        label: list[Block] = [
            Paragraph("Memorial equation number", replace(look, align="right"), [Text(number, look)] if number else [])
        ]
        cells = [Cell(blocks, padding=dict.fromkeys(SIDES, 0), align="center") for blocks in (lines, label)]
        return [Table([Row(cells)], [width, _EQUATION_NUMBER_WIDTH], box.left)]
