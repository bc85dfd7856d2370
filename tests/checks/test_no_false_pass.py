"""Designs that would not work, and what each check says when the spec leaves something out."""

import re

import pytest
from pytest import approx

import pumpspec
from pumpspec.report.html.memorial import memorial_html
from tests.report.printed import assert_equations_hold, words_of
from tests.support import CV, HOUR, G, statuses

GAMMA = 1000 * G
BORE = "inner_diameter: 100 mm, friction_factor: 0.02"


def parabola(shut_off, rest=""):
    curve = f"{{polynomial: {{flow_unit: m3/h, head: [{shut_off}, 0, -0.001], max_flow: 150 m3/h}}}}"
    return f"[{{curve: {curve}, speed: 3000 rpm, impeller: 200 mm, {rest}}}]"


def line(*pipes, level="20 m", pumps="[{efficiency: 70 %}]", flow=50, suction="level: 0 m", fluid="", rest=""):
    return (
        f"pumpspec: 1\nfluid: {{density: 1000 kg/m3, {fluid}}}\ndemand: {{flow: {flow} m3/h}}\nsuction: {{{suction}}}\n"
        f"discharge: {{level: {level}, pipes: [{', '.join(f'{{{pipe}}}' for pipe in pipes)}]}}\npumps: {pumps}\n{rest}\n"
    )


def memorial(results):
    for language in ("pt-BR", "en"):
        page = memorial_html(results, language, for_pdf=True)
        assert_equations_hold(page)
    return words_of(page).replace("\u00a0", " ")


def reasons(results, check):
    return {finding.reason for finding in (results.checks[check].finding, *results.checks[check].others)}


MAIN = "series: pvc_defofo, size: DN 150, length: {} m"


def test_a_main_with_no_elevations_climbs_in_a_straight_line(solve):
    steep = solve(line(MAIN.format(3000), level="50 m", flow=75))
    assert steep.checks["surge"].status == "fail"
    assert steep.checks["surge"].value is None
    words = memorial(steep)
    assert "the column separates" in words
    # Nothing under the vapour pressure, −99 kPa, is printed as a pressure.
    assert max(map(float, re.findall(r"−([\d.]+) kPa", words))) < 99


def test_a_gentle_main_passes_only_with_its_profile(solve):
    slow = "surge: {stopping_time: 20 s}"
    unknown = solve(line(MAIN.format(400), level="50 m", flow=40, rest=slow))
    assert unknown.checks["surge"].status == "not_checked"
    assert "`end_elevation`" in pumpspec.as_dict(unknown)["checks"]["surge"]["message"]
    assert (
        statuses(solve(line(MAIN.format(400) + ", end_elevation: 48 m", level="50 m", flow=40, rest=slow)))["surge"]
        == "pass"
    )
    header = MAIN.format(5) + ", end_elevation: 0 m"
    assert statuses(solve(line(header, MAIN.format(400), level="50 m", flow=40, rest=slow)))["surge"] == "not_checked"


@pytest.mark.parametrize(
    ("first", "second", "floor"),
    [("length: 500 m", "length: 500 m", 0), ("length: 40 m", "length: 20 m", 30), ("length: 500 m, end_elevation: 25 m", "length: 500 m", 25)],
)  # fmt: skip
def test_a_high_pressure_is_judged_where_the_pipe_could_lie_lowest(solve, first, second, floor):
    pipes = (
        f"{BORE}, pressure_rating: 25 bar, {first}",
        f"{BORE}, pressure_rating: 1 bar, {second}, end_elevation: 50 m",
    )
    check = solve(line(*pipes, level="50 m", pumps=parabola(90))).checks["pressure_class"]
    assert (check.status, check.value) == ("fail", approx(GAMMA * (90 - floor)))


def test_a_pipes_row_in_the_surge_table_has_its_upstream_end(solve):
    pipes = (MAIN.format(1000) + f", end_elevation: {z} m" for z in (5, 10))
    results = solve(line(*pipes, level="60 m", flow=20, rest="surge: {stopping_time: 0 s}"))
    _, (highest, _) = results.surge.transient.events[0].by_pipe
    assert (highest.elevation, highest.high) == approx((5, GAMMA * (60 + results.surge.head_rise - 5)), rel=0.02)


