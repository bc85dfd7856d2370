import math
import re

import pytest
from pytest import approx

from tests.stages.stations import OIL, line
from tests.support import LINE, G

HEAD = 4 / (2 * G)


@pytest.mark.parametrize(
    ("fitting", "loss"),
    [
        ("{type: elbow_90, count: 2}", 1.8 * HEAD),
        ("{name: a, equivalent_length: 5 m}", 0.02 * 50 * HEAD),
        ("{name: a, l_over_d: 30}", 0.02 * 30 * HEAD),
        ("{name: a, kv: 113.097336}", 100 / G / 4),
        ("{name: a, loss: 3 m}", 3),
        ("{name: a, loss: 4 mca, at_flow: 113.097336 m3/h}", 4 / 0.8 / 4),
    ],
)
def test_each_way_to_state_a_fitting(solve, fitting, loss):
    results = solve(line(f"friction_factor: 0.02, fittings: [{fitting}]", OIL))
    assert results.design.discharge_loss == approx(20 * HEAD + loss)


def test_three_k_in_laminar_flow(solve):
    results = solve(
        line('material: steel, nominal_size: 4", fittings: [elbow_90]', OIL + "\nlosses: {fittings: three_k}")
    )
    k = 800 / 1000 + 0.14 * (1 + 4 / 4**0.3)
    assert results.design.discharge_loss == approx((64 / 1000 * 1000 + k) * HEAD)
    assert results.checks["method_range"].status == "pass"
    assert solve(line("material: steel, fittings: [elbow_90]", OIL)).checks["method_range"].status == "warn"


def test_hazen_williams_constants_differ_by_about_one_and_a_half_per_cent(solve):
    classic, epanet = (
        solve(
            line("hazen_williams_c: 130", f"losses: {{method: hazen_williams, constants: {name}}}")
        ).design.discharge_loss
        for name in ("classic", "epanet")
    )
    assert classic == approx(100 * 10.643 * (math.pi / 200 / 130) ** 1.85 / 0.1**4.87)
    assert classic / epanet == approx(1.015, abs=0.004)


@pytest.mark.parametrize(("material", "loss"), [("galvanized_steel", 2.6642), ("cast_iron", 2.6642), ("pvc", 1.5275)])
def test_fair_whipple_hsiao_has_a_law_for_rough_pipes_and_one_for_smooth(solve, material, loss):
    """By hand, for 10 L/s in 100 m of 100 mm.

    Rough: 100 × 0.002021 × 0.01^1.88 / 0.1^4.88 = 0.2021 × 10^1.12 = 2.6642 m.
    Smooth: 100 × 0.000859 × 0.01^1.75 / 0.1^4.75 = 0.0859 × 10^1.25 = 1.5275 m.
    """
    text = re.sub("demand:.*", "demand: {flow: 10 L/s}", line(f"material: {material}"))
    results = solve(text + "losses: {method: fair_whipple_hsiao}")
    assert results.design.discharge_loss == approx(loss, abs=5e-5)


def test_ageing_by_years_and_by_table(solve):
    assert solve(line("friction_factor: 0.02, aged: {years: 10}")).design.discharge_loss == approx(1.3 * 20 * HEAD)
    old = solve(line("material: cast_iron, aged: {years: 20}", "losses: {method: hazen_williams}"))
    assert old.design.discharge_loss == approx(100 * 10.643 * (math.pi / 200 / 89) ** 1.85 / 0.1**4.87)


@pytest.mark.parametrize(
    ("sizing", "bores"),
    # 6 m³/h: 37.6 mm at 1.5 m/s and 29.1 mm at 2.5 m/s; Forchheimer 53.1 mm; Bresse 49.0 mm.
    [("velocity", (44, 35.2)), ("forchheimer", (66.6, 53.4)), ("bresse", (66.6, 53.4))],
)
def test_automatic_sizes(solve, sizing, bores):
    text = LINE.replace("40 mm", "auto").replace(
        "-2 m", "-2 m\n  pipes: [{series: pvc_soldavel, size: auto, length: 3 m}]"
    )
    results = solve(text + f"sizing: {{method: {sizing}}}\nscenarios: {{more: {{demand: {{flow: 30 m3/h}}}}}}")
    for each in (results, results.scenarios["more"]):
        assert (each.suction.pipes[0].inner_diameter * 1000, each.discharge.pipes[0].inner_diameter * 1000) == approx(
            bores
        )
    neighbours = [each for each in results.sizing.alternatives if each.pipe.startswith("discharge")]
    assert len(neighbours) >= 2
    assert [each.head for each in neighbours] == sorted((each.head for each in neighbours), reverse=True)
    assert next(each.head for each in neighbours if each.chosen) == approx(results.design.head)


def test_a_stated_loss_keeps_its_flow_in_a_scenario(solve):
    text = "pumpspec: 1\ndemand: {flow: 10 m3/h}\nsystem: {static_head: 5 m, loss: 2 m}\n"
    text += "scenarios: {a: {demand: {flow: 20 m3/h}}}"
    assert solve(text).scenarios["a"].design.head == approx(5 + 8)


def test_young_wide_steel_is_as_smooth_as_new(solve):
    text = line("material: steel, aged: {years: 1}", "losses: {method: hazen_williams}").replace("100 mm", "250 mm")
    assert solve(text).design.discharge_loss == approx(100 * 10.643 * (math.pi / 200 / 120) ** 1.85 / 0.25**4.87)
