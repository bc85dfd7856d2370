import json
import queue
import re
import subprocess
import sys
import threading
from pathlib import Path
from xml.etree import ElementTree

import pytest

from pumpspec.cli.listing import LISTS
from pumpspec.report.files import write_atomically
from tests.support import LINE

FAILING = LINE.replace("40 mm", "25 mm")
BROKEN = LINE.replace("35 m", "35")


@pytest.mark.parametrize(("text", "status"), [(LINE, 0), (FAILING, 1), (BROKEN, 2), ("", 2), (b"\x00\x01\x02", 2)])
def test_exit_statuses(cli, write, text, status):
    write(text)
    for command in (["check"], ["results"], ["build", "--format", "html,json"], ["export", "--to", "bom"]):
        done = cli(*command, "spec.yaml")
        assert done.exit_code == status
        assert done.stderr.startswith("spec.yaml:") == (status == 2)
    assert Path("build/spec.html").exists() == (status < 2)


def test_strict_and_language(cli, write):
    write(LINE)
    assert cli("check", "spec.yaml", "--strict").exit_code == 1
    assert "NÃO VERIFICADO" in cli("check", "spec.yaml").stdout
    assert "NOT CHECKED" in cli("check", "spec.yaml", "--language", "en").stdout


def test_a_folder_is_searched_and_a_bad_spec_stops_no_other(cli, write):
    files = {
        "a/bad.yaml": BROKEN,
        "a/one.yaml": LINE,
        "b/one.yaml": FAILING,
        "_part.yaml": BROKEN,
        ".git/x.yaml": BROKEN,
    }
    for name, text in {**files, "compose.yml": "services: {}", "pyproject.toml": "[tool.x]\npumpspec = '1'"}.items():
        write(text, name)
    done = cli("build", ".", "--format", "json", "--jobs", "2")
    assert done.exit_code == 2
    assert [line.split()[0] for line in done.stdout.splitlines()[-3:]] == ["a/bad.yaml", "a/one.yaml", "b/one.yaml"]
    assert [json.loads(Path(f"build/{folder}/one.json").read_text())["status"] for folder in "ab"] == ["warn", "fail"]


@pytest.mark.parametrize("text", [LINE.replace("pumpspec: 1\n", ""), "extends: _base.yaml"])
def test_a_spec_that_forgot_its_version_is_not_skipped(cli, write, text):
    write(text)
    assert "pumpspec: 1" in cli("check", ".").stderr


WAIVED = FAILING + 'criteria: {waive: [{check: npsh, reason: "100%\\n::error::<b>&"}]}'


def test_github_annotations_point_at_lines(cli, write):
    lines = cli("check", write(WAIVED), write(BROKEN, "b,c.yaml"), "--format", "github").stdout.splitlines()
    assert any(line.startswith("::error file=spec.yaml,line=9,") and "Velocidade" in line for line in lines)
    assert any(line.startswith("::error file=b%2Cc.yaml,line=11,col=15") for line in lines)
    assert any(line.endswith("100%25%0A::error::<b>&") for line in lines)


def test_github_gets_failures_first_a_capped_list_of_errors_and_a_summary(cli, write, monkeypatch):
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", write("earlier\n", "summary.md"))
    many = LINE + "".join(f"wrong{n}: 1\n" for n in range(80))
    specs = write(LINE, "a.yaml"), write(many, "b.yaml"), write(FAILING, "c.yaml")
    notes = [line for line in cli("check", *specs, "--format", "github").stdout.splitlines() if line.startswith("::")]
    levels = [line.split()[0] for line in notes]
    assert levels == sorted(levels) and "::warning" in levels
    assert any("file=c.yaml" in line for line in notes[:10])
    errors = [line for line in notes if "file=b.yaml" in line]
    assert (len(errors), errors[-1].endswith("and 30 more errors")) == (51, True)
    summary = Path("summary.md").read_text()
    assert summary.startswith("earlier\n")
    assert len(re.findall(r"^    [abc]\.yaml:\d+: ", summary, re.MULTILINE)) == len(notes)


def test_no_name_can_give_orders_to_a_ci_runner(cli, write):
    models = ("::warning::x", "##[error]y")
    rows = "".join(f"{model};3500;150;{q};{h}\n" for model in models for q, h in ((0, 3), (2, 2.5), (4, 1)))
    write("model;speed (rpm);impeller (mm);Q (m3/h);H (m)\n" + rows, "c.csv")
    done = cli("check", write(LINE.partition("pumps:")[0] + "pumps: [{catalog: c.csv}]\n", "::error::.yaml"))
    assert "warning::x" in done.stdout and "[error]y" in done.stdout
    assert not re.search(r"^\s*::|##\[", done.stdout, re.MULTILINE)


@pytest.mark.parametrize(
    ("flags", "engine"),
    [
        ("", None),
        ("--engine PlutoPrint", "plutoprint"),
        ("--watch", "plutoprint"),
        ("--watch --engine weasyprint", "weasyprint"),
    ],
)
def test_the_engine_is_the_one_asked_for_or_the_quickest_when_watching(cli, write, monkeypatch, flags, engine):
    monkeypatch.setattr("pumpspec.report.rendering.rendered", lambda *arguments: str(arguments[-1]).encode())
    monkeypatch.setattr("pumpspec.report.pdf.engines.quickest", lambda: "plutoprint")
    monkeypatch.setattr("pumpspec.cli.watching.watch", lambda paths, run: run())
    assert cli("build", write(LINE), *flags.split()).exit_code == 0
    assert Path("build/spec.pdf").read_text() == str(engine)


def test_junit_has_a_test_per_check(cli, write):
    suites = ElementTree.fromstring(cli("check", write(WAIVED), write(BROKEN, "b.yaml"), "--format", "junit").stdout)
    assert suites.get("errors") == "1"
    assert suites.find(".//testcase[@name='discharge_velocity']/failure") is not None
    assert suites.find(".//testcase[@name='npsh']/skipped").get("message").endswith("<b>&")


def test_explain_says_what_it_cannot_explain(cli, write):
    write(LINE)
    assert "design.head" in cli("explain", "spec.yaml", "design.haed").stderr
    assert "design.flow" in cli("explain", "spec.yaml", "design").stderr
    assert "null" in cli("explain", "spec.yaml", "surge.celerity").stdout


def test_lists_schema_and_version(cli):
    assert len(LISTS) >= 5
    assert all(cli("list", name).stdout.strip() for name in LISTS)
    assert "elbow_90: joelho 90°" in cli("list", "fittings").stdout
    assert cli("list", "fitings").exit_code == 2
    assert "demand" in json.loads(cli("schema").stdout)["properties"]
    assert cli("--version").stdout.startswith("pumpspec ")


def test_watch_reruns_when_an_extended_file_changes(write):
    write(LINE, "other/_base.yaml")
    command = [
        sys.executable,
        "-m",
        "pumpspec",
        "check",
        "--watch",
        write("pumpspec: 1\nextends: ../other/_base.yaml", "a/a.yaml"),
    ]
    lines = queue.Queue()

    def next_run():
        return "".join(iter(lambda: (line := lines.get(timeout=60)) and ("" if "Watching" in line else line), ""))

    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8") as process:
        threading.Thread(target=lambda: list(map(lines.put, process.stdout)), daemon=True).start()
        try:
            assert "NÃO ATENDE" not in next_run()
            write_atomically(Path("other/_base.yaml"), FAILING.encode())
            assert "NÃO ATENDE" in next_run()
        finally:
            process.kill()
