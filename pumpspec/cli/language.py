"""Chooses the language of errors and help: that of `--language`, else the user's own, else English."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import pairwise

from pumpspec.report.words.messages import translated

_LANGUAGES = {"pt-br": "pt-BR", "en": "en"}
_LOCALE_VARIABLES = ("LC_ALL", "LC_MESSAGES", "LANG", "LANGUAGE")
# The low ten bits of a Windows language identifier give the language without its region.
_WINDOWS_PRIMARY_LANGUAGE_MASK = 0x3FF
_WINDOWS_PORTUGUESE = 0x16

flag_language: ContextVar[str | None] = ContextVar("flag_language", default=None)


def _read_language_flag(arguments: Sequence[str]) -> str | None:
    """Return the language that the last `--language` names, or None if there is no such flag or language."""
    words = []
    for argument in arguments:
        if argument == "--":
            break
        words += argument.split("=", 1) if argument.startswith("--language=") else [argument]
    values = [value.lower() for name, value in pairwise(words) if name == "--language"]
    return _LANGUAGES.get(values[-1]) if values else None


@contextmanager
def language_from_arguments(arguments: Sequence[str]) -> Iterator[None]:
    """Apply `--language` within the block. It is read before the parser runs, whose errors and help must follow it."""
    token = flag_language.set(_read_language_flag(arguments))
    try:
        yield
    finally:
        flag_language.reset(token)


def _system_language() -> str:
    """Return `pt-BR` if the user's locale is any Portuguese, and `en` otherwise."""
    locale_name = next(filter(None, map(os.environ.get, _LOCALE_VARIABLES)), "")
    if sys.platform == "win32" and not locale_name:
        import ctypes

        primary = ctypes.windll.kernel32.GetUserDefaultUILanguage() & _WINDOWS_PRIMARY_LANGUAGE_MASK
        return "pt-BR" if primary == _WINDOWS_PORTUGUESE else "en"
    return "pt-BR" if re.match(r"(?i)(pt|portuguese)(?![a-z])", locale_name) else "en"


def language() -> str:
    """Return the language of errors and help, `pt-BR` or `en`."""
    return flag_language.get() or _system_language()


def worded(text: str) -> str:
    """Return a message in the language of errors and help. Text that is not a message comes back unchanged."""
    return translated(text, language())
