"""Checks of the flow in the pipes, and of the ranges of the loss methods."""

import math
from collections.abc import Iterator

from pumpspec.checks.finding import Finding, at_least, at_most
from pumpspec.physics.demand import diameter_for_velocity
from pumpspec.physics.liquids import LEAST_WALTHER_VISCOSITY
from pumpspec.physics.losses import COLEBROOK_ROUGHNESS_LIMIT, LAMINAR_REYNOLDS, TURBULENT_REYNOLDS
from pumpspec.stages.losses.flow import PipeFlow
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.study import Study
from pumpspec.units import ZERO_CELSIUS

_BORES = {"hazen_williams": (0.05, math.inf), "flamant": (0.01, 1.0), "fair_whipple_hsiao": (0.0, 0.1)}
# The sources say only "cold water"; the memorial prints this bound as a criterion.
_COLD_WATER = ZERO_CELSIUS + 40


def _flowing(study: Study) -> Iterator[tuple[Case, PipeFlow, float, float]]:
    """Each pipe that carries flow in each case, with its velocity and Reynolds number."""
    for case in study.cases:
        for flow in (flow for lane in case.lanes for flow in lane.system.pipes):
            if flow.velocity and flow.reynolds:
                yield case, flow, flow.velocity, flow.reynolds


def velocities(study: Study) -> Iterator[Finding]:
    criteria = study.spec.criteria
    for case, flow, velocity, _ in _flowing(study):
        check = f"{flow.run.side}_velocity"
        limits = criteria.velocity(flow.run.side)
        usual = limits.recommended
        finding = at_most(check, velocity, limits.max, "velocity", "fail", "over_max")
        if finding.status == "pass":
            finding = at_most(check, velocity, usual, "velocity", "warn", "over_warn")
        if flow.run.side == "discharge" and finding.status == "pass" and velocity < criteria.discharge_velocity.min:
            usual = criteria.discharge_velocity.min
            finding = at_least(check, velocity, usual, "velocity", "warn", "under_min")
        yield finding.at(case, flow.run.path, bore=diameter_for_velocity(float(flow.flow or 0), usual))


def flow_regime(study: Study) -> Iterator[Finding]:
    for case, flow, _, reynolds in _flowing(study):
        if reynolds <= LAMINAR_REYNOLDS:
            finding = at_most("flow_regime", reynolds, LAMINAR_REYNOLDS, "reynolds", "warn", "transition", "laminar")
        else:
            finding = at_least(
                "flow_regime", reynolds, TURBULENT_REYNOLDS, "reynolds", "warn", "transition", "turbulent"
            )
        yield finding.at(case, flow.run.path)


def _breaches(study: Study, flow: PipeFlow, reynolds: float) -> Iterator[Finding]:
    run, law = flow.run, flow.friction.law
    if law in _BORES:
        least, most = _BORES[law]
        yield at_least("method_range", run.bore, least, "diameter", "warn", "bore")
        yield at_most("method_range", run.bore, most, "diameter", "warn", "bore")
        yield at_least("method_range", reynolds, TURBULENT_REYNOLDS, "reynolds", "warn", "not_turbulent")
        yield at_most("method_range", study.spec.fluid.temperature, _COLD_WATER, "temperature", "warn", "hot_water")
    elif law == "darcy_weisbach" and reynolds > LAMINAR_REYNOLDS:
        relative = (flow.friction.coefficient or 0) / run.bore
        yield at_most("method_range", relative, COLEBROOK_ROUGHNESS_LIMIT, "number", "warn", "roughness")
    elif law == "tabulated":
        yield at_least("method_range", reynolds, TURBULENT_REYNOLDS, "reynolds", "warn", "not_turbulent")
    # An outlet loses its velocity head in any regime, and 3-K has no constants to offer for it.
    constant = [each.fitting for each in run.fittings if each.law == "k" and each.values[0]]
    kinds = [fitting.type for fitting in constant if not (fitting.type and fitting.type.key == "exit")]
    if kinds:
        mendable = study.spec.losses.fittings != "three_k" and any(kind and kind.three_k for kind in kinds)
        reason = "constant_k" if mendable else "constant_k_only"
        yield at_least("method_range", reynolds, TURBULENT_REYNOLDS, "reynolds", "warn", reason)


def _viscosity_line(study: Study) -> Iterator[Finding]:
    fluid, liquid = study.spec.fluid, study.conditions.liquid
    if isinstance(fluid.viscosity, tuple):
        known = [point.at for point in fluid.viscosity]
        yield at_least("method_range", fluid.temperature, min(known), "temperature", "warn", "beyond_points")
        yield at_most("method_range", fluid.temperature, max(known), "temperature", "warn", "beyond_points")
        yield at_least(
            "method_range", liquid.kinematic_viscosity, LEAST_WALTHER_VISCOSITY, "viscosity", "warn", "thin_oil"
        )


def method_range(study: Study) -> Iterator[Finding]:
    yield from (each.at(study.base, "fluid") for each in _viscosity_line(study) if each.status != "pass")
    if study.pipework.pipes and study.base.lanes:
        yield Finding("method_range", "pass", "pass")
    for case, flow, _, reynolds in _flowing(study):
        breaches = (finding for finding in _breaches(study, flow, reynolds) if finding.status != "pass")
        yield from (finding.at(case, flow.run.path, method=flow.friction.law) for finding in breaches)
