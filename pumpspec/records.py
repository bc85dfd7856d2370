"""Frozen dataclasses that are quick to define.

`dataclass(frozen=True)` compiles six methods for each class, which for all of ours is a tenth of a `check`. A record
compiles `__init__` alone and shares the others. What is made by the thousand is a plain dataclass with slots.
"""

from collections.abc import Callable
from dataclasses import FrozenInstanceError, dataclass, field, fields
from functools import partial
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform, overload

Kind = TypeVar("Kind")


def _refuse(self: Any, name: str) -> None:
    raise FrozenInstanceError(f"{type(self).__name__}.{name}")


def _set_once(self: Any, name: str, value: object) -> None:
    held = self.__dict__
    if name in held or name not in self.__dataclass_fields__:
        _refuse(self, name)
    held[name] = value


def _shown(self: Any) -> str:
    values = ", ".join(f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({values})"


def _compare_by_value(cls: Any) -> None:
    names = [each.name for each in fields(cls) if each.compare]
    # For one name alone, `attrgetter` would give no tuple.
    values = attrgetter("__module__", *names)
    cls.__eq__ = lambda self, other: values(self) == values(other) if type(other) is type(self) else NotImplemented
    cls.__hash__ = lambda self: hash(values(self))


@overload
def record(cls: type[Kind], /) -> type[Kind]: ...
@overload
def record(*, eq: bool = True, kw_only: bool = False) -> Callable[[type[Kind]], type[Kind]]: ...
@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: Any = None, /, *, eq: bool = True, kw_only: bool = False) -> Any:
    """As `dataclass(frozen=True)`."""
    if cls is None:
        return partial(record, eq=eq, kw_only=kw_only)
    # Or `dataclass` would work one out from the signature.
    cls.__doc__ = cls.__doc__ or cls.__name__
    dataclass(cls, repr=False, eq=False, kw_only=kw_only)
    cls.__setattr__, cls.__delattr__, cls.__repr__ = _set_once, _refuse, _shown
    if eq:
        _compare_by_value(cls)
    return cls
