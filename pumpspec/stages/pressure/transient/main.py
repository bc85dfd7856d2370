"""The pumping main of one study, laid on the simulation's grid, with the steady state from which each case starts."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, takewhile

import numpy as np

from pumpspec.messages import msg
from pumpspec.physics.transient import grid as grids
from pumpspec.physics.transient.ending import rough_duration
from pumpspec.physics.transient.grid import CharacteristicsGrid
from pumpspec.physics.transient.trip import MOST_STEPS, AirVesselInput, Array, OneWayTankInput, Trip
from pumpspec.spec.diagnostics import Invalid, Problem, invalid
from pumpspec.spec.models.surge import Surge
from pumpspec.stages.losses.geometry import Route
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.pressure.surge import is_screened, missing_input, pipe_celerity
from pumpspec.stages.pressure.transient.course import Course, build_course, route_profile
from pumpspec.stages.pressure.transient.device_rules import devices_against_steady_flow, misplaced_devices
from pumpspec.stages.pressure.transient.rotors import Machine, machines_by_case, pump_inertias, rotors
from pumpspec.stages.study import Study

# The least number of reaches into which a main is normally cut.
REACHES = 50
# An event that lasts more periods than this moves the column almost as a rigid body, and takes a coarser grid.
_SLOW_EVENT_PERIODS = 200
_FEWEST_REACHES = 10


@dataclass(frozen=True, eq=False)
class InitialState:
    """One case at the moment that it loses power.

    `joint_heads` are the steady heads at the pipes' ends, in m. The `trip` has no air vessel yet, because the vessel
    may still have to be sized: `Main.trip` adds it.
    """

    case: Case
    machines: tuple[Machine, ...]
    joint_heads: Array
    course: Course
    trip: Trip


def discharge_route(case: Case) -> Route:
    """Return the route from the pumps to the one end that a simulated main has."""
    return case.system.route(case.system.pipework.ends[0])


def _circle_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


@dataclass(frozen=True, eq=False)
class Main:
    """A pumping main, ready to be simulated in each of the `cases` that has a flow.

    `inertias` holds the moment of inertia of one unit of each entry of `pumps`, in kg·m², or None if it is unknown.
    """

    cases: tuple[Case, ...]
    surge: Surge
    inertias: tuple[float | None, ...]
    least_reaches: int

    @cached_property
    def runs(self) -> tuple[PipeRun, ...]:
        """Return the pipes of the main, in flow order."""
        return self.cases[0].system.pipework.trunk

    @property
    def states_own_air_volume(self) -> bool:
        """Return whether this is the main of a scenario that states the air vessel's volume of air itself."""
        return ("surge", "air_vessel", "air_volume") in self.cases[0].conditions.scenario_keys

    @cached_property
    def celerities(self) -> dict[PipeRun, float]:
        """Return the wave speed in each pipe that has a length, in m/s."""
        liquid = self.cases[0].conditions.liquid
        return {run: pipe_celerity(run, liquid) for run in self.runs if run.pipe.length}

    @property
    def stretches(self) -> list[tuple[float, list[PipeRun]]]:
        """Return each wave speed in flow order, with the consecutive pipes that have it."""
        return [(celerity, list(runs)) for celerity, runs in groupby(self.celerities, self.celerities.__getitem__)]

    @cached_property
    def joint_distances(self) -> Array:
        """Return the distance of the start of the main and of each pipe's end, in m."""
        return np.cumsum([0, *(run.pipe.length for run in self.runs)])

    @cached_property
    def _joint_times(self) -> Array:
        """Return the time that a wave takes from the pumps to each of the `joint_distances`, in s."""
        return np.cumsum([0, *(run.pipe.length / self.celerities.get(run, 1) for run in self.runs)])

    @cached_property
    def _pipe_impedances(self) -> Array:
        """Return each pipe's a/(gA), in s/m².

        The area counts the pipes laid side by side, but not the other pumps' own pipes, which depend on the case.
        """
        gravity = self.cases[0].conditions.site.gravity
        return np.array(
            [self.celerities.get(run, 0) / (gravity * _circle_area(run.bore) * run.pipe.count) for run in self.runs]
        )

    @cached_property
    def _junction_distances(self) -> Array:
        """Return the distances at which a wave reflects: where the impedance changes, or the pumps' own pipes join."""
        with_length = [index for index, run in enumerate(self.runs) if run.pipe.length]
        impedances = self._pipe_impedances[with_length]
        per_pump = np.array([self.runs[index].pipe.per_pump for index in with_length])
        changes = ~np.isclose(impedances[1:], impedances[:-1], rtol=1e-6) | (per_pump[1:] != per_pump[:-1])
        distances: Array = self.joint_distances[with_length[1:]][changes]
        return distances

    @cached_property
    def vessel_distance(self) -> float:
        """Return the air vessel's distance, in m. Unless it is stated, it is where the pumps' own pipes join."""
        vessel = self.surge.air_vessel
        if vessel and vessel.distance is not None:
            return vessel.distance
        own_pipes = takewhile(lambda run: run.pipe.per_pump, self.runs)
        return sum(run.pipe.length for run in own_pipes)

    @cached_property
    def grid(self) -> CharacteristicsGrid:
        """Return the grid. Its devices are the one-way tanks, then the air valves, then the air vessel.

        A vessel within half a reach of the pumps shares their node, and is not among the devices.
        """
        joints, times = self.joint_distances, self._joint_times
        devices = [*(tank.distance for tank in self.surge.one_way_tanks), *self.surge.air_valves]
        reaches_to_vessel = np.interp(self.vessel_distance, joints, times) / times[-1] * self.least_reaches
        if self.surge.air_vessel and reaches_to_vessel >= 0.5:
            devices.append(self.vessel_distance)
        on_the_main = [min(distance, joints[-1]) for distance in devices]
        profile = route_profile(discharge_route(self.cases[0]))
        return grids.lay(joints, times, self._junction_distances, on_the_main, profile, self.least_reaches)

    @property
    def vessel_node(self) -> int:
        """Return the node of the air vessel, which is 0 if it stands at the pumps."""
        other_devices = len(self.surge.one_way_tanks) + len(self.surge.air_valves)
        return self.grid.devices[-1] if len(self.grid.devices) > other_devices else 0

    def _initial_state(self, case: Case, machines: tuple[Machine, ...], course: Course) -> InitialState:
        lane = case.busiest_lane
        assert lane and lane.system.delivery
        point = lane.system
        conditions = case.conditions
        specific_weight = conditions.liquid.specific_weight
        surge, grid = self.surge, self.grid

        joint_heads = np.array(lane.system.delivery.lines[lane.system.delivery.trunk].joints)
        heads = np.interp(grid.distances, self.joint_distances, joint_heads)
        # A well's level takes minutes to recover, so the drawdown stays for the whole event.
        source_head = case.system.source_head - (point.drawdown or 0)
        # The running pumps' own pipes act as one pipe of their total area.
        flow_shares = [point.pump_flow / point.flow if run.pipe.per_pump else 1 for run in self.runs]
        pipe_impedances = self._pipe_impedances * flow_shares
        tank_count = len(surge.one_way_tanks)
        trip = Trip(
            step=grid.step,
            flow=float(point.flow),
            heads=heads,
            impedances=grids.impedances(grid, self.joint_distances, self._joint_times, pipe_impedances),
            elevations=np.interp(grid.distances, course.distances, course.elevations),
            vapor=conditions.separation / specific_weight,
            atmosphere=conditions.site.atmospheric_pressure / specific_weight,
            source=source_head,
            rotors=rotors(case, machines, heads[0] - source_head, is_timed=surge.stopping_time is not None),
            in_series=conditions.house.in_series,
            stopping_time=surge.stopping_time,
            tanks=tuple(
                OneWayTankInput(node, tank.level, tank.area or _circle_area(tank.diameter or 0))
                for node, tank in zip(grid.devices[:tank_count], surge.one_way_tanks, strict=True)
            ),
            air_valves=grid.devices[tank_count : tank_count + len(surge.air_valves)],
        )
        return InitialState(case, machines, joint_heads, course, trip)

    @cached_property
    def starts(self) -> tuple[InitialState, ...]:
        """Return the initial state of each case."""
        # Most cases share one route, and a surveyed route is long, so each course is built only once.
        routes = {id(route): route for route in map(discharge_route, self.cases)}
        courses = {key: build_course(route, self.grid.distances) for key, route in routes.items()}
        machines = machines_by_case(self.cases, self.inertias)
        return tuple(
            self._initial_state(case, machines[case], courses[id(discharge_route(case))]) for case in self.cases
        )

    def vessel_pressure(self, start: InitialState) -> float:
        """Return the absolute pressure in the air vessel while the pumps run, in Pa."""
        trip, node = start.trip, self.vessel_node
        head = trip.heads[node] - trip.elevations[node] + trip.atmosphere
        return float(head * start.case.conditions.liquid.specific_weight)

    def trip(self, start: InitialState, charge: float) -> Trip:
        """Return a case's trip with an air vessel. A `charge` of zero leaves the vessel out.

        The charge is the air's absolute pressure times its volume, in Pa·m³. It is the same in every steady state, so
        it gives the volume of air in this one.
        """
        stated = self.surge.air_vessel
        if not (charge and stated):
            return start.trip
        gravity = start.case.conditions.site.gravity
        # The velocity head in the vessel's connection is this times Q².
        velocity_head = 1 / (2 * gravity * _circle_area(stated.diameter) ** 2) if stated.diameter else 0
        vessel = AirVesselInput(
            self.vessel_node,
            air=charge / self.vessel_pressure(start),
            exponent=stated.exponent,
            out=stated.k_out * velocity_head,
            into=stated.k_in * velocity_head,
        )
        return replace(start.trip, vessel=vessel)

    @property
    def typical_air(self) -> float:
        """Return the scale of a useful vessel, in m³: the air whose pV equals the kinetic energy of the column."""
        start = self.starts[0]
        inertance = float(start.trip.impedances.sum()) * start.trip.step
        energy = start.case.conditions.liquid.specific_weight * inertance * start.trip.flow**2 / 2
        return energy / self.vessel_pressure(start)


