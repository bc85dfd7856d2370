"""Charts of the system curve, alone or against the curves of the running pumps."""

from itertools import cycle

from pumpspec.report.charts import canvas
from pumpspec.report.charts.canvas import FLOW_AXIS_MARGIN, Axis, Chart, Panel
from pumpspec.report.charts.traces import Trace, station_trace, system_trace
from pumpspec.report.words.locale import Locale
from pumpspec.report.words.wording import Wording, capitalized
from pumpspec.results.whole import Results
from pumpspec.stages.operation.cases import Case

_MAX_PUMP_CURVES = 6
# The dashes of the pump curve and of the system curve of each scenario drawn. Further scenarios get only points.
_SCENARIO_DASHES = ((canvas.SOLID, canvas.SHORT_DASH), (canvas.DASH_DOT, canvas.DASH_DOT_DOT))
_SCENARIO_POINT = {**canvas.CASE_POINT, "marker": "^", "markerfacecolor": "white"}
# With no pump curve to set the flow axis, it runs this many times past the greatest flow marked.
_FLOW_AXIS_MARGIN_WITHOUT_PUMPS = 1.4
# The summary's chart shows at least this many times the design flow.
_PAST_DESIGN_FLOW = 1.1


def head_chart(locale: Locale, *, small: bool = False) -> Chart:
    """Return an empty chart of head against flow. A `small` one has a shorter title on its head axis."""
    title, height = ("charts.short_head", 1.35) if small else ("charts.head", 2.15)
    return Chart(locale, Axis(locale.text("charts.flow"), "flow"), [Panel(locale.text(title), "head", height)])


def frame(chart: Chart, top_flow: float, heads: list[float]) -> None:
    """Set a head chart's limits to show flows from zero to `top_flow`, zero head, and all of `heads` with a margin."""
    chart.axes[0].set_xlim(0, chart.x(top_flow))
    low = min(0, *heads)
    high = max(*heads, 0.1)
    chart.axes[0].set_ylim(1.1 * low, high + 0.12 * (high - low))


def scenario_cases(results: Results) -> list[Case]:
    """Return the cases of every scenario, without those of the design itself."""
    return [case for scenario in results.scenarios.values() for case in scenario.cases]


def system_chart(results: Results, locale: Locale) -> Chart:
    """Chart the system curve of the base case, with the design point."""
    chart = head_chart(locale)
    base = results.study.base
    top_flow = results.system_curve[-1].flow
    trace = system_trace(base.system, top_flow, base.running)
    chart.draw(trace, canvas.SYSTEM, locale.text("charts.system"))
    design = results.design
    if design.flow:
        chart.draw([(design.flow, design.head)], canvas.DESIGN_POINT, locale.text("charts.design_point"))
    frame(chart, top_flow, [head for _, head in trace])
    return chart


def summary_chart(results: Results, locale: Locale) -> Chart:
    """Chart the pumps against the system in the base case alone, small enough for the summary's page."""
    chart = head_chart(locale, small=True)
    study = results.study
    base = study.base
    pump_curve = station_trace(base.system, base.units, base.running)
    if pump_curve:
        past_design = _PAST_DESIGN_FLOW * study.design.flow if study.design else 0
        top_flow = FLOW_AXIS_MARGIN * max(*(flow for flow, _ in pump_curve), past_design)
    else:
        top_flow = results.system_curve[-1].flow
    system_curve = system_trace(base.system, top_flow, base.running)
    design_points = [(study.design.flow, study.design.head)] if study.duty and study.design else []

    pump_label = "charts.pump" if sum(base.running) == 1 else "charts.pumps"
    system_label = "charts.system_throttled" if base.valve_loss else "charts.system"
    chart.draw(pump_curve, canvas.PUMP, locale.text(pump_label))
    chart.draw(system_curve, canvas.SYSTEM, locale.text(system_label))
    chart.draw(design_points, canvas.DESIGN_POINT, locale.text("charts.design_point"))
    if pump_curve and base.flow:
        chart.draw([(base.flow, base.head)], canvas.OPERATING_POINT, locale.text("charts.operating_point"))
    in_view = design_points + (pump_curve or system_curve)
    frame(chart, top_flow, [base.system.static_head, *(head for _, head in in_view)])
    return chart


