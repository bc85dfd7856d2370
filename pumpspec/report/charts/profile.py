"""The piezometric line drawn over the discharge pipe, on the way to the end that governs."""

from itertools import pairwise

from pumpspec.report.charts import canvas
from pumpspec.report.charts.canvas import Chart
from pumpspec.report.words.locale import Locale
from pumpspec.stages.pressure import PressureProfile


def _above_vapor(points: list[tuple[float, float, float]]) -> list[tuple[float, float | None]]:
    """Of distances, heads and the heads at which the column separates: a head under that is left as a gap."""
    trace: list[tuple[float, float | None]] = []
    for (x, head, least), (next_x, next_head, next_least) in pairwise([*points, points[-1]]):
        trace.append((x, head if head >= least else None))
        if (head >= least) != (next_head >= next_least):
            along = (head - least) / (head - least - next_head + next_least)
            trace.append((x + along * (next_x - x), head + along * (next_head - head)))
    return trace


def profile_chart(profile: PressureProfile | None, locale: Locale) -> Chart | None:
    delivery = profile.lane.system.delivery if profile else None
    if profile is None or delivery is None or (end := delivery.governing) is None:
        return None
    route, conditions = profile.case.system.route(end), profile.case.system.conditions
    length, on_the_way = route.length, {point.run for point in route.points}
    if not length:
        return None
    chart = Chart(locale, (locale.text("charts.distance"), "length"), [(locale.text("charts.elevation"), "head", 2.15)])
    stations = [each for each in profile.stations if each.point.run in on_the_way]
    below = conditions.separation / conditions.liquid.specific_weight
    pipe = [(each.point.distance, each.point.elevation) for each in stations]
    chart.draw(pipe, {"color": canvas.INK, "linewidth": 1.7}, locale.text("charts.pipe"))
    stated = [place for place, each in zip(pipe, stations, strict=True) if each.point.stated]
    chart.draw(stated, {**canvas.CASE_POINT, "marker": "o", "markersize": 3})
    lines = [([(e.point.distance, e.head, e.point.elevation + below) for e in stations], canvas.PUMP, "piezometric")]
    static = delivery.network.end_head(end) if end.vessel or end.kind == "returns" else 0.0
    if end.vessel:
        chart.draw([(0, static), (length, static)], canvas.SYSTEM, locale.text("charts.static_level"))
    for points, style, name in lines:
        chart.draw(_above_vapor(points), {**style, "linewidth": 1.3}, locale.text(f"charts.{name}"))
    if any(head < least for points, _, _ in lines for _, head, least in points):
        style = {**canvas.FAINT, "linestyle": canvas.DASHES[1]}
        chart.draw([(x, z + below) for x, z in pipe], style, locale.text("charts.vapor"))
    chart.axes[0].set_xlim(-0.01 * length, 1.01 * length)
    return chart
