"""Parses TOML text into nodes.

`tomllib` checks the syntax but keeps no positions, so text that it accepts is parsed again here to find them.
"""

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
    Scalar,
    TreeNode,
    control_character_problems,
    split_number_problem,
)
from pumpspec.spec.reading.slips import QuotingSlip, quoting_slip, refuse_escaped_path

_BLANKS_AND_COMMENTS = re.compile(r"(?:\s|#[^\n]*)*+")
_ONE_LINE_STRING = r""""(?:[^"\\\n]|\\.)*+"|'[^'\n]*'"""
_MULTILINE_STRING = r'''"""(?:[^\\]|\\.)*?"{3,5}|\'\'\'.*?'{3,5}'''
_STRING = re.compile(f"{_MULTILINE_STRING}|{_ONE_LINE_STRING}", re.DOTALL)
_KEY = re.compile(r"[\w-]+|" + _ONE_LINE_STRING)
_BARE_VALUE = re.compile(r"[^,\]}#\n]+")
_CURLY_QUOTED_VALUE = r"(?<=[=\[,\s])(?:“(?P<double>[^“”\n]*)”|‘(?P<single>[^‘’\n]*)’)(?=\s*(?:[,\]}#]|$))"
# Strings, even unclosed ones, and comments are matched only so that the text inside them is left as typed.
_STRING_OR_COMMENT = rf"""(?s:{_MULTILINE_STRING}|(?:"{{3}}|'{{3}}).*)|{_ONE_LINE_STRING}|["'#].*"""
# Matches what a word processor substitutes: a dash for a minus sign, and curly quotes around a value.
_TYPOGRAPHIC = re.compile(
    rf"(?P<kept>{_STRING_OR_COMMENT})|(?P<minus>(?<== )[−–](?=\d))|{_CURLY_QUOTED_VALUE}", re.MULTILINE
)


def _too_deep(place: Place) -> Invalid:
    return invalid(msg("nested deeper than the limit of {limit} levels", limit=limits.NESTING), place=place)


class _Parser:
    """Builds the nodes of a text that is known to be valid TOML. `index` is the position of the next character."""

    def __init__(self, text: str, file: str) -> None:
        self.text = text
        self.file = file
        self.index = 0
        self.value_count = 0
        self.line_starts = [0, *(match.end() for match in re.finditer("\n", text))]
        self.problems: list[Problem] = []

    def place(self, length: int = 1) -> Place:
        """Return the place of the next `length` characters."""
        line = bisect_right(self.line_starts, self.index)
        return Place(self.file, line, self.index - self.line_starts[line - 1] + 1, length)

    def skip_blanks(self) -> None:
        """Move past white space and comments."""
        self.index = self.match(_BLANKS_AND_COMMENTS).end()

    def accept(self, token: str) -> bool:
        """Move past blanks, and then past `token` if it comes next. Return whether it did."""
        self.skip_blanks()
        if not self.text.startswith(token, self.index):
            return False
        self.index += len(token)
        return True

    def match(self, pattern: re.Pattern[str]) -> re.Match[str]:
        """Return the match of `pattern` at the current position, without moving. Raises `Invalid` if there is none."""
        match = pattern.match(self.text, self.index)
        if match is None:
            raise invalid(msg("this TOML form is not read"), place=self.place())
        return match

    def read_token(self, pattern: re.Pattern[str]) -> tuple[str, Place]:
        """Read a key or a single value, and return its text, with quotes and escapes resolved, and its place."""
        token = self.match(pattern)[0].rstrip()
        place = self.place(len(token))
        self.index += len(token)
        if token[0] in "\"'":
            return tomllib.loads(f"v = {token}")["v"], place
        return token, place

    def read_key(self, table: Keys, path: KeyPath) -> tuple[Keys, KeyPath, str, Place]:
        """Read a key, which may be dotted.

        Returns the table that holds the key's last part, the path of that table, and the name and place of that part.
        """
        while True:
            self.skip_blanks()
            name, place = self.read_token(_KEY)
            if not self.accept("."):
                return table, path, name, place
            table, path = self.enter_table(table, path, name, place)

    def enter_table(self, table: Keys, path: KeyPath, name: str, place: Place) -> tuple[Keys, KeyPath]:
        """Return the table `name` inside `table`, and its path.

        The table is created if it is new. If `name` is an array of tables, the last one is returned.
        """
        self.count_value(path)
        if name not in table.values:
            table.put(name, Keys(place), place)
        inner = table.values[name]
        path = (*path, name)
        if isinstance(inner, Items):
            path = (*path, len(inner.items) - 1)
            inner = inner.items[-1]
        assert isinstance(inner, Keys)
        return inner, path

    def count_value(self, path: KeyPath) -> None:
        """Count one more value, and raise `Invalid` if it is nested too deep or is one too many."""
        self.value_count += 1
        if len(path) > limits.NESTING:
            raise _too_deep(self.place())
        if self.value_count > limits.VALUES:
            raise invalid(msg("over the limit of {limit} values", limit=limits.VALUES), place=self.place())

    def read_pair(self, table: Keys, path: KeyPath) -> None:
        """Read `key = value` into `table`."""
        table, path, name, place = self.read_key(table, path)
        self.accept("=")
        table.put(name, self.read_value((*path, name)), place)

    def read_value(self, path: KeyPath) -> TreeNode:
        """Read an array, an inline table or a single value."""
        self.skip_blanks()
        self.count_value(path)
        start = self.place()
        if self.accept("["):
            array = Items(start)
            while not self.accept("]"):
                array.items.append(self.read_value((*path, len(array.items))))
                if SPLIT_NUMBER.match(self.text, self.index):
                    self.problems.append(split_number_problem(path, self.place()))
                self.accept(",")
            return array
        if self.accept("{"):
            table = Keys(start)
            while not self.accept("}"):
                self.read_pair(table, path)
                self.accept(",")
            return table
        return self.read_scalar(path)

    def read_scalar(self, path: KeyPath) -> Scalar:
        """Read a string or a bare value. A bare number loses the underscores that group its digits."""
        start = self.index
        quoted = self.text[start] in "\"'"
        block = self.text.startswith(('"""\n', "'''\n"), start)
        text, place = self.read_token(_STRING if quoted else _BARE_VALUE)
        refuse_escaped_path(self.text[start : self.index], path, place)
        self.problems += control_character_problems(text, path, place)
        return Scalar(text if quoted else text.replace("_", ""), place, path_text(path), quoted, block)

    def read_header(self, root: Keys, is_array: bool) -> tuple[Keys, KeyPath]:
        """Read the rest of a `[table]` or `[[array]]` header, and return the table that it opens and its path."""
        parent, path, name, place = self.read_key(root, ())
        self.accept("]]" if is_array else "]")
        if is_array:
            if name not in parent.values:
                parent.put(name, Items(place), place)
            array = parent.values[name]
            assert isinstance(array, Items)
            array.items.append(Keys(place))
        return self.enter_table(parent, path, name, place)

    def read_document(self) -> Keys:
        """Read the whole text, and return its top-level table."""
        root = Keys(Place(self.file))
        table = root
        path: KeyPath = ()
        self.skip_blanks()
        while self.index < len(self.text):
            if self.accept("[["):
                table, path = self.read_header(root, is_array=True)
            elif self.accept("["):
                table, path = self.read_header(root, is_array=False)
            else:
                self.read_pair(table, path)
            self.skip_blanks()
        return root


