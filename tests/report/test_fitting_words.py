"""A phrase that has several wordings takes the one that fits the design."""

import re

import pytest
from typer.testing import CliRunner

from pumpspec.cli.main import app
from pumpspec.report.html.memorial import memorial_html
from pumpspec.report.words.wording import Wording
from tests.remedies.test_each_kind import CIRCUIT, CREST, MAIN, PUMP, main, pump, varied

CURVE = "Q (m3/h); H (m); η (%)\\n0;56;0\\n10;55;40\\n20;53;58\\n30;49;66\\n40;42;63\\n48;35;55"
PUMPS = f'pumps: [{{speed: 3500 rpm, curve: {{table: "{CURVE}"}}}}]'
SECTORS = f"""\
pumpspec: 1
in_use: {{at_once: 1}}
suction: {{level: 5 m}}
discharge:
  branches:
    A: {{pipes: [{{{MAIN}}}], outlet: {{elevation: 12 m, flow: 15 m3/h, pressure: 30 mca}}}}
    B: {{pipes: [{{{MAIN}}}], outlet: {{elevation: 1 m, flow: 30 m3/h, pressure: 30 mca}}}}
{PUMPS}
"""


def memorial_text(results, language="en"):
    return " ".join(re.sub("<[^>]+>", " ", memorial_html(results, language)).split())


def advice(results, check, language="en"):
    wording = Wording.advising(results, language)
    findings = (results.checks[check].finding, *results.checks[check].others)
    return " ".join(" ".join(map(wording.advice, findings)).split())


@pytest.mark.full
def test_the_energy_names_its_combination_and_gives_the_range(solve):
    results = solve(f"{SECTORS}motor: {{efficiency: 90 %}}\nenergy: {{hours_per_year: 2000 h}}")
    by_hand = [each.case.shaft_power / 0.9 * 2 for each in results.in_use.combinations]
    assert [row.kwh for row in results.energy.by_combination] == pytest.approx(sorted(by_hand))
    text = memorial_text(results)
    assert "with A in use all the time" in text
    assert re.search(r"runs from [^()]+ \(A\) to [^()]+ \(B\)\. For the same hours", text)


@pytest.mark.full
def test_a_load_row_that_falls_short_says_which_combination_it_runs_in(solve):
    results = solve(f"{SECTORS}control: {{by: speed}}\nenergy: {{load: [{{flow: 30 m3/h, hours: 1000 h}}]}}")
    assert "base combination, with A in use" in advice(results, "flow_met")
    assert "Use pumps" not in advice(results, "flow_met")


def test_a_fire_system_gives_its_greatest_reserve_and_does_not_siphon(solve):
    assert "keeps flowing" in advice(solve(SECTORS), "plausibility")
    results = solve(f"{SECTORS}fire: {{duration: 60 min}}")
    assert "keeps flowing" not in advice(results, "plausibility")
    volume = f"{results.in_use.combinations[-1].flow * 3600:.2f} m³".replace(".", ",")
    text = memorial_text(results, "pt-BR")
    assert f"Prever {volume}" in text
    assert f"a prever é de {volume}" in text
    assert "Hidrantes em uso simultâneo" in text
    assert "revez" not in text


def test_a_siphon_is_not_told_to_fit_an_air_valve(solve):
    text = advice(solve(varied(main(CREST), "discharge: {siphon: true}")), "high_point")
    assert "priming" in text
    assert "air valve" not in text


def test_a_circuit_with_no_edit_to_offer_still_gives_the_pressure_that_it_lacks(solve):
    # The top is 3 m over the level: 3 m × 998.2 kg/m³ × 9.81 m/s² = 29.4 kPa.
    text = advice(solve(varied(CIRCUIT, "suction: {absolute_pressure: 101325 Pa}")), "high_point")
    assert re.search(r"by more than 29\.[34]\d* kPa \(`suction", text)


def test_draws_that_need_too_little_head_are_told_by_their_head(solve):
    draw = f"discharge: {{pipes: [{{{MAIN}}}], draw: {{elevation: 0 m, flow: 30 m3/h, pressure: 8 mca}}}}"
    results = solve(f"pumpspec: 1\nsuction: {{level: 0 m}}\n{draw}\n{PUMPS}\ncontrol: {{by: speed}}")
    # The curve ends at 30 m³/h at 30/48 of its speed, where it gives 35 m × (30/48)² = 13.67 m.
    assert "still gives 13.67 m" in advice(results, "operating_point")


def test_an_impeller_that_is_not_cut_is_called_full(solve):
    results = solve(varied(pump("trim_to: 170 mm"), "demand: {flow: 58 m3/h}"))
    assert "use o rotor sem corte, de 180 mm" in advice(results, "flow_met", "pt-BR")


def test_another_pump_names_its_entry_among_several(solve):
    results = solve(varied(f"pumps: [{{name: B1, {PUMP}}}, {{name: B2, {PUMP}}}]", "demand: {flow: 48 m3/h}"))
    assert "units of pump B1" in advice(results, "flow_met")


def test_a_warning_that_a_failure_hid_does_not_count_against_its_remedy(solve):
    low = f"A: {{level: 40 m, flow: 2 m3/h, pipes: [{{{MAIN}, fittings: [{{name: Valve, kv: 5}}]}}]}}"
    high = f"B: {{level: 43 m, flow: 20 m3/h, pipes: [{{{MAIN}}}]}}"
    tanks = f"{{demand: null, discharge: {{level: null, branches: {{{low}, {high}}}}}}}"
    text = advice(solve(varied(tanks, pump("run_speed: 3300 rpm"))), "delivery")
    assert "Run the pump at" in text
    assert "not enough" not in text


def test_an_unknown_language_is_refused_in_plain_words():
    result = CliRunner().invoke(app, ["check", "any.yaml", "--language", "pt"])
    assert result.exit_code == 2
    assert "Value error" not in result.output
