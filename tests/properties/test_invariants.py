from dataclasses import dataclass, replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pumpspec.results.paths import leaves
from tests.counting import at_least, count


@dataclass
class Design:
    flow: float
    lift: float
    length: float
    velocity: float
    viscosity: float
    fittings: str
    count: int
    extra_fitting: str = ""

    def text(self, us_units=False):
        flow, length, bore = (
            (("gpm", 0.22712470704), ("ft", 0.3048), ("in", 25.4)) if us_units else (("m3/h", 1), ("m", 1), ("mm", 1))
        )

        def typed(value, unit):
            return f"{value / unit[1]:.12f} {unit[0]}"

        def pipe(metres, fittings):
            diameter = typed(18.8 * (self.flow / self.velocity) ** 0.5, bore)
            return f"[{{inner_diameter: {diameter}, material: steel, length: {typed(metres, length)}, fittings: [{fittings}]}}]"

        shares = (0, 0.5, 1, 1.5, 2.2)
        points = (
            (
                self.flow / self.count * x / flow[1],
                (self.lift + 30) * (1.3 - 0.25 * x * x) / length[1],
                70 * x * (2.4 - x) / 1.44,
            )
            for x in shares
        )
        rows = "\\n".join(";".join(f"{value:.12f}" for value in point) for point in points)
        viscosity = f"{self.viscosity * 0.9:.12f} cP" if us_units else f"{self.viscosity:.12f} cSt"
        return f"""
pumpspec: 1
fluid: {{name: oil, density: 900 kg/m3, viscosity: {viscosity}, vapor_pressure: 2 kPa}}
demand: {{flow: {typed(self.flow, flow)}}}
losses: {{fittings: {self.fittings}}}
suction: {{level: {typed(-1, length)}, pipes: {pipe(4, "entrance, elbow_90")}}}
discharge: {{level: {typed(self.lift, length)}, pipes: {pipe(self.length, f"check_valve, exit, {self.extra_fitting}")}}}
pumps: [{{count: {self.count}, speed: 2900 rpm, curve: {{table: "Q ({flow[0]}); H ({length[0]}); η (%)\\n{rows}"}}}}]
"""


designs = st.builds(
    Design,
    flow=st.floats(5, 400),
    lift=st.floats(0, 90),
    length=st.floats(1, 900),
    velocity=st.floats(0.4, 3),
    viscosity=st.sampled_from([0.5, 1, 15, 40, 120]),
    fittings=st.sampled_from(["k", "three_k"]),
    count=st.integers(1, 3),
)


@given(designs)
def test_other_units_give_the_same_results(solve, design):
    metric, customary = (dict(leaves(solve(design.text(us_units)))) for us_units in (False, True))
    numbers = [path for path, value in metric.items() if isinstance(value, float) and not path.startswith("checks")]
    assert len(numbers) > 30
    assert [customary[path] for path in numbers] == approx([metric[path] for path in numbers], rel=1e-6, abs=1e-9)


@given(designs)
def test_the_system_curve_is_continuous_and_rising(solve, design):
    results = solve(design.text())
    flows = np.geomspace(1e-4, 3, 500) * results.design.flow
    losses = (
        np.array([point.head for point in results.study.base.system.points(flows.tolist())])
        - results.design.static_head
    )
    # No law here grows faster than Q³, and a step would.
    growth = np.diff(np.log(losses)) / np.diff(np.log(flows))
    assert 0.9 < growth.min() <= growth.max() < 3


@at_least(both_operate=25)
@given(designs, st.floats(1.01, 3))
def test_a_longer_pipe_never_raises_the_flow(solve, design, factor):
    short, long = (solve(each.text()) for each in (design, replace(design, length=design.length * factor)))
    assert long.design.head > short.design.head
    if short.operating_point and long.operating_point:
        assert long.operating_point.flow < short.operating_point.flow
        count("both_operate")


@given(designs, st.sampled_from(["globe_valve", "{name: a, kv: 50}", "{name: a, loss: 1 bar}"]))
def test_a_discharge_fitting_never_changes_the_npsh_available_at_a_flow(solve, design, fitting):
    plain, fitted = (solve(each.text().split("pumps:")[0]) for each in (design, replace(design, extra_fitting=fitting)))
    assert fitted.npsh.available == plain.npsh.available is not None
    assert fitted.design.head > plain.design.head


@at_least(with_motor=20)
@given(designs)
def test_the_motor_never_falls_short(solve, design):
    results = solve(design.text())
    motor = results.pumps[0].motor
    if motor.rated_power is None:
        assert results.checks["motor"].status in ("fail", "not_checked")
        return
    count("with_motor", when=any(case.shaft_power for case in results.cases))
    for case in results.cases:
        assert motor.rated_power >= (case.shaft_power or 0) / case.running[0] * (1 + motor.reserve) * (1 - 1e-9)
