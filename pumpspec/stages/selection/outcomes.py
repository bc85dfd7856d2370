"""What selection hands on: the pumps that hold, and why the near misses do not."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple, Protocol

from pumpspec.catalog.lookup import Listed
from pumpspec.spec.tables.pump_data import PumpData
from pumpspec.stages.correction.water_curves import WaterCurves
from pumpspec.stages.operation import Solutions
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.published import Published
from pumpspec.stages.study import Study
from pumpspec.stages.system_curve import Systems


class Failure(Protocol):
    """A failed check. Judging belongs to a later layer, which the pipeline hands in."""

    @property
    def check(self) -> str: ...

    @property
    def case(self) -> Case | None: ...


class Sample(NamedTuple):
    """Some of the base conditions' `systems`, and a station's `solutions` on them if they are known already.

    A station that fails on a sample fails on them all, which takes far longer to find out.
    """

    systems: Systems
    solutions: Solutions | None


class Trial(NamedTuple):
    """What the later stages and the checks make of a station with one candidate in it."""

    study: Study
    life_cycle: float | None
    failure: Failure | None
    # Solves the scenarios and returns their first failure. Only a pump that holds in the base case is worth that.
    scenario_failure: Callable[[], Failure | None]


# Judges a station, given by the curves of each entry, on a sample of the systems or else on them all.
TryOut = Callable[[Sequence[WaterCurves | None], Sample | None], Trial]


@dataclass(frozen=True)
class Candidate:
    """A pump that passes its checks, at its operating point in the base case."""

    manufacturer: Annotated[str | None, Published("As the catalogue has it.")]
    model: Annotated[str | None, Published("As the catalogue has it.")]
    impeller: Annotated[float | None, Published("After any trim, m.")]
    speed: Annotated[float | None, Published("As run, rpm.")]
    stages: Annotated[float, Published("Number of stages.")]
    flow: Annotated[float, Published("Of one pump in the base case, m³/s.")]
    head: Annotated[float, Published("m.")]
    efficiency: Annotated[float | None, Published("A fraction.")]
    best_flow_share: Annotated[float | None, Published("Flow over the best-efficiency flow.")]
    npsh_margin: Annotated[float | None, Published("The least over all cases, m.")]
    rated_power: Annotated[float | None, Published("Of its motor, W.")]
    kwh_per_m3: Annotated[float | None, Published("Shaft energy for each m³; with a load, over the year.")]
    life_cycle: Annotated[float | None, Published("Life-cycle cost, if the spec has the figures for it.")]
    water: WaterCurves


@dataclass(frozen=True)
class Rejection:
    """A pump that is out. `head_at_duty` is what it gives at the duty's flow, in m, if its data reach that flow."""

    model: Annotated[str | None, Published("As the catalogue has it.")]
    impeller: Annotated[float | None, Published("As the catalogue has it, m.")]
    check: Annotated[str, Published("The check that it failed, or `life_cycle_cost` if that could not be computed.")]
    data: PumpData
    failure: Failure | None = None
    head_at_duty: float | None = None


@dataclass(frozen=True)
class Selection:
    """The outcome of a selection among the `listed` pumps. `duty` is the flow and the head asked of one pump."""

    candidates: Annotated[tuple[Candidate, ...], Published("Up to five, best first.")]
    rejected: Annotated[tuple[Rejection, ...], Published("The near misses, closest first.")]
    entry: Annotated[int, Published("The position in `pumps` of the entry that was selected.")]
    holds_in_scenarios: Annotated[
        bool | None, Published("False if no pump holds in every scenario, so that the base case alone chose.")
    ]
    listed: Sequence[Listed]
    duty: tuple[float, float] | None
