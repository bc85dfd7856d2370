"""The suction side in every case: NPSH, lift, submergence, and the lowest level that each allows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from pumpspec.physics import heads
from pumpspec.physics.losses import velocity
from pumpspec.physics.properties import cold_water_head
from pumpspec.spec.models.criteria import Criteria
from pumpspec.spec.models.lines import Suction
from pumpspec.spec.models.pumps import Pump
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.operation import Operation
from pumpspec.stages.operation.cases import Case, Lane
from pumpspec.stages.operation.control import controlled_case
from pumpspec.stages.operation.intake import SuctionState
from pumpspec.stages.properties import Liquid
from pumpspec.stages.system_curve.system import System, SystemPoint
from pumpspec.tracing.numbers import found

_MENDING_ROUNDS, _CLOSE_ENOUGH = 50, 1e-5


def _submergence(suction: Suction, point: SystemPoint, gravity: float) -> float | None:
    if not suction.has_inlet:
        return None
    first = point.suction[0] if point.suction else None
    diameter = suction.inlet_diameter or (first.inner_diameter if first else None)
    return heads.least_submergence(velocity(first.flow if first else point.pump_flow, diameter), diameter, gravity)


def _lift_limit(stated: float, over: float, liquid: Liquid) -> float:
    """Never raised. With no vapour pressure known, it is the most that the limit can be."""
    vapor = found("p_v", 0, "no_vapor_pressure") if liquid.vapor_pressure is None else liquid.vapor_pressure
    lowered = heads.lowered_suction_limit(stated, cold_water_head(), over, vapor, liquid.specific_weight)
    return lowered if lowered < stated - 1e-6 else stated


@dataclass(frozen=True)
class Intake:
    suction: Suction
    criteria: Criteria

    def state(
        self,
        system: System,
        point: SystemPoint,
        index: int | None,
        required: float | None,
        units: Sequence[PumpUnit] = (),
    ) -> SuctionState:
        """For the pump of the entry at `index`, if there is one."""
        conditions, level, loss = system.conditions, system.suction_level, point.suction_loss
        assert level is not None
        liquid, axis, over = conditions.liquid, conditions.house.axis, conditions.vessels["suction"].pressure
        margin, ratio = self.criteria.npsh_margin, self.criteria.npsh_ratio
        entry = Pump.model_construct() if index is None else conditions.house.entries[index]
        level = level if point.drawdown is None else heads.dynamic_level(level, point.drawdown)
        available = None
        if liquid.vapor_pressure is not None:
            available = heads.npsh_available(loss, over, liquid.vapor_pressure, liquid.specific_weight, level, axis)
        both = available is not None and required is not None
        tabled = next((each.water.maker.max_suction_lift for each in units if each.index == index), None)
        stated = tabled if entry.max_suction_lift is None else entry.max_suction_lift
        lift_limit = None if stated is None else _lift_limit(stated, over, liquid)
        submergence, inlet = _submergence(self.suction, point, conditions.site.gravity), self.suction.inlet_elevation
        return SuctionState(
            level=level,
            available=available,
            required=required,
            margin=heads.npsh_margin(available, required) if both else None,
            max_required=None if available is None else heads.greatest_npsh_required(available, margin, ratio),
            lift=heads.suction_lift(loss, axis, level),
            lift_limit=lift_limit,
            submergence=submergence,
            level_by_npsh=heads.lowest_level_by_npsh(level, available, required, margin, ratio) if both else None,
            level_by_lift=None if lift_limit is None else heads.lowest_level_by_lift(loss, axis, lift_limit),
            level_by_inlet=None if inlet is None else heads.lowest_level_by_submergence(inlet, submergence),
            level_by_pump=axis if entry.submersible else None,
            # A pump that is flooded by design has nothing to hold its prime once the level falls past it.
            level_by_priming=axis if self.suction.level.min - (point.drawdown or 0) >= axis else None,
            needed=max((required or 0) + margin, (required or 0) * ratio),
        )

    def _mending_level(self, case: Case, lane: Lane, short_by: Callable[[SuctionState], float]) -> float:
        """A higher level raises the flow, which takes back some of the gain."""
        state = self.state(case.system, lane.system, lane.entry, lane.npsh_required, case.units)
        level = (case.suction_level or 0) + short_by(state)
        for _ in range(_MENDING_ROUNDS if lane.pump and case.units else 0):
            raised = controlled_case(replace(case.system.wide_open, suction_level=level), case.fastest, case.running)
            if not (raised.flow and (again := raised.lane_of(lane.entry or 0))):
                break
            if (
                rest := short_by(self.state(raised.system, again.system, again.entry, again.npsh_required, case.units))
            ) < _CLOSE_ENOUGH:
                break
            level += rest + _CLOSE_ENOUGH
        return level

    def _drawing(self, case: Case, lane: Lane) -> Lane:
        """Of pumps in series only the first draws, and a shut one does not."""
        if (lane.entry and case.system.conditions.house.in_series) or (lane.pump and not lane.pump.flow):
            return lane
        state = self.state(case.system, lane.system, lane.entry, lane.npsh_required, case.units)
        return replace(lane, suction=state, mending_level=partial(self._mending_level, case, lane))

    def of(self, case: Case) -> Case:
        case = replace(case, lanes=tuple(self._drawing(case, lane) for lane in case.lanes))
        if miss := case.miss:
            state = self.state(case.system, miss.system, miss.entry, miss.point.npsh_required, case.units)
            return replace(case, miss=replace(miss, suction=state))
        if case.flow is None or (tightest := case.tightest_suction) is None:
            return case
        return replace(case, npsh_available=tightest.available, npsh_required=tightest.required)


def npsh(running: Operation, suction: Suction | None, criteria: Criteria) -> Operation:
    return replace(running, cases=tuple(map(Intake(suction, criteria).of, running.cases))) if suction else running
