"""One simulated power failure, read along the whole line."""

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
from pumpspec.stages.pressure.transient.main import Main, Start
from pumpspec.tracing.numbers import Found, Traced, called, found

PASSES, WARNS, FAILS = range(3)
_MOST_STATIONS, _EVEN_STATIONS = 24, 11


class SurgeExtreme(NamedTuple):
    """Gauge pressures: `low` is at the `elevation`, and `high` at the lowest that the pipe could lie."""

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


@dataclass(frozen=True, eq=False)
class Event:
    main: Main
    start: Start
    trip: Trip
    outcome: TripOutcome

    @property
    def case(self) -> Case:
        return self.start.case

    @property
    def unknown(self) -> str | None:
        """What the spec lacks for a run-down, so that the stop was taken as instant."""
        if self.trip.stopping_time is not None:
            return None
        return next((machine.unknown for machine in self.start.machines if machine.unknown), None)

    @property
    def _weight(self) -> float:
        return self.case.system.conditions.liquid.specific_weight

    def _along(self, by_node: Array) -> Array:
        return np.interp(self.start.course.distances, self.main.grid.distances, by_node)

    @cached_property
    def heads(self) -> Array:
        return np.interp(self.start.course.distances, self.main.joints, self.start.joints)

    @cached_property
    def max_heads(self) -> Array:
        heads: Array = np.maximum(self._along(self.outcome.highest), self.heads)
        return heads

    @cached_property
    def min_heads(self) -> Array:
        """A point between nodes cannot go under the vapour's head either."""
        lowest = np.minimum(self._along(self.outcome.lowest), self.heads)
        heads: Array = np.maximum(lowest, self.start.course.elevations + self.trip.vapor)
        return heads

    @cached_property
    def _highs(self) -> Array:
        pressures: Array = self._weight * (self.max_heads - self.start.course.floors)
        return pressures

    @cached_property
    def _lows(self) -> Array:
        pressures: Array = self._weight * (self.min_heads - self.start.course.elevations)
        return pressures

    @cached_property
    def _separated(self) -> Array:
        return self._lows < self._weight * (self.trip.vapor + 1e-6)

    @cached_property
    def _cavities(self) -> Array:
        """The largest that opened near each place."""
        by_node = self.outcome.pockets.copy()
        by_node[list(self.trip.air_valves)] = 0
        return self._along(by_node) * self._separated

    @cached_property
    def separates(self) -> bool:
        return bool(self._separated.any())

    @cached_property
    def cavity(self) -> float:
        return float(self._cavities.max())

    @cached_property
    def drawn(self) -> tuple[float, ...]:
        """From each tank. One above the end of the line goes on draining after the run."""
        ends = (max(self.trip.heads[-1], self.trip.elevations[tank.node]) for tank in self.trip.tanks)
        at_rest = (tank.area * (tank.level - end) for tank, end in zip(self.trip.tanks, ends, strict=True))
        return tuple(float(max(pair)) for pair in zip(self.outcome.drawn, at_rest, strict=True))

    @cached_property
    def stored(self) -> tuple[float, ...]:
        """In each tank, above the pipe."""
        return tuple(float(tank.area * (tank.level - self.trip.elevations[tank.node])) for tank in self.trip.tanks)

    @property
    def dry_tanks(self) -> list[int]:
        return [n for n, drawn in enumerate(self.drawn) if drawn >= self.stored[n] * (1 - 1e-9)]

    @property
    def air_at_rest(self) -> float:
        """The vessel's, once it has come back to the liquid's temperature on the stopped line."""
        if (vessel := self.trip.vessel) is None:
            return 0.0
        vacuum = self.trip.elevations[vessel.node] - self.trip.atmosphere
        resting = max(self.trip.heads[-1], self.outcome.lowest[vessel.node])
        return float(vessel.air * (self.trip.heads[vessel.node] - vacuum) / (resting - vacuum))

    @property
    def empties(self) -> bool:
        size = self.main.surge.air_vessel and self.main.surge.air_vessel.total_volume
        return bool(size and self.trip.vessel and max(self.outcome.most_air, self.air_at_rest) >= size)

    @property
    def grade(self) -> int:
        """As the check would judge it, on what is known."""
        bursts = (self._highs > self.main.surge.pressure_factor * self.start.course.ratings).any()
        if bursts or self.separates or self.dry_tanks or self.empties:
            return FAILS
        return WARNS if self._lows.min() < self.main.surge.min_pressure - NO_PRESSURE else PASSES

    @cached_property
    def spare_fall(self) -> float:
        """The least share of the running pressure, over the least allowed, that the fall leaves anywhere."""
        least = self.main.surge.min_pressure - NO_PRESSURE
        running = self._weight * (self.heads - self.start.course.elevations)
        return float(((self._lows - least) / np.maximum(running - least, NO_PRESSURE)).min())

    @cached_property
    def reaches(self) -> float:
        return found("N_x", len(self.trip.impedances), "grid")

    @cached_property
    def step(self) -> float:
        return found("dt", self.trip.step, "courant")

    @cached_property
    def duration(self) -> float:
        return (self.trip.duration and self.main.surge.duration) or found("t_sim", self.outcome.duration, "settled")

    @cached_property
    def air(self) -> float | None:
        """In the vessel, while the pumps run."""
        stated, vessel = self.main.surge.air_vessel, self.trip.vessel
        if not (stated and vessel):
            return None
        if stated.air_volume == "auto":
            return found("V_a", vessel.air, "least_air" if self.start is self.main.starts[0] else "isothermal")
        is_stated = math.isclose(vessel.air, stated.air_volume, rel_tol=1e-12, abs_tol=1e-8)
        return stated.air_volume if is_stated else found("V_a", vessel.air, "isothermal", stated.air_volume)

    @cached_property
    def _origin(self) -> Found:
        system, surge, lane = self.case.system, self.main.surge, self.case.busiest_lane
        assert lane
        inputs = [self.reaches, self.step, self.duration, lane.system.flow, system.source_head, system.discharge_level]
        for run, celerity in self.main.celerities.items():
            inputs += [run.pipe.length, run.bore, celerity, run.friction(system.aged).coefficient]
        turning = [] if surge.stopping_time is not None else self.start.machines
        inputs += [surge.stopping_time, *(value for each in turning for value in (each.inertia, each.speed))]
        if self.trip.vessel and (vessel := surge.air_vessel):
            inputs += [self.air, vessel.exponent, vessel.distance, vessel.diameter, vessel.k_out, vessel.k_in]
        for tank in surge.one_way_tanks if self.trip.tanks else ():
            inputs += [tank.distance, tank.level, tank.area, tank.diameter]
        inputs += surge.air_valves if self.trip.air_valves else ()
        return Found("characteristics", tuple(each for each in inputs if isinstance(each, Traced)))

    def traced(self, symbol: str, value: float) -> float:
        """A value of this simulation."""
        return Traced(value, self._origin, symbol)

    def place(self, index: int) -> SurgeExtreme:
        course, factor = self.start.course, self.main.surge.pressure_factor
        run = course.runs[course.pipes[index]]
        return SurgeExtreme(
            run,
            self.traced("x", course.distances[index]),
            found("z", course.elevations[index], "profile"),
            float(self.heads[index]),
            self.traced("H_tmax", self.max_heads[index]),
            self.traced("H_tmin", self.min_heads[index]),
            self.traced("p_max", self._highs[index]),
            self.traced("p_min", self._lows[index]),
            run.rating and (called("p_lim", run.rating) if factor == 1 else allowed_peak(factor, run.rating)),
            bool(self._separated[index]),
        )

    def _worst(self, values: Array, start: int = 0, end: int | None = None) -> int:
        """The first of the greatest: rounding must not choose among equals."""
        return start + int(values[start:end].round(3).argmax())

    @cached_property
    def _depths(self) -> Array:
        """Among places where the column separates, the worst has the largest cavity."""
        depths: Array = self._cavities / (self.cavity or 1) * 1e3 - self._lows
        return depths

    @property
    def by_pipe(self) -> list[tuple[SurgeExtreme, SurgeExtreme]]:
        """The places of each pipe's highest and lowest pressure."""
        bounds = pairwise(self.start.course.starts)
        return [(self.place(self._worst(self._highs, *b)), self.place(self._worst(self._depths, *b))) for b in bounds]

    @cached_property
    def peak(self) -> SurgeExtreme:
        return self.place(self._worst(self._highs))

    @cached_property
    def trough(self) -> SurgeExtreme:
        return self.place(self._worst(self._depths))

    def _apart(self, indexes: Sequence[int]) -> list[SurgeExtreme]:
        """In flow order; of those at one spot, the first given."""
        course, spots = self.start.course, dict[tuple[float, ...], int]()
        for index in indexes:
            spots.setdefault((course.distances[index], course.elevations[index], course.ratings[index]), index)
        return [self.place(index) for index in sorted(spots.values())]

    @property
    def places(self) -> list[SurgeExtreme]:
        return self._apart(range(len(self.heads)))

    @property
    def stations(self) -> list[SurgeExtreme]:
        """Few enough for a table: the ends, the extremes, the devices, each pipe's extremes, and even steps."""
        course, grid = self.start.course, self.main.grid
        wanted = [0, len(self.heads) - 1, self._worst(self._highs), self._worst(self._depths)]
        wanted.append(self._worst(self._highs / course.ratings * 1e6))
        wanted += [course.nearest(grid.distances[node]) for node in grid.devices]
        for start, end in pairwise(course.starts):
            wanted += [self._worst(self._highs, start, end), self._worst(self._depths, start, end), end - 1]
        wanted = list(dict.fromkeys(wanted))[: _MOST_STATIONS - _EVEN_STATIONS // 2]
        gap = course.distances[-1] / _EVEN_STATIONS
        for index in map(course.nearest, np.linspace(0, course.distances[-1], _EVEN_STATIONS)):
            wanted += [index] * bool(np.abs(course.distances[wanted] - course.distances[index]).min() > gap / 3)
        return self._apart(wanted[:_MOST_STATIONS])

    @property
    def rise(self) -> float:
        """At the pumps, over the static head."""
        return float(self.outcome.highest[0] - self.trip.heads[-1])

    @property
    def fall(self) -> float:
        return float(self.trip.heads[-1] - self.outcome.lowest[0])

    @property
    def drains(self) -> bool:
        """An air valve stands above the end of the line."""
        return any(self.trip.elevations[node] > self.trip.heads[-1] for node in self.trip.air_valves)

    @property
    def is_protected(self) -> bool:
        return bool(self.trip.vessel or self.trip.tanks or self.trip.air_valves)

    @cached_property
    def unprotected(self) -> "Event":
        """The same case with no device. Like the `history`, it is simulated only if it is printed."""
        if not self.is_protected:
            return self
        bare = replace(self.trip, vessel=None, tanks=(), air_valves=(), duration=None)
        return replace(self, trip=bare, outcome=simulate([bare])[0])

    @cached_property
    def history(self) -> History:
        history = simulate([self.trip], recorded=True)[0].history
        assert history
        return history


def run(trials: Sequence[tuple[Main, Start, Trip]]) -> list[Event]:
    outcomes = simulate([trip for _, _, trip in trials])
    return [Event(*trial, outcome) for trial, outcome in zip(trials, outcomes, strict=True)]
