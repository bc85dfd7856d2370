import re
import tomllib

import pytest

import dev
from tests.support import ROOT


def test_every_dependency_has_a_lowest_version_to_test():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert dev.lowest_versions().split() == [each.split(";")[0].replace(">=", "==") for each in project["dependencies"]]


def test_ci_runs_the_quick_tier_and_then_all_the_rest():
    tasks = re.findall(r"^python3 dev.py (\w+)$", (ROOT / ".ci" / "run").read_text(encoding="utf-8"), re.MULTILINE)
    assert tasks == ["lint", "test", "full"]
    assert [dev.TASKS[task][0][-2:] for task in ("test", "full")] == [["-m", "not full"], ["-m", "full"]]


class Machine(dev.Environment):
    """Fails each command that holds one of `lacks`, and keeps the others."""

    def __init__(self, folder, lacks, exact=False):
        super().__init__(folder, "", exact)
        self.lacks, self.done = lacks, []

    def call(self, *command, quiet=False):
        failed = any(word in " ".join(command) for word in self.lacks)
        self.done += [] if failed else [command[-1]]
        return int(failed)


@pytest.fixture(autouse=True)
def no_real_environment(monkeypatch):
    monkeypatch.setattr(dev.venv, "create", lambda *arguments, **options: None)


@pytest.mark.parametrize(
    ("extras", "lacks", "installed"),
    [
        ("", [], ["."]),
        ("", ["import weasyprint"], [".", ".[fast]"]),
        ("", ["import weasyprint", "[fast]"], ["."]),
        ("[dev]", ["pins.txt", "[oracle]"], [".[dev]", ".[fast]"]),
    ],
    ids=["Pango", "no Pango", "nor a wheel of PlutoPrint", "a newer Python"],
)
def test_a_missing_wheel_does_not_stop_the_install(tmp_path, extras, lacks, installed):
    machine = Machine(tmp_path, lacks)
    machine.install(extras)
    assert [each for each in machine.done if each.startswith(".")] == installed


def test_the_lowest_versions_are_never_swapped_for_others(tmp_path):
    with pytest.raises(SystemExit):
        Machine(tmp_path, ["pins.txt"], exact=True).install("[dev]")
