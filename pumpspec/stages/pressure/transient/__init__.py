"""Simulates a power failure in every case, and sizes the protection against its surge.

`main` lays the pipes on a grid, with the pumps from `rotors`, once `device_rules` accepts the devices. `event` reads
one simulation at the places of its `course`. `sizing` finds the least air vessel, and `protection` says what to buy.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Annotated

from pumpspec.physics.transient.trip import TripOutcome
from pumpspec.stages.pressure.transient import protection
from pumpspec.stages.pressure.transient.event import Event, simulate_events
from pumpspec.stages.pressure.transient.main import Main, sizes_vessel
from pumpspec.stages.pressure.transient.protection import AirValve, AirVesselDesign, OneWayTankDesign
from pumpspec.stages.pressure.transient.sizing import VesselSizing, least_air
from pumpspec.stages.published import Published

# The table that compares the cases has at most this many rows.
_MOST_COMPARED = 24


@dataclass(frozen=True)
class EnvelopePoint:
    """The highest and the lowest head that the surge reaches at one place."""

    distance: Annotated[float, Published("From the start of the discharge, m.")]
    elevation: Annotated[float, Published("m.")]
    max_head: Annotated[float, Published("m.")]
    min_head: Annotated[float, Published("m.")]


@dataclass(frozen=True, eq=False)
class Transient:
    """The power failure of one study. The published fields describe the first of its `events`.

    `events` has one event for each case with a flow. `full_length` has the same ones, run until their envelopes settle
    whatever the stated duration. `everywhere` has the events of the base case and of every scenario. `sized` is None
    unless the air vessel was sized.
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
    full_length: tuple[Event, ...]
    everywhere: tuple[Event, ...]
    sized: VesselSizing | None

    @property
    def has_devices(self) -> bool:
        """Return whether the spec has an air vessel, a one-way tank or an air valve."""
        return bool(self.air_vessel or self.one_way_tanks or self.air_valves)

    @cached_property
    def distinct(self) -> list[Event]:
        """Return the events of every scenario, without those that only repeat an earlier one."""
        first_with: dict[TripOutcome, Event] = {}
        for event in self.everywhere:
            first_with.setdefault(event.outcome, event)
        return list(first_with.values())

    @property
    def compared(self) -> list[Event]:
        """Return the distinct events. If they are too many for a table, those with the worst pressures are kept."""
        by_peak = sorted(self.distinct, key=lambda event: -event.peak.high)
        by_trough = sorted(self.distinct, key=lambda event: (-event.cavity, event.trough.low))
        alternating = chain.from_iterable(zip(by_peak, by_trough, strict=True))
        kept = list(dict.fromkeys(alternating))[:_MOST_COMPARED]
        return [event for event in self.distinct if event in kept]


def _vessel_charge(main: Main, base: Main, sized: VesselSizing | None) -> float:
    """Return the absolute pressure of the vessel's air times its volume, in Pa·m³, or zero if there is no vessel.

    A scenario keeps the charge of the `base` case, unless it states a volume of its own.
    """
    vessel = main.surge.air_vessel
    if vessel is None:
        return 0.0
    if vessel.air_volume == "auto":
        assert sized
        return sized.air * base.vessel_pressure(base.starts[0])
    base_volume = base.surge.air_vessel.air_volume if base.surge.air_vessel else "auto"
    is_inherited = base_volume != "auto" and not (main.states_own_air_volume or base.states_own_air_volume)
    charged_in = base if is_inherited else main
    return vessel.air_volume * charged_in.vessel_pressure(charged_in.starts[0])


def _transient(main: Main, all_events: Sequence[Event], sized: VesselSizing | None) -> Transient:
    """Return the result for one main, from the events of all the mains."""
    reported = [event for event in all_events if event.trip.duration == event.main.surge.duration]
    events = [event for event in reported if event.main is main]
    base = events[0]
    runs_down = base.trip.stopping_time is None and not base.unknown
    return Transient(
        inertia=base.start.machines[0].inertia if runs_down else None,
        reaches=base.reaches,
        time_step=base.step,
        duration=base.duration,
        max_head=base.traced("H_tmax", base.outcome.highest[0]),
        min_head=base.traced("H_tmin", base.outcome.lowest[0]),
        max_pressure=base.peak.high,
        min_pressure=base.trough.low,
        min_pressure_at=base.trough.distance,
        separates=base.separates,
        envelope=tuple(
            EnvelopePoint(place.distance, place.elevation, place.max_head, place.min_head) for place in base.places
        ),
        air_vessel=protection.air_vessel(base, all_events),
        one_way_tanks=protection.one_way_tanks(base, all_events),
        air_valves=protection.air_valves(base, all_events),
        events=tuple(events),
        full_length=tuple(event for event in all_events if event.main is main and event.trip.duration is None),
        everywhere=tuple(reported),
        sized=sized,
    )


def power_failure(mains: Sequence[Main | None]) -> list[Transient | None]:
    """Return the power failure of the base case, which comes first, and of each scenario. A None stays None.

    All are simulated together, because one air vessel has to serve them all.
    """
    simulated = [main for main in mains if main]
    to_size = [main for main in simulated if sizes_vessel(main.surge)]
    sized = least_air(to_size) if to_size else None

    trips = []
    for main in simulated:
        base = to_size[0] if main in to_size else simulated[0]
        charge = _vessel_charge(main, base, sized)
        trips += [(main, start, main.trip(start, charge)) for start in main.starts]
    # A stated duration adds a second run. The first is kept, to tell whether that duration misses the extremes.
    trips += [
        (main, start, replace(trip, duration=main.surge.duration)) for main, start, trip in trips if main.surge.duration
    ]
    events = simulate_events(trips)
    return [_transient(main, events, sized if main in to_size else None) if main else None for main in mains]
