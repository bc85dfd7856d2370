"""Branches that take turns. The pump gives H = 60 − 0.001 Q², with Q in m³/h."""

import math
import random
from itertools import combinations

import pytest
from pytest import approx

from pumpspec.export.epanet import epanet_input
from pumpspec.report.html.memorial import memorial_html
from tests.export.solver import epanet
from tests.report.printed import assert_equations_hold
from tests.stages.trees import PUMP, draw, fork, outlet, pipe, spec
from tests.support import HOUR, PARABOLA, G, statuses

# They need 41, 50 and 36 m, at 100, 50 and 140 m³/h.
SECTORS = fork(
    a=outlet(10, 100, 30, pipes=[pipe(1, 100)]), b=outlet(15, 50, 30, pipes=[pipe(5, 50)]), c=outlet(0, 140, 36)
)
ONE = "in_use: {at_once: 1}\n"


def test_the_design_is_that_of_the_sector_that_needs_the_most_head(solve, write):
    results = solve(spec(SECTORS, ONE + PUMP))
    assert (results.design.open, results.design.flow * HOUR, results.design.head) == (("b",), approx(50), approx(50))
    assert [case.name for case in results.cases] == ["base", "open_a", "open_c"]
    # b takes 15 + 0.014 Q², a 10 + 0.0031 Q², and c 36 (Q/140)².
    flows = [math.sqrt(45 / 0.015), math.sqrt(50 / 0.0041), math.sqrt(60 / (0.001 + 36 / 140**2))]
    assert [each.flow * HOUR for each in results.in_use.combinations] == approx(flows)
    assert results.in_use.combinations[0].min_pressure == approx(0.012 * 3000 * 1000 * G)
    assert {statuses(results)[name] for name in ("delivery", "flow_met")} == {"pass"}
    for language in ("en", "pt-BR"):
        assert_equations_hold(memorial_html(results, language, for_pdf=True))
    assert "Closed" in epanet_input(results)[0]
    with epanet(results, write) as solved:
        assert solved.flow() * HOUR == approx(flows[0], rel=2e-3)


def test_an_automatic_speed_serves_every_sector(solve):
    results = solve(spec(SECTORS, ONE + f"pumps: [{{{PARABOLA}, speed: 3000 rpm, run_speed: auto}}]"))
    # c needs the least head and the most of the pump: 60 r² = 36 + 19.6.
    assert (results.pumps[0].speed, statuses(results)["delivery"]) == (approx(3000 * math.sqrt(55.6 / 60)), "pass")


def test_a_selected_pump_serves_every_sector(solve):
    results = solve(spec(SECTORS, ONE + "pumps: [{catalog: generic, trim_to: auto}]"))
    assert results.pumps[0].model and statuses(results)["delivery"] == "pass"


def test_an_automatic_size_carries_the_greatest_flow(solve):
    main = {"series": "pvc_defofo", "size": "auto", "length": "1 m"}
    sized, alone = solve(spec(SECTORS | {"pipes": [main]}, ONE)), solve(spec(outlet(0, 140, 36, pipes=[main])))
    assert sized.discharge.pipes[0].inner_diameter == alone.discharge.pipes[0].inner_diameter
    assert sized.design.open == ("b",)


def test_a_small_sector_is_held_to_its_own_share_of_a_demand(solve):
    results = solve(spec(SECTORS, ONE + PUMP + "demand: {flow: 140 m3/h}"))
    assert (results.design.flow * HOUR, statuses(results)["flow_met"]) == (approx(50), "pass")
    assert statuses(solve(spec(SECTORS, ONE + PUMP + "demand: {flow: 150 m3/h}")))["flow_met"] == "fail"


def test_draws_and_whole_forks_can_take_turns(solve):
    block = fork(pipe(4, 60), x=draw(5, 30, 20), y=draw(9, 30, 20))
    results = solve(
        spec(
            fork(block=block, yard=draw(0, 80, 25), gate=draw(0, 10, 5)),
            "in_use: {at_once: 1, of: [yard, block]}\n" + PUMP,
        )
    )
    assert (results.design.open, results.design.head) == (("block",), approx(33))
    assert [case.flow * HOUR for case in results.cases] == approx([70, 90])


def test_past_the_limit_a_search_finds_the_hardest_and_the_easiest(solve):
    rng = random.Random(3)
    needs = {f"h{n}": (rng.randint(0, 150) / 10, rng.randint(10, 90) / 10) for n in range(12)}
    hydrants = {name: outlet(z, 20, 30, pipes=[pipe(loss, 20)]) for name, (z, loss) in needs.items()}
    results = solve(
        spec(fork(pipe(4, 80), **hydrants), "in_use: {at_once: 4}\ndecimal: point\nfire: {duration: 1 h}\n" + PUMP)
    )

    def taken(names, head):
        return sum(20 * math.sqrt((head - needs[name][0]) / (30 + needs[name][1])) for name in names)

    def head_needed(names):
        at_the_fork = max(sum(needs[name]) + 30 for name in names)
        return at_the_fork + 4 * (taken(names, at_the_fork) / 80) ** 2

    def flow(names):
        head = 50
        for _ in range(30):
            head = 60 - (0.001 + 4 / 80**2) * taken(names, head) ** 2
        return taken(names, head)

    every = list(combinations(needs, 4))
    assert (results.in_use.possible, results.in_use.searched) == (495, True)
    assert results.design.head == approx(max(map(head_needed, every)))
    assert results.fire.greatest_reserve == approx(max(map(flow, every)))
    assert {name for case in results.cases for name in case.open} == set(needs)


@pytest.mark.parametrize(
    ("in_use", "words"),
    [
        ("{at_once: 4}", "more than the 3 branches"),
        ("{at_once: 1, of: [a, bb]}", "names no branch"),
        ("{at_once: 1, of: [a, a]}", "repeats"),
        ("{of: [a]}", "at_once"),
    ],
)
def test_a_faulty_rota_is_refused_at_its_line(refusal, in_use, words):
    message = refusal(spec(SECTORS, f"in_use: {in_use}"))
    assert words in message and message.startswith("spec.yaml:5:")


def test_a_line_with_no_branches_cannot_take_turns(refusal):
    assert "no branches to take turns" in refusal(spec(outlet(0, 10, 10), ONE))
