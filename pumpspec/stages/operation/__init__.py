"""Runs the pumps on the system in every case."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from pumpspec.stages.correction import ViscousDuty, viscous_duty
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.losses.pipework import Pipework
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.operation.control import with_control
from pumpspec.stages.operation.load import cheapest
from pumpspec.stages.operation.runs import Run, Solution
from pumpspec.stages.operation.vented import Vented, vented_state
from pumpspec.stages.operation.working import design_point_case, duty_points, pumped_cases, unpumped_case
from pumpspec.stages.properties import Conditions
from pumpspec.stages.system_curve import Systems
from pumpspec.stages.system_curve.point import SystemPoint
from pumpspec.stages.system_curve.system import CurvePoint


@dataclass(frozen=True, eq=False)
class Operation:
    """Every case of one spec or scenario, starting with the base case.

    `units` are at their greatest speed, and None for an entry with no curve. `design` is the base system at the design
    flow. `year` holds a case for each row of the load; these are also at the end of `cases`.
    """

    units: tuple[PumpUnit | None, ...]
    cases: tuple[Case, ...]
    design: SystemPoint | None
    viscous: ViscousDuty
    year: tuple[Case, ...]
    # What becomes of the cases that draw air at a summit; None if no case does.
    vented: Vented | None = field(default=None, kw_only=True)

    @property
    def full_and_vented(self) -> tuple[Case, ...]:
        """Return every case that the equipment has to serve: on the full line, and with air at a summit."""
        return self.cases + self.vented.cases if self.vented else self.cases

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


class Solutions(NamedTuple):
    """What the solver finds for one set of pumps: each way that they can run on each system, and each row of the load.

    The base case is the first of the `combinations`.
    """

    combinations: Sequence[Solution]
    year: Sequence[Solution]


def run_stations(conditions: Conditions, systems: Systems, stations: Sequence[Sequence[PumpUnit]]) -> list[Solutions]:
    """Return the solutions of each station, which is a unit with curves for every pump entry."""
    ways = [(system, running) for running in conditions.house.running_sets for system in systems.extremes]
    combinations = iter(with_control([Run(system, units, running) for units in stations for system, running in ways]))
    year = iter(cheapest([(system, units) for units in stations for system in systems.year], with_control))
    return [Solutions(list(islice(combinations, len(ways))), list(islice(year, len(systems.year)))) for _ in stations]


def _combinations(solutions: Solutions) -> list[Case]:
    """Return a case for each combination.

    Some of the pumps would never be left to run by themselves if they cannot supply the fixed draws. So they make no
    case.
    """
    return [
        case
        for case in pumped_cases(solutions.combinations)
        if case.all_running or not (case.miss and case.miss.draws and case.miss.end == "high")
    ]


def _year(solutions: Solutions) -> tuple[Case, ...]:
    return tuple(
        replace(case, name=f"load[{row}]", differences=("load", *case.differences), row=row)
        for row, case in enumerate(pumped_cases(solutions.year))
    )


def operation(
    conditions: Conditions, systems: Systems, units: tuple[PumpUnit | None, ...], solutions: Solutions | None = None
) -> Operation:
    """Return every case. Pumps with curves meet each system, and otherwise it is taken at its design flow.

    Selection solves many stations together, and then hands in the `solutions` of each.
    """
    design, usable = systems.base.design, [unit for unit in units if unit and unit.has_curves]
    viscous = viscous_duty(conditions, design)
    year: tuple[Case, ...] = ()
    if units and len(usable) == len(units):
        solutions = solutions or run_stations(conditions, systems, [usable])[0]
        cases, year = _combinations(solutions), _year(solutions)
    elif units and conditions.house.entries[0].is_open:
        cases = [design_point_case(system, point, viscous.applied) for system, point in duty_points(systems.extremes)]
    else:
        cases = [unpumped_case(system, point) for system, point in duty_points(systems.extremes)]
    if design is None and cases[0].flow:
        design = systems.base.at(cases[0].flow)
        viscous = viscous_duty(conditions, design)
    numbered = tuple(replace(case, number=number) for number, case in enumerate(cases, 1))
    return Operation(units, numbered + year, design, viscous, year)


def vent_summits(pipework: Pipework, full: Operation) -> Operation:
    """Return the operation with each case that draws air at a summit solved again, with its air valve open."""
    return replace(full, vented=vented_state(full.cases, full.is_solved)) if pipework.shut_vents else full
