"""Turns a typeset expression into Office Math, so that its fractions, roots and powers are Word's own."""

import re
from itertools import groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pumpspec.report.html.styled import classes
from pumpspec.report.word.content import Math
from pumpspec.report.word.look import Look
from pumpspec.report.word.markup import escaped, w
from pumpspec.report.word.measuring import text_width

# An element with one of these classes cannot be set as plain text.
STRUCTURES = {"fraction", "fence", "root"}
_OPERATORS = "=+−·×≤≥<>"
# Matches a number with its separators, a word, a space, or any other sign.
_TOKEN = re.compile(r"\d+(?:[.,\u00a0\u202f\u2009]\d+)*|[^\W\d]+|\s+|.", re.DOTALL)
_SYMBOL = re.compile(r"[0-9.,]*[0-9]|[α-ω]")
# Besides Word's styles for mathematics, a run may have one of these, which set it as ordinary text.
_TEXT_STYLES = ("text", "bold text")
# Cambria Math is this much wider than the Times that is measured.
_MATH_FONT_WIDTH = 1.12
# The size of a subscript or a superscript, as a share of its base's.
_SCRIPT_SIZE = 0.72
# LibreOffice sets a formula at a size of its own, maybe in a wider face, and cuts off what passes the margin.
_LEAST_BREAKING_SIZE = 12


class _Atom(NamedTuple):
    """A piece of a formula as markup, with its estimated size in ems."""

    markup: str
    width: float
    height: float = 1.2
    # A run of text has these two. A fraction or any other structure has neither.
    token: str = ""
    style: str = ""
    # A subscripted atom keeps the markup of its base and subscript, so that a superscript can join them.
    base_and_subscript: str = ""

    @property
    def is_operator(self) -> bool:
        return bool(self.token) and self.token in _OPERATORS


def _m(tag: str, content: str) -> str:
    """Return an element of the Office Math namespace."""
    return f"<m:{tag}>{content}</m:{tag}>"


def _joined(atoms: list[_Atom]) -> _Atom:
    """Return the atoms side by side as one. Neighbouring runs of ordinary text become a single run."""
    markup = ""
    for style, group in groupby(atoms, lambda each: each.style):
        if style in _TEXT_STYLES:
            markup += _run("".join(each.token for each in group), style).markup
        else:
            markup += "".join(each.markup for each in group)
    return _Atom(markup, sum(each.width for each in atoms), max((each.height for each in atoms), default=0))


def _in_parentheses(inside: _Atom) -> _Atom:
    return _Atom(_m("d", _m("e", inside.markup)), inside.width + 0.9, inside.height)


def _run(text: str, style: str = "text") -> _Atom:
    """Return a run of text. `style` is one of `_TEXT_STYLES`, or one of Word's: `p` (upright), `i`, `b` or `bi`."""
    bold = w("b") if style == "bold text" else ""
    font = w("rPr", w("rFonts", ascii="Cambria Math", hAnsi="Cambria Math") + bold)
    properties = _m("rPr", "<m:nor/>" if style in _TEXT_STYLES else f'<m:sty m:val="{style}"/>')
    markup = _m("r", f'{properties}{font}<m:t xml:space="preserve">{escaped(text)}</m:t>')
    spacing = 0.5 if text in _OPERATORS else 0
    return _Atom(markup, text_width(text, Look(size=_MATH_FONT_WIDTH)) + spacing, token=text, style=style)


def _text_style(bold: bool) -> str:
    return "bold text" if bold else "text"


def _style_of(token: str, italic: bool, bold: bool) -> str:
    """Return the style of a token: italic for a variable, upright for a number or a Greek letter, and else text."""
    if italic and token.isalpha():
        return "bi" if bold else "i"
    if _SYMBOL.fullmatch(token):
        return "b" if bold else "p"
    return _text_style(bold)


def _leading_operator(operator: str) -> _Atom:
    """Return an operator that starts a line. It is set as text, or LibreOffice would show a missing operand."""
    return _run(f"{operator} ")._replace(token=operator, style="")


def _with_script(base: _Atom, tag: str, script: _Atom) -> _Atom:
    """Return `base` with a subscript or a superscript, as `tag` is `sub` or `sup`."""
    width = base.width + _SCRIPT_SIZE * script.width
    height = base.height + 0.1
    script_markup = _m(tag, script.markup)
    if tag == "sup" and base.base_and_subscript:
        return _Atom(_m("sSubSup", base.base_and_subscript + script_markup), width, height)
    content = _m("e", base.markup) + script_markup
    if tag == "sup":
        return _Atom(_m("sSup", content), width, height)
    return _Atom(_m("sSub", content), width, height, base_and_subscript=content)


