"""The templates of each release, and which of them an office's file was copied from."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from pumpspec.report.html.migration.pieces import comments_of, cut

# `tools/record_release.py` adds a folder here for each release, and its name to the end of `order.txt`.
RELEASED = Path(__file__).parent / "released"
# A file that keeps less than this share of a template's tags is the office's own work more than it is a copy.
_LEAST_SHARE_OF_A_COPY = 0.5


@dataclass(frozen=True)
class Original:
    """The released template that is nearest to a file. `is_rewritten` says that the file keeps little of it."""

    release: str
    source: str
    is_rewritten: bool


def release_names() -> list[str]:
    """Return the names of the releases, from the oldest."""
    return (RELEASED / "order.txt").read_text(encoding="utf-8").split()


def released_versions(name: str) -> dict[str, str]:
    """Return the text of the template `name` in each release that had it, from the newest."""
    paths = {release: RELEASED / release / name for release in reversed(release_names())}
    return {release: path.read_text(encoding="utf-8") for release, path in paths.items() if path.is_file()}


@dataclass(frozen=True)
class _Contents:
    """What a version is recognised by. `tags` leaves out plain HTML, which any edit could add."""

    tags: set[tuple[str, ...]]
    comments: set[str]
    tokens: Counter[str]
    lines: set[str]


def _contents(source: str, name: str) -> _Contents:
    pieces = [piece for piece in cut(source, name) if piece.text and not piece.closes]
    return _Contents(
        {piece.key for piece in pieces if piece.is_code or piece.kind.startswith("css ")},
        set(comments_of(source)),
        Counter(token for piece in pieces for token in piece.key),
        {line.strip() for line in source.splitlines()},
    )


def _distance(copy: _Contents, version: _Contents) -> tuple[int, int, int]:
    """Return how far a copy is from a version, as numbers to compare in order.

    What the copy has and the version lacks counts first. Otherwise a copy from which the office removed a new part
    would be taken for an older one, and the part would come back.
    """
    unexplained = len(copy.tags - version.tags) + len(copy.comments - version.comments)
    changed_tokens = (copy.tokens - version.tokens).total() + (version.tokens - copy.tokens).total()
    return unexplained, changed_tokens, len(copy.lines ^ version.lines)


def original_of(source: str, name: str, current: str) -> Original | None:
    """Return the released template that `source` was copied from.

    The result is None if `source` is a copy of the `current` template, includes it, or shares no tag with any.
    """
    versions = released_versions(name)
    copy = _contents(source, name)
    if not versions or any(f'"default/{name}"' in tag for tag in copy.tags):
        return None
    contents = {release: _contents(text, name) for release, text in versions.items()}
    release = min(contents, key=lambda each: _distance(copy, contents[each]))
    nearest = contents[release]
    if _distance(copy, _contents(current, name)) <= _distance(copy, nearest) or not copy.tags & nearest.tags:
        return None
    share_kept = len(copy.tags & nearest.tags) / len(nearest.tags)
    return Original(release, versions[release], is_rewritten=share_kept < _LEAST_SHARE_OF_A_COPY)
