"""The commands. What only some of them need is imported inside them, to keep `check` quick.

A command's docstring is its `--help`, and the key of its translation in `help.toml`.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Literal

import typer

from pumpspec import progress
from pumpspec.cli import catalog, terminal
from pumpspec.cli.batch import exit_status, output_stems, run_jobs
from pumpspec.cli.diff import diff
from pumpspec.cli.init import init
from pumpspec.cli.language import worded
from pumpspec.cli.listing import LISTS
from pumpspec.cli.options import Language, Output, Paths, SpecFile, Watch, inputs_of, solve_or_refuse, write_output
from pumpspec.cli.outcome import Job, Outcome
from pumpspec.cli.progress_display import keep_progress_out_of_data
from pumpspec.cli.streams import complain, emit, refuse, say
from pumpspec.cli.usage import Command, Group
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import SpecError, printable, suggestion
from pumpspec.spec.discovery import find_specs
from pumpspec.version import __version__

app = typer.Typer(
    cls=Group, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"pumpspec {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
    language: Language = None,
) -> None:
    """Compile a pumping design into its memorial de cálculo.

    Exit status: 0 the design holds, 1 a check fails, 2 the input is unusable.
    """


app.command(cls=Command)(init)


def _run_on_specs(
    paths: Sequence[Path], watching: bool, work: Callable[[list[str]], list[Outcome]], strict: bool = False
) -> None:
    """Do the work on the specs under `paths` and exit with its status, or, when `watching`, redo it at each change."""

    def run_once() -> list[Outcome]:
        specs = find_specs(paths)
        if not specs and not watching:
            refuse(
                msg("no specs in {names}; a name that starts with _ marks a fragment", names=", ".join(map(str, paths)))
            )
        return work(specs) if specs else []

    if watching:
        from pumpspec.cli.watching import watch

        watch(paths, run_once)
    raise typer.Exit(exit_status(run_once(), strict))


def _print_for_ci(outcomes: Sequence[Outcome], kind: str, strict: bool) -> None:
    """Print the outcomes as JUnit XML or as GitHub annotations. Errors also go to standard error, as text."""
    from pumpspec.cli.ci_formats import add_to_job_summary, github_annotations, junit_xml

    terminal.print_errors(outcomes)
    if kind == "junit":
        emit(f"{junit_xml(outcomes, strict)}\n".encode())
        return
    emit("".join(f"{line}\n" for line in github_annotations(outcomes, strict)).encode())
    say("\n".join(terminal.table(outcomes)))
    add_to_job_summary(outcomes)


@app.command(cls=Command)
def check(
    paths: Paths,
    kind: Annotated[
        Literal["text", "github", "junit"], typer.Option("--format", help="Annotations for GitHub, XML for GitLab.")
    ] = "text",
    strict: Annotated[bool, typer.Option("--strict", help="A warning fails too.")] = False,
    watching: Watch = False,
    language: Language = None,
) -> None:
    """Validate and solve specs, and print their summaries and checks."""

    def work(specs: list[str]) -> list[Outcome]:
        if kind == "junit":
            keep_progress_out_of_data()
        outcomes = run_jobs([Job(file, language) for file in specs])
        if kind == "text":
            terminal.print_text(outcomes)
        else:
            _print_for_ci(outcomes, kind, strict)
        return outcomes

    _run_on_specs(paths, watching, work, strict)


def _parse_formats(text: str) -> list[str]:
    """Return the formats that `--format` lists, without repeats. Exits with 2 if one is unknown."""
    from pumpspec.report.rendering import FORMATS

    formats = list(dict.fromkeys(kind.strip().lower() for kind in text.split(",")))
    for kind in formats:
        if kind not in FORMATS:
            refuse(msg("--format has no {unknown!r}; {suggestion}", unknown=kind, suggestion=suggestion(kind, FORMATS)))
    return formats


@app.command(cls=Command)
def build(
    paths: Paths,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Where to write.")] = Path("build"),
    kinds: Annotated[str, typer.Option("--format", help="Any of pdf, docx, html and json, with commas.")] = "pdf",
    jobs: Annotated[
        int | None, typer.Option("--jobs", "-j", min=1, help="Specs at a time; by default, one per core.")
    ] = None,
    engine: Annotated[
        Literal["weasyprint", "plutoprint"] | None,
        typer.Option(case_sensitive=False, help="Of the PDF: by default WeasyPrint, or with --watch the quickest."),
    ] = None,
    watching: Watch = False,
    language: Language = None,
) -> None:
    """Write each spec's memorial. A failing design still gets one, marked as failing."""
    from pumpspec.report.pdf.engines import quickest

    formats = _parse_formats(kinds)
    chosen_engine = quickest() if engine is None and watching and "pdf" in formats else engine

    def work(specs: list[str]) -> list[Outcome]:
        batch = []
        for file, stem in zip(specs, output_stems(specs), strict=True):
            outputs = tuple(output / f"{stem}.{kind}" for kind in formats)
            batch.append(Job(file, language, outputs, chosen_engine))
        outcomes = run_jobs(batch, jobs)
        terminal.print_text(outcomes)
        return outcomes

    _run_on_specs(paths, watching, work)


