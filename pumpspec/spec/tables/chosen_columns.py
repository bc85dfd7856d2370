"""Applies the spec's `columns`, which names a column by its heading where no rule could know it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, Problem, quote, suggestion
from pumpspec.spec.tables.grid import ChosenColumns
from pumpspec.spec.tables.header import Column
from pumpspec.spec.tables.vocabulary import label_and_unit


def is_same_heading(wanted: str, heading: str) -> bool:
    """Return whether the spec's words name this heading. Either may leave out the unit that the other has."""
    wanted_label, _ = label_and_unit(wanted)
    label, unit = label_and_unit(heading)
    if _key(wanted) in (_key(heading), _key(label)):
        return bool(heading.strip())
    return bool(label.strip()) and not unit and _key(wanted_label) == _key(label)


def _key(text: str) -> str:
    """Return a text folded, or as it is if it has only signs, as `%` and `?` do."""
    return fold(text) or text.strip()


def with_chosen_names(columns: Sequence[Column], chosen: ChosenColumns) -> list[Column]:
    """Return the columns with the names that the spec gives them. Any other column of such a name is left unread."""
    renamed = list(columns)
    for name, wanted in chosen:
        found = {column.position for column in columns if is_same_heading(wanted, column.heading)}
        if not found:
            continue
        _, wanted_unit = label_and_unit(wanted)
        for index, column in enumerate(renamed):
            if column.position in found:
                renamed[index] = replace(column, name=name, unit=column.unit or wanted_unit, is_inferred=False)
            elif column.name == name:
                renamed[index] = replace(column, name=None)
    return renamed


def refuse_missing_headings(chosen: ChosenColumns, headings: Iterable[str]) -> None:
    """Raise `Invalid` if the spec's `columns` names a heading that is not among `headings`."""
    known = [heading for heading in dict.fromkeys(headings) if heading]
    problems = [
        Problem(
            msg("`columns` names {heading}, which is no heading of the table", heading=quote(wanted)),
            suggestion(wanted, known),
        )
        for _, wanted in chosen
        if not any(is_same_heading(wanted, heading) for heading in known)
    ]
    if problems:
        raise Invalid(*problems)
