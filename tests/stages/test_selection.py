import itertools
import random
import re
from functools import partial
from math import sqrt
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import pumpspec
from pumpspec.cli.pin import pin_lines
from pumpspec.stages.selection import selection
from tests.counting import at_least, count
from tests.support import HOUR, SYSTEM

HEADER = "model;speed (rpm);impeller (mm);price;Q (m3/h);H (m);η (%);NPSHr (m)\n"
DUTY = SYSTEM + "demand: {flow: 100 m3/h}\n"


def rows(model, head, efficiency, impeller=200, price=1000, npsh=3):
    """A pump whose best point is `head` at 100 m³/h."""
    points = ((q, head * (1.2 - 0.2 * (q / 100) ** 2), efficiency * q / 100 * (2 - q / 100)) for q in range(0, 161, 20))
    return "".join(f"{model};3500;{impeller};{price};{q};{h:.4f};{e:.4f};{npsh}\n" for q, h, e in points)


def test_ranking_and_near_misses(write, solve):
    pumps = [
        rows("fair", 50, 70),
        rows("good", 50, 80, price=9e4),
        rows("big", 70, 88),
        rows("weak", 45, 90),
        rows("bad", 50, 120),
    ]
    write(HEADER + "".join(pumps), "c.csv")
    costs = "energy: {tariff: 0.1}\ncosts: {years: 1, discount_rate: 0 %}\n"
    for rank_by, order in (
        ("energy", "good fair big"),
        ("efficiency", "big good fair"),
        ("life_cycle_cost", "fair big good"),
    ):
        selection = solve(DUTY + costs + f"pumps: [{{catalog: c.csv, rank_by: {rank_by}}}]").selection
        assert [each.model for each in selection.candidates] == order.split()
    assert {each.model: each.check for each in selection.rejected} == {"weak": "flow_met", "bad": "curve_consistency"}
    assert selection.candidates[-1].kwh_per_m3 == approx(9.80665 * 50 / 0.8 / 3600)


def test_a_pump_that_cavitates_alone_is_rejected(write, solve):
    write(HEADER + rows("hungry", 50, 85, npsh=9) + rows("modest", 50, 70), "c.csv")
    results = solve(DUTY + "suction: {level: -2 m}\npumps: [{catalog: c.csv}]")
    assert (results.pumps[0].model, results.selection.rejected[0].check) == ("modest", "npsh")


def test_ties_do_not_depend_on_the_order_of_rows(write, solve):
    for names in itertools.permutations("abc"):
        write(HEADER + "".join(rows(name, 50, 80) for name in names), "c.csv")
        assert [each.model for each in solve(DUTY + "pumps: [{catalog: c.csv}]").selection.candidates] == [
            "a",
            "b",
            "c",
        ]


def test_when_nothing_fits_the_closest_is_named(write, solve):
    write(HEADER + rows("near", 45, 80) + rows("far", 30, 80), "c.csv")
    results = solve(DUTY + "pumps: [{catalog: c.csv}]")
    check = results.checks["catalog"]
    assert (check.status, check.value, check.limit, results.operating_point) == ("fail", approx(45), approx(50), None)
    assert "near" in pumpspec.as_dict(results)["checks"]["catalog"]["message"]


def test_between_two_impellers_the_larger_is_trimmed(write, solve):
    write(HEADER + rows("a", 45, 70, 180) + rows("a", 56, 70, 200) + rows("a", 67, 80, 220), "c.csv")
    for trim in ("auto", "195 mm"):
        assert solve(DUTY + f"pumps: [{{catalog: c.csv, model: a, trim_to: {trim}}}]").pumps[
            0
        ].unit.water.maker.impeller == approx(0.2)


def test_the_pin_gives_the_same_pump_and_notices_an_edit(write, solve, refusal):
    write(HEADER + rows("a", 56, 70), "c.csv")
    selected = solve(DUTY + "pumps: [{catalog: c.csv, trim_to: auto}]")
    pinned = DUTY + "pumps:\n  - catalog: c.csv\n" + "".join(f"    {line}\n" for line in pin_lines(selected))
    write(HEADER + rows("a", 56, 70) + rows("better", 50, 85), "c.csv")
    assert solve(pinned).operating_point == selected.operating_point
    write(HEADER + rows("a", 57, 70), "c.csv")
    assert "have changed" in refusal(pinned)


def test_a_pump_from_a_leaflet_is_pinned_without_speed_or_impeller(write, solve):
    write("Vazão (m³/h) por altura (m)\nModelo;Potência (cv);10;14;18;22\nA;1;9;8;7,1;6\n", "c.csv")
    duty = "pumpspec: 1\ndemand: {flow: 5.5 m3/h}\nsystem: {static_head: 18 m, loss: 4 m, at_flow: 6 m3/h}\n"
    lines = pin_lines(solve(duty + "pumps: [{catalog: c.csv}]"))
    assert [line.split(":")[0] for line in lines] == ["model", "checksum"]
    pinned = solve(duty + f"pumps: [{{catalog: c.csv, {', '.join(lines)}}}]")
    assert pinned.operating_point.flow == approx(6 / 3600, 1e-3)


