"""The parts of the results that gather figures from several stages."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

from pumpspec.physics.curves import FittedCurve, Polynomial
from pumpspec.stages.correction.factors import Correction, WaterEquivalent
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.losses.flow import PipeFlow, pipe_flow
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.motor import MotorChoice
from pumpspec.stages.published import Published
from pumpspec.stages.study import Study
from pumpspec.stages.system_curve.delivery import LineFlow
from pumpspec.tracing.numbers import called


@dataclass(frozen=True)
class Design:
    """The design point: the flow that is asked for, and the head that it takes."""

    flow: Annotated[float | None, Published("The design flow; with no demand, the operating flow, m³/s.")]
    static_head: Annotated[float, Published("From the levels and the vessels' pressures, to the end that governs, m.")]
    drawdown: Annotated[float | None, Published("Of a well, m.")]
    suction_loss: Annotated[float | None, Published("m.")]
    discharge_loss: Annotated[float | None, Published("m.")]
    head: Annotated[float | None, Published("At the design flow, m.")]
    water_equivalent: Annotated[WaterEquivalent | None, Published("The water duty of a viscous one.")]
    governing: Annotated[str | None, Published("The branch whose end sets the head.")] = None
    open: Annotated[
        tuple[str, ...], Published("The branches in use that need the most head; empty without `in_use`.")
    ] = ()


def design(study: Study) -> Design:
    """Return the design point. With no design flow and no operating point, only the static head is known."""
    point, spec, static = study.design, study.spec, study.base.system.static_head
    if point is None:
        return Design(None, static, None, None, None, None, None)
    losses = point.suction_loss if spec.suction else None, point.discharge_loss if spec.discharge else None
    end = point.delivery.governing if point.delivery else None
    return Design(
        point.flow,
        point.static_head,
        point.drawdown,
        *losses,
        point.head,
        study.viscous.equivalent,
        end.name if end else None,
        study.base.open,
    )


@dataclass(frozen=True)
class Pipes:
    """The pipes of the suction or of the discharge."""

    pipes: Annotated[tuple[PipeFlow, ...], Published("At the design flow, in flow order.")]


@dataclass(frozen=True)
class Trunk(Pipes):
    """The discharge, up to its end or to its first fork."""

    pressure: Annotated[
        float | None, Published("Gauge, at the end of a line with no branches, at the design flow, Pa.")
    ]


@dataclass(frozen=True)
class BranchResult(LineFlow):
    """One branch at the design point."""

    pipes: Annotated[tuple[PipeFlow, ...], Published("In flow order. A pipe with outlets is given at its start.")]


def _unflowing(runs: Sequence[PipeRun], study: Study) -> tuple[PipeFlow, ...]:
    return tuple(pipe_flow(run, None, study.base.aged) for run in runs)


def suction(study: Study) -> Pipes:
    return Pipes(study.design.suction if study.design else _unflowing(study.pipework.suction, study))


def discharge(study: Study) -> Trunk:
    point = study.design
    return Trunk(point.discharge, point.end_pressure) if point else Trunk(_unflowing(study.pipework.trunk, study), None)


def branches(study: Study) -> dict[str, BranchResult]:
    return {name: BranchResult(**vars(flow)) for name, flow in study.design.branches.items()} if study.design else {}


@dataclass(frozen=True)
class OperatingPoint:
    """Where the pumps meet the system in the base case."""

    flow: Annotated[float, Published("Of the station, m³/s.")]
    head: Annotated[float, Published("With unequal `per_pump` losses, the mean by flow, m.")]
    shaft_power: Annotated[float | None, Published("Of all duty pumps, W.")]
    pressure: Annotated[float | None, Published("Gauge, at the end of a line with no branches, Pa.")]
    branches: Annotated[Mapping[str, LineFlow], Published("By name.")]


def operating_point(study: Study) -> OperatingPoint | None:
    base = study.base
    if not study.units or base.flow is None or base.head is None or (lane := base.busiest_lane) is None:
        return None
    return OperatingPoint(base.flow, base.head, base.shaft_power, lane.system.end_pressure, base.branches)


@dataclass(frozen=True)
class BestPoint:
    """A pump's point of best efficiency."""

    flow: Annotated[float, Published("m³/s.")]
    head: Annotated[float, Published("m.")]
    efficiency: Annotated[float | None, Published("A fraction.")]


@dataclass(frozen=True)
class PolynomialFit:
    """The polynomial that was fitted to a maker's points."""

    coefficients: Annotated[tuple[float, ...], Published("Of the maker's curve, in SI, lowest order first.")]
    r2: Annotated[float | None, Published("Coefficient of determination.")]


@dataclass(frozen=True)
class Fits:
    """The polynomials of a pump's curves."""

    head: Annotated[PolynomialFit | None, Published("Null if the curve is interpolated.")]
    efficiency: Annotated[PolynomialFit | None, Published("Null if the curve is interpolated.")]


def _fit(curve: FittedCurve | None) -> PolynomialFit | None:
    return PolynomialFit(curve.coefficients, curve.r2) if isinstance(curve, Polynomial) else None


