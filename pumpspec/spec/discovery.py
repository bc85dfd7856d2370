"""Finds the specs among the other files of a project."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePath

from pumpspec.spec import limits
from pumpspec.spec.document import SUFFIXES
from pumpspec.spec.reading.files import Disk, Store, absolute, decode

# A spec is recognised by its `pumpspec` version key, by one of these sections, or by extending another file.
# The version alone is not enough: a spec that lacks it must be reported as an error, not skipped.
_SECTIONS = "suction|discharge|pumps|demand"
_EXTENDS = r"^extends *[:=][\s\[-]*[^\n]*\.(?:ya?ml|toml)\b"
_LOOKS_LIKE_YAML_SPEC = re.compile(
    rf"""^[ {{]*["']?pumpspec["']?\s*: *["']?\d|^(?:{_SECTIONS}) *:|{_EXTENDS}""", re.MULTILINE
)
_LOOKS_LIKE_TOML_SPEC = re.compile(
    rf"""\A(?:(?!\s*\[)[^\n]*\n)*?[ \t]*["']?pumpspec["']?\s*=|^\[+ *(?:{_SECTIONS})\b|{_EXTENDS}""", re.MULTILINE
)


def could_be_spec(path: PurePath) -> bool:
    """Return whether the file's name could be a spec's.

    A name that starts with an underscore marks a fragment, which is meant only to be extended.
    """
    return path.suffix.lower() in SUFFIXES and not path.name.startswith(("_", "."))


def is_passed_over(folder_name: str) -> bool:
    """Return whether the search skips this folder, because it is hidden or holds installed packages."""
    return folder_name.startswith(".") or folder_name in ("node_modules", "site-packages")


def is_spec(path: str, store: Store) -> bool:
    """Return whether the file's name and content look like a spec's.

    A file that cannot be read counts as a spec, so that its error is reported.
    """
    if not could_be_spec(PurePath(path)):
        return False
    try:
        text = decode(store.read(path, limits.SPEC_BYTES))
    except (OSError, ValueError):
        return True
    pattern = _LOOKS_LIKE_TOML_SPEC if path.lower().endswith(".toml") else _LOOKS_LIKE_YAML_SPEC
    return bool(pattern.search(text))


def _files_under(folder: Path) -> Iterator[str]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not is_passed_over(name))
        yield from (os.path.normpath(Path(parent, name)) for name in sorted(names))


def find_specs(paths: Sequence[Path]) -> list[str]:
    """Return the specs among `paths` and in the folders under them, each once.

    A path that does not exist is kept, and so is a file named alone, so that loading it says what is wrong.
    """
    specs: dict[Path, str] = {}
    for path in paths:
        is_named_alone = len(paths) == 1 and not path.name.startswith("_")
        if path.is_dir():
            files = [file for file in _files_under(path) if is_spec(file, Disk())]
        elif is_named_alone or not path.exists() or is_spec(str(path), Disk()):
            files = [str(path)]
        else:
            files = []
        for file in files:
            specs.setdefault(absolute(file), file)
    return list(specs.values())
