"""The `init` command."""

import os
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from pumpspec.cli.options import Language
from pumpspec.cli.starters import JOBS, SPELLINGS, job_named, starter
from pumpspec.cli.streams import refuse, say
from pumpspec.messages import msg, reason_of
from pumpspec.spec.diagnostics import SpecError, suggestion
from pumpspec.spec.document import SUFFIXES


def _starter_files(file: Path, name: str | None) -> dict[Path, bytes]:
    """Return the content of each file to create: the starter for the job called `name`, or the plain one for None."""
    if name is None:
        suffix = ".toml" if file.suffix.lower() == ".toml" else ".yaml"
        return {file: (files("pumpspec.cli") / f"_starter{suffix}").read_bytes()}
    job = job_named(name)
    if job is None:
        advice = suggestion(name, SPELLINGS, msg("use one of: {names}", names=", ".join(JOBS)))
        refuse(msg("--for has no {name!r}; {suggestion}", name=name, suggestion=advice))
    try:
        return starter(job, file)
    except SpecError as error:
        refuse(error)


def _create(contents: dict[Path, bytes]) -> None:
    """Create all the files. If one cannot be written, remove those already created and exit with 2."""
    created: list[Path] = []
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as stream:
                created.append(path)
                stream.write(content)
    except OSError as error:
        for created_path in created:
            created_path.unlink()
        refuse(msg("cannot write {path}: {reason}", path=path, reason=reason_of(error)))


def init(
    file: Annotated[Path, typer.Argument(help="A .yaml or .toml name.")] = Path("projeto.yaml"),
    job: Annotated[
        str | None, typer.Option("--for", metavar="JOB", help=f"Start from an example: {', '.join(JOBS)}.")
    ] = None,
    language: Language = None,
) -> None:
    """Write a commented starter spec. It never overwrites."""
    if file.suffix.lower() not in SUFFIXES:
        refuse(msg("{file} must end in .yaml or .toml", file=file))
    if os.path.lexists(file):
        refuse(msg("{file} already exists; give another name", file=file))
    contents = _starter_files(file, job)
    _create(contents)
    for path in contents:
        if path != file:
            say(msg("Wrote {path}, which the spec reads.", path=path))
    say(msg("Wrote {file}. Edit it, then run: pumpspec build {file}", file=file))