@pytest.mark.full
@pytest.mark.parametrize("frequency", [50, 60])
def test_the_generic_family_has_no_holes(solve, frequency):
    speeds = (2900, 1450) if frequency == 50 else (3500, 1750)
    covered = 0
    for flow, head in itertools.product(np.geomspace(1, 1000, 8), np.geomspace(5, 150, 6)):
        if any(6 <= speed * sqrt(flow / HOUR) / head**0.75 <= 80 for speed in speeds):
            system = f"system: {{static_head: {0.7 * head:.2f} m, loss: {0.3 * head:.2f} m}}\ndemand: {{flow: {flow:.2f} m3/h}}"
            results = solve(
                f"pumpspec: 1\nsite: {{frequency: {frequency} Hz}}\n{system}\npumps: [{{catalog: generic, trim_to: auto}}]"
            )
            # Past the largest listed motor, every pump is rejected for that alone.
            if flow * head / 270 / 0.8 < 440:
                assert results.checks["catalog"].status == "warn", (flow, head)
                assert results.pumps[0].modelled
                covered += 1
    assert covered >= 30


def random_catalog(rng):
    lines = []
    for number in range(30):
        flow, head, best, droop = (
            100 * 2 ** rng.uniform(-1, 1),
            50 * 2 ** rng.uniform(-1, 1),
            rng.uniform(50, 85),
            rng.choice([0, 0.25]),
        )
        for share in sorted({round(rng.uniform(0, 1.6), 2) for _ in range(rng.choice([3, 5, 11, 11]))}):
            h = head * (1.2 + droop * share - (0.2 + droop) * share**2) + rng.uniform(-0.5, 0.5)
            cells = [f"{h:.2f}" * (rng.random() > 0.02), f"{best * share * (2 - share):.2f}" * (rng.random() > 0.1)]
            lines.append(
                f"M{number // 2};3500;{230 + 20 * (number % 2)};{1000 + 700 * number};{flow * share:.2f};{';'.join(cells)};{2 + 4 * share:.1f}\n"
            )
    return HEADER + "".join(lines)


MORE = [
    "",
    "",
    "control: {by: valve}",
    "control: {by: speed, max_speed: 95 %}",
    "control: {by: speed}\nenergy: {tariff: 0.2, load: [{flow: 100 %, hours: 500 h}, {flow: 60 %, hours: 4000 h}]}",
    "scenarios: {high: {system: {static_head: 36 m}}}",
]


@at_least(with_shortlist=12)
@settings(max_examples=25)
@given(
    seed=st.integers(0, 10**6),
    how=st.sampled_from(["", "trim_to: auto", "run_speed: auto", "run_speed: 3200 rpm", "trim_to: 220 mm"]),
    rest=st.sampled_from(MORE),
    rank_by=st.sampled_from(["energy", "efficiency", "life_cycle_cost"]),
    station=st.sampled_from([(1, "parallel"), (2, "parallel"), (2, "series")]),
    viscosity=st.sampled_from([1, 1, 150]),
)
def test_the_screen_never_drops_a_pump_of_the_shortlist(write, seed, how, rank_by, station, viscosity, rest):
    write(random_catalog(random.Random(seed)), "c.csv")
    text = re.sub(
        "fluid.*", f"fluid: {{name: oil, density: 900 kg/m3, viscosity: {viscosity} cSt, vapor_pressure: 3 kPa}}", DUTY
    )
    rest = "" if "run_speed" in how and "control" in rest else rest
    text += f"{rest}\n" if "energy" in rest else f"{rest}\nenergy: {{tariff: 0.2}}\n"
    text += f"suction: {{level: {-1 - seed % 7} m}}\n" + "costs: {years: 2, discount_rate: 5 %}\n"
    text += f"station: {{arrangement: {station[1]}}}\npumps: [{{catalog: c.csv, count: {station[0]}, rank_by: {rank_by}, {how}}}]"
    spec = pumpspec.load(write(text))

    def shortlist(bounded):
        with mock.patch("pumpspec.pipeline.selection", partial(selection, bounded=bounded)):
            return [(each.model, each.impeller) for each in pumpspec.solve(spec).selection.candidates]

    expected = shortlist(False)
    assert shortlist(True) == expected
    count("with_shortlist", when=expected)


@pytest.mark.full
@at_least(set_for_scenario=5)
@settings(max_examples=12)
@given(seed=st.integers(0, 10**6), how=st.sampled_from(["trim_to", "run_speed"]), head=st.sampled_from([36, 45]))
def test_the_screen_keeps_the_pumps_that_are_set_for_a_scenario(write, seed, how, head):
    write(random_catalog(random.Random(seed)), "c.csv")
    scenario = f"scenarios: {{high: {{system: {{static_head: {head} m}}}}}}"
    spec = pumpspec.load(write(f"{DUTY}{scenario}\npumps: [{{catalog: c.csv, {how}: auto}}]"))
    with mock.patch("pumpspec.pipeline.selection", partial(selection, bounded=False)):
        expected = pumpspec.solve(spec).selection.candidates
    assert [each.model for each in pumpspec.solve(spec).selection.candidates] == [each.model for each in expected]
    count("set_for_scenario", when=expected and expected[0].water.set_for)
