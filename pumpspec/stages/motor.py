"""Sizes the motor of each pump entry, over every case of every scenario."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Annotated

from pumpspec.data import motors
from pumpspec.physics import power as formulas
from pumpspec.physics.pumps import drive_frequency
from pumpspec.spec.models.pumps import Motor, Pump
from pumpspec.spec.models.root import Spec
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.operation import Operation
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.properties import Conditions, SiteConditions
from pumpspec.stages.published import Published
from pumpspec.tracing.numbers import called, tabled


@dataclass(frozen=True, slots=True)
class Load:
    """A shaft `power` that the motor must carry, and the rating `required` for it, both in W.

    Both are None if the curves do not give the power. A load with no `case` is the one at the end of the curve.
    """

    power: float | None
    case: Case | None
    conditions: Conditions
    reserve: float | None = None
    derating: float | None = None
    required: float | None = None
    # The hydraulic power. Where no efficiency is known, the shaft power is still known to be over this.
    least: float | None = None
    # The pump's speed over its curve's; None if it turns at the curve's.
    ratio: float | None = None
    # At that speed the torque asks for a larger motor than the reserve does, and so sets `required`.
    by_torque: bool = False


@dataclass(frozen=True)
class MotorChoice:
    """The motor of one pump entry, and the loads that it was sized for."""

    basis_power: Annotated[float | None, Published("The governing shaft power, W.")]
    reserve: Annotated[float | None, Published("The share added to it.")]
    derating: Annotated[float | None, Published("For altitude and ambient temperature; null if none applies.")]
    required_power: Annotated[float | None, Published("With reserve and derating, W.")]
    rated_power: Annotated[float | None, Published("The listed size, or the given motor, W.")]
    efficiency: Annotated[float | None, Published("As given, or typical of the size and speed.")]
    service_factor: Annotated[float, Published("As given.")]
    # The power that it may carry, in W: the rating, times the service factor if the motor is given.
    capacity: float | None
    # The drive's output in the base case, in Hz; None if the pump turns at its curve's speed.
    frequency: float | None
    loads: tuple[Load, ...]
    # The load with the greatest shaft power after derating.
    governing: Load | None
    # The load that requires the greatest rating. Just under a step of the reserve table, it can be a lighter one.
    neediest: Load | None
    beyond_derating_table: bool
    # The spec or the pump's table states the motor, so it was not chosen from the list of sizes.
    is_given: bool


def _end_of_curve_load(unit: PumpUnit | None, conditions: Conditions) -> Load:
    """Return the load at the greatest flow of the pump's curve."""
    if unit is None:
        return Load(None, None, conditions)
    power = None
    # One efficiency for every flow says nothing of the power at the end of the curve.
    if unit.has_curves and not unit.water.maker.one_efficiency:
        power = unit.at(unit.traced_flow(unit.high, "curve_end")).shaft_power
    return Load(power, None, conditions, ratio=unit.water.speed_ratio)


def _loads(motor: Motor, operation: Operation, conditions: Conditions, index: int) -> Iterator[Load]:
    """Yield an entry's load in each case that it runs in, and at the end of its curve if the spec asks for that."""
    for case in operation.full_and_vented:
        point = case.loads.get(index)
        # A pump that stays shut, or that the system does not load, takes less than when it delivers.
        if point and point.flow > 0 and point.head > 0:
            ratio = next((unit.water.speed_ratio for unit in case.units if unit.index == index), None)
            hydraulic_power = conditions.liquid.specific_weight * point.flow * point.head
            yield Load(point.shaft_power, case, conditions, least=hydraulic_power, ratio=ratio)
        elif point is None and case.running[index] and case.flow is None:
            yield Load(None, case, conditions)
    if motor.basis == "end_of_curve":
        yield _end_of_curve_load(operation.units[index], conditions)


def _derating(motor: Motor, entry: Pump, site: SiteConditions) -> float | None:
    """Return the share of its rating that the driver gives at this site; None past the table of electric motors."""
    altitude = called("z_site", site.altitude)
    if motor.driver != "electric":
        return formulas.engine_derating(altitude)
    # A submerged motor is cooled by the liquid, not by the air.
    factor = 1.0 if entry.submersible else motors.derating(altitude, site.ambient_temperature)
    return None if factor is None else tabled("k_t", factor, "derating", altitude, site.ambient_temperature)


