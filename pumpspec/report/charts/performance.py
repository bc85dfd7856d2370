"""The chart of one pump's head, efficiency, power and NPSH against its flow."""

from collections.abc import Callable

from pumpspec.report.charts import canvas
from pumpspec.report.charts.canvas import FLOW_AXIS_MARGIN, Axis, Chart, Panel, evenly_spaced
from pumpspec.report.charts.traces import SYSTEM_CURVE_POINTS
from pumpspec.report.words.locale import Locale
from pumpspec.results.whole import Results
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.npsh import Intake
from pumpspec.stages.system_curve.point import suction_point

# Each attribute of a pump's point that can have a panel, with its kind of quantity and the panel's height in inches.
_PANELS = {
    "head": ("head", 2.6),
    "efficiency": ("share", 1.15),
    "shaft_power": ("power", 1.15),
    "npsh_required": ("head", 1.15),
}
_NPSH_AVAILABLE = {**canvas.SYSTEM, "linestyle": canvas.DASH_DOT_DOT}


def performance_chart(results: Results, unit: PumpUnit, locale: Locale) -> Chart:
    """Chart a pump as it runs, with a panel for each quantity that its data give."""
    points = [unit.at(flow) for flow in evenly_spaced(unit.low, unit.high, 80)]
    quantities = [name for name in _PANELS if any(getattr(point, name) for point in points)]
    is_only_pump = len(results.study.base.running) * unit.entry.count == 1
    flow_axis = Axis(locale.text("charts.flow" if is_only_pump else "charts.pump_flow"), "flow")
    panels = [Panel(locale.text(f"charts.{name}"), *_PANELS[name]) for name in quantities]
    chart = Chart(locale, flow_axis, panels, beside=True)

    pump_label = locale.text("charts.pump_corrected" if unit.factors else "charts.pump")
    for panel, name in enumerate(quantities):
        chart.draw([(point.flow, getattr(point, name)) for point in points], canvas.PUMP, pump_label, panel)
        _shade_preferred_region(chart, panel, results, unit)
    _draw_maker_curves(chart, unit, quantities)

    # The top of each panel is read before the system curve is drawn, which may climb far above the pump's.
    tops = [axes.dataLim.y1 for axes in chart.axes]
    top_flow = _top_flow(results, unit)
    if _all_pumps_are_alike(results):
        _draw_system(chart, results, unit, quantities, top_flow)
        tops[0] = max(tops[0], _head_asked_of_each_pump(results, unit))
        if quantities[-1] == "npsh_required":
            tops[-1] = chart.axes[-1].dataLim.y1

    pump = results.pumps[unit.index]
    for panel, name in enumerate(quantities):
        if pump.flow:
            point = (pump.flow, getattr(pump, name))
            chart.draw([point], canvas.OPERATING_POINT, locale.text("charts.operating_point"), panel)
        axes = chart.axes[panel]
        axes.set_ylim(1.1 * min(0, axes.dataLim.y0), 1.12 * tops[panel])
    chart.axes[0].set_xlim(0, chart.x(top_flow))
    return chart


def _all_pumps_are_alike(results: Results) -> bool:
    """Return whether there is one pump entry. Only then does one pump's share of the system have a meaning."""
    return len(results.pumps) == 1


def _top_flow(results: Results, unit: PumpUnit) -> float:
    """Return the end of the flow axis in m³/s, past every curve of the pump and past the design point."""
    maker_max_flow = unit.water.maker.head.high
    flows = [unit.high, maker_max_flow, unit.water.scaled(maker_max_flow)]
    if results.study.design and _all_pumps_are_alike(results):
        flows.append(results.study.design.pump_flow)
    return FLOW_AXIS_MARGIN * max(flows)


def _head_asked_of_each_pump(results: Results, unit: PumpUnit) -> float:
    """Return one pump's share of the static head or of the design head, whichever is greater, in m."""
    design = results.study.design
    _, pumps_in_series = results.study.conditions.house.identical_pumps(unit.index)
    return max(results.design.static_head, design.head if design else 0) / pumps_in_series


def _shade_preferred_region(chart: Chart, panel: int, results: Results, unit: PumpUnit) -> None:
    if not (unit.best_flow and "operating_region" in results.checks):
        return
    region = results.spec.criteria.operating_region
    left = chart.x(region.min * unit.best_flow)
    right = chart.x(region.max * unit.best_flow)
    label = chart.locale.text("charts.region")
    chart.axes[panel].axvspan(left, right, color=canvas.LIGHT, linewidth=0, zorder=0, label=label)


def _draw_maker_curves(chart: Chart, unit: PumpUnit, quantities: list[str]) -> None:
    """Draw the maker's points, and the maker's curve too if speed, trim or viscosity moves the pump off it.

    If the curve is both rescaled and corrected for viscosity, the step between the two is drawn as well.
    """
    text = chart.locale.text
    water = unit.water
    maker = water.maker
    points_label = text("charts.model_points" if maker.data and maker.data.modelled else "charts.maker_points")
    for name, curve in (("head", maker.head), ("efficiency", maker.efficiency), ("npsh_required", maker.npsh)):
        if curve is None or name not in quantities:
            continue
        panel = quantities.index(name)
        flows = evenly_spaced(curve.low, curve.high)
        chart.draw(list(zip(curve.flows, curve.values, strict=True)), canvas.MAKER_POINT, points_label, panel)
        if water.ratio or unit.factors:
            label = text("charts.original" if unit.factors else "charts.original_water")
            chart.draw([(flow, curve.at(flow)) for flow in flows], canvas.FAINT, label, panel)
        if water.ratio and unit.factors and name != "npsh_required":
            value_at: Callable[[float], float | None] = water.head if name == "head" else water.efficiency
            rescaled = [(flow, value_at(flow)) for flow in map(water.scaled, flows)]
            chart.draw(rescaled, canvas.FAINT_DASH_DOT, text("charts.water_as_run"), panel)


def _draw_system(chart: Chart, results: Results, unit: PumpUnit, quantities: list[str], top_flow: float) -> None:
    """Draw the system curve, the design point and the NPSH available, as one of several identical pumps sees them."""
    text = chart.locale.text
    study = results.study
    system = study.base.system
    count = int(unit.entry.count)
    pumps_in_parallel, pumps_in_series = study.conditions.house.identical_pumps(unit.index)
    flows = evenly_spaced(0, top_flow, SYSTEM_CURVE_POINTS)
    heads = system.heads([pumps_in_parallel * flow for flow in flows], pumps_in_parallel)

    if count > 1:
        label = text("charts.system_per_pump")
    else:
        label = text("charts.system_throttled" if study.base.valve_loss else "charts.system")
    chart.draw([(flow, head / pumps_in_series) for flow, head in zip(flows, heads, strict=True)], canvas.SYSTEM, label)
    if study.duty and study.design:
        design_point = (study.design.pump_flow, study.design.head / pumps_in_series)
        chart.draw([design_point], canvas.DESIGN_POINT, text("charts.design_point"))
    if "npsh_required" in quantities and results.spec.suction:
        intake = Intake(results.spec.suction, results.spec.criteria)
        points = [suction_point(system, pumps_in_parallel * flow, flow) for flow in flows]
        available = [(point.pump_flow, intake.state(system, point, unit.index, None).available) for point in points]
        chart.draw(available, _NPSH_AVAILABLE, text("charts.npsh_available"), quantities.index("npsh_required"))
