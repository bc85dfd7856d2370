"""The states other than running, on trees that can be solved by hand. The pump gives H = 60 − 0.001 Q², in m³/h."""

import json
import math

import pytest
from pytest import approx

from pumpspec.export.bom import bom_csv
from pumpspec.report.html.memorial import memorial_html
from tests.report.printed import assert_equations_hold
from tests.stages.trees import CHECK_VALVE, PUMP, draw, fork, outlet, pipe, spec, tank
from tests.support import HOUR, PARABOLA, G, statuses

MCA = 1000 * G
DRIVEN = f"pumps: [{{{PARABOLA}, speed: 3000 rpm}}]\n"


def verdict(results, name):
    check = results.checks[name]
    return check.status, check.state


@pytest.mark.parametrize(
    ("rest", "mca"),
    [
        (PUMP, 50),
        (PUMP + "control: {by: valve}", 50),
        (f"pumps: [{{{PARABOLA}, count: 2}}]\nstation: {{arrangement: series}}", 110),
        (DRIVEN + "control: {by: speed, pressure: 42 mca}", 32),
        # With no set pressure it holds the 20 mca that the draw needs.
        (DRIVEN + "control: {by: speed}", 20),
        # At its least speed the pump still gives 0.81 × 60 m.
        (DRIVEN + "control: {by: speed, pressure: 42 mca, min_speed: 90 %}", 38.6),
    ],
)
def test_the_pressure_with_no_draw(solve, rest, mca):
    def with_limit(limit):
        return solve(spec(draw(10, 100, 20, pipes=[pipe(5, 100)], max_pressure=f"{limit} mca"), rest))

    assert with_limit(200).states.no_draw_pressure == approx(mca * MCA)
    assert verdict(with_limit(mca - 0.1 if mca > 20 else 200), "delivery") == (
        ("fail", "no_draw") if mca > 20 else ("pass", "running")
    )


def test_with_no_draw_a_tank_stays_open_at_its_highest_and_the_source_is_at_its_own(solve):
    results = solve(
        spec(fork(town=draw(0, 50, 10), top=tank((20, 32), pipe(20, 100))), PUMP, "{level: {min: 0 m, max: 2 m}}")
    )
    # 62 − 0.001 Q² = 32 + 0.002 Q² at 100 m³/h.
    assert results.states.no_draw_pressure == approx(52 * MCA)


def test_a_fire_system_shuts_its_outlets_and_another_does_not(solve):
    hydrant = outlet(10, 100, 40, max_pressure="45 mca")
    assert verdict(solve(spec(hydrant, PUMP + "fire: {duration: 1 h}")), "delivery") == ("fail", "no_draw")
    assert statuses(solve(spec(hydrant, PUMP)))["delivery"] == "pass"


@pytest.mark.parametrize(
    "pumps", ['[{curve: {table: "Q (m3/h); H (m)\\n50; 57\\n100; 50\\n130; 43\\n150; 37"}}]', "[{efficiency: 70 %}]"]
)
def test_an_unknown_shut_off_head_never_passes(solve, pumps):
    results = solve(spec(draw(10, 100, 20, max_pressure="90 mca"), f"pumps: {pumps}"))
    assert (verdict(results, "delivery"), results.states.no_draw_pressure) == (("not_checked", "no_draw"), None)


def test_a_line_that_needs_no_pump_is_judged_under_gravity(solve):
    results = solve(
        spec(
            outlet(0, 50, 10, pipes=[pipe(6, 50)], max_pressure="39 mca"), "station: {elevation: 0 m}", "{level: 64 m}"
        )
    )
    # Four times the head that it needs gives twice the flow.
    assert (results.design.head, results.cases[0].flow * HOUR) == approx((-48, 100))
    assert (results.checks["delivery"].status, results.checks["delivery"].value) == ("fail", approx(40 * MCA))
    assert "needs no pump" in memorial_html(results, "en")


@pytest.mark.parametrize(("fittings", "transfer"), [((), 50 / HOUR), ((CHECK_VALVE,), None)])
def test_a_tank_drains_into_a_lower_one_unless_a_check_valve_holds_it(solve, fittings, transfer):
    # The 4 m between them drive 50 m³/h through 16 m of loss at 100 m³/h.
    results = solve(spec(fork(low=tank(30, pipe(12, 100)), high=tank(34, pipe(4, 100, *fittings))), PUMP))
    assert results.states.stopped_transfer == (transfer and approx(transfer))
    assert verdict(results, "delivery") == (("warn", "stopped") if transfer else ("pass", "running"))


def circuit(fluid, top):
    pipes = [pipe(25, 100, **top), pipe(25, 100, **({"end_elevation": "0 m"} if top else {}))]
    line = json.dumps({"pipes": [each | {"length": "20 m"} for each in pipes], "returns": True})
    return f"pumpspec: 1\nfluid: {fluid}\nsuction: {{level: 0 m, gauge_pressure: 2 bar}}\ndischarge: {line}\n{PUMP}"


