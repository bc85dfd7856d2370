"""Simulates the power failure in every case, and sizes its protection."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Annotated

from pumpspec.physics.transient.trip import TripOutcome
from pumpspec.stages.pressure.transient import protection
from pumpspec.stages.pressure.transient.event import Event, run
from pumpspec.stages.pressure.transient.main import Main
from pumpspec.stages.pressure.transient.protection import AirValve, AirVesselDesign, OneWayTankDesign
from pumpspec.stages.pressure.transient.sizing import Sized, least_air
from pumpspec.stages.published import Published
from pumpspec.tracing.numbers import given_path

_MOST_COMPARED = 24


@dataclass(frozen=True)
class EnvelopePoint:
    distance: Annotated[float, Published("From the start of the discharge, m.")]
    elevation: Annotated[float, Published("m.")]
    max_head: Annotated[float, Published("m.")]
    min_head: Annotated[float, Published("m.")]


@dataclass(frozen=True, eq=False)
class Transient:
    """`events` has one for each case with a flow, and `everywhere` those of all scenarios too.

    `whole` has the `events`, run to their end whatever the stated duration.
    """

    inertia: Annotated[float | None, Published("Of one unit of the first pump; null if it plays no part, kg·m².")]
    reaches: Annotated[float, Published("Of the grid.")]
    time_step: Annotated[float, Published("s.")]
    duration: Annotated[float, Published("Simulated, s.")]
    max_head: Annotated[float, Published("At the pumps; only indicative if the column separates, m.")]
    min_head: Annotated[float, Published("At the pumps, m.")]
    max_pressure: Annotated[float, Published("Gauge, anywhere; only indicative if the column separates, Pa.")]
    min_pressure: Annotated[float, Published("Gauge, anywhere; never under the vapour's, Pa.")]
    min_pressure_at: Annotated[float, Published("Its distance; if the column separates, the largest cavity's, m.")]
    separates: Annotated[bool, Published("The pressure falls to the vapour's somewhere.")]
    envelope: Annotated[tuple[EnvelopePoint, ...], Published("At every node and every known elevation.")]
    air_vessel: Annotated[AirVesselDesign | None, Published("Null without one.")]
    one_way_tanks: Annotated[tuple[OneWayTankDesign, ...], Published("As the spec lists them.")]
    air_valves: Annotated[tuple[AirValve, ...], Published("As the spec lists them.")]
    events: tuple[Event, ...]
    whole: tuple[Event, ...]
    everywhere: tuple[Event, ...]
    sized: Sized | None

    @property
    def has_devices(self) -> bool:
        return bool(self.air_vessel or self.one_way_tanks or self.air_valves)

    @cached_property
    def distinct(self) -> list[Event]:
        """Without the cases that only repeat an earlier one."""
        first: dict[TripOutcome, Event] = {}
        return [event for event in self.everywhere if first.setdefault(event.outcome, event) is event]

    @property
    def compared(self) -> list[Event]:
        """Of many cases, those with the highest and the lowest pressures."""
        highest = sorted(self.distinct, key=lambda event: -event.peak.high)
        lowest = sorted(self.distinct, key=lambda event: (-event.cavity, event.trough.low))
        kept = list(dict.fromkeys(chain(*zip(highest, lowest, strict=True))))[:_MOST_COMPARED]
        return [event for event in self.distinct if event in kept]


def _is_sized(main: Main) -> bool:
    return bool(main.surge.air_vessel and main.surge.air_vessel.air_volume == "auto")


def _charge(main: Main, base: Main, sized: Sized | None) -> float:
    """The vessel's pressure times its air. A scenario keeps the base case's, unless it states a volume of its own."""
    if (vessel := main.surge.air_vessel) is None:
        return 0.0
    if vessel.air_volume == "auto":
        assert sized
        return sized.air * base.vessel_pressure(base.starts[0])
    original = base.surge.air_vessel.air_volume if base.surge.air_vessel else "auto"
    owner = base if original != "auto" and given_path(original) == given_path(vessel.air_volume) else main
    return vessel.air_volume * owner.vessel_pressure(owner.starts[0])


def _transient(main: Main, every: Sequence[Event], sized: Sized | None) -> Transient:
    reported = [event for event in every if event.trip.duration == event.main.surge.duration]
    own = [event for event in reported if event.main is main]
    base = own[0]
    turns = base.trip.stopping_time is None and not base.unknown
    return Transient(
        inertia=base.start.machines[0].inertia if turns else None,
        reaches=base.reaches,
        time_step=base.step,
        duration=base.duration,
        max_head=base.traced("H_tmax", base.outcome.highest[0]),
        min_head=base.traced("H_tmin", base.outcome.lowest[0]),
        max_pressure=base.peak.high,
        min_pressure=base.trough.low,
        min_pressure_at=base.trough.distance,
        separates=base.separates,
        envelope=tuple(EnvelopePoint(p.distance, p.elevation, p.max_head, p.min_head) for p in base.places),
        air_vessel=protection.air_vessel(base, every),
        one_way_tanks=protection.one_way_tanks(base, every),
        air_valves=protection.air_valves(base, every),
        events=tuple(own),
        whole=tuple(event for event in every if event.main is main and event.trip.duration is None),
        everywhere=tuple(reported),
        sized=sized,
    )


def power_failure(mains: Sequence[Main | None]) -> list[Transient | None]:
    """Of the base case, which is first, and of each scenario. They are simulated together, and share one vessel."""
    laid = [main for main in mains if main]
    to_size = [main for main in laid if _is_sized(main)]
    sized = least_air(to_size) if to_size else None
    charges = {main: _charge(main, to_size[0] if _is_sized(main) else laid[0], sized) for main in laid}
    trials = [(main, start, main.trip(start, charges[main])) for main in laid for start in main.starts]
    trials += [(m, start, replace(trip, duration=m.surge.duration)) for m, start, trip in trials if m.surge.duration]
    every = run(trials)
    return [_transient(main, every, sized if _is_sized(main) else None) if main else None for main in mains]
