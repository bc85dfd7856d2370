"""Validates a spec and its scenarios, and returns a `Spec` or reports every error found."""

import os
import re
from dataclasses import replace

from pydantic import ValidationError

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Diagnostic, Invalid, NeedlessKey, Problem, SpecError
from pumpspec.spec.document import Document
from pumpspec.spec.extends import read_document
from pumpspec.spec.models.criteria import BASE_SCENARIO
from pumpspec.spec.models.errors import problems_of
from pumpspec.spec.models.root import Spec
from pumpspec.spec.reading.files import Reader
from pumpspec.spec.reading.nodes import Keys, unwrap
from pumpspec.spec.rules.defaults import with_job_defaults
from pumpspec.spec.rules.scenarios import (
    FIXED_SECTIONS,
    case_limit_problems,
    moved_pipe_problems,
    scenario_problems,
    waiver_problems,
)
from pumpspec.spec.rules.sections import problems_between_sections

_SCENARIO_NAME = re.compile(rf"[^\[\]:\n]{{1,{limits.SCENARIO_NAME_LENGTH}}}")


def _validate_sections(document: Document) -> tuple[Spec, list[Problem]]:
    """Validate one case, the base or a scenario, and return its spec with the problems found.

    A section with errors is left out of the spec and the rest is still checked, so that one run reports all it can.
    """
    root = document.root.without("scenarios")
    document.reader.series.clear()
    try:
        spec = with_job_defaults(Spec.model_validate(unwrap(root), context=document.reader))
        return spec, list(problems_between_sections(spec, set()))
    except ValidationError as error:
        problems = list(problems_of(error, Spec, root))
        faulty_sections = {str(detail["loc"][0]) for detail in error.errors()}
    if "pipe_series" in faulty_sections:
        # The pipes that name a faulty series are not at fault themselves.
        problems = [problem for problem in problems if problem.path[-1:] != ("series",)]
    spec = Spec.model_validate(unwrap(root.without(*faulty_sections)), context=document.reader)
    if not faulty_sections <= set(Spec.model_fields):
        # A misspelt section could be any of those that are absent.
        faulty_sections |= set(Spec.model_fields) - spec.model_fields_set
    return spec, [*problems, *problems_between_sections(spec, faulty_sections)]


def _scenario_documents(document: Document) -> tuple[dict[str, Document], list[Problem]]:
    """Return the document of each well-formed scenario by name, and the problems of the `scenarios` section."""
    section = document.root.values.get("scenarios", Keys(document.root.place))
    if not isinstance(section, Keys) or len(section.values) > limits.SCENARIOS:
        message = msg(
            "expected a mapping of names to partial specs, up to the limit of {limit}", limit=limits.SCENARIOS
        )
        return {}, [Problem(message, path=("scenarios",))]
    documents = {}
    problems = []
    for name, overrides in section.values.items():
        path = ("scenarios", name)
        if name == BASE_SCENARIO or not _SCENARIO_NAME.fullmatch(name):
            message = msg("a scenario's name cannot be `base`, be long, or hold brackets or a colon")
            problems.append(Problem(message, path=path))
        elif not isinstance(overrides, Keys):
            problems.append(Problem(msg("expected a mapping of the keys that differ"), path=path))
        else:
            fixed_keys = [key for key in FIXED_SECTIONS if key in overrides.values]
            problems += [
                Problem(msg("cannot differ in a scenario"), msg("move it to the top level"), (*path, key))
                for key in fixed_keys
            ]
            try:
                documents[name] = document.in_scenario(name, overrides.without(*fixed_keys))
            except Invalid as error:
                problems += error.problems
    return documents, problems


def _with_scenario_advice(problem: Problem) -> Problem:
    """Return a scenario's problem, advising `null` if the fix is to drop a key that the base case still needs.

    This is so for a needless key, and for `energy.load`, which a scenario without `control` cannot follow.
    """
    if not isinstance(problem, NeedlessKey) and problem.path != ("energy", "load"):
        return problem
    advice = msg("to drop it in this scenario alone, give it `{key}: null` there", key=problem.path[-1])
    return replace(problem, help=advice)


def validate(document: Document) -> Spec:
    """Validate the base case and every scenario. Raises `SpecError` with every error found."""
    spec, problems = _validate_sections(document)
    if spec.title is not None:
        problems.append(
            Problem(msg("applies only in a scenario"), msg("the memorial's own is `project.title`"), ("title",))
        )
    base_is_valid = not problems
    scenario_documents, section_problems = _scenario_documents(document)
    problems += section_problems

    scenarios = {}
    scenario_diagnostics: list[Diagnostic] = []
    for name, scenario_document in scenario_documents.items():
        scenario, faults = _validate_sections(scenario_document)
        if base_is_valid:
            faults = faults or [
                *scenario_problems(spec, scenario),
                *moved_pipe_problems(document, scenario_document, scenario),
            ]
            faults = [_with_scenario_advice(fault) for fault in faults]
        scenarios[name] = scenario.read_from(scenario_document, {})
        scenario_diagnostics += map(scenario_document.diagnose, faults)

    if not problems and not scenario_diagnostics:
        problems += [*waiver_problems(spec, scenarios), *case_limit_problems(spec, scenarios)]
    diagnostics = [*map(document.diagnose, [*document.problems, *problems]), *scenario_diagnostics]
    if diagnostics:
        raise SpecError(diagnostics)
    return spec.read_from(document, scenarios)


def load(path: str | os.PathLike[str], reader: Reader | None = None) -> Spec:
    """Read and validate a YAML or TOML spec. Raises `SpecError` with every fault found."""
    return validate(read_document(os.fspath(path), reader or Reader()))
