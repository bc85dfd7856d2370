"""A sheet for schematic drawings in SVG, with the symbols of pumps and valves.

Coordinates are in the sheet's own units: x runs from 0 at the left to `WIDTH`, and y runs down from 0 at the top.
"""

from collections.abc import Iterable, Sequence
from html import escape

from pumpspec.report.charts.canvas import BLUE, GREY, INK
from pumpspec.report.fonts import FALLBACK_FAMILY, FAMILY
from pumpspec.report.words.locale import Locale
from pumpspec.report.words.wording import shortened
from pumpspec.stages.losses.pipes import FittingLoss, PipeRun

WIDTH = 640
LINE_HEIGHT = 14
PUMP_RADIUS = 13
VALVE_SPACING = 24
WALL_THICKNESS = 1.4
LIQUID = "#d5e3f1"
# The dashes of a pipe that carries no flow: a standby pump's, or a closed branch.
IDLE_DASHES = "6 3"

_PRINTED_WIDTH_MM = 160
_LEGEND_ENTRY_WIDTH = 160
_LEGEND_HEIGHT = 26

# The symbol of each type of fitting that is drawn.
_VALVE_KINDS = {
    "check_valve": "check",
    "check_valve_vertical": "check",
    "foot_valve": "foot",
    "foot_valve_bare": "foot",
    "gate_valve": "stop",
    "ball_valve": "stop",
    "butterfly_valve": "stop",
    "globe_valve": "stop",
    "angle_valve": "stop",
    "flow_controller": "stop",
}
# Each symbol is centred on the origin, with the flow from left to right.
_VALVE_SHAPES = {
    "stop": '<path d="M-8-6L8 6V-6L-8 6Z" fill="white"/><path d="M0 0V-9M-4-9H4" fill="none"/>',
    "check": f'<path d="M-7-6L6 0L-7 6Z" fill="{INK}"/><path d="M7-7V7" stroke-width="1.8"/>',
    "foot": '<path d="M-8-6H2V6H-8Z" fill="white"/><path d="M-8-2H2M-8 2H2M-3-6V6" stroke-width="0.6"/>'
    f'<path d="M2-6L10 0L2 6Z" fill="{INK}"/>',
}
_ARROW_SHAPE = f'<path d="M-8-4L2 0L-8 4Z" fill="{BLUE}" stroke="{BLUE}"/>'
_OUTLET_SHAPE = '<path d="M0 0V-8M0-8L-5-14M0-8V-16M0-8L5-14" fill="none"/><circle r="2.4" fill="white"/>'
_LEVEL_MARK_SHAPE = '<path d="M0 0L-4-7H4Z" fill="white"/>'


def valve_kinds(runs: Iterable[PipeRun]) -> list[str]:
    """Return each kind of valve on these pipes once, in flow order. The kinds are "stop", "check" and "foot"."""
    kinds = (_valve_kind(loss) for run in runs for loss in run.fittings)
    return list(dict.fromkeys(kind for kind in kinds if kind))


def _valve_kind(loss: FittingLoss) -> str | None:
    """Return the symbol of a fitting, or None if it is no valve. Any fitting with a Kv or a Cv is a valve."""
    fitting = loss.fitting
    if fitting.kv or fitting.cv:
        return "stop"
    return _VALVE_KINDS.get(fitting.type.key) if fitting.type else None


