"""An `auto` trim or speed is set for the hardest scenario before selection gives up on serving them all."""

import pytest
from pytest import approx

from pumpspec.cli.pin import pin_lines
from pumpspec.report.html.memorial import memorial_html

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
