"""The figures that a template can ask for."""

from collections.abc import Callable
from dataclasses import dataclass

from markupsafe import Markup

from pumpspec.report.charts.canvas import Chart, house_style
from pumpspec.report.charts.control import control_chart
from pumpspec.report.charts.costs import cost_chart
from pumpspec.report.charts.coverage import coverage_chart
from pumpspec.report.charts.elevation import elevation_schematic
from pumpspec.report.charts.lateral import lateral_chart
from pumpspec.report.charts.performance import performance_chart
from pumpspec.report.charts.plan import plan_schematic
from pumpspec.report.charts.profile import profile_chart
from pumpspec.report.charts.station import station_chart, summary_chart, system_chart
from pumpspec.report.charts.surge import envelope_chart, history_chart
from pumpspec.report.charts.survey import survey_chart
from pumpspec.report.charts.tree import tree_schematic
from pumpspec.report.charts.wet_well import wet_well_section
from pumpspec.report.words.wording import Wording
from pumpspec.results.whole import Results
from pumpspec.stages.pressure.transient.event import Event
from pumpspec.stages.system_curve.delivery import LineFlow


def drawn(name: str, build: Callable[[], Chart | None]) -> Markup:
    """Build a chart in the house style and return it as inline SVG, or return nothing if `build` gives None.

    `name` prefixes the ids in the SVG, and must be unique in the page.
    """
    with house_style():
        chart = build()
        return Markup(chart.svg(name) if chart else "")


@dataclass(frozen=True)
class Figures:
    """The `figures` of the templates. Each method returns inline SVG, or nothing if the design has nothing to show."""

    results: Results
    wording: Wording

    def elevation(self) -> Markup:
        """Draw the installation: in elevation if it is a plain main, and otherwise as a tree of branches."""
        if self.results.study.pipework.is_plain:
            return Markup(elevation_schematic(self.results, self.wording))
        return Markup(tree_schematic(self.results, self.wording))

    def plan(self) -> Markup:
        """Draw how several pumps are joined."""
        return Markup(plan_schematic(self.results, self.wording))

    def wet_well(self) -> Markup:
        """Draw a section of the wet well."""
        return Markup(wet_well_section(self.results, self.wording.locale))

    def lateral(self, state: LineFlow) -> Markup:
        """Chart the pressure at the outlets along one lateral."""
        line_number = list(self.results.study.pipework.lines).index(state.line.path)
        return drawn(f"lateral{line_number}", lambda: lateral_chart(state, self.wording.locale))

    def survey(self) -> Markup:
        """Chart the profile of a surveyed main."""
        return drawn("survey", lambda: survey_chart(self.results, self.wording.locale))

    def costs(self) -> Markup:
        """Chart the cost of each priced pipe size."""
        return drawn("costs", lambda: cost_chart(self.results, self.wording.locale))

    def summary(self) -> Markup:
        """Chart the base case for the summary's page."""
        if not self.results.system_curve[-1].flow:
            return Markup()
        return drawn("summary", lambda: summary_chart(self.results, self.wording.locale))

    def system(self) -> Markup:
        """Chart the system curve alone."""
        return drawn("system", lambda: system_chart(self.results, self.wording.locale))

    def performance(self, index: int) -> Markup:
        """Chart the curves of the pump entry at `index`."""
        unit = self.results.study.base_units[index]
        if not (unit and unit.has_curves):
            return Markup()
        return drawn(f"pump{index}", lambda: performance_chart(self.results, unit, self.wording.locale))

    def station(self) -> Markup:
        """Chart the running pumps against the system in every case."""
        return drawn("station", lambda: station_chart(self.results, self.wording))

    def control(self) -> Markup:
        """Chart the station under its drive or its control valve."""
        return drawn("control", lambda: control_chart(self.results, self.wording))

    def coverage(self) -> Markup:
        """Chart the fields of the catalogue pumps near the duty."""
        selection = self.results.selection
        if not selection:
            return Markup()
        return drawn("coverage", lambda: coverage_chart(self.results, selection, self.wording.locale))

    def profile(self) -> Markup:
        """Chart the hydraulic grade line of the base case."""
        profile = self.results.pressures.of(self.results.study.base)
        return drawn("profile", lambda: profile_chart(profile, self.wording.locale))

    def surge(self, event: Event) -> Markup:
        """Chart the envelopes of head of one power failure."""
        name = "protected" if event.is_protected else "surge"
        return drawn(name, lambda: envelope_chart(event, self.wording.locale))

    def history(self, event: Event) -> Markup:
        """Chart one power failure against time."""
        return drawn("history", lambda: history_chart(event, self.wording.locale))
