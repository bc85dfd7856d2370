"""Bounds what each curve of a catalogue could do, with array operations, so that few pumps need solving exactly.

It rests on one fact: between two points, a `pchip` curve stays between their values. Every test here is
therefore a bound, and can keep a pump in vain but never drop one that would have been accepted.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pumpspec.spec.models.control import LoadRow
from pumpspec.spec.models.pumps import Pump
from pumpspec.spec.tables.catalog import Catalog
from pumpspec.spec.tables.cells import Array
from pumpspec.spec.values.measure import Measure
from pumpspec.stages.correction.factors import applies
from pumpspec.stages.npsh import Intake
from pumpspec.stages.properties import PumpHouse
from pumpspec.stages.selection.segments import Mask, Segments, ends, subdivided
from pumpspec.stages.selection.speed_and_trim import FLOW_TOLERANCE, GREATEST_CUT, held_above_need
from pumpspec.stages.system_curve.system import System, SystemPoint
from pumpspec.units import MCA

# A branched system takes far longer to solve at one flow.
_SAMPLES, _BRANCHED_SAMPLES = 400, 24
_SLACK = 1e-6
# These only order the near misses.
_SIZE_WEIGHT, _USUAL_DUTY_SHARE = 0.15, 0.65
# An automatic trim is rounded up to a millimetre, which can bring a slightly deeper cut within bounds.
_ROUNDING_ALLOWANCE = 0.05
# With fewer points a curve is a parabola, which can overshoot them.
_PCHIP_FROM = 4


@dataclass(frozen=True)
class Bounds:
    """A value per curve. `work` is head over efficiency, in metres: the shaft energy for each unit of weight."""

    survives: Mask
    has_efficiency: Mask
    least_work: Array
    best_efficiency: Array
    distance: Array


def _point(system: System, count: float, flow: float) -> SystemPoint:
    """With this flow through each pump."""
    return system.at(flow if system.conditions.house.in_series else count * flow, flow)


def _share(system: System, count: float) -> float:
    return 1 / count if system.conditions.house.in_series else 1


class _Asked(NamedTuple):
    """At rising flows of one pump, from the least that would do: its head, and the most NPSH that it may need."""

    flows: Array
    heads: Array
    npsh: Array
    has_draws: bool

    def _before(self, flow: Array) -> np.ndarray[tuple[int, ...], np.dtype[np.int64]]:
        return np.maximum(np.searchsorted(self.flows, flow, "right") - 1, 0)

    def at_least(self, flow: Array) -> Array:
        return self.heads[self._before(flow)] - _SLACK

    def most_npsh(self, flow: Array) -> Array:
        return self.npsh[self._before(flow)] + _SLACK

    def reached(self, segments: Segments) -> Mask:
        reached: Mask = (segments.flow[1] >= self.flows[0]) & (segments.head.max(0) >= self.heads[0] - _SLACK)
        return reached

    def crossed(self, segments: Segments) -> Mask:
        at_most = np.append(self.heads, np.inf)[np.searchsorted(self.flows, segments.flow[1])] + _SLACK
        comes_down = (segments.head.min(0) <= at_most) | self.has_draws
        crossed: Mask = self.reached(segments) & (segments.head.max(0) >= self.at_least(segments.flow[0])) & comes_down
        return crossed


def _asked(system: System, intake: Intake | None, count: float, top_flow: float) -> _Asked:
    assert system.duty
    share, network = (system.needed_flow(1 - FLOW_TOLERANCE) or 0) / system.duty.flow, system.network
    least = system.duty.pump_flow * max(share, 1e-3) * (1 - _SLACK)
    samples = _SAMPLES if system.pipework.is_plain else _BRANCHED_SAMPLES
    flows = np.geomspace(least, float(np.clip(top_flow, 2 * least, 100 * least)), samples)
    points = [_point(system, count, flow) for flow in flows.tolist()]
    heads, has_draws = (
        np.array([point.head for point in points]) * _share(system, count),
        bool(network and network.least_flow > 0),
    )
    if has_draws:
        # Draws take any head over a share of their pressure; if they are all there is, at one flow only.
        pressure = max(line.stated.draw.pressure for line in system.pipework.ends if line.stated.draw)
        heads -= FLOW_TOLERANCE * pressure / system.conditions.liquid.specific_weight
    if (drive := system.conditions.house.drive) and drive.pressure is not None:
        held = system.head_to_hold(float(points[0].flow), drive.pressure * (1 - FLOW_TOLERANCE)) - _SLACK
        heads = np.maximum(heads, held * _share(system, count))
    allowed = [intake.state(system, point, None, None).max_required if intake else None for point in points]
    return _Asked(flows, heads, np.array([np.inf if each is None else each for each in allowed]), has_draws)


def _ratios(catalog: Catalog, entry: Pump, house: PumpHouse) -> tuple[Array, Array]:
    """Of each curve's speed and of its impeller, as stated, or at the most that a drive gives."""
    drive, ratios = house.drive, []
    speed = drive.max_speed if drive else entry.run_speed
    for stated, name in ((speed, "speed"), (entry.trim_to, "impeller")):
        full = np.array([curve[name] or np.nan for curve in catalog.curves])
        is_share = isinstance(stated, Measure) and stated.is_share
        ratios.append(stated / np.where(is_share, 1, full) if isinstance(stated, float) else np.ones_like(full))
    return ratios[0], ratios[1]


