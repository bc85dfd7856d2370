"""The arguments and options that several commands share, and how those commands read a spec and write a file."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Literal

import typer

from pumpspec.cli.language import flag_language
from pumpspec.cli.outcome import read_and_solve
from pumpspec.cli.streams import complain, emit, refuse
from pumpspec.messages import msg
from pumpspec.report.files import Inputs, OverwritesInput, write_atomically, write_failure
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import SpecError

# The bytes that a file of each binary format starts with.
_SIGNATURES = {".pdf": b"%PDF", ".xls": b"\xd0\xcf"} | dict.fromkeys((".xlsx", ".xlsm", ".ods", ".docx"), b"PK")

Paths = Annotated[list[Path], typer.Argument(metavar="PATH...", help="Specs, or folders to search for them.")]
SpecFile = Annotated[Path, typer.Argument(metavar="SPEC", help="A YAML or TOML spec.")]
Output = Annotated[Path | None, typer.Option("--output", "-o", help="The file to write; by default, standard output.")]
Watch = Annotated[bool, typer.Option("--watch", help="Rerun when a spec or any file that it uses changes.")]
Language = Annotated[
    Literal["pt-BR", "en"] | None,
    typer.Option(
        case_sensitive=False,
        # The flag may also come before the command.
        callback=lambda value: value or flag_language.get(),
        help="By default, the spec's `report.language` for a design, and the system's for errors and help.",
    ),
]
Engine = Annotated[
    Literal["weasyprint", "plutoprint"] | None,
    typer.Option(case_sensitive=False, help="Of the PDF: by default WeasyPrint, or where that cannot run, PlutoPrint."),
]


def solve_or_refuse(spec: Path) -> Results:
    """Return the results of a spec file, or print its errors and exit with 2."""
    try:
        return read_and_solve(spec)
    except SpecError as error:
        refuse(error)


def inputs_of(*designs: Results) -> list[str]:
    """Return every file that the specs of these designs have read."""
    return [file for design in designs for file in design.spec.document.reader.used]


def _file_starts_with(path: Path, signature: bytes) -> bool:
    with path.open("rb") as file:
        return file.read(len(signature)) == signature


def write_output(output: Path | None, content: bytes, inputs: Iterable[str]) -> None:
    """Write the content to the file, or to standard output if there is none.

    Exits with 2 if the write fails, or would replace one of the `inputs`, any spec, or a binary file of another format.
    """
    if output is None:
        emit(content)
        return
    try:
        Inputs(inputs).protect(output)
        signature = _SIGNATURES.get(output.suffix.lower(), b"")
        is_misnamed = not content.startswith(signature)
        if is_misnamed and output.is_file() and _file_starts_with(output, signature):
            refuse(
                msg("writing {output} would replace it with another kind of file; choose another output", output=output)
            )
        write_atomically(output, content)
        if is_misnamed:
            complain(msg("warning: {output} is not in the format that its name says", output=output))
    except OverwritesInput as error:
        refuse(str(error))
    except OSError as error:
        refuse(write_failure(output, error))
