"""What every chart shares: its look, its axes and its way into the page."""

import io
import logging
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from pumpspec.report.fonts import FALLBACK_FAMILY, FAMILY
from pumpspec.report.words.locale import Locale
from pumpspec.report.words.wording import shortened
from pumpspec.units import from_si

INK, BLUE, GREY, LIGHT = "#1a1a1a", "#1f4e79", "#7a7a7a", "#e4e9ef"
# Every series differs in dash or marker as well as in colour, so that a greyscale copy reads the same.
PUMP = {"color": BLUE, "linewidth": 1.7}
SYSTEM = {"color": INK, "linewidth": 1.2, "linestyle": (0, (5, 2))}
FAINT = {"color": GREY, "linewidth": 0.9, "linestyle": (0, (1.2, 1.5))}
_MARK = {"linestyle": "none", "zorder": 5, "clip_on": False}
MAKER_POINT = {**_MARK, "marker": "o", "markersize": 3.2, "color": GREY, "markerfacecolor": "white", "zorder": 4}
DESIGN_POINT = {**_MARK, "marker": "D", "markersize": 7.5, "color": INK, "markerfacecolor": "white"}
OPERATING_POINT = {**_MARK, "marker": "o", "markersize": 5, "color": INK, "zorder": 6}
CASE_POINT = {**_MARK, "marker": "s", "markersize": 3.5, "color": INK}
DASHES = ("-", (0, (7, 1.5, 1.2, 1.5)), (0, (3, 1.2)), (0, (7, 1.5, 1.2, 1.5, 1.2, 1.5)), (0, (10, 2)))

_WIDTH = 6.3
_LEGEND_ROW = 0.19
_STYLE = {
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
    # Marks of no length would still be drawn, and a title's place worked out with no title.
    "xtick.bottom": False,
    "ytick.left": False,
    "axes.titley": 1,
}


class Chart:
    """Panels over one horizontal axis. It takes SI, and draws in the units of the trade."""

    def __init__(
        self, locale: Locale, x: tuple[str, str], panels: Sequence[tuple[str, str, float]], *, beside: bool = False
    ) -> None:
        """An axis is a title and a kind of quantity; a panel adds its height in inches.

        With `beside`, the other panels are stacked to the right of the first, within its height.
        """
        from matplotlib.figure import Figure

        self.locale = locale
        self.figure = Figure()
        self._heights = [height for _, _, height in panels]
        self._beside = beside and len(panels) > 1
        if self._beside:
            cells, self._heights = self.figure.add_gridspec(len(panels) - 1, 2, width_ratios=(3, 2)), self._heights[:1]
            self.axes: list[Any] = [self.figure.add_subplot(cells[:, 0])]
            self.axes += [self.figure.add_subplot(cells[n, 1], sharex=self.axes[0]) for n in range(len(panels) - 1)]
            for axes in self.axes[1:-1]:
                axes.tick_params(labelbottom=False)
        else:
            grid = self.figure.subplots(len(panels), sharex=True, squeeze=False, height_ratios=self._heights)
            self.axes = list(grid[:, 0])
        self._units = locale.unit(x[1]), [locale.unit(kind) for _, kind, _ in panels]
        for axes, (title, kind, _) in zip(self.axes, panels, strict=True):
            is_small = self._beside and axes is not self.axes[0]
            axes.set_ylabel(f"{title}{chr(10) if is_small else ' '}({locale.unit(kind)})")
            axes.yaxis.set_label_coords(-0.15 if is_small else -0.13 if self._beside else -0.075, 0.5)
            axes.yaxis.set_major_formatter(self.tick)
            axes.locator_params("y", nbins=7 if len(self.axes) == 1 or axes is self.axes[0] else 4, steps=[1, 2, 5, 10])
        for axes in (self.axes[0], self.axes[-1]) if self._beside else self.axes[-1:]:
            axes.set_xlabel(f"{x[0]} ({self._units[0]})")
        self.axes[-1].xaxis.set_major_formatter(self.tick)

    def tick(self, value: float, _position: int) -> str:
        return self.locale.digits(value, 6, trimmed=True)

    def x(self, value: float) -> float:
        return from_si(value, self._units[0])

    def y(self, value: float, panel: int = 0) -> float:
        return from_si(value, self._units[1][panel])

    def draw(
        self, points: Sequence[tuple[float, float | None]], style: dict[str, Any], label: str = "", panel: int = 0
    ) -> None:
        """A point with no value leaves a gap."""
        if any(value is not None for _, value in points):
            ys = [np.nan if value is None else self.y(value, panel) for _, value in points]
            self.axes[panel].plot([self.x(x) for x, _ in points], ys, label=label, **style)

    def svg(self, name: str) -> str:
        """The legend goes under the panels, where it can cover no curve."""
        entries: dict[str, Any] = {}
        for axes in self.axes:
            entries |= {
                label: handle
                for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
                if label not in entries
            }
        labels = [shortened(label, 52) for label in entries]
        columns = 4 if max(map(len, labels), default=0) <= 19 else 3 if max(map(len, labels), default=0) <= 32 else 2
        below = 0.5 + _LEGEND_ROW * -(-len(entries) // columns)
        height = sum(self._heights) + below + 0.08
        self.figure.set_size_inches(_WIDTH, height)
        gap = 0.12 * len(self._heights) / sum(self._heights)
        self.figure.subplots_adjust(
            left=0.1,
            right=0.98,
            top=1 - 0.08 / height,
            bottom=below / height,
            hspace=0.14 if self._beside else gap,
            wspace=0.32,
        )
        options = {
            "frameon": False,
            "fontsize": 9,
            "handlelength": 3,
            "labelspacing": 0.35,
            "borderaxespad": 0,
            "columnspacing": 1.4,
        }
        self.figure.legend(list(entries.values()), labels, loc="lower center", ncols=columns, **options)
        drawing = io.StringIO()
        self.figure.savefig(drawing, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
        return _inline(drawing.getvalue(), name)


def _inline(svg: str, name: str) -> str:
    """Inline SVGs share the page's ids, styles and fonts."""
    svg = re.sub(r"<style.*?</style>", "", svg[svg.index("<svg") :], flags=re.DOTALL)

    def scoped(tag: re.Match[str]) -> str:
        text = re.sub(r'<g id="[^"]*"', "<g", tag[0]).replace("'STIXGeneral'", f"{FAMILY}, '{FALLBACK_FAMILY}'")
        return re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{name}-", text)

    return re.sub(r"<[^>]*>", scoped, svg)


@contextmanager
def house_style() -> Iterator[None]:
    """matplotlib's own defaults under ours, whatever matplotlibrc the machine has."""
    logging.getLogger("matplotlib").setLevel(logging.CRITICAL)
    import matplotlib.style

    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def spread(low: float, high: float, count: int = 60) -> list[float]:
    flows: list[float] = np.linspace(low, high, count).tolist()
    return flows
