"""The piezometric line drawn over the discharge pipe."""

from pumpspec.report.charts import canvas
from pumpspec.report.charts.canvas import Chart
from pumpspec.report.locale import Locale
from pumpspec.results.whole import Results
from pumpspec.stages.profile import discharge_stations, surface_head


def profile_chart(results: Results, locale: Locale) -> Chart | None:
    base, installation = results.study.base, results.study.installation
    length = sum(run.pipe.length for run in installation.discharge)
    if (branch := base.busiest_branch) is None or not length:
        return None
    chart = Chart(locale, (locale.text("charts.distance"), "length"), [(locale.text("charts.elevation"), "head", 2.7)])
    stations = discharge_stations(base, branch)
    static = surface_head(installation, "discharge", base.discharge_level)
    ground = {"color": canvas.INK, "linewidth": 1.7, "marker": "o", "markersize": 3}
    chart.draw(
        [(each.distance, each.elevation) for each in stations if each.surveyed], ground, locale.text("charts.pipe")
    )
    piezometric = [*((each.distance, each.head) for each in stations), (length, static)]
    chart.draw(piezometric, {**canvas.PUMP, "linewidth": 1.3}, locale.text("charts.piezometric"))
    chart.draw([(0, static), (length, static)], canvas.SYSTEM, locale.text("charts.static_level"))
    if results.surge and results.surge.head_rise is not None:
        rise, fading = results.surge.head_rise, results.surge.critical_length or 0
        for sign in (1, -1):
            envelope = [(0, static + sign * rise), (length - fading, static + sign * rise), (length, static)]
            chart.draw(envelope, {**canvas.FAINT, "color": canvas.INK}, locale.text("charts.surge"))
    chart.axes[0].set_xlim(-0.01 * length, 1.01 * length)
    return chart
