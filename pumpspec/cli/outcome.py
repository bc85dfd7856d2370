"""Reads, solves and writes one spec, and reduces the result to plain text that a worker process can hand back."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pumpspec import progress
from pumpspec.checks.finding import Finding
from pumpspec.cli.language import worded
from pumpspec.messages import msg
from pumpspec.pipeline import solve
from pumpspec.report.files import Inputs, OverwritesInput, refuse_write_protected, write_atomically, write_failure
from pumpspec.report.words.locale import NO_VALUE
from pumpspec.report.words.summary import key_figures
from pumpspec.report.words.wording import Wording
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import Diagnostic, KeyPath, Place, SpecError
from pumpspec.spec.loading import load
from pumpspec.spec.reading.files import Reader

_CANDIDATE_FIGURES = ("efficiency", "best_flow_share", "npsh_margin", "rated_power", "kwh_per_m3")
_WRITING_STEPS = {
    "pdf": msg("laying out the PDF"),
    "docx": msg("writing the Word file"),
    "html": msg("writing the HTML"),
    "json": msg("writing the JSON"),
}


class Job(NamedTuple):
    """What to do with one spec.

    `outputs` are the files to write, each in the format of its suffix; a check has none. `protected` are files that
    other specs of the batch read, and that an output must not replace.
    """

    file: str
    language: str | None = None
    outputs: tuple[Path, ...] = ()
    engine: str | None = None
    protected: tuple[str, ...] = ()


class CheckLine(NamedTuple):
    """One finding of a check, in words.

    `verdict` is the `status` in the design's language. `figures` is the value with its limit, and `message` the whole
    sentence with its advice. `place` is the line of the spec that the finding is about.
    """

    id: str
    status: str
    verdict: str
    name: str
    figures: str
    message: str
    place: Place


@dataclass(frozen=True)
class Outcome:
    """What came of a job.

    `status` is the design's, or `error`. An error has either `diagnostics`, which point at lines of the spec, or a
    `fault`, which has no line. `used` are the files that were read, and `headline` is the duty and the motors.
    """

    file: str
    status: str
    used: tuple[str, ...]
    verdict: str = ""
    headline: str = ""
    figures: list[tuple[str, str]] = field(default_factory=list)
    checks: list[CheckLine] = field(default_factory=list)
    selection: list[str] = field(default_factory=list)
    written: tuple[Path, ...] = ()
    diagnostics: list[Diagnostic] = field(default_factory=list)
    fault: str = ""

    @property
    def error_text(self) -> str:
        """Return the error as it is printed, in the user's language."""
        if self.diagnostics:
            return SpecError(self.diagnostics).text_in(worded)
        return f"{self.file}: " + worded(msg("error: {reason}", reason=self.fault))


def _place_of(results: Results, finding: Finding) -> Place:
    """Return the line of the pipe or pump that the finding names, or else of the section that its check is about."""
    spec = results.spec
    if finding.case and finding.case.scenario:
        spec = spec.scenarios.get(finding.case.scenario, spec)
    steps = (finding.subject or "").replace("]", "").replace("[", ".").split(".")
    path: KeyPath = tuple(int(step) if step.isdecimal() else step for step in steps if step)
    if path:
        return spec.document.place_of(path)
    if finding.check == "npsh":
        return spec.document.place_of(("suction",))
    return spec.document.place_of(("pumps",) if spec.pumps else ("discharge",))


def _figures_of(finding: Finding, wording: Wording) -> str:
    """Return the finding's value and limit, leaving out whichever it lacks."""
    # The figures of a transient run that was cut short would mislead without their sentence.
    if "later" in finding.details:
        return wording.message(finding)
    return " ".join(part for part in wording.value_and_limit(finding) if part != NO_VALUE)


def _check_lines(results: Results, wording: Wording) -> list[CheckLine]:
    return [
        CheckLine(
            id=check_id,
            status=status,
            verdict=wording.status(status),
            name=wording.check_name(check_id),
            figures=_figures_of(finding, wording),
            message=wording.guidance(finding),
            place=_place_of(results, finding),
        )
        for check_id, check in results.checks.items()
        for status, finding in wording.attention(check)
    ]


