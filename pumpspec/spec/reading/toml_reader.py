"""TOML text to nodes. `tomllib` judges the syntax; it keeps no positions, so the valid text is then walked for them."""

import re
import tomllib
from bisect import bisect_right

from pumpspec.messages import Foreign, msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, KeyPath, Place, Problem, invalid, path_text
from pumpspec.spec.reading.nodes import (
    SPLIT_NUMBER,
    Items,
    Keys,
    Node,
    Scalar,
    control_character_problems,
    split_number_problem,
)
from pumpspec.spec.reading.slips import INCH_MARK, quoting_slip, refuse_escaped_path

_BLANK = re.compile(r"(?:\s|#[^\n]*)*+")
_ONE_LINE_STRING = r""""(?:[^"\\\n]|\\.)*+"|'[^'\n]*'"""
_MULTILINE_STRING = r'''"""(?:[^\\]|\\.)*?"{3,5}|\'\'\'.*?'{3,5}'''
_STRING = re.compile(f"{_MULTILINE_STRING}|{_ONE_LINE_STRING}", re.DOTALL)
_KEY = re.compile(r"[\w-]+|" + _ONE_LINE_STRING)
_BARE_VALUE = re.compile(r"[^,\]}#\n]+")
_CURLY_VALUE = r"(?<=[=\[,\s])(?:“(?P<double>[^“”\n]*)”|‘(?P<single>[^‘’\n]*)’)(?=\s*(?:[,\]}#]|$))"
# Strings, even unclosed ones, and comments are matched only so that nothing inside them is.
_AS_TYPED = rf"""(?s:{_MULTILINE_STRING}|(?:"{{3}}|'{{3}}).*)|{_ONE_LINE_STRING}|["'#].*"""
_TYPOGRAPHIC = re.compile(rf"(?P<kept>{_AS_TYPED})|(?P<minus>(?<== )[−–](?=\d))|{_CURLY_VALUE}", re.MULTILINE)


class _Walker:
    def __init__(self, text: str, file: str) -> None:
        self.text = text
        self.file = file
        self.index = 0
        self.values = 0
        self.line_starts = [0, *(match.end() for match in re.finditer("\n", text))]
        self.problems: list[Problem] = []

    def place(self, length: int = 1) -> Place:
        line = bisect_right(self.line_starts, self.index)
        return Place(self.file, line, self.index - self.line_starts[line - 1] + 1, length)

    def skip(self, token: str = "") -> bool:
        """Pass blanks and comments, then `token` if it is next."""
        self.index = self.match(_BLANK).end()
        present = self.text.startswith(token, self.index)
        self.index += len(token) * present
        return present

    def match(self, pattern: re.Pattern[str]) -> re.Match[str]:
        match = pattern.match(self.text, self.index)
        if match is None:
            raise invalid(msg("this TOML form is not read"), place=self.place())
        return match

    def take(self, pattern: re.Pattern[str]) -> tuple[str, Place]:
        token = self.match(pattern)[0].rstrip()
        place = self.place(len(token))
        self.index += len(token)
        return (tomllib.loads(f"v = {token}")["v"] if token[0] in "\"'" else token), place

    def key(self, table: Keys, path: KeyPath) -> tuple[Keys, KeyPath, str, Place]:
        """Read a dotted key, and give the table that holds its last part."""
        while True:
            self.skip()
            name, place = self.take(_KEY)
            if not self.skip("."):
                return table, path, name, place
            table, path = self.enter(table, path, name, place)

    def enter(self, table: Keys, path: KeyPath, name: str, place: Place) -> tuple[Keys, KeyPath]:
        self.check_size(path)
        if name not in table.values:
            table.put(name, Keys(place), place)
        inner, path = table.values[name], (*path, name)
        if isinstance(inner, Items):
            path, inner = (*path, len(inner.items) - 1), inner.items[-1]
        assert isinstance(inner, Keys)
        return inner, path

    def check_size(self, path: KeyPath) -> None:
        self.values += 1
        if len(path) > limits.NESTING:
            raise invalid(
                msg("nested deeper than the limit of {limit} levels", limit=limits.NESTING), place=self.place()
            )
        if self.values > limits.VALUES:
            raise invalid(msg("over the limit of {limit} values", limit=limits.VALUES), place=self.place())

    def pair(self, table: Keys, path: KeyPath) -> None:
        table, path, name, place = self.key(table, path)
        self.skip("=")
        table.put(name, self.value((*path, name)), place)

    def value(self, path: KeyPath) -> Node:
        self.skip()
        self.check_size(path)
        start = self.place()
        if self.skip("["):
            items = Items(start)
            while not self.skip("]"):
                items.items.append(self.value((*path, len(items.items))))
                if SPLIT_NUMBER.match(self.text, self.index):
                    self.problems.append(split_number_problem(path, self.place()))
                self.skip(",")
            return items
        if self.skip("{"):
            table = Keys(start)
            while not self.skip("}"):
                self.pair(table, path)
                self.skip(",")
            return table
        quoted = self.text[self.index] in "\"'"
        block = self.text.startswith(('"""\n', "'''\n"), self.index)
        begin = self.index
        text, place = self.take(_STRING if quoted else _BARE_VALUE)
        refuse_escaped_path(self.text[begin : self.index], path, place)
        self.problems += control_character_problems(text, path, place)
        return Scalar(text if quoted else text.replace("_", ""), place, path_text(path), quoted, block)

    def document(self) -> Keys:
        root = Keys(Place(self.file))
        table: Keys = root
        path: KeyPath = ()
        while self.skip() and self.index < len(self.text):
            is_list = self.skip("[[")
            if not is_list and not self.skip("["):
                self.pair(table, path)
                continue
            table, path, name, place = self.key(root, ())
            self.skip("]]" if is_list else "]")
            if is_list:
                if name not in table.values:
                    table.put(name, Items(place), place)
                siblings = table.values[name]
                assert isinstance(siblings, Items)
                siblings.items.append(Keys(place))
            table, path = self.enter(table, path, name, place)
        return root