def _reserve(motor: Motor, power: float) -> float:
    """Return the share to add to a shaft power: as given, or by the named rule. Engines have their own table."""
    if not isinstance(motor.reserve, str):
        return motor.reserve
    rule = motor.driver if motor.reserve == "table" and motor.driver != "electric" else motor.reserve
    return tabled("r_m", motors.reserve(rule, power), f"reserve_{rule}", power)


def _efficiency(
    motor: Motor, entry: Pump, speed: float | None, frequency: float, rated_power: float | None
) -> float | None:
    """Return the motor's efficiency: as given, or else typical of its size and speed.

    There is no typical one for an engine, for a submersible motor, or where the size or the speed is not known.
    """
    if motor.efficiency or motor.driver != "electric" or entry.submersible or not (speed and rated_power):
        return motor.efficiency
    typical = motors.typical_efficiency(rated_power, frequency, speed)
    return tabled("eta_m", typical, "motor_efficiency", rated_power, frequency, speed) if typical else None


def _with_required_rating(motor: Motor, load: Load, derating: float | None) -> Load:
    """Return the load with the rating that it requires, after reserve, derating and torque.

    Past the derating table no derating is applied, so the result is only the least that the motor needs.
    """
    if load.power is None:
        return load
    power = called("P_b", load.power)
    load = replace(load, power=power, reserve=_reserve(motor, power))
    if derating and derating < 1:
        load = replace(load, derating=derating)
        required = formulas.derated_power_with_reserve(power, load.reserve, derating)
    else:
        required = formulas.power_with_reserve(power, load.reserve)
    if load.ratio and motor.driver == "electric":
        for_torque = formulas.power_for_torque(power, load.ratio, load.derating or tabled("k_t", 1, "method"))
        if for_torque > required:
            return replace(load, required=for_torque, by_torque=True)
    return replace(load, required=required)


def _listed_size(motor: Motor, required: float | None) -> float | None:
    """Return the smallest listed rating, in W, that covers `required`; None if none does, or that is not known."""
    size = motors.first_size(motor.sizes, required) if required else None
    if size is None:
        return None
    return tabled("P_n", size, "motor_sizes" if isinstance(motor.sizes, str) else "own_sizes", required)


def _choose(motor: Motor, operations: Sequence[Operation], conditions: Sequence[Conditions], index: int) -> MotorChoice:
    """Return the motor of the entry at `index`. `conditions` holds those of each operation."""
    entry = conditions[0].house.entries[index]
    mains_frequency = conditions[0].site.frequency
    unit = operations[0].units[index]

    deratings = [_derating(motor, entry, scenario.site) for scenario in conditions]
    beyond_table = None in deratings
    loads = tuple(
        _with_required_rating(motor, load, derating)
        for operation, scenario, derating in zip(operations, conditions, deratings, strict=True)
        for load in _loads(motor, operation, scenario, index)
    )
    known = [load for load in loads if load.power]
    governing = max(known, key=lambda load: (load.power or 0) / (load.derating or 1), default=None)
    neediest = max(known, key=lambda load: load.required or 0, default=None)

    given = motor.rated_power or (unit.water.maker.rated_power if unit else None)
    rated = given or _listed_size(motor, neediest.required if neediest and not beyond_table else None)
    curve_speed = unit.water.maker.speed if unit else entry.speed
    base_unit = operations[0].base_units[index]
    ratio = base_unit.water.speed_ratio if base_unit else None
    return MotorChoice(
        basis_power=governing.power if governing else None,
        reserve=governing.reserve if governing else None,
        derating=governing.derating if governing else None,
        required_power=governing.required if governing and not beyond_table else None,
        rated_power=rated,
        efficiency=_efficiency(motor, entry, curve_speed, mains_frequency, rated),
        service_factor=motor.service_factor,
        capacity=formulas.service_power(given, motor.service_factor) if given and motor.service_factor > 1 else rated,
        frequency=drive_frequency(mains_frequency, ratio) if ratio and motor.driver == "electric" else None,
        loads=loads,
        governing=governing,
        neediest=neediest,
        beyond_derating_table=beyond_table,
        is_given=bool(given),
    )


def motor(spec: Spec, conditions: Sequence[Conditions], operations: Sequence[Operation]) -> tuple[MotorChoice, ...]:
    """Return the motor of each pump entry. Each sequence holds the base case's first, and then each scenario's."""
    return tuple(_choose(spec.motor, operations, conditions, index) for index in range(len(operations[0].units)))
