"""Runs the pumps of a catalogue on the real system, scores them, and has the promising ones judged in every case."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, NamedTuple

from pumpspec.catalog.audit import audit
from pumpspec.catalog.lookup import Listed
from pumpspec.physics.power import specific_energy
from pumpspec.spec.diagnostics import Invalid
from pumpspec.spec.models.control import LoadRow
from pumpspec.spec.tables.pump_data import PumpData
from pumpspec.stages.correction.unit import PumpUnit, install
from pumpspec.stages.correction.water_curves import WaterCurves, maker_curves
from pumpspec.stages.operation import Solutions, run_stations
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.operation.control import speed_ratios
from pumpspec.stages.operation.runs import Solution
from pumpspec.stages.selection.outcomes import Candidate, Failure, Rejection, Sample, Trial, TryOut
from pumpspec.stages.selection.speed_and_trim import OpenEntry, missing_reference
from pumpspec.stages.system_curve import Systems
from pumpspec.stages.system_curve.system import System
from pumpspec.tracing.numbers import called, found


class Score(NamedTuple):
    """How good a pump is; less is better. One with no efficiency comes after the others, by its motor and its flow."""

    by_motor: bool
    value: float
    flow: float = 0.0


WORST = Score(True, math.inf)


class Scored(NamedTuple):
    """A catalogue's pump, at the speed and trim that the entry asks for, with its score and its sampled solutions."""

    unit: PumpUnit
    score: Score
    solutions: Solutions | None


class Holding(NamedTuple):
    """A pump that passes its checks in the base conditions. `scenario_failure` solves the scenarios when called."""

    score: Score
    candidate: Candidate
    scenario_failure: Callable[[], Failure | None]


def _rounded(score: float) -> float:
    """Round a score, so that two which differ only in the solver's last digits are a tie."""
    return float(f"{score:.9g}")


def _shaft_energy(
    base: Case | Solution, year: Sequence[Case | Solution], load: Sequence[tuple[float, float]]
) -> float | None:
    """Return the shaft energy for each m³, in kWh, or None if a power is not known.

    With a year, it is for each m³ that the year asks for. `load` holds the flow and the running time of each row.
    """
    if not all(each.flow and each.shaft_power for each in year or [base]):
        return None
    if not year:
        return called("e_s", specific_energy(base.shaft_power, base.flow))
    energy = sum((row.shaft_power or 0) * hours for row, (_, hours) in zip(year, load, strict=True))
    volume = sum(flow * hours for flow, hours in load)
    return found("e_s", specific_energy(energy, volume), "weighted_mean", *(row.shaft_power for row in year))


def _rejection(data: PumpData, check: str, failure: Failure | None = None, head: float | None = None) -> Rejection:
    return Rejection(data.model, data.impeller, check, data, failure, head)


def _refusal(data: PumpData, error: Invalid) -> Rejection:
    """Return the rejection of a pump that the drive or the viscosity correction cannot be applied to."""
    return _rejection(data, "speed" if error.problems[0].path == ("control",) else "viscosity")


