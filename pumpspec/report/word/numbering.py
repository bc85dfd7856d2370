"""Defines how Word numbers the headings and the lists."""

from collections.abc import Iterable

from pumpspec.report.word.content import Marker, Paragraph
from pumpspec.report.word.markup import w

_BULLETS = "•–·"
_WORD_LEVELS = 9


def _level(level: int, kind: str, text: str, start: int = 1, extra: str = "") -> str:
    """Return one level of a numbering. In `text`, `%1` stands for the count of the first level, and so on."""
    content = w("start", val=start) + w("numFmt", val=kind) + extra + w("lvlText", val=text) + w("lvlJc", val="left")
    return w("lvl", content, ilvl=level)


def _outline_levels(heading_styles: dict[int, str]) -> str:
    """Return the levels that number headings as 1, 1.1, 1.1.1 and so on."""
    markup = ""
    for level in range(_WORD_LEVELS):
        style = w("pStyle", val=heading_styles[level + 1]) if level + 1 in heading_styles else ""
        text = ".".join(f"%{each + 1}" for each in range(level + 1))
        markup += _level(level, "decimal", text, extra=style + w("suff", val="space"))
    return markup


def _list_levels(marker: Marker) -> str:
    """Return the levels of a list, from the outermost down to the marker's own."""
    markup = ""
    for level in range(marker.level + 1):
        if marker.kind == "bullet":
            text = _BULLETS[level % len(_BULLETS)]
        else:
            text = "" if marker.kind == "none" else f"%{level + 1}."
        markup += _level(level, marker.kind, text, marker.start)
    return markup


class Numbering:
    """The ids of the document's numberings, counted from `first_free`, which the template does not use."""

    def __init__(self, first_free: int, paragraphs: Iterable[Paragraph]) -> None:
        self.headings = first_free
        # A heading with no number takes this one. Word itself writes 0, which validators take for a missing definition.
        self.uncounted = first_free + 1
        markers = dict.fromkeys(paragraph.marker for paragraph in paragraphs if paragraph.marker)
        self.lists: dict[Marker, int] = {marker: number for number, marker in enumerate(markers, first_free + 2)}

    def markup(self, heading_styles: dict[int, str]) -> tuple[str, str]:
        """Return the definitions of the numberings, and their instances.

        `heading_styles` holds the id of the style of each level of numbered heading.
        """
        levels_by_id = {
            self.headings: _outline_levels(heading_styles),
            self.uncounted: _level(0, "none", "", extra=w("suff", val="nothing")),
            **{number: _list_levels(marker) for marker, number in self.lists.items()},
        }
        kind = w("multiLevelType", val="multilevel")
        definitions = (w("abstractNum", kind + levels, abstractNumId=number) for number, levels in levels_by_id.items())
        instances = (w("num", w("abstractNumId", val=number), numId=number) for number in levels_by_id)
        return "".join(definitions), "".join(instances)
