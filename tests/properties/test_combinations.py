"""Whatever features a design combines, every output of it can be made."""

import json
import random

import pytest

from pumpspec.export.bom import bom_csv
from pumpspec.report.html.memorial import memorial_html
from tests.properties.designs import CLOSED_BRANCHES, LEAFLET, Designer
from tests.report.printed import assert_equations_hold
from tests.support import tiered

DESIGNS = [Designer(random.Random(seed)).spec() for seed in range(32)]
FEATURES = (
    *("branches", "closed", "outlet", "draw", "returns", "profile", "aged", "auto", "gauge_pressure", "oil"),
    *("catalog", "one_point", "standby", "arrangement", "submersible", "control", "load", "motor", "surge"),
    *("population", "wet_well", "storage", "fire", "scenarios", "costs", "least_cost", "compact"),
)


def test_the_designs_have_every_feature_between_them():
    assert [name for name in FEATURES if not any(f'"{name}"' in design for design in DESIGNS)] == []


CASES = [tiered(n, text, is_quick=n <= 12, id=str(n)) for n, text in enumerate([CLOSED_BRANCHES, *DESIGNS])]


@pytest.mark.parametrize(("number", "text"), CASES)
def test_a_design_reaches_every_output(write, solve, cli, number, text):
    write(LEAFLET, "leaflet.csv")
    results = solve(text)
    assert cli("check", "spec.yaml").exit_code == (results.status == "fail")
    page = memorial_html(results, ("en", "pt-BR")[number % 2], for_pdf=True)
    assert_equations_hold(page)
    assert bom_csv(results).count(b"\n") > 1


@pytest.mark.parametrize("text", DESIGNS[:8], ids=range(8))
@pytest.mark.parametrize(
    "conflict",
    [
        {"control": {"by": "speed"}, "pumps": [{"efficiency": "65 %"}]},
        {"sizing": {"method": "least_cost", "prices": {'3"': 100, '4"': 140}}, "costs": {}},
        {"wet_well": {"diameter": "2 m", "floor": "-5 m", "inflow": "3 L/s"}, "suction": {"level": "0 m"}},
    ],
    ids=["a drive with no curve", "least cost with no costs", "a wet well with one level"],
)
def test_features_that_conflict_are_refused_at_a_line(write, cli, text, conflict):
    write(LEAFLET, "leaflet.csv")
    done = cli("check", write(json.dumps(json.loads(text) | conflict, ensure_ascii=False)))
    assert done.exit_code == 2
    assert done.stderr.startswith("spec.yaml:1:")
