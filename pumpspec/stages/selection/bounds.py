"""Bounds what each curve of a catalogue could do, with array operations, so that few pumps need solving exactly.

It rests on one fact: between two points, a PCHIP curve stays between their values. Every test here is therefore a
bound, and can keep a pump in vain but never drop one that would have been accepted.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pumpspec.hydraulics.settings import Array, Mask
from pumpspec.spec.models.control import LoadRow
from pumpspec.spec.models.pumps import Pump
from pumpspec.spec.tables.catalog import Catalog
from pumpspec.spec.values.measure import Measure
from pumpspec.stages.correction.factors import applies
from pumpspec.stages.npsh import Intake
from pumpspec.stages.properties import PumpHouse
from pumpspec.stages.selection.asked import SLACK, Asked, asked_of_one
from pumpspec.stages.selection.segments import Segments, ends, subdivided
from pumpspec.stages.selection.speed_and_trim import FLOW_TOLERANCE, GREATEST_CUT, PumpDuty, header_heads_to_give
from pumpspec.stages.system_curve import Systems
from pumpspec.stages.system_curve.system import System
from pumpspec.units import MCA

# These only order the near misses: the weight of a pump's size, and the share of its curve at which a duty usually is.
_SIZE_WEIGHT, _USUAL_DUTY_SHARE = 0.15, 0.65
# An automatic trim is rounded up to a millimetre, which can bring a slightly deeper cut within bounds.
_ROUNDING_ALLOWANCE = 0.05
# With fewer points than this, a curve is a parabola, which can overshoot them.
_PCHIP_FROM = 4


@dataclass(frozen=True)
class Bounds:
    """What is known of each curve of a catalogue without solving it."""

    # It could meet the duty within its data and its NPSH.
    survives: Mask
    has_efficiency: Mask
    # The least that its head over its efficiency could be, in m. That is the shaft energy for each unit of weight.
    least_work: Array
    best_efficiency: Array
    # How far the curve lies from the duty, on logarithmic scales.
    distance: Array


@dataclass(frozen=True)
class _ScaledTable:
    """A catalogue's rows at the entry's speed and trim. `rows` and `is_segment` are by row, and the rest by curve."""

    rows: Segments
    # The next row is of the same curve.
    is_segment: Mask
    speed_ratio: Array
    has_efficiency: Mask
    # Every row has an efficiency.
    is_complete: Mask
    # The curve and its efficiency are PCHIPs through its rows, so that the bounds hold for it.
    is_regular: Mask
    peak_efficiency: Array


def _ratios(catalog: Catalog, entry: Pump, house: PumpHouse) -> tuple[Array, Array]:
    """Return each curve's ratio of speed and of impeller: as stated, or at the most that a drive gives."""
    speed, ratios = house.drive.max_speed if house.drive else entry.run_speed, []
    for stated, name in ((speed, "speed"), (entry.trim_to, "impeller")):
        full = np.array([curve[name] or np.nan for curve in catalog.curves])
        is_share = isinstance(stated, Measure) and stated.is_share
        ratios.append(stated / np.where(is_share, 1, full) if isinstance(stated, float) else np.ones_like(full))
    return ratios[0], ratios[1]


def _scaled_table(catalog: Catalog, entry: Pump, house: PumpHouse) -> _ScaledTable:
    owner, starts, table = catalog.curve_of_row, catalog.starts[:-1], catalog.rows
    speed, trim = _ratios(catalog, entry, house)
    ratio, points = (speed * trim)[owner], np.diff(catalog.starts)
    has_column = np.logical_or.reduceat(np.isfinite(table["efficiency"]), starts)
    efficiency = np.where(has_column[owner], table["efficiency"], MCA * table["flow"] * table["head"] / table["power"])
    rows = Segments(owner, ends(table["flow"] * ratio), ends(table["head"] * ratio**2), ends(efficiency))
    is_segment = np.append(owner[1:] == owner[:-1], False)

    efficiencies = np.add.reduceat(np.isfinite(efficiency), starts, dtype=int)
    has_efficiency = has_column | np.logical_or.reduceat(np.isfinite(table["power"]), starts)
    is_complete = efficiencies == points
    is_in_order = np.isfinite(rows.head[0]) & (~is_segment | (rows.flow[1] > rows.flow[0]))
    head_is_pchip = np.logical_and.reduceat(is_in_order, starts) & (points >= _PCHIP_FROM)
    efficiency_is_pchip = (efficiencies >= _PCHIP_FROM) & (has_column | is_complete)
    is_regular = head_is_pchip & (~has_efficiency | efficiency_is_pchip)
    peak = np.fmax.reduceat(efficiency, starts)
    return _ScaledTable(rows, is_segment, speed, has_efficiency, is_complete, is_regular, peak)


