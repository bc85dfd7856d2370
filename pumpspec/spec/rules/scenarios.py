"""Rules that span the scenarios: what one may change, what a waiver may name, and how many cases there may be."""

from collections.abc import Iterator, Mapping

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Problem, suggestion
from pumpspec.spec.document import Document
from pumpspec.spec.meaning import meaning
from pumpspec.spec.models.criteria import BASE_SCENARIO
from pumpspec.spec.models.root import Spec
from pumpspec.spec.reading.nodes import locate
from pumpspec.spec.rules.sections import case_count, pipes

# These describe the design as a whole, its equipment or its memorial, so a scenario cannot change them.
FIXED_SECTIONS = ("scenarios", "extends", "decimal", "project", "report", "motor", "sizing")
_VARIABLE_PUMP_KEYS = ("count", "standby", "viscosity_correction", "npsh_required", "max_suction_lift")


def scenario_problems(base: Spec, scenario: Spec) -> Iterator[Problem]:
    """Yield a problem wherever `scenario` would need other pumps than `base`, or a pipe sized anew."""
    advice = msg(
        "a scenario runs the base case's pumps; it may change only their {names}", names=", ".join(_VARIABLE_PUMP_KEYS)
    )
    if len(base.pumps) != len(scenario.pumps):
        yield Problem(msg("lists other pumps than the base case"), advice, ("pumps",))
    for index, (base_pump, scenario_pump) in enumerate(zip(base.pumps, scenario.pumps, strict=False)):
        for name in type(base_pump).model_fields:
            base_value, scenario_value = getattr(base_pump, name), getattr(scenario_pump, name)
            if name in _VARIABLE_PUMP_KEYS or base_value == scenario_value:
                continue
            if meaning(base_value) != meaning(scenario_value):
                yield Problem(msg("differs from the base case"), advice, ("pumps", index, name))
    base_pipes = dict(pipes(base))
    for path, pipe in pipes(scenario):
        if pipe.size == "auto" and (path not in base_pipes or base_pipes[path].series is not pipe.series):
            yield Problem(
                msg("a scenario sizes nothing, and the base case has no such pipe here"),
                msg("give the size"),
                (*path, "size"),
            )


def moved_pipe_problems(base: Document, document: Document, scenario: Spec) -> Iterator[Problem]:
    """Yield a problem for each `size: auto` that a scenario, read from `document`, moves by removing an earlier pipe.

    An automatic size is taken from the base case's pipe in the same place, which would now be another pipe.
    """
    for path, pipe in pipes(scenario):
        size = (*path, "size")
        is_inherited = pipe.size == "auto" and size not in document.scenario_keys
        if is_inherited and locate(document.root, size)[1] is not locate(base.root, size)[1]:
            yield Problem(
                msg("a scenario sizes nothing, and the base case has no such pipe here"), msg("give the size"), size
            )


def waiver_problems(spec: Spec, scenarios: Mapping[str, Spec]) -> Iterator[Problem]:
    """Yield a problem for each waiver that names a scenario, or a number of running pumps, that does not exist."""
    names = [BASE_SCENARIO, *scenarios]
    max_running = max(sum(pump.count for pump in variant.pumps) for variant in (spec, *scenarios.values()))
    for index, waiver in enumerate(spec.criteria.waive):
        path = ("criteria", "waive", index, "when")
        if waiver.when.scenario is not None and waiver.when.scenario not in names:
            yield Problem(msg("names no scenario"), suggestion(waiver.when.scenario, names), (*path, "scenario"))
        running = waiver.when.running
        if running is None:
            continue
        # The waiver gives either one total, or one count for each entry of `pumps`.
        if len(running) not in (1, len(spec.pumps)) or not 1 <= sum(running) <= max_running:
            message = msg("matches no case: from 1 to {most:g} pumps run", most=max_running)
            yield Problem(message, path=(*path, "running"))


def case_limit_problems(spec: Spec, scenarios: Mapping[str, Spec]) -> Iterator[Problem]:
    """Yield a problem if the base case and the scenarios together have too many cases to solve."""
    cases = sum(map(case_count, (spec, *scenarios.values())))
    if cases > limits.CASES:
        yield Problem(
            msg("{cases} cases are over the limit of {limit}", cases=cases, limit=limits.CASES),
            msg("split the spec"),
            ("pumps",),
        )
