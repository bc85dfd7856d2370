"""Walks the published fields of the results."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import is_dataclass
from typing import Any

from pumpspec.stages.published import published_fields


def children(value: Any) -> Mapping[Any, Any] | None:
    """By name or position; None for a single value."""
    if is_dataclass(value):
        return {name: getattr(value, name) for name in published_fields(value.__class__)}
    if isinstance(value, tuple):
        return dict(enumerate(value))
    return value if isinstance(value, Mapping) else None


def child_path(path: str, step: str | int) -> str:
    return f"{path}[{step}]" if isinstance(step, int) else f"{path}.{step}".removeprefix(".")


def leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    below = children(value)
    if below is None:
        yield path, value
    for step, child in (below or {}).items():
        yield from leaves(child, child_path(path, step))


def lookup(value: Any, path: str) -> Any:
    """The value at a result path; None if it, or anything above it, is absent."""
    for step in re.findall(r"[^.\[\]]+", path):
        value = (children(value) or {}).get(int(step) if isinstance(value, tuple) and step.isdecimal() else step)
    return value
