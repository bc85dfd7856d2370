"""Derives Word's paragraph styles from the paragraphs that use them.

A style is what its paragraphs mostly have in common, and a paragraph states only how it differs from that. In this way
the stylesheet reaches Word, and where the office's template has a style of the same name, that one governs.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from pumpspec.report.word.content import Paragraph
from pumpspec.report.word.look import SINGLE_LINE, Border, Look
from pumpspec.report.word.markup import SCHEMA_SIDES, twips, w
from pumpspec.report.word.numbering import Numbering

# Formatting is held by element and attribute, in the schema's order. With no attribute, the value is the element's
# content.
Properties = dict[tuple[str, str], object]
_NUMBER = ("numPr", "")
_UNNUMBERED = w("numId", val=0)
# These values are what Word assumes, so a style need not state them.
_UNSET: Properties = {("pBdr", ""): "", ("tabs", ""): "", _NUMBER: _UNNUMBERED, ("shd", "fill"): "auto"}
# This equals no numbering of ours, so every paragraph of a style that the template numbers states its own.
_TEMPLATE_NUMBERING = "the template's"
_LONGEST_FONT_NAME = 31


class OfficeStyle(NamedTuple):
    """A style that the office's template defines."""

    id: str
    is_numbered: bool


def border_markup(borders: dict[str, Border], with_gaps: bool) -> str:
    """Return the markup of these borders. A paragraph's state their gap from the text, and a cell's do not."""

    def line(side: str, border: Border) -> str:
        # Word takes a width of 2 to 96 eighths of a point, and a gap of up to 31 points.
        eighths = min(max(round(8 * border.width), 2), 96)
        gap = min(max(round(border.gap), 0), 31) if with_gaps else 0
        return w(side, val=border.line, sz=eighths, space=gap, color=border.colour)

    return "".join(line(side, borders[side]) for side in SCHEMA_SIDES if side in borders)


@cache
def _run_properties(look: Look) -> Properties:
    """Return the formatting of a run of text with this look."""
    return {
        **{("rFonts", script): look.font[:_LONGEST_FONT_NAME] for script in ("ascii", "hAnsi", "cs")},
        ("b", "val"): int(look.bold),
        ("i", "val"): int(look.italic),
        ("caps", "val"): int(look.capitals),
        ("strike", "val"): int(look.strike),
        ("color", "val"): look.colour,
        ("spacing", "val"): twips(look.tracking),
        # The size is in half points.
        ("sz", "val"): max(int(2 * look.size + 0.25), 2),
        ("u", "val"): "single" if look.underline else "none",
        ("shd", "fill"): look.shade or "auto",
        ("vertAlign", "val"): look.script or "baseline",
    }


def _markup(properties: Properties) -> str:
    """Return formatting as elements, with the attributes that Word requires beside those given."""
    elements: dict[str, dict[str, object]] = defaultdict(dict)
    for (element, attribute), value in properties.items():
        elements[element][attribute] = value
    if "fill" in elements.get("shd", {}):
        elements["shd"]["val"] = "clear"
    if "line" in elements.get("spacing", {}):
        elements["spacing"]["lineRule"] = "auto"
    # Word cancels a style's hanging indent with a first-line indent of zero.
    if elements.get("ind", {}).get("hanging") == 0:
        elements["ind"]["firstLine"] = elements["ind"].pop("hanging")
    return "".join(w(name, str(attributes.pop("", "")), **attributes) for name, attributes in elements.items())


def _differences(properties: Properties, base: Properties) -> Properties:
    """Return those of `properties` that `base` does not already give."""
    return {key: value for key, value in properties.items() if base.get(key) != value}


def _most_common(many: list[Properties]) -> Properties:
    """Return, for each property, the value that most of `many` have."""
    return {key: Counter(each[key] for each in many).most_common(1)[0][0] for key in many[0]}


