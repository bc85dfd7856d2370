"""What a calculation may ask of a spec: the dimension that was typed, and the keys that a scenario states."""

import pickle

import pytest

import pumpspec

KNOWN_SYSTEM = """\
pumpspec: 1
demand: {flow: 36 m3/h}
site: {gravity: 10 m/s2}
fluid: {name: brine, density: 1000 kg/m3, viscosity: 1 cP}
system: {static_head: 20 m, loss: 50 kPa}
scenarios:
  inherits: {demand: {flow: 72 m3/h}}
  restates: {demand: {flow: 72 m3/h}, system: {loss: 50 kPa}}
"""


def test_a_measure_keeps_its_dimension_between_processes(write):
    loss = pickle.loads(pickle.dumps(pumpspec.load(write(KNOWN_SYSTEM)).system.loss))
    assert (loss, loss.dimension, loss.origin.text) == (50_000, "pressure", "50 kPa")


def test_a_scenario_knows_the_keys_that_it_states(write):
    spec = pumpspec.load(write(KNOWN_SYSTEM))
    assert spec.document.scenario_keys == set()
    assert spec.scenarios["restates"].document.scenario_keys == {("demand", "flow"), ("system", "loss")}


def test_a_loss_holds_at_the_flow_of_the_case_that_states_it(solve):
    # 50 kPa is 5 m. Inherited, it holds at 36 m³/h, and so is four times as much at twice the flow.
    scenarios = solve(KNOWN_SYSTEM).scenarios
    assert scenarios["inherits"].design.head == pytest.approx(40)
    assert scenarios["restates"].design.head == pytest.approx(25)
