import subprocess
import sys

import pytest
from pytest import approx

from pumpspec.physics.liquids import pure, pure_names, pure_temperatures
from tests.support import LINE, statuses

OIL = "name: óleo, density: 860 kg/m3, viscosity: [{value: 68 cSt, at: 40 °C}, {value: 8.6 cSt, at: 100 °C}]"


# Handbook values at 25 °C: kg/m³, mPa·s and kPa.
@pytest.mark.parametrize(
    ("name", "density", "viscosity", "vapor"),
    [
        ("etanol", 785, 1.074, 7.87),
        ("Metanol", 787, 0.544, 16.9),
        ("67-64-1", 785, 0.306, 30.8),
        ("tolueno", 862, 0.560, 3.79),
        ("benzene", 874, 0.604, 12.7),
        ("hexano", 655, 0.300, 20.2),
        ("álcool isopropílico", 781, 2.04, 6.02),
        ("acetato de etila", 894, 0.423, 12.6),
        ("carbon tetrachloride", 1584, 0.908, 15.2),
    ],
)
def test_pure_liquids_against_a_handbook(solve, name, density, viscosity, vapor):
    fluid = solve(LINE + f"fluid: {{name: {name}, temperature: 25 °C}}").fluid
    assert fluid.density == approx(density, rel=0.005)
    assert (fluid.kinematic_viscosity * fluid.density * 1e3, fluid.vapor_pressure / 1e3) == approx(
        (viscosity, vapor), rel=0.04
    )


# Handbook values at 25 °C, for liquids that Perry's tables lack.
@pytest.mark.parametrize(
    ("name", "density", "viscosity"), [("glicerina", 1258, 934), ("62-53-3", 1017, 3.85), ("pyridine", 978, 0.879)]
)
def test_liquids_of_the_heat_atlas(solve, name, density, viscosity):
    fluid = solve(LINE + f"fluid: {{name: {name}, temperature: 25 °C}}").fluid
    assert fluid.density == approx(density, rel=0.005)
    assert fluid.kinematic_viscosity * fluid.density * 1e3 == approx(viscosity, rel=0.02)


def test_every_listed_liquid_has_properties_at_both_ends_of_its_range():
    ends = [(cas, kelvin) for cas in pure_names() for kelvin in pure_temperatures(cas)]
    assert len(ends) > 20
    assert [each for each in ends if not all(0 < value < 1e8 for value in pure(*each))] == []


# Handbook values for 30 % by mass, at 20 °C.
@pytest.mark.parametrize(
    ("name", "density", "viscosity"), [("etilenoglicol", 1040, 2.1), ("propylene_glycol", 1026, 3.0)]
)
def test_glycols(solve, name, density, viscosity):
    fluid = solve(LINE + f"fluid: {{name: {name}, concentration: 30 %}}").fluid
    assert (fluid.density, fluid.kinematic_viscosity * fluid.density * 1e3) == (
        approx(density, rel=0.005),
        approx(viscosity, rel=0.06),
    )
    assert fluid.vapor_pressure == approx(2339, rel=1e-3)


def test_a_scenario_looks_its_liquid_up_again(solve):
    results = solve(LINE + "fluid: {name: ethanol}\nscenarios: {hot: {fluid: {temperature: 60 °C}}}")
    assert results.scenarios["hot"].fluid.vapor_pressure == approx(46.9e3, rel=0.02)
    assert "inherited" not in [
        each.reason for each in (results.checks["plausibility"].finding, *results.checks["plausibility"].others)
    ]


@pytest.mark.parametrize(
    ("celsius", "viscosity", "status"), [(40, 68, "pass"), (60, 28.49, "pass"), (15, 307.7, "warn")]
)
def test_an_oil_from_its_data_sheet(solve, celsius, viscosity, status):
    results = solve(
        LINE.replace("      fittings: [check_valve, exit]\n", "") + f"fluid: {{{OIL}, temperature: {celsius} °C}}"
    )
    assert results.fluid.kinematic_viscosity * 1e6 == approx(viscosity, rel=1e-3)
    assert (results.checks["method_range"].finding.reason == "beyond_points") == (status == "warn")


def test_sewage_is_water_with_solids_and_a_faster_least_velocity(solve):
    slow = LINE.replace("6 m3/h", "1.93 m3/h") + "losses: {method: flamant}\n"
    water, sewage = solve(slow), solve(slow + "fluid: {name: esgoto}")
    assert sewage.design.head == water.design.head
    assert (statuses(water)["discharge_velocity"], statuses(sewage)["discharge_velocity"]) == ("pass", "warn")
    assert (sewage.advice.impeller, sewage.advice.foot_valve, sewage.advice.priming) == ("open", False, "self_priming")


@pytest.mark.parametrize("name", ["esgoto", "etanol"])
def test_given_properties_still_make_any_name_a_given_liquid(solve, name):
    fluid = solve(LINE + f"fluid: {{name: {name}, density: 1100 kg/m3, viscosity: 9 cSt}}").fluid
    assert (fluid.density, fluid.vapor_pressure) == (1100, None)


@pytest.mark.parametrize(
    ("fluid", "says"),
    [
        ("name: etanool", "did you mean `etanol`"),
        ("name: etanol, density: 790 kg/m3", "needs its viscosity"),
        ("name: benzeno, temperature: 2 °C", "may freeze"),
        ("name: acetona, temperature: 150 °C", "hold from"),
        ("name: ethylene_glycol", "concentration"),
        ("name: ethylene_glycol, concentration: 20 %, temperature: -20 °C", "freezes at -7"),
        ("name: propylene_glycol, concentration: 70 %", "up to 60 %"),
        ("name: propylene_glycol, concentration: 30 %, temperature: 110 °C", "to 100.0 °C"),
        ("name: water, concentration: 30 %", "applies only"),
        (OIL, "the viscosity is read at it"),
        (OIL + ", temperature: -90 °C", "over 100 000 cSt"),
        (OIL.replace("8.6", "86") + ", temperature: 50 °C", "must fall"),
    ],
)
def test_refusals(refusal, fluid, says):
    assert says in refusal(LINE + f"fluid: {{{fluid}}}")


def test_water_loads_no_table_of_other_liquids(write):
    code = f"import sys, pumpspec; pumpspec.solve(pumpspec.load({write(LINE)!r})); print({{'pandas', 'scp'}} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_the_list_gives_ranges(cli):
    assert "ethanol: etanol" in (listed := cli("list", "liquids").stdout)
    assert "30 %: -14 … 100 °C" in listed


def test_a_saturated_destination_is_no_separation(solve):
    text = LINE.replace("level: -2 m", "level: 3 m\n  absolute_pressure: vapor").replace(
        "level: 18 m", "level: 18 m\n  absolute_pressure: vapor"
    )
    results = solve(text + "fluid: {name: propano}")
    assert (statuses(results).get("high_point", "pass"), results.advice.seal) == ("pass", "mechanical")


def test_no_other_liquid_is_suggested(refusal):
    assert "did you mean" not in refusal(LINE + "fluid: {name: gasolina}") + refusal(
        LINE + "fluid: {name: ácido sulfúrico}"
    )