class Styles:
    """The styles of one document. `ids` holds the id of each by its name."""

    def __init__(
        self, paragraphs: Iterable[Paragraph], body: Look, office: dict[str, OfficeStyle], numbering: Numbering
    ) -> None:
        """`office` has the template's paragraph styles by their names in lower case, and its others by their ids."""
        self._office = office
        self._numbering = numbering
        by_style: dict[str, list[Paragraph]] = defaultdict(list)
        for paragraph in paragraphs:
            by_style[paragraph.style].append(paragraph)
        # Every other style is based on Normal, so it must exist.
        by_style["Normal"] = by_style["Normal"] or [Paragraph("Normal", body)]
        # This holds one example of each style that has numbered headings.
        self._numbered_headings = {each.style: each for group in by_style.values() for each in group if each.number}
        self._office_numbers_headings = all(
            name in office and office[name].is_numbered for name in self._numbered_headings
        )
        self._run_defaults: dict[str, Properties] = {}
        self._paragraph_defaults: dict[str, Properties] = {}
        self.ids: dict[str, str] = {}
        for name, group in by_style.items():
            self.ids[name] = office[name.lower()].id if name.lower() in office else self._new_id(name)
            self._run_defaults[name] = _most_common([_run_properties(paragraph.look) for paragraph in group])
            self._paragraph_defaults[name] = self._style_properties(name, group)

    def _style_properties(self, name: str, paragraphs: list[Paragraph]) -> Properties:
        """Return the paragraph formatting that the style `name` is taken to give, from the paragraphs that use it."""
        usual = _most_common([self._paragraph_properties(paragraph) for paragraph in paragraphs])
        usual[_NUMBER] = self._style_numbering(name)
        # These say where one paragraph stands, and are no part of a style.
        usual["pageBreakBefore", "val"] = 0
        if name.lower() in self._office or name == "Normal":
            usual |= {("keepNext", "val"): 0, ("keepLines", "val"): 0, ("tabs", ""): ""}
        if name == "List Paragraph":
            usual |= {("ind", "left"): 0, ("ind", "hanging"): 0}
        return usual

    def _new_id(self, name: str) -> str:
        """Return an id for a style of ours that no other style has, in any letter case."""
        candidate = re.sub(r"[^A-Za-z0-9]", "", name.title())
        taken = {each.lower() for each in (*self.ids.values(), *(style.id for style in self._office.values()))}
        while candidate.lower() in taken:
            candidate += "0"
        return candidate

    def _style_numbering(self, name: str) -> object:
        """Return the numbering that the style `name` is taken to give its paragraphs."""
        office_style = self._office.get(name.lower())
        if name in self._numbered_headings and (not office_style or self._office_numbers_headings):
            return self._paragraph_properties(self._numbered_headings[name])[_NUMBER]
        return _TEMPLATE_NUMBERING if office_style and office_style.is_numbered else _UNNUMBERED

    def _paragraph_properties(self, paragraph: Paragraph) -> Properties:
        """Return all the formatting of a paragraph, whatever its style gives."""
        number = _UNNUMBERED
        if paragraph.marker:
            number = w("ilvl", val=paragraph.marker.level) + w("numId", val=self._numbering.lists[paragraph.marker])
        elif paragraph.number:
            number = w("ilvl", val=paragraph.level - 1) + w("numId", val=self._numbering.headings)
        return {
            ("keepNext", "val"): int(paragraph.keeps_next),
            ("keepLines", "val"): int(paragraph.keeps_lines),
            ("pageBreakBefore", "val"): int(paragraph.new_page),
            _NUMBER: number,
            ("pBdr", ""): border_markup(paragraph.borders, with_gaps=True),
            ("shd", "fill"): paragraph.shade or "auto",
            ("tabs", ""): "".join(
                w("tab", val=tab.align, leader=tab.leader, pos=twips(tab.position)) for tab in paragraph.tabs
            ),
            ("spacing", "before"): twips(max(paragraph.before, 0)),
            ("spacing", "after"): twips(max(paragraph.after, 0)),
            # Single spacing is 240.
            ("spacing", "line"): round(240 * max(paragraph.look.leading / SINGLE_LINE, 1)),
            ("ind", "left"): twips(paragraph.left),
            ("ind", "right"): twips(paragraph.right),
            ("ind", "hanging"): twips(paragraph.hanging),
            ("jc", "val"): paragraph.look.align,
        }

    def paragraph(self, paragraph: Paragraph) -> str:
        """Return the markup that names a paragraph's style and states how the paragraph differs from it."""
        usual = self._paragraph_defaults[paragraph.style]
        own = _differences(self._paragraph_properties(paragraph), usual)
        if own.get(("pBdr", "")) is not None:
            # A side that is left out would keep the style's line.
            drawn = {side: border_markup({side: each}, with_gaps=True) for side, each in paragraph.borders.items()}
            own["pBdr", ""] = "".join(drawn.get(side, w(side, val="nil")) for side in SCHEMA_SIDES)
        if own.get(_NUMBER) == _UNNUMBERED:
            own[_NUMBER] = w("ilvl", val=0) + w("numId", val=self._numbering.uncounted)
        if own.get(("tabs", "")) == "":
            del own["tabs", ""]
        mark = self.run(paragraph.look, paragraph)
        return w("pPr", w("pStyle", val=self.ids[paragraph.style]) + _markup(own) + mark)

    def run(self, look: Look, paragraph: Paragraph) -> str:
        """Return the markup that states how a run differs from its paragraph's style. It is empty if it does not."""
        own = _markup(_differences(_run_properties(look), self._run_defaults[paragraph.style]))
        return w("rPr", own) if own else ""

    def numbered_heading_ids(self) -> dict[int, str]:
        """Return the id of each style of ours that numbers its headings, by level."""
        return {
            each.level: self.ids[name] for name, each in self._numbered_headings.items() if name not in self._office
        }

    def _definition(self, name: str) -> str:
        """Return the markup that defines one style. It takes its face from Normal, which may be the template's."""
        is_normal = name == "Normal"
        heading = re.fullmatch(r"heading (\d)", name)
        content = w("name", val=name)
        if not is_normal:
            content += w("basedOn", val=self.ids["Normal"])
        if heading:
            content += w("next", val=self.ids["Normal"])
        content += w("qFormat")
        outline = w("outlineLvl", val=int(heading[1]) - 1) if heading else ""
        content += w("pPr", _markup(_differences(self._paragraph_defaults[name], _UNSET)) + outline)
        inherited = _UNSET if is_normal else self._run_defaults["Normal"]
        content += w("rPr", _markup(_differences(self._run_defaults[name], inherited)))
        flags = {}
        if is_normal:
            flags["default"] = 1
        elif name.startswith("Memorial"):
            flags["customStyle"] = 1
        return w("style", content, type="paragraph", **flags, styleId=self.ids[name])

    def definitions(self) -> str:
        """Return the markup of the styles that the template lacks."""
        return "".join(self._definition(name) for name in self.ids if name.lower() not in self._office)
