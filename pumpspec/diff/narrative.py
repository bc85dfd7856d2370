"""A comparison in words: the rows that the terminal, Markdown and the PDF all show, most important first."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pumpspec.diff.attribution import Player
from pumpspec.diff.changes import Change
from pumpspec.diff.comparison import Comparison, EquipmentChange, ResultChange
from pumpspec.messages import Translate
from pumpspec.report.words.locale import NO_VALUE, Locale
from pumpspec.report.words.messages import translated
from pumpspec.report.words.summary import key_figures
from pumpspec.report.words.wording import Wording, capitalized, shortened
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import KeyPath, SpecError, path_text
from pumpspec.spec.meaning import meaning
from pumpspec.spec.models.attachments import Attachment
from pumpspec.spec.models.base import Section
from pumpspec.spec.models.demand import Amount
from pumpspec.spec.models.lines import Levels
from pumpspec.spec.models.methods import PricedSize
from pumpspec.spec.models.passages import Passage
from pumpspec.spec.models.pipes import Designation
from pumpspec.spec.models.root import Spec
from pumpspec.spec.tables.catalog import Catalog
from pumpspec.spec.tables.pump_data import PumpData
from pumpspec.spec.tables.survey import Survey
from pumpspec.tracing.numbers import Given, Traced
from pumpspec.tracing.symbols import KINDS

_LONGEST_VALUE = 120


class ChangeRow(NamedTuple):
    """`remark` is a result's change and its causes, or a check's message. `path` is an input's key."""

    label: str
    old: str
    new: str
    remark: str = ""
    path: str = ""


class Story(NamedTuple):
    file: str
    headline: str
    notes: list[str]
    figures: list[tuple[str, str]]
    parts: dict[str, list[ChangeRow]]


def _typed(value: Any, locale: Locale) -> str:
    """As the user wrote it, as far as that is kept."""
    if isinstance(value, Traced):
        return value.origin.text if isinstance(value.origin, Given) else locale.quantity(value, KINDS[value.symbol])
    if isinstance(value, Levels) and value.min == value.max:
        return _typed(value.min, locale)
    if isinstance(value, Designation | Amount):
        return _typed(value.value, locale)
    if isinstance(value, Spec):
        return locale.text("diff.present")
    if isinstance(value, Section):
        given = [name for name in type(value).model_fields if value.present(name)]
        return ", ".join(_field(name, getattr(value, name), locale) for name in given) or locale.text("diff.present")
    if isinstance(value, PumpData):
        return locale.text("diff.curve", count=len(value.head.flows), checksum=value.checksum)
    if isinstance(value, Survey):
        low, high = min(value.elevations), max(value.elevations)
        return locale.text("diff.survey", count=len(value.distances), length=value.distances[-1], low=low, high=high)
    if isinstance(value, Passage):
        return value.title
    if isinstance(value, PricedSize):
        return _typed(value.price, locale)
    if isinstance(value, Catalog | Attachment):
        return value.file
    if hasattr(value, "names"):
        return str(value.names[locale.language])
    if isinstance(value, dict):
        return ", ".join(value)
    if isinstance(value, tuple):
        return f"[{'; '.join(_typed(each, locale) for each in value)}]"
    return NO_VALUE if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def _field(name: str, value: Any, locale: Locale) -> str:
    return (
        _typed(value, locale)
        if name in ("name", "type", "kind", "series", "size")
        else f"{name}: {_typed(value, locale)}"
    )


