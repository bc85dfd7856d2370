"""Describes the running pumps of a case for the simulation: their curves, speeds and moments of inertia."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from pumpspec.physics import surge as formulas
from pumpspec.physics.transient import run_down
from pumpspec.physics.transient.run_down import Characteristic
from pumpspec.physics.transient.trip import Rotor
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.operation.cases import Case, Lane
from pumpspec.stages.study import Study
from pumpspec.tracing.formula import Computed

_CURVE_SAMPLES = 33


def _inertia(study: Study, index: int) -> float | None:
    entry = study.conditions.house.entries[index]
    if entry.gd2 is not None:
        return formulas.inertia_from_gd2(entry.gd2)
    if entry.inertia is not None:
        return entry.inertia
    unit = study.units[index]
    # The estimate takes the power at the best efficiency, or failing that in the first case that has one.
    points = [unit.best_point if unit else None, *(case.loads.get(index) for case in study.cases)]
    power = next((point.shaft_power for point in points if point and point.shaft_power), None)
    speed = unit.water.speed if unit else entry.speed
    return formulas.estimated_inertia(power, speed) if power and speed else None


def pump_inertias(study: Study) -> tuple[float | None, ...]:
    """Return the moment of inertia of one unit of each entry of `pumps`, in kg·m².

    One that is not stated is estimated from the pump's power and speed, and is None if either is unknown.
    """
    return tuple(_inertia(study, index) for index in range(len(study.units)))


def _extended_curve(unit: PumpUnit) -> Characteristic:
    """Return a pump's own curves of head and power, extended past its data for the run-down."""
    flows = np.linspace(unit.low, unit.high, _CURVE_SAMPLES)
    points = [unit.at(flow) for flow in flows.tolist()]
    heads = np.array([point.head for point in points])
    powers = np.array([point.shaft_power or np.nan for point in points])
    return run_down.extended(flows, heads, powers)


@dataclass(frozen=True)
class Machine:
    """One pump with its motor, as it runs in one case at this `flow` and `head`.

    `entry` is its index in `pumps`, or None if the spec names no pump. `is_typical` is true if the pump has no curves,
    so that `curve` is a typical one through its duty.
    """

    entry: int | None
    speed: float | None
    inertia: float | None
    curve: Characteristic
    is_typical: bool
    flow: float
    head: float

    @property
    def unknown(self) -> str | None:
        """Return what is missing to compute the run-down: "pump", "speed" or "power". It is None if nothing is."""
        if self.inertia == 0:
            # A pump with no inertia stops at once, whatever else is known of it.
            return None
        if self.entry is None:
            return "pump"
        if not self.speed:
            return "speed"
        return "power" if self.inertia is None or self.curve.powers is None else None

    @property
    def is_estimated(self) -> bool:
        """Return whether the moment of inertia was estimated rather than stated."""
        origin = getattr(self.inertia, "origin", None)
        return isinstance(origin, Computed) and origin.formula is formulas.estimated_inertia

    @property
    def twice_kinetic_energy(self) -> float:
        """Return Iω², in J, or zero if either is unknown."""
        return (self.inertia or 0) * ((self.speed or 0) * math.pi / 30) ** 2


def _machine(
    case: Case, lane: Lane, inertias: Sequence[float | None], curve_of: Callable[[PumpUnit], Characteristic]
) -> Machine:
    flow, pump, index = lane.system.pump_flow, lane.pump, lane.entry
    if index is None:
        head = lane.system.head
        return Machine(None, None, None, run_down.typical(flow, head, None), is_typical=True, flow=flow, head=head)
    entry = case.conditions.house.entries[index]
    unit = next((unit for unit in case.units if unit.index == index), None)
    speed = unit.water.speed if unit else entry.speed
    if unit and pump:
        return Machine(index, speed, inertias[index], curve_of(unit), is_typical=False, flow=flow, head=pump.head)
    head = pump.head if pump else lane.system.head
    curve = run_down.typical(flow, head, pump.shaft_power if pump else None)
    return Machine(index, speed, inertias[index], curve, is_typical=True, flow=flow, head=head)


def machines_by_case(cases: Sequence[Case], inertias: Sequence[float | None]) -> dict[Case, tuple[Machine, ...]]:
    """Return a machine for each entry of `pumps` that runs in each case."""
    curve_of = cache(_extended_curve)
    return {case: tuple(_machine(case, lane, inertias, curve_of) for lane in case.lanes) for case in cases}


def _running_count(case: Case, machine: Machine) -> int:
    return 1 if machine.entry is None else case.running[machine.entry]


def _rotors_in_series(case: Case, machines: Sequence[Machine], lift: float, is_timed: bool) -> Iterator[Rotor]:
    """Yield a rotor for each entry, which takes a share of the lift in proportion to its head."""
    counts = [_running_count(case, machine) for machine in machines]
    total_head = sum(count * machine.head for count, machine in zip(counts, machines, strict=True))
    for count, machine in zip(counts, machines, strict=True):
        curve = machine.curve._replace(heads=count * machine.curve.heads)
        share = count * machine.head / total_head if total_head else 1 / len(machines)
        energy = 0 if is_timed else machine.twice_kinetic_energy
        yield run_down.rotor(curve, 1, machine.flow, lift * share, energy)


def rotors(case: Case, machines: Sequence[Machine], lift: float, *, is_timed: bool) -> tuple[Rotor, ...]:
    """Return the rotors of a case, which together raise the head by `lift`, in m, net of the station's losses.

    With `is_timed`, the spec states the stopping time, and the rotors are given no inertia.
    """
    house = case.conditions.house
    if house.in_series:
        return tuple(_rotors_in_series(case, machines, lift, is_timed))
    running = []
    for machine in machines:
        energy = 0 if is_timed else machine.twice_kinetic_energy
        running.append(run_down.rotor(machine.curve, _running_count(case, machine), machine.flow, lift, energy))
    # Idle rotors stand in for the stopped entries, so that all the cases have one shape and are simulated together.
    idle = [run_down.idle(running[0])] * (len(house.entries) - len(running))
    return (*running, *idle)