@dataclass(frozen=True)
class Bench:
    """The station with one entry left open, for which the `listed` pumps are tried.

    `equipment` holds the curves of the other entries. `try_station` runs the later stages and the checks.
    """

    place: OpenEntry
    systems: Systems
    equipment: Sequence[WaterCurves | None]
    listed: Sequence[Listed]
    try_station: TryOut
    load: Sequence[LoadRow]
    # What `score` has worked out. None stands for a pump that a smaller impeller of its own makes needless.
    _scored: dict[Listed, Scored | Rejection | None] = field(default_factory=dict)
    _fitted: dict[Listed, WaterCurves] = field(default_factory=dict)
    _on_sample: dict[Listed, Holding | Rejection] = field(default_factory=dict)
    _in_full: dict[Listed, Holding | Rejection] = field(default_factory=dict)
    # The systems, outside the sample, in which some pump has failed.
    _decisive: list[System] = field(default_factory=list)

    @cached_property
    def _sampled_systems(self) -> Systems:
        """Return the systems that every pump is tried on first.

        A life-cycle cost depends on the motor, which every case sizes, so no sample will do for it.
        """
        return self.systems if self.place.entry.rank_by == "life_cycle_cost" else self.systems.hardest_and_easiest

    @cached_property
    def _families(self) -> dict[tuple[Any, ...], list[Listed]]:
        families = defaultdict(list)
        for curve in self.listed:
            families[curve.family].append(curve)
        return families

    @cached_property
    def _load(self) -> list[tuple[float, float]]:
        return [(system.load or 0, row.hours) for system, row in zip(self.systems.year, self.load, strict=False)]

    def _fit(self, curve: Listed) -> WaterCurves:
        if curve not in self._fitted:
            self._fitted[curve] = self.place.fitted(maker_curves(self.place.entry, self.place.index, curve.data()))
        return self._fitted[curve]

    def _is_superseded(self, curve: Listed) -> bool:
        """Return whether a smaller impeller of the same pump reaches the duty, and so is the one to trim."""
        if self.place.entry.trim_to != "auto":
            return False
        smaller = [each for each in self._families[curve.family] if each.order < curve.order]
        next_smaller = max(smaller, key=lambda each: each.order, default=None)
        data = next_smaller.data() if next_smaller else None
        if next_smaller is None or data is None or not data.impeller or audit(data):
            return False
        water, filling = self._fit(next_smaller), self.place.filling_head
        fills = filling is None or not water.covers(0) or water.head(0.0) >= filling
        return fills and (water.needed or 0) <= data.impeller

    def _station(self, unit: PumpUnit) -> list[PumpUnit]:
        return sorted([unit, *self.place.others], key=lambda each: each.index)

    def _installed(self, curve: Listed) -> PumpUnit | Rejection | None:
        """Return a catalogue's pump as it would run, or why it cannot be used; None if it is superseded."""
        place, data = self.place, curve.data()
        house = place.conditions.house
        if audit(data):
            return _rejection(data, "curve_consistency")
        if missing := missing_reference(place.entry, data.speed, data.impeller, house):
            return _rejection(data, "trim" if missing == "impeller" else "speed")
        try:
            if self._is_superseded(curve):
                return None
            unit = install(place.conditions, place.index, self._fit(curve))
            if house.drive:
                speed_ratios(house.drive, self._station(unit))
        except Invalid as error:
            return _refusal(data, error)
        return unit

    def _score_of(self, unit: PumpUnit, base: Solution, year: Sequence[Solution]) -> Score:
        """Return a pump's score, from the base case or the year; `WORST` where that cannot be told."""
        maker = unit.water.maker
        if not base.off_curve and maker.efficiency is None and maker.rated_power:
            return Score(True, _rounded(maker.rated_power), _rounded(base.flow))
        if not base.shaft_power:
            return WORST
        if self.place.entry.rank_by == "efficiency":
            return Score(False, -_rounded(base.points[self.place.index].efficiency or 0))
        energy = _shaft_energy(base, year, self._load)
        return Score(False, _rounded(energy)) if energy else WORST

    def score(self, curves: Sequence[Listed]) -> None:
        """Solve these pumps on the sample and score them. Together, that is much quicker than one at a time."""
        stations: dict[Listed, list[PumpUnit]] = {}
        for curve in (curve for curve in curves if curve not in self._scored):
            unit = self._installed(curve)
            self._scored[curve] = Scored(unit, WORST, None) if isinstance(unit, PumpUnit) else unit
            if isinstance(unit, PumpUnit) and all(each.has_curves for each in self._station(unit)):
                stations[curve] = self._station(unit)
        solved = run_stations(self.place.conditions, self._sampled_systems, list(stations.values()))
        for (curve, station), solutions in zip(stations.items(), solved, strict=True):
            unit = station[self.place.index]
            score = self._score_of(unit, solutions.combinations[0], solutions.year)
            self._scored[curve] = Scored(unit, score, solutions)

    def is_scored(self, curve: Listed) -> bool:
        return curve in self._scored

    def try_out(self, curve: Listed, to_beat: Score) -> Holding | Rejection | None:
        """Judge a pump on the sample. Return None instead if its score could not beat `to_beat`, or it is superseded.

        A pump that is rejected is sure to be out. One that holds may still fail `in_every_case`.
        """
        if curve not in self._on_sample:
            self.score([curve])
            scored = self._scored[curve]
            if not isinstance(scored, Scored):
                return scored
            if self.place.entry.rank_by != "life_cycle_cost" and scored.score > to_beat:
                return None
            self._on_sample[curve] = self._verdict(curve, scored, Sample(self._sampled_systems, scored.solutions))
        return self._on_sample[curve]

    def in_every_case(self, curve: Listed) -> Holding | Rejection | None:
        """Judge a pump on all the systems. Return None if it is superseded."""
        scored = self._scored[curve]
        if self._sampled_systems is self.systems or not isinstance(scored, Scored):
            return self.try_out(curve, WORST)
        if curve not in self._in_full:
            self._in_full[curve] = self._verdict(curve, scored, None)
        return self._in_full[curve]

    def confirmed(self, curve: Listed) -> Holding | Rejection | None:
        """Judge a pump that holds on the sample in every case, but first in those that have put other pumps out."""
        scored = self._scored[curve]
        if self._decisive and curve not in self._in_full and isinstance(scored, Scored):
            sample = Sample(Systems(list(dict.fromkeys([self.systems.base, *self._decisive])), self.systems.year), None)
            if isinstance(outcome := self._verdict(curve, scored, sample), Rejection):
                return outcome
        outcome_in_full = self.in_every_case(curve)
        if (
            isinstance(outcome_in_full, Rejection)
            and outcome_in_full.failure
            and (case := outcome_in_full.failure.case)
            and case.row is None
        ):
            self._decisive.append(case.system.wide_open)
        return outcome_in_full

    def _verdict(self, curve: Listed, scored: Scored, sample: Sample | None) -> Holding | Rejection:
        data, index, duty, (unit, score, _) = curve.data(), self.place.index, self.place.duty, scored
        try:
            curves = [unit.water if n == index else water for n, water in enumerate(self.equipment)]
            trial = self.try_station(curves, sample)
        except Invalid as error:
            return _refusal(data, error)
        head = unit.head(duty.flow) if duty and unit.has_curves and unit.covers(duty.flow) else None
        if failure := trial.failure:
            return _rejection(data, failure.check, failure, head)
        if score == WORST:
            return _rejection(data, "curve_range", None, head)
        if self.place.entry.rank_by == "life_cycle_cost":
            if trial.life_cycle is None or data.price is None:
                return _rejection(data, "life_cycle_cost", None, head)
            score = Score(False, _rounded(trial.life_cycle))
        return Holding(score, self._candidate(trial, unit.water), cache(trial.scenario_failure))

    def _candidate(self, trial: Trial, water: WaterCurves) -> Candidate:
        study, data, index = trial.study, water.maker.data, self.place.index
        point, unit = study.base.loads[index], study.base_units[index]
        assert data and unit
        states = [lane.suction for case in study.cases for lane in case.lanes if lane.entry == index]
        return Candidate(
            manufacturer=data.manufacturer,
            model=data.model,
            impeller=water.impeller,
            speed=unit.water.speed,
            stages=water.maker.stages,
            flow=point.flow,
            head=point.head,
            efficiency=point.efficiency,
            best_flow_share=unit.best_share(point.flow),
            npsh_margin=min((state.margin for state in states if state and state.margin is not None), default=None),
            rated_power=study.motors[index].rated_power,
            kwh_per_m3=_shaft_energy(study.base, study.year, self._load),
            life_cycle=trial.life_cycle,
            water=water,
        )