def _within_npsh(catalog: Catalog, entry: Pump, speed: Array, asked: Asked, least: Array, most: Array) -> Mask:
    """Return False for a curve that needs too much NPSH at every flow from its `least` to its `most`."""
    if entry.npsh_required:
        return entry.npsh_required <= asked.most_npsh(least)
    starts, is_known = catalog.starts[:-1], np.isfinite(catalog.rows["npsh"])
    is_pchip = np.add.reduceat(is_known, starts, dtype=int) >= _PCHIP_FROM
    owner = catalog.curve_of_row[is_known]
    flow = ends(catalog.rows["flow"][is_known] * speed[owner])
    needed = ends(catalog.rows["npsh"][is_known] * speed[owner] ** 2)
    in_reach = (owner == np.roll(owner, -1)) & (flow[1] >= least[owner]) & (flow[0] <= most[owner])
    fits = in_reach & (needed.min(0) <= asked.most_npsh(np.maximum(flow[0], least[owner])))
    first, last = np.full(len(starts), np.inf), np.zeros(len(starts))
    np.minimum.at(first, owner, flow[0])
    np.maximum.at(last, owner, flow[0])
    # Where the data do not reach, the check is not made, and so does not fail.
    within: Mask = (np.bincount(owner, fits, len(starts)) > 0) | ~is_pchip | (first > least) | (last < most)
    return within


def _distances(catalog: Catalog, table: _ScaledTable, duty: PumpDuty) -> Array:
    rows, starts = table.rows, catalog.starts[:-1]
    nearest_flow = np.clip(duty.flow, rows.flow[0], np.where(table.is_segment, rows.flow[1], rows.flow[0]))
    gap = np.hypot(np.log(nearest_flow / duty.flow), np.log(rows.head[0] / duty.head))
    # A curve that starts at zero flow passes near any small duty, however oversized its pump.
    misfit = np.abs(np.log(np.maximum.reduceat(rows.flow[0], starts) * _USUAL_DUTY_SHARE / duty.flow))
    return np.nan_to_num(np.fmin.reduceat(gap, starts) + _SIZE_WEIGHT * misfit, nan=np.inf)


def _per_curve(reduce: np.ufunc, start: float, size: int, segments: Segments, values: Array) -> Array:
    """Return the least or the greatest of the segments' values for each of `size` curves; `start` if it has none."""
    result = np.full(size, float(start))
    reduce.at(result, segments.owner, values)
    return result


def _crossing_segments(table: _ScaledTable, asked: Asked, possible: Mask) -> Segments:
    """Return the stretches in which a curve that is not adjusted could cross the system, cut short where
    they can be.
    """
    can_be_cut = table.is_complete | ~table.has_efficiency
    parts = subdivided(table.rows, possible)
    parts = parts.where(can_be_cut[parts.owner] & asked.crossed(parts))
    whole = table.rows.where(possible & ~can_be_cut[table.rows.owner])
    return Segments(*(np.concatenate(pair, axis=-1) for pair in zip(parts, whole, strict=True)))


def _comes_down_by_trim(catalog: Catalog, table: _ScaledTable, asked: Asked, duty: PumpDuty) -> Mask:
    """Return which curves could be brought down to the duty by no more than the greatest cut."""
    rows, reach = table.rows, duty.flow / (1 - GREATEST_CUT - _ROUNDING_ALLOWANCE)
    is_under_the_parabola = rows.head.min(0) <= duty.head * (rows.flow[1] / asked.flows[0]) ** 2
    comes_down: Mask = np.logical_or.reduceat(
        table.is_segment & (rows.flow[0] <= reach) & is_under_the_parabola, catalog.starts[:-1]
    )
    return comes_down


def _equal_share_of_duty(system: System, index: int) -> PumpDuty:
    """Return what each pump of an entry gives at the design flow, if all the duty pumps are alike."""
    assert system.duty
    house = system.conditions.house
    flow, (in_parallel, in_line) = (
        float(house.share(system.design_flow or system.duty.flow)),
        house.identical_pumps(index),
    )
    (header_head,) = header_heads_to_give(system, [in_parallel * flow])
    return PumpDuty(flow, (header_head + system.own_loss(flow)) / in_line)


