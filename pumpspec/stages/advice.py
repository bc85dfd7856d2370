"""Recommendations that follow from this design's own figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from pumpspec.physics import pumps as laws
from pumpspec.spec.models.conditions import Fluid
from pumpspec.spec.models.root import Spec
from pumpspec.stages.correction.factors import per_stage
from pumpspec.stages.losses.pipes import PipeRun, has_fitting
from pumpspec.stages.operation import Operation
from pumpspec.stages.properties import Conditions, PumpHouse
from pumpspec.stages.published import Published
from pumpspec.stages.system_curve.system import System, SystemPoint
from pumpspec.units import GRAVITY, HOUR

FOOT_VALVE_BORE = 0.4
PACKING_PRESSURE = 15 * GRAVITY * 1e4
CHECK_VALVE_HEAD = 20
SURFACE_PUMP_FLOW = 3.6 / HOUR
PRESSURE_BANDS = (15, 50)
# Customary bounds of n_q between radial, mixed-flow and axial impellers.
IMPELLER_BANDS = (80, 160)


@dataclass(frozen=True)
class Advice:
    """`reasons` holds, by field, the key of the ground for it."""

    foot_valve: Annotated[bool | None, Published("A foot valve is needed to keep the pump primed.")]
    check_valve: Annotated[bool, Published("The discharge needs a check valve.")]
    seal: Annotated[str, Published("`packing` or `mechanical`.")]
    priming: Annotated[str | None, Published("`flooded`, `manual`, `vacuum`, or for sewage `self_priming`.")]
    impeller: Annotated[str, Published("`closed` or `open`.")]
    pump_type: Annotated[str | None, Published("`radial`, `mixed` or `axial`; null without the pump's speed.")]
    specific_speed: Annotated[float | None, Published("N√Q/H^0.75 of one stage, in rpm, m³/s and m.")]
    pressure_class: Annotated[str | None, Published("`low`, `medium` or `high`, by the pump's head.")]
    reasons: dict[str, str]
    has_foot_valve: bool
    # Whether the fittings have the check valve: `listed`, `missing`, or `shared` by pumps that each need their own.
    check_valve_listing: str
    # The kinds of annex item that apply.
    scopes: tuple[str, ...]


def _priming(running: Operation) -> str | None:
    system = running.base.system
    conditions, source = system.conditions, system.conditions.vessels.get("suction")
    if conditions.house.has_submersible:
        return "flooded"
    if source is None or system.pipework.is_circuit:
        return None
    levels = [lane.suction.level for case in running.cases for lane in case.lanes if lane.suction]
    level = min(levels, default=source.levels.min)
    if max(level, conditions.surface_head("suction", level)) >= conditions.house.axis - 1e-9:
        return "flooded"
    return "vacuum" if any(run.bore >= FOOT_VALVE_BORE for run in system.pipework.suction) else "manual"


def _seal_reason(fluid: Fluid, conditions: Conditions) -> str:
    if fluid.is_sewage and not (fluid.hazardous or conditions.house.has_submersible):
        return "sewage"
    if fluid.hazardous or conditions.house.has_submersible:
        return "hazardous" if fluid.hazardous else "submersible"
    source = conditions.vessels.get("suction")
    inlet_head = conditions.surface_head("suction", source.levels.max) - conditions.house.axis if source else 0
    return "pressure" if inlet_head * conditions.liquid.specific_weight > PACKING_PRESSURE else "ordinary"


def _duty_of_first_pump(running: Operation) -> tuple[float, float] | None:
    point = running.base.loads.get(0) if running.base.flow else None
    if point and point.flow:
        return point.flow, point.head
    return (running.design.pump_flow, running.design.head) if running.design else None


def _specific_speed(running: Operation, house: PumpHouse) -> float | None:
    """At the best-efficiency point with water, or failing that at the duty."""
    if not house.entries:
        return None
    unit, duty = running.units[0], _duty_of_first_pump(running)
    speed, stages = (
        (unit.water.speed, unit.water.maker.stages) if unit else (house.entries[0].speed, house.entries[0].stages)
    )
    if unit and unit.water.best_flow and unit.water.best_head:
        duty = unit.water.best_flow, unit.water.best_head
    return laws.specific_speed(speed, duty[0], per_stage(duty[1], stages)) if speed and duty and duty[1] > 0 else None


def _losses(point: SystemPoint, system: System) -> float:
    """Without the pressure that an outlet or a draw needs."""
    return point.head - point.static_head if system.pipework.is_plain else point.suction_loss + point.discharge_loss


def _check_valve_reason(running: Operation, house: PumpHouse, spec: Spec) -> str:
    static = (running.design or running.base.system).static_head
    reasons = {
        "parallel": not house.in_series and sum(pump.count + pump.standby for pump in house.entries) > 1,
        "submersible": house.has_submersible,
        "height": static > CHECK_VALVE_HEAD,
        "loss": running.design
        and not running.base.system.pipework.is_circuit
        and _losses(running.design, running.base.system) > CHECK_VALVE_HEAD,
        "vessel": bool(spec.surge and spec.surge.air_vessel),
        "fire": bool(spec.fire),
    }
    return next((reason for reason, holds in reasons.items() if holds), "none")


def _check_valve_listing(runs: Sequence[PipeRun], reason: str) -> str:
    if not has_fitting(runs, "check_valve"):
        return "missing"
    has_own = has_fitting([run for run in runs if run.pipe.per_pump], "check_valve")
    return "shared" if reason == "parallel" and not has_own else "listed"


def _band(value: float | None, bounds: tuple[float, float], names: tuple[str, str, str]) -> str | None:
    return None if value is None else names[sum(value > bound for bound in bounds)]


def advice(spec: Spec, running: Operation) -> Advice:
    conditions, pipework = running.base.system.conditions, running.base.system.pipework
    house, priming, duty = conditions.house, _priming(running), _duty_of_first_pump(running)
    # Sewage would clog a foot valve: a pump that is not flooded has to prime itself.
    priming = "self_priming" if spec.is_sewage and priming in ("manual", "vacuum") else priming
    specific_speed, is_large = (
        _specific_speed(running, house),
        running.design and running.design.flow > SURFACE_PUMP_FLOW,
    )
    reasons = {
        "seal": _seal_reason(spec.fluid, conditions),
        "check_valve": _check_valve_reason(running, house, spec),
        "well": "submersible" if house.has_submersible else "large" if is_large else "small",
        "priming": "submersible" if house.has_submersible else priming or "",
    }
    scopes = {
        "all": True,
        "submersible": house.has_submersible and not spec.is_sewage,
        "dry": not house.has_submersible,
    }
    scopes |= {"open": not pipework.is_circuit, "sewage": spec.is_sewage, "clean": not spec.is_sewage}
    scopes |= {"lift": priming in ("manual", "vacuum"), "electric": spec.motor.driver == "electric"}
    return Advice(
        foot_valve=None if priming is None and not pipework.is_circuit else priming == "manual",
        check_valve=reasons["check_valve"] != "none",
        seal="packing" if reasons["seal"] == "ordinary" else "mechanical",
        priming=priming,
        impeller="open" if spec.fluid.solids else "closed",
        pump_type=_band(specific_speed, IMPELLER_BANDS, ("radial", "mixed", "axial")),
        specific_speed=specific_speed,
        pressure_class=_band(duty[1] if duty and duty[1] > 0 else None, PRESSURE_BANDS, ("low", "medium", "high")),
        reasons=reasons,
        has_foot_valve=has_fitting(pipework.suction, "foot_valve"),
        check_valve_listing=_check_valve_listing(pipework.trunk, reasons["check_valve"]),
        scopes=tuple(scope for scope, applies in scopes.items() if applies),
    )
