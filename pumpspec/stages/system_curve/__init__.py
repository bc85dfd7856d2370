"""The system curves: one for each combination of the extremes of level and pressure, and of new and aged pipe."""

from itertools import product
from typing import Any

from pumpspec.spec.models.root import Spec
from pumpspec.stages.losses import Pipework
from pumpspec.stages.properties import Conditions, LiquidSurface
from pumpspec.stages.system_curve.system import System


def _extremes(vessel: LiquidSurface | None, base_is_lowest: bool) -> list[Any]:
    levels = [vessel.levels.min, vessel.levels.max] if vessel else [None]
    return list(dict.fromkeys(levels if base_is_lowest else reversed(levels)))


def system_curves(spec: Spec, conditions: Conditions, pipework: Pipework) -> list[System]:
    """The first asks for the most head."""
    ages = [True, False] if any(run.old for run in pipework.pipes) else [False]
    tanks = [line for line in pipework.ends if line.vessel]
    levels = [dict(zip(tanks, each, strict=True)) for each in product(*(_extremes(t.vessel, False) for t in tanks))]
    capacity = spec.suction.specific_capacity if spec.suction else None
    combinations = product(
        conditions.at_each_pressure(), _extremes(conditions.vessels.get("suction"), True), levels, ages
    )
    return [System(own, pipework, spec.system, capacity, *each) for own, *each in combinations]
