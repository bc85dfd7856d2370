"""Holds the .docx that the memorial goes into: the office's template emptied of its text, or a blank one."""

import io
import zipfile
from collections.abc import Mapping
from itertools import product
from typing import Any

import docx
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.opc.parts.coreprops import CorePropertiesPart
from docx.oxml import parse_xml
from docx.oxml.coreprops import CT_CoreProperties
from docx.oxml.ns import qn
from docx.parts.numbering import NumberingPart

from pumpspec.report.clock import stopped_clock
from pumpspec.report.html.styled import StyledPage
from pumpspec.report.word.content import PageSetup, Picture
from pumpspec.report.word.look import Look, edges, points
from pumpspec.report.word.markup import EMU_PER_POINT, NAMESPACES, legal, rooted, twips, w
from pumpspec.report.word.styles import OfficeStyle

_PAPERS = {"a3": "297mm 420mm", "a4": "210mm 297mm", "a5": "148mm 210mm", "letter": "8.5in 11in", "legal": "8.5in 14in"}
# The header starts this far above the text. Neither it nor the footer comes nearer than the second to the paper's edge.
_HEADER_ROOM = 30
_LEAST_EDGE_DISTANCE = 14
# The text is given at least this width and height, whatever the template's margins leave.
_LEAST_ROOM = 144
# Everything else that a template's document refers to belongs to its body: pictures, notes, comments.
_KEPT_PARTS = ("styles", "numbering", "settings", "theme", "fontTable", "customXml")
_DROPPED_SETTINGS = (
    "attachedTemplate mailMerge trackRevisions writeProtection documentProtection footnotePr endnotePr updateFields"
)
# The schema puts these settings after `updateFields`, and also every setting of another namespace.
_LATER_SETTINGS = (
    "hdrShapeDefaults compat docVars rsids attachedSchema themeFontLang clrSchemeMapping doNotIncludeSubdocsInStats "
    "doNotAutoCompressPictures forceUpgrade captions readModeInkLockDown smartTagType shapeDefaults "
    "doNotEmbedSmartTags decimalSymbol listSeparator"
)
_LONGEST_PROPERTY = 255
# A bookmark with this prefix marks our own header and footer. If a built memorial is used as the template, they name
# another design, and so have to be found and replaced.
OWN_LINE = "_pumpspec"
_OWN_LINES = f".//w:p[.//w:bookmarkStart[starts-with(@w:name, '{OWN_LINE}')]]"


class TemplateError(ValueError):
    """The office's Word template cannot be read."""


def _zipped(members: Mapping[str, bytes]) -> bytes:
    """Return a zip of these files that records neither the time nor the system, so that builds are repeatable."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _members(content: bytes) -> dict[str, bytes]:
    """Return the content of each file in a zip, by name."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _elements(markup: str) -> list[Any]:
    """Return markup parsed into a list of elements."""
    return list(parse_xml(rooted("body", markup)))


def _paper_size(page: StyledPage) -> tuple[float, float, bool]:
    """Return the width and the height of the stylesheet's paper, by default A4, and whether it is landscape."""
    words = page.sheet.get("size", "a4").lower().split()
    lengths = [points(length) for word in words for length in _PAPERS.get(word, word).split()]
    sides = [length for length in lengths if length > 0] or [points(length) for length in _PAPERS["a4"].split()]
    # A single length makes a square.
    width, height = (sides * 2)[:2]
    is_landscape = "landscape" in words or width > height
    width, height = sorted((width, height), reverse=is_landscape)
    return width, height, is_landscape


def _page_setup(page: StyledPage) -> str:
    """Return the markup of the paper's size and margins, as the stylesheet gives them."""
    width, height, is_landscape = _paper_size(page)
    margins = {side: max(length, 0) for side, length in edges(page.sheet, "margin", Look(), width).items()}
    margins["header"] = max(margins["top"] - _HEADER_ROOM, _LEAST_EDGE_DISTANCE)
    margins["footer"] = max(margins["bottom"] / 2 - 5, _LEAST_EDGE_DISTANCE)
    paper = w("pgSz", w=twips(width), h=twips(height), orient="landscape" if is_landscape else "portrait")
    return paper + w("pgMar", **{name: twips(length) for name, length in margins.items()}, gutter=0)


def _blank_document(page: StyledPage) -> Any:
    """Return python-docx's own starting document, without its styles and on the stylesheet's paper."""
    document: Any = docx.Document()
    document.styles.element[:] = _elements(w("docDefaults", w("rPrDefault") + w("pPrDefault")))
    document.part.numbering_part.element[:] = []
    mode = w("compatSetting", name="compatibilityMode", uri="http://schemas.microsoft.com/office/word", val=15)
    document.settings.element[:] = _elements(w("compat", mode))
    document.element.body[:] = _elements(w("sectPr", _page_setup(page)))
    for key, relation in list(document.part.rels.items()):
        if relation.reltype == RELATIONSHIP_TYPE.CUSTOM_XML:
            del document.part.rels[key]
    return document


