"""Builds the text of an `.inp`: its sections, its ids, and the notes on where it departs from the spec."""

import re
import textwrap
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pumpspec.messages import joined, msg
from pumpspec.spec.diagnostics import one_line

_COLUMNS = {
    "JUNCTIONS": "ID Elevation Demand",
    "RESERVOIRS": "ID Head",
    "PIPES": "ID From To Length Diameter Roughness MinorLoss Status",
    "PUMPS": "ID From To Curve",
    "VALVES": "ID From To Diameter Type Setting MinorLoss",
    "EMITTERS": "Junction Coefficient",
    "STATUS": "ID Status",
    "CURVES": "ID Flow Head",
    "OPTIONS": "",
    "COORDINATES": "Node X Y",
    "VERTICES": "Link X Y",
}
# EPANET takes no longer id. A branch's label is shorter, to leave room for what is added to it.
_ID_LENGTH = 31
_LABEL_LENGTH = 20
# On the terminal, a note names this many of the things that it applies to.
_SUBJECTS_NAMED = 3
# The distance between two columns or two rows, in the map's units.
_GRID = 100


class InpNode(NamedTuple):
    """A junction or a reservoir. Its `column` and `row` place it on the map, where rows are counted downwards."""

    id: str
    column: float
    row: float
    elevation: float


def plain(text: str) -> str:
    """Return text as one line of ASCII, which every EPANET reads alike."""
    return unicodedata.normalize("NFKD", one_line(text)).encode("ascii", "ignore").decode()


def label_of(name: str) -> str:
    """Return a branch's name in a form that its ids can start with."""
    return re.sub(r"[^\w-]+", "_", plain(name)).strip("_-")[:_LABEL_LENGTH] or "branch"


class Ids:
    """Gives out each id only once, in any letter case, since some programs that read an `.inp` ignore case."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._repeats: Counter[str] = Counter()

    def new(self, wanted: str) -> str:
        """Return `wanted` cut to length, and with a suffix such as `~2` if it is taken."""
        name = wanted[:_ID_LENGTH]
        while name.upper() in self._taken:
            self._repeats[wanted.upper()] += 1
            suffix = f"~{self._repeats[wanted.upper()] + 1}"
            name = wanted[: _ID_LENGTH - len(suffix)] + suffix
        self._taken.add(name.upper())
        return name


def _map_position(column: float, row: float) -> tuple[float, float]:
    """Return the x and the y of a place on the grid."""
    # Subtracting from zero, unlike negating, never prints as -0.
    return _GRID * column, 0 - _GRID * row


class Inp:
    """An EPANET input file being built. Its methods take flows in m³/s, and write them in L/s."""

    def __init__(self) -> None:
        self._lines: dict[str, list[str]] = defaultdict(list)
        # The subjects of each note, as an ordered set.
        self._notes: dict[str, dict[str, None]] = defaultdict(dict)
        self._nodes = Ids()
        self._links = Ids()
        # The greatest column and row that a node has so far.
        self.columns = self.rows = 0.0

    def row(self, section: str, *cells: str | float, comment: str = "") -> None:
        """Add a line to a section, with its cells as they are given."""
        text = "  ".join(f"{cell:<12}" if isinstance(cell, str) else f"{cell:<12.10g}" for cell in cells)
        self._lines[section].append(f"{text}  ;{plain(comment)[:80]}" if comment else text.rstrip())

    def note(self, subject: str, text: str) -> None:
        """Record that the file departs from the spec. `subject` is a spec path, or is empty for the whole file."""
        self._notes[text][subject] = None

    def _node(self, section: str, node: InpNode, *cells: float, comment: str) -> InpNode:
        node = node._replace(id=self._nodes.new(node.id))
        self.columns = max(self.columns, node.column)
        self.rows = max(self.rows, node.row)
        self.row(section, node.id, node.elevation, *cells, comment=comment)
        self.row("COORDINATES", node.id, *_map_position(node.column, node.row))
        return node

    def junction(self, node: InpNode, demand: float = 0.0, comment: str = "") -> InpNode:
        """Add a junction, and return it with its final id. One that has no id is numbered."""
        named = node._replace(id=node.id or f"J{len(self._lines['JUNCTIONS']) + 1}")
        return self._node("JUNCTIONS", named, demand * 1000, comment=comment)

    def reservoir(self, node: InpNode, comment: str = "") -> InpNode:
        """Add a reservoir, whose head is the node's elevation, and return it with its final id."""
        return self._node("RESERVOIRS", node, comment=comment)

    def link(
        self, section: str, name: str, start: InpNode, end: InpNode, *cells: str | float, comment: str = ""
    ) -> str:
        """Add a pipe, a pump or a valve to its section, and return its final id."""
        name = self._links.new(name)
        self.row(section, name, start.id, end.id, *cells, comment=comment)
        return name

    def bend(self, link: str, corners: Iterable[tuple[float, float]]) -> None:
        """Make a link pass through these corners on the map, each a column and a row."""
        for column, row in corners:
            self.row("VERTICES", link, *_map_position(column, row))

    def curve(self, name: str, points: Iterable[tuple[float, float]]) -> None:
        """Add a curve through these points, each a flow and a head."""
        for flow, head in points:
            self.row("CURVES", name, flow * 1000, head)

    def notes(self, most: int | None = _SUBJECTS_NAMED) -> Iterator[str]:
        """Yield each note once, after up to `most` of its subjects. With None, all its subjects are named."""
        for text, subjects in self._notes.items():
            named = list(subjects)[:most]
            heading = ", ".join(named)
            if unnamed := len(subjects) - len(named):
                heading += msg(" and {count} more", count=unnamed)
            yield joined(": ", filter(None, (heading, text)))

    def text(self, title: str, preamble: str) -> str:
        """Return the whole file. The `preamble` and the notes are comments under its title."""
        lines = ["[TITLE]", plain(title).replace(";", ",")[:78].rstrip(": "), f"; {preamble}"]
        for note in self.notes(None):
            # EPANET reads the tail of a long line as a line of its own.
            lines += textwrap.wrap(plain(note), 160, initial_indent="; - ", subsequent_indent=";   ")
        for section, columns in _COLUMNS.items():
            lines += ["", f"[{section}]"]
            if columns:
                lines.append(";" + "  ".join(f"{name:<12}" for name in columns.split()).rstrip())
            lines += self._lines[section]
        return "\n".join([*lines, "", "[END]", ""])
