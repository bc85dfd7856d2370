"""Makes the revision note: comparisons as a PDF, with the old and the new curves on one chart."""

from collections.abc import Sequence
from functools import partial

from markupsafe import Markup

from pumpspec.diff.comparison import Comparison
from pumpspec.diff.narrative import locale_of, narrate
from pumpspec.report.charts import canvas
from pumpspec.report.charts.canvas import Chart
from pumpspec.report.charts.figures import drawn
from pumpspec.report.charts.station import frame, head_chart
from pumpspec.report.charts.traces import station_trace, system_trace
from pumpspec.report.html.memorial import document_html
from pumpspec.report.pdf.engines import to_pdf
from pumpspec.report.words.locale import Locale
from pumpspec.report.words.wording import Wording
from pumpspec.results.whole import Results
from pumpspec.spec.meaning import fingerprint
from pumpspec.spec.models.root import Spec

_OLD_CURVE_STYLE = {"color": "#9a9a9a", "linewidth": 3.0, "zorder": 2}
# How far the axes reach, as multiples of the largest flow and head shown. With no pump curve, the flow axis has to show
# the system curve well past the duty.
_FLOW_MARGIN_WITH_PUMP = 1.04
_FLOW_MARGIN_WITHOUT_PUMP = 1.4
_HEAD_MARGIN = 1.15
# The styles of the pump curve, the system curve and the duty point of each revision.
_STYLES = {
    "old": (
        canvas.PUMP | _OLD_CURVE_STYLE,
        canvas.SYSTEM | _OLD_CURVE_STYLE | {"linestyle": (0, (1, 1))},
        canvas.DESIGN_POINT | {"marker": "o"},
    ),
    "new": (canvas.PUMP, canvas.SYSTEM, canvas.OPERATING_POINT),
}


def _duty_point(results: Results) -> list[tuple[float, float]]:
    """Return the flow and head of the operating point, else of the design point, as a trace of one point or none."""
    duty = results.operating_point or results.design
    return [(duty.flow, duty.head)] if duty.flow and duty.head is not None else []


def _curves_chart(old: Results, new: Results, locale: Locale) -> Chart:
    """Draw the pump curve, the system curve and the duty of both revisions, with the old ones in grey."""
    sides = {"old": old, "new": new}
    pump_curves = {
        name: station_trace(results.study.base.system, results.study.running_units, results.study.base.running)
        for name, results in sides.items()
    }
    duty_points = {name: _duty_point(results) for name, results in sides.items()}
    points = [point for trace in (*pump_curves.values(), *duty_points.values()) for point in trace]
    largest_flow = max(flow for flow, _ in points) if points else new.system_curve[-1].flow
    top_flow = largest_flow * (_FLOW_MARGIN_WITH_PUMP if any(pump_curves.values()) else _FLOW_MARGIN_WITHOUT_PUMP)
    chart = head_chart(locale)
    for name, results in sides.items():
        pump_style, system_style, point_style = _STYLES[name]
        base = results.study.base
        system_curve = system_trace(base.system, top_flow, base.running)
        chart.draw(pump_curves[name], pump_style, locale.text(f"diff.chart.pump_{name}"))
        chart.draw(system_curve, system_style, locale.text(f"diff.chart.system_{name}"))
        chart.draw(duty_points[name], point_style, locale.text(f"diff.chart.point_{name}"))
    heads = [old.design.static_head, new.design.static_head, *(_HEAD_MARGIN * head for _, head in points)]
    frame(chart, top_flow, heads)
    return chart


def as_pdf(comparisons: Sequence[Comparison], language: str | None, engine: str | None = None) -> bytes:
    """Return the note as a PDF. A note about one design carries its title block, and one about several has none."""
    first = comparisons[0]
    locale = locale_of(first, language)
    only_design = first.new if len(comparisons) == 1 and isinstance(first.new, Results) else None
    stories = []
    for position, comparison in enumerate(comparisons):
        old, new = comparison.old, comparison.new
        chart = Markup()
        fingerprints = ""
        if isinstance(old, Results) and isinstance(new, Results) and comparison.state == "changed":
            chart = drawn(f"revision{position}", partial(_curves_chart, old, new, locale))
            fingerprints = locale.text("diff.fingerprints", old=fingerprint(old.spec), new=fingerprint(new.spec))
        stories.append((narrate(comparison, locale.language), chart, fingerprints))
    spec = only_design.spec if only_design else Spec.model_construct()
    html = document_html(
        lambda templates: templates.render("revision.html", stories=stories),
        Wording(spec, locale),
        only_design,
        for_pdf=True,
    )
    return to_pdf(html, engine)
