"""Turns typed numbers into Word's own: those of headings and captions, their mentions, and the contents."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from pumpspec.report.word.content import Block, Bookmark, Inline, PageSetup, Paragraph, Picture, Text, paragraphs
from pumpspec.report.word.measuring import pages
from pumpspec.report.word.reading import CAPTION

_LABEL = re.compile(r"([^\W\d]+)([ \xa0])([0-9]{1,6})(?= [–—-] )")
# "Tabela 3 da NBR 5626" is another document's table.
_NOT_OURS = r"(?![\d]|[.,]\d|,? (?:d[aeo]s?|of|in)(?: the)? [A-Z])"


def number_headings(blocks: list[Block]) -> None:
    """A number that Word's counting would not give stays typed."""
    counts: list[int] = []
    for heading in (each for each in paragraphs(blocks) if each.number):
        following = [*counts, *[0] * heading.level][: heading.level]
        following[-1:] = [each + 1 for each in following[-1:]]
        if all(following) and heading.number == ".".join(map(str, following)):
            counts = following
        else:
            heading.content.insert(0, Text(f"{heading.number} ", heading.look))
            heading.number = ""


def _mentions(text: Text, labels: dict[str, str], pattern: re.Pattern[str]) -> list[Inline]:
    parts = pattern.split(text.text)
    return [
        Text(part, text.look, rf"REF {labels[part]} \h \* MERGEFORMAT" if position % 2 else "")
        for position, part in enumerate(parts)
        if part
    ]


def number_captions(blocks: list[Block]) -> None:
    """Once the memorial is merged into a larger report, a mention is renumbered with its caption."""
    labels: dict[str, str] = {}
    counts = Counter[str]()
    for caption in (each for each in paragraphs(blocks) if each.style == CAPTION and each.content):
        first = caption.content[0]
        if isinstance(first, Text) and (label := _LABEL.match(first.text)) and int(label[3]) == counts[label[1]] + 1:
            counts[label[1]] += 1
            labels[label[0]] = f"_Ref{900_000_001 + len(labels)}"
            parts = [Text(label[1] + label[2], first.look), Text(label[3], first.look, rf"SEQ {label[1]} \* ARABIC")]
            caption.content[:1] = [Bookmark(labels[label[0]], parts), Text(first.text[label.end() :], first.look)]
    pattern = re.compile(rf"\b({'|'.join(map(re.escape, labels))}){_NOT_OURS}")
    for paragraph in paragraphs(blocks) if labels else ():
        paragraph.content = [
            part
            for each in paragraph.content
            for part in (
                _mentions(each, labels, pattern) if isinstance(each, Text) and not paragraph.target else [each]
            )
        ]


def describe_figures(blocks: list[Block]) -> None:
    """A picture with no words of its own takes those of the caption above it."""
    for caption, figure in pairwise(blocks):
        if isinstance(caption, Paragraph) and caption.style == CAPTION and isinstance(figure, Paragraph):
            figure.content = [
                each._replace(description=each.description or caption.text) if isinstance(each, Picture) else each
                for each in figure.content
            ]


def fill_contents(blocks: list[Block], sheet: PageSetup) -> int:
    """Returns the number of pages. These are estimates, which Word replaces when it updates its fields."""
    numbers, total = pages(blocks, sheet)
    everything = list(paragraphs(blocks))
    anchored = {each.anchor: each for each in everything if each.anchor}
    names = {anchor: f"_Toc{900_000_001 + position}" for position, anchor in enumerate(anchored)}
    for entry in everything:
        if entry.target in anchored and entry.target in numbers:
            look, name = replace(entry.look, bold=False), names[entry.target]
            entry.style = f"toc {anchored[entry.target].level or 1}"
            entry.tabs.append(("right", sheet.width - entry.right, "dot"))
            entry.content += [Text("\t", look), Text(str(numbers[entry.target]), look, rf"PAGEREF {name} \h")]
        entry.target = names[entry.target] if entry.target in anchored and entry.target in numbers else ""
    for each in everything:
        each.anchor = names[each.anchor] if anchored.get(each.anchor) is each else ""
    return total
