"""Sets an `auto` speed or trim for the scenario and the levels that ask most of the pump, not for the base case."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pumpspec.spec.models.criteria import BASE_SCENARIO
from pumpspec.stages.correction.water_curves import MakerCurves, WaterCurves
from pumpspec.stages.selection.speed_and_trim import FLOW_TOLERANCE, OpenEntry


@dataclass(frozen=True)
class EntryForAllScenarios(OpenEntry):
    """The open entry of the base case, with the same entry at every level of each of the `scenarios`.

    The base conditions are among those.
    """

    scenarios: Sequence[OpenEntry]

    @property
    def has_a_harder_case(self) -> bool:
        """Return whether some case needs more flow or more head than each duty that the base case is set for."""
        met = [duty for duty in self._hardest_duties.values() if duty]
        others = (duty for each in self.scenarios for duty in each._hardest_duties.values() if duty)
        slack = 1 + FLOW_TOLERANCE
        return any(all(duty.flow > own.flow * slack or duty.head > own.head * slack for own in met) for duty in others)

    def _called_for(self, water: WaterCurves) -> float:
        """Return the speed or the impeller that a duty calls for, whether or not it could be applied."""
        if water.needed is not None:
            return water.needed
        return (water.speed if self.entry.run_speed == "auto" else water.impeller) or 0

    def fitted(self, maker: MakerCurves) -> WaterCurves:
        """Return a pump's curves at the greatest speed or impeller that the base case or any scenario calls for."""
        in_scenarios = (
            replace(each.fitted(maker), set_for=each.conditions.scenario or BASE_SCENARIO) for each in self.scenarios
        )
        return max((super().fitted(maker), *in_scenarios), key=self._called_for)
