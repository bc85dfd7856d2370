"""The charts of a simulated power failure: the envelopes of head along the main, and the history in time."""

import math
from typing import Any

import numpy as np

from pumpspec.physics.transient.trip import Array
from pumpspec.report.charts import canvas
from pumpspec.report.charts.canvas import Axis, Chart, Panel
from pumpspec.report.words.locale import Locale
from pumpspec.stages.pressure.transient.event import Event

_BLUE_LINE = {"color": canvas.BLUE, "linewidth": 1.4}
_BLUE_DASHED = {**_BLUE_LINE, "linestyle": canvas.SHORT_DASH}
_GREY_DASH_DOT = {"color": canvas.GREY, "linewidth": 1.2, "linestyle": canvas.DASH_DOT}
_DEVICE = {**canvas.DESIGN_POINT, "markersize": 6.5}
# A long series is cut into at most this many stretches, and two points of each are drawn.
_MAX_STRETCHES = 600


def envelope_chart(event: Event, locale: Locale) -> Chart:
    """Chart the highest and lowest heads along the main, between the head that the pipe allows and the vapour head."""
    text = locale.text
    course = event.start.course
    trip = event.trip
    chart = Chart(locale, Axis(text("charts.distance"), "distance"), [Panel(text("charts.elevation"), "head", 2.4)])

    def draw_along_main(heads: Array, style: dict[str, Any], label_key: str) -> None:
        chart.draw(_thinned(course.distances, heads), style, text(label_key))

    def mark_devices(nodes_and_elevations: list[tuple[int, float]], marker: str, label_key: str) -> None:
        points = [(event.main.grid.distances[node], elevation) for node, elevation in nodes_and_elevations]
        chart.draw(points, {**_DEVICE, "marker": marker}, text(label_key))

    specific_weight = event.case.conditions.liquid.specific_weight
    allowed_pressure_heads = event.main.surge.pressure_factor * course.ratings / specific_weight
    draw_along_main(course.elevations, canvas.PIPE, "charts.pipe")
    draw_along_main(event.heads, {**canvas.SYSTEM, "linewidth": 1}, "charts.steady")
    draw_along_main(event.max_heads, _BLUE_LINE, "charts.highest_indicative" if event.separates else "charts.highest")
    draw_along_main(event.min_heads, _BLUE_DASHED, "charts.lowest")
    draw_along_main(course.floors + allowed_pressure_heads, _GREY_DASH_DOT, "charts.allowed")
    draw_along_main(course.elevations + trip.vapor, canvas.FAINT, "charts.vapor")

    if trip.vessel:
        mark_devices([(trip.vessel.node, trip.elevations[trip.vessel.node])], "o", "charts.air_vessel")
    mark_devices([(tank.node, tank.level) for tank in trip.tanks], "s", "charts.one_way_tank")
    mark_devices([(node, trip.elevations[node]) for node in trip.air_valves], "^", "charts.air_valve")
    length = course.distances[-1]
    chart.axes[0].set_xlim(-0.015 * length, 1.01 * length)
    return chart


def history_chart(event: Event, locale: Locale) -> Chart:
    """Chart the head at the pumps and the flows against time, and the volume of air if a device holds or admits any."""
    text = locale.text
    history = event.history
    trip = event.trip
    panels = [Panel(text("charts.head_at_pumps"), "head", 1.5), Panel(text("charts.flow"), "flow", 1.15)]
    if trip.vessel or trip.air_valves:
        panels.append(Panel(text("charts.air"), "volume", 1.0))
    chart = Chart(locale, Axis(text("charts.time"), "time"), panels)
    times = trip.step * np.arange(len(history.head))

    def draw(values: Array, style: dict[str, Any], label_key: str, panel: int) -> None:
        chart.draw(_thinned(times, values), style, text(label_key), panel)

    draw(history.head, _BLUE_LINE, "charts.after_the_pumps", panel=0)
    draw(history.pump_flow, {"color": canvas.INK, "linewidth": 1.2}, "charts.pumped", panel=1)
    draw(history.outlet_flow, {**_BLUE_DASHED, "linewidth": 1.1}, "charts.at_the_outlet", panel=1)
    if trip.vessel:
        draw(history.air, {"color": canvas.GREY, "linewidth": 1.7}, "charts.vessel_air", panel=2)
    if trip.air_valves:
        draw(history.admitted, _GREY_DASH_DOT, "charts.valve_air", panel=2)
    chart.axes[0].set_xlim(-0.01 * times[-1], times[-1])
    return chart


def _thinned(xs: Array, ys: Array) -> list[tuple[float, float | None]]:
    """Return the two ends of a series and the highest and lowest point of each stretch, so that no peak is lost.

    A value that is not finite becomes None, which leaves a gap.
    """
    stretch_length = math.ceil(len(xs) / _MAX_STRETCHES)
    kept = {0, len(xs) - 1}
    for start in range(0, len(xs), stretch_length):
        stretch = ys[start : start + stretch_length]
        kept.add(start + int(np.argmin(stretch)))
        kept.add(start + int(np.argmax(stretch)))
    return [(float(xs[index]), float(ys[index]) if np.isfinite(ys[index]) else None) for index in sorted(kept)]
