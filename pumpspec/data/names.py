"""Reads the data files, and matches names however they are typed."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, Generic, Protocol, TypeVar

import tomli


@cache
def data_file(name: str) -> dict[str, Any]:
    """Return the contents of one of this package's TOML files. The result is cached, so do not change it."""
    return tomli.loads((files("pumpspec.data") / f"{name}.toml").read_text(encoding="utf-8"))


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """Return a name without case, accents, spaces, punctuation or degrees, for matching.

    >>> fold("Joelho 90°"), fold("joelho-90"), fold("joelho 90 graus")
    ('joelho90', 'joelho90', 'joelho90')
    """
    decomposed = unicodedata.normalize("NFKD", name.replace("º", "").replace("°", "")).casefold()
    unaccented = "".join(character for character in decomposed if not unicodedata.combining(character))
    return re.sub(r"[\W_]|graus\b", "", unaccented)


class Named(Protocol):
    """An entry of a table, with its key, its name in each language, and other names that a spec may use."""

    @property
    def key(self) -> str: ...
    @property
    def names(self) -> Mapping[str, str]: ...
    @property
    def aliases(self) -> tuple[str, ...]: ...


Entry = TypeVar("Entry", bound=Named)


class Listing(Generic[Entry]):
    """A table whose entries can be found by their key, their name in any language, or an alias."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._entries = list(entries)
        self.spellings = {
            spelling: entry
            for entry in self._entries
            for spelling in (entry.key, *entry.names.values(), *entry.aliases)
        }
        self._folded = {fold(spelling): entry for spelling, entry in self.spellings.items()}

    def get(self, name: str) -> Entry | None:
        """Return the entry with this name, however it is typed, or None if there is none."""
        return self._folded.get(fold(name))

    def __getitem__(self, name: str) -> Entry:
        return self._folded[fold(name)]

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._entries)


def naming(key: str, row: Mapping[str, Any]) -> dict[str, Any]:
    """Return the fields of `Named` as keyword arguments, from a row of a data file."""
    return {"key": key, "names": {"pt-BR": row["pt"], "en": row["en"]}, "aliases": tuple(row.get("aliases", ()))}
