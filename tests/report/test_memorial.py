import re
import string

import pytest
from pytest import approx

import pumpspec
from pumpspec.report.equations.explain import explain
from pumpspec.report.html.memorial import memorial_html
from pumpspec.report.words.locale import Locale, phrases
from pumpspec.results.paths import leaves
from pumpspec.spec.models.criteria import CHECKS
from pumpspec.tracing.numbers import Traced
from pumpspec.tracing.symbols import KINDS
from tests.report.printed import assert_equations_hold, calculate, substitutions, words_of
from tests.support import EXAMPLES, HOUR, LINE, every_example, example, tiered


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
@pytest.mark.parametrize("language", ["pt-BR", tiered("en", is_quick=False)])
def test_every_printed_substitution_gives_its_printed_result(path, language):
    page = memorial_html(example(path.name), language, for_pdf=True)
    assert len(substitutions(page)) > 3
    assert_equations_hold(page)
    words = words_of(page)
    assert not re.findall(r"\b[a-z]+_[a-z_]+\b|\bNone\b|\bnan\b|[{}]", words)
    if language == "pt-BR":
        numbered = r'<span class="number">[\d.]+</span>|R\$\s[\d.,]+|[\d.]+,\d\d<|9\.6\.7|B36\.10M|pumpspec [\d.]+'
        assert not re.findall(r"\d\.\d", words_of(re.sub(numbered, "<", page)))


def test_a_printed_fit_gives_the_drawn_curve():
    results = example("association-single.yaml")
    head, efficiency = re.findall(r'<span class="curve">(.*?)</span></div>', memorial_html(results))
    for flow in (10, 100, 190):
        point = results.pumps[0].unit.at(flow / HOUR)
        assert (calculate(head, Q=flow), calculate(efficiency, Q=flow)) == approx(
            (point.head, 100 * point.efficiency), abs=0.01
        )


@every_example(quick=["building.yaml", "booster.yaml", "rising-main.yaml", "two-reservoirs.yaml"])
def test_every_computed_result_can_be_explained(path):
    results = example(path.name)
    numbers = {name: value for name, value in leaves(results) if isinstance(value, float)}
    computed = [name for name in numbers if not re.search(r"^(checks|cases|scenarios)|rejected", name)]
    assert len(computed) > 15
    for name in computed:
        assert isinstance(numbers[name], Traced), name
        assert explain(results, name).count("\n") >= 1


def test_explain_reaches_the_lines_of_the_spec():
    tree = explain(example("rising-main.yaml"), "pumps[0].motor.rated_power", "en")
    for source in (
        "rising-main.yaml:16 suction.pipes[0].length: 4 m",
        "exercise-pump-174.csv:2",
        "default (site.gravity)",
    ):
        assert source in tree


def test_the_locales_have_the_same_keys_and_take_the_same_values():
    def shape(phrase):
        return (
            {field[1:3] for field in string.Formatter().parse(phrase) if field[1]}
            if isinstance(phrase, str)
            else len(phrase)
        )

    portuguese, english = ({key: shape(phrase) for key, phrase in phrases(name).items()} for name in ("pt-BR", "en"))
    assert portuguese == english
    assert all(Locale(name).has(key) for name in ("pt-BR", "en") for key in english)
    assert {key.removeprefix("symbols.") for key in english if key.startswith("symbols.")} == set(KINDS)
    assert {f"checks.{name}.name" for name in CHECKS} <= set(english)


def test_a_failing_design_is_marked_and_given_no_orders():
    words = words_of(memorial_html(example("well-supply-as-published.yaml"))).replace("\u00a0", " ")
    assert "O PROJETO NÃO ATENDE" in words
    assert "excede o limite do fabricante para este local e líquido, 7,00 m" in words
    assert not re.search(r"\b(Suba|Use|Prefira|Preveja|Informe|Confirme|Confira|Inclua|corrija|refaça)\b", words)


def test_only_a_named_engineer_lifts_the_draft_mark(solve):
    assert "MINUTA" in memorial_html(solve(LINE))
    assert "MINUTA" not in memorial_html(solve(LINE + "project: {engineer: {name: Nome do responsável}}"))


def test_sections_defaults_and_references_are_only_those_that_apply(solve):
    words = words_of(memorial_html(solve(LINE + "site: {gravity: 9.81 m/s2}"), "en"))
    defaults = words.split("Defaults assumed")[1].split("Design criteria")[0]
    assert "Temperature of the liquid" in defaults
    assert "gravity" not in defaults
    assert "COLEBROOK" in words
    assert not re.search("Surge|Upper tank|Pump selection|TURZO|DARBY", words)


def test_html_is_one_file_in_which_the_users_text_stays_text(solve):
    text = '"<script>{{ 7*7 }}</script><img src=x> $a^2$"'
    spec = LINE.replace("length", f"name: {text}\n      length").replace(
        "- efficiency", f"- name: {text}\n    standby: 1\n    efficiency"
    )
    page = memorial_html(solve(spec + f"project: {{title: {text}, description: {text}, client: {text}}}"))
    assert "<script" not in page
    assert "<img" not in page
    assert "{{ 7*7 }}" in page
    urls = re.findall(r'(?:src="|href="|url\("?)([^")]{1,9})', page)
    assert urls and all(url.startswith(("data:", "#")) for url in urls)


def test_a_template_replaces_or_extends_a_section(write, solve):
    write('{% include "default/scope.html" %}<p>Norma interna: {{ q(r.design.flow, "flow") }}</p>', "own/scope.html")
    write('{% include "default/style.css" %} h1 { color: teal }', "own/style.css")
    page = memorial_html(solve(LINE + "report: {templates: own}"))
    assert "color: teal" in page
    assert "Objeto" in page
    assert re.search(r"Norma interna: +6,00\sm³/h", words_of(page))


@pytest.mark.parametrize(
    ("name", "template"),
    [
        ("scope.html", "{{ r.__class__.__init__.__globals__ }}"),
        ("scope.html", "{{ spec.document.reader.read('spec.yaml', 999) }}"),
        ("scope.html", "{{ spec.parse_file('spec.yaml') }}"),
        ("scope.html", "{% include '../pyproject.toml' %}"),
        ("scope.html", "{% if %}"),
        ("scoep.html", "a misspelt name"),
    ],
)
def test_a_template_that_oversteps_or_fails_is_refused(write, solve, name, template):
    write(template, f"own/{name}")
    with pytest.raises(pumpspec.SpecError, match=re.escape(name)):
        memorial_html(solve(LINE + "report: {templates: own}"))
