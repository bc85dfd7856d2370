"""The source's yield and pressure, the standby pump, missing valves, and losses that were stated for another liquid."""

from math import pi, sqrt

import pytest
from pytest import approx

from pumpspec.report.html.memorial import memorial_html
from pumpspec.report.words.wording import Wording
from tests.support import HOUR, PARABOLA, G, on_system

WEIGHT = 1000 * G


def reasons(results, check):
    verdict = results.checks[check]
    return {finding.reason for finding in (verdict.finding, *verdict.others)}


def message(results, check):
    return Wording.of(results.spec, "en").advice(results.checks[check].finding)


def well(solve, max_yield, level="0 m", pumps=f"[{{{PARABOLA}}}]", rest=""):
    """The pump gives H = 60 − 0.001 Q², and the line needs 30 − level + 0.002 Q², in m and m³/h."""
    return solve(f"""\
pumpspec: 1
station: {{elevation: -1 m}}
suction: {{level: {level}, max_yield: {max_yield} m3/h}}
discharge:
  level: 30 m
  pipes: [{{inner_diameter: 150 mm, friction_factor: 0.02, length: 0 m, fittings: [{{name: Linha, loss: 20 m, at_flow: 100 m3/h}}]}}]
pumps: {pumps}
{rest}
""")


@pytest.mark.parametrize(("max_yield", "status"), [(101, "pass"), (100, "pass"), (99, "fail")])
def test_the_yield_is_held_against_the_operating_flow(solve, max_yield, status):
    check = well(solve, max_yield).checks["well_yield"]
    assert (check.status, check.value, check.limit) == (status, approx(100 / HOUR), approx(max_yield / HOUR))


def test_the_highest_level_draws_the_most(solve):
    check = well(solve, 105, "{min: 0 m, max: 6 m}").checks["well_yield"]
    assert (check.status, check.case, check.value) == ("fail", "suction_max", approx(sqrt(36 / 0.003) / HOUR))


def test_the_yield_is_that_of_all_the_pumps_together(solve):
    check = well(solve, 105, pumps=f"[{{{PARABOLA}, count: 2}}]").checks["well_yield"]
    assert (check.status, check.value) == ("fail", approx(sqrt(30 / 0.00225) / HOUR))


def test_a_scenario_and_a_load_row_are_held_to_the_yield(solve):
    dry = well(solve, 105, rest="scenarios: {dry: {suction: {max_yield: 80 m3/h}}}")
    assert (dry.checks["well_yield"].status, dry.checks["well_yield"].case) == ("fail", "dry: base")
    load = "demand: {flow: 70 m3/h}\ncontrol: {by: valve}\nenergy: {load: [{flow: 90 m3/h, hours: 100 h}]}"
    check = well(solve, 80, rest=load).checks["well_yield"]
    assert (check.status, check.case, check.value) == ("fail", "load[0]", approx(90 / HOUR))


@pytest.mark.parametrize(
    ("level", "max_yield", "status", "reason"),
    [("80 m", 170, "fail", "over_at_end"), ("80 m", 190, "not_checked", "unknown_flow"), ("-40 m", 1, "not_checked", "no_point")],
)  # fmt: skip
def test_with_no_operating_point_the_yield_never_passes(solve, level, max_yield, status, reason):
    # From 80 m the curves would cross at 191 m³/h, past the pump's last point at 180 m³/h. From −40 m it lifts nothing.
    results = well(solve, max_yield, level)
    assert (results.checks["well_yield"].status, reasons(results, "well_yield")) == (status, {reason})


def test_a_demand_over_the_yield_is_blamed_rather_than_the_pump(solve):
    assert "more hours" in message(well(solve, 80, rest="demand: {flow: 90 m3/h}"), "well_yield")
    assert "smaller pump" in message(well(solve, 95, rest="demand: {flow: 90 m3/h}"), "well_yield")


def test_selection_rejects_a_pump_that_overdraws_the_well(solve, write):
    # On this line, Big runs at 100 m³/h and Small, with H = 54 − 0.001 Q², at √8000 m³/h. Big takes less energy.
    rows = [
        f"{model};200;3500;{flow};{shut_off - 0.001 * flow**2:g};{efficiency}"
        for model, shut_off, efficiency in (("Big", 60, 80), ("Small", 54, 50))
        for flow in range(0, 161, 10)
    ]
    write("\n".join(["model;impeller (mm);speed (rpm);Q (m3/h);H (m);efficiency (%)", *rows]), "pumps.csv")

    def selected(max_yield):
        return solve(
            "pumpspec: 1\ndemand: {flow: 85 m3/h}\nsystem: {static_head: 30 m, loss: 20 m, at_flow: 100 m3/h}\n"
            f"suction: {{level: 0 m, max_yield: {max_yield} m3/h}}\npumps: [{{catalog: pumps.csv}}]\n"
        )

    assert selected(110).selection.candidates[0].model == "Big"
    results = selected(95)
    assert [each.model for each in results.selection.candidates] == ["Small"]
    assert [(each.model, each.check) for each in results.selection.rejected] == [("Big", "well_yield")]
    assert results.checks["well_yield"].value == approx(sqrt(8000) / HOUR, rel=1e-3)
    assert reasons(selected(80), "well_yield") == {"demand"}


