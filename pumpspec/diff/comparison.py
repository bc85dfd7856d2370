"""Two revisions of one design, compared: checks, equipment, key results and inputs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pumpspec.checks.finding import SEVERITY
from pumpspec.diff.alignment import align_ordered
from pumpspec.diff.attribution import Attribution, Cause
from pumpspec.diff.changes import Change, Difference
from pumpspec.results.paths import lookup
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import SpecError, path_text
from pumpspec.spec.meaning import meaning
from pumpspec.spec.models.criteria import CHECKS
from pumpspec.stages.losses.pipes import PipeRun

# Each with its kind of quantity. `*` stands for every pump entry, scenario or end.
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
    "energy.annual_kwh": "energy",
    "energy.throttled_kwh": "energy",
    "energy.annual_cost": "money",
    "costs.investment": "money",
    "costs.life_cycle": "money",
}
_PUMP_EQUIPMENT = {
    "model": "",
    "impeller": "diameter",
    "stages": "count",
    "speed": "speed",
    "motor.rated_power": "rating",
}
# Under this, two results differ only by the solver's last digits or by a unit's rounding.
_SAME = 1e-7


class CheckChange(NamedTuple):
    id: str
    old: str | None
    new: str | None

    @property
    def is_worse(self) -> bool:
        return SEVERITY[self.new or "pass"] > SEVERITY[self.old or "pass"]


class EquipmentChange(NamedTuple):
    """`what` is a pump's field, with `entry` its position, or `pipe`, whose values are runs."""

    path: str
    what: str
    entry: int
    kind: str
    old: Any
    new: Any


class ResultChange(NamedTuple):
    """`causes` is None where the changes act together."""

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
    """A side is None if the spec is not there, and an error if it is there but unusable."""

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
        if isinstance(self.new, SpecError):
            return "invalid"
        if self.new is None:
            return "deleted"
        if not isinstance(self.old, Results):
            return "added" if self.old is None else "old_invalid"
        return "changed" if self.inputs or self.results or self.checks or self.equipment else "unchanged"

    @property
    def regressed(self) -> bool:
        """With nothing to compare it to, a design has regressed if it fails."""
        if self.state in ("added", "old_invalid"):
            return isinstance(self.new, Results) and self.new.status == "fail"
        return any(check.is_worse for check in self.checks)


def _differs(old: Any, new: Any) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return not math.isclose(old, new, rel_tol=_SAME, abs_tol=1e-12)
    return bool(old != new)


def _checks(old: Results | None, new: Results) -> list[CheckChange]:
    changes = (CheckChange(id, lookup(old, f"checks.{id}.status"), lookup(new, f"checks.{id}.status")) for id in CHECKS)
    changed = [each for each in changes if each.old != each.new and (old or each.new != "pass")]
    return sorted(changed, key=lambda each: (not each.is_worse, -SEVERITY[each.new or "pass"]))


def _pipe_identity(run: PipeRun | None) -> Any:
    return run and (run.pipe.series, run.pipe.made_of, meaning(run.bore), run.pipe.count)


def _equipment(old: Results, new: Results) -> Iterator[EquipmentChange]:
    for i, j in align_ordered(meaning(old.spec.pumps), meaning(new.spec.pumps)):
        index = i or 0 if j is None else j
        for what, kind in {**_PUMP_EQUIPMENT, "count": "count", "standby": "count"}.items():
            before, after = (
                None
                if n is None
                else lookup(side.pumps[n], what)
                if what in _PUMP_EQUIPMENT
                else getattr(side.spec.pumps[n], what)
                for side, n in ((old, i), (new, j))
            )
            if _differs(before, after):
                yield EquipmentChange(f"pumps[{index}].{what}", what, index, kind, before, after)
    for path in dict.fromkeys(run.line for each in (new, old) for run in each.study.pipework.pipes):
        olds, news = ([run for run in each.study.pipework.pipes if run.line == path] for each in (old, new))
        for i, j in align_ordered(*([meaning(run.pipe) for run in runs] for runs in (olds, news))):
            before, after = None if i is None else olds[i], None if j is None else news[j]
            if _pipe_identity(before) != _pipe_identity(after):
                index = i or 0 if j is None else j
                yield EquipmentChange(f"{path_text(path)}.pipes[{index}]", "pipe", index, "", before, after)


def _owners(key: str, old: Results, new: Results) -> list[tuple[int | str | None, int | str | None]]:
    """What `*` stands for on each side."""
    if key.startswith("pumps"):
        return [*align_ordered(meaning(old.spec.pumps), meaning(new.spec.pumps))]
    if ".branches." in key:
        return [(line.name, line.name) for line in new.study.pipework.lines.values() if line.name and not line.branches]
    if key == "operating_point.pressure" and new.study.pipework.is_plain:
        return []
    # A peak after a collapse moves with the grid, and says nothing of the change.
    if key == "surge.transient.max_pressure" and any(lookup(each, "surge.transient.separates") for each in (old, new)):
        return []
    return [(name, name) for name in new.scenarios] if "*" in key else [(None, None)]


def _results(old: Results, new: Results, attribution: Attribution) -> Iterator[ResultChange]:
    for key in KEY_RESULTS:
        for was, now in _owners(key, old, new):
            before, after = lookup(old, key.replace("*", str(was))), lookup(new, key.replace("*", str(now)))
            owner = was if now is None else now
            path = key.replace("*", str(owner))
            if not _differs(before, after):
                continue
            # A pump that moved in the list has no one path to follow through the designs in between.
            causes = [] if None in (before, after) else attribution.causes(path) if was == now else None
            yield ResultChange(path, key, owner, before, after, causes)


def compare(
    file: str,
    old_file: str,
    old: Results | SpecError | None,
    new: Results | SpecError | None,
    outside_files: tuple[str, ...] = (),
) -> Comparison:
    if not isinstance(new, Results):
        return Comparison(file, old_file, old, new, outside_files)
    if not isinstance(old, Results):
        return Comparison(file, old_file, old, new, outside_files, _checks(None, new))
    difference = Difference(old.spec, new.spec)
    results = list(_results(old, new, Attribution(difference, old, new)))
    return Comparison(
        file,
        old_file,
        old,
        new,
        outside_files,
        _checks(old, new),
        list(_equipment(old, new)),
        results,
        difference.changes,
    )
