"""The schematic of a discharge that divides into branches, feeds outlets, or returns to its source.

Each end of the discharge has a row of its own. A line is drawn in the row of its first end.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from pumpspec.report.charts.canvas import BLUE, GREY, INK
from pumpspec.report.charts.drawing import IDLE_DASHES, LINE_HEIGHT, LIQUID, WIDTH, Drawing
from pumpspec.report.words.wording import Wording, capitalized
from pumpspec.results.whole import Results
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.system_curve.delivery import Delivery

_MAX_ENDS_DRAWN = 14
_MAX_OUTLETS_DRAWN = 5
# The outlets along a lateral are drawn this share of its length apart.
_OUTLET_SPACING = 0.11
_MAX_SIZES_LISTED = 2

# Positions on the sheet, from left to right.
_SOURCE_LEFT_X = 14
_SOURCE_RIGHT_X = 66
_PUMP_X = 112
_FIRST_FORK_X = 236
_LAST_FORK_X = 330
_END_X = 486

_FIRST_ROW_Y = 40
_ROW_HEIGHT = 42
_PIPE_WIDTH = 2
_GOVERNING_PIPE_WIDTH = 4

_CHARACTER_WIDTH = 5.6
# A line too short for this many characters goes without its name, or without its pipe sizes.
_MIN_NAME_LENGTH = 3
_MIN_SIZES_LENGTH = 15


def tree_schematic(results: Results, wording: Wording) -> str:
    """Return the SVG of the branches, with the flow and the pressure of each end at the design point."""
    trunk = results.study.pipework.discharge
    assert trunk
    design = results.study.design
    delivery = design.delivery if design else None
    ends = _ends_to_draw(trunk, delivery.path if delivery else ())
    row_y = {end: float(_FIRST_ROW_Y + _ROW_HEIGHT * position) for position, end in enumerate(ends)}
    # Each fork adds two steps to a line's path in the spec: "branches", and the branch's name.
    most_forks = max(len(end.path) // 2 for end in ends)
    fork_spacing = (_LAST_FORK_X - _FIRST_FORK_X) / max(most_forks - 1, 1)

    sheet = Drawing()
    _Tree(sheet, wording, delivery, row_y, fork_spacing).draw_line(trunk, _PUMP_X + 10)
    is_circuit = results.study.pipework.is_circuit
    if is_circuit:
        _draw_expansion_vessel(sheet, wording)
    else:
        _draw_source_tank(sheet, results, wording)
    bottom = max(row_y.values()) + 34
    returning_rows = [y for end, y in row_y.items() if end.kind == "returns"]
    if returning_rows:
        _draw_return(sheet, min(returning_rows), bottom, is_circuit)
        bottom += 8
    sheet.pump(_PUMP_X, _FIRST_ROW_Y)
    if len(ends) < len(trunk.ends):
        bottom += LINE_HEIGHT
        note = wording.locale.text("schematic.some_ends", drawn=len(ends), count=len(trunk.ends))
        sheet.text(WIDTH / 2, bottom - 4, note)
    return sheet.svg(bottom)


def _ends_to_draw(trunk: Line, governing_path: Sequence[Line]) -> list[Line]:
    """Return every end, or in a large tree only the first ones and the one that governs."""
    if len(trunk.ends) <= _MAX_ENDS_DRAWN:
        return list(trunk.ends)
    chosen = {*trunk.ends[: _MAX_ENDS_DRAWN - 1], *governing_path[-1:]}
    return [end for end in trunk.ends if end in chosen]


@dataclass(frozen=True)
class _Tree:
    """The sheet being drawn. `row_y` holds the y of each end that is shown, and `delivery` their flows if known."""

    sheet: Drawing
    wording: Wording
    delivery: Delivery | None
    row_y: dict[Line, float]
    fork_spacing: float

    def draw_line(self, line: Line, start_x: float) -> None:
        """Draw a line from `start_x`, and then its branches or its end. The path that governs is drawn thicker."""
        y = self._y_of(line)
        branches = [branch for branch in line.branches if any(end in self.row_y for end in branch.ends)]
        if not branches:
            stop_x: float = _END_X
        elif line.name is None:
            stop_x = _FIRST_FORK_X
        else:
            stop_x = start_x + self.fork_spacing

        width = self._pipe_width(line) if len(self.row_y) > 1 else _PIPE_WIDTH
        is_open = self.delivery.is_open(line) if self.delivery else line.is_open
        color, dashes = (BLUE, "") if is_open else (GREY, IDLE_DASHES)
        self.sheet.line([(start_x, y), (stop_x, y)], width, color, dashes)
        self._label_line(line, start_x, stop_x, y)
        for branch in branches:
            self.sheet.line([(stop_x, y), (stop_x, self._y_of(branch))], self._pipe_width(branch), BLUE)
            self.draw_line(branch, stop_x)
        if not branches:
            self._draw_end_symbol(line, start_x, y)
            self._label_end(line, y)

    def _y_of(self, line: Line) -> float:
        return next(self.row_y[end] for end in line.ends if end in self.row_y)

    def _pipe_width(self, line: Line) -> float:
        governs = self.delivery is not None and line in self.delivery.path
        return _GOVERNING_PIPE_WIDTH if governs else _PIPE_WIDTH

    def _label_line(self, line: Line, start_x: float, stop_x: float, y: float) -> None:
        """Write a line's name over it and its pipes under it, as far as there is room."""
        max_length = int((stop_x - start_x - 8) / _CHARACTER_WIDTH)
        if max_length >= _MIN_NAME_LENGTH:
            self.sheet.text(start_x + 7, y - 7, self.wording.line(line) if line.name else "", "start", max_length)
        if max_length >= _MIN_SIZES_LENGTH:
            self.sheet.text(start_x + 7, y + 16, self._sizes_and_length(line), "start", max_length)

    def _sizes_and_length(self, line: Line) -> str:
        if not line.runs:
            return ""
        locale = self.wording.locale
        sizes = list(dict.fromkeys(map(self.wording.pipe_size, line.runs)))
        listed = locale.listing(sizes) if len(sizes) <= _MAX_SIZES_LISTED else f"{sizes[0]}…"
        length = locale.quantity(sum(run.pipe.length for run in line.runs), "length")
        return f"{listed}, {length}"

    def _draw_end_symbol(self, end: Line, start_x: float, y: float) -> None:
        """Draw a tank, a few outlets, or an arrow for a fixed demand. A return has no symbol."""
        if end.vessel:
            self.sheet.box(_END_X, y - 5, _END_X + 20, y + 9, LIQUID)
            self.sheet.open_tank(_END_X, y - 11, _END_X + 20, y + 9)
        elif end.stated.outlet:
            for number in range(min(int(end.stated.outlet.count), _MAX_OUTLETS_DRAWN)):
                self.sheet.outlet(_END_X - (_END_X - start_x) * _OUTLET_SPACING * number, y)
        elif end.stated.draw:
            self.sheet.arrow(_END_X + 8, y)

    def _label_end(self, end: Line, y: float) -> None:
        """Write what a line ends in and, if it is open, its flow; an outlet or a fixed demand gets its pressure too."""
        x = _END_X + 26
        self.sheet.text(x, y - 2, capitalized(self.wording.end(end)), "start", max_length=24)
        if self.delivery and self.delivery.is_open(end):
            state = self.delivery.lines[end]
            key = "summary.end_with_pressure" if end.stated.outlet or end.stated.draw else "summary.end"
            figures = self.wording.locale.text(key, flow=state.flow, pressure=state.pressure)
            self.sheet.text(x, y + 12, figures, "start", max_length=28)


