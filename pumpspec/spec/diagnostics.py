"""What is wrong with an input, where, and how to mend it."""

import difflib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from pumpspec.data.names import fold
from pumpspec.messages import Translate, msg
from pumpspec.spec import limits

KeyPath: TypeAlias = tuple[str | int, ...]
# Control characters and the marks that reorder text: either could disguise a message on a terminal.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_QUOTED_WIDTH = 160


@dataclass(frozen=True, slots=True)
class Place:
    file: str
    line: int = 1
    column: int = 1
    length: int = 1


@dataclass(frozen=True)
class Diagnostic:
    place: Place
    path: str
    message: str
    help: str = ""
    source_line: str = ""

    @property
    def summary(self) -> str:
        return self.summary_in(str)

    def summary_in(self, words: Translate) -> str:
        return one_line(f"{self.path}: {words(self.message)}" if self.path else words(self.message))

    def __str__(self) -> str:
        return self.text_in(str)

    def text_in(self, words: Translate) -> str:
        place = self.place
        error = words(msg("error: {reason}", reason=self.summary_in(words)))
        lines = [f"{one_line(place.file)}:{place.line}:{place.column}: {error}"]
        if self.source_line.strip() and place.column < _QUOTED_WIDTH:
            quoted = one_line(self.source_line[:_QUOTED_WIDTH]).rstrip()
            marks = "^" * max(1, min(place.length, len(quoted) - place.column + 1))
            lines += [f"{place.line:5} | {quoted}", f"      | {' ' * (place.column - 1)}{marks}"]
        if self.help:
            lines.append("   " + one_line(words(msg("help: {advice}", advice=self.help))))
        return "\n".join(lines)


class SpecError(Exception):
    """The input is unusable. `diagnostics` holds every fault found, in file order."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        distinct: dict[tuple[Place, str], Diagnostic] = {}
        for each in diagnostics:
            distinct.setdefault((each.place, each.message), each)
        self.diagnostics = sorted(distinct.values(), key=lambda d: (d.place.file, d.place.line, d.place.column))
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return self.text_in(str)

    def text_in(self, words: Translate) -> str:
        lines = [each.text_in(words) for each in self.diagnostics[: limits.REPORTED_ERRORS]]
        if hidden := len(self.diagnostics) - len(lines):
            lines.append(words(msg("and {count} more errors", count=hidden)))
        return "\n".join(lines)


@dataclass(frozen=True)
class Problem:
    """A fault at `path`, before the line is looked up. A fault inside a table already has its `place`."""

    message: str
    help: str = ""
    path: KeyPath = ()
    place: Place | None = None

    def under(self, *path: str | int) -> "Problem":
        return Problem(self.message, self.help, (*path, *self.path), self.place)


class Invalid(ValueError):
    """Raised by whatever finds `problems`; the loader and the pipeline turn it into a `SpecError`."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems


def invalid(message: str, help: str = "", path: KeyPath = (), place: Place | None = None) -> Invalid:
    return Invalid(Problem(message, help, path, place))


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def one_line(text: str) -> str:
    return printable(text).replace("\n", " ")


def quote(text: str) -> str:
    return f'"{text[:60]}…"' if len(text) > 60 else f'"{text}"'


def path_text(path: KeyPath) -> str:
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path).removeprefix(".")


def nearest(name: str, spellings: Iterable[str], cutoff: float = 0.6) -> str | None:
    folded = {fold(spelling): spelling for spelling in reversed(list(spellings))}
    matches = difflib.get_close_matches(fold(name[:100]), folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None


def suggestion(name: str, spellings: Iterable[str] | Mapping[str, object], otherwise: str = "") -> str:
    """`did you mean …?`, or else `otherwise`, or else the list of choices."""
    if match := nearest(name, spellings):
        return msg("did you mean `{match}`?", match=match)
    return otherwise or msg("use one of: {names}", names=", ".join(spellings))
