"""The base class of every section of a spec, and the helpers that declare its keys."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, GetCoreSchemaHandler, model_validator
from pydantic_core import core_schema

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, Problem, invalid, needless_key
from pumpspec.tracing.numbers import Assumed, Traced

# The `default` of a key that must be given.
REQUIRED: Any = ...


class Section(BaseModel):
    """A frozen mapping of keys, which refuses any key that it does not declare.

    Each key is validated alone first. A subclass overrides `problems` to check its keys against each other.
    """

    # With `defer_build`, pydantic builds one validator for the whole spec, and not another for each section.
    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True, defer_build=True)

    def problems(self) -> Iterator[Problem]:
        """Yield the errors that involve several of this section's keys, each of which is valid alone."""
        return iter(())

    @model_validator(mode="after")
    def _refuse_problems(self) -> Self:
        if problems := list(self.problems()):
            raise Invalid(*problems)
        return self

    def present(self, *keys: str) -> list[str]:
        """Return those of `keys` that the spec gives, as opposed to those left at their defaults."""
        return [name for name in keys if name in self.model_fields_set]

    def at_most_one(self, *keys: str) -> Iterator[Problem]:
        """Yield a problem for each of `keys` that is given, after the first."""
        given_keys = self.present(*keys)
        for other in given_keys[1:]:
            yield Problem(
                msg("conflicts with `{first}`", first=given_keys[0]),
                msg("give only one of {names}", names=", ".join(keys)),
                (other,),
            )

    def exactly_one(self, *keys: str) -> Iterator[Problem]:
        """Yield a problem if none of `keys` is given, or if more than one is."""
        yield from self.at_most_one(*keys)
        if not self.present(*keys):
            yield Problem(msg("needs one of: {names}", names=", ".join(keys)))

    def only_with(self, condition: object, what: str, *keys: str) -> Iterator[Problem]:
        """Yield a problem for each of `keys` that is given while `condition`, which `what` describes, is false.

        Such a key would have no effect. It is refused because whoever wrote it expects one.
        """
        if condition:
            return
        for name in self.present(*keys):
            yield needless_key(msg("applies only with {what}", what=what), (name,))

    def needs(self, reason: str, *keys: str) -> Iterator[Problem]:
        """Yield a problem for each of `keys` that has no value. `reason` says why it is needed."""
        for name in keys:
            if getattr(self, name) is None:
                example = (type(self).model_fields[name].examples or [""])[0]
                yield Problem(
                    msg("is missing: {reason}", reason=reason),
                    msg("add it, as in `{name}: {example}`", name=name, example=example),
                    (name,),
                )


@dataclass(frozen=True)
class ConvertedFrom:
    """A pydantic annotation for a key that is written as `section` but stored as something else.

    `convert` receives the validated section and the spec's `Reader`, and returns the value to store.
    """

    section: type[Section]
    convert: Callable[[Any, Any], Any]

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.with_info_after_validator_function(
            lambda value, info: self.convert(value, info.context), handler.generate_schema(self.section)
        )


def key(description: str, example: Any, default: Any = None, *, shown: str | None = None) -> Any:
    """Declare a key, with the description and the example that the reference and the schema show.

    `default` is a value, `REQUIRED`, or a section's class, which stands for that section with all its defaults. `shown`
    is the default as a user would type it, and is needed unless the default is a text or a flag.
    """
    if isinstance(default, type):
        return Field(default_factory=default.model_construct, description=description, examples=[example])  # type: ignore[attr-defined]
    if shown is None and isinstance(default, bool):
        shown = str(default).lower()
    elif shown is None and isinstance(default, str):
        shown = default
    extra: dict[str, Any] | None = {"x-default": shown} if shown else None
    return Field(default, description=description, examples=[example], json_schema_extra=extra)


def assumed(path: str, symbol: str, value: float) -> float:
    """Return the default of the key at `path`, traced so that the memorial lists it if a result depends on it."""
    return Traced(value, Assumed(path), symbol)


def at_most(limit: int, what: str) -> BeforeValidator:
    """Return a validator that refuses a list or a mapping of over `limit` items, before any item is read."""

    def check(items: Any) -> Any:
        if isinstance(items, list | dict) and len(items) > limit:
            raise invalid(msg("{count} {what} are over the limit of {limit}", count=len(items), what=what, limit=limit))
        return items

    return BeforeValidator(check)


def as_list(value: Any) -> Any:
    """Return a single value as a list of one, for a key that takes either."""
    return value if isinstance(value, list) else [value]
