"""Remedies that change the pumps: their number, impeller, speed, motor or control."""

from collections.abc import Iterator

from pumpspec.checks.curves import MIN_SPEED_RATIO, USUAL_CUT
from pumpspec.data.motors import SIZE_UNITS, first_size
from pumpspec.physics.roots import root
from pumpspec.remedies.edits import SpecEdit
from pumpspec.remedies.fault import DOWN, UP, DesignFault, Rounding
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.selection.set_pressure import needed_set_pressure
from pumpspec.stages.system_curve.system import head_of_set_pressure

_SET_PRESSURE = ("control", "pressure")


def _unit(fault: DesignFault) -> PumpUnit | None:
    units = fault.study.units
    return units[fault.entry] if units else None


def larger_motor(fault: DesignFault) -> Iterator[SpecEdit]:
    """State the first listed motor that carries every entry or, past the list, the power that it takes."""
    settings = fault.spec.motor
    loads = [choice.neediest.required for choice in fault.study.motors if choice.neediest]
    if required := max(filter(None, loads), default=None):
        power = first_size(settings.sizes, required) or required
        yield fault.set_quantity(("motor", "rated_power"), power, SIZE_UNITS[settings.sold_as][0], UP)


def another_pump(fault: DesignFault) -> Iterator[SpecEdit]:
    if fault.spec.pumps:
        yield fault.set(("pumps", fault.entry, "count"), int(fault.spec.pumps[fault.entry].count) + 1)


def add_standby(fault: DesignFault) -> Iterator[SpecEdit]:
    yield fault.set(("pumps", fault.entry, "standby"), 1)


def pumps_in_series(fault: DesignFault) -> Iterator[SpecEdit]:
    """Put a second pump after a single one."""
    if [pump.count for pump in fault.spec.pumps] == [1] and fault.spec.station.arrangement != "series":
        yield fault.set(("pumps", 0, "count"), 2)
        yield fault.set(("station", "arrangement"), "series")


def _is_free_to_adjust(fault: DesignFault) -> bool:
    """Return whether the entry has curves and a duty, and its speed and impeller are still the maker's."""
    if not (fault.spec.pumps and fault.study.duty):
        return False
    entry = fault.spec.pumps[fault.entry]
    return not (entry.is_open or entry.trim_to or entry.run_speed or fault.spec.control)


def trim_to_duty(fault: DesignFault) -> Iterator[SpecEdit]:
    if _is_free_to_adjust(fault):
        yield from fault.set_in_pump(("trim_to",), "auto")


def throttle(fault: DesignFault) -> Iterator[SpecEdit]:
    """Add a control valve, which takes the head that the pumps have over the design point."""
    if fault.study.duty and fault.study.is_solved and fault.spec.control is None:
        yield SpecEdit("set", ("control", "by"), "valve")


def _set_in_pump(fault: DesignFault, key: str, value: float, unit: str, rounding: Rounding) -> Iterator[SpecEdit]:
    return fault.set_in_pump((key,), fault.quantity(("pumps", fault.entry, key), value, unit, rounding, places=0))


def _growth_to_duty(fault: DesignFault, unit: PumpUnit, most: float) -> float:
    """Return the factor on a pump's speed or impeller, up to `most`, that meets the design point of the case."""
    case = fault.finding.case or fault.study.base
    design = case.system.design
    if design is None or len(fault.spec.pumps) > 1 or not unit.has_curves:
        return most
    head = design.head / case.conditions.house.in_line

    def surplus(factor: float) -> float:
        # By the affinity laws, flow goes with the factor and head with its square.
        return factor**2 * unit.head(min(max(design.pump_flow / factor, unit.low), unit.high)) - head

    return root(surplus, 1.0, most) if surplus(1.0) < 0 < surplus(most) else most


def larger_impeller(fault: DesignFault) -> Iterator[SpecEdit]:
    """Cut less off an impeller that is trimmed, and never ask for more than the maker's."""
    unit = _unit(fault)
    if unit and unit.water.trim_to and (full := unit.water.maker.impeller) and unit.water.trim_to < full:
        diameter = unit.water.trim_to * _growth_to_duty(fault, unit, full / unit.water.trim_to)
        yield from _set_in_pump(fault, "trim_to", diameter, "mm", UP if diameter + 1e-3 < full else DOWN)


