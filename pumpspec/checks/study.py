"""One spec, or one scenario of it, with what the stages made of it: all that a check may read."""

from collections.abc import Sequence
from dataclasses import dataclass

from pumpspec.spec.models.root import Spec
from pumpspec.stages.demand import Duty
from pumpspec.stages.losses import Pipework
from pumpspec.stages.motor import MotorChoice
from pumpspec.stages.operation import Operation
from pumpspec.stages.properties import Conditions


@dataclass(frozen=True, eq=False)
class Study(Operation):
    spec: Spec
    conditions: Conditions
    duty: Duty | None
    pipework: Pipework
    motors: Sequence[MotorChoice]

    @classmethod
    def of(cls, spec: Spec, running: Operation, motors: Sequence[MotorChoice]) -> "Study":
        system = running.base.system
        solved = running.units, running.cases, running.design, running.viscous, running.year
        return cls(*solved, spec, system.conditions, system.duty, system.pipework, motors)
