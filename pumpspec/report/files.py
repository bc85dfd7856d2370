"""Writes outputs so that nothing is lost: never over an input, and a failed run leaves the previous file whole."""

import errno
import os
import stat
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from pumpspec.messages import msg, reason_of
from pumpspec.spec.discovery import is_spec
from pumpspec.spec.reading.files import Disk

_WRITABLE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


class WriteProtected(PermissionError):
    """An output would replace a file that is marked read-only."""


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
        """Raise `OverwritesInput` if writing to `output` would replace an input, or any spec."""
        if file := self.at(output):
            raise OverwritesInput(
                msg("writing {output} would replace the input {file}; choose another output", output=output, file=file)
            )
        # A spec is protected even if this command did not read it: an output in its place is surely a mistake.
        if output.is_file() and any(is_spec(str(name), Disk()) for name in (output, link_target(output))):
            raise OverwritesInput(msg("writing {output} would replace a spec; choose another output", output=output))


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
    if isinstance(error, PermissionError) and not isinstance(error, WriteProtected) and os.path.isfile(path):  # noqa: PTH113
        return msg(
            "cannot write {path}: {reason}; if it is open in another program, close it there and run again",
            path=path,
            reason=reason_of(error),
        )
    return msg("cannot write {path}: {reason}", path=path, reason=reason_of(error))


def refuse_write_protected(path: Path) -> None:
    """Raise `WriteProtected` if `path` leads to a file that is marked read-only, or that this user may not write.

    The system does not stop a draft from replacing such a file, and lets an administrator write to any.
    """
    if path.is_file() and not (path.stat().st_mode & _WRITABLE and os.access(path, os.W_OK)):
        raise WriteProtected(errno.EACCES, msg("it is write-protected; choose another output"), str(path))


def link_target(path: Path) -> Path:
    """Return the file that `path` leads to through any symbolic links. That file need not exist."""
    return Path(os.path.realpath(path))


def draft_of(path: Path, process: int) -> Path:
    """Return the hidden file that the process with this id writes first, beside the file that `path` leads to."""
    target = link_target(path)
    return target.with_name(f".{target.name}.{process}.tmp")


def write_atomically(path: Path, content: bytes) -> None:
    """Write a file through a draft that then replaces it, so that it is never left half written.

    A link is written through, and a file keeps its permissions. Raises `WriteProtected`, or any other `OSError`.
    """
    try:
        previous = path.stat()
    except FileNotFoundError:
        previous = None
    if previous and not stat.S_ISREG(previous.st_mode):
        # A pipe or a device cannot be replaced, only written to.
        path.write_bytes(content)
        return
    refuse_write_protected(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = draft_of(path, os.getpid())
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if previous and previous.st_nlink > 1:
            # Replacing a hard link would leave the old content under its other names. The draft has shown that the
            # new content fits on the disk.
            draft.unlink()
            path.write_bytes(content)
            return
        if previous:
            # Some network drives have no permissions to set.
            with suppress(OSError):
                draft.chmod(stat.S_IMODE(previous.st_mode))
        draft.replace(link_target(path))
    finally:
        draft.unlink(missing_ok=True)
