"""Puts a comparison into words: the rows that the terminal, Markdown and the PDF all show, most important first."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pumpspec.diff.attribution import Player
from pumpspec.diff.changes import Change
from pumpspec.diff.comparison import Comparison, EquipmentChange, ResultChange
from pumpspec.diff.input_words import as_typed, player_label, survey_shift
from pumpspec.messages import Translate
from pumpspec.report.words.locale import NO_VALUE, Locale
from pumpspec.report.words.messages import translated
from pumpspec.report.words.summary import key_figures
from pumpspec.report.words.wording import Wording, capitalized, shortened
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import SpecError
from pumpspec.spec.meaning import meaning
from pumpspec.spec.tables.survey import Survey
from pumpspec.stages.states import StateName

# In characters.
_LONGEST_VALUE = 120
_MOST_EXTRA_PLACES = 3
_MOST_ERRORS_SHOWN = 5


class ChangeRow(NamedTuple):
    """One thing that changed, with its old and its new value in words.

    `remark` is a result's change and its causes, a check's message, or a note on an input. Only an input has a `path`.
    """

    label: str
    old: str
    new: str
    remark: str = ""
    path: str = ""


class Story(NamedTuple):
    """One comparison in words.

    `parts` are the tables of changes, by title. `figures` sum up the new design if there is no old one to compare with.
    """

    file: str
    headline: str
    notes: list[str]
    figures: list[tuple[str, str]]
    parts: dict[str, list[ChangeRow]]


def _input_row(change: Change, wording: Wording) -> ChangeRow:
    locale = wording.locale
    old = shortened(as_typed(change.old, locale), _LONGEST_VALUE)
    new = shortened(as_typed(change.new, locale), _LONGEST_VALUE)
    remark = ""
    if isinstance(change.old, Survey) and isinstance(change.new, Survey):
        remark = survey_shift(change.old, change.new, locale)
    if not remark and old == new:
        remark = locale.text("diff.content_changed")
    return ChangeRow(player_label(Player((change,)), wording), old, new, remark, change.path)


def _decimal_places(old: float, new: float, kind: str, locale: Locale) -> int:
    """Return the decimal places of the result itself, or a few more if its change would otherwise round to zero."""
    usual = locale.places(new or old, kind)
    for places in range(usual, usual + _MOST_EXTRA_PLACES + 1):
        if locale.fixed(new - old, kind, places):
            return places
    return usual


def _signed(delta: float, kind: str, places: int, locale: Locale) -> str:
    """Return a difference with its sign, or "" if it rounds to zero. A difference of percentages is in points."""
    size = locale.fixed(abs(delta), kind, places)
    if not size:
        return ""
    sign = "+" if delta > 0 else "−"
    return sign + size.replace("%", locale.text("diff.points"))


def _change_and_causes(result: ResultChange, wording: Wording) -> str:
    """Word how much a result changed and why, or return "" if only one revision has it."""
    if result.old is None or result.new is None:
        return ""
    locale = wording.locale
    # The total and the shares take the same places, so that they are seen to add up.
    places = _decimal_places(result.old, result.new, result.kind, locale)
    total = _signed(result.new - result.old, result.kind, places, locale)
    if result.causes is None:
        return f"{total}: {locale.text('diff.together')}"
    causes = []
    for cause in result.causes:
        if share := _signed(cause.delta, result.kind, places, locale):
            causes.append(f"{share} ({player_label(cause.player, wording)})")
    if len(causes) == 1:
        return causes[0]
    return f"{total}: {'; '.join(causes)}" if causes else total


def _owner_suffix(owner: int | str | None, comparison: Comparison, wording: Wording) -> str:
    """Return the end of a label that names its scenario, or its pump entry if either revision has several."""
    if isinstance(owner, str):
        return ", " + wording.locale.text("cases.scenario", name=wording.scenario(owner))
    has_several = any(isinstance(side, Results) and len(side.pumps) > 1 for side in (comparison.old, comparison.new))
    if owner is not None and has_several:
        return ", " + wording.locale.text("names.pump_named", name=owner + 1)
    return ""


def _result_row(result: ResultChange, comparison: Comparison, wording: Wording) -> ChangeRow:
    locale = wording.locale
    name = result.key.replace("[*]", "").replace(".*", "").replace(".", "_")
    label = locale.text(f"diff.results.{name}")
    if ".branches." in result.key:
        label += f", {locale.text('names.branch', name=result.owner)}"
    else:
        label += _owner_suffix(result.owner, comparison, wording)
    old, new = locale.pair(result.old, result.new, result.kind)
    return ChangeRow(label, old, new, _change_and_causes(result, wording))


def _model_text(model: str | None, side: Results | SpecError | None, entry: int, locale: Locale) -> str:
    """Return the name of a pump model, marked if its curve is modelled rather than a maker's."""
    if not model:
        return NO_VALUE
    if isinstance(side, Results) and entry < len(side.pumps) and side.pumps[entry].modelled:
        return locale.text("names.modelled", model=model)
    return model


