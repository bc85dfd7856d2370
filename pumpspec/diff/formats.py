"""Lays comparisons out as text, Markdown and JSON."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from pumpspec.diff.comparison import Comparison
from pumpspec.diff.narrative import Story, locale_of, narrate
from pumpspec.messages import Translate
from pumpspec.report.words.locale import NBSP, Locale
from pumpspec.report.words.wording import capitalized
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import SpecError, one_line
from pumpspec.stages.losses.pipes import PipeRun


def _text_lines(story: Story) -> Iterator[str]:
    yield f"{story.file}: {story.headline}"
    yield from (f"  {note}" for note in story.notes)
    yield from (f"  {label}: {value}" for label, value in story.figures)
    for title, rows in story.parts.items():
        yield from ("", title)
        for row in rows:
            yield f"  {row.path or row.label}: {row.old} → {row.new}"
            if row.remark:
                yield f"    {row.remark}"


def as_text(comparisons: Sequence[Comparison], language: str | None, errors_in: Translate | None = None) -> str:
    """Return the comparisons as text for a terminal. `language` and `errors_in` are as for `narrate`."""
    stories = [narrate(comparison, language, errors_in) for comparison in comparisons]
    blocks = ["\n".join(map(one_line, _text_lines(story))) for story in stories]
    return "\n\n".join(blocks).replace(NBSP, " ") + "\n"


def _escaped(text: str) -> str:
    """Escape text so that a pull request shows it as it is. A zero-width space breaks any link or mention."""
    text = re.sub(r"[\\`*_\[\]|~$]", r"\\\g<0>", one_line(text).replace(NBSP, " "))
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"@|#(?=\d)|:(?=//)|(?<=www)\.", "\\g<0>&#8203;", text)


def _code(text: str) -> str:
    """Return the text as inline code that is safe in a cell of a table."""
    return "`" + one_line(text).replace("`", "'").replace("|", "\\|") + "`"


def _markdown_lines(story: Story, locale: Locale) -> Iterator[str]:
    yield from (f"### {_code(story.file)}", "", f"**{_escaped(capitalized(story.headline))}**")
    bullets = [*story.notes, *(f"{label}: {value}" for label, value in story.figures)]
    if bullets:
        yield ""
        yield from (f"- {_escaped(bullet)}" for bullet in bullets)
    for title, rows in story.parts.items():
        has_remarks = any(row.remark for row in rows)
        headings = [title, locale.text("diff.before"), locale.text("diff.after")]
        if has_remarks:
            headings.append(locale.text("diff.remark"))
        yield from ("", f"| {' | '.join(headings)} |", "|---" * len(headings) + "|")
        for row in rows:
            cells = [_code(row.path) if row.path else _escaped(row.label), _escaped(row.old), _escaped(row.new)]
            if has_remarks:
                cells.append(_escaped(row.remark))
            yield f"| {' | '.join(cells)} |"


def as_markdown(comparisons: Sequence[Comparison], language: str | None, errors_in: Translate | None = None) -> str:
    """Return the comparisons as Markdown for a pull request. `language` and `errors_in` are as for `narrate`."""
    blocks = []
    for comparison in comparisons:
        story = narrate(comparison, language, errors_in)
        blocks.append("\n".join(_markdown_lines(story, locale_of(comparison, language))))
    return "\n\n".join(blocks) + "\n"


def _equipment_value(value: Any) -> Any:
    """Return a pipe as its series, size and bore in m. Any other value is plain already."""
    if not isinstance(value, PipeRun):
        return value
    series = value.pipe.series
    return {
        "series": series.key if series else None,
        "size": series.label(value.size) if series and value.size else None,
        "inner_diameter": value.bore,
    }


def _error_lines(side: Results | SpecError | None) -> list[str]:
    """Return the first line, in English, of each error of an invalid revision."""
    if not isinstance(side, SpecError):
        return []
    return [str(diagnostic).split("\n")[0] for diagnostic in side.diagnostics]


def _json_object(comparison: Comparison) -> dict[str, Any]:
    sides = {"old": comparison.old, "new": comparison.new}
    return {
        "spec": comparison.file,
        "old_spec": comparison.old_file,
        "state": comparison.state,
        "status": {name: side.status if isinstance(side, Results) else None for name, side in sides.items()},
        "errors": {name: _error_lines(side) for name, side in sides.items()},
        "checks": [check._asdict() for check in comparison.checks],
        "equipment": [
            {"path": change.path, "old": _equipment_value(change.old), "new": _equipment_value(change.new)}
            for change in comparison.equipment
        ],
        "results": [
            {
                "path": result.path,
                "old": result.old,
                "new": result.new,
                "causes": [{"path": cause.player.path, "delta": cause.delta} for cause in result.causes or ()],
                "together": result.causes is None,
            }
            for result in comparison.results
        ],
        "inputs": [
            {"path": change.path, "old": change.old_meaning, "new": change.new_meaning} for change in comparison.inputs
        ],
    }


def as_json(comparisons: Sequence[Comparison]) -> str:
    """Return one comparison as a JSON object, and any other number of them as a list of such objects."""
    objects = [_json_object(comparison) for comparison in comparisons]
    document = objects[0] if len(objects) == 1 else objects
    return json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False) + "\n"
