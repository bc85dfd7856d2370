"""Compares two revisions of one design: their checks, equipment, key results and inputs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pumpspec.checks.finding import SEVERITY
from pumpspec.diff.alignment import Pair, align_ordered, item_at, shown_index
from pumpspec.diff.attribution import Attribution, Cause
from pumpspec.diff.changes import Change, Difference
from pumpspec.results.paths import lookup
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import SpecError, path_text
from pumpspec.spec.meaning import meaning
from pumpspec.spec.models.criteria import CHECKS
from pumpspec.stages.losses.pipes import PipeRun

# The results that are compared, each with its kind of quantity. `*` stands for every pump entry, scenario or branch.
KEY_RESULTS = {
    "demand.population": "count",
    "design.flow": "flow",
    "design.head": "head",
    "operating_point.flow": "flow",
    "operating_point.head": "head",
    "operating_point.pressure": "pressure",
    "operating_point.branches.*.flow": "flow",
    "operating_point.branches.*.pressure": "pressure",
    "pumps[*].efficiency": "share",
    "operating_point.shaft_power": "power",
    "pumps[*].motor.required_power": "power",
    "pumps[*].motor.rated_power": "rating",
    "npsh.available": "head",
    "npsh.margin": "head",
    "npsh.worst_margin": "head",
    "states.no_draw_pressure": "pressure",
    "states.vented_flow": "flow",
    "states.stopped_transfer": "flow",
    "envelope.min_flow": "flow",
    "envelope.max_flow": "flow",
    "control.min_speed": "speed",
    "control.max_speed": "speed",
    "control.min_kv": "number",
    "control.max_kv": "number",
    "scenarios.*.operating_point.flow": "flow",
    "surge.head_rise": "head",
    "surge.transient.max_pressure": "pressure",
    "surge.transient.min_pressure": "pressure",
    "surge.transient.air_vessel.air_volume": "volume",
    "surge.transient.air_vessel.total_volume": "volume",
    "storage.volume": "volume",
    "wet_well.required_volume": "volume",
    "wet_well.starts_per_hour": "tenths",
    "wet_well.detention_time": "minutes",
    "fire.reserve": "volume",
    "fire.greatest_reserve": "volume",
    "energy.annual_kwh": "energy",
    "energy.throttled_kwh": "energy",
    "energy.annual_cost": "money",
    "costs.investment": "money",
    "costs.life_cycle": "money",
}
# What describes a pump entry, each with its kind of quantity: in its results, and then in its spec.
_PUMP_RESULTS = {
    "model": "",
    "impeller": "diameter",
    "stages": "count",
    "speed": "speed",
    "motor.rated_power": "rating",
}
_PUMP_KEYS = {"count": "count", "standby": "count"}
# Within these, two results differ only by the solver's last digits or by a unit's rounding.
_RELATIVE_TOLERANCE = 1e-7
_ABSOLUTE_TOLERANCE = 1e-12


class CheckChange(NamedTuple):
    """The old and the new status of a check. A status is None on a side that does not have the check.

    `old_state` and `new_state` are the states that govern it.
    """

    id: str
    old: str | None
    new: str | None
    old_state: str | None
    new_state: str | None

    @property
    def is_worse(self) -> bool:
        return SEVERITY[self.new or "pass"] > SEVERITY[self.old or "pass"]


class EquipmentChange(NamedTuple):
    """A change to something that is bought.

    `what` is either a field of a pump entry, with `kind` its kind of quantity, or `pipe`, whose `old` and `new` are
    pipe runs. `entry` is the position of the pump entry or of the pipe in its list.
    """

    path: str
    what: str
    entry: int
    kind: str
    old: Any
    new: Any


class ResultChange(NamedTuple):
    """A change of a key result.

    `key` is its key in `KEY_RESULTS`, and `path` is that key with `owner` in place of the `*`. `causes` is None if the
    changes act together, so that none has a share of its own.
    """

    path: str
    key: str
    owner: int | str | None
    old: float | None
    new: float | None
    causes: list[Cause] | None

    @property
    def kind(self) -> str:
        return KEY_RESULTS[self.key]


@dataclass(frozen=True)
class Comparison:
    """All that differs between two revisions of one spec.

    `old` or `new` is None if the spec is not in that revision, and an error if it is there but unusable.
    `outside_files` are files outside the repository, of which both sides have read the present version.
    """

    file: str
    old_file: str
    old: Results | SpecError | None
    new: Results | SpecError | None
    outside_files: tuple[str, ...] = ()
    checks: list[CheckChange] = field(default_factory=list)
    equipment: list[EquipmentChange] = field(default_factory=list)
    results: list[ResultChange] = field(default_factory=list)
    inputs: list[Change] = field(default_factory=list)

    @property
    def state(self) -> str:
        """Return `invalid`, `deleted`, `added`, `old_invalid`, `changed` or `unchanged`."""
        if isinstance(self.new, SpecError):
            return "invalid"
        if self.new is None:
            return "deleted"
        if not isinstance(self.old, Results):
            return "added" if self.old is None else "old_invalid"
        return "changed" if self.inputs or self.results or self.checks or self.equipment else "unchanged"

    @property
    def regressed(self) -> bool:
        """Tell whether a check got worse. With nothing to compare it to, a design has regressed if it fails."""
        if self.state in ("added", "old_invalid"):
            return isinstance(self.new, Results) and self.new.status == "fail"
        return any(check.is_worse for check in self.checks)


def _differs(old: Any, new: Any) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return not math.isclose(old, new, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE)
    return bool(old != new)


def _check_changes(old: Results | None, new: Results) -> list[CheckChange]:
    """Return the checks whose status differs, or that another state now keeps from passing.

    Those that got worse come first, and then they go by severity. With no old design, they are the checks that do not
    pass.
    """
    changes = []
    for check_id in CHECKS:
        status, state = f"checks.{check_id}.status", f"checks.{check_id}.state"
        change = CheckChange(check_id, lookup(old, status), lookup(new, status), lookup(old, state), lookup(new, state))
        has_another_cause = change.new != "pass" and change.old_state != change.new_state
        if (change.old != change.new or has_another_cause) and (old or change.new != "pass"):
            changes.append(change)
    return sorted(changes, key=lambda change: (not change.is_worse, -SEVERITY[change.new or "pass"]))


def _pump_pairs(old: Results, new: Results) -> list[Pair]:
    return align_ordered(meaning(old.spec.pumps), meaning(new.spec.pumps))


def _pump_value(design: Results, index: int | None, name: str) -> Any:
    """Return one field of a pump entry, or None if the design has no such entry."""
    if index is None:
        return None
    if name in _PUMP_KEYS:
        return getattr(design.spec.pumps[index], name)
    return lookup(design.pumps[index], name)


def _pump_changes(old: Results, new: Results) -> Iterator[EquipmentChange]:
    for old_index, new_index in _pump_pairs(old, new):
        index = shown_index(old_index, new_index)
        for name, kind in (_PUMP_RESULTS | _PUMP_KEYS).items():
            before, after = _pump_value(old, old_index, name), _pump_value(new, new_index, name)
            if _differs(before, after):
                yield EquipmentChange(f"pumps[{index}].{name}", name, index, kind, before, after)


def _pipe_product(run: PipeRun | None) -> tuple[Any, ...] | None:
    """Return what makes a pipe another product to buy. Its length and its fittings do not."""
    if run is None:
        return None
    return run.pipe.series, run.pipe.made_of, meaning(run.bore), run.pipe.count


def _pipe_changes(old: Results, new: Results) -> Iterator[EquipmentChange]:
    old_pipes, new_pipes = old.study.pipework.pipes, new.study.pipework.pipes
    for line in dict.fromkeys(run.line for run in (*new_pipes, *old_pipes)):
        old_runs = [run for run in old_pipes if run.line == line]
        new_runs = [run for run in new_pipes if run.line == line]
        pairs = align_ordered([meaning(run.pipe) for run in old_runs], [meaning(run.pipe) for run in new_runs])
        for old_index, new_index in pairs:
            before, after = item_at(old_runs, old_index), item_at(new_runs, new_index)
            if _pipe_product(before) != _pipe_product(after):
                index = shown_index(old_index, new_index)
                yield EquipmentChange(f"{path_text(line)}.pipes[{index}]", "pipe", index, "", before, after)


def _owners(key: str, old: Results, new: Results) -> list[tuple[int | str | None, int | str | None]]:
    """Return what the `*` of a key stands for, as pairs of the old and the new pump index, branch or scenario.

    A key with no `*` has the one pair `(None, None)`. A key that is not to be compared in these designs has no pair.
    """
    if key.startswith("pumps"):
        return [*_pump_pairs(old, new)]
    if ".branches." in key:
        return [(line.name, line.name) for line in new.study.pipework.lines.values() if line.name and not line.branches]
    if key == "operating_point.pressure" and new.study.pipework.is_plain:
        return []
    # The peak after a vapour cavity collapses moves with the grid, and says nothing about the change.
    if key == "surge.transient.max_pressure" and any(lookup(side, "surge.transient.separates") for side in (old, new)):
        return []
    return [(name, name) for name in new.scenarios] if "*" in key else [(None, None)]


def _result_changes(old: Results, new: Results, attribution: Attribution) -> Iterator[ResultChange]:
    for key in KEY_RESULTS:
        for old_owner, new_owner in _owners(key, old, new):
            before = lookup(old, key.replace("*", str(old_owner)))
            after = lookup(new, key.replace("*", str(new_owner)))
            if not _differs(before, after):
                continue
            owner = old_owner if new_owner is None else new_owner
            path = key.replace("*", str(owner))
            causes: list[Cause] | None
            if before is None or after is None:
                causes = []
            elif old_owner == new_owner:
                causes = attribution.causes(path)
            else:
                # A pump that moved in the list has no one path to follow through the designs in between.
                causes = None
            yield ResultChange(path, key, owner, before, after, causes)


def compare(
    file: str,
    old_file: str,
    old: Results | SpecError | None,
    new: Results | SpecError | None,
    outside_files: tuple[str, ...] = (),
) -> Comparison:
    """Compare two revisions of a spec, solving the designs in between to find the causes of each changed result."""
    if not isinstance(new, Results):
        return Comparison(file, old_file, old, new, outside_files)
    if not isinstance(old, Results):
        return Comparison(file, old_file, old, new, outside_files, checks=_check_changes(None, new))
    difference = Difference(old.spec, new.spec)
    return Comparison(
        file,
        old_file,
        old,
        new,
        outside_files,
        checks=_check_changes(old, new),
        equipment=[*_pump_changes(old, new), *_pipe_changes(old, new)],
        results=list(_result_changes(old, new, Attribution(difference, old, new))),
        inputs=difference.changes,
    )
