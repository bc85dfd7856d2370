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

# git's own threshold for calling two files one, renamed.
_RENAME_LIKENESS = 0.5


@dataclass
class Compared:
    """`inputs` are the files that either side has read; `unread`, the reason for each that the old side could not."""

    comparisons: list[Comparison] = field(default_factory=list)
    inputs: list[str] = field(default_factory=list)
    unread: dict[str, str] = field(default_factory=dict)

    def solved(self, file: str, store: Store | None = None) -> Results | SpecError:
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
    """By their lines; the same design in another format is a rename too."""
    try:
        before, after = revision.read(old, limits.SPEC_BYTES), Disk().read(new, limits.SPEC_BYTES)
        likeness = SequenceMatcher(None, before.splitlines(), after.splitlines(), autojunk=False).ratio()
        if likeness < _RENAME_LIKENESS and Path(old).with_suffix("") == Path(new).with_suffix(""):
            return _RENAME_LIKENESS
        if likeness < _RENAME_LIKENESS and fingerprint(load(old, Reader(revision))) == fingerprint(load(new)):
            return 1.0
    except (OSError, SpecError):
        return 0.0
    return likeness


def _renames(revision: RevisionFiles, gone: Sequence[str], added: Sequence[str]) -> dict[str, str]:
    """The old name of each added spec that is most like a spec that is gone."""
    renames: dict[str, str] = {}
    for likeness, old, new in sorted(((_likeness(revision, o, n), o, n) for o in gone for n in added), reverse=True):
        if likeness >= _RENAME_LIKENESS and new not in renames and old not in renames.values():
            renames[new] = old
    return renames


def _is_under(name: Path, place: Path) -> bool:
    return name.is_relative_to(place) and not any(map(is_passed_over, name.relative_to(place).parts[:-1]))


def _in_repository(revision: RevisionFiles, paths: Sequence[Path], compared: Compared) -> Iterator[Comparison]:
    typed = [revision.inside(path) or Path() for path in paths]
    places = [*typed, *filter(None, map(revision.name_of, paths))]
    files = revision.files(places)
    for path, place in zip(paths, typed, strict=True):
        if not path.exists() and not any(_is_under(name, place) for name in files):
            raise GitError(msg("{path} is neither in the work tree nor in that revision", path=path))
    present = {file: revision.name_of(file) for file in find_specs(paths) if Path(file).exists()}
    absent = {name for name in files if could_be_spec(name) and not (revision.root / name).exists()}
    shown = {name: revision.shown(name) for name in sorted(absent - set(present.values()))}
    gone = {name: file for name, file in shown.items() if is_spec(file, revision)}
    added = [file for file, name in present.items() if name is None]
    renames = _renames(revision, list(gone.values()), added)
    for file in progress.counted(present, msg("comparing")):
        revision.outside.clear()
        old_file = renames.get(file, file)
        old = compared.solved(old_file, revision) if file in renames or file not in added else None
        yield compare(file, old_file, old, compared.solved(file), tuple(dict.fromkeys(revision.outside)))
    for name, file in gone.items():
        if file not in renames.values() and any(_is_under(name, place) for place in places):
            yield compare(file, file, compared.solved(file, revision), None)


def against_revision(paths: Sequence[Path], name: str) -> Compared:
    by_repository: dict[Path, list[Path]] = {}
    for path in paths:
        by_repository.setdefault(repository_of(path), []).append(path)
    compared = Compared()
    for root, group in by_repository.items():
        revision = RevisionFiles(root, name)
        try:
            compared.comparisons += _in_repository(revision, group, compared)
        except Unreadable as error:
            raise GitError(msg("cannot list revision {name}: {reason}", name=name, reason=reason_of(error))) from None
        compared.unread |= revision.unread
    return compared
