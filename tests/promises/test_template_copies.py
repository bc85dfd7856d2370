"""An office's copy of a released template still builds, with its edits, or the error shows the edit that does not."""

import re
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from jinja2 import FileSystemLoader
from pypdf import PdfReader

import pumpspec
from pumpspec.report.html import overrides, templating
from pumpspec.report.html.memorial import memorial_html
from pumpspec.report.html.migration import renames
from pumpspec.report.html.migration.changes import Changes
from pumpspec.report.html.migration.merge import Merge
from pumpspec.report.html.migration.pieces import cut
from pumpspec.report.html.migration.releases import RELEASED, release_names
from pumpspec.report.html.migration.update import update
from pumpspec.report.words.messages import translated
from pumpspec.spec.diagnostics import Place
from tests.promises.copies import BUILT_IN, WELL, memorial, plain, released, solved, whole_folder
from tests.support import LINE, needs_engine
from tools.record_release import record_templates

# Between them, these reach every template of the memorial.
EXAMPLES = (
    "building.yaml",
    "booster.yaml",
    "hydrants.yaml",
    "oil-line.yaml",
    "rising-main.yaml",
    "sectors.yaml",
    "sewage-station.yaml",
    "well-supply.yaml",
)
for_each_release = pytest.mark.parametrize("release", release_names())


def edited(release, name, *replacements):
    """Return a released template with each (old, new) of `replacements` made at the first place that it fits."""
    text = released(release, name)
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new, 1)
    return {name: text}


def squeezed(html):
    return re.sub(r"\s*([<>{};])\s*", r"\1", " ".join(html.split()))


def table(html, caption):
    """Return the text of each cell of the table whose caption holds `caption`, by row."""
    rows = re.search(rf'<p class="caption">[^<]*{caption}.*?</table>', html, re.DOTALL)[0].split("<tr")[1:]
    return [
        [re.sub("<.*?>", "", cell).strip() for cell in re.findall(r"<t[dh]\b.*?</t[dh]>", row, re.S)] for row in rows
    ]


def error_of(write, solve, files, spec=LINE):
    for name, text in files.items():
        write(text, f"own/{name}")
    with pytest.raises(pumpspec.SpecError) as caught:
        memorial_html(solve(spec + "report: {templates: own}"))
    return caught.value


def line_of(text, files):
    (source,) = files.values()
    return source[: source.index(text)].count("\n") + 1


def test_every_recorded_release_has_its_templates_in_the_package():
    records = {path.parent.name for path in Path(__file__).parent.glob("*/keys.txt")}
    assert set(release_names()) == records == {path.name for path in RELEASED.iterdir() if path.is_dir()}


def test_recording_a_release_adds_its_templates_as_the_newest(tmp_path):
    (tmp_path / "order.txt").write_text("first\n")
    record_templates(BUILT_IN, tmp_path / "second")
    assert (tmp_path / "order.txt").read_text() == "first\nsecond\n"
    assert (tmp_path / "second" / "data.html").read_bytes() == (BUILT_IN / "data.html").read_bytes()


@for_each_release
@pytest.mark.full
def test_every_released_template_is_recognised_and_needs_no_edit(release):
    for name, text in whole_folder(release).items():
        current = (BUILT_IN / name).read_text("utf-8")
        assert update(text, name, current).forms[0].source == current, name
        assert update(text + "{# Ours. #}", name, current).forms[0].edits == [], name


@for_each_release
@pytest.mark.full
def test_most_of_each_released_template_is_still_found_in_todays(release):
    """An edit is carried only where the part that it touches is found. TagChange a template in steps that keep it so."""
    rewritten = {("bf90991", "surge.html")}
    for name, text in whole_folder(release).items():
        changes = Changes(cut(text, name), cut((BUILT_IN / name).read_text("utf-8"), name))
        share_found = len(changes.today) / len(changes.released)
        assert share_found >= (0.25 if (release, name) in rewritten else 0.65), name


