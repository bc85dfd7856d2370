"""Turns the results into plain data and JSON, under their published paths."""

import json
from typing import TYPE_CHECKING, Any

from pumpspec.checks.finding import Check, Finding
from pumpspec.report.words.locale import NBSP
from pumpspec.report.words.wording import Wording
from pumpspec.results.paths import children
from pumpspec.results.whole import Results

if TYPE_CHECKING:
    from pumpspec.remedies import Remedy


def _plain_remedy(remedy: "Remedy", finding: Finding, wording: Wording) -> dict[str, Any]:
    """Return a remedy with its words, and with the finding that it is for, since a check may have several."""
    edits = [
        {"action": edit.action, "key": edit.key, "path": list(edit.path), "value": edit.value} for edit in remedy.edits
    ]
    return {
        "kind": remedy.kind,
        "subject": finding.subject,
        "finding": wording.message(finding).replace(NBSP, " "),
        "message": wording.offer(remedy).replace(NBSP, " "),
        "edits": edits,
        "effect": remedy.effect,
        "fails": list(remedy.fails),
    }


def _plain(value: Any, wording: Wording) -> Any:
    """Return a result as dictionaries, lists and untraced numbers. A check also gets its message and remedies."""
    parts = children(value)
    if parts is None:
        return float(value) if isinstance(value, float) else value
    if isinstance(value, tuple):
        return [_plain(child, wording) for child in value]
    plain = {name: _plain(child, wording) for name, child in parts.items()}
    if isinstance(value, Check):
        plain["message"] = wording.guidance(value.finding).replace(NBSP, " ")
        plain["remedies"] = [
            _plain_remedy(remedy, finding, wording)
            for finding in (value.finding, *value.others)
            for remedy in wording.remedies(finding)
        ]
    return plain


def as_dict(results: Results, language: str | None = None) -> dict[str, Any]:
    """Return what `pumpspec results` prints. The checks' messages are in `language`, by default the spec's."""
    plain: dict[str, Any] = _plain(results, Wording.advising(results, language))
    return plain


def as_json(results: Results, language: str | None = None) -> str:
    """Return the results as the text of a JSON file."""
    return json.dumps(as_dict(results, language), indent=2, ensure_ascii=False, allow_nan=False) + "\n"
