"""What all charts share: line styles, axes in display units, the legend, and conversion to inline SVG."""

import io
import logging
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from pumpspec.report.fonts import FALLBACK_FAMILY, FAMILY
from pumpspec.report.words.locale import Locale
from pumpspec.report.words.wording import shortened
from pumpspec.units import from_si

INK = "#1a1a1a"
BLUE = "#1f4e79"
GREY = "#7a7a7a"
LIGHT = "#e4e9ef"

# The styles are keyword arguments of matplotlib's `plot`.
# Every series differs in dash or marker as well as in colour, so that a greyscale copy reads the same.
DASH_DOT = (0, (7, 1.5, 1.2, 1.5))
SHORT_DASH = (0, (3, 1.2))
DASH_DOT_DOT = (0, (7, 1.5, 1.2, 1.5, 1.2, 1.5))
LONG_DASH = (0, (10, 2))
SOLID = "-"
# Several curves of one kind take these in turn.
DASHES = (SOLID, DASH_DOT, SHORT_DASH, DASH_DOT_DOT, LONG_DASH)

PUMP = {"color": BLUE, "linewidth": 1.7}
SYSTEM = {"color": INK, "linewidth": 1.2, "linestyle": (0, (5, 2))}
PIPE = {"color": INK, "linewidth": 1.7}
FAINT = {"color": GREY, "linewidth": 0.9, "linestyle": (0, (1.2, 1.5))}
FAINT_DASH_DOT = {**FAINT, "linestyle": DASH_DOT}
DOTTED = {**FAINT, "color": INK}
_POINT = {"linestyle": "none", "zorder": 5, "clip_on": False}
MAKER_POINT = {**_POINT, "marker": "o", "markersize": 3.2, "color": GREY, "markerfacecolor": "white", "zorder": 4}
DESIGN_POINT = {**_POINT, "marker": "D", "markersize": 7.5, "color": INK, "markerfacecolor": "white"}
OPERATING_POINT = {**_POINT, "marker": "o", "markersize": 5, "color": INK, "zorder": 6}
CASE_POINT = {**_POINT, "marker": "s", "markersize": 3.5, "color": INK}

# A flow axis runs this many times past the greatest flow drawn.
FLOW_AXIS_MARGIN = 1.04

# These sizes are in inches.
_FIGURE_WIDTH = 6.3
_TOP_MARGIN = 0.08
_PANEL_GAP = 0.12
_X_AXIS_HEIGHT = 0.5
_LEGEND_ROW_HEIGHT = 0.19

# These lengths are in characters.
_LONGEST_LABEL = 52
_LONGEST_IN_THREE_COLUMNS = 32
_LONGEST_IN_FOUR_COLUMNS = 19

_LEGEND_STYLE = {
    "frameon": False,
    "fontsize": 9,
    "handlelength": 3,
    "labelspacing": 0.35,
    "borderaxespad": 0,
    "columnspacing": 1.4,
}
_MATPLOTLIB_SETTINGS = {
    "font.family": "STIXGeneral",
    "font.size": 9.5,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "pumpspec",
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#d6d6d6",
    "grid.linewidth": 0.4,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    # These three save time: matplotlib would still draw ticks of zero length, and place a title that is empty.
    "xtick.bottom": False,
    "ytick.left": False,
    "axes.titley": 1,
}


class Axis(NamedTuple):
    """The horizontal axis of a chart. `kind` is the kind of quantity, such as "flow", and decides the unit."""

    title: str
    kind: str


class Panel(NamedTuple):
    """One plot of a chart: the title and the kind of quantity of its vertical axis, and its height in inches."""

    title: str
    kind: str
    height: float


