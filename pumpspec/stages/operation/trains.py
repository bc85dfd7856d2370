"""The curve of a train of pumps, as the solver reads it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pumpspec.hydraulics.settings import PumpCurve
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.properties import Train


@dataclass(frozen=True, eq=False)
class TrainCurve:
    """The heads of a train's `units` added up at each flow. Flows are those of one copy of the train, in m³/s.

    With `falling_only`, the curve starts where it has stopped rising, so that it meets any system at most once.
    """

    train: Train
    units: Sequence[PumpUnit]
    falling_only: bool = False

    @cached_property
    def is_usable(self) -> bool:
        """Return whether the pumps all have curves, and these have some range of flows in common."""
        units = self.units
        return all(unit.has_curves for unit in units) and max(u.low for u in units) < min(u.high for u in units)

    @cached_property
    def first_flow(self) -> float:
        """Return the least flow at which every pump has data."""
        return float(max(unit.low for unit in self.units)) if self.is_usable else 0.0

    @cached_property
    def falls_from(self) -> float:
        """Return the flow past which the head never rises."""
        return min(float(max(unit.falls_from for unit in self.units)), self.high) if self.is_usable else 0.0

    @property
    def droops(self) -> bool:
        """Return whether the head rises with the flow anywhere."""
        return self.falls_from > self.first_flow

    @cached_property
    def low(self) -> float:
        return self.falls_from if self.falling_only else self.first_flow

    @cached_property
    def high(self) -> float:
        return float(min(unit.high for unit in self.units)) if self.is_usable else 0.0

    @cached_property
    def _heads(self) -> list[tuple[float, Callable[[float], float]]]:
        """Return the number of each kind of pump in the train, with its head as a function of the flow."""
        if not self.is_usable:
            return []
        return [(count, unit.plain_head) for (_, count), unit in zip(self.train.pumps, self.units, strict=True)]

    def head(self, flow: float) -> float:
        head = 0.0
        for count, head_of_one in self._heads:
            head += count * head_of_one(flow)
        return head

    def at_speed(self, ratio: float) -> PumpCurve:
        if not any(unit.factors for unit in self.units):
            return _AtOtherSpeed(self, ratio / (self.units[0].water.speed_ratio or 1))
        # The correction for viscosity is another at each speed.
        return TrainCurve(self.train, [unit.at_speed(ratio) for unit in self.units], self.falling_only)


class _AtOtherSpeed(NamedTuple):
    """A `curve` at a `ratio` of its speed, by the affinity laws."""

    curve: TrainCurve
    ratio: float

    @property
    def low(self) -> float:
        return self.ratio * self.curve.low

    @property
    def high(self) -> float:
        return self.ratio * self.curve.high

    def head(self, flow: float) -> float:
        return self.ratio**2 * self.curve.head(flow / self.ratio)

    def at_speed(self, ratio: float) -> PumpCurve:
        return self.curve.at_speed(ratio)


def train_curves(trains: Sequence[Train], units: Sequence[PumpUnit], *, falling_only: bool = False) -> list[TrainCurve]:
    """Return the curve of each train, from the units of the entries that are in them."""
    by_entry = {unit.index: unit for unit in units}
    return [TrainCurve(train, [by_entry[index] for index, _ in train.pumps], falling_only) for train in trains]
