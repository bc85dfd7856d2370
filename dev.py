"""Runs a task in the project's own environment, which it creates in .venv on first use.

python3 dev.py example   build an example's memorial
python3 dev.py test      run the tests; further arguments go to pytest
python3 dev.py lint      ruff, mypy and import-linter
python3 dev.py bench     the benchmarks
python3 dev.py generate  rewrite the schemas and the spec reference
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
BIN = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
TASKS = {
    "example": [["pumpspec", "build", "specs/lift-station.yaml"]],
    "test": [["python", "-m", "pytest", "-q", "-n", "auto"]],
    "lint": [["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"]],
    "bench": [["python", "-m", "benchmarks.run"]],
    "generate": [["python", "-m", "tools.generate"]],
}


def run(program: str, *arguments: str) -> None:
    if status := subprocess.call([str(BIN / program), *arguments], cwd=ROOT):
        sys.exit(status)


def install(extras: str) -> None:
    """Only if the environment is missing, has moved, or was made for other requirements."""
    requirements = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(requirements + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "installed"
    installed = stamp.read_text() if stamp.exists() else ""
    if installed in (digest + extras, f"{digest}[dev]"):
        return
    if not installed.startswith(digest):
        print("Creating the environment in .venv; this takes a minute or two, once.", flush=True)
        venv.create(ENVIRONMENT, with_pip=True, clear=True)
    run(
        "python",
        "-m",
        "pip",
        "install",
        "-q",
        "--disable-pip-version-check",
        "-c",
        "constraints.txt",
        "-e",
        f".{extras}",
    )
    run("python", "-m", "compileall", "-q", "pumpspec")
    stamp.write_text(digest + extras)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("pumpspec needs Python 3.11 or later.")
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    install("" if sys.argv[1] == "example" else "[dev]")
    for command in TASKS[sys.argv[1]]:
        run(*command, *sys.argv[2:])


if __name__ == "__main__":
    main()
