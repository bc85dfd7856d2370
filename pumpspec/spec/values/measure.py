"""The value of a key that accepts more than one dimension, such as a head or a pressure."""

from typing import Any, Self

from pumpspec.tracing.numbers import Traced


class Measure(Traced):
    """A number in SI together with the `dimension` that was typed, such as `length`, `pressure` or `share`.

    A calculation reads `dimension` to learn what the number is. Its symbol and its origin serve only to print it.
    """

    __slots__ = ("dimension",)
    dimension: str

    @classmethod
    def of(cls, number: float, dimension: str) -> Self:
        """Return a traced number as a measure of `dimension`, with the same origin and symbol."""
        assert isinstance(number, Traced)
        measure = cls(number, number.origin, number.symbol)
        measure.dimension = dimension
        return measure

    def __reduce__(self) -> tuple[Any, ...]:
        return Measure.of, (Traced(self, self.origin, self.symbol), self.dimension)

    @property
    def is_share(self) -> bool:
        """Return whether the number is a fraction of some other quantity, such as the design flow."""
        return self.dimension == "share"
