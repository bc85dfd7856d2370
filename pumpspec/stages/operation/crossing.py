"""Where running pumps meet the system: alone, in series or in parallel. Plain numbers throughout."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from pumpspec.physics.roots import Crossing, last_crossing, root
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.system_curve.system import System

Running = Sequence[tuple[PumpUnit, int]]
# A header head that misses the system by more than this, in metres, fell in the gap of a drooping curve.
_BALANCE = 1e-5


@dataclass(frozen=True)
class Solution:
    """One crossing per running entry. One with an `end` is held at that end of its curve, and is no operating point."""

    crossings: tuple[Crossing, ...]
    # Only draws flow, so the pumps' head is whatever their curves give.
    head_is_free: bool = False

    @property
    def missed(self) -> int | None:
        return next((position for position, each in enumerate(self.crossings) if each.end), None)


def _identical_in_parallel(system: System, unit: PumpUnit, count: int) -> Solution:
    def surplus(flow: float) -> float:
        return unit.head(flow) - system.at(count * flow, flow).head

    return Solution((last_crossing(surplus, unit.low, unit.high, unit.falls_from),))


def _in_series(system: System, running: Running) -> Solution:
    def surplus(flow: float) -> float:
        return sum(count * unit.head(flow) for unit, count in running) - system.at(flow, flow).head

    units = [unit for unit, _ in running]
    low, high = max(unit.low for unit in units), min(unit.high for unit in units)
    if low >= high:
        return Solution(
            tuple(Crossing(unit.high, "high") if unit.high == high else Crossing(unit.low) for unit in units)
        )
    crossing = last_crossing(surplus, low, high, max(unit.falls_from for unit in units))
    at_end = [crossing.flow == (unit.high if crossing.end == "high" else unit.low) for unit in units]
    return Solution(tuple(crossing if ends or not crossing.end else Crossing(crossing.flow) for ends in at_end))


def flow_against(system: System, unit: PumpUnit, header_head: float) -> Crossing:
    """What one parallel pump delivers into a header. A curve known down to zero flow simply stays shut."""
    crossing = last_crossing(
        lambda flow: unit.head(flow) - system.own_loss(flow) - header_head, unit.low, unit.high, unit.falls_from
    )
    return Crossing(0.0) if crossing.end == "low" and unit.low == 0 else crossing


def _before_the_fall(
    system: System, running: Running, position: int, crossings: Callable[[float], tuple[Crossing, ...]], jump: float
) -> Solution | None:
    """With one pump on the flat or rising part of its curve; None if the others alone hold its check valve shut."""
    unit = running[position][0]

    def shares(flow: float) -> tuple[Crossing, ...]:
        others = crossings(unit.head(flow) - system.own_loss(flow))
        return tuple(Crossing(flow, count=1) if n == position else each for n, each in enumerate(others))

    def deficit(flow: float) -> float:
        total = sum(count * each.flow for (_, count), each in zip(running, shares(flow), strict=True))
        return system.header_head(total) - unit.head(flow) + system.own_loss(flow)

    if not deficit(unit.low) < 0 < deficit(jump):
        return None
    flow = root(deficit, unit.low, jump)
    return Solution(shares(flow)) if abs(deficit(flow)) <= _BALANCE * max(1, unit.head(flow)) else None


def _unequal_in_parallel(system: System, running: Running, shut: frozenset[int] = frozenset()) -> Solution:
    @cache
    def crossings(head: float) -> tuple[Crossing, ...]:
        held = [Crossing(unit.low, "low" if unit.low else None) for unit, _ in running]
        return tuple(held[n] if n in shut else flow_against(system, unit, head) for n, (unit, _) in enumerate(running))

    def deficit(head: float) -> float:
        flow = sum(count * each.flow for (_, count), each in zip(running, crossings(head), strict=True))
        return system.header_head(flow) - head

    lowest = float(system.static_head)
    if not any(each.flow for each in crossings(lowest)):
        return Solution(tuple(Crossing(0.0, "low") for _ in running))
    top = max(unit.highest_head for unit, _ in running) + 1
    head = root(deficit, lowest - 1, top if deficit(top) < 0 else lowest + deficit(lowest) + 1)
    if abs(deficit(head)) <= _BALANCE * max(1, abs(head)):
        return Solution(crossings(head))
    # The header settles on the top of a flat or drooping curve, where that pump's flow jumps.
    step = 1e-6 * max(1, abs(head))
    jumps = [
        below.flow - above.flow for below, above in zip(crossings(head - step), crossings(head + step), strict=True)
    ]
    unstable = jumps.index(max(jumps))
    delivering = [n for n, each in enumerate(crossings(head - step)) if each.flow and n not in shut]
    if delivering == [unstable]:
        alone = _identical_in_parallel(system, *running[unstable]).crossings[0]
        return Solution(tuple(alone if n == unstable else each for n, each in enumerate(crossings(head + step))))
    if unstable in shut:
        return Solution(crossings(head))
    opened = _before_the_fall(system, running, unstable, crossings, crossings(head - step)[unstable].flow)
    return opened or _unequal_in_parallel(system, running, shut | {unstable})


def carrying(system: System, running: Running, flow: float) -> tuple[Solution, float]:
    """How the pumps share a fixed flow, and the head that they then hold in the header."""
    units, in_series = [unit for unit, _ in running], system.conditions.house.in_series
    if in_series or len(running) == 1:
        own = flow if in_series else flow / running[0][1]
        ends = [
            Crossing(own) if u.covers(own) else Crossing(u.high, "high") if own > u.high else Crossing(u.low, "low")
            for u in units
        ]
        head = sum(
            unit.head(end.flow) * (count if in_series else 1) for (unit, count), end in zip(running, ends, strict=True)
        )
        return Solution(tuple(ends), True), head - system.own_loss(own)

    def shares(head: float) -> tuple[Crossing, ...]:
        return tuple(flow_against(system, unit, head) for unit in units)

    def excess(head: float) -> float:
        return sum(count * each.flow for (_, count), each in zip(running, shares(head), strict=True)) - flow

    low = min(unit.head(unit.high) - system.own_loss(unit.high) for unit in units) - 1
    high = max(unit.highest_head for unit in units) + 1
    head = low if excess(low) < 0 else high if excess(high) > 0 else root(excess, low, high)
    crossings = shares(head)
    if abs(excess(head)) > 1e-6 * flow and not any(each.end for each in crossings):
        # The flow falls in the gap of a drooping curve, where no sharing is stable.
        top = min(range(len(units)), key=lambda n: abs(units[n].highest_head - head))
        crossings = tuple(
            Crossing(units[n].falls_from, "low") if n == top else each for n, each in enumerate(crossings)
        )
    return Solution(crossings, True), head


def solve_station(system: System, running: Running) -> Solution:
    if (network := system.network) and (draws := network.least_flow) > 0:
        solution, head = carrying(system, running, draws)
        beyond = solution.missed is not None and solution.crossings[solution.missed].end
        opens = system.header_head(draws) + network.opening_head() - network.fed(draws).heads[0]
        if (
            network.is_rigid
            or (not beyond and head <= opens)
            or (beyond == "high" and sum(n * u.high for u, n in running) < draws)
        ):
            return solution
    if system.conditions.house.in_series:
        return _in_series(system, running)
    return _identical_in_parallel(system, *running[0]) if len(running) == 1 else _unequal_in_parallel(system, running)
