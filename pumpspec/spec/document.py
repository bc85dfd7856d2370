"""A spec's text as a tree of nodes, merged with the files that it extends but not yet validated."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from pumpspec.spec.diagnostics import Diagnostic, KeyPath, Place, Problem, SpecError, path_text
from pumpspec.spec.reading.files import Reader
from pumpspec.spec.reading.merging import merge, overlay
from pumpspec.spec.reading.nodes import Items, Keys, Scalar, TreeNode, locate

FORMAT_VERSION = 1
SUFFIXES = (".yaml", ".yml", ".toml")
_BRANCHES = ("discharge", "branches")


@dataclass(frozen=True)
class Document:
    """The nodes of a spec, which give the file and line of any key.

    `problems` are the errors found in reading that did not stop it. `scenario` names the scenario that has been merged
    into `root`, and is None for the base case.
    """

    file: str
    root: Keys
    reader: Reader
    problems: tuple[Problem, ...] = ()
    scenario: str | None = None

    @property
    def decimal(self) -> str | None:
        """Return the decimal sign that the spec's own file declares, `point` or `comma`, or None if it has none."""
        # Every value carries its file's sign, and the version is the one value that is always in the spec's own file.
        version = self.root.values.get("pumpspec")
        return version.decimal if isinstance(version, Scalar) else None

    @cached_property
    def scenario_keys(self) -> frozenset[KeyPath]:
        """Return the path of each value and list that the scenario states itself. The base case has none.

        A list counts if the scenario states anything in it. Its other items may be inherited, if it is changed by name.
        """
        return frozenset() if self.scenario is None else frozenset(_stated_in_scenario(self.root, ()))

    def place_of(self, path: KeyPath) -> Place:
        """Return the place of the value at `path`, or of its key if it holds a list or a mapping.

        If the path is not in the file, the deepest part of it that is there is used.
        """
        key_place, node, _ = locate(self.root, path)
        return node.place if isinstance(node, Scalar) else key_place

    def diagnose(self, problem: Problem) -> Diagnostic:
        """Return the problem with its file, its line and its path as the user wrote it."""
        _, node, existing_path = locate(self.root, problem.path)
        # A short form, such as a fitting's bare name, has no line for the key that it stands for.
        path = existing_path if isinstance(node, Scalar) and not problem.place else problem.path
        if self.scenario is not None and path[:1] != ("scenarios",):
            path = ("scenarios", self.scenario, *path)
        place = problem.place or self.place_of(problem.path)
        source_line = self.reader.line(place.file, place.line)
        return Diagnostic(place, path_text(path), problem.message, problem.help, source_line)

    def error(self, problems: Iterable[Problem]) -> SpecError:
        """Return a `SpecError` that places each of `problems` in this document, for the caller to raise."""
        return SpecError(map(self.diagnose, problems))

    def in_scenario(self, name: str, overrides: Keys) -> "Document":
        """Return the document of the scenario `name`: this one with `overrides` merged over it.

        Raises `Invalid` if they name an item that a list does not have.
        """
        merged = merge(
            self.root.without("scenarios"), _nest_branch_overrides(self.root, overrides), ("scenarios", name)
        )
        assert isinstance(merged, Keys)
        return replace(self, root=merged, problems=(), scenario=name)


def _stated_in_scenario(node: TreeNode, path: KeyPath) -> Iterator[KeyPath]:
    """Yield the path of each value and list under `node` that was typed under `scenarios`. `path` is that of `node`."""
    if isinstance(node, Keys):
        for key, value in node.values.items():
            yield from _stated_in_scenario(value, (*path, key))
    elif isinstance(node, Items):
        inner = [each for index, item in enumerate(node.items) for each in _stated_in_scenario(item, (*path, index))]
        if inner:
            yield from (path, *inner)
    elif node.path.startswith("scenarios."):
        yield path


def _branch_paths(line: TreeNode, path: tuple[str, ...]) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Yield the name and the key path of every branch under `line`, at any depth. `path` is that of `line`."""
    branches = line.values.get("branches") if isinstance(line, Keys) else None
    if not isinstance(branches, Keys):
        return
    for name, branch in branches.values.items():
        branch_path = (*path, "branches", name)
        yield name, branch_path
        yield from _branch_paths(branch, branch_path)


def _nest_branch_overrides(root: Keys, overrides: Keys) -> TreeNode:
    """Return a scenario's `overrides` with each branch moved to the depth that it has in `root`.

    A scenario names any branch directly under `discharge.branches`, however deep the branch lies.
    """
    _, branch_overrides, existing_path = locate(overrides, _BRANCHES)
    if existing_path != _BRANCHES or not isinstance(branch_overrides, Keys) or "discharge" not in root.values:
        return overrides
    # A first-level branch has the path ("branches", name), and is already in place.
    nested_paths = {name: path for name, path in _branch_paths(root.values["discharge"], ()) if len(path) > 2}
    discharge = overrides.values["discharge"]
    assert isinstance(discharge, Keys)
    first_level = branch_overrides.without(*nested_paths)
    rearranged: TreeNode = replace(discharge, values=discharge.values | {"branches": first_level})
    for name, node in branch_overrides.values.items():
        if name not in nested_paths:
            continue
        place = branch_overrides.key_places[name]
        for step in reversed(nested_paths[name]):
            node = Keys(place, {step: node}, {step: place})
        rearranged = overlay(rearranged, node) or rearranged
    return replace(overrides, values=overrides.values | {"discharge": rearranged})
