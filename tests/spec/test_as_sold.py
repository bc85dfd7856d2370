"""Equipment as it is sold and typed."""

import re

import pytest
from pytest import approx

import pumpspec
from pumpspec.spec.reading.toml_reader import read_toml
from tests.support import CV

START = "pumpspec: 1\ndemand: {flow: 30 m3/h}\nsuction: {level: 0 m}\n"
BORE = "inner_diameter: 100 mm, friction_factor: 0.02"
OWN = """\
pipe_series:
  irrigação:
    material: pvc
    pressure_rating: 40 mca
    sizes:
      DN 100: {inner_diameter: 97.6 mm, wall: 2 mm, pressure_rating: 80 mca}
      DN 75: {inner_diameter: 72.5 mm, wall: 1.5 mm}
      mangote: {inner_diameter: 40 mm}
"""
# 30 m³/h in 100 mm is 1.0610 m/s.
VELOCITY_HEAD = 0.057398


def line(pipe, rest=""):
    return f"{START}discharge: {{level: 20 m, pipes: [{{length: 60 m, {pipe}}}]}}\n{rest}"


@pytest.fixture
def pipe(write):
    return lambda keys, rest="": pumpspec.load(write(line(keys, rest))).discharge.pipes[0]


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("PEAD PE100 PN10", "pead_pe100_sdr17"),
        ("PEAD PN 10 PE 80", "pead_pe80_sdr13_6"),
        ("PE-100 PN12,5 bar", "pead_pe100_sdr13_6"),
        ("Tubo PEAD PE100 SDR 11 PN16", "pead_pe100_sdr11"),
        ("HDPE PN10 SDR17", "pead_pe100_sdr17"),
    ],
)
def test_polyethylene_by_its_class(pipe, name, key):
    assert pipe(f"series: {name}, size: DE 110").series.key == key


@pytest.mark.parametrize(
    ("name", "told", "untold"),
    [
        ("PEAD PN10", ["PE100 PN10 (SDR 17)", "PE80 PN10 (SDR 13.6)"], "PN8"),
        ("PEAD PE100 PN11", ["PN12.5"], "PN10"),
        ("PEAD PE100 PN10 SDR 21", ["SDR 17"], "PN8"),
        ("PEAD PE80 PN25", ["pipe_series"], "SDR"),
        ("PPR PN 32", [], "did you mean"),
        ("pvc_pba_25", [], "did you mean"),
        ("PVC PBA", [], "did you mean"),
        ("galvanized_heavy", [], "did you mean"),
        ("ductile_iron_k12", [], "did you mean"),
        ("cobre classe I", [], "did you mean"),
        ("pvc_soldavl", ["did you mean `pvc_soldavel`"], "pba"),
    ],
)
def test_no_advice_leads_to_a_lower_class(refusal, name, told, untold):
    advice = refusal(line(f"series: {name}, size: DE 110")).partition("help:")[2]
    assert advice
    assert all(each in advice for each in told) and untold not in advice


@pytest.mark.parametrize(
    ("keys", "celsius", "bar"),
    [
        ("series: ferro dúctil K7, size: DN 400", 20, 30),
        ("series: CPVC, size: 73 mm", 60, 9),
        ("series: PPR PN20, size: 90 mm", 20, 20),
        ("series: PPR PN20, size: 90 mm", 60, None),
    ],
)
def test_ratings_by_size_and_temperature(solve, keys, celsius, bar):
    run = solve(line(keys, f"fluid: {{temperature: {celsius} °C}}")).study.pipework.pipes[0]
    assert run.rating == (bar and approx(bar * 1e5))


def test_a_nominal_pressure(pipe, refusal):
    assert pipe(f"{BORE}, pressure_rating: PN 40").pressure_rating == 40e5
    assert pipe(f"{BORE}, material: pvc, pressure_rating: PN 40 mca").pressure_rating == approx(392266)
    for plastic in (f"{BORE}, material: pvc", "series: pvc_soldavel, size: 50 mm", f"{BORE}, material: PEAD"):
        assert "write 40 mca or 40 bar" in refusal(line(f"{plastic}, pressure_rating: PN40"))


@pytest.mark.parametrize(("typed", "cv"), [("1/2 cv", 0.5), ("1 1/2 cv", 1.5), ("1/3 CV", 1 / 3), ("7½ cv", 7.5)])
def test_fractions_of_a_horsepower(write, typed, cv):
    spec = pumpspec.load(write(line(BORE, f"pumps: [{{efficiency: 60 %}}]\nmotor: {{rated_power: {typed}}}")))
    assert spec.motor.rated_power == approx(cv * CV)


def test_inches_of_mercury(write):
    spec = pumpspec.load(write(line(BORE, "site: {atmospheric_pressure: 29.92 inHg}")))
    assert spec.site.atmospheric_pressure == approx(101321, abs=1)


