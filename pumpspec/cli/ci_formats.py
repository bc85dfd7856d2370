"""Outcomes as GitHub annotations and as JUnit XML."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pumpspec.cli.outcome import CheckLine, Outcome
from pumpspec.spec.diagnostics import Place, printable

_LEVELS = {"fail": "error", "warn": "warning", "not_checked": "warning", "waived": "notice"}


def _data(text: str) -> str:
    return printable(text).replace("%", "%25").replace("\n", "%0A")


def _property(text: str) -> str:
    return _data(text).replace(":", "%3A").replace(",", "%2C")


def _annotation(level: str, place: Place, title: str, message: str) -> str:
    # GitHub places a file from the root of the checkout, wherever the step runs.
    root, file = os.environ.get("GITHUB_WORKSPACE") or Path.cwd(), Path(place.file).absolute()
    name = Path(os.path.relpath(file, root) if file.is_relative_to(root) else place.file).as_posix()
    where = f"file={_property(name)},line={place.line},col={place.column}"
    return f"::{level} {where},title={_property(title)}::{_data(message)}"


def github_annotations(outcomes: Sequence[Outcome], strict: bool) -> Iterator[str]:
    for outcome in outcomes:
        if outcome.fault:
            yield _annotation("error", Place(outcome.file), "pumpspec", outcome.fault)
        for each in outcome.diagnostics:
            yield _annotation("error", each.place, "pumpspec", "\n".join(filter(None, (each.summary, each.help))))
        for check in (check for check in outcome.checks if check.status != "pass"):
            source = "" if check.place.file == outcome.file else f" ({outcome.file})"
            yield _annotation(
                "error" if strict else _LEVELS[check.status],
                check.place,
                f"{check.verdict}: {check.name}{source}",
                check.message,
            )


def _xml(text: str) -> str:
    return re.sub("[\ufffe\uffff]", " ", printable(text))


def _test_case(suite: Element, file: str, lines: Sequence[CheckLine], strict: bool) -> None:
    worst, text = lines[0], _xml("\n".join(f"{line.verdict}: {line.message}" for line in lines))
    case = SubElement(
        suite, "testcase", classname=_xml(file), name=worst.id, file=_xml(worst.place.file), line=str(worst.place.line)
    )
    if worst.status == "fail" or (strict and worst.status != "pass"):
        SubElement(case, "failure", message=_xml(worst.message)).text = text
    elif worst.status in ("not_checked", "waived"):
        SubElement(case, "skipped", message=_xml(worst.message))
    else:
        SubElement(case, "system-out").text = text


def junit_xml(outcomes: Sequence[Outcome], strict: bool) -> str:
    """A suite per spec, and a test per check."""
    suites = Element("testsuites", name="pumpspec")
    for outcome in outcomes:
        suite = SubElement(suites, "testsuite", name=_xml(outcome.file))
        if outcome.status == "error":
            case = SubElement(suite, "testcase", classname=_xml(outcome.file), name="input", file=_xml(outcome.file))
            SubElement(case, "error", message=_xml(outcome.error_text.split("\n")[0])).text = _xml(outcome.error_text)
        for id in dict.fromkeys(check.id for check in outcome.checks):
            _test_case(suite, outcome.file, [check for check in outcome.checks if check.id == id], strict)
    for element in (suites, *suites):
        for name, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
            element.set(name, str(len(element.findall(f".//{tag}"))))
    indent(suites)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + tostring(suites, encoding="unicode")