def sizes_vessel(surge: Surge | None) -> bool:
    """Return whether the spec asks for its air vessel to be sized."""
    return bool(surge and surge.air_vessel and surge.air_vessel.air_volume == "auto")


def _coarsened_if_slow(main: Main) -> Main:
    """Return the main with fewer reaches if its event is slow, and as it is otherwise."""
    vessel, start = main.surge.air_vessel, main.starts[0]
    if vessel is None:
        air = 0.0
    elif vessel.air_volume == "auto":
        # The largest volume that the sizing always tries.
        air = 4 * main.typical_air
    else:
        air = vessel.air_volume
    period = 2 * len(start.trip.impedances) * start.trip.step
    periods = rough_duration(main.trip(start, air * main.vessel_pressure(start))) / period
    if periods <= _SLOW_EVENT_PERIODS:
        return main
    reaches = int(main.least_reaches * _SLOW_EVENT_PERIODS / periods)
    return replace(main, least_reaches=max(reaches, _FEWEST_REACHES))


def _raise_if_any(problems: Iterable[Problem]) -> None:
    if found := list(problems):
        raise Invalid(*found)


def _check_duration(main: Main) -> None:
    """Raise `Invalid` if the stated duration takes more time steps than a run may have."""
    longest = MOST_STEPS * main.grid.step
    if main.surge.duration and main.surge.duration > longest:
        message = msg(
            "is over the limit of {most_steps} steps, which is {most} s on this line",
            most_steps=MOST_STEPS,
            most=math.floor(longest),
        )
        advice = msg("remove it: the run then lasts until the envelopes stop growing")
        raise invalid(message, advice, ("surge", "duration"))


def lay_main(study: Study, base: Study) -> Main | None:
    """Return the main to simulate, or None if the line needs no surge study, lacks the data for one, or has no flow.

    `base` is the study of the base case, whose pumps a scenario runs. Raises `Invalid` for a device or a duration that
    does not suit the line.
    """
    system, surge = study.base.system, study.spec.surge
    if not is_screened(system, surge):
        return None
    surge = surge or Surge.model_construct()
    _raise_if_any(misplaced_devices(system, surge))
    if sizes_vessel(surge) and not sizes_vessel(base.spec.surge):
        path = ("surge", "air_vessel", "air_volume")
        raise invalid(msg("a scenario sizes nothing, and the base case sizes no vessel"), msg("give the volume"), path)
    cases = tuple(case for case in study.cases if case.lanes and case.lanes[0].system.flow > 0)
    if missing_input(system) or study.draws_air_at_stated_valves or not cases:
        return None

    main = Main(cases, surge, pump_inertias(base), REACHES)
    trips = [(start.case.name, start.trip) for start in main.starts]
    _raise_if_any(devices_against_steady_flow(trips, main.vessel_node if surge.air_vessel else None))
    main = _coarsened_if_slow(main)
    _check_duration(main)
    return main
