"""HTML to PDF with PlutoPrint, which needs no system library. It gets no network, no file access and no clock."""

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
_SYLLABLE = 8
# After a comma it is a data URL, and no element.
_DRAWING = re.compile(r"(?<!,)(<svg\b[^<>]*(?<!/)>)((?:[^<]++|<(?!/?svg\b))*+)</svg>")
_SET_ASIDE = re.compile(r"<desc>drawing (\d+)</desc>")
_NOTHING = '<svg xmlns="http://www.w3.org/2000/svg" width="0" height="0"/>'
# Page numbers can lengthen the contents, and so move the pages that they name.
_MOST_PASSES = 4


def _without_drawings(html: str) -> tuple[str, list[str]]:
    """Only their size matters until the page is laid out, and parsing their insides is a tenth of a build."""
    drawings: list[str] = []

    def emptied(drawing: re.Match[str]) -> str:
        drawings.append(drawing[2])
        return f"{drawing[1]}<desc>drawing {len(drawings) - 1}</desc></svg>"

    return _DRAWING.sub(emptied, html), drawings


def _laid_out(plutoprint: Any, page: StyledPage, drawings: list[str]) -> PdfReader:
    class Fetcher(plutoprint.ResourceFetcher):  # type: ignore[misc]
        def fetch_url(self, url: str) -> Any:
            name = url.removeprefix(fonts.SCHEME)
            if name in fonts.FACES:
                return plutoprint.ResourceData(fonts.font_bytes(name), "font/ttf")
            return plutoprint.ResourceData(_NOTHING, "image/svg+xml")

    book, stream = plutoprint.Book(), io.BytesIO()
    book.custom_resource_fetcher = Fetcher()
    html = _SET_ASIDE.sub(lambda each: drawings[int(each[1])], tostring(page.root, "unicode", method="html"))
    book.load_html(f"<!DOCTYPE html>{html}", base_url="memorial:/")
    book.write_to_pdf_stream(stream)
    return PdfReader(stream)


def _links_to_number(page: StyledPage) -> dict[Element, str]:
    links = {link: target for link in page.body.iter("a") if (target := page.page_target(link))}
    for link in links:
        link.set("data-page", "0")
        if "leader(" in page.declared(link, "after")["content"]:
            words = Element("span")
            words.text, words[:] = link.text, list(link)
            link.text, link[:] = None, [words]
            link.set("class", f"{link.get('class', '')} led")
    return links


def _breakable(text: str | None) -> str | None:
    """An endless word would widen its table, and PlutoPrint would shrink every page to fit that."""
    return text and _LONG_WORD.sub(lambda word: "\u200b".join(re.findall(f".{{1,{_SYLLABLE}}}", word[0])), text)


def _prepare(page: StyledPage, headings: list[Element]) -> None:
    keep_together(page)
    for position, heading in enumerate(headings):
        # PlutoPrint records where an element stands only if something links to it.
        heading.set("id", heading.get("id") or f"heading-{position}")
        SubElement(heading, "a", href=f"#{heading.get('id')}", style="display:none")
    for cell in (each for each in page.body.iter() if each.tag in ("td", "th")):
        for each in cell.iter():
            each.text, each.tail = _breakable(each.text), _breakable(each.tail)
    for each in page.body.iter():
        if any(_LONG_WORD.search(text or "") for text in (each.text, *(child.tail for child in each))):
            each.set("data-long-word", "")
    SubElement(page.root[0], "style").text = files(__package__).joinpath("pluto.css").read_text("utf-8")


def _finished(pdf: PdfReader, page: StyledPage, headings: list[Element]) -> bytes:
    """With the bookmarks and the metadata that WeasyPrint writes, and no date."""
    writer, places = PdfWriter(clone_from=pdf), pdf.named_destinations
    above: list[tuple[str, Any]] = []
    for heading in headings:
        if (place := places.get(heading.attrib["id"])) is not None:
            above = [each for each in above if each[0] < heading.tag]
            number, fit = pdf.get_destination_page_number(place), Fit.xyz(place.left, place.top)
            parent = above[-1][1] if above else None
            item = writer.add_outline_item(title=text_of(heading), page_number=number, parent=parent, fit=fit)
            above.append((heading.tag, item))
    names = {"/Author": "author", "/Subject": "description", "/Creator": "generator", "/fingerprint": "fingerprint"}
    metadata = {"/Title": page.title, "/Producer": "PlutoPrint"} | {key: page.meta(name) for key, name in names.items()}
    writer.metadata = {key: value for key, value in metadata.items() if value}
    writer.root_object[NameObject("/Lang")] = TextStringObject(page.root.get("lang", ""))
    stream = io.BytesIO()
    writer.write(stream)
    return stream.getvalue()


def to_pdf(plutoprint: Any, html: str) -> bytes:
    html, drawings = _without_drawings(html)
    page = StyledPage(html)
    headings = [each for each in page.body.iter() if each.tag in _HEADINGS]
    links = _links_to_number(page)
    _prepare(page, headings)
    for done in range(_MOST_PASSES):
        # A pass that has yet to find the page numbers is never the last.
        pdf = _laid_out(plutoprint, page, drawings if done or not links else [""] * len(drawings))
        pages = {name: pdf.get_destination_page_number(place) for name, place in pdf.named_destinations.items()}
        numbers = {link: "" if (index := pages.get(to)) is None else str(index + 1) for link, to in links.items()}
        if all(link.get("data-page") == number for link, number in numbers.items()):
            break
        for link, number in numbers.items():
            link.set("data-page", number)
    return _finished(pdf, page, headings)