def test_a_stopped_circuit_must_stay_liquid_and_state_its_top(solve):
    # 200 kPa less 18 m of liquid leaves 23 kPa at the top, and this liquid boils under 150 − 101 kPa.
    fluid = "{{name: x, density: 1000 kg/m3, viscosity: 1 cSt, vapor_pressure: {} kPa}}"
    hot = solve(circuit(fluid.format(150), {"end_elevation": "18 m"}))
    assert (verdict(hot, "high_point"), hot.checks["high_point"].value) == (("fail", "stopped"), approx(2e5 - 18 * MCA))
    assert statuses(solve(circuit(fluid.format(110), {"end_elevation": "18 m"})))["high_point"] == "pass"
    assert statuses(solve(circuit(fluid.format(110), {})))["high_point"] == "not_checked"
    header = json.dumps(pipe(1, 100, length="1 m", end_elevation="0 m"))
    only_the_header = circuit(fluid.format(110), {}).replace('"pipes": [', f'"pipes": [{header}, ')
    assert statuses(solve(only_the_header))["high_point"] == "not_checked"


def test_a_part_that_is_cut_off_has_no_verdict_when_stopped(solve):
    hump = [pipe(1, 100, length="40 m", end_elevation="20 m"), pipe(1, 100, length="40 m", end_elevation="2 m")]
    assert statuses(solve(spec(outlet(2, 100, 30, pipes=hump), PUMP)))["high_point"] == "pass"


def over_a_summit(summit, end, rest="", **keys):
    """Each half loses 0.0005 Q², with Q in m³/h."""
    half = {
        "inner_diameter": "100 mm",
        "length": "60 m",
        "friction_factor": 10 * G * 0.1 / 60 / (100 / HOUR / (math.pi / 400)) ** 2,
    }
    pipes = [half | {"end_elevation": f"{summit} m"}, half | {"end_elevation": "20 m"}]
    return spec({"pipes": pipes, **end, **keys}, rest) + "decimal: point\n"


def test_an_air_valve_breaks_the_siphon(solve):
    results = solve(over_a_summit(45, {"level": "28 m"}, PUMP + "demand: {flow: 120 m3/h}"))
    # Full, 60 − 28 = 0.002 Q². Vented, 60 − 45 = 0.0015 Q².
    assert (results.operating_point.flow * HOUR, results.states.vented_flow * HOUR) == approx((math.sqrt(16_000), 100))
    assert (verdict(results, "flow_met"), results.checks["flow_met"].value * HOUR) == (("fail", "vented"), approx(100))
    html = memorial_html(results, "en", for_pdf=True)
    assert "air valve open" in html
    assert_equations_hold(html)


def test_a_siphon_on_purpose_has_no_air_valve_and_no_vented_state(solve):
    results = solve(over_a_summit(45, {"level": "28 m"}, PUMP + "demand: {flow: 120 m3/h}", siphon=True))
    assert (results.air_valves, results.states.vented, statuses(results)["flow_met"]) == ((), (), "pass")


def test_a_stated_air_valve_makes_the_vented_line_the_design(solve):
    results = solve(over_a_summit(45, {"level": "28 m"}, PUMP + "demand: {flow: 80 m3/h}\nsurge: {air_valves: [60 m]}"))
    assert (results.design.static_head, results.design.head) == approx((45, 48.2))
    assert (results.operating_point.flow * HOUR, results.operating_point.head) == approx((100, 50))
    assert [point.pressure for point in results.profile] == approx([50 * MCA, 0, 8 * MCA], abs=1e-3)
    assert statuses(results)["surge"] == "not_checked"
    assert_equations_hold(memorial_html(results, "pt-BR", for_pdf=True))


def test_an_automatic_speed_and_a_drive_allow_for_the_air_valve(solve):
    # 60 r² − 6.4 = 45 + 3.2.
    ratio, demand = math.sqrt(54.6 / 60), "demand: {flow: 80 m3/h}\n"
    fitted = solve(over_a_summit(45, {"level": "28 m"}, demand + DRIVEN.replace("speed:", "run_speed: auto, speed:")))
    assert (fitted.pumps[0].speed, statuses(fitted)["flow_met"]) == (approx(3000 * ratio), "pass")
    driven = solve(over_a_summit(45, {"level": "28 m"}, demand + DRIVEN + "control: {by: speed}"))
    assert driven.states.vented[0].speed == approx(3000 * ratio)


def curve_with(efficiency, npsh_required):
    rows = "".join(f"{q};{60 - 0.001 * q * q:g};{efficiency};{npsh_required}\n" for q in range(20, 221, 20))
    return json.dumps({"table": "Q (m3/h);H (m);eta (%);NPSHr (m)\n" + rows})


