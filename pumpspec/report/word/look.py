"""Resolves CSS declarations to what Word needs: lengths in points, and colours in hexadecimal."""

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
_POINTS_PER_UNIT = {"pt": 1, "px": 0.75, "": 0.75, "mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72, "pc": 12, "rem": 11}
_LENGTH = re.compile(r"(-?(?:\d+\.?\d*|\.\d+))([a-z%]*)")
_ALIGNMENTS = {"left": "left", "start": "left", "center": "center", "right": "right", "end": "right", "justify": "both"}
_SCRIPTS = {"sub": "subscript", "sup": "superscript", "super": "superscript"}
_BORDER_LINES = {"dotted": "dotted", "dashed": "dashed", "double": "double"}
# Word takes nothing longer than 22 inches.
_LONGEST = 1584
# The height of Word's single-spaced line, as a multiple of the font's size.
SINGLE_LINE = 1.15
_BOLD_WEIGHTS = ("bold", "bolder", "600", "700", "800", "900")


def points(value: str | None, em: float = 11, whole: float = 0) -> float:
    """Return a CSS length in points, or zero if `value` is no length.

    `em` is the size of the font, and `whole` is the length that a percentage is of.
    """
    length = _LENGTH.fullmatch((value or "").strip().lower())
    if not length:
        return 0
    number, unit = length.groups()
    scales = {**_POINTS_PER_UNIT, "em": em, "%": whole / 100}
    return max(-_LONGEST, min(float(number) * scales.get(unit, 0), _LONGEST))


def colour(value: str | None) -> str:
    """Return a CSS colour as `RRGGBB`, or an empty text if it is transparent or is no colour."""
    parsed = parse_color(value or "")
    if parsed is None or isinstance(parsed, str) or not parsed.alpha:
        return ""
    # Word has no transparency, so the colour is blended with the white of the page.
    blended = (1 + (channel - 1) * parsed.alpha for channel in parsed[:3])
    return "".join(f"{round(255 * min(max(channel, 0), 1)):02X}" for channel in blended)


@dataclass(frozen=True)
class Look:
    """The properties of text that an element's content inherits.

    `shade` is the colour of the background, and `tracking` is the extra space between letters. `script` is `subscript`,
    `superscript` or empty. `leading` is the height of a line as a multiple of `size`.
    """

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
        """Return the look inside a child element that has this tag and these declarations."""
        script = _SCRIPTS.get(tag) or _SCRIPTS.get(declared.get("vertical-align", ""), "")
        stated_size = points(declared.get("font-size"), self.size, self.size)
        # Word shrinks a subscript itself.
        size = stated_size if stated_size > 0 and not script else self.size
        family = declared.get("font-family", "").split(",")[0].strip("\"' ")
        weight = declared.get("font-weight")
        slant = declared.get("font-style")
        transform = declared.get("text-transform")
        decoration = declared.get("text-decoration", "")
        line_height = declared.get("line-height", "")
        if line_height[-1:].isdigit():
            line_height += "em"
        leading = points(line_height, size, size) / size
        return replace(
            self,
            font=self.font if family in ("", "inherit") else _FAMILIES.get(family, family),
            size=size,
            bold=self.bold if weight in (None, "inherit") else weight in _BOLD_WEIGHTS,
            italic=self.italic if slant is None else slant in ("italic", "oblique"),
            underline=self.underline or "underline" in decoration,
            strike=self.strike or "line-through" in decoration,
            capitals=self.capitals if transform is None else transform == "uppercase",
            colour=colour(declared.get("color")) or self.colour,
            tracking=points(declared["letter-spacing"], size) if "letter-spacing" in declared else self.tracking,
            script=script or self.script,
            align=_ALIGNMENTS.get(declared.get("text-align", ""), self.align),
            leading=leading if leading > 0 else self.leading,
            white_space=declared.get("white-space", self.white_space),
        )


class Border(NamedTuple):
    """A line along one side of a box. `line` is its style in Word, and `gap` is its distance from the text."""

    width: float
    line: str
    colour: str
    gap: float = 0


def edges(declared: Declared, box: str, look: Look, whole: float) -> dict[str, float]:
    """Return an element's `margin` or `padding`, as `box` says, by side. A percentage is of `whole`."""
    return {side: points(declared.get(f"{box}-{side}"), look.size, whole) for side in SIDES}


def left_share_of_spare_width(declared: Declared) -> float:
    """Return the share of the width that an element leaves over which its `auto` margins put on its left."""
    if declared.get("margin-left") != "auto":
        return 0
    return 0.5 if declared.get("margin-right") == "auto" else 1


def borders(declared: Declared, look: Look) -> dict[str, Border]:
    """Return the border of each side of an element that has a visible one."""
    visible = {}
    for side, gap in edges(declared, "padding", look, 0).items():
        style = declared.get(f"border-{side}-style")
        width = points(declared.get(f"border-{side}-width"), look.size)
        if style not in (None, "none", "hidden") and width > 0:
            line_colour = colour(declared.get(f"border-{side}-color")) or look.colour
            visible[side] = Border(width, _BORDER_LINES.get(style or "", "single"), line_colour, gap)
    return visible
