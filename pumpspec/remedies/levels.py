"""Remedies on the suction side: its level, the pump's elevation, the inlet and the wet well."""

import math
from collections.abc import Iterator

from pumpspec.remedies.edits import SpecEdit
from pumpspec.remedies.fault import DOWN, UP, DesignFault
from pumpspec.stages.pressure.steady import NO_PRESSURE

_LEVEL = ("suction", "level")
_PUMP_ELEVATION = ("station", "elevation")
# A bell mouth is widened by this factor at each try.
_WIDER_MOUTH = 1.25


def raise_level(fault: DesignFault) -> Iterator[SpecEdit]:
    """Raise the lowest suction level, but not to the highest. A borehole's level is not the designer's to choose."""
    suction, finding = fault.spec.suction, fault.finding
    if suction is None or suction.specific_capacity:
        return
    level = finding.details["level"]() if finding.reason in ("short", "over") else suction.level.min + fault.excess
    if not fault.is_band(_LEVEL):
        yield fault.set_quantity(_LEVEL, level, "m", UP)
    elif level < suction.level.max:
        yield fault.set_quantity((*_LEVEL, "min"), level, "m", UP)


def lower_pump(fault: DesignFault) -> Iterator[SpecEdit]:
    """Lower the pump by what it lacks in NPSH, in suction lift or in cover."""
    shortfall = fault.excess
    if fault.finding.check == "submergence":
        shortfall = fault.spec.criteria.pump_submergence - (fault.finding.value or 0)
    yield fault.set_quantity(_PUMP_ELEVATION, fault.spec.station.elevation - shortfall, "m", DOWN)


def lower_inlet(fault: DesignFault) -> Iterator[SpecEdit]:
    yield fault.set_quantity(("suction", "inlet_elevation"), fault.finding.details["elevation"], "m", DOWN)


def deeper_float(fault: DesignFault) -> Iterator[SpecEdit]:
    yield fault.set_quantity(("suction", "inlet_depth"), fault.finding.details["depth"], "m", UP)


def wider_mouth(fault: DesignFault) -> Iterator[SpecEdit]:
    suction, runs = fault.spec.suction, fault.study.pipework.suction
    if suction and (diameter := suction.inlet_diameter or (runs[0].bore if runs else None)):
        yield fault.set_quantity(("suction", "inlet_diameter"), diameter * _WIDER_MOUTH, "mm", UP, places=0)


def raise_filling_pressure(fault: DesignFault) -> Iterator[SpecEdit]:
    """Raise the pressure of a closed circuit's expansion vessel until its top stays full, and does not boil."""
    conditions, details = fault.study.conditions, fault.finding.details
    if fault.has(("suction", "absolute_pressure")) or "suction" not in conditions.vessels:
        return
    lowest = min(case.conditions.vessels["suction"].pressure for case in fault.study.cases)
    lacking = (details["elevation"] - details["head"]) * conditions.liquid.specific_weight
    if fault.finding.reason == "boils":
        lacking = fault.excess + NO_PRESSURE
    path = ("suction", "gauge_pressure")
    needed = lowest - conditions.site.atmospheric_pressure + lacking
    yield fault.set_pressure((*path, "min") if fault.is_band(path) else path, needed, UP)


def raise_start_level(fault: DesignFault) -> Iterator[SpecEdit]:
    yield fault.set_quantity((*_LEVEL, "max"), fault.finding.details["level"], "m", UP)


def _well_scaled(fault: DesignFault, factor: float) -> Iterator[SpecEdit]:
    """Yield the edit that multiplies the wet well's area by a factor."""
    well, rounding = fault.spec.wet_well, UP if factor > 1 else DOWN
    if well and well.area:
        yield fault.set_quantity(("wet_well", "area"), well.area * factor, "m2", rounding)
    elif well and well.diameter:
        yield fault.set_quantity(("wet_well", "diameter"), well.diameter * math.sqrt(factor), "m", rounding)


def wider_well(fault: DesignFault) -> Iterator[SpecEdit]:
    return _well_scaled(fault, (fault.finding.limit or 0) / (fault.finding.value or 1))


def narrower_well(fault: DesignFault) -> Iterator[SpecEdit]:
    return _well_scaled(fault, (fault.finding.limit or 0) / (fault.finding.value or 1))


def raise_floor(fault: DesignFault) -> Iterator[SpecEdit]:
    """Raise the wet well's floor until the inflow stays no longer than it may."""
    well, sump = fault.spec.wet_well, fault.results.wet_well
    if well and sump:
        rise = (sump.effective_volume - fault.finding.details["volume"]) / sump.area
        yield fault.set_quantity(("wet_well", "floor"), well.floor + rise, "m", UP)
