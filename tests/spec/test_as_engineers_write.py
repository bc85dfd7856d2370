"""Units, fittings, liquids and speeds as engineers write them, and the advice for those that are not known."""

import pytest

from pumpspec.report.rendering import rendered
from tests.support import HOUR, LINE, on_system, statuses

# At 36 m³/h the velocity head is 0.082655 m, and the pipe loses 20 of those.
PIPE = (
    "pumpspec: 1\ndemand: {flow: 36 m3/h}\nsuction: {level: 0 m}\ndischarge:\n  level: 20 m\n"
    "  pipes: [{inner_diameter: 100 mm, friction_factor: 0.02, length: 100 m, fittings: [FITTINGS]}]\n"
)
VELOCITY_HEAD = 0.082655


def with_fittings(fittings):
    return PIPE.replace("FITTINGS", fittings)


def memorial(results, language="en"):
    return " ".join(rendered(results, "html", language, None).decode().split())


def test_a_million_gallons_a_day(solve):
    for demand in ("flow: 0.1 MGD", "daily_volume: 0.1 mgd"):
        assert solve(LINE.replace("flow: 6 m3/h", demand)).design.flow == pytest.approx(378.5411784 / 86400)


def test_tons_of_refrigeration_count_a_consumer_and_are_no_flow_or_power(solve, refusal):
    tower = "consumers: [{name: Tower, quantity: 200 TR, rate: 12 L/TR/h}]"
    assert solve(LINE.replace("flow: 6 m3/h", tower)).design.flow == pytest.approx(2.4 / HOUR)
    error = refusal(LINE.replace("6 m3/h", "100 TR"))
    assert "heat load" in error and "temperature difference" in error and "t/h" not in error
    assert "mechanical power" in refusal(LINE + "motor: {rated_power: 5 TR}")


@pytest.mark.parametrize(
    "unit", ["MLD", "Mm3/d", "Nm3/h", "gph", "usgph", "usgpd", "ukgpm", "mlitros/s", "kL/h", "m3/mes", "g/h"]
)
def test_no_unit_of_another_size_is_suggested(refusal, unit):
    error = refusal(LINE.replace("m3/h", unit))
    assert "convert the value" in error and "did you mean" not in error


@pytest.mark.parametrize(("unit", "meant"), [("m3/hrs", "m3/hr"), ("litors/s", "litros/s")])
def test_a_misspelt_unit_is_suggested(refusal, unit, meant):
    assert f"did you mean {meant}?" in refusal(LINE.replace("m3/h", unit))


@pytest.mark.parametrize(
    "name",
    [
        "válvula redutora de pressão",
        "válvula de alívio",
        "pinch valve",
        "air valve",
        "Y strainer",
        "curva 60",
        "bend 180",
    ],
)
def test_no_other_part_is_suggested(refusal, name):
    error = refusal(with_fittings(name))
    assert "its own `k`" in error and "did you mean" not in error


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("gate vlave", "`gate_valve`?"),
        ("valvula de retensao", "`válvula de retenção` (`check_valve`)?"),
        ("tee", "one of `tee_run`, `tee_branch`, `tee_both`?"),
    ],
)
def test_a_misspelt_or_incomplete_fitting_is_suggested(refusal, name, meant):
    assert f"did you mean {meant}" in refusal(with_fittings(name))


def test_a_fitting_with_no_name_is_known_by_its_loss(solve, cli):
    results = solve(with_fittings("{k: 6}, {k: 1.5}, {l_over_d: 50}, {loss: 2 m}, {loss: 0 kPa}"))
    assert results.design.head == pytest.approx(22 + 28.5 * VELOCITY_HEAD, abs=1e-3)
    assert "Acessório de K = 1,5" in memorial(results, "pt-BR")
    bill = cli("export", "spec.yaml", "--to", "bom", "--language", "en").stdout
    assert "Fitting of K = 6" in bill and "Fitting of K = 1.5" in bill and "Fitting that loses 2" in bill


@pytest.mark.parametrize("tee", ["{type: tee_run, k: -0.5}", "{name: Tê 1, k: -0.5}"])
def test_a_tee_may_gain_head(solve, tee):
    assert solve(with_fittings(tee)).design.head == pytest.approx(20 + 19.5 * VELOCITY_HEAD, abs=1e-3)


def test_only_a_tee_gains_head_and_never_a_whole_pipe(solve, refusal):
    assert "only on a tee" in refusal(with_fittings("{name: Filter, k: -6}"))
    assert "fittings[0].k: would let its pipe gain head" in refusal(with_fittings("{type: tee_run, k: -7, count: 3}"))
    outweighed = solve(with_fittings("{type: tee_run, k: -21}, {loss: 1 m}"))
    assert outweighed.design.head == pytest.approx(21 - VELOCITY_HEAD, abs=1e-3)