def station_chart(results: Results, wording: Wording) -> Chart:
    """Chart each combination of running pumps against the range of system curves, with the point of every case."""
    locale = wording.locale
    study = results.study
    base = study.base
    chart = head_chart(locale)

    pump_curves = _pump_curves(results, wording)
    for (label, trace), dashes in zip(pump_curves.items(), cycle(canvas.DASHES), strict=False):
        style = {**canvas.PUMP, "linestyle": dashes, "linewidth": 1.7 if dashes == canvas.SOLID else 1.2}
        chart.draw(trace, style, capitalized(label))

    in_view = _points_to_keep_in_view(results, pump_curves)
    margin = FLOW_AXIS_MARGIN if any(pump_curves.values()) else _FLOW_AXIS_MARGIN_WITHOUT_PUMPS
    top_flow = max(flow for flow, _ in in_view) * margin
    chart.draw(system_trace(base.system, top_flow, base.running), canvas.SYSTEM, locale.text("charts.system_base"))
    _draw_scenario_curves(chart, results, wording, top_flow)
    # The last combination of levels and age of pipe is the one that asks for the least head.
    easiest = study.combinations[-1].system
    if easiest is not base.system:
        chart.draw(system_trace(easiest, top_flow, base.running), canvas.DOTTED, locale.text("charts.system_easiest"))

    _draw_case_points(chart, results)
    frame(chart, top_flow, [easiest.static_head, base.system.static_head, *(head for _, head in in_view)])
    return chart


def _pump_curves(results: Results, wording: Wording) -> dict[str, Trace]:
    """Return the curve of each combination of running pumps, by its label.

    If there are too many, only the base case's and those of single pumps are kept. Pumps in series always run
    together, but each one's own curve is shown too.
    """
    study = results.study
    system = study.base.system
    combinations = list(dict.fromkeys(case.running for case in study.cases))
    if len(combinations) > _MAX_PUMP_CURVES:
        single_pumps = [running for running in combinations if sum(running) == 1]
        combinations = [combinations[0], *single_pumps][:_MAX_PUMP_CURVES]
    curves = {wording.running(running): station_trace(system, study.running_units, running) for running in combinations}
    if study.conditions.house.in_line > 1:
        for unit in study.running_units:
            alone = tuple(int(index == unit.index) for index in range(len(study.units)))
            curves[wording.running(alone)] = station_trace(system, [unit], alone)
    return curves


def _points_to_keep_in_view(results: Results, pump_curves: dict[str, Trace]) -> Trace:
    """Return every operating point, the design point and the pump curves; failing those, the system's last flow."""
    points = [(case.flow, case.head or 0) for case in (*results.cases, *scenario_cases(results)) if case.flow]
    if design := results.study.design:
        points.append((design.flow, design.head))
    for trace in pump_curves.values():
        points += trace
    return points or [(results.system_curve[-1].flow, 0.0)]


def _pump_and_system_curves(results: Results, top_flow: float) -> tuple[Trace, Trace]:
    base = results.study.base
    return (
        station_trace(base.system, results.study.running_units, base.running),
        system_trace(base.system, top_flow, base.running),
    )


def _draw_scenario_curves(chart: Chart, results: Results, wording: Wording, top_flow: float) -> None:
    """Draw the curves that the first scenarios change, since their points would otherwise lie on no curve."""
    base_curves = _pump_and_system_curves(results, top_flow)
    base_head = results.study.base.head
    changed = [name for name, scenario in results.scenarios.items() if scenario.study.base.head != base_head]
    for name, dash_pair in zip(changed, _SCENARIO_DASHES, strict=False):
        curves = _pump_and_system_curves(results.scenarios[name], top_flow)
        keys = ("charts.pump_in", "charts.system_in")
        for key, curve, base_curve, dashes in zip(keys, curves, base_curves, dash_pair, strict=True):
            if curve != base_curve:
                label = wording.locale.text(key, scenario=wording.scenario(name))
                chart.draw(curve, {**canvas.FAINT, "linestyle": dashes}, label)


def _draw_case_points(chart: Chart, results: Results) -> None:
    """Mark the design point and each operating point. A scenario's is left out if it repeats one of the design's."""
    text = chart.locale.text
    study = results.study
    other_points = [(case.flow, case.head) for case in study.cases[1:] if case.flow]
    chart.draw(other_points, canvas.CASE_POINT, text("charts.cases"))

    marked = [(case.flow, case.head) for case in study.cases]
    scenario_points = [(case.flow, case.head) for case in scenario_cases(results) if case.flow]
    chart.draw([point for point in scenario_points if point not in marked], _SCENARIO_POINT, text("charts.scenarios"))

    if study.duty and study.design:
        chart.draw([(study.design.flow, study.design.head)], canvas.DESIGN_POINT, text("charts.design_point"))
    if study.base.flow and study.running_units:
        chart.draw([(study.base.flow, study.base.head)], canvas.OPERATING_POINT, text("charts.operating_point"))
