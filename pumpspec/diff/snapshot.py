"""The files of a git revision, found as the file system would find them: through links, and in any letter case."""

import errno
import os
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pumpspec.diff.git import FOLDER, LINK, SUBMODULE, Entry, Repository, Unreadable
from pumpspec.messages import msg
from pumpspec.spec.reading.files import Disk, absolute

_LINKS_FOLLOWED = 40


class _Found(NamedTuple):
    """`name` is from the root of the revision, and `inner` from that of `repository`, which may be a submodule."""

    repository: Repository
    entry: Entry
    name: Path
    inner: Path


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _is_same(one: Path, other: Path) -> bool:
    with suppress(OSError, ValueError):
        status = one.stat()
        # Some network drives give every file the number 0.
        return one.resolve() == other.resolve() or (status.st_ino != 0 and one.samefile(other))
    return False


class RevisionFiles:
    """A `Store`.

    A file outside the repository has no old version: it is read from disk, and noted in `outside`.
    `unread` holds the reason for each file whose old version could not be had.
    """

    def __init__(self, root: Path, name: str) -> None:
        self.root = root
        self.outside: list[str] = []
        self.unread: dict[str, str] = {}
        self._repository = Repository(root)
        self.commit = self._repository.commit(name)
        self._submodules: dict[Path, Repository] = {}

    def inside(self, path: str | Path) -> Path | None:
        """The path from the repository's root. Links within the repository are left as they are."""
        whole = absolute(path)
        for each in (whole, whole.resolve()):
            if top := next((top for top in reversed((each, *each.parents)) if _is_same(top, self.root)), None):
                return each.relative_to(top)
        return None

    def shown(self, name: Path) -> str:
        """From the working folder, unless that is on another drive. A mapped drive resolves as the root did."""
        try:
            return os.path.relpath(self.root / name, Path.cwd().resolve())
        except ValueError:
            return str(self.root / name)

    def _opened(self, found: _Found) -> _Found:
        if found.entry.mode != SUBMODULE:
            return found
        if found.name not in self._submodules:
            self._submodules[found.name] = found.repository.submodule(found.inner.as_posix(), found.entry.id)
        return _Found(self._submodules[found.name], Entry(FOLDER, found.entry.id), found.name, Path())

    def _child(self, folder: _Found, step: str) -> _Found | None:
        folder = self._opened(folder)
        entries = folder.repository.entries(folder.entry.id) if folder.entry.mode == FOLDER else {}
        if step not in entries:
            on_disk = self.root / folder.name
            # Where letter case tells files apart, a namesake that is still there is another file.
            alike = [
                name
                for name in entries
                if _folded(name) == _folded(step)
                and (_is_same(on_disk / name, on_disk / step) or not all((on_disk / n).exists() for n in (name, step)))
            ]
            if len(alike) > 1:
                raise Unreadable(msg("the revision has both {first} and {second}", first=alike[0], second=alike[1]))
            if not alike:
                return None
            step = alike[0]
        return _Found(folder.repository, entries[step], folder.name / step, folder.inner / step)

    def _top(self) -> _Found:
        return _Found(self._repository, Entry(FOLDER, self.commit), Path(), Path())

    def _find(self, path: str | Path, links: int = 0) -> _Found | Path | None:
        """A `Path` is where on the disk it leads, outside the repository."""
        name = self.inside(path)
        if name is None:
            return Path(path)
        found = self._top()
        for depth, step in enumerate(name.parts, 1):
            child = self._child(found, step)
            if child is None:
                # The link that leads there may be one that git does not track.
                here = self.root / name
                return self._find(here.resolve(), links + 1) if here.resolve() != here and not links else None
            if child.entry.mode == LINK:
                target = self.root / found.name / child.repository.link_target(child.entry.id)
                return self._find(target.joinpath(*name.parts[depth:]), links + 1) if links < _LINKS_FOLLOWED else None
            found = child
        return found

    def name_of(self, path: str | Path) -> Path | None:
        """As the revision spells it, if it is there. What cannot be looked up is taken to be there."""
        try:
            found = self._find(path)
        except Unreadable:
            return self.inside(path)
        return found.name if isinstance(found, _Found) else found and self.inside(path)

    def _files(self, folder: _Found, places: list[Path]) -> Iterator[Path]:
        for name, entry in folder.repository.entries(folder.entry.id, "-r").items():
            found = _Found(folder.repository, entry, folder.name / name, Path(name))
            if entry.mode != SUBMODULE:
                yield found.name
                continue
            try:
                yield from self._files(self._opened(found), places)
            except Unreadable as error:
                moved = folder.repository.line("rev-parse", f":{name}") != entry.id
                if moved and any(found.name.is_relative_to(place) for place in places):
                    self.unread[self.shown(found.name)] = str(error.strerror)

    def files(self, places: list[Path]) -> list[Path]:
        """All of them. A submodule under `places` that has changed, and cannot be listed, is noted in `unread`."""
        return list(self._files(self._top(), places))

    def _present(self, path: str) -> _Found | Path:
        found = self._find(path)
        if isinstance(found, Path):
            self.outside.append(path)
        elif found is None and Path(path).exists():
            raise Unreadable(
                msg("it is not in revision {commit}, so its old version is unknown", commit=self.commit[:10])
            )
        elif found is None:
            raise OSError(errno.ENOENT, msg("not in revision {commit}", commit=self.commit[:10]))
        return found

    def read(self, path: str, limit: int) -> bytes:
        try:
            found = self._present(path)
            if isinstance(found, Path):
                return Disk().read(str(found), limit)
            if found.entry.mode in (FOLDER, SUBMODULE):
                raise OSError(errno.EISDIR, msg("not a regular file"))
            return found.repository.content(found.entry.id, found.inner.as_posix(), limit)
        except Unreadable as error:
            self.unread[path] = str(error.strerror)
            raise

    def names(self, folder: str) -> list[str]:
        try:
            found = self._present(folder)
            if isinstance(found, Path):
                return Disk().names(str(found))
            found = self._opened(found)
            return sorted(found.repository.entries(found.entry.id))
        except Unreadable as error:
            # Git keeps no empty folder.
            if Path(folder).is_dir() and self.name_of(folder) is None and not Disk().names(folder):
                return []
            self.unread[folder] = str(error.strerror)
            raise
