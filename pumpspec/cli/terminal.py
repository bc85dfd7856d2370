"""Prints outcomes as text for a person."""

import os
import sys
from collections.abc import Sequence

import typer

from pumpspec.cli.language import worded
from pumpspec.cli.outcome import CheckLine, Outcome
from pumpspec.cli.streams import complain, say
from pumpspec.messages import msg
from pumpspec.report.words.locale import NBSP
from pumpspec.spec.diagnostics import one_line

_COLORS = {"pass": "green", "warn": "yellow", "not_checked": "yellow", "waived": "cyan", "fail": "red", "error": "red"}


def _plain(text: str) -> str:
    """Return the text as one printable line, with ordinary spaces."""
    return one_line(text).replace(NBSP, " ")


def _colored(text: str, status: str) -> str:
    """Return the text in the colour of the status, unless `NO_COLOR` is set or the output is not a terminal."""
    if os.environ.get("NO_COLOR") or not (sys.stdout and sys.stdout.isatty()):
        return text
    return typer.style(text, _COLORS[status], bold=True)


def _heading(outcome: Outcome) -> str:
    return f"{_plain(outcome.file)}: {_colored(outcome.verdict, outcome.status)}"


def _check_rows(checks: Sequence[CheckLine]) -> list[str]:
    """Return a row for each check: only the figures of one that passes, and the whole message of any other."""
    width = max((len(check.verdict) for check in checks), default=0)
    rows = []
    for check in checks:
        detail = check.figures if check.status == "pass" else check.message
        text = _plain(f"{check.name}: {detail}" if detail else check.name)
        rows.append(f"  {_colored(check.verdict.ljust(width), check.status)}  {text}")
    return rows


def _full_summary(outcome: Outcome) -> list[str]:
    """Return the verdict, the key figures, every check, the pump selection and the files written."""
    width = max((len(label) for label, _ in outcome.figures), default=0)
    lines = [_heading(outcome)]
    lines += [_plain(f"  {label:<{width}}  {value}") for label, value in outcome.figures]
    lines += ["", *_check_rows(outcome.checks)]
    if outcome.selection:
        lines += ["", *(f"  {_plain(line)}" for line in outcome.selection)]
    if outcome.written:
        lines += ["", *(f"→ {_plain(str(path))}" for path in outcome.written)]
    return lines


def table(outcomes: Sequence[Outcome]) -> list[str]:
    """Return a row for each spec: its file, its verdict, its headline and the files written."""
    files = [_plain(outcome.file) for outcome in outcomes]
    verdicts = [outcome.verdict or worded(msg("error")) for outcome in outcomes]
    file_width = max(map(len, files))
    verdict_width = max(map(len, verdicts))
    rows = []
    for file, verdict, outcome in zip(files, verdicts, outcomes, strict=True):
        cells = [file.ljust(file_width), _colored(verdict.ljust(verdict_width), outcome.status)]
        cells += [_plain(str(cell)) for cell in (outcome.headline, *outcome.written)]
        rows.append("  ".join(cells).rstrip())
    return rows


def print_errors(outcomes: Sequence[Outcome]) -> None:
    for outcome in outcomes:
        if outcome.status == "error":
            complain(outcome.error_text)


def print_text(outcomes: Sequence[Outcome]) -> None:
    """Print one spec in full. Of several, print only the checks that need attention, and then one table."""
    print_errors(outcomes)
    if len(outcomes) == 1:
        if outcomes[0].status != "error":
            say("\n".join(_full_summary(outcomes[0])).rstrip())
        return
    for outcome in outcomes:
        if outcome.status in ("warn", "fail"):
            not_passed = [check for check in outcome.checks if check.status != "pass"]
            say("\n".join([_heading(outcome), *_check_rows(not_passed), ""]))
    say("\n".join(table(outcomes)))