def _within_npsh(catalog: Catalog, entry: Pump, speed: Array, asked: _Asked, least: Array, most: Array) -> Mask:
    """False for a curve that needs too much at every flow from its `least` to its `most`."""
    if entry.npsh_required:
        return entry.npsh_required <= asked.most_npsh(least)
    owner, starts = catalog.curve_of_row, catalog.starts[:-1]
    known = np.isfinite(catalog.rows["npsh"])
    is_pchip = np.add.reduceat(known, starts, dtype=int) >= _PCHIP_FROM
    owner = owner[known]
    flow, needed = (
        ends(catalog.rows["flow"][known] * speed[owner]),
        ends(catalog.rows["npsh"][known] * speed[owner] ** 2),
    )
    in_reach = (owner == np.roll(owner, -1)) & (flow[1] >= least[owner]) & (flow[0] <= most[owner])
    fits = in_reach & (needed.min(0) <= asked.most_npsh(np.maximum(flow[0], least[owner])))
    first, last = np.full(len(starts), np.inf), np.zeros(len(starts))
    np.minimum.at(first, owner, flow[0])
    np.maximum.at(last, owner, flow[0])
    # Where the data do not reach, the check is not made, and so does not fail.
    within: Mask = (np.bincount(owner, fits, len(starts)) > 0) | ~is_pchip | (first > least) | (last < most)
    return within


def _distances(catalog: Catalog, rows: Segments, is_segment: Mask, flow: float, head: float) -> Array:
    starts, reach = catalog.starts[:-1], np.where(is_segment, rows.flow[1], rows.flow[0])
    gap = np.hypot(np.log(np.clip(flow, rows.flow[0], reach) / flow), np.log(rows.head[0] / head))
    # A curve that starts at zero flow passes near any small duty, however oversized its pump.
    misfit = _SIZE_WEIGHT * np.abs(np.log(np.maximum.reduceat(rows.flow[0], starts) * _USUAL_DUTY_SHARE / flow))
    return np.nan_to_num(np.fmin.reduceat(gap, starts) + misfit, nan=np.inf)


def _per_curve(reduce: np.ufunc, start: float, size: int, segments: Segments, values: Array) -> Array:
    result = np.full(size, float(start))
    reduce.at(result, segments.owner, values)
    return result


