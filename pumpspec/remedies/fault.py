"""A finding that is not a pass, with the design that it was found in and the means to write edits of that design."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from pumpspec.checks.finding import Finding
from pumpspec.remedies.edits import SpecEdit, Typed, decimal_sign, node_at, written_path
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import KeyPath
from pumpspec.spec.models.root import Spec
from pumpspec.spec.reading.nodes import Keys, Scalar
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.study import Study
from pumpspec.units import from_si

UP, DOWN = math.ceil, math.floor
Rounding = Callable[[float], int]
# No `decimal` setting finds a number with two places ambiguous, as it could one with three.
_PLACES = 2
_PRESSURE_UNITS = ("mca", "kPa", "bar", "psi")


def pipe_path(run: PipeRun) -> KeyPath:
    return (*run.line, "pipes", run.index)


@dataclass(frozen=True)
class DesignFault:
    """A `finding` of the `whole` results, which are the base case's and cover its scenarios.

    The methods that write an edit take the key's path in the spec of the finding's own scenario, and return the edit
    at the place where that key is written.
    """

    whole: Results
    finding: Finding

    @cached_property
    def results(self) -> Results:
        """Return the results of the scenario that the finding is in, or those of the base case."""
        scenario = self.finding.case.scenario if self.finding.case else None
        return self.whole.scenarios[scenario] if scenario else self.whole

    @property
    def study(self) -> Study:
        return self.results.study

    @property
    def spec(self) -> Spec:
        return self.results.spec

    @property
    def studies(self) -> list[Study]:
        """Return the study of the base case, and then that of each scenario."""
        return [each.study for each in (self.whole, *self.whole.scenarios.values())]

    @property
    def cases(self) -> list[Case]:
        """Return the cases of the finding's scenario, with its own, which may be one with the air valves open."""
        return [*self.study.cases, *filter(None, [self.finding.case])]

    @property
    def runs(self) -> list[PipeRun]:
        """Return the pipes that the finding is about: its subject, and those that it stands for."""
        paths = {self.finding.subject, *self.finding.also}
        return [run for run in self.study.pipework.pipes if run.path in paths]

    @property
    def entry(self) -> int:
        """Return the position in `pumps` of the entry that the finding is about, or else of the first."""
        match = re.match(r"pumps\[(\d+)\]", self.finding.subject or "")
        return int(match[1]) if match else 0

    @property
    def excess(self) -> float:
        """Return by how much the finding's value misses its limit, on either side."""
        return abs((self.finding.value or 0) - (self.finding.limit or 0))

    def written(self, path: KeyPath, spec: Spec | None = None) -> KeyPath:
        """Return where a key of a scenario is written. By default it is a key of the finding's own."""
        return written_path(self.whole.spec.document, (spec or self.spec).document, path)

    def has(self, path: KeyPath) -> bool:
        return node_at(self.spec.document.root, path) is not None

    def is_band(self, path: KeyPath) -> bool:
        """Return whether a level or a pressure is written as `{min, max}`."""
        return isinstance(node_at(self.spec.document.root, path), Keys)

    def set(self, path: KeyPath, value: Typed) -> SpecEdit:
        return SpecEdit("set", self.written(path), value)

    def remove(self, path: KeyPath) -> SpecEdit:
        return SpecEdit("remove", self.written(path))

    def ask(self, path: KeyPath) -> SpecEdit:
        return SpecEdit("ask", self.written(path))

    def quantity(self, path: KeyPath, value: float, unit: str, rounding: Rounding, places: int = _PLACES) -> str:
        """Write a value in SI as it would be typed at a key, rounded to the safe side."""
        # Floating-point noise is removed first, or an exact value could move by a whole last digit.
        number = rounding(round(from_si(value, unit) * 10**places, 6)) / 10**places
        has_comma = decimal_sign(self.whole.spec.document, self.written(path)) == "comma"
        return f"{number + 0:.12g} {unit}".replace(".", "," if has_comma else ".")

    def set_quantity(
        self, path: KeyPath, value: float, unit: str, rounding: Rounding, places: int = _PLACES
    ) -> SpecEdit:
        return self.set(path, self.quantity(path, value, unit, rounding, places))

    def set_pressure(self, path: KeyPath, value: float, rounding: Rounding) -> SpecEdit:
        """Return the edit that sets a pressure, in the unit that it has now if that is a usual one."""
        node = node_at(self.spec.document.root, path)
        text = node.text.strip() if isinstance(node, Scalar) else ""
        unit = next((unit for unit in _PRESSURE_UNITS if text.endswith(unit)), "mca")
        return self.set_quantity(path, value, unit, rounding)

    def set_in_pump(self, keys: KeyPath, value: Typed | None) -> Iterator[SpecEdit]:
        """Yield the edits that set a key of the pump entry, or remove it if `value` is None.

        Every scenario runs the same pumps, so one that lists them again is edited too.
        """
        for path in dict.fromkeys(self.written(("pumps", self.entry, *keys), study.spec) for study in self.studies):
            yield SpecEdit("remove", path) if value is None else SpecEdit("set", path, value)


# Proposes the edits of one kind of remedy, or none where that kind does not suit. Its name is the remedy's kind.
Proposer = Callable[[DesignFault], Iterator[SpecEdit]]
