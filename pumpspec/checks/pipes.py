"""Checks the flow in the pipes, and that the head loss methods are used within their ranges."""

import math
from collections.abc import Iterator

from pumpspec.checks.finding import Finding, at_least, at_most, exceeds
from pumpspec.physics.demand import diameter_for_velocity
from pumpspec.physics.liquids import LEAST_WALTHER_VISCOSITY
from pumpspec.physics.losses import COLEBROOK_ROUGHNESS_LIMIT, LAMINAR_REYNOLDS, TURBULENT_REYNOLDS
from pumpspec.spec.models.pipes import Fitting
from pumpspec.stages.losses.flow import PipeFlow
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.study import Study
from pumpspec.units import ZERO_CELSIUS

# The least and the greatest bore, in m, for which each empirical formula holds.
_BORES = {"hazen_williams": (0.05, math.inf), "flamant": (0.01, 1.0), "fair_whipple_hsiao": (0.0, 0.1)}
# The sources say only "cold water"; the memorial prints this bound as a criterion.
_COLD_WATER = ZERO_CELSIUS + 40
# A stated loss or Kv is trusted up to this many times the viscosity of the base case.
_STATED_LOSS_VISCOSITY_RATIO = 2


def _flowing(study: Study) -> Iterator[tuple[Case, PipeFlow, float, float]]:
    """Yield each pipe that carries flow in each case, with its velocity in m/s and its Reynolds number."""
    for case in study.cases:
        for flow in (flow for lane in case.lanes for flow in lane.system.pipes):
            if flow.velocity and flow.reynolds:
                yield case, flow, flow.velocity, flow.reynolds


def velocities(study: Study) -> Iterator[Finding]:
    """Check the velocity in each pipe that carries flow, in every case, against the criteria of its side.

    It fails over the maximum, and warns over the recommended velocity. In the discharge it also warns under the
    minimum, where deposits form, but not in a load row under the design flow: no pipe is sized for the quiet hours.
    Each finding carries the bore that would give the recommended or minimum velocity.
    """
    criteria = study.spec.criteria
    for case, flow, velocity, _ in _flowing(study):
        check = f"{flow.run.side}_velocity"
        limits = criteria.velocity(flow.run.side)
        target = limits.recommended
        finding = at_most(check, velocity, limits.max, "velocity", "fail", "over_max")
        if finding.status == "pass":
            finding = at_most(check, velocity, target, "velocity", "warn", "over_warn")
        is_partial_load = case.row is not None and exceeds(1, case.system.load_share)
        has_minimum = flow.run.side == "discharge" and not is_partial_load
        if has_minimum and finding.status == "pass" and velocity < criteria.discharge_velocity.min:
            target = criteria.discharge_velocity.min
            finding = at_least(check, velocity, target, "velocity", "warn", "under_min")
        yield finding.at(case, flow.run.path, bore=diameter_for_velocity(float(flow.flow or 0), target))


def flow_regime(study: Study) -> Iterator[Finding]:
    """Check each flowing pipe in every case. It warns in the transition to turbulence, where the loss is uncertain."""
    for case, flow, _, reynolds in _flowing(study):
        if reynolds <= LAMINAR_REYNOLDS:
            finding = at_most("flow_regime", reynolds, LAMINAR_REYNOLDS, "reynolds", "warn", "transition", "laminar")
        else:
            finding = at_least(
                "flow_regime", reynolds, TURBULENT_REYNOLDS, "reynolds", "warn", "transition", "turbulent"
            )
        yield finding.at(case, flow.run.path)


def _friction_range(flow: PipeFlow, reynolds: float, temperature: float) -> Iterator[Finding]:
    """Yield a pipe against each bound of its friction law."""
    bore, law = flow.run.bore, flow.friction.law
    if law in _BORES:
        least, most = _BORES[law]
        yield at_least("method_range", bore, least, "diameter", "warn", "bore")
        yield at_most("method_range", bore, most, "diameter", "warn", "bore")
        yield at_least("method_range", reynolds, TURBULENT_REYNOLDS, "reynolds", "warn", "not_turbulent")
        yield at_most("method_range", temperature, _COLD_WATER, "temperature", "warn", "hot_water")
    elif law == "darcy_weisbach" and reynolds > LAMINAR_REYNOLDS:
        relative_roughness = (flow.friction.coefficient or 0) / bore
        yield at_most("method_range", relative_roughness, COLEBROOK_ROUGHNESS_LIMIT, "number", "warn", "roughness")
    elif law == "tabulated":
        yield at_least("method_range", reynolds, TURBULENT_REYNOLDS, "reynolds", "warn", "not_turbulent")


