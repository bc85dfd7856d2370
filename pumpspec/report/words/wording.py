"""The sentences that tell a reader what each check found, and what to do about it."""

import datetime
import re
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from pumpspec.checks.causes import cause_of
from pumpspec.checks.finding import Check, Finding, standing
from pumpspec.checks.unknowns import keys_to_give
from pumpspec.report.words.locale import NBSP, NO_VALUE, Locale
from pumpspec.report.words.names import Names, capitalized, shortened
from pumpspec.spec.models.root import Spec
from pumpspec.stages.selection.outcomes import Rejection
from pumpspec.stages.states import StateName

if TYPE_CHECKING:
    from pumpspec.remedies import Adviser, Remedy
    from pumpspec.results.whole import Results

__all__ = ["Wording", "capitalized", "shortened"]

# With no operating point, these checks are judged at the design flow instead.
_JUDGED_AT_DESIGN_FLOW = (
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
_MAX_PIPES_LISTED = 12
_BLANK_PLACE = "_" * 24


@dataclass(frozen=True)
class Wording(Names):
    """The names of a design's parts, and the sentences about its checks. It is the `words` of the templates."""

    # The results whose spec the advice may edit. Without them, the advice names no edit.
    results: "Results | None" = None

    @classmethod
    def advising(cls, results: "Results", language: str | None = None) -> "Wording":
        """Return the wording of a design, with advice that names the edits which would mend its findings."""
        return cls(results.spec, Locale.of(results.spec, language), results)

    @classmethod
    def of(cls, spec: Spec, language: str | None = None) -> "Wording":
        """Return the wording of a spec. A `language` overrides the spec's own."""
        return cls(spec, Locale.of(spec, language))

    def check_name(self, check: str) -> str:
        return self.locale.text(f"checks.{check}.name")

    def status(self, status: str) -> str:
        """Return the word for a status such as "pass" or "not_checked"."""
        return self.locale.text(f"status.{status}")

    def attention(self, check: Check) -> list[tuple[str, Finding]]:
        """Return every finding of a check that is to be shown, worst first, each after its status or "waived"."""
        return [(standing(finding), finding) for finding in (check.finding, *check.others)]

    def value_and_limit(self, finding: Finding) -> tuple[str, str]:
        """Write a finding's value and its limit, the limit after its sign of ≤ or ≥."""
        value, limit = self.locale.pair(finding.value, finding.limit, finding.kind)
        if limit == NO_VALUE:
            return value, limit
        return value, f"{finding.bound}{NBSP}{limit}".lstrip()

    def where(self, finding: Finding, briefly: bool = False) -> str:
        """Say which pipe or pump a finding is about, and in which case unless it is the base case.

        With `briefly`, the case is given by its number, and the quantity concerned is named.
        """
        parts = [self.subject(finding.subject)]
        case = finding.case
        if case and (case.differences or case.scenario or case.vented):
            parts.append(self.case_number(case) if briefly else self.case(case))
        # The message of any other state says which it is, and the name of `filling` or `surge` does.
        is_said = case is not None and case.vented
        if (finding.state == StateName.VENTED and not is_said) or (
            briefly and finding.state in (StateName.NO_DRAW, StateName.STOPPED)
        ):
            parts.append(self.state(finding))
        if self._was_judged_at_design_flow(finding):
            parts.append(self.locale.text("names.at_design_flow"))
        if briefly and "symbol" in finding.details:
            parts.append(self.symbol_name(finding.details["symbol"]))
        return "; ".join(part for part in parts if part)

    def state(self, finding: Finding) -> str:
        """Name the state that a finding was found in. For a pipe, no draw means that the whole line is shut."""
        is_shut = finding.state == StateName.NO_DRAW and finding.check == "pressure_class"
        return self.locale.text(f"states.{'shut' if is_shut else finding.state.value}")

    def _was_judged_at_design_flow(self, finding: Finding) -> bool:
        has_no_operating_point = bool(self.spec.pumps and finding.case and finding.case.flow is None)
        return has_no_operating_point and finding.check in _JUDGED_AT_DESIGN_FLOW and finding.value is not None

    def message(self, finding: Finding) -> str:
        """Say what was found, and where."""
        text = self.locale.text
        sentences = [self._filled_phrase(self._phrase_key(finding), finding)]
        if cause := cause_of(finding):
            sentences.append(text(f"causes.{cause.name}", **cause.details))
        if closest := finding.details.get("closest"):
            sentences.append(text("selection.closest", pump=self.rejected(closest), why=self.why_rejected(closest)))
            if closest.head_at_duty:
                sentences.append(text("selection.gives", head=closest.head_at_duty))
        if later_extremes := finding.details.get("later"):
            high, low = later_extremes
            sentences.append(text("surge.later", high=high, low=low))
        if finding.also:
            sentences.append(text("names.also", pipes=self._list_of_pipes(finding.also)))
        found = " ".join(sentences)
        where = self.where(finding)
        return f"{capitalized(where)}: {found}" if where else capitalized(found)

    def remedies(self, finding: Finding) -> tuple["Remedy", ...]:
        """Return the edits of the spec that would mend a finding. There are none unless the wording is `advising`."""
        return self._adviser.remedies(finding) if self.results and finding.status != "pass" else ()

    @cached_property
    def _adviser(self) -> "Adviser":
        # A design that passes never gets here, so it does not pay for the import.
        from pumpspec.remedies import Adviser

        assert self.results
        return Adviser(self.results)

    def offer(self, *remedies: "Remedy") -> str:
        """Return one sentence that offers these remedies as alternatives."""
        from pumpspec.report.words.remedies import sentence

        return sentence(remedies, self.locale)

    def remedy(self, finding: Finding) -> str:
        """Say what to do about a finding, or why it was waived. Return nothing for a pass, or with no known remedy.

        A reason's `_remedy` phrase is always said, and its `_otherwise` phrase only if no edit of the spec mends the
        finding. Neither is said of a finding that has another cause than the one that they would blame.
        """
        if finding.waiver:
            return self.locale.text("names.waived_because", reason=finding.waiver.reason)
        if finding.status == "pass":
            return ""
        # The data that a finding lacks are named by its own phrase, and by `guidance`.
        remedies = [remedy for remedy in self.remedies(finding) if remedy.kind != "give"]
        is_mended = any(remedy.effect != "reduces" and not remedy.fails for remedy in remedies)
        endings = () if cause_of(finding) else ("remedy",) if is_mended else ("remedy", "otherwise")
        keys = (f"{self._phrase_key(finding)}_{ending}" for ending in endings)
        sentences = [self._filled_phrase(key, finding) for key in keys if self.locale.has(key)]
        if remedies:
            offer = self.offer(*remedies)
            sentences.append(
                self.locale.text("edits.in_the_spec", offer=offer[0].lower() + offer[1:]) if sentences else offer
            )
        return " ".join(sentences)

    def advice(self, finding: Finding) -> str:
        """Return a finding's message, followed by its remedy."""
        return f"{self.message(finding)} {self.remedy(finding)}".strip()

    def statement(self, finding: Finding) -> str:
        """Say what was found and why it was waived, but give no orders. This suits a document that its author signs."""
        return self.advice(finding) if finding.waiver else self.message(finding)

    def guidance(self, finding: Finding) -> str:
        """Return the advice for whoever edits the spec, with a hint or the keys that would let the check be made."""
        hint = ""
        hint_name = finding.details.get("hint")
        if self.locale.has(f"hints.{hint_name}") and not finding.waiver:
            hint = self.locale.text(f"hints.{hint_name}")
        elif keys := [f"`{key}`" for key in self._keys_to_give(finding)]:
            hint = self.locale.text("names.keys_to_give", keys=", ".join(keys))
        return f"{self.advice(finding)} {hint}".strip()

    def _keys_to_give(self, finding: Finding) -> list[str]:
        """Return the keys that would let a check be made. A catalogue's pump takes no `curve` of its own."""
        keys = keys_to_give(finding)
        selection = self.results.selection if self.results else None
        if selection and not selection.candidates and finding.subject != f"pumps[{selection.entry}]":
            # The other pumps have their curves. They cannot be run only because none was found to run beside them.
            keys = tuple(key for key in keys if key not in ("curve", "npsh_required"))
        asked = {edit.path[-1] for remedy in self.remedies(finding) for edit in remedy.edits} if keys else set()
        is_in_catalog = "catalog" in asked
        return ["catalog" if is_in_catalog and key in ("curve", "best_efficiency_flow") else key for key in keys]

    def rejected(self, rejection: Rejection) -> str:
        """Name a pump that the selection rejected."""
        return self.with_impeller(rejection.data, rejection.impeller)

    def why_rejected(self, rejection: Rejection) -> str:
        """Say in one sentence why the selection rejected a pump."""
        finding = rejection.failure
        if not isinstance(finding, Finding):
            return self.locale.text(f"selection.rejected.{rejection.check}")
        reason = self._filled_phrase(self._phrase_key(finding), finding)
        where = self.where(finding)
        return f"{reason.removesuffix('.')} ({where})." if where else reason

    def signed_at(self) -> str:
        """Return the place and the date of signing, with a blank for whichever is to be filled in by hand."""
        project = self.spec.project
        date = self._long_date(project.date) if project.date else self.locale.text("conclusion.blank_date")
        return f"{project.place or _BLANK_PLACE}, {date}."

    def _long_date(self, date: str) -> str:
        """Spell out a valid date of the form 2024-03-15. Return any other text as it was typed."""
        if not re.fullmatch(r"\d{4}-\d\d-\d\d", date):
            return date
        from babel.dates import format_date

        babel_locale = "en_GB" if self.locale.language == "en" else "pt_BR"
        try:
            return format_date(datetime.date.fromisoformat(date), "long", babel_locale)
        except ValueError:
            return date

    def _phrase_key(self, finding: Finding) -> str:
        """Return the key of a finding's phrase. A reason that several checks share is worded once, under "any".

        The detail `variant` chooses another wording of the same reason.
        """
        key = f"checks.{finding.check}.{finding.reason}"
        if variant := finding.details.get("variant"):
            return f"{key}_{variant}"
        return key if self.locale.has(key) else f"checks.any.{finding.reason}"

    def _filled_phrase(self, key: str, finding: Finding) -> str:
        """Return a phrase filled with a finding's value, limit and details, with internal names put into words."""
        value, limit = self.locale.pair(finding.value, finding.limit, finding.kind)
        # A costly detail is a function, and is called only if the phrase prints it.
        printed = self.locale.fields(key)
        details = {
            name: detail() if callable(detail) else detail
            for name, detail in finding.details.items()
            if name in printed
        }
        if "symbol" in details:
            details["symbol"] = self.symbol_name(details["symbol"])
        if "inputs" in details:
            details["inputs"] = self.locale.listing([self.locale.text(f"inputs.{name}") for name in details["inputs"]])
        if "method" in details:
            details["method"] = self.locale.text(f"methods.{details['method']}")
        return self.locale.text(key, value=value, limit=limit, **details)

    def _list_of_pipes(self, paths: tuple[str, ...]) -> str:
        """List the pipes or branches at these spec paths. The end of a long list is given as a count."""
        names = []
        for path in sorted(paths, key=_listing_order):
            is_pipe = path.endswith("]")
            names.append(self.pipe_code(path) if is_pipe else path.rpartition(".")[2])
        if len(names) > _MAX_PIPES_LISTED:
            listed = names[: _MAX_PIPES_LISTED - 1]
            names = [*listed, self.locale.text("names.others", count=len(names) - len(listed))]
        return self.locale.listing(names)


def _listing_order(path: str) -> tuple[bool, int, int, str]:
    """Sort the suction first, then by depth of branch. Comparing lengths puts `pipes[9]` before `pipes[10]`."""
    return not path.startswith("suction"), path.count("."), len(path), path
