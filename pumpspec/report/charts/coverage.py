"""The coverage chart, or diagrama de tijolos: the field of each catalogue pump near the duty, for water.

A family is one pump with all its impellers. Its field is the area of flow and head that those impellers cover.
"""

import math
from collections import defaultdict
from itertools import cycle
from typing import Any, NamedTuple

from pumpspec.catalog.audit import audit
from pumpspec.catalog.lookup import Listed
from pumpspec.report.charts import canvas
from pumpspec.report.charts.canvas import Axis, Chart, Panel, evenly_spaced
from pumpspec.report.charts.traces import Trace
from pumpspec.report.words.locale import Locale
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import Invalid
from pumpspec.stages.correction.water_curves import maker_curves
from pumpspec.stages.selection.outcomes import Selection
from pumpspec.stages.selection.speed_and_trim import GREATEST_CUT

_MAX_FIELDS = 14
_SHORTLISTED_FIELD = {**canvas.PUMP, "linewidth": 1.2, "zorder": 3}
_OTHER_FIELD = {"color": "#ababab", "linewidth": 0.6}
_BEST_FIELD_FILL = "#cfdbe8"
# An axis whose greatest value is this many times its least gets fewer ticks in each decade.
_WIDE_RANGE = 30


class _Model(NamedTuple):
    """What tells one family from another within a catalogue."""

    manufacturer: str | None
    name: str | None
    speed: float | None
    stages: float | None


class _Family(NamedTuple):
    model: _Model
    curves: list[Listed]


def coverage_chart(results: Results, selection: Selection, locale: Locale) -> Chart | None:
    """Chart the fields of the shortlisted pumps and of those nearest the duty. Return None with no positive duty."""
    duty = _water_duty(results, selection)
    if duty is None:
        return None
    text = locale.text
    chart = Chart(locale, Axis(text("charts.pump_flow"), "flow"), [Panel(text("charts.head"), "head", 2.4)])
    shortlist = _shortlisted_models(selection)
    dashes = cycle(canvas.DASHES)
    in_view = [duty]
    for model, curves in _families_to_draw(selection, shortlist, duty):
        outline = _field_outline(results, selection, curves)
        in_view += outline
        if model not in shortlist:
            chart.draw(outline, _OTHER_FIELD, text("charts.other_models"))
            continue
        chart.draw(outline, {**_SHORTLISTED_FIELD, "linestyle": next(dashes)}, _label(model, locale))
        is_closed = bool(outline) and outline[0] == outline[-1]
        if is_closed and model == shortlist[0]:
            flows = [chart.x(flow) for flow, _ in outline]
            chart.axes[0].fill(flows, [head for _, head in outline], color=_BEST_FIELD_FILL, zorder=0)
    duty_label = "charts.water_duty" if results.design.water_equivalent else "charts.design_point"
    chart.draw([duty], canvas.DESIGN_POINT, text(duty_label))
    _use_log_axes(chart, in_view)
    return chart


def _water_duty(results: Results, selection: Selection) -> tuple[float, float] | None:
    """Return one pump's flow and head, as their equivalent in water for a viscous liquid; None with no head."""
    if selection.duty is None:
        return None
    flow, head = selection.duty
    if head <= 0:
        return None
    equivalent = results.design.water_equivalent
    if equivalent and equivalent.c_q and equivalent.c_h:
        return flow / equivalent.c_q, head / equivalent.c_h
    return flow, head


def _shortlisted_models(selection: Selection) -> list[_Model]:
    """Return each model of the shortlist once, best first."""
    pumps = [candidate.water.maker.data for candidate in selection.candidates]
    return list(dict.fromkeys(_Model(data.manufacturer, data.model, data.speed, data.stages) for data in pumps if data))


def _families_to_draw(selection: Selection, shortlist: list[_Model], duty: tuple[float, float]) -> list[_Family]:
    """Return the shortlisted families by rank, then as many others as fit, nearest to the duty first."""
    curves_by_family: dict[tuple[Any, ...], list[Listed]] = defaultdict(list)
    for curve in sorted(selection.listed, key=lambda curve: (_distance_from_duty(curve, duty), curve.order)):
        curves_by_family[curve.family].append(curve)
    families = [_Family(_Model(*model), curves) for (_catalog, *model), curves in curves_by_family.items()]

    def rank(family: _Family) -> int:
        return shortlist.index(family.model) if family.model in shortlist else len(shortlist)

    return sorted(families, key=rank)[:_MAX_FIELDS]


