"""The tree that both YAML and TOML are parsed into: values as they were typed, each with its place in the file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import KeyPath, Place, Problem, printable

# Unquoted inside [] or {}, a decimal comma is read as a separator.
SPLIT_NUMBER = re.compile(r"(?<=\d),(?=\d)")

# Matches a comment that is probably the rest of the value, as in `Pump #2`, `Pump # 2` or `Pump #B`.
# A real comment is set off by spaces.
_COMMENT_CONTINUES_TEXT = re.compile(r"\s+#\d| #[^\s#]| # (?:\d\S*|[A-Z]\d*)(?:$| [-–—(])")
# Matches the keys that hold free text. After a quantity or a keyword, a `#` can only start a comment.
_FREE_TEXT_PATH = re.compile(r"(?:^|\.)(?:title|name|model|manufacturer|sheet|reason|scenario)$|^project\.")


@dataclass(slots=True, eq=False)
class Scalar:
    """A single value, kept as text. The key that holds it decides how to read it."""

    text: str
    place: Place
    # The key path, such as `discharge.pipes[0].length`.
    path: str
    quoted: bool = False
    # Whether the value is a block of lines, whose text starts on the line after `place`.
    block: bool = False
    # The decimal sign that the value's file declares, `point` or `comma`.
    decimal: str | None = None
    # The comment that follows an unquoted value on its line, with the spaces before it.
    comment: str = ""
    # Whether this is the empty value of a false key: text inside {} that a comma cut off from the value before it,
    # as `2 vias` is in `{name: Válvula, 2 vias}`.
    follows_text: bool = False

    @property
    def is_null(self) -> bool:
        """Return whether the value is empty or is one of YAML's spellings of null."""
        return not self.quoted and self.text in ("", "~", "null", "Null", "NULL")


@dataclass(slots=True)
class Items:
    """A list of nodes."""

    place: Place
    items: list["TreeNode"] = field(default_factory=list)


@dataclass(slots=True)
class Keys:
    """A mapping of keys to nodes. `key_places` holds the place of each key, as distinct from its value."""

    place: Place
    values: dict[str, "TreeNode"] = field(default_factory=dict)
    key_places: dict[str, Place] = field(default_factory=dict)

    def put(self, key: str, value: "TreeNode", place: Place) -> None:
        """Set the value of `key`, which is written at `place`."""
        self.values[key] = value
        self.key_places[key] = place

    def without(self, *keys: str) -> "Keys":
        """Return a shallow copy that lacks `keys`."""
        values = {key: value for key, value in self.values.items() if key not in keys}
        return Keys(self.place, values, dict(self.key_places))


TreeNode: TypeAlias = Scalar | Items | Keys


def split_number_problem(path: KeyPath, place: Place) -> Problem:
    """Return the problem of a comma that could be either a decimal sign or a separator, as in `[2,5]`."""
    return Problem(
        msg("a comma between digits inside [], or inside {{}} with no unit, would split the number in two"),
        msg(
            'for a decimal comma, quote the value ("2,5") or use a point; between two values, put a space '
            "after the comma"
        ),
        path,
        place,
    )


def control_character_problems(text: str, path: KeyPath, place: Place) -> list[Problem]:
    """Return a problem if `text` holds a control character other than a tab or a line break."""
    without_tabs = text.replace("\t", " ")
    if printable(without_tabs) == without_tabs:
        return []
    return [Problem(msg("the text holds a control character"), "", path, place)]


def scalars(node: TreeNode) -> Iterator[Scalar]:
    """Yield every single value under `node`, in order."""
    if isinstance(node, Scalar):
        yield node
        return
    children = node.items if isinstance(node, Items) else node.values.values()
    for child in children:
        yield from scalars(child)


def cut_texts(root: TreeNode) -> Iterator[tuple[Scalar, str]]:
    """Yield each text that an unquoted ` #` probably cut short, with the part that was lost, such as `#2`."""
    for value in scalars(root):
        if value.text and _COMMENT_CONTINUES_TEXT.match(value.comment) and _FREE_TEXT_PATH.search(value.path):
            # A real comment may follow the lost part.
            yield value, re.split(r"\s#\s", value.comment.strip())[0].rstrip()


def unwrap(node: TreeNode) -> Any:
    """Return the tree as plain dictionaries and lists with `Scalar` leaves, which is what pydantic validates."""
    if isinstance(node, Keys):
        return {key: unwrap(value) for key, value in node.values.items()}
    if isinstance(node, Items):
        return [unwrap(item) for item in node.items]
    return node


def locate(root: TreeNode, path: KeyPath) -> tuple[Place, TreeNode, KeyPath]:
    """Follow `path` as far as it exists, and return the place of the last key, its node and the path to that node."""
    node = root
    place = root.place
    for depth, step in enumerate(path):
        if isinstance(node, Keys) and isinstance(step, str) and step in node.values:
            place, node = node.key_places[step], node.values[step]
        elif isinstance(node, Items) and isinstance(step, int) and step < len(node.items):
            node = node.items[step]
            place = node.place
        else:
            return place, node, path[:depth]
    return place, node, path
