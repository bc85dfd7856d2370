"""The .docx that the memorial goes into: the office's template emptied of its text, or a blank one."""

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
from pumpspec.report.word.markup import NAMESPACES, legal, rooted, twips, w
from pumpspec.report.word.styles import OfficeStyle

_PAPERS = {"a3": "297mm 420mm", "a4": "210mm 297mm", "a5": "148mm 210mm", "letter": "8.5in 11in", "legal": "8.5in 14in"}
_RUNNING_DISTANCE = 30
_LEAST_ROOM = 144
# Everything else that a template's document refers to belongs to its body: pictures, notes, comments.
_KEPT_PARTS = ("styles", "numbering", "settings", "theme", "fontTable", "customXml")
_DROPPED_SETTINGS = (
    "attachedTemplate mailMerge trackRevisions writeProtection documentProtection footnotePr endnotePr updateFields"
)
# What the schema puts after `updateFields`; all of other namespaces come after it too.
_LATER_SETTINGS = (
    "hdrShapeDefaults compat docVars rsids attachedSchema themeFontLang clrSchemeMapping doNotIncludeSubdocsInStats "
    "doNotAutoCompressPictures forceUpgrade captions readModeInkLockDown smartTagType shapeDefaults "
    "doNotEmbedSmartTags decimalSymbol listSeparator"
)
_LONGEST_PROPERTY = 255
# Bookmarks our own header and footer: where a built memorial is the template, they would name another design.
OWN_LINE = "_pumpspec"
_OWN_LINES = f".//w:p[.//w:bookmarkStart[starts-with(@w:name, '{OWN_LINE}')]]"


class TemplateError(ValueError):
    pass


def _zipped(members: Mapping[str, bytes]) -> bytes:
    """With no trace of when or on what system."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _members(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _elements(markup: str) -> list[Any]:
    return list(parse_xml(rooted("body", markup)))


def _page_setup(page: StyledPage) -> str:
    words = page.sheet.get("size", "a4").lower().split()
    sides = [size for word in words for each in _PAPERS.get(word, word).split() if (size := points(each)) > 0]
    width, height = (sides * 2 or [points(each) for each in _PAPERS["a4"].split()])[:2]
    turned = "landscape" in words or width > height
    width, height = sorted((width, height), reverse=turned)
    margins = {side: max(each, 0) for side, each in edges(page.sheet, "margin", Look(), width).items()}
    lengths = margins | {
        "header": max(margins["top"] - _RUNNING_DISTANCE, 14),
        "footer": max(margins["bottom"] / 2 - 5, 14),
    }
    paper = w("pgSz", w=twips(width), h=twips(height), orient="landscape" if turned else "portrait")
    return paper + w("pgMar", **{name: twips(each) for name, each in lengths.items()}, gutter=0)


def _blank(page: StyledPage) -> Any:
    """python-docx's own starting document, without its styles."""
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