@app.command(cls=Command)
def results(spec: SpecFile, output: Output = None, language: Language = None) -> None:
    """Print the results as JSON."""
    from pumpspec.report.rendering import rendered

    if output is None:
        keep_progress_out_of_data()
    solved = solve_or_refuse(spec)
    with progress.step(msg("writing the JSON")):
        content = rendered(solved, "json", language)
    write_output(output, content, inputs_of(solved))
    raise typer.Exit(int(solved.status == "fail"))


@app.command(cls=Command)
def explain(
    spec: SpecFile,
    path: Annotated[str, typer.Argument(help="A result's path, as in design.head.")],
    language: Language = None,
) -> None:
    """Print one result's derivation, down to the lines of the spec."""
    from pumpspec.report.equations.explain import UnknownPath, explain

    solved = solve_or_refuse(spec)
    try:
        say(printable(explain(solved, path, language)))
    except UnknownPath as error:
        refuse(str(error))
    raise typer.Exit(int(solved.status == "fail"))


app.command(cls=Command)(diff)


@app.command(cls=Command)
def export(
    spec: SpecFile,
    to: Annotated[
        Literal["epanet", "bom"], typer.Option(help="The base case as an EPANET .inp, or the bill of materials as CSV.")
    ],
    output: Output = None,
    language: Language = None,
) -> None:
    """Write the design for another program."""
    from pumpspec.export.bom import bom_csv
    from pumpspec.export.epanet import epanet_input

    if output is None:
        keep_progress_out_of_data()
    solved = solve_or_refuse(spec)
    with progress.step(msg("exporting")):
        if to == "bom":
            content = bom_csv(solved, language)
            notes: list[str] = []
        else:
            try:
                text, notes = epanet_input(solved)
            except SpecError as error:
                refuse(error)
            content = text.encode()
    write_output(output, content, inputs_of(solved))
    if solved.status == "fail":
        notes = [*notes, msg("the design fails a check; `pumpspec check` says which")]
    for note in notes:
        complain(msg("note: {note}", note=note))
    raise typer.Exit(int(solved.status == "fail"))


app.add_typer(catalog.app, name="catalog")


@app.command(cls=Command)
def schema(
    which: Annotated[Literal["spec", "results"], typer.Argument(help="Which schema.")] = "spec",
    output: Output = None,
    language: Language = None,
) -> None:
    """Print the JSON Schema of a spec, or of its results."""
    from pumpspec.report.schemas import schema_text

    if output is None:
        keep_progress_out_of_data()
    write_output(output, schema_text(which).encode(), ())


@app.command("list", cls=Command)
def list_(
    what: Annotated[str | None, typer.Argument(help=f"One of: {', '.join(LISTS)}.")] = None, language: Language = None
) -> None:
    """Print the built-in names, with their Portuguese forms and their values."""
    if what is not None and what not in LISTS:
        refuse(msg("there is no list of {what}; {suggestion}", what=what, suggestion=suggestion(what, LISTS)))
    lines = LISTS[what]() if what else LISTS
    say("\n".join(map(worded, lines)))
