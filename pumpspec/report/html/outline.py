"""Picks, among the cases, those that the memorial works through."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pumpspec.checks.delivery import FIRE_OVERLOAD_FLOW
from pumpspec.checks.finding import SEVERITY, Check, pump_path
from pumpspec.physics.curves import FittedCurve, Polynomial
from pumpspec.report.charts.survey import marks_on_profile
from pumpspec.results.whole import Results
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.operation.cases import Case, Lane
from pumpspec.stages.operation.control import speed_ratios
from pumpspec.stages.operation.intake import SuctionState
from pumpspec.stages.pressure import PressureProfile
from pumpspec.stages.pressure.landmarks import Landmark, ProfilePoint
from pumpspec.stages.pressure.steady import NO_PRESSURE, PressurePoint
from pumpspec.stages.system_curve.delivery import Delivery, LineFlow, OutletFlow
from pumpspec.tracing.symbols import KINDS

_MOST_TABLED_POINTS = 30
_MOST_TABLED_LINES = 60
_MOST_LANDMARKS = 20
_SUMMARY_RESERVATIONS = 4
_COVER_REVISION_LINES, _DESCRIPTION_WIDTH = 8, 45


@dataclass(frozen=True)
class Outline:
    results: Results

    def all_cases(self) -> list[Case]:
        return [case for each in (self.results, *self.results.scenarios.values()) for case in each.cases]

    def repeats_base(self, scenario: str) -> bool:
        """Whether a scenario's cases would print the same rows as the base's."""
        names = (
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
        own, base = (
            [[getattr(case, name) for name in names] for case in each.cases]
            for each in (self.results.scenarios[scenario], self.results)
        )
        return own == base

    def attention(self) -> list[tuple[str, Check]]:
        """Every failed check, and as many of the other reservations as the summary's page has room for."""
        checks = sorted(self.results.checks.items(), key=lambda each: -SEVERITY[each[1].status])
        failed = sum(check.status == "fail" for _, check in checks)
        return [each for each in checks[: max(failed, _SUMMARY_RESERVATIONS)] if each[1].status != "pass"]

    def revisions_fit_cover(self) -> bool:
        revisions = self.results.spec.project.revisions
        return sum(1 + len(each.description or "") // _DESCRIPTION_WIDTH for each in revisions) <= _COVER_REVISION_LINES

    def suction_case(self, check: str) -> tuple[Case, Lane] | None:
        """Where a check of the suction side is at its worst."""
        finding = self.results.checks[check].finding if check in self.results.checks else None
        if finding is None or finding.case is None:
            return None
        lanes = [lane for lane in finding.case.lanes if lane.suction]
        named = [lane for lane in lanes if finding.subject == pump_path(lane.entry)]
        return (finding.case, (named or lanes)[0]) if lanes else None

    def is_fed_by_pressure(self) -> bool:
        """From a main, which has no level for a float switch to follow."""
        suction = self.results.spec.suction
        is_main = (
            suction
            and suction.gauge_pressures
            and suction.gauge_pressures[0] > 0
            and suction.level.min == suction.level.max
        )
        return bool(is_main) and not self.results.study.pipework.is_circuit

    def stop_case(self) -> tuple[Case, Lane, SuctionState] | None:
        """Where the level at which the pumps must stop is set."""
        level = self.results.npsh.stop_level
        found = (
            (case, lane, lane.suction)
            for case in (*self.all_cases(), *self.results.study.year)
            for lane in case.lanes
            if lane.suction
        )
        return next((each for each in found if level is not None and each[2].stop_level == level), None)

    def stations(self, case: Case) -> list[PressurePoint]:
        """On the way to the end that governs, without the start of a pipe that repeats the end of the one before."""
        profile, rows = self.results.pressures.of(case), dict[tuple[float | None, ...], PressurePoint]()
        worked = {flow.run for flow in profile.lane.system.worked_pipes} if profile else set()
        for each in (each for each in profile.stations if each.point.run in worked) if profile else ():
            rows.setdefault((each.point.distance, each.pressure, each.highest, each.point.run.rating), each)
        return list(rows.values())

    def stays_liquid(self, pressure: float, case: Case) -> bool:
        return pressure > case.system.conditions.separation - NO_PRESSURE

    def is_surveyed(self) -> bool:
        return any(row.point.run.pipe.profile for row in self.results.profile)

    def survey_rows(self) -> list[tuple[ProfilePoint, str]]:
        """The ends of the pipes, the extremes of pressure, and the high and low points; of too many, the outermost."""
        results, known = self.results, [row for row in self.results.profile if row.pressure is not None]
        named = {row.point: "" for row in results.profile if row.point.place != "survey"}
        for pick, name in ((min, "least"), (max, "greatest")) if known else ():
            named.setdefault(pick(known, key=lambda row: row.pressure or 0).point, name)
        for marks, sign, name in zip(marks_on_profile(results), (-1, 1), ("air_valve", "drain"), strict=True):
            named |= {each.point: name for each in sorted(marks, key=lambda e: sign * e.elevation)[:_MOST_LANDMARKS]}
        return [(row, named[row.point]) for row in results.profile if row.point in named]

    def survey_marks(self) -> tuple[list[Landmark], list[Landmark]]:
        return marks_on_profile(self.results)

    def marks_elsewhere(self) -> list[tuple[Landmark, str]]:
        """The air valves and drains of the branches that the profile does not follow."""
        drawn = {each for marks in self.survey_marks() for each in marks}
        kinds = ((self.results.air_valves, "air_valve"), (self.results.drains, "drain"))
        found = [(each, name) for marks, name in kinds for each in marks if each not in drawn]
        return sorted(found, key=lambda each: (each[0].pipe, each[0].distance))

    def has_profile(self) -> bool:
        return any(
            run.pipe.stated_end is not None for run in self.results.study.pipework.pipes if run.side == "discharge"
        )

    def coefficients(self) -> list[tuple[str, str]]:
        """The symbol and the kind of each coefficient of friction that some pipe has."""
        used = {getattr(run.new.coefficient, "symbol", None) for run in self.results.study.pipework.pipes}
        return [(symbol, KINDS[symbol]) for symbol in ("C", "eps", "b") if symbol in used]

    def fire_heads(self) -> list[tuple[str | None, float, float, float | None, float | None]]:
        """Of a lone fire pump, by scenario: the design flow and head, and its heads at shut-off and at overload."""
        rows = []
        for name, each in ((None, self.results), *self.results.scenarios.items()):
            design, units = each.study.design, each.study.running_units
            if design and len(units) == 1 and units[0].entry.count == 1:
                shut, over = (
                    units[0].head(q) if units[0].covers(q) else None for q in (0.0, FIRE_OVERLOAD_FLOW * design.flow)
                )
                rows.append((name, design.flow, design.head, shut, over))
        return rows

    def worst_surge(self) -> PressureProfile | None:
        """In the case that the verdict cites."""
        check = self.results.checks.get("surge")
        profiles = (
            profile for each in (self.results, *self.results.scenarios.values()) for profile in each.pressures.running
        )
        own = [each for each in profiles if check and each.case is check.finding.case and each.surge]
        return max(own, key=lambda each: (each.surge and each.surge.head_rise) or 0, default=None)

    def speed_limits(self) -> tuple[float, float]:
        """Of the drive, for the first pump."""
        drive, speeds = (
            self.results.study.conditions.house.drive,
            [u.water.maker.speed for u in self.results.study.running_units],
        )
        assert drive and speeds[0]
        least, most = speed_ratios(drive, speeds)
        return least * speeds[0], most * speeds[0]

    def tanks(self) -> list[Line]:
        """The one tank of a plain line, or those of a tree whose level varies."""
        tanks = [line for line in self.results.study.pipework.lines.values() if line.vessel]
        return [
            line
            for line in tanks
            if line.vessel and (not line.name or line.vessel.levels.min != line.vessel.levels.max)
        ]

    def pressure_bands(self) -> list[str]:
        return [path for path, vessel in self.results.study.conditions.vessels.items() if len(vessel.pressures) > 1]

    def vessel_pressure(self, case: Case, path: str) -> float | None:
        conditions = case.system.conditions
        return (
            conditions.vessels[path].pressure - conditions.site.atmospheric_pressure
            if path in conditions.vessels
            else None
        )

    def level(self, case: Case, tank: Line) -> float | None:
        return next((level for line, level in case.system.levels.items() if line.path == tank.path), None)

    def lines(self, delivery: Delivery) -> list[LineFlow]:
        """Of a large tree, the governing path and the first of the others."""
        shown = {*delivery.path, *list(delivery.lines)[:_MOST_TABLED_LINES]}
        return [state for line, state in delivery.lines.items() if line in shown]

    def laterals(self, delivery: Delivery) -> list[LineFlow]:
        """The one that governs, and the most uneven."""
        spread = [state for line, state in delivery.lines.items() if line.stated.spreads and line.is_open]
        uneven = max(spread, key=lambda each: round(np.ptp([o.pressure for o in each.outlets]), 3), default=None)
        return [state for state in spread if state is uneven or state.line is delivery.governing]

    def outlet_rows(self, state: LineFlow) -> list[tuple[int, float, OutletFlow, float]]:
        """Each outlet with its number, its distance along the pipe and the loss since the row before."""
        count, length = len(state.outlets), state.line.runs[-1].pipe.length
        worst = min(range(count), key=lambda n: state.outlets[n].pressure) + 1
        numbers = sorted({1, worst, *range(count, 0, -math.ceil(count / _MOST_TABLED_POINTS))})
        return [
            (n, length * n / count, state.outlets[n - 1], sum(each.reach_loss for each in state.outlets[before:n]))
            for before, n in pairwise([0, *numbers])
        ]

    def maker_rows(self, unit: PumpUnit) -> list[tuple[float, dict[str, float]]]:
        """The maker's table by flow. Of a long one, only a spread of rows and those next to the operating point."""
        data = unit.water.maker.data
        rows: dict[float, dict[str, float]] = {}
        for name, points in data.columns.items() if data else ():
            for flow, value in zip(points.flows, points.values, strict=True):
                rows.setdefault(flow, {})[name] = value
        flows = sorted(rows)
        point = self.results.pumps[unit.index].flow
        near = sorted(flows, key=lambda flow: abs(unit.from_maker(flow) - point))[:6] if point else []
        step = -(-len(flows) // _MOST_TABLED_POINTS) or 1
        return [(flow, rows[flow]) for flow in sorted({*flows[::step], *flows[-1:], *near})]

    def is_abridged(self, unit: PumpUnit) -> bool:
        data = unit.water.maker.data
        columns = data.columns.values() if data else ()
        return len({flow for points in columns for flow in points.flows}) > _MOST_TABLED_POINTS

    def polynomials(self, unit: PumpUnit) -> list[Polynomial]:
        curves: tuple[FittedCurve | None, ...] = (
            unit.water.maker.head,
            unit.water.maker.efficiency,
            unit.water.maker.npsh,
        )
        return [curve for curve in curves if isinstance(curve, Polynomial)]
