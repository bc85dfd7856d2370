"""Random looped networks with several sources, which no spec can state yet."""

import random

import pytest
from pytest import approx

from pumpspec.hydraulics.steady import solve
from pumpspec.network.links import PipeLink
from tests.export.solver import HEAD, epanet_on
from tests.hydraulics.networks import RandomNetwork

SEEDS = range(60)


def drawn_network(seed, exponents=(0.5, 0.5, 0.4, 1)):
    rng = random.Random(seed)
    drawn = RandomNetwork(rng, rng.choice([2, 3, 5, 8, 12]), rng.choice(exponents))
    return drawn, solve(drawn.network, [drawn.settings])[0]


@pytest.mark.parametrize("seed", SEEDS)
def test_epanet_finds_the_same_heads_and_flows(write, seed):
    drawn, state = drawn_network(seed)
    with epanet_on(drawn.epanet_input(), write) as solved:
        # Between two pumps that are both shut, any head balances.
        shut = [pump for pump in drawn.curves if state.flow(pump) < 1e-9]
        cut_off = {pump.end for pump in shut} & {pump.start for pump in shut}
        for node in (node for node in drawn.network.nodes if node not in cut_off):
            assert state.head(node) == approx(solved.node_value(node.name, HEAD), abs=0.01, rel=5e-4), node.name
        for link in drawn.network.links:
            assert state.flow(link) == approx(solved.flow(link.name), abs=2e-5, rel=1e-3), link.name


def test_the_random_networks_have_loops_and_every_kind_of_limit():
    counts = dict.fromkeys(["loops", "shut valves", "open valves", "shut pumps", "running pumps", "dry", "wet"], 0)
    for seed in SEEDS:
        drawn, state = drawn_network(seed)
        network = drawn.network
        counts["loops"] += len(network.links) >= len(network.nodes)
        for link in network.links:
            if isinstance(link, PipeLink) and link.check_valve:
                counts["shut valves" if state.limit(link) else "open valves"] += 1
        for pump in drawn.curves:
            counts["shut pumps" if state.limit(pump) else "running pumps"] += 1
        for outlet in network.outlets:
            counts["wet" if state.outflow(outlet) else "dry"] += 1
    assert min(counts.values()) >= 5, counts


@pytest.mark.parametrize("seed", range(100, 130))
def test_every_law_and_every_balance_holds_where_epanet_may_not_converge(seed):
    """Outlets that compensate for pressure have exponents near zero."""
    drawn, state = drawn_network(seed, (0.05, 0.2))
    surplus = {node: -getattr(node, "demand", 0) for node in drawn.network.nodes}
    for link in drawn.network.links:
        flow, drop = state.flow(link), -state.head_gain(link)
        surplus[link.start] -= flow
        surplus[link.end] += flow
        if isinstance(link, PipeLink) and not state.limit(link):
            assert drop == approx(link.new.resistance * abs(flow) ** 0.852 * flow, abs=1e-8)
        elif isinstance(link, PipeLink):
            assert flow == 0 and drop < 1e-8
    for outlet in drawn.network.outlets:
        passed, over = state.outflow(outlet), state.head(outlet) - outlet.elevation
        surplus[outlet] -= passed
        assert (passed / outlet.coefficient) ** (1 / outlet.exponent) == approx(max(over, 0), abs=1e-8)
    assert max(abs(flow) for node, flow in surplus.items() if node not in drawn.levels) < 1e-10
