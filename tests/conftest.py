import gc
import os
from functools import partialmethod

# As in the command itself, and before numpy is imported: its threads would only take the other workers' cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings
from jinja2 import FileSystemBytecodeCache
from jinja2.sandbox import SandboxedEnvironment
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


def pytest_collection_finish():
    """Spare the garbage collector from searching all the imported libraries again and again, as the command does."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session", autouse=True)
def templates_compiled_once(tmp_path_factory):
    """Compiling the templates is over half the cost of a memorial. Jinja compiles one again if its text differs."""
    cache = FileSystemBytecodeCache(str(tmp_path_factory.mktemp("templates")))
    with pytest.MonkeyPatch.context() as patch:
        with_cache = partialmethod(SandboxedEnvironment.__init__, bytecode_cache=cache)
        patch.setattr(SandboxedEnvironment, "__init__", with_cache)
        yield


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
