"""Runs the steps that turn the memorial's HTML into a .docx."""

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

# Our ids start high, to stay clear of those that a template's header gives its own bookmarks and pictures.
_FIRST_ID = 10_001


def to_docx(html: str, template: bytes | None = None) -> bytes:
    """Return the page as a .docx, set in the office's Word `template` if there is one.

    Raises `TemplateError` if the template cannot be read.
    """
    page = StyledPage(html)
    package = Package(template, page)
    reader = HtmlReader(page, package.sheet)
    body = reader.body() or [Paragraph("Normal", reader.look)]
    references.number_headings(body)
    references.describe_figures(body)
    references.number_captions(body)
    page_count = references.fill_contents(body, package.sheet)

    # The body, each header and each footer is a part of the package.
    blocks_of_part: dict[Any, list[Block]] = {package.part: body}
    for kind, is_first_page, part in package.running_parts():
        # The template's own style has its own size and tab stops, which our line would not fit.
        style = f"Memorial {kind}" if kind in package.styles else kind
        line = running_line(reader, kind, style, page_count, first_page=is_first_page)
        line.anchor = f"{OWN_LINE}{len(blocks_of_part)}"
        blocks_of_part[part] = [line]

    all_paragraphs = [each for blocks in blocks_of_part.values() for each in paragraphs(blocks)]
    numbering = Numbering(package.first_free_numbering, all_paragraphs)
    styles = Styles(all_paragraphs, reader.look, package.styles, numbering)
    ids = count(_FIRST_ID)
    for part, blocks in blocks_of_part.items():
        writer = Writer(styles, partial(package.embed, part), ids)
        package.fill(part, writer.blocks(blocks))
    package.define(styles.definitions(), *numbering.markup(styles.numbered_heading_ids()))
    if any(paragraph.target for paragraph in all_paragraphs):
        package.ask_to_update_fields()
    package.set_properties(page)
    return package.to_bytes()


def memorial_docx(html: str, spec: Spec) -> bytes:
    """Return the memorial as a .docx. Raises `SpecError` if the spec's Word template cannot be read."""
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
