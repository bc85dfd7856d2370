import base64
import io
import math
import os
import re
import time
import zipfile
from types import SimpleNamespace

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm
from markdown_it import MarkdownIt
from openxml_audit import OpenXmlValidator
from PIL import Image

import pumpspec
from pumpspec.report.html.memorial import memorial_html
from pumpspec.report.html.styled import StyledPage, text_of
from pumpspec.report.word.conversion import to_docx
from tests.report.printed import as_python, substitutions
from tests.support import LINE, example


def opened(content):
    return docx.Document(io.BytesIO(content))


def converted(body):
    return opened(to_docx(f"<!DOCTYPE html><html lang=pt-BR><body>{body}"))


def members(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def assert_valid(content, folder):
    (folder / "a.docx").write_bytes(content)
    assert [each.description for each in OpenXmlValidator().validate(folder / "a.docx").errors] == []


def fields(document):
    return [text.strip() for text in document.element.xpath("//w:instrText/text()")]


def picture(kind="png", size=(40, 20), **options):
    stream = io.BytesIO()
    Image.new("RGB", size, "red").save(stream, kind, **options)
    return stream.getvalue()


def data_url(content, kind="png"):
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


@pytest.fixture(scope="module")
def station():
    html = memorial_html(example("lift-station.yaml"), for_pdf=True)
    return html, to_docx(html)


def test_it_is_valid_and_undated(station, tmp_path):
    assert_valid(station[1], tmp_path)
    assert {each.date_time[0] for each in zipfile.ZipFile(io.BytesIO(station[1])).infolist()} == {1980}
    document = opened(station[1])
    assert (document.core_properties.modified, document.core_properties.language) == (None, "pt-BR")
    assert document.styles.element.xpath("w:style[@w:default]//w:lang/@w:val") == ["pt-BR"]


@pytest.mark.full
@pytest.mark.parametrize("epoch", ["0", "yesterday"])
def test_a_build_date_that_no_zip_can_hold_changes_nothing(station, monkeypatch, epoch):
    clock_of_python_3_14 = SimpleNamespace(
        time=lambda: int(os.environ["SOURCE_DATE_EPOCH"]), localtime=time.gmtime, gmtime=time.gmtime
    )
    monkeypatch.setattr(zipfile, "time", clock_of_python_3_14)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", epoch)
    assert to_docx(station[0]) == station[1]
    assert os.environ["SOURCE_DATE_EPOCH"] == epoch


def test_it_has_the_text_of_the_page_in_order(station):
    page = StyledPage(station[0])
    written = re.sub(r"\s", "", "".join(opened(station[1]).element.xpath("//w:t/text()")))
    at = 0
    for element in (each for each in page.body.iter() if each.tag in ("p", "td", "th", "figcaption", "li")):
        if not len(element.findall(".//p")):
            at = written.index(re.sub(r"\s", "", text_of(element)), at)
    assert at > 0.9 * len(written)


def test_headings_captions_and_contents_are_words_own(station):
    html, document = station[0], opened(station[1])
    styles = [each.style.name for each in document.paragraphs]
    assert styles.count("Heading 2") == html.count("<h2") > 0
    assert styles.count("Caption") == html.count('class="caption"') == sum("SEQ" in each for each in fields(document))
    assert document.styles["Heading 1"].element.xpath("w:pPr/w:numPr")
    assert sum(each.startswith("TOC ") for each in fields(document)) == 1
    cited = {each.split()[1] for each in fields(document) if re.match("(PAGE)?REF ", each)}
    assert len(cited) > html.count('<a href="#')
    assert cited <= set(document.element.xpath("//w:bookmarkStart/@w:name"))
    assert len(document.element.xpath("//w:tbl[w:tr/w:trPr/w:tblHeader]")) == html.count("<thead>") > 0
    section = document.sections[0]
    assert section.footer.part.element.xpath("//w:instrText/text()") == [" PAGE ", " NUMPAGES "]
    assert "MC-004" in section.header.paragraphs[0].text
    assert section.first_page_header.paragraphs[0].text == ""


def test_figures_are_sharp_and_fit_the_page(station):
    document = opened(station[1])
    assert len(document.inline_shapes) == station[0].count("<figure") > 0
    for shape in document.inline_shapes:
        part = document.part.related_parts[shape._inline.xpath(".//a:blip/@r:embed")[0]]
        image = Image.open(io.BytesIO(part.blob))
        assert image.width / shape.width.inches > 295
        assert image.convert("L").getextrema()[0] < 60
        assert shape.width.cm <= 16.01


def in_python(node):
    """Office Math, read back as a reviewer would."""
    name, parts = node.tag.rpartition("}")[2], [in_python(each) for each in node if not each.tag.endswith("Pr")]
    forms = {"f": "(({})/({}))", "sSup": "{}**({})", "d": "({})", "rad": "sqrt{}({})"}
    return node.text or "" if name == "t" else forms[name].format(*parts) if name in forms else "".join(parts)


def test_the_equations_give_their_results(station):
    tables = opened(station[1]).element.xpath("//w:tbl[.//m:oMathPara]")
    assert len(tables) == station[0].count('class="math"')
    sums = ["".join(map(in_python, table.iter(qn("m:oMath")))).split("=") for table in tables]
    worked = [sides for sides in sums if len(sides) > 3]
    names = {"sqrt": math.sqrt, "pi": math.pi, "log": math.log10, "ln": math.log, "exp": math.exp}

    def value(text):
        return eval(re.sub(r"\s", "", as_python(text)), names)

    for sides, (_, result) in zip(worked, substitutions(station[0]), strict=True):
        assert value(sides[2]) == pytest.approx(eval(as_python(result)), rel=0.01, abs=0.01), sides
    assert len(worked) > 20


def test_a_power_takes_the_whole_parenthesis_or_subscripted_symbol():
    document = converted('<div class="math">(1 + <i>i</i>)<sup>2</sup> · <i>D</i><sub>i</sub><sup>5</sup></div>')
    assert document.element.xpath("//m:sSup/m:e/m:d//m:t/text()") == ["1", "+", "i"]
    assert document.element.xpath("//m:sSubSup//m:t/text()") == ["D", "i", "5"]


def test_markdown_and_unknown_elements(tmp_path):
    text = "### Três\n\n*a* **b** `c` [d](http://localhost/)\n\n- um\n  1. dois\n\n7) sete\n\n> citação\n\n```\nx  y\n z\n```\n\n---"
    body = (
        MarkdownIt().render(text)
        + "<dl><dt>t<dd>H<sub>2</sub></dl><odd>fica<!-- não --> <div>isto</div></odd><p hidden>não"
    )
    document = converted(body)
    assert [(each.style.name, each.text) for each in document.paragraphs if each.text] == [
        ("Heading 3", "Três"),
        ("Normal", "a b c d"),
        ("List Paragraph", "um"),
        ("List Paragraph", "dois"),
        ("List Paragraph", "sete"),
        ("Quote", "citação"),
        ("HTML Preformatted", "x  y\n z"),
        ("Memorial term", "t"),
        ("Memorial definition", "H2"),
        ("Normal", "fica"),
        ("Normal", "isto"),
    ]
    italic, _, bold, _, code, *_ = document.paragraphs[1].runs
    assert (italic.italic, bold.bold, code.font.name) == (True, True, "Courier New")
    assert document.element.xpath("//w:ilvl/@w:val") == ["0", "1", "0"]
    assert "7" in document.part.numbering_part.element.xpath("//w:start/@w:val")
    assert_valid(to_docx(body), tmp_path)


def test_spans_short_rows_and_nested_tables(tmp_path):
    body = (
        "<table><tr><th rowspan=2>A<th colspan=2>B<tr><td>1<td><table><tr><td>in</table>"
        "<tr><td>short<tr><td colspan=99>band</table><table><tr><td>next</table><table></table>"
    )
    first, second = converted(body).tables
    rows = [[cell.text for cell in row.cells] for row in first.rows]
    assert rows == [["A", "B", "B"], ["A", "1", ""], ["short", "", ""], ["band"] * 3]
    assert (first.cell(1, 2).tables[0].cell(0, 0).text, second.cell(0, 0).text) == ("in", "next")
    assert_valid(to_docx(body), tmp_path)


def test_a_number_that_word_would_not_count_stays_typed():
    document = converted("".join(f'<h1><span class="number">{each}</span> T</h1>' for each in ("1", "A", "2", "7")))
    assert [each.text for each in document.paragraphs] == ["T", "A T", "T", "7 T"]


def test_only_a_mention_of_our_own_table_follows_its_number():
    document = converted('<p class="caption">Tabela 1 – a</p><p>Tabela 1, Tabela 12, Tabela 1.2 e Tabela 1 da NBR 5626')
    assert [each.split()[0] for each in fields(document)] == ["SEQ", "REF"]


def test_what_users_type_stays_text(solve, write, tmp_path):
    typed = '</w:t>{PAGE}&amp; "a" <b>b</b> ]]>'
    write("", "own/body.html")
    results = solve(LINE + f"project: {{title: '{typed}', client: {'c' * 300}}}\nreport: {{templates: own}}")
    document = docx.Document(pumpspec.render(results, tmp_path / "a.docx"))
    assert typed in [each.text for each in document.paragraphs]
    odd = "1\x012\x0b3\ufffe4"
    document = converted(f"<title>{odd * 99}</title><p>{odd}<svg width=9 height=9><text>{odd}</text></svg>")
    assert (document.paragraphs[0].text, len(document.inline_shapes)) == ("1 2 3 4", 1)


def test_pictures_come_from_the_page_alone(tmp_path):
    (private := tmp_path / "private.png").write_bytes(picture())
    sideways = Image.Exif()
    sideways[0x0112] = 6
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><image href="{private}" width="9" height="9"/></svg>'
    sources = (
        data_url(svg.encode(), "svg+xml"),
        data_url(picture("jpeg", exif=sideways), "jpeg"),
        private.as_uri(),
        data_url(b"x"),
    )
    content = to_docx(svg + "".join(f'<img src="{each}" alt="gone">' for each in sources))
    document = opened(content)
    assert [round(each.width / each.height, 1) for each in document.inline_shapes] == [1, 1, 0.5]
    assert document.paragraphs[0].text == "gonegone"
    drawn = [Image.open(io.BytesIO(each)) for name, each in members(content).items() if name.endswith(".png")]
    assert [each.convert("RGB").getpixel((9, 9)) for each in drawn] == [(255, 255, 255)]


def office_template(numbered=False):
    """As a Portuguese Word saves it. The header belongs to the first of two sections."""
    document = docx.Document()
    document.styles["Heading 1"].font.name = "Verdana"
    if numbered:
        document.styles["Heading 1"].element.pPr._insert_numPr(
            parse_xml(f'<w:numPr {nsdecls("w")}><w:numId w:val="5"/></w:numPr>')
        )
    document.sections[0].header.paragraphs[0].add_run("Escritório").add_picture(io.BytesIO(picture()))
    document.add_paragraph("Texto antigo").add_run().add_picture(io.BytesIO(picture(size=(7, 7))))
    document.add_section().left_margin = Cm(5)
    saved, renamed = io.BytesIO(), io.BytesIO()
    document.save(saved)
    with zipfile.ZipFile(renamed, "w") as archive:
        for name, content in members(saved.getvalue()).items():
            archive.writestr(
                name, content.replace(b'"Heading1"', b'"Ttulo1"').replace(b".document.main", b".template.main")
            )
    return renamed.getvalue()


@pytest.mark.parametrize("numbered", [False, True])
def test_the_offices_template_gives_its_styles_page_and_header(write, solve, tmp_path, numbered):
    write(office_template(numbered), "timbre.dotx")
    write('<h1><span class="number">1</span> Objeto</h1>', "own/body.html")
    results = solve(LINE + "report: {word_template: timbre.dotx, templates: own}")
    content = pumpspec.render(results, tmp_path / "out.docx").read_bytes()
    document = opened(content)
    heading, (section,) = document.paragraphs[-1], document.sections
    assert (heading.text, heading.style.style_id, heading.style.font.name) == ("Objeto", "Ttulo1", "Verdana")
    assert not heading._p.xpath(".//w:rFonts | .//w:sz | .//w:color")
    assert bool(heading._p.xpath(".//w:numPr")) != numbered
    assert (section.header.paragraphs[0].text, round(section.left_margin.cm)) == ("Escritório", 5)
    assert "pumpspec" in section.footer.paragraphs[0].text
    assert not any(b"Texto antigo" in each or each == picture(size=(7, 7)) for each in members(content).values())
    assert content == pumpspec.render(results, tmp_path / "again.docx").read_bytes()
    assert_valid(content, tmp_path)


def test_a_built_memorial_as_the_template_does_not_lend_its_fingerprint(tmp_path):
    page = '<style>@page {{ @bottom-left {{ content: "{}" }} }}</style><h1><span class="number">1</span> T</h1>'
    edited, stream = opened(to_docx(page.format("old"))), io.BytesIO()
    edited.sections[0].footer.add_paragraph("Escritório")
    edited.save(stream)
    content = to_docx(page.format("new"), stream.getvalue())
    section = opened(content).sections[0]
    assert [each.text for each in section.footer.paragraphs] == ["new", "Escritório"]
    assert section.first_page_footer.paragraphs[0].text == "new"
    assert_valid(content, tmp_path)


@pytest.mark.parametrize("content", [b"", b"\xd0\xcf\x11\xe0 an old .doc", b"PK\x05\x06" + bytes(18)])
def test_a_file_that_is_no_word_document_is_refused_at_its_line(write, refusal, content):
    write(content, "a.docx")
    assert re.search(r"spec.yaml:15:\d+: error.*not a Word document", refusal(LINE + "report: {word_template: a.docx}"))


@pytest.mark.parametrize("part", ["word/document.xml", "word/styles.xml", "word/header1.xml", "_rels/.rels"])
def test_a_damaged_template_is_refused_at_its_line(write, solve, tmp_path, part):
    with zipfile.ZipFile("a.docx", "w") as archive:
        for name, content in members(office_template()).items():
            archive.writestr(name, content[:200] if name == part else content)
    write("", "own/body.html")
    with pytest.raises(pumpspec.SpecError, match=r"spec.yaml:15:\d+: error.*cannot read the Word template"):
        pumpspec.render(solve(LINE + "report: {word_template: a.docx, templates: own}"), tmp_path / "out.docx")
