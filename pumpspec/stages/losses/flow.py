"""Works out the head that one pipe loses: at one flow, or as a law that holds at any flow."""

import math
from dataclasses import dataclass
from typing import Annotated

from pumpspec.network.links import DarcyWall, LossLaw
from pumpspec.physics import losses as formulas
from pumpspec.physics.demand import flow_per_pipe
from pumpspec.spec.rules.coefficients import Friction
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.published import Published
from pumpspec.tracing.formula import total, weighted_total
from pumpspec.tracing.numbers import called


# It is not frozen because a design makes these by the thousand, and freezing doubles their cost.
@dataclass(slots=True)
class PipeFlow:
    """One pipe at one flow, with each step of its loss.

    The `loss` is the sum of the `friction_loss`, the `local_loss` of the fittings whose K add up to `total_k`, and the
    `equipment_loss` of those given by a Kv or by a stated loss. All are in m.
    """

    run: PipeRun
    friction: Friction
    inner_diameter: Annotated[float, Published("m.")]
    flow: Annotated[
        float | None,
        Published("Through this pipe: one pump's share if it is `per_pump`, and one pipe's of several, m³/s."),
    ]
    velocity: Annotated[float | None, Published("m/s.")]
    reynolds: Annotated[float | None, Published("Reynolds number.")]
    friction_factor: Annotated[float | None, Published("Darcy's f; null under the other methods.")]
    unit_loss: Annotated[float | None, Published("Friction loss per metre, before any yearly ageing factor, m/m.")]
    equivalent_length: Annotated[float | None, Published("Of the fittings that are counted as lengths, m.")]
    loss: Annotated[float | None, Published("Of the pipe and its fittings, m.")]
    friction_loss: float | None = None
    total_k: float | None = None
    local_loss: float | None = None
    equipment_loss: float | None = None
    # The pipe feeds outlets along it, so the flow is that at its start and the loss is summed over its reaches.
    spread: bool = False


def _unit_loss(run: PipeRun, friction: Friction, flow: float, velocity: float) -> float:
    """Return the friction loss per metre, in m/m, by one of the laws that have no friction factor."""
    if friction.law == "tabulated":
        return formulas.tabulated_unit_loss(flow, friction.coefficient, run.reference_flow)
    if friction.law == "flamant":
        return formulas.flamant(velocity, friction.coefficient, run.bore)
    if friction.law == "hazen_williams":
        classic = run.basis.methods.constants == "classic"
        return (formulas.hazen_williams if classic else formulas.hazen_williams_epanet)(
            flow, friction.coefficient, run.bore
        )
    smooth = run.pipe.made_of and run.pipe.made_of.wall == "smooth"
    return (formulas.fair_whipple_hsiao_smooth if smooth else formulas.fair_whipple_hsiao_rough)(flow, run.bore)


def _fitting_losses(run: PipeRun, flow: float, reynolds: float, gravity: float) -> tuple[float | None, list[float]]:
    """Return the sum of the fittings' K, or None if none has one; and the losses, in m, of those not given by a K."""
    coefficients, others = [], []
    for each in run.varying_fittings:
        if each.law == "three_k":
            coefficients.append((each.count, formulas.three_k(reynolds, *each.values)))
        elif each.law == "kv":
            others.append(formulas.valve_loss(flow, each.count, *each.values, gravity))
        else:
            others.append(formulas.stated_loss(flow, each.count, *each.values))
    if not coefficients:
        return run.constant_k, others
    constant = [(each.count, each.values[0]) for each in run.fittings if each.law == "k"]
    return weighted_total("K_t", "n", "K", coefficients + constant), others


def pipe_flow(run: PipeRun, flow: float | None, aged: bool) -> PipeFlow:
    """Return a pipe at its line's flow, in m³/s. With no flow known, only what does not depend on it is filled in."""
    friction = run.friction(aged)
    if flow is None:
        return PipeFlow(run, friction, run.bore, None, None, None, None, None, run.equivalent_length, None)
    gravity = run.basis.gravity
    if run.pipe.count > 1:
        flow = flow_per_pipe(flow, run.pipe.count)
    velocity = formulas.velocity(flow, run.bore)
    reynolds = formulas.reynolds(velocity, run.bore, run.basis.liquid.kinematic_viscosity)
    if not flow:
        still = called("h_t", flow)
        return PipeFlow(run, friction, run.bore, flow, velocity, reynolds, None, None, run.equivalent_length, still)
    factor = friction.coefficient if friction.law == "fixed" else None
    if friction.law == "darcy_weisbach" and friction.coefficient is not None:
        factor = formulas.friction_factor(reynolds, friction.coefficient, run.bore)
    if factor is None:
        unit_loss = _unit_loss(run, friction, flow, velocity)
    else:
        unit_loss = formulas.darcy_weisbach(velocity, factor, run.bore, gravity)
    if friction.factor is None:
        friction_loss = formulas.friction_loss(unit_loss, run.total_length)
    else:
        friction_loss = formulas.aged_friction_loss(unit_loss, run.total_length, friction.factor)
    total_k, others = _fitting_losses(run, flow, reynolds, gravity)
    local = None if total_k is None else formulas.local_loss(velocity, total_k, gravity)
    loss = total("h_t", [friction_loss, *([] if local is None else [local]), *others])
    return PipeFlow(
        run, friction, run.bore, flow, velocity, reynolds, factor, unit_loss, run.equivalent_length, loss,
        friction_loss, total_k, local, sum(others) if others else None,
    )  # fmt: skip


def usual_flow(run: PipeRun) -> float:
    """Return the flow of a pipe's line at a velocity of 1 m/s, in m³/s."""
    return math.pi * run.bore**2 / 4 * run.pipe.count


def loss_law(run: PipeRun, aged: bool) -> LossLaw:
    """Return a pipe's loss as a law of its line's flow, for the solver.

    Every friction formula is a power of the flow, times Darcy's factor where it has one. Every fitting loses in
    proportion to the flow or to its square. So `pipe_flow` at two flows gives the law exactly, and no formula has to be
    written a second time.
    """
    flow = usual_flow(run)
    once, twice = pipe_flow(run, flow, aged), pipe_flow(run, 2 * flow, aged)
    assert once.friction_loss is not None and twice.friction_loss is not None and once.reynolds
    fittings_once, fittings_twice = ((each.local_loss or 0) + (each.equipment_loss or 0) for each in (once, twice))
    quadratic = fittings_twice / 2 - fittings_once
    polynomial = (fittings_once - quadratic) / flow, quadratic / flow**2
    if not once.friction_loss:
        return LossLaw(polynomial=polynomial)
    if once.friction.law == "darcy_weisbach":
        assert once.friction_factor and once.friction.coefficient is not None
        wall = DarcyWall(once.reynolds / flow, once.friction.coefficient / run.bore)
        return LossLaw(once.friction_loss / once.friction_factor / flow**2, 2, wall, polynomial)
    exponent = math.log2(twice.friction_loss / once.friction_loss)
    return LossLaw(once.friction_loss / flow**exponent, exponent, None, polynomial)
