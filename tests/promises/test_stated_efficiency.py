"""A spec that states its efficiency beside a column of "hydraulic efficiency" keeps the stated one."""

import pytest
from pytest import approx

SPEC = """\
pumpspec: 1
suction: {level: 1 m}
discharge: {level: 20 m, pipes: [{series: pvc_soldavel, size: 50 mm, length: 55 m}]}
pumps: [{efficiency: 60 %, curve: {file: curve.csv}}]
"""
CURVE = "Q (m3/h);H (m);Eficiência hidráulica\n0;45;0\n4;42;40\n8;34;55\n14;18;50\n"


@pytest.mark.parametrize("curve", [CURVE, CURVE.replace("hidráulica", "hidráulica (%)")], ids=["no unit", "a unit"])
def test_the_stated_efficiency_is_used(write, solve, curve):
    write(curve, "curve.csv")
    assert solve(SPEC).pumps[0].efficiency == approx(0.6)


def test_it_still_conflicts_with_a_plain_column_of_efficiency(write, refusal):
    write(CURVE.replace("Eficiência hidráulica", "Rendimento (%)"), "curve.csv")
    assert "conflicts with `curve`" in refusal(SPEC)
