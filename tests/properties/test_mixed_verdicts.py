"""On random designs that mix features, a harder design never passes more, and nor does one that says less."""

import copy
import itertools
import json
import random

import pytest

import pumpspec
from tests.counting import at_least, count
from tests.properties.designs import CURVE, LEAFLET, Designer
from tests.support import statuses

DESIGNS = 30
SEEDS = range(100, 100 + DESIGNS)


def designs(seeds):
    """Yield designs that leave the program nothing to choose, since it might answer a change with another choice."""
    for seed in seeds:
        rng = random.Random(seed)
        while True:
            spec = json.loads(Designer(rng).spec())
            spec.pop("surge", None)  # a simulation is slow, and has properties of its own
            chosen = [pump for pump in spec.get("pumps", ()) if "curve" in pump or "model" in pump]
            if chosen and len(chosen) == len(spec["pumps"]) and '"auto"' not in json.dumps(spec):
                yield spec
                break


def mappings(node):
    if isinstance(node, dict):
        yield node
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from mappings(child)


def changed(spec, change):
    """Return a copy in which `change` has been offered every mapping, or None if it changed nothing."""
    other = copy.deepcopy(spec)
    for mapping in list(mappings(other)):
        change(mapping)
    return None if other == spec else other


@pytest.fixture
def verdicts(write, solve):
    write(LEAFLET, "leaflet.csv")

    def verdicts(spec):
        try:
            return statuses(solve(json.dumps(spec, ensure_ascii=False)))
        except pumpspec.SpecError:
            return None  # a refusal is no pass

    return verdicts


def failed(found):
    return {name for name, status in found.items() if status == "fail"}


def lower_limit(mapping):
    for end in ("draw", "outlet"):
        if "pressure" in mapping.get(end, ()):
            mapping[end]["max_pressure"] = "25 mca"


def thirstier_draw(mapping):
    if "draw" in mapping:
        mapping["draw"]["pressure"] = "24 mca"


def one_more_scenario(mapping):
    if "pumpspec" in mapping:
        mapping.setdefault("scenarios", {})["warm"] = {"fluid": {"temperature": "35 °C"}}


def higher_site(mapping):
    if "pumpspec" in mapping:
        mapping["site"] = {"altitude": "2500 m"}


def limited_yield(mapping):
    if "pumpspec" in mapping:
        mapping["suction"]["max_yield"] = "20 m3/h"


# Each change, and the checks that it can only make worse. None stands for all of them.
HARDER = {
    lower_limit: None,
    one_more_scenario: None,
    limited_yield: None,
    thirstier_draw: {"delivery"},
    higher_site: {"npsh", "suction_lift", "high_point"},
}


@pytest.mark.full
@at_least(failed_before=40, fails_only_after=8)
def test_a_harder_design_never_passes_more(verdicts):
    for spec in designs(SEEDS):
        before = verdicts(spec)
        for change, checks in HARDER.items():
            harder = changed(spec, change)
            if harder is None or (after := verdicts(harder)) is None:
                continue
            judged = {name: status for name, status in before.items() if checks is None or name in checks}
            assert failed(judged) <= failed(after), (change.__name__, json.dumps(spec))
            better = [name for name, status in judged.items() if status != "pass" and after[name] == "pass"]
            assert better == [], (change.__name__, json.dumps(spec))
            count("failed_before", when=failed(judged))
            count("fails_only_after", when=failed(after) - failed(before))


def without(key):
    def change(mapping):
        mapping.pop(key, None)

    change.__name__ = f"without {key}"
    return change


def heads_only(mapping):
    if mapping.get("table") == CURVE:
        mapping["table"] = "\n".join(";".join(row.split(";")[:2]) for row in CURVE.splitlines())


def no_shutoff_point(mapping):
    if mapping.get("table") == CURVE:
        mapping["table"] = CURVE.replace("0;60;0;\n", "")


LESS = (heads_only, no_shutoff_point, *map(without, ("vapor_pressure", "npsh_required", "efficiency", "inertia")))


@pytest.mark.full
@at_least(failed_before=20, no_longer_failed=3)
def test_leaving_a_fact_out_never_passes_more(verdicts):
    for spec in designs(SEEDS):
        spec = changed(spec, lower_limit) or spec
        before = verdicts(spec)
        for change in LESS:
            less = changed(spec, change)
            if less is None or (after := verdicts(less)) is None:
                continue
            forgiven = [name for name in failed(before) if after.get(name, "pass") == "pass"]
            assert forgiven == [], (change.__name__, json.dumps(spec))
            count("failed_before", when=failed(before))
            count("no_longer_failed", when=failed(before) - failed(after))


@pytest.mark.full
@at_least(compared=8, failed_alone=8)
def test_branches_in_turn_fail_wherever_one_combination_would(verdicts):
    for spec in designs(range(4 * DESIGNS)):
        names = list(spec["discharge"].get("branches", ()))
        if len(names) < 2 or "demand" in spec or "control" in spec:
            continue
        spec = changed(spec, without("closed")) or spec
        spec.pop("scenarios", None)
        in_turn = verdicts(spec | {"in_use": {"at_once": len(names) - 1, "of": names}})
        if in_turn is None:
            continue
        count("compared")
        for opened in itertools.combinations(names, len(names) - 1):
            alone = copy.deepcopy(spec)
            for name in set(names) - set(opened):
                alone["discharge"]["branches"][name]["closed"] = True
            if (found := verdicts(alone)) is not None:
                assert failed(found) <= failed(in_turn), (opened, json.dumps(spec))
                count("failed_alone", when=failed(found))
