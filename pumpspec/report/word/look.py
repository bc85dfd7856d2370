"""What a stylesheet's declarations come to, in points and hexadecimal colours."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from tinycss2.color3 import parse_color

from pumpspec.report import fonts
from pumpspec.report.html.styled import SIDES, Declared

# The memorial's own face is a Times, and every Word has this one.
SERIF = "Times New Roman"
_FAMILIES = {
    fonts.FAMILY: SERIF,
    "serif": SERIF,
    "sans-serif": "Arial",
    "monospace": "Courier New",
    fonts.MONOSPACE_FAMILY: "Courier New",
}
_POINTS = {"pt": 1, "px": 0.75, "": 0.75, "mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72, "pc": 12, "rem": 11}
_LENGTH = re.compile(r"(-?(?:\d+\.?\d*|\.\d+))([a-z%]*)")
_ALIGNMENTS = {"left": "left", "start": "left", "center": "center", "right": "right", "end": "right", "justify": "both"}
_SCRIPTS = {"sub": "subscript", "sup": "superscript", "super": "superscript"}
_LINES = {"dotted": "dotted", "dashed": "dashed", "double": "double"}
# Word takes nothing longer than 22 inches.
_LONGEST = 1584
SINGLE_LINE = 1.15


def points(value: str | None, em: float = 11, whole: float = 0) -> float:
    """Zero for what is no length. A percentage is of `whole`."""
    if not (length := _LENGTH.fullmatch((value or "").strip().lower())):
        return 0
    size = float(length[1]) * {**_POINTS, "em": em, "%": whole / 100}.get(length[2], 0)
    return max(-_LONGEST, min(size, _LONGEST))


def colour(value: str | None) -> str:
    parsed = parse_color(value or "")
    if parsed is None or isinstance(parsed, str) or not parsed.alpha:
        return ""
    return "".join(f"{round(255 * min(max(1 + (each - 1) * parsed.alpha, 0), 1)):02X}" for each in parsed[:3])


@dataclass(frozen=True)
class Look:
    """What an element hands down to its content."""

    font: str = SERIF
    size: float = 12
    bold: bool = False
    italic: bool = False
    underline: bool = False
    strike: bool = False
    capitals: bool = False
    colour: str = "000000"
    shade: str = ""
    tracking: float = 0
    script: str = ""
    align: str = "left"
    leading: float = SINGLE_LINE
    white_space: str = "normal"

    def within(self, tag: str, declared: Declared) -> "Look":
        get = declared.get
        script = _SCRIPTS.get(tag) or _SCRIPTS.get(get("vertical-align", ""), "")
        # Word shrinks a subscript itself.
        size = self.size if script else max(points(get("font-size"), self.size, self.size), 0) or self.size
        family = get("font-family", "").split(",")[0].strip("\"' ")
        weight, height, lines = get("font-weight"), get("line-height", ""), get("text-decoration", "")
        leading = points(height + "em" * height[-1:].isdigit(), size, size) / size
        return replace(
            self,
            font=self.font if family in ("", "inherit") else _FAMILIES.get(family, family),
            size=size,
            bold=self.bold if weight in (None, "inherit") else weight in ("bold", "bolder", "600", "700", "800", "900"),
            italic=get("font-style", "italic" * self.italic) in ("italic", "oblique"),
            underline=self.underline or "underline" in lines,
            strike=self.strike or "line-through" in lines,
            capitals=get("text-transform", "uppercase" * self.capitals) == "uppercase",
            colour=colour(get("color")) or self.colour,
            tracking=points(get("letter-spacing"), size) if "letter-spacing" in declared else self.tracking,
            script=script or self.script,
            align=_ALIGNMENTS.get(get("text-align", ""), self.align),
            leading=leading if leading > 0 else self.leading,
            white_space=get("white-space", self.white_space),
        )


class Border(NamedTuple):
    width: float
    line: str
    colour: str
    gap: float = 0


def edges(declared: Declared, box: str, look: Look, whole: float) -> dict[str, float]:
    """Its margins or its padding, by side."""
    return {side: points(declared.get(f"{box}-{side}"), look.size, whole) for side in SIDES}


def borders(declared: Declared, look: Look) -> dict[str, Border]:
    found = {}
    for side, gap in edges(declared, "padding", look, 0).items():
        width, line, shade = (declared.get(f"border-{side}-{part}") for part in ("width", "style", "color"))
        if line not in (None, "none", "hidden") and (thickness := points(width, look.size)) > 0:
            found[side] = Border(thickness, _LINES.get(line or "", "single"), colour(shade) or look.colour, gap)
    return found
