"""The running pumps of a case, as the simulation takes them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from pumpspec.physics import surge as formulas
from pumpspec.physics.transient import run_down
from pumpspec.physics.transient.run_down import Characteristic
from pumpspec.physics.transient.trip import Rotor
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.operation import Operation
from pumpspec.stages.operation.cases import Case, Lane
from pumpspec.tracing.formula import Computed

_SAMPLES = 33


def _inertia(operation: Operation, index: int) -> float | None:
    entry, unit = operation.base.system.conditions.house.entries[index], operation.units[index]
    if entry.inertia is not None or entry.gd2 is not None:
        return entry.inertia if entry.gd2 is None else formulas.inertia_from_gd2(entry.gd2)
    points = [unit.best_point if unit else None, *(case.loads.get(index) for case in operation.cases)]
    power = next((point.shaft_power for point in points if point and point.shaft_power), None)
    speed = unit.water.speed if unit else entry.speed
    return formulas.estimated_inertia(power, speed) if power and speed else None


def inertias(operation: Operation) -> tuple[float | None, ...]:
    """Of one unit of each entry: as given, or else estimated, which takes its speed and its power."""
    return tuple(_inertia(operation, index) for index in range(len(operation.units)))


def _sampled(unit: PumpUnit) -> Characteristic:
    flows = np.linspace(unit.low, unit.high, _SAMPLES)
    points = [unit.at(flow) for flow in flows.tolist()]
    powers = np.array([point.shaft_power or np.nan for point in points])
    return run_down.extended(flows, np.array([point.head for point in points]), powers)


@dataclass(frozen=True)
class Machine:
    """One entry's pumps in one case. `unknown` names what keeps their run-down from being computed."""

    entry: int | None
    speed: float | None
    inertia: float | None
    curve: Characteristic
    is_typical: bool
    flow: float
    head: float

    @property
    def unknown(self) -> str | None:
        if self.inertia == 0:
            return None
        if self.entry is None or not self.speed:
            return "pump" if self.entry is None else "speed"
        return "power" if self.inertia is None or self.curve.powers is None else None

    @property
    def is_estimated(self) -> bool:
        origin = getattr(self.inertia, "origin", None)
        return isinstance(origin, Computed) and origin.formula is formulas.estimated_inertia

    @property
    def energy(self) -> float:
        """Iω², twice the kinetic energy."""
        return (self.inertia or 0) * ((self.speed or 0) * math.pi / 30) ** 2


@dataclass
class Machines:
    inertias: tuple[float | None, ...]
    _curves: dict[PumpUnit, Characteristic] = field(default_factory=dict)

    def _of_lane(self, case: Case, lane: Lane) -> Machine:
        flow, pump, index = lane.system.pump_flow, lane.pump, lane.entry
        if index is None:
            head = lane.system.head
            return Machine(None, None, None, run_down.typical(flow, head, None), True, flow, head)
        entry, unit = (
            case.system.conditions.house.entries[index],
            next((u for u in case.units if u.index == index), None),
        )
        speed = unit.water.speed if unit else entry.speed
        if unit and pump:
            if unit not in self._curves:
                self._curves[unit] = _sampled(unit)
            return Machine(index, speed, self.inertias[index], self._curves[unit], False, flow, pump.head)
        head = pump.head if pump else lane.system.head
        curve = run_down.typical(flow, head, pump.shaft_power if pump else None)
        return Machine(index, speed, self.inertias[index], curve, True, flow, head)

    def of(self, case: Case) -> tuple[Machine, ...]:
        return tuple(self._of_lane(case, lane) for lane in case.lanes)


def _in_series(case: Case, machines: tuple[Machine, ...], lift: float, timed: bool) -> Iterator[Rotor]:
    """Each entry bears its share of the station's losses."""
    counts = [1 if each.entry is None else case.running[each.entry] for each in machines]
    whole = sum(count * each.head for count, each in zip(counts, machines, strict=True))
    for count, each in zip(counts, machines, strict=True):
        curve = each.curve._replace(heads=count * each.curve.heads)
        share = count * each.head / whole if whole else 1 / len(machines)
        yield run_down.rotor(curve, 1, each.flow, lift * share, 0 if timed else each.energy)


def rotors(case: Case, machines: tuple[Machine, ...], lift: float, timed: bool) -> tuple[Rotor, ...]:
    """Together they raise the head by `lift`, net of the station's losses. In a `timed` stop they give no head."""
    house = case.system.conditions.house
    if house.in_series:
        return tuple(_in_series(case, machines, lift, timed))
    own = [
        run_down.rotor(
            each.curve,
            1 if each.entry is None else case.running[each.entry],
            each.flow,
            lift,
            0 if timed else each.energy,
        )
        for each in machines
    ]
    return (*own, *[run_down.idle(own[0])] * (len(house.entries) - len(own)))
