"""Writes paragraphs and tables as WordprocessingML, the XML inside a .docx."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import groupby

from pumpspec.report.word.content import Block, Cell, Inline, Math, Paragraph, Picture, Row, Table, Text, row_paragraphs
from pumpspec.report.word.markup import EMU_PER_POINT, NAMESPACES, SCHEMA_SIDES, escaped, twips, w
from pumpspec.report.word.styles import Styles, border_markup

# A row with more characters than this may split across pages. Word would cut off one that is taller than a page.
_LONGEST_WHOLE_ROW = 900
_CONTROL_CHARACTERS = {"\n": w("br"), "\t": w("tab")}


def _field(code: str, properties: str = "") -> tuple[str, str]:
    """Return the markup that goes before the result of the field `code`, and the markup that goes after."""
    begin, separate, end = (
        w("r", properties + w("fldChar", fldCharType=each)) for each in ("begin", "separate", "end")
    )
    instruction = w("r", f'{properties}<w:instrText xml:space="preserve"> {escaped(code)} </w:instrText>')
    return begin + instruction + separate, end


def _margins(tag: str, padding: dict[str, float]) -> str:
    return w(tag, "".join(w(side, w=twips(padding[side]), type="dxa") for side in SCHEMA_SIDES))


class Writer:
    """Writes the blocks of one part of the package: the body, a header or a footer."""

    def __init__(self, styles: Styles, embed: Callable[[Picture], str], ids: Iterator[int]) -> None:
        """`embed` stores a picture and returns its relationship. `ids` are for bookmarks and pictures."""
        self._styles = styles
        self._embed = embed
        self._ids = ids

    def blocks(self, blocks: list[Block]) -> str:
        """Return the markup of these blocks. Consecutive entries of the contents become one table of contents."""
        markup = []
        for is_contents, group in groupby(blocks, lambda each: isinstance(each, Paragraph) and bool(each.target)):
            if is_contents:
                markup.append(self._contents([each for each in group if isinstance(each, Paragraph)]))
            else:
                markup += [self._table(each) if isinstance(each, Table) else self._paragraph(each) for each in group]
        return "".join(markup)

    def _contents(self, entries: list[Paragraph]) -> str:
        """Return the entries inside a `TOC` field, which Word can update."""
        # The style of an entry ends in its level, as in `toc 2`.
        deepest = max(entry.style[-1] for entry in entries)
        opening, closing = _field(rf'TOC \o "1-{deepest}" \h \z')
        markup = "".join(
            self._paragraph(entry, opening if entry is entries[0] else "", closing if entry is entries[-1] else "")
            for entry in entries
        )
        gallery = w("docPartObj", w("docPartGallery", val="Table of Contents") + w("docPartUnique"))
        return w("sdt", w("sdtPr", gallery) + w("sdtContent", markup))

    def _bookmarked(self, name: str, markup: str) -> str:
        number = next(self._ids)
        return w("bookmarkStart", id=number, name=name) + markup + w("bookmarkEnd", id=number)

    def _paragraph(self, paragraph: Paragraph, opening: str = "", closing: str = "") -> str:
        """Return the markup of a paragraph, with `opening` before its content and `closing` after it."""
        markup = "".join(self._inline(each, paragraph) for each in paragraph.content)
        if paragraph.anchor:
            markup = self._bookmarked(paragraph.anchor, markup)
        if paragraph.target:
            markup = w("hyperlink", markup, anchor=paragraph.target, history=1)
        return w("p", self._styles.paragraph(paragraph) + opening + markup + closing)

    def _inline(self, inline: Inline, paragraph: Paragraph) -> str:
        if isinstance(inline, Text):
            properties = self._styles.run(inline.look, paragraph)
            parts = filter(None, re.split(r"([\n\t])", inline.text))
            text = "".join(
                _CONTROL_CHARACTERS.get(each) or f'<w:t xml:space="preserve">{escaped(each)}</w:t>' for each in parts
            )
            opening, closing = _field(inline.code, properties) if inline.code else ("", "")
            return opening + w("r", properties + text) + closing
        if isinstance(inline, Picture):
            return self._picture(inline)
        if isinstance(inline, Math):
            at_left = '<m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'
            return f"<m:oMathPara>{at_left}{inline.markup}</m:oMathPara>" if inline.displayed else inline.markup
        return self._bookmarked(inline.name, "".join(self._inline(each, paragraph) for each in inline.content))

    def _picture(self, picture: Picture) -> str:
        number = next(self._ids)
        size = f'cx="{round(picture.width * EMU_PER_POINT)}" cy="{round(picture.height * EMU_PER_POINT)}"'
        name = f'id="{number}" name="Picture {number}"'
        return (
            f'<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent {size}/>'
            f'<wp:docPr {name} descr="{escaped(picture.description)}"/>'
            '<wp:cNvGraphicFramePr><a:graphicFrameLocks noChangeAspect="1"/></wp:cNvGraphicFramePr>'
            f'<a:graphic><a:graphicData uri="{NAMESPACES["pic"]}"><pic:pic>'
            f"<pic:nvPicPr><pic:cNvPr {name}/><pic:cNvPicPr/></pic:nvPicPr>"
            f'<pic:blipFill><a:blip r:embed="{self._embed(picture)}"/>'
            "<a:stretch><a:fillRect/></a:stretch></pic:blipFill>"
            f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm>'
            '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>'
            "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        )

    def _table(self, table: Table) -> str:
        # The table states the commonest padding once, and only the cells that differ state their own.
        paddings = Counter(tuple(cell.padding.items()) for row in table.rows for cell in row.cells)
        usual_padding = dict(paddings.most_common(1)[0][0])
        properties = (
            w("tblW", w=sum(map(twips, table.columns)), type="dxa")
            + w("tblInd", w=twips(table.left), type="dxa")
            + w("tblLayout", type="fixed")
            + _margins("tblCellMar", usual_padding)
        )
        grid = w("tblGrid", "".join(w("gridCol", w=twips(width)) for width in table.columns))
        rows = "".join(self._row(table, row, usual_padding) for row in table.rows)
        return w("tbl", w("tblPr", properties) + grid + rows)

    def _row(self, table: Table, row: Row, usual_padding: dict[str, float]) -> str:
        properties = ""
        if sum(len(paragraph.text) for paragraph in row_paragraphs(row)) <= _LONGEST_WHOLE_ROW:
            properties += w("cantSplit")
        if row.height > 0:
            properties += w("trHeight", val=twips(row.height))
        if row.is_header:
            properties += w("tblHeader")
        cells = "".join(self._cell(cell, width, usual_padding) for cell, width in table.widths(row))
        return w("tr", w("trPr", properties) + cells)

    def _cell(self, cell: Cell, width: float, usual_padding: dict[str, float]) -> str:
        properties = w("tcW", w=twips(width), type="dxa")
        if cell.span > 1:
            properties += w("gridSpan", val=cell.span)
        if cell.merge:
            properties += w("vMerge", val=cell.merge)
        if cell.borders:
            properties += w("tcBorders", border_markup(cell.borders, with_gaps=False))
        if cell.shade:
            properties += w("shd", val="clear", fill=cell.shade)
        if cell.padding != usual_padding:
            properties += _margins("tcMar", cell.padding)
        if cell.align != "top":
            properties += w("vAlign", val=cell.align)
        return w("tc", w("tcPr", properties) + self.blocks(cell.blocks))