def _input_label(steps: KeyPath, value: Any, wording: Wording) -> str:
    locale, names = wording.locale, [step for step in steps if isinstance(step, str)]
    if steps[:1] == ("scenarios",) and len(steps) > 1:
        scenario = locale.text("cases.scenario", name=wording.scenario(str(steps[1])))
        return f"{_input_label(steps[2:], value, wording)}, {scenario}" if steps[2:] else scenario
    keys = [f"diff.inputs.{'_'.join(names[start:end])}" for end in range(len(names), 0, -1) for start in range(end)]
    exact = [key for key in keys[: len(names)] if locale.has(key)]
    if not exact and isinstance(value, Traced) and names[0] != "criteria":
        label = wording.symbol_name(value.symbol)
    else:
        label = locale.text(next((key for key in keys if locale.has(key)), "diff.inputs.other"))
    depth = next(n for n in range(1, len(steps) + 3, 2) if steps[n : n + 1] != ("branches",) or n + 1 == len(steps))
    depth += 2 * (steps[depth : depth + 1] == ("pipes",) and len(steps) > depth + 1)
    if depth > 1 and steps[0] in ("suction", "discharge"):
        where = wording.subject(path_text(steps[:depth]))
        return where if len(steps) == depth else f"{label}, {where}"
    return label


def _player_label(player: Player, wording: Wording) -> str:
    change = player.changes[0]
    value = (change.old if change.new is None else change.new) if len(player.changes) == 1 else None
    return _input_label(player.steps, value, wording)


def _input_row(change: Change, wording: Wording) -> ChangeRow:
    old, new = (shortened(_typed(value, wording.locale), _LONGEST_VALUE) for value in (change.old, change.new))
    remark = wording.locale.text("diff.content_changed") if old == new else ""
    if isinstance(change.old, Survey) and isinstance(change.new, Survey):
        at = np.union1d(change.old.distances, change.new.distances)
        at = at[at <= min(change.old.distances[-1], change.new.distances[-1])]
        moved = np.interp(at, change.new.distances, change.new.elevations) - np.interp(
            at, change.old.distances, change.old.elevations
        )
        most = int(np.argmax(np.abs(moved)))
        remark = (
            wording.locale.text("diff.survey_moved", by=moved[most], distance=at[most])
            if abs(moved[most]) > 1e-3
            else remark
        )
    return ChangeRow(_player_label(Player((change,)), wording), old, new, remark, change.path)


def _signed(delta: float, result: ResultChange, locale: Locale) -> str:
    """To the places of the result itself, so that the shares are seen to add up; empty if nothing is left."""
    places = locale.places(result.new or result.old or 0, result.kind)
    places += next(
        (n for n in range(4) if locale.fixed((result.new or 0) - (result.old or 0), result.kind, places + n)), 0
    )
    size = locale.fixed(abs(delta), result.kind, places)
    return size and ("+" if delta > 0 else "−") + size.replace("%", locale.text("diff.points"))


def _owner(owner: int | str | None, comparison: Comparison, wording: Wording) -> str:
    if isinstance(owner, str):
        return ", " + wording.locale.text("cases.scenario", name=wording.scenario(owner))
    several = any(isinstance(side, Results) and len(side.pumps) > 1 for side in (comparison.old, comparison.new))
    return ", " + wording.locale.text("names.pump_named", name=owner + 1) if several and owner is not None else ""


def _result_row(result: ResultChange, comparison: Comparison, wording: Wording) -> ChangeRow:
    locale, kind = wording.locale, result.kind
    name = result.key.replace("[*]", "").replace(".*", "").replace(".", "_")
    of_branch = f", {locale.text('names.branch', name=result.owner)}" if ".branches." in result.key else ""
    label = locale.text(f"diff.results.{name}") + (of_branch or _owner(result.owner, comparison, wording))
    remark = ""
    if result.old is not None and result.new is not None:
        remark = _signed(result.new - result.old, result, locale)
        shares = [(_signed(cause.delta, result, locale), cause.player) for cause in result.causes or ()]
        causes = [f"{share} ({_player_label(player, wording)})" for share, player in shares if share]
        if result.causes is None:
            remark += f": {locale.text('diff.together')}"
        elif causes:
            remark = causes[0] if len(causes) == 1 else f"{remark}: {'; '.join(causes)}"
    return ChangeRow(label, *locale.pair(result.old, result.new, kind), remark)


