"""Marks the fields of a result that belong to the public contract, and so appear in the JSON and its schema."""

from dataclasses import fields
from functools import cache
from typing import Any, NamedTuple


class Published(NamedTuple):
    """An annotation that makes a dataclass field public. The `description` goes into the schema and the reference."""

    description: str


@cache
def published_fields(result_class: Any) -> dict[str, str]:
    """Return the description of each published field of a dataclass, by the field's name."""
    marks = ((field.name, mark) for field in fields(result_class) for mark in getattr(field.type, "__metadata__", ()))
    return {name: mark.description for name, mark in marks if isinstance(mark, Published)}
