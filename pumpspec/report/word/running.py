"""Builds the header and the footer from the stylesheet's boxes in the page's margins."""

import tinycss2

from pumpspec.report.html.styled import Declared
from pumpspec.report.word.content import Inline, Paragraph, TabStop, Text
from pumpspec.report.word.look import Look, borders
from pumpspec.report.word.reading import HtmlReader


def _box_content(reader: HtmlReader, box: Declared, look: Look, page_count: int) -> list[Inline]:
    """Return what the `content` of a margin box prints: strings, page counters and running elements."""
    page = reader.page
    content: list[Inline] = []
    for token in tinycss2.parse_component_value_list(box.get("content", "")):
        if token.type == "string":
            content.append(Text(token.value, look))
        if token.type != "function":
            continue
        argument = tinycss2.serialize(token.arguments).strip()
        if token.lower_name == "counter" and argument == "page":
            content.append(Text("1", look, "PAGE"))
        elif token.lower_name == "counter" and argument == "pages":
            content.append(Text(str(page_count), look, "NUMPAGES"))
        elif token.lower_name == "element" and argument:
            position = f"running({argument})"
            running = (each for each in page.body.iter() if page.declared(each).get("position") == position)
            content += next((reader.line(element, look) for element in running), [])
    return content


def running_line(reader: HtmlReader, kind: str, style: str, page_count: int, *, first_page: bool) -> Paragraph:
    """Return the `header` or the `footer`, as `kind` says. Tabs set its left, centre and right boxes on one line."""
    page = reader.page
    edge = "top" if kind == "header" else "bottom"
    line = Paragraph(style, Look(font=reader.look.font, size=reader.look.size).within("", page.sheet))
    for align, position in (("left", 0), ("center", reader.sheet.width / 2), ("right", reader.sheet.width)):
        name = f"{edge}-{align}"
        box = page.margin_boxes[""].get(name, {})
        if first_page:
            box = box | page.margin_boxes[":first"].get(name, {})
        if content := _box_content(reader, box, line.look.within("", box), page_count):
            line.borders |= borders(box, line.look)
            if position:
                line.tabs.append(TabStop(align, position))
                line.content.append(Text("\t", line.look))
            line.content += content
    return line