class Drawing:
    """A sheet on which each method draws one element, over those drawn before it."""

    def __init__(self) -> None:
        self._elements: list[str] = []
        self._valve_kinds_drawn: list[str] = []

    def line(self, points: Sequence[tuple[float, float]], width: float = 1, color: str = INK, dashes: str = "") -> None:
        """Draw a line through the points. `dashes` is an SVG dash array, such as "4 2"."""
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        dash_array = f' stroke-dasharray="{dashes}"' if dashes else ""
        self._elements.append(
            f'<polyline points="{path}" fill="none" stroke="{color}" stroke-width="{width}"{dash_array}/>'
        )

    def pipe(self, *points: tuple[float, float], standby: bool = False) -> None:
        self.line(points, 2.6, BLUE, IDLE_DASHES if standby else "")

    def extension_line(self, from_x: float, to_x: float, y: float) -> None:
        """Draw a thin dotted line that carries a level across to its dimension or its label."""
        self.line([(from_x, y), (to_x, y)], 0.5, GREY, "2 2")

    def box(
        self, left: float, top: float, right: float, bottom: float, fill: str, stroke: str = "none", radius: float = 0
    ) -> None:
        size = f'x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" height="{bottom - top:.1f}" rx="{radius}"'
        self._elements.append(f'<rect {size} fill="{fill}" stroke="{stroke}" stroke-width="{WALL_THICKNESS}"/>')

    def open_tank(self, left: float, rim: float, right: float, bottom: float, width: float = WALL_THICKNESS) -> None:
        """Draw the two walls and the floor of a tank that is open to the air."""
        self.line([(left, rim), (left, bottom), (right, bottom), (right, rim)], width)

    def text(self, x: float, y: float, text: str, anchor: str = "middle", max_length: int = 60) -> None:
        """Write on the baseline `y`. `anchor` is the part of the text that lies at `x`: "start", "middle" or "end"."""
        content = escape(shortened(text, max_length))
        self._elements.append(f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{content}</text>')

    def _symbol(self, shape: str, x: float, y: float, upward: bool = False) -> None:
        rotation = " rotate(-90)" if upward else ""
        self._elements.append(
            f'<g transform="translate({x:.1f} {y:.1f}){rotation}" stroke="{INK}" stroke-width="1.1">{shape}</g>'
        )

    def valve(self, kind: str, x: float, y: float, upward: bool = False) -> None:
        """Draw a valve, and note its kind for the legend."""
        if kind not in self._valve_kinds_drawn:
            self._valve_kinds_drawn.append(kind)
        self._symbol(_VALVE_SHAPES[kind], x, y, upward)

    def valves(self, kinds: Sequence[str], first_x: float, y: float, spacing: float = VALVE_SPACING) -> None:
        """Draw a row of valves from left to right."""
        for position, kind in enumerate(kinds):
            self.valve(kind, first_x + spacing * position, y)

    def pump(self, x: float, y: float, upward: bool = False, standby: bool = False) -> None:
        """Draw a pump as a circle round a triangle, which is hollow for a standby pump."""
        fill = "white" if standby else BLUE
        shape = f'<circle r="{PUMP_RADIUS}" fill="white"/><path d="M-6-8L10 0L-6 8Z" fill="{fill}"/>'
        self._symbol(shape, x, y, upward)

    def arrow(self, x: float, y: float) -> None:
        """Draw an arrowhead that points to the right."""
        self._symbol(_ARROW_SHAPE, x, y)

    def outlet(self, x: float, y: float) -> None:
        """Draw a sprinkler, a nozzle or a hydrant as a jet that rises from the pipe."""
        self._symbol(_OUTLET_SHAPE, x, y)

    def level_mark(self, x: float, y: float) -> None:
        """Draw the triangle that marks a liquid's surface."""
        self._symbol(_LEVEL_MARK_SHAPE, x, y)

    def dimension_tick(self, x: float, y: float) -> None:
        self.line([(x - 3, y + 3), (x + 3, y - 3)], 1.1)

    def dimension(self, x: float, top: float, bottom: float, label: str, anchor: str, pipe_y: float = 0) -> None:
        """Draw a vertical dimension line. If a pipe crosses it at `pipe_y`, the label goes beside the longer part."""
        self.line([(x, top), (x, bottom)], 0.7)
        self.dimension_tick(x, top)
        self.dimension_tick(x, bottom)
        if top < pipe_y < bottom:
            if pipe_y - top >= bottom - pipe_y:
                bottom = pipe_y
            else:
                top = pipe_y
        label_x = x + 5 if anchor == "start" else x - 5
        self.text(label_x, (top + bottom) / 2 + 4, label, anchor)

    def legend(self, y: float, locale: Locale) -> float:
        """Name the kinds of valve that were drawn, in a row under `y`. Return the height that the row takes."""
        kinds = list(self._valve_kinds_drawn)
        for position, kind in enumerate(kinds):
            x = WIDTH / 2 + (position - len(kinds) / 2) * _LEGEND_ENTRY_WIDTH + 20
            self.valve(kind, x, y + 12)
            self.text(x + 16, y + 16, locale.text(f"schematic.{kind}"), "start")
        return _LEGEND_HEIGHT if kinds else 0

    def svg(self, height: float) -> str:
        """Return the sheet, down to `height`, as SVG to inline in a page."""
        font = f'font-family="{FAMILY}, \'{FALLBACK_FAMILY}\'" font-size="12.5" fill="{INK}"'
        printed_height = _PRINTED_WIDTH_MM * height / WIDTH
        size = f'viewBox="0 0 {WIDTH} {height:.0f}" width="{_PRINTED_WIDTH_MM}mm" height="{printed_height:.1f}mm"'
        return f'<svg xmlns="http://www.w3.org/2000/svg" {size}><g {font}>{"".join(self._elements)}</g></svg>'
