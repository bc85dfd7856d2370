"""Turns the engineer's own sections, from `report.text`, into HTML, and sees that each is printed once."""

from collections.abc import Sequence
from typing import Any

from markupsafe import Markup, escape

from pumpspec.report.equations.ledger import Ledger
from pumpspec.report.html.images import data_url
from pumpspec.spec.models.passages import Passage, markdown_parser
from pumpspec.spec.models.root import Spec

# A passage's own title is a heading of level 1 or 2, so its highest heading goes below those.
_HIGHEST_LEVEL, _LOWEST_LEVEL = 3, 6


class Passages:
    """The `passages` of the templates. It remembers which have been handed out."""

    def __init__(self, spec: Spec, ledger: Ledger) -> None:
        self._spec, self._ledger = spec, ledger
        self._unplaced = dict(enumerate(spec.report.text))

    def after(self, section: str | None) -> list[Passage]:
        """Return the passages that follow `section`. With None, return all that are left, so that none is lost."""
        positions = [n for n, each in self._unplaced.items() if section in (None, each.after)]
        return [self._unplaced.pop(position) for position in positions]

    def html(self, passage: Passage) -> Markup:
        """Return a passage's Markdown as HTML, with its headings lowered and its pictures embedded."""
        parser = markdown_parser()
        path = ("report", "text", self._spec.report.text.index(passage))
        tokens = parser.parse(passage.markdown)
        top_level = min((int(token.tag[1]) for token in tokens if token.type == "heading_open"), default=1)
        for position, token in enumerate(tokens):
            if token.type in ("heading_open", "heading_close"):
                token.tag = f"h{min(int(token.tag[1]) - top_level + _HIGHEST_LEVEL, _LOWEST_LEVEL)}"
            for child in (child for child in token.children or () if child.type == "image"):
                child.attrs["src"] = data_url(passage.pictures[child.attrs["src"]], self._spec, path)
                if len(token.children) == 1 and tokens[position - 1].type == "paragraph_open":
                    self._make_figure(tokens[position - 1 : position + 2], child.content)
        return Markup(parser.renderer.render(tokens, parser.options, {}))

    def _make_figure(self, paragraph: Sequence[Any], title: str) -> None:
        """Turn the three tokens of a paragraph that holds only a picture into a figure, numbered if it has a title."""
        caption = (
            f'<figcaption class="caption">{self._ledger.caption("figure")} – {escape(title)}</figcaption>'
            if title
            else ""
        )
        for token, html in ((paragraph[0], f"<figure>{caption}"), (paragraph[2], "</figure>")):
            token.type, token.content = "html_block", html
