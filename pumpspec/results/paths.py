"""Walks the published fields of the results."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import is_dataclass
from typing import Any

from pumpspec.stages.published import published_fields


def children(value: Any) -> Mapping[Any, Any] | None:
    """Return the published parts of a result, by name or by position. Returns None for a single value."""
    if is_dataclass(value):
        return {name: getattr(value, name) for name in published_fields(value.__class__)}
    if isinstance(value, tuple):
        return dict(enumerate(value))
    return value if isinstance(value, Mapping) else None


def child_path(path: str, step: str | int) -> str:
    """Return `path` extended by a name or a position, as in `discharge.pipes` and `discharge.pipes[0]`."""
    return f"{path}[{step}]" if isinstance(step, int) else f"{path}.{step}".removeprefix(".")


def leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Yield the result path and the value of every single value under `value`, whose own path is `path`."""
    parts = children(value)
    if parts is None:
        yield path, value
        return
    for step, child in parts.items():
        yield from leaves(child, child_path(path, step))


def lookup(value: Any, path: str) -> Any:
    """Return the value at a result path, or None if it or anything above it is absent."""
    for step in re.findall(r"[^.\[\]]+", path):
        is_position = isinstance(value, tuple) and step.isdecimal()
        parts = children(value) or {}
        value = parts.get(int(step) if is_position else step)
    return value
