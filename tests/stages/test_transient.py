"""The power failure from a spec: its cases, its verdict, its devices and their sizes."""

import json
from dataclasses import replace
from math import pi

import numpy as np
import pytest
from pytest import approx

import pumpspec
from pumpspec.physics.transient.characteristics import simulate
from pumpspec.stages.pressure.transient import main as mains
from tests.support import G

GAMMA = 1000 * G
CURVE = "curve: {polynomial: {flow_unit: L/s, head: [136, 0, -0.0136], max_flow: 90 L/s, efficiency: [0, 3, -0.03]}}"
PUMP = f"{CURVE}, speed: 1750 rpm"
LOW = ((1200, 15), (800, 10))
HILL = ((1000, 15), (200, 70), (200, 30), (600, 40))


def pipe(length, elevation, more="", celerity=1000, rating=25):
    return (
        f"{{length: {length} m, end_elevation: {elevation} m, inner_diameter: 300 mm, friction_factor: 0.02,"
        f" celerity: {celerity} m/s, pressure_rating: {rating} bar, {more}}}"
    )


def main(pipes=LOW, pumps=f"{PUMP}, inertia: 4 kg.m2", surge="", level="100 m", rest=""):
    listed = ", ".join(each if isinstance(each, str) else pipe(*each) for each in pipes)
    return (
        "pumpspec: 1\ndecimal: point\nfluid: {density: 1000 kg/m3}\nsuction: {level: 0 m}\n"
        f"discharge: {{level: {level}, pipes: [{listed}]}}\npumps: [{{{pumps}}}]\nsurge: {{{surge}}}\n{rest}\n"
    )


def heads(results):
    return results.surge.transient.max_head, results.surge.transient.min_head


def verdict(results):
    check = results.checks["surge"]
    return check.status, check.finding.reason


def message(results):
    return pumpspec.as_dict(results, "en")["checks"]["surge"]["message"]


def test_an_instant_stop_agrees_with_tsnet(solve):
    assert heads(solve(main(pumps=f"{PUMP}, inertia: 0 kg.m2"))) == approx((167.77, 29.24), abs=0.15)


STATIONS = {
    "unlike in parallel": main(
        [pipe(4, 0, "per_pump: true, fittings: [check_valve]"), pipe(900, 30, "count: 2"), pipe(700, 20, celerity=400)],
        f"{PUMP}, count: 2}}, {{{PUMP.replace('136, 0,', '118, 0.3,')}",
        "air_vessel: {air_volume: 1 m3}, air_valves: [904 m], one_way_tanks: [{distance: 500 m, level: 25 m, area: 2 m2}]",
        "{min: 95 m, max: 100 m}",
    ),
    "in series": main(
        pumps=f"{PUMP}}}, {{{PUMP.replace('136,', '120,')}", level="190 m", rest="station: {arrangement: series}"
    ),
    "throttled": main(rest="demand: {flow: 35 L/s}\ncontrol: {by: valve}"),
    "on a drive": main(rest="demand: {flow: 35 L/s}\ncontrol: {by: speed}"),
    "by its efficiency": main(pumps="efficiency: 70 %, speed: 1750 rpm, count: 2", rest="demand: {flow: 50 L/s}"),
}


@pytest.mark.parametrize("name", STATIONS)
def test_nothing_moves_without_a_trip(solve, name):
    trips = [event.trip for event in solve(STATIONS[name]).surge.transient.events]
    powered = [
        tuple(each._replace(braking=np.full_like(each.braking, 1e-30)) for each in trip.rotors) for trip in trips
    ]
    outcomes = simulate([replace(trip, rotors=own, duration=5.0) for trip, own in zip(trips, powered, strict=True)])
    assert max((each.highest - each.lowest).max() for each in outcomes) < 1e-4


