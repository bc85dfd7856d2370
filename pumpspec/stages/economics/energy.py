"""What the station draws from the mains, and what that costs in a year."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple

from pumpspec.data import motors as tables
from pumpspec.physics import power as formulas
from pumpspec.spec.models.pumps import Motor
from pumpspec.spec.models.root import Spec
from pumpspec.stages.demand import Duty
from pumpspec.stages.motor import MotorChoice
from pumpspec.stages.operation import Operation
from pumpspec.stages.operation.cases import Case, running_count
from pumpspec.stages.operation.control import at_ratio, throttled_case
from pumpspec.stages.operation.load import cheapest, serves
from pumpspec.stages.published import Published
from pumpspec.tracing.formula import total
from pumpspec.tracing.numbers import tabled


@dataclass(frozen=True)
class YearRow:
    flow: Annotated[float | None, Published("Of the station, m³/s.")]
    running: Annotated[tuple[int, ...], Published("A count per pump entry.")]
    speed: Annotated[float | None, Published("rpm.")]
    head: Annotated[float | None, Published("m.")]
    shaft_power: Annotated[float | None, Published("Of all running pumps, W.")]
    input_power: Annotated[float | None, Published("Of their motors and drives, W.")]
    hours: Annotated[float | None, Published("In a year, s.")]
    kwh: Annotated[float | None, Published("In a year.")]
    case: Case


@dataclass(frozen=True)
class EnergyUse:
    input_power: Annotated[float | None, Published("Of all duty motors; null without their efficiency, W.")]
    kwh_per_m3: Annotated[float | None, Published("Input energy for each m³; with a load, over the year.")]
    running_time: Annotated[float | None, Published("In a year, s.")]
    annual_kwh: Annotated[float | None, Published("kWh.")]
    annual_cost: Annotated[float | None, Published("In the currency of the tariff, with any demand charge.")]
    load: Annotated[tuple[YearRow, ...], Published("The rows of `energy.load`.")] = ()
    throttled_kwh: Annotated[
        float | None, Published("Under speed control: the same year at full speed, with a valve and no drive.")
    ] = None
    throttled: tuple[YearRow, ...] = ()
    # What left the energy unknown although the shaft power is known: the `motor` or the `drive`.
    lacking: str | None = None

    @property
    def saved_kwh(self) -> float | None:
        return self.throttled_kwh - self.annual_kwh if self.throttled_kwh and self.annual_kwh else None

    @property
    def saved_share(self) -> float | None:
        return 1 - self.annual_kwh / self.throttled_kwh if self.throttled_kwh and self.annual_kwh else None


def running_time(spec: Spec, duty: Duty | None, flow: float | None) -> float | None:
    """A flow is demanded for its hours; a volume takes as long as the pumps need to move it."""
    if spec.energy.load:
        return total("t_y", [row.hours for row in spec.energy.load])
    if spec.energy.hours_per_year is not None or not (spec.demand and duty):
        return spec.energy.hours_per_year
    if spec.demand.flow:
        return formulas.yearly_hours(spec.demand.hours_per_day)
    volume = duty.plan.mean_day if duty.plan else duty.daily_volume
    return formulas.yearly_hours_for_volume(volume, flow) if flow else None


class _Drivers(NamedTuple):
    """Under a control, an efficiency that is not given follows the load."""

    settings: Motor
    motors: Sequence[MotorChoice]
    is_controlled: bool
    on_a_drive: bool

    def efficiencies(self, index: int, power: float) -> tuple[float | None, float | None]:
        """Of the motor and of its drive, at this shaft power."""
        motor, rated, drive = (
            self.motors[index].efficiency,
            self.motors[index].rated_power,
            self.settings.drive_efficiency,
        )
        if motor and rated and self.is_controlled and not self.settings.efficiency:
            factor = tables.part_load_factor(rated, power / rated)
            motor = factor and formulas.part_load_efficiency(tabled("k_L", factor, "part_load", power, rated), motor)
        if self.on_a_drive and self.settings.driver == "electric" and not self.settings.present("drive_efficiency"):
            typical = rated and tables.drive_efficiency(rated, power / rated)
            return motor, typical and tabled("eta_d", typical, "drive_efficiency", power, rated)
        return motor, drive

    def input_power(self, case: Case) -> float | None:
        if not (case.shaft_power and case.flow):
            return None
        loads = {n: (p.shaft_power, *self.efficiencies(n, p.shaft_power or 0)) for n, p in case.loads.items()}
        if not all(all(each) for each in loads.values()):
            return None
        counts = {n: running_count(case.system, n, case.running) for n in loads}
        return total("P_in", [formulas.input_power(counts[n], *each) for n, each in loads.items()])

    def row(self, case: Case, hours: float | None, *, served: bool = True) -> YearRow:
        power = self.input_power(case)
        kwh = formulas.yearly_energy(power, hours) if power and served and hours is not None else None
        return YearRow(case.flow, case.running, case.speed, case.head, case.shaft_power, power, hours, kwh, case)


def _sum(symbol: str, rows: Sequence[YearRow]) -> float | None:
    known = [row.kwh for row in rows if row.kwh is not None]
    return total(symbol, known) if rows and len(known) == len(rows) else None


def _throttled(running: Operation, drivers: _Drivers, rows: Sequence[YearRow]) -> tuple[YearRow, ...]:
    """The same rows with no drive. One that the pumps would then fall short of has no energy."""
    units = at_ratio(running.base.system.conditions, running.running_units, 1)
    if not all(unit.has_curves for unit in units):
        return ()
    direct = drivers.settings.model_copy(update={"drive_efficiency": tabled("eta_d", 1, "no_drive")})
    drivers, throttled = drivers._replace(settings=direct, on_a_drive=False), []
    for row in rows:
        system = row.case.system.wide_open
        system = system if system.load or not row.flow else replace(system, load=row.flow)
        case = cheapest(system, units, throttled_case) if running.year else throttled_case(system, units, row.running)
        throttled.append(drivers.row(case, row.hours, served=serves(case)))
    return tuple(throttled)


def _cost(spec: Spec, energy: float | None, powers: Sequence[float | None]) -> float | None:
    tariff, charge = spec.energy.tariff, spec.energy.demand_charge
    if energy is None or tariff is None or (charge is not None and not all(powers)):
        return None
    if charge is None:
        return formulas.yearly_cost(energy, tariff)
    return formulas.yearly_cost_with_demand(energy, tariff, max(power or 0 for power in powers), charge)


def energy_use(spec: Spec, running: Operation, motors: Sequence[MotorChoice]) -> EnergyUse:
    base, house = running.base, running.base.system.conditions.house
    drivers = _Drivers(spec.motor, motors, house.control is not None, house.drive is not None)
    time = running_time(spec, base.system.duty, base.flow) if spec.pumps else None
    load = tuple(drivers.row(case, row.hours) for case, row in zip(running.year, spec.energy.load or (), strict=False))
    rows, power = load or (drivers.row(base, time),), drivers.input_power(base)
    energy, per_volume = _sum("E_y", rows), formulas.specific_energy(power, base.flow) if power else None
    if load:
        volumes = [formulas.yearly_volume(row.flow, row.hours) for row in load if row.flow]
        per_volume = formulas.mean_specific_energy(energy, total("V_y", volumes)) if energy else None
    peaks = (running.year or running.cases) if spec.energy.demand_charge is not None else ()
    cost = _cost(spec, energy, [drivers.input_power(case) for case in peaks])
    use = EnergyUse(power, per_volume, time, energy, cost, load)
    if unknown := [row.case for row in rows if row.shaft_power and not row.input_power]:
        known = all(drivers.efficiencies(n, p.shaft_power or 0)[0] for case in unknown for n, p in case.loads.items())
        return replace(use, lacking="drive" if known else "motor")
    if not (house.drive and energy):
        return use
    throttled = _throttled(running, drivers, rows)
    return replace(use, throttled_kwh=_sum("E_v", throttled), throttled=throttled)
