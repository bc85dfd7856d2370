import json
import shlex
import shutil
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


def worsened(write, spec="specs/line.yaml"):
    write(Path(spec).read_text().replace("40 mm", "25 mm"), spec)


def gate(cli, *paths, on="change", against="HEAD"):
    return cli("diff", *paths, "--against", against, "--fail-on", on)


def curve_change(cli, against="HEAD"):
    report = json.loads(cli("diff", "specs/pump.yaml", "--against", against, "--format", "json").stdout)
    return report["state"], [each["path"] for each in report["inputs"]]


CHANGED = ("changed", ["pumps[0].curve"])


@pytest.fixture
def submodule(git, write):
    """`curves` becomes one, with a spec of its own."""
    write(LINE, "curves/inner.yaml")
    git("git rm -qr --cached curves && cd curves && git init -q && git add . && git commit -qm curves")
    git("git submodule -q add ./curves curves && git submodule -q absorbgitdirs && git commit -qam submodule")


def test_a_curve_and_a_spec_in_a_submodule(git, submodule, write, cli):
    assert gate(cli, ".").exit_code == 0
    write(CURVE.replace("50\n", "51\n"), "curves/a b.csv")
    worsened(write, "curves/inner.yaml")
    git("git -C curves commit -qam changed")
    assert curve_change(cli) == CHANGED
    assert [gate(cli, path, on="regression").exit_code for path in (".", "curves/inner.yaml")] == [1, 1]


def test_a_submodule_that_has_since_been_removed(git, submodule, write, cli):
    git("git rm -q curves")
    write(CURVE.replace("50\n", "51\n"), "curves/a b.csv")
    assert curve_change(cli) == CHANGED
    git("rm -rf .git/modules")
    done = gate(cli, "specs", on="regression")
    assert (done.exit_code, "a b.csv could not be compared: the submodule curves" in done.stderr) == (2, True)
    assert cli("diff", "specs", "--against", "HEAD").exit_code == 0


@pytest.mark.skipif(not shutil.which("git-lfs"), reason="needs Git LFS")
def test_a_curve_in_lfs(git, write, cli):
    git(
        "git lfs install --local && git lfs track '*.csv' && git add . && git add --renormalize . && git commit -qm lfs"
    )
    assert git("git show 'HEAD:curves/a b.csv'").startswith("version https://git-lfs")
    write(CURVE.replace("50\n", "51\n"), "curves/a b.csv")
    assert curve_change(cli) == CHANGED
    git("rm -r .git/lfs/objects")
    done = gate(cli, "specs", on="regression")
    assert (done.exit_code, "git lfs fetch" in done.stderr) == (2, True)
    write(CURVE, "curves/a b.csv")
    assert gate(cli, "specs").exit_code == 0


def test_a_curve_that_git_stores_through_a_filter(git, write, cli):
    write("*.csv filter=secret", ".gitattributes")
    git("for way in clean smudge; do git config filter.secret.$way 'tr 0-9 5-90-4'; done")
    git("git add . && git add --renormalize . && git commit -qm filtered")
    assert gate(cli, "specs").exit_code == 0


def test_a_curve_that_git_does_not_track_is_not_passed(git, cli):
    git("git rm -qr --cached curves && git commit -qm untracked")
    assert gate(cli, "specs", on="regression").exit_code == 2


@pytest.mark.parametrize("typed", ["Sucção", "succ\u0327a\u0303o"], ids=["letter case", "Unicode form"])
def test_a_name_spelt_otherwise_than_in_git(git, write, cli, typed):
    """The disk of a Windows or a Mac answers to the typed spelling; here it is renamed to do so."""
    write(LINE, "sucção/sucção.yaml")
    write(f"pumpspec: 1\nextends: ../specs/_system.yaml\npumps: [{{curve: {{file: {typed}.csv}}}}]\n", "sucção/p.yaml")
    write(CURVE, "sucção/sucção.csv")
    git("git add . && git commit -qm accents")
    for suffix in (".yaml", ".csv"):
        Path("sucção/sucção" + suffix).rename(f"sucção/{typed}{suffix}")
    Path("sucção").rename(typed)
    assert gate(cli, typed).exit_code == 0
    worsened(write, f"{typed}/{typed}.yaml")
    assert states(cli, typed)[f"{typed}.yaml"]["state"] == "changed"


def test_links_are_followed_as_they_were(git, write, cli):
    write(CURVE.replace("50\n", "51\n"), "other/a b.csv")
    git("git mv curves first && ln -s first curves && git add . && git commit -qm linked && ln -s specs untracked")
    assert gate(cli, "untracked/line.yaml", "specs").exit_code == 0
    git("rm curves && ln -s other curves")
    assert curve_change(cli) == CHANGED


def test_line_ends_do_not_change_a_logo(git, write, cli):
    logo = '<svg xmlns="http://www.w3.org/2000/svg">\n</svg>\n'
    write(logo, "specs/logo.svg"), write(LINE + "report: {logo: logo.svg}", "specs/line.yaml")
    git("git add . && git commit -qm logo")
    write(logo.replace("\n", "\r\n"), "specs/logo.svg")
    assert gate(cli, "specs").exit_code == 0


def test_inside_a_hook_of_a_worktree(git, write, cli, monkeypatch, tmp_path):
    git("git worktree add -q tree")
    monkeypatch.chdir("tree")
    monkeypatch.setenv("GIT_DIR", str(tmp_path / ".git/worktrees/tree"))
    assert gate(cli, "specs").exit_code == 0


def test_a_repository_on_another_drive(git, cli, monkeypatch):
    def across_drives(path, start=None):
        raise ValueError("path is on mount 'D:', start on mount 'C:'")

    git("rm specs/line.yaml")
    with monkeypatch.context() as patch:
        patch.setattr("os.path.relpath", across_drives)
        report = states(cli, "specs")
    assert report["line.yaml"]["state"] == "deleted"


def test_the_output_spares_what_only_the_old_side_reads(git, write, cli):
    write("broken: [", "specs/pump.yaml")
    assert cli("diff", "specs/pump.yaml", "--against", "HEAD", "-o", "curves/a b.csv").exit_code == 2
    assert Path("curves/a b.csv").read_text() == CURVE


def recipe(name):
    return YAML(typ="safe").load(ROOT / name)


@pytest.mark.full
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
    variables = {"CI_MERGE_REQUEST_DIFF_BASE_SHA": base, "GITHUB_STEP_SUMMARY": "summary.md"}
    ours = [command for command in commands if "pumpspec " in command and "pip install" not in command]
    assert len(ours) == 7
    for command in ours:
        done = shell(f"set -e\n{command}", tmp_path, **variables)
        assert done.returncode == 0, (command, done.stdout)
    assert (tmp_path / "build/line.pdf").exists()
    assert "<testsuite" in (tmp_path / "checks.xml").read_text()
    assert all("35 m | 50 m" in (tmp_path / name).read_text() for name in ("summary.md", "build/diff.md"))


def test_a_file_outside_the_repository_cannot_pass_a_gate(git, write, cli, tmp_path_factory):
    curve = tmp_path_factory.mktemp("outside") / "curve.csv"
    curve.write_text(CURVE)
    write(SYSTEM + f"pumps: [{{curve: {{file: {curve}}}}}]\n", "specs/out.yaml")
    git("git add . && git commit -qm second")
    plain, gated = (cli("diff", "specs", "--against", "HEAD", *more) for more in ((), ("--fail-on", "regression")))
    assert (plain.exit_code, gated.exit_code) == (0, 2)
    assert "outside the repository" in gated.stderr
