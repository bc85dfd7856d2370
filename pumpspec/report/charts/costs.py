"""The chart of cost against pipe size, for a main whose sizes are priced."""

from pumpspec.report.charts import canvas
from pumpspec.report.charts.canvas import Axis, Chart, Panel
from pumpspec.report.words.locale import Locale
from pumpspec.results.whole import Results

_LIFE_CYCLE = {**canvas.PUMP, "marker": "o", "markersize": 3}
_FAILED_POINT = {**canvas.CASE_POINT, "marker": "x", "markersize": 7}


def cost_chart(results: Results, locale: Locale) -> Chart | None:
    """Chart the investment, the energy cost and their sum, in thousands. Return None with under two priced sizes."""
    sizes = [
        size for size in results.sizing.alternatives if size.life_cycle is not None and size.investment is not None
    ]
    if len(sizes) < 2:
        return None
    text = locale.text
    chart = Chart(locale, Axis(text("charts.bore"), "diameter"), [Panel(text("charts.cost"), "thousands", 2.3)])

    def in_thousands(cost: float | None) -> float:
        return (cost or 0) / 1000

    investment = [(size.inner_diameter, in_thousands(size.investment)) for size in sizes]
    energy = [(size.inner_diameter, in_thousands((size.life_cycle or 0) - (size.investment or 0))) for size in sizes]
    life_cycle = [(size.inner_diameter, in_thousands(size.life_cycle)) for size in sizes]
    failed = [point for point, size in zip(life_cycle, sizes, strict=True) if size.failed]
    chosen = [point for point, size in zip(life_cycle, sizes, strict=True) if size.chosen]

    chart.draw(investment, canvas.SYSTEM, text("charts.investment"))
    chart.draw(energy, canvas.DOTTED, text("charts.energy_cost"))
    chart.draw(life_cycle, _LIFE_CYCLE, text("charts.life_cycle"))
    chart.draw(failed, _FAILED_POINT, text("charts.failed"))
    chart.draw(chosen, canvas.DESIGN_POINT, text("charts.chosen"))
    chart.axes[0].set_ylim(bottom=0)
    return chart
