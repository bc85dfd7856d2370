"""Whatever is done to a valid spec, the answer is results or a diagnostic."""

import json
import re
import shutil
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

import pumpspec
from pumpspec.diff.comparison import compare
from pumpspec.diff.formats import as_json, as_markdown
from pumpspec.export.bom import bom_csv
from pumpspec.export.epanet import epanet_input
from pumpspec.report.html.memorial import memorial_html
from pumpspec.spec.models.errors import inner_model
from pumpspec.spec.models.root import Spec
from tests.counting import at_least, count
from tests.report.printed import assert_equations_hold
from tests.support import EXAMPLES, SPECS, example

SCRAPS = [
    "",
    "0",
    "-1",
    "1e9",
    "1e-9",
    "1e400",
    ".nan",
    "1,5",
    "null",
    "auto",
    "[]",
    "{}",
    "[",
    '"',
    ":",
    "\t",
    "&a",
    "*a",
    "\n",
    "%",
    "é",
    "\x00",
]
FACTORS = [0, -1, 1e-6, 0.01, 0.3, 0.8, 1.3, 3, 100, 1e6]
often = settings(max_examples=3 * settings().max_examples)


@pytest.fixture(autouse=True)
def examples_beside(write, tmp_path):
    shutil.copytree(SPECS, tmp_path, dirs_exist_ok=True)


def outcome(solve, text, name):
    """Return the results, or None if the spec is refused at a line, and count which it was."""
    try:
        results = solve(text, name)
    except pumpspec.SpecError as error:
        assert re.match(r".+:\d+:\d+: error: ", str(error))
        count("refused")
        return None
    json.dumps(pumpspec.as_dict(results), allow_nan=False)
    count("solved")
    return results


@at_least(solved=25, refused=60)
@often
@given(st.sampled_from(EXAMPLES), st.data())
def test_any_edit_of_the_text(solve, path, data):
    tokens = re.findall(r"[\w.]+|\s+|.", path.read_text(encoding="utf-8"))
    for _ in range(data.draw(st.integers(1, 3))):
        tokens[data.draw(st.integers(0, len(tokens) - 1))] = data.draw(
            st.sampled_from(SCRAPS) | st.sampled_from(tokens)
        )
    outcome(solve, "".join(tokens), f"mutant{path.suffix}")


def sections(value, model):
    """Every mapping of a spec, with its model."""
    for each in value if isinstance(value, list) else [value]:
        if isinstance(each, dict) and model:
            yield each, model
            for name, child in each.items():
                yield from sections(
                    child, name in model.model_fields and inner_model(model.model_fields[name].annotation)
                )


def mutant(path, rng):
    """Mostly still valid: keys are added from their own examples, removed, or have their numbers scaled."""
    text = path.read_text(encoding="utf-8")
    spec = tomllib.loads(text) if path.suffix == ".toml" else YAML(typ="safe").load(text)
    for _ in range(rng.randint(1, 3)):
        section, model = rng.choice(list(sections(spec, Spec)))
        name = rng.choice([*model.model_fields, *section, *section])
        if name not in section:
            section[name] = json.loads(json.dumps(model.model_fields[name].examples[0]))
        elif rng.random() < 0.25:
            del section[name]
        elif isinstance(section[name], str | float | int):
            section[name] = re.sub(
                r"^-?[\d.]+", lambda number: f"{float(number[0]) * rng.choice(FACTORS):.2g}", str(section[name])
            )
    return json.dumps(spec, ensure_ascii=False)


@pytest.mark.full
@at_least(solved=50, refused=40, exported=50)
@often
@given(st.sampled_from(EXAMPLES), st.randoms(use_true_random=True))
def test_any_change_of_keys_and_numbers(solve, path, rng):
    if results := outcome(solve, mutant(path, rng), "mutant.yaml"):
        assert bom_csv(results)
        assert results.operating_point is None or epanet_input(results)[0]
        count("exported", when=results.operating_point)


def solved_mutant(solve, path, rng):
    """Return the results of the first mutant of an example that is accepted. About half of them are."""
    for _ in range(40):
        if results := outcome(solve, mutant(path, rng), "mutant.yaml"):
            return results
    pytest.fail(f"every mutant of {path.name} was refused")


@pytest.mark.full
@at_least(solved=40, with_causes=6)
@settings(max_examples=settings().max_examples * 2 // 3)
@given(st.sampled_from(EXAMPLES), st.randoms(use_true_random=True))
def test_any_design_that_solves_has_a_true_memorial_and_a_diff(solve, path, rng):
    results = solved_mutant(solve, path, rng)
    assert_equations_hold(memorial_html(results, for_pdf=True))
    comparison = compare("new", "old", example(path.name), results)
    assert as_markdown([comparison], None)
    explained = [result for result in json.loads(as_json([comparison]))["results"] if result["causes"]]
    for result in explained:
        assert sum(cause["delta"] for cause in result["causes"]) == pytest.approx(
            result["new"] - result["old"], abs=1e-6
        )
    count("with_causes", when=explained)
