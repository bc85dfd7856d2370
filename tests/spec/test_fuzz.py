"""Our own readers give a right value or a refusal, whatever they are handed."""

import json
import math
import tomllib
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from pumpspec.spec.diagnostics import Invalid
from pumpspec.spec.reading.nodes import scalars
from pumpspec.spec.reading.toml_reader import read_toml
from pumpspec.spec.reading.yaml_reader import read_yaml
from pumpspec.spec.tables.catalog import CURVE_COLUMNS, read_table
from pumpspec.spec.tables.formats import file_grids
from pumpspec.spec.tables.survey import read_survey
from pumpspec.spec.values.numbers import parse_number
from pumpspec.spec.values.quantities import parse_quantity
from tests.counting import at_least, count
from tests.spec.test_leaflets import CLEAN as LEAFLET
from tests.spec.test_spreadsheets import BODY, HEADER

many = settings(max_examples=max(200, settings().max_examples))
decimals = st.sampled_from([None, "point", "comma"])
PIECES = [
    *"0123456789.,+-/ eE½²٣\"'#*;\n\t%()[]{}=:\\“”",
    "000",
    "e999",
    " m",
    " cv",
    "R$",
    "#REF!",
    "Modelo",
    "Estaca",
]
scraps = st.lists(st.sampled_from(PIECES), max_size=8).map("".join)
numerals = st.builds("{}{}{}".format, st.integers(-99, 9999), st.sampled_from(["", ".", ",", "e"]), st.integers(0, 999))
SURVEY = "Estaca;+;Distância (m);Cota (m)\n0;;0;100\nE10;0;200;108,5\n12;7,5;247,5;131\n"
TOML = '[a.b]\nc = "1,5 m" # x\n[[d]]\ne = [1, {f = \'g\'}]\nh = """\ni"""\n'
YAML = 'a: {b: 1,5 m, c: [d, "e"]}\nfile: "f"\ng:\n  - &h i # j\n  - *h\n'


@st.composite
def damaged(draw, *texts):
    text = draw(st.sampled_from(texts))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(scraps) + text[at + draw(st.integers(0, 6)) :]
    return text


@at_least(declared=40, inferred=40)
@many
@given(st.integers(0, 10**9), st.integers(0, 4), st.sampled_from(["point", "comma"]), st.booleans(), st.booleans())
def test_a_number_is_read_as_written_or_refused(digits, places, sign, grouped, declared):
    value = digits / 10**places
    text = f"{value:{',' * grouped}.{places}f}"
    text = text.translate(str.maketrans(".,", ",.")) if sign == "comma" else text
    with suppress(*[Invalid] * (not declared)):
        assert parse_number(text, sign if declared else None) == value
        count("declared" if declared else "inferred")


@at_least(read=25)
@many
@given(scraps | numerals, st.sampled_from([" m", " cv", '"', ""]), decimals)
def test_any_quantity_is_finite_or_refused(text, unit, decimal):
    with suppress(Invalid):
        assert math.isfinite(parse_quantity(text + unit, ["length", "power"], decimal)[0])
        count("read")


names = st.text("ab.= #\"'[]ç\\", min_size=1, max_size=4)
trees = st.recursive(
    st.integers(-99, 99) | names,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(names, inner, max_size=3),
    max_leaves=8,
)


def as_toml(value, gap):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{as_toml(key, gap)} = {as_toml(each, gap)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + "".join(f"{gap}{as_toml(each, gap)}," for each in value) + "]"
    return json.dumps(value, ensure_ascii=False)


@given(trees, names, st.sampled_from([" ", "\n", ' # ] "\n\t']))
def test_each_toml_value_is_at_its_place(tree, table, gap):
    text = f"# a\n[[{as_toml(table, gap)}]]\nb.c = {as_toml(tree, gap)}\nend = 1\n"
    root, problems = read_toml(text, "t")
    assert not problems and list(scalars(root))[-1].place.line == text.count("\n")
    for each in scalars(root):
        typed = text.split("\n")[each.place.line - 1][each.place.column - 1 :][: each.place.length]
        assert str(tomllib.loads(f"v = {typed}")["v"]) == each.text


@at_least(toml_refused=80, yaml_refused=70)
@many
@given(damaged(TOML), damaged(YAML))
def test_a_damaged_spec_is_read_or_refused_at_a_line(toml, yaml):
    for read, text in ((read_toml, toml), (read_yaml, yaml)):
        try:
            problems = read(text, "t")[1]
        except Invalid as error:
            problems = error.problems
        assert all(1 <= each.place.line <= text.count("\n") + 2 for each in problems)
        count("toml_refused" if read is read_toml else "yaml_refused", when=problems)


@at_least(read=25)
@many
@given(damaged(HEADER + BODY, LEAFLET), decimals)
def test_a_damaged_table_is_read_or_refused(text, decimal):
    with suppress(Invalid):
        table = read_table(file_grids(text.encode(), "t"), CURVE_COLUMNS, decimal)
        assert all(math.isfinite(flow) for n in range(len(table.curves)) for flow in table.pump(n).head.flows)
        count("read", when=table.curves)


@at_least(read=25)
@many
@given(damaged(SURVEY), decimals)
def test_a_damaged_survey_runs_forwards_or_is_refused(text, decimal):
    with suppress(Invalid):
        survey = read_survey(file_grids(text.encode(), "t"), None, decimal)
        assert survey.distances[0] == 0 and sorted(set(survey.distances)) == list(survey.distances)
        assert all(map(math.isfinite, survey.distances + survey.elevations))
        count("read")


@given(
    st.lists(st.integers(0, 10**6), min_size=2, max_size=8, unique=True).map(sorted),
    st.sampled_from(["", "E", "Est. ", "e-"]),
    st.sampled_from(["+", " + ", ";", ";+;"]),
    st.sampled_from(".,"),
)
def test_estacas_are_twenty_metres(centimetres, prefix, joint, sign):
    rows = (f"{prefix}{cm // 2000}{joint}{cm % 2000 / 100:.2f};7\n".replace(".", sign) for cm in centimetres)
    text = f"Estaca{';' * joint.count(';')};Cota\n" + "".join(rows).replace("Est,", "Est.")
    expected = [(cm - centimetres[0]) / 100 for cm in centimetres]
    assert read_survey(file_grids(text.encode(), "t")).distances == approx(expected)