def booster(solve, pressure="{min: 8 mca, max: 15 mca}", loss=5, flow=100, pumps=f"[{{{PARABOLA}}}]", rest=""):
    """The pump stands 1 m over the main, and its suction loses `loss`, in m, at 100 m³/h."""
    fitting = f"{{name: Ramal, loss: {loss} m, at_flow: 100 m3/h}}"
    pipes = (
        f", pipes: [{{inner_diameter: 150 mm, friction_factor: 0.02, length: 0 m, fittings: [{fitting}]}}]"
        if loss
        else ""
    )
    return solve(f"""\
pumpspec: 1
fluid: {{density: 1000 kg/m3}}
station: {{elevation: 1 m}}
suction: {{level: 0 m, gauge_pressure: {pressure}{pipes}}}
discharge: {{draw: {{elevation: 20 m, flow: {flow} m3/h, pressure: 12 mca}}}}
pumps: {pumps}
{rest}
""")


@pytest.mark.parametrize(
    ("loss", "rest", "status", "head"),
    [(5, "", "pass", 2), (7, "", "pass", 0), (9, "", "warn", -2), (5, "criteria: {min_suction_pressure: 3 mca}", "warn", 2)],
)  # fmt: skip
def test_the_pressure_at_the_inlet_is_the_mains_least_less_the_rise_and_the_loss(solve, loss, rest, status, head):
    check = booster(solve, loss=loss, rest=rest).checks["suction_pressure"]
    assert (check.status, check.value) == (status, approx(head * WEIGHT, abs=1e-3))


def test_only_a_public_main_is_checked_unless_the_limit_is_given(solve):
    assert "suction_pressure" not in booster(solve, "8 mca", 9).checks
    assert "suction_pressure" not in booster(solve, "{min: 0 mca, max: 15 mca}", 9).checks
    assert booster(solve, "{min: 8 mca, max: 8 mca}", 9).checks["suction_pressure"].status == "warn"
    given = "criteria: {min_suction_pressure: 0 mca}"
    assert booster(solve, "8 mca", 9, rest=given).checks["suction_pressure"].status == "warn"
    assert reasons(solve(on_system(rest=given)), "suction_pressure") == {"no_suction"}


def test_a_main_stays_one_in_a_scenario_that_gives_it_a_single_pressure(solve):
    check = booster(solve, rest="scenarios: {fire: {suction: {gauge_pressure: 4 mca}}}").checks["suction_pressure"]
    assert (check.status, check.case, check.value) == ("warn", "fire: base", approx(-2 * WEIGHT))


def test_a_peak_row_pulls_the_main_down(solve):
    check = booster(solve, rest="control: {by: valve}\nenergy: {load: [{flow: 120 %, hours: 100 h}]}").checks[
        "suction_pressure"
    ]
    assert (check.status, check.case, check.value) == ("warn", "load[0]", approx((7 - 5 * 1.2**2) * WEIGHT))


def test_the_suction_pressure_never_passes_on_a_guess(solve):
    assert reasons(booster(solve, loss=0), "suction_pressure") == {"no_pipe"}
    assert reasons(booster(solve, loss=1, flow=200), "suction_pressure") == {"unknown_flow"}
    assert reasons(booster(solve, pumps="[{efficiency: 70 %, count: 2}]"), "suction_pressure") == {"unknown_alone"}
    past_the_curve = booster(solve, loss=3, flow=200).checks["suction_pressure"]
    assert (past_the_curve.status, past_the_curve.value) == ("warn", approx((7 - 3 * 1.8**2) * WEIGHT))


def test_no_pressure_under_the_vapours_is_quoted(solve):
    check = booster(solve, loss=30).checks["suction_pressure"]
    assert (check.status, check.finding.reason, check.value) == ("warn", "separates", None)


POPULATION = "demand: {population: 5000, per_capita: 200 L/day}"


def test_a_population_needs_a_standby_pump(solve):
    assert solve(on_system(rest=POPULATION)).checks["standby"].status == "warn"
    assert solve(on_system("count: 2", POPULATION)).checks["standby"].status == "warn"
    assert solve(on_system("standby: 1", POPULATION)).checks["standby"].status == "pass"
    assert "standby" not in solve(on_system(rest="demand: {flow: 50 m3/h}")).checks
    no_pumps = solve(f"pumpspec: 1\n{POPULATION}\nsuction: {{level: 0 m}}\ndischarge: {{level: 9 m}}")
    assert no_pumps.checks["standby"].status == "not_checked"


