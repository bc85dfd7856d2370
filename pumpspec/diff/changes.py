"""The inputs that differ between two specs, and the specs that lie between the two."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, TypeAlias

from pumpspec.diff.alignment import align_ordered, align_unordered
from pumpspec.spec.diagnostics import Invalid, KeyPath, path_text
from pumpspec.spec.meaning import UNORDERED, canonical, meaning
from pumpspec.spec.models.base import Section
from pumpspec.spec.models.curves import Curve
from pumpspec.spec.models.lines import Levels
from pumpspec.spec.models.root import Spec
from pumpspec.spec.rules.scenarios import scenario_problems
from pumpspec.spec.rules.sections import problems_between_sections


@dataclass(frozen=True, eq=False)
class Change:
    """`old` or `new` is None for what was added or removed. The meanings are plain data in SI."""

    steps: KeyPath
    old: Any
    new: Any
    old_meaning: Any
    new_meaning: Any

    @property
    def path(self) -> str:
        return path_text(self.steps)


# Builds a value with the given changes applied and the others not. Raises `Invalid` if they do not go together.
Builder: TypeAlias = Callable[[Collection[Change]], Any]


def _is_single(levels: Any) -> bool:
    return isinstance(levels, Levels) and levels.min == levels.max


def _holds_sections(old: Any, new: Any) -> bool:
    return isinstance(old, tuple) and isinstance(new, tuple) and all(isinstance(each, Section) for each in (*old, *new))


class Difference:
    """`bound` holds sets of changes that make no sense apart, such as a key removed and the one that replaces it."""

    def __init__(self, old: Spec, new: Spec) -> None:
        self.changes: list[Change] = []
        self.bound: list[set[Change]] = []
        self._known: dict[tuple[KeyPath, str], Change] = {}
        self._prefix: KeyPath = ()
        self._new = new
        self._base = self._section(old, new, ())
        self._scenarios: dict[str, Builder] = {}
        for name in dict.fromkeys([*new.scenarios, *old.scenarios]):
            self._prefix = ("scenarios", name)
            before, after = old.scenarios.get(name), new.scenarios.get(name)
            self._scenarios[name] = (
                self._section(before, after, ()) if before and after else self._whole(before, after, (), name)
            )

    def _leaf(self, old: Any, new: Any, path: KeyPath, meanings: tuple[Any, Any]) -> Builder:
        """A change that a scenario inherits is the base case's own."""
        change = self._known.get((path, canonical(meanings)))
        if change is None:
            change = Change((*self._prefix, *path), old, new, *meanings)
            self.changes.append(change)
            if not self._prefix:
                self._known[path, canonical(meanings)] = change
        return lambda chosen: new if change in chosen else old

    def _whole(self, old: Any, new: Any, path: KeyPath, name: str) -> Builder:
        return self._leaf(old, new, path, (old and name, new and name))

    def _value(self, old: Any, new: Any, path: KeyPath, meanings: tuple[Any, Any]) -> Builder:
        if meanings[0] == meanings[1]:
            return lambda chosen: new
        if _is_single(old) and _is_single(new):
            return self._leaf(old, new, path, (meaning(old.min), meaning(new.min)))
        if isinstance(old, Section) and isinstance(new, Section) and not isinstance(new, Curve):
            return self._section(old, new, path)
        if isinstance(old, dict) and isinstance(new, dict):
            return self._named(old, new, path, meanings)
        return self._items(old, new, path) if _holds_sections(old, new) else self._leaf(old, new, path, meanings)

    def _named(self, old: dict[str, Any], new: dict[str, Any], path: KeyPath, meanings: tuple[Any, Any]) -> Builder:
        builders = {
            name: self._value(
                old.get(name), new.get(name), (*path, name), (meanings[0].get(name), meanings[1].get(name))
            )
            for name in {**new, **old}
        }
        return lambda chosen: {name: item for name, build in builders.items() if (item := build(chosen)) is not None}

    def _items(self, old: tuple[Any, ...], new: tuple[Any, ...], path: KeyPath) -> Builder:
        before, after = meaning(old), meaning(new)
        builders = []
        for i, j in (align_unordered if path[-1] in UNORDERED else align_ordered)(before, after):
            values = None if i is None else old[i], None if j is None else new[j]
            meanings = None if i is None else before[i], None if j is None else after[j]
            builders.append(self._value(*values, (*path, i or 0 if j is None else j), meanings))
        return lambda chosen: tuple(item for build in builders if (item := build(chosen)) is not None)

    def _section(self, old: Section, new: Section, path: KeyPath) -> Builder:
        before, after, first = meaning(old), meaning(new), len(self.changes)
        builders = {
            name: self._value(
                getattr(old, name), getattr(new, name), (*path, name), (before.get(name), after.get(name))
            )
            for name in type(new).model_fields
            if before.get(name) != after.get(name)
        }

        def build(chosen: Collection[Change]) -> Section:
            values = {name: each(chosen) for name, each in builders.items()}
            section = new.model_copy(update=values)
            # Whether a key is given, and not just its value, decides some results.
            for name, value in values.items():
                if any(value is getattr(side, name) and not side.present(name) for side in (old, new)):
                    section.model_fields_set.discard(name)
            if problems := list(section.problems()):
                raise Invalid(*problems)
            return section

        own = {change for change in self.changes[first:] if len(change.steps) == len(self._prefix) + len(path) + 1}
        if lame := {change for change in own if not (_builds(build, {change}) and _builds(build, own - {change}))}:
            self.bound.append(lame)
        return build

    def between(self, chosen: Collection[Change]) -> Spec:
        """The old spec with only these changes made. Raises `Invalid` if that is no valid spec."""
        spec: Spec = self._base(chosen)
        scenarios = {name: each for name, build in self._scenarios.items() if (each := build(chosen))}
        problems = [
            problem for each in (spec, *scenarios.values()) for problem in problems_between_sections(each, set())
        ]
        problems += [problem for each in scenarios.values() for problem in scenario_problems(spec, each)]
        if problems:
            raise Invalid(*problems)
        return spec.read_from(self._new.document, scenarios)


def _builds(build: Builder, chosen: Collection[Change]) -> bool:
    try:
        build(chosen)
    except Invalid:
        return False
    return True
