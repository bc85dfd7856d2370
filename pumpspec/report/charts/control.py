"""The chart of a station controlled by a variable-speed drive or by a valve."""

from itertools import cycle

from pumpspec.report.charts import canvas
from pumpspec.report.charts.canvas import FLOW_AXIS_MARGIN, Chart, evenly_spaced
from pumpspec.report.charts.station import frame, head_chart, scenario_cases
from pumpspec.report.charts.traces import Trace, station_trace, system_trace
from pumpspec.report.words.wording import Wording, capitalized
from pumpspec.results.whole import Results
from pumpspec.stages.operation.cases import Case

_MAX_PUMP_CURVES = 6
# The curves of two speeds that differ by less than this share would run together.
_MIN_SPEED_DIFFERENCE = 0.02
_LOAD_POINT = {**canvas.CASE_POINT, "marker": "^", "markersize": 6, "markerfacecolor": "white"}


def control_chart(results: Results, wording: Wording) -> Chart:
    """Chart the pumps at the speeds at which they run, against the unthrottled system, with every case's point."""
    text = wording.locale.text
    study = results.study
    base = study.base
    drive = study.conditions.house.drive
    chart = head_chart(wording.locale)
    flowing_cases = [case for case in (*results.cases, *scenario_cases(results)) if case.flow]

    in_view = _draw_pump_curves(chart, results, wording, flowing_cases)
    in_view += [(case.flow or 0, case.head or 0) for case in flowing_cases]
    top_flow = FLOW_AXIS_MARGIN * max(flow for flow, _ in in_view)

    system = base.system.wide_open
    system_label = text("charts.system_base" if drive else "charts.system_open")
    chart.draw(system_trace(system, top_flow, base.running), canvas.SYSTEM, system_label)
    if drive and drive.pressure is not None:
        chart.draw(_setpoint_trace(results, drive.pressure, top_flow), canvas.DOTTED, text("charts.held"))

    other_points = [(case.flow or 0, case.head) for case in flowing_cases if case is not base]
    chart.draw(other_points, canvas.CASE_POINT, text("charts.cases"))
    chart.draw([(case.flow, case.head) for case in study.year if case.flow], _LOAD_POINT, text("charts.load"))
    if base.flow:
        chart.draw([(base.flow, base.head)], canvas.OPERATING_POINT, text("charts.operating_point"))
    frame(chart, top_flow, [system.static_head, *(head for _, head in in_view)])
    return chart


def _draw_pump_curves(chart: Chart, results: Results, wording: Wording, flowing_cases: list[Case]) -> Trace:
    """Draw the pumps at full speed and at the speeds of the chief cases. Return the points of all those curves."""
    text = wording.locale.text
    study = results.study
    base = study.base
    drive = study.conditions.house.drive

    full_speed_curve = station_trace(base.system, study.running_units, base.running)
    if drive and base.held != "max":
        label = text("charts.at_speed", pumps=wording.running(base.running), speed=base.fastest[0].water.speed)
        chart.draw(full_speed_curve, canvas.FAINT, capitalized(label))

    # The cases in order of preference: the base, the year's load, the slowest, and the rest from the fastest down.
    by_speed = sorted(flowing_cases, key=lambda case: case.speed or 0)
    preferred = [base, *study.year, *by_speed[:1], *reversed(by_speed)]
    points = list(full_speed_curve)
    for case, dashes in zip(_with_distinct_curves(preferred), cycle(canvas.DASHES), strict=False):
        curve = station_trace(case.system, case.units, case.running)
        pumps = wording.running(case.running)
        label = text("charts.at_speed", pumps=pumps, speed=case.speed) if drive else pumps
        style = {**canvas.PUMP, "linestyle": dashes, "linewidth": 1.7 if case is base else 1}
        chart.draw(curve, style, capitalized(label))
        points += curve
    return points


def _with_distinct_curves(cases: list[Case]) -> list[Case]:
    """Return the first few cases whose pump curves can be told apart on the chart."""
    kept: list[Case] = []
    for case in cases:
        if not any(_curves_overlap(earlier, case) for earlier in kept):
            kept.append(case)
    return kept[:_MAX_PUMP_CURVES]


def _curves_overlap(first: Case, second: Case) -> bool:
    speed_ratio = (first.speed or 1) / (second.speed or 1)
    return first.running == second.running and abs(speed_ratio - 1) <= _MIN_SPEED_DIFFERENCE


def _setpoint_trace(results: Results, pressure: float, top_flow: float) -> Trace:
    """Return the head that the pumps must give, at each flow, to hold the drive's set pressure (gauge, in Pa)."""
    base = results.study.base
    system = base.system.wide_open
    parallel_pumps = base.conditions.house.in_parallel()
    return [
        (flow, system.head_to_hold(flow, pressure) + system.own_loss(flow / parallel_pumps))
        for flow in evenly_spaced(0, top_flow, 20)
    ]