def lift(solve, suction="[foot_valve]", discharge="[check_valve, exit]", level=30, pump="", rest=""):
    return solve(f"""\
pumpspec: 1
demand: {{flow: 7 m3/h}}
suction: {{level: -3 m, pipes: [{{series: pvc_soldavel, size: 60 mm, length: 5 m, fittings: {suction}}}]}}
discharge: {{level: {level} m, pipes: [{{series: pvc_soldavel, size: 50 mm, length: 55 m, fittings: {discharge}}}]}}
pumps: [{{efficiency: 55 %{pump}}}]
{rest}
""")


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({}, "pass"),
        ({"suction": "[entrance, elbow_90]"}, "no_foot_valve"),
        ({"suction": "[entrance, {name: Filtro, loss: 1 m}]"}, "no_foot_valve"),
        ({"suction": "[]"}, "pass"),
        ({"suction": "[strainer, check_valve_vertical]"}, "pass"),
        ({"suction": "[elbow_90, {name: Demais peças, k: 6}]"}, "pass"),
        ({"suction": "[elbow_90, {name: Válvula de pé 2 pol, kv: 40}]"}, "pass"),
        ({"suction": "[entrance]", "rest": "station: {priming: self_priming}"}, "pass"),
        ({"suction": "[entrance]", "rest": "station: {priming: vacuum}"}, "pass"),
        ({"suction": "[entrance]", "rest": "station: {elevation: -4 m}"}, "pass"),
        ({"discharge": "[gate_valve, exit]"}, "no_check_valve"),
        ({"discharge": "[gate_valve, exit]", "rest": "station: {priming: vacuum}"}, "no_check_valve"),
        ({"discharge": "[gate_valve, exit]", "level": 12}, "pass"),
        ({"discharge": "[gate_valve, exit]", "level": 12, "pump": ", standby: 1"}, "no_check_valves"),
        ({"discharge": "[{name: Non-return valve, loss: 0.5 m}, exit]"}, "pass"),
    ],
)
def test_a_necessary_valve_is_missed_only_among_fittings_listed_by_type(solve, changes, reason):
    assert reasons(lift(solve, **changes), "plausibility") == {reason}


def test_a_check_valve_in_every_branch_serves(solve):
    def two_tanks(second):
        pipe = "{{inner_diameter: 50 mm, friction_factor: 0.02, length: 50 m, fittings: {}}}".format
        return solve(f"""\
pumpspec: 1
suction: {{level: 0 m}}
discharge:
  pipes: [{pipe("[gate_valve]")}]
  branches:
    A: {{level: 30 m, flow: 5 m3/h, pipes: [{pipe("[check_valve, exit]")}]}}
    B: {{level: 30 m, flow: 5 m3/h, pipes: [{pipe(second)}]}}
""")

    assert reasons(two_tanks("[check_valve, exit]"), "plausibility") == {"pass"}
    assert reasons(two_tanks("[exit]"), "plausibility") == {"no_check_valve"}


@pytest.mark.parametrize(
    ("end", "elevation", "gap"),
    [("outlet", 12, None), ("outlet", 13, 3), ("outlet", 7, 3), ("draw", 8, None), ("draw", 7, 3), ("draw", 18, None)],
)
def test_an_end_stands_where_its_pipe_ends(solve, end, elevation, gap):
    results = solve(f"""\
pumpspec: 1
suction: {{level: 0 m}}
discharge:
  pipes: [{{inner_diameter: 50 mm, friction_factor: 0.02, length: 50 m, end_elevation: 10 m}}]
  {end}: {{elevation: {elevation} m, flow: 5 m3/h, pressure: 20 mca}}
""")
    assert reasons(results, "plausibility") == {f"{end}_off_pipe" if gap else "pass"}
    assert results.checks["plausibility"].value == gap


def oil(solve, fitting, viscosity, base=60, cold_fitting=None):
    """At 30 m³/h in 100 mm, the Reynolds number is 106,103 over the viscosity in cSt."""
    pipes = (
        "pipes: [{{inner_diameter: 100 mm, roughness: 0.05 mm, length: 20 m, fittings: [{{name: Filtro, {}}}]}}]".format
    )
    restated = f", discharge: {{{pipes(cold_fitting)}}}" if cold_fitting else ""
    return solve(f"""\
pumpspec: 1
fluid: {{name: óleo, density: 900 kg/m3, viscosity: {base} cSt}}
demand: {{flow: 30 m3/h}}
suction: {{level: 0 m}}
discharge: {{level: 10 m, {pipes(fitting)}}}
scenarios: {{cold: {{fluid: {{viscosity: {viscosity} cSt}}{restated}}}}}
""")


