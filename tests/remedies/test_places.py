"""A remedy's key is where the value is written, its value suits that file, and what is impossible is not offered."""

import pytest
from pytest import approx

import pumpspec
from pumpspec import remedies
from tests.remedies.following import follow, offered
from tests.remedies.test_each_kind import DEEP, GOOD, PUMP, main, pump, varied, well


def _by_kind(results, check):
    return {remedy["kind"]: (finding, remedy) for finding, remedy in offered(results) if finding.check == check}


def _edits(remedy):
    return {edit["key"]: edit["value"] for edit in remedy["edits"]}


def test_a_design_that_passes_is_not_solved_again(solve, monkeypatch):
    results = solve(GOOD)
    monkeypatch.delattr(remedies, "Adviser")
    assert results.status == "pass"
    assert [check["remedies"] for check in pumpspec.as_dict(results)["checks"].values()] == [[]] * len(results.checks)


def test_a_level_that_a_scenario_states_is_edited_there(write, solve):
    text = varied("scenarios: {drought: {suction: {level: -7.5 m}, discharge: {level: 37 m}}}")
    found = _by_kind(solve(text), "npsh")
    assert list(_edits(found["raise_level"][1])) == ["scenarios.drought.suction.level"]
    assert list(_edits(found["lower_pump"][1])) == ["station.elevation"]
    assert follow(text, *found["raise_level"], write).spec.suction.level.min == -2


def test_a_scenario_that_lists_the_pumps_again_gets_the_same_impeller(write, solve):
    text = varied(
        pump("trim_to: 170 mm"), f"scenarios: {{spare: {{pumps: [{{{PUMP}, trim_to: 170 mm, standby: 1}}]}}}}"
    )
    finding, remedy = _by_kind(solve(text), "flow_met")["larger_impeller"]
    assert list(_edits(remedy)) == ["pumps[0].trim_to", "scenarios.spare.pumps[0].trim_to"]
    assert follow(text, finding, remedy, write).checks["flow_met"].status == "pass"


def test_a_value_takes_the_decimal_sign_of_its_file(write, solve):
    text = varied(DEEP, "{decimal: comma, suction: {level: '-7,5 m'}}")
    finding, remedy = _by_kind(solve(text), "npsh")["lower_pump"]
    assert "," in _edits(remedy)["station.elevation"]
    assert follow(text, finding, remedy, write).checks["npsh"].status == "pass"


def test_the_pump_is_lowered_by_just_what_it_lacks(solve):
    # With no pipe, (101325 - 2339) Pa / 9789 N/m³ - 7 m = 3.11 m is available, against 3 m + 0.6 m.
    text = "pumpspec: 1\ndemand: {flow: 30 m3/h}\nsuction: {level: -7 m}\ndischarge: {level: 20 m}\n"
    found = _by_kind(solve(text + "pumps: [{efficiency: 65 %, npsh_required: 3 m}]"), "npsh")
    assert _edits(found["lower_pump"][1]) == {"station.elevation": "-0.49 m"}
    assert _edits(found["raise_level"][1]) == {"suction.level": "-6.51 m"}


@pytest.mark.parametrize(
    ("check", "kind", "changes"),
    [
        ("submergence", "lower_inlet", [well("diameter: 2 m, floor: -2.2 m"), "suction: {inlet_elevation: -2.1 m}"]),
        ("npsh", "raise_level", [DEEP, "suction: {level: {min: -7.5 m, max: -7.4 m}}"]),
        ("npsh", "raise_level", [DEEP, "suction: {specific_capacity: 100 m3/h/m}"]),
    ],
    ids=["an inlet under the floor", "a lowest level over the highest", "the level of a borehole"],
)
def test_what_cannot_be_done_is_not_offered(solve, check, kind, changes):
    results = solve(varied(*changes))
    assert results.checks[check].status == "fail"
    assert kind not in _by_kind(results, check)


