"""Sets an `auto` speed or trim for the scenario that asks most of the pump, instead of for the base case."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pumpspec.stages.correction.water_curves import MakerCurves, WaterCurves
from pumpspec.stages.selection.speed_and_trim import OpenEntry


@dataclass(frozen=True)
class EntryForAllScenarios(OpenEntry):
    """The open entry of the base case, with the same entry on the base system of each of its `scenarios`."""

    scenarios: Sequence[OpenEntry]

    def _called_for(self, water: WaterCurves) -> float:
        """Return the speed or the impeller that a duty calls for, whether or not it could be applied."""
        if water.needed is not None:
            return water.needed
        return (water.speed if self.entry.run_speed == "auto" else water.impeller) or 0

    def fitted(self, maker: MakerCurves) -> WaterCurves:
        """Return a pump's curves at the greatest speed or impeller that the base case or any scenario calls for."""
        in_scenarios = (replace(each.fitted(maker), set_for=each.conditions.scenario) for each in self.scenarios)
        return max((super().fitted(maker), *in_scenarios), key=self._called_for)
