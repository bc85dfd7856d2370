"""Finds the least volume of air with which a vessel protects every case."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pumpspec.stages.pressure.transient.event import FAILS, PASSES, simulate_events
from pumpspec.stages.pressure.transient.main import Main

# The volumes tried first, as multiples of the typical volume. A large vessel swings slowly and costs the most to
# simulate, so a round is tried only if no volume of the rounds before it passes.
_ROUNDS = ((0, 1 / 16, 1 / 4, 1, 2, 4), (8, 16, 32), (64, 128, 256))
_SMALLEST_MULTIPLE = 1 / 256
# The search ends when the volume that is enough is within this ratio of one that is not.
_CLOSE_ENOUGH = 1.04
_VOLUMES_PER_REFINEMENT = 5


class VesselSizing(NamedTuple):
    """The volume of `air` chosen, in m³, with its `grade`, which no volume up to the `largest` tried improves on."""

    air: float
    grade: int
    largest: float

    @property
    def outcome(self) -> str:
        """Return the grade as the status of a check."""
        return ("pass", "warn", "fail")[self.grade]


def _to_three_figures(volume: float) -> float:
    return float(f"{volume:.3g}")


def least_air(mains: Sequence[Main]) -> VesselSizing:
    """Return the least air that passes in every case of every main, as its volume while the first base case runs.

    If no volume passes, it is the least with which nothing fails. If all fail, it is the largest of the first round.
    """
    base = mains[0]
    base_pressure = base.vessel_pressure(base.starts[0])
    typical = base.typical_air
    starts = [(main, start) for main in mains for start in main.starts]
    grade_by_volume: dict[float, int] = {}

    def try_volumes(volumes: Sequence[float]) -> None:
        """Simulate every case with each new volume, and record the volume's worst grade."""
        new = [volume for volume in dict.fromkeys(map(_to_three_figures, volumes)) if volume not in grade_by_volume]
        trips = [(main, start, main.trip(start, air * base_pressure)) for air in new for main, start in starts]
        grades = np.reshape([event.grade for event in simulate_events(trips)], (len(new), len(starts)))
        grade_by_volume.update(zip(new, grades.max(axis=1).tolist(), strict=True))

    for multiples in _ROUNDS:
        try_volumes([multiple * typical for multiple in multiples])
        if PASSES in grade_by_volume.values():
            break
    best_grade = min(grade_by_volume.values())
    largest = max(grade_by_volume)
    if best_grade == FAILS:
        return VesselSizing(_to_three_figures(_ROUNDS[0][-1] * typical), FAILS, largest)

    smallest = _to_three_figures(_SMALLEST_MULTIPLE * typical)
    while True:
        enough = min(volume for volume, grade in grade_by_volume.items() if grade <= best_grade)
        too_small = max((volume for volume in grade_by_volume if volume < enough), default=0) or smallest
        if enough <= too_small * _CLOSE_ENOUGH:
            return VesselSizing(enough, grade_by_volume[enough], largest)
        try_volumes(np.geomspace(too_small, enough, _VOLUMES_PER_REFINEMENT + 2)[1:-1].tolist())
