"""The method: every stage, in order."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import repeat
from typing import Any, TypeVar

from pumpspec.checks.finding import Finding
from pumpspec.checks.judging import findings, pump_failure
from pumpspec.data.series import Size
from pumpspec.results.whole import Consequences, Results, gather
from pumpspec.spec.diagnostics import Invalid, SpecError
from pumpspec.spec.models.root import Spec
from pumpspec.stages.advice import advice
from pumpspec.stages.correction import correction
from pumpspec.stages.correction.water_curves import WaterCurves
from pumpspec.stages.demand import demand
from pumpspec.stages.economics import economics
from pumpspec.stages.economics.least_cost import Contender, least_cost
from pumpspec.stages.losses import Pipework, losses
from pumpspec.stages.losses.sizing import priced_sizes
from pumpspec.stages.motor import motor
from pumpspec.stages.npsh import npsh
from pumpspec.stages.operation import Operation, operation
from pumpspec.stages.pressure import Pressures, pressure
from pumpspec.stages.pressure.classes import stretches
from pumpspec.stages.pressure.landmarks import landmarks
from pumpspec.stages.pressure.transient import Transient, power_failure
from pumpspec.stages.pressure.transient.main import lay_main
from pumpspec.stages.properties import properties
from pumpspec.stages.regulation import regulation
from pumpspec.stages.selection import selection
from pumpspec.stages.selection.outcomes import Trial
from pumpspec.stages.storage import fire_supply, storage, wet_well
from pumpspec.stages.study import Study
from pumpspec.stages.system_curve import system_curves
from pumpspec.stages.system_curve.system import System

_Result = TypeVar("_Result")


@contextmanager
def _placing_errors(spec: Spec) -> Iterator[None]:
    try:
        yield
    except Invalid as error:
        raise spec.document.error(error.problems) from None


def _in_each(specs: Sequence[Spec], stages: Callable[..., _Result], *arguments: Iterable[Any]) -> list[_Result]:
    results = []
    for spec, *own in zip(specs, *arguments, strict=False):
        with _placing_errors(spec):
            results.append(stages(spec, *own))
    return results


def _installation(spec: Spec, base: Spec, sized: Pipework | None, trial: Size | None = None) -> list[System]:
    conditions = properties(spec, base)
    duty = demand(spec.demand, conditions)
    pipework = losses(spec, conditions, duty, sized, trial)
    return system_curves(spec, conditions, pipework)


def _pumping(spec: Spec, systems: Sequence[System], curves: Sequence[WaterCurves | None]) -> Operation:
    units = correction(curves, systems[0].conditions)
    running = operation(systems, units, spec.energy.load or ())
    return npsh(running, spec.suction, spec.criteria)


def _studies(specs: Sequence[Spec], operations: Sequence[Operation]) -> list[Study]:
    motors = motor(specs[0].motor, operations)
    return [Study.of(spec, running, motors) for spec, running in zip(specs, operations, strict=True)]


def _try_station(
    specs: Sequence[Spec], systems: Sequence[Sequence[System]], curves: Sequence[WaterCurves | None]
) -> Trial:
    """Selection judges a candidate by the very stages and checks that follow it."""
    spec, running = specs[0], _pumping(specs[0], systems[0], curves)
    (study,) = _studies([spec], [running])
    costs = economics(spec, study, study.motors).costs if spec.costs else None

    def scenario_failure() -> Finding | None:
        studies = _studies(specs, [running, *_in_each(specs[1:], _pumping, systems[1:], repeat(curves))])
        return next(filter(None, (pump_failure(each, studies[0]) for each in studies[1:])), None)

    return Trial(study, study.motors, costs.life_cycle if costs else None, pump_failure(study, study), scenario_failure)


def _transients(studies: Sequence[Study]) -> list[Transient | None]:
    mains = []
    for study in studies:
        with _placing_errors(study.spec):
            mains.append(lay_main(study, study.spec.surge, (studies[0], studies[0].spec.surge)))
    return power_failure(mains)


def _consequences(study: Study, scenarios: Sequence[Study], pressures: Sequence[Pressures]) -> Consequences:
    """`pressures` are the study's own, then its scenarios'."""
    spec, profile = study.spec, landmarks(study.base, pressures[0])
    return Consequences(
        control=regulation([study, *scenarios]),
        pressures=pressures[0],
        landmarks=profile,
        stretches=stretches(profile.profile, pressures),
        storage=storage(spec.storage, study.duty, study.base.flow),
        wet_well=wet_well(spec.wet_well, study),
        fire=fire_supply(spec.fire, [study, *scenarios]),
        economics=economics(spec, study, study.motors),
        advice=advice(spec, study),
    )


def _design(spec: Spec, trial: Size | None, simulated: bool) -> Results:
    specs = [spec, *spec.scenarios.values()]
    with _placing_errors(spec):
        systems = [_installation(spec, spec, None, trial)]
        # A scenario runs the base case's pipe sizes and pumps.
        systems += _in_each(specs[1:], _installation, repeat(spec), repeat(systems[0][0].pipework))
        equipment = selection(spec, [each[0] for each in systems], partial(_try_station, specs, systems))
        studies = _studies(specs, _in_each(specs, _pumping, systems, repeat(equipment.curves)))
        transients = _transients(studies) if simulated else [None] * len(studies)
        pressures = [
            pressure(each, each.spec.surge, own, outlets_shut=each.spec.fire is not None)
            for each, own in zip(studies, transients, strict=True)
        ]
        consequences = [_consequences(studies[0], studies[1:], pressures)]
        consequences += [_consequences(study, (), [own]) for study, own in zip(studies[1:], pressures[1:], strict=True)]
        found = findings(studies, pressures, [each.wet_well for each in consequences], equipment.selection)
    return gather(studies, consequences, found, equipment.selection)


def _contender(design: Results) -> Contender:
    failures = {name: check.finding for name, check in design.checks.items() if check.status == "fail"}
    return Contender(design.study, design.energy, design.costs, failures)


def solve(spec: Spec, *, simulated: bool = True) -> Results:
    """Resolve and check a design. Raises `SpecError` for a fault that only solving can show.

    Unless `simulated`, the power failure is left out, and `surge` is not checked.
    """
    if not (sizes := priced_sizes(spec)):
        return _design(spec, None, simulated)
    # Each priced size of the main is a design of its own.
    designs, errors = {}, []
    for size in sizes:
        try:
            designs[size] = _design(spec, size, simulated)
        except SpecError as error:
            errors.append(error)
    if not designs:
        raise errors[0]
    with _placing_errors(spec):
        best, sizing = least_cost(
            spec, {size: _contender(designs[size]) if size in designs else None for size in sizes}
        )
    return replace(designs[best], sizing=sizing)
