import http.server
import io
import shutil
import tempfile
import threading

import pytest
from PIL import Image
from pypdf import PdfReader

import pumpspec
from pumpspec.report import fonts
from pumpspec.report.pdf.engines import ENGINES, to_pdf
from pumpspec.report.rendering import rendered
from tests.support import LINE, PARABOLA, SPECS, every_example, example, needs_engine
from tools.transcripts import shell

both_engines = pytest.mark.parametrize("engine", ENGINES)


def read(results, engine=None):
    if engine:
        needs_engine(engine)
    return PdfReader(io.BytesIO(rendered(results, "pdf", engine=engine)))


def assert_well_made(pdf):
    """A cover, a summary on one page, and then the contents; in our own fonts alone."""
    titles = [item.title for item in pdf.outline if not isinstance(item, list)]
    starts = [pdf.get_destination_page_number(item) for item in pdf.outline if not isinstance(item, list)]
    assert starts[:2] == [1, 2], titles
    for page in pdf.pages:
        assert (round(page.mediabox.width), round(page.mediabox.height)) == (595, 842)
    fonts = {font.get_object()["/BaseFont"] for font in pdf.pages[0]["/Resources"]["/Font"].values()}
    assert fonts and all("Memorial" in font or "STIXGeneral" in font for font in fonts), fonts


@every_example(quick=["building.yaml", "hydrants.yaml"])
def test_every_example_builds(path, capfd):
    results = example(path.name)
    pdf = read(results)
    assert_well_made(pdf)
    assert results.spec.project.title in pdf.metadata.title
    assert f"2 {'of' if results.spec.report.language == 'en' else 'de'} {len(pdf.pages)}" in pdf.pages[1].extract_text()
    assert capfd.readouterr() == ("", "")


@pytest.mark.full
@both_engines
def test_the_same_inputs_give_the_same_bytes_anywhere(tmp_path, engine):
    needs_engine(engine)
    formats = "pdf,html" if engine == "weasyprint" else "pdf,docx"
    (tmp_path / "fonts.conf").write_text("<fontconfig></fontconfig>")
    (tmp_path / "matplotlibrc").write_text("lines.linewidth: 9\nfont.size: 30")
    elsewhere = {"TZ": "Asia/Tokyo", "LC_ALL": "C", "SOURCE_DATE_EPOCH": "99", "PYTHONHASHSEED": "7"}
    elsewhere |= {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf"), "MATPLOTLIBRC": str(tmp_path / "matplotlibrc")}
    built = []
    for name, variables in (("a", {}), ("b/c", elsewhere)):
        folder = shutil.copytree(SPECS, tmp_path / name)
        done = shell(
            f"pumpspec build association-single.yaml --format {formats} --engine {engine} > /dev/null",
            folder,
            **variables,
        )
        assert (done.returncode, done.stdout) == (0, "")
        built.append([path.read_bytes() for path in sorted((folder / "build").iterdir())])
    assert len(built[0]) == 2
    assert built[0] == built[1]


@both_engines
def test_rendering_fetches_nothing_and_reads_no_other_file(write, solve, tmp_path, engine):
    requests = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/a.png"
        Image.new("RGB", (9, 9)).save("private.png")
        private = (tmp_path / "private.png").as_uri()
        write(
            f'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><image href="{url}" width="9" height="9"/><image href="{private}" width="9" height="9"/></svg>',
            "logo.svg",
        )
        write(f'<img src="{url}"><img src="{private}"><a rel="attachment" href="{private}">a</a>', "own/body.html")
        pdf = read(solve(LINE + "report: {logo: logo.svg, templates: own}"), engine)
        server.shutdown()
    assert requests == []
    assert not any(page.images for page in pdf.pages)
    assert b"EmbeddedFile" not in pdf.stream.getvalue()


@both_engines
def test_a_logo_is_shown_and_a_damaged_one_refused(write, solve, engine):
    Image.new("RGB", (90, 30)).save("logo.png")
    write("", "own/body.html")
    assert read(solve(LINE + "report: {logo: logo.png, templates: own}"), engine).pages[0].images
    write(b"\x89PNG damaged", "logo.png")
    with pytest.raises(pumpspec.SpecError, match="cannot read the image"):
        read(solve(LINE + "report: {logo: logo.png}"))


def test_without_pango_the_rest_still_works(write, tmp_path):
    write(LINE)
    write("raise OSError('cannot load library libpango')", "stand-in/weasyprint.py")
    write("raise ImportError", "stand-in/plutoprint.py")
    done = shell("pumpspec build spec.yaml --format pdf,html", tmp_path, PYTHONPATH="stand-in")
    assert done.returncode == 2
    assert all(
        words in done.stdout
        for words in ("apt-get install", "DYLD_FALLBACK", "ucrt-x86_64-pango", "install plutoprint")
    )
    assert [path.name for path in (tmp_path / "build").iterdir()] == ["spec.html"]


@pytest.mark.full
@both_engines
def test_long_texts_and_many_failures_keep_the_cover_and_the_summary_to_a_page(solve, engine):
    revisions = ", ".join(f"{{id: {n}, description: {'Revisão conforme comentários ' * 3}}}" for n in range(12))
    fittings = ", ".join(f"{{name: Acessório de nome comprido {n}, k: 0.5}}" for n in range(40))
    pumps = ", ".join(
        f"{{name: B-0{n}, {PARABOLA}, max_suction_lift: 2 m, impeller: 200 mm, trim_to: {150 + 20 * n} mm}}"
        for n in range(3)
    )
    text = (
        LINE.replace("check_valve, exit", fittings).replace("-2 m", "-9 m").replace("35 m", "350 m").split("pumps:")[0]
    )
    text += f"pumps: [{pumps}]\nmotor: {{rated_power: 1 cv}}\nproject: {{title: {'Ampliação do sistema ' * 12}, revisions: [{revisions}]}}"
    assert_well_made(read(solve(text.replace("6 m3/h", "90 m3/h")), engine))


@pytest.mark.parametrize("folder", ["plain", "João", "Łukasz"])
def test_the_temporary_folder_neither_changes_the_font_nor_keeps_a_file(tmp_path, monkeypatch, folder):
    needs_engine("weasyprint")
    page = f"<style>{fonts.font_faces(embedded=False)}</style><p style='font-family: {fonts.FAMILY}'>Vazão"
    usual = to_pdf(page, "weasyprint")
    (tmp_path / folder).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / folder))
    monkeypatch.setattr("weasyprint.text.fonts.PREFERRED_ENCODING", "cp1252")
    # As in a worker process, which ends without collecting anything.
    monkeypatch.delattr("weasyprint.text.fonts.FontConfiguration.__del__")
    assert to_pdf(page, "weasyprint") == usual
    assert not list((tmp_path / folder).iterdir())
    assert tempfile.gettempdir() == str(tmp_path / folder)
