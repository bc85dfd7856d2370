"""The steady solver, against hand calculations. Every pipe here loses R·Q², with Q in m³/s."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from pumpspec.hydraulics.settings import FreeHead, FreeSpeed, Settings
from pumpspec.hydraulics.steady import NotConverged, solve
from pumpspec.network.links import PumpLink, ValveLink, VentLink
from pumpspec.network.nodes import DrawNode, Node, OutletNode, TankNode
from tests.hydraulics.networks import Parabola, RandomNetwork, network_of, quadratic_pipe

LOW, HIGH, THIRD, FORK, OUT = TankNode("low"), TankNode("high"), TankNode("third"), Node("fork"), Node("out")
PUMP = PumpLink("pump", LOW, OUT, 0.1)
# H = 50 − 5000 Q².
CURVE = Parabola(50, 0.1)


def state_of(links, levels, **settings):
    (state,) = solve(network_of(*links), [Settings(levels, **settings)])
    return state


def test_three_tanks_share_their_flows():
    # With 30 m at the fork: √(20/2000) = 0.1 comes in, and √(10/6250) = 0.04 and √(18/5000) = 0.06 go out.
    pipes = [
        quadratic_pipe("a", HIGH, FORK, 2000),
        quadratic_pipe("b", THIRD, FORK, 6250),
        quadratic_pipe("c", FORK, LOW, 5000),
    ]
    state = state_of(pipes, {HIGH: 50, THIRD: 20, LOW: 12})
    assert state.head(FORK) == approx(30, abs=1e-9)
    assert [state.flow(pipe) for pipe in pipes] == approx([0.1, -0.04, 0.06], rel=1e-9)


def test_a_loop_divides_a_draw_as_the_inverse_root_of_its_resistances():
    town = DrawNode("town", 0.03)
    near, far = quadratic_pipe("near", HIGH, town, 1e4), quadratic_pipe("far", HIGH, FORK, 1.5e4)
    state = state_of([near, far, quadratic_pipe("back", town, FORK, 2.5e4)], {HIGH: 40})
    assert (state.flow(near), state.flow(far), state.head(town)) == approx((0.02, 0.01, 36), rel=1e-9)


@pytest.mark.parametrize(("copies", "flow"), [(1, math.sqrt(30 / 7500)), (2, math.sqrt(30 / 15_000))])
def test_copies_of_a_pump_share_the_flow(copies, flow):
    links = [PUMP, quadratic_pipe("main", OUT, HIGH, 2500)]
    state = state_of(links, {LOW: 0, HIGH: 20}, curves={PUMP: CURVE}, copies={PUMP: copies})
    assert (state.flow(PUMP), state.flow(links[1]), state.limit(PUMP)) == approx((flow, copies * flow, 0), rel=1e-9)


def test_pumps_in_series_add_their_heads():
    second = PumpLink("second", OUT, FORK, 0.1)
    state = state_of(
        [PUMP, second, quadratic_pipe("main", FORK, HIGH, 6000)],
        {LOW: 0, HIGH: 60},
        curves={PUMP: CURVE, second: CURVE},
    )
    assert (state.flow(PUMP), state.head(OUT), state.head(FORK)) == approx((0.05, 37.5, 75), rel=1e-9)


@pytest.mark.parametrize(("lift", "limit", "flow"), [(60, -1, 0), (-5, 1, 0.08)])
def test_a_pump_is_held_at_the_end_of_its_data(lift, limit, flow):
    curves = {PUMP: replace(CURVE, last_share=0.8)}
    state = state_of([PUMP, quadratic_pipe("main", OUT, HIGH, 100)], {LOW: 0, HIGH: lift}, curves=curves)
    assert (state.limit(PUMP), state.flow(PUMP), state.balanced) == (limit, approx(flow), True)
    assert state.head(OUT) == approx(lift + 100 * flow**2)


@pytest.mark.parametrize(("demand", "limit"), [(0.0801, 1), (0.5, 1), (0.019, -1)])
def test_a_draw_that_the_curve_cannot_carry_does_not_balance(demand, limit):
    curves = {PUMP: replace(CURVE, first_share=0.2, last_share=0.8)}
    state = state_of([PUMP, quadratic_pipe("main", OUT, DrawNode("town", demand), 100)], {LOW: 0}, curves=curves)
    assert (state.balanced, state.limit(PUMP)) == (False, limit)


def test_a_check_valve_and_a_dry_outlet_take_nothing_in():
    wet, dry = OutletNode("wet", 10, 0.01, 0.5), OutletNode("dry", 45, 0.01, 0.5)
    valve = quadratic_pipe("to the tank", wet, THIRD, 100, check_valve=True)
    links = [quadratic_pipe("main", HIGH, wet, 5000), quadratic_pipe("riser", wet, dry, 100), valve]
    # The outlet loses 10,000 Q², so it takes two thirds of the 30 m.
    state = state_of(links, {HIGH: 40, THIRD: 60})
    assert (state.head(wet), state.head(dry), state.outflow(wet)) == approx((30, 30, 0.01 * math.sqrt(20)), rel=1e-9)
    assert (state.outflow(dry), state.flow(valve), state.limit(valve)) == (0, 0, -1)


# Running full, 40 m drive 0.1 m³/s through 4,000 Q², and the summit has 30 m. One at 37.5 m leaves the rise 2.5 m.
@pytest.mark.parametrize(("elevation", "flow", "head"), [(20, 0.1, 30), (37.5, 0.05, 37.5), (45, 0, 40)])
def test_a_vented_summit_sets_the_head_only_above_the_grade_line(elevation, flow, head):
    rise, fall = quadratic_pipe("rise", HIGH, FORK, 1000), quadratic_pipe("fall", OUT, LOW, 3000)
    state = state_of([rise, VentLink("summit", FORK, OUT, 0.1, elevation=elevation), fall], {HIGH: 40, LOW: 0})
    assert (state.flow(rise), state.flow(fall), state.head(FORK)) == approx((flow, flow, head), rel=1e-7, abs=1e-9)


def test_a_shut_draw_leaves_the_pump_at_its_shutoff_head():
    town = DrawNode("town", 0.03)
    links = [PUMP, quadratic_pipe("main", OUT, town, 100)]
    state = state_of(links, {LOW: 2}, curves={PUMP: CURVE}, shut={town})
    assert (state.flow(PUMP), state.head(town)) == approx((0, 52), abs=1e-7)


def test_a_dead_end_stands_at_the_head_that_its_check_valves_let_in():
    dry = OutletNode("dry", 90, 0.01, 0.5)
    links = [
        quadratic_pipe("a", LOW, dry, 100, check_valve=True),
        quadratic_pipe("b", HIGH, dry, 100, check_valve=True),
    ]
    assert state_of(links, {LOW: 10, HIGH: 25}).head(dry) == approx(25, abs=1e-8)


def test_a_pump_against_dry_outlets_gives_its_shut_off_head():
    links = [PUMP, quadratic_pipe("main", OUT, dry := OutletNode("dry", 90, 0.01, 0.5), 100)]
    assert state_of(links, {LOW: 2}, curves={PUMP: CURVE}).head(dry) == approx(52, abs=1e-8)


def test_with_no_flow_the_head_is_that_at_which_the_lowest_outlet_opens():
    outlets = [OutletNode(f"o{z}", z, 0.001, 0.5) for z in (14, 9, 9, 30)]
    links = [PUMP, *(quadratic_pipe(outlet.name, OUT, outlet, 1e4) for outlet in outlets)]
    assert state_of(links, {LOW: 0}, flow_ranges={PUMP: (0, 0)}).head(OUT) == approx(9, abs=1e-8)


def test_a_fixed_flow_gives_a_point_of_the_system_curve_with_its_valve():
    valve = ValveLink("valve", OUT, FORK, 0.1)
    links = [PUMP, valve, quadratic_pipe("main", FORK, HIGH, 2500)]
    state = state_of(links, {LOW: 3, HIGH: 20}, flow_ranges={PUMP: (0.04, 0.04)}, throttles={valve: 1250})
    assert state.head_gain(PUMP) == approx(17 + 4 + 2, rel=1e-10)


def test_a_free_head_just_meets_the_hardest_need():
    near, far = DrawNode("near", 0.02), DrawNode("far", 0.01)
    links = [PUMP, quadratic_pipe("a", OUT, near, 1e4), quadratic_pipe("b", near, far, 5e4)]
    state = state_of(links, {LOW: 1}, control=FreeHead({near: 32, far: 30}, -1e5, 1e5, PUMP))
    # 30 m at the far end, 5 m and 9 m lost on the way, and 1 m from the source.
    assert (state.setting, state.head(near), state.shortfall) == approx((43, 35, 0), abs=1e-8)


@pytest.mark.parametrize(
    ("needed", "ratio", "shortfall"), [(27.5, 0.8, 0), (60, 1, 60 - 45.5), (1, 0.5, 1 - 8)], ids=["held", "max", "min"]
)
def test_a_free_speed_holds_a_head_within_its_bounds(needed, ratio, shortfall):
    # At 0.03 m³/s the pump gives 50 r² − 4.5.
    town = DrawNode("town", 0.03)
    links = [PUMP, quadratic_pipe("main", OUT, town, 100)]
    state = state_of(links, {LOW: 0}, curves={PUMP: CURVE}, control=FreeSpeed({OUT: needed}, 0.5, 1))
    assert (state.setting, state.shortfall) == approx((ratio, shortfall), abs=1e-8)


def test_a_link_with_no_loss_between_two_levels_has_no_steady_state():
    with pytest.raises(NotConverged):
        state_of([quadratic_pipe("a", HIGH, FORK, 0), quadratic_pipe("b", FORK, LOW, 0)], {HIGH: 10, LOW: 0})


class Staircase(Parabola):
    """Flats and cliffs, on which plain Newton steps swing to and fro."""

    def head(self, flow):
        phase = 10 * math.pi * flow / self.runout
        return self.shut_off * (1 - (phase - math.sin(phase)) / (10 * math.pi))


@pytest.mark.parametrize("lift", range(1, 50, 4))
def test_a_curve_of_flats_and_cliffs_is_solved(lift):
    curve = Staircase(50, 0.1)
    state = state_of([PUMP, quadratic_pipe("main", OUT, HIGH, 10)], {LOW: 0, HIGH: lift}, curves={PUMP: curve})
    assert curve.head(state.flow(PUMP)) == approx(lift + 10 * state.flow(PUMP) ** 2, abs=1e-8)


@pytest.mark.parametrize("side", [3, 9], ids=["dense", "sparse"])
def test_a_state_depends_on_nothing_but_its_own_settings(side):
    drawn = RandomNetwork(random.Random(side), side)
    asked = [replace(drawn.settings, demand_share=share, aged=share > 1) for share in (0, 0.5, 1, 4, 30)]
    together = solve(drawn.network, asked)
    for state, settings in reversed(list(zip(together, asked, strict=True))):
        (alone,) = solve(drawn.network, [settings])
        np.testing.assert_allclose(alone.heads, state.heads, rtol=1e-11)
        assert (alone.limits == state.limits).all()
    assert (solve(drawn.network, asked)[2].flows == together[2].flows).all()


def test_a_free_speed_stops_where_one_pumps_data_start_and_the_other_is_shut():
    # The whole 0.012 m³/s is the first flow of the big pump's data at 60 % of its speed. Any faster, it does not balance.
    small, town = PumpLink("small", LOW, OUT, 0.1), DrawNode("town", 0.012)
    curves = {PUMP: replace(CURVE, first_share=0.2), small: Parabola(55, 0.1)}
    links = [PUMP, small, quadratic_pipe("main", OUT, town, 100)]
    state = state_of(links, {LOW: 0}, curves=curves, control=FreeSpeed({OUT: 40}, 0.5, 1))
    assert (state.setting, state.limit(PUMP), state.flow(small)) == approx((0.6, -1, 0), abs=1e-9)
