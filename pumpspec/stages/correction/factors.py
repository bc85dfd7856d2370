"""The viscosity correction: of a known pump's curves, and of a duty for which no pump is chosen yet."""

from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple

from pumpspec.messages import msg
from pumpspec.physics import pumps as laws
from pumpspec.physics import viscosity as formulas
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.models.pumps import ViscosityCorrection
from pumpspec.stages.correction.water_curves import WaterCurves
from pumpspec.stages.published import Published
from pumpspec.tracing.numbers import called, found, tabled

_COLUMNS = tuple(tabled("x_1", share, "method") for share in formulas.COLUMNS)
_ZERO, _ONE = tabled("x_1", 0, "method"), tabled("C_H", 1, "method")


class Breach(NamedTuple):
    """A quantity, named by its symbol, that is past a method's limit."""

    symbol: str
    value: float
    limit: float


@dataclass(frozen=True)
class Factors:
    """`c_q` is None where the method has no answer. `head_factors` has one value, four, or none to follow `c_q`."""

    method: Annotated[str, Published("`hi_9_6_7`, `hi_chart`, or `readings` for the user's own.")]
    b: Annotated[float | None, Published("Parameter B of HI 9.6.7.")]
    c_q: Annotated[float | None, Published("Flow factor; null outside the method's limits.")]
    c_eta: Annotated[float | None, Published("Efficiency factor.")]
    head_factors: tuple[float, ...]
    chart_q: float | None
    outside_limits: tuple[Breach, ...]
    outside_data: tuple[Breach, ...]

    def head_factor(self, water_flow: float, best_flow: float | None) -> float:
        if not self.head_factors:
            return formulas.head_factor(water_flow, self.c_q, best_flow)
        if len(self.head_factors) == 1:
            return self.head_factors[0]
        assert best_flow
        shares, factors = (_ZERO, *_COLUMNS), (_ONE, *self.head_factors)
        after = next((n for n in range(1, 4) if water_flow <= shares[n] * best_flow * (1 + 1e-12)), 4)
        return formulas.head_factor_between(
            water_flow, best_flow, *shares[after - 1 : after + 1], *factors[after - 1 : after + 1]
        )


@dataclass(frozen=True)
class CorrectedColumn:
    share: Annotated[float, Published("Of the best-efficiency flow with water.")]
    water_flow: Annotated[float, Published("m³/s.")]
    water_head: Annotated[float | None, Published("m.")]
    water_efficiency: Annotated[float | None, Published("A fraction.")]
    c_h: Annotated[float, Published("Head factor.")]
    flow: Annotated[float, Published("With the liquid, m³/s.")]
    head: Annotated[float | None, Published("With the liquid, m.")]
    efficiency: Annotated[float | None, Published("With the liquid.")]
    extended: Annotated[bool, Published("The water curve was extended past its data for this column alone.")]


@dataclass(frozen=True)
class Correction(Factors):
    table: Annotated[tuple[CorrectedColumn, ...], Published("At 0.6, 0.8, 1.0 and 1.2 of the best-efficiency flow.")]


@dataclass(frozen=True)
class WaterEquivalent:
    flow: Annotated[float | None, Published("The station's flow with which to enter a maker's chart, m³/s.")]
    head: Annotated[float | None, Published("m.")]
    c_q: Annotated[float | None, Published("Flow factor.")]
    c_h: Annotated[float | None, Published("Head factor.")]
    c_eta: Annotated[float | None, Published("Efficiency factor.")]
    factors: Factors


def is_over_threshold(settings: ViscosityCorrection, viscosity: float) -> bool:
    return viscosity > settings.threshold * (1 + 1e-9)


def applies(settings: ViscosityCorrection, viscosity: float) -> bool:
    return settings.method != "none" and is_over_threshold(settings, viscosity)


def _outside(symbol: str, value: float, low: float, high: float) -> list[Breach]:
    return [] if low <= value <= high else [Breach(symbol, value, low if value < low else high)]


def _by_parameter(b: float, viscosity: float, flow: float, stage_head: float, specific_speed: float) -> Factors:
    limits = [Breach("B", b, formulas.HI_MAX_B)] if b >= formulas.HI_MAX_B else []
    limits += _outside("nu", viscosity, 0, formulas.HI_MAX_VISCOSITY)
    limits += _outside("n_q", specific_speed, 0, formulas.HI_MAX_SPECIFIC_SPEED)
    data = _outside("Q_bep", flow, *formulas.HI_TESTED_FLOWS) + _outside("H_e", stage_head, *formulas.HI_TESTED_HEADS)
    c_q: float | None = None
    c_eta: float | None = None
    if b <= 1:
        c_q, c_eta = found("C_Q", 1, "negligible", b), found("C_eta", 1, "negligible", b)
    elif b < formulas.HI_MAX_B:
        c_q, c_eta = formulas.flow_factor(b), formulas.efficiency_factor(b)
    return Factors("hi_9_6_7", b, c_q, c_eta, (), None, tuple(limits), tuple(data))


