"""Numbers that remember where they came from. The memorial and `explain` both walk these origins."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Self


class Origin:
    """Where a number came from. One that was worked out has the `inputs` that it rests on.

    None is ever changed, but they are not frozen: that would double the cost of every traced step.
    """

    __slots__ = ()


@dataclass(slots=True, eq=False)
class Given(Origin):
    """Typed by the user, at `path` of the spec."""

    path: str
    text: str
    file: str
    line: int


@dataclass(slots=True, eq=False)
class Assumed(Origin):
    """The default of a key that the spec leaves out."""

    path: str


@dataclass(slots=True, eq=False)
class Tabled(Origin):
    """Read from a built-in table, in the row that `inputs` select."""

    table: str
    inputs: tuple["Traced", ...] = ()


@dataclass(slots=True, eq=False)
class Found(Origin):
    """Obtained by a numerical `method` that has no closed form: a root, an interpolation, a property library."""

    method: str
    inputs: tuple["Traced", ...]


class Traced(float):
    """A float with an origin. Plain arithmetic drops the origin; a `Formula` extends it."""

    __slots__ = ("origin", "symbol")
    origin: Origin
    symbol: str

    def __new__(cls, value: float, origin: Origin, symbol: str = "") -> Self:
        number = float.__new__(cls, value)
        number.origin = origin
        number.symbol = symbol
        return number

    def __reduce__(self) -> tuple[type, tuple[float, Origin, str]]:
        return Traced, (float(self), self.origin, self.symbol)

    @property
    def inputs(self) -> tuple["Traced", ...]:
        return getattr(self.origin, "inputs", ())


def called(symbol: str, value: float) -> float:
    """The same number, with the same origin, under another symbol."""
    return Traced(value, value.origin, symbol) if isinstance(value, Traced) else value


def given_path(value: float | None) -> str | None:
    """Where in the spec a number was typed, if it was."""
    return value.origin.path if isinstance(value, Traced) and isinstance(value.origin, Given) else None


def _only_traced(values: Iterable[float | None]) -> tuple[Traced, ...]:
    return tuple([value for value in values if isinstance(value, Traced)])


def tabled(symbol: str, value: float, table: str, *inputs: float | None) -> Traced:
    return Traced(value, Tabled(table, _only_traced(inputs)), symbol)


def found(symbol: str, value: float, method: str, *inputs: float | None) -> Traced:
    return Traced(value, Found(method, _only_traced(inputs)), symbol)


def ancestry(values: Iterable[float | None], stop: Callable[[Traced], bool] = lambda _: False) -> Iterator[Traced]:
    """Every number that `values` rest on, themselves included, each once, inputs first; none behind a `stop`."""
    seen: set[Origin] = set()

    def visit(value: Traced) -> Iterator[Traced]:
        if value.origin not in seen and not stop(value):
            seen.add(value.origin)
            for each in value.inputs:
                yield from visit(each)
            yield value

    for value in _only_traced(values):
        yield from visit(value)
