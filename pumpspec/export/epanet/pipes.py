"""Restates a pipe as EPANET needs it: a length, a bore, one roughness and one minor-loss coefficient."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from pumpspec.messages import msg
from pumpspec.physics.losses import LAMINAR_REYNOLDS, TURBULENT_REYNOLDS, hazen_williams_epanet, local_loss
from pumpspec.stages.losses.flow import pipe_flow
from pumpspec.stages.losses.geometry import Point
from pumpspec.stages.losses.pipes import PipeRun

# EPANET refuses a length or a roughness of zero.
_LEAST_LENGTH = 1e-3  # m
_LEAST_ROUGHNESS = 1e-9  # m
# A pipe that is slower than the first of these has its losses matched at the second.
_STILL_VELOCITY = 1e-6  # m/s
_USUAL_VELOCITY = 1.0  # m/s
_HAZEN_WILLIAMS_EXPONENT = 1.852


class EpanetPipe(NamedTuple):
    """A pipe in EPANET's terms, with `notes` on how it departs from the spec.

    `length` is in m. `roughness` is the Hazen-Williams C, or is in mm under Darcy-Weisbach. `minor_loss` is a K.
    """

    length: float
    roughness: float
    minor_loss: float
    notes: list[str]


def epanet_pipe(run: PipeRun, carried: float, aged: bool) -> EpanetPipe:
    """Return one of the pipes that lie side by side and together carry the flow `carried`, in m³/s.

    A loss that EPANET has no law for is replaced by one that is the same at this flow.
    """
    area = math.pi * run.bore**2 / 4 * run.pipe.count
    is_moving = abs(carried) > _STILL_VELOCITY * area
    flow = pipe_flow(run, abs(carried) if is_moving else _USUAL_VELOCITY * area, aged)
    matched_at = msg("the operating flow") if is_moving else "1 m/s"
    friction = flow.friction
    methods = run.basis.methods
    assert flow.flow and flow.velocity and flow.reynolds and flow.unit_loss and flow.loss is not None

    notes = []
    if run.equivalent_length:
        notes.append(msg("its length includes the equivalent length of its fittings"))
    if friction.factor:
        notes.append(msg("its length is multiplied by its ageing factor"))
    if any(fitting.law == "three_k" for fitting in run.fittings):
        notes.append(msg("its 3-K fittings are one K, taken at {at}", at=matched_at))
    if flow.equipment_loss:
        notes.append(msg("its Kv and stated losses are part of its K"))

    length = run.total_length * (friction.factor or 1)
    minor_loss = flow.loss - (flow.friction_loss or 0)
    if methods.method != "darcy_weisbach":
        roughness = friction.coefficient or 0
        if friction.law != "hazen_williams" or methods.constants != "epanet":
            loss_with_c_of_one = hazen_williams_epanet(float(flow.flow), 1, run.bore)
            roughness = (loss_with_c_of_one / flow.unit_loss) ** (1 / _HAZEN_WILLIAMS_EXPONENT)
            law = msg("classic Hazen-Williams") if friction.law == "hazen_williams" else friction.law
            notes.append(
                msg("its C makes EPANET's formula lose what the {law} law does at {at}", law=law, at=matched_at)
            )
    elif friction.law == "darcy_weisbach" and not LAMINAR_REYNOLDS < flow.reynolds < TURBULENT_REYNOLDS:
        roughness = max(friction.coefficient or 0, _LEAST_ROUGHNESS) * 1000
    else:
        # The pipe has another law, or runs in the transition range, where EPANET's friction factor is not ours.
        length = 0
        roughness = _LEAST_ROUGHNESS * 1000
        minor_loss = flow.loss
        notes.append(
            msg("EPANET has no such friction factor, so its whole loss is one K, taken at {at}", at=matched_at)
        )
    if flow.total_k and flow.total_k < 0 and minor_loss < 0:
        # EPANET refuses a negative K.
        length *= flow.loss / (flow.loss - minor_loss)
        notes.append(msg("its length is cut by what its negative K gains at {at}", at=matched_at))
    velocity_head = local_loss(float(flow.velocity), 1, run.basis.gravity)
    return EpanetPipe(max(length, _LEAST_LENGTH), roughness, max(minor_loss, 0) / velocity_head, notes)


def turning_points(points: Sequence[Point]) -> list[tuple[float, float]]:
    """Return the high and low points of one pipe, and its end, each as a share of its length and an elevation."""
    start = points[0].distance
    length = points[-1].distance - start
    # A level stretch counts as its first point.
    levels = [next(same) for _, same in groupby(points, key=lambda point: point.elevation)]
    turns = {
        (point.distance - start) / length: point.elevation
        for before, point, after in zip(levels, levels[1:], levels[2:], strict=False)
        if (point.elevation > before.elevation) == (point.elevation > after.elevation)
        and point.distance < points[-1].distance
    }
    return [*turns.items(), (1.0, points[-1].elevation)]
