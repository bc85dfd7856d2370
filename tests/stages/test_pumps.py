"""Expected values are hand solutions for the parabolic pump of tests.support."""

from math import sqrt

import pytest
from pytest import approx

from tests.support import CV, HOUR, PARABOLA, SYSTEM, G, on_system, statuses


def power(flow, head):
    return 1000 * G * flow / HOUR * head / (0.016 * flow - 0.00008 * flow**2)


def test_one_pump(solve):
    results = solve(on_system())
    pump = results.pumps[0]
    assert (pump.flow * HOUR, pump.head, pump.efficiency, pump.npsh_required) == approx((100, 50, 0.8, 4))
    assert (pump.shaft_power, pump.bep.flow * HOUR, results.design.flow * HOUR) == approx((power(100, 50), 100, 100))
    # 23.15 cv and 10 % make 25.46 cv.
    assert pump.motor.rated_power == approx(30 * CV)


def test_parallel_pumps_and_the_motor_of_one_alone(solve):
    results = solve(on_system("count: 2"))
    assert results.operating_point.flow * HOUR == approx(sqrt(30 / 0.00225))
    assert [case.running for case in results.cases] == [(2,), (1,)]
    assert results.pumps[0].motor.basis_power == approx(power(100, 50))
    assert results.checks["motor"].case == "running_1"


def test_series_pumps(solve):
    results = solve(on_system("count: 2", "station: {arrangement: series}"))
    assert (results.operating_point.flow * HOUR, results.operating_point.head) == approx((150, 75))
    assert len(results.cases) == 1


def other(head):
    return f"{SYSTEM}pumps: [{{{PARABOLA}}}, {{curve: {{polynomial: {{flow_unit: m3/h, max_flow: 120 m3/h, head: {head}}}}}}}]\n"


def test_unequal_parallel_pumps(solve):
    # At one head the second gives half the first's flow: 60 - 0.001 q² = 30 + 0.002 (1.5 q)².
    results = solve(other("[60, 0, -0.004]"))
    assert [pump.flow * HOUR for pump in results.pumps] == approx([sqrt(30 / 0.0055), sqrt(30 / 0.0055) / 2])
    assert results.operating_point.shaft_power is None


@pytest.mark.parametrize("head", ["[48, 0, -0.002]", "[48, 0.2, -0.004]"], ids=["weak", "drooping"])
def test_a_pump_that_cannot_open_its_check_valve_is_named(solve, head):
    results = solve(other(head))
    assert (results.checks["pump_share"].status, results.checks["pump_share"].subject) == ("fail", "pumps[1]")
    assert [pump.flow * HOUR for pump in results.pumps] == approx([100, 0])


def test_per_pump_pipes_carry_one_pumps_flow(solve):
    own = "{inner_diameter: 200 mm, length: 0 m, material: steel, per_pump: true, fittings: [{name: a, loss: 30 m, at_flow: 100 m3/h}]}"
    text = f"pumpspec: 1\nsuction: {{level: 0 m}}\ndischarge: {{level: 20 m, pipes: [{own}]}}\npumps: [{{{PARABOLA}, count: 3}}]"
    assert solve(text).operating_point.flow * HOUR == approx(300)


@pytest.mark.parametrize(("static", "reason"), [("60.5 m", "shut_off"), ("-40 m", "high")])
def test_no_crossing_says_which_end(solve, static, reason):
    results = solve(on_system().replace("30 m,", static + ","))
    assert results.operating_point is None
    assert (results.checks["operating_point"].finding.reason, results.status) == (reason, "fail")
    assert results.pumps[0].motor.basis_power == (approx(power(180, 27.6)) if reason == "high" else None)


def test_of_two_crossings_the_higher_flow_is_taken(solve):
    # 29 + 0.2 Q - 0.001 Q² = 30 + 0.002 Q²
    results = solve(on_system().replace("[60, 0, -0.001]", "[29, 0.2, -0.0012]"))
    assert results.operating_point.flow * HOUR == approx((0.2 + sqrt(0.04 - 0.0128)) / 0.0064)
    assert results.checks["curve_stability"].status == "fail"


def test_speed_solves_the_new_crossing(solve):
    pump = solve(on_system("speed: 3500 rpm, run_speed: 2800 rpm, speed_efficiency: sarbu_borza")).pumps[0]
    flow = sqrt((60 * 0.64 - 30) / 0.003)
    at_full_speed = 0.016 * flow / 0.8 - 0.00008 * (flow / 0.8) ** 2
    assert (pump.flow * HOUR, pump.frequency) == approx((flow, 48))
    assert pump.efficiency == approx(1 - (1 - at_full_speed) * 1.25**0.1)
    assert pump.npsh_required == approx(2 * 0.64 + 0.0002 * flow**2)


def test_automatic_speed_and_trim(solve):
    # 60 r² = 30 + 0.003 · 80², so r = 0.90554.
    demand = "demand: {flow: 80 m3/h}"
    assert solve(on_system("speed: 3500 rpm, run_speed: auto", demand)).pumps[0].speed == approx(3500 * sqrt(0.82))
    trimmed = solve(on_system("impeller: 200 mm, trim_to: auto", demand)).pumps[0]
    assert trimmed.impeller == approx(0.182)
    assert trimmed.npsh_required == approx(2 + 0.0002 * (trimmed.flow * HOUR) ** 2)


