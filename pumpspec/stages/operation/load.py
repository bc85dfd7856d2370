"""The rows of a year's load, each with the pumps that serve it for the least power."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

from pumpspec.physics.demand import share_of_flow
from pumpspec.spec.models.control import LoadRow
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.operation.control import controlled_case, misses_pressure
from pumpspec.stages.properties import PumpHouse
from pumpspec.stages.system_curve.system import System

Runner = Callable[[System, Sequence[PumpUnit], tuple[int, ...]], Case]
_SHORT = 1e-4


def running_sets(house: PumpHouse) -> list[tuple[int, ...]]:
    """All on duty first. Pumps in series run together or not at all."""
    if house.in_series:
        return [house.duty_set]
    return [counts for counts in product(*(range(count, -1, -1) for count in house.duty_set)) if any(counts)]


def serves(case: Case) -> bool:
    """It gives the flow that its system needs and, where draws fix that flow, the head."""
    system = case.system
    if case.flow is None or system.design is None or case.held == "max" or misses_pressure(case):
        return False
    if system.network and system.network.is_rigid:
        return bool(case.valve_loss) or (case.head or 0) >= system.at(
            float(case.flow), float(case.lanes[0].system.pump_flow)
        ).head * (1 - _SHORT)
    return case.flow >= system.design.flow * (1 - _SHORT)


def cheapest(system: System, units: Sequence[PumpUnit], run: Runner) -> Case:
    """With no power known, the fewest pumps that serve. If none do, all of them."""
    cases = [run(system, units, running) for running in running_sets(system.conditions.house)]
    serving = [case for case in cases if serves(case)]
    return min(
        serving, key=lambda case: (not case.shaft_power, case.shaft_power or 0, sum(case.running)), default=cases[0]
    )


def load_cases(system: System, units: Sequence[PumpUnit], load: Sequence[LoadRow]) -> tuple[Case, ...]:
    """`system` is the base case's."""
    cases = []
    for position, row in enumerate(load if system.duty else ()):
        flow = share_of_flow(row.flow, system.duty.flow) if row.flow.is_share and system.duty else row.flow
        case = cheapest(replace(system, load=flow), units, controlled_case)
        cases.append(replace(case, name=f"load[{position}]", differences=("load", *case.differences), row=position))
    return tuple(cases)