@pytest.mark.full
def test_a_folder_copied_from_any_release_gives_todays_memorial(monkeypatch):
    reached = set()
    get_source = FileSystemLoader.get_source
    monkeypatch.setattr(FileSystemLoader, "get_source", lambda *given: reached.add(given[2]) or get_source(*given))
    for example in EXAMPLES:
        expected = memorial({}, example)
        for release in release_names():
            # With a comment added, a file is no longer a release's own, and goes through the whole merge.
            files = {name: "{# Ours. #}" + text for name, text in whole_folder(release).items()}
            assert memorial(files, example) == expected, (release, example)
    assert {path.name for path in BUILT_IN.iterdir()} - reached == {"revision.html"}


@for_each_release
@pytest.mark.parametrize(
    "saved",
    [
        lambda text: "\ufeff" + text.replace("\n", "\r\n"),
        lambda text: "".join(f"\t\t{line}  \n\n" for line in text.splitlines()),
        lambda text: text.replace("><", ">\n  <").replace('m.heading("data")', "m.heading( 'data' )"),
    ],
    ids=["BOM and CRLF", "indented", "reformatted"],
)
@pytest.mark.full
def test_what_an_editor_does_on_saving_is_no_edit(release, saved):
    assert memorial({"data.html": saved(released(release, "data.html"))}) == plain()


def test_a_copy_of_todays_template_and_a_file_from_scratch_are_used_as_they_are():
    current = (BUILT_IN / "data.html").read_text("utf-8")
    without_headings = re.sub(r"\{% if not compact %\}\{\{ m.heading.*", "", current)
    included = '{% import "macros.html" as m %}{% include "default/data.html" %}{{ m.heading("data") }}'
    for text in (current, without_headings, included, "<p>Ours.</p>"):
        assert [form.source for form in update(text, "data.html", current).forms] == [text]
    scratch = '{% import "macros.html" as m %}{{ m.heading("scope") }}<p>Ours.</p>'
    assert re.search(r"</h1>\s*<p>Ours.</p>\s*<h1", memorial({"scope.html": scratch}))


@for_each_release
@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("data.html", '{{ m.heading("data") }}', '{{ m.titled("Premissas") }}'),
        (
            "data.html",
            '{{ m.heading("data") }}',
            '{{ m.heading("data") }}<p>Cota {{ q(r.site.altitude, "head") }}.</p>',
        ),
        ("data.html", '{{ m.data_row("g", r.site.gravity, "acceleration") }}', ""),
        ("data.html", '{{ m.data_row("g", r.site.gravity, "acceleration") }}', '{# {{ m.data_row("g") }} #}'),
        ("data.html", "{{ m.data_head() }}", "{{ m.data_head() }}<tr><td>pH</td><td></td><td>7</td><td></td></tr>"),
        ("data.html", 't("data.pipes_table")', '"Tubos da obra"'),
        ("data.html", 'm.td(run.bore, "diameter")', 'm.td(run.bore, "length")'),
        ("data.html", '{{ m.heading("liquid", 2) }}', '{{ m.titled("Água", 2) }}'),
        ("losses.html", '{{ m.heading("loss_totals", 2) }}', '{{ m.titled("Totais", 2) }}'),
        ("losses.html", '{{ t("columns.fitting") }}', "Peça"),
        ("macros.html", '<p class="caption">', '<p class="caption ours">'),
        ("macros.html", '<div class="equation">', '<div class="equation boxed">'),
        ("body.html", '{% include "references.html" %}', ""),
        ("body.html", '{% include "conclusion.html" %}', '<p>Visto.</p>{% include "conclusion.html" %}'),
        ("memorial.html", '{% include "cover.html" %}', ""),
        ("conclusion.html", '<div class="signature">', '<div class="signature"><p>ART 123</p>'),
        ("style.css", "color: #1f4e79; break-after", "color: #a00; break-after"),
        ("style.css", "size: A4;", "size: Letter; /* ours */"),
        ("style.css", "li { margin-bottom: 3pt; }", ""),
    ],
)
@pytest.mark.full
def test_an_edit_to_an_old_copy_does_what_it_would_do_to_todays_template(release, name, old, new):
    current = (BUILT_IN / name).read_text("utf-8")
    assert old in current
    expected = memorial({name: current.replace(old, new, 1)})
    assert squeezed(memorial(edited(release, name, (old, new)))) == squeezed(expected) != squeezed(plain())


