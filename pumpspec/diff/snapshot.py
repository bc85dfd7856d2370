"""Reads the files of a git revision, finding them as the file system would: through links, and in any letter case."""

import errno
import os
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pumpspec.diff.git import FOLDER, LINK, SHORT_HASH_LENGTH, SUBMODULE, Entry, Repository, Unreadable
from pumpspec.messages import msg
from pumpspec.spec.reading.files import Disk, absolute

# A longer chain of links is taken for a loop.
_LINKS_FOLLOWED = 40


class _TreeItem(NamedTuple):
    """A file or a folder of the revision.

    `name` is its path from the root of the revision. `inner` is its path from the root of `repository`, which differs
    inside a submodule.
    """

    repository: Repository
    entry: Entry
    name: Path
    inner: Path


def _folded(name: str) -> str:
    """Return the name in a form that ignores letter case and the way in which accents are encoded."""
    return unicodedata.normalize("NFC", name).casefold()


def _is_same_file(one: Path, other: Path) -> bool:
    """Tell whether both paths lead to one file or folder that exists on the disk."""
    with suppress(OSError, ValueError):
        status = one.stat()
        # Some network drives give every file the number 0.
        return one.resolve() == other.resolve() or (status.st_ino != 0 and one.samefile(other))
    return False


def _is_other_spelling(folder: Path, name: str, typed: str) -> bool:
    """Tell whether the entry `name` of the revision is what `typed` refers to, in another case or Unicode form."""
    if _folded(name) != _folded(typed):
        return False
    # Where letter case tells files apart, and the work tree has both names, they are two files.
    return _is_same_file(folder / name, folder / typed) or not ((folder / name).exists() and (folder / typed).exists())


