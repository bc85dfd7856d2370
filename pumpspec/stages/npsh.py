"""Works out the suction side in every case: NPSH, lift, submergence, and the lowest level that each allows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from pumpspec.physics import heads
from pumpspec.physics.losses import velocity
from pumpspec.physics.properties import cold_water_head
from pumpspec.spec.models.criteria import Criteria
from pumpspec.spec.models.lines import Suction
from pumpspec.spec.models.root import Spec
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.losses.situation import Situation
from pumpspec.stages.operation import Operation
from pumpspec.stages.operation.cases import Case, Lane
from pumpspec.stages.operation.control import with_control
from pumpspec.stages.operation.intake import SuctionState
from pumpspec.stages.operation.runs import Run
from pumpspec.stages.operation.working import pumped_cases
from pumpspec.stages.properties import Liquid, PumpHouse
from pumpspec.stages.system_curve.point import SuctionPoint
from pumpspec.stages.system_curve.solving import solve_systems, varied
from pumpspec.tracing.numbers import found

# These end the search for the level that would make up a shortfall.
_MAX_ITERATIONS = 50
_LEVEL_TOLERANCE = 1e-5  # m
# A maker's lift limit that would be lowered by less than this, in m, stays as stated.
_NEGLIGIBLE_LOWERING = 1e-6


def _required_submergence(suction: Suction, point: SuctionPoint, gravity: float) -> float | None:
    """Return the depth of liquid, in m, that the inlet needs against vortices; None if the spec places no inlet."""
    if not suction.has_inlet:
        return None
    if point.suction:
        first_pipe = point.suction[0]
        flow = first_pipe.flow
        diameter: float | None = suction.inlet_diameter or first_pipe.inner_diameter
    else:
        flow = point.pump_flow
        diameter = suction.inlet_diameter
    return heads.least_submergence(velocity(flow, diameter), diameter, gravity)


def _stated_lift_limit(house: PumpHouse, units: Sequence[PumpUnit], index: int | None) -> float | None:
    """Return the maker's limit of suction lift, in m: the spec's, or else that of the pump's table, or else None."""
    if index is None:
        return None
    if house.entries[index].max_suction_lift is not None:
        return house.entries[index].max_suction_lift
    return next((unit.water.maker.max_suction_lift for unit in units if unit.index == index), None)


def _lift_limit(stated: float, surface_pressure: float, liquid: Liquid) -> float:
    """Return the maker's limit of suction lift, in m, lowered for this liquid and absolute surface pressure.

    The maker's figure is for cold water at sea level, and is never raised. An unknown vapour pressure is taken as
    zero, so the result is then the most that the limit can be.
    """
    vapor = found("p_v", 0, "no_vapor_pressure") if liquid.vapor_pressure is None else liquid.vapor_pressure
    lowered = heads.lowered_suction_limit(stated, cold_water_head(), surface_pressure, vapor, liquid.specific_weight)
    return lowered if lowered < stated - _NEGLIGIBLE_LOWERING else stated


