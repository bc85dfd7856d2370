"""Writes XML. Every text and attribute goes through `escaped`, so what a user typed stays text."""

import re
from html import escape

NAMESPACES = {
    "w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main",
    "m": "http://schemas.openxmlformats.org/officeDocument/2006/math",
    "r": "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
    "wp": "http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing",
    "a": "http://schemas.openxmlformats.org/drawingml/2006/main",
    "pic": "http://schemas.openxmlformats.org/drawingml/2006/picture",
}
# Drawings and page sizes are measured in English Metric Units.
EMU_PER_POINT = 12_700
# The sides of a box, in the order that the schema requires.
SCHEMA_SIDES = ("top", "left", "bottom", "right")
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def legal(text: str) -> str:
    """Return text with a space for each character that XML cannot hold, so that no two numbers run together."""
    return _ILLEGAL.sub(" ", text)


def escaped(text: object) -> str:
    """Return any value as text that is safe inside an element or an attribute."""
    return escape(legal(str(text)))


def w(tag: str, content: str = "", /, **attributes: object) -> str:
    """Return an element of Word's main namespace, `w:`. `content` is markup, and the attributes are escaped here."""
    named = "".join(f' w:{name}="{escaped(value)}"' for name, value in attributes.items())
    return f"<w:{tag}{named}>{content}</w:{tag}>" if content else f"<w:{tag}{named}/>"


def rooted(tag: str, content: str) -> str:
    """Return an element that declares every namespace, and so can be parsed by itself."""
    declarations = " ".join(f'xmlns:{prefix}="{name}"' for prefix, name in NAMESPACES.items())
    return f"<w:{tag} {declarations}>{content}</w:{tag}>"


def twips(length: float) -> int:
    """Return a length in points as twentieths of a point, which is Word's usual unit."""
    return round(20 * length)
