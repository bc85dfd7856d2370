"""What several commands take and do alike."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from pumpspec.cli.terminal import refuse
from pumpspec.pipeline import solve
from pumpspec.report.files import write_atomically
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import SpecError
from pumpspec.spec.loading import load

Paths = Annotated[list[Path], typer.Argument(metavar="PATH...", help="Specs, or folders to search for them.")]
SpecFile = Annotated[Path, typer.Argument(metavar="SPEC", help="A YAML or TOML spec.")]
Output = Annotated[Path | None, typer.Option("--output", "-o", help="The file to write; by default, standard output.")]
Watch = Annotated[bool, typer.Option("--watch", help="Rerun when a spec or any file that it uses changes.")]
Language = Annotated[
    Literal["pt-BR", "en"] | None, typer.Option(case_sensitive=False, help="By default, the spec's `report.language`.")
]


def solved_or_refused(spec: Path) -> Results:
    try:
        return solve(load(spec))
    except SpecError as error:
        refuse(error)


def write_output(output: Path | None, content: bytes) -> None:
    if output is None:
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
        sys.stdout.flush()
        return
    try:
        write_atomically(output, content)
    except OSError as error:
        refuse(f"error: cannot write {output}: {error.strerror}")
