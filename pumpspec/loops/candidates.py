"""Judges a candidate of the selection by the very stages and checks that follow the selection."""

from collections.abc import Sequence
from dataclasses import dataclass

from pumpspec.checks.finding import Finding
from pumpspec.checks.judging import pump_failure
from pumpspec.loops.scenarios import PerScenario, Scenarios
from pumpspec.stages.correction import correction
from pumpspec.stages.correction.water_curves import WaterCurves
from pumpspec.stages.economics import life_cycle_cost
from pumpspec.stages.losses.pipework import Pipework
from pumpspec.stages.motor import motor
from pumpspec.stages.npsh import npsh
from pumpspec.stages.operation import Operation, operation, vent_summits
from pumpspec.stages.properties import Conditions
from pumpspec.stages.selection.outcomes import Sample, Trial
from pumpspec.stages.states import States
from pumpspec.stages.study import Study
from pumpspec.stages.system_curve import Systems


@dataclass(frozen=True)
class CandidateTrial:
    """Call it with the curves of every pump entry. It solves the scenarios only if it is then asked about them."""

    specs: Scenarios
    conditions: PerScenario[Conditions]
    pipework: PerScenario[Pipework]
    systems: PerScenario[Systems]

    def _running(self, position: int, curves: Sequence[WaterCurves | None], sample: Sample | None) -> Operation:
        """Return the cases of one spec. With a sample of the base conditions, a scenario is only sampled too."""
        conditions, systems, solutions = self.conditions[position], self.systems[position], None
        if sample and position == 0:
            systems, solutions = sample
        elif sample and sample.systems is not self.systems.base:
            systems = systems.hardest_and_easiest
        full = operation(conditions, systems, correction(conditions, curves), solutions)
        return npsh(self.specs[position], vent_summits(self.pipework[position], full))

    def _studies(self, running: Sequence[Operation]) -> list[Study]:
        """Return the studies of the first few specs, with motors that are sized over just those."""
        motors = motor(self.specs.base, self.conditions[: len(running)], running)
        each = zip(self.specs, self.conditions, self.pipework, running, strict=False)
        return [Study.of(*own, motors) for own in each]

    def __call__(self, curves: Sequence[WaterCurves | None], sample: Sample | None) -> Trial:
        in_base = self._running(0, curves, sample)
        (study,) = self._studies([in_base])

        def scenario_failure() -> Finding | None:
            positions = PerScenario(range(len(self.specs)))
            running = self.specs.each(lambda each: self._running(each, curves, sample) if each else in_base, positions)
            base, *scenarios = self._studies(running)
            return next(filter(None, (pump_failure(States(scenario), base) for scenario in scenarios)), None)

        failure = pump_failure(States(study), study)
        return Trial(study, None if failure else life_cycle_cost(study), failure, scenario_failure)
