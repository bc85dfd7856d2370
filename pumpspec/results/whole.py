"""Gathers what every stage has found into the results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from pumpspec.checks.finding import Check, Finding, overall, verdicts
from pumpspec.results import parts
from pumpspec.results.states import OtherStates, TakingTurns, other_states, taking_turns
from pumpspec.spec.document import FORMAT_VERSION
from pumpspec.spec.models.root import Spec
from pumpspec.stages.advice import Advice
from pumpspec.stages.demand import Plan
from pumpspec.stages.economics import Economics
from pumpspec.stages.economics.alternatives import SizingResult
from pumpspec.stages.economics.costs import Budget
from pumpspec.stages.economics.energy import EnergyUse
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.pressure import Pressures, SurgeResult
from pumpspec.stages.pressure.classes import Stretch
from pumpspec.stages.pressure.landmarks import Landmark, Landmarks, ProfilePoint
from pumpspec.stages.properties import Liquid, SiteConditions
from pumpspec.stages.published import Published
from pumpspec.stages.regulation import Regulation
from pumpspec.stages.selection.outcomes import Selection
from pumpspec.stages.states import States
from pumpspec.stages.storage import FireSupply, StorageTank, Sump
from pumpspec.stages.study import Study
from pumpspec.stages.system_curve.system import CurvePoint


@dataclass(frozen=True, eq=False)
class Results:
    """The whole of a design, in SI and with speeds in rpm. What does not apply or cannot be computed is None."""

    pumpspec: Annotated[int, Published("The format version.")]
    status: Annotated[
        str, Published("The worst check: `pass`, `warn` (also for `not_checked` and `waived`) or `fail`.")
    ]
    site: Annotated[SiteConditions, Published("The place.")]
    fluid: Annotated[Liquid, Published("The liquid's properties.")]
    demand: Annotated[Plan | None, Published("Null unless the demand is a population's.")]
    design: Annotated[parts.Design, Published("The base case at the design flow.")]
    sizing: Annotated[SizingResult, Published("Of the pipes whose size is `auto`.")]
    suction: Annotated[parts.Pipes, Published("The suction pipes.")]
    discharge: Annotated[parts.Trunk, Published("The discharge pipes, up to any branches.")]
    branches: Annotated[Mapping[str, parts.BranchResult], Published("By name, at the design point.")]
    system_curve: Annotated[tuple[CurvePoint, ...], Published("Of the base case.")]
    operating_point: Annotated[
        parts.OperatingPoint | None, Published("Null if the curves do not cross within the pump's data.")
    ]
    control: Annotated[Regulation | None, Published("Over all cases and scenarios; null without a `control`.")]
    pumps: Annotated[tuple[parts.PumpResult, ...], Published("One unit of each entry, in the base case.")]
    npsh: Annotated[parts.Npsh, Published("The suction side.")]
    cases: Annotated[
        tuple[Case, ...], Published("Every combination of levels, age of pipe and pumps running; the base case first.")
    ]
    in_use: Annotated[TakingTurns | None, Published("Null without `in_use`.")]
    states: Annotated[OtherStates, Published("With no draw, stopped, and vented.")]
    envelope: Annotated[parts.Envelope, Published("The extremes over `cases`.")]
    selection: Annotated[Selection | None, Published("Null unless a pump was selected from a catalogue.")]
    surge: Annotated[SurgeResult | None, Published("The base case's screening and simulation; null if neither runs.")]
    profile: Annotated[
        tuple[ProfilePoint, ...], Published("Every known point on the way to the end that governs, in the base case.")
    ]
    air_valves: Annotated[
        tuple[Landmark, ...], Published("The high points, of any line, that stand out by more than the bore.")
    ]
    drains: Annotated[tuple[Landmark, ...], Published("The low points, likewise.")]
    storage: Annotated[StorageTank | None, Published("The upper tank.")]
    wet_well: Annotated[Sump | None, Published("Null without a `wet_well` section.")]
    fire: Annotated[FireSupply | None, Published("Null without a `fire` section.")]
    energy: Annotated[EnergyUse, Published("Of the base case.")]
    costs: Annotated[Budget | None, Published("Null without a `costs` section.")]
    advice: Annotated[Advice, Published("Recommendations for this design.")]
    checks: Annotated[
        Mapping[str, Check], Published("By id, over all cases and scenarios. One that does not apply is absent.")
    ]
    scenarios: Annotated[Mapping[str, "Results"], Published("By name, each with its own cases and checks.")]
    study: Study
    pressures: Pressures
    stretches: tuple[Stretch, ...]

    @property
    def spec(self) -> Spec:
        return self.study.spec


class Consequences(NamedTuple):
    """The stages that follow from a study, and that no other stage reads."""

    states: States
    control: Regulation | None
    pressures: Pressures
    landmarks: Landmarks
    stretches: tuple[Stretch, ...]
    storage: StorageTank | None
    wet_well: Sump | None
    fire: FireSupply | None
    economics: Economics
    advice: Advice


def gather(
    studies: Sequence[Study],
    later: Sequence[Consequences],
    found: Sequence[Sequence[Finding]],
    selection: Selection | None,
) -> Results:
    """Return the results. Each sequence starts with the base case's, whose checks cover the scenarios too."""
    parted = list(zip(studies, later, found, strict=True))
    scenarios = {each[0].conditions.scenario or "": _results(*each, selection, {}) for each in parted[1:]}
    return _results(studies[0], later[0], [finding for own in found for finding in own], selection, scenarios)


def _results(
    study: Study,
    later: Consequences,
    found: Sequence[Finding],
    selection: Selection | None,
    scenarios: Mapping[str, Results],
) -> Results:
    checks = verdicts(found)
    return Results(
        pumpspec=FORMAT_VERSION,
        status=overall(checks),
        site=study.conditions.site,
        fluid=study.conditions.liquid,
        demand=study.duty.plan if study.duty else None,
        design=parts.design(study),
        sizing=later.economics.sizing,
        suction=parts.suction(study),
        discharge=parts.discharge(study),
        branches=parts.branches(study),
        system_curve=study.system_curve,
        operating_point=parts.operating_point(study),
        pumps=tuple(parts.pump(study, index, motor) for index, motor in enumerate(study.motors)),
        npsh=parts.npsh(study, [study, *(each.study for each in scenarios.values())]),
        cases=study.combinations,
        in_use=taking_turns(study),
        states=other_states(later.states),
        control=later.control,
        envelope=parts.envelope(study),
        selection=selection,
        **later.landmarks._asdict(),
        stretches=later.stretches,
        surge=later.pressures.surge,
        storage=later.storage,
        wet_well=later.wet_well,
        fire=later.fire,
        energy=later.economics.energy,
        costs=later.economics.costs,
        advice=later.advice,
        checks=checks,
        scenarios=scenarios,
        study=study,
        pressures=later.pressures,
    )
