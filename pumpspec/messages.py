"""Messages for the user, which are written in English where they arise and translated where they are printed."""

from collections.abc import Callable, Iterable
from numbers import Integral, Real
from typing import Any, Self, SupportsIndex

Translate = Callable[[str], str]


def _plain(value: Any) -> str | float:
    """Return a value as a plain number or text, to be pickled. A traced number would take its whole derivation."""
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    return str(value)


class Message(str):
    """An English text that keeps its template and values, so that it can be translated later.

    `+`, `*`, `joined` and `msg` keep the parts translatable. An f-string leaves only the English.
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, values: dict[str, Any]) -> Self:
        self = super().__new__(cls, template.format_map(values))
        self.template, self.values = template, values
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.template, {name: _plain(value) for name, value in self.values.items()})

    def __str__(self) -> str:
        """Return the message itself, so that `str(error)` can still be translated."""
        return self

    def __add__(self, other: str) -> str:
        return joined("", (self, other))

    def __radd__(self, other: str) -> str:
        return joined("", (other, self))

    def __mul__(self, times: SupportsIndex) -> str:
        return joined("", [self] * times)

    def join(self, parts: Iterable[str]) -> str:
        return joined(self, parts)


class Foreign(str):
    """Text from a library or the operating system. The usual ones are translated by matching their pattern."""

    def __str__(self) -> str:
        return self


def msg(template: str, /, **values: Any) -> str:
    """Return a translatable message. `template` is a literal for `str.format`, and the key of its translations."""
    return Message(template, values)


def joined(separator: str, parts: Iterable[str]) -> str:
    """Return the parts joined by a separator, like `str.join`, but with each part still translatable."""
    named = {f"p{index}": part for index, part in enumerate(parts)}
    return Message("{separator}".join(f"{{{name}}}" for name in named), {**named, "separator": separator})


def reason_of(error: BaseException) -> str:
    """Return why an error was raised: our own message if it has one, or else its text marked as `Foreign`."""
    text = getattr(error, "strerror", None) or str(error)
    return text if isinstance(text, Message) else Foreign(text)
