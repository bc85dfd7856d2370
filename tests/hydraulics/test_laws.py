"""The laws on arrays give what the printed formulas give."""

import numpy as np
import pytest
from fluids.friction import Colebrook
from pytest import approx
from scipy.interpolate import PchipInterpolator

from pumpspec.hydraulics.laws import PipeLaws, colebrook_friction
from pumpspec.physics import pchip
from pumpspec.stages.losses.flow import loss_law, pipe_flow

FITTINGS = "[elbow_90, gate_valve, {name: a, kv: 40}, {name: b, loss: 2 m, at_flow: 9 m3/h}, {name: c, equivalent_length: 3 m}]"


@pytest.mark.parametrize("roughness", [0, 1e-6, 1e-3, 0.05])
def test_the_closed_form_is_colebrooks_root(roughness):
    numbers = np.geomspace(4000, 1e8, 9)
    factors, _ = colebrook_friction(numbers, np.full(9, roughness))
    assert factors == approx([Colebrook(number, roughness) for number in numbers], rel=1e-11)


@pytest.mark.parametrize(
    ("methods", "keys"),
    [
        ("{}", "aged: {rate: 2 %, years: 10}"),
        ("{fittings: three_k}", "count: 2"),
        ("{fittings: equivalent_length}", "friction_factor: 0.02"),
        ("{method: hazen_williams}", "aged: {hazen_williams_c: 100}"),
        ("{method: hazen_williams, constants: epanet}", "count: 3"),
        ("{method: flamant}", "count: 1"),
        ("{method: fair_whipple_hsiao}", "count: 1"),
        ("{}", "unit_loss: 4 %"),
    ],
)
def test_a_pipes_law_and_its_slope_follow_the_formulas_in_every_regime(solve, methods, keys):
    pipe = f"{{series: pvc_soldavel, size: 50 mm, length: 80 m, fittings: {FITTINGS}, {keys}}}"
    text = f"pumpspec: 1\nlosses: {methods}\ndemand: {{flow: 6 m3/h}}\nsuction: {{level: 0 m}}\n"
    (run,) = solve(text + f"discharge: {{level: 9 m, pipes: [{pipe}]}}").study.pipework.pipes
    laws, flows = PipeLaws([loss_law(run, False)], [loss_law(run, True)]), np.geomspace(1e-6, 0.05, 40)
    for aged in (False, True):
        exact, beside = (np.array([pipe_flow(run, q, aged).loss for q in each]) for each in (flows, flows * (1 + 1e-7)))
        losses, slopes = laws.losses(-flows[:, None], np.full(40, aged))
        assert -losses[:, 0] == approx(exact, rel=1e-9)
        assert slopes[:, 0] == approx((beside - exact) / (1e-7 * flows), rel=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_the_cubic_pieces_are_scipys(seed):
    rng = np.random.default_rng(seed)
    flows = np.cumsum(rng.uniform(0.1, 1, 2 + seed % 7))
    values = rng.integers(0, 5, len(flows)).astype(float)
    assert pchip.pieces(flows, values) == approx(PchipInterpolator(flows, values).c.T, abs=1e-12)
