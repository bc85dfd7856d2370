import os

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

import pumpspec
from pumpspec.cli.main import app

# Errors follow the user's language. This also holds for the processes that tests start.
os.environ.pop("LC_ALL", None)
os.environ["LC_MESSAGES"] = "C"
os.environ["PUMPSPEC_NO_PROGRESS"] = "1"  # or a slow machine would add lines to standard error

# Seeded, and quick. `--hypothesis-profile thorough` searches much further.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("thorough", settings.get_profile("seeded"), derandomize=False, max_examples=2000)
settings.load_profile("seeded")


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file in an empty folder, which is also the working directory."""
    monkeypatch.chdir(tmp_path)

    def write(content, name="spec.yaml"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return write


@pytest.fixture
def solve(write):
    return lambda text, name="spec.yaml": pumpspec.solve(pumpspec.load(write(text, name)))


@pytest.fixture
def refusal(solve):
    def refusal(text, name="spec.yaml"):
        with pytest.raises(pumpspec.SpecError) as caught:
            solve(text, name)
        return str(caught.value)

    return refusal


@pytest.fixture
def cli(write):
    return lambda *arguments: CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
