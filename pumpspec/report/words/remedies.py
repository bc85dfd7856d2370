"""Puts remedies into words. Each value that is named is the value of one of the remedy's edits."""

import json
import re
from collections.abc import Sequence

from pumpspec.remedies import GIVE, Remedy
from pumpspec.remedies.edits import SpecEdit
from pumpspec.report.words.locale import NBSP, Locale
from pumpspec.report.words.names import capitalized

_MAX_EDITS_LISTED = 4
_QUANTITY = re.compile(r"(-?\d+(?:[.,]\d+)?) ([^\d\s]\S*)")


def _typed(edit: SpecEdit) -> str:
    """Return an edit's value as it is written in YAML."""
    if isinstance(edit.value, str):
        return json.dumps(edit.value, ensure_ascii=False) if " #" in edit.value else edit.value
    return json.dumps(edit.value, ensure_ascii=False).replace('"', "")


def _in_prose(edit: SpecEdit, locale: Locale) -> str:
    """Return an edit's value for a sentence. A quantity keeps its digits, and takes the language's signs."""
    quantity = _QUANTITY.fullmatch(_typed(edit))
    if quantity is None:
        return _typed(edit)
    number = re.sub("[.,]", locale.text("decimal_sign"), quantity[1]).replace("-", "−")
    return f"{number}{NBSP}{quantity[2].replace('m2', 'm²')}"


def _listed(edits: Sequence[SpecEdit], locale: Locale) -> str:
    texts = [
        f"`{edit.key}: {_typed(edit)}`" if edit.action == "set" else locale.text(f"edits.{edit.action}", key=edit.key)
        for edit in edits
    ]
    if len(texts) > _MAX_EDITS_LISTED:
        shown = texts[: _MAX_EDITS_LISTED - 1]
        texts = [*shown, locale.text("edits.more", count=len(texts) - len(shown))]
    return ", ".join(texts)


def _clause(remedy: Remedy, locale: Locale) -> str:
    """Return a remedy as a clause: what to do, its keys, and what it leaves undone."""
    if remedy.kind == GIVE:
        return _listed(remedy.edits, locale)
    key = f"remedy_variants.{remedy.variant}" if remedy.variant else f"remedies.{remedy.kind}"
    first = remedy.edits[0]
    is_said_in_full = len(remedy.edits) == 1 and "value" in locale.fields(key)
    keys = f"`{first.key}`" if is_said_in_full else _listed(remedy.edits, locale)
    clause = f"{locale.text(key, value=_in_prose(first, locale), name=remedy.pump)} ({keys})"
    if remedy.effect == "reduces":
        clause = locale.text("edits.reduces", remedy=clause)
    if remedy.fails:
        checks = locale.listing([f"`{check}`" for check in remedy.fails])
        clause = locale.text("edits.fails", remedy=clause, checks=checks)
    return clause


def sentence(remedies: Sequence[Remedy], locale: Locale) -> str:
    """Return one sentence that offers these remedies as alternatives; nothing if there are none."""
    clauses = locale.text("edits.or").join(_clause(remedy, locale) for remedy in remedies)
    return f"{capitalized(clauses)}." if clauses else ""
