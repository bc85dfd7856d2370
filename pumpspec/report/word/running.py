"""The header and the footer, from the boxes in the page's margins."""

import tinycss2

from pumpspec.report.html.styled import Declared
from pumpspec.report.word.content import Inline, Paragraph, Text
from pumpspec.report.word.look import Look, borders
from pumpspec.report.word.reading import HtmlReader


def _content(reader: HtmlReader, box: Declared, look: Look, total: int) -> list[Inline]:
    page, content = reader.page, list[Inline]()
    for token in tinycss2.parse_component_value_list(box.get("content", "")):
        name = tinycss2.serialize(token.arguments).strip() if token.type == "function" else ""
        if token.type == "string":
            content.append(Text(token.value, look))
        elif name in ("page", "pages") and token.lower_name == "counter":
            content.append(Text("1", look, "PAGE") if name == "page" else Text(str(total), look, "NUMPAGES"))
        elif name and token.lower_name == "element":
            running = (each for each in page.body.iter() if page.declared(each).get("position") == f"running({name})")
            content += next((reader.line(each, look) for each in running), [])
    return content


def running_line(reader: HtmlReader, kind: str, style: str, total: int, *, first_page: bool) -> Paragraph:
    """`kind` is `header` or `footer`."""
    page, edge = reader.page, "top" if kind == "header" else "bottom"
    line = Paragraph(style, Look(font=reader.look.font, size=reader.look.size).within("", page.sheet))
    for place, stop in (("left", 0), ("center", reader.sheet.width / 2), ("right", reader.sheet.width)):
        name = f"{edge}-{place}"
        box = page.margin_boxes[""].get(name, {}) | (page.margin_boxes[":first"].get(name, {}) if first_page else {})
        if content := _content(reader, box, line.look.within("", box), total):
            line.borders |= borders(box, line.look)
            if stop:
                line.tabs.append((place, stop, "none"))
                line.content.append(Text("\t", line.look))
            line.content += content
    return line
