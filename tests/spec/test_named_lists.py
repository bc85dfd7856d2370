"""A scenario, or a spec that extends another, changes single items of a list by their names."""

import json

import jsonschema
import pytest
from ruamel.yaml import YAML

from pumpspec.report.schemas import spec_schema

# At 36 m³/h the velocity is 1.2732 m/s, and its head 0.082655 m. The pipe loses 20 of those, the check valve 2.5, and
# the filter and the meter 6 m.
BASE = """\
pumpspec: 1
demand: {flow: 36 m3/h}
suction: {level: 0 m}
discharge:
  level: 20 m
  pipes:
    - name: Main
      inner_diameter: 100 mm
      friction_factor: 0.02
      length: 100 m
      fittings:
        - check_valve
        - {name: Filter, loss: 4 m}
        - {name: Meter, loss: 2 m}
"""
VELOCITY_HEAD = 0.082655
HEAD = 20 + 22.5 * VELOCITY_HEAD + 6


def main(change):
    return f"discharge: {{pipes: {{Main: {{{change}}}}}}}"


def scenario(*changes):
    return f"{BASE}scenarios:\n  other: {{{', '.join(changes)}}}\n"


DIRTY = main("fittings: {Filter: {loss: 9 m}}")


@pytest.mark.parametrize(
    ("change", "more_head"),
    [
        ("fittings: {Filter: {loss: 9 m}}", 5),
        ("fittings: {Filter: null}", -4),
        ("fittings: {Filter: {loss: null, k: 10}}", 10 * VELOCITY_HEAD - 4),
        ("fittings: {válvula de retenção: {k: 12.5}}", 10 * VELOCITY_HEAD),
        ("length: 200 m", 20 * VELOCITY_HEAD),
    ],
)
def test_only_the_named_item_changes(solve, write, change, more_head):
    results = solve(scenario(main(change)))
    assert results.design.head == pytest.approx(HEAD, abs=1e-3)
    assert results.scenarios["other"].design.head == pytest.approx(HEAD + more_head, abs=1e-3)
    write(BASE, "_base.yaml")
    extended = solve(f"pumpspec: 1\nextends: _base.yaml\n{main(change)}\n")
    assert extended.design.head == pytest.approx(HEAD + more_head, abs=1e-3)


def test_an_inherited_loss_keeps_the_base_flow_when_its_neighbour_changes(solve):
    results = solve(scenario(DIRTY, "demand: {flow: 72 m3/h}"))
    # The meter loses four times its 2 m, and the filter the 9 m that the scenario states for its own flow.
    assert results.scenarios["other"].design.head == pytest.approx(20 + 90 * VELOCITY_HEAD + 8 + 9, abs=1e-3)


def test_an_inherited_loss_falls_when_its_pipe_is_doubled(solve):
    results = solve(scenario(main("count: 2")))
    assert results.scenarios["other"].design.head == pytest.approx(20 + (HEAD - 20) / 4, abs=1e-3)


def test_a_pump_is_changed_by_name_and_its_own_valve_stays_the_same(solve):
    spec = scenario("pumps: {P1: {count: 1}}").replace("length: 100 m", "length: 100 m\n      per_pump: true")
    results = solve(spec + "pumps: [{name: P1, efficiency: 60 %, count: 2}]\n")
    # The 6 m hold at 18 m³/h, and the one pump now carries twice that.
    assert results.scenarios["other"].design.head == pytest.approx(20 + 22.5 * VELOCITY_HEAD + 24, abs=1e-3)


def test_an_extended_scenario_keeps_the_list_that_it_had(solve, write):
    write(scenario(main("fittings: [{name: Sieve, loss: 1 m}, {name: Tap, loss: 2 m}]")), "_base.yaml")
    change = main("fittings: {Sieve: {loss: 5 m}}")
    results = solve(f"pumpspec: 1\nextends: _base.yaml\nscenarios: {{other: {{{change}}}}}\n")
    assert results.scenarios["other"].design.head == pytest.approx(20 + 20 * VELOCITY_HEAD + 7, abs=1e-3)


def test_a_pipe_of_a_nested_branch_is_changed_by_name(solve):
    pipe = "pipes: [{name: P, inner_diameter: 100 mm, friction_factor: 0.02, length: 100 m}]"
    end = f"{{{pipe}, draw: {{elevation: 0 m, flow: 36 m3/h, pressure: 1 bar}}}}"
    results = solve(
        f"pumpspec: 1\nsuction: {{level: 0 m}}\ndischarge: {{branches: {{A: {{{pipe}, branches: {{B: {end}}}}}}}}}\n"
        "scenarios: {long: {discharge: {branches: {B: {pipes: {P: {length: 200 m}}}}}}}\n"
    )
    assert results.scenarios["long"].design.head - results.design.head == pytest.approx(20 * VELOCITY_HEAD, abs=1e-3)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("fittings: {Filtre: {loss: 9 m}}", ['nothing named "Filtre"', "check_valve, Filter, Meter"]),
        ("fittings: {Filter: 9 m}", ["Main.fittings.Filter: expected a mapping"]),
        ("fittings: {Filter: {loss: 9 kg}}", ['"kg" is not a known unit']),
        ("fittings: {check_valve: null, retenção: {k: 3}}", ["the same item"]),
    ],
)
def test_a_bad_change_is_refused_at_its_line(refusal, write, change, expected):
    write(BASE, "_base.yaml")
    extended = refusal(f"pumpspec: 1\nextends: _base.yaml\n{main(change)}\n")
    for line, error in ((16, refusal(scenario(main(change)))), (3, extended)):
        assert error.startswith(f"spec.yaml:{line}:")
        assert all(part in error for part in expected)


def test_an_ambiguous_name_is_refused(refusal):
    assert '"Filter" fits 2 items' in refusal(scenario(DIRTY).replace("name: Meter", "name: Filter"))


def test_an_automatic_size_is_never_taken_from_another_pipe(refusal):
    pipes = (
        "[{name: A, series: pvc_soldavel, size: 20 mm, length: 1 m}, {series: pvc_soldavel, size: auto, length: 9 m}]"
    )
    spec = (
        BASE.partition("  pipes:")[0] + f"  pipes: {pipes}\nscenarios: {{short: {{discharge: {{pipes: {{A: null}}}}}}}}"
    )
    assert "a scenario sizes nothing" in refusal(spec)


def test_explain_and_diff_point_at_what_was_typed(cli, write):
    write(scenario(DIRTY))
    explained = cli("explain", "spec.yaml", "scenarios.other.design.head").stdout
    assert "spec.yaml:16 scenarios.other.discharge.pipes.Main.fittings.Filter.loss" in explained
    assert "spec.yaml:14 discharge.pipes[0].fittings[2].loss" in explained
    write(scenario(DIRTY.replace("9 m", "10 m")), "new.yaml")
    difference = json.dumps(json.loads(cli("diff", "spec.yaml", "new.yaml", "--format", "json").stdout))
    assert "scenarios.other.discharge.pipes[0].fittings[1].loss" in difference
    assert "fittings[2]" not in difference


def test_the_schema_accepts_a_mapping_of_names():
    spec = YAML(typ="safe").load(scenario(DIRTY, "pumps: {P1: {count: 1}}"))
    validator = jsonschema.Draft202012Validator(spec_schema())
    assert validator.is_valid(spec)
    spec["scenarios"]["other"]["pumps"]["P1"] = {"cuont": 1}
    assert not validator.is_valid(spec)
