"""Pairs the specs of the work tree with those of a git revision."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from pathlib import Path

from pumpspec import progress
from pumpspec.diff.comparison import Comparison, compare
from pumpspec.diff.git import GitError, Unreadable, repository_of
from pumpspec.diff.snapshot import RevisionFiles
from pumpspec.messages import msg, reason_of
from pumpspec.pipeline import solve
from pumpspec.results.whole import Results
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import SpecError
from pumpspec.spec.discovery import could_be_spec, find_specs, is_passed_over, is_spec
from pumpspec.spec.loading import load
from pumpspec.spec.meaning import fingerprint
from pumpspec.spec.reading.files import Disk, Reader, Store

# This is git's own threshold for taking two files for one that was renamed.
_RENAME_LIKENESS = 0.5


@dataclass
class Compared:
    """The comparisons that one command makes.

    `inputs` are the files that either side has read. `unread` gives the reason for each file whose old version could
    not be read.
    """

    comparisons: list[Comparison] = field(default_factory=list)
    inputs: list[str] = field(default_factory=list)
    unread: dict[str, str] = field(default_factory=dict)

    def read_and_solve(self, file: str, store: Store | None = None) -> Results | SpecError:
        """Return the results or the error of a spec in `store`, by default the disk, and add its files to `inputs`."""
        reader = Reader(store)
        try:
            with progress.step(msg("reading the spec")):
                spec = load(file, reader)
            with progress.step(msg("solving")):
                return solve(spec)
        except SpecError as error:
            return error
        finally:
            self.inputs += reader.used


def _likeness(revision: RevisionFiles, old: str, new: str) -> float:
    """Return how alike an old and a new spec are, from 0 to 1, by the lines that they share.

    A spec that was converted to another format shares few lines, and is known by its stem or by its design.
    """
    try:
        old_lines = revision.read(old, limits.SPEC_BYTES).splitlines()
        new_lines = Disk().read(new, limits.SPEC_BYTES).splitlines()
        likeness = SequenceMatcher(None, old_lines, new_lines, autojunk=False).ratio()
        if likeness < _RENAME_LIKENESS and Path(old).with_suffix("") == Path(new).with_suffix(""):
            return _RENAME_LIKENESS
        if likeness < _RENAME_LIKENESS and fingerprint(load(old, Reader(revision))) == fingerprint(load(new)):
            return 1.0
    except (OSError, SpecError):
        return 0.0
    return likeness


def _renames(revision: RevisionFiles, gone: Sequence[str], added: Sequence[str]) -> dict[str, str]:
    """Return the old name of each added spec that is like enough to a spec that is gone. The most alike pair first."""
    renames: dict[str, str] = {}
    candidates = [(_likeness(revision, old, new), old, new) for old in gone for new in added]
    for likeness, old, new in sorted(candidates, reverse=True):
        if likeness >= _RENAME_LIKENESS and new not in renames and old not in renames.values():
            renames[new] = old
    return renames


def _is_under(name: Path, place: Path) -> bool:
    """Tell whether a search of `place` for specs would reach `name`, which it does not in a folder that it skips."""
    return name.is_relative_to(place) and not any(map(is_passed_over, name.relative_to(place).parts[:-1]))


def _missing_specs(revision: RevisionFiles, old_files: Sequence[Path], present: set[Path | None]) -> dict[Path, str]:
    """Return the specs of the revision that are gone from the work tree, each with its path from the working folder.

    `present` are the revision's names for the specs that are still there, perhaps in another letter case.
    """
    absent = {name for name in old_files if could_be_spec(name) and not (revision.root / name).exists()}
    files = {name: revision.display_path(name) for name in sorted(absent - present)}
    return {name: file for name, file in files.items() if is_spec(file, revision)}


def _compare_in_repository(revision: RevisionFiles, paths: Sequence[Path], compared: Compared) -> Iterator[Comparison]:
    """Yield a comparison for each spec under `paths`: those of the work tree, and then those that were deleted."""
    # Each path is sought both as it was typed and as the revision spells it.
    typed_places = [revision.path_from_root(path) or Path() for path in paths]
    places = [*typed_places, *filter(None, map(revision.name_of, paths))]
    old_files = revision.files(places)
    for path, place in zip(paths, typed_places, strict=True):
        if not path.exists() and not any(_is_under(name, place) for name in old_files):
            raise GitError(msg("{path} is neither in the work tree nor in that revision", path=path))
    old_names = {file: revision.name_of(file) for file in find_specs(paths) if Path(file).exists()}
    gone = _missing_specs(revision, old_files, set(old_names.values()))
    added = [file for file, name in old_names.items() if name is None]
    renames = _renames(revision, list(gone.values()), added)
    for file in progress.counted(old_names, msg("comparing")):
        revision.outside.clear()
        old_file = renames.get(file, file)
        is_new = file in added and file not in renames
        old = None if is_new else compared.read_and_solve(old_file, revision)
        yield compare(file, old_file, old, compared.read_and_solve(file), tuple(dict.fromkeys(revision.outside)))
    for name, file in gone.items():
        if file not in renames.values() and any(_is_under(name, place) for place in places):
            yield compare(file, file, compared.read_and_solve(file, revision), None)


def against_revision(paths: Sequence[Path], name: str) -> Compared:
    """Compare the specs under `paths` with the revision `name` of their repositories. Raises `GitError`."""
    by_repository: dict[Path, list[Path]] = {}
    for path in paths:
        by_repository.setdefault(repository_of(path), []).append(path)
    compared = Compared()
    for root, group in by_repository.items():
        revision = RevisionFiles(root, name)
        try:
            compared.comparisons += _compare_in_repository(revision, group, compared)
        except Unreadable as error:
            raise GitError(msg("cannot list revision {name}: {reason}", name=name, reason=reason_of(error))) from None
        compared.unread |= revision.unread
    return compared
