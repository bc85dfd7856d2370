"""Runs a task in the project's own environment, which it creates in .venv on first use.

python3 dev.py example   build an example's memorial
python3 dev.py test      run the quick tier of the tests; further arguments go to pytest
python3 dev.py full      run the rest of the tests, which are marked `full`
python3 dev.py lowest    run both tiers on the lowest versions that pyproject.toml allows
python3 dev.py lint      ruff, mypy and import-linter
python3 dev.py bench     the benchmarks
python3 dev.py generate  rewrite the schemas and the spec reference
"""

import hashlib
import os
import re
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PYTEST_ON_EVERY_CORE = ["python", "-m", "pytest", "-q", "-n", "auto", "--dist", "worksteal"]
TASKS = {
    "example": [["pumpspec", "build", "specs/lift-station.yaml"]],
    "test": [[*PYTEST_ON_EVERY_CORE, "-m", "not full"]],
    "full": [[*PYTEST_ON_EVERY_CORE, "-m", "full"]],
    "lowest": [["python", "-m", "pytest", "-q"]],
    "lint": [["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"]],
    "bench": [["python", "-m", "benchmarks.run"]],
    "generate": [["python", "-m", "tools.generate"]],
}


def lowest_versions() -> str:
    """Return the text of a constraints file that pins each dependency at its lower bound in pyproject.toml."""
    bounds = re.findall(r'^  "([\w.-]+)>=([\d.]+)', (ROOT / "pyproject.toml").read_text("utf-8"), re.MULTILINE)
    return "".join(f"{name}=={version}\n" for name, version in bounds)


class Environment:
    """A virtual environment in `folder`, whose libraries are held to the constraints in `pins`.

    Where a pinned version cannot be installed, the newest is tried, unless the environment must be `exact`.
    """

    def __init__(self, folder: Path, pins: str, exact: bool = False) -> None:
        self.folder = folder
        self.pins = pins
        self.exact = exact

    def call(self, program: str, *arguments: str, quiet: bool = False) -> int:
        """Run one of the environment's programs, and return its exit status."""
        command = [str(self.folder / ("Scripts" if os.name == "nt" else "bin") / program), *arguments]
        output = subprocess.DEVNULL if quiet else None
        return subprocess.call(command, cwd=ROOT, stdout=output, stderr=output)

    def loads(self, module: str) -> bool:
        """Return whether a module can be imported in the environment."""
        return self.call("python", "-c", f"import {module}", quiet=True) == 0

    def pip(self, *arguments: str, quiet: bool = False) -> bool:
        """Run `pip install`, and return whether it succeeded."""
        command = ("-m", "pip", "install", "-q", "--disable-pip-version-check", *arguments)
        return self.call("python", *command, quiet=quiet) == 0

    def pinned(self, extras: str, quiet: bool) -> bool:
        """Install the project at the pinned versions, and return whether that succeeded.

        Only wheels are taken, because compiling a library needs tools that few machines have.
        """
        return self.pip("--only-binary", ":all:", "-c", str(self.folder / "pins.txt"), "-e", f".{extras}", quiet=quiet)

    def require(self, extras: str) -> None:
        """Install the project with these extras, such as `[dev]`, or exit if that is impossible."""
        if self.pinned(extras, quiet=not self.exact):
            return
        if not self.exact:
            print("The tested versions cannot be installed here; trying the newest instead.", flush=True)
        if self.exact or not self.pip("--prefer-binary", "-e", f".{extras}"):
            sys.exit("The libraries could not be installed.")

    def attempt(self, extra: str) -> None:
        """Try to install an extra that has no wheel for some machines, and that the rest can do without."""
        if self.pinned(f"[{extra}]", quiet=True):
            return
        if self.exact or not self.pip("--only-binary", ":all:", "-e", f".[{extra}]", quiet=True):
            print(f"The extra `{extra}` cannot be installed here; going on without it.", flush=True)

    def install(self, extras: str) -> None:
        """Create and fill the environment, unless it is up to date.

        It is made anew if it has moved, or was made for other requirements or another Python.
        """
        made_for = (ROOT / "pyproject.toml").read_bytes() + os.fsencode(f"{self.pins}{ROOT}{sys.version_info[:2]}")
        digest = hashlib.sha256(made_for).hexdigest()
        stamp = self.folder / "installed"
        installed = stamp.read_text() if stamp.exists() else ""
        if installed in (digest + extras, f"{digest}[dev]"):
            return
        if not installed.startswith(digest):
            print(f"Creating the environment in {self.folder}; this takes a minute or two, once.", flush=True)
            venv.create(self.folder, with_pip=True, clear=True)
        (self.folder / "pins.txt").write_text(self.pins, "utf-8")
        self.require(extras)
        # WeasyPrint cannot be imported without Pango.
        if extras or not self.loads("weasyprint"):
            self.attempt("fast")
        if extras:
            self.attempt("oracle")
        self.call("python", "-m", "compileall", "-q", "pumpspec")
        stamp.write_text(digest + extras)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("pumpspec needs Python 3.11 or later.")
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    task, arguments = sys.argv[1], sys.argv[2:]
    if task == "lowest":
        environment = Environment(ROOT / ".venv" / "lowest", lowest_versions(), exact=True)
    else:
        environment = Environment(ROOT / ".venv", (ROOT / "constraints.txt").read_text("utf-8"))
    environment.install("" if task == "example" else "[dev]")
    for command in TASKS[task]:
        if status := environment.call(*command, *arguments):
            sys.exit(status)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
