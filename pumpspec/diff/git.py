"""Asks git for trees and files, without touching the work tree, the index or the network."""

import hashlib
import os
import re
import subprocess
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pumpspec.messages import msg

# Git runs a hook with these set for the hook's own repository, often relative to another folder, so they are dropped.
_REPOSITORY_VARIABLES = re.compile(
    r"GIT_(DIR|COMMON_DIR|WORK_TREE|IMPLICIT_WORK_TREE|INDEX_FILE|PREFIX|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES)"
)
# A partial clone, and LFS, would otherwise download what they lack.
_OFFLINE = {"GIT_NO_LAZY_FETCH": "1", "GIT_TERMINAL_PROMPT": "0", "LC_ALL": "C"}
_WITHOUT_LFS = ("-c", "filter.lfs.smudge=", "-c", "filter.lfs.process=", "-c", "filter.lfs.required=false")
_LFS_POINTER = re.compile(rb"version https://git-lfs\S*\s.*?oid sha256:([0-9a-f]{64})\s+size (\d{1,20})\s*", re.DOTALL)
_LFS_POINTER_BYTES = 1024
# The modes by which a git tree tells these entries from regular files.
LINK, SUBMODULE, FOLDER = "120000", "160000", "040000"
SHORT_HASH_LENGTH = 10


class GitError(Exception):
    """The comparison cannot be made at all: git, the repository or the revision is missing or cannot be read."""


class Unreadable(OSError):
    """The old version of a file or a folder cannot be had from this clone."""

    def __init__(self, reason: str) -> None:
        super().__init__(0, reason)


class Entry(NamedTuple):
    """An entry of a git tree: its mode, and the hash of its object."""

    mode: str
    id: str


class Repository:
    """A repository that git is run in. `options` lead git to one that has no work tree of its own."""

    def __init__(self, root: Path, *options: str) -> None:
        self.root = root
        self._options = options
        self.entries = cache(self._entries)

    def run(self, *arguments: str) -> subprocess.CompletedProcess[bytes]:
        """Run a git command, which may fail. Raises `GitError` only if git is not installed."""
        inherited = {name: value for name, value in os.environ.items() if not _REPOSITORY_VARIABLES.fullmatch(name)}
        command = ["git", "-C", str(self.root), *self._options, *_WITHOUT_LFS, *arguments]
        try:
            return subprocess.run(command, input=b"", capture_output=True, env=inherited | _OFFLINE, check=False)
        except FileNotFoundError:
            raise GitError(msg("--against needs git, which is not installed")) from None

    def line(self, *arguments: str) -> str:
        """Return the one line that a git command prints, or an empty string if it fails."""
        process = self.run(*arguments)
        return "" if process.returncode else os.fsdecode(process.stdout).rstrip("\r\n")

    def _output(self, *arguments: str) -> bytes:
        """Return all that a git command prints. Raises `Unreadable` if it fails."""
        process = self.run(*arguments)
        if process.returncode:
            raise Unreadable(msg("git cannot read it: {stderr}", stderr=os.fsdecode(process.stderr).strip()))
        return process.stdout

    def commit(self, name: str) -> str:
        """Return the hash of the commit that a revision names. Raises `GitError` if there is none."""
        if found := self.line("rev-parse", "--verify", "--quiet", "--end-of-options", f"{name}^{{commit}}"):
            return found
        advice = msg("check its name, or fetch it")
        if self.line("rev-parse", "--is-shallow-repository") == "true":
            advice = msg("this clone is shallow: run `git fetch --unshallow`, or check out with `fetch-depth: 0`")
        raise GitError(msg("the repository has no revision {name}; {advice}", name=name, advice=advice))

    def _entries(self, tree: str, *options: str) -> dict[str, Entry]:
        """Return the entries of a tree by name. With `-r`, return those of all its folders, by path."""
        entries = {}
        for row in filter(None, self._output("ls-tree", "-z", *options, tree).split(b"\0")):
            description, _, name = os.fsdecode(row).partition("\t")
            mode, _, object_id = description.split()
            entries[name] = Entry(mode, object_id)
        return entries

    def submodule(self, name: str, commit: str) -> "Repository":
        """Return the repository of a submodule. Raises `Unreadable` if no copy of it has the commit.

        It is sought in the submodule's work tree, and then in what git keeps of one that has been moved or removed.
        """
        work_tree = self.root / name
        stored = self.root / self.line("rev-parse", "--git-path", f"modules/{name}")
        for folder, git_dir in ((work_tree, work_tree / ".git"), (self.root, stored)):
            submodule = Repository(folder, f"--git-dir={git_dir}", "--work-tree=.")
            if git_dir.exists() and submodule.line("rev-parse", "--verify", "--quiet", f"{commit}^{{commit}}"):
                return submodule
        raise Unreadable(
            msg(
                "the submodule {name} lacks commit {commit}; run `git submodule update --init`, and fetch in it",
                name=name,
                commit=commit[:SHORT_HASH_LENGTH],
            )
        )

    def link_target(self, blob: str) -> str:
        return os.fsdecode(self._output("cat-file", "blob", blob))

    def content(self, blob: str, name: str, limit: int) -> bytes:
        """Return a file as a checkout would write it, so that filters and encodings make no difference.

        A file of over `limit` bytes gives `limit + 1` bytes, which tells the caller that it is too large.
        """
        if int(self._output("cat-file", "-s", blob)) > limit:
            return bytes(limit + 1)
        content = self._output("cat-file", "--filters", f"--path={name}", blob)
        pointer = _LFS_POINTER.fullmatch(content) if len(content) < _LFS_POINTER_BYTES else None
        if pointer is None:
            return content[: limit + 1]
        size = int(pointer[2])
        return bytes(limit + 1) if size > limit else self._lfs_content(pointer[1].decode(), size, name)

    def _lfs_content(self, digest: str, size: int, name: str) -> bytes:
        """Return a file kept in Git LFS: from the local store, or from the work tree if it has not changed."""
        store = self.root / self.line("rev-parse", "--git-common-dir") / (self.line("config", "lfs.storage") or "lfs")
        for path in (store / "objects" / digest[:2] / digest[2:4] / digest, self.root / name):
            with suppress(OSError):
                if path.stat().st_size != size:
                    continue
                content = path.read_bytes()
                if hashlib.sha256(content).hexdigest() == digest:
                    return content
        raise Unreadable(msg("its old version is in Git LFS, and was not downloaded; run `git lfs fetch --all`"))


def repository_of(path: Path) -> Path:
    """Return the root of the repository whose revisions `path` is compared with. Raises `GitError` if there is none.

    A submodule's file, when named from outside the submodule, belongs to the outer repository that the user is in.
    """
    folder = next(nearest for nearest in (path.absolute(), *path.absolute().parents) if nearest.is_dir())
    process = Repository(folder).run("rev-parse", "--show-toplevel")
    if process.returncode and b"not a git repository" in process.stderr:
        raise GitError(
            msg("{path} is not in a git repository; to compare two files, use `pumpspec diff OLD NEW`", path=path)
        )
    if process.returncode:
        raise GitError(
            msg(
                "git cannot read the repository of {path}: {stderr}",
                path=path,
                stderr=os.fsdecode(process.stderr).strip(),
            )
        )
    innermost = root = Path(os.fsdecode(process.stdout).rstrip("\r\n")).resolve()
    while not Path.cwd().resolve().is_relative_to(root):
        if not (outer := Repository(root).line("rev-parse", "--show-superproject-working-tree")):
            return innermost
        root = Path(outer).resolve()
    return root