def test_a_pipe_that_ends_in_the_air_lifts_to_its_end_in_every_case(solve):
    pipe = f"{BORE}, length: 80 m, end_elevation: 30 m, fittings: [exit]"
    results = solve(
        line(
            pipe,
            "inner_diameter: 1 m, friction_factor: 0.02, length: 0 m",
            level="{min: 20 m, max: 24 m}",
            pumps=parabola(36),
        )
    )
    # 36 − 0.001 Q² = 30 + 17 v²/2g
    flow = (6 / (0.001 + 17 / (2 * G * (HOUR * 0.00785398) ** 2))) ** 0.5
    assert [case.flow * HOUR for case in results.cases] == approx([flow, flow], rel=1e-5)
    assert "ends in the air" in memorial(results)


CREST = f"{BORE}, length: 45 m, end_elevation: 31 m", f"{BORE}, length: 45 m, end_elevation: 20 m"


@pytest.mark.parametrize(
    ("pumps", "rest", "status"),
    [
        (parabola(30), "", "fail"),
        (parabola(32), "", "pass"),
        (parabola(32), "scenarios: {seca: {suction: {level: -2 m}}}", "fail"),
        (parabola(30, "count: 2"), "", "fail"),
        (parabola(30, "count: 2"), "station: {arrangement: series}", "pass"),
        ("[{efficiency: 70 %}]", "", "not_checked"),
    ],
)
def test_filling(solve, pumps, rest, status):
    results = solve(line(*CREST, level="22 m", pumps=pumps, rest=rest))
    assert results.checks["filling"].status == status
    assert "Only a full line siphons" in memorial(results)


def test_auto_speed_trim_and_selection_reach_the_crest(solve):
    def pump(pumps):
        results = solve(
            line(*CREST, level="22 m", pumps=pumps, flow=30).replace("discharge: {", "discharge: {siphon: true, ")
        )
        assert results.checks["filling"].status == "pass"
        memorial(results)
        return results.pumps[0]

    assert pump(parabola(40, "run_speed: auto")).speed == approx(3000 * (31 / 40) ** 0.5, rel=1e-5)
    assert pump(parabola(40, "trim_to: auto")).impeller == approx(0.177)
    assert pump("[{catalog: generic, trim_to: auto}]").unit.shut_off_head >= 31


def test_a_stopped_line_drains_above_the_lowest_level(solve):
    pipes = (
        f"{BORE}, length: 40 m, end_elevation: 20 m",
        f"{BORE}, length: 40 m, end_elevation: 6 m, fittings: [{{name: v, loss: 18 m}}]",
    )
    assert reasons(solve(line(*pipes, level="{min: 19 m, max: 22 m}")), "high_point") == {"drains"}
    assert statuses(solve(line(*pipes, level="21 m")))["high_point"] == "pass"


def test_a_foot_valve_alone_puts_the_tank_on_the_suction_pipe(solve):
    suction = f"level: -1 m, pipes: [{{{BORE}, length: 2 m, pressure_rating: 2 bar, fittings: [foot_valve]}}]"
    pipe = f"{BORE}, length: 50 m, pressure_rating: 9 bar, fittings: [{{}}]"
    held, unheld = (
        solve(line(pipe.format(valve), level="30 m", suction=suction, pumps=parabola(40)))
        for valve in ("check_valve", "")
    )
    assert held.checks["pressure_class"].status == "pass"
    assert (unheld.checks["pressure_class"].status, unheld.checks["pressure_class"].value) == (
        "fail",
        # The foot valve is at the level of the source, 1 m under the pump.
        approx(31 * GAMMA),
    )


ETHANOL = "name: etanol, temperature: 20 °C, viscosity: 1.2 cP, vapor_pressure: 5.9 kPa"


@pytest.mark.parametrize(
    ("fluid", "npsh", "plausibility"),
    [
        ("temperature: 75 °C", "not_checked", "warn"),
        ("temperature: 5 °C", "pass", "warn"),
        ("name: acetona", "not_checked", "warn"),
        ("temperature: 30 °C, vapor_pressure: 10.5 kPa", "pass", "warn"),
        ("temperature: 30 °C, vapor_pressure: 10.5 kPa, density: 781 kg/m3, viscosity: 1 cP", "pass", "pass"),
    ],
)
def test_a_scenario_that_changes_a_given_liquid(solve, fluid, npsh, plausibility):
    pumps, rest = "[{efficiency: 60 %, npsh_required: 2 m}]", f"scenarios: {{s: {{fluid: {{{fluid}}}}}}}"
    results = solve(line(f"{BORE}, length: 30 m", pumps=pumps, fluid=ETHANOL, rest=rest))
    assert (statuses(results)["npsh"], statuses(results)["plausibility"]) == (npsh, plausibility)
    memorial(results)


