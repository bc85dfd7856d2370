"""The chart of the pressure along a lateral, which is a pipe that feeds evenly spaced outlets."""

from pumpspec.report.charts import canvas
from pumpspec.report.charts.canvas import Axis, Chart, Panel
from pumpspec.report.words.locale import Locale
from pumpspec.stages.system_curve.delivery import LineFlow

# With more outlets than this, their markers would run together.
_MAX_MARKED_OUTLETS = 60


def lateral_chart(state: LineFlow, locale: Locale) -> Chart:
    """Chart the pressure at each outlet against the rated pressure. A dry outlet leaves a gap."""
    text = locale.text
    stated_outlet = state.line.stated.outlet
    assert stated_outlet
    length = state.line.runs[-1].pipe.length
    count = len(state.outlets)
    panel = Panel(text("charts.outlet_pressure"), "water_column", 1.9)
    chart = Chart(locale, Axis(text("charts.along_lateral"), "length"), [panel])

    pressures = [
        (length * number / count, outlet.pressure if outlet.flow else None)
        for number, outlet in enumerate(state.outlets, 1)
    ]
    markers = {"marker": "o", "markersize": 3.5} if count <= _MAX_MARKED_OUTLETS else {}
    chart.draw(pressures, {**canvas.PUMP, **markers}, text("charts.outlets"))
    if rated := stated_outlet.pressure:
        chart.draw([(0, rated), (length, rated)], canvas.SYSTEM, text("charts.rated_pressure"))
    chart.axes[0].set_xlim(0, 1.01 * length)
    return chart
