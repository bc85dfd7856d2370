"""The real EPANET solver, on the exported file, is the independent check of the whole hydraulic chain."""

import random
from types import SimpleNamespace

import pytest
from pytest import approx

from pumpspec.export.epanet import epanet_input
from pumpspec.export.epanet.pipes import turning_points
from tests.export.solver import epanet
from tests.support import EXAMPLES, HOUR, LINE, example, on_system


def epanet_flow(results, write):
    with epanet(results, write) as solved:
        return solved.flow()


def random_station(rng, losses):
    """Pumps are drawn about the system's own head, so that nearly every station has an operating point."""
    flow, lift, counts = 10 ** rng.uniform(0.7, 2.7), rng.uniform(5, 80), rng.choice([[1], [2], [3], [1, 1], [2, 1]])
    in_series = rng.random() < 0.25
    sharing = 1 if in_series else sum(counts)

    def pipe(length, per_pump):
        bore = 18.8 * (flow / (sharing if per_pump else 1) / rng.uniform(0.8, 2.2)) ** 0.5
        fittings = rng.sample(
            [
                "elbow_90",
                "gate_valve",
                "check_valve",
                "exit",
                f"{{name: a, kv: {flow * 3:.0f}}}",
                "{name: b, l_over_d: 60}",
            ],
            3,
        )
        aged = rng.choice(["false", "{years: 8, rate: 2 %}"])
        material = rng.choice(["pvc", "steel", "cast_iron", "ductile_iron"])
        return f"{{inner_diameter: {bore:.1f} mm, material: {material}, length: {length:.0f} m, aged: {aged}, per_pump: {per_pump}, fittings: [{', '.join(fittings)}]}}"

    well = rng.choice(["", f"specific_capacity: {flow / 4:.2f} m3/h/m"])
    text = f"""
pumpspec: 1
demand: {{flow: {flow:.1f} m3/h}}
fluid: {{temperature: {rng.randint(5, 40)} °C}}
losses: {{{losses}}}
station: {{arrangement: {"series" if in_series else "parallel"}}}
suction: {{level: {rng.uniform(-4, 4):.1f} m, pipes: [{pipe(8, False)}], {well}}}
discharge: {{level: {lift:.1f} m, gauge_pressure: {rng.choice([0, 1])} bar, pipes: [{pipe(5, not in_series)}, {pipe(rng.uniform(50, 1500), False)}]}}
"""

    def pumps(head):
        for count in counts:
            top = head / (sum(counts) if in_series else 1) * rng.uniform(0.97, 1.05)
            rows = "\\n".join(
                f"{flow / sharing * x:.4f}; {top * (1.3 - 0.1 * x - 0.2 * x * x):.4f}"
                for x in (0, 0.4, 0.8, 1.1, 1.5, 1.9)
            )
            yield f'{{count: {count}, curve: {{table: "Q (m3/h); H (m)\\n{rows}"}}}}'

    return text, pumps


@pytest.mark.parametrize(
    ("losses", "tolerance"),
    [
        ("method: hazen_williams, constants: epanet", 0.005),
        ("method: hazen_williams", 0.005),
        ("method: darcy_weisbach", 0.01),
    ],
)
@pytest.mark.parametrize("seed", range(25))
def test_epanet_finds_our_flow_in_a_random_station(solve, write, losses, tolerance, seed):
    text, pumps = random_station(random.Random(seed), losses)
    head = solve(text + "pumps: [{efficiency: 70 %}]").design.head
    results = solve(text + f"pumps: [{', '.join(pumps(head))}]")
    assert epanet_flow(results, write) == approx(results.operating_point.flow, rel=tolerance)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_epanet_finds_our_flow_in_every_example(write, path):
    results = example(path.name)
    assert epanet_flow(results, write) == approx(results.operating_point.flow, rel=0.005)


def test_the_title_cannot_add_sections_and_stand_ins_are_named(solve):
    text, notes = epanet_input(solve(LINE + 'losses: {method: flamant}\nproject: {title: "a\\n[DEMANDS]\\nJ1 9"}'))
    assert "\n[DEMANDS]" not in text
    assert any("flamant" in note for note in notes)


FLAT = "0; 50\\n20; 50\\n40; 50\\n60; 50\\n80; 46\\n100; 38"
DROOPING = "0; 46\\n20; 49\\n40; 50.5\\n60; 51\\n80; 47\\n100; 38"


def on_curves(static, loss, *tables, count=1):
    pumps = ", ".join(
        f'{{count: {count}, curve: {{fit: pchip, table: "Q (m3/h); H (m)\\n{each}"}}}}' for each in tables
    )
    return f"pumpspec: 1\nsystem: {{static_head: {static} m, loss: {loss:.4f} m, at_flow: 40 m3/h}}\npumps: [{pumps}]"


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize(
    ("table", "static", "loss", "flow"),
    [(FLAT, 30, 20, 40), (FLAT, 49, 1, 40), (FLAT, 30, 80, 20), (DROOPING, 30, 20.5, 40), (DROOPING, 45, 16, 20)],
)
def test_a_duty_where_the_curve_is_flat_or_rises_is_found_and_noted(solve, write, table, static, loss, flow, count):
    results = solve(on_curves(static, loss / count**2, table, count=count))
    assert epanet_flow(results, write) * HOUR == approx(count * flow, rel=0.002)
    assert any("pumps[0]: EPANET takes no flat or rising curve" in note for note in epanet_input(results)[1])


def test_a_falling_curve_is_left_as_it_is(solve):
    notes = epanet_input(solve(on_curves(30, 10, "0; 50\\n40; 44\\n80; 30")))[1]
    assert not any("moved" in note for note in notes)


def test_a_pump_that_stays_shut_here_stays_shut_there(solve, write):
    results = solve(on_curves(40, 8, "0; 60\\n40; 48\\n80; 20", DROOPING))
    with epanet(results, write) as solved:
        assert [solved.flow(pump) for pump in ("PUMP1", "PUMP2")] == approx(
            [pump.flow for pump in results.pumps], abs=2e-5
        )


@pytest.mark.parametrize("by", ["speed", "valve"])
def test_a_control_holds_the_demand_on_a_known_system(solve, write, by):
    results = solve(on_system("speed: 3000 rpm", f"demand: {{flow: 70 m3/h}}\ncontrol: {{by: {by}}}"))
    assert epanet_flow(results, write) * HOUR == approx(70, rel=0.001)


def test_a_pipe_keeps_each_high_and_low_point_and_no_other():
    heights = [0, 2, 5, 5, 4, 1, 1, 3, 3, 6, 8]
    points = [SimpleNamespace(distance=100 + 10 * n, elevation=z) for n, z in enumerate(heights)]
    assert turning_points(points) == [(0.2, 5), (0.5, 1), (1, 8)]
