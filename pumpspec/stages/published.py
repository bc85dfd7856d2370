"""Marks the fields of a result that belong to the public contract: they reach the JSON and its schema."""

from dataclasses import fields
from functools import cache
from typing import Any, NamedTuple


class Published(NamedTuple):
    description: str


@cache
def published_fields(kind: Any) -> dict[str, str]:
    """The description of each published field of a dataclass, by its name."""
    marks = ((field.name, mark) for field in fields(kind) for mark in getattr(field.type, "__metadata__", ()))
    return {name: mark.description for name, mark in marks if isinstance(mark, Published)}