def _add_text(atoms: list[_Atom], text: str | None, italic: bool, bold: bool) -> None:
    """Append the tokens of a text to `atoms`. A closing parenthesis gathers everything since the opening one."""
    for token in _TOKEN.findall(text or ""):
        if token.isspace():
            # Word puts its own space around an operator.
            if atoms and not atoms[-1].is_operator and atoms[-1].token != " ":
                atoms.append(_run(" ", _text_style(bold)))
        elif token in _OPERATORS:
            _drop_trailing_space(atoms)
            atoms.append(_run(token, "p") if atoms or token == "−" else _leading_operator(token))
        elif token == ")" and (openings := [index for index, atom in enumerate(atoms) if atom.token == "("]):
            start = openings[-1]
            atoms[start:] = [_in_parentheses(_joined(atoms[start + 1 :]))]
        else:
            atoms.append(_run(token, _style_of(token, italic, bold)))


def _drop_trailing_space(atoms: list[_Atom]) -> None:
    if atoms and atoms[-1].token == " ":
        atoms.pop()


def _content_of(element: Element, bold: bool) -> _Atom:
    """Return everything inside an element as one atom."""
    atoms: list[_Atom] = []
    _add_content(atoms, element, italic=False, bold=bold)
    _drop_trailing_space(atoms)
    return _joined(atoms)


def _add_content(atoms: list[_Atom], element: Element, italic: bool, bold: bool) -> None:
    """Append the text and the children of an element to `atoms`."""
    _add_text(atoms, element.text, italic, bold)
    for child in element:
        _add_element(atoms, child, italic, bold)
        _add_text(atoms, child.tail, italic, bold)


def _add_element(atoms: list[_Atom], element: Element, italic: bool = False, bold: bool = False) -> None:
    """Append an element to `atoms`. A subscript or a superscript attaches to the atom before it."""
    kinds = classes(element)
    if element.tag in ("sub", "sup"):
        atoms.append(_with_script(atoms.pop() if atoms else _run(""), element.tag, _content_of(element, bold)))
    elif "fraction" in kinds and len(element) == 2:
        top, bottom = (_content_of(each, bold) for each in element)
        markup = _m("f", _m("num", top.markup) + _m("den", bottom.markup))
        atoms.append(_Atom(markup, max(top.width, bottom.width) + 0.3, top.height + bottom.height))
    elif "root" in kinds:
        inside = _content_of(element, bold)
        markup = _m("rad", _m("radPr", '<m:degHide m:val="1"/>') + "<m:deg/>" + _m("e", inside.markup))
        atoms.append(_Atom(markup, inside.width + 0.9, inside.height + 0.2))
    elif "fence" in kinds:
        atoms.append(_in_parentheses(_content_of(element, bold)))
    else:
        is_italic = italic or element.tag in ("i", "em", "var")
        is_bold = bold or element.tag in ("b", "strong")
        _add_content(atoms, element, is_italic, is_bold)


def inline(element: Element, size: float) -> Math:
    """Return an element as a formula within a line of text, whose font has this `size`."""
    atoms: list[_Atom] = []
    _add_element(atoms, element)
    whole = _joined(atoms)
    return Math(_m("oMath", whole.markup), whole.width * size, whole.height * size)


def _sides(atoms: list[_Atom]) -> list[list[list[_Atom]]]:
    """Split an equation before each `=` into sides, and each side before each sign into terms.

    The symbol that is being defined stays with the first side, so that it is never alone on a line.
    """
    sides: list[list[list[_Atom]]] = [[[]]]
    for previous, atom in zip([None, *atoms], atoms, strict=False):
        is_first_term = len(sides) == 1 and len(sides[0]) == 1
        if previous and atom.token == "=" and not is_first_term:
            sides.append([[]])
        elif previous and atom.token in ("=", "+", "−") and not previous.is_operator:
            sides[-1].append([])
        sides[-1][-1].append(atom)
    return sides


def displayed(element: Element, size: float, room: float) -> list[Math]:
    """Return an equation as lines no wider than `room`, because LibreOffice cannot wrap a formula.

    A line breaks before an `=`, or before a sign if one side is too wide by itself.
    """
    atoms: list[_Atom] = []
    _add_content(atoms, element, italic=False, bold=False)
    _drop_trailing_space(atoms)
    room_in_ems = room / max(size, _LEAST_BREAKING_SIZE)
    lines: list[list[_Atom]] = [[]]
    for terms in _sides(atoms):
        side = [atom for term in terms for atom in term]
        pieces = [side] if _joined(side).width <= room_in_ems else terms
        for piece in pieces:
            if lines[-1] and _joined(lines[-1] + piece).width > room_in_ems:
                lines.append([_leading_operator(piece[0].token), *piece[1:]])
            else:
                lines[-1] += piece
    return [
        Math(_m("oMath", line.markup), line.width * size, line.height * size, displayed=True)
        for line in map(_joined, lines)
    ]