@np.errstate(all="ignore")
def bounds_of(system: System, intake: Intake | None, index: int, catalog: Catalog, at_this_duty: bool = True) -> Bounds:
    """Return the bounds of a catalogue's curves on a base system.

    They hold if the entry at `index` is the station's only one. Otherwise only the distances are of use.
    Unless `at_this_duty`, an `auto` trim may be set for a greater duty than this system's.
    """
    house, size = system.conditions.house, len(catalog.curves)
    entry, duty = house.entries[index], _equal_share_of_duty(system, index)
    table = _scaled_table(catalog, entry, house)
    rows = table.rows
    asked = asked_of_one(system, intake, index, np.nan_to_num(rows.flow[0]).max())
    is_viscous = applies(entry.viscosity_correction, system.conditions.liquid.kinematic_viscosity)
    possible = table.is_segment & table.is_regular[rows.owner] & asked.reached(rows)

    if is_viscous or entry.is_adjusted_to_duty or house.control:
        # The curve will be moved, so the pump could end up anywhere on it.
        has_other_duties = system.filling_head is not None or system.pipework.shut_vents or system.turn.idle
        is_cut_to_duty = entry.trim_to == "auto" and at_this_duty and not has_other_duties
        if is_cut_to_duty and not is_viscous and not house.drive:
            possible &= _comes_down_by_trim(catalog, table, asked, duty)[rows.owner]
        left = rows.where(possible)
        least_head, efficiency = np.full(len(left.owner), asked.heads[0] - SLACK), table.peak_efficiency[left.owner]
        least_flow, most_flow = np.full(size, asked.flows[0]), np.maximum.reduceat(rows.flow[0], catalog.starts[:-1])
    else:
        possible &= asked.crossed(rows)
        if system.has_only_draws:
            possible &= rows.flow[0] <= duty.flow * (1 + SLACK)
        left = _crossing_segments(table, asked, possible)
        least_head, efficiency = np.maximum(asked.least_head(left.flow[0]), left.head.min(0)), left.efficiency.max(0)
        least_flow = np.maximum(_per_curve(np.minimum, np.inf, size, left, left.flow[0]), asked.flows[0])
        most_flow = _per_curve(np.maximum, 0, size, left, left.flow[1])

    efficiency = np.where(np.isfinite(efficiency), efficiency, table.peak_efficiency[left.owner])
    survives = np.bincount(left.owner, minlength=size) > 0
    if not (entry.run_speed == "auto" or house.drive):
        survives &= _within_npsh(catalog, entry, table.speed_ratio, asked, least_flow, most_flow)
    # A faster pump may be the more efficient for it.
    is_bounded = table.is_regular & ~((entry.speed_efficiency != "constant") & (table.speed_ratio > 1))
    work = _per_curve(np.minimum, np.inf, size, left, np.nan_to_num(np.maximum(least_head, 0) / efficiency))
    return Bounds(
        survives=survives | ~table.is_regular,
        has_efficiency=table.has_efficiency,
        least_work=np.where(is_bounded, work, 0.0),
        best_efficiency=np.where(is_bounded, _per_curve(np.fmax, 0, size, left, efficiency), 1.0),
        distance=_distances(catalog, table, duty),
    )


def _head_to_give(system: System, flow: float) -> float:
    (header_head,) = header_heads_to_give(system, [flow])
    return header_head + system.own_loss(system.conditions.house.share(flow))


def load_factor(systems: Systems, load: Sequence[LoadRow]) -> float:
    """Return the least head that the year asks for, weighted by volume, as a share of the design's head."""
    design = systems.base.design
    if not (systems.year and design and design.head > 0):
        return 1.0
    flows = [float(system.load or 0) for system in systems.year]
    heads = [
        _head_to_give(system, flow * (1 - FLOW_TOLERANCE)) for system, flow in zip(systems.year, flows, strict=True)
    ]
    volumes = [flow * row.hours for flow, row in zip(flows, load, strict=True)]
    mean_head = float(np.average(np.maximum(heads, 0), weights=volumes))
    return mean_head / _head_to_give(systems.base, float(design.flow)) * (1 - 2 * FLOW_TOLERANCE)