def _equipment_row(change: EquipmentChange, comparison: Comparison, wording: Wording) -> ChangeRow:
    locale = wording.locale
    if change.what == "pipe":
        old, new = (wording.pipe_kind(run) if run else NO_VALUE for run in (change.old, change.new))
        return ChangeRow(wording.subject(change.path), old, new)
    name = change.what.rpartition(".")[2]
    label = locale.text(f"diff.equipment.{name}") + _owner_suffix(change.entry, comparison, wording)
    if change.what == "model":
        old = _model_text(change.old, comparison.old, change.entry, locale)
        new = _model_text(change.new, comparison.new, change.entry, locale)
        return ChangeRow(label, old, new)
    return ChangeRow(label, locale.both(change.old, change.kind), locale.both(change.new, change.kind))


def _status_in_state(side: Results | SpecError | None, check_id: str, wording: Wording) -> str:
    """Return a check's status on one side, with the state that governs it unless that goes without saying."""
    check = side.checks.get(check_id) if isinstance(side, Results) else None
    if check is None:
        return NO_VALUE
    status = wording.status(check.status)
    is_plain = check.status == "pass" or check.state in (StateName.RUNNING, StateName.FILLING, StateName.POWER_FAILURE)
    return status if is_plain else f"{status} ({wording.state(check.finding)})"


def _check_rows(comparison: Comparison, new: Results, wording: Wording) -> Iterator[ChangeRow]:
    for check in comparison.checks:
        old_status, new_status = (_status_in_state(side, check.id, wording) for side in (comparison.old, new))
        advice = wording.advice(new.checks[check.id].finding) if check.new else ""
        yield ChangeRow(wording.check_name(check.id), old_status, new_status, advice)


def locale_of(comparison: Comparison, language: str | None) -> Locale:
    """Return the locale of the new revision, or else of the old. A `language` overrides the spec's."""
    for side in (comparison.new, comparison.old):
        if isinstance(side, Results):
            return Locale.of(side.spec, language)
    return Locale(language or "pt-BR")


def _distinct_results(comparison: Comparison, new: Results) -> list[ResultChange]:
    """Return the changed results that are worth a row.

    The motor's rating is shown under equipment, and a design with no duty has no design point. Of results with the same
    figures only the first is kept: with a single case, for one, the extremes repeat the base case. Each branch keeps
    its own row.
    """
    distinct: dict[Any, ResultChange] = {}
    for result in comparison.results:
        if result.kind == "rating" or (result.key.startswith("design.") and not new.study.duty):
            continue
        branch = result.owner if ".branches." in result.key else None
        distinct.setdefault((meaning(result.old), meaning(result.new), result.kind, branch), result)
    return list(distinct.values())


def _headline(comparison: Comparison, locale: Locale) -> str:
    old_status, new_status = (
        locale.text(f"diff.status.{side.status}") if isinstance(side, Results) else ""
        for side in (comparison.old, comparison.new)
    )
    state = comparison.state
    if state == "changed" and old_status != new_status:
        state = "changed_verdict"
    return locale.text(f"diff.state.{state}", old=old_status, new=new_status)


def _errors_to_show(comparison: Comparison) -> SpecError | None:
    """Return the errors of the new revision, or else those of the old, which do not matter if the spec was deleted."""
    if isinstance(comparison.new, SpecError):
        return comparison.new
    if isinstance(comparison.old, SpecError) and comparison.new is not None:
        return comparison.old
    return None


def _notes(comparison: Comparison, locale: Locale, errors_in: Translate | None) -> list[str]:
    """Return the notes on a renamed spec, on files outside the repository, and on an invalid revision."""
    notes = [locale.text("diff.renamed", file=comparison.old_file)] if comparison.old_file != comparison.file else []
    notes += [locale.text("diff.outside", file=file) for file in comparison.outside_files]
    if (error := _errors_to_show(comparison)) is not None:
        translate = errors_in or (lambda text: translated(text, locale.language))
        for diagnostic in error.diagnostics[:_MOST_ERRORS_SHOWN]:
            notes.append(f"{diagnostic.place.file}:{diagnostic.place.line}: {diagnostic.summary_in(translate)}")
    return notes


def narrate(comparison: Comparison, language: str | None, errors_in: Translate | None = None) -> Story:
    """Put a comparison into words, in `language` or by default in the spec's.

    The errors of an invalid revision are in the same language, unless `errors_in` is given to translate them.
    """
    locale = locale_of(comparison, language)
    headline = _headline(comparison, locale)
    notes = _notes(comparison, locale, errors_in)
    new = comparison.new
    if not isinstance(new, Results):
        return Story(comparison.file, headline, notes, figures=[], parts={})
    wording = Wording(new.spec, locale, new)
    rows_by_part = {
        "checks": list(_check_rows(comparison, new, wording)),
        "equipment": [_equipment_row(change, comparison, wording) for change in comparison.equipment],
        "results": [_result_row(result, comparison, wording) for result in _distinct_results(comparison, new)],
        "inputs": [_input_row(change, wording) for change in comparison.inputs],
    }
    parts = {
        locale.text(f"diff.parts.{name}"): [row._replace(label=capitalized(row.label)) for row in rows]
        for name, rows in rows_by_part.items()
        if rows
    }
    figures = [] if isinstance(comparison.old, Results) else list(key_figures(new, wording))
    return Story(comparison.file, headline, notes, figures, parts)
