"""Finds the surge devices that cannot stand where the spec puts them."""

from collections.abc import Iterator, Sequence

from pumpspec.messages import msg
from pumpspec.physics.transient.trip import Trip
from pumpspec.spec.diagnostics import KeyPath, Problem
from pumpspec.spec.models.surge import Surge
from pumpspec.stages.pressure.surge import missing_input
from pumpspec.stages.system_curve.system import System

# In m. A level this close to the grade line counts as on it.
_SAME_LEVEL = 1e-3


def _stated_distances(surge: Surge) -> Iterator[tuple[KeyPath, float]]:
    """Yield the spec path and the value of each device's stated distance."""
    if surge.air_vessel and surge.air_vessel.distance is not None:
        yield ("surge", "air_vessel", "distance"), surge.air_vessel.distance
    for index, tank in enumerate(surge.one_way_tanks):
        yield ("surge", "one_way_tanks", index, "distance"), tank.distance
    for index, distance in enumerate(surge.air_valves):
        yield ("surge", "air_valves", index), distance


def misplaced_devices(system: System, surge: Surge) -> Iterator[Problem]:
    """Yield a problem for each device that is off the line, under the liquid, or on a line that is not simulated."""
    if missing_input(system) == "discharge":
        for name in surge.present("air_vessel", "one_way_tanks", "air_valves"):
            message = msg("needs a single line that ends in a tank, or returns: no other is simulated")
            yield Problem(message, msg("remove it"), ("surge", name))
        return
    length = system.route(system.pipework.ends[0]).length
    for path, distance in _stated_distances(surge):
        if distance > length * (1 + 1e-9):
            message = msg("is off the line, which is {length:g} m long", length=length)
            yield Problem(message, msg("distances run along the pipes, from the start of the discharge"), path)
    if surge.air_vessel and surge.air_vessel.distance is None and system.conditions.house.has_submersible:
        message = msg("would stand at the submersible pump, under the liquid")
        yield Problem(message, msg("give its `distance` along the discharge"), ("surge", "air_vessel"))


def _at_least_pressure(trips: Sequence[tuple[str, Trip]], node: int) -> tuple[float, float, str]:
    """Return a node's steady head and elevation, in m, in the case with the least pressure there, and that case."""
    states = [(trip.heads[node], trip.elevations[node], case) for case, trip in trips]
    return min(states, key=lambda state: state[0] - state[1])


def devices_against_steady_flow(trips: Sequence[tuple[str, Trip]], vessel_node: int | None) -> Iterator[Problem]:
    """Yield a problem for each device that would not let the line run in the steady state that was solved.

    `trips` holds the name and the trip of each case. `vessel_node` is None if there is no air vessel.
    """
    _, first = trips[0]
    for index, tank in enumerate(first.tanks):
        case, lowest = min(trips, key=lambda named: named[1].heads[tank.node])
        head = lowest.heads[tank.node]
        pipe = first.elevations[tank.node]
        path = ("surge", "one_way_tanks", index, "level")
        if tank.level > head + _SAME_LEVEL:
            message = msg("is above the grade line, at {head:.2f} m there in case {name}", head=head, name=case)
            yield Problem(message, msg("lower it: the tank would drain while the pumps run"), path)
        elif tank.level <= pipe:
            message = msg("is not above the pipe, at {pipe:.2f} m there", pipe=pipe)
            yield Problem(message, msg("give the elevation of the liquid in the tank, not its depth"), path)
    if vessel_node is not None:
        head, pipe, case = _at_least_pressure(trips, vessel_node)
        if head - pipe <= first.vapor:
            message = msg("stands where the column separates while the pumps run, in case {case}", case=case)
            yield Problem(message, msg("move it, or lower the pipe"), ("surge", "air_vessel"))