def is_full_impeller(fault: DesignFault, edit: SpecEdit) -> bool:
    """Return whether an edit of `trim_to` leaves the maker's impeller uncut."""
    unit = _unit(fault)
    full = unit.water.maker.impeller if unit else None
    return full is not None and edit in _set_in_pump(fault, "trim_to", full, "mm", DOWN)


def faster_pump(fault: DesignFault) -> Iterator[SpecEdit]:
    """Speed up a pump that is slowed, and never past the speed of its curve."""
    unit = _unit(fault)
    if fault.study.conditions.house.drive or unit is None:
        return
    if unit.water.run_speed and (full := unit.water.maker.speed) and unit.water.run_speed < full:
        speed = unit.water.run_speed * _growth_to_duty(fault, unit, full / unit.water.run_speed)
        yield from _set_in_pump(fault, "run_speed", speed, "rpm", UP if speed + 1 < full else DOWN)


def shallower_trim(fault: DesignFault) -> Iterator[SpecEdit]:
    unit = _unit(fault)
    if unit and (full := unit.water.maker.impeller):
        yield from _set_in_pump(fault, "trim_to", full * (1 - USUAL_CUT), "mm", UP)


def speed_in_range(fault: DesignFault) -> Iterator[SpecEdit]:
    """Bring the speed, or the drive's limit that lets it stray, to the bound that it is past."""
    is_too_fast = fault.finding.reason == "too_fast"
    if fault.finding.kind == "share":
        yield from _set_in_pump(fault, "run_speed", fault.finding.limit or 0, "%", UP)
    elif not fault.study.conditions.house.drive:
        yield from _set_in_pump(fault, "run_speed", fault.finding.limit or 0, "rpm", DOWN if is_too_fast else UP)
    elif is_too_fast:
        yield fault.set(("control", "max_speed"), "100 %")


def wider_drive_range(fault: DesignFault) -> Iterator[SpecEdit]:
    """Let a drive that is held at a stated limit go on, up to the curve's speed or down to half of it."""
    drive, unit, case = fault.study.conditions.house.drive, _unit(fault), fault.finding.case
    if not (drive and case and unit and unit.water.maker.speed):
        return
    least, most = drive.ratios(unit.water.maker.speed)
    if fault.finding.reason == "held_min":
        if least > MIN_SPEED_RATIO:
            yield fault.set(("control", "min_speed"), f"{100 * MIN_SPEED_RATIO:g} %")
    elif most < 1:
        yield fault.set(("control", "max_speed"), "100 %")


def raise_set_pressure(fault: DesignFault) -> Iterator[SpecEdit]:
    """Raise a drive's set pressure to what the ends need in every case, or to what fills the line."""
    drive, study = fault.study.conditions.house.drive, fault.study
    if drive is None or drive.pressure is None:
        return
    needs = [needed_set_pressure(case.system) or 0 for case in fault.cases]
    if fault.finding.check == "filling":
        needs.append(drive.pressure + fault.excess * study.conditions.liquid.specific_weight)
    if max(needs) > drive.pressure:
        yield fault.set_pressure(_SET_PRESSURE, max(needs), UP)


def lower_set_pressure(fault: DesignFault) -> Iterator[SpecEdit]:
    """Lower a drive's set pressure to what the pumps reach or the ends stand, unless the ends need more than that."""
    drive, case = fault.study.conditions.house.drive, fault.finding.case
    if drive is None or drive.pressure is None or case is None or case.solution is None:
        return
    excess = fault.excess
    if fault.finding.reason == "held_max":
        reached = case.solution.state.head(case.system.layout.header)
        excess = (head_of_set_pressure(case.system, drive.pressure) - reached) * case.conditions.liquid.specific_weight
    needed = max(needed_set_pressure(each.system) or 0 for each in fault.cases)
    if drive.pressure - excess > needed:
        yield fault.set_pressure(_SET_PRESSURE, drive.pressure - excess, DOWN)
