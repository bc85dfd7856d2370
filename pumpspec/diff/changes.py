"""Finds the inputs that differ between two specs, and builds the specs that lie between the two."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, TypeAlias

from pumpspec.diff.alignment import align_ordered, align_unordered, item_at, shown_index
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
    """One input that differs, at the key path `steps`.

    `old` is None for what was added, and `new` for what was removed. The meanings are the same values as plain data
    in SI, which is what is compared.
    """

    steps: KeyPath
    old: Any
    new: Any
    old_meaning: Any
    new_meaning: Any

    @property
    def path(self) -> str:
        return path_text(self.steps)


# A builder returns one value of the spec with the chosen changes made and the others not, or None if the value is then
# absent. It raises `Invalid` if those changes do not go together.
Builder: TypeAlias = Callable[[Collection[Change]], Any]


def _is_single_level(value: Any) -> bool:
    return isinstance(value, Levels) and value.min == value.max


def _are_lists_of_sections(old: Any, new: Any) -> bool:
    return isinstance(old, tuple) and isinstance(new, tuple) and all(isinstance(item, Section) for item in (*old, *new))


def _is_valid(build: Builder, chosen: Collection[Change]) -> bool:
    try:
        build(chosen)
    except Invalid:
        return False
    return True


class Difference:
    """The changes from one spec to another, any subset of which `between` can apply.

    The two specs are walked together. Each `_compare` method records the changes under one value, and returns the
    builder of that value. `inseparable` holds sets of changes that make no sense apart, such as the removal of a key
    and the addition of the one that replaces it.
    """

    def __init__(self, old: Spec, new: Spec) -> None:
        self.changes: list[Change] = []
        self.inseparable: list[set[Change]] = []
        self._new = new
        self._base_changes: dict[tuple[KeyPath, str], Change] = {}
        # This is the path of the scenario that is being walked, and empty for the base case.
        self._prefix: KeyPath = ()
        self._build_base = self._compare_sections(old, new, ())
        self._scenario_builders: dict[str, Builder] = {}
        for name in dict.fromkeys([*new.scenarios, *old.scenarios]):
            self._prefix = ("scenarios", name)
            self._scenario_builders[name] = self._compare_scenarios(
                old.scenarios.get(name), new.scenarios.get(name), name
            )

    def _record(self, old: Any, new: Any, path: KeyPath, meanings: tuple[Any, Any]) -> Builder:
        """Record a value as changed as a whole. A change that a scenario inherits is the base case's, not a new one."""
        identity = path, canonical(meanings)
        change = self._base_changes.get(identity)
        if change is None:
            change = Change((*self._prefix, *path), old, new, *meanings)
            self.changes.append(change)
            if not self._prefix:
                self._base_changes[identity] = change
        return lambda chosen: new if change in chosen else old

    def _compare_scenarios(self, old: Spec | None, new: Spec | None, name: str) -> Builder:
        """Compare a scenario key by key. One that was added or removed is a single change, which shows its name."""
        if old and new:
            return self._compare_sections(old, new, ())
        return self._record(old, new, (), (name if old else None, name if new else None))

    def _compare(self, old: Any, new: Any, path: KeyPath, meanings: tuple[Any, Any]) -> Builder:
        """Compare any two values, given the old and the new meaning. A curve, like a number, changes as a whole."""
        if meanings[0] == meanings[1]:
            return lambda chosen: new
        if _is_single_level(old) and _is_single_level(new):
            return self._record(old, new, path, (meaning(old.min), meaning(new.min)))
        if isinstance(old, Section) and isinstance(new, Section) and not isinstance(new, Curve):
            return self._compare_sections(old, new, path)
        if isinstance(old, dict) and isinstance(new, dict):
            return self._compare_dicts(old, new, path, meanings)
        if _are_lists_of_sections(old, new):
            return self._compare_lists(old, new, path)
        return self._record(old, new, path, meanings)

    def _compare_dicts(
        self, old: dict[str, Any], new: dict[str, Any], path: KeyPath, meanings: tuple[Any, Any]
    ) -> Builder:
        """Compare two mappings name by name. The builder leaves out a name that has no value."""
        builders = {}
        for name in {**new, **old}:
            item_meanings = meanings[0].get(name), meanings[1].get(name)
            builders[name] = self._compare(old.get(name), new.get(name), (*path, name), item_meanings)

        def build(chosen: Collection[Change]) -> dict[str, Any]:
            items = {name: build_item(chosen) for name, build_item in builders.items()}
            return {name: item for name, item in items.items() if item is not None}

        return build

    def _compare_lists(self, old: tuple[Any, ...], new: tuple[Any, ...], path: KeyPath) -> Builder:
        """Compare two lists item by item, after pairing the items that correspond."""
        old_meanings, new_meanings = meaning(old), meaning(new)
        align = align_unordered if path[-1] in UNORDERED else align_ordered
        builders = []
        for old_index, new_index in align(old_meanings, new_meanings):
            item_path = (*path, shown_index(old_index, new_index))
            item_meanings = item_at(old_meanings, old_index), item_at(new_meanings, new_index)
            builders.append(self._compare(item_at(old, old_index), item_at(new, new_index), item_path, item_meanings))

        def build(chosen: Collection[Change]) -> tuple[Any, ...]:
            items = [build_item(chosen) for build_item in builders]
            return tuple(item for item in items if item is not None)

        return build

    def _compare_sections(self, old: Section, new: Section, path: KeyPath) -> Builder:
        """Compare two sections key by key. The builder raises `Invalid` for a mix of keys that conflict."""
        old_meanings, new_meanings = meaning(old), meaning(new)
        earlier_count = len(self.changes)
        builders = {}
        for name in type(new).model_fields:
            meanings = old_meanings.get(name), new_meanings.get(name)
            if meanings[0] != meanings[1]:
                builders[name] = self._compare(getattr(old, name), getattr(new, name), (*path, name), meanings)

        def build(chosen: Collection[Change]) -> Section:
            values = {name: build_value(chosen) for name, build_value in builders.items()}
            section = new.model_copy(update=values)
            # Whether a key is given, and not just its value, decides some results. So a default stays not given.
            for name, value in values.items():
                if any(value is getattr(side, name) and not side.present(name) for side in (old, new)):
                    section.model_fields_set.discard(name)
            if problems := list(section.problems()):
                raise Invalid(*problems)
            return section

        depth_of_keys = len(self._prefix) + len(path) + 1
        self._find_inseparable(
            build, {change for change in self.changes[earlier_count:] if len(change.steps) == depth_of_keys}
        )
        return build

    def _find_inseparable(self, build: Builder, changes: set[Change]) -> None:
        """Group those changes to one section's keys that leave it invalid if made alone, or if left out alone."""
        inseparable = {
            change for change in changes if not (_is_valid(build, {change}) and _is_valid(build, changes - {change}))
        }
        if inseparable:
            self.inseparable.append(inseparable)

    def between(self, chosen: Collection[Change]) -> Spec:
        """Return the old spec with only these changes made. Raises `Invalid` if that is no valid spec."""
        base: Spec = self._build_base(chosen)
        built = {name: build(chosen) for name, build in self._scenario_builders.items()}
        scenarios = {name: scenario for name, scenario in built.items() if scenario}
        problems = [
            problem for spec in (base, *scenarios.values()) for problem in problems_between_sections(spec, set())
        ]
        problems += [problem for scenario in scenarios.values() for problem in scenario_problems(base, scenario)]
        if problems:
            raise Invalid(*problems)
        return base.read_from(self._new.document, scenarios)