class Chart:
    """One or more panels that share a horizontal axis. It takes values in SI, and draws them in the locale's units."""

    def __init__(self, locale: Locale, x_axis: Axis, panels: Sequence[Panel], *, beside: bool = False) -> None:
        """Stack the panels from top to bottom.

        With `beside`, the other panels are stacked to the right of the first, within its height.
        """
        from matplotlib.figure import Figure

        self.locale = locale
        self.figure = Figure()
        self._x_unit = locale.unit(x_axis.kind)
        self._y_units = [locale.unit(panel.kind) for panel in panels]
        self._beside = beside and len(panels) > 1
        if self._beside:
            self._row_heights = [panels[0].height]
            self.axes = self._side_by_side_axes(len(panels))
        else:
            self._row_heights = [panel.height for panel in panels]
            self.axes = self._stacked_axes()
        for index, panel in enumerate(panels):
            self._label_y_axis(index, panel.title)
        bottom_axes = [self.axes[0], self.axes[-1]] if self._beside else [self.axes[-1]]
        for axes in bottom_axes:
            axes.set_xlabel(f"{x_axis.title} ({self._x_unit})")
        self.axes[-1].xaxis.set_major_formatter(self.tick_label)

    def _stacked_axes(self) -> list[Any]:
        heights = self._row_heights
        grid = self.figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)
        return list(grid[:, 0])

    def _side_by_side_axes(self, panel_count: int) -> list[Any]:
        rows = panel_count - 1
        cells = self.figure.add_gridspec(rows, 2, width_ratios=(3, 2))
        main = self.figure.add_subplot(cells[:, 0])
        side_panels = [self.figure.add_subplot(cells[row, 1], sharex=main) for row in range(rows)]
        for axes in side_panels[:-1]:
            axes.tick_params(labelbottom=False)
        return [main, *side_panels]

    def _label_y_axis(self, panel: int, title: str) -> None:
        axes = self.axes[panel]
        unit = self._y_units[panel]
        # The label's position is a share of the panel's width, so a narrower panel needs a larger one.
        if self._beside and panel > 0:
            axes.set_ylabel(f"{title}\n({unit})")
            label_x = -0.15
        else:
            axes.set_ylabel(f"{title} ({unit})")
            label_x = -0.13 if self._beside else -0.075
        axes.yaxis.set_label_coords(label_x, 0.5)
        axes.yaxis.set_major_formatter(self.tick_label)
        axes.locator_params("y", nbins=7 if panel == 0 else 4, steps=[1, 2, 5, 10])

    def tick_label(self, value: float, _position: int) -> str:
        """Format a tick with the locale's decimal sign. This is a tick formatter for matplotlib."""
        return self.locale.digits(value, 6, trimmed=True)

    def x(self, value: float) -> float:
        """Convert a value from SI to the unit of the horizontal axis."""
        return from_si(value, self._x_unit)

    def y(self, value: float, panel: int = 0) -> float:
        """Convert a value from SI to the unit of a panel's vertical axis."""
        return from_si(value, self._y_units[panel])

    def draw(
        self, points: Sequence[tuple[float, float | None]], style: dict[str, Any], label: str = "", panel: int = 0
    ) -> None:
        """Plot points given in SI. A y of None leaves a gap, and a series with no y at all gets no legend entry."""
        if all(y is None for _, y in points):
            return
        xs = [self.x(x) for x, _ in points]
        ys = [np.nan if y is None else self.y(y, panel) for _, y in points]
        self.axes[panel].plot(xs, ys, label=label, **style)

    def svg(self, name: str) -> str:
        """Return the chart as SVG to inline in a page. `name` prefixes its ids, and must be unique in that page.

        The legend goes under the panels, where it can cover no curve.
        """
        entries = self._legend_entries()
        labels = [shortened(label, _LONGEST_LABEL) for label in entries]
        columns = _legend_columns(labels)
        self._set_size(legend_rows=math.ceil(len(labels) / columns))
        self.figure.legend(list(entries.values()), labels, loc="lower center", ncols=columns, **_LEGEND_STYLE)
        output = io.StringIO()
        no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        self.figure.savefig(output, format="svg", metadata=no_metadata)
        return _prepared_for_inlining(output.getvalue(), name)

    def _legend_entries(self) -> dict[str, Any]:
        """Return one line or patch for each label, from the first panel that has that label."""
        entries: dict[str, Any] = {}
        for axes in self.axes:
            handles, labels = axes.get_legend_handles_labels()
            entries |= {label: handle for label, handle in zip(labels, handles, strict=True) if label not in entries}
        return entries

    def _set_size(self, legend_rows: int) -> None:
        """Size the figure to hold the panels, with room for the legend under them."""
        panels_height = sum(self._row_heights)
        bottom_margin = _X_AXIS_HEIGHT + _LEGEND_ROW_HEIGHT * legend_rows
        height = panels_height + bottom_margin + _TOP_MARGIN
        self.figure.set_size_inches(_FIGURE_WIDTH, height)
        # matplotlib takes the gap as a share of the mean height of a panel.
        gap = 0.14 if self._beside else _PANEL_GAP * len(self._row_heights) / panels_height
        self.figure.subplots_adjust(
            left=0.1, right=0.98, top=1 - _TOP_MARGIN / height, bottom=bottom_margin / height, hspace=gap, wspace=0.32
        )


def _legend_columns(labels: list[str]) -> int:
    longest = max(map(len, labels), default=0)
    if longest <= _LONGEST_IN_FOUR_COLUMNS:
        return 4
    return 3 if longest <= _LONGEST_IN_THREE_COLUMNS else 2


def _prepared_for_inlining(svg: str, id_prefix: str) -> str:
    """Return matplotlib's SVG with no style sheet, with prefixed ids, and in the memorial's font.

    An inline SVG shares its ids, styles and fonts with the whole page, and so with every other chart.
    """
    svg = svg[svg.index("<svg") :]
    svg = re.sub(r"<style.*?</style>", "", svg, flags=re.DOTALL)

    def rewritten(match: re.Match[str]) -> str:
        tag = re.sub(r'<g id="[^"]*"', "<g", match[0])
        tag = tag.replace("'STIXGeneral'", f"{FAMILY}, '{FALLBACK_FAMILY}'")
        return re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{id_prefix}-", tag)

    # Only tags are rewritten, since the text between them may be the user's.
    return re.sub(r"<[^>]*>", rewritten, svg)


@contextmanager
def house_style() -> Iterator[None]:
    """Apply our settings over matplotlib's defaults, whatever matplotlibrc the machine has, and silence warnings."""
    logging.getLogger("matplotlib").setLevel(logging.CRITICAL)
    import matplotlib.style

    with matplotlib.style.context(["default", _MATPLOTLIB_SETTINGS]), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def evenly_spaced(first: float, last: float, count: int = 60) -> list[float]:
    """Return `count` plain floats from `first` to `last`, both included."""
    values: list[float] = np.linspace(first, last, count).tolist()
    return values
