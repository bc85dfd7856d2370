"""EPANET checks how a tree shares its flow, and that the export of one is a file that it can run."""

import json
import random
import re

import pytest
from pytest import approx

import pumpspec
from pumpspec.export.epanet import epanet_input
from tests.export.solver import epanet, section
from tests.export.trees import assert_same_flows, random_tree
from tests.support import HOUR, PARABOLA, example

PIPE = {"inner_diameter": "80 mm", "material": "pvc", "length": "100 m"}
HYDRANT = {"elevation": "5 m", "flow": "20 m3/h", "pressure": "20 mca"}
DRAW = {"pipes": [PIPE], "draw": HYDRANT}


def station(discharge, rest=""):
    head = "pumpspec: 1\nlosses: {method: hazen_williams, constants: epanet}\nsuction: {level: 0 m}\n"
    return f"{head}discharge: {json.dumps(discharge, ensure_ascii=False)}\npumps: [{{{PARABOLA}}}]\n{rest}"


def tree(rest="", **branches):
    return station({"pipes": [PIPE | {"inner_diameter": "150 mm"}], "branches": branches}, rest)


@pytest.mark.parametrize(
    ("losses", "seeds", "share"),
    [
        ({"method": "hazen_williams", "constants": "epanet"}, range(25), 0.001),
        ({"method": "hazen_williams"}, range(25, 30), 0.001),
        ({"method": "darcy_weisbach"}, range(30, 35), 0.01),
    ],
)
def test_epanet_finds_every_flow_of_a_random_tree(solve, write, losses, seeds, share):
    for seed in seeds:
        results = random_tree(random.Random(seed), solve, losses, depth=2)
        with epanet(results, write) as solved:
            assert_same_flows(results, solved, share)


@pytest.mark.parametrize("name", ["hydrants", "two-reservoirs", "sprinklers", "chilled-water"])
def test_epanet_finds_every_flow_of_the_examples(write, name):
    results = example(f"{name}.yaml")
    with epanet(results, write) as solved:
        point = results.operating_point
        assert solved.flow() == approx(point.flow, rel=0.002)
        first = [row[0] for row in section(epanet_input(results)[0], "PIPES") if re.fullmatch(r"\w+\.1", row[0])]
        assert first
        assert [solved.flow(link) for link in first] == approx([b.flow for b in point.branches.values()], rel=0.003)


@pytest.mark.parametrize(
    "end", [{"outlet": HYDRANT}, {"outlet": HYDRANT | {"count": 4, "height": "2 m"}}, {"draw": HYDRANT}]
)
@pytest.mark.parametrize("fluid", ["{name: water}", "{name: brine, density: 1300 kg/m3, viscosity: 1 cSt}"])
def test_a_line_that_does_not_divide_has_our_flow_and_pressure(solve, write, end, fluid):
    text = station({"pipes": [PIPE | {"count": 2}, PIPE], **end}, f"fluid: {fluid}")
    results = solve(text.replace("hazen_williams, constants: epanet", "darcy_weisbach"))
    with epanet(results, write) as solved:
        assert solved.flow() == approx(results.operating_point.flow, rel=5e-3)
        head = solved.pressure_head("DESTINATION.4" if "count" in end.get("outlet", {}) else "DESTINATION")
        assert head * results.fluid.specific_weight == approx(results.operating_point.pressure, rel=5e-3)


def test_draws_are_demands_and_outlets_emitters(solve):
    text, _ = epanet_input(solve(tree(town=DRAW, hose={"pipes": [PIPE], "outlet": HYDRANT})))
    assert [float(cell) for row in section(text, "JUNCTIONS") if row[0] == "town" for cell in row[1:]] == approx(
        [5, 20 / 3.6]
    )
    assert [(name, float(c)) for name, c in section(text, "EMITTERS")] == [("hose", approx(20 / 3.6 / 20**0.5))]


@pytest.mark.parametrize("flow", ["20 m3/h", "2 L/h"])
def test_an_outlet_over_the_head_takes_nothing_in(solve, write, flow):
    high = {"pipes": [PIPE], "outlet": HYDRANT | {"elevation": "90 m", "flow": flow}}
    with epanet(solve(tree(town=DRAW, high=high)), write) as solved:
        assert solved.flow("high.end") == approx(0, abs=1e-7)
        assert solved.flow() * HOUR == approx(20, rel=1e-3)