def _fittings_range(flow: PipeFlow, reynolds: float, fittings_method: str | None) -> Iterator[Finding]:
    """Yield a pipe's Reynolds number against turbulence if it has fittings whose constant K holds only there."""
    types = [resolved.fitting.type for resolved in flow.run.fittings if resolved.law == "k" and resolved.values[0]]
    # An exit loses its velocity head in any regime, and 3-K has no constants to offer for it.
    types = [kind for kind in types if not (kind and kind.key == "exit")]
    if types:
        three_k_would_help = fittings_method != "three_k" and any(kind and kind.three_k for kind in types)
        reason = "constant_k" if three_k_would_help else "constant_k_only"
        yield at_least("method_range", reynolds, TURBULENT_REYNOLDS, "reynolds", "warn", reason)


def _viscosity_range(study: Study) -> Iterator[Finding]:
    """Yield the liquid against the range of Walther's line, if its viscosity is given at several temperatures."""
    fluid = study.spec.fluid
    if isinstance(fluid.viscosity, tuple):
        temperatures = [point.at for point in fluid.viscosity]
        viscosity = study.conditions.liquid.kinematic_viscosity
        yield at_least("method_range", fluid.temperature, min(temperatures), "temperature", "warn", "beyond_points")
        yield at_most("method_range", fluid.temperature, max(temperatures), "temperature", "warn", "beyond_points")
        yield at_least("method_range", viscosity, LEAST_WALTHER_VISCOSITY, "viscosity", "warn", "thin_oil")


def method_range(study: Study) -> Iterator[Finding]:
    """Check that the liquid's viscosity, and each flowing pipe's losses in every case, come from formulas in range.

    It warns of a bore, Reynolds number, roughness, temperature or viscosity that is outside a formula's range.
    """
    spec = study.spec
    for finding in _viscosity_range(study):
        if finding.status != "pass":
            yield finding.at(study.base, "fluid")
    if study.pipework.pipes and study.base.lanes:
        yield Finding("method_range", "pass", "pass")
    for case, flow, _, reynolds in _flowing(study):
        friction = _friction_range(flow, reynolds, spec.fluid.temperature)
        fittings = _fittings_range(flow, reynolds, spec.losses.fittings)
        for finding in (*friction, *fittings):
            if finding.status != "pass":
                yield finding.at(case, flow.run.path, method=flow.friction.law)


def _as_stated(fitting: Fitting) -> tuple[float | None, ...]:
    """Return the figures by which a fitting states its loss."""
    return fitting.loss, fitting.at_flow, fitting.kv, fitting.cv


def _inherited_stated_loss(run: PipeRun, base: Study) -> int | None:
    """Return the position of a pipe's first fitting whose `loss` or Kv is one of the base case's, or None.

    A figure that only the scenario gives is taken to be for the scenario's own liquid.
    """
    in_base = {_as_stated(each.fitting) for other in base.pipework.pipes for each in other.fittings}
    for position, each in enumerate(run.fittings):
        if each.law in ("kv", "stated") and each.values[0] and _as_stated(each.fitting) in in_base:
            return position
    return None


def stated_losses(study: Study, base: Study) -> Iterator[Finding]:
    """Check, in every case, that no stated `loss` or Kv is carried over from `base` to a much thicker liquid.

    Such a loss follows only the flow, which holds while that is turbulent. So `method_range` warns at over twice the
    viscosity of `base`, in a pipe whose Reynolds number is under 4,000, and is not checked in a case with no operating
    point. Each finding carries the `fitting`, by its position in the pipe's list.
    """
    viscosity, stated_for = (each.conditions.liquid.kinematic_viscosity for each in (study, base))
    if not exceeds(viscosity, _STATED_LOSS_VISCOSITY_RATIO * stated_for):
        return
    positions = {run.path: _inherited_stated_loss(run, base) for run in study.pipework.pipes}
    if all(position is None for position in positions.values()):
        return
    for case, flow, _, reynolds in _flowing(study):
        position = positions.get(flow.run.path)
        finding = at_least("method_range", reynolds, TURBULENT_REYNOLDS, "reynolds", "warn", "stated_loss")
        if position is not None and finding.status != "pass":
            yield finding.at(case, flow.run.path, fitting=position, viscosity=viscosity, stated_for=stated_for)
    for case in study.cases:
        if not case.lanes:
            yield Finding("method_range", "not_checked", "stated_loss_no_point", case=case)
