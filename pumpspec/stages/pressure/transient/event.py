"""One simulated power failure, with its heads and pressures read along the whole main."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pumpspec.physics.surge import allowed_peak
from pumpspec.physics.transient.characteristics import simulate
from pumpspec.physics.transient.trip import Array, History, Trip, TripOutcome
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.pressure.steady import NO_PRESSURE
from pumpspec.stages.pressure.transient.main import InitialState, Main
from pumpspec.tracing.numbers import Found, Traced, called, found

# The grades of an event, from best to worst.
PASSES, WARNS, FAILS = range(3)
# The table of the envelopes has at most this many rows, and tries this many evenly spaced ones.
_MOST_ROWS = 24
_EVEN_ROWS = 11


class SurgeExtreme(NamedTuple):
    """The steady `head` and the extremes of the surge at one place.

    `high`, `low` and `allowed` are gauge pressures, in Pa. `low` is at the `elevation`, and `high` at the lowest that
    the pipe could lie. `allowed` is None for a pipe with no rating.
    """

    run: PipeRun
    distance: float
    elevation: float
    head: float
    max_head: float
    min_head: float
    high: float
    low: float
    allowed: float | None
    separates: bool


def _index_of_greatest(values: Array, start: int = 0, end: int | None = None) -> int:
    """Return the index of the greatest value in a slice. Of values that differ only by rounding, the first is taken."""
    return start + int(values[start:end].round(3).argmax())


@dataclass(frozen=True, eq=False)
class Event:
    """The power failure in one case. Its arrays have one value for each place of `start.course`."""

    main: Main
    start: InitialState
    trip: Trip
    outcome: TripOutcome

    @property
    def case(self) -> Case:
        return self.start.case

    @property
    def unknown(self) -> str | None:
        """Return what the spec lacks for a run-down, if for that reason the stop was taken as instant."""
        if self.trip.stopping_time is not None:
            return None
        return next((machine.unknown for machine in self.start.machines if machine.unknown), None)

    @property
    def _specific_weight(self) -> float:
        return self.case.conditions.liquid.specific_weight

    def _at_places(self, by_node: Array) -> Array:
        """Return values at the nodes of the grid, interpolated to the places of the course."""
        return np.interp(self.start.course.distances, self.main.grid.distances, by_node)

    @cached_property
    def heads(self) -> Array:
        """Return the steady heads before the failure, in m."""
        return np.interp(self.start.course.distances, self.main.joint_distances, self.start.joint_heads)

    @cached_property
    def max_heads(self) -> Array:
        """Return the envelope of the highest heads, in m."""
        heads: Array = np.maximum(self._at_places(self.outcome.highest), self.heads)
        return heads

    @cached_property
    def min_heads(self) -> Array:
        """Return the envelope of the lowest heads, in m. Between nodes too, it stays at or over the vapour's head."""
        lowest = np.minimum(self._at_places(self.outcome.lowest), self.heads)
        heads: Array = np.maximum(lowest, self.start.course.elevations + self.trip.vapor)
        return heads

    @cached_property
    def _max_pressures(self) -> Array:
        pressures: Array = self._specific_weight * (self.max_heads - self.start.course.floors)
        return pressures

    @cached_property
    def _min_pressures(self) -> Array:
        pressures: Array = self._specific_weight * (self.min_heads - self.start.course.elevations)
        return pressures

    @cached_property
    def _is_separated(self) -> Array:
        return self._min_pressures < self._specific_weight * (self.trip.vapor + 1e-6)

    @cached_property
    def _cavities(self) -> Array:
        """Return the largest vapour cavity that opened near each place, in m³."""
        by_node = self.outcome.pockets.copy()
        # The pocket at an air valve holds air, not vapour.
        by_node[list(self.trip.air_valves)] = 0
        return self._at_places(by_node) * self._is_separated

    @cached_property
    def separates(self) -> bool:
        """Return whether the pressure falls to the vapour pressure anywhere."""
        return bool(self._is_separated.any())

    @cached_property
    def cavity(self) -> float:
        """Return the volume of the largest vapour cavity, in m³, or zero if the column holds."""
        return float(self._cavities.max())

    @cached_property
    def drawn(self) -> tuple[float, ...]:
        """Return the volume drawn from each one-way tank, in m³."""
        volumes = []
        for tank, simulated in zip(self.trip.tanks, self.outcome.drawn, strict=True):
            # A tank above the end of the line goes on draining after the simulation ends.
            final_level = max(self.trip.heads[-1], self.trip.elevations[tank.node])
            volumes.append(float(max(simulated, tank.area * (tank.level - final_level))))
        return tuple(volumes)

    @cached_property
    def stored(self) -> tuple[float, ...]:
        """Return the volume that each one-way tank holds above the pipe, in m³."""
        return tuple(float(tank.area * (tank.level - self.trip.elevations[tank.node])) for tank in self.trip.tanks)

    @property
    def dry_tanks(self) -> list[int]:
        """Return the indexes of the one-way tanks that run dry."""
        return [index for index, drawn in enumerate(self.drawn) if drawn >= self.stored[index] * (1 - 1e-9)]

    @property
    def air_at_rest(self) -> float:
        """Return the vessel's air, in m³, once the line is still and the air is back at the liquid's temperature.

        It is zero if there is no vessel.
        """
        vessel = self.trip.vessel
        if vessel is None:
            return 0.0
        vacuum_head = self.trip.elevations[vessel.node] - self.trip.atmosphere
        resting_head = max(self.trip.heads[-1], self.outcome.lowest[vessel.node])
        return float(vessel.air * (self.trip.heads[vessel.node] - vacuum_head) / (resting_head - vacuum_head))

    @property
    def empties(self) -> bool:
        """Return whether the air outgrows a vessel whose total volume is stated."""
        stated = self.main.surge.air_vessel
        if not (stated and stated.total_volume and self.trip.vessel):
            return False
        return bool(max(self.outcome.most_air, self.air_at_rest) >= stated.total_volume)

    @property
    def grade(self) -> int:
        """Return `PASSES`, `WARNS` or `FAILS`, as the surge check would judge the event on what is known."""
        bursts = (self._max_pressures > self.main.surge.pressure_factor * self.start.course.ratings).any()
        if bursts or self.separates or self.dry_tanks or self.empties:
            return FAILS
        return WARNS if self._min_pressures.min() < self.main.surge.min_pressure - NO_PRESSURE else PASSES

    @cached_property
    def spare_fall(self) -> float:
        """Return the share of the allowed fall in pressure that is left unused, at the place where it is least.

        The allowed fall is from the running pressure down to `surge.min_pressure`.
        """
        least_allowed = self.main.surge.min_pressure - NO_PRESSURE
        running = self._specific_weight * (self.heads - self.start.course.elevations)
        allowed_fall = np.maximum(running - least_allowed, NO_PRESSURE)
        return float(((self._min_pressures - least_allowed) / allowed_fall).min())

    @cached_property
    def reaches(self) -> float:
        """Return the number of reaches in the grid."""
        return found("N_x", len(self.trip.impedances), "grid")

    @cached_property
    def step(self) -> float:
        """Return the time step, in s."""
        return found("dt", self.trip.step, "courant")

    @cached_property
    def duration(self) -> float:
        """Return the time simulated, in s: as stated, or as long as the envelopes took to settle."""
        if self.trip.duration and self.main.surge.duration:
            return self.main.surge.duration
        return found("t_sim", self.outcome.duration, "settled")

    @cached_property
    def air(self) -> float | None:
        """Return the volume of air in the vessel while the pumps run, in m³, or None if there is no vessel."""
        stated, vessel = self.main.surge.air_vessel, self.trip.vessel
        if not (stated and vessel):
            return None
        if stated.air_volume == "auto":
            return found("V_a", vessel.air, "least_air" if self.start is self.main.starts[0] else "isothermal")
        is_stated = math.isclose(vessel.air, stated.air_volume, rel_tol=1e-12, abs_tol=1e-8)
        return stated.air_volume if is_stated else found("V_a", vessel.air, "isothermal", stated.air_volume)

    @cached_property
    def _origin(self) -> Found:
        """Return the origin that every result of this simulation is traced to, which lists the simulation's inputs."""
        system, surge, lane = self.case.system, self.main.surge, self.case.busiest_lane
        assert lane
        inputs = [self.reaches, self.step, self.duration, lane.system.flow, system.source_head, system.discharge_level]
        for run, celerity in self.main.celerities.items():
            inputs += [run.pipe.length, run.bore, celerity, run.friction(system.aged).coefficient]
        if surge.stopping_time is not None:
            inputs.append(surge.stopping_time)
        else:
            for machine in self.start.machines:
                inputs += [machine.inertia, machine.speed]
        if self.trip.vessel and (vessel := surge.air_vessel):
            inputs += [self.air, vessel.exponent, vessel.distance, vessel.diameter, vessel.k_out, vessel.k_in]
        if self.trip.tanks:
            for tank in surge.one_way_tanks:
                inputs += [tank.distance, tank.level, tank.area, tank.diameter]
        if self.trip.air_valves:
            inputs += surge.air_valves
        return Found("characteristics", tuple(value for value in inputs if isinstance(value, Traced)))

    def traced(self, symbol: str, value: float) -> float:
        """Return a value traced as a result of this simulation."""
        return Traced(value, self._origin, symbol)

    def _allowed_pressure(self, run: PipeRun) -> float | None:
        if not run.rating:
            return run.rating
        factor = self.main.surge.pressure_factor
        return called("p_lim", run.rating) if factor == 1 else allowed_peak(factor, run.rating)

    def place(self, index: int) -> SurgeExtreme:
        """Return the extremes at one place of the course."""
        course = self.start.course
        run = course.runs[course.pipe_indexes[index]]
        return SurgeExtreme(
            run,
            distance=self.traced("x", course.distances[index]),
            elevation=found("z", course.elevations[index], "profile"),
            head=float(self.heads[index]),
            max_head=self.traced("H_tmax", self.max_heads[index]),
            min_head=self.traced("H_tmin", self.min_heads[index]),
            high=self.traced("p_max", self._max_pressures[index]),
            low=self.traced("p_min", self._min_pressures[index]),
            allowed=self._allowed_pressure(run),
            separates=bool(self._is_separated[index]),
        )

    @cached_property
    def _trough_severities(self) -> Array:
        """Return a score that is greatest at the lowest pressure.

        The places where the column separates all have the same pressure, so the size of the cavity breaks their tie.
        """
        severities: Array = self._cavities / (self.cavity or 1) * 1e3 - self._min_pressures
        return severities

    def _peak_index(self, start: int = 0, end: int | None = None) -> int:
        return _index_of_greatest(self._max_pressures, start, end)

    def _trough_index(self, start: int = 0, end: int | None = None) -> int:
        return _index_of_greatest(self._trough_severities, start, end)

    @property
    def by_pipe(self) -> list[tuple[SurgeExtreme, SurgeExtreme]]:
        """Return the places of each pipe's highest and lowest pressure."""
        return [
            (self.place(self._peak_index(start, end)), self.place(self._trough_index(start, end)))
            for start, end in pairwise(self.start.course.pipe_bounds)
        ]

    @cached_property
    def peak(self) -> SurgeExtreme:
        """Return the place of the highest pressure."""
        return self.place(self._peak_index())

    @cached_property
    def trough(self) -> SurgeExtreme:
        """Return the place of the lowest pressure or, if the column separates, of the largest cavity."""
        return self.place(self._trough_index())

    def _distinct_places(self, indexes: Sequence[int]) -> list[SurgeExtreme]:
        """Return these places in flow order. Of several with one distance, elevation and rating, the first is kept."""
        course = self.start.course
        first_at: dict[tuple[float, ...], int] = {}
        for index in indexes:
            first_at.setdefault((course.distances[index], course.elevations[index], course.ratings[index]), index)
        return [self.place(index) for index in sorted(first_at.values())]

    @property
    def places(self) -> list[SurgeExtreme]:
        """Return the extremes at every distinct place, in flow order."""
        return self._distinct_places(range(len(self.heads)))

    @property
    def stations(self) -> list[SurgeExtreme]:
        """Return few enough places for a table.

        In order of priority they are the ends, the extremes, the place nearest to its rating, the devices, each pipe's
        extremes and end, and evenly spaced places.
        """
        course, grid = self.start.course, self.main.grid
        nearest_to_rating = _index_of_greatest(self._max_pressures / course.ratings * 1e6)
        wanted = [0, len(self.heads) - 1, self._peak_index(), self._trough_index(), nearest_to_rating]
        wanted += [course.nearest(grid.distances[node]) for node in grid.devices]
        for start, end in pairwise(course.pipe_bounds):
            wanted += [self._peak_index(start, end), self._trough_index(start, end), end - 1]
        # Room is left for about half of the evenly spaced places.
        wanted = list(dict.fromkeys(wanted))[: _MOST_ROWS - _EVEN_ROWS // 2]
        least_gap = course.distances[-1] / _EVEN_ROWS / 3
        for index in map(course.nearest, np.linspace(0, course.distances[-1], _EVEN_ROWS)):
            if np.abs(course.distances[wanted] - course.distances[index]).min() > least_gap:
                wanted.append(index)
        return self._distinct_places(wanted[:_MOST_ROWS])

    @property
    def rise(self) -> float:
        """Return how far the head at the pumps rises over the static head, in m."""
        return float(self.outcome.highest[0] - self.trip.heads[-1])

    @property
    def fall(self) -> float:
        """Return how far the head at the pumps falls under the static head, in m."""
        return float(self.trip.heads[-1] - self.outcome.lowest[0])

    @property
    def drains(self) -> bool:
        """Return whether an air valve stands above the head at the end of the line, so that the pipe drains there."""
        return any(self.trip.elevations[node] > self.trip.heads[-1] for node in self.trip.air_valves)

    @property
    def is_protected(self) -> bool:
        """Return whether the event was simulated with any device."""
        return bool(self.trip.vessel or self.trip.tanks or self.trip.air_valves)

    @cached_property
    def unprotected(self) -> "Event":
        """Return the same case with no device. It is simulated on first use, since only the memorial shows it."""
        if not self.is_protected:
            return self
        bare = replace(self.trip, vessel=None, tanks=(), air_valves=(), duration=None)
        return replace(self, trip=bare, outcome=simulate([bare])[0])

    @cached_property
    def history(self) -> History:
        """Return the heads and flows at each time step. On first use the event is simulated again to record them."""
        history = simulate([self.trip], recorded=True)[0].history
        assert history
        return history


def simulate_events(trips: Sequence[tuple[Main, InitialState, Trip]]) -> list[Event]:
    """Simulate these trips together, and return an event for each."""
    outcomes = simulate([trip for _, _, trip in trips])
    return [Event(main, start, trip, outcome) for (main, start, trip), outcome in zip(trips, outcomes, strict=True)]
