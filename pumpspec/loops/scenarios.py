"""Runs a stage once for the base case and once for each scenario."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from pumpspec.spec.diagnostics import Invalid
from pumpspec.spec.models.root import Spec

_Value = TypeVar("_Value")


@contextmanager
def placing_errors(spec: Spec) -> Iterator[None]:
    """Turn a stage's `Invalid` into a `SpecError`, which points at the lines of this spec or scenario."""
    try:
        yield
    except Invalid as error:
        raise spec.document.error(error.problems) from None


class PerScenario(tuple[_Value, ...]):
    """A value for the base case, and then one for each scenario."""

    @property
    def base(self) -> _Value:
        return self[0]

    @property
    def covered(self) -> "PerScenario[Sequence[_Value]]":
        """Return the values that each one's results cover: all of them for the base case, and its own
        for a scenario.
        """
        return PerScenario([self, *([value] for value in self[1:])])


class Scenarios(PerScenario[Spec]):
    """A spec, and then the spec of each of its scenarios."""

    @classmethod
    def of(cls, spec: Spec) -> "Scenarios":
        return cls([spec, *spec.scenarios.values()])

    def each(self, stage: Callable[..., _Value], *arguments: Any) -> PerScenario[_Value]:
        """Return what a stage gives for each spec.

        Of an argument that is `PerScenario`, each call gets its own value.
        """
        results = []
        for position, spec in enumerate(self):
            own = [argument[position] if isinstance(argument, PerScenario) else argument for argument in arguments]
            with placing_errors(spec):
                results.append(stage(*own))
        return PerScenario(results)