@pytest.mark.parametrize(
    ("site", "fluid", "status", "limit"),
    [
        # Cold water at sea level has (101 325 − 3170)/9777.7 = 10.039 m.
        ("altitude: -400 m", "vapor_pressure: 3 kPa", "pass", 8),
        ("atmospheric_pressure: 88 kPa", "vapor_pressure: 3 kPa", "pass", 8 - 10.039 + 85e3 / GAMMA),
        ("altitude: 0 m", "temperature: 60 °C", "pass", 8 - 10.039 + (101325 - 19946) / GAMMA),
        ("altitude: 0 m", "name: óleo, viscosity: 2 cSt", "not_checked", 8),
    ],
)
def test_the_makers_suction_limit_is_lowered_and_never_raised(solve, site, fluid, status, limit):
    pumps = "[{efficiency: 60 %, max_suction_lift: 8 m}]"
    results = solve(line(f"{BORE}, length: 30 m", pumps=pumps, fluid=fluid, rest=f"site: {{{site}}}"))
    assert (results.checks["suction_lift"].status, results.checks["suction_lift"].limit) == (
        status,
        approx(limit, abs=0.002),
    )
    memorial(results)


@pytest.mark.parametrize(
    ("pipe", "celsius", "rating"),
    [
        ("series: pvc_soldavel", 25, 750e3),
        ("series: pvc_soldavel", 26, 600e3),
        ("series: pvc_soldavel", 45, 472.5e3),
        ("series: pvc_soldavel", 46, None),
        ("series: pvc_soldavel, pressure_rating: 5 bar", 60, 500e3),
        ("series: pead_pe100_sdr17", 30, 870e3),
        ("series: pead_pe100_sdr17", 40, 740e3),
        ("series: pead_pe100_sdr17", 41, None),
    ],
)
def test_warm_plastic_is_derated_in_both_checks(solve, pipe, celsius, rating):
    pipe += ", size: 110 mm, length: 90 m, end_elevation: 0 m"
    results = solve(
        line(pipe, pumps=parabola(23), fluid=f"temperature: {celsius} °C", rest="surge: {stopping_time: 60 s}")
    )
    for check in (results.checks["pressure_class"], results.checks["surge"]):
        assert (check.status, check.limit) == (("pass", approx(rating)) if rating else ("not_checked", None))
    memorial(results)


@pytest.mark.parametrize(("axis", "rest", "status"), [(-0.05, "", "warn"), (-1, "", "pass"), (-2, "criteria: {pump_submergence: 3 m}", "warn"), (0, "", "fail")])  # fmt: skip
def test_a_submersible_pump_needs_its_depth_and_does_not_feel_the_air(solve, axis, rest, status):
    rest += f"\nstation: {{elevation: {axis} m}}\nsite: {{altitude: 2500 m}}"
    results = solve(
        line(f"{BORE}, length: 30 m", pumps="[{efficiency: 65 %, submersible: true, speed: 3500 rpm}]", rest=rest)
    )
    assert results.checks["submergence"].status == status
    assert (results.pumps[0].motor.derating, results.pumps[0].motor.efficiency) == (None, None)
    memorial(results)


@pytest.mark.parametrize(("altitude", "factor"), [(100, None), (250, 0.985), (1300, 0.88)])
def test_an_engine_loses_power_with_altitude(solve, altitude, factor):
    results = solve(line(f"{BORE}, length: 30 m", rest=f"motor: {{driver: diesel}}\nsite: {{altitude: {altitude} m}}"))
    motor = results.pumps[0].motor
    assert motor.derating == (factor and approx(factor))
    assert motor.required_power == approx(1.25 * motor.basis_power / (factor or 1))
    memorial(results)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (line(f"{BORE}, length: 19 m"), "steep"),
        (line(f"{BORE}, length: 5 m, end_elevation: -8 m", f"{BORE}, length: 90 m"), "steep"),
        (line(f"{BORE}, length: 0 m"), "pass"),
        (line(f"{BORE}, length: 30 m", suction=f"level: -5 m, pipes: [{{{BORE}, length: 3 m}}]"), "short_suction"),
        (line(f"{BORE}, length: 30 m", rest="motor: {driver: diesel}\nsite: {ambient_temperature: 45 °C}"), "unused"),
        (line(f"{BORE}, length: 30 m", fluid="name: óleo, viscosity: 2 cSt, temperature: 80 °C"), "unused"),
        (line(f"{BORE}, length: 30 m", fluid="bulk_modulus: 2 GPa"), "unused"),
        (line(f"{BORE}, length: 30 m", rest="losses: {constants: epanet}"), "unused"),
        (line(MAIN.format(30) + ", roughness: 0.1 mm, hazen_williams_c: 120"), "unused_coefficient"),
        (line(MAIN.format(30) + ", roughness: 0.1 mm, hazen_williams_c: 120", rest="scenarios: {hw: {losses: {method: hazen_williams}}}"), "pass"),
        (line(f"{BORE}, length: 30 m", rest="project:\n  title: Bomba #2"), "cut_text"),
    ],
)  # fmt: skip
def test_slips(solve, text, reason):
    results = solve(text)
    assert reasons(results, "plausibility") == {reason}
    memorial(results)


