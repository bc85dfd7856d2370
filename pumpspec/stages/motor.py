"""The motor of each pump entry, sized over every case of every scenario."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Annotated

from pumpspec.data import motors
from pumpspec.physics import power as formulas
from pumpspec.physics.pumps import drive_frequency
from pumpspec.spec.models.pumps import Motor, Pump
from pumpspec.stages.operation import Operation
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.properties import Conditions, SiteConditions
from pumpspec.stages.published import Published
from pumpspec.tracing.numbers import called, tabled


@dataclass(frozen=True, slots=True)
class Load:
    """A shaft power that the motor must carry; None if the curves do not give it. No `case`: the end of the curve."""

    power: float | None
    case: Case | None
    conditions: Conditions
    reserve: float | None = None
    derating: float | None = None
    required: float | None = None
    # What the liquid receives: with no efficiency known, the shaft power is still over this.
    least: float | None = None
    # The share of the curve's speed that it turns at, and whether its torque then asks for more than its reserve.
    ratio: float | None = None
    by_torque: bool = False


@dataclass(frozen=True)
class MotorChoice:
    basis_power: Annotated[float | None, Published("The governing shaft power, W.")]
    reserve: Annotated[float | None, Published("The share added to it.")]
    derating: Annotated[float | None, Published("For altitude and ambient temperature; null if none applies.")]
    required_power: Annotated[float | None, Published("With reserve and derating, W.")]
    rated_power: Annotated[float | None, Published("The listed size, or the given motor, W.")]
    efficiency: Annotated[float | None, Published("As given, or typical of the size and speed.")]
    service_factor: Annotated[float, Published("As given.")]
    # What it may carry: a given motor, with its service factor.
    capacity: float | None
    frequency: float | None
    loads: tuple[Load, ...]
    governing: Load | None
    neediest: Load | None
    beyond_derating_table: bool
    is_given: bool


def _loads(motor: Motor, running: Operation, index: int) -> Iterator[Load]:
    conditions, unit = running.base.system.conditions, running.units[index]
    for case in running.cases:
        point = case.loads.get(index)
        # A pump that stays shut, or that the system does not load, takes less than when it delivers.
        if point and point.flow > 0 and point.head > 0:
            ratio = next((each.water.speed_ratio for each in case.units if each.index == index), None)
            least = conditions.liquid.specific_weight * point.flow * point.head
            yield Load(point.shaft_power, case, conditions, least=least, ratio=ratio)
        elif point is None and case.running[index] and case.flow is None:
            yield Load(None, case, conditions)
    if motor.basis == "end_of_curve":
        # One efficiency for every flow says nothing of the power at the end of the curve.
        end = (
            unit.at(unit.traced_flow(unit.high, "curve_end"))
            if unit and unit.has_curves and not unit.water.maker.one_efficiency
            else None
        )
        yield Load(end.shaft_power if end else None, None, conditions, ratio=unit.water.speed_ratio if unit else None)


def _derating(motor: Motor, entry: Pump, site: SiteConditions) -> float | None:
    """None past the table of electric motors. A submerged one is cooled by the liquid, not by the air."""
    altitude, air = called("z_site", site.altitude), site.ambient_temperature
    if motor.driver != "electric":
        return formulas.engine_derating(altitude)
    factor = 1.0 if entry.submersible else motors.derating(altitude, air)
    return None if factor is None else tabled("k_t", factor, "derating", altitude, air)


def _reserve(motor: Motor, power: float) -> float:
    if not isinstance(motor.reserve, str):
        return motor.reserve
    rule = motor.driver if motor.reserve == "table" and motor.driver != "electric" else motor.reserve
    return tabled("r_m", motors.reserve(rule, power), f"reserve_{rule}", power)


def _efficiency(
    motor: Motor, entry: Pump, speed: float | None, frequency: float, rated_power: float | None
) -> float | None:
    if motor.efficiency or motor.driver != "electric" or entry.submersible or not (speed and rated_power):
        return motor.efficiency
    typical = motors.typical_efficiency(rated_power, frequency, speed)
    return typical and tabled("eta_m", typical, "motor_efficiency", rated_power, frequency, speed)


def _with_reserve(motor: Motor, load: Load, derating: float | None) -> Load:
    """Past the derating table none is applied, so the result is only the least that the motor needs."""
    if load.power is None:
        return load
    basis = called("P_b", load.power)
    load = replace(load, power=basis, reserve=_reserve(motor, basis))
    required = formulas.power_with_reserve(basis, load.reserve)
    if derating and derating < 1:
        load = replace(load, derating=derating)
        required = formulas.derated_power_with_reserve(basis, load.reserve, derating)
    if load.ratio and motor.driver == "electric":
        for_torque = formulas.power_for_torque(basis, load.ratio, load.derating or tabled("k_t", 1, "method"))
        if for_torque > required:
            return replace(load, required=for_torque, by_torque=True)
    return replace(load, required=required)


def _size(motor: Motor, operations: Sequence[Operation], index: int) -> MotorChoice:
    conditions, unit = [each.base.system.conditions for each in operations], operations[0].units[index]
    entry, frequency = conditions[0].house.entries[index], conditions[0].site.frequency
    deratings = [_derating(motor, entry, each.site) for each in conditions]
    loads = tuple(
        _with_reserve(motor, load, factor)
        for running, factor in zip(operations, deratings, strict=True)
        for load in _loads(motor, running, index)
    )
    known, beyond = [load for load in loads if load.power], None in deratings
    governing = max(known, key=lambda load: (load.power or 0) / (load.derating or 1), default=None)
    # Just under a step of the reserve table, a lighter load asks for more than one just over it.
    neediest = max(known, key=lambda load: load.required or 0, default=None)
    needed = neediest.required if neediest and not beyond else None
    size = motors.first_size(motor.sizes, needed) if needed else None
    given = motor.rated_power or (unit.water.maker.rated_power if unit else None)
    rated = given or (
        size and tabled("P_n", size, "motor_sizes" if isinstance(motor.sizes, str) else "own_sizes", needed)
    )
    as_run = operations[0].base_units[index]
    ratio = as_run.water.speed_ratio if as_run else None
    return MotorChoice(
        basis_power=governing.power if governing else None,
        reserve=governing.reserve if governing else None,
        derating=governing.derating if governing else None,
        required_power=governing.required if governing and not beyond else None,
        rated_power=rated,
        efficiency=_efficiency(motor, entry, unit.water.maker.speed if unit else entry.speed, frequency, rated),
        service_factor=motor.service_factor,
        capacity=formulas.service_power(given, motor.service_factor) if given and motor.service_factor > 1 else rated,
        frequency=drive_frequency(frequency, ratio) if ratio and motor.driver == "electric" else None,
        loads=loads,
        governing=governing,
        neediest=neediest,
        beyond_derating_table=beyond,
        is_given=bool(given),
    )


def motor(settings: Motor, operations: Sequence[Operation]) -> tuple[MotorChoice, ...]:
    """The base case's operation comes first, then each scenario's."""
    return tuple(_size(settings, operations, index) for index in range(len(operations[0].units)))
