"""The pressures along the line in every case: running, shut, stopped, and after a trip."""

from dataclasses import dataclass
from typing import Annotated

from pumpspec.spec.models.surge import Surge
from pumpspec.stages.operation import Operation
from pumpspec.stages.operation.cases import Case, Lane
from pumpspec.stages.pressure.steady import (
    PressurePoint,
    points_by_line,
    running_stations,
    shut_stations,
    stopped_stations,
)
from pumpspec.stages.pressure.surge import Screening, is_screened, missing_input, screen_surge
from pumpspec.stages.pressure.transient import Transient
from pumpspec.stages.published import Published


@dataclass(frozen=True, slots=True)
class PressureProfile:
    """Along the liquid's path through one pump, as it runs."""

    case: Case
    lane: Lane
    stations: tuple[PressurePoint, ...]
    surge: Screening | None


@dataclass(frozen=True)
class SurgeResult(Screening):
    transient: Annotated[Transient | None, Published("The simulated power failure; null if it cannot be run.")] = None


@dataclass(frozen=True)
class Pressures:
    """`surge` is the base case's, if the line is screened at all. There is a `transient` if any case has a flow."""

    running: tuple[PressureProfile, ...]
    shut: dict[Case, tuple[PressurePoint, ...]]
    stopped: dict[Case, tuple[PressurePoint, ...]]
    surge: SurgeResult | None
    transient: Transient | None

    def of(self, case: Case) -> PressureProfile | None:
        """Through the busiest pump."""
        return next((each for each in self.running if each.lane is case.busiest_lane), None)


def pressure(operation: Operation, surge: Surge | None, transient: Transient | None, outlets_shut: bool) -> Pressures:
    """With `outlets_shut`, as hydrants are, a stopped line does not drain through them."""
    system = operation.base.system
    screened = is_screened(system, surge)
    missing, stopping_time = missing_input(system) if screened else None, surge.stopping_time if surge else None
    points = {each: points_by_line(each) for each in dict.fromkeys(case.system for case in operation.cases)}
    running = tuple(
        PressureProfile(
            case,
            lane,
            running_stations(case.system, lane, points[case.system]),
            screen_surge(case.system, lane, stopping_time) if screened and not missing else None,
        )
        for case in operation.cases
        for lane in case.lanes
    )
    # With nothing flowing, neither the age of the pipes nor how many pumps run makes a difference.
    still = [
        case for case in operation.cases if case.all_running and case.row is None and case.aged == operation.base.aged
    ]
    base = next((each.surge for each in running if each.lane is operation.base.busiest_lane), None)
    base = base or Screening(None, None, None, None, missing)
    simulated = transient if transient and transient.events[0].case is operation.base else None
    return Pressures(
        running,
        {
            case: shut_stations(case, [point for own in points[case.system].values() for point in own.outline])
            for case in still
        },
        {case: stopped_stations(case.system, points[case.system], outlets_shut) for case in still},
        SurgeResult(**vars(base), transient=simulated) if screened else None,
        transient,
    )
