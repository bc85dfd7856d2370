"""The points of the curves that charts draw, computed by the same code that solved the design."""

from collections.abc import Sequence

from pumpspec.report.charts.canvas import evenly_spaced
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.operation.drooping import flow_against
from pumpspec.stages.operation.trains import TrainCurve, train_curves
from pumpspec.stages.system_curve.system import System

# The points of a curve, each a flow in m³/s and a head in m.
Trace = list[tuple[float, float]]

SYSTEM_CURVE_POINTS = 40


def system_trace(system: System, top_flow: float, running: Sequence[int]) -> Trace:
    """Return the system curve from zero to `top_flow`. If the `running` pumps are in parallel, they share equally."""
    flows = evenly_spaced(0, top_flow, SYSTEM_CURVE_POINTS)
    return list(zip(flows, system.heads(flows, system.conditions.house.in_parallel(running)), strict=True))


def station_trace(system: System, units: Sequence[PumpUnit], running: Sequence[int]) -> Trace:
    """Return the combined head of the running pumps against the station's flow.

    `running` holds a count for each pump entry. The curve covers only the range in which every running pump is
    within its data, and is empty if there is no such range or no pump runs.
    """
    with_curves = {unit.index for unit in units}
    counts = [count if index in with_curves else 0 for index, count in enumerate(running)]
    curves = train_curves(system.conditions.house.trains(counts), units) if any(counts) else []
    if not (curves and all(curve.is_usable for curve in curves)):
        return []
    if len(curves) > 1:
        return _side_by_side_trace(system, curves)
    (curve,) = curves
    return [(curve.train.copies * flow, curve.head(flow)) for flow in evenly_spaced(curve.low, curve.high)]


def _side_by_side_trace(system: System, curves: Sequence[TrainCurve]) -> Trace:
    """Add the flows of unlike pumps at each head of the common header.

    The loss in one pump's own pipes, at the mean flow, is added back because the system curve includes it.
    """
    pump_count = sum(curve.train.copies for curve in curves)
    max_head = max(curve.units[0].highest_head for curve in curves)
    min_head = max(curve.head(curve.high) - system.own_loss(curve.high) for curve in curves)
    trace = []
    for header_head in evenly_spaced(max_head, min_head):
        crossings = [(curve.train.copies, flow_against(system, curve, header_head)) for curve in curves]
        runs_off_a_curve = any(crossing.end for _, crossing in crossings)
        if not runs_off_a_curve:
            flow = sum(count * crossing.flow for count, crossing in crossings)
            trace.append((flow, header_head + system.own_loss(flow / pump_count)))
    return trace
