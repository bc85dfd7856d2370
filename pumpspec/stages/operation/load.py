"""Chooses, for each row of a year's load, the pumps that serve it for the least power."""

from collections.abc import Callable, Sequence

from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.operation.control import misses_pressure
from pumpspec.stages.operation.runs import Run, Solution
from pumpspec.stages.system_curve.system import System

# A flow or a head that is short by less than this share still serves.
_SHORT = 1e-4


def serves(solution: Solution) -> bool:
    """Return whether the pumps give the flow that their system needs and, where draws fix that flow, the head."""
    system = solution.run.system
    if solution.off_curve or system.design_flow is None or solution.held == "max" or misses_pressure(solution):
        return False
    if not system.has_only_draws:
        return solution.flow >= system.design_flow * (1 - _SHORT)
    own_loss = system.own_loss(max(solution.flows.values()))
    given, needed = system.header_head(solution.state) + own_loss, solution.header_head + own_loss
    return bool(system.valve) or given >= needed * (1 - _SHORT)


def _cheapest(solutions: Sequence[Solution]) -> Solution:
    """Return the one that serves for the least power or, with no power known, with the fewest pumps; else the first."""

    def cost(solution: Solution) -> tuple[bool, float, int]:
        power = solution.shaft_power
        return not power, power or 0, sum(solution.run.running)

    return min(filter(serves, solutions), key=cost, default=solutions[0])


def cheapest(
    rows: Sequence[tuple[System, Sequence[PumpUnit]]], regulate: Callable[[Sequence[Run]], list[Solution]]
) -> list[Solution]:
    """Return, for each system and its pumps, the cheapest way to serve it. If none serves, all the pumps run."""
    if not rows:
        return []
    sets = rows[0][0].conditions.house.running_sets
    solutions = regulate([Run(system, units, running) for system, units in rows for running in sets])
    return [_cheapest(solutions[start : start + len(sets)]) for start in range(0, len(solutions), len(sets))]
