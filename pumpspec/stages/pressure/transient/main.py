"""The discharge of one study on the simulation's grid, with the steady state of each case."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, takewhile

import numpy as np

from pumpspec.messages import msg
from pumpspec.physics.transient import grid as grids
from pumpspec.physics.transient.ending import rough_duration
from pumpspec.physics.transient.grid import CharacteristicsGrid
from pumpspec.physics.transient.trip import MOST_STEPS, AirVesselInput, Array, OneWayTankInput, Trip
from pumpspec.spec.diagnostics import Invalid, KeyPath, Problem, invalid
from pumpspec.spec.models.surge import Surge
from pumpspec.stages.losses.geometry import Route
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.operation import Operation
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.pressure.surge import is_screened, missing_input, pipe_celerity
from pumpspec.stages.pressure.transient.course import Course, course, profile
from pumpspec.stages.pressure.transient.rotors import Machine, Machines, inertias, rotors

REACHES = 50
# An event that lasts more periods than this moves the column almost as a rigid body, and takes a coarser grid.
_SLOW, _FEWEST_REACHES = 200, 10
_SAME_LEVEL = 1e-3


@dataclass(frozen=True, eq=False)
class Start:
    """One case, about to lose power. Its `trip` has no vessel yet. `joints` are the steady heads at the pipes' ends."""

    case: Case
    machines: tuple[Machine, ...]
    joints: Array
    course: Course
    trip: Trip


def _route(case: Case) -> Route:
    return case.system.route(case.system.pipework.ends[0])


def _area(bore: float) -> float:
    return math.pi * bore**2 / 4


