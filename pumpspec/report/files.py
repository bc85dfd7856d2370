"""Writes outputs so that nothing is lost: never over an input, and a failed run leaves the previous file whole."""

import os
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from pumpspec.messages import msg, reason_of


class OverwritesInput(ValueError):
    """An output would replace a file that the command has read."""


def _identities(path: str | Path) -> Iterator[object]:
    """Yield what identifies a file: its inode, if it has one, and its real name.

    Names are compared as Windows and macOS compare them, whatever this system does.
    """
    with suppress(OSError, ValueError):
        status = Path(path).stat()
        # Some network and cloud drives give every file the number 0.
        if status.st_ino:
            yield status.st_dev, status.st_ino
    with suppress(OSError, ValueError):
        yield unicodedata.normalize("NFC", os.path.realpath(path)).casefold()


class Inputs:
    """The files that a command has read, known by whatever name or link leads to them."""

    def __init__(self, files: Iterable[str]) -> None:
        self._files = {identity: file for file in dict.fromkeys(files) for identity in _identities(file)}

    def at(self, output: Path) -> str | None:
        """Return the input that writing to `output` would replace, or None if there is none."""
        return next((self._files[each] for each in _identities(output) if each in self._files), None)

    def protect(self, output: Path) -> None:
        """Raise `OverwritesInput` if writing to `output` would replace an input."""
        if file := self.at(output):
            raise OverwritesInput(
                msg("writing {output} would replace the input {file}; choose another output", output=output, file=file)
            )


def files_read(used: Mapping[str, bytes], output: Path) -> list[str]:
    """Return the names of the `used` files, and `output` too if it seems to be one of them.

    After a change of working folder, a relative name leads nowhere. Such a file is recognised by its name and content.
    """
    files = list(used)
    with suppress(OSError, ValueError):
        lost_contents = [used[file] for file in used if Path(file).name == output.name and not Path(file).exists()]
        if lost_contents and output.read_bytes() in lost_contents:
            files.append(str(output))
    return files


def write_failure(path: Path, error: OSError) -> str:
    """Return the message for a file that could not be written."""
    # Windows does not let a file be replaced while a viewer, Word or Excel has it open.
    if isinstance(error, PermissionError) and os.path.isfile(path):  # noqa: PTH113
        return msg(
            "cannot write {path}: {reason}; if it is open in another program, close it there and run again",
            path=path,
            reason=reason_of(error),
        )
    return msg("cannot write {path}: {reason}", path=path, reason=reason_of(error))


def draft_of(path: Path, process: int) -> Path:
    """Return the hidden file beside `path` that the process with this id writes first."""
    return path.with_name(f".{path.name}.{process}.tmp")


def write_atomically(path: Path, content: bytes) -> None:
    """Write a file through a draft that then replaces it, so that it is never left half written."""
    if path.exists() and not path.is_file():
        # A pipe or a device cannot be replaced, only written to.
        path.write_bytes(content)
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = draft_of(path, os.getpid())
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