class RevisionFiles:
    """The files of one revision, as a `Store` that a spec can be read from.

    A file outside the repository has no old version: it is read from the disk, and noted in `outside`.
    `unread` holds the reason for each file whose old version could not be had.
    """

    def __init__(self, root: Path, name: str) -> None:
        self.root = root
        self.outside: list[str] = []
        self.unread: dict[str, str] = {}
        self._repository = Repository(root)
        self.commit = self._repository.commit(name)
        self._submodules: dict[Path, Repository] = {}

    def path_from_root(self, path: str | Path) -> Path | None:
        """Return the path from the repository's root, or None if it is outside. Links inside it are not followed."""
        as_typed = absolute(path)
        for full_path in (as_typed, as_typed.resolve()):
            for folder in reversed((full_path, *full_path.parents)):
                if _is_same_file(folder, self.root):
                    return full_path.relative_to(folder)
        return None

    def display_path(self, name: Path) -> str:
        """Return a path of the revision as seen from the working folder, or in full if that is on another drive."""
        # The working folder is resolved as the root was, so that a mapped drive has the same name in both.
        try:
            return os.path.relpath(self.root / name, Path.cwd().resolve())
        except ValueError:
            return str(self.root / name)

    def _enter_submodule(self, found: _TreeItem) -> _TreeItem:
        """Return the top folder of a submodule, and any other entry as it is. Raises `Unreadable`."""
        if found.entry.mode != SUBMODULE:
            return found
        if found.name not in self._submodules:
            self._submodules[found.name] = found.repository.submodule(found.inner.as_posix(), found.entry.id)
        return _TreeItem(self._submodules[found.name], Entry(FOLDER, found.entry.id), found.name, Path())

    def _child(self, folder: _TreeItem, step: str) -> _TreeItem | None:
        """Return the entry of the folder that `step` names, or None. Raises `Unreadable` if two entries fit."""
        folder = self._enter_submodule(folder)
        entries = folder.repository.entries(folder.entry.id) if folder.entry.mode == FOLDER else {}
        if step not in entries:
            alike = [name for name in entries if _is_other_spelling(self.root / folder.name, name, step)]
            if len(alike) > 1:
                raise Unreadable(msg("the revision has both {first} and {second}", first=alike[0], second=alike[1]))
            if not alike:
                return None
            step = alike[0]
        return _TreeItem(folder.repository, entries[step], folder.name / step, folder.inner / step)

    def _top_folder(self) -> _TreeItem:
        return _TreeItem(self._repository, Entry(FOLDER, self.commit), Path(), Path())

    def _find(self, path: str | Path, links: int = 0) -> _TreeItem | Path | None:
        """Return the entry of the revision that a path leads to, or None if there is none.

        A path that leads outside the repository gives that `Path` on the disk. `links` counts the links followed.
        """
        name = self.path_from_root(path)
        if name is None:
            return Path(path)
        found = self._top_folder()
        for depth, step in enumerate(name.parts, 1):
            child = self._child(found, step)
            if child is None:
                # The link that leads there may be one that git does not track.
                on_disk = self.root / name
                if links == 0 and on_disk.resolve() != on_disk:
                    return self._find(on_disk.resolve(), links + 1)
                return None
            if child.entry.mode == LINK:
                target = self.root / found.name / child.repository.link_target(child.entry.id)
                return self._find(target.joinpath(*name.parts[depth:]), links + 1) if links < _LINKS_FOLLOWED else None
            found = child
        return found

    def name_of(self, path: str | Path) -> Path | None:
        """Return the path from the root as the revision spells it, or None if the revision does not have it.

        What cannot be looked up is taken to be there, so that reading it reports the reason.
        """
        try:
            found = self._find(path)
        except Unreadable:
            return self.path_from_root(path)
        if found is None:
            return None
        return found.name if isinstance(found, _TreeItem) else self.path_from_root(path)

    def _files(self, folder: _TreeItem, places: list[Path]) -> Iterator[Path]:
        for name, entry in folder.repository.entries(folder.entry.id, "-r").items():
            found = _TreeItem(folder.repository, entry, folder.name / name, Path(name))
            if entry.mode != SUBMODULE:
                yield found.name
                continue
            try:
                yield from self._files(self._enter_submodule(found), places)
            except Unreadable as error:
                has_changed = folder.repository.line("rev-parse", f":{name}") != entry.id
                if has_changed and any(found.name.is_relative_to(place) for place in places):
                    self.unread[self.display_path(found.name)] = str(error.strerror)

    def files(self, places: list[Path]) -> list[Path]:
        """Return every file of the revision, those of its submodules included.

        A submodule under `places` that has changed, and cannot be listed, is noted in `unread`.
        """
        return list(self._files(self._top_folder(), places))

    def _find_or_raise(self, path: str) -> _TreeItem | Path:
        """Do as `_find` does, but note a path that leads outside, and raise `OSError` if the revision lacks it."""
        found = self._find(path)
        if found is None:
            commit = self.commit[:SHORT_HASH_LENGTH]
            if Path(path).exists():
                raise Unreadable(msg("it is not in revision {commit}, so its old version is unknown", commit=commit))
            raise OSError(errno.ENOENT, msg("not in revision {commit}", commit=commit))
        if isinstance(found, Path):
            self.outside.append(path)
        return found

    def read(self, path: str, limit: int) -> bytes:
        """Return at most `limit + 1` bytes of the old version of a file. Raises `OSError`."""
        try:
            found = self._find_or_raise(path)
            if isinstance(found, Path):
                return Disk().read(str(found), limit)
            if found.entry.mode in (FOLDER, SUBMODULE):
                raise OSError(errno.EISDIR, msg("not a regular file"))
            return found.repository.content(found.entry.id, found.inner.as_posix(), limit)
        except Unreadable as error:
            self.unread[path] = str(error.strerror)
            raise

    def names(self, folder: str) -> list[str]:
        """Return the names in the old version of a folder. Raises `OSError`."""
        try:
            found = self._find_or_raise(folder)
            if isinstance(found, Path):
                return Disk().names(str(found))
            found = self._enter_submodule(found)
            return sorted(found.repository.entries(found.entry.id))
        except Unreadable as error:
            # Git keeps no empty folder, so one that is empty on the disk is no loss.
            if Path(folder).is_dir() and self.name_of(folder) is None and not Disk().names(folder):
                return []
            self.unread[folder] = str(error.strerror)
            raise
