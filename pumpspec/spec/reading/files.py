"""Reads and decodes input files. Every file that a spec names is read through here."""

import codecs
import os
import re
import stat
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, Protocol, TypeVar

from pumpspec.data.series import Series
from pumpspec.messages import msg, reason_of
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, invalid

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ENCODING_SAMPLE_BYTES = 400
_Result = TypeVar("_Result")
_SPECIAL_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f]")
_INVISIBLE_CHARACTERS = re.compile("[\u200b\u2060\ufeff\u00ad]")


class Store(Protocol):
    """A source of files, such as the disk or a git revision. Both methods raise `OSError` on failure."""

    def read(self, path: str, limit: int) -> bytes:
        """Return the file's content, cut at `limit` + 1 bytes so that the caller can tell if it is too long."""

    def names(self, folder: str) -> list[str]:
        """Return the names of the entries in a folder."""


class Disk:
    """The `Store` of the local file system."""

    def read(self, path: str, limit: int) -> bytes:
        # A pipe or a device would block or never end.
        if not stat.S_ISREG(Path(path).stat().st_mode):
            raise OSError(0, msg("not a regular file"))
        with Path(path).open("rb") as file:
            return file.read(limit + 1)

    def names(self, folder: str) -> list[str]:
        return sorted(entry.name for entry in Path(folder).iterdir())


class Reader:
    """Reads the files of one spec, each only once.

    `used` holds their content by path. Error messages quote lines from it, and `--watch` takes the paths to watch.
    """

    def __init__(self, store: Store | None = None) -> None:
        self.store = store or Disk()
        self.used: dict[str, bytes] = {}
        # The series that the spec being validated defines, for its pipes to name.
        self.series: dict[str, Series] = {}
        self._lines: dict[str, list[str]] = {}
        self._parsed: dict[tuple[Any, ...], Any] = {}

    def once(self, parse: Callable[..., _Result], *arguments: Hashable) -> _Result:
        """Return `parse(*arguments)`, remembering its result or the `Invalid` that it raises.

        Each scenario names the same tables again, and they are parsed only the first time.
        """
        key = (parse, *arguments)
        if key not in self._parsed:
            try:
                self._parsed[key] = parse(*arguments)
            except Invalid as error:
                self._parsed[key] = Invalid(*error.problems)
        result: _Result | Invalid = self._parsed[key]
        if isinstance(result, Invalid):
            raise Invalid(*result.problems)
        return result

    @property
    def _is_over_total_limit(self) -> bool:
        return sum(map(len, self.used.values())) > limits.ALL_FILES_BYTES

    def read(self, path: str, limit: int) -> bytes:
        """Return a file's content.

        Raises `Invalid` if the file cannot be read, is over `limit` bytes, or takes all the files together over their
        limit.
        """
        # The path is recorded even if the read fails, so that `--watch` notices when the file appears.
        self.used.setdefault(path, b"")
        if not self.used[path] and not self._is_over_total_limit:
            try:
                self.used[path] = self.store.read(path, limit)
            except (OSError, ValueError) as error:
                raise invalid(
                    msg("cannot read {path}: {reason}", path=path, reason=reason_of(error)),
                    msg("a path is relative to the file that names it"),
                ) from None
        if self._is_over_total_limit:
            raise invalid(
                msg(
                    "with {path}, the files are over the limit of {limit} MB in all",
                    path=path,
                    limit=limits.ALL_FILES_BYTES // 1_000_000,
                )
            )
        if len(self.used[path]) > limit:
            raise invalid(msg("{path} is over the limit of {limit} MB", path=path, limit=limit // 1_000_000))
        return self.used[path]

    def line(self, path: str, number: int) -> str:
        """Return line `number` (from 1) of a file already read, or an empty string if it has no such line of text."""
        if path not in self._lines:
            try:
                self._lines[path] = decode(self.used.get(path, b"")).split("\n")
            except ValueError:
                self._lines[path] = []
        return "".join(self._lines[path][number - 1 : number])


def beside(file: str, name: str) -> str:
    """Return the path of the file `name`, which is written in `file` and so is relative to its folder.

    Raises `Invalid` for a URL or a network share.
    """
    if re.match(r"[a-zA-Z][\w+.-]+://|[\\/]{2}", name):
        raise invalid(
            msg("{name} is a network address", name=name), msg("copy the file beside the spec and name the copy")
        )
    return os.path.normpath(Path(file).parent / name.replace("\\", "/"))


def _detect_encoding(content: bytes) -> str:
    """Return the name of the codec that the bytes appear to be in. Windows-1252 is the last resort."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # In UTF-16, every other byte of Latin text is zero, and which one gives the byte order.
    sample = content[:_ENCODING_SAMPLE_BYTES]
    if sample.count(0) > len(sample) / 4:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decode(content: bytes) -> str:
    """Return the text of a file saved by Windows, Excel or a word processor, with plain spaces and line ends.

    Raises `Invalid` if the bytes are not text.
    """
    try:
        # Some programs end a file with Ctrl-Z, or pad it with zeros.
        text = content.decode(_detect_encoding(content)).rstrip("\x1a\x00")
    except UnicodeDecodeError:
        text = None
    if text is None or "\x00" in text:
        raise invalid(msg("this is not a text file in UTF-8, UTF-16 or Windows-1252"), msg("save it as UTF-8"))
    if "\r" in text:
        text = re.sub("\r+\n?", "\n", text)
    if text.isascii():
        return text
    return _INVISIBLE_CHARACTERS.sub("", _SPECIAL_SPACES.sub(" ", text))


def absolute(path: str | Path) -> Path:
    """Return the absolute path with each `..` removed. Symbolic links are not followed."""
    return Path(os.path.normpath(Path(path).absolute()))