@pytest.mark.parametrize(
    "text",
    [
        main(),
        main([pipe(800, 15), pipe(1200, 0, celerity=400)]),
        main(surge="air_vessel: {air_volume: 0.3 m3}"),
        main(HILL, surge="one_way_tanks: [{distance: 1200 m, level: 73 m, area: 3 m2}]"),
    ],
    ids=["run-down", "two celerities", "vessel", "tank"],
)
def test_doubling_the_grid_moves_no_head_by_one_percent(solve, monkeypatch, text):
    coarse = solve(text)
    monkeypatch.setattr(mains, "REACHES", 100)
    fine = solve(text)
    assert (coarse.surge.transient.reaches >= 50, fine.surge.transient.reaches >= 100) == (True, True)
    assert heads(coarse) == approx(heads(fine), rel=0.01)


@pytest.mark.parametrize(("level", "rest"), [("100 m", ""), ("220 m", "station: {arrangement: series}")])
def test_two_entries_of_one_pump_run_down_like_a_count_of_two(solve, level, rest):
    one = f"{PUMP}, inertia: 8 kg.m2"
    counted, listed = (solve(main(pumps=p, level=level, rest=rest)) for p in (f"{one}, count: 2", f"{one}}}, {{{one}"))
    assert heads(listed) == approx(heads(counted), abs=0.01)


def test_gd2_is_four_times_the_inertia_and_a_flywheel_softens_the_fall(solve):
    light, heavy = solve(main()), solve(main(pumps=f"{PUMP}, gd2: 80 kgf.m2"))
    assert heavy.surge.transient.inertia == 20
    assert heads(heavy)[1] > heads(light)[1] + 20


def test_a_drive_trips_from_the_speed_of_its_case(solve):
    driven = solve(STATIONS["on a drive"])
    slowed = solve(main(pumps=f"{PUMP}, inertia: 4 kg.m2, run_speed: {driven.cases[0].speed:.6f} rpm"))
    assert heads(driven) == approx(heads(slowed), abs=0.01)


def test_a_separated_column_fails_and_offers_a_vessel(solve):
    results = solve(main(HILL))
    transient = results.surge.transient
    assert (verdict(results), transient.separates, transient.min_pressure_at) == (("fail", "vapor"), True, 1200)
    assert transient.min_pressure == approx(results.fluid.vapor_pressure - 101325)
    assert "`surge.air_vessel.air_volume: auto`" in message(results)


def test_the_limits_can_be_stated(solve):
    # The peak is some 16 bar, and the trough 1.7 bar.
    weak = [pipe(*each, rating=15) for each in LOW]
    assert verdict(solve(main(weak))) == ("fail", "peak")
    allowed = solve(main(weak, surge="pressure_factor: 1.2")).checks["surge"]
    assert (allowed.status, allowed.limit) == ("pass", approx(18e5))
    assert verdict(solve(main(surge="min_pressure: 3 bar"))) == ("warn", "low")


def test_what_fails_only_in_an_assumed_instant_stop_is_not_checked(solve):
    # An instant stop is worth 72 m, which separates the column at the summit; the screening gives 52 m.
    def results(pump, summit=45):
        return solve(main([(200, summit), (200, 20)], f"efficiency: 70 %, {pump}", rest="demand: {flow: 50 L/s}"))

    assert verdict(results("")) == ("not_checked", "no_speed_to_run_down")
    assert "`speed`" in message(results(""))
    assert verdict(results("inertia: 0 kg.m2")) == ("fail", "vapor")
    assert verdict(results("speed: 1750 rpm, inertia: 10 kg.m2"))[0] == "pass"
    assert verdict(results("", summit=90)) == ("fail", "vapor")


def test_a_duration_that_ends_too_soon_passes_nothing(solve):
    weak = [pipe(*each, rating=15) for each in LOW]
    results = solve(main(weak, surge="duration: 3 s"))
    assert (results.surge.transient.duration, verdict(results)) == (3, ("not_checked", "cut_short"))
    assert verdict(solve(main(surge="duration: 3 s")))[0] == "pass"
    said = [pumpspec.as_dict(solve(main(LOW, surge=each)), "en")["checks"]["surge"] for each in ("duration: 3 s", "")]
    assert ["After the time simulated" in each["message"] for each in said] == [True, False]