@np.errstate(all="ignore")
def bounds_of(system: System, intake: Intake | None, entry: Pump, catalog: Catalog) -> Bounds:
    """For the only entry of a station, on a base system."""
    assert system.duty
    owner, starts, size, house = catalog.curve_of_row, catalog.starts[:-1], len(catalog.curves), system.conditions.house
    duty_flow = float(system.duty.pump_flow)
    duty_head = _point(system, entry.count, duty_flow).head + held_above_need(system, float(system.duty.flow))
    duty_head *= _share(system, entry.count)
    speed, trim = _ratios(catalog, entry, house)
    ratio, table = (speed * trim)[owner], catalog.rows
    has_column = np.logical_or.reduceat(np.isfinite(table["efficiency"]), starts)[owner]
    efficiency = np.where(has_column, table["efficiency"], MCA * table["flow"] * table["head"] / table["power"])
    rows = Segments(owner, ends(table["flow"] * ratio), ends(table["head"] * ratio**2), ends(efficiency))
    is_segment, known = (
        np.append(owner[1:] == owner[:-1], False),
        np.add.reduceat(np.isfinite(efficiency), starts, dtype=int),
    )
    has_efficiency = np.logical_or.reduceat(has_column | np.isfinite(table["power"]), starts)
    regular = np.logical_and.reduceat(np.isfinite(rows.head[0]) & (~is_segment | (rows.flow[1] > rows.flow[0])), starts)
    complete = known == np.diff(catalog.starts)
    regular &= (np.diff(catalog.starts) >= _PCHIP_FROM) & (
        ~has_efficiency | ((known >= _PCHIP_FROM) & (has_column[starts] | complete))
    )

    asked = _asked(system, intake, entry.count, np.nan_to_num(rows.flow[0]).max())
    is_viscous = applies(entry.viscosity_correction, system.conditions.liquid.kinematic_viscosity)
    possible, best = is_segment & regular[owner] & asked.reached(rows), np.fmax.reduceat(efficiency, starts)
    if not (is_viscous or entry.is_adjusted_to_duty or house.control):
        possible &= asked.crossed(rows) & (
            rows.flow[0] <= duty_flow * (1 + _SLACK) if system.network and system.network.is_rigid else True
        )
        parts = subdivided(rows, possible)
        whole = rows.where(possible & ~(complete | ~has_efficiency)[owner])
        parts = parts.where((complete | ~has_efficiency)[parts.owner] & asked.crossed(parts))
        left = Segments(*(np.concatenate(pair, axis=-1) for pair in zip(parts, whole, strict=True)))
        least_head, within = np.maximum(asked.at_least(left.flow[0]), left.head.min(0)), left.efficiency.max(0)
        least = np.maximum(_per_curve(np.minimum, np.inf, size, left, left.flow[0]), asked.flows[0])
        most = _per_curve(np.maximum, 0, size, left, left.flow[1])
    else:
        if not is_viscous and entry.trim_to == "auto" and system.filling_head is None and not house.drive:
            reach = duty_flow / (1 - GREATEST_CUT - _ROUNDING_ALLOWANCE)
            comes_down = (rows.flow[0] <= reach) & (
                rows.head.min(0) <= duty_head * (rows.flow[1] / asked.flows[0]) ** 2
            )
            possible &= np.logical_or.reduceat(is_segment & comes_down, starts)[owner]
        left = rows.where(possible)
        least_head, within = np.full(len(left.owner), asked.heads[0] - _SLACK), best[left.owner]
        least, most = np.full(size, asked.flows[0]), np.maximum.reduceat(rows.flow[0], starts)
    within = np.where(np.isfinite(within), within, best[left.owner])
    survives = np.bincount(left.owner, minlength=size) > 0
    if not (entry.run_speed == "auto" or house.drive):
        survives &= _within_npsh(catalog, entry, speed, asked, least, most)
    # A faster pump may be the more efficient for it.
    is_bounded = regular & ~((entry.speed_efficiency != "constant") & (speed > 1))
    work = _per_curve(np.minimum, np.inf, size, left, np.nan_to_num(np.maximum(least_head, 0) / within))
    return Bounds(
        survives=survives | ~regular,
        has_efficiency=has_efficiency,
        least_work=np.where(is_bounded, work, 0.0),
        best_efficiency=np.where(is_bounded, _per_curve(np.fmax, 0, size, left, within), 1.0),
        distance=_distances(catalog, rows, is_segment, duty_flow, duty_head),
    )


def _least_head(system: System, flow: float) -> float:
    return system.at(flow).head + held_above_need(system, flow)


def load_factor(system: System, load: Sequence[LoadRow]) -> float:
    """The least head that the year asks for, by volume, over the design's."""
    if not (load and system.design and system.design.head > 0):
        return 1.0
    flows = [row.flow * (system.design.flow if row.flow.is_share else 1) for row in load]
    rows = [replace(system, load=flow) for flow in flows]
    heads = [max(_least_head(row, flow * (1 - FLOW_TOLERANCE)), 0) for row, flow in zip(rows, flows, strict=True)]
    volumes = [flow * row.hours for flow, row in zip(flows, load, strict=True)]
    return float(
        np.average(heads, weights=volumes) / _least_head(system, float(system.design.flow)) * (1 - 2 * FLOW_TOLERANCE)
    )
