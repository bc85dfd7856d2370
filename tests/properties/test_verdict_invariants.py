"""What must not change a verdict, and what must never improve one."""

import copy
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.counting import at_least, count
from tests.support import statuses

SERIES = [("pvc_defofo", "DN 150"), ("pvc_pba_15", "DN 100"), ("pead_pe100_sdr17", "160 mm")]
ELEVATIONS = ("min", "max", "end_elevation", "elevation", "inlet_elevation")


@st.composite
def mains(draw):
    """A spec as plain data, with elevations and lengths in whole metres."""
    level, flow = draw(st.integers(8, 60)), draw(st.integers(15, 70))
    pipes = []
    for _ in range(draw(st.integers(1, 3))):
        series, size = draw(st.sampled_from(SERIES))
        length, end = 2 * draw(st.integers(60, 700)), 2 * draw(st.integers(-10, level // 2 + 6))
        pipes.append({"series": series, "size": size, "length": length, "end_elevation": end})
    pipes[-1]["end_elevation"] = min(pipes[-1]["end_elevation"], level - 2)
    shut_off = level + draw(st.integers(8, 45))
    curve = {
        "flow_unit": "m3/h",
        "head": [shut_off, 0, -round(shut_off / (2.2 * flow) ** 2, 6)],
        "max_flow": f"{2 * flow} m3/h",
    }
    return {
        "pumpspec": 1,
        "decimal": "point",
        "site": {"atmospheric_pressure": "95 kPa"},
        "fluid": {"name": "x", "density": "990 kg/m3", "viscosity": "1 cSt", "temperature": f"{draw(st.sampled_from([20, 30, 40]))} °C", "vapor_pressure": "7 kPa", "bulk_modulus": "2 GPa"},
        "demand": {"flow": f"{flow} m3/h"},
        "station": {"elevation": 0},
        "suction": {
            "level": {"min": -draw(st.integers(1, 6)), "max": 1},
            "inlet_elevation": -draw(st.integers(2, 7)),
            "pipes": [{"series": "pvc_defofo", "size": "DN 150", "length": 8, "fittings": ["foot_valve"]}],
        },
        "discharge": {"level": {"min": level - 2, "max": level}, "pipes": pipes},
        "pumps": [{"curve": {"polynomial": curve}, "npsh_required": f"{draw(st.integers(2, 5))} m", "max_suction_lift": "6 m"}],
    }  # fmt: skip


def typed(node, datum=0, name=""):
    if isinstance(node, dict):
        return {key: typed(value, datum, key) for key, value in node.items()}
    if isinstance(node, list):
        return [typed(each, datum) for each in node]
    return f"{node + datum} m" if name in ELEVATIONS else f"{node} m" if name == "length" else node


def verdicts(solve, spec, datum=0):
    found = statuses(solve(json.dumps(typed(spec, datum), ensure_ascii=False)))
    assert {"surge", "pressure_class"} <= set(found)
    return found


OPTIONAL = [
    ("fluid", "vapor_pressure"),
    ("fluid", "bulk_modulus"),
    ("suction", "inlet_elevation"),
    ("suction", "pipes"),
    ("pumps", "npsh_required"),
    ("pumps", "max_suction_lift"),
]


@at_least(failed_before=20, no_longer_failed=3)
@given(mains(), st.sampled_from(OPTIONAL))
def test_removing_optional_information_never_turns_a_fail_into_a_pass(solve, spec, removed):
    less = copy.deepcopy(spec)
    (less["pumps"][0] if removed[0] == "pumps" else less[removed[0]]).pop(removed[1])
    if removed[1] == "pipes":
        less["suction"].pop("inlet_elevation")
    before, after = verdicts(solve, spec), verdicts(solve, less)
    # With no suction pipe the pump gives a little more flow; `plausibility` says that the pipe is missing.
    judged = ("npsh", "suction_lift") if removed[1] == "pipes" else before
    failed = [name for name in judged if before[name] == "fail"]
    assert [name for name in failed if after.get(name) == "pass"] == []
    count("failed_before", when=failed)
    count("no_longer_failed", when=any(after.get(name) != "fail" for name in failed))


@given(mains())
def test_a_main_without_its_elevations_never_passes(solve, spec):
    for pipe in spec["discharge"]["pipes"]:
        del pipe["end_elevation"]
    assert verdicts(solve, spec)["surge"] != "pass"


@pytest.mark.full
@given(mains(), st.integers(0, 2), st.booleans(), st.booleans())
def test_cutting_a_pipe_in_two_changes_no_verdict(solve, spec, which, with_elevation, surveyed):
    pipes = spec["discharge"]["pipes"]
    which %= len(pipes)
    start, end = pipes[which - 1]["end_elevation"] if which else 0, pipes[which]["end_elevation"]
    for pipe in pipes if not surveyed else ():
        del pipe["end_elevation"]
    whole = verdicts(solve, spec)
    pipes[which]["length"] //= 2
    first = {key: value for key, value in pipes[which].items() if key != "end_elevation"}
    pipes.insert(which, first | ({"end_elevation": (start + end) // 2} if surveyed and with_elevation else {}))
    assert verdicts(solve, spec) == whole


@given(mains(), st.integers(-900, 2500))
def test_moving_the_datum_changes_no_verdict(solve, spec, datum):
    assert verdicts(solve, spec, datum) == verdicts(solve, spec)


@pytest.mark.full
@given(mains(), mains())
def test_a_design_stated_as_a_scenario_keeps_its_verdicts(solve, spec, other):
    sections = ("fluid", "demand", "suction", "discharge")
    base = (
        spec
        | {name: other[name] for name in sections}
        | {"scenarios": {"same": {name: spec[name] for name in sections}}}
    )
    results = solve(json.dumps(typed(base), ensure_ascii=False))
    assert statuses(results.scenarios["same"]) == verdicts(solve, spec)
