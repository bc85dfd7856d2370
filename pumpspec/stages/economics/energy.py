"""Works out what the station draws from the mains, and what that costs in a year."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple

from pumpspec.data import motors as tables
from pumpspec.physics import power as formulas
from pumpspec.spec.models.pumps import Motor
from pumpspec.spec.models.root import Spec
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.demand import Duty
from pumpspec.stages.motor import MotorChoice
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.operation.control import with_valve
from pumpspec.stages.operation.load import cheapest, serves
from pumpspec.stages.operation.runs import Run, Solution
from pumpspec.stages.operation.working import pumped_cases
from pumpspec.stages.published import Published
from pumpspec.stages.study import Study
from pumpspec.stages.system_curve.solving import solve_systems, varied
from pumpspec.tracing.formula import total
from pumpspec.tracing.numbers import tabled


@dataclass(frozen=True)
class YearRow:
    """One way of running, for its part of the year."""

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
    """The power and the energy of a design. `throttled` holds the rows of the year that `throttled_kwh` adds up."""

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
    # With `in_use` and no load: the whole year in each combination whose power is known, from the least power up.
    by_combination: tuple[YearRow, ...] = ()

    @property
    def saved_kwh(self) -> float | None:
        return self.throttled_kwh - self.annual_kwh if self.throttled_kwh and self.annual_kwh else None

    @property
    def saved_share(self) -> float | None:
        return 1 - self.annual_kwh / self.throttled_kwh if self.throttled_kwh and self.annual_kwh else None


def running_time(spec: Spec, duty: Duty | None, flow: float | None) -> float | None:
    """Return the time for which the pumps run in a year, in s, or None if the spec does not tell.

    A flow is demanded for its hours. A volume takes as long as the pumps need to move it at `flow`.
    """
    if spec.energy.load:
        return total("t_y", [row.hours for row in spec.energy.load])
    if spec.energy.hours_per_year is not None or not (spec.demand and duty):
        return spec.energy.hours_per_year
    if spec.demand.flow:
        return formulas.yearly_hours(spec.demand.hours_per_day)
    volume = duty.plan.mean_day if duty.plan else duty.daily_volume
    return formulas.yearly_hours_for_volume(volume, flow) if flow else None


class _Drivers(NamedTuple):
    """The motors and their drives. Under a control, an efficiency that is not given follows the load."""

    settings: Motor
    motors: Sequence[MotorChoice]
    is_controlled: bool
    on_a_drive: bool

    def efficiencies(self, index: int, power: float) -> tuple[float | None, float | None]:
        """Return the efficiency of an entry's motor and that of its drive at a shaft power; None where not known."""
        motor, rated = self.motors[index].efficiency, self.motors[index].rated_power
        if motor and rated and self.is_controlled and not self.settings.efficiency:
            factor = tables.part_load_factor(rated, power / rated)
            motor = factor and formulas.part_load_efficiency(tabled("k_L", factor, "part_load", power, rated), motor)
        if self.on_a_drive and self.settings.driver == "electric" and not self.settings.present("drive_efficiency"):
            typical = rated and tables.drive_efficiency(rated, power / rated)
            return motor, typical and tabled("eta_d", typical, "drive_efficiency", power, rated)
        return motor, self.settings.drive_efficiency

    def input_power(self, case: Case) -> float | None:
        """Return what all the running motors draw, in W, or None if a power or an efficiency is not known."""
        if not (case.shaft_power and case.flow):
            return None
        loads = {n: (p.shaft_power, *self.efficiencies(n, p.shaft_power or 0)) for n, p in case.loads.items()}
        if not all(all(each) for each in loads.values()):
            return None
        counts = {n: case.conditions.house.running_count(n, case.running[n]) for n in loads}
        return total("P_in", [formulas.input_power(counts[n], *each) for n, each in loads.items()])

    def row(self, case: Case, hours: float | None, *, served: bool = True) -> YearRow:
        power = self.input_power(case)
        kwh = formulas.yearly_energy(power, hours) if power and served and hours is not None else None
        return YearRow(case.flow, case.running, case.speed, case.head, case.shaft_power, power, hours, kwh, case)