@for_each_release
def test_an_added_column_keeps_its_numbers_under_its_heading(release):
    heading, cell = '{{ m.th(sym("L"), "length") }}', '{{ m.td(run.pipe.length, "length") }}'
    files = edited(
        release, "data.html", (heading, heading + "<th>Lote</th>"), (cell, cell + "<td>L{{ loop.index }}</td>")
    )
    rows, before = table(memorial(files), "Tub"), table(plain(), "Tub")
    assert [row.pop(4) for row in rows] == ["Lote", *(f"L{n}" for n in range(1, len(before)))]
    assert rows == before


@for_each_release
@pytest.mark.full
def test_a_removed_column_and_a_removed_table_stay_removed(release):
    files = edited(
        release, "data.html", ('{{ m.th(sym("D"), "diameter") }}', ""), ('{{ m.td(run.bore, "diameter") }}', "")
    )
    assert table(memorial(files), "Tub") == [row[:2] + row[3:] for row in table(plain(), "Tub")]
    levels = re.search(r'\{% call m.table\(t\("data.levels_table.*?endcall %\}', released(release, "data.html"), re.S)[
        0
    ]
    html = memorial(edited(release, "data.html", (levels, "")))
    assert html.count("<table") == plain().count("<table") - 1
    assert table(html, "Tub") == table(plain(), "Tub")


def test_a_removed_section_stays_removed_and_its_new_alternative_is_kept():
    include = '{% include "sizing.html" %}'
    files = edited("bf90991", "body.html", ("{% if r.sizing.diameter %}" + include + "{% endif %}\n", ""))
    current = (BUILT_IN / "body.html").read_text("utf-8")
    merged = update(files["body.html"], "body.html", current).forms[0].source
    first = '{% include "scope.html" %}'
    assert squeezed(merged.partition(first)[2]) == squeezed(current.partition(first)[2].replace(include, ""))
    assert "least_cost.html" in merged


def test_an_offices_own_call_for_advice_gives_the_level_that_mends_a_finding(write, solve):
    write('<p>Ours: {{ words.advice(r.checks["npsh"].finding) }}</p>', "own/scope.html")
    spec = """pumpspec: 1
demand: {flow: 6 m3/h}
station: {elevation: 0 m}
suction: {level: -8 m, pipes: [{series: steel_sch40, size: 2", length: 9 m}]}
discharge: {level: 18 m, pipes: [{series: steel_sch40, size: 2", length: 35 m}]}
pumps: [{efficiency: 60 %, npsh_required: 4 m}]
report: {templates: own}"""
    advice = re.search("Ours: .*?</p>", memorial_html(solve(spec)), re.S)[0]
    assert re.search(r"(suction\.level|station\.elevation)\D*\d", advice), advice


@pytest.mark.full
def test_a_moved_table_has_todays_columns_and_the_edit_made_inside_it():
    pipes = re.search(
        r"\{% if installation.pipes.*?endcall %\}\n\{% endif %\}", released("bf90991", "data.html"), re.S
    )[0]
    heading = '{{ m.heading("data") }}'
    moved = pipes.replace('t("data.pipes_table")', '"Tubos da obra"')
    html = memorial(edited("bf90991", "data.html", (pipes, ""), (heading, heading + moved)))
    assert re.search(r"Tabela\s1 – Tubos da obra", html)
    assert table(html, "Tubos da obra") == table(plain(), "Tub")


@pytest.mark.full
def test_an_edit_that_uses_old_names_is_given_the_new_ones():
    heading = '{{ m.heading("data") }}'
    edit = "<p>{{ installation.pipes|length }} = {{ study.installation.pipes|length }} installation</p>"
    count = len(solved(WELL).spec.discharge.pipes) + len(solved(WELL).spec.suction.pipes)
    assert f"<p>{count} = {count} installation</p>" in memorial(
        edited("bf90991", "data.html", (heading, heading + edit))
    )
    loop = "{% for branch in study.base.branches %}<p>Bomba {{ branch.entry }}</p>{% endfor %}"
    assert "<p>Bomba 0</p>" in memorial({"npsh.html": released("bf90991", "npsh.html") + loop})
    own = {
        "scope.html": '{% include "_own.html" %}',
        "_own.html": "<p>{{ study.installation.pipes|length }} trechos</p>",
    }
    assert f"<p>{count} trechos</p>" in memorial(own)