@pytest.mark.parametrize(
    ("fitting", "method", "k"),
    [
        # Crane: 3 and 45 bores, with a friction factor of 0.0163 at this size.
        ("ball_valve", "k", 3 * 0.0163),
        ("válvula borboleta", "k", 45 * 0.0163),
        ("butterfly_valve", "three_k", 45 * 0.0163),
        ("butterfly_valve", "equivalent_length", 45 * 0.02),
        ("ball_valve", "equivalent_length", 3 * 0.02),
        # (30 / 86.5)² bar is 1.2265 m of water.
        ("{name: V, cv: 100}", "k", 1.2265 / VELOCITY_HEAD),
    ],
)
def test_valves_under_every_method(solve, fitting, method, k):
    results = solve(line(f"{BORE}, fittings: [{fitting}]", f"losses: {{fittings: {method}}}"))
    assert results.design.discharge_loss / VELOCITY_HEAD - 12 == approx(k, rel=0.01)


@pytest.mark.parametrize(
    ("size", "bore", "rating"),
    [("DN75", 72.5, 40), ("75 mm", 72.5, 40), ("Mangote", 40, 40), ("auto", 72.5, 40), ('4"', 97.6, 80)],
)
def test_an_own_series(solve, size, bore, rating):
    results = solve(line(f"series: Irrigacao, size: {size}", OWN + "scenarios: {frio: {fluid: {temperature: 9 °C}}}"))
    assert results.discharge.pipes[0].inner_diameter == approx(bore / 1000)
    assert results.study.pipework.pipes[0].rating == approx(rating * 9806.65)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("40 mca", "PN 40", "40 mca or 40 bar"),
        ("DN 100", "DN75", "the same size"),
        ("wall: 2 mm", "wal: 2 mm", "did you mean `wall`"),
        ("mangote", "mangueira", "its sizes are mangueira, DN 75, DN 100"),
    ],
)
def test_faults_of_an_own_series(refusal, old, new, cause):
    message = refusal(line("series: irrigação, size: mangote", OWN.replace(old, new)))
    assert cause in message and message.count("error:") == 1


def test_a_decimal_comma_in_a_flow_mapping(pipe, refusal):
    read = pipe("name: Trecho 1,2 e 3, inner_diameter: 97,6 mm,wall: 2,5mm, material: pvc")
    assert (read.name, read.inner_diameter, read.wall) == ("Trecho 1,2 e 3", approx(0.0976), approx(0.0025))
    for fittings in ("[{name: V, k: 1,5}]", "[{name: V, k: 1,5e1}]", "[curva 22,5°]", "[equivalent_length: 2,5 m]"):
        assert "would split the number" in refusal(line(f"{BORE}, fittings: {fittings}"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('pumps: [{curve: {file: "Curvas\\nova.csv"}}]', "Windows path"),
        ('pumps: [{catalog: ["dados\\bombas.csv"]}]', "Windows path"),
        ('pumps: [{curve: {file: "C:\\Users\\obra\\a.csv"}}]', "Windows path"),
        ('extends: "..\\padrão.yaml"', "Windows path"),
        ('project: {title: "Tubo de 2" novo"}', "inch mark"),
        ("project: {title: Bloco A, torre 2}", "a comma ends unquoted text"),
    ],
)
def test_yaml_slips_name_their_cause(refusal, text, cause):
    message = refusal(line(BORE, text))
    assert cause in message and message.startswith("spec.yaml:5:") and message.count("error:") == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('extends = "Curvas\\nova.toml"', "Windows path"),
        ('extends = "C:\\Users\\a.toml"', "Windows path"),
        ('extends = "obra\\a.toml"', "Windows path"),
        ('size = "1 1/2""', "inch mark"),
        ('pipes = [{size = "2"", length = "3 m"}]', "inch mark"),
        ('name = "Tubo de 2" de aço"', "inch mark"),
        ('name = "Bloco A”', "curly quotes"),
        ('name = "Bloco “A”', "curly quotes"),
        ("size = “1 1/2””", "curly quotes"),
        ("size = ”32 mm”", "curly quotes"),
    ],
)
def test_toml_slips_name_their_cause(refusal, text, cause):
    message = refusal(f"pumpspec = 1\n{text}\n", "spec.toml")
    assert cause in message and message.startswith("spec.toml:2:")


@pytest.mark.parametrize("quote", ['"', "'", '"""', "'''"])
def test_straightening_a_toml_value_leaves_other_texts_as_typed(quote):
    typed = "Bomba “A”, cota = −2"
    tree, _ = read_toml(f"a = “caixa d'água” # 2\" e d'água\nb = {quote}{typed}{quote}\nc = −3\n", "spec.toml")
    assert [value.text for value in tree.values.values()] == ["caixa d'água", typed, "-3"]


def test_list_units_shows_each_once(cli):
    output = cli("list", "units").output
    units = re.split(r"[:,] |\n", output)
    assert len(output) < 1500 and [units.count(unit) for unit in ("m3/h", "mca", "inHg", "ft", "L/s")] == [1] * 5
