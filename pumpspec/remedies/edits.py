"""An edit of a spec: where it goes in the user's files, and the document that it leaves."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from pumpspec.spec.diagnostics import KeyPath, Place, path_text
from pumpspec.spec.document import Document
from pumpspec.spec.reading.nodes import Items, Keys, Scalar, TreeNode, locate, scalars

Typed: TypeAlias = str | int | bool | Sequence["Typed"] | Mapping[str, "Typed"]


@dataclass(frozen=True)
class SpecEdit:
    """A change to the key at `path`, which starts with `scenarios` if that is where the value is written.

    `set` gives the key this `value`, as the user would type it; at the position after a list's last, it adds an item.
    `remove` takes the key out. `ask` is for a value that only the user can supply.
    """

    action: Literal["set", "remove", "ask"]
    path: KeyPath
    value: Typed | None = None

    @property
    def key(self) -> str:
        return path_text(self.path)


def node_at(root: TreeNode, path: KeyPath) -> TreeNode | None:
    """Return what is written at a path, or None if nothing is."""
    _, node, existing = locate(root, path)
    return node if existing == path else None


def values_with_paths(node: TreeNode, path: KeyPath = ()) -> Iterator[tuple[Scalar, KeyPath]]:
    """Yield every single value under a node, with its path from there."""
    if isinstance(node, Scalar):
        yield node, path
    elif isinstance(node, Items):
        for position, item in enumerate(node.items):
            yield from values_with_paths(item, (*path, position))
    else:
        for name, value in node.values.items():
            yield from values_with_paths(value, (*path, name))


def written_path(base: Document, variant: Document, path: KeyPath) -> KeyPath:
    """Return where a key of `variant`, which is the base case or one of its scenarios, is written in `base`.

    A key that is not written yet belongs to the scenario if all that is written around it does.
    """
    if variant.scenario is None:
        return path
    section = ("scenarios", variant.scenario)
    stated = dict(values_with_paths(locate(base.root, section)[1], section))
    _, node, existing = locate(variant.root, path)
    around = list(values_with_paths(node))
    if not around or any(value not in stated for value, _ in around):
        return path
    value, within = around[0]
    return (*stated[value][: len(stated[value]) - len(within)], *path[len(existing) :])


def file_of(document: Document, path: KeyPath) -> str:
    """Return the file in which a key is written or, for a new key, the section that it goes in."""
    return locate(document.root, path)[1].place.file


def decimal_sign(document: Document, path: KeyPath) -> str | None:
    """Return the decimal sign that the file of a key declares: `point`, `comma` or None."""
    file = file_of(document, path)
    return next((value.decimal for value in scalars(document.root) if value.place.file == file), None)


def _as_node(value: Typed, path: KeyPath, place: Place, decimal: str | None) -> TreeNode:
    if isinstance(value, str | int):
        text = str(value).lower() if isinstance(value, bool) else str(value)
        return Scalar(text, place, path_text(path), decimal=decimal)
    if isinstance(value, Mapping):
        values = {name: _as_node(each, (*path, name), place, decimal) for name, each in value.items()}
        return Keys(place, values, dict.fromkeys(values, place))
    return Items(place, [_as_node(each, (*path, position), place, decimal) for position, each in enumerate(value)])


def _with(node: TreeNode | None, path: KeyPath, new: TreeNode | None, place: Place) -> TreeNode | None:
    """Return a copy of a node with `new` at `path`, or without that key if `new` is None."""
    if not path:
        return new
    step, rest = path[0], path[1:]
    if isinstance(step, int):
        items = node.items if isinstance(node, Items) else []
        item = _with(items[step] if step < len(items) else None, rest, new, place)
        return Items(node.place if node else place, [*items[:step], *([item] if item else []), *items[step + 1 :]])
    keys = node.without() if isinstance(node, Keys) else Keys(place)
    value = _with(keys.values.get(step), rest, new, place)
    if value is None:
        return keys.without(step)
    keys.put(step, value, keys.key_places.get(step, place))
    return keys


def edited(document: Document, edits: Iterable[SpecEdit]) -> Document:
    """Return the document with these edits made, in order. One that asks for a value changes nothing."""
    for edit in edits:
        if edit.action == "ask":
            continue
        place = locate(document.root, edit.path)[1].place
        decimal = decimal_sign(document, edit.path)
        new = None if edit.value is None else _as_node(edit.value, edit.path, place, decimal)
        root = _with(document.root, edit.path, new, place)
        assert isinstance(root, Keys)
        document = replace(document, root=root)
    return document