def test_a_rename_changes_whole_names_in_tags_and_nothing_else():
    source = """a.b {{ a.b ~ a.bc ~ x.a.b ~ "a.b" ~ t('old') ~ f(k=k) }} {% if k == 1 %}"""
    expected = """a.b {{ c ~ a.bc ~ x.a.b ~ "a.b" ~ t("new") ~ f(k=j) }} {% if j == 1 %}"""
    assert renames.renamed(source, {"a.b": "c", '"old"': '"new"', "k": "j"}) == expected


def test_no_built_in_template_uses_a_name_that_is_replaced():
    for path in BUILT_IN.iterdir():
        assert renames.renamed(path.read_text("utf-8"), renames.RENAMED) == path.read_text("utf-8"), path.name


@pytest.mark.full
def test_a_copy_that_was_mended_by_hand_still_builds():
    text = (
        released("bf90991", "data.html")
        .replace("study.installation", "study.pipework")
        .replace(".warn", ".recommended")
    )
    assert memorial({"data.html": text}) == plain()


@pytest.mark.full
def test_a_rewritten_copy_that_renders_is_used_as_it_stands():
    start = released("bf90991", "data.html").partition("{% call")[0]
    html = memorial({"data.html": start + "<p>{{ installation.pipes|length > 0 }}, e nada mais.</p>"})
    assert re.search(r"<p>True, e nada mais.</p>\s*<h1", html)


@pytest.mark.full
def test_an_offices_macros_that_lack_todays_are_completed():
    own = "{% macro badge(status) %}<i>{{ status }}!</i>{% endmacro %}"
    html = memorial({"macros.html": own})
    assert "<i>pass!</i>" in html
    assert html.count('class="equation"') == plain().count('class="equation"') > 0


@pytest.mark.full
def test_a_later_change_to_a_built_in_template_needs_no_rule(tmp_path, monkeypatch):
    for path in BUILT_IN.iterdir():
        text = path.read_text("utf-8")
        if path.name == "data.html":
            text = text.replace("m.td(run.bore,", "m.td(2 * run.bore,") + "<p>Novo.</p>"
        (tmp_path / path.name).write_text(text, "utf-8")
    for module in (overrides, templating):
        monkeypatch.setattr(module, "template_folder", lambda: tmp_path)
    html = memorial(edited("ed5ac70", "data.html", ('t("data.pipes_table")', '"Tubos da obra"')))
    assert "<p>Novo.</p>" in html
    assert table(html, "Tubos da obra") == table(memorial({}), "Tub")


@pytest.mark.parametrize(
    "edit", ["{{ installation.gone }}", "{{ words.gone(1) }}", '{{ t("data.gone") }}', "{{ m.gone() }}"]
)
@pytest.mark.full
def test_an_edit_that_uses_a_removed_name_is_shown_at_its_own_line(write, solve, edit):
    heading = '{{ m.heading("assumptions", 2) }}'
    files = edited("bf90991", "data.html", (heading, f"{heading}\n<p>Ponto {edit}</p>"))
    error = error_of(write, solve, files)
    (diagnostic,) = error.diagnostics
    assert replace(diagnostic.place, file="") == Place("", line_of(edit, files), 10, len(edit))
    assert Path(diagnostic.place.file) == Path("own/data.html")
    assert f"your edit `{edit}` fails" in str(error) and f"| <p>Ponto {edit}</p>" in str(error)
    assert "gone" in diagnostic.message.partition("pumpspec:")[2]
    assert str(BUILT_IN / "data.html") in diagnostic.help
    portuguese = error.text_in(lambda text: translated(text, "pt-BR"))
    assert f"a sua alteração `{edit}` não funciona" in portuguese and "em um editor de texto" in portuguese


