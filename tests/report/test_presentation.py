import io
import re

import pytest
from PIL import Image

import pumpspec
from pumpspec.report.charts.survey import marks_on_profile
from pumpspec.report.html.memorial import memorial_html
from tests.report.printed import assert_equations_hold, words_of
from tests.stages.trees import draw, fork, spec
from tests.support import LINE, SPECS, every_example, example, statuses

SURVEY = "distance (m);elevation (m)\n0;0\n100;{crest}\n200;30\n"


def read(results, language=None):
    return re.sub(r"\s+", " ", words_of(memorial_html(results, language)))


def picture():
    Image.new("RGB", (4, 4)).save(content := io.BytesIO(), "PNG")
    return content.getvalue()


@every_example(quick=["building.yaml", "lift-station.yaml", "sprinklers.yaml"])
def test_compact_works_each_formula_once_and_in_five_figures(solve, path):
    page = memorial_html(
        solve(f"pumpspec: 1\nextends: {path}\nreport: {{detail: compact, language: pt-BR}}"), for_pdf=True
    )
    assert_equations_hold(page)
    formulas = re.findall(
        r'</span><span class="term">([^=]*?)</span> <span class="symbols">(.*?)</span><span class="numbers">', page
    )
    assert len(formulas) == len(set(formulas)) > 3
    assert "Lista de símbolos" not in page
    assert "<nav" not in page
    numbers = re.findall(r"(?<![\d.,])\d[\d\u00a0]*,\d{3,}", words_of(page))
    assert numbers
    assert [each for each in numbers if len(re.sub(r"\D", "", each).strip("0")) > 5] == []


@pytest.mark.full
def test_a_buildings_lift_fits_seven_pages(solve, tmp_path):
    from pypdf import PdfReader

    pumpspec.render(
        solve(f"pumpspec: 1\nextends: {SPECS / 'building.yaml'}\nreport: {{detail: compact}}"), tmp_path / "a.pdf"
    )
    assert len(PdfReader(tmp_path / "a.pdf").pages) <= 7


def test_units_reach_tables_verdicts_and_the_terminal(write, solve, cli):
    # 6 m³/h is 100 L/min, and the series is rated for 750 kPa.
    assert "76,48 mca" in read(solve(LINE))
    assert "750.0 kPa" in read(solve(LINE), "en")
    chosen = LINE + "report: {units: {flow: l/min, pressure: BAR, power: kW}}"
    words = read(solve(chosen))
    assert all(re.search(each, words) for each in (r"100,0 L/min \( ?6,00 m³/h", "7,500 bar", r"no eixo [\d,]+ kW"))
    assert "100,0 L/min" in cli("check", write(chosen)).stdout


def test_pipes_and_scenarios_go_by_their_names(solve):
    text = (
        LINE.replace("length", "name: Coluna\n      length") + "scenarios: {s1: {title: Verão, demand: {flow: 7 m3/h}}}"
    )
    words = read(solve(text))
    assert "Coluna" in words
    assert "Verão" in words
    assert not re.search(r"\bR1\b|\bs1\b", words)


def test_the_signature_has_its_place_and_date(solve):
    assert "Macaé, 10 de março de 2025." in read(solve(LINE + "project: {place: Macaé, date: 2025-03-10}"))


def test_own_sections_go_where_they_are_asked_for_and_none_is_lost(write, solve):
    write(picture(), "textos/local 1.png")
    write("# Acesso\r\n\r\n![O local](<local 1.png>)\r\n\r\n<script>x</script> {{ 7*7 }} **forte**", "textos/local.md")
    text = (
        LINE
        + """report:
  text:
    - {title: Parecer, text: Aprovado., after: conclusion}
    - {title: Sem custos, text: Nada., after: costs}
    - {title: O sítio, file: textos/local.md, after: data}
"""
    )
    page = memorial_html(solve(text))
    body = page[page.index("</nav>") :]
    order = [
        "Dados e premissas",
        "O sítio",
        "Figura 2 – O local",
        "Vazão de projeto</h1>",
        "Sem custos",
        "Parecer",
        'class="signature"',
    ]
    assert sorted(order, key=body.index) == order
    assert all(each in body for each in ("&lt;script&gt;", "{{ 7*7 }}", "<strong>forte</strong>", "data:image/png"))
    write('{% include "scope.html" %}', "own/body.html")
    assert "Aprovado." in memorial_html(solve(text + "  templates: own"))


@pytest.mark.parametrize(
    ("rest", "says"),
    [
        ('report: {text: [{title: A, text: "![x](https://example.org/a.png)"}]}', "not a local file"),
        ('report: {text: [{title: A, text: "![x](missing.png)"}]}', "missing.png"),
        ("report: {text: [{title: A, text: B, after: lossses}]}", "losses"),
        ("report: {units: {pressure: m}}", "mca"),
        ("title: A", "project.title"),
    ],
)
def test_refusals(refusal, rest, says):
    assert says in refusal(LINE + rest)


def test_one_check_valve_for_several_pumps_warns(solve):
    flooded = LINE.replace("level: -2 m", "level: 2 m")
    assert statuses(solve(flooded))["plausibility"] == "pass"
    assert solve(flooded + "    standby: 1").checks["plausibility"].finding.reason == "one_check_valve"


def test_a_fire_memorial_has_what_it_takes_to_redo_it():
    words = read(example("hydrants.yaml"))
    assert "caso base: nível mínimo na sucção. " in words
    # H2 is off the governing path. The pump's table has 52 m at shut-off.
    assert re.search(r"Acessórios dos demais trechos H2 1 × Tê de saída lateral", words)
    assert re.search(r"Curva da bomba de incêndio Caso .*? Caso base [\d,]+ [\d,]+ 52,00 ", words)


def test_a_closed_circuit_has_no_tank_and_no_priming():
    words = read(example("chilled-water.yaml")).replace("termine em reservatório", "")
    assert not re.search("reservatório|escorva|válvula de pé|chave-boia", words, re.IGNORECASE)


def test_the_losses_of_another_case_are_tabled_and_not_worked_again():
    section = read(example("two-reservoirs.yaml")).split("Menor pressão ao longo")[1].split("Golpe de aríete")[0]
    assert "Perdas de carga: caso 2" in section
    assert "Perda de carga unitária" not in section


def test_compact_gives_every_pipes_coefficient(solve):
    aged = LINE.replace("length", "hazen_williams_c: 140\n      aged: {hazen_williams_c: 125}\n      length")
    assert "140 / 125" in read(solve(aged + "losses: {method: hazen_williams}\nreport: {detail: compact}"))


def test_air_valves_of_another_branch_are_tabled_and_kept_off_the_profile(solve):
    def main(crest):
        return {"inner_diameter": "100 mm", "material": "steel", "profile": {"table": SURVEY.format(crest=crest)}}

    both = solve(spec(fork(far=draw(30, 10, 20, pipes=[main(37)]), near=draw(30, 10, 10, pipes=[main(33)]))))
    assert [each.elevation for each in both.air_valves] == [37, 33]
    assert [each.elevation for each in marks_on_profile(both)[0]] == [37]
    assert re.search(r"on the other branches.*near.* 100\S* 33", read(both, "en"))
