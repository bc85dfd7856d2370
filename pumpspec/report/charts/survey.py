"""The chart of a surveyed main: the ground, the pipe, its grade line and rating, and its air valves and drains."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from pumpspec.report.charts import canvas
from pumpspec.report.charts.canvas import Axis, Chart, Panel
from pumpspec.report.charts.profile import GRADE_LINE
from pumpspec.report.words.locale import Locale
from pumpspec.results.whole import Results
from pumpspec.stages.pressure.landmarks import Landmark, ProfilePoint

# The chart's width is cut into this many strips, and only the extremes of each are drawn.
_STRIPS = 300
_GROUND = {"color": "#8a6d3b", "linewidth": 0.7}
_AIR_VALVE = {**canvas.CASE_POINT, "marker": "^", "markersize": 6, "markerfacecolor": "white"}
_DRAIN = {**canvas.CASE_POINT, "marker": "v", "markersize": 6, "markerfacecolor": canvas.INK}


def marks_on_profile(results: Results) -> tuple[list[Landmark], list[Landmark]]:
    """Return the air valves and the drains that lie between the pumps and the end that governs."""
    pipes_on_route = {row.point.run for row in results.profile}
    air_valves = [valve for valve in results.air_valves if valve.point.run in pipes_on_route]
    drains = [drain for drain in results.drains if drain.point.run in pipes_on_route]
    return air_valves, drains


def survey_chart(results: Results, locale: Locale) -> Chart:
    """Chart the main from the pumps to the end that governs. A line has a gap wherever its value is unknown."""
    text = locale.text
    rows = _thinned(results.profile)
    chart = Chart(locale, Axis(text("charts.distance"), "length"), [Panel(text("charts.elevation"), "head", 3.0)])

    def ground_level(row: ProfilePoint) -> float | None:
        cover = row.point.run.pipe.cover
        return row.elevation + cover if cover else None

    def grade_line(row: ProfilePoint) -> float | None:
        column_separates = row.pressure is None
        return None if column_separates else row.head

    def rated_head(row: ProfilePoint) -> float | None:
        rating = row.point.run.rating
        return row.elevation + rating / results.fluid.specific_weight if rating else rating

    def draw(value_at: Callable[[ProfilePoint], float | None], style: dict[str, Any], label_key: str) -> None:
        chart.draw([(row.distance, value_at(row)) for row in rows], style, text(label_key))

    draw(ground_level, _GROUND, "charts.ground")
    draw(lambda row: row.elevation, {**canvas.PIPE, "linewidth": 1.4}, "charts.pipe")
    draw(grade_line, GRADE_LINE, "charts.piezometric")
    draw(rated_head, canvas.FAINT_DASH_DOT, "charts.rating")
    air_valves, drains = marks_on_profile(results)
    chart.draw([(valve.distance, valve.elevation) for valve in air_valves], _AIR_VALVE, text("charts.air_valves"))
    chart.draw([(drain.distance, drain.elevation) for drain in drains], _DRAIN, text("charts.drains"))
    length = rows[-1].distance
    chart.axes[0].set_xlim(-0.01 * length, 1.01 * length)
    return chart


def _thinned(rows: Sequence[ProfilePoint]) -> list[ProfilePoint]:
    """Return the ends of each pipe, and the highest and lowest point in each strip of the chart's width."""
    strip_width = rows[-1].distance / _STRIPS
    kept = []
    for _, group in groupby(rows, lambda row: (row.point.run, row.distance // strip_width)):
        strip = list(group)
        elevations = [row.elevation for row in strip]
        pipe_ends = {index for index in (0, len(strip) - 1) if strip[index].point.place != "survey"}
        extremes = {int(np.argmin(elevations)), int(np.argmax(elevations))}
        kept += [strip[index] for index in sorted(pipe_ends | extremes)]
    return kept
