"""One spec taken as far as it goes, reduced to what a worker process can hand back."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pumpspec.checks.finding import Finding
from pumpspec.cli.language import worded
from pumpspec.cli.pin import pin_lines
from pumpspec.messages import msg
from pumpspec.pipeline import solve
from pumpspec.report.files import Inputs, OverwritesInput, write_atomically, write_failure
from pumpspec.report.pdf.errors import EngineUnavailable
from pumpspec.report.rendering import rendered
from pumpspec.report.words.summary import key_figures
from pumpspec.report.words.wording import Wording
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import Diagnostic, KeyPath, Place, SpecError
from pumpspec.spec.loading import load
from pumpspec.spec.reading.files import Reader


class Job(NamedTuple):
    """`outputs` are the files to write, each in the format of its suffix; `protected`, other specs' inputs."""

    file: str
    language: str | None = None
    outputs: tuple[Path, ...] = ()
    engine: str | None = None
    protected: tuple[str, ...] = ()


class CheckLine(NamedTuple):
    id: str
    status: str
    verdict: str
    name: str
    figures: str
    message: str
    place: Place


@dataclass(frozen=True)
class Outcome:
    """`status` is the design's, or `error`. `fault` is an error that has no line."""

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
        if self.diagnostics:
            return SpecError(self.diagnostics).text_in(worded)
        return f"{self.file}: " + worded(msg("error: {reason}", reason=self.fault))


def _place(results: Results, finding: Finding) -> Place:
    """The line of the pipe or pump, or else of the section that the check is about."""
    steps = (finding.subject or "").replace("]", "").replace("[", ".").split(".")
    path: KeyPath = tuple(int(step) if step.isdecimal() else step for step in steps if step)
    spec = results.spec.scenarios.get(finding.case.scenario or "", results.spec) if finding.case else results.spec
    about = "suction" if finding.check == "npsh" else "pumps" if spec.pumps else "discharge"
    return spec.document.place_of(path or (about,))


def _check_lines(results: Results, wording: Wording) -> list[CheckLine]:
    lines = []
    for id, check in results.checks.items():
        for status, finding in wording.attention(check):
            figures = " ".join(part for part in wording.value_and_limit(finding) if part != "—")
            # The figures of a run that was cut short would mislead without its sentence.
            figures = wording.message(finding) if "later" in finding.details else figures
            words = wording.status(status), wording.check_name(id), figures, wording.guidance(finding)
            lines.append(CheckLine(id, status, *words, _place(results, finding)))
    return lines


_CANDIDATE_FIGURES = ("efficiency", "best_flow_share", "npsh_margin", "rated_power", "kwh_per_m3")


def _selection_lines(results: Results, wording: Wording) -> list[str]:
    selection, locale = results.selection, wording.locale
    if selection is None:
        return []
    lines = [locale.text("summary.candidates")] * bool(selection.candidates)
    for rank, each in enumerate(selection.candidates, 1):
        assert each.water.maker.data
        point = locale.text("summary.point", flow=locale.quantity(each.flow, "flow"), head=each.head)
        known = [name for name in _CANDIDATE_FIGURES if getattr(each, name) is not None]
        figures = [locale.text(f"summary.candidate_{name}", value=getattr(each, name)) for name in known]
        model = wording.with_impeller(each.water.maker.data, each.impeller)
        lines.append(f"  {rank}. {model}: {', '.join([point, *figures])}")
    lines += [locale.text("selection.rejected_table") + ":"] * bool(selection.rejected)
    lines += [f"  {wording.rejected(each)}: {wording.why_rejected(each)}" for each in selection.rejected]
    pin = pin_lines(results)
    return lines + ([locale.text("summary.pin"), *(f"    {line}" for line in pin)] if pin else [])


def files_used(file: str) -> list[str]:
    reader = Reader()
    with suppress(SpecError):
        load(file, reader)
    return list(reader.used)


def _write_outputs(results: Results, job: Job, inputs: Inputs) -> str:
    """What kept an output from being written, if anything."""
    try:
        for path in job.outputs:
            inputs.protect(path)
        # PDF last: the other formats need no engine.
        for path in sorted(job.outputs, key=lambda each: each.suffix == ".pdf"):
            write_atomically(path, rendered(results, path.suffix[1:], job.language, job.engine))
    except (OverwritesInput, EngineUnavailable) as error:
        return str(error)
    except OSError as error:
        return write_failure(path, error)
    return ""


def run_job(job: Job) -> Outcome:
    reader = Reader()
    try:
        results = solve(load(job.file, reader))
        if job.outputs and (fault := _write_outputs(results, job, Inputs([*reader.used, *job.protected]))):
            return Outcome(job.file, "error", tuple(reader.used), fault=fault)
    except SpecError as error:
        return Outcome(job.file, "error", tuple(reader.used), diagnostics=error.diagnostics)
    wording, duty = Wording.of(results.spec, job.language), results.operating_point or results.design
    locale = wording.locale
    headline = [locale.text("summary.point", flow=locale.quantity(duty.flow, "flow"), head=duty.head)] * bool(duty.flow)
    headline += [locale.quantity(pump.motor.rated_power, "rating") for pump in results.pumps if pump.motor.rated_power]
    return Outcome(
        job.file,
        results.status,
        tuple(reader.used),
        locale.text(f"diff.status.{results.status}").upper(),
        "; ".join(headline),
        list(key_figures(results, wording)),
        _check_lines(results, wording),
        _selection_lines(results, wording),
        job.outputs,
    )