def test_a_sized_vessel_is_the_least_that_passes_every_case_and_scenario(solve):
    def spec(air):
        rest = "scenarios: {low: {discharge: {level: 90 m}}}"
        return main(HILL, surge=f"air_vessel: {{air_volume: {air}}}", level="{min: 96 m, max: 100 m}", rest=rest)

    sized = solve(spec("auto"))
    vessel, low = sized.surge.transient.air_vessel, sized.scenarios["low"].surge.transient
    assert (verdict(sized)[0], sized.checks["surge"].case) == ("pass", "low: base")
    assert verdict(solve(spec(f"{vessel.air_volume / 1.05:.5f} m3"))) == ("warn", "vacuum")
    absolute = [GAMMA * each.events[0].heads[0] + 101325 for each in (sized.surge.transient, low)]
    assert low.air_vessel.air_volume * absolute[1] == approx(vessel.air_volume * absolute[0])
    assert vessel.total_volume == approx(1.2 * low.air_vessel.max_air)
    assert (vessel.precharge + 101325) * vessel.total_volume == approx(vessel.air_volume * absolute[0])
    assert (vessel.max_pressure >= GAMMA * max(136, heads(sized)[0]) - 1, vessel.pressure_class) == (True, 16e5)


def test_auto_adopts_no_vessel_where_none_is_needed(solve):
    results = solve(main(surge="air_vessel: {air_volume: auto}"))
    assert (verdict(results)[0], results.surge.transient.air_vessel.total_volume) == ("pass", 0)


def test_auto_says_when_no_vessel_is_enough(solve):
    results = solve(main([pipe(6000, 10, rating=9)], surge="air_vessel: {air_volume: auto}"))
    assert [each.reason for each in (results.checks["surge"].finding, *results.checks["surge"].others)] == [
        "peak",
        "no_vessel",
    ]


def test_a_vessel_down_the_line_takes_the_pressure_there(solve):
    results = solve(main(HILL, surge="air_vessel: {air_volume: 2 m3, distance: 1200 m}"))
    vessel, running = results.surge.transient.air_vessel, GAMMA * (100 + 0.02 * 800 / 0.3 * 0.694**2 / (2 * G) - 70)
    assert (vessel.precharge + 101325) * vessel.total_volume == approx((running + 101325) * 2, rel=1e-3)


def test_a_vessel_that_empties_and_a_tank_that_runs_dry_fail(solve):
    vessel = solve(main(surge="air_vessel: {air_volume: 300 L, total_volume: 320 L}"))
    tank = solve(main(HILL, surge="one_way_tanks: [{distance: 1200 m, level: 73 m, diameter: 100 mm}]"))
    assert (verdict(vessel), verdict(tank)) == (("fail", "empties"), ("fail", "dry"))
    assert tank.surge.transient.one_way_tanks[0].drawn == approx(3 * pi / 4 * 0.1**2)


@pytest.mark.parametrize(
    ("surge", "said"),
    [
        ("air_valves: [2001 m]", "surge.air_valves[0]: is off the line, which is 2000 m long"),
        ("air_valves: [5 m, 5 m]", "surge.air_valves[1]: repeats the distance"),
        (
            "one_way_tanks: [{distance: 1200 m, level: 102 m, area: 3 m2}]",
            "level: is above the grade line, at 101.31 m",
        ),
        ("one_way_tanks: [{distance: 1200 m, level: 3 m, area: 3 m2}]", "level: is not above the pipe, at 70.00 m"),
        ("air_vessel: {air_volume: 2 m3, total_volume: 1 m3}", "holds no liquid"),
        ("air_vessel: {air_volume: 2 m3, k_in: 5}", "diameter: is missing"),
        ("duration: 2 h", "outside the accepted range, 0.01 s to 3600 s"),
    ],
)
def test_an_impossible_device_is_refused_at_its_line(refusal, surge, said):
    error = refusal(main(HILL, surge=surge))
    assert (error.startswith("spec.yaml:7:"), said in error) == (True, True)


def test_other_refusals(refusal):
    assert "over the limit of 100000 steps" in refusal(main([(100, 10)], surge="duration: 1 h"))
    assert "a scenario sizes nothing" in refusal(main(rest="scenarios: {x: {surge: {air_vessel: {air_volume: auto}}}}"))
    assert "give its `distance`" in refusal(
        main(
            pumps=f"{PUMP}, submersible: true",
            surge="air_vessel: {air_volume: auto}",
            rest="station: {elevation: -5 m}",
        )
    )


