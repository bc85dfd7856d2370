"""The office's templates: which form of each is rendered, and what the user is told when none renders."""

import traceback
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from importlib.resources import files
from pathlib import Path

from jinja2 import TemplateSyntaxError

from pumpspec.messages import Foreign, msg
from pumpspec.report.html.migration.changes import assigned_names
from pumpspec.report.html.migration.merge import Edit
from pumpspec.report.html.migration.pieces import TemplatePiece
from pumpspec.report.html.migration.update import Form, Update, update
from pumpspec.spec.diagnostics import Place, Problem, suggestion
from pumpspec.spec.models.root import Spec

_KEY = ("report", "templates")
# In characters. The quotation of an edit is cut to this length.
_MAX_QUOTE_LENGTH = 200


def template_folder() -> Path:
    """Return the folder of the built-in templates: inside the package once installed, and beside it in a checkout."""
    package = Path(str(files("pumpspec")))
    installed = package / "report_templates"
    return installed if installed.is_dir() else package.parent / "report_templates"


@dataclass
class _Override:
    """One of the office's files, once it has been loaded. `problems` are those of the first form that failed."""

    name: str
    file: str
    update: Update
    failed_forms: int = 0
    problems: list[Problem] = field(default_factory=list)

    @property
    def form(self) -> Form:
        return self.update.forms[self.failed_forms]

    @property
    def has_another_form(self) -> bool:
        return self.failed_forms + 1 < len(self.update.forms)

    @property
    def is_edited_copy(self) -> bool:
        return bool(self.update.conflicts) or any(form.edits for form in self.update.forms)


class Overrides:
    """The files of `report.templates`. Each is brought up to date when a document first uses it."""

    def __init__(self, spec: Spec) -> None:
        """Raise `SpecError` if a file has the name of no template, since it would be ignored without a word."""
        self._spec = spec
        self._files = {Path(each.file).name: each for each in spec.report.templates}
        self._loaded: dict[str, _Override] = {}
        self._built_in = sorted(path.name for path in template_folder().iterdir())
        # The office's own extra files start with an underscore.
        if strays := [name for name in self._files if name not in self._built_in and not name.startswith("_")]:
            raise spec.document.error(
                Problem(msg("{name} replaces no template", name=name), suggestion(name, self._built_in), _KEY)
                for name in strays
            )

    def __bool__(self) -> bool:
        return bool(self._files)

    def load(self, name: str) -> tuple[str, str, None] | None:
        """Return the text and the file of the override `name`, as Jinja's `FunctionLoader` takes them, or None."""
        if name not in self._files:
            return None
        if name not in self._loaded:
            file = self._files[name]
            current = (template_folder() / name).read_text(encoding="utf-8") if name in self._built_in else ""
            self._loaded[name] = _Override(name, file.file, update(file.content.decode(), name, current))
        return self._loaded[name].form.source, self._loaded[name].file, None

    def recover_from(self, error: Exception) -> None:
        """Turn to the next form of the file that caused `error`. Raise `SpecError` if it has no other."""
        reason = _reason(error)
        override, line = self._culprit(error)
        if override is None:
            raise self._spec.document.error(
                [Problem(msg("the template fails: {reason}", reason=reason), path=_KEY)]
            ) from None
        override.problems = override.problems or _problems(override, line, reason)
        if not override.has_another_form:
            raise self._spec.document.error(override.problems) from None
        override.failed_forms += 1

    def _culprit(self, error: Exception) -> tuple[_Override | None, int | None]:
        """Return the file that `error` is put down to, and the line of its present form if the error passed there."""
        by_file = {each.file: each for each in self._loaded.values()}
        lines = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
        if isinstance(error, TemplateSyntaxError):
            lines.append((error.filename or "", error.lineno))
        for file, line in reversed(lines):
            # An unedited copy is today's template, and can only have passed on the error of another file.
            if file in by_file and by_file[file].form.edits != []:
                return by_file[file], line
        # A built-in section can fail on what the office did to a macro that it calls.
        macros = self._loaded.get("macros.html")
        return (macros if macros and macros.is_edited_copy else None), None


def _reason(error: Exception) -> str:
    """Return why a template failed. A `KeyError`, as for a missing phrase, has only the key for its text."""
    if type(error) is KeyError:
        return msg("{key} does not exist", key=str(error))
    return Foreign(getattr(error, "message", None) or error)


def _problems(override: _Override, line: int | None, reason: str) -> list[Problem]:
    """Return what to tell the user about a form that failed at `line`."""
    form = override.form
    if override.update.conflicts:
        return [_not_carried(override, edit) for edit in override.update.conflicts]
    if form.edits is None:
        advice = _advice_to_mend(override) if override.is_edited_copy else ""
        place = Place(override.file, line or 1)
        return [Problem(msg("the template fails: {reason}", reason=reason), advice, _KEY, place)]
    if line is not None and line in form.own_lines:
        piece = form.own_lines[line]
        message = msg(
            "your edit `{edit}` fails in this version of pumpspec: {reason}", edit=_quoted([piece]), reason=reason
        )
        return [Problem(message, _advice_to_mend(override), _KEY, _place(override, piece))]
    # Today's own text failed, so an edit has taken away or changed something that it needs.
    to_code = [edit for edit in form.edits if any(piece.is_code for piece in (*edit.removed, *edit.added))]
    to_missing_name = [
        edit
        for edit in to_code
        if any(f"'{name}'" in reason for piece in edit.removed for name in assigned_names(piece))
    ]
    return [_not_carried(override, edit) for edit in to_missing_name or to_code or form.edits]


def _not_carried(override: _Override, edit: Edit) -> Problem:
    """Return the problem that shows an edit which cannot be made to today's template."""
    place = _place(override, edit.place)
    if any(piece.text for piece in edit.added):
        message = msg(
            "your edit `{edit}` cannot be carried over: that part has changed since you copied the template",
            edit=_quoted(edit.added),
        )
    else:
        message = msg(
            "your removal of `{edit}`, just before this place, cannot be carried over: that part has changed since you "
            "copied the template",
            edit=_quoted(edit.removed),
        )
        # The removed text is not in the file, and what follows it is not at fault.
        place = replace(place, length=1)
    return Problem(message, _advice_to_copy(override), _KEY, place)


def _advice_to_copy(override: _Override) -> str:
    return msg(
        "move your {name} out of its folder and keep it. Copy today's template, {built_in}, into that folder, "
        "open both in a text editor, and make your edits again in the new copy",
        name=override.name,
        built_in=str(template_folder() / override.name),
    )


def _advice_to_mend(override: _Override) -> str:
    return msg(
        "open {file} in a text editor, and correct or remove this edit. "
        "Today's template, {built_in}, shows the names that are now in use",
        file=override.file,
        built_in=str(template_folder() / override.name),
    )


def _place(override: _Override, piece: TemplatePiece) -> Place:
    return Place(override.file, piece.line, piece.column, len(piece.typed.partition("\n")[0]) or 1)


def _quoted(pieces: Sequence[TemplatePiece]) -> str:
    """Return the text of `pieces` on one line, cut short if it is long."""
    text = " ".join("".join(piece.space + piece.typed for piece in pieces).split())
    return text if len(text) <= _MAX_QUOTE_LENGTH else f"{text[:_MAX_QUOTE_LENGTH]}…"
