"""Parses YAML 1.2 text into nodes.

The nodes are built from the parser's events, so no tag ever constructs an object and every value stays text.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from pumpspec.messages import Foreign, msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, KeyPath, Place, Problem, invalid, path_text
from pumpspec.spec.reading.nodes import (
    SPLIT_NUMBER,
    Items,
    Keys,
    Scalar,
    TreeNode,
    control_character_problems,
    split_number_problem,
)
from pumpspec.spec.reading.slips import QuotingSlip, quoting_slip, refuse_escaped_path

# A word processor turns a list's hyphen into a dash.
_DASHED_ITEM = re.compile(r"^( *)[–—−](?= )", re.MULTILINE)
# This private-use character replaces a comma between digits, so that the parser does not split the number there.
_MASKED_COMMA = "\U000f002c"
# Matches a currency sign, or a unit after a number with a masked comma.
_HAS_UNIT = re.compile(rf"[$€£]|{_MASKED_COMMA}\d++(?![eE][-+]?\d+$)[ .\d]*+[^{_MASKED_COMMA}]")
_COLON = re.compile(" *:")
_COMMENT = re.compile(r"[ \t]+#.*")
_CURLY_QUOTED = re.compile("“([^“”]*)”|‘([^‘’]*)’")


class _Anchor(NamedTuple):
    """A node that aliases can repeat, with the number of values and of levels that each repeat adds."""

    node: TreeNode
    value_count: int
    height: int


class _Builder:
    """Builds nodes from the parser's events.

    In its methods, `in_flow` says that the node is inside `[]` or `{}`, where a comma is a separator, and `in_braces`
    says that it is a value of a `{}` mapping.
    """

    def __init__(self, text: str, file: str) -> None:
        self.text = text
        self.file = file
        self.events: Iterator[Any] = YAML(typ="safe", pure=True).parse(text)
        self.problems: list[Problem] = []
        # The commas between digits that the parser took as separators, by their index in the text.
        self.split_commas: dict[int, Problem] = {}
        self.anchors: dict[str, _Anchor] = {}
        self.value_count = 0
        # The greatest depth reached inside the node that is being read.
        self.max_depth = 0

    def place(self, event: Any) -> Place:
        start, end = event.start_mark, event.end_mark
        return Place(self.file, start.line + 1, start.column + 1, max(1, end.index - start.index))

    def read_document(self) -> TreeNode:
        """Return the root node, which is an empty mapping for an empty file. Any later document must be empty."""
        root: TreeNode | None = None
        for event in self.events:
            if isinstance(event, events.NodeEvent):
                node = self.read_node(event, (), in_flow=False)
                if root is None:
                    root = node
                elif not (isinstance(node, Scalar) and node.is_null):
                    raise invalid(msg("a file holds one spec"), msg("remove the second document"), place=node.place)
        return root or Keys(Place(self.file))

    def count_values(self, count: int, depth: int, place: Place) -> None:
        """Count `count` more values that reach down to `depth`, and raise `Invalid` if either is over its limit."""
        self.value_count += count
        self.max_depth = max(self.max_depth, depth)
        if self.value_count > limits.VALUES:
            raise invalid(
                msg("over the limit of {limit} values, with aliases expanded", limit=limits.VALUES), place=place
            )
        if depth > limits.NESTING:
            raise invalid(msg("nested deeper than the limit of {limit} levels", limit=limits.NESTING), place=place)

    def read_node(self, event: Any, path: KeyPath, in_flow: bool, in_braces: bool = False) -> TreeNode:
        """Read the node that `event` starts, and remember it if it has an anchor."""
        place = self.place(event)
        if isinstance(event, events.AliasEvent):
            return self.read_alias(event.anchor, path, place)
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            self.problems.append(
                Problem(msg("YAML tags are not read"), msg("remove the tag, or quote the text"), path, place)
            )
        # Measure this node apart from what came before it, since an anchor must know its own size.
        count_before = self.value_count
        max_depth_before = self.max_depth
        self.max_depth = 0
        self.count_values(1, len(path), place)
        node: TreeNode
        if isinstance(event, events.ScalarEvent):
            node = self.read_scalar(event, path, place, in_flow, in_braces)
        elif isinstance(event, events.SequenceStartEvent):
            node = Items(place)
            while not isinstance(item := next(self.events), events.SequenceEndEvent):
                node.items.append(self.read_node(item, (*path, len(node.items)), event.flow_style))
        else:
            has_braces = self.text.startswith("{", event.end_mark.index - 1)
            node = self.read_mapping(path, place, event.flow_style, has_braces)
        if event.anchor:
            self.anchors[event.anchor] = _Anchor(node, self.value_count - count_before, self.max_depth - len(path))
        self.max_depth = max(self.max_depth, max_depth_before)
        return node

    def read_alias(self, name: str, path: KeyPath, place: Place) -> TreeNode:
        """Return the node of the anchor `name`. It counts against the limits as if it were written out again."""
        if name not in self.anchors:
            raise invalid(msg("no anchor &{anchor} is complete before this line", anchor=name), "", path, place)
        anchor = self.anchors[name]
        self.count_values(anchor.value_count, len(path) + anchor.height, place)
        return anchor.node

    def read_scalar(self, event: Any, path: KeyPath, place: Place, in_flow: bool, in_braces: bool) -> Scalar:
        """Return a single value. Curly quotes around it count as quotes."""
        text = event.value
        quoted = bool(event.style or event.tag)
        end = event.end_mark.index
        if in_flow and not quoted and SPLIT_NUMBER.match(self.text, end):
            # The underline takes in the comma and the digit after it.
            underlined = Place(place.file, place.line, place.column, place.length + 2)
            self.split_commas[end] = split_number_problem(path, underlined)
        if _MASKED_COMMA in text:
            # As a mapping's value, `2,5 m` can only be one number, because `5 m` is not a key.
            if in_braces and _HAS_UNIT.search(text):
                text = text.replace(_MASKED_COMMA, ",")
            else:
                self.problems.append(split_number_problem(path, place))
                text = text.replace(_MASKED_COMMA, ".")
        refuse_escaped_path(self.text[event.start_mark.index : end], path, place)
        if not quoted and (curly := _CURLY_QUOTED.fullmatch(text)):
            text = curly[1] or curly[2] or ""
            quoted = True
        self.problems += control_character_problems(text, path, place)
        comment = None if quoted else _COMMENT.match(self.text, end)
        is_block = event.style == "|"
        return Scalar(text, place, path_text(path), quoted, is_block, comment=comment[0] if comment else "")

    def read_mapping(self, path: KeyPath, place: Place, in_flow: bool, in_braces: bool) -> Keys:
        """Read a mapping's keys and values up to its end, and add those that it inherits through `<<`."""
        mapping = Keys(place)
        inherited: list[TreeNode] = []
        after_unquoted_text = False
        while not isinstance(event := next(self.events), events.MappingEndEvent):
            key = self.read_node(event, path, in_flow)
            if not isinstance(key, Scalar):
                raise invalid(
                    msg("a key must be a plain name"), msg("quote text that starts with {{ or ["), path, key.place
                )
            value = self.read_node(next(self.events), (*path, key.text), in_flow, in_braces)
            if isinstance(value, Scalar) and not value.text and not value.quoted:
                # An empty value has nothing to underline, so its errors point at the key.
                value.place = key.place
                value.follows_text = after_unquoted_text and not _COLON.match(self.text, event.end_mark.index)
            after_unquoted_text = in_braces and isinstance(value, Scalar) and not value.quoted
            if key.text == "<<" and not key.quoted:
                inherited += value.items if isinstance(value, Items) else [value]
            elif key.text in mapping.values:
                message = msg("repeated key, first given on line {line}", line=mapping.key_places[key.text].line)
                self.problems.append(Problem(message, msg("keep one of the two"), (*path, key.text), key.place))
            else:
                mapping.put(key.text, value, key.place)
        for parent in inherited:
            _inherit(mapping, parent, path)
        return mapping


