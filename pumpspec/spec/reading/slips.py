"""Recognises quoting mistakes, which the YAML and TOML parsers report obscurely or not at all."""

import re
from enum import Enum

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, KeyPath, Place, invalid

_MAX_SEARCHED_LENGTH = 1000
_FILE_PATH_KEY = re.compile("file|catalog|extends|logo|.*templates?")
# The escapes that a program which writes specs produces on purpose.
_INTENDED_ESCAPE = re.compile(r"\\(?:[\\/\n ]|u[0-9a-fA-F]{4}|x[A-F][0-9A-F])")
# Matches a double-quoted value that an inch mark ends too early, as in `size: "1 1/2""`.
_CLOSED_BY_INCH_MARK = re.compile(r'[:=\[,-] *"[^"\n]{0,200}[\d¼½¾⅜] ?"(?! *(?:[,\]}#:]|$))(?=[^"]*")')


class QuotingSlip(Enum):
    """A mistake inside double quotes. Each member's value is its message and its advice."""

    BACKSLASH = (
        msg("inside double quotes a backslash starts an escape, so a Windows path is misread"),
        msg("write the path with `/`, or put it in single quotes"),
    )
    INCH_MARK = (
        msg("the inch mark closes the double quotes around this value"),
        msg("put the value in single quotes, as in '1 1/2\"', or write 1 1/2 in"),
    )

    def error(self, path: KeyPath, place: Place) -> Invalid:
        """Return the error that reports this mistake at `place`, for the caller to raise."""
        message, advice = self.value
        return invalid(message, advice, path, place)


def refuse_escaped_path(typed: str, path: KeyPath, place: Place) -> None:
    r"""Raise `Invalid` if a file path in double quotes has a backslash that would be read as an escape.

    `typed` is the value with its quotes. The parsers accept `"Curvas\nova.csv"`, but read a line break into it.
    """
    key = next((step for step in reversed(path) if isinstance(step, str)), "")
    if typed.startswith('"') and _FILE_PATH_KEY.fullmatch(key) and "\\" in _INTENDED_ESCAPE.sub("", typed):
        raise QuotingSlip.BACKSLASH.error(path, place)


def quoting_slip(line: str) -> QuotingSlip | None:
    """Return the quoting mistake that may have caused a syntax error on `line`, or None if it shows none."""
    line = line[:_MAX_SEARCHED_LENGTH]
    if _CLOSED_BY_INCH_MARK.search(line):
        return QuotingSlip.INCH_MARK
    return QuotingSlip.BACKSLASH if "\\" in line else None
