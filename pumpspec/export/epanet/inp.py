"""The text of an `.inp`: its sections, its ids, and the notes on where it departs from the spec."""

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
_ID_LENGTH, _LABEL_LENGTH = 31, 20
_SUBJECTS_NAMED = 3
_GRID = 100


class InpNode(NamedTuple):
    """Rows are counted down the drawing."""

    id: str
    column: float
    row: float
    elevation: float


def plain(text: str) -> str:
    """One line of ASCII, which every EPANET reads alike."""
    return unicodedata.normalize("NFKD", one_line(text)).encode("ascii", "ignore").decode()


def label_of(name: str) -> str:
    """What a branch's ids start with."""
    return re.sub(r"[^\w-]+", "_", plain(name)).strip("_-")[:_LABEL_LENGTH] or "branch"


class Ids:
    """Gives each id once. Some readers ignore letter case."""

    def __init__(self) -> None:
        self._taken, self._repeats = set[str](), Counter[str]()

    def new(self, wanted: str) -> str:
        name = wanted[:_ID_LENGTH]
        while name.upper() in self._taken:
            self._repeats[wanted.upper()] += 1
            suffix = f"~{self._repeats[wanted.upper()] + 1}"
            name = wanted[: _ID_LENGTH - len(suffix)] + suffix
        self._taken.add(name.upper())
        return name


class Inp:
    """Takes flows in m³/s and writes L/s."""

    def __init__(self) -> None:
        self._lines: dict[str, list[str]] = defaultdict(list)
        self._notes: dict[str, dict[str, None]] = defaultdict(dict)
        self._nodes, self._links = Ids(), Ids()
        # How far the drawing reaches.
        self.columns = self.rows = 0.0

    def row(self, section: str, *cells: str | float, comment: str = "") -> None:
        text = "  ".join(f"{cell:<12}" if isinstance(cell, str) else f"{cell:<12.10g}" for cell in cells)
        self._lines[section].append(f"{text}  ;{plain(comment)[:80]}" if comment else text.rstrip())

    def note(self, subject: str, text: str) -> None:
        self._notes[text][subject] = None

    def _node(self, section: str, node: InpNode, *cells: float, comment: str) -> InpNode:
        node = node._replace(id=self._nodes.new(node.id))
        self.columns, self.rows = max(self.columns, node.column), max(self.rows, node.row)
        self.row(section, node.id, node.elevation, *cells, comment=comment)
        self.row("COORDINATES", node.id, _GRID * node.column, 0 - _GRID * node.row)
        return node

    def junction(self, node: InpNode, demand: float = 0.0, comment: str = "") -> InpNode:
        """One with no id is numbered."""
        named = node._replace(id=node.id or f"J{len(self._lines['JUNCTIONS']) + 1}")
        return self._node("JUNCTIONS", named, demand * 1000, comment=comment)

    def reservoir(self, node: InpNode, comment: str = "") -> InpNode:
        """Its head is the node's elevation."""
        return self._node("RESERVOIRS", node, comment=comment)

    def link(
        self, section: str, name: str, start: InpNode, end: InpNode, *cells: str | float, comment: str = ""
    ) -> str:
        name = self._links.new(name)
        self.row(section, name, start.id, end.id, *cells, comment=comment)
        return name

    def bend(self, link: str, corners: Iterable[tuple[float, float]]) -> None:
        for column, row in corners:
            self.row("VERTICES", link, _GRID * column, 0 - _GRID * row)

    def curve(self, name: str, points: Iterable[tuple[float, float]]) -> None:
        for flow, head in points:
            self.row("CURVES", name, flow * 1000, head)

    def notes(self, most: int | None = _SUBJECTS_NAMED) -> Iterator[str]:
        for text, subjects in self._notes.items():
            named = list(subjects)[:most]
            more = msg(" and {count} more", count=len(subjects) - len(named)) * (len(subjects) > len(named))
            yield joined(": ", filter(None, (", ".join(named) + more, text)))

    def text(self, title: str, preamble: str) -> str:
        lines = ["[TITLE]", plain(title).replace(";", ",")[:78].rstrip(": "), f"; {preamble}"]
        for note in self.notes(None):
            # EPANET reads the tail of a long line as a line of its own.
            lines += textwrap.wrap(plain(note), 160, initial_indent="; - ", subsequent_indent=";   ")
        for section, columns in _COLUMNS.items():
            heading = ";" + "  ".join(f"{name:<12}" for name in columns.split()).rstrip()
            lines += ["", f"[{section}]", *[heading] * bool(columns), *self._lines[section]]
        return "\n".join([*lines, "", "[END]", ""])
