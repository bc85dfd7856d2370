"""Recommends valves, seal, priming and kind of pump, from the design's own figures."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import Annotated

from pumpspec.physics import pumps as laws
from pumpspec.spec.models.conditions import Fluid
from pumpspec.stages.correction.factors import per_stage
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.pipes import has_fitting
from pumpspec.stages.properties import Conditions
from pumpspec.stages.published import Published
from pumpspec.stages.study import Study
from pumpspec.units import GRAVITY, HOUR

# From this suction bore, in m, a pump is primed by vacuum instead of being filled against a foot valve.
FOOT_VALVE_BORE = 0.4
# Over this inlet pressure, 15 kgf/cm² in Pa, packing gives way to a mechanical seal.
PACKING_PRESSURE = 15 * GRAVITY * 1e4
# A static head or a head loss over this, in m, calls for a check valve.
CHECK_VALVE_HEAD = 20
# Up to this design flow, in m³/s, a well usually takes a surface pump.
SURFACE_PUMP_FLOW = 3.6 / HOUR
# The heads, in m, between pumps of low, medium and high pressure.
PRESSURE_BANDS = (15, 50)
# Customary bounds of the specific speed n_q between radial, mixed-flow and axial impellers.
IMPELLER_BANDS = (80, 160)
# Under about this specific speed no rotodynamic pump is built, and the duty is that of a displacement pump.
LEAST_SPECIFIC_SPEED = 5


@dataclass(frozen=True)
class Advice:
    """The recommendations. `reasons` holds, for each topic, the key of the text that gives the reason."""

    foot_valve: Annotated[bool | None, Published("A foot valve is needed to keep the pump primed.")]
    check_valve: Annotated[bool, Published("The discharge needs a check valve.")]
    seal: Annotated[str, Published("`packing` or `mechanical`.")]
    priming: Annotated[str | None, Published("`flooded`, `manual`, `vacuum` or `self_priming`.")]
    impeller: Annotated[str, Published("`closed` or `open`.")]
    pump_type: Annotated[
        str | None,
        Published("`radial`, `mixed` or `axial`; null without the pump's speed, or under a specific speed of 5."),
    ]
    displacement_pump: Annotated[
        bool, Published("The specific speed is under 5: a displacement pump suits, with a relief valve.")
    ]
    specific_speed: Annotated[float | None, Published("N√Q/H^0.75 of one stage, in rpm, m³/s and m.")]
    pressure_class: Annotated[str | None, Published("`low`, `medium` or `high`, by the pump's head.")]
    reasons: dict[str, str]
    has_foot_valve: bool
    # Whether the fittings have the check valve: `listed`, `missing`, or `shared` by pumps that each need their own.
    check_valve_listing: str
    # The kinds of item in the memorial's annexes that apply to this design.
    scopes: tuple[str, ...]


def _priming(study: Study) -> str | None:
    """Return how the pump is primed, judged at the lowest running level.

    It is None for a closed circuit, and where the spec does not describe the suction.
    """
    conditions = study.conditions
    source = conditions.vessels.get("suction")
    if conditions.house.has_submersible:
        return "flooded"
    if source is None or study.pipework.is_circuit:
        return None
    levels = [lane.suction.level for case in study.cases for lane in case.lanes if lane.suction]
    level = min(levels, default=source.levels.min)
    # Either the level or the pressure of a closed vessel may bring the liquid up to the pump.
    if max(level, conditions.surface_head("suction", level)) >= conditions.house.axis - 1e-9:
        return "flooded"
    if study.spec.station.priming:
        return study.spec.station.priming
    if study.spec.is_sewage:
        # Sewage would clog a foot valve, so a pump that is not flooded has to prime itself.
        return "self_priming"
    return "vacuum" if any(run.bore >= FOOT_VALVE_BORE for run in study.pipework.suction) else "manual"


def _priming_reason(study: Study, priming: str | None) -> str:
    """Return the key of the text that gives the reason for this way of priming."""
    if study.conditions.house.has_submersible:
        return "submersible"
    return f"stated_{priming}" if priming and priming == study.spec.station.priming else priming or ""


def _seal_reason(fluid: Fluid, conditions: Conditions) -> str:
    """Return the first reason for a mechanical seal, or `ordinary` if packing will do."""
    if fluid.hazardous:
        return "hazardous"
    if conditions.house.has_submersible:
        return "submersible"
    if fluid.is_sewage:
        return "sewage"
    source = conditions.vessels.get("suction")
    inlet_head = conditions.surface_head("suction", source.levels.max) - conditions.house.axis if source else 0
    return "pressure" if inlet_head * conditions.liquid.specific_weight > PACKING_PRESSURE else "ordinary"


def _well_reason(study: Study) -> str:
    """Return which advice on wells applies: that for a `submersible` pump, or for a `large` or a `small` flow."""
    if study.conditions.house.has_submersible:
        return "submersible"
    return "large" if study.design and study.design.flow > SURFACE_PUMP_FLOW else "small"


def _duty_of_first_pump(study: Study) -> tuple[float, float] | None:
    """Return the first pump's flow and head in the base case, or else at the design point; None if neither exists."""
    point = study.base.loads.get(0) if study.base.flow else None
    if point and point.flow:
        return point.flow, point.head
    return (study.design.pump_flow, study.design.head) if study.design else None


