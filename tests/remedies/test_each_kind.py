"""Each kind of remedy is offered on a design that calls for it, and works there."""

import json
from functools import reduce

import pytest
from ruamel.yaml import YAML

from pumpspec.remedies.offers import every_proposer
from pumpspec.report.words.locale import phrases
from tests.properties.designs import CURVE
from tests.remedies.following import follow, offered
from tests.support import tiered

PUMP = f"curve: {{table: {json.dumps(CURVE)}}}, speed: 3500 rpm, impeller: 180 mm"
MAIN = "series: pvc_soldavel, size: 85 mm, length: 90 m"
# A good design: the pump gives about 32 m³/h at 50 m.
GOOD = f"""\
pumpspec: 1
demand: {{flow: 30 m3/h}}
suction: {{level: -2 m, pipes: [{{series: pvc_soldavel, size: 110 mm, length: 6 m}}]}}
discharge: {{level: 43 m, pipes: [{{{MAIN}, fittings: [check_valve, exit]}}]}}
pumps: [{{{PUMP}}}]
"""


def _merged(under, over):
    if not (isinstance(under, dict) and isinstance(over, dict)):
        return over
    merged = under | {key: _merged(under.get(key), value) for key, value in over.items()}
    return {key: value for key, value in merged.items() if value is not None}


def varied(*changes):
    """Return the good design with these pieces of YAML merged over it."""
    return json.dumps(reduce(_merged, map(YAML(typ="safe").load, (GOOD, *changes))), ensure_ascii=False)


def pump(keys):
    return f"pumps: [{{{PUMP}, {keys}}}]"


def main(keys, level=43):
    return f"discharge: {{level: {level} m, pipes: [{keys}]}}"


def draw(keys):
    return f"{{demand: null, discharge: {{level: null, draw: {{flow: 30 m3/h, {keys}}}}}}}"


def drive(keys):
    return f"control: {{by: speed, {keys}}}"


def well(keys):
    return f"{{suction: {{level: {{min: -2 m, max: -1.5 m}}}}, wet_well: {{inflow: 3 L/s, {keys}}}}}"


OIL = "fluid: {name: oil, density: 880 kg/m3, vapor_pressure: 1 kPa, viscosity: %s cSt}"
DEEP = "{suction: {level: -7.5 m}, discharge: {level: 37 m}}"
LONG = main("{series: pvc_defofo, size: DN 100, length: 900 m, end_elevation: 20 m}", 38)
CREST = f"{{{MAIN}, end_elevation: 46 m}}, {{series: pvc_soldavel, size: 85 mm, length: 9 m}}"
TANKS = (
    f"discharge: {{level: null, branches: {{A: {{level: 55 m, pipes: [{{{MAIN}}}]}},"
    f" B: {{level: 42 m, pipes: [{{{MAIN}}}]}}}}}}"
)
CIRCUIT = (
    "{pumps: null, suction: {level: 0 m}, discharge: {level: null, returns: true,"
    f" pipes: [{{{MAIN}, end_elevation: 3 m}}, {{{MAIN}}}]}}}}"
)
UNUSED_C = main(f"{{{MAIN}, hazen_williams_c: 140}}")

