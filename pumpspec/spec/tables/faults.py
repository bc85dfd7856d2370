"""Finds what cannot be physically true of a pump's curves, and so is a mistake in its table."""

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from pumpspec.messages import joined, msg
from pumpspec.spec.diagnostics import Place, Problem
from pumpspec.spec.tables.grid import ROW_UNDERLINE
from pumpspec.spec.tables.pump_data import PumpData
from pumpspec.units import GRAVITY, HOUR, MCA

# Euler's equation bounds 2gH/u² by 2 for each stage; real impellers reach about 1.2.
_GREATEST_HEAD_COEFFICIENT = 2.0
# The highest head over the first. A drooping curve climbs by a few per cent; by half, its columns are mixed up.
_GREATEST_CLIMB = 1.5
# A head or an efficiency may lie under the highest values on both of its sides by this share.
_DEEPEST_DIP = 0.25
# Efficiencies that are all this low are fractions that were read as percentages.
_LOWEST_BEST_EFFICIENCY = 0.02
# The bounds on what any pump can have are in SI, with the speed in rpm. A measure or a flow may also be zero.
_SMALLEST_VALUE = 1e-9
_GREATEST_FLOW = 100
_GREATEST_VALUES = {"head": 5000.0, "efficiency": 1.0, "power": 5e7, "npsh": 200.0}
_FACT_RANGES = {
    "speed": (100, 30_000),
    "impeller": (0.02, 5),
    "stages": (1, 500),
    "rated_power": (10, 5e7),
    "price": (0, 1e12),
}
_LABELS = {"npsh": "NPSH required", "rated_power": "motor's power"}


class Fault(NamedTuple):
    """Something that is wrong with a curve, and the line of its file to look at."""

    line: int
    message: str

    def problem(self, pump: PumpData) -> Problem:
        """Return the fault as a problem in the pump's file, with the pump's label before its message."""
        message = joined(": ", filter(None, (pump.label, self.message)))
        return Problem(message, place=Place(pump.file, self.line, 1, ROW_UNDERLINE))


def unphysical(pump: PumpData, may_be_one_point: bool = False) -> list[Fault]:
    """Return the faults that make a pump's curves unusable. `may_be_one_point` allows a duty point for a head curve."""
    faults = [*_point_faults(pump), *_fact_faults(pump)]
    is_duty_point = may_be_one_point and len(pump.head.values) == 1
    if len(pump.head.values) < 2 and not is_duty_point:
        faults.append(Fault(pump.line, msg("a curve needs the head at two flows or more")))
    # The shape of a curve means nothing while its points are wrong.
    if faults:
        return faults
    faults += _dip_faults(pump)
    if not is_duty_point:
        faults += _rising_head_faults(pump)
    if pump.efficiency.values and max(pump.efficiency.values) <= _LOWEST_BEST_EFFICIENCY:
        message = msg("no efficiency is over 2 %: if these are fractions, write the unit as (-)")
        faults.append(Fault(pump.efficiency.lines[0], message))
    faults += _euler_head_faults(pump)
    if not pump.efficiency.values:
        faults += _low_power_faults(pump)
    return faults


def _point_faults(pump: PumpData) -> Iterator[Fault]:
    """Yield a fault for each point that is out of range, or that has the flow of the point before it."""
    for name, points in pump.columns.items():
        label = _LABELS.get(name, name)
        for flow, value, line in zip(*points, strict=True):
            if message := _out_of_range(name, label, flow, value):
                yield Fault(line, message)
        for (flow, next_flow), line in zip(pairwise(points.flows), points.lines[1:], strict=True):
            if next_flow - flow <= 1e-9 * next_flow:
                yield Fault(line, msg("the {label} has two values at {flow:g} m³/h", label=label, flow=flow * HOUR))


def _out_of_range(name: str, label: str, flow: float, value: float) -> str | None:
    """Return why no pump has this point of the measure `name`, or None if one may."""
    if flow < 0:
        return msg("the flow is negative")
    if not (flow == 0 or _SMALLEST_VALUE < flow <= _GREATEST_FLOW):
        return msg("the flow is beyond any pump's: check its unit")
    if value < 0:
        return msg("the {label} is negative", label=label)
    if value == 0 and name == "power":
        return msg("the {label} is zero", label=label)
    if value > 1 and name == "efficiency":
        return msg("the efficiency is over 100 %")
    if value > _GREATEST_VALUES[name] or 0 < value < _SMALLEST_VALUE:
        return msg("the {label} is beyond any pump's", label=label)
    if value == 0 and name == "npsh" and flow > 0:
        return msg("the NPSH required is zero: leave the cell empty where it is not known")
    return None


def _fact_faults(pump: PumpData) -> Iterator[Fault]:
    """Yield a fault for each fact that is out of range, and for a number of stages that is not whole."""
    for name, (lowest, highest) in _FACT_RANGES.items():
        value = getattr(pump, name)
        if value is not None and (not lowest <= value <= highest or (name == "stages" and value % 1)):
            label = _LABELS.get(name, name)
            yield Fault(pump.line, msg("the {label} cannot be right: check its unit and decimal sign", label=label))


def _dip_faults(pump: PumpData) -> Iterator[Fault]:
    """Yield a fault for each head or efficiency that is far under a value on each side of it."""
    for name in ("head", "efficiency"):
        _, values, lines = pump.columns[name]
        highest_before = accumulate(values, max)
        highest_after = list(accumulate(reversed(values), max))[::-1]
        for value, line, before, after in zip(values, lines, highest_before, highest_after, strict=True):
            if value < (1 - _DEEPEST_DIP) * min(before, after):
                message = msg("the {name} dips far under its neighbours: check for a missing cell or digit", name=name)
                yield Fault(line, message)


def _highest_head(pump: PumpData) -> tuple[float, int]:
    """Return the highest head, in m, and its line."""
    highest = max(pump.head.values)
    return highest, pump.head.lines[pump.head.values.index(highest)]


def _rising_head_faults(pump: PumpData) -> Iterator[Fault]:
    """Yield a fault if the head ends at its highest, or climbs further than a drooping curve does."""
    highest, line = _highest_head(pump)
    if pump.head.values[-1] >= highest or highest > _GREATEST_CLIMB * pump.head.values[0]:
        yield Fault(line, msg("the head does not fall as the flow grows: check the columns and decimal signs"))


def _euler_head_faults(pump: PumpData) -> Iterator[Fault]:
    """Yield a fault if the head is more than the impeller's tip speed can give."""
    if not (pump.speed and pump.impeller):
        return
    highest, line = _highest_head(pump)
    tip_speed = math.pi * pump.impeller * pump.speed / 60
    euler_head = _GREATEST_HEAD_COEFFICIENT * tip_speed**2 / (2 * GRAVITY) * (pump.stages or 1)
    if highest > euler_head:
        message = msg(
            "a head of {top:.4g} m is over the {most:.4g} m that this impeller can give at this speed",
            top=highest,
            most=euler_head,
        )
        yield Fault(line, msg("{message}: check the head, the impeller and the stages", message=message))


def _low_power_faults(pump: PumpData) -> Iterator[Fault]:
    """Yield a fault for each shaft power that is less than the hydraulic power at its flow."""
    head = pump.head
    for flow, power, line in zip(*pump.power, strict=True):
        if head.flows[0] <= flow <= head.flows[-1] and power < MCA * flow * np.interp(flow, head.flows, head.values):
            yield Fault(line, msg("the power is less than the liquid receives: check its unit"))
