"""Follows the remedies in the JSON as a user would: by editing the spec's own data, and reading the file again."""

import copy
import json

from ruamel.yaml import YAML

import pumpspec
from pumpspec.checks.finding import SEVERITY
from pumpspec.report.words.wording import Wording
from tests.properties.designs import CURVE

# What a user might answer, where a remedy leaves the value to them.
ANSWERS = {
    "curve": {"table": CURVE},
    "catalog": "generic",
    "npsh_required": "2 m",
    "best_efficiency_flow": "30 m3/h",
    "speed": "3500 rpm",
    "inertia": "0.5 kg.m2",
    "pressure_rating": "40 bar",
    "roughness": "0.1 mm",
    "vapor_pressure": "1 kPa",
    "bulk_modulus": "1.5 GPa",
    "density": "900 kg/m3",
    "viscosity": "30 cSt",
    "wall": "6 mm",
    "elastic_modulus": "210 GPa",
    "celerity": "900 m/s",
    "end_elevation": "1 m",
    "profile": {"table": "distância (m);cota (m)\n0;0\n300;5"},
    "stopping_time": "5 s",
    "distance": "1 m",
    "min_pressure": "-5 mca",
    "altitude": "700 m",
    "inflow": "3 L/s",
    "nominal_size": "DN 100",
    "pipes": [{"series": "pvc_soldavel", "size": "110 mm", "length": "6 m"}],
    "pumps": [{"efficiency": "60 %"}],
    "suction": {"level": "0 m"},
}


def with_edits(text, edits):
    """Return the text of a spec with a remedy's edits made in it."""
    spec = YAML(typ="safe").load(text)
    for edit in edits:
        *steps, last = edit["path"]
        parent = spec
        for step in steps:
            parent = parent[step] if isinstance(step, int) else parent.setdefault(step, {})
        value = copy.deepcopy(ANSWERS.get(last) if edit["action"] == "ask" else edit["value"])
        if edit["action"] == "remove":
            del parent[last]
        elif isinstance(last, int):
            parent[last : last + 1] = [value]
        else:
            assert value is not None, f"no answer for {edit['key']}"
            parent[last] = value
    return json.dumps(spec, ensure_ascii=False)


def offered(results):
    """Yield each remedy in the JSON with its finding, having checked that the check's message names its edits."""
    wording = Wording.of(results.spec, "en")
    for name, plain in pumpspec.as_dict(results, "en")["checks"].items():
        check = results.checks[name]
        findings = {wording.message(each).replace("\xa0", " "): each for each in (check.finding, *check.others)}
        for remedy in plain["remedies"]:
            first = remedy["edits"][0]
            assert first["key"] in remedy["message"]
            if isinstance(first["value"], str):
                assert first["value"].replace(",", ".") in remedy["message"].replace("−", "-").replace("²", "2")
            if findings[remedy["finding"]] is check.finding and remedy["kind"] != "give":
                assert remedy["message"][1:-1] in plain["message"]
            yield findings[remedy["finding"]], remedy


def _miss(finding):
    """Return by how much a finding misses its limit, or None if it has no figures."""
    if finding.value is None or finding.limit is None:
        return finding.details.get("gap")
    return abs(finding.value - finding.limit)


def what_became_of(finding, after):
    """Return `gone`, `smaller` or `as bad`, for a finding in the results after its remedy."""
    check = after.checks.get(finding.check)
    left = [
        each
        for each in ((check.finding, *check.others) if check else ())
        if each.reason == finding.reason and finding.subject in (each.subject, *each.also)
    ]
    if not left:
        return "gone"
    is_milder = SEVERITY[left[0].status] < SEVERITY[finding.status]
    is_smaller = None not in (_miss(left[0]), _miss(finding)) and _miss(left[0]) < _miss(finding)
    return "smaller" if is_milder or is_smaller or left[0].slack > finding.slack else "as bad"


def follow(text, finding, remedy, write):
    """Make a remedy's edits, and assert that the spec is accepted and that the remedy does what it says."""
    spec = pumpspec.load(write(with_edits(text, remedy["edits"]), "mended.yaml"))
    if any(edit["action"] == "ask" for edit in remedy["edits"]):
        # What the answer does to the finding depends on the answer.
        return None
    after = pumpspec.solve(spec, simulated=finding.check == "surge")
    allowed = ("gone",) if remedy["effect"] == "mends" else ("gone", "smaller")
    assert what_became_of(finding, after) in allowed, remedy
    assert all(after.checks[name].status == "fail" for name in remedy["fails"])
    return after