def _by_chart(viscosity: float, flow: float, stage_head: float) -> Factors:
    q = formulas.chart_abscissa(viscosity, formulas.chart_ordinate(stage_head, flow))
    limits = _outside("q_ch", q, 0, formulas.CHART_MAX_Q) + _outside("nu", viscosity, formulas.NEGLIGIBLE_VISCOSITY, 1)
    data = tuple(_outside("Q_bep", flow, formulas.CHART_MIN_FLOW, float("inf")))
    if q > formulas.CHART_MAX_Q:
        return Factors("hi_chart", None, None, None, (), q, tuple(limits), data)
    heads = tuple(factor(q) for factor in formulas.CHART_HEAD_FACTORS)
    return Factors(
        "hi_chart",
        None,
        formulas.chart_flow_factor(q),
        formulas.chart_efficiency_factor(q),
        heads,
        q,
        tuple(limits),
        data,
    )


def _readings(settings: ViscosityCorrection) -> Factors | None:
    return Factors("readings", None, settings.c_q, settings.c_eta, settings.c_h, None, (), ()) if settings.c_h else None


def per_stage(head: float, stages: float) -> float:
    return called("H_e", head) if stages == 1 else laws.head_per_stage(head, stages)


def pump_factors(settings: ViscosityCorrection, water: WaterCurves, viscosity: float, index: int) -> Factors:
    readings = _readings(settings)
    if readings and len(readings.head_factors) == 1:
        return readings
    if water.best_flow is None or (head := water.best_head or 0) <= 0:
        message = msg(
            "the viscosity correction needs the best-efficiency point, and the curve shows no peak of efficiency"
        )
        raise invalid(message, msg("give `best_efficiency_flow`"), ("pumps", index))
    if readings:
        return readings
    stage_head = per_stage(head, water.maker.stages)
    if settings.method == "hi_chart":
        return _by_chart(viscosity, water.best_flow, stage_head)
    if water.speed is None:
        raise invalid(
            msg("is missing: hi_9_6_7 needs it"), msg("add it, as in `speed: 3500 rpm`"), ("pumps", index, "speed")
        )
    b = formulas.parameter_b(viscosity, stage_head, water.best_flow, water.speed)
    return _by_parameter(
        b, viscosity, water.best_flow, stage_head, laws.specific_speed(water.speed, water.best_flow, stage_head)
    )


def _column(factors: Factors, water: WaterCurves, position: int) -> CorrectedColumn:
    share = _COLUMNS[position]
    flow = formulas.column_flow(share, water.best_flow)
    extended = position == 3 and not water.covers(flow)
    head = called("H_w", water.head(flow)) if water.covers(flow) or extended else None
    head = head if head and head > 0 else None
    efficiency = water.efficiency(flow, extended=extended)
    four = len(factors.head_factors) == 4
    c_h = factors.head_factors[position] if four else factors.head_factor(flow, water.best_flow)
    return CorrectedColumn(
        share,
        flow,
        head,
        efficiency,
        c_h,
        formulas.viscous_flow(flow, factors.c_q),
        head and formulas.viscous_head(head, c_h),
        efficiency and formulas.viscous_efficiency(efficiency, factors.c_eta),
        extended,
    )


def with_table(factors: Factors, water: WaterCurves) -> Correction:
    columns = range(len(_COLUMNS)) if factors.c_q and water.best_flow else ()
    return Correction(**vars(factors), table=tuple(_column(factors, water, position) for position in columns))


def duty_factors(settings: ViscosityCorrection, viscosity: float, flow: float, head: float, stages: float) -> Factors:
    """From one pump's viscous duty. They hold at that point alone, so there is one head factor."""
    stage_head = per_stage(head, stages)
    factors = _readings(settings)
    if factors is None and settings.method == "hi_chart":
        factors = _by_chart(viscosity, flow, stage_head)
    elif factors is None:
        factors = _by_parameter(
            formulas.parameter_b_of_duty(viscosity, stage_head, flow), viscosity, flow, stage_head, 0
        )
    if len(factors.head_factors) == 4:
        return replace(factors, head_factors=factors.head_factors[2:3])
    return (
        factors
        if factors.head_factors or not factors.c_q
        else replace(factors, head_factors=(called("C_H", factors.c_q),))
    )


def water_equivalent(factors: Factors, flow: float, head: float) -> WaterEquivalent:
    if factors.c_q is None:
        return WaterEquivalent(None, None, None, None, None, factors)
    c_h = factors.head_factors[0]
    return WaterEquivalent(
        formulas.water_flow(flow, factors.c_q), formulas.water_head(head, c_h), factors.c_q, c_h, factors.c_eta, factors
    )
