"""Marks the fields of a result that belong to the public contract: they reach the JSON and its schema."""

from dataclasses import field
from typing import Any


def published(description: str) -> Any:
    return field(metadata={"description": description})
