"""Works out the edits of a spec that would mend a finding, and tries each one before it is offered."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from pumpspec import progress
from pumpspec.checks.finding import Finding
from pumpspec.messages import msg
from pumpspec.pipeline import solve
from pumpspec.remedies.edits import SpecEdit, edited
from pumpspec.remedies.effect import Effect, does_harm, effect_on, new_failures, what_is_left
from pumpspec.remedies.fault import DesignFault, Proposer
from pumpspec.remedies.missing import data_to_give
from pumpspec.remedies.offers import CALCULATED, proposers_for
from pumpspec.remedies.pumps import another_pump, is_full_impeller, larger_impeller
from pumpspec.remedies.surge import size_vessel
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import SpecError
from pumpspec.spec.loading import validate
from pumpspec.spec.models.root import Spec
from pumpspec.stages.losses.sizing import priced_sizes
from pumpspec.stages.study import Study

# A remedy moves the operating point, so its value is worked out again from its own results, up to this many times.
_ROUNDS = 4
# A design with more pipes and outlets than this, counted once in each case, would take too long to solve again and
# again.
_LARGEST_TRIED = 200
# The kind of a remedy that only asks for data.
GIVE = "give"


@dataclass(frozen=True)
class Remedy:
    """Edits that are made together. `kind` is the key of its phrase.

    `effect` is what solving the edited spec showed, and None if it was not solved. `fails` holds the checks that would
    then begin to fail. `variant` is the key of a phrase that suits better than the kind's, and `pump` names the entry
    in it.
    """

    kind: str
    edits: tuple[SpecEdit, ...]
    effect: Effect | None = None
    fails: tuple[str, ...] = ()
    variant: str | None = None
    pump: str = ""


def _merged(edits: Sequence[SpecEdit]) -> tuple[SpecEdit, ...]:
    """Return the edits with only the last for each key."""
    return tuple({edit.path: edit for edit in edits}.values())


def _with_variant(fault: DesignFault, remedy: Remedy) -> Remedy:
    if remedy.kind == larger_impeller.__name__ and is_full_impeller(fault, remedy.edits[0]):
        return replace(remedy, variant="full_impeller")
    if remedy.kind == another_pump.__name__ and len(fault.spec.pumps) > 1:
        return replace(
            remedy, variant="one_of_several", pump=fault.spec.pumps[fault.entry].name or str(fault.entry + 1)
        )
    return remedy


def _is_worth_naming(remedy: Remedy) -> bool:
    """Return whether a remedy is worth its cost. Nobody buys more pumps that would still fall short."""
    return not (remedy.kind == another_pump.__name__ and remedy.effect == "reduces")


def _pipes_and_outlets(study: Study) -> float:
    outlets = (end.stated.outlet for end in study.pipework.ends)
    return len(study.pipework.pipes) + sum(outlet.count for outlet in outlets if outlet)


def _sizes_a_vessel(spec: Spec) -> bool:
    vessels = (each.surge.air_vessel for each in (spec, *spec.scenarios.values()) if each.surge)
    return any(vessel and vessel.air_volume == "auto" for vessel in vessels)


@dataclass(frozen=True)
class Adviser:
    """Finds the remedies of a design's findings. It works only when asked, and remembers what it has found."""

    results: Results
    _found: dict[tuple[object, ...], tuple[Remedy, ...]] = field(default_factory=dict)
    _solved: dict[str, Results | None] = field(default_factory=dict)

    def remedies(self, finding: Finding) -> tuple[Remedy, ...]:
        """Return the remedies of a finding, those that mend it first. A pass and a waived finding have none."""
        # The results of one scenario do not hold the spec that an edit is made in.
        if finding.status == "pass" or finding.waiver or self.results.spec.document.scenario:
            return ()
        key = (finding.check, finding.reason, finding.subject, finding.also, finding.case, finding.state)
        if key not in self._found:
            fault = DesignFault(self.results, finding)
            found = list(filter(None, (self._remedy(fault, proposer) for proposer in proposers_for(finding))))
            found = [_with_variant(fault, remedy) for remedy in found if _is_worth_naming(remedy)]
            if any(remedy.effect == "mends" and not remedy.fails for remedy in found):
                found = [remedy for remedy in found if remedy.effect != "reduces"]
            found.sort(key=lambda remedy: (remedy.effect == "reduces", bool(remedy.fails)))
            self._found[key] = (*found, *(Remedy(GIVE, _merged(edits)) for edits in data_to_give(fault)))
        return self._found[key]

    @cached_property
    def _is_small(self) -> bool:
        studies = [each.study for each in (self.results, *self.results.scenarios.values())]
        size = sum(len(study.cases) * _pipes_and_outlets(study) for study in studies)
        return size * max(len(priced_sizes(self.results.spec)), 1) <= _LARGEST_TRIED

    def _spec_with(self, edits: Sequence[SpecEdit]) -> Spec | None:
        """Return the edited spec, or None if it is refused."""
        try:
            return validate(edited(self.results.spec.document, edits))
        except SpecError:
            return None

    def _results_with(self, edits: Sequence[SpecEdit], simulated: bool) -> Results | None:
        """Return the results of the edited spec, or None if it is refused. Several findings often share a remedy."""
        key = repr((edits, simulated))
        if key not in self._solved:
            spec = self._spec_with(edits)
            try:
                with progress.step(msg("trying a remedy")):
                    self._solved[key] = solve(spec, simulated=simulated) if spec else None
            except SpecError:
                self._solved[key] = None
        return self._solved[key]

    def _remedy(self, fault: DesignFault, proposer: Proposer) -> Remedy | None:
        """Return the remedy of one kind, or None if it does not suit, is refused, or does no good."""
        edits = _merged(list(proposer(fault)))
        if not edits:
            return None
        untried = Remedy(proposer.__name__, edits)
        if any(edit.action == "ask" for edit in edits):
            # Without the answer, a trial can only show that the rest of the remedy goes the right way.
            is_sound = proposer in CALCULATED or (self._is_small and self._tried(fault, proposer, edits, False))
            return untried if is_sound else None
        # Sizing an air vessel simulates the power failure many times over.
        is_surge = fault.finding.check == "surge"
        is_slow = is_surge and (proposer is size_vessel or _sizes_a_vessel(self.results.spec))
        # Selecting from a catalogue again is worth its time only for a failure.
        is_slow |= bool(self.results.selection) and fault.finding.status != "fail"
        if self._is_small and not is_slow:
            return self._tried(fault, proposer, edits, simulated=is_surge)
        return untried if proposer in CALCULATED and self._spec_with(edits) else None

    def _tried(
        self, fault: DesignFault, proposer: Proposer, edits: tuple[SpecEdit, ...], simulated: bool
    ) -> Remedy | None:
        """Solve the edited spec and, while some of the fault is left, propose again from those results."""
        best = None
        for _ in range(_ROUNDS):
            after = self._results_with(edits, simulated)
            if after is None or does_harm(fault, after):
                break
            effect, fails = effect_on(fault, after), new_failures(self.results, after)
            if effect == "mends" or (effect and not fails):
                best = Remedy(proposer.__name__, edits, effect, fails)
            left = what_is_left(fault, after)
            if left is None or proposer not in proposers_for(left):
                break
            further = _merged([*edits, *proposer(DesignFault(after, left))])
            if further == edits or any(edit.action == "ask" for edit in further):
                break
            edits = further
        return best
