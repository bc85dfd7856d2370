"""Applies `run_speed` and `trim_to`, and finds the value of the one that is `auto`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from pumpspec.messages import msg
from pumpspec.physics.pumps import running_speed
from pumpspec.physics.roots import root
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.models.pumps import Pump
from pumpspec.stages.correction.unit import PumpUnit, install
from pumpspec.stages.correction.water_curves import MakerCurves, WaterCurves, at_top_speed
from pumpspec.stages.losses.questions import SAME_FLOW, states_meeting_needs
from pumpspec.stages.operation.drooping import flow_against
from pumpspec.stages.operation.trains import train_curves
from pumpspec.stages.properties import Conditions, PumpHouse, Train
from pumpspec.stages.system_curve.system import System
from pumpspec.tracing.numbers import found

# A flow or a pressure that is short by no more than this share still meets its need.
FLOW_TOLERANCE = 0.005
# An impeller is trimmed by at most this share of its diameter.
GREATEST_CUT = 0.2
# The search goes past what may be applied, so that a failed check can say what the duty would take.
_LEAST_RATIO, _GREATEST_RATIO = 0.1, 2.0
# This surplus of head, in m, stands for a duty that is past an end of the curve's data.
_OFF_THE_CURVE = 1e6


class PumpDuty(NamedTuple):
    """The flow, in m³/s, and the head, in m, that one pump must give."""

    flow: float
    head: float


def whole_millimetres(diameter: float) -> float:
    """Return a diameter in m, rounded up to a millimetre. A smaller impeller would fall short of what it is cut for."""
    return math.ceil(diameter * 1000 - 1e-6) / 1000


def missing_reference(entry: Pump, speed: float | None, impeller: float | None, house: PumpHouse) -> str | None:
    """Return what a curve would have to state to be scaled as the spec asks: its `impeller`, its `speed`, or None."""
    if entry.trim_to and not impeller:
        return "impeller"
    return "speed" if (entry.needs_curve_speed or house.drive) and not speed else None


def as_stated(entry: Pump, index: int, maker: MakerCurves) -> WaterCurves:
    """Return the curves at the speed and trim that the entry gives as values.

    Raises `Invalid` for a larger impeller.
    """
    run_speed, trim_to = (value if isinstance(value, float) else None for value in (entry.run_speed, entry.trim_to))
    if trim_to and maker.impeller and trim_to > maker.impeller * (1 + 1e-9):
        message = msg(
            "is larger than the curve's impeller of {impeller:g} mm, and none can be enlarged",
            impeller=maker.impeller * 1000,
        )
        raise invalid(message, msg("use the curve of a larger impeller"), ("pumps", index, "trim_to"))
    if entry.speed_share:
        run_speed = running_speed(entry.speed_share, maker.speed) if maker.speed else None
    return WaterCurves(
        maker, run_speed, trim_to, entry.speed_efficiency == "sarbu_borza", speed_share=entry.speed_share
    )


def least_acceptable_flow(system: System) -> float | None:
    """Return the flow at which the demand, or the neediest end, is short by just the tolerance."""
    share = 1 - FLOW_TOLERANCE
    if system.duty is None or system.duty.is_demanded:
        return system.design_flow * share if system.design_flow else None
    (state,) = states_meeting_needs([system], share)
    return state.flow(system.layout.valve) if state else None


def _station_flow(system: System) -> float:
    """Return the design flow or, if that is more, what the line takes under the pressure that a drive holds."""
    flow, setpoint = system.design_flow or 0.0, system.setpoint
    return setpoint.flow if setpoint and setpoint.flow > flow * (1 + SAME_FLOW) else flow


def header_heads_to_give(system: System, flows: Sequence[float]) -> list[float]:
    """Return the header head that the pumps must give at each flow: the system's, or a higher one that a
    drive holds.
    """
    drive, solved_already = (
        system.conditions.house.drive,
        system.design_state if flows == [system.design_flow] else None,
    )
    heads = [system.header_head(solved_already)] if solved_already else system.header_heads(flows)
    if drive is None or drive.pressure is None:
        return heads
    return [max(head, system.head_to_hold(flow, drive.pressure)) for flow, head in zip(flows, heads, strict=True)]


@dataclass(frozen=True)
class OpenEntry:
    """The entry at `index`, whose pump is still to be settled. The `others` are settled.

    An `auto` speed or trim is set to meet the design point of each of the `systems`, the first of which is the base
    case's.
    """

    conditions: Conditions
    systems: Sequence[System]
    index: int
    others: Sequence[PumpUnit]
    # The spec does not waive the check that the line can be filled.
    must_fill: bool

    @property
    def system(self) -> System:
        return self.systems[0]

    @property
    def entry(self) -> Pump:
        return self.conditions.house.entries[self.index]

    @cached_property
    def _own_train(self) -> Train:
        return self.conditions.house.train_of(self.index)

    @cached_property
    def _partners(self) -> list[PumpUnit]:
        """Return the other pumps that are in series with this entry's."""
        return [unit for unit in self.others if unit.index in dict(self._own_train.pumps)]

    def _share_of_head(self, train_head: float, partner_heads: Sequence[float]) -> float:
        """Return what each pump of this entry must add to its partners' heads, for its train to give a head."""
        counts = dict(self._own_train.pumps)
        given = sum(counts[unit.index] * head for unit, head in zip(self._partners, partner_heads, strict=True))
        return (train_head - given) / counts[self.index]

    def _duty_at(self, system: System, station_flow: float) -> PumpDuty | None:
        """Return what each pump of the entry must give for the station to deliver a flow.

        It is None if the other entries' curves do not reach that point, or leave this one nothing to do.
        """
        if not all(unit.has_curves for unit in self.others):
            return None
        (header_head,) = header_heads_to_give(system, [station_flow])
        beside = [train for train in self.conditions.house.trains() if train != self._own_train]
        shares = [flow_against(system, curve, header_head) for curve in train_curves(beside, self.others)]
        left = station_flow - sum(train.copies * share.flow for train, share in zip(beside, shares, strict=True))
        flow = left / self._own_train.copies
        if flow <= 0 or any(share.end for share in shares) or not all(unit.covers(flow) for unit in self._partners):
            return None
        partner_heads = [unit.head(flow) for unit in self._partners]
        head = self._share_of_head(header_head + system.own_loss(flow), partner_heads)
        return PumpDuty(flow, head) if head > 0 else None

    @cached_property
    def duty(self) -> PumpDuty | None:
        """Return what each pump of the entry must give in the base case."""
        return self._duty_at(self.system, float(_station_flow(self.system)))

    @cached_property
    def _hardest_duties(self) -> dict[System, PumpDuty | None]:
        """Return the duty in the base case, and in each other system unless one more asks for more flow
        and more head.
        """
        others = {
            each: self._duty_at(each, float(_station_flow(each))) for each in self.systems[1:] if each.design_flow
        }
        duties = [duty for duty in (self.duty, *others.values()) if duty]

        def is_covered(duty: PumpDuty) -> bool:
            return any(other != duty and other.flow >= duty.flow and other.head >= duty.head for other in duties)

        return {self.system: self.duty} | {each: duty for each, duty in others.items() if duty and not is_covered(duty)}

    @cached_property
    def _least_acceptable_duties(self) -> list[PumpDuty | None]:
        flows = {each: least_acceptable_flow(each) or _station_flow(each) for each in self._hardest_duties}
        return [self._duty_at(each, float(flow)) for each, flow in flows.items()]

    @cached_property
    def filling_head(self) -> float | None:
        """Return the shut-off head that each pump of the entry needs to fill the line; None if unknown
        or not needed.
        """
        fillings = [system.filling_head for system in self.systems if system.filling_head is not None]
        needed, partners = max(fillings, default=None), self._partners
        if needed is None or not self.must_fill:
            return None
        if not all(unit.has_curves and unit.shut_off_head is not None for unit in partners):
            return None
        return self._share_of_head(needed, [unit.shut_off_head or 0 for unit in partners])

    def _ratio_for(self, water: WaterCurves, duty: PumpDuty | None) -> float:
        """Return the share of the full speed or impeller whose curve passes through a duty.

        It is infinite if no curve reaches the duty, and zero if none comes down to it or there is no duty.
        """
        if duty is None:
            return 0.0
        maker, by_speed = water.maker, self.entry.run_speed == "auto"
        full = float((maker.speed if by_speed else maker.impeller) or 0)

        def surplus(ratio: float) -> float:
            varied = replace(water, run_speed=ratio * full) if by_speed else replace(water, trim_to=ratio * full)
            unit = install(self.conditions, self.index, varied)
            if not unit.has_curves or duty.flow > unit.high:
                return -_OFF_THE_CURVE
            return unit.head(duty.flow) - duty.head if duty.flow >= unit.low else _OFF_THE_CURVE

        reaches = surplus(1.0) >= 0
        low, high = (_LEAST_RATIO, 1.0) if reaches else (1.0, _GREATEST_RATIO)
        if surplus(low) <= 0 <= surplus(high):
            ratio = root(surplus, low, high)
            if abs(surplus(ratio)) < 1e-6 * duty.head:
                return ratio
        return 0.0 if reaches else math.inf

    def fitted(self, maker: MakerCurves) -> WaterCurves:
        """Return a pump's curves at the entry's speed and trim, with the one that is `auto` set to meet the duty.

        What the duty asks for beyond the bounds is not applied, but is kept as the curves' `needed`.
        """
        water = at_top_speed(as_stated(self.entry, self.index, maker), self.conditions.house)
        if not self.entry.is_adjusted_to_duty:
            return water
        by_speed = self.entry.run_speed == "auto"
        full = maker.speed if by_speed else maker.impeller
        assert full
        ratios = {system: self._ratio_for(water, duty) for system, duty in self._hardest_duties.items()}
        system = max(ratios, key=lambda each: ratios[each])
        ratio, method, flow = ratios[system], "duty", _station_flow(system)
        if ratio > 1:
            if all(0 < self._ratio_for(water, duty) <= 1 for duty in self._least_acceptable_duties):
                return water
            needed = found("N" if by_speed else "D_r", ratio * full, "duty", flow)
            return replace(water, needed=needed if ratio < math.inf else ratio)

        if self.filling_head and self.filling_head > 0 and maker.head.low == 0:
            to_fill = min(self._ratio_for(water, PumpDuty(0.0, self.filling_head * (1 + 1e-7))), 1.0)
            ratio, method = max((ratio, method), (to_fill, "filling"))
        if ratio == 0:
            return replace(water, needed=0.0)
        water = replace(water, is_set_to_fill=method == "filling")
        inputs = flow, self.system.filling_head, *system.sources, full, *maker.head.sources
        if by_speed:
            return replace(water, run_speed=found("N", ratio * full, method, *inputs))
        trimmed, least = (whole_millimetres(share * full) for share in (ratio, 1 - GREATEST_CUT))
        if trimmed < least:
            needed = found("D_r", trimmed, "duty", *inputs)
            return replace(water, trim_to=found("D_r", least, "greatest_cut", full), needed=needed)
        return replace(water, trim_to=found("D_r", trimmed, f"{method}_rounded", *inputs)) if trimmed < full else water