def _opened(template: bytes, page: StyledPage) -> Any:
    members = _members(template)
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
    def __init__(self, template: bytes | None, page: StyledPage) -> None:
        try:
            self._document = _opened(template, page) if template else _blank(page)
            self.part = self._document.part
            self._section = self._document.element.body.sectPr
            self._drop_leftovers()
            self.sheet, self.styles = self._sheet(), self._styles()
            self._numbering = self._numbering_part().element
            numbers = self._numbering.xpath("w:num/@w:numId | w:abstractNum/@w:abstractNumId")
            self.first_free_numbering = max(map(int, numbers), default=0) + 1
            self._has = {kind: self._shows(kind) for kind in ("header", "footer")}
        # A damaged file can fail anywhere in the zip, in the XML or in python-docx.
        except Exception as error:
            if not template:
                raise
            raise TemplateError(str(error)) from None
        self._pictures: dict[bytes, Part] = {}

    def _drop_leftovers(self) -> None:
        used = set(self._section.xpath(".//@r:id"))
        for key, relation in list(self.part.rels.items()):
            if key not in used and relation.reltype.rpartition("/")[2] not in _KEPT_PARTS:
                del self.part.rels[key]
        for key, relation in list(self.part.package.rels.items()):
            if relation.reltype not in (RELATIONSHIP_TYPE.OFFICE_DOCUMENT, RELATIONSHIP_TYPE.CUSTOM_PROPERTIES):
                del self.part.package.rels[key]
        settings, dropped = self._document.settings, {qn(f"w:{name}") for name in _DROPPED_SETTINGS.split()}
        settings.element[:] = [each for each in settings.element if each.tag not in dropped]
        self.part.part_related_by(RELATIONSHIP_TYPE.SETTINGS).rels.clear()

    def _sheet(self) -> PageSetup:
        own = self._section
        width = own.page_width - own.left_margin - (own.right_margin or 0) - (own.gutter or 0)
        height = own.page_height - abs(own.top_margin) - abs(own.bottom_margin or 0)
        return PageSetup(max(width / 12_700, _LEAST_ROOM), max(height / 12_700, _LEAST_ROOM))

    def _styles(self) -> dict[str, OfficeStyle]:
        """A style's id is in the language of the Word that made it (`Ttulo1`); its name is always in English."""
        styles, found = self._document.styles.element, {}
        for style in styles.xpath("w:style[@w:styleId]"):
            numbered = any(each != "0" for each in style.xpath("w:pPr/w:numPr/w:numId/@w:val"))
            is_paragraph = style.get(qn("w:type"), "paragraph") == "paragraph"
            name = (style.name_val or "").lower() if is_paragraph else f"#{style.styleId}"
            found["normal" if is_paragraph and style.default else name] = OfficeStyle(style.styleId, numbered)
        return found

    def _numbering_part(self) -> Any:
        if not any(each.reltype == RELATIONSHIP_TYPE.NUMBERING for each in self.part.rels.values()):
            name, element = PackURI("/word/numbering.xml"), parse_xml(rooted("numbering", ""))
            part = NumberingPart(name, CONTENT_TYPE.WML_NUMBERING, element, self.part.package)
            self.part.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
        return self.part.numbering_part

    def _shows(self, kind: str) -> bool:
        parts = (self.part.related_parts[key] for key in self._section.xpath(f"w:{kind}Reference/@r:id"))
        marks = ".//w:t[normalize-space()] | .//w:drawing | .//w:pict | .//w:fldChar | .//w:fldSimple | .//w:tbl"
        return any(part.element.xpath(marks) for part in parts)

    def running_parts(self) -> list[tuple[str, bool, Any]]:
        """Those that take our own line: `header` or `footer`, whether of the first page, and the part."""
        section, found = self._document.sections[-1], []
        if not any(self._has.values()):
            section.different_first_page_header_footer = True
        pages = [""] + ["first_page_"] * section.different_first_page_header_footer
        pages += ["even_page_"] * self._document.settings.odd_and_even_pages_header_footer
        for kind, which in product(self._has, pages):
            running = getattr(section, which + kind)
            if not self._has[kind]:
                running.is_linked_to_previous = False
            elif running.is_linked_to_previous or not running.part.element.xpath(_OWN_LINES):
                continue
            found.append((kind, which == "first_page_", running.part))
        return found

    def embed(self, part: Any, picture: Picture) -> str:
        if picture.content not in self._pictures:
            name = self.part.package.next_partname(f"/word/media/memorial%d.{picture.kind}")
            self._pictures[picture.content] = Part(name, f"image/{picture.kind}", picture.content, self.part.package)
        return str(part.relate_to(self._pictures[picture.content], RELATIONSHIP_TYPE.IMAGE))

    def fill(self, part: Any, markup: str) -> None:
        if part is self.part:
            body = parse_xml(rooted("body", markup))
            body.append(self._section)
            part.element[:] = [body]
        elif stale := part.element.xpath(_OWN_LINES):
            stale[0].getparent().replace(stale[0], _elements(markup)[0])
        else:
            part.element[:] = _elements(markup)

    def define(self, styles: str, definitions: str, instances: str) -> None:
        self._document.styles.element.extend(_elements(styles))
        at = len(self._numbering.xpath("w:numPicBullet | w:abstractNum"))
        self._numbering[at:at] = _elements(definitions + instances)

    def ask_to_update_fields(self) -> None:
        settings, later = self._document.settings.element, {qn(f"w:{name}") for name in _LATER_SETTINGS.split()}
        after = (n for n, each in enumerate(settings) if each.tag in later or NAMESPACES["w"] not in str(each.tag))
        settings.insert(next(after, len(settings)), _elements(w("updateFields", val=1))[0])

    def describe(self, page: StyledPage) -> None:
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

    def saved(self) -> bytes:
        stream = io.BytesIO()
        # From Python 3.14, zipfile dates its entries by SOURCE_DATE_EPOCH, and fails on a year before 1980.
        with stopped_clock():
            self._document.save(stream)
        return _zipped(_members(stream.getvalue()))
