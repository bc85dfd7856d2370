"""What every section of a spec shares."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, GetCoreSchemaHandler, model_validator
from pydantic_core import core_schema

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, Problem, invalid
from pumpspec.tracing.numbers import Assumed, Traced

REQUIRED: Any = ...


class Section(BaseModel):
    # The validator is built once, for the whole spec, instead of once more for each section.
    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True, defer_build=True)

    def problems(self) -> Iterator[Problem]:
        """Faults that lie between this section's keys, each of which is valid alone."""
        return iter(())

    @model_validator(mode="after")
    def _refuse_problems(self) -> Self:
        if problems := list(self.problems()):
            raise Invalid(*problems)
        return self

    def present(self, *keys: str) -> list[str]:
        """Those of `keys` that the spec gives."""
        return [name for name in keys if name in self.model_fields_set]

    def at_most_one(self, *keys: str) -> Iterator[Problem]:
        first, *others = self.present(*keys) or [""]
        for other in others:
            yield Problem(
                msg("conflicts with `{first}`", first=first),
                msg("give only one of {names}", names=", ".join(keys)),
                (other,),
            )

    def exactly_one(self, *keys: str) -> Iterator[Problem]:
        yield from self.at_most_one(*keys)
        if not self.present(*keys):
            yield Problem(msg("needs one of: {names}", names=", ".join(keys)))

    def only_with(self, condition: object, what: str, *keys: str) -> Iterator[Problem]:
        """A key that would have no effect is refused: its writer expects one."""
        for name in [] if condition else self.present(*keys):
            yield Problem(msg("applies only with {what}", what=what), msg("remove it"), (name,))

    def needs(self, reason: str, *keys: str) -> Iterator[Problem]:
        for name in keys:
            if getattr(self, name) is None:
                example = (type(self).model_fields[name].examples or [""])[0]
                yield Problem(
                    msg("is missing: {reason}", reason=reason),
                    msg("add it, as in `{name}: {example}`", name=name, example=example),
                    (name,),
                )


@dataclass(frozen=True)
class Through:
    """Annotates a value that is typed as a `section`, and kept as what `read` makes of that and the file reader."""

    section: type[Section]
    read: Callable[[Any, Any], Any]

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.with_info_after_validator_function(
            lambda value, info: self.read(value, info.context), handler.generate_schema(self.section)
        )


def key(description: str, example: Any, default: Any = None, *, shown: str | None = None) -> Any:
    """A documented key. `shown` is the default as a user would type it, where that differs from its value."""
    if shown is None and isinstance(default, str | bool):
        shown = str(default).lower() if isinstance(default, bool) else default
    extra: dict[str, Any] | None = {"x-default": shown} if shown else None
    if isinstance(default, type):
        return Field(default_factory=default.model_construct, description=description, examples=[example])  # type: ignore[attr-defined]
    return Field(default, description=description, examples=[example], json_schema_extra=extra)


def assumed(path: str, symbol: str, value: float) -> float:
    """A default that the memorial lists as an assumption if a result rests on it."""
    return Traced(value, Assumed(path), symbol)


def at_most(limit: int, what: str) -> BeforeValidator:
    """Refuses a long list before its items are read."""

    def check(items: Any) -> Any:
        if isinstance(items, list | dict) and len(items) > limit:
            raise invalid(msg("{count} {what} are over the limit of {limit}", count=len(items), what=what, limit=limit))
        return items

    return BeforeValidator(check)