def _specific_speed(study: Study) -> float | None:
    """Return the specific speed of one stage of the first pump; None without its speed or a positive head.

    It is taken at the best-efficiency point with water or, failing that, at the duty.
    """
    if not study.spec.pumps:
        return None
    entry, unit = study.spec.pumps[0], study.units[0]
    speed = unit.water.speed if unit else entry.speed
    stages = unit.water.maker.stages if unit else entry.stages
    point = _duty_of_first_pump(study)
    if unit and unit.water.best_flow and unit.water.best_head:
        point = unit.water.best_flow, unit.water.best_head
    if not (speed and point):
        return None
    flow, head = point
    return laws.specific_speed(speed, flow, per_stage(head, stages)) if head > 0 else None


def _design_head_loss(study: Study) -> float:
    """Return the head loss at the design flow, in m, without the pressure that an outlet or a draw needs."""
    point = study.design
    if point is None:
        return 0.0
    return point.head - point.static_head if study.pipework.is_plain else point.suction_loss + point.discharge_loss


def _check_valve_reason(study: Study) -> str:
    """Return the first reason for which the discharge needs a check valve, or `none`."""
    spec, house = study.spec, study.conditions.house
    if house.installed_side_by_side > 1:
        return "parallel"
    if house.has_submersible:
        return "submersible"
    if (study.design or study.base.system).static_head > CHECK_VALVE_HEAD:
        return "height"
    if not study.pipework.is_circuit and _design_head_loss(study) > CHECK_VALVE_HEAD:
        return "loss"
    if spec.surge and spec.surge.air_vessel:
        return "vessel"
    return "fire" if spec.fire else "none"


def _holds_back_every_end(line: Line) -> bool:
    """Return whether a line has a check valve in its own pipes, or else on the way to each of its ends."""
    return has_fitting(line.runs, "check_valve") or (
        bool(line.branches) and all(map(_holds_back_every_end, line.branches))
    )


def _check_valve_listing(discharge: Line | None, reason: str) -> str:
    """Return whether the discharge's fittings have the check valve: `listed`, `missing` or `shared`."""
    if discharge is None:
        return "missing"
    if not has_fitting(discharge.runs, "check_valve"):
        # Valves in the branches keep the column off the pumps, but not one pump's flow out of another.
        return "listed" if reason != "parallel" and _holds_back_every_end(discharge) else "missing"
    one_per_pump = has_fitting([run for run in discharge.runs if run.pipe.per_pump], "check_valve")
    return "shared" if reason == "parallel" and not one_per_pump else "listed"


def _band(value: float | None, bounds: tuple[float, float], names: tuple[str, str, str]) -> str | None:
    """Return the name of the band that a value lies in. A value on a bound belongs to the lower band."""
    return None if value is None else names[bisect_left(bounds, value)]


def _scopes(study: Study, priming: str | None) -> tuple[str, ...]:
    """Return the kinds of annex item that apply to the design."""
    is_submersible, is_sewage = study.conditions.house.has_submersible, study.spec.is_sewage
    applies = {
        "all": True,
        "submersible": is_submersible and not is_sewage,
        "dry": not is_submersible,
        "open": not study.pipework.is_circuit,
        "sewage": is_sewage,
        "clean": not is_sewage,
        "lift": priming in ("manual", "vacuum"),
        "electric": study.spec.motor.driver == "electric",
    }
    return tuple(scope for scope in applies if applies[scope])


def advice(study: Study) -> Advice:
    """Return the recommended valves, seal, priming and kind of pump."""
    spec, pipework = study.spec, study.pipework
    priming = _priming(study)
    suction_is_unknown = priming is None and not pipework.is_circuit
    specific_speed = _specific_speed(study)
    displacement_pump = specific_speed is not None and specific_speed < LEAST_SPECIFIC_SPEED
    duty = _duty_of_first_pump(study)
    head = duty[1] if duty and duty[1] > 0 else None
    reasons = {
        "seal": _seal_reason(spec.fluid, study.conditions),
        "check_valve": _check_valve_reason(study),
        "well": _well_reason(study),
        "priming": _priming_reason(study, priming),
    }
    return Advice(
        foot_valve=None if suction_is_unknown else priming == "manual",
        check_valve=reasons["check_valve"] != "none",
        seal="packing" if reasons["seal"] == "ordinary" else "mechanical",
        priming=priming,
        impeller="open" if spec.fluid.solids else "closed",
        pump_type=None if displacement_pump else _band(specific_speed, IMPELLER_BANDS, ("radial", "mixed", "axial")),
        displacement_pump=displacement_pump,
        specific_speed=specific_speed,
        pressure_class=_band(head, PRESSURE_BANDS, ("low", "medium", "high")),
        reasons=reasons,
        # A check valve in the suction holds the prime as a foot valve does.
        has_foot_valve=has_fitting(pipework.suction, "foot_valve") or has_fitting(pipework.suction, "check_valve"),
        check_valve_listing=_check_valve_listing(pipework.discharge, reasons["check_valve"]),
        scopes=_scopes(study, priming),
    )