def _selection_lines(results: Results, wording: Wording) -> list[str]:
    """Return the shortlist, the rejected pumps and the lines that pin the best; nothing if no pump was selected."""
    selection = results.selection
    if selection is None:
        return []
    from pumpspec.cli.pin import pin_lines

    locale = wording.locale
    lines = [locale.text("summary.candidates")] if selection.candidates else []
    for rank, candidate in enumerate(selection.candidates, 1):
        assert candidate.water.maker.data
        figures = [locale.text("summary.point", flow=locale.quantity(candidate.flow, "flow"), head=candidate.head)]
        for name in _CANDIDATE_FIGURES:
            if (value := getattr(candidate, name)) is not None:
                figures.append(locale.text(f"summary.candidate_{name}", value=value))
        model = wording.with_impeller(candidate.water.maker.data, candidate.impeller)
        lines.append(f"  {rank}. {model}: {', '.join(figures)}")
    if selection.rejected:
        lines.append(locale.text("selection.rejected_table") + ":")
        lines += [f"  {wording.rejected(pump)}: {wording.why_rejected(pump)}" for pump in selection.rejected]
    if pin := pin_lines(results):
        lines.append(locale.text("summary.pin"))
        lines += [f"    {line}" for line in pin]
    return lines


def _headline(results: Results, wording: Wording) -> str:
    """Return the design in one line: its flow and head, and the rating of each motor."""
    locale = wording.locale
    duty = results.operating_point or results.design
    parts = [locale.text("summary.point", flow=locale.quantity(duty.flow, "flow"), head=duty.head)] if duty.flow else []
    parts += [locale.quantity(pump.motor.rated_power, "rating") for pump in results.pumps if pump.motor.rated_power]
    return "; ".join(parts)


def files_used(file: str) -> list[str]:
    """Return the files that reading this spec opens, itself included, even if the spec is invalid."""
    reader = Reader()
    with suppress(SpecError):
        load(file, reader)
    return list(reader.used)


def read_and_solve(file: str | Path, reader: Reader | None = None) -> Results:
    """Return the results of a spec file, reporting both steps as progress. Raises `SpecError`."""
    with progress.step(msg("reading the spec")):
        spec = load(file, reader)
    with progress.step(msg("solving")):
        return solve(spec)


def _write_outputs(results: Results, job: Job, inputs: Inputs) -> str:
    """Write the job's outputs. Return the reason why one could not be written, or an empty string."""
    from pumpspec.report.pdf.errors import EngineUnavailable
    from pumpspec.report.rendering import rendered

    try:
        for path in job.outputs:
            inputs.protect(path)
            refuse_write_protected(path)
        # The PDF goes last, so that the other formats are written even if there is no engine.
        for path in sorted(job.outputs, key=lambda output: output.suffix == ".pdf"):
            kind = path.suffix[1:]
            with progress.step(_WRITING_STEPS[kind]):
                write_atomically(path, rendered(results, kind, job.language, job.engine))
    except (OverwritesInput, EngineUnavailable) as error:
        return str(error)
    except OSError as error:
        return write_failure(path, error)
    return ""


def run_job(job: Job) -> Outcome:
    """Solve the spec and write its outputs. A bad spec or a failed write gives an outcome whose status is `error`."""
    reader = Reader()
    try:
        results = read_and_solve(job.file, reader)
        fault = _write_outputs(results, job, Inputs([*reader.used, *job.protected])) if job.outputs else ""
    except SpecError as error:
        return Outcome(job.file, "error", tuple(reader.used), diagnostics=error.diagnostics)
    if fault:
        return Outcome(job.file, "error", tuple(reader.used), fault=fault)
    wording = Wording.advising(results, job.language)
    return Outcome(
        file=job.file,
        status=results.status,
        used=tuple(reader.used),
        verdict=wording.locale.text(f"diff.status.{results.status}").upper(),
        headline=_headline(results, wording),
        figures=list(key_figures(results, wording, for_author=True)),
        checks=_check_lines(results, wording),
        selection=_selection_lines(results, wording),
        written=job.outputs,
    )