def test_a_state_that_cannot_be_solved_keeps_its_checks_from_passing(solve):
    pumps = parabola(60, "count: 2, max_suction_lift: 6 m")
    off_the_end = solve(
        line(
            "inner_diameter: 250 mm, friction_factor: 0.02, length: 30 m, fittings: [{name: v, loss: 1 m}]", pumps=pumps
        )
    )
    assert [case.flow is None for case in off_the_end.cases] == [False, True]
    assert statuses(off_the_end)["suction_lift"] == statuses(off_the_end)["discharge_velocity"] == "not_checked"
    no_curve = solve(line(f"{BORE}, length: 30 m", pumps="[{efficiency: 70 %, count: 2, npsh_required: 2 m}]"))
    assert statuses(no_curve)["npsh"] == statuses(no_curve)["motor"] == "not_checked"
    memorial(no_curve)


def table(*rows, fit="pchip"):
    text = "\\n".join(rows)
    return f'pumpspec: 1\nsystem: {{static_head: 20 m, loss: 5 m, at_flow: 6 m3/h}}\npumps: [{{curve: {{fit: {fit}, table: "{text}"}}}}]\n'


@pytest.mark.parametrize("fit", ["pchip", "quadratic"])
@pytest.mark.parametrize("first", ["0; 32", "1; 31.8750"])
def test_three_falling_heads_take_a_power_law(solve, fit, first):
    # On H = 32 − Q³/8; their parabola would rise.
    results = solve(table("Q (m3/h); H (m)", first, "4; 24", "6; 5", fit=fit))
    assert [results.pumps[0].unit.head(flow / HOUR) for flow in (2, 5)] == approx([31, 16.375])
    memorial(results)


def test_a_least_squares_fit_gives_way_where_it_would_invent_a_hump(solve):
    results = solve(table("Q (m3/h); H (m)", "0; 30", "2; 30", "4; 29.5", "6; 28", "8; 10", fit="quadratic"))
    assert results.pumps[0].unit.highest_head == approx(30)
    assert reasons(results, "curve_fit") == {"invented"}
    memorial(results)


@pytest.mark.parametrize("fit", ["pchip", "quadratic"])
@pytest.mark.parametrize("shares", [(75, 75, 75, 75), (0, 75, 75, 75), (0, "", 70, 72), (70, 70, 60, 50)])
def test_an_efficiency_with_no_peak_has_no_best_point(solve, fit, shares):
    rows = (
        f"{flow}; {head}; {share}" for flow, head, share in zip((0, 3, 6, 9), (38, 35, 28, 15), shares, strict=True)
    )
    results = solve(table("Q (m3/h); H (m); η (%)", *rows, fit=fit))
    assert (results.pumps[0].bep, statuses(results)["operating_region"]) == (None, "not_checked")


@pytest.mark.parametrize(("power", "status"), [(1.5, "not_checked"), (1, "not_checked"), (0.5, "fail")])
def test_a_constant_power_is_the_motors_nameplate(solve, power, status):
    rows = (f"{point}; {power}; 7" for point in ("0; 34", "3.5; 31", "6.2; 26", "9.4; 14"))
    results = solve(table("Q (m3/h); H (m); P (cv); Peso (kg)", *rows))
    pump = results.pumps[0]
    assert (pump.shaft_power, pump.efficiency, pump.motor.rated_power) == (None, None, approx(power * CV))
    assert statuses(results)["motor"] == status
    assert "not read: Peso (kg)" in memorial(results)
