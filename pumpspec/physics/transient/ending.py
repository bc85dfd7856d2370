"""Decides when a simulation has run long enough to have shown its extremes."""

from collections.abc import Sequence

import numpy as np

from pumpspec.physics.transient.trip import Array, History, Trip

# A run goes on for at least this many periods after the flow has stopped.
_QUIET_PERIODS = 4
# Collapsing pockets can set a new record at any time, so the wait for the envelopes to settle is limited.
_MOST_PERIODS_OF_GROWTH = 8
# In m. Envelopes that widen by no more than this in a period have settled.
_SETTLED_GROWTH = 0.005
# In m. A line with no head against it would otherwise seem to take for ever to slow down.
_LEAST_BRAKING_HEAD = 0.1
# In m. A level this close under the end of the line counts as level with it.
_LEVEL_TOLERANCE = 1e-3


def rough_duration(trip: Trip) -> float:
    """Return a generous estimate, in s, of the time for the pumps and the column to stop and the vessel to swing."""
    # The sum of L/(gA), since each reach has L = a × step.
    inertance = float(trip.impedances.sum()) * trip.step
    braking_head = max(trip.heads[0] - min(trip.source, trip.heads[-1]), _LEAST_BRAKING_HEAD)
    column_time = inertance * trip.flow / braking_head
    pump_time = max(1 / rotor.braking.min() for rotor in trip.rotors)
    swing_time = 0.0
    if vessel := trip.vessel:
        air_head = trip.heads[vessel.node] - trip.elevations[vessel.node] + trip.atmosphere
        swing_time = 2 * np.pi * np.sqrt(inertance * vessel.air / (vessel.exponent * air_head))
    quiet_time = _QUIET_PERIODS * 2 * len(trip.impedances) * trip.step
    return float((trip.stopping_time or 0) + 5 * (column_time + pump_time) + 2 * swing_time + quiet_time)


def _may_flow_for_ever(trip: Trip) -> bool:
    """Return whether the source, a tank, an air valve or a vapour pocket is high enough to go on feeding the outlet."""
    tank_levels = (tank.level for tank in trip.tanks)
    valve_elevations = trip.elevations[list(trip.air_valves)]
    pocket_head = trip.elevations[:-1].max() + trip.vapor
    return bool(max(trip.source, *tank_levels, *valve_elevations, pocket_head) >= trip.heads[-1] - _LEVEL_TOLERANCE)


class EndOfRun:
    """Watches several trips, and tells when each has run long enough. Every array has one value for each trip.

    A run may end four periods after the flow has stopped and any lasting pocket has closed, provided that the vessel
    has made a whole swing. A line whose flow may never stop ends after its `rough_duration` instead. Either way, the
    run then waits for the envelopes to stop growing.

    The trips are looked at only once a period, so that the pipe's own ripple is not taken for the vessel's swing.
    """

    def __init__(self, trips: Sequence[Trip]) -> None:
        # These arrays are replaced and never changed in place, so they can start as one.
        all_false = np.zeros(len(trips), dtype=bool)
        self._period = np.array([2 * len(trip.impedances) * trip.step for trip in trips])
        self._time_limit = np.array([rough_duration(trip) if _may_flow_for_ever(trip) else np.inf for trip in trips])
        self._pumps_stopped = self._outlet_stopped = all_false
        self._had_lasting_pocket = self._pocket_collapsed = all_false
        self._vessel_was_filling = all_false
        self._vessel_has_swung = ~all_false if trips[0].vessel is None else all_false
        self._vessel_air = np.array([trip.vessel.air if trip.vessel else 0.0 for trip in trips])
        self._quiet_periods = self._periods_waited = np.zeros(len(trips), dtype=int)
        self._periods_run = 0
        self._envelope_width: Array | float = 0.0

    def after_period(self, period: History, has_lasting_pocket: Array, envelope_width: Array) -> Array:
        """Take in the period just simulated, and return whether each trip may end.

        `has_lasting_pocket` marks the trips that had a pocket open all through the period. `envelope_width` is the
        highest head less the lowest so far, by node and trip.
        """
        self._periods_run += 1
        self._count_quiet_periods(period, has_lasting_pocket)
        self._follow_vessel(period.air[-1])
        is_growing = (envelope_width - self._envelope_width).max(axis=0) > _SETTLED_GROWTH
        self._envelope_width = envelope_width

        is_quiet = (self._quiet_periods >= _QUIET_PERIODS) & self._vessel_has_swung
        is_due = is_quiet | (self._periods_run * self._period >= self._time_limit)
        self._periods_waited = self._periods_waited + is_due
        may_end: Array = is_due & (~is_growing | (self._periods_waited > _MOST_PERIODS_OF_GROWTH))
        return may_end

    def _count_quiet_periods(self, period: History, has_lasting_pocket: Array) -> None:
        """Count the periods since the flow stopped at both ends. Until a lasting pocket has closed, one resets it."""
        self._pocket_collapsed = self._pocket_collapsed | (self._had_lasting_pocket & ~has_lasting_pocket)
        self._had_lasting_pocket = has_lasting_pocket
        had_stopped = self._pumps_stopped & self._outlet_stopped
        self._pumps_stopped = self._pumps_stopped | (period.pump_flow.min(axis=0) <= 0)
        self._outlet_stopped = self._outlet_stopped | (period.outlet_flow.min(axis=0) <= 0)
        is_quiet = had_stopped & (self._pocket_collapsed | ~has_lasting_pocket)
        self._quiet_periods = np.where(is_quiet, self._quiet_periods + 1, 0)

    def _follow_vessel(self, air: Array) -> None:
        """Note the end of the vessel's first swing, which is when it stops refilling."""
        is_filling = air < self._vessel_air
        self._vessel_has_swung = self._vessel_has_swung | (self._vessel_was_filling & ~is_filling)
        self._vessel_was_filling = is_filling
        self._vessel_air = air.copy()