def _yearly_sum(symbol: str, rows: Sequence[YearRow]) -> float | None:
    """Return the energy of all the rows, in kWh, or None if that of any is not known."""
    known = [row.kwh for row in rows if row.kwh is not None]
    return total(symbol, known) if rows and len(known) == len(rows) else None


def _cost(spec: Spec, energy: float | None, powers: Sequence[float | None]) -> float | None:
    """Return the cost of a year's energy, with any demand charge on the greatest of `powers`; None if not known."""
    tariff, charge = spec.energy.tariff, spec.energy.demand_charge
    if energy is None or tariff is None or (charge is not None and not all(powers)):
        return None
    if charge is None:
        return formulas.yearly_cost(energy, tariff)
    return formulas.yearly_cost_with_demand(energy, tariff, max(power or 0 for power in powers), charge)


def _drivers(study: Study) -> _Drivers:
    house = study.conditions.house
    return _Drivers(study.spec.motor, study.motors, house.control is not None, house.drive is not None)


def _by_combination(study: Study, drivers: _Drivers, time: float | None) -> tuple[YearRow, ...]:
    if not study.spec.in_use or study.spec.energy.load:
        return ()
    rows = [drivers.row(case, time) for case in study.combinations if set(case.differences) <= {"open"}]
    return tuple(sorted((row for row in rows if row.input_power), key=lambda row: row.input_power or 0))


def energy_use(study: Study) -> EnergyUse:
    """Return the energy of a year: by the rows of the load or, with none, in the base case for the running time."""
    spec, base, drivers = study.spec, study.base, _drivers(study)
    time = running_time(spec, study.duty, base.flow) if spec.pumps else None
    load = tuple(drivers.row(case, row.hours) for case, row in zip(study.year, spec.energy.load or (), strict=False))
    rows = load or (drivers.row(base, time),)
    energy, power = _yearly_sum("E_y", rows), drivers.input_power(base)
    if load:
        volumes = [formulas.yearly_volume(row.flow, row.hours) for row in load if row.flow]
        per_volume = formulas.mean_specific_energy(energy, total("V_y", volumes)) if energy else None
    else:
        per_volume = formulas.specific_energy(power, base.flow) if power else None
    peaks = (study.year or study.cases) if spec.energy.demand_charge is not None else ()
    cost = _cost(spec, energy, [drivers.input_power(case) for case in peaks])

    lacking = None
    if unknown := [row.case for row in rows if row.shaft_power and not row.input_power]:
        loads = [(index, point.shaft_power or 0) for case in unknown for index, point in case.loads.items()]
        lacking = "drive" if all(drivers.efficiencies(*load)[0] for load in loads) else "motor"
    turns = _by_combination(study, drivers, time)
    return EnergyUse(power, per_volume, time, energy, cost, load, lacking=lacking, by_combination=turns)


def _throttled_solutions(study: Study, units: Sequence[PumpUnit]) -> list[Solution]:
    """Return each row of the year, or else the base case's flow, as a valve would serve it."""
    if study.year:
        return cheapest([(case.system.wide_open, units) for case in study.year], with_valve)
    (system,) = solve_systems([varied(study.base.system, load=study.base.flow)])
    return with_valve([Run(system, units, study.base.running)])


def with_throttled_year(study: Study, use: EnergyUse) -> EnergyUse:
    """Return the energy with what the same year would take at full speed, with a valve and no drive.

    It is unchanged if there is no drive. A row that the pumps would then fall short of has no energy.
    """
    if not (study.conditions.house.drive and use.annual_kwh):
        return use
    units = [unit.at_speed(1) for unit in study.running_units]
    if not all(unit.has_curves for unit in units):
        return use
    direct = study.spec.motor.model_copy(update={"drive_efficiency": tabled("eta_d", 1, "no_drive")})
    drivers = _drivers(study)._replace(settings=direct, on_a_drive=False)
    solutions, hours = _throttled_solutions(study, units), [row.hours for row in use.load] or [use.running_time]
    rows = tuple(
        drivers.row(case, time, served=serves(solution))
        for case, solution, time in zip(pumped_cases(solutions), solutions, hours, strict=True)
    )
    return replace(use, throttled_kwh=_yearly_sum("E_v", rows), throttled=rows)
