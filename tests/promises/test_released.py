"""Whatever a release accepted and returned, the code still accepts and returns.

Each folder here is the record of one release, written by `tools/record_release.py`.
"""

import re
import tomllib
from functools import cache
from pathlib import Path

import pytest
from pytest import approx

import pumpspec
from pumpspec.report.html.memorial import memorial_html
from pumpspec.report.html.migration.releases import RELEASED
from pumpspec.results.paths import leaves
from tests.support import LINE, ROOT
from tools.record_release import command_flags, example_specs, public_parameters, read_results, spec_keys

HERE = Path(__file__).parent
RELEASES = sorted(path for path in HERE.iterdir() if path.is_dir() and not path.name.startswith(("_", ".")))
RELEASED_SPECS = [(release, spec) for release in RELEASES for spec in example_specs(release / "specs")]
CORRECTIONS = tomllib.loads((HERE / "corrections.toml").read_text(encoding="utf-8"))["correction"]
# A number may move by this share of itself.
RELATIVE_TOLERANCE = 1e-6
# In SI units. A number smaller than this is zero but for rounding, and may move by this much.
ZERO = 1e-9
MISSING = "<missing>"

for_each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def recorded_lines(file):
    lines = file.read_text(encoding="utf-8").splitlines()
    assert lines, f"{file} is empty"
    return lines


def recorded_lists(file):
    """Read lines of the form `name: word word`, and return the words by name."""
    return {name: words.split() for name, words in (line.split(":") for line in recorded_lines(file))}


def matches(text, patterns):
    return any(re.fullmatch(re.escape(pattern).replace(r"\*", ".*"), text) for pattern in patterns)


def is_unchanged(released, current):
    if isinstance(released, float):
        return current == approx(released, rel=RELATIVE_TOLERANCE, abs=ZERO if abs(released) < ZERO else 0)
    return current == released


@cache
def changed_results(release, spec):
    """Return the released and the current value of each result path that is gone or has changed."""
    released = read_results(release / "results" / f"{spec.stem}.json")
    assert len(released) > 100
    current = dict(leaves(pumpspec.solve(pumpspec.load(spec))))
    pairs = {path: (value, current.get(path, MISSING)) for path, value in released.items()}
    return {path: pair for path, pair in pairs.items() if not is_unchanged(*pair)}


def applies(correction, release, spec):
    return release.name in correction["releases"] and matches(spec.stem, correction["specs"])


def test_no_record_has_gone_missing():
    assert {release.name for release in RELEASES} >= {"bf90991", "ed5ac70"}
    for release in RELEASES:
        specs = {spec.stem for spec in example_specs(release / "specs")}
        assert len(specs) >= 13
        assert specs == {file.stem for file in (release / "results").iterdir()}


def test_the_tolerance_is_relative_even_for_a_small_number():
    assert is_unchanged(1e-6, 1.0000009e-6) and not is_unchanged(1e-6, 1.0000011e-6)
    assert is_unchanged(0.0, 1e-12) and is_unchanged(4e-15, 0.0) and not is_unchanged(0.0, 1e-8)
    assert not is_unchanged(0.0, None) and not is_unchanged(None, MISSING)


@pytest.mark.parametrize(("release", "spec"), RELEASED_SPECS, ids=lambda path: path.name)
def test_a_released_spec_opens_and_keeps_every_path_and_number(release, spec):
    changes = changed_results(release, spec)
    corrected = [path for entry in CORRECTIONS if applies(entry, release, spec) for path in entry["paths"]]
    assert {path: change for path, change in changes.items() if not matches(path, corrected)} == {}
    # A correction may change a value, but never remove its path.
    assert [path for path, (_, current) in changes.items() if current == MISSING] == []


def test_each_correction_has_a_reason_and_still_changes_something():
    assert CORRECTIONS
    for correction in CORRECTIONS:
        assert correction["reason"] and correction["releases"]
        corrected = [(release, spec) for release, spec in RELEASED_SPECS if applies(correction, release, spec)]
        assert {release.name for release, _ in corrected} == set(correction["releases"])
        for release, spec in corrected:
            changes = changed_results(release, spec)
            assert any(matches(path, correction["paths"]) for path in changes), (spec, correction["reason"])


@for_each_release
def test_released_keys_remain(release):
    assert set(recorded_lines(release / "keys.txt")) <= set(spec_keys())


@for_each_release
def test_released_commands_keep_their_flags(release):
    current = command_flags()
    for command, flags in recorded_lists(release / "commands.txt").items():
        assert set(flags) <= set(current[command]), command


@for_each_release
def test_released_functions_keep_their_parameters_in_order(release):
    current = public_parameters()
    for name, parameters in recorded_lists(release / "functions.txt").items():
        assert current[name][: len(parameters)] == parameters, name
        assert isinstance(getattr(pumpspec, name), type) == name[0].isupper(), name


@for_each_release
def test_every_released_template_can_still_be_overridden(write, solve, release):
    names = [path.name for path in (RELEASED / release.name).iterdir()]
    assert set(names) <= {path.name for path in (ROOT / "report_templates").iterdir()}
    plain = memorial_html(solve(LINE))
    for name in set(names) - {"macros.html", "page.html", "memorial.html", "revision.html"}:
        write(f'{{% include "default/{name}" %}}<!-- own {name} -->', f"own/{name}")
    overridden = memorial_html(solve(LINE + "report: {templates: own}"))
    assert all(f"<!-- own {name} -->" in overridden for name in ("cover.html", "losses.html", "npsh.html", "style.css"))
    assert overridden.count('class="equation"') == plain.count('class="equation"') > 0
