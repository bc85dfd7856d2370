"""Turns typed numbers into Word's own: those of headings and captions, their mentions, and the contents."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from pumpspec.report.word.content import (
    Block,
    Bookmark,
    Inline,
    PageSetup,
    Paragraph,
    Picture,
    TabStop,
    Text,
    paragraphs,
)
from pumpspec.report.word.measuring import pages
from pumpspec.report.word.reading import CAPTION

# Bookmarks are numbered from here, in the nine digits that Word's own have.
_FIRST_BOOKMARK = 900_000_001
# Matches the start of a caption, such as the `Tabela 3` of `Tabela 3 – Perdas`.
_LABEL = re.compile(r"(?P<kind>[^\W\d]+)(?P<space>[ \xa0])(?P<number>[0-9]{1,6})(?= [–—-] )")
# Rules out a longer number, and another document's table, as in "Tabela 3 da NBR 5626".
_NOT_OURS = r"(?![\d]|[.,]\d|,? (?:d[aeo]s?|of|in)(?: the)? [A-Z])"


def number_headings(blocks: list[Block]) -> None:
    """Leave each heading's number for Word to count. A number that Word would not arrive at becomes plain text."""
    counts: list[int] = []
    for heading in paragraphs(blocks):
        if not heading.number:
            continue
        expected = (counts + [0] * heading.level)[: heading.level]
        if expected:
            expected[-1] += 1
        if all(expected) and heading.number == ".".join(map(str, expected)):
            counts = expected
        else:
            heading.content.insert(0, Text(f"{heading.number} ", heading.look))
            heading.number = ""


def _link_mentions(text: Text, bookmarks: dict[str, str], mention: re.Pattern[str]) -> list[Inline]:
    """Return a text split so that each mention of a caption is a field that refers to the caption's bookmark."""
    pieces: list[Inline] = []
    for position, piece in enumerate(mention.split(text.text)):
        # Splitting on a group puts the matches at the odd positions.
        code = rf"REF {bookmarks[piece]} \h \* MERGEFORMAT" if position % 2 else ""
        if piece:
            pieces.append(Text(piece, text.look, code))
    return pieces


def _bookmark_captions(blocks: list[Block]) -> dict[str, str]:
    """Make the number of each caption a field that Word counts, and return the bookmark's name for each label.

    A caption whose number is out of sequence is left as typed.
    """
    bookmarks: dict[str, str] = {}
    counts = Counter[str]()
    for caption in paragraphs(blocks):
        first = caption.content[0] if caption.style == CAPTION and caption.content else None
        if not isinstance(first, Text):
            continue
        label = _LABEL.match(first.text)
        if not label or int(label["number"]) != counts[label["kind"]] + 1:
            continue
        counts[label["kind"]] += 1
        name = bookmarks[label[0]] = f"_Ref{_FIRST_BOOKMARK + len(bookmarks)}"
        kind = Text(label["kind"] + label["space"], first.look)
        number = Text(label["number"], first.look, rf"SEQ {label['kind']} \* ARABIC")
        caption.content[:1] = [Bookmark(name, [kind, number]), Text(first.text[label.end() :], first.look)]
    return bookmarks


def number_captions(blocks: list[Block]) -> None:
    """Let Word count the captions, and link their mentions, so that both are renumbered in a larger report."""
    bookmarks = _bookmark_captions(blocks)
    if not bookmarks:
        return
    mention = re.compile(rf"\b({'|'.join(map(re.escape, bookmarks))}){_NOT_OURS}")
    for paragraph in paragraphs(blocks):
        # An entry of the contents is a link already.
        if paragraph.target:
            continue
        content: list[Inline] = []
        for each in paragraph.content:
            content += _link_mentions(each, bookmarks, mention) if isinstance(each, Text) else [each]
        paragraph.content = content


def describe_figures(blocks: list[Block]) -> None:
    """Give each picture that has no alternative text the text of the caption above it."""
    for caption, figure in pairwise(blocks):
        if isinstance(caption, Paragraph) and caption.style == CAPTION and isinstance(figure, Paragraph):
            figure.content = [
                each._replace(description=each.description or caption.text) if isinstance(each, Picture) else each
                for each in figure.content
            ]


def fill_contents(blocks: list[Block], sheet: PageSetup) -> int:
    """Add its page number to each entry of the table of contents, and return the number of pages.

    The numbers are estimates, which Word replaces when it updates its fields. Anchors take Word's form of name.
    """
    page_of_anchor, page_count = pages(blocks, sheet)
    all_paragraphs = list(paragraphs(blocks))
    anchored = {paragraph.anchor: paragraph for paragraph in all_paragraphs if paragraph.anchor}
    bookmarks = {anchor: f"_Toc{number}" for number, anchor in enumerate(anchored, _FIRST_BOOKMARK)}
    for entry in all_paragraphs:
        if entry.target not in anchored or entry.target not in page_of_anchor:
            entry.target = ""
            continue
        look = replace(entry.look, bold=False)
        bookmark = bookmarks[entry.target]
        entry.style = f"toc {anchored[entry.target].level or 1}"
        entry.tabs.append(TabStop("right", sheet.width - entry.right, "dot"))
        entry.content += [Text("\t", look), Text(str(page_of_anchor[entry.target]), look, rf"PAGEREF {bookmark} \h")]
        entry.target = bookmark
    # Of several paragraphs with one anchor, only the last keeps it.
    for paragraph in all_paragraphs:
        paragraph.anchor = bookmarks[paragraph.anchor] if anchored.get(paragraph.anchor) is paragraph else ""
    return page_count
