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
    return tomli.loads((files("pumpspec.data") / f"{name}.toml").read_text(encoding="utf-8"))


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """A name without case, accents, spaces or punctuation: `Joelho 90°` and `joelho-90` fold alike."""
    bare = unicodedata.normalize("NFKD", name.replace("º", "").replace("°", "")).casefold()
    return re.sub(r"[\W_]|graus\b", "", "".join(sign for sign in bare if not unicodedata.combining(sign)))


class Named(Protocol):
    @property
    def key(self) -> str: ...
    @property
    def names(self) -> Mapping[str, str]: ...
    @property
    def aliases(self) -> tuple[str, ...]: ...


Entry = TypeVar("Entry", bound=Named)


class Listing(Generic[Entry]):
    """Entries that are found by their key, their name in any language or an alias."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._entries = list(entries)
        self.spellings = {
            spelling: entry
            for entry in self._entries
            for spelling in (entry.key, *entry.names.values(), *entry.aliases)
        }
        self._folded = {fold(spelling): entry for spelling, entry in self.spellings.items()}

    def get(self, name: str) -> Entry | None:
        return self._folded.get(fold(name))

    def __getitem__(self, name: str) -> Entry:
        return self._folded[fold(name)]

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._entries)


def naming(key: str, row: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of `Named`, from a row of a data file."""
    return {"key": key, "names": {"pt-BR": row["pt"], "en": row["en"]}, "aliases": tuple(row.get("aliases", ()))}
