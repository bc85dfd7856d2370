"""The pump gives H = 60 - 0.001 Q², so 50 m at 100 m³/h."""

import pytest
from pytest import approx

from tests.stages.trees import CHECK_VALVE, PUMP, draw, fork, outlet, pipe, spec, tank
from tests.support import PARABOLA, statuses

FIRE = "fire: {duration: 60 min}\n"


@pytest.mark.parametrize(
    ("line", "status"),
    [
        (draw(10, 100, 40), "pass"),
        (draw(10, 100, 40.1), "pass"),
        (draw(10, 100, 40.3), "fail"),
        # It gets 40 mca while it draws, and 50 mca with the taps shut.
        (draw(10, 100, 20, max_pressure="51 mca"), "pass"),
        (draw(10, 100, 20, max_pressure="49 mca"), "fail"),
        (draw(70, 100, 0), "fail"),
        (outlet(10, 100, 40), "pass"),
        (outlet(10, 100, 41), "fail"),
        (outlet(10, 50, 10, max_pressure="39 mca"), "fail"),
        (fork(a=tank(41, pipe(9, 100), flow=100.4)), "pass"),
        (fork(a=tank(41, pipe(9, 100), flow=100.6)), "fail"),
        (fork(town=draw(0, 100, 10), roof=outlet(55, 10, 5)), "fail"),
        (fork(town=draw(0, 130, 10), high=tank(59, pipe(9, 30))), "warn"),
        (fork(town=draw(0, 100, 10), high=tank(59, pipe(9, 30, CHECK_VALVE))), "warn"),
        (fork(town=draw(0, 100, 10), roof=outlet(55, 10, 5) | {"closed": True}), "not_checked"),
        # The base case serves both; at its lowest, `a` takes the head that `b` needs.
        (fork(a=tank((25, 41), pipe(9, 60)), b=tank(46, pipe(4, 40), flow=40)), "fail"),
    ],
)
def test_delivery(solve, line, status):
    assert statuses(solve(spec(line, PUMP)))["delivery"] == status


def test_needs_are_judged_with_every_duty_pump_running(solve):
    results = solve(spec(outlet(10, 200, 40), f"pumps: [{{{PARABOLA}, count: 2}}]"))
    assert len(results.cases) == 2
    assert statuses(results)["delivery"] == "pass"


def test_draws_beyond_the_curve_do_not_pass(solve):
    results = solve(spec(draw(0, 200, 10), PUMP))
    assert (results.status, results.operating_point) == ("fail", None)
    assert statuses(results)["delivery"] != "pass"


def lateral(climb):
    """Wide enough to lose nothing. The first of its two outlets is halfway up."""
    wide = {"inner_diameter": "500 mm", "material": "pvc", "length": "100 m"}
    return outlet(climb, 1, 20, count=2, pipes=[wide])


@pytest.mark.parametrize(("climb", "status"), [(7.8, "pass"), (8.2, "warn"), (-8.2, "warn")])
def test_uniformity(solve, climb, status):
    check = solve(spec(lateral(climb))).checks["uniformity"]
    assert (check.status, check.value) == (status, approx(abs(climb) / 2 / 20, abs=1e-4))


def test_uniformity_is_judged_within_each_line(solve):
    upper = fork(pipe(0, 1, end_elevation="15 m"), upper=lateral(15))
    assert statuses(solve(spec(fork(lower=lateral(0), hill=upper))))["uniformity"] == "pass"


@pytest.mark.parametrize(
    ("flow", "head", "status"),
    [
        (100, 50, "pass"),  # Shut-off is 120 %, and 37.5 m at 150 m³/h is 75 %.
        (100, 42, "warn"),  # Shut-off is 143 %.
        (118, 46, "warn"),  # 28.7 m at 177 m³/h is 62 %.
    ],
)
def test_fire_curve(solve, flow, head, status):
    assert statuses(solve(spec(outlet(0, flow, head), FIRE + PUMP)))["fire_curve"] == status


def test_a_fire_curve_finding_names_its_scenario_and_can_be_waived_there(solve):
    text = spec(outlet(0, 100, 50), FIRE + PUMP + "scenarios: {low: {discharge: {outlet: {pressure: 42 mca}}}}\n")
    assert solve(text).checks["fire_curve"].case.startswith("low: ")
    waiver = "criteria: {waive: [{check: fire_curve, when: {scenario: low}, reason: a relief valve}]}\n"
    assert statuses(solve(text + waiver))["fire_curve"] == "waived"


def test_a_fire_pump_needs_a_check_valve_however_low_its_head(solve):
    assert [solve(spec(outlet(0, 100, 10), rest + PUMP)).advice.check_valve for rest in ("", FIRE)] == [False, True]


@pytest.mark.parametrize(("bore", "usual", "fire"), [(90, "fail", "pass"), (80, "fail", "fail"), (400, "warn", "pass")])
def test_a_fire_system_allows_5_m_s_and_has_no_least_velocity(solve, bore, usual, fire):
    """100 m³/h run at 4.4, 5.5 and 0.2 m/s."""
    line = outlet(0, 100, 40, pipes=[pipe(10, 100, inner_diameter=f"{bore} mm")])
    assert [statuses(solve(spec(line, rest + PUMP)))["discharge_velocity"] for rest in ("", FIRE)] == [usual, fire]


@pytest.mark.parametrize(("level", "status"), [(1, "pass"), (-1, "fail")])
def test_a_fire_suction_allows_3_m_s_flooded_and_2_in_a_lift(solve, level, status):
    suction = f"{{level: {level} m, pipes: [{{inner_diameter: 120 mm, material: steel, length: 2 m}}]}}"
    assert statuses(solve(spec(draw(0, 100, 10), FIRE + PUMP, suction)))["suction_velocity"] == status


def test_a_fire_pump_has_no_operating_region_and_a_motor_for_its_whole_curve(solve):
    usual, fire = (solve(spec(outlet(0, 30, 59.1), rest + PUMP)) for rest in ("", FIRE))
    assert statuses(usual)["operating_region"] != "pass"
    assert "operating_region" not in statuses(fire)
    # At 180 m³/h: 27.6 m, and 28.8 %.
    assert fire.pumps[0].motor.rated_power > 9806.65 * 0.05 * 27.6 / 0.288 > usual.pumps[0].motor.rated_power


def test_surge_is_not_checked_on_a_long_tree(solve):
    main = {"series": "pvc_defofo", "size": "DN 150", "length": "900 m", "end_elevation": "20 m"}
    results = solve(spec(fork(main, a=tank(41, pipe(9, 60)), b=tank(46, pipe(4, 40))), PUMP))
    assert statuses(results)["surge"] == "not_checked"