@pytest.mark.parametrize(
    ("name", "old", "new", "shown"),
    [
        # The row has five cells, and today's table has other columns.
        ("data.html", '"pressure") }}</tr>\n{% endfor %}', '"pressure") }}</tr>\n{% endfor %}<tr><td>Total</td><td></td><td></td><td>9</td><td></td></tr>', "edit `<tr><td>Total"),
        # Today's template gives this name to something else.
        ("data.html", '{{ m.heading("data") }}', '{{ m.heading("data") }}{% set rated = 1 %}', "edit `{% set rated = 1 %}`"),
        # Both changed the same words.
        ("data.html", 't("data.pipes_table"))', 't("data.pipes_table"), "wide")', 'edit `{% call m.table(t("data.pipes_table"), "wide") %}`'),
        # Today's sections need what was removed.
        ("data.html", "{% set c = spec.criteria %}", "", "removal of `{% set c = spec.criteria %}`"),
        # The columns are now made by a loop.
        ("cases.html", '{{ m.th(sym("NPSH_r"), "head") }}', "", 'removal of `{{ m.th(sym("NPSH_r"), "head") }}`'),
    ],
)  # fmt: skip
def test_an_edit_that_cannot_be_carried_is_shown_with_what_to_do(write, solve, name, old, new, shown):
    spec = LINE.replace("level: 18 m", "level: {min: 17 m, max: 18 m}")
    error = error_of(write, solve, edited("bf90991", name, (old, new)), spec)
    (diagnostic,) = error.diagnostics
    assert f"your {shown}" in diagnostic.message and "cannot be carried over" in diagnostic.message
    assert diagnostic.place.line >= line_of(old, {name: released("bf90991", name)})
    assert f"Copy today's template, {BUILT_IN / name}, into that folder" in diagnostic.help
    portuguese = error.text_in(lambda text: translated(text, "pt-BR"))
    assert "não foi possível aproveitar" in portuguese and "refaça as suas alterações" in portuguese


def test_an_edit_never_takes_away_a_verdict_that_the_office_has_not_seen():
    released_text = "<p>{{ a }}</p>{% if x %}<p>{{ b }} {{ c }}</p>{% endif %}<p>{{ d }}</p>"
    current = released_text.replace("{% endif %}", '{{ m.verdicts("new") }}{% endif %}')
    removed = "<p>{{ a }}</p><p>{{ d }}</p>"
    hidden = released_text.replace("{% if x %}", "{% if false %}{% if x %}").replace("{% endif %}", "{% endif %}" * 2)
    for office in (removed, hidden):
        changes = Changes(cut(released_text, "a.html"), cut(current, "a.html"))
        assert Merge(changes, cut(office, "a.html")).conflicts


def test_a_mistake_of_syntax_is_shown_at_its_line(write, solve):
    files = edited("bf90991", "data.html", ("{% set c = spec.criteria %}", "{% set c = = %}"))
    assert error_of(write, solve, files).diagnostics[0].place.line == line_of("= =", files)


@pytest.mark.full
def test_a_whole_old_folder_with_edits_reaches_word_the_pdf_and_the_revision_note(write, cli):
    needs_engine("weasyprint")
    files = whole_folder("bf90991")
    files["data.html"] += "<p>Conferido no local.</p>"
    files |= edited("bf90991", "revision.html", ("{% block content %}", "{% block content %}<p>Para aprovar.</p>"))
    for name, text in files.items():
        write(text, f"own/{name}")
    write(LINE + "report: {templates: own, detail: compact}")
    write(LINE.replace("35 m", "45 m") + "report: {templates: own, detail: compact}", "new.yaml")
    assert cli("build", "spec.yaml", "--format", "pdf,docx").exit_code == 0
    assert "Conferido no local." in "".join(page.extract_text() for page in PdfReader("build/spec.pdf").pages)
    assert b"Conferido no local." in zipfile.ZipFile("build/spec.docx").read("word/document.xml")
    cli("diff", "spec.yaml", "new.yaml", "--format", "pdf", "--output", "note.pdf")
    assert "Para aprovar." in PdfReader("note.pdf").pages[0].extract_text()
