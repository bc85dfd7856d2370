"""One spec, or one of its scenarios, together with what the stages have worked out for it."""

from collections.abc import Sequence
from dataclasses import dataclass

from pumpspec.spec.models.root import Spec
from pumpspec.stages.demand import Duty
from pumpspec.stages.losses.pipework import Pipework
from pumpspec.stages.motor import MotorChoice
from pumpspec.stages.operation import Operation
from pumpspec.stages.properties import Conditions


@dataclass(frozen=True, eq=False)
class Study(Operation):
    """A solved operation, with the spec, conditions, duty and pipework that it was solved for.

    The later stages, the checks and the results read it. The `motors` are sized over all scenarios, so every study of a
    design has the same ones.
    """

    spec: Spec
    conditions: Conditions
    duty: Duty | None
    pipework: Pipework
    motors: Sequence[MotorChoice]

    @classmethod
    def of(
        cls, spec: Spec, conditions: Conditions, pipework: Pipework, operation: Operation, motors: Sequence[MotorChoice]
    ) -> "Study":
        """Return the study of a spec whose operation is solved and whose motors are sized."""
        return cls(
            units=operation.units,
            cases=operation.cases,
            design=operation.design,
            viscous=operation.viscous,
            year=operation.year,
            spec=spec,
            conditions=conditions,
            duty=pipework.duty,
            pipework=pipework,
            motors=motors,
        )