# The check that a design fails, the kind of remedy, and how the design differs from the good one.
DESIGNS = [
    ("discharge_velocity", "wider_pipe", [main("{series: pvc_soldavel, size: 60 mm, length: 45 m}", 38)]),
    ("suction_velocity", "pipes_side_by_side", ["criteria: {suction_velocity: {warn: 1 m/s}}"]),
    ("discharge_velocity", "narrower_pipe", [main("{series: pvc_defofo, size: DN 200, length: 90 m}", 47)]),
    ("flow_met", "less_loss", [main("{series: pvc_soldavel, size: 60 mm, length: 90 m}")]),
    ("npsh", "less_suction_loss", ["suction: {pipes: [{series: pvc_soldavel, size: 60 mm, length: 40 m}]}"]),
    (
        "uniformity",
        "wider_lateral",
        [
            "{demand: null, discharge: {level: null, pipes: [{series: pvc_soldavel, size: 50 mm, length: 90 m}],"
            " outlet: {elevation: 0 m, flow: 3 m3/h, pressure: 30 mca, count: 10}}}"
        ],
    ),
    ("pressure_class", "stronger_pipe", [main("{series: pead_pe80_sdr26, size: DE 90, length: 90 m}")]),
    ("pressure_class", "rated_pipe", [main(f"{{{MAIN}, pressure_rating: 4 bar}}")]),
    ("high_point", "lower_crest", [main(CREST)]),
    ("plausibility", "add_exit", [main("{series: pvc_soldavel, size: 75 mm, length: 9 m}", 2), "pumps: null"]),
    ("delivery", "branch_check_valve", [TANKS]),
    (
        "plausibility",
        "pipe_per_pump",
        [
            main(f"{{series: pvc_soldavel, size: 85 mm, length: 3 m, fittings: [check_valve]}}, {{{MAIN}}}"),
            pump("standby: 1"),
        ],
    ),
    (
        "plausibility",
        "no_foot_valve",
        [
            "{fluid: {name: esgoto}, suction: {level: 1 m,"
            " pipes: [{series: pvc_soldavel, size: 110 mm, length: 6 m, fittings: [foot_valve]}]}}",
            "discharge: {level: 46 m}",
        ],
    ),
    ("npsh", "raise_level", [DEEP]),
    ("npsh", "lower_pump", [DEEP]),
    ("submergence", "lower_inlet", ["suction: {inlet_elevation: -2.1 m}"]),
    ("submergence", "deeper_float", ["suction: {inlet_depth: 0.1 m}"]),
    ("submergence", "wider_mouth", ["suction: {inlet_depth: 0.33 m}"]),
    (
        "high_point",
        "raise_filling_pressure",
        [CIRCUIT],
    ),
    ("cycling", "raise_start_level", [well("diameter: 1.5 m, floor: -3 m")]),
    ("cycling", "wider_well", [well("diameter: 1.5 m, floor: -3 m")]),
    ("detention", "raise_floor", [well("area: 5 m2, floor: -3 m")]),
    ("detention", "narrower_well", [well("area: 5 m2, floor: -3 m")]),
    (
        "plausibility",
        "add_foot_valve",
        ["suction: {pipes: [{series: pvc_soldavel, size: 110 mm, length: 6 m, fittings: [bend_90]}]}"],
    ),
    ("plausibility", "add_check_valve", [main(f"{{{MAIN}, fittings: [exit]}}")]),
    ("standby", "add_standby", ["demand: {flow: null, population: 4000, per_capita: 150 L/day}"]),
    ("well_yield", "throttle", ["suction: {max_yield: 31 m3/h}"]),
    (
        "suction_pressure",
        "less_suction_loss",
        [
            "suction: {gauge_pressure: {min: 3 mca, max: 4 mca}, pipes: [{series: pvc_soldavel, size: 75 mm, length: 20 m}]}"
        ],
    ),
    ("delivery", "open_in_scenario", [TANKS, "discharge: {branches: {A: {closed: true, level: 41 m}}}"]),
    ("delivery", "branch_check_valve", [TANKS, "discharge: {branches: {A: {level: 42.5 m}}}"]),
    (
        "delivery",
        "lower_set_pressure",
        [draw("elevation: 20 m, pressure: 15 mca, max_pressure: 25 mca"), drive("pressure: 47 mca")],
    ),
    (
        "high_point",
        "raise_filling_pressure",
        [CIRCUIT, "{fluid: {temperature: 120 °C}, suction: {gauge_pressure: 1.1 bar}}"],
    ),
    ("motor", "larger_motor", ["motor: {rated_power: 5 cv}"]),
    ("flow_met", "another_pump", ["demand: {flow: 37 m3/h}"]),
    ("operating_point", "pumps_in_series", ["discharge: {level: 90 m}"]),
    ("well_yield", "trim_to_duty", ["suction: {max_yield: 31 m3/h}"]),
    ("operating_point", "throttle", ["discharge: {level: 5 m}"]),
    ("flow_met", "larger_impeller", [pump("trim_to: 170 mm")]),
    ("flow_met", "faster_pump", [pump("run_speed: 3300 rpm")]),
    ("trim", "shallower_trim", [pump("trim_to: 155 mm"), "discharge: {level: 28 m}"]),
    ("speed", "speed_in_range", [pump("run_speed: 3600 rpm")]),
    ("flow_met", "wider_drive_range", [drive("max_speed: 95 %")]),
    ("delivery", "raise_set_pressure", [draw("elevation: 20 m, pressure: 15 mca"), drive("pressure: 30 mca")]),
    ("speed", "lower_set_pressure", [draw("elevation: 20 m, pressure: 15 mca"), drive("pressure: 55 mca")]),
    ("method_range", "darcy_weisbach", ["{losses: {method: hazen_williams}, fluid: {temperature: 45 °C}}", UNUSED_C]),
    ("method_range", "computed_loss", [OIL % 90, main(f"{{{MAIN}, unit_loss: 4 m/100m}}", 30)]),
    ("method_range", "three_k", [OIL % 90, main(f"{{{MAIN}, fittings: [elbow_90]}}", 30)]),
    (
        "curve_fit",
        "interpolate",
        [
            'pumps: [{efficiency: 60 %, curve: {fit: quadratic, table: "Q (m3/h);H (m)\\n0;60\\n15;59\\n30;52\\n45;30\\n60;27"}}]'
        ],
    ),
    ("viscosity", "lower_threshold", [OIL % 15]),
    (
        "viscosity",
        "correct_for_viscosity",
        [OIL % 30, pump("viscosity_correction: {method: none}"), "discharge: {level: 35 m}"],
    ),
    ("plausibility", "remove_coefficient", [UNUSED_C]),
    ("plausibility", "method_of_coefficient", [UNUSED_C]),
    ("plausibility", "remove_input", ["fluid: {bulk_modulus: 2 GPa}"]),
    ("surge", "size_vessel", [LONG]),
    ("surge", "larger_vessel", [LONG, "surge: {air_vessel: {air_volume: 300 L, total_volume: 310 L}}"]),
    ("surge", "larger_tank", [LONG, "surge: {one_way_tanks: [{distance: 450 m, level: 25 m, diameter: 30 mm}]}"]),
    (
        "surge",
        "whole_run",
        [
            main("{series: pvc_defofo, size: DN 100, length: 900 m, end_elevation: 20 m}", 38),
            "surge: {duration: 0.1 s}",
        ],
    ),
]