def _distance_from_duty(curve: Listed, duty: tuple[float, float]) -> float:
    """Return the distance from a curve's middle point to the duty on logarithmic axes; infinite if it is off them."""
    catalog = curve.catalog
    middle_row = (catalog.starts[curve.position] + catalog.starts[curve.position + 1]) // 2
    flow = float(catalog.rows["flow"][middle_row])
    head = float(catalog.rows["head"][middle_row])
    duty_flow, duty_head = duty
    if flow > 0 and head > 0:
        return math.hypot(math.log(flow / duty_flow), math.log(head / duty_head))
    return math.inf


def _field_outline(results: Results, selection: Selection, curves: list[Listed]) -> Trace:
    """Return the closed outline of a family's field, from its largest impeller down to its smallest.

    The field of a pump with one impeller reaches down to its deepest trim. If the diameter of that impeller is
    unknown it cannot be trimmed, and its curve alone is returned.
    """
    smallest_first = sorted(curves, key=lambda curve: curve.order)
    top = _first_usable_edge(results, selection, smallest_first[::-1])
    bottom = _first_usable_edge(results, selection, smallest_first)
    if bottom == top:
        if not smallest_first[0].facts["impeller"]:
            return top
        diameter_ratio = 1 - GREATEST_CUT
        bottom = [(flow * diameter_ratio, head * diameter_ratio**2) for flow, head in top]
    return [*top, *reversed(bottom), *top[:1]]


def _first_usable_edge(results: Results, selection: Selection, curves: list[Listed]) -> Trace:
    for curve in curves:
        if edge := _field_edge(results, selection, curve):
            return edge
    return []


def _field_edge(results: Results, selection: Selection, curve: Listed) -> Trace:
    """Return one impeller's head curve over its preferred operating region, or nothing if its data are faulty.

    A curve that shows no best efficiency point is returned over all its data.
    """
    data = curve.data()
    try:
        if audit(data):
            return []
        maker = maker_curves(results.spec.pumps[selection.entry], selection.entry, data)
    except Invalid:
        return []
    if maker is None:
        return []
    min_flow, max_flow = maker.head.low, maker.head.high
    if maker.best_flow:
        region = results.spec.criteria.operating_region
        min_flow = max(min_flow, region.min * maker.best_flow)
        max_flow = min(max_flow, region.max * maker.best_flow)
    # Logarithmic axes can show only positive values.
    points = [(flow, maker.head.at(flow)) for flow in evenly_spaced(min_flow, max_flow, 12) if flow > 0]
    return [(flow, head) for flow, head in points if head > 0]


def _label(model: _Model, locale: Locale) -> str:
    parts = [model.name or ""]
    if model.speed:
        parts.append(locale.quantity(model.speed, "speed"))
    if model.stages and model.stages > 1:
        parts.append(locale.text("summary.stages", stages=model.stages))
    return ", ".join(parts)


def _use_log_axes(chart: Chart, in_view: Trace) -> None:
    """Make both axes logarithmic, with limits a little beyond the points `in_view`."""
    from matplotlib.ticker import LogLocator, NullLocator

    axes = chart.axes[0]
    flows = [chart.x(flow) for flow, _ in in_view]
    heads = [head for _, head in in_view]
    axes.set(
        xscale="log",
        yscale="log",
        xlim=(min(flows) / 1.15, max(flows) * 1.15),
        ylim=(min(heads) / 1.12, max(heads) * 1.12),
    )
    for axis, values in ((axes.xaxis, flows), (axes.yaxis, heads)):
        ticks_in_decade = (1, 1.5, 2, 3, 4, 5, 7) if max(values) / min(values) < _WIDE_RANGE else (1, 2, 5)
        axis.set_major_locator(LogLocator(subs=ticks_in_decade, numticks=99))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter(chart.tick_label)