@dataclass(frozen=True)
class Intake:
    """The spec's suction side and NPSH criteria, which together give the suction state of any operating point."""

    suction: Suction
    criteria: Criteria

    def state(
        self,
        situation: Situation,
        point: SuctionPoint,
        index: int | None,
        required: float | None,
        units: Sequence[PumpUnit] = (),
    ) -> SuctionState:
        """Return the suction state at a point of the system.

        `index` is the entry of the pump that draws, or None if there is no pump. `required` is that pump's NPSH
        required, in m, if it is known. Its table, among the `units`, may give a limit of suction lift.
        """
        conditions = situation.conditions
        liquid, house, axis = conditions.liquid, conditions.house, conditions.house.axis
        surface_pressure = conditions.vessels["suction"].pressure
        loss = point.suction_loss
        level = situation.suction_level
        assert level is not None
        if point.drawdown is not None:
            level = heads.dynamic_level(level, point.drawdown)

        least_margin, least_ratio = self.criteria.npsh_margin, self.criteria.npsh_ratio
        available = max_required = margin = level_by_npsh = None
        if liquid.vapor_pressure is not None:
            available = heads.npsh_available(
                loss, surface_pressure, liquid.vapor_pressure, liquid.specific_weight, level, axis
            )
            max_required = heads.greatest_npsh_required(available, least_margin, least_ratio)
            if required is not None:
                margin = heads.npsh_margin(available, required)
                level_by_npsh = heads.lowest_level_by_npsh(level, available, required, least_margin, least_ratio)

        stated_limit = _stated_lift_limit(house, units, index)
        lift_limit = None if stated_limit is None else _lift_limit(stated_limit, surface_pressure, liquid)
        submergence = _required_submergence(self.suction, point, conditions.site.gravity)
        inlet = self.suction.inlet_elevation
        is_submersible = index is not None and house.entries[index].submersible
        is_flooded = self.suction.level.min - (point.drawdown or 0) >= axis
        return SuctionState(
            level=level,
            available=available,
            required=required,
            margin=margin,
            max_required=max_required,
            lift=heads.suction_lift(loss, axis, level),
            lift_limit=lift_limit,
            submergence=submergence,
            level_by_npsh=level_by_npsh,
            level_by_lift=None if lift_limit is None else heads.lowest_level_by_lift(loss, axis, lift_limit),
            level_by_inlet=None if inlet is None else heads.lowest_level_by_submergence(inlet, submergence),
            level_by_pump=axis if is_submersible else None,
            # A pump that is flooded by design has nothing to hold its prime once the level falls past it.
            level_by_priming=axis if is_flooded else None,
            needed=npsh_with_margin(required or 0, self.criteria),
        )

    def _lane_state(self, case: Case, lane: Lane, units: Sequence[PumpUnit]) -> SuctionState:
        return self.state(case.system, lane.system, lane.entry, lane.npsh_required, units)

    def _level_without_shortfall(self, case: Case, lane: Lane, shortfall_of: Callable[[SuctionState], float]) -> float:
        """Return the static suction level, in m, that would make up a shortfall of NPSH or of lift.

        A higher level raises the flow, which takes back some of the gain. So a pump with a curve is solved again at
        each new level, until the shortfall is gone or the pump has no operating point.
        """
        level = (case.suction_level or 0) + shortfall_of(self._lane_state(case, lane, case.units))
        if not (lane.pump and case.units):
            return level
        for _ in range(_MAX_ITERATIONS):
            (system,) = solve_systems([varied(case.system, suction_level=level)])
            (raised,) = pumped_cases(with_control([Run(system, case.fastest, case.running)]))
            raised_lane = raised.lane_of(lane.entry or 0) if raised.flow else None
            if raised_lane is None:
                break
            shortfall = shortfall_of(self._lane_state(raised, raised_lane, case.units))
            if shortfall < _LEVEL_TOLERANCE:
                break
            level += shortfall + _LEVEL_TOLERANCE
        return level

    def _lane_with_suction(self, case: Case, lane: Lane) -> Lane:
        """Return the lane with its suction state, or unchanged if its pump does not draw from the source."""
        follows_another_pump = lane.entry and case.conditions.house.train_of(lane.entry).first != lane.entry
        is_shut = lane.pump and not lane.pump.flow
        if follows_another_pump or is_shut:
            return lane
        return replace(
            lane,
            suction=self._lane_state(case, lane, case.units),
            mending_level=partial(self._level_without_shortfall, case, lane),
        )

    def with_suction(self, case: Case) -> Case:
        """Return the case with the suction state of each lane, and the NPSH of the pump with the least margin.

        A case with no operating point also gets the state at the end of the curve that its pump runs off.
        """
        case = replace(case, lanes=tuple(self._lane_with_suction(case, lane) for lane in case.lanes))
        if miss := case.miss:
            state = self.state(case.system, miss.system, miss.entry, miss.point.npsh_required, case.units)
            return replace(case, miss=replace(miss, suction=state))
        tightest = case.tightest_suction
        if case.flow is None or tightest is None:
            return case
        return replace(case, npsh_available=tightest.available, npsh_required=tightest.required)


def npsh_with_margin(required: float, criteria: Criteria) -> float:
    """Return what the NPSH available has to reach, in m: the stricter of the criteria's margin and ratio."""
    return max(required + criteria.npsh_margin, required * criteria.npsh_ratio)


def npsh(spec: Spec, operation: Operation) -> Operation:
    """Return the operation with the suction state of every case filled in, or unchanged if there is no `suction`."""
    if spec.suction is None:
        return operation
    intake = Intake(spec.suction, spec.criteria)
    vented = operation.vented
    if vented:
        vented = vented._replace(cases=tuple(map(intake.with_suction, vented.cases)))
    return replace(operation, cases=tuple(map(intake.with_suction, operation.cases)), vented=vented)