def _emptied_template(template: bytes, page: StyledPage) -> Any:
    """Return the office's template with no text, and with the page setup of its last section."""
    members = _members(template)
    # python-docx refuses a .dotx, which differs from a .docx only in this content type.
    members["[Content_Types].xml"] = members["[Content_Types].xml"].replace(b".template.main", b".document.main")
    document: Any = docx.Document(io.BytesIO(_zipped(members)))
    body = document.element.body
    section = body.get_or_add_sectPr()
    # The last section shows the header and footer of the nearest earlier one that has them.
    references = {
        (each.tag, each.get(qn("w:type"))): each
        for each in body.xpath(".//w:sectPr/w:headerReference | .//w:sectPr/w:footerReference")
    }
    dropped = {qn(f"w:{name}") for name in ("headerReference", "footerReference", "cols", "footnotePr", "endnotePr")}
    section[:] = [*references.values(), *(each for each in section if each.tag not in dropped)]
    body[:] = [section]
    document.element[:] = [body]
    if None in (section.page_width, section.page_height, section.left_margin, section.top_margin):
        section[:] = [*references.values(), *_elements(_page_setup(page))]
    return document


class Package:
    """A .docx being filled. Raises `TemplateError` if the `template` cannot be read.

    `part` is the document's body, `sheet` is the room for text on a page, and `styles` are those that the template has.
    """

    def __init__(self, template: bytes | None, page: StyledPage) -> None:
        try:
            self._document = _emptied_template(template, page) if template else _blank_document(page)
            self.part = self._document.part
            self._section = self._document.element.body.sectPr
            self._drop_leftovers()
            self.sheet = self._text_area()
            self.styles = self._office_styles()
            self._numbering = self._numbering_part().element
            numbers = self._numbering.xpath("w:num/@w:numId | w:abstractNum/@w:abstractNumId")
            self.first_free_numbering = max(map(int, numbers), default=0) + 1
            self._template_has = {kind: self._has_visible(kind) for kind in ("header", "footer")}
        # A damaged file can fail anywhere in the zip, in the XML or in python-docx.
        except Exception as error:
            if not template:
                raise
            raise TemplateError(str(error)) from None
        self._pictures: dict[bytes, Part] = {}

    def _drop_leftovers(self) -> None:
        """Remove the parts and the settings that belonged to the template's own text."""
        used = set(self._section.xpath(".//@r:id"))
        for key, relation in list(self.part.rels.items()):
            if key not in used and relation.reltype.rpartition("/")[2] not in _KEPT_PARTS:
                del self.part.rels[key]
        for key, relation in list(self.part.package.rels.items()):
            if relation.reltype not in (RELATIONSHIP_TYPE.OFFICE_DOCUMENT, RELATIONSHIP_TYPE.CUSTOM_PROPERTIES):
                del self.part.package.rels[key]
        settings = self._document.settings
        dropped = {qn(f"w:{name}") for name in _DROPPED_SETTINGS.split()}
        settings.element[:] = [each for each in settings.element if each.tag not in dropped]
        self.part.part_related_by(RELATIONSHIP_TYPE.SETTINGS).rels.clear()

    def _text_area(self) -> PageSetup:
        section = self._section
        width = section.page_width - section.left_margin - (section.right_margin or 0) - (section.gutter or 0)
        height = section.page_height - abs(section.top_margin) - abs(section.bottom_margin or 0)
        return PageSetup(max(width / EMU_PER_POINT, _LEAST_ROOM), max(height / EMU_PER_POINT, _LEAST_ROOM))

    def _office_styles(self) -> dict[str, OfficeStyle]:
        """Return the paragraph styles by their names in lower case, and the other styles by `#` and their ids.

        A style's id is in the language of the Word that made it, such as `Ttulo1`. Its name is always in English.
        """
        styles = {}
        for style in self._document.styles.element.xpath("w:style[@w:styleId]"):
            is_numbered = any(number != "0" for number in style.xpath("w:pPr/w:numPr/w:numId/@w:val"))
            if style.get(qn("w:type"), "paragraph") != "paragraph":
                name = f"#{style.styleId}"
            else:
                name = "normal" if style.default else (style.name_val or "").lower()
            styles[name] = OfficeStyle(style.styleId, is_numbered)
        return styles

    def _numbering_part(self) -> Any:
        """Return the part that defines the numberings, adding an empty one if there is none."""
        if not any(each.reltype == RELATIONSHIP_TYPE.NUMBERING for each in self.part.rels.values()):
            element = parse_xml(rooted("numbering", ""))
            part = NumberingPart(PackURI("/word/numbering.xml"), CONTENT_TYPE.WML_NUMBERING, element, self.part.package)
            self.part.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
        return self.part.numbering_part

    def _has_visible(self, kind: str) -> bool:
        """Return whether the template has a `header` or a `footer`, as `kind` says, with anything in it."""
        parts = (self.part.related_parts[key] for key in self._section.xpath(f"w:{kind}Reference/@r:id"))
        marks = ".//w:t[normalize-space()] | .//w:drawing | .//w:pict | .//w:fldChar | .//w:fldSimple | .//w:tbl"
        return any(part.element.xpath(marks) for part in parts)

    def running_parts(self) -> list[tuple[str, bool, Any]]:
        """Return the headers and footers that take our own line. The template's own are left as they are.

        Each is given as `header` or `footer`, whether it is the first page's, and its part.
        """
        section = self._document.sections[-1]
        if not any(self._template_has.values()):
            section.different_first_page_header_footer = True
        # These are the prefixes of python-docx's attributes, as in `first_page_header`.
        prefixes = [""]
        if section.different_first_page_header_footer:
            prefixes.append("first_page_")
        if self._document.settings.odd_and_even_pages_header_footer:
            prefixes.append("even_page_")
        parts = []
        for kind, prefix in product(self._template_has, prefixes):
            running = getattr(section, prefix + kind)
            if not self._template_has[kind]:
                running.is_linked_to_previous = False
            elif running.is_linked_to_previous or not running.part.element.xpath(_OWN_LINES):
                continue
            parts.append((kind, prefix == "first_page_", running.part))
        return parts

    def embed(self, part: Any, picture: Picture) -> str:
        """Store a picture once, and return the id of the relationship by which `part` refers to it."""
        if picture.content not in self._pictures:
            name = self.part.package.next_partname(f"/word/media/memorial%d.{picture.kind}")
            self._pictures[picture.content] = Part(name, f"image/{picture.kind}", picture.content, self.part.package)
        return str(part.relate_to(self._pictures[picture.content], RELATIONSHIP_TYPE.IMAGE))

    def fill(self, part: Any, markup: str) -> None:
        """Put markup in the body, a header or a footer.

        Where a line of ours is there already, it replaces only that.
        """
        if part is self.part:
            body = parse_xml(rooted("body", markup))
            body.append(self._section)
            part.element[:] = [body]
        elif stale := part.element.xpath(_OWN_LINES):
            stale[0].getparent().replace(stale[0], _elements(markup)[0])
        else:
            part.element[:] = _elements(markup)

    def define(self, styles: str, definitions: str, instances: str) -> None:
        """Add the markup of our styles, and of the definitions and the instances of our numberings."""
        self._document.styles.element.extend(_elements(styles))
        # The schema wants every definition before every instance.
        position = len(self._numbering.xpath("w:numPicBullet | w:abstractNum"))
        self._numbering[position:position] = _elements(definitions + instances)

    def ask_to_update_fields(self) -> None:
        """Make Word update the fields when it opens the file, which replaces our estimated page numbers."""
        settings = self._document.settings.element
        later_tags = {qn(f"w:{name}") for name in _LATER_SETTINGS.split()}
        later_positions = (
            position
            for position, setting in enumerate(settings)
            if setting.tag in later_tags or NAMESPACES["w"] not in str(setting.tag)
        )
        settings.insert(next(later_positions, len(settings)), _elements(w("updateFields", val=1))[0])

    def set_properties(self, page: StyledPage) -> None:
        """Record the page's title, author and other metadata, and its language for the spelling checker."""
        language = page.root.get("lang") or "en"
        core = CorePropertiesPart(
            PackURI("/docProps/core.xml"), CONTENT_TYPE.OPC_CORE_PROPERTIES, CT_CoreProperties.new(), self.part.package
        )
        self.part.package.relate_to(core, RELATIONSHIP_TYPE.CORE_PROPERTIES)
        names = {"author": "author", "subject": "description", "comments": "generator", "identifier": "fingerprint"}
        values = {"title": page.title, "language": language} | {key: page.meta(name) for key, name in names.items()}
        for key, value in values.items():
            setattr(core.core_properties, key, legal(value)[:_LONGEST_PROPERTY])
        styles = self._document.styles.element
        for stated in styles.xpath(".//w:lang"):
            stated.set(qn("w:val"), language)
        for style in styles.xpath("w:style[@w:type='paragraph' and @w:default and not(w:rPr/w:lang)]"):
            properties = style.get_or_add_rPr()
            properties.insert_element_before(_elements(w("lang", val=language))[0], "w:eastAsianLayout", "w:specVanish")

    def to_bytes(self) -> bytes:
        """Return the finished .docx. The same content always gives the same bytes."""
        stream = io.BytesIO()
        # From Python 3.14, zipfile dates its entries by SOURCE_DATE_EPOCH, and fails on a year before 1980.
        with stopped_clock():
            self._document.save(stream)
        return _zipped(_members(stream.getvalue()))
