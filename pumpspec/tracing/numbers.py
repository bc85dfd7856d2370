"""Numbers that remember where they came from. The memorial and `explain` both walk these origins."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Self


class Origin:
    """Where a number came from. The origin of a computed number also has the `inputs` that it was computed from.

    An origin is never changed. The classes are not frozen only because that would double the cost of a traced step.
    """

    __slots__ = ()


@dataclass(slots=True, eq=False)
class Given(Origin):
    """The user typed the number as `text`, under the spec's key `path`, at this `line` of this `file`."""

    path: str
    text: str
    file: str
    line: int


@dataclass(slots=True, eq=False)
class Assumed(Origin):
    """The number is the default of the key `path`, which the spec leaves out."""

    path: str


@dataclass(slots=True, eq=False)
class Tabled(Origin):
    """The number was read from a built-in table, in the row that `inputs` select."""

    table: str
    inputs: tuple["Traced", ...] = ()


@dataclass(slots=True, eq=False)
class Found(Origin):
    """The number came from a `method` with no formula to print: a root search, an interpolation or a library."""

    method: str
    inputs: tuple["Traced", ...]


class Traced(float):
    """A float that carries its origin, and the symbol under which it is printed.

    Plain arithmetic on it gives a plain float. A `Formula` gives another `Traced`, whose origin records the step.
    """

    __slots__ = ("origin", "symbol")
    origin: Origin
    symbol: str

    def __new__(cls, value: float, origin: Origin, symbol: str = "") -> Self:
        number = float.__new__(cls, value)
        number.origin = origin
        number.symbol = symbol
        return number

    def __reduce__(self) -> tuple[Any, ...]:
        return Traced, (float(self), self.origin, self.symbol)

    @property
    def inputs(self) -> tuple["Traced", ...]:
        """Return the traced numbers that this one came from directly. A given or assumed number has none."""
        return getattr(self.origin, "inputs", ())


def called(symbol: str, value: float) -> float:
    """Return the same number, with the same origin, under another symbol. A plain float is returned as it is."""
    return Traced(value, value.origin, symbol) if isinstance(value, Traced) else value


def _only_traced(values: Iterable[float | None]) -> tuple[Traced, ...]:
    return tuple([value for value in values if isinstance(value, Traced)])


def tabled(symbol: str, value: float, table: str, *inputs: float | None) -> Traced:
    """Return `value`, traced as read from a built-in `table`. Only the `inputs` that are traced are recorded."""
    return Traced(value, Tabled(table, _only_traced(inputs)), symbol)


def found(symbol: str, value: float, method: str, *inputs: float | None) -> Traced:
    """Return `value`, traced as found by a numerical `method`. Only the `inputs` that are traced are recorded."""
    return Traced(value, Found(method, _only_traced(inputs)), symbol)


def ancestry(values: Iterable[float | None], stop: Callable[[Traced], bool] = lambda _: False) -> Iterator[Traced]:
    """Yield the traced numbers among `values`, and every number that they were derived from.

    Each origin is yielded once, after its inputs. A number for which `stop` is true is skipped, and its inputs are not
    followed.
    """
    seen: set[Origin] = set()

    def visit(value: Traced) -> Iterator[Traced]:
        if value.origin not in seen and not stop(value):
            seen.add(value.origin)
            for parent in value.inputs:
                yield from visit(parent)
            yield value

    for value in _only_traced(values):
        yield from visit(value)
