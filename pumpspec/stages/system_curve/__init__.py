"""Works out the system curves: one for each combination of the extremes of level, of pressure and of the pipes' age."""

from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

from pumpspec.physics.demand import share_of_flow
from pumpspec.spec.models.root import Spec
from pumpspec.stages.losses.pipework import Pipework
from pumpspec.stages.losses.situation import Situation
from pumpspec.stages.properties import Conditions, LiquidSurface
from pumpspec.stages.system_curve.solving import solve_systems, varied
from pumpspec.stages.system_curve.system import System

_FEW_SYSTEMS = 4


class Systems(NamedTuple):
    """The system of each combination of extremes, starting with the base case, which asks for the most head.

    `year` holds the base case's system under each row of the year's load.
    """

    extremes: Sequence[System]
    year: Sequence[System]

    @property
    def base(self) -> System:
        return self.extremes[0]

    @property
    def to_be_met(self) -> list[System]:
        """Return the systems whose design points a pump is fitted to: those of the base case's levels and age.

        There is one for each combination of the branches that take turns, and another for each whose design point
        would draw air at a summit.
        """
        turns = self.extremes[:: len(self.extremes) // len(self.base.pipework.turns.solved)]
        drawing_air = [each for each in turns if each.design_state and each.draws_air(each.design_state)]
        return [*turns, *solve_systems([varied(each, pipework=each.pipework.vented) for each in drawing_air])]

    @property
    def hardest_and_easiest(self) -> "Systems":
        """Return just the systems that ask for the most head and for the least; or all of them, if they are few."""
        return Systems([self.base, self.extremes[-1]], self.year) if len(self.extremes) > _FEW_SYSTEMS else self


def _extreme_levels(vessel: LiquidSurface | None, base_is_lowest: bool) -> list[Any]:
    """Return a vessel's lowest and highest level, the base case's first. A known curve has no vessel, and no level."""
    levels = [vessel.levels.min, vessel.levels.max] if vessel else [None]
    return list(dict.fromkeys(levels if base_is_lowest else reversed(levels)))


def system_curves(spec: Spec, conditions: Conditions, pipework: Pipework) -> Systems:
    """Return the system in every situation that the pumps must work in."""
    ages = [True, False] if any(run.old for run in pipework.pipes) else [False]
    tanks = [line for line in pipework.ends if line.vessel]
    tank_levels = product(*(_extreme_levels(tank.vessel, base_is_lowest=False) for tank in tanks))
    combinations = product(
        pipework.turns.solved,
        conditions.at_each_pressure(),
        _extreme_levels(conditions.vessels.get("suction"), base_is_lowest=True),
        [dict(zip(tanks, levels, strict=True)) for levels in tank_levels],
        ages,
    )
    extremes = [
        Situation(own, pipework, source, levels, aged, None, turn) for turn, own, source, levels, aged in combinations
    ]

    year = []
    if duty := pipework.duty:
        for row in spec.energy.load or ():
            year.append(varied(extremes[0], load=share_of_flow(row.flow, duty.flow) if row.flow.is_share else row.flow))
    return Systems(solve_systems(extremes), solve_systems(year))
