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
    Text,
    keep_whole,
    keep_with_next,
    paragraphs,
    spaced,
)
from pumpspec.report.word.look import SINGLE_LINE, Border, Look, borders, colour, edges, points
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
_COUNTERS = {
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
_MARKER_WIDTH, _TAG_WIDTH, _CONTINUATION, _NARROWEST = 16, 32, 17, 60
# Kept free beside the tallest picture, for its caption.
_CAPTION_ROOM = 45


@dataclass(frozen=True)
class _Box:
    """What the blocks around a paragraph give it."""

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
        return max(self.width - self.left - self.right, _NARROWEST)

    def paragraph(self) -> Paragraph:
        return Paragraph(
            self.style, self.look, left=self.left, right=self.right, borders={**self.borders}, shade=self.shade
        )


class _Flow:
    """The blocks of one container, and the paragraph that loose text is going into."""

    def __init__(self, box: _Box) -> None:
        self.box, self.open = box, box.paragraph()
        self.blocks: list[Block] = []
        self.page_ends = False

    def write(self, text: str | None, look: Look) -> None:
        if text and not look.white_space.startswith("pre"):
            text = re.sub(r"[ \t\r\n]+", " ", text)
            last = self.open.content[-1] if self.open.content else None
            if last is None or (isinstance(last, Text) and last.text[-1] in " \n\t"):
                text = text.lstrip(" ")
        if text:
            self.open.content.append(Text(text, look))

    def close(self) -> None:
        content = self.open.content
        while content and isinstance(last := content[-1], Text) and last.text[-1] in " \n":
            content[-1:] = [last._replace(text=text)] if (text := last.text.rstrip(" \n")) else []
        if content:
            if any(isinstance(each, Picture) for each in content):
                self.open.look = replace(self.open.look, leading=SINGLE_LINE)
            self.add([self.open])
            self.open = self.box.paragraph()

    def add(self, blocks: list[Block]) -> None:
        if blocks:
            blocks[0].new_page |= self.page_ends
            self.blocks += blocks
            self.page_ends = False


def _set_off(blocks: list[Block], declared: Declared, look: Look, room: float) -> None:
    """Margins collapse into the first block's and the last's, as Word's spaces do between paragraphs."""
    margin, padding = edges(declared, "margin", look, room), edges(declared, "padding", look, room)
    framed = borders(declared, look)
    top, bottom = (padding[side] * (side not in framed) for side in ("top", "bottom"))
    blocks[0].before = max(blocks[0].before, margin["top"]) + top
    blocks[-1].after = max(blocks[-1].after, margin["bottom"]) + bottom


def _filled_out(blocks: list[Block], declared: Declared, box: _Box) -> None:
    if least := max(points(declared.get(name), box.look.size) for name in ("height", "min-height")):
        blocks.append(Paragraph(SPACER, Look(size=1), before=max(least - height_of(blocks, box.width), 0)))


class HtmlReader:
    def __init__(self, page: StyledPage, sheet: PageSetup) -> None:
        self.page, self.sheet = page, sheet
        self.look = Look().within("html", page.declared(page.root)).within("body", page.declared(page.body))
        self._lists = count()

    def body(self) -> list[Block]:
        return spaced(self._content(self.page.body, _Box(self.look, self.sheet.width)).blocks)

    def line(self, element: Element, look: Look) -> list[Inline]:
        """An element that runs in the page's margin."""
        box = _Box(look.within(element.tag, self.page.declared(element)), self.sheet.width)
        found = paragraphs(self._content(element, box).blocks)
        return [each for paragraph in found for each in (Text(" ", look), *paragraph.content)][1:]

    def _content(self, element: Element, box: _Box) -> _Flow:
        flow = _Flow(box)
        self._children(element, box.look, flow)
        flow.close()
        return flow

    def _generated(self, element: Element, pseudo: str) -> str:
        quoted = re.fullmatch(r"""(["'])([^"'\\]*)\1""", self.page.declared(element, pseudo).get("content", ""))
        return quoted[2] if quoted else ""

    def _children(self, element: Element, look: Look, flow: _Flow) -> None:
        flow.write(self._generated(element, "before") + (element.text or ""), look)
        for child in element:
            declared = self.page.declared(child)
            if declared.get("display") == "none" or declared.get("position", "").startswith("running"):
                pass
            elif self.page.is_block(child):
                flow.close()
                self._block(child, look, flow)
            elif _HEADING.fullmatch(element.tag) and "number" in classes(child) and not flow.open.content:
                flow.open.number = text_of(child)
            else:
                self._inline(child, look, flow)
            flow.write(child.tail, look)
        flow.write(self._generated(element, "after"), look)

    def _inline(self, element: Element, look: Look, flow: _Flow) -> None:
        declared, paragraph = self.page.declared(element), flow.open
        look = replace(look.within(element.tag, declared), shade=colour(declared.get("background-color")) or look.shade)
        if element.tag == "br":
            paragraph.content.append(Text("\n", look))
        elif element.tag in ("img", "svg"):
            self._picture(element, look, flow)
        elif equations.STRUCTURES.intersection(classes(element)):
            paragraph.content.append(equations.inline(element, look.size))
        else:
            paragraph.target = self.page.page_target(element) or paragraph.target
            self._children(element, look, flow)
            stop = points(declared.get("width"), look.size) if declared.get("display") == "inline-block" else 0
            if stop > 0 and paragraph.text == text_of(element):
                paragraph.tabs.append(("left", paragraph.left + stop, "none"))
                paragraph.content += [Text("\t", look)] if paragraph.content else []

    def _picture(self, element: Element, look: Look, flow: _Flow) -> None:
        room, declared = PageSetup(flow.box.room, self.sheet.height - _CAPTION_ROOM), self.page.declared(element)
        if element.tag == "svg":
            picture = pictures.drawing(element, declared, room)
        else:
            stated = {name: element.attrib[name] for name in ("width", "height") if name in element.attrib}
            picture = pictures.embedded(element.get("src", ""), stated | declared, room)
        if picture:
            flow.open.content.append(picture._replace(description=element.get("alt", "")))
        else:
            flow.write(element.get("alt"), look)

    def _style(self, element: Element, around: _Box, look: Look) -> str:
        names = classes(element)
        if _HEADING.fullmatch(element.tag):
            return "TOC Heading" if around.in_contents else f"heading {element.tag[1]}"
        if known := _STYLES_BY_TAG.get(element.tag) or next(filter(None, map(_STYLES_BY_CLASS.get, names)), None):
            return known
        holds_text = not any(map(self.page.is_block, element)) and look != around.look
        return f"Memorial {names[0].lower()[:40]}" if names and holds_text else around.style

    def _box(self, element: Element, look: Look, around: _Box) -> _Box:
        declared = self.page.declared(element)
        look = look.within(element.tag, declared)
        margin, padding = edges(declared, "margin", look, around.room), edges(declared, "padding", look, around.room)
        framed = {} if element.tag == "table" else borders(declared, look)
        left, right = (
            max(margin[side] + padding[side], 0) + (framed[side].width if side in framed else 0)
            for side in ("left", "right")
        )
        width = points(declared.get("width"), look.size, around.room)
        if element.tag in ("img", "svg"):
            look = replace(look, align="center" if declared.get("margin-left") == "auto" else "left")
        elif element.tag != "table" and (spare := around.room - left - right - width) > 0 < width:
            share = (declared.get("margin-left") == "auto") / (2 if declared.get("margin-right") == "auto" else 1)
            left, right = left + spare * share, right + spare * (1 - share)
        if around.room - left - right < _NARROWEST:
            left = right = 0
        marker = around.marker
        if element.tag in ("ol", "ul"):
            named = declared.get("list-style-type") or declared.get("list-style") or "decimal" * (element.tag == "ol")
            level, start = min(marker.level + 1, 8) if marker else 0, tables.whole_number(element.get("start"))
            marker = Marker(_COUNTERS.get(named, "bullet"), level, start, next(self._lists))
        return replace(
            around,
            look=look,
            style=self._style(element, around, look),
            left=around.left + left,
            right=around.right + right,
            borders=around.borders | framed,
            shade=colour(declared.get("background-color")) or around.shade,
            marker=marker,
            in_contents=around.in_contents or element.tag == "nav",
        )

    def _block(self, element: Element, look: Look, flow: _Flow) -> None:
        declared, box = self.page.declared(element), self._box(element, look, flow.box)
        inner = _Flow(box)
        if element.tag == "table":
            self._table(element, inner)
        elif "math" in classes(element):
            inner.add(
                self._equation(element, replace(box, left=box.left + min(points(declared.get("text-indent")), 0)))
            )
        elif element.tag in ("img", "svg"):
            self._picture(element, box.look, inner)
        elif element.tag == "hr":
            inner.add([box.paragraph()])
        else:
            self._children(element, box.look, inner)
        inner.close()
        blocks, before = inner.blocks, self.page.breaks(element, "before")
        if element.tag == "li" and box.marker:
            blocks[:0] = (
                [] if blocks and isinstance(blocks[0], Paragraph) and not blocks[0].marker else [box.paragraph()]
            )
            first = next(paragraphs(blocks))
            first.marker, first.hanging = box.marker, _MARKER_WIDTH
        if element.tag not in ("img", "svg", "table"):
            _filled_out(blocks, declared, box)
        flow.page_ends |= before == "page"
        if blocks:
            _set_off(blocks, declared, box.look, flow.box.room)
            self._mark(element, blocks)
            if before == "avoid" and flow.blocks:
                keep_with_next(flow.blocks[-1])
            flow.add(blocks)
        flow.page_ends |= inner.page_ends or self.page.breaks(element, "after") == "page"

    def _mark(self, element: Element, blocks: list[Block]) -> None:
        first = next(paragraphs(blocks))
        if _HEADING.fullmatch(element.tag):
            first.level = int(element.tag[1]) * first.style.startswith("heading")
        first.anchor = first.anchor or element.get("id", "")
        if self.page.breaks(element, "inside") == "avoid":
            keep_whole(blocks)
        if self.page.breaks(element, "after") == "avoid":
            keep_with_next(blocks[-1])

    def _table(self, element: Element, flow: _Flow) -> None:
        def fill(cell: Element, look: Look, style: str) -> list[Block]:
            return spaced(self._content(cell, _Box(look, box.room, style)).blocks)

        box = flow.box
        for caption in element.findall("caption"):
            self._block(caption, box.look, flow)
        table = tables.table_of(self.page, element, box.look, fill, box.left, box.room)
        flow.add([table] if table else [])

    def _equation(self, element: Element, box: _Box) -> list[Block]:
        """Its number stands beside it in a table with no borders: on the same line, Word would shrink its fractions."""
        element, look = copy.deepcopy(element), replace(box.look, leading=SINGLE_LINE, align="left")
        number = ""
        for tag in (each for each in element if "tag" in classes(each)):
            number, tag.text, tag[:] = text_of(tag), "", []
        width = max(box.width - box.left - _TAG_WIDTH, _NARROWEST)
        lines: list[Block] = [
            Paragraph("Memorial equation", look, [line], left=_CONTINUATION * bool(position), before=1, after=1)
            for position, line in enumerate(equations.displayed(element, look.size, width - _CONTINUATION))
        ]
        label = Paragraph("Memorial equation number", replace(look, align="right"), [Text(number, look)] * bool(number))
        cells = [Cell(each, padding=dict.fromkeys(SIDES, 0), align="center") for each in (lines, list[Block]([label]))]
        return [Table([Row(cells)], [width, _TAG_WIDTH], box.left)]
