"""The names by which a reader knows the parts of a design and its cases. No internal name gets past here."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from pumpspec.data.names import Named
from pumpspec.report.words.locale import NBSP, Locale
from pumpspec.spec.diagnostics import path_text
from pumpspec.spec.models.root import Spec
from pumpspec.spec.rules.sections import pipes
from pumpspec.spec.tables.pump_data import PumpData
from pumpspec.stages.losses.geometry import Point
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.pipes import FittingLoss, PipeRun
from pumpspec.stages.operation.cases import Case

# The ways in which a case can differ from the base case, in the order in which the base case is described.
_BASE_CONDITIONS = (
    "suction_max",
    "circuit_max",
    "suction_pressure",
    "circuit_pressure",
    "tank_min",
    "tank_pressure",
    "new_pipe",
    "running",
)
_LONGEST_PIPE_NAME = 50


def capitalized(text: str) -> str:
    """Return `text` with its first letter in upper case, and the rest unchanged."""
    return text[:1].upper() + text[1:]


def shortened(text: str, max_length: int) -> str:
    """Return `text` cut to `max_length` characters, the last of which is an ellipsis if anything was cut."""
    return text if len(text) <= max_length else f"{text[: max_length - 1]}…"


@dataclass(frozen=True)
class Names:
    """The names of one spec's pipes, pumps and cases, in one locale."""

    spec: Spec
    locale: Locale

    def name(self, entry: Named) -> str:
        """Return the name of an entry of the built-in data, such as a material or a type of fitting."""
        return entry.names[self.locale.language]

    def liquid(self) -> str:
        """Return the liquid's name, with its concentration if it is a solution."""
        fluid = self.spec.fluid
        name = self.name(fluid.built_in) if fluid.built_in else fluid.name
        if fluid.mass_concentration in (None, 1):
            return name
        phrase = "data.solution_by_volume" if fluid.is_mixed_by_volume else "data.solution"
        return self.locale.text(phrase, name=name, share=fluid.concentration, mass=fluid.mass_concentration)

    def symbol_name(self, symbol: str) -> str:
        """Return what a symbol of the formulas stands for, in words."""
        return str(self.locale.entries(f"symbols.{symbol}")[1])

    def subject(self, path: str | None) -> str:
        """Name the pipe, branch or pump at a spec path. Return nothing for any other path, or for a lone pump entry."""
        if not path:
            return ""
        if re.search(r"\.pipes\[\d+\]$", path):
            return self.locale.text("names.pipe", code=self.pipe_code(path))
        if ".branches." in path:
            return self.locale.text("names.branch", name=path.rpartition(".")[2])
        pump_path = re.fullmatch(r"pumps\[(\d+)\]", path)
        if pump_path and len(self.spec.pumps) > 1:
            return self.pump(int(pump_path[1]))
        return ""

    # Pipes and lines

    @cached_property
    def _pipe_counts(self) -> dict[str, int]:
        """Return the number of pipes in each line, by the line's path."""
        return {path_text(path): len(line.pipes) for path, line in self.spec.lines()}

    @cached_property
    def _pipe_names(self) -> dict[str, str]:
        """Return the user's name of each named pipe, by path. A name that several share gets the pipe's code too."""
        names = {
            path_text(path): shortened(pipe.name, _LONGEST_PIPE_NAME) for path, pipe in pipes(self.spec) if pipe.name
        }
        uses = Counter(names.values())
        return {
            path: name if uses[name] == 1 else f"{name} ({self._generated_code(path)})" for path, name in names.items()
        }

    def _generated_code(self, path: str) -> str:
        """Return a code such as S1 or R2; in a branch, the branch's name, numbered if it has several pipes."""
        line_path, _, index = path.removesuffix("]").rpartition(".pipes[")
        if line_path in ("suction", "discharge"):
            letter = self.locale.text(f"names.{line_path}_letter")
            return f"{letter}{int(index) + 1}"
        branch = line_path.rpartition(".")[2]
        return branch if self._pipe_counts.get(line_path) == 1 else f"{branch}/{int(index) + 1}"

    def pipe_code(self, path: str) -> str:
        """Return the user's name for the pipe at a spec path, or a generated code if it has none."""
        return self._pipe_names.get(path) or self._generated_code(path)

    def pipe(self, run: PipeRun) -> str:
        """Return a pipe's name or code."""
        return self.pipe_code(run.path)

    def line(self, line: Line) -> str:
        """Return the name of a branch or of the trunk, with the number of its copies if there are several."""
        name = line.name or self.locale.text("names.trunk")
        return f"{name} (×{line.copies:g})" if line.copies > 1 else name

    def end(self, line: Line) -> str:
        """Say what a line ends in, such as a tank or a hydrant, or that it is closed."""
        outlet = line.stated.outlet
        if not line.is_open:
            kind = "closed"
        elif outlet and outlet.count > 1:
            kind = "outlets"
        elif outlet and self.spec.fire:
            kind = "hydrant"
        elif outlet and outlet.diameter:
            kind = "nozzle"
        else:
            kind = line.kind
        return self.locale.text(f"ends.{kind}", count=outlet.count if outlet else 1)

    def size(self, label: str) -> str:
        """Return the label of a commercial size with the locale's decimal sign, and unbreakable."""
        return label.replace(".", self.locale.text("decimal_sign")).replace(" ", NBSP)

    def pipe_kind(self, run: PipeRun) -> str:
        """Describe a pipe as it is ordered: by its series and size, or else by its material and bore."""
        series = run.pipe.series
        if series and run.size:
            separator = ", " if series.sold_by == "in" else " "
            return f"{self.name(series)}{separator}{self.size(series.label(run.size))}"
        bore = self.locale.text("names.bore", bore=run.bore)
        return f"{self.name(run.pipe.material)}, {bore}" if run.pipe.material else bore

    def pipe_size(self, run: PipeRun) -> str:
        """Return a pipe's commercial size or its bore, after their number if several are laid side by side."""
        if run.pipe.series and run.size:
            size = self.size(run.pipe.series.label(run.size))
        else:
            size = f"Ø{NBSP}{self.locale.quantity(run.bore, 'diameter')}"
        return f"{run.pipe.count:g} × {size}" if run.pipe.count > 1 else size

    def fitting(self, loss: FittingLoss) -> str:
        """Return the user's name for a fitting, or else that of its type. One with neither is known by its loss."""
        fitting = loss.fitting
        if fitting.name:
            return fitting.name
        if fitting.type:
            return capitalized(self.name(fitting.type))
        law = "pressure" if fitting.loss is not None and fitting.loss.dimension == "pressure" else loss.law
        return self.locale.text(f"losses.unnamed_{law}", value=fitting.loss if law == "pressure" else loss.values[0])

    def point(self, point: Point) -> str:
        """Name a place on a pipe, such as its start or its end."""
        return self.locale.text(f"names.{point.place}_of", code=self.pipe_code(point.run.path))

    # Pumps

    def pump(self, index: int) -> str:
        """Name a pump entry by the user's name for it, or by its number if there are several."""
        name = self.spec.pumps[index].name
        if name and name.lower().startswith(("bomba", "pump")):
            return name
        if name or len(self.spec.pumps) > 1:
            return self.locale.text("names.pump_named", name=name or index + 1)
        return self.locale.text("names.pump")

    def model(self, data: PumpData) -> str:
        """Return a pump's maker and model, marked if its curve is modelled rather than a maker's."""
        name = " ".join(part for part in (data.manufacturer, data.model) if part)
        return self.locale.text("names.modelled", model=name) if data.modelled else name

    def with_impeller(self, data: PumpData, impeller: float | None) -> str:
        """Return a pump's model, with the diameter of its impeller if that is known."""
        model = self.model(data)
        return self.locale.text("selection.with_impeller", model=model, impeller=impeller) if impeller else model

    def rating(self, power: float | None) -> str:
        """Write a motor's rated power as it is sold, or say that no motor was chosen."""
        return self.locale.both(power, "rating") if power else self.locale.text("summary.no_motor")

    # Cases

    def scenario(self, name: str) -> str:
        """Return a scenario's title, or else its key with spaces for underscores."""
        scenario = self.spec.scenarios.get(name)
        if scenario and scenario.title:
            return scenario.title
        return name.replace("_", " ")

    def running(self, running: tuple[int, ...]) -> str:
        """Say which pumps run. `running` holds a count for each pump entry."""
        if len(running) == 1:
            return self.locale.text("cases.one_pump" if running[0] == 1 else "cases.pumps", count=running[0])
        if sum(running) == 1:
            return self.locale.text("names.alone", pump=self.pump(running.index(1)))
        return " + ".join(f"{count} × {self.pump(index)}" for index, count in enumerate(running) if count)

    def case(self, case: Case | None) -> str:
        """Describe a case by its scenario, its load, and how it differs from the base case."""
        if case is None:
            return ""
        parts = []
        if case.scenario:
            parts.append(self.locale.text("cases.scenario", name=self.scenario(case.scenario)))
        if case.row is not None:
            parts.append(self.locale.text("cases.load", flow=case.system.load))
        for difference in case.differences:
            if difference == "running":
                parts.append(self.running(case.running))
            elif difference == "open":
                parts.append(self.locale.text("cases.open", names=" + ".join(case.open)))
            elif difference != "load":
                parts.append(self._difference(difference))
        if case.vented:
            parts.append(self.locale.text("states.vented"))
        return ", ".join(parts) or self.locale.text("cases.base")

    def _difference(self, difference: str) -> str:
        """Word one of a case's `differences`. That of a named tank is its name, then "_min" or "_pressure"."""
        tank, _, condition = difference.rpartition("_")
        key = f"cases.{difference}"
        if not self.locale.has(key):
            key = f"cases.tank_{condition}"
        return self.locale.text(key, name=tank)

    def case_number(self, case: Case | None) -> str:
        """Refer to a case by its scenario and its row in the memorial's tables. Return nothing for the base case
        on the full line.
        """
        if case is None:
            return ""
        parts = []
        if case.scenario:
            parts.append(self.locale.text("cases.scenario", name=self.scenario(case.scenario)))
        if case.row is not None:
            parts.append(self.locale.text("cases.row", number=case.row + 1))
        elif case.differences:
            parts.append(self.locale.text("cases.numbered", number=case.number))
        if case.vented:
            parts = [*(parts or [self.locale.text("cases.base")]), self.locale.text("states.vented")]
        return ", ".join(parts)

    def base_case(self, cases: Iterable[Case], is_circuit: bool) -> str:
        """Describe the base case by those of its conditions that the other cases change."""
        changed = {_base_condition(difference, is_circuit) for case in cases for difference in case.differences}
        return self.locale.listing([self.locale.text(f"base.{key}") for key in _BASE_CONDITIONS if key in changed])


def _base_condition(difference: str, is_circuit: bool) -> str:
    """Return which of `_BASE_CONDITIONS` a case's difference changes. All the delivery tanks count as one."""
    place, _, condition = difference.rpartition("_")
    if place == "suction":
        return f"circuit_{condition}" if is_circuit else difference
    if condition in ("min", "pressure"):
        return f"tank_{condition}"
    return difference
