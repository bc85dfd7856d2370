"""The figures that a template can ask for."""

from collections.abc import Callable
from dataclasses import dataclass

from markupsafe import Markup

from pumpspec.report.charts.canvas import Chart, house_style
from pumpspec.report.charts.control import control_chart
from pumpspec.report.charts.costs import cost_chart
from pumpspec.report.charts.coverage import coverage_chart
from pumpspec.report.charts.elevation import elevation
from pumpspec.report.charts.performance import performance_chart
from pumpspec.report.charts.plan import plan
from pumpspec.report.charts.profile import profile_chart
from pumpspec.report.charts.station import station_chart, summary_chart, system_chart
from pumpspec.report.charts.surge import envelope_chart, history_chart
from pumpspec.report.charts.survey import survey_chart
from pumpspec.report.charts.tree import lateral_chart, tree
from pumpspec.report.charts.wet_well import wet_well_section
from pumpspec.report.words.wording import Wording
from pumpspec.results.whole import Results
from pumpspec.stages.pressure.transient.event import Event
from pumpspec.stages.system_curve.delivery import LineFlow


def drawn(name: str, build: Callable[[], Chart | None]) -> Markup:
    with house_style():
        chart = build()
        return Markup(chart.svg(name) if chart else "")


@dataclass(frozen=True)
class Figures:
    """Each is inline SVG, or empty if the design gives it nothing to show."""

    results: Results
    wording: Wording

    def elevation(self) -> Markup:
        return Markup((elevation if self.results.study.pipework.is_plain else tree)(self.results, self.wording))

    def lateral(self, state: LineFlow) -> Markup:
        name = f"lateral{list(self.results.study.pipework.lines).index(state.line.path)}"
        return drawn(name, lambda: lateral_chart(state, self.wording.locale))

    def wet_well(self) -> Markup:
        return Markup(wet_well_section(self.results, self.wording.locale))

    def survey(self) -> Markup:
        return drawn("survey", lambda: survey_chart(self.results, self.wording.locale))

    def costs(self) -> Markup:
        return drawn("costs", lambda: cost_chart(self.results, self.wording.locale))

    def plan(self) -> Markup:
        return Markup(plan(self.results, self.wording))

    def summary(self) -> Markup:
        results = self.results
        return drawn(
            "summary", lambda: summary_chart(results, self.wording.locale) if results.system_curve[-1].flow else None
        )

    def system(self) -> Markup:
        return drawn("system", lambda: system_chart(self.results, self.wording.locale))

    def performance(self, index: int) -> Markup:
        unit = self.results.study.base_units[index]
        return drawn(
            f"pump{index}",
            lambda: performance_chart(self.results, unit, self.wording.locale) if unit and unit.has_curves else None,
        )

    def station(self) -> Markup:
        return drawn("station", lambda: station_chart(self.results, self.wording))

    def control(self) -> Markup:
        return drawn("control", lambda: control_chart(self.results, self.wording))

    def coverage(self) -> Markup:
        selection = self.results.selection
        return drawn(
            "coverage", lambda: coverage_chart(self.results, selection, self.wording.locale) if selection else None
        )

    def profile(self) -> Markup:
        base = self.results.pressures.of(self.results.study.base)
        return drawn("profile", lambda: profile_chart(base, self.wording.locale))

    def surge(self, event: Event) -> Markup:
        return drawn("protected" if event.is_protected else "surge", lambda: envelope_chart(event, self.wording.locale))

    def history(self, event: Event) -> Markup:
        return drawn("history", lambda: history_chart(event, self.wording.locale))