@pytest.mark.parametrize("fitting", ["loss: 0.15 bar", "kv: 80", "cv: 80"])
def test_a_stated_loss_does_not_hold_in_a_much_thicker_liquid(solve, fitting):
    results = oil(solve, fitting, 121)
    reynolds = 4 * 30 / HOUR / (pi * 0.1 * 121e-6)
    assert (results.checks["method_range"].case, results.checks["method_range"].value) == (
        "cold: base",
        approx(reynolds),
    )
    assert "stated_loss" in reasons(results, "method_range")


def test_a_stated_loss_holds_up_to_twice_the_viscosity_in_turbulent_flow_or_when_restated(solve):
    assert "stated_loss" not in reasons(oil(solve, "loss: 0.15 bar", 120), "method_range")
    assert "stated_loss" not in reasons(oil(solve, "loss: 0.15 bar", 25, base=5), "method_range")
    assert "stated_loss" not in reasons(oil(solve, "loss: 0.15 bar", 300, cold_fitting="loss: 0.6 bar"), "method_range")
    assert "stated_loss" in reasons(oil(solve, "loss: 0.15 bar", 300, cold_fitting="loss: 0.15 bar"), "method_range")


@pytest.mark.parametrize(("stages", "pump_type"), [(1, None), (4, "radial")])
def test_no_rotodynamic_type_is_claimed_under_a_specific_speed_of_5(solve, stages, pump_type):
    results = solve(
        "pumpspec: 1\ndemand: {flow: 0.9 L/s}\nsuction: {level: 0 m}\ndischarge: {level: 81 m}\n"
        f"pumps: [{{efficiency: 40 %, speed: 3600 rpm, stages: {stages}}}]"
    )
    # 3600 × √0.0009 / 81^0.75 is 4.
    assert results.advice.specific_speed == approx(4 * stages**0.75)
    assert (results.advice.pump_type, results.advice.displacement_pump) == (pump_type, pump_type is None)
    assert ("needs a relief valve" in memorial_html(results, "en")) == (pump_type is None)


def test_a_quiet_load_row_asks_for_no_narrower_pipe(solve):
    def velocity(flow):
        return solve(f"""\
pumpspec: 1
suction: {{level: 0 m}}
discharge:
  pipes: [{{inner_diameter: 200 mm, friction_factor: 0.02, length: 50 m}}]
  draw: {{elevation: 10 m, flow: {flow} m3/h, pressure: 15 mca}}
pumps: [{{{PARABOLA}}}]
control: {{by: valve}}
energy: {{load: [{{flow: 100 %, hours: 1000 h}}, {{flow: 20 %, hours: 5000 h}}]}}
""").checks["discharge_velocity"]

    # In 200 mm, 0.5 m/s is 56.5 m³/h.
    assert velocity(100).status == "pass"
    assert (velocity(50).status, velocity(50).value) == ("warn", approx(50 / HOUR / (pi * 0.01)))


def test_a_head_that_includes_a_draws_pressure_is_not_called_the_static_head(solve):
    def draw(elevation):
        end = f"{{elevation: {elevation} m, flow: 50 m3/h, pressure: 15 mca}}"
        return solve(f"pumpspec: 1\nsuction: {{level: 0 m}}\ndischarge: {{draw: {end}}}\npumps: [{{{PARABOLA}}}]")

    too_high, too_low = draw(50), draw(-20)
    assert (too_high.design.static_head, too_high.checks["curve_stability"].value) == approx((50, 65), rel=1e-3)
    assert (too_low.design.static_head, too_low.checks["plausibility"].value) == approx((-20, -5), rel=1e-2)
    assert "static head" not in message(too_high, "curve_stability") + message(too_low, "plausibility")


@pytest.mark.parametrize("language", ["en", "pt-BR"])
def test_each_new_check_can_be_waived_and_is_in_the_memorial(solve, language):
    checks = ("suction_pressure", "well_yield", "standby")
    waivers = ", ".join(f"{{check: {check}, reason: Motivo {check}}}" for check in checks)
    results = solve(f"""\
pumpspec: 1
{POPULATION}
suction:
  level: 0 m
  gauge_pressure: {{min: 2 mca, max: 9 mca}}
  max_yield: 60 m3/h
  pipes: [{{inner_diameter: 150 mm, friction_factor: 0.02, length: 300 m}}]
system: {{static_head: 30 m, loss: 20 m, at_flow: 100 m3/h}}
pumps: [{{{PARABOLA}}}]
criteria: {{waive: [{waivers}]}}
""")
    html, words = memorial_html(results, language), Wording.of(results.spec, language)
    for check in checks:
        assert results.checks[check].status == "waived"
        # Its reason is in its own section and in the conclusion, and its name in the summary and the criteria.
        assert html.count(f"Motivo {check}") >= 2
        assert html.count(f'<td class="whole">{words.check_name(check)}</td>') == 2
