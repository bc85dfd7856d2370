"""The numerical core against closed forms, on lines with no friction unless a test says so."""

from dataclasses import replace
from math import pi, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from pumpspec.physics import surge
from pumpspec.physics.transient import grid, run_down
from pumpspec.physics.transient.characteristics import simulate
from pumpspec.physics.transient.trip import AirVesselInput, OneWayTankInput, Trip
from tests.support import G

AREA, FLOW, LEVEL, REACHES = 0.1, 0.05, 100.0, 50
# 1000 m at 1000 m/s: a wave takes 1 s, and an instant stop is worth 51 m.
B = 1000 / (G * AREA)
RISE = B * FLOW


def trip(loss=0.0, level=LEVEL, energy=0.0, **changes):
    pump = run_down.rotor(run_down.typical(FLOW, level + loss, 60e3), 1, FLOW, level + loss, energy)
    heads, flat = np.linspace(level + loss, level, REACHES + 1), np.zeros(REACHES + 1)
    return replace(Trip(1 / REACHES, FLOW, heads, np.full(REACHES, B), flat, -10, 10, 0, (pump,)), **changes)


def run(one):
    return simulate([one], recorded=True)[0]


def test_an_instant_stop_gives_joukowskys_rise_and_fall_every_two_periods():
    outcome = run(trip())
    assert outcome.highest[:-1] == approx(LEVEL + RISE)
    assert outcome.lowest[:-1] == approx(LEVEL - RISE)
    assert outcome.history.head[[50, 150, 250]] == approx([LEVEL - RISE, LEVEL + RISE, LEVEL - RISE])
    assert outcome.finished
    assert outcome.duration >= 4 * 2


def test_a_slow_stop_gives_michauds_fall():
    assert run(trip(stopping_time=8.0)).lowest[0] == approx(LEVEL - 2 * 1000 * FLOW / AREA / (G * 8))


def test_a_junction_transmits_its_share_of_the_wave():
    outcome = run(trip(impedances=np.repeat([B, B / 3], 25), duration=1.0))
    assert outcome.lowest[30] == approx(LEVEL - RISE * 2 * (B / 3) / (B + B / 3))


def test_a_large_vessel_swings_like_a_rigid_column():
    air, exponent, gas = 10.0, 1.2, LEVEL + 10
    outcome = run(trip(vessel=AirVesselInput(0, air, exponent)))
    pulsation = sqrt(G * AREA * exponent * gas / (1000 * air))
    assert (outcome.most_air - outcome.least_air) / 2 == approx(FLOW / pulsation, rel=0.01)
    assert outcome.history.air.argmin() / REACHES == approx(0.75 * 2 * pi / pulsation, rel=0.02)


def test_a_throttled_vessel_on_a_rough_line_follows_the_rigid_columns_equations():
    air, loss, out, into = 4.0, 8.0, 400.0, 6000.0

    def rates(_, state):
        flow, volume = state
        gas = (LEVEL + loss + 10) * (air / volume) ** 1.2 - 10
        drag = (loss / FLOW**2 + (out if flow > 0 else into)) * flow * abs(flow)
        return G * AREA / 1000 * (gas - LEVEL - drag), flow

    volumes = solve_ivp(rates, (0, 60), (FLOW, air), max_step=0.2).y[1]
    outcome = run(trip(loss, vessel=AirVesselInput(0, air, 1.2, out, into)))
    assert outcome.most_air - air == approx(volumes.max() - air, rel=0.02)


def test_a_tiny_vessel_stays_stable_and_does_next_to_nothing():
    outcome = run(trip(2.0, vessel=AirVesselInput(0, 1e-5, 1.2)))
    assert outcome.least_air > 0
    assert outcome.highest.max() == approx(LEVEL + RISE, rel=0.05)