def _draw_expansion_vessel(sheet: Drawing, wording: Wording) -> None:
    """Draw the vessel of a closed circuit, over the pipe that returns to the pump."""
    x, y = 58, _FIRST_ROW_Y
    sheet.box(x - 12, y - 36, x + 12, y - 10, LIQUID, INK, radius=9)
    sheet.line([(x, y - 10), (x, y)], 1.4, BLUE)
    sheet.text(x + 18, y - 24, wording.locale.text("schematic.expansion"), "start")


def _draw_source_tank(sheet: Drawing, results: Results, wording: Wording) -> None:
    """Draw the tank that the pump draws from, with its lowest level and the suction pipe."""
    tank = results.study.conditions.vessels["suction"]
    y = _FIRST_ROW_Y
    if tank.is_closed:
        sheet.box(_SOURCE_LEFT_X, y - 14, _SOURCE_RIGHT_X, y + 12, LIQUID, INK, radius=8)
    else:
        sheet.box(_SOURCE_LEFT_X, y - 14, _SOURCE_RIGHT_X, y + 12, LIQUID)
        sheet.open_tank(_SOURCE_LEFT_X, y - 24, _SOURCE_RIGHT_X, y + 12)
    sheet.text(4, y + 28, wording.locale.text("schematic.level", level=tank.levels.min), "start")
    sheet.pipe((_SOURCE_RIGHT_X, y), (_PUMP_X, y))


def _draw_return(sheet: Drawing, top: float, bottom: float, is_circuit: bool) -> None:
    """Draw the pipe that leads from the returning ends, under the tree, to a circuit's pump or to the source tank."""
    riser_x = 24 if is_circuit else _SOURCE_LEFT_X - 8
    target_x = _PUMP_X if is_circuit else _SOURCE_LEFT_X
    corners = [(_END_X, top), (_END_X, bottom), (riser_x, bottom), (riser_x, _FIRST_ROW_Y), (target_x, _FIRST_ROW_Y)]
    sheet.line(corners, _PIPE_WIDTH, BLUE)
    sheet.arrow(riser_x + 22, _FIRST_ROW_Y)