def test_the_motor_and_the_drive_are_sized_for_the_vented_state(solve):
    pumps = f"pumps: [{{curve: {curve_with(70, 3)}, speed: 3000 rpm}}]\n"
    results = solve(over_a_summit(45, {"level": "28 m"}, pumps + "demand: {flow: 80 m3/h}\ncontrol: {by: speed}"))
    # Vented, 80 m³/h take 45 + 3.2 m. Running full they would take 34.4 m.
    assert results.pumps[0].motor.basis_power == approx(MCA * 80 / HOUR * 48.2 / 0.7, rel=2e-3)
    assert results.control.max_speed == approx(3000 * math.sqrt(54.6 / 60), rel=1e-3)
    assert (verdict(results, "motor"), verdict(results, "operating_point")) == (("pass", "vented"), ("warn", "vented"))
    assert b"ir valve" in bom_csv(results, "en")
    for language in ("en", "pt-BR"):
        assert_equations_hold(memorial_html(results, language, for_pdf=True))


def test_npsh_is_judged_at_the_speed_of_the_vented_state(solve):
    pumps = f"pumps: [{{curve: {curve_with(70, 11)}, speed: 3000 rpm}}]\n"
    design = over_a_summit(45, {"level": "28 m"}, pumps + "demand: {flow: 80 m3/h}\ncontrol: {by: speed}")
    results = solve(design.replace("{density: 1000 kg/m3}", "{density: 1000 kg/m3, vapor_pressure: 3 kPa}"))
    # The required NPSH goes with the square of the speed: 54.6/60 of the curve's when vented, and 40.8/60 when full.
    assert verdict(results, "npsh") == ("fail", "vented")
    assert results.npsh.worst_margin == approx(98_325 / MCA - 11 * 54.6 / 60, abs=0.02)
    assert_equations_hold(memorial_html(results, "pt-BR", for_pdf=True))


def test_a_wet_well_that_only_a_siphon_would_empty_overflows(solve):
    # With 1 m in the well, 61 − 45 = 0.0015 Q² gives 103 m³/h, and the full line 128 m³/h.
    design = over_a_summit(45, {"level": "28 m"}, PUMP + "wet_well: {diameter: 4 m, floor: -1 m, inflow: 115 m3/h}")
    design = design.replace("level: 0 m", "level: {min: 0 m, max: 1 m}", 1)
    assert verdict(solve(design), "cycling") == ("fail", "vented")
    assert statuses(solve(design.replace("115 m3/h", "90 m3/h")))["cycling"] == "pass"


def test_a_parallel_pump_that_the_summit_holds_shut_fails(solve):
    # On the full line the header is at about 46 m. Vented, the large pump alone keeps it at 50 m.
    small = json.dumps({"table": "Q (m3/h);H (m)\n0;48\n20;46\n40;40\n60;30\n80;16"})
    design = over_a_summit(45, {"level": "28 m"}, f"pumps: [{{{PARABOLA}}}, {{curve: {small}}}]")
    assert verdict(solve(design), "pump_share") == ("fail", "vented")


def test_draws_that_the_head_does_not_bring_over_a_summit_fail(solve):
    # At 100 m³/h the grade line is at 45 m there.
    town = {"draw": draw(20, 100, 10)["draw"]}
    assert verdict(solve(over_a_summit(47, town, PUMP)), "delivery") == ("fail", "vented")
    assert statuses(solve(over_a_summit(44, town, PUMP)))["delivery"] == "pass"


def test_with_no_curve_the_head_that_the_summit_takes_is_named(solve):
    check = solve(over_a_summit(45, {"level": "28 m"}, "demand: {flow: 100 m3/h}\npumps: [{efficiency: 70 %}]")).checks[
        "flow_met"
    ]
    assert (check.status, check.state, check.value, check.limit) == ("not_checked", "vented", approx(50), approx(38))


def test_an_end_that_no_case_opens_is_not_checked_by_name(solve):
    field = fork(a=outlet(10, 100, 30), b=outlet(10, 100, 30) | {"closed": True})
    check = solve(spec(field, PUMP)).checks["delivery"]
    assert (check.status, check.subject) == ("not_checked", "discharge.branches.b")
    swap = "scenarios: {other: {discharge: {branches: {a: {closed: true}, b: {closed: false}}}}}"
    assert statuses(solve(spec(field, PUMP + swap)))["delivery"] == "pass"


def test_each_scenario_has_its_own_fire_duration(solve):
    results = solve(
        spec(outlet(10, 100, 40), PUMP + "fire: {duration: 1 h}\nscenarios: {long: {fire: {duration: 2 h}}}")
    )
    assert (results.fire.reserve, results.fire.greatest_reserve) == approx((100, 200))


def test_a_scenario_runs_the_base_cases_load(solve):
    rest = (
        DRIVEN
        + "control: {by: speed}\nenergy: {load: [{flow: 120 %, hours: 100 h}]}\nscenarios: {dry: {suction: {level: -4 m}}}"
    )
    # At 120 m³/h the pump gives 45.6 m, and the drought asks for 48 m.
    check = solve(spec(draw(10, 100, 34), rest)).checks["delivery"]
    assert (check.status, check.case) == ("fail", "dry: load[0]")


def test_diff_says_which_state_governs(cli, write):
    old, new = (
        write(spec(draw(10, 100, 20, max_pressure=f"{limit} mca"), PUMP), f"{limit}.yaml") for limit in (55, 45)
    )
    assert "(no draw)" in cli("diff", old, new, "--language", "en").stdout
