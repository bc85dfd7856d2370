"""Runs the pumps on the system in every case."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from pumpspec.stages.correction import ViscousDuty, viscous_duty
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.operation.control import with_control
from pumpspec.stages.operation.load import cheapest
from pumpspec.stages.operation.runs import Run
from pumpspec.stages.operation.working import design_point_case, pumped_cases, unpumped_case
from pumpspec.stages.properties import Conditions
from pumpspec.stages.system_curve import Systems
from pumpspec.stages.system_curve.point import SystemPoint
from pumpspec.stages.system_curve.system import CurvePoint


@dataclass(frozen=True, eq=False)
class Operation:
    """Every case of one spec or scenario, starting with the base case.

    `units` are at their greatest speed, and None for an entry with no curve. `design` is the base system at the design
    flow. `year` holds a case for each row of the load; those that are to be judged are also at the end of `cases`.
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
        """Return the cases of levels, age and pumps running, without the rows of the load."""
        return tuple(case for case in self.cases if case.row is None)

    @property
    def base_units(self) -> tuple[PumpUnit | None, ...]:
        """Return the units at the speed at which they run in the base case."""
        return self.base.units or self.units

    @property
    def running_units(self) -> list[PumpUnit]:
        """Return the units that have curves to run on."""
        return [unit for unit in self.units if unit and unit.has_curves]

    @property
    def is_solved(self) -> bool:
        """Return whether there are pumps, and every one has curves to run on."""
        return bool(self.units) and len(self.running_units) == len(self.units)

    @cached_property
    def system_curve(self) -> tuple[CurvePoint, ...]:
        """Return the base case's system curve, about the design flow or, with none, over the flows of the pumps."""
        reach = max((unit.water.scaled(unit.water.maker.head.high) for unit in self.units if unit), default=0) / 1.5
        return self.base.system.wide_open.sampled(self.design.flow if self.design else reach)


def _combinations(conditions: Conditions, systems: Systems, units: Sequence[PumpUnit]) -> list[Case]:
    """Return a case for each system and each way in which the pumps can run.

    Some of the pumps that cannot supply the fixed draws would never be left to try, so they make no case.
    """
    runs = [Run(system, units, running) for running in conditions.house.running_sets for system in systems.extremes]
    return [
        case
        for case in pumped_cases(with_control(runs))
        if case.all_running or not (case.miss and case.miss.draws and case.miss.end == "high")
    ]


def _year(systems: Systems, units: Sequence[PumpUnit]) -> tuple[Case, ...]:
    """Return a case for each row of the load, on the pumps that serve it for the least power."""
    cases = pumped_cases(cheapest([(system, units) for system in systems.year], with_control))
    return tuple(
        replace(case, name=f"load[{row}]", differences=("load", *case.differences), row=row)
        for row, case in enumerate(cases)
    )


def operation(conditions: Conditions, systems: Systems, units: tuple[PumpUnit | None, ...]) -> Operation:
    """Return every case. Pumps with curves meet each system, and otherwise it is taken at its design flow."""
    design, usable = systems.base.design, [unit for unit in units if unit and unit.has_curves]
    viscous = viscous_duty(conditions, design)
    year: tuple[Case, ...] = ()
    if units and len(usable) == len(units):
        cases, year = _combinations(conditions, systems, usable), _year(systems, usable)
    elif units and conditions.house.entries[0].is_open:
        cases = [design_point_case(system, viscous.applied) for system in systems.extremes]
    else:
        cases = [unpumped_case(system) for system in systems.extremes]
    if design is None and cases[0].flow:
        design = systems.base.at(cases[0].flow)
        viscous = viscous_duty(conditions, design)
    # A load that a scenario only inherits gives its energy, and is judged in the base conditions alone.
    judges_year = conditions.scenario is None or ("energy", "load") in conditions.scenario_keys
    numbered = tuple(replace(case, number=number) for number, case in enumerate(cases, 1))
    return Operation(units, numbered + (year if judges_year else ()), design, viscous, year)
