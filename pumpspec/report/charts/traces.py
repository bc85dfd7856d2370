"""The points of the curves that charts draw, computed by the same code that solved the design."""

from collections.abc import Sequence

from pumpspec.report.charts.canvas import evenly_spaced
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.operation.crossing import flow_against
from pumpspec.stages.system_curve.system import System

# The points of a curve, each a flow in m³/s and a head in m.
Trace = list[tuple[float, float]]
# Each kind of pump that is running, with how many of that kind.
_RunningPumps = list[tuple[PumpUnit, int]]

SYSTEM_CURVE_POINTS = 40


def system_trace(system: System, top_flow: float, running: int) -> Trace:
    """Return the system curve from zero to `top_flow`. If the `running` pumps are in parallel, they share equally."""
    parallel_pumps = 1 if system.conditions.house.in_series else max(running, 1)
    flows = evenly_spaced(0, top_flow, SYSTEM_CURVE_POINTS)
    return [(flow, system.at(flow, flow / parallel_pumps).head) for flow in flows]


def station_trace(system: System, units: Sequence[PumpUnit], running: Sequence[int]) -> Trace:
    """Return the combined head of the running pumps against the station's flow.

    `running` holds a count for each pump entry. The curve covers only the range in which every running pump is
    within its data, and is empty if there is no such range or no pump runs.
    """
    pumps = [(unit, running[unit.index]) for unit in units if running[unit.index]]
    if not pumps:
        return []
    if system.conditions.house.in_series:
        return _series_trace(pumps)
    if len(pumps) == 1:
        unit, count = pumps[0]
        return [(count * flow, unit.head(flow)) for flow in evenly_spaced(unit.low, unit.high)]
    return _unequal_parallel_trace(system, pumps, sum(running))


def _series_trace(pumps: _RunningPumps) -> Trace:
    """Add the pumps' heads at each flow."""
    min_flow = max(unit.low for unit, _ in pumps)
    max_flow = min(unit.high for unit, _ in pumps)
    if min_flow >= max_flow:
        return []
    flows = evenly_spaced(min_flow, max_flow)
    return [(flow, sum(count * unit.head(flow) for unit, count in pumps)) for flow in flows]


def _unequal_parallel_trace(system: System, pumps: _RunningPumps, pump_count: int) -> Trace:
    """Add the pumps' flows at each head of the common header.

    The loss in one pump's own pipes, at the mean flow, is added back because the system curve includes it.
    """
    max_head = max(unit.highest_head for unit, _ in pumps)
    min_head = max(unit.head(unit.high) - system.own_loss(unit.high) for unit, _ in pumps)
    trace = []
    for header_head in evenly_spaced(max_head, min_head):
        crossings = [(count, flow_against(system, unit, header_head)) for unit, count in pumps]
        runs_off_a_curve = any(crossing.end for _, crossing in crossings)
        if not runs_off_a_curve:
            flow = sum(count * crossing.flow for count, crossing in crossings)
            trace.append((flow, header_head + system.own_loss(flow / pump_count)))
    return trace
