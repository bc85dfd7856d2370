"""The `diff` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from pumpspec import progress
from pumpspec.cli.language import worded
from pumpspec.cli.options import Engine, Language, Output, inputs_of, solve_or_refuse, write_output
from pumpspec.cli.progress_display import keep_progress_out_of_data
from pumpspec.cli.streams import complain, refuse, say
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import SpecError

if TYPE_CHECKING:
    from pumpspec.diff.comparison import Comparison
    from pumpspec.diff.revisions import Compared


def _compare(paths: list[Path], against: str | None) -> "Compared":
    """Compare two spec files, or the specs under `paths` with the git revision `against`. Exits with 2 on an error."""
    from pumpspec.diff.comparison import compare
    from pumpspec.diff.git import GitError
    from pumpspec.diff.revisions import Compared, against_revision

    if against is None:
        if len(paths) != 2:
            refuse(msg("give two specs, OLD and NEW, or paths and --against REV"))
        old, new = map(solve_or_refuse, paths)
        return Compared([compare(str(paths[1]), str(paths[0]), old, new)], inputs_of(old, new))
    try:
        compared = against_revision(paths, against)
    except GitError as error:
        refuse(str(error))
    if not compared.comparisons:
        refuse(msg("no specs in {names}", names=", ".join(map(str, paths))))
    return compared


def _pdf(comparisons: list["Comparison"], language: str | None, engine: str | None) -> bytes:
    from pumpspec.diff.note import as_pdf
    from pumpspec.report.pdf.errors import EngineUnavailable

    try:
        with progress.step(msg("laying out the PDF")):
            return as_pdf(comparisons, language, engine)
    except EngineUnavailable as error:
        refuse(str(error))
    except SpecError as error:
        refuse(error)


def _formatted(comparisons: list["Comparison"], kind: str, language: str | None, engine: str | None) -> bytes:
    from pumpspec.diff import formats

    if kind == "pdf":
        return _pdf(comparisons, language, engine)
    if kind == "json":
        return formats.as_json(comparisons).encode()
    if kind == "markdown":
        return formats.as_markdown(comparisons, language, worded).encode()
    return formats.as_text(comparisons, language, worded).encode()


def _report_problems(compared: "Compared", is_gate: bool) -> None:
    """Print what could not be compared, and exit with 2 if a new revision is invalid.

    A file whose old version is unknown is only a warning, unless the command `is_gate`, as with `--fail-on`: a gate
    must not pass what it has not seen.
    """
    unread = dict(compared.unread)
    if is_gate:
        outside = msg("it is outside the repository, so its old version is unknown")
        unread |= {file: outside for comparison in compared.comparisons for file in comparison.outside_files}
    level = msg("error") if is_gate else msg("warning")
    for file, reason in unread.items():
        complain(msg("{level}: {file} could not be compared: {reason}", level=level, file=file, reason=reason))
    errors = [comparison.new for comparison in compared.comparisons if isinstance(comparison.new, SpecError)]
    for error in errors:
        complain(error)
    if errors or (is_gate and unread):
        raise typer.Exit(2)


def diff(
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="OLD and NEW; with --against, specs or folders.")
    ],
    against: Annotated[str | None, typer.Option(metavar="REV", help="The git revision to compare with.")] = None,
    kind: Annotated[
        Literal["text", "markdown", "json", "pdf"], typer.Option("--format", help="A PDF needs -o.")
    ] = "text",
    output: Output = None,
    fail_on: Annotated[
        Literal["change", "regression"] | None,
        typer.Option(help="Exit with 1 on any change, or on a check that got worse."),
    ] = None,
    engine: Engine = None,
    language: Language = None,
) -> None:
    """Show what changed between two revisions, and what that did to the design."""
    if kind == "pdf" and output is None:
        refuse(msg("--format pdf needs -o FILE"))
    if kind != "text" and output is None:
        keep_progress_out_of_data()
    compared = _compare(paths, against)
    content = _formatted(compared.comparisons, kind, language, engine)
    if kind == "text" and output is None:
        say(content.decode().removesuffix("\n"))
    else:
        write_output(output, content, compared.inputs)
    _report_problems(compared, is_gate=fail_on is not None)
    if fail_on == "regression" and any(comparison.regressed for comparison in compared.comparisons):
        raise typer.Exit(1)
    if fail_on == "change" and any(comparison.state != "unchanged" for comparison in compared.comparisons):
        raise typer.Exit(1)
