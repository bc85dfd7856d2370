"""Works out the energy and the money that a design takes, and compares other pipe sizes."""

from collections.abc import Sequence
from typing import NamedTuple

from pumpspec.spec.models.root import Spec
from pumpspec.stages.economics.alternatives import SizingResult, sizing_result
from pumpspec.stages.economics.costs import Budget, budget
from pumpspec.stages.economics.energy import EnergyUse, energy_use
from pumpspec.stages.motor import MotorChoice
from pumpspec.stages.study import Study


class Economics(NamedTuple):
    """The results of the stage. `costs` is None if the spec has no `costs` section."""

    energy: EnergyUse
    costs: Budget | None
    sizing: SizingResult


def economics(spec: Spec, study: Study, motors: Sequence[MotorChoice]) -> Economics:
    """Return the yearly energy of a study, its budget, and what the neighbouring pipe sizes would do."""
    energy = energy_use(spec, study, motors)
    return Economics(energy, budget(study, energy), sizing_result(study, energy))
