"""Lets long work say what it is doing, so that the command line can show it.

    with progress.step(msg("selecting the pump")):
        ...
    for size in progress.counted(sizes, msg("pricing the sizes")):
        ...

Nothing is printed here, and nothing is even recorded outside `recording`, so a user of the Python API pays nothing.
"""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

_Item = TypeVar("_Item")


@dataclass(eq=False)
class Step:
    """A piece of work that is under way. `total` is the number of its parts, or None if that is not known."""

    name: str
    total: int | None = None
    done: int = 0


_open_steps: ContextVar[list[Step] | None] = ContextVar("open_steps", default=None)


@contextmanager
def recording() -> Iterator[list[Step]]:
    """Yield a list that holds the steps under way, outermost first. Another thread may copy it at any time."""
    steps: list[Step] = []
    token = _open_steps.set(steps)
    try:
        yield steps
    finally:
        _open_steps.reset(token)


@contextmanager
def step(name: str, total: int | None = None) -> Iterator[Step]:
    """Report that the block is doing `name`, a lower-case `msg`. With a `total`, the block updates `done` itself."""
    current = Step(name, total)
    steps = _open_steps.get()
    if steps is None:
        yield current
        return
    steps.append(current)
    try:
        yield current
    finally:
        steps.remove(current)


def counted(items: Collection[_Item], name: str) -> Iterable[_Item]:
    """Return the items for one loop, which is reported as the step `name` with the number of items done."""
    if _open_steps.get() is None:
        return items
    return _counting(items, name)


def _counting(items: Collection[_Item], name: str) -> Iterator[_Item]:
    with step(name, len(items)) as current:
        for item in items:
            yield item
            current.done += 1
