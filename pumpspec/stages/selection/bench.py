"""Runs one catalogue pump on the real system, and scores it."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

from pumpspec.catalog.audit import audit
from pumpspec.catalog.lookup import Listed
from pumpspec.physics.power import specific_energy
from pumpspec.spec.diagnostics import Invalid
from pumpspec.spec.models.control import LoadRow
from pumpspec.spec.models.pumps import Pump
from pumpspec.spec.tables.pump_data import PumpData
from pumpspec.stages.correction.unit import PumpUnit, install
from pumpspec.stages.correction.water_curves import MakerCurves, WaterCurves, at_top_speed, maker_curves
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.operation.control import controlled_case
from pumpspec.stages.operation.load import load_cases
from pumpspec.stages.selection.outcomes import Candidate, Failure, Rejection, Trial, TryOut
from pumpspec.stages.selection.speed_and_trim import adjust, duty_flow, duty_of_one, filling_share, missing_reference
from pumpspec.stages.system_curve.system import System
from pumpspec.tracing.numbers import called, found


class Score(NamedTuple):
    """Less is better. A pump with no efficiency comes after the others, by its motor and then by its flow."""

    by_motor: bool
    value: float
    flow: float = 0.0


WORST = Score(True, math.inf)


class Holding(NamedTuple):
    """A pump that holds in the base case."""

    score: Score
    candidate: Candidate
    scenario_failure: Callable[[], Failure | None]


def _rounded(score: float) -> float:
    """Scores that differ only by the solver's last digits are a tie."""
    return float(f"{score:.9g}")


def _shaft_energy(base: Case, year: Sequence[Case], load: Sequence[LoadRow]) -> float | None:
    """For each m³; with a load, for each that the year asks for."""
    if not all(case.flow and case.shaft_power for case in year or [base]):
        return None
    if not year:
        return called("e_s", specific_energy(base.shaft_power, base.flow))
    energy = sum((case.shaft_power or 0) * row.hours for case, row in zip(year, load, strict=True))
    volume = sum((case.system.load or 0) * row.hours for case, row in zip(year, load, strict=True))
    return found("e_s", specific_energy(energy, volume), "weighted_mean", *(case.shaft_power for case in year))


@dataclass(frozen=True)
class Bench:
    """The station with one entry left open. `waived` are the checks that the spec waives."""

    system: System
    index: int
    equipment: Sequence[WaterCurves | None]
    listed: Sequence[Listed]
    waived: set[str]
    try_station: TryOut
    load: Sequence[LoadRow]

    @property
    def entry(self) -> Pump:
        return self.system.conditions.house.entries[self.index]

    @cached_property
    def others(self) -> list[PumpUnit]:
        conditions = self.system.conditions
        return [install(conditions, n, at_top_speed(w, conditions.house)) for n, w in enumerate(self.equipment) if w]

    @cached_property
    def duty(self) -> tuple[float, float] | None:
        return duty_of_one(self.system, self.index, self.others, float(duty_flow(self.system)))

    @cached_property
    def families(self) -> dict[tuple[Any, ...], list[Listed]]:
        families = defaultdict(list)
        for curve in self.listed:
            families[curve.family].append(curve)
        return families

    @cached_property
    def filling(self) -> float | None:
        return None if "filling" in self.waived else filling_share(self.system, self.index, self.others)

    def fitted(self, maker: MakerCurves) -> WaterCurves:
        return adjust(self.system, self.index, maker, self.others, self.filling)

    def is_superseded(self, curve: Listed) -> bool:
        """Under an automatic trim, a smaller impeller of the same pump that reaches the duty is the one to cut."""
        if self.entry.trim_to != "auto":
            return False
        smaller = [each for each in self.families[curve.family] if each.order < curve.order]
        data = max(smaller, key=lambda each: each.order).data() if smaller else None
        if data is None or not data.impeller or audit(data):
            return False
        water, filling = self.fitted(maker_curves(self.entry, self.index, data)), self.filling
        fills = filling is None or not water.covers(0) or water.head(0.0) >= filling
        return fills and (water.needed or 0) <= (data.impeller or 0)

    def _score(self, unit: PumpUnit) -> Score:
        """By the base case, or the year; `WORST` where that cannot be told."""
        units = sorted([unit, *self.others], key=lambda each: each.index)
        if not all(each.has_curves for each in units):
            return WORST
        base, maker = controlled_case(self.system, units, self.system.conditions.house.duty_set), unit.water.maker
        if base.flow and maker.efficiency is None and maker.rated_power:
            return Score(True, _rounded(maker.rated_power), _rounded(base.flow))
        if not (base.flow and base.shaft_power):
            return WORST
        if self.entry.rank_by == "efficiency":
            return Score(False, -_rounded(base.loads[self.index].efficiency or 0))
        energy = _shaft_energy(base, load_cases(self.system, units, self.load), self.load)
        return Score(False, _rounded(energy)) if energy else WORST

    def try_out(self, curve: Listed, to_beat: Score) -> Holding | Rejection | None:
        """None for a pump that is not worth running through every case."""
        conditions, data = self.system.conditions, curve.data()
        if audit(data):
            return Rejection(data.model, data.impeller, "curve_consistency", data)
        if missing := missing_reference(self.entry, data.speed, data.impeller, conditions.house):
            return Rejection(data.model, data.impeller, "trim" if missing == "impeller" else "speed", data)
        try:
            if self.is_superseded(curve):
                return None
            unit = install(conditions, self.index, self.fitted(maker_curves(self.entry, self.index, data)))
            score = self._score(unit)
            if self.entry.rank_by != "life_cycle_cost" and score > to_beat:
                return None
            return self._verdict(data, unit, score)
        except Invalid as error:
            return Rejection(
                data.model, data.impeller, "speed" if error.problems[0].path == ("control",) else "viscosity", data
            )

    def _verdict(self, data: PumpData, unit: PumpUnit, score: Score) -> Holding | Rejection:
        trial = self.try_station([unit.water if n == self.index else water for n, water in enumerate(self.equipment)])
        reaches = self.duty and unit.has_curves and unit.covers(self.duty[0])
        head = unit.head(self.duty[0]) if self.duty and reaches else None
        if failure := trial.failure:
            return Rejection(data.model, data.impeller, failure.check, data, failure, head)
        if score == WORST:
            return Rejection(data.model, data.impeller, "curve_range", data, None, head)
        if self.entry.rank_by == "life_cycle_cost":
            if trial.life_cycle is None or data.price is None:
                return Rejection(data.model, data.impeller, "life_cycle_cost", data, None, head)
            score = Score(False, _rounded(trial.life_cycle))
        return Holding(score, self._candidate(trial, unit.water), cache(trial.scenario_failure))

    def _candidate(self, trial: Trial, water: WaterCurves) -> Candidate:
        running, data = trial.running, water.maker.data
        point, unit = running.base.loads[self.index], running.base_units[self.index]
        assert data and unit
        states = [lane.suction for case in running.cases for lane in case.lanes if lane.entry == self.index]
        return Candidate(
            data.manufacturer,
            data.model,
            water.impeller,
            unit.water.speed,
            water.maker.stages,
            point.flow,
            point.head,
            point.efficiency,
            unit.best_share(point.flow),
            min((state.margin for state in states if state and state.margin is not None), default=None),
            trial.motors[self.index].rated_power,
            _shaft_energy(running.base, running.year, self.load),
            trial.life_cycle,
            water,
        )