def test_a_formula_is_offered_with_the_coefficient_that_it_lacks(write, solve):
    pipe = "{inner_diameter: 75 mm, length: 90 m, hazen_williams_c: 140, pressure_rating: 10 bar}"
    text = varied("{losses: {method: hazen_williams}, fluid: {temperature: 45 °C}}", main(pipe))
    finding, remedy = _by_kind(solve(text), "method_range")["darcy_weisbach"]
    assert [(edit["action"], edit["path"][-1]) for edit in remedy["edits"]] == [
        ("set", "method"),
        ("ask", "roughness"),
        ("remove", "hazen_williams_c"),
    ]
    follow(text, finding, remedy, write)


def test_a_waived_finding_has_no_remedy(solve):
    results = solve(varied(DEEP, "criteria: {waive: [{check: npsh, reason: Tested.}]}"))
    assert (results.checks["npsh"].status, _by_kind(results, "npsh")) == ("waived", {})


def test_a_remedy_says_what_it_would_break(solve):
    text = varied("discharge: {level: 70 m}")
    _, remedy = _by_kind(solve(text), "operating_point")["pumps_in_series"]
    # Two pumps give 120 m against a shut line, and the pipe is rated for 750 kPa.
    assert "pressure_class" in remedy["fails"]
    assert "`pressure_class`" in remedy["message"]


BOOSTER = """\
pumpspec: 1
fluid: {density: 1000 kg/m3}
suction: {level: 0 m}
discharge:
  pipes: [{inner_diameter: 100 mm, length: 100 m, friction_factor: 0.02}]
  draw: {elevation: 30 m, flow: 36 m3/h, pressure: 10 mca}
"""
# The pipe loses 0.02 × 1000 × 1.273² / 2g = 1.653 m, so the draw needs 41.66 mca at the pumps.
SET_AT = "control: {by: speed, pressure: %s mca}\n"


@pytest.mark.parametrize(
    ("entry", "check"), [("catalog: generic", "catalog"), (PUMP, "delivery")], ids=["any", "given"]
)
def test_a_set_pressure_that_is_too_low_is_blamed(solve, entry, check):
    results = solve(f"{BOOSTER}{SET_AT % 40}pumps: [{{{entry}}}]")
    plain = pumpspec.as_dict(results, "pt-BR")["checks"][check]
    assert plain["status"] == "fail"
    assert "40,00 mca, é baixa demais" in plain["message"]
    assert [_edits(remedy) for remedy in plain["remedies"]] == [{"control.pressure": "41.66 mca"}]
    assert results.pumps[0].model is None


def test_a_set_pressure_within_the_tolerance_still_gets_a_pump(solve):
    results = solve(f"{BOOSTER}{SET_AT % 41.63}pumps: [{{catalog: generic}}]")
    assert results.checks["delivery"].status == "pass"
    assert results.pumps[0].head == approx(41.63, abs=0.01)


def test_a_scenario_whose_set_pressure_is_too_low_does_not_inflate_the_pump(solve):
    text = f"{BOOSTER}{SET_AT % 42}pumps: [{{catalog: generic}}]\n"
    with_scenario = solve(text + "scenarios: {night: {control: {pressure: 40 mca}}}")
    assert with_scenario.pumps[0].model == solve(text).pumps[0].model
    assert with_scenario.checks["delivery"].status == "fail"


def test_a_suction_that_leaves_no_npsh_is_blamed_instead_of_the_catalogue(solve):
    results = solve(varied("{suction: {level: -10 m}, pumps: [{catalog: generic}]}"))
    message = pumpspec.as_dict(results, "en")["checks"]["catalog"]["message"]
    assert "No pump would do" in message
    assert "Widen the catalogue" not in message


def test_a_large_design_is_not_solved_again_and_still_gets_what_a_formula_gives(write, solve, monkeypatch):
    pipes = ", ".join(["{series: pvc_soldavel, size: 110 mm, length: 1 m}"] * 200)
    text = varied(main(pipes), "motor: {rated_power: 5 cv}")
    results = solve(text)
    monkeypatch.delattr(remedies, "solve")
    finding, remedy = _by_kind(results, "motor")["larger_motor"]
    assert remedy["effect"] is None
    assert follow(text, finding, remedy, write).checks["motor"].status == "pass"
