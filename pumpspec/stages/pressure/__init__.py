"""Works out the pressures along the pipes in every case: running, against a shut line, stopped, and after a trip."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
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
from pumpspec.stages.states import States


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
    vented: tuple[PressureProfile, ...]
    shut: dict[Case, tuple[PressurePoint, ...]]
    stopped: dict[Case, tuple[PressurePoint, ...]]
    surge: SurgeResult | None
    transient: Transient | None

    def of(self, case: Case) -> PressureProfile | None:
        """Return a case's pressures through its busiest pump, or None if nothing flows."""
        return next((each for each in self.running if each.lane is case.busiest_lane), None)


def pressure(states: States, transient: Transient | None) -> Pressures:
    """Return the steady pressures in every state, with the screening for surge and the simulated `transient`."""
    study = states.study
    base, surge = study.base, study.spec.surge
    screened = is_screened(base.system, surge)
    missing = missing_input(base.system) if screened else None
    routes = cache(routes_by_line)

    def profiles(cases: Sequence[Case], with_screening: bool) -> tuple[PressureProfile, ...]:
        return tuple(
            PressureProfile(
                case,
                lane,
                running_stations(case.system, lane, routes(case.system)),
                screen_surge(case.system, lane, surge.stopping_time if surge else None) if with_screening else None,
            )
            for case in cases
            for lane in case.lanes
        )

    running = profiles(study.cases, screened and not missing)
    vented = profiles(states.vented.cases, False) if states.vented else ()
    shut = {
        each.case: shut_stations(each.case, [p for route in routes(each.case.system).values() for p in route.outline])
        for each in states.stopped
    }
    stopped = {each.case: stopped_stations(each, routes(each.case.system)) for each in states.stopped}

    screening = next((profile.surge for profile in running if profile.lane is base.busiest_lane), None)
    screening = screening or Screening(None, None, None, None, missing)
    simulated = transient if transient and transient.events[0].case is base else None
    result = SurgeResult(**vars(screening), transient=simulated) if screened else None
    return Pressures(running, vented, shut, stopped, result, transient)