def _inherit(mapping: Keys, parent: TreeNode, path: KeyPath) -> None:
    """Add to `mapping` the keys of `parent` that it lacks, as YAML's merge key `<<` does."""
    if not isinstance(parent, Keys):
        raise invalid(msg("`<<` takes a mapping"), "", path, parent.place)
    for name, value in parent.values.items():
        if name not in mapping.values:
            mapping.put(name, value, parent.key_places[name])


def _syntax_error(error: Exception, text: str, file: str) -> Invalid:
    """Return an error of the parser as an `Invalid` at its line, with advice for the likeliest mistake."""
    mark = (error.problem_mark or error.context_mark) if isinstance(error, MarkedYAMLError) else None
    if not isinstance(error, MarkedYAMLError) or mark is None:
        line = text.count("\n", 0, getattr(error, "position", 0)) + 1
        reason = Foreign(str(error).splitlines()[0])
        return invalid(msg("not valid YAML: {reason}", reason=reason), place=Place(file, line))
    place = Place(file, mark.line + 1, mark.column + 1)
    # The mark can be past the last line, and the slice is then empty.
    source_line = "".join(text.split("\n")[mark.line : mark.line + 1])
    slip = quoting_slip(source_line)
    if slip and (slip is QuotingSlip.INCH_MARK or "double-quoted" in (error.context or "")):
        return slip.error((), place)
    advice = msg("check the indentation, and quote text that holds `: `, `#`, brackets or a leading `%`")
    if "\t" in source_line:
        advice = msg("YAML takes spaces here, not tabs")
    elif error.context_mark and error.context_mark.line != mark.line:
        advice = msg("the fault may start on line {line}; {advice}", line=error.context_mark.line + 1, advice=advice)
    return invalid(msg("not valid YAML: {reason}", reason=Foreign(error.problem)), advice, place=place)


def _build(text: str, file: str, earlier_problems: Iterable[Problem] = ()) -> tuple[TreeNode, _Builder]:
    """Parse `text` once, and return its root and the builder, which holds the problems found.

    A syntax error raises `Invalid`, together with `earlier_problems` and any split numbers, which may have caused it.
    """
    builder = _Builder(text, file)
    try:
        return builder.read_document(), builder
    except Invalid:
        raise
    # The parser asserts on an unknown %YAML version, and lets chr() fail on an escape out of range.
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        raise Invalid(
            *earlier_problems, *builder.split_commas.values(), *_syntax_error(error, text, file).problems
        ) from None


def read_yaml(text: str, file: str) -> tuple[TreeNode, list[Problem]]:
    """Return the tree of a YAML text, and the problems that did not stop the reading. Any other raises `Invalid`."""
    # The parser would count U+0085 as a line break, and would refuse a tab at the end of a line.
    text = _DASHED_ITEM.sub(r"\1-", text).replace("\u0085", " ")
    if "\t" in text:
        text = "\n".join(line.rstrip(" \t") for line in text.split("\n"))
    root, first_pass = _build(text, file)
    if not first_pass.split_commas:
        return root, first_pass.problems
    # Read again with the numbers kept whole, so that their stray halves raise no errors of their own.
    masked = "".join(
        _MASKED_COMMA if index in first_pass.split_commas else character for index, character in enumerate(text)
    )
    root, second_pass = _build(masked, file, first_pass.split_commas.values())
    return root, second_pass.problems
