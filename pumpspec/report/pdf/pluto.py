"""Makes the PDF with PlutoPrint, which needs no system library. It gets no network, no file access and no clock."""

import io
import re
from importlib.resources import files
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from pypdf import PdfReader, PdfWriter
from pypdf.generic import Fit, NameObject, TextStringObject

from pumpspec.report import fonts
from pumpspec.report.html.styled import StyledPage, text_of
from pumpspec.report.pdf.keeping import keep_together

_HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
_LONG_WORD = re.compile(r"[^\s]{24,}")
# A long word may be broken after every so many characters.
_BREAK_EVERY = 8
# Matches an SVG's opening tag and its content. One that follows a comma is inside a data URL, and is no element.
_DRAWING = re.compile(r"(?<!,)(<svg\b[^<>]*(?<!/)>)((?:[^<]++|<(?!/?svg\b))*+)</svg>")
_DRAWING_PLACEHOLDER = re.compile(r"<desc>drawing (\d+)</desc>")
_EMPTY_PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="0" height="0"/>'
# Page numbers can lengthen the contents, and so move the pages that they name.
_MOST_PASSES = 4


def _without_drawings(html: str) -> tuple[str, list[str]]:
    """Return the HTML with a placeholder inside each SVG, and the contents that were taken out.

    Only a drawing's size matters until the page is laid out, and parsing their contents takes a tenth of a build.
    """
    drawings: list[str] = []

    def emptied(drawing: re.Match[str]) -> str:
        drawings.append(drawing[2])
        return f"{drawing[1]}<desc>drawing {len(drawings) - 1}</desc></svg>"

    return _DRAWING.sub(emptied, html), drawings


def _lay_out(plutoprint: Any, page: StyledPage, drawings: list[str]) -> PdfReader:
    """Return the page as PlutoPrint lays it out, with the `drawings` put back. Only the fonts can be fetched."""

    class Fetcher(plutoprint.ResourceFetcher):  # type: ignore[misc]
        def fetch_url(self, url: str) -> Any:
            name = url.removeprefix(fonts.SCHEME)
            if name in fonts.FACES:
                return plutoprint.ResourceData(fonts.font_bytes(name), "font/ttf")
            return plutoprint.ResourceData(_EMPTY_PICTURE, "image/svg+xml")

    book = plutoprint.Book()
    book.custom_resource_fetcher = Fetcher()
    html = _DRAWING_PLACEHOLDER.sub(lambda each: drawings[int(each[1])], tostring(page.root, "unicode", method="html"))
    book.load_html(f"<!DOCTYPE html>{html}", base_url="memorial:/")
    stream = io.BytesIO()
    book.write_to_pdf_stream(stream)
    return PdfReader(stream)


def _prepare_page_links(page: StyledPage) -> dict[Element, str]:
    """Return each link that prints a page number, with its target, and give it a `data-page` to print.

    PlutoPrint has neither `target-counter` nor `leader`, so `pluto.css` imitates them.
    """
    links = {link: target for link in page.body.iter("a") if (target := page.page_target(link))}
    for link in links:
        link.set("data-page", "0")
        if "leader(" in page.declared(link, "after")["content"]:
            words = Element("span")
            words.text = link.text
            words.extend(link)
            link.text = None
            link[:] = [words]
            link.set("class", f"{link.get('class', '')} led")
    return links


def _breakable(text: str | None) -> str | None:
    """Return text with zero-width spaces in its long words.

    An endless word would widen its table, and PlutoPrint would shrink every page to fit that.
    """

    def with_breaks(word: re.Match[str]) -> str:
        return "\u200b".join(re.findall(f".{{1,{_BREAK_EVERY}}}", word[0]))

    return text and _LONG_WORD.sub(with_breaks, text)


def _prepare(page: StyledPage, headings: list[Element]) -> None:
    """Change the page where PlutoPrint would lay it out differently from WeasyPrint."""
    keep_together(page)
    for position, heading in enumerate(headings):
        # PlutoPrint records where an element stands only if something links to it.
        heading.set("id", heading.get("id") or f"heading-{position}")
        SubElement(heading, "a", href=f"#{heading.get('id')}", style="display:none")
    for cell in (each for each in page.body.iter() if each.tag in ("td", "th")):
        for each in cell.iter():
            each.text = _breakable(each.text)
            each.tail = _breakable(each.tail)
    for each in page.body.iter():
        if any(_LONG_WORD.search(text or "") for text in (each.text, *(child.tail for child in each))):
            each.set("data-long-word", "")
    SubElement(page.root[0], "style").text = files(__package__).joinpath("pluto.css").read_text("utf-8")


def _add_bookmarks(writer: PdfWriter, pdf: PdfReader, headings: list[Element]) -> None:
    """Add a bookmark for each heading, under that of the nearest heading of a higher level."""
    destinations = pdf.named_destinations
    ancestors: list[tuple[str, Any]] = []
    for heading in headings:
        destination = destinations.get(heading.attrib["id"])
        if destination is None:
            continue
        ancestors = [(tag, bookmark) for tag, bookmark in ancestors if tag < heading.tag]
        bookmark = writer.add_outline_item(
            title=text_of(heading),
            page_number=pdf.get_destination_page_number(destination),
            parent=ancestors[-1][1] if ancestors else None,
            fit=Fit.xyz(destination.left, destination.top),
        )
        ancestors.append((heading.tag, bookmark))


def _with_bookmarks_and_metadata(pdf: PdfReader, page: StyledPage, headings: list[Element]) -> bytes:
    """Return the PDF with the bookmarks and the metadata that WeasyPrint would write, and with no date."""
    writer = PdfWriter(clone_from=pdf)
    _add_bookmarks(writer, pdf, headings)
    names = {"/Author": "author", "/Subject": "description", "/Creator": "generator", "/fingerprint": "fingerprint"}
    metadata = {"/Title": page.title, "/Producer": "PlutoPrint"} | {key: page.meta(name) for key, name in names.items()}
    writer.metadata = {key: value for key, value in metadata.items() if value}
    writer.root_object[NameObject("/Lang")] = TextStringObject(page.root.get("lang", ""))
    stream = io.BytesIO()
    writer.write(stream)
    return stream.getvalue()


def _page_numbers(pdf: PdfReader, links: dict[Element, str]) -> dict[Element, str]:
    """Return the number of the page that each link leads to, or an empty text if its target is not in the PDF."""
    page_indices = {name: pdf.get_destination_page_number(place) for name, place in pdf.named_destinations.items()}
    numbers = {}
    for link, target in links.items():
        index = page_indices.get(target)
        numbers[link] = "" if index is None else str(index + 1)
    return numbers


def to_pdf(plutoprint: Any, html: str) -> bytes:
    """Return the page as a PDF. It is laid out again until the page numbers that it prints are right."""
    html, drawings = _without_drawings(html)
    page = StyledPage(html)
    headings = [element for element in page.body.iter() if element.tag in _HEADINGS]
    links = _prepare_page_links(page)
    _prepare(page, headings)
    for attempt in range(_MOST_PASSES):
        # A pass that has yet to find the page numbers is never the last, so it can do without the drawings.
        is_draft = attempt == 0 and links
        pdf = _lay_out(plutoprint, page, [""] * len(drawings) if is_draft else drawings)
        numbers = _page_numbers(pdf, links)
        if all(link.get("data-page") == number for link, number in numbers.items()):
            break
        for link, number in numbers.items():
            link.set("data-page", number)
    return _with_bookmarks_and_metadata(pdf, page, headings)