def test_a_slow_stop_on_a_short_line_takes_a_coarser_grid(solve):
    transient = solve(main([(150, 10)], surge="stopping_time: 90 s")).surge.transient
    assert transient.reaches < 50
    assert transient.min_head == approx(100, abs=0.25)


def test_a_line_that_runs_on_downhill_comes_to_an_end(solve):
    results = solve(
        main([pipe(6000, -10)], "efficiency: 70 %, speed: 1750 rpm", level="-2 m", rest="demand: {flow: 70 L/s}")
    )
    assert results.surge.transient.events[0].outcome.finished
    assert results.surge.transient.min_head == approx(0, abs=0.01)


def test_results_repeat_exactly(solve):
    first, second = (json.dumps(pumpspec.as_dict(solve(main(HILL)))) for _ in range(2))
    assert first == second


def test_a_vessel_calls_for_a_check_valve(solve):
    def advice(surge):
        return solve(main([(500, 0)], "efficiency: 70 %", surge, "12 m", "demand: {flow: 20 L/s}")).advice.check_valve

    assert (advice(""), advice("air_vessel: {air_volume: 100 L}")) == (False, True)


def surveyed(write, spikes=(), surge=""):
    """The low main, surveyed at every metre."""
    ground = np.interp(np.arange(2001), (0, 1200, 2000), (0, 15, 10))
    for distance, elevation in spikes:
        ground[distance] = elevation
    write("distance (m);elevation (m)\n" + "".join(f"{x};{z:.5f}\n" for x, z in enumerate(ground)), "survey.csv")
    return main([pipe(2000, 10).replace("end_elevation: 10 m", "profile: {file: survey.csv}")], surge=surge)


def test_a_survey_gives_the_transient_of_the_same_pipes(solve, write):
    results = solve(surveyed(write))
    assert heads(results) == approx(heads(solve(main())), abs=0.1)
    assert len(results.surge.transient.envelope) >= 2001
    assert len(results.surge.transient.events[0].stations) <= 24


def test_a_surveyed_point_between_nodes_is_judged(solve, write):
    # The lowest head is some 30 m. The hollow is no summit, so no node moves onto it.
    results = solve(surveyed(write, [(617, 33), (1011, -115)]))
    check, transient = results.checks["surge"], results.surge.transient
    assert 1011 not in transient.events[0].main.grid.distances
    assert (verdict(results), check.finding.details["distance"]) == (("fail", "peak"), 1011)
    assert (transient.min_pressure_at, transient.min_pressure < 0) == (617, True)


LEAST_COST = """\
pumpspec: 1
demand: {flow: 130 m3/h, hours_per_day: 20 h}
suction: {level: 0 m}
discharge: {level: 62 m, pipes: [{series: pvc_defofo, size: auto, length: 1800 m, end_elevation: 2 m}]}
sizing: {method: least_cost, prices: {DN 200: 290, DN 250: 420}}
pumps: [{efficiency: 72 %, speed: 3500 rpm}]
motor: {efficiency: 92 %}
energy: {tariff: 0.65}
costs: {years: 20, discount_rate: 10 %}
surge: {pressure_factor: 0.9}
"""


def test_least_cost_passes_over_a_size_that_the_transient_bursts(solve):
    # The rise is 40 m in the cheaper size and 26 m in the other, and 92 m are allowed.
    assert [each.chosen for each in solve(LEAST_COST).sizing.alternatives] == [False, True]
    assert [each.chosen for each in solve(LEAST_COST.replace("0.9", "1.2")).sizing.alternatives] == [True, False]


def test_cutting_a_protected_main_moves_no_head(solve):
    devices = "air_vessel: {air_volume: 0.5 m3}, one_way_tanks: [{distance: 1200 m, level: 73 m, area: 3 m2}]"
    whole, cut = (solve(main(pipes, surge=devices)) for pipes in (HILL, ((330, 4.95), (670, 15), *HILL[1:])))
    assert heads(cut) == approx(heads(whole), abs=1e-6)
    assert cut.surge.transient.min_pressure == approx(whole.surge.transient.min_pressure)