def _syntax_error(error: Exception, text: str, file: str) -> Invalid:
    """Return an error of `tomllib` as an `Invalid` at its line, with advice for the likeliest mistake."""
    # tomllib gives the position and the kind of an error only in the text of its message.
    lines = text.split("\n")
    position = re.search(r" \(at (?:line (\d+), column (\d+)|end of document)\)$", str(error))
    reason = str(error)[: position.start()] if position else str(error)
    end_of_file = Place(file, len(lines), 1)
    place = Place(file, int(position[1]), int(position[2])) if position and position[1] else end_of_file
    source_line = lines[place.line - 1]
    key = re.match(r"\s*([\w.-]+)\s*=", source_line)
    path = (key[1],) if key else ()

    slip = quoting_slip(source_line)
    if slip and (slip is QuotingSlip.INCH_MARK or re.search("(?i)escape|hex", reason)):
        return slip.error(path, place)
    is_repeated_key = re.match("Cannot|Duplicate", reason)
    if re.search("[“”„‘’]", source_line[: place.column]) and not is_repeated_key:
        message = msg("curly quotes, as a word processor types them, do not open or close a TOML string")
        return invalid(message, msg("use straight quotes at both ends of the value"), path, place)
    if SPLIT_NUMBER.search(source_line, max(0, place.column - 4), place.column + 1):
        advice = msg('TOML takes no decimal comma in a bare number: quote the value ("2,5") or use a point')
    else:
        advice = msg('a value with a unit is quoted text, as in length = "35 m", and a key is given once')
    return invalid(msg("not valid TOML: {reason}", reason=Foreign(reason)), advice, path, place)


def _straighten(match: re.Match[str]) -> str:
    """Return the plain characters that replace a match of `_TYPOGRAPHIC`."""
    if match["kept"]:
        return match[0]
    if match["minus"]:
        return "-"
    text = match["double"] or match["single"] or ""
    return f'"{text}"' if "'" in text else f"'{text}'"


def read_toml(text: str, file: str) -> tuple[TreeNode, list[Problem]]:
    """Return the tree of a TOML text, and the problems that did not stop the reading. Any other raises `Invalid`.

    Text that is not valid as it stands is tried again with its curly quotes and dashes made plain.
    """
    # tomllib takes quadratic time and memory over a long dotted key.
    if long_key := re.search(rf"(?:\.[ \t]*(?:[\w-]++|{_ONE_LINE_STRING})[ \t]*){{{limits.NESTING + 1}}}", text):
        raise _too_deep(Place(file, text.count("\n", 0, long_key.start()) + 1))
    try:
        tomllib.loads(text)
    except RecursionError:
        raise _too_deep(Place(file)) from None
    except ValueError as error:
        straightened = _TYPOGRAPHIC.sub(_straighten, text)
        if straightened == text:
            raise _syntax_error(error, text, file) from None
        return read_toml(straightened, file)
    parser = _Parser(text, file)
    return parser.read_document(), parser.problems
