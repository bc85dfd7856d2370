"""Formats outcomes as GitHub annotations and as JUnit XML."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from textwrap import wrap
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pumpspec.cli.language import worded
from pumpspec.cli.outcome import CheckLine, Outcome
from pumpspec.cli.streams import refuse
from pumpspec.cli.terminal import table
from pumpspec.messages import msg
from pumpspec.report.files import write_failure
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Place, one_line, printable

_LEVELS = {"error": "error", "fail": "error", "warn": "warning", "not_checked": "warning", "waived": "notice"}
# GitHub shows only the first ten errors and ten warnings of a step, so the lowest rank is printed first.
_RANKS = {"error": 0, "fail": 0, "warn": 1, "not_checked": 2, "waived": 3}
# GitHub discards a step's whole summary if it is over 1 MiB.
_SUMMARY_BYTES = 900_000
_SUMMARY_COLUMNS = 110


class _Remark(NamedTuple):
    """An error, or a check that did not pass, at a line of a spec."""

    status: str
    place: Place
    title: str
    message: str


def _escape_message(text: str) -> str:
    """Escape the message of a GitHub workflow command."""
    return printable(text).replace("%", "%25").replace("\n", "%0A")


def _escape_property(text: str) -> str:
    """Escape the value of a property of a GitHub workflow command, such as its `title`."""
    return _escape_message(text).replace(":", "%3A").replace(",", "%2C")


def _annotation(level: str, place: Place, title: str, message: str) -> str:
    # GitHub places a file from the root of the checkout, wherever the step runs.
    root = os.environ.get("GITHUB_WORKSPACE") or Path.cwd()
    file = Path(place.file).absolute()
    name = Path(os.path.relpath(file, root) if file.is_relative_to(root) else place.file).as_posix()
    where = f"file={_escape_property(name)},line={place.line},col={place.column}"
    return f"::{level} {where},title={_escape_property(title)}::{_escape_message(message)}"


def _remarks(outcome: Outcome) -> Iterator[_Remark]:
    if outcome.fault:
        yield _Remark("error", Place(outcome.file), "pumpspec", worded(outcome.fault))
    for diagnostic in outcome.diagnostics[: limits.REPORTED_ERRORS]:
        message = "\n".join(filter(None, (diagnostic.summary_in(worded), worded(diagnostic.help))))
        yield _Remark("error", diagnostic.place, "pumpspec", message)
    if hidden := outcome.diagnostics[limits.REPORTED_ERRORS :]:
        yield _Remark("error", hidden[0].place, "pumpspec", worded(msg("and {count} more errors", count=len(hidden))))
    for check in outcome.checks:
        if check.status == "pass":
            continue
        # A line of a file that several specs extend does not tell which of them the finding belongs to.
        source = "" if check.place.file == outcome.file else f" ({outcome.file})"
        yield _Remark(check.status, check.place, f"{check.verdict}: {check.name}{source}", check.message)


def _worst_first(outcomes: Sequence[Outcome]) -> list[_Remark]:
    """Return every remark, worst first. The specs take turns, so that one's many errors hide no failure of another."""
    ranked = []
    for outcome in outcomes:
        turns: Counter[str] = Counter()
        for remark in _remarks(outcome):
            turns[remark.status] += 1
            ranked.append((_RANKS[remark.status], turns[remark.status], remark))
    return [remark for *_, remark in sorted(ranked, key=lambda entry: entry[:2])]


def github_annotations(outcomes: Sequence[Outcome], strict: bool) -> Iterator[str]:
    """Yield a workflow command for each error and each check that did not pass. `strict` makes them all errors."""
    for status, place, title, message in _worst_first(outcomes):
        yield _annotation("error" if strict else _LEVELS[status], place, title, message)


def add_to_job_summary(outcomes: Sequence[Outcome]) -> None:
    """Append the table and every annotation to the summary of the GitHub job, if there is one.

    They go in as an indented block, inside which nothing is read as Markdown.
    """
    if not (summary := os.environ.get("GITHUB_STEP_SUMMARY")):
        return
    lines = table(outcomes)
    for _, place, title, message in _worst_first(outcomes):
        lines += [
            "",
            f"{place.file}:{place.line}: {title}",
            *wrap(message, _SUMMARY_COLUMNS, initial_indent="  ", subsequent_indent="  "),
        ]
    block = "".join(f"    {one_line(line)}\n" for line in lines).encode()
    if len(block) > _SUMMARY_BYTES:
        rest = worded(msg("The rest is in the step's log."))
        block = block[: block.rindex(b"\n", 0, _SUMMARY_BYTES)] + f"\n\n{rest}\n".encode()
    try:
        with Path(summary).open("ab") as file:
            file.write(b"### pumpspec check\n\n" + block + b"\n")
    except OSError as error:
        refuse(write_failure(Path(summary), error))


def _xml_text(text: str) -> str:
    """Replace the characters that XML cannot hold with spaces."""
    return re.sub("[\ufffe\uffff]", " ", printable(text))


def _add_test_case(suite: Element, file: str, lines: Sequence[CheckLine], strict: bool) -> None:
    """Add one check to the suite. `lines` are its findings, worst first."""
    worst = lines[0]
    text = _xml_text("\n".join(f"{line.verdict}: {line.message}" for line in lines))
    case = SubElement(
        suite,
        "testcase",
        classname=_xml_text(file),
        name=worst.id,
        file=_xml_text(worst.place.file),
        line=str(worst.place.line),
    )
    if worst.status == "fail" or (strict and worst.status != "pass"):
        SubElement(case, "failure", message=_xml_text(worst.message)).text = text
    elif worst.status in ("not_checked", "waived"):
        SubElement(case, "skipped", message=_xml_text(worst.message))
    else:
        SubElement(case, "system-out").text = text


def junit_xml(outcomes: Sequence[Outcome], strict: bool) -> str:
    """Return a JUnit report with a suite for each spec and a test for each check. `strict` fails a warning too."""
    suites = Element("testsuites", name="pumpspec")
    for outcome in outcomes:
        suite = SubElement(suites, "testsuite", name=_xml_text(outcome.file))
        if outcome.status == "error":
            case = SubElement(
                suite, "testcase", classname=_xml_text(outcome.file), name="input", file=_xml_text(outcome.file)
            )
            SubElement(case, "error", message=_xml_text(outcome.error_text.split("\n")[0])).text = _xml_text(
                outcome.error_text
            )
        for check_id in dict.fromkeys(check.id for check in outcome.checks):
            _add_test_case(suite, outcome.file, [check for check in outcome.checks if check.id == check_id], strict)
    for element in (suites, *suites):
        for name, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
            element.set(name, str(len(element.findall(f".//{tag}"))))
    indent(suites)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + tostring(suites, encoding="unicode")
