"""Chooses the cases, the points and the rows that the memorial works through, so that the templates need not."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pumpspec.checks.delivery import FIRE_OVERLOAD_FLOW
from pumpspec.checks.finding import SEVERITY, Check, exceeds, pump_path
from pumpspec.physics.curves import Polynomial
from pumpspec.report.charts.survey import marks_on_profile
from pumpspec.report.html.load_bands import LoadBand, load_bands
from pumpspec.results.whole import Results
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.economics.energy import YearRow
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.operation.cases import Case, Lane
from pumpspec.stages.operation.control import speed_ratios
from pumpspec.stages.operation.intake import SuctionState
from pumpspec.stages.pressure import PressureProfile
from pumpspec.stages.pressure.landmarks import Landmark, ProfilePoint
from pumpspec.stages.pressure.steady import NO_PRESSURE, PressurePoint
from pumpspec.stages.states.no_draw import NoDraw
from pumpspec.stages.system_curve.delivery import Delivery, LineFlow, OutletFlow
from pumpspec.tracing.symbols import KINDS

_MOST_TABLED_POINTS = 30
_MOST_ENDS_AT_REST = 12
_MOST_TABLED_LINES = 60
_MOST_LANDMARKS = 20
_ROWS_NEAR_OPERATING_POINT = 6
# The summary's page has room for this many checks that do not pass.
_SUMMARY_RESERVATIONS = 4
# The cover has room for this many lines of revisions, each with this many characters of description.
_COVER_REVISION_LINES = 8
_DESCRIPTION_WIDTH = 45
# The fields of a case that the table of cases prints.
_CASE_COLUMNS = (
    "running",
    "suction_level",
    "discharge_level",
    "flow",
    "head",
    "shaft_power",
    "npsh_available",
    "npsh_required",
    "speed",
)


@dataclass(frozen=True)
class Outline:
    """The questions that the templates ask about one design's results."""

    results: Results

    def all_cases(self) -> list[Case]:
        """Return the cases of the base and then those of each scenario."""
        return [case for each in self.with_scenarios() for case in each.cases]

    def with_scenarios(self) -> list[Results]:
        """Return the results of the base conditions and then those of each scenario."""
        return [self.results, *self.results.scenarios.values()]

    def no_draw_rows(self) -> list[tuple[Line, float, NoDraw]]:
        """Return each end's highest pressure with no draw, in any scenario. Of many ends, the highest are kept."""
        highest: dict[str, tuple[Line, float, NoDraw]] = {}
        for state in (state for each in self.with_scenarios() for state in each.states.solved.no_draw):
            for end, pressure in state.pressures.items():
                if end.key not in highest or exceeds(pressure, highest[end.key][1]):
                    highest[end.key] = end, pressure, state
        kept = sorted(highest, key=lambda key: -highest[key][1])[:_MOST_ENDS_AT_REST]
        return [row for key, row in highest.items() if key in kept]

    def fire_durations_differ(self) -> bool:
        return len({float(each.spec.fire.duration or 0) for each in self.with_scenarios() if each.spec.fire}) > 1

    def vented_cases(self) -> list[Case]:
        return [case for each in self.with_scenarios() for case in each.states.vented]

    def repeats_base(self, scenario: str) -> bool:
        """Return whether a scenario's cases would print the same rows as the base's."""

        def rows(results: Results) -> list[list[object]]:
            return [[getattr(case, name) for name in _CASE_COLUMNS] for case in results.cases]

        return rows(self.results.scenarios[scenario]) == rows(self.results)

    def load_bands(self, rows: Sequence[YearRow]) -> list[LoadBand]:
        """Return the bands of flow that stand for a load too long to print row by row, and nothing for a
        shorter one.
        """
        return load_bands(rows)

    def attention(self) -> list[tuple[str, Check]]:
        """Return every failed check by name, and as many of the others that do not pass as the summary has room for."""
        worst_first = sorted(self.results.checks.items(), key=lambda item: -SEVERITY[item[1].status])
        failures = sum(check.status == "fail" for _, check in worst_first)
        shown = worst_first[: max(failures, _SUMMARY_RESERVATIONS)]
        return [(name, check) for name, check in shown if check.status != "pass"]

    def revisions_fit_cover(self) -> bool:
        """Return whether the table of revisions is short enough to stand on the cover."""
        revisions = self.results.spec.project.revisions
        lines = sum(1 + len(revision.description or "") // _DESCRIPTION_WIDTH for revision in revisions)
        return lines <= _COVER_REVISION_LINES

    def suction_case(self, check: str) -> tuple[Case, Lane] | None:
        """Return the case and the lane where a check of the suction is at its worst, or None if there is none."""
        finding = self.results.checks[check].finding if check in self.results.checks else None
        if finding is None or finding.case is None:
            return None
        lanes = [lane for lane in finding.case.lanes if lane.suction]
        named = [lane for lane in lanes if finding.subject == pump_path(lane.entry)]
        return (finding.case, (named or lanes)[0]) if lanes else None

    def is_fed_by_pressure(self) -> bool:
        """Return whether the pumps draw from a main under pressure, which has no level for a float switch to follow."""
        suction = self.results.spec.suction
        if not (suction and suction.gauge_pressures) or self.results.study.pipework.is_circuit:
            return False
        return suction.gauge_pressures[0] > 0 and suction.level.min == suction.level.max

    def stop_case(self) -> tuple[Case, Lane, SuctionState] | None:
        """Return the case, the lane and the suction that set the pumps' stop level, or None if there is none."""
        stop_level = self.results.npsh.stop_level
        if stop_level is None:
            return None
        for case in (*self.all_cases(), *self.results.study.year, *self.vented_cases()):
            for lane in case.lanes:
                if lane.suction and lane.suction.stop_level == stop_level:
                    return case, lane, lane.suction
        return None

    def stations(self, case: Case) -> list[PressurePoint]:
        """Return the pressures on the way to the governing end.

        The start of a pipe is left out if it only repeats the end of the one before.
        """
        profile = self.results.pressures.of(case)
        if not profile:
            return []
        worked_pipes = {flow.run for flow in profile.lane.system.worked_pipes}
        distinct: dict[tuple[float | None, ...], PressurePoint] = {}
        for station in profile.stations:
            point = station.point
            if point.run in worked_pipes:
                distinct.setdefault((point.distance, station.pressure, station.highest, point.run.rating), station)
        return list(distinct.values())

    def stays_liquid(self, pressure: float, case: Case) -> bool:
        """Return whether a gauge pressure, in Pa, is above that at which the column separates in this case."""
        return pressure > case.conditions.separation - NO_PRESSURE

    def is_surveyed(self) -> bool:
        """Return whether any pipe on the profile has surveyed elevations."""
        return any(row.point.run.pipe.profile for row in self.results.profile)

    def survey_rows(self) -> list[tuple[ProfilePoint, str]]:
        """Return the points of the profile that its table shows, each with the key of its remark, which may be empty.

        They are the ends of the pipes, the extremes of pressure, and the high and low points. Of too many high or low
        points, the highest and the lowest are kept.
        """
        profile = self.results.profile
        remarks = {row.point: "" for row in profile if row.point.place != "survey"}
        if with_pressure := [row for row in profile if row.pressure is not None]:
            remarks.setdefault(min(with_pressure, key=lambda row: row.pressure or 0).point, "least")
            remarks.setdefault(max(with_pressure, key=lambda row: row.pressure or 0).point, "greatest")
        air_valves, drains = self.survey_marks()
        for air_valve in sorted(air_valves, key=lambda mark: -mark.elevation)[:_MOST_LANDMARKS]:
            remarks[air_valve.point] = "air_valve"
        for drain in sorted(drains, key=lambda mark: mark.elevation)[:_MOST_LANDMARKS]:
            remarks[drain.point] = "drain"
        return [(row, remarks[row.point]) for row in profile if row.point in remarks]

    def survey_marks(self) -> tuple[list[Landmark], list[Landmark]]:
        """Return the air valves and the drains that lie on the profile."""
        return marks_on_profile(self.results)

    def marks_elsewhere(self) -> list[tuple[Landmark, str]]:
        """Return each air valve and drain of the branches that the profile does not follow, with its kind."""
        on_profile = {mark for marks in self.survey_marks() for mark in marks}
        elsewhere = [(mark, "air_valve") for mark in self.results.air_valves if mark not in on_profile]
        elsewhere += [(mark, "drain") for mark in self.results.drains if mark not in on_profile]
        return sorted(elsewhere, key=lambda item: (item[0].pipe, item[0].distance))

    def has_profile(self) -> bool:
        """Return whether any pipe of the discharge states the elevation of its end."""
        return any(
            run.pipe.stated_end is not None for run in self.results.study.pipework.pipes if run.side == "discharge"
        )

    def coefficients(self) -> list[tuple[str, str]]:
        """Return the symbol and the kind of each coefficient of friction that some pipe has."""
        used = {getattr(run.new.coefficient, "symbol", None) for run in self.results.study.pipework.pipes}
        return [(symbol, KINDS[symbol]) for symbol in ("C", "eps", "b") if symbol in used]

    def fire_heads(self) -> list[tuple[str | None, float, float, float | None, float | None]]:
        """Return a row for the base, and for each scenario, in which a single pump is on duty.

        A row has the scenario's name or None, the design flow in m³/s, and three heads in m: the design head, and the
        pump's at shut-off and at overload. Either of the last two is None if the curve does not reach it.
        """
        rows = []
        for name, results in ((None, self.results), *self.results.scenarios.items()):
            design = results.study.design
            units = results.study.running_units
            if design and len(units) == 1 and units[0].entry.count == 1:
                pump = units[0]
                overload_flow = FIRE_OVERLOAD_FLOW * design.flow
                shut_off_head = pump.head(0.0) if pump.covers(0.0) else None
                overload_head = pump.head(overload_flow) if pump.covers(overload_flow) else None
                rows.append((name, design.flow, design.head, shut_off_head, overload_head))
        return rows

    def worst_surge(self) -> PressureProfile | None:
        """Return the profile with the greatest surge in the case that the `surge` check cites, if any."""
        check = self.results.checks.get("surge")
        if not check:
            return None
        in_cited_case = [
            profile
            for results in (self.results, *self.results.scenarios.values())
            for profile in results.pressures.running
            if profile.case is check.finding.case and profile.surge
        ]
        return max(in_cited_case, key=lambda each: (each.surge and each.surge.head_rise) or 0, default=None)

    def speed_limits(self) -> tuple[float, float]:
        """Return the lowest and the highest speed that the drive gives the first pump, in rpm."""
        study = self.results.study
        drive = study.conditions.house.drive
        speed = study.running_units[0].water.maker.speed
        assert drive and speed
        least, most = speed_ratios(drive, study.running_units)
        return least * speed, most * speed

    def tanks(self) -> list[Line]:
        """Return the discharge if it ends in a tank, and each branch that ends in a tank whose level varies."""
        return [
            line
            for line in self.results.study.pipework.lines.values()
            if line.vessel and (not line.name or line.vessel.levels.min != line.vessel.levels.max)
        ]

    def pressure_bands(self) -> list[str]:
        """Return the spec path of each vessel whose pressure is a range."""
        return [path for path, vessel in self.results.study.conditions.vessels.items() if len(vessel.pressures) > 1]

    def vessel_pressure(self, case: Case, path: str) -> float | None:
        """Return the gauge pressure, in Pa, of the vessel at `path` in this case, or None if the case lacks it."""
        conditions = case.conditions
        if path not in conditions.vessels:
            return None
        return conditions.vessels[path].pressure - conditions.site.atmospheric_pressure

    def level(self, case: Case, tank: Line) -> float | None:
        """Return the level, in m, of a tank in this case, or None if the case does not deliver to it."""
        return next((level for line, level in case.system.levels.items() if line.path == tank.path), None)

    def lines(self, delivery: Delivery) -> list[LineFlow]:
        """Return the lines to tabulate. Of a large tree, they are the governing path and the first of the others."""
        shown = {*delivery.path, *list(delivery.lines)[:_MOST_TABLED_LINES]}
        return [state for line, state in delivery.lines.items() if line in shown]

    def laterals(self, delivery: Delivery) -> list[LineFlow]:
        """Return, of the open lines with outlets along them, the one that governs and the most uneven in pressure."""

        def pressure_range(lateral: LineFlow) -> float:
            # Rounding makes the first of several equal laterals the one that is chosen.
            return float(round(np.ptp([outlet.pressure for outlet in lateral.outlets]), 3))

        laterals = [state for line, state in delivery.lines.items() if line.stated.spreads and state.is_open]
        most_uneven = max(laterals, key=pressure_range, default=None)
        return [state for state in laterals if state is most_uneven or state.line is delivery.governing]

    def outlet_rows(self, state: LineFlow) -> list[tuple[int, float, OutletFlow, float]]:
        """Return rows of an outlet's number, its distance along the pipe, the outlet, and the loss since the last row.

        The distance and the loss are in m. Of many outlets, only a spread is shown, with the first and the worst.
        """
        outlets = state.outlets
        count = len(outlets)
        length = state.line.runs[-1].pipe.length
        worst = min(range(count), key=lambda index: outlets[index].pressure) + 1
        step = math.ceil(count / _MOST_TABLED_POINTS)
        numbers = sorted({1, worst, *range(count, 0, -step)})
        rows = []
        for previous, number in pairwise([0, *numbers]):
            loss = sum(outlet.reach_loss for outlet in outlets[previous:number])
            rows.append((number, length * number / count, outlets[number - 1], loss))
        return rows

    def maker_rows(self, unit: PumpUnit) -> list[tuple[float, dict[str, float]]]:
        """Return the maker's table as each flow with its values by column.

        Of a long table, only a spread of rows is kept, with those next to the operating point.
        """
        data = unit.water.maker.data
        rows: dict[float, dict[str, float]] = {}
        for name, points in data.columns.items() if data else ():
            for flow, value in zip(points.flows, points.values, strict=True):
                rows.setdefault(flow, {})[name] = value
        flows = sorted(rows)
        step = math.ceil(len(flows) / _MOST_TABLED_POINTS) or 1
        shown = {*flows[::step], *flows[-1:]}
        if operating_flow := self.results.pumps[unit.index].flow:
            nearest_first = sorted(flows, key=lambda flow: abs(unit.from_maker(flow) - operating_flow))
            shown.update(nearest_first[:_ROWS_NEAR_OPERATING_POINT])
        return [(flow, rows[flow]) for flow in sorted(shown)]

    def is_abridged(self, unit: PumpUnit) -> bool:
        """Return whether the maker's table is too long to be printed whole."""
        data = unit.water.maker.data
        columns = data.columns.values() if data else ()
        return len({flow for points in columns for flow in points.flows}) > _MOST_TABLED_POINTS

    def polynomials(self, unit: PumpUnit) -> list[Polynomial]:
        """Return those of a pump's curves of head, efficiency and NPSH that are polynomials."""
        maker = unit.water.maker
        return [curve for curve in (maker.head, maker.efficiency, maker.npsh) if isinstance(curve, Polynomial)]
