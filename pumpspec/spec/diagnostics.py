"""Errors in the input: what is wrong, where it is, and how to fix it.

Code that finds an error raises `Invalid` with one or more `Problem`s, each of which knows only its key path.
`Document.diagnose` looks up the file and line to make a `Diagnostic`, and the user receives these in a `SpecError`.
"""

import difflib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

from pumpspec.data.names import fold
from pumpspec.messages import Translate, msg
from pumpspec.spec import limits

# The keys and list indexes that lead to a value, such as ("discharge", "pipes", 0, "length").
KeyPath: TypeAlias = tuple[str | int, ...]
# Control characters and the marks that reorder text: either could disguise a message on a terminal.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
# These lengths are in characters.
_MAX_SOURCE_LINE_LENGTH = 160
_MAX_QUOTE_LENGTH = 60
_MAX_COMPARED_LENGTH = 100
_SHORTEST_CORRECTED_WORD = 4


@dataclass(frozen=True, slots=True)
class Place:
    """A span of `length` characters in a file. Lines and columns count from 1."""

    file: str
    line: int = 1
    column: int = 1
    length: int = 1


@dataclass(frozen=True)
class Diagnostic:
    """An error that is ready to print, with its place and the line of the file that it is on."""

    place: Place
    path: str
    message: str
    help: str = ""
    source_line: str = ""

    @property
    def summary(self) -> str:
        """Return the key path and the message on one line, in English."""
        return self.summary_in(str)

    def summary_in(self, translate: Translate) -> str:
        """Return the key path and the message on one line, in the language of `translate`."""
        message = translate(self.message)
        return one_line(f"{self.path}: {message}" if self.path else message)

    def __str__(self) -> str:
        return self.text_in(str)

    def text_in(self, translate: Translate) -> str:
        """Return the error as a compiler prints it: the place and message, the underlined source, then the help."""
        place = self.place
        error = translate(msg("error: {reason}", reason=self.summary_in(translate)))
        lines = [f"{one_line(place.file)}:{place.line}:{place.column}: {error}"]
        if self.source_line.strip() and place.column < _MAX_SOURCE_LINE_LENGTH:
            source = one_line(self.source_line[:_MAX_SOURCE_LINE_LENGTH]).rstrip()
            underline = "^" * max(1, min(place.length, len(source) - place.column + 1))
            lines += [f"{place.line:5} | {source}", f"      | {' ' * (place.column - 1)}{underline}"]
        if self.help:
            lines.append("   " + one_line(translate(msg("help: {advice}", advice=self.help))))
        return "\n".join(lines)


def _file_order(diagnostic: Diagnostic) -> tuple[str, int, int]:
    return diagnostic.place.file, diagnostic.place.line, diagnostic.place.column


class SpecError(Exception):
    """The input cannot be used. `diagnostics` holds every error found, once each and in file order."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        distinct: dict[tuple[Place, str], Diagnostic] = {}
        for diagnostic in diagnostics:
            distinct.setdefault((diagnostic.place, diagnostic.message), diagnostic)
        self.diagnostics = sorted(distinct.values(), key=_file_order)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return self.text_in(str)

    def text_in(self, translate: Translate) -> str:
        """Return the first `limits.REPORTED_ERRORS` errors in full, followed by a count of the rest."""
        lines = [diagnostic.text_in(translate) for diagnostic in self.diagnostics[: limits.REPORTED_ERRORS]]
        if hidden := len(self.diagnostics) - len(lines):
            lines.append(translate(msg("and {count} more errors", count=hidden)))
        return "\n".join(lines)


@dataclass(frozen=True)
class Problem:
    """An error at the key `path`, whose line has not been looked up yet.

    `place` is set only when the code that found the error knows better than the path does, as for a cell of a table.
    """

    message: str
    help: str = ""
    path: KeyPath = ()
    place: Place | None = None

    def under(self, *path: str | int) -> Self:
        """Return this problem with `path` put in front of its own, as an enclosing section reports it."""
        return replace(self, path=(*path, *self.path))


class NeedlessKey(Problem):
    """A key that does not apply to this design. The fix is to remove it, which a scenario does with `null`."""


def needless_key(message: str, path: KeyPath) -> NeedlessKey:
    """Return the problem of a key that does not apply, with the advice to remove it."""
    return NeedlessKey(message, msg("remove it"), path)


class Invalid(ValueError):
    """Carries `problems` from the code that finds them to the loader or the pipeline, which raises a `SpecError`."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems


def invalid(message: str, help: str = "", path: KeyPath = (), place: Place | None = None) -> Invalid:
    """Return an `Invalid` that holds a single problem, for the caller to raise."""
    return Invalid(Problem(message, help, path, place))


def printable(text: str) -> str:
    """Return `text` with a space in place of each character that could disguise it. Line breaks are kept."""
    return _UNPRINTABLE.sub(" ", text)


def one_line(text: str) -> str:
    """Return `text` made printable, with spaces in place of its line breaks."""
    return printable(text).replace("\n", " ")


def quote(text: str) -> str:
    """Return `text` in double quotes for a message, cut short if it is long."""
    return f'"{text[:_MAX_QUOTE_LENGTH]}…"' if len(text) > _MAX_QUOTE_LENGTH else f'"{text}"'


def path_text(path: KeyPath) -> str:
    """Return a key path as the user sees it, such as `discharge.pipes[0].length`."""
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path).removeprefix(".")


def nearest(name: str, spellings: Iterable[str], cutoff: float = 0.6) -> str | None:
    """Return the spelling most like `name`, or None if none has a similarity (from 0 to 1) of at least `cutoff`.

    Case, accents and punctuation are ignored. Of spellings that differ only in those, the first is returned.
    """
    folded = {fold(spelling): spelling for spelling in reversed(list(spellings))}
    matches = difflib.get_close_matches(fold(name[:_MAX_COMPARED_LENGTH]), folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None


def suggestion(name: str, spellings: Iterable[str] | Mapping[str, object], otherwise: str = "") -> str:
    """Return advice for an unknown name: a close spelling, or else `otherwise`, or else the list of choices."""
    if match := nearest(name, spellings):
        return msg("did you mean `{match}`?", match=match)
    return otherwise or msg("use one of: {names}", names=", ".join(spellings))


def is_typing_slip(typed: str, word: str) -> bool:
    """Return whether `typed` is `word` with one letter wrong, missing or added, or with two neighbours swapped.

    Under four letters, or with digits, such a difference usually makes another word, and is no slip.

    >>> is_typing_slip("vlave", "valve"), is_typing_slip("plug", "globe"), is_typing_slip("60", "90")
    (True, False, False)
    """
    if len(word) < _SHORTEST_CORRECTED_WORD or not (typed + word).isalpha():
        return False
    while typed and word and typed[0] == word[0]:
        typed, word = typed[1:], word[1:]
    while typed and word and typed[-1] == word[-1]:
        typed, word = typed[:-1], word[:-1]
    return max(len(typed), len(word)) <= 1 or (len(word) == 2 and typed == word[::-1])