def _syntax_error(error: Exception, text: str, file: str) -> Invalid:
    lines = text.split("\n")
    where = re.search(r" \(at (?:line (\d+), column (\d+)|end of document)\)$", str(error))
    line, column = (int(where[1]), int(where[2])) if where and where[1] else (len(lines), 1)
    reason = str(error)[: where.start()] if where else str(error)
    source = lines[line - 1]
    advice = msg('a value with a unit is quoted text, as in length = "35 m", and a key is given once')
    if SPLIT_NUMBER.search(source, max(0, column - 4), column + 1):
        advice = msg('TOML takes no decimal comma in a bare number: quote the value ("2,5") or use a point')
    key = re.match(r"\s*([\w.-]+)\s*=", source)
    path, place = (key[1],) if key else (), Place(file, line, column)
    slip = quoting_slip(source)
    if slip and (slip[0] == INCH_MARK or re.search("(?i)escape|hex", reason)):
        return invalid(*slip, path, place)
    if re.search("[“”„‘’]", source[:column]) and not re.match("Cannot|Duplicate", reason):
        message = msg("curly quotes, as a word processor types them, do not open or close a TOML string")
        return invalid(message, msg("use straight quotes at both ends of the value"), path, place)
    return invalid(msg("not valid TOML: {reason}", reason=Foreign(reason)), advice, path, place)


def _straight(found: re.Match[str]) -> str:
    if found["kept"]:
        return found[0]
    if found["minus"]:
        return "-"
    text = found["double"] or found["single"] or ""
    return f'"{text}"' if "'" in text else f"'{text}'"


def read_toml(text: str, file: str) -> tuple[Node, list[Problem]]:
    """The tree and the faults that do not stop the reading. Others raise `Invalid`."""
    # tomllib takes quadratic time and memory over a long dotted key.
    if chain := re.search(rf"(?:\.[ \t]*(?:[\w-]++|{_ONE_LINE_STRING})[ \t]*){{{limits.NESTING + 1}}}", text):
        place = Place(file, text.count("\n", 0, chain.start()) + 1)
        raise invalid(msg("nested deeper than the limit of {limit} levels", limit=limits.NESTING), place=place)
    try:
        tomllib.loads(text)
    except RecursionError:
        raise invalid(
            msg("nested deeper than the limit of {limit} levels", limit=limits.NESTING), place=Place(file)
        ) from None
    except ValueError as error:
        straightened = _TYPOGRAPHIC.sub(_straight, text)
        if straightened == text:
            raise _syntax_error(error, text, file) from None
        return read_toml(straightened, file)
    walker = _Walker(text, file)
    return walker.document(), walker.problems
