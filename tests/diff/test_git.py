import json
import shlex
from pathlib import Path

import pytest
from ruamel.yaml import YAML

from tests.support import LINE, ROOT, SYSTEM
from tools.transcripts import shell

CURVE = "Q (m3/h); H (m)\n0; 60\n100; 50\n150; 37\n"


@pytest.fixture
def git(write, tmp_path):
    def git(command):
        done = shell(command, tmp_path)
        assert done.returncode == 0, done.stdout
        return done.stdout

    write(SYSTEM, "specs/_system.yaml")
    write("pumpspec: 1\nextends: _system.yaml\npumps: [{curve: {file: ../curves/a b.csv}}]\n", "specs/pump.yaml")
    write(CURVE, "curves/a b.csv")
    write(LINE, "specs/line.yaml")
    git("git init -q -b main . && git add . && git commit -qm first")
    return git


def states(cli, *paths):
    report = json.loads(cli("diff", *paths, "--against", "HEAD", "--format", "json").stdout)
    return {Path(each["spec"]).name: each for each in (report if isinstance(report, list) else [report])}


def test_the_old_side_reads_its_own_files(git, write, cli):
    write(SYSTEM.replace("30 m,", "32 m,"), "specs/_system.yaml")
    write(CURVE.replace("50\n", "51\n"), "curves/a b.csv")
    before = git("git status --porcelain")
    report = states(cli, "specs")
    assert [each["path"] for each in report["pump.yaml"]["inputs"]] == ["system.static_head", "pumps[0].curve"]
    assert report["line.yaml"]["state"] == "unchanged"
    assert git("git status --porcelain") == before


def test_new_deleted_and_renamed_specs(git, write, cli, monkeypatch):
    git("mv specs/line.yaml specs/renamed.yaml && rm specs/pump.yaml")
    write("pumpspec: 1\ndemand: {flow: 1 L/s}\nsystem: {static_head: 1 m, loss: 1 m}\n", "specs/new.yaml")
    monkeypatch.chdir("specs")
    report = states(cli, ".")
    assert {name: each["state"] for name, each in report.items()} == {
        "new.yaml": "added",
        "pump.yaml": "deleted",
        "renamed.yaml": "unchanged",
    }
    assert report["renamed.yaml"]["old_spec"] == "line.yaml"
    assert states(cli, "pump.yaml")["pump.yaml"]["state"] == "deleted"


def test_an_invalid_side(git, write, cli):
    write(LINE.replace("35 m", "35"), "specs/line.yaml")
    assert cli("diff", "specs", "--against", "HEAD").exit_code == 2
    git("git commit -qam broken")
    write(LINE, "specs/line.yaml")
    done = cli("diff", "specs/line.yaml", "--against", "HEAD", "--language", "en")
    assert done.exit_code == 0
    assert "old version does not validate" in done.stdout
    assert "line.yaml:11" in done.stdout


def test_a_revision_that_is_not_there(git, cli, tmp_path, tmp_path_factory):
    git(f"git commit -q --allow-empty -m second && git clone -q --depth 1 {tmp_path.as_uri()} shallow")
    outside = tmp_path_factory.mktemp("outside")
    for path, revision, says in (
        ("shallow/specs", "HEAD~1", "shallow"),
        ("specs", "--output=x", "no revision"),
        (outside, "HEAD", "not in a git repository"),
    ):
        done = cli("diff", path, f"--against={revision}")
        assert (done.exit_code, says in done.stderr) == (2, True), done.stderr


def recipe(name):
    return YAML(typ="safe").load(ROOT / name)


def test_the_ci_recipes_run(git, write, tmp_path):
    base = git("git rev-parse HEAD").strip()
    git("git rm -q specs/pump.yaml")
    write(LINE.replace("35 m", "50 m"), "specs/line.yaml")
    git("git commit -qam longer")
    github = [step["run"] for step in recipe("ci/github-workflow.yml")["jobs"]["designs"]["steps"] if "run" in step]
    hook = recipe(".pre-commit-hooks.yaml")[0]
    commands = [
        *github,
        *recipe("ci/gitlab-job.yml")["designs"]["script"],
        shlex.join([*hook["entry"].split(), *hook["args"]]),
    ]
    variables = {"BASE": base, "CI_MERGE_REQUEST_DIFF_BASE_SHA": base, "GITHUB_STEP_SUMMARY": "summary.md"}
    ours = [command for command in commands if "pumpspec " in command and "pip install" not in command]
    assert len(ours) == 7
    for command in ours:
        done = shell(f"set -e\n{command}", tmp_path, **variables)
        assert done.returncode == 0, (command, done.stdout)
    assert (tmp_path / "build/line.pdf").exists()
    assert "<testsuite" in (tmp_path / "checks.xml").read_text()
    assert all("35 m | 50 m" in (tmp_path / name).read_text() for name in ("summary.md", "build/diff.md"))
