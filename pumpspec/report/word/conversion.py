"""HTML to Word."""

from functools import partial
from itertools import count
from typing import Any

from pumpspec.messages import msg, reason_of
from pumpspec.report.html.styled import StyledPage
from pumpspec.report.word import references
from pumpspec.report.word.content import Block, Paragraph, paragraphs
from pumpspec.report.word.numbering import Numbering
from pumpspec.report.word.package import OWN_LINE, Package, TemplateError
from pumpspec.report.word.reading import HtmlReader
from pumpspec.report.word.running import running_line
from pumpspec.report.word.styles import Styles
from pumpspec.report.word.writing import Writer
from pumpspec.spec.diagnostics import Problem
from pumpspec.spec.models.root import Spec

# Clear of the ids that a template's header has for its own bookmarks and pictures.
_FIRST_ID = 10_001


def to_docx(html: str, template: bytes | None = None) -> bytes:
    page = StyledPage(html)
    package = Package(template, page)
    reader = HtmlReader(page, package.sheet)
    body = reader.body() or [Paragraph("Normal", reader.look)]
    references.number_headings(body)
    references.describe_figures(body)
    references.number_captions(body)
    total = references.fill_contents(body, package.sheet)
    stories: dict[Any, list[Block]] = {package.part: body}
    for kind, first, part in package.running_parts():
        # The template's own style has its own size and tab stops, which our line would not fit.
        style = f"Memorial {kind}" if kind in package.styles else kind
        line = running_line(reader, kind, style, total, first_page=first)
        line.anchor = f"{OWN_LINE}{len(stories)}"
        stories[part] = [line]
    everything = [each for blocks in stories.values() for each in paragraphs(blocks)]
    numbering = Numbering(package.first_free_numbering, everything)
    styles, ids = Styles(everything, reader.look, package.styles, numbering), count(_FIRST_ID)
    for part, blocks in stories.items():
        package.fill(part, Writer(styles, partial(package.embed, part), ids).blocks(blocks))
    package.define(styles.definitions(), *numbering.markup(styles.counting()))
    if any(each.target for each in everything):
        package.ask_to_update_fields()
    package.describe(page)
    return package.saved()


def memorial_docx(html: str, spec: Spec) -> bytes:
    template = spec.report.word_template
    try:
        return to_docx(html, template.content if template else None)
    except TemplateError as error:
        problem = Problem(
            msg("cannot read the Word template: {reason}", reason=reason_of(error)),
            msg("open it in Word, and save it again"),
            ("report", "word_template"),
        )
        raise spec.document.error([problem]) from None
