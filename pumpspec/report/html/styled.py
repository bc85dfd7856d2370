"""Parses a rendered page, and works out what its stylesheets declare for each element.

The back ends that do not apply all of the CSS themselves, such as the Word writer, ask here.
"""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2
import tinyhtml5

SIDES = ("top", "right", "bottom", "left")
FORCED_BREAKS = ("page", "always", "left", "right", "recto", "verso")
# The value of each CSS property, by its name.
Declared = dict[str, str]

# What a browser applies before any stylesheet.
_BROWSER_DEFAULTS = """
html, body, address, article, aside, blockquote, caption, center, dd, details, div, dl, dt, fieldset, figcaption,
figure, footer, form, h1, h2, h3, h4, h5, h6, header, hr, main, nav, ol, p, pre, section, summary, ul
{ display: block }
table { display: table }
li { display: list-item }
head, script, style, template, title, [hidden] { display: none }
b, strong, th, dt, h1, h2, h3, h4, h5, h6 { font-weight: bold }
i, em, cite, var, dfn { font-style: italic }
u, ins { text-decoration: underline }
s, del, strike { text-decoration: line-through }
code, kbd, samp, tt, pre { font-family: monospace }
pre { white-space: pre }
small { font-size: 83% }
mark { background: yellow }
sub { vertical-align: sub }
sup { vertical-align: super }
center, caption, th { text-align: center }
p, pre, dl, ol, ul, h1, h2, h3, h4, h5, h6 { margin: 1em 0 }
li > ol, li > ul { margin: 0 }
ol, ul { padding-left: 30pt }
dd { margin-left: 30pt }
blockquote { margin: 1em 30pt }
hr { margin: 0.5em 0; border-bottom: 0.5pt solid gray }
h1, h2, h3, h4, h5, h6, caption { break-after: avoid }
"""
# A declaration of a higher rank wins, whatever its selector.
_DEFAULT_RANK, _STYLESHEET_RANK, _INLINE_RANK, _IMPORTANT_RANK = range(4)
# The groups are the style and weight, the size, the line height and the family.
_FONT_SHORTHAND = re.compile(r"(.*?)([\d.]+(?:[a-z]+|%))(?:\s*/\s*(\S+))?\s+(.+)")
_LINE_STYLES = ("none", "hidden", "solid", "dotted", "dashed", "double", "groove", "ridge", "inset", "outset")


def _longhands(name: str, tokens: list[Any]) -> Declared:
    """Return one declaration as single properties: `margin`, for example, becomes `margin-top` and three more."""
    parts = [token.serialize() for token in tokens if token.type not in ("whitespace", "comment")]
    value = tinycss2.serialize(tokens).strip()
    if name in ("margin", "padding", "border-color") and 1 <= len(parts) <= 4:
        # CSS repeats the values given to make up the top, right, bottom and left.
        by_side = [*parts, parts[1]] if len(parts) == 3 else (parts * 4)[:4]
        box, dash, part = name.partition("-")
        return {f"{box}-{side}{dash}{part}": each for side, each in zip(SIDES, by_side, strict=True)}
    if name == "border" or (name.startswith("border-") and name.removeprefix("border-") in SIDES):
        line = {"width": "1px", "style": "none", "color": "currentcolor"}
        for each in parts:
            line["style" if each in _LINE_STYLES else "width" if each[0] in ".0123456789" else "color"] = each
        sides = SIDES if name == "border" else [name.removeprefix("border-")]
        return {f"border-{side}-{part}": each for side in sides for part, each in line.items()}
    if name == "font" and (font := _FONT_SHORTHAND.fullmatch(value)):
        return {
            "font-style": "italic" if "italic" in font[1] else "normal",
            "font-weight": "bold" if "bold" in font[1] else "normal",
            "font-size": font[2],
            "line-height": font[3] or "normal",
            "font-family": font[4],
        }
    if name == "background" and len(parts) == 1 and "url(" not in value:
        return {"background-color": value}
    return {name.removeprefix("page-") if name.startswith("page-break") else name: value}


def _declarations(content: Any, important: bool | None = None) -> Declared:
    """Return the declarations of a rule: those that are `!important`, those that are not, or with None all."""
    declared: Declared = {}
    for each in tinycss2.parse_blocks_contents(content):
        if each.type == "declaration" and important in (None, each.important):
            declared |= _longhands(each.lower_name, each.value)
    return declared


def _printed_rules(css: Any) -> Iterator[Any]:
    """Yield the rules that apply on paper, including those inside `@media print`."""
    for rule in tinycss2.parse_rule_list(css, skip_comments=True, skip_whitespace=True):
        if rule.type == "at-rule" and rule.lower_at_keyword == "media":
            if re.search(r"\b(print|all)\b", tinycss2.serialize(rule.prelude)):
                yield from _printed_rules(rule.content or [])
        elif rule.type != "error":
            yield rule


def text_of(element: Element) -> str:
    """Return all the text inside an element, with its white space collapsed."""
    return re.sub(r"[ \t\r\n]+", " ", "".join(element.itertext())).strip(" ")


def classes(element: Element) -> list[str]:
    """Return the names in an element's `class` attribute."""
    return element.get("class", "").split()


