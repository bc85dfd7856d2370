"""Runs what a page of the docs shows, in an empty folder, and gives the page back with the true output.

A block marked `yaml file=NAME` is written to that file. In a `console` block, each `$ ` line is run in bash.
A comment `<!-- run: COMMAND -->` is run unseen; `$SPECS` is the folder of examples.
A comment `<!-- shown: COMMAND -->` before a `console` block cuts its output down, so that its lines suit any shell.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
_BLOCK = re.compile(
    r"<!-- run: (?P<hidden>[^\n]*) -->|"
    r"(?P<note><!-- shown: (?P<cut>[^\n]*) -->\n\n)?^```(?:console|\w+ file=(?P<file>\S+))\n(?P<body>.*?)^```",
    re.MULTILINE | re.DOTALL,
)
GIT_IDENTITY = {
    f"GIT_{role}_{part}": value
    for role in ("AUTHOR", "COMMITTER")
    for part, value in (("NAME", "Example"), ("EMAIL", "example@example.com"))
}


def shell(command: str, folder: Path, **variables: str) -> subprocess.CompletedProcess[str]:
    """Run a command in bash, with this environment's `pumpspec` and none of the user's git settings.

    The result's `stdout` holds standard error too. `variables` are added to the environment.
    """
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    fixed = {
        "PATH": path,
        "LC_ALL": "C.UTF-8",
        "LANGUAGE": "",
        "PUMPSPEC_NO_PROGRESS": "1",
        "SPECS": str(ROOT / "specs"),
        "GIT_CONFIG_GLOBAL": os.devnull,
        **GIT_IDENTITY,
        **variables,
    }
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("GIT_", "GITHUB_"))}
    return subprocess.run(
        ["bash", "-c", command],
        cwd=folder,
        env=inherited | fixed,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        check=False,
    )


def _transcript(block: re.Match[str], folder: Path) -> str:
    """Run the commands of a `console` block, and return the block with their output. A traceback is an error."""
    commands = [line.removeprefix("$ ") for line in block["body"].splitlines() if line.startswith("$ ")]
    pipe = f" 2>&1 | {block['cut']}" if block["cut"] else ""
    shown = "".join(f"$ {command}\n{shell(command + pipe, folder).stdout}" for command in commands)
    if "Traceback (most recent call last)" in shown:
        raise RuntimeError(shown)
    return f"{block['note'] or ''}```console\n{shown}```"


def _run_block(block: re.Match[str], folder: Path) -> str:
    """Carry out one match of `_BLOCK` in `folder`, and return the text that the page should have in its place."""
    if block["hidden"]:
        shell(block["hidden"], folder).check_returncode()
        return block[0]
    if block["file"]:
        file = folder / block["file"]
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(block["body"], encoding="utf-8")
        return block[0]
    return _transcript(block, folder)


def refreshed(page: str) -> str:
    """Return a page's text with the true output in its `console` blocks. They run in order, in one folder."""
    with tempfile.TemporaryDirectory() as folder:
        return _BLOCK.sub(lambda block: _run_block(block, Path(folder)), page)
