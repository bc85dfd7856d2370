import io
import re
import sys
from collections import Counter

import pytest
from pypdf import PdfReader

from pumpspec.report.html.memorial import memorial_html
from pumpspec.report.html.styled import StyledPage, text_of
from pumpspec.report.pdf.engines import quickest, to_pdf
from pumpspec.report.pdf.errors import EngineUnavailable
from tests.support import LINE, example
from tools.transcripts import shell

pytest.importorskip("plutoprint")


def squeezed(text):
    return re.sub(r"\s", "", text).casefold()


def read(html):
    return PdfReader(io.BytesIO(to_pdf(html, "plutoprint")))


@pytest.fixture(scope="module")
def station():
    html = memorial_html(example("lift-station.yaml"), for_pdf=True)
    return html, read(html)


def with_body(html, body):
    return html[: html.index("<body>")] + f"<body>{body}"


def test_the_contents_and_the_footer_name_the_true_pages(station):
    html, pdf = station
    page, texts = StyledPage(html), [squeezed(each.extract_text()) for each in pdf.pages]
    entries = [squeezed(text_of(link)) for link in page.body.iter("a") if page.page_target(link)]
    contents = next(text for text in texts if "sumário" in text)
    assert len(entries) > 15
    for entry in entries:
        pages = [number for number, text in enumerate(texts, 1) if entry in text and text is not contents]
        assert any(f"{entry}{number}" in contents for number in pages), entry
    assert all(f"folha{number}de{len(texts)}" in text for number, text in enumerate(texts, 1))


def test_every_letter_and_figure_is_printed(station):
    html, pdf = station
    wanted = Counter(squeezed(text_of(StyledPage(html).body)))
    printed = Counter(
        squeezed("".join(page.extract_text() for page in pdf.pages)).replace("ﬁ", "fi").replace("ﬂ", "fl")
    )
    assert wanted.total() > 10_000
    assert not wanted - printed
    assert (pdf.metadata["/fingerprint"], pdf.metadata.creation_date) == (StyledPage(html).meta("fingerprint"), None)


@pytest.mark.parametrize(
    "following",
    [
        "<p>MARK</p>",
        f"<p>MARK {'palavra ' * 300}</p>",
        '<h2>Sub</h2><p>Intro</p><div class="equation"><div>MARK</div><div style="height: 40mm"></div></div>',
        f'<div class="table"><p class="caption">Tabela</p><table><thead><tr><th>h</thead>{"<tr><td>MARK" * 40}</table></div>',
        '<section><figure><svg width="90mm" height="90mm"></svg><p>MARK</p></figure><p>' + "a " * 500 + "</section>",
    ],
    ids=["line", "long text", "equation", "long table", "figure"],
)
def test_no_heading_is_left_at_the_foot_of_a_page(station, following):
    heights = range(200, 246, 3)
    tries = (
        f'<div style="break-before: page; height: {height}mm">.</div><h1>HEAD</h1>{following}' for height in heights
    )
    texts = [page.extract_text() for page in read(with_body(station[0], "".join(tries))).pages]
    assert ["MARK" in text for text in texts if "HEAD" in text] == [True] * len(heights)


def test_only_an_endless_word_is_split(station):
    lines = "".join(f'<p style="width: {width}mm">aaaa bbbb <b>Journal</b> Engineering</p>' for width in range(25, 60))
    words = "\n".join(page.extract_text() for page in read(with_body(station[0], f"{lines}<p>{'w' * 200}</p>")).pages)
    assert words.count("Journal") == words.count("Engineering") == 35
    assert "w" * 40 in words and "w" * 100 not in words


@pytest.mark.parametrize(("kind", "curves"), [("fence", 4), ("root", 0)])
def test_parentheses_and_roots_are_drawn(station, kind, curves):
    def operators(name):
        page = read(with_body(station[0], f'<span class="{name}">x</span>')).pages[0]
        forms = page["/Resources"].get("/XObject", {}).values()
        streams = [page.get_contents().get_data(), *(each.get_object().get_data() for each in forms)]
        return Counter(b" ".join(streams).split())

    drawn = operators(kind) - operators("plain")
    assert drawn[b"c"] == curves
    assert drawn[b"f"] >= 2


def test_an_endless_word_does_not_shrink_the_pages(station):
    def heading_size(word):
        sizes = []
        page = read(with_body(station[0], f"<h1>T</h1><table><tr><td>{word}</table>")).pages[0]
        page.extract_text(
            visitor_text=lambda text, cm, tm, font, size: (
                sizes.append(abs(cm[0] * tm[0] * size)) if text.strip() == "T" else None
            )
        )
        return sizes

    assert heading_size("x" * 400) == heading_size("x") == [pytest.approx(12.5)]


@pytest.mark.parametrize(
    ("failure", "flag"), [("OSError('no libpango')", ""), ("SystemExit(9)", "--engine plutoprint")]
)
def test_it_stands_in_without_pango_and_when_chosen_imports_no_weasyprint(write, tmp_path, failure, flag):
    write(LINE)
    write(f"raise {failure}", "stand-in/weasyprint.py")
    path = "stand-in:" + ":".join(sys.path)
    done = shell(f"pumpspec build spec.yaml {flag} > /dev/null", tmp_path, PYTHONPATH=path)
    assert (done.returncode, done.stdout) == (0, "")
    assert PdfReader("build/spec.pdf").metadata.producer == "PlutoPrint"


def test_an_engine_that_is_named_is_never_replaced(monkeypatch):
    assert quickest() == "plutoprint"
    monkeypatch.setitem(sys.modules, "plutoprint", None)
    assert quickest() == "weasyprint"
    with pytest.raises(EngineUnavailable, match="install plutoprint"):
        to_pdf("<p>a", "plutoprint")
    with pytest.raises(ValueError, match="no PDF engine 'pluto'"):
        to_pdf("<p>a", "pluto")