class StyledPage:
    """A page as a tree of elements, with no comments and no namespaces, and with its styles.

    `sheet` holds the declarations of the `@page` rule. `margin_boxes` holds those of its headers and footers, such as
    `top-left`, under "" for every page and under ":first" for the first.
    """

    def __init__(self, html: str) -> None:
        self.root: Element = tinyhtml5.parse(html, namespace_html_elements=False)
        for element in self.root.iter():
            element[:] = _without_comments(element)
            element.tag = element.tag.rpartition("}")[2]
            named = {name: value for name, value in element.attrib.items() if "/xmlns/}" not in name}
            element.attrib = {name.rpartition("}")[2]: value for name, value in named.items()}
        self.body = next(self.root.iter("body"), self.root)
        self.sheet: Declared = {}
        self.margin_boxes: dict[str, dict[str, Declared]] = {"": {}, ":first": {}}
        self._matcher = cssselect2.Matcher()
        self._wrappers = {self.root: cssselect2.ElementWrapper.from_html_root(self.root)}
        self._parents = {child: parent for parent in self.root.iter() for child in parent}
        self._declared: dict[tuple[Element, str | None], Declared] = {}
        self._add_stylesheet(_BROWSER_DEFAULTS, _DEFAULT_RANK)
        for style in self.root.iter("style"):
            self._add_stylesheet(style.text or "", _STYLESHEET_RANK)

    def _add_stylesheet(self, css: str, rank: int) -> None:
        """Take in the rules of a stylesheet. A rule whose selector is not understood is skipped, as in a browser."""
        for rule in _printed_rules(css):
            if rule.type == "qualified-rule":
                try:
                    selectors = cssselect2.compile_selector_list(rule.prelude)
                except cssselect2.SelectorError:
                    continue
                payload = (
                    (rank, _declarations(rule.content, False)),
                    (_IMPORTANT_RANK, _declarations(rule.content, True)),
                )
                for selector in selectors:
                    self._matcher.add_selector(selector, payload)
            elif rule.lower_at_keyword == "page":
                self._add_page(tinycss2.serialize(rule.prelude).strip(), rule.content or [])

    def _add_page(self, selector: str, content: Any) -> None:
        """Take in an `@page` rule, whose `selector` is empty if it applies to every page."""
        if not selector:
            self.sheet |= _declarations(content)
        for box in tinycss2.parse_blocks_contents(content):
            if box.type == "at-rule" and selector in self.margin_boxes:
                self.margin_boxes[selector].setdefault(box.lower_at_keyword, {}).update(
                    _declarations(box.content or [])
                )

    def _wrapper(self, element: Element) -> Any:
        """Return the element as cssselect2 needs it in order to match selectors."""
        if element not in self._wrappers:
            siblings = self._wrapper(self._parents[element]).iter_children()
            self._wrappers |= {each.etree_element: each for each in siblings}
        return self._wrappers[element]

    def declared(self, element: Element, pseudo: str | None = None) -> Declared:
        """Return the declarations that win for an element, or for its `pseudo` element. Nothing is inherited.

        Ask before moving the element or its siblings, since selectors are matched against the tree as it is.
        """
        if (element, pseudo) not in self._declared:
            matches = self._matcher.match(self._wrapper(element))
            ranked = [each for _, _, own, payload in matches if own == pseudo for each in payload]
            if not pseudo and element.get("style"):
                ranked.append((_INLINE_RANK, _declarations(element.get("style"))))
            ranked.sort(key=lambda each: each[0])
            self._declared[element, pseudo] = {name: value for _, each in ranked for name, value in each.items()}
        return self._declared[element, pseudo]

    def is_block(self, element: Element) -> bool:
        """Tell whether an element starts on a line of its own."""
        return self.declared(element).get("display") in ("block", "flex", "grid", "table", "list-item", "flow-root")

    def breaks(self, element: Element, where: str) -> str:
        """Return "page", "avoid" or "" for a page break `where`: "before", "after" or "inside" the element."""
        value = self.declared(element).get(f"break-{where}", "")
        return "page" if value in FORCED_BREAKS else "avoid" if value.startswith("avoid") else ""

    def page_target(self, element: Element) -> str | None:
        """Return the id whose page number is printed after this link, as in the contents, or None."""
        link = element.get("href", "")
        prints_page = link.startswith("#") and "target-counter" in self.declared(element, "after").get("content", "")
        return link[1:] if prints_page else None

    def meta(self, name: str) -> str:
        """Return the content of the page's `<meta>` of that name, or "" if it has none."""
        return next((each.get("content", "") for each in self.root.iter("meta") if each.get("name") == name), "")

    @property
    def title(self) -> str:
        """Return the text of the page's `<title>`."""
        return next(map(text_of, self.root.iter("title")), "")


def _without_comments(parent: Element) -> list[Element]:
    """Return the children that are not comments. The text that follows a comment is moved to what precedes it."""
    kept: list[Element] = []
    for child in parent:
        if not callable(child.tag):
            kept.append(child)
        elif kept:
            kept[-1].tail = (kept[-1].tail or "") + (child.tail or "")
        else:
            parent.text = (parent.text or "") + (child.tail or "")
    return kept
