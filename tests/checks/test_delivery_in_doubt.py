"""`delivery` does not pass on a pump that nobody would buy, or on tanks that may shut."""

import pytest
from pytest import approx

from pumpspec.report.html.memorial import memorial_html
from tests.stages.trees import CHECK_VALVE, PUMP, draw, fork, outlet, pipe, spec, tank
from tests.support import HOUR, PARABOLA, G

NO_CURVE = "pumps: [{efficiency: 70 %}]\n"


def two_tanks(level):
    ends = {name: tank(at, pipe(5, 50, CHECK_VALVE), flow=50) for name, at in {"a": 30, "b": level}.items()}
    return fork(pipe(10, 100), **ends)


def duty_named(results):
    check = results.checks["delivery"]
    assert check.status == "not_checked"
    return check.finding.details["flow"] * HOUR, check.finding.details["head"]


@pytest.mark.parametrize(
    ("language", "said", "not_said"),
    [("en", "duty to buy for", "design flow is assumed"), ("pt-BR", "deve ser especificada", "admite-se a vazão de")],
)
def test_a_low_tank_asks_for_more_than_the_stated_duty(solve, language, said, not_said):
    # `a` needs 35 m at the fork, so `b` at 20 m takes 50 √3 m³/h, and the main loses 0.001 Q².
    results = solve(spec(two_tanks((20, 30)), NO_CURVE))
    assert (results.design.flow * HOUR, results.design.head) == approx((100, 45))
    assert duty_named(results) == approx((136.603, 53.660), rel=1e-4)
    memorial = memorial_html(results, language)
    assert said in memorial and not_said not in memorial


def test_so_does_a_scenario(solve):
    results = solve(spec(two_tanks(30), NO_CURVE + "scenarios: {low: {discharge: {branches: {b: {level: 20 m}}}}}"))
    assert duty_named(results) == approx((136.603, 53.660), rel=1e-4)


def test_cases_that_ask_for_less_still_pass(solve):
    results = solve(spec(two_tanks(30), NO_CURVE, "{level: {min: 0 m, max: 3 m}}"))
    assert results.checks["delivery"].status == "pass"


def test_branches_in_use_that_need_more_flow_at_less_head(solve):
    def sectors(flow):
        return solve(spec(fork(high=outlet(20, 10, 30), low=outlet(19, flow, 30)), NO_CURVE + "in_use: {at_once: 1}"))

    assert duty_named(sectors(100)) == approx((100, 49))
    assert sectors(10).checks["delivery"].status == "pass"


def with_a_tank(limit, rest=PUMP):
    town = draw(10, 20, 10, max_pressure=f"{limit} mca")
    return spec(fork(town=town, top=tank(30, pipe(20, 100, CHECK_VALVE), flow=50)), rest)


def test_an_end_over_its_greatest_pressure_with_the_tanks_shut(solve):
    # With the tank open the pump gives 50 m, and against a shut one 60 m. The town is at 10 m.
    results = solve(with_a_tank(45))
    check = results.checks["delivery"]
    assert (check.status, check.state, check.value) == ("warn", "no_draw", approx(50 * 1000 * G))
    assert results.states.no_draw_pressure == approx(40 * 1000 * G)
    assert "Every tank is taken as open" in memorial_html(results, "en")
    assert solve(with_a_tank(51)).checks["delivery"].status == "pass"


def test_a_drive_does_not_speed_up_for_a_shut_tank(solve):
    driven = f"pumps: [{{{PARABOLA}, speed: 3000 rpm}}]\ncontrol: {{by: speed}}"
    assert solve(with_a_tank(45, driven)).checks["delivery"].status == "pass"


def test_outlets_stay_open_when_the_tanks_shut(solve):
    # 60 − 0.001 Q² = 0.004 Q² gives 48 m.
    ends = fork(field=outlet(0, 50, 10, max_pressure="45 mca"), top=tank(30, pipe(20, 100, CHECK_VALVE)))
    check = solve(spec(ends, PUMP)).checks["delivery"]
    assert (check.status, check.value) == ("warn", approx(48 * 1000 * G))
