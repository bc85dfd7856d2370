"""The key `report.text`: sections that the engineer writes for the memorial, and the pictures in them."""

from collections.abc import Iterator
from typing import Annotated, Any, NamedTuple
from urllib.parse import unquote

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Problem, invalid, quote
from pumpspec.spec.models.attachments import Attachment, read_image
from pumpspec.spec.models.base import REQUIRED, ConvertedFrom, Section, key
from pumpspec.spec.reading.files import Reader, beside, decode
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.values.fields import Text, ValueParser, choice, scalar

# The built-in sections that a passage can follow, in the memorial's order.
SECTIONS = (
    "scope", "data", "demand", "sizing", "losses", "system", "branches", "selection", "curves", "operating_point",
    "delivery", "in_use", "fire", "cases", "states", "control", "wet_well", "npsh", "motor", "pressures", "surge",
    "storage", "energy", "costs", "advice", "bill", "conclusion",
)  # fmt: skip
_SECTION = choice(*SECTIONS, objeto="scope", dados="data", perdas="losses", energia="energy", conclusao="conclusion")
_Source = Annotated[Scalar, ValueParser(scalar, {"type": "string"})]


class OwnText(Section):
    """One entry of `report.text` as it is written, before its file and its pictures are read."""

    title: Text = key("Of the section.", "Premissas", REQUIRED)
    text: _Source | None = key("In Markdown. Raw HTML stays text.", "A cisterna é **existente**.")
    file: _Source | None = key("A Markdown file, instead of `text`.", "premissas.md")
    after: Annotated[str, _SECTION] = key("The section that it follows, by its template's name.", "data", "scope")

    def problems(self) -> Iterator[Problem]:
        yield from self.exactly_one("text", "file")


class Passage(NamedTuple):
    """A section written by the engineer, ready to render. `pictures` is keyed by the address used in the Markdown."""

    title: str
    markdown: str
    after: str
    pictures: dict[str, Attachment]


def markdown_parser() -> Any:
    """Return a parser of CommonMark with tables, which treats raw HTML as text."""
    from markdown_it import MarkdownIt

    return MarkdownIt("commonmark", {"html": False}).enable("table")


def _read_picture(address: str, markdown_file: str, reader: Reader) -> Attachment:
    """Read a picture whose address is relative to the file that holds the Markdown. Raises `Invalid` for a URL."""
    if "://" in address or address.startswith(("data:", "//")):
        raise invalid(
            msg("the picture {address} is not a local file", address=quote(address)),
            msg("save it beside the spec, and give its path"),
        )
    return read_image(beside(markdown_file, unquote(address)), reader)


def _picture_addresses(markdown: str) -> list[str]:
    """Return the address of each picture in `markdown`, once each and in order."""
    inline_tokens = (child for token in markdown_parser().parse(markdown) for child in token.children or ())
    return list(dict.fromkeys(str(token.attrs["src"]) for token in inline_tokens if token.type == "image"))


def _read_passage(entry: OwnText, reader: Reader) -> Passage:
    """Read an entry's Markdown and its pictures. Any error is reported at the entry's `text` or `file`."""
    source = entry.text or entry.file
    assert source
    try:
        if entry.file:
            markdown_file = beside(source.place.file, source.text)
            markdown = decode(reader.read(markdown_file, limits.SPEC_BYTES))
        else:
            markdown_file = source.place.file
            markdown = source.text
        if len(markdown) > limits.SECTION_TEXT_LENGTH:
            raise invalid(msg("the text is over the limit of {limit} characters", limit=limits.SECTION_TEXT_LENGTH))
        pictures = {address: _read_picture(address, markdown_file, reader) for address in _picture_addresses(markdown)}
    except Invalid as error:
        source_key = "file" if entry.file else "text"
        raise Invalid(*(problem.under(source_key) for problem in error.problems)) from None
    return Passage(entry.title, markdown.replace("\r\n", "\n"), entry.after, pictures)


PassageField = Annotated[Passage, ConvertedFrom(OwnText, _read_passage)]
