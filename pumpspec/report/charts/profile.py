"""The chart of the hydraulic grade line over the discharge pipe, from the pumps to the end that governs."""

from itertools import pairwise
from typing import NamedTuple

from pumpspec.report.charts import canvas
from pumpspec.report.charts.canvas import Axis, Chart, Panel
from pumpspec.report.words.locale import Locale
from pumpspec.stages.pressure import PressureProfile

_STATED_ELEVATION = {**canvas.CASE_POINT, "marker": "o", "markersize": 3}
GRADE_LINE = {**canvas.PUMP, "linewidth": 1.3}


class _GradePoint(NamedTuple):
    """A point of the grade line, in m. Under `vapor_head`, the liquid column separates."""

    distance: float
    head: float
    vapor_head: float

    @property
    def is_liquid(self) -> bool:
        return self.head >= self.vapor_head


def profile_chart(profile: PressureProfile | None, locale: Locale) -> Chart | None:
    """Chart the pipe and its grade line. Return None if no end governs, or if the route to it has no length."""
    if profile is None:
        return None
    delivery = profile.lane.system.delivery
    if delivery is None or delivery.governing is None:
        return None
    end = delivery.governing
    route = profile.case.system.route(end)
    if not route.length:
        return None

    text = locale.text
    chart = Chart(locale, Axis(text("charts.distance"), "length"), [Panel(text("charts.elevation"), "head", 2.15)])
    pipes_on_route = {point.run for point in route.points}
    stations = [station for station in profile.stations if station.point.run in pipes_on_route]
    points = [station.point for station in stations]
    chart.draw([(point.distance, point.elevation) for point in points], canvas.PIPE, text("charts.pipe"))
    chart.draw([(point.distance, point.elevation) for point in points if point.stated], _STATED_ELEVATION)
    if end.vessel:
        static_level = delivery.situation.end_head(end)
        chart.draw([(0, static_level), (route.length, static_level)], canvas.SYSTEM, text("charts.static_level"))

    conditions = profile.case.conditions
    separation_head = conditions.separation / conditions.liquid.specific_weight
    grade_line = [
        _GradePoint(station.point.distance, station.head, station.point.elevation + separation_head)
        for station in stations
    ]
    chart.draw(_with_gaps_at_separation(grade_line), GRADE_LINE, text("charts.piezometric"))
    if not all(point.is_liquid for point in grade_line):
        vapor_line = [(point.distance, point.vapor_head) for point in grade_line]
        chart.draw(vapor_line, canvas.FAINT_DASH_DOT, text("charts.vapor"))
    chart.axes[0].set_xlim(-0.01 * route.length, 1.01 * route.length)
    return chart


def _with_gaps_at_separation(grade_line: list[_GradePoint]) -> list[tuple[float, float | None]]:
    """Return the distances and heads to draw. The line stops where it meets the vapour head, and resumes there."""
    trace: list[tuple[float, float | None]] = []
    for point, following in pairwise([*grade_line, grade_line[-1]]):
        trace.append((point.distance, point.head if point.is_liquid else None))
        if point.is_liquid != following.is_liquid:
            margin = point.head - point.vapor_head
            fraction = margin / (margin - following.head + following.vapor_head)
            distance = point.distance + fraction * (following.distance - point.distance)
            trace.append((distance, point.head + fraction * (following.head - point.head)))
    return trace
