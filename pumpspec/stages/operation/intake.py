"""The state of the suction side. Each case has a place for it, which the NPSH stage fills in."""

from dataclasses import dataclass

from pumpspec.tracing.numbers import called


@dataclass(frozen=True, slots=True)
class SuctionState:
    """The suction side of one pump at one flow, all in m.

    `level` is the dynamic level of the source. `available`, `required`, `margin` and `max_required` are NPSH. Each
    `level_by_…` is the lowest level that one limit allows at this flow, and is None if that limit does not apply.
    """

    level: float
    available: float | None
    required: float | None
    margin: float | None
    max_required: float | None
    lift: float
    lift_limit: float | None
    submergence: float | None
    level_by_npsh: float | None
    level_by_lift: float | None
    level_by_inlet: float | None
    level_by_pump: float | None
    level_by_priming: float | None
    # What NPSH available has to reach, with the margin.
    needed: float

    @property
    def npsh_shortfall(self) -> float:
        return self.needed - (self.available or 0)

    @property
    def lift_excess(self) -> float:
        return self.lift - (self.lift_limit or 0)

    @property
    def stop_reason(self) -> str:
        """Return what sets the stop level: a submersible `pump`, the prime of a `flooded` one, or the `limits`."""
        level = self.stop_level
        return "pump" if self.level_by_pump == level else "flooded" if self.level_by_priming == level else "limits"

    @property
    def lowest_level(self) -> float | None:
        """Return the lowest level that both NPSH and the maker's lift allow."""
        return _highest("z_min", self.level_by_npsh, self.level_by_lift)

    @property
    def stop_level(self) -> float | None:
        """Return the level at which a float switch must stop the pump, by every limit."""
        return _highest("z_stop", self.lowest_level, self.level_by_inlet, self.level_by_pump, self.level_by_priming)


def _highest(symbol: str, *levels: float | None) -> float | None:
    known = [level for level in levels if level is not None]
    return called(symbol, max(known)) if known else None
