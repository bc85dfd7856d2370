"""An `auto` trim or speed is set for the hardest scenario before selection gives up on serving them all."""

import pytest
from pytest import approx

from pumpspec.cli.pin import pin_lines
from pumpspec.report.html.memorial import memorial_html
from pumpspec.report.words.wording import Wording
from tests.stages.trees import CHECK_VALVE, fork, pipe, spec, tank
from tests.support import PARABOLA

# H = 60 - 0.001 Q², with Q in m³/h.
CATALOG = "model;speed (rpm);impeller (mm);Q (m3/h);H (m);eta (%)\n" + "".join(
    f"P;3500;200;{flow};{60 - flow**2 / 1000:g};{1.6 * flow - 0.008 * flow**2:g}\n" for flow in range(0, 181, 10)
)
SPEC = """\
pumpspec: 1
fluid: {density: 1000 kg/m3}
demand: {flow: 100 m3/h}
system: {static_head: 30 m, loss: 10 m, at_flow: 100 m3/h}
pumps: [{catalog: pumps.csv, %s}]
scenarios: {high: {system: {static_head: %s m}}}
"""


@pytest.fixture(autouse=True)
def catalog(write):
    write(CATALOG, "pumps.csv")


# At a ratio r the pump gives 60 r² - 10 m at the design flow, and the scenario asks for 45 m: r = 0.9574.
@pytest.mark.parametrize(("key", "result", "value"), [("trim_to", "impeller", 0.192), ("run_speed", "speed", 3351)])
def test_the_pump_is_set_for_the_scenario_that_asks_most(solve, key, result, value):
    results = solve(SPEC % (f"{key}: auto", 35))
    assert getattr(results.pumps[0], result) == approx(value, rel=2e-4)
    assert (results.selection.holds_in_scenarios, results.checks["flow_met"].status) == (True, "pass")
    assert "most demanding scenario" in memorial_html(results, "en")
    pinned = solve(SPEC % (", ".join(pin_lines(results)), 35))
    assert getattr(pinned.pumps[0], result) == approx(value, rel=2e-4)


@pytest.mark.parametrize(("static_head", "holds"), [(25, True), (45, False)], ids=["easier", "out of reach"])
def test_otherwise_it_is_set_for_the_base_case(solve, static_head, holds):
    # The base case asks for 40 m: r = 0.9129, or 182.6 mm.
    results = solve(SPEC % ("trim_to: auto", static_head))
    assert (results.pumps[0].impeller, results.selection.holds_in_scenarios) == (approx(0.183), holds)


# With `b` low it takes 50 √3 m³/h, so the duty is 136.6 m³/h at 15 + 18.66 m, and 60 r² - 18.66 gives r = 0.9338.
@pytest.mark.parametrize(("key", "result", "value"), [("trim_to", "impeller", 0.187), ("run_speed", "speed", 3268.4)])
@pytest.mark.parametrize("rest", ["", "scenarios: {far: {suction: {level: -40 m}}}"], ids=["alone", "scenario unmet"])
def test_the_pump_is_set_for_the_levels_that_ask_most(solve, key, result, value, rest):
    ends = {name: tank(level, pipe(5, 50, CHECK_VALVE), flow=50) for name, level in {"a": 10, "b": (0, 10)}.items()}
    results = solve(spec(fork(pipe(10, 100), **ends), f"pumps: [{{catalog: pumps.csv, {key}: auto}}]\n{rest}"))
    assert getattr(results.pumps[0], result) == approx(value, rel=2e-4)
    assert "most demanding case of levels" in memorial_html(results, "en")


def test_a_pump_with_a_curve_is_not_asked_for_one_when_none_is_found_for_its_neighbour(solve):
    rest = f"demand: {{flow: 900 m3/h}}\npumps: [{{{PARABOLA}}}, {{catalog: pumps.csv}}]"
    results = solve(spec(tank(30, pipe(10, 900)), rest))
    motor = results.checks["motor"]
    (finding,) = (each for each in (motor.finding, *motor.others) if each.subject == "pumps[0]")
    assert (results.selection.candidates, finding.status) == ((), "not_checked")
    assert "`curve`" not in Wording.advising(results, "en").guidance(finding)