@pytest.mark.parametrize(
    ("pump", "flow", "check", "status"),
    [
        ("impeller: 200 mm, trim_to: auto", 100.3, "trim", "pass"),
        ("impeller: 200 mm, trim_to: auto", 110, "trim", "fail"),
        ("impeller: 200 mm, trim_to: auto", 70, "trim", "warn"),
        ("impeller: 200 mm, trim_to: auto", 30, "trim", "fail"),
        ("speed: 3500 rpm, run_speed: auto", 110, "speed", "fail"),
        ("speed: 3500 rpm, run_speed: 1700 rpm", 10, "speed", "warn"),
        ("", 100.4, "flow_met", "pass"),
        ("", 100.6, "flow_met", "fail"),
    ],
)
def test_limits_of_trim_speed_and_flow(solve, pump, flow, check, status):
    results = solve(on_system(pump, f"demand: {{flow: {flow} m3/h}}"))
    assert statuses(results)[check] == status
    assert (results.pumps[0].impeller or 0.2) <= 0.2


def oil(viscosity, pump="speed: 3500 rpm"):
    return on_system(pump).replace(
        "{density: 1000 kg/m3}", f"{{name: oil, density: 900 kg/m3, viscosity: {viscosity} cSt}}"
    )


def test_under_the_threshold_only_the_power_changes(solve):
    results = solve(oil(20))
    assert results.pumps[0].viscosity is None
    assert results.operating_point.shaft_power == approx(0.9 * power(100, 50))
    assert results.checks["viscosity"].status == "warn"


def test_the_correction_takes_the_head_of_one_stage_at_the_running_speed(solve):
    correction = solve(oil(100, "speed: 3500 rpm, run_speed: 3150 rpm, stages: 2")).pumps[0].viscosity
    assert correction.b == approx(16.5 * 10 * (50 * 0.81 / 2) ** 0.0625 / (90**0.375 * 3150**0.25))


def test_past_the_methods_limits_there_is_no_number(solve):
    results = solve(oil(9000))
    assert (results.checks["viscosity"].status, results.operating_point, results.pumps[0].viscosity.c_q) == (
        "fail",
        None,
        None,
    )


def test_the_correction_asks_for_what_it_needs(refusal):
    assert "pumps[0].speed" in refusal(oil(100, ""))


def test_chart_readings_do_not_carry_over_to_another_viscosity(solve):
    text = oil(100, "viscosity_correction: {c_q: 0.95, c_eta: 0.7, c_h: 0.9}")
    assert solve(text).operating_point.flow * HOUR == approx(sqrt(24 / (0.002 + 0.0009 / 0.95**2)))
    assert solve(text + "scenarios: {cold: {fluid: {viscosity: 400 cSt}}}").checks["viscosity"].status == "fail"


@pytest.mark.parametrize(
    ("rest", "required", "rated", "status"),
    [
        ("motor: {driver: diesel}", 1.25, 30 * CV, "pass"),
        ("motor: {reserve: api_610, sizes: iec}", 1.25, 22e3, "pass"),
        ("motor: {reserve: 5 %, sizes: nema}", 1.05, 25 * 745.69987, "pass"),
        ("motor: {rated_power: 25 cv}", 1.1, 25 * CV, "fail"),
        ("site: {altitude: 2000 m, ambient_temperature: 50 °C}", 1.1 / 0.86, 30 * CV, "pass"),
        ("motor: {basis: end_of_curve}", 1.1 * power(180, 27.6) / power(100, 50), 75 * CV, "pass"),
    ],
)
def test_motors(solve, rest, required, rated, status):
    results = solve(on_system(rest=rest))
    motor = results.pumps[0].motor
    assert (motor.required_power / power(100, 50), motor.rated_power) == approx((required, rated))
    assert results.checks["motor"].status == status


def test_a_site_outside_the_derating_table_gets_no_motor(solve):
    results = solve(on_system(rest="site: {altitude: 4500 m}"))
    assert (results.pumps[0].motor.rated_power, results.checks["motor"].status) == (None, "not_checked")


def test_a_given_motor_that_is_too_small_fails_at_any_site(solve):
    assert (
        solve(on_system(rest="site: {altitude: 4500 m}\nmotor: {rated_power: 5 cv}")).checks["motor"].status == "fail"
    )


def test_a_heavier_scenario_never_makes_the_motor_smaller(solve):
    # 2 cv and 50 % are 2.206 kW; a little more, and 30 %, would fit a 2.2 kW motor.
    text = "pumpspec: 1\nfluid: {density: 1000 kg/m3}\ndemand: {flow: 3 L/s}\nsystem: {static_head: 25 m, loss: 5 m}\n"
    text += "pumps: [{efficiency: 60 %}]\nmotor: {sizes: iec}\nscenarios: {more: {demand: {flow: 3.05 L/s}}}"
    assert solve(text).pumps[0].motor.rated_power == 3000
