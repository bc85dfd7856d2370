"""Names for the parts of a design, and sentences for its checks. No internal name gets past here."""

import datetime
import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from pumpspec.checks.finding import Check, Finding, standing
from pumpspec.checks.unknowns import keys_to_give
from pumpspec.data.names import Named
from pumpspec.report.words.locale import NBSP, NO_VALUE, Locale
from pumpspec.spec.diagnostics import path_text
from pumpspec.spec.models.root import Spec
from pumpspec.spec.rules.sections import pipes
from pumpspec.spec.tables.pump_data import PumpData
from pumpspec.stages.losses.geometry import Point
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.pipes import FittingLoss, PipeRun
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.selection.outcomes import Rejection

# With no operating point, these are judged at the design flow instead.
_AT_A_FLOW = (
    "npsh",
    "suction_lift",
    "suction_velocity",
    "discharge_velocity",
    "flow_regime",
    "surge",
    "high_point",
    "submergence",
    "pressure_class",
)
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
_MOST_LISTED = 12
_LONGEST_NAME = 50


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


@dataclass(frozen=True)
class Wording:
    spec: Spec
    locale: Locale

    @classmethod
    def of(cls, spec: Spec, language: str | None = None) -> "Wording":
        return cls(spec, Locale.of(spec, language))

    def name(self, entry: Named) -> str:
        return entry.names[self.locale.language]

    def liquid(self) -> str:
        fluid = self.spec.fluid
        name = self.name(fluid.built_in) if fluid.built_in else fluid.name
        return (
            self.locale.text("data.solution", name=name, share=fluid.concentration)
            if fluid.concentration not in (None, 1)
            else name
        )

    @cached_property
    def _pipe_counts(self) -> dict[str, int]:
        return {path_text(path): len(line.pipes) for path, line in self.spec.lines()}

    @cached_property
    def _pipe_names(self) -> dict[str, str]:
        named = {path_text(path): shortened(pipe.name, _LONGEST_NAME) for path, pipe in pipes(self.spec) if pipe.name}
        counts = Counter(named.values())
        return {path: name if counts[name] == 1 else f"{name} ({self._code(path)})" for path, name in named.items()}

    def pipe_code(self, path: str) -> str:
        """The user's name for a pipe, if it has one."""
        return self._pipe_names.get(path) or self._code(path)

    def _code(self, path: str) -> str:
        """S1 or R2; in a branch its name, with the pipe's number if it has several."""
        line, _, index = path.removesuffix("]").rpartition(".pipes[")
        if line in ("suction", "discharge"):
            return f"{self.locale.text(f'names.{line}_letter')}{int(index) + 1}"
        name = line.rpartition(".")[2]
        return name if self._pipe_counts.get(line) == 1 else f"{name}/{int(index) + 1}"

    def pipe(self, run: PipeRun) -> str:
        return self.pipe_code(run.path)

    def line(self, line: Line) -> str:
        name = line.name or self.locale.text("names.trunk")
        return f"{name} (×{line.copies:g})" if line.copies > 1 else name

    def end(self, line: Line) -> str:
        """What a line ends in."""
        outlet, kind = line.stated.outlet, line.kind
        if outlet:
            kind = (
                "outlets"
                if outlet.count > 1
                else "hydrant"
                if self.spec.fire
                else "nozzle"
                if outlet.diameter
                else kind
            )
        return self.locale.text(f"ends.{kind if line.is_open else 'closed'}", count=outlet.count if outlet else 1)

    def size(self, label: str) -> str:
        return label.replace(".", self.locale.text("decimal_sign")).replace(" ", NBSP)

    def pipe_kind(self, run: PipeRun) -> str:
        """What to ask for at the counter."""
        if run.pipe.series and run.size:
            gap = ", " if run.pipe.series.sold_by == "in" else " "
            return f"{self.name(run.pipe.series)}{gap}{self.size(run.pipe.series.label(run.size))}"
        bore = self.locale.text("names.bore", bore=run.bore)
        return f"{self.name(run.pipe.material)}, {bore}" if run.pipe.material else bore

    def pipe_size(self, run: PipeRun) -> str:
        size = self.size(run.pipe.series.label(run.size)) if run.pipe.series and run.size else None
        return f"{run.pipe.count:g} × " * (run.pipe.count > 1) + (
            size or f"Ø{NBSP}{self.locale.quantity(run.bore, 'diameter')}"
        )

    def fitting(self, each: FittingLoss) -> str:
        fitting = each.fitting
        return fitting.name or capitalized(self.name(fitting.type) if fitting.type else "")

    def point(self, point: Point) -> str:
        return self.locale.text(f"names.{point.place}_of", code=self.pipe_code(point.run.path))

    def pump(self, index: int) -> str:
        named = self.spec.pumps[index].name
        if named:
            return (
                self.locale.text("names.pump_named", name=named)
                if not named.lower().startswith(("bomba", "pump"))
                else named
            )
        return self.locale.text("names.pump" if len(self.spec.pumps) == 1 else "names.pump_named", name=index + 1)

    def model(self, data: PumpData) -> str:
        name = " ".join(part for part in (data.manufacturer, data.model) if part)
        return self.locale.text("names.modelled", model=name) if data.modelled else name

    def rating(self, power: float | None) -> str:
        return self.locale.both(power, "rating") if power else self.locale.text("summary.no_motor")

    def scenario(self, name: str) -> str:
        scenario = self.spec.scenarios.get(name)
        return (scenario and scenario.title) or name.replace("_", " ")

    def running(self, running: tuple[int, ...]) -> str:
        if len(running) == 1:
            return self.locale.text("cases.one_pump" if running[0] == 1 else "cases.pumps", count=running[0])
        if sum(running) == 1:
            return self.locale.text("names.alone", pump=self.pump(running.index(1)))
        return " + ".join(f"{count} × {self.pump(index)}" for index, count in enumerate(running) if count)

    def _difference(self, name: str) -> str:
        tank, _, what = name.rpartition("_")
        return self.locale.text(
            f"cases.{name}" if self.locale.has(f"cases.{name}") else f"cases.tank_{what}", name=tank
        )

    def case(self, case: Case | None) -> str:
        if case is None:
            return ""
        parts = [
            self.running(case.running) if each == "running" else self._difference(each)
            for each in case.differences
            if each != "load"
        ]
        parts[:0] = [self.locale.text("cases.load", flow=case.system.load)] * (case.row is not None)
        if case.scenario:
            parts.insert(0, self.locale.text("cases.scenario", name=self.scenario(case.scenario)))
        return ", ".join(parts) or self.locale.text("cases.base")

    def base_case(self, cases: Iterable[Case], is_circuit: bool) -> str:
        """The base case, by what the others change in it."""
        source, keys = "circuit" if is_circuit else "suction", []
        for name in dict.fromkeys(name for case in cases for name in case.differences if name != "load"):
            place, _, what = name.rpartition("_")
            keys.append(
                f"{source}_{what}" if place == "suction" else f"tank_{what}" if what in ("min", "pressure") else name
            )
        return self.locale.listing([self.locale.text(f"base.{key}") for key in _BASE_CONDITIONS if key in keys])

    def subject(self, path: str | None) -> str:
        if path and re.search(r"\.pipes\[\d+\]$", path):
            return self.locale.text("names.pipe", code=self.pipe_code(path))
        if path and ".branches." in path:
            return self.locale.text("names.branch", name=path.rpartition(".")[2])
        pump = re.fullmatch(r"pumps\[(\d+)\]", path or "")
        return self.pump(int(pump[1])) if pump and len(self.spec.pumps) > 1 else ""

    def symbol_name(self, symbol: str) -> str:
        return str(self.locale.entries(f"symbols.{symbol}")[1])

    def check_name(self, check: str) -> str:
        return self.locale.text(f"checks.{check}.name")

    def status(self, status: str) -> str:
        return self.locale.text(f"status.{status}")

    def value_and_limit(self, finding: Finding) -> tuple[str, str]:
        value, limit = self.locale.pair(finding.value, finding.limit, finding.kind)
        return value, limit if limit == NO_VALUE else f"{finding.bound}{NBSP}{limit}".lstrip()

    def _key(self, finding: Finding) -> str:
        """A reason that several checks share is worded once."""
        own = f"checks.{finding.check}.{finding.reason}"
        return own if self.locale.has(own) else f"checks.any.{finding.reason}"

    def _phrase(self, key: str, finding: Finding) -> str:
        value, limit = self.locale.pair(finding.value, finding.limit, finding.kind)
        wanted = self.locale.fields(key)
        details = {name: each() if callable(each) else each for name, each in finding.details.items() if name in wanted}
        if "symbol" in details:
            details["symbol"] = self.symbol_name(details["symbol"])
        if "inputs" in details:
            details["inputs"] = self.locale.listing([self.locale.text(f"inputs.{name}") for name in details["inputs"]])
        if "method" in details:
            details["method"] = self.locale.text(f"methods.{details['method']}")
        return self.locale.text(key, value=value, limit=limit, **details)

    def case_number(self, case: Case | None) -> str:
        """By its row in the memorial's table of cases."""
        number = [self.locale.text("cases.numbered", number=case.number)] if case and case.differences else []
        if case and case.row is not None:
            number = [self.locale.text("cases.row", number=case.row + 1)]
        scenario = (
            [self.locale.text("cases.scenario", name=self.scenario(case.scenario))] if case and case.scenario else []
        )
        return ", ".join(scenario + number)

    def where(self, finding: Finding, briefly: bool = False) -> str:
        """The pipe or pump, and the case unless it is the base one."""
        case = finding.case if finding.case and (finding.case.differences or finding.case.scenario) else None
        parts = [self.subject(finding.subject), self.case_number(case) if briefly else self.case(case)]
        if (
            self.spec.pumps
            and finding.case
            and finding.case.flow is None
            and finding.check in _AT_A_FLOW
            and finding.value is not None
        ):
            parts.append(self.locale.text("names.at_design_flow"))
        if briefly and "symbol" in finding.details:
            parts.append(self.symbol_name(finding.details["symbol"]))
        return "; ".join(filter(None, parts))

    def message(self, finding: Finding) -> str:
        text = self._phrase(self._key(finding), finding)
        if closest := finding.details.get("closest"):
            text += " " + self.locale.text(
                "selection.closest", pump=self.rejected(closest), why=self.why_rejected(closest)
            )
            text += f" {self.locale.text('selection.gives', head=closest.head_at_duty)}" * bool(closest.head_at_duty)
        if later := finding.details.get("later"):
            text += " " + self.locale.text("surge.later", high=later[0], low=later[1])
        if finding.also:
            paths = sorted(finding.also, key=lambda path: (path[0] != "s", path.count("."), len(path), path))
            places = [self.pipe_code(path) if path.endswith("]") else path.rpartition(".")[2] for path in paths]
            if len(places) > _MOST_LISTED:
                places[_MOST_LISTED - 1 :] = [self.locale.text("names.others", count=len(places) - _MOST_LISTED + 1)]
            text += " " + self.locale.text("names.also", pipes=self.locale.listing(places))
        return f"{capitalized(where)}: {text}" if (where := self.where(finding)) else capitalized(text)

    def remedy(self, finding: Finding) -> str:
        key = f"{self._key(finding)}_remedy"
        if finding.waiver:
            return self.locale.text("names.waived_because", reason=finding.waiver.reason)
        return self._phrase(key, finding) if finding.status != "pass" and self.locale.has(key) else ""

    def statement(self, finding: Finding) -> str:
        """For a document that its author signs: what was found, and why it was waived, but no orders."""
        return self.advice(finding) if finding.waiver else self.message(finding)

    def signed_at(self) -> str:
        """The place and the date, with a rule for whichever is to be filled in by hand."""
        place, date = self.spec.project.place, self.spec.project.date
        with suppress(ValueError):
            if date and re.fullmatch(r"\d{4}-\d\d-\d\d", date):
                from babel.dates import format_date

                date = format_date(
                    datetime.date.fromisoformat(date), "long", {"en": "en_GB"}.get(self.locale.language, "pt_BR")
                )
        return f"{place or '_' * 24}, {date or self.locale.text('conclusion.blank_date')}."

    def advice(self, finding: Finding) -> str:
        return f"{self.message(finding)} {self.remedy(finding)}".strip()

    def guidance(self, finding: Finding) -> str:
        """For whoever edits the spec: with the keys that would let a check be made."""
        keys = [f"`{key}`" for key in keys_to_give(finding)]
        hint = self.locale.text("names.keys_to_give", keys=", ".join(keys)) if keys else ""
        if (name := finding.details.get("hint")) and not finding.waiver:
            hint = self.locale.text(f"hints.{name}")
        return f"{self.advice(finding)} {hint}".strip()

    def attention(self, check: Check) -> list[tuple[str, Finding]]:
        """Every finding of a check that is to be shown, with its standing."""
        return [(standing(finding), finding) for finding in (check.finding, *check.others)]

    def with_impeller(self, data: PumpData, impeller: float | None) -> str:
        model = self.model(data)
        return self.locale.text("selection.with_impeller", model=model, impeller=impeller) if impeller else model

    def rejected(self, rejection: Rejection) -> str:
        return self.with_impeller(rejection.data, rejection.impeller)

    def why_rejected(self, rejection: Rejection) -> str:
        if isinstance(rejection.failure, Finding):
            finding = rejection.failure
            text = self._phrase(self._key(finding), finding)
            return f"{text.removesuffix('.')} ({where})." if (where := self.where(finding)) else text
        return self.locale.text(f"selection.rejected.{rejection.check}")