@pytest.mark.parametrize(
    ("celsius", "density", "viscosity"), [(0, 1027.99, 1.888e-3), (20, 1024.93, 1.085e-3), (80, 997.47, 0.3882e-3)]
)
def test_sea_water_agrees_with_coolprop(solve, celsius, density, viscosity):
    """The figures are those of CoolProp 8.1's `INCOMP::MITSW[0.035]`."""
    fluid = solve(LINE + f"fluid: {{name: água do mar, temperature: {celsius} °C}}").fluid
    assert fluid.density == pytest.approx(density, rel=1e-3)
    assert fluid.kinematic_viscosity * fluid.density == pytest.approx(viscosity, rel=0.015)


def test_sea_water_and_rainwater_are_waters(solve):
    sea = solve(LINE + "fluid: {name: seawater}\nlosses: {method: hazen_williams}")
    assert "35 g of salt" in memorial(sea) and "SHARQAWY" in memorial(sea)
    assert solve(LINE + "fluid: {name: água de chuva}").fluid.density == pytest.approx(998.2, abs=0.05)
    # Given whole, it is the user's own liquid, whatever it is called.
    assert solve(LINE + "fluid: {name: sea water, density: 1030 kg/m3, viscosity: 1 cSt}").fluid.vapor_pressure is None


def test_a_glycol_by_volume(solve, refusal):
    def glycol(concentration):
        return LINE + f"fluid: {{name: ethylene_glycol, concentration: {concentration}}}"

    by_volume = solve(glycol("30 % v/v"))
    # 30 L of 1113.5 kg/m³ and 70 L of 998.2 kg/m³ are 32.34 % by mass.
    assert by_volume.fluid.density == pytest.approx(solve(glycol("32.34 % m/m")).fluid.density, abs=0.02)
    assert "by volume (32.3" in memorial(by_volume)
    assert "60 % by mass" in refusal(glycol("59 % v/v"))
    assert "neither by mass nor by volume" in refusal(glycol("30 % m/v"))


@pytest.mark.parametrize(("stated", "speed"), [("", None), (", speed: 3500 rpm", 3150)])
def test_a_speed_as_a_share(solve, stated, speed):
    results = solve(on_system("run_speed: 90 %" + stated))
    # 60 × 0.81 − 0.001 Q² = 30 + 0.002 Q².
    assert results.operating_point.flow * HOUR == pytest.approx(6200**0.5)
    assert results.pumps[0].npsh_required == pytest.approx(2 * 0.81 + 0.0002 * 6200)
    assert (results.pumps[0].speed, results.pumps[0].frequency) == (speed, pytest.approx(54))
    assert statuses(results)["speed"] == "pass"
    assert ("That speed is not stated" in memorial(results)) == (speed is None)


def test_a_share_of_an_unknown_speed_is_still_held_to_its_range(solve, refusal):
    assert statuses(solve(on_system("run_speed: 110 %")))["speed"] == "fail"
    assert "has no unit" in refusal(on_system("run_speed: 0.9"))
    assert "speed: is missing" in refusal(on_system("run_speed: 3000 rpm"))


def test_a_pump_is_selected_at_a_share_of_its_speed(solve):
    pump = solve(LINE.replace("efficiency: 55 %", "{catalog: generic, run_speed: 90 %}")).pumps[0]
    assert pump.speed == pytest.approx(0.9 * pump.unit.water.maker.speed)
    assert pump.flow >= 0.995 * 6 / HOUR


@pytest.mark.full
def test_a_load_for_each_day_is_solved_by_the_row_and_printed_by_the_band(solve):
    days = ", ".join(f"{{flow: {50 + day % 5 * 10} m3/h, hours: 24 h}}" for day in range(365))
    rest = (
        f"control: {{by: valve}}\ndemand: {{flow: 100 m3/h}}\nmotor: {{efficiency: 90 %}}\nenergy: {{load: [{days}]}}"
    )
    results = solve(on_system(rest=rest))
    # Each flow runs for 73 days, on the pump's own curves.
    kilowatts = [9.80665 * q / 3600 * (60 - 0.001 * q**2) / (0.016 * q - 8e-5 * q**2) / 0.9 for q in range(50, 100, 10)]
    assert results.energy.annual_kwh == pytest.approx(sum(kilowatts) * 73 * 24)
    page = memorial(results)
    assert page.count("<td>73</td>") == 5 and "<td>365</td>" not in page