@dataclass(frozen=True)
class PumpResult:
    """One entry of `pumps`, as it runs in the base case."""

    name: Annotated[str | None, Published("As the spec has it.")]
    manufacturer: Annotated[str | None, Published("As the catalogue has it.")]
    model: Annotated[str | None, Published("As the catalogue has it.")]
    modelled: Annotated[bool, Published("It is of the `generic` family, or its curve is modelled from one point.")]
    speed: Annotated[float | None, Published("As run, rpm.")]
    frequency: Annotated[float | None, Published("Of the drive that gives that speed, Hz.")]
    impeller: Annotated[float | None, Published("After any trim, m.")]
    stages: Annotated[float, Published("Number of stages.")]
    flow: Annotated[float | None, Published("Of one pump in the base case, m³/s.")]
    head: Annotated[float | None, Published("m.")]
    efficiency: Annotated[float | None, Published("A fraction.")]
    shaft_power: Annotated[float | None, Published("W.")]
    npsh_required: Annotated[float | None, Published("m.")]
    best_flow_share: Annotated[float | None, Published("Flow over the best-efficiency flow.")]
    bep: Annotated[BestPoint | None, Published("The best-efficiency point as run, with the liquid.")]
    fit: Annotated[Fits | None, Published("The curves that are polynomials.")]
    viscosity: Annotated[Correction | None, Published("Null if the curves are not corrected.")]
    motor: Annotated[MotorChoice, Published("Sized over every case and scenario.")]
    unit: PumpUnit | None


def pump(study: Study, index: int, motor: MotorChoice) -> PumpResult:
    entry, unit = study.spec.pumps[index], study.base_units[index]
    water, point = unit.water if unit else None, study.base.loads.get(index) if study.base.flow else None
    data = water.maker.data if water else None
    best = unit.best_point if unit else None
    fits = Fits(_fit(water.maker.head), _fit(water.maker.efficiency)) if water else None
    unresolved = entry.catalog and not water
    return PumpResult(
        name=entry.name,
        manufacturer=data.manufacturer if data else None,
        model=data.model if data else None,
        modelled=bool(water and water.maker.is_modelled),
        speed=water.speed if water else None if unresolved else entry.speed,
        frequency=motor.frequency,
        impeller=water.impeller if water else None if unresolved else entry.impeller,
        stages=water.maker.stages if water else entry.stages,
        flow=point.flow if point else None,
        head=point.head if point else None,
        efficiency=point.efficiency if point else None,
        shaft_power=point.shaft_power if point else None,
        npsh_required=point.npsh_required if point else entry.npsh_required,
        best_flow_share=unit.best_share(point.flow) if point and unit else None,
        bep=BestPoint(best.flow, best.head, best.efficiency) if best else None,
        fit=fits if fits and (fits.head or fits.efficiency) else None,
        viscosity=unit.correction if unit else None,
        motor=motor,
        unit=unit,
    )


@dataclass(frozen=True)
class Npsh:
    """The net positive suction head of the pump with the least margin."""

    available: Annotated[
        float | None, Published("At the base case's operating point, or the design flow if there is none, m.")
    ]
    required: Annotated[float | None, Published("m.")]
    margin: Annotated[float | None, Published("Available less required, m.")]
    max_required: Annotated[float | None, Published("The most that a pump may need, m.")]
    lowest_level: Annotated[
        float | None, Published("Of the liquid at that flow, by the stricter of NPSH and `max_suction_lift`, m.")
    ]
    worst_margin: Annotated[float | None, Published("Over all cases and scenarios, m.")]
    stop_level: Annotated[
        float | None, Published("Where a float switch must stop the pumps, over all cases and limits, m.")
    ]
    # The limits would allow a lower level than any that the design was checked at.
    stops_below_design: bool = False


def npsh(study: Study, studies: Sequence[Study]) -> Npsh:
    """Return the NPSH of the base case of `study`, with the worst margin and the stop level over all `studies`."""
    cases = (case for each in studies for case in each.full_and_vented)
    states = [lane.suction for case in cases for lane in case.lanes if lane.suction]
    worst = min((state.margin for state in states if state.margin is not None), default=None)
    stop = max((level for state in states if (level := state.stop_level) is not None), default=None)
    state = study.base.tightest_suction
    if state is None:
        point = study.base.loads.get(0) if study.base.flow else None
        return Npsh(None, point.npsh_required if point else None, None, None, None, worst, stop)
    levels = (lane.suction.lowest_level for lane in study.base.lanes if lane.suction)
    source = study.spec.suction
    below = bool(source and not source.specific_capacity and stop is not None and stop < source.level.min - 0.01)
    lowest = max((level for level in levels if level is not None), default=None)
    return Npsh(state.available, state.required, state.margin, state.max_required, lowest, worst, stop, below)


@dataclass(frozen=True)
class Envelope:
    """The range of flows that the station runs at."""

    min_flow: Annotated[float | None, Published("Of the station, over the cases that have an operating point, m³/s.")]
    max_flow: Annotated[float | None, Published("m³/s.")]


def envelope(study: Study) -> Envelope:
    flows = [called("Q_op", case.flow) for case in study.combinations if case.flow is not None]
    return Envelope(min(flows, default=None), max(flows, default=None))