def test_a_second_exponent_is_noted(solve):
    drip = {"pipes": [PIPE], "outlet": HYDRANT | {"flow": "1 m3/h", "exponent": 0.2}}
    text, notes = epanet_input(solve(tree(drip=drip, hose={"pipes": [PIPE], "outlet": HYDRANT})))
    assert ["EMITTER", "EXPONENT", "0.5"] in section(text, "OPTIONS")
    assert any(note.startswith("discharge.branches.drip: EPANET has one emitter exponent") for note in notes)


def test_a_demand_beside_branches_is_carried(solve, write):
    text = tree("demand: {flow: 50 m3/h}", town=DRAW, tank={"pipes": [PIPE], "level": "30 m"})
    with epanet(solve(text.replace(PARABOLA, "efficiency: 70 %")), write) as solved:
        assert (solved.flow() * HOUR, solved.flow("tank.1") * HOUR) == approx((50, 30), rel=1e-3)


def test_any_names_make_legal_ids_and_a_drawing_with_no_node_on_another(solve, write):
    names = ["SOURCE", "source 1", "J1", "D1", "Ação", "Acao", "水", "火", 'a; "b"', "x" * 39 + "1", "x" * 39 + "2"]
    lateral = {"count": 2, "pipes": [PIPE], "outlet": HYDRANT | {"flow": "0.5 m3/h", "count": 3}}
    ends = {name: lateral if n % 2 else {"outlet": HYDRANT | {"flow": "1 m3/h"}} for n, name in enumerate(names)}
    results = solve(tree(DESTINATION={"count": 2, "pipes": [PIPE], "branches": ends}))
    text = epanet_input(results)[0]
    for sections in (("JUNCTIONS", "RESERVOIRS"), ("PIPES", "PUMPS")):
        ids = [row[0].upper() for name in sections for row in section(text, name)]
        assert len(set(ids)) == len(ids)
        assert all(re.fullmatch(r"[\w.~/-]{1,31}", each, re.ASCII) for each in ids)
    places = [tuple(row[1:]) for row in section(text, "COORDINATES")]
    assert len(set(places)) == len(places)
    assert len(section(text, "EMITTERS")) == 2 * (6 + 5 * 2 * 3)
    assert max(map(len, text.splitlines())) < 255
    with epanet(results, write) as solved:
        assert solved.flow() == approx(results.operating_point.flow, rel=1e-3)


def test_junctions_lie_where_the_pipes_do(solve):
    pipes = [PIPE | {"end_elevation": "12 m"}, PIPE, PIPE | {"end_elevation": "2 m"}]
    text, _ = epanet_input(solve(station({"pipes": pipes, "level": "20 m"})))
    elevations = {name: float(z) for name, z, _ in section(text, "JUNCTIONS")}
    assert [elevations[row[2]] for row in section(text, "PIPES") if row[0][0] == "D"] == [12, 7, 2]


def test_too_many_copies_are_refused(solve):
    drip = {"count": 1000, "outlet": HYDRANT | {"flow": "0.1 L/h"}}
    with pytest.raises(pumpspec.SpecError, match="over the export's limit"):
        epanet_input(solve(tree(block={"count": 500, "pipes": [PIPE], "branches": {"drip": drip}})))


@pytest.mark.parametrize("control", ["{by: speed}", "{by: valve}", "{by: speed, pressure: 35 mca}"])
@pytest.mark.parametrize("end", [DRAW, {"pipes": [PIPE], "outlet": HYDRANT}])
def test_a_control_is_exported_at_its_setting(solve, write, control, end):
    text = tree(f"control: {control}", town=DRAW, hose=end).replace(PARABOLA, f"{PARABOLA}, speed: 3000 rpm")
    results = solve(text)
    with epanet(results, write) as solved:
        assert_same_flows(results, solved, 0.001)
        assert solved.pressure_head("town") * results.fluid.specific_weight == approx(
            results.operating_point.branches["town"].pressure, rel=1e-3
        )
    assert any(note.startswith("control: ") for note in epanet_input(results)[1])
