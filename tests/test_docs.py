import json
import re
import shlex
import tomllib

import jsonschema
import pytest
from ruamel.yaml import YAML

import pumpspec
from pumpspec.report.schemas import results_schema, spec_schema
from tests.support import EXAMPLES, ROOT, SPECS, example, tiered
from tools.generate import GENERATED
from tools.transcripts import shell


def is_quick_to_generate(name):
    """Each command that a page shows starts a process, so of those pages the quick tier has only the README."""
    return name == "README.md" or "```console" not in (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", [tiered(name, is_quick=is_quick_to_generate(name)) for name in GENERATED])
def test_generated_files_and_shown_output_are_current(name):
    assert (ROOT / name).read_text(encoding="utf-8") == GENERATED[name](), "run `python3 dev.py generate`"


def test_links_between_pages_lead_somewhere():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
    links = [(page, target) for page in pages for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8"))]
    assert len(links) > 40
    assert [(page.name, target) for page, target in links if not (page.parent / target).exists()] == []


def test_only_the_tutorials_show_a_refusal():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
    refusing = {page.stem for page in pages if re.search(r":\d+:\d+: error?: ", page.read_text(encoding="utf-8"))}
    assert refusing == {"tutorial", "tutorial-pt"}


def test_every_key_has_a_description_and_an_example_that_fits():
    schema = spec_schema()
    for each in (schema, results_schema()):
        jsonschema.Draft202012Validator.check_schema(each)
    assert len(schema["$defs"]) > 20
    for section in (schema, *schema["$defs"].values()):
        for name, key in section["properties"].items():
            assert key["description"], name
            own = {**key, "$defs": schema["$defs"]} if name != "scenarios" else {}
            jsonschema.Draft202012Validator(own).validate(key["examples"][0])


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_examples_and_their_results_fit_the_schemas(path):
    text = path.read_text(encoding="utf-8")
    spec = tomllib.loads(text) if path.suffix == ".toml" else YAML(typ="safe").load(text)
    jsonschema.Draft202012Validator(spec_schema()).validate(spec)
    results = example(path.name)
    published = json.loads(json.dumps(pumpspec.as_dict(results), allow_nan=False))
    jsonschema.Draft202012Validator(results_schema()).validate(published)
    assert (results.status == "fail") == ("as-published" in path.name)


@pytest.mark.full
def test_an_installed_wheel_starts_and_builds_in_an_empty_folder(tmp_path):
    steps = (
        f"python -m build --wheel --no-isolation -o wheel {shlex.quote(str(ROOT))}",
        "python -m zipfile -e wheel/*.whl site && mkdir empty && cd empty && export PYTHONPATH=../site",
        "python -c 'import pumpspec; print(pumpspec.__file__)'",
        "python -m pumpspec init && python -m pumpspec build projeto.yaml",
        f"cp -r {shlex.quote(str(SPECS))} examples && {{ python -m pumpspec build examples --format html -o all; [ $? = 1 ]; }}",
    )
    done = shell(" && ".join(steps), tmp_path)
    assert done.returncode == 0, done.stdout
    assert str(tmp_path / "site") in done.stdout or "../site" in done.stdout
    assert (tmp_path / "empty/build/projeto.pdf").read_bytes().startswith(b"%PDF")
    assert {path.stem for path in (tmp_path / "empty/all").iterdir()} == {path.stem for path in EXAMPLES}
