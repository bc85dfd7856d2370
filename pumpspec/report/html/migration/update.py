"""Turns one of the office's files into the forms of it that can be rendered today."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from jinja2 import Environment, TemplateSyntaxError, nodes

from pumpspec.report.html.migration.changes import Changes, assigned_names, block_of, gives_verdict
from pumpspec.report.html.migration.merge import Edit, Merge, MergedTemplate
from pumpspec.report.html.migration.pieces import JINJA, OUTPUT, TemplatePiece, cut
from pumpspec.report.html.migration.releases import Original, original_of, released_versions
from pumpspec.report.html.migration.renames import RENAMED, RENAMED_IN_COPIES_FROM, renamed


@dataclass(frozen=True)
class Form:
    """A text to render for the office's file.

    A merged text has `edits`, and `own_lines` gives the piece of the office's file on each line that holds one.
    Any other text has the lines of the office's file.
    """

    source: str
    edits: Sequence[Edit] | None = None
    own_lines: Mapping[int, TemplatePiece] = field(default_factory=dict)


@dataclass(frozen=True)
class Update:
    """The `forms` of a file in the order in which to try them, and the edits that kept it from being merged."""

    forms: Sequence[Form]
    conflicts: Sequence[Edit] = ()


def update(source: str, name: str, current: str) -> Update:
    """Return what to render for the office's `source`, which replaces the `current` template called `name`.

    A copy from a release is merged, and is used as it stands if that fails. For a file that keeps little of any
    release, the order is the reverse.
    """
    source = re.sub(r"\r\n?", "\n", source.removeprefix("\ufeff"))
    if source in released_versions(name).values():
        return Update([Form(current, edits=[])])
    if not _is_valid(source):
        return Update([Form(source)])
    original = original_of(source, name, current)
    if original is None:
        return Update([Form(_with_missing_macros(renamed(source, RENAMED), name, current))])
    renames = RENAMED_IN_COPIES_FROM.get(original.release, {}) | RENAMED
    merged, conflicts = _merged(source, name, original.source, current, renames)
    # With new names, an old copy might render only to leave out numbers and verdicts that have been added since.
    is_complete = original.is_rewritten or not _prints_more_today(original, name, current)
    standing = Form(_with_missing_macros(renamed(source, renames) if is_complete else source, name, current))
    if merged is None:
        return Update([standing], conflicts)
    return Update([standing, merged] if original.is_rewritten else [merged, standing])


def _merged(
    source: str, name: str, released: str, current: str, renames: Mapping[str, str]
) -> tuple[Form | None, Sequence[Edit]]:
    """Return today's template with the office's edits, or else None and the edits that cannot be carried."""
    rename = partial(renamed, renames=renames)
    changes = Changes(cut(released, name, rename), cut(current, name))
    own_names = {each for piece in cut(source, name) for each in assigned_names(piece)}
    if variables := {old: new for old, new in changes.renamed_variables().items() if new not in own_names}:
        rename = partial(renamed, renames={**renames, **variables})
        changes = Changes(cut(released, name, rename), changes.current)
    office = cut(source, name, rename)
    merge = Merge(changes, office)
    if merge.conflicts:
        return None, merge.conflicts
    form = _written(merge.pieces, merge.edits)
    return (form, ()) if _is_valid(form.source) else (None, merge.edits)


def _written(pieces: Sequence[MergedTemplate], edits: Sequence[Edit]) -> Form:
    """Join the pieces. The inside of each of the office's tags gets lines of its own, so that an error points to it."""
    parts, line = [], 1
    own_lines: dict[int, TemplatePiece] = {}
    for piece in pieces:
        text = piece.text
        line += piece.space.count("\n")
        if piece.edit and piece.source.is_code:
            text = JINJA.sub(_on_own_lines, text)
            own = piece.source if piece.source in piece.edit.added else piece.edit.place
            own_lines |= dict.fromkeys(range(line + 1, line + text.count("\n")), own)
        line += text.count("\n")
        parts += [piece.space, text]
    return Form("".join(parts), edits, own_lines)


def _on_own_lines(tag: re.Match[str]) -> str:
    return re.sub(r"\A(\{[{%][-+]?)(.*?)([-+]?[%}]\})\Z", r"\1\n\2\n\3", tag[0], flags=re.DOTALL)


def _is_valid(source: str) -> bool:
    try:
        Environment().parse(source)
    except (TemplateSyntaxError, RecursionError):
        return False
    return True


def _prints_more_today(original: Original, name: str, current: str) -> bool:
    """Tell whether today's template prints more values than the released one, or names another check or section."""
    before, after = cut(original.source, name), cut(current, name)
    old_count, new_count = (sum(piece.kind == OUTPUT for piece in pieces) for pieces in (before, after))
    old_names, new_names = (
        {token for piece in pieces if gives_verdict(piece) for token in piece.key if token.startswith('"')}
        for pieces in (before, after)
    )
    return new_count > old_count or bool(new_names - old_names)


def _with_missing_macros(source: str, name: str, current: str) -> str:
    """Return the office's `macros.html` followed by the built-in macros that it lacks, which today's sections call."""
    if name != "macros.html":
        return source
    defined = {macro.name for macro in Environment().parse(source).find_all(nodes.Macro)}
    imported = {token for piece in cut(source, name) if piece.kind in ("%set", "%from") for token in piece.key}
    pieces = cut(current, name)
    for piece in pieces:
        if piece.kind == "%macro" and piece.opens and assigned_names(piece)[0] not in defined | imported:
            source += "".join(each.space + each.text for each in block_of(pieces, piece))
    return source
