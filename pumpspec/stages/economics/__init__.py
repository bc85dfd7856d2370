"""Works out the energy and the money that a design takes, and compares other pipe sizes."""

from typing import NamedTuple

from pumpspec.stages.economics.alternatives import SizingResult, sizing_result
from pumpspec.stages.economics.costs import Budget, budget
from pumpspec.stages.economics.energy import EnergyUse, energy_use, with_throttled_year
from pumpspec.stages.study import Study


class Economics(NamedTuple):
    """The results of the stage. `costs` is None if the spec has no `costs` section."""

    energy: EnergyUse
    costs: Budget | None
    sizing: SizingResult


def economics(study: Study) -> Economics:
    """Return the yearly energy of a study, its budget, and what the neighbouring pipe sizes would do."""
    energy = with_throttled_year(study, energy_use(study))
    return Economics(energy, budget(study, energy), sizing_result(study, energy))


def life_cycle_cost(study: Study) -> float | None:
    """Return just the life-cycle cost of a study, or None if the spec lacks the figures for it."""
    costs = budget(study, energy_use(study)) if study.spec.costs else None
    return costs.life_cycle if costs else None