@dataclass(frozen=True, eq=False)
class Main:
    """`cases` are those with a flow. `inertias` are of one unit of each entry."""

    cases: tuple[Case, ...]
    surge: Surge
    inertias: tuple[float | None, ...]
    least_reaches: int

    @cached_property
    def runs(self) -> tuple[PipeRun, ...]:
        return self.cases[0].system.pipework.trunk

    @cached_property
    def celerities(self) -> dict[PipeRun, float]:
        liquid = self.cases[0].system.conditions.liquid
        return {run: pipe_celerity(run, liquid) for run in self.runs if run.pipe.length}

    @property
    def stretches(self) -> list[tuple[float, list[PipeRun]]]:
        """Each celerity in flow order, with the neighbouring pipes that have it."""
        return [(celerity, list(runs)) for celerity, runs in groupby(self.celerities, self.celerities.__getitem__)]

    @cached_property
    def joints(self) -> Array:
        return np.cumsum([0, *(run.pipe.length for run in self.runs)])

    @cached_property
    def _times(self) -> Array:
        return np.cumsum([0, *(run.pipe.length / self.celerities.get(run, 1) for run in self.runs)])

    @cached_property
    def _impedances(self) -> Array:
        """Of each pipe, with those beside it, but not yet with the other pumps' copies."""
        gravity = self.cases[0].system.conditions.site.gravity
        return np.array([self.celerities.get(r, 0) / (gravity * _area(r.bore) * r.pipe.count) for r in self.runs])

    @cached_property
    def _junctions(self) -> Array:
        long = [n for n, run in enumerate(self.runs) if run.pipe.length]
        own, apart = self._impedances[long], np.array([self.runs[n].pipe.per_pump for n in long])
        changes = ~np.isclose(own[1:], own[:-1], rtol=1e-6) | (apart[1:] != apart[:-1])
        distances: Array = self.joints[long[1:]][changes]
        return distances

    @cached_property
    def vessel_distance(self) -> float:
        """By default, where the pumps' own pipes join."""
        stated = self.surge.air_vessel.distance if self.surge.air_vessel else None
        own = takewhile(lambda run: run.pipe.per_pump, self.runs)
        return sum(run.pipe.length for run in own) if stated is None else stated

    @cached_property
    def grid(self) -> CharacteristicsGrid:
        """Its devices are the tanks, the air valves and, unless it is as good as at the pumps, the vessel."""
        devices = [*(tank.distance for tank in self.surge.one_way_tanks), *self.surge.air_valves]
        away = np.interp(self.vessel_distance, self.joints, self._times) / self._times[-1] * self.least_reaches
        devices += [self.vessel_distance] if self.surge.air_vessel and away >= 0.5 else []
        inside = [min(distance, self.joints[-1]) for distance in devices]
        shape = profile(_route(self.cases[0]))
        return grids.lay(self.joints, self._times, self._junctions, inside, shape, self.least_reaches)

    @property
    def vessel_node(self) -> int:
        others = len(self.surge.one_way_tanks) + len(self.surge.air_valves)
        return self.grid.devices[-1] if len(self.grid.devices) > others else 0

    def _start(self, case: Case, machines: tuple[Machine, ...], places: Course) -> Start:
        lane, conditions, nodes, surge = case.busiest_lane, case.system.conditions, self.grid.distances, self.surge
        assert lane and lane.system.delivery
        point, weight = lane.system, conditions.liquid.specific_weight
        joints = np.array(lane.system.delivery.lines[case.system.pipework.ends[0]].joints)
        heads = np.interp(nodes, self.joints, joints)
        # A well's level takes minutes to recover.
        source = case.system.source_head - (point.drawdown or 0)
        shares = [point.pump_flow / point.flow if run.pipe.per_pump else 1 for run in self.runs]
        tanks = len(surge.one_way_tanks)
        trip = Trip(
            step=self.grid.step,
            flow=float(point.flow),
            heads=heads,
            impedances=grids.impedances(self.grid, self.joints, self._times, self._impedances * shares),
            elevations=np.interp(nodes, places.distances, places.elevations),
            vapor=conditions.separation / weight,
            atmosphere=conditions.site.atmospheric_pressure / weight,
            source=source,
            rotors=rotors(case, machines, heads[0] - source, surge.stopping_time is not None),
            in_series=conditions.house.in_series,
            stopping_time=surge.stopping_time,
            tanks=tuple(
                OneWayTankInput(node, tank.level, tank.area or _area(tank.diameter or 0))
                for node, tank in zip(self.grid.devices[:tanks], surge.one_way_tanks, strict=True)
            ),
            air_valves=self.grid.devices[tanks : tanks + len(surge.air_valves)],
        )
        return Start(case, machines, joints, places, trip)

    @cached_property
    def starts(self) -> tuple[Start, ...]:
        machines, routes = Machines(self.inertias), {id(route): route for route in map(_route, self.cases)}
        courses = {key: course(route, self.grid.distances) for key, route in routes.items()}
        return tuple(self._start(case, machines.of(case), courses[id(_route(case))]) for case in self.cases)

    def vessel_pressure(self, start: Start) -> float:
        """Absolute, while the pumps run."""
        trip, node = start.trip, self.vessel_node
        head = trip.heads[node] - trip.elevations[node] + trip.atmosphere
        return float(head * start.case.system.conditions.liquid.specific_weight)

    def trip(self, start: Start, charge: float) -> Trip:
        """With a vessel whose air, at rest, keeps this product of pressure and volume. Zero is no vessel."""
        if not (charge and (stated := self.surge.air_vessel)):
            return start.trip
        gravity = start.case.system.conditions.site.gravity
        unit = 1 / (2 * gravity * _area(stated.diameter) ** 2) if stated.diameter else 0
        air = charge / self.vessel_pressure(start)
        return replace(
            start.trip,
            vessel=AirVesselInput(self.vessel_node, air, stated.exponent, stated.k_out * unit, stated.k_in * unit),
        )

    @property
    def typical_air(self) -> float:
        """The volume whose pressure holds as much energy as the moving column: the scale of any useful vessel."""
        start = self.starts[0]
        inertance = float(start.trip.impedances.sum()) * start.trip.step
        energy = start.case.system.conditions.liquid.specific_weight * inertance * start.trip.flow**2 / 2
        return energy / self.vessel_pressure(start)


def _devices(surge: Surge) -> Iterator[tuple[KeyPath, float]]:
    """Each stated distance, with its path."""
    if surge.air_vessel and surge.air_vessel.distance is not None:
        yield ("surge", "air_vessel", "distance"), surge.air_vessel.distance
    for index, tank in enumerate(surge.one_way_tanks):
        yield ("surge", "one_way_tanks", index, "distance"), tank.distance
    for index, distance in enumerate(surge.air_valves):
        yield ("surge", "air_valves", index), distance