def _equipment_row(change: EquipmentChange, comparison: Comparison, wording: Wording) -> ChangeRow:
    locale = wording.locale
    if change.what == "pipe":
        old, new = (wording.pipe_kind(run) if run else NO_VALUE for run in (change.old, change.new))
        return ChangeRow(wording.subject(change.path), old, new)
    label = locale.text(f"diff.equipment.{change.what.rpartition('.')[2]}") + _owner(change.entry, comparison, wording)
    if change.kind:
        return ChangeRow(label, locale.both(change.old, change.kind), locale.both(change.new, change.kind))
    pumps = [
        side.pumps[change.entry : change.entry + 1] if isinstance(side, Results) else ()
        for side in (comparison.old, comparison.new)
    ]
    old, new = (
        locale.text("names.modelled", model=model) if model and pump and pump[0].modelled else model or NO_VALUE
        for model, pump in zip((change.old, change.new), pumps, strict=True)
    )
    return ChangeRow(label, old, new)


def _check_rows(comparison: Comparison, new: Results, wording: Wording) -> Iterator[ChangeRow]:
    for check in comparison.checks:
        old, now = (wording.status(status) if status else NO_VALUE for status in (check.old, check.new))
        yield ChangeRow(
            wording.check_name(check.id), old, now, wording.advice(new.checks[check.id].finding) if check.new else ""
        )


def locale_of(comparison: Comparison, language: str | None) -> Locale:
    known = [side for side in (comparison.new, comparison.old) if isinstance(side, Results)]
    return Locale.of(known[0].spec, language) if known else Locale(language or "pt-BR")


def _distinct_results(comparison: Comparison, new: Results) -> list[ResultChange]:
    """Without repeats: the motor is under equipment, and with one case the extremes are the base case's."""
    rows: dict[Any, ResultChange] = {}
    for each in comparison.results:
        if each.kind != "rating" and (new.study.duty or not each.key.startswith("design.")):
            rows.setdefault((*meaning((each.old, each.new, each.kind)), ".branches." in each.key and each.owner), each)
    return list(rows.values())


def narrate(comparison: Comparison, language: str | None, errors_in: Translate | None = None) -> Story:
    """The errors of an invalid revision are in the story's language, unless `errors_in` words them."""
    locale, old, new = locale_of(comparison, language), comparison.old, comparison.new
    statuses = [locale.text(f"diff.status.{side.status}") if isinstance(side, Results) else "" for side in (old, new)]
    key = "changed_verdict" if comparison.state == "changed" and statuses[0] != statuses[1] else comparison.state
    notes = [locale.text("diff.renamed", file=comparison.old_file)] * (comparison.old_file != comparison.file)
    notes += [locale.text("diff.outside", file=file) for file in comparison.outside_files]
    broken = new if isinstance(new, SpecError) else old if new else None
    if isinstance(broken, SpecError):
        words = errors_in or (lambda text: translated(text, locale.language))
        notes += [f"{each.place.file}:{each.place.line}: {each.summary_in(words)}" for each in broken.diagnostics[:5]]
    story = Story(comparison.file, locale.text(f"diff.state.{key}", old=statuses[0], new=statuses[1]), notes, [], {})
    if not isinstance(new, Results):
        return story
    wording = Wording(new.spec, locale)
    parts = {
        "checks": list(_check_rows(comparison, new, wording)),
        "equipment": [_equipment_row(each, comparison, wording) for each in comparison.equipment],
        "results": [_result_row(each, comparison, wording) for each in _distinct_results(comparison, new)],
        "inputs": [_input_row(each, wording) for each in comparison.inputs],
    }
    titled = {
        locale.text(f"diff.parts.{name}"): [row._replace(label=capitalized(row.label)) for row in rows]
        for name, rows in parts.items()
        if rows
    }
    return story._replace(figures=[] if isinstance(old, Results) else list(key_figures(new, wording)), parts=titled)