@pytest.mark.parametrize(
    ("check", "kind", "changes"),
    [tiered(*row, is_quick=n % 2 == 0 and row[0] != "surge", id=row[1]) for n, row in enumerate(DESIGNS)],
)
def test_a_remedy_is_offered_and_works(write, solve, check, kind, changes):
    text = varied(*changes)
    remedies = list(offered(solve(text)))
    wanted = [(finding, remedy) for finding, remedy in remedies if (finding.check, remedy["kind"]) == (check, kind)]
    assert wanted, [(finding.check, remedy["kind"]) for finding, remedy in remedies]
    follow(text, *wanted[0], write)


def test_a_text_that_a_comment_cut_is_put_back_whole(write, solve):
    text = f"{GOOD}project:\n  title: Pump #2\n"
    ((finding, remedy),) = offered(solve(text))
    assert remedy["kind"] == "whole_text"
    assert follow(text, finding, remedy, write).spec.project.title == "Pump #2"


def test_every_kind_has_a_design_here_and_a_phrase():
    kinds = {proposer.__name__ for proposer in every_proposer()}
    assert kinds == {kind for _, kind, _ in DESIGNS} | {"whole_text"}
    assert kinds == {key.removeprefix("remedies.") for key in phrases("en") if key.startswith("remedies.")}
