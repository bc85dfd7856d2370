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

    @property
    def needs_no_pump(self) -> bool:
        """Return whether the spec has no pump, and gravity alone carries the design flow in the base case."""
        return not self.spec.pumps and self.design is not None and self.design.head <= 0

    @property
    def draws_air_at_stated_valves(self) -> bool:
        """Return whether the grade line of any case, or of the design point, passes under an air valve of the spec."""
        vents = self.pipework.stated_vents
        points = [self.design, *(case.busiest_lane.system for case in self.cases if case.busiest_lane)] if vents else []
        deliveries = (point.delivery for point in points if point and point.delivery)
        return any(delivery.situation.admitting_air(delivery.state, vents) for delivery in deliveries)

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
            vented=operation.vented,
            spec=spec,
            conditions=conditions,
            duty=pipework.duty,
            pipework=pipework,
            motors=motors,
        )
