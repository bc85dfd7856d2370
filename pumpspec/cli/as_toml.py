"""Converts a starter's YAML to TOML, with each comment kept above its key."""

import json
import re
from collections.abc import Iterator

from pumpspec.spec.reading.nodes import Items, Keys, Scalar, TreeNode, scalars
from pumpspec.spec.reading.yaml_reader import read_yaml

# A value that TOML takes without quotes.
_BARE_VALUE = re.compile(r"true|false|-?(0|[1-9]\d*)(\.\d+)?")
# A nested table is written on one line if it is shorter than this many characters.
_INLINE_WIDTH = 60


def _key(name: str) -> str:
    """Return the name as a TOML key, quoted if it must be."""
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else json.dumps(name, ensure_ascii=False)


def _inline(node: TreeNode) -> str:
    """Return the node as the TOML that follows an equals sign."""
    if isinstance(node, Items):
        return f"[{', '.join(map(_inline, node.items))}]"
    if isinstance(node, Keys):
        pairs = ", ".join(f"{_key(name)} = {_inline(value)}" for name, value in node.values.items())
        return f"{{ {pairs} }}"
    if "\n" in node.text:
        return f"'''\n{node.text}'''"
    if _BARE_VALUE.fullmatch(node.text) and not node.quoted:
        return node.text
    return json.dumps(node.text, ensure_ascii=False)


def _comments_by_line(text: str) -> dict[int, list[str]]:
    """Return, by line number, the comments above each line of YAML and the one that ends it."""
    comments: dict[int, list[str]] = {}
    above: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip().startswith("#"):
            above.append(line.strip())
        elif line.strip():
            comments[number] = above + re.findall(r" (# [^\"]*)$", line)
            above = []
    return comments


def _is_table(node: TreeNode, depth: int) -> bool:
    """Tell whether the node gets a `[heading]`, or one `[[heading]]` per item, rather than being written inline."""
    if isinstance(node, Scalar) or (depth and len(_inline(node)) < _INLINE_WIDTH):
        return False
    return isinstance(node, Keys) or (bool(node.items) and all(isinstance(item, Keys) for item in node.items))


def _table_lines(table: Keys, path: tuple[str, ...], comments: dict[int, list[str]]) -> Iterator[str]:
    """Yield the TOML of the table at `path`. Each comment is removed from `comments` as it is written."""
    # A table's own values must come before the tables inside it.
    for name, node in sorted(table.values.items(), key=lambda item: _is_table(item[1], len(path))):
        above = comments.pop(table.key_places[name].line, [])
        if not _is_table(node, len(path)):
            within = [comment for scalar in scalars(node) for comment in comments.pop(scalar.place.line, [])]
            yield from (*above, *within, f"{_key(name)} = {_inline(node)}")
            continue
        heading = ".".join(map(_key, (*path, name)))
        subtables = node.items if isinstance(node, Items) else [node]
        for subtable in subtables:
            assert isinstance(subtable, Keys)
            yield from ("", *above, f"[[{heading}]]" if isinstance(node, Items) else f"[{heading}]")
            yield from _table_lines(subtable, (*path, name), comments)
            above = []


def as_toml(text: str) -> str:
    root, _ = read_yaml(text, "starter")
    assert isinstance(root, Keys)
    return "\n".join(_table_lines(root, (), _comments_by_line(text))) + "\n"
