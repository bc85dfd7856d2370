"""Works out the pressures along the pipes in every case: running, against a shut line, stopped, and after a trip."""

from dataclasses import dataclass
from typing import Annotated

from pumpspec.stages.operation.cases import Case, Lane
from pumpspec.stages.pressure.steady import (
    PressurePoint,
    routes_by_line,
    running_stations,
    shut_stations,
    stopped_stations,
)
from pumpspec.stages.pressure.surge import Screening, is_screened, missing_input, screen_surge
from pumpspec.stages.pressure.transient import Transient
from pumpspec.stages.published import Published
from pumpspec.stages.study import Study


@dataclass(frozen=True, slots=True)
class PressureProfile:
    """The pressures along the liquid's path through one pump as it runs, and the screening of that path for surge."""

    case: Case
    lane: Lane
    stations: tuple[PressurePoint, ...]
    surge: Screening | None


@dataclass(frozen=True)
class SurgeResult(Screening):
    transient: Annotated[Transient | None, Published("The simulated power failure; null if it cannot be run.")] = None


@dataclass(frozen=True)
class Pressures:
    """The pressures of one study.

    `surge` is the base case's, and None if the line needs no surge study. There is a `transient` if the line can be
    simulated and any case has a flow.
    """

    running: tuple[PressureProfile, ...]
    shut: dict[Case, tuple[PressurePoint, ...]]
    stopped: dict[Case, tuple[PressurePoint, ...]]
    surge: SurgeResult | None
    transient: Transient | None

    def of(self, case: Case) -> PressureProfile | None:
        """Return a case's pressures through its busiest pump, or None if nothing flows."""
        return next((each for each in self.running if each.lane is case.busiest_lane), None)


def _at_rest(study: Study) -> list[Case]:
    """Return the cases that differ when nothing flows. Then neither the pipes' age nor the pumps running matter."""
    return [case for case in study.combinations if case.all_running and case.aged == study.base.aged]


def pressure(study: Study, transient: Transient | None) -> Pressures:
    """Return the steady pressures of every case, with the screening for surge and the simulated `transient`."""
    base, surge = study.base, study.spec.surge
    screened = is_screened(base.system, surge)
    missing = missing_input(base.system) if screened else None
    stopping_time = surge.stopping_time if surge else None
    routes = {system: routes_by_line(system) for system in dict.fromkeys(case.system for case in study.cases)}
    running = tuple(
        PressureProfile(
            case,
            lane,
            running_stations(case.system, lane, routes[case.system]),
            screen_surge(case.system, lane, stopping_time) if screened and not missing else None,
        )
        for case in study.cases
        for lane in case.lanes
    )
    # Hydrants are shut when the pumps stop, so a fire system does not drain through them.
    outlets_shut = study.spec.fire is not None
    shut, stopped = {}, {}
    for case in _at_rest(study):
        shut[case] = shut_stations(case, [point for route in routes[case.system].values() for point in route.outline])
        stopped[case] = stopped_stations(case.system, routes[case.system], outlets_shut)

    screening = next((profile.surge for profile in running if profile.lane is base.busiest_lane), None)
    screening = screening or Screening(None, None, None, None, missing)
    simulated = transient if transient and transient.events[0].case is base else None
    result = SurgeResult(**vars(screening), transient=simulated) if screened else None
    return Pressures(running, shut, stopped, result, transient)