def test_a_cavity_is_tracked_to_its_collapse():
    # 20 m of head drive the column back: it takes 0.39 of the flow from it at each reflection.
    outcome, kick = run(trip(level=10.0, source=-50, rotors=(run_down.idle(trip().rotors[0]),), duration=5.5)), 20 / B
    assert outcome.lowest.min() == approx(-10)
    assert outcome.pockets[0] == approx(2 * (FLOW - kick), rel=0.02)
    assert outcome.history.head[1:240] == approx(-10)
    assert outcome.highest[0] > 20


def test_a_tank_and_an_air_valve_feed_what_the_wave_would_take():
    # At mid-line the wave would fall to 49 m. Held at 80 m for the 1 s until it returns, both sides draw 31 m / B.
    volume, summit = 2 * (80 - (LEVEL - RISE)) / B, np.where(np.arange(REACHES + 1) == 25, 80.0, 0)
    tanked = run(trip(tanks=(OneWayTankInput(25, 80, 1e4),), duration=1.5))
    vented = run(trip(air_valves=(25,), elevations=summit, duration=1.5))
    assert (tanked.lowest[25], vented.lowest[25]) == approx((80, 80))
    assert (tanked.drawn[0], vented.pockets[25], vented.air_inflows[0]) == approx((volume,) * 3, rel=0.03)


def test_a_pump_behind_its_shut_valve_slows_as_one_over_time():
    # At shut-off the typical pump takes 2/3 of its 60 kW, so that its speed ratio is 1 / (1 + t/τ).
    energy, none = 80e3, np.zeros(1)
    station = run_down.TrippedStation([trip(energy=energy)])
    station.flow(none + 1e3, none + B)
    for _ in range(REACHES):
        station.slow_down()
    shut_off = 4 / 3 * LEVEL / (1 + 40e3 / energy) ** 2
    assert station.flow(none + shut_off * 1.001, none + B) == 0
    assert station.flow(none + shut_off * 0.999, none + B) > 0


def test_the_suction_feeds_the_line_through_a_stopped_pump():
    outcome = run(trip(level=10.0))
    assert outcome.lowest[0] == approx(0, abs=1e-3)
    assert outcome.history.pump_flow[10] == approx(FLOW - 10 / B, rel=1e-3)


def test_a_trip_does_not_depend_on_those_beside_it():
    trips = [trip(3.0, energy=5e4, vessel=AirVesselInput(0, air, 1.2, 0, 900)) for air in (0.02, 0.5)]
    for together, one in zip(simulate(trips), trips, strict=True):
        alone = run(one)
        assert (together.highest.tolist(), together.duration) == (alone.highest.tolist(), alone.duration)


def test_curves_are_extended_in_straight_lines():
    curve = run_down.extended(np.array([1.0, 2, 3]), np.array([30.0, 28, 20]), np.array([np.nan, 10, 12]))
    assert (curve.runout, curve.heads[0], curve.heads[-1]) == approx((5.5, 32, 0))
    assert (curve.powers[0], curve.powers[-1]) == approx((6, 12))


@pytest.mark.parametrize("devices", [[], [0.0, 1.0, 2.0, 1000.0]])
def test_nodes_fall_on_junctions_summits_and_devices(devices):
    joints, times = np.array([0, 3.0, 403, 1000]), np.array([0, 0.003, 0.403, 1.895])
    profile = np.array([0, 3, 403, 777, 1000.0]), np.array([0, 0, 10, 40, 30.0])
    laid = grid.lay(joints, times, joints[1:-1], devices, profile, 50)
    assert {403, 777, 1000} <= set(laid.distances)
    assert laid.distances[0] == (0 if devices else 3)
    assert laid.distances[list(laid.devices)].tolist() == devices
    assert set(grid.impedances(laid, joints, times, np.array([9.0, 5, 2])).round(3)[4:]) == {5, 2}


def test_thorleys_estimate():
    assert surge.estimated_inertia(66e3, 1750) == approx(0.03768 * 12.315**0.9556 + 0.0043 * 37.714**1.48, rel=1e-4)
