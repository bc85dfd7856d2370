"""Runs the pumps on the system in every case."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from pumpspec.spec.models.control import LoadRow
from pumpspec.stages.correction import ViscousDuty, viscous_duty
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.operation.cases import Case, design_point_case, unpumped_case
from pumpspec.stages.operation.control import controlled_case
from pumpspec.stages.operation.load import load_cases, running_sets
from pumpspec.stages.system_curve.system import CurvePoint, System, SystemPoint


@dataclass(frozen=True, eq=False)
class Operation:
    """`units` are at their greatest speed, and None for an entry with no curve.

    `design` is the base system at the design flow. `cases` ends with the rows of the `year` that are to be judged.
    """

    units: tuple[PumpUnit | None, ...]
    cases: tuple[Case, ...]
    design: SystemPoint | None
    viscous: ViscousDuty
    year: tuple[Case, ...]

    @property
    def base(self) -> Case:
        return self.cases[0]

    @property
    def combinations(self) -> tuple[Case, ...]:
        return tuple(case for case in self.cases if case.row is None)

    @property
    def base_units(self) -> tuple[PumpUnit | None, ...]:
        """As they run in the base case."""
        return self.base.units or self.units

    @property
    def running_units(self) -> list[PumpUnit]:
        return [unit for unit in self.units if unit and unit.has_curves]

    @property
    def is_solved(self) -> bool:
        """There are pumps, and every one has curves to run on."""
        return bool(self.units) and len(self.running_units) == len(self.units)

    @cached_property
    def system_curve(self) -> tuple[CurvePoint, ...]:
        """About the design flow or, if there is none, over the flows of the pumps."""
        reach = max((unit.water.scaled(unit.water.maker.head.high) for unit in self.units if unit), default=0) / 1.5
        return self.base.system.wide_open.sampled(self.design.flow if self.design else reach)


def operation(systems: Sequence[System], units: tuple[PumpUnit | None, ...], load: Sequence[LoadRow]) -> Operation:
    conditions, design = systems[0].conditions, systems[0].design
    viscous, usable = viscous_duty(conditions, design), [unit for unit in units if unit and unit.has_curves]
    year: tuple[Case, ...] = ()
    if units and len(usable) == len(units):
        sets, year = running_sets(conditions.house), load_cases(systems[0], usable, load)
        cases = [controlled_case(system, usable, each) for each in sets for system in systems]
        # Fewer pumps than can carry the draws make no case.
        cases = [
            case
            for case in cases
            if case.all_running or not (case.miss and case.miss.draws and case.miss.end == "high")
        ]
    elif units and conditions.house.entries[0].is_open:
        cases = [design_point_case(system, viscous.applied) for system in systems]
    else:
        cases = [unpumped_case(system) for system in systems]
    if design is None and cases[0].flow:
        design = systems[0].at(cases[0].flow)
        viscous = viscous_duty(conditions, design)
    # A load that a scenario only inherits gives its energy, and is judged in the base conditions alone.
    is_own = conditions.scenario is None or ("energy", "load") in conditions.scenario_keys
    numbered = tuple(replace(case, number=n) for n, case in enumerate(cases, 1))
    return Operation(units, numbered + year * is_own, design, viscous, year)