def _misplaced(operation: Operation, surge: Surge) -> Iterator[Problem]:
    system = operation.base.system
    if missing_input(system) == "discharge":
        for name in surge.present("air_vessel", "one_way_tanks", "air_valves"):
            message = msg("needs a single line that ends in a tank, or returns: no other is simulated")
            yield Problem(message, msg("remove it"), ("surge", name))
        return
    length = _route(operation.base).length
    for path, distance in _devices(surge):
        if distance > length * (1 + 1e-9):
            message = msg("is off the line, which is {length:g} m long", length=length)
            yield Problem(message, msg("distances run along the pipes, from the start of the discharge"), path)
    if surge.air_vessel and surge.air_vessel.distance is None and system.conditions.house.has_submersible:
        message = msg("would stand at the submersible pump, under the liquid")
        yield Problem(message, msg("give its `distance` along the discharge"), ("surge", "air_vessel"))


def _unsteady(main: Main) -> Iterator[Problem]:
    """Devices that would not let the line run as it was solved."""

    def lowest(node: int) -> tuple[float, float, str]:
        start = min(main.starts, key=lambda each: each.trip.heads[node] - each.trip.elevations[node])
        return start.trip.heads[node], start.trip.elevations[node], start.case.name

    trip = main.starts[0].trip
    for index, tank in enumerate(trip.tanks):
        start = min(main.starts, key=lambda each: each.trip.heads[tank.node])
        head, pipe, path = start.trip.heads[tank.node], trip.elevations[tank.node], ("surge", "one_way_tanks", index)
        if tank.level > head + _SAME_LEVEL:
            message = msg(
                "is above the grade line, at {head:.2f} m there in case {name}", head=head, name=start.case.name
            )
            yield Problem(message, msg("lower it: the tank would drain while the pumps run"), (*path, "level"))
        elif tank.level <= pipe:
            message = msg("is not above the pipe, at {pipe:.2f} m there", pipe=pipe)
            yield Problem(message, msg("give the elevation of the liquid in the tank, not its depth"), (*path, "level"))
    for index, node in enumerate(trip.air_valves):
        head, pipe, case = lowest(node)
        if pipe > head + _SAME_LEVEL:
            message = msg(
                "is at {pipe:.2f} m, above the grade line, at {head:.2f} m there in case {case}",
                pipe=pipe,
                head=head,
                case=case,
            )
            advice = msg("it would let air in while the pumps run: lower the pipe, or end the line at this point")
            yield Problem(message, advice, ("surge", "air_valves", index))
    if main.surge.air_vessel:
        head, pipe, case = lowest(main.vessel_node)
        if head - pipe <= trip.vapor:
            message = msg("stands where the column separates while the pumps run, in case {case}", case=case)
            yield Problem(message, msg("move it, or lower the pipe"), ("surge", "air_vessel"))


def _coarsened(main: Main) -> Main:
    vessel, start = main.surge.air_vessel, main.starts[0]
    air = 0 if vessel is None else 4 * main.typical_air if vessel.air_volume == "auto" else vessel.air_volume
    period = 2 * len(start.trip.impedances) * start.trip.step
    periods = rough_duration(main.trip(start, air * main.vessel_pressure(start))) / period
    if periods <= _SLOW:
        return main
    return replace(main, least_reaches=max(int(main.least_reaches * _SLOW / periods), _FEWEST_REACHES))


def lay_main(operation: Operation, surge: Surge | None, base: tuple[Operation, Surge | None]) -> Main | None:
    """None where nothing is simulated. For a scenario, `base` is what it varies, whose machines it runs."""
    system = operation.base.system
    if not is_screened(system, surge):
        return None
    surge, original = surge or Surge.model_construct(), base[1] and base[1].air_vessel
    _refuse(list(_misplaced(operation, surge)))
    if surge.air_vessel and surge.air_vessel.air_volume == "auto" and not (original and original.air_volume == "auto"):
        path = ("surge", "air_vessel", "air_volume")
        raise invalid(msg("a scenario sizes nothing, and the base case sizes no vessel"), msg("give the volume"), path)
    cases = tuple(case for case in operation.cases if case.lanes and case.lanes[0].system.flow > 0)
    if missing_input(system) or not cases:
        return None
    main = Main(cases, surge, inertias(base[0]), REACHES)
    _refuse(list(_unsteady(main)))
    main = _coarsened(main)
    if surge.duration and surge.duration > (most := MOST_STEPS * main.grid.step):
        message = msg(
            "is over the limit of {most_steps} steps, which is {most} s on this line",
            most_steps=MOST_STEPS,
            most=math.floor(most),
        )
        raise invalid(
            message, msg("remove it: the run then lasts until the envelopes stop growing"), ("surge", "duration")
        )
    return main


def _refuse(problems: Sequence[Problem]) -> None:
    if problems:
        raise Invalid(*problems)
