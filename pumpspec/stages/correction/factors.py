"""Finds the viscosity correction factors, for a known pump's curves or for a duty whose pump is not yet chosen."""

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

# The chart gives a head factor in four columns, each at a share of the best-efficiency flow.
_COLUMNS = tuple(tabled("x_1", share, "method") for share in formulas.COLUMNS)
_BEST_COLUMN, _LAST_COLUMN = 2, 3
# Viscosity leaves the shut-off head as it is.
_SHUT_OFF_SHARE, _SHUT_OFF_FACTOR = tabled("x_1", 0, "method"), tabled("C_H", 1, "method")


class Breach(NamedTuple):
    """A quantity, named by its symbol, whose `value` is past a method's `limit`."""

    symbol: str
    value: float
    limit: float


@dataclass(frozen=True)
class Factors:
    """The factors that turn flow, head and efficiency with water into those with the liquid.

    `c_q` is None where the method has no answer. `head_factors` holds one value for every flow, or one for each of the
    chart's four columns, or none where the head factor follows from `c_q` by HI 9.6.7.
    """

    method: Annotated[str, Published("`hi_9_6_7`, `hi_chart`, or `readings` for the user's own.")]
    b: Annotated[float | None, Published("Parameter B of HI 9.6.7.")]
    c_q: Annotated[float | None, Published("Flow factor; null outside the method's limits.")]
    c_eta: Annotated[float | None, Published("Efficiency factor.")]
    head_factors: tuple[float, ...]
    # The abscissa at which the HI chart was entered.
    chart_q: float | None
    # Past these the method does not hold, which fails the design.
    outside_limits: tuple[Breach, ...]
    # Past these it was not tested, which only warns.
    outside_data: tuple[Breach, ...]

    @property
    def has_columns(self) -> bool:
        """Return whether there is a head factor for each of the chart's four columns."""
        return len(self.head_factors) == len(_COLUMNS)

    def head_factor(self, water_flow: float, best_flow: float | None) -> float:
        """Return the head factor at a flow of the water curve, whose best efficiency is at `best_flow`."""
        if not self.head_factors:
            return formulas.head_factor(water_flow, self.c_q, best_flow)
        if len(self.head_factors) == 1:
            return self.head_factors[0]
        assert best_flow
        shares = (_SHUT_OFF_SHARE, *_COLUMNS)
        factors = (_SHUT_OFF_FACTOR, *self.head_factors)
        # Interpolate between the two columns round the flow; past the last column, extend the last two.
        upper = 1
        while upper < len(_COLUMNS) and water_flow > shares[upper] * best_flow * (1 + 1e-12):
            upper += 1
        return formulas.head_factor_between(
            water_flow, best_flow, shares[upper - 1], shares[upper], factors[upper - 1], factors[upper]
        )


@dataclass(frozen=True)
class CorrectedColumn:
    """One point of a pump's curves, with water and with the liquid."""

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
    """A pump's viscosity factors, with a table of its curves before and after the correction."""

    table: Annotated[tuple[CorrectedColumn, ...], Published("At 0.6, 0.8, 1.0 and 1.2 of the best-efficiency flow.")]


@dataclass(frozen=True)
class WaterEquivalent:
    """The duty with water by which to choose a pump. Its figures are None outside the method's limits."""

    flow: Annotated[float | None, Published("The station's flow with which to enter a maker's chart, m³/s.")]
    head: Annotated[float | None, Published("m.")]
    c_q: Annotated[float | None, Published("Flow factor.")]
    c_h: Annotated[float | None, Published("Head factor.")]
    c_eta: Annotated[float | None, Published("Efficiency factor.")]
    factors: Factors


def is_over_threshold(settings: ViscosityCorrection, viscosity: float) -> bool:
    """Return whether a viscosity, in m²/s, is over the one from which curves are corrected, by more than rounding."""
    return viscosity > settings.threshold * (1 + 1e-9)


def applies(settings: ViscosityCorrection, viscosity: float) -> bool:
    """Return whether the settings call for a correction at this viscosity, in m²/s."""
    return settings.method != "none" and is_over_threshold(settings, viscosity)


def _outside(symbol: str, value: float, low: float, high: float) -> tuple[Breach, ...]:
    """Return the breach of a value that is outside a range, or nothing if it is inside."""
    if low <= value <= high:
        return ()
    return (Breach(symbol, value, low if value < low else high),)


def _by_hi_9_6_7(b: float, viscosity: float, flow: float, stage_head: float, specific_speed: float) -> Factors:
    """Return the factors for a parameter B. Up to B = 1 they are 1, and from the method's limit on there are none."""
    limits = (Breach("B", b, formulas.HI_MAX_B),) if b >= formulas.HI_MAX_B else ()
    outside_limits = (
        *limits,
        *_outside("nu", viscosity, 0, formulas.HI_MAX_VISCOSITY),
        *_outside("n_q", specific_speed, 0, formulas.HI_MAX_SPECIFIC_SPEED),
    )
    outside_data = (
        *_outside("Q_bep", flow, *formulas.HI_TESTED_FLOWS),
        *_outside("H_e", stage_head, *formulas.HI_TESTED_HEADS),
    )
    c_q: float | None = None
    c_eta: float | None = None
    if b <= 1:
        c_q, c_eta = found("C_Q", 1, "negligible", b), found("C_eta", 1, "negligible", b)
    elif b < formulas.HI_MAX_B:
        c_q, c_eta = formulas.flow_factor(b), formulas.efficiency_factor(b)
    return Factors("hi_9_6_7", b, c_q, c_eta, (), None, outside_limits, outside_data)


def _by_chart(viscosity: float, flow: float, stage_head: float) -> Factors:
    """Return the factors of the HI chart. There are none for a point past the chart's edge."""
    abscissa = formulas.chart_abscissa(viscosity, formulas.chart_ordinate(stage_head, flow))
    outside_limits = (
        *_outside("q_ch", abscissa, 0, formulas.CHART_MAX_Q),
        *_outside("nu", viscosity, formulas.NEGLIGIBLE_VISCOSITY, 1),
    )
    outside_data = _outside("Q_bep", flow, formulas.CHART_MIN_FLOW, float("inf"))
    if abscissa > formulas.CHART_MAX_Q:
        return Factors("hi_chart", None, None, None, (), abscissa, outside_limits, outside_data)
    c_q, c_eta = formulas.chart_flow_factor(abscissa), formulas.chart_efficiency_factor(abscissa)
    head_factors = tuple(factor(abscissa) for factor in formulas.CHART_HEAD_FACTORS)
    return Factors("hi_chart", None, c_q, c_eta, head_factors, abscissa, outside_limits, outside_data)


def _readings(settings: ViscosityCorrection) -> Factors | None:
    """Return the factors that the user read from a chart, or None if the spec gives none."""
    if not settings.c_h:
        return None
    return Factors("readings", None, settings.c_q, settings.c_eta, settings.c_h, None, (), ())


def per_stage(head: float, stages: float) -> float:
    """Return the head of one stage of a pump, in m."""
    return called("H_e", head) if stages == 1 else laws.head_per_stage(head, stages)


def pump_factors(settings: ViscosityCorrection, water: WaterCurves, viscosity: float, index: int) -> Factors:
    """Return the factors that correct the water curves of the entry at `index`, for a viscosity in m²/s.

    Raises `Invalid` if the method needs the best-efficiency point or the speed, and the pump's data lack it.
    """
    readings = _readings(settings)
    if readings and len(readings.head_factors) == 1:
        return readings
    best_flow, best_head = water.best_flow, water.best_head
    if best_flow is None or best_head is None or best_head <= 0:
        message = msg(
            "the viscosity correction needs the best-efficiency point, and the curve shows no peak of efficiency"
        )
        raise invalid(message, msg("give `best_efficiency_flow`"), ("pumps", index))
    if readings:
        return readings
    stage_head = per_stage(best_head, water.maker.stages)
    if settings.method == "hi_chart":
        return _by_chart(viscosity, best_flow, stage_head)
    if water.speed is None:
        raise invalid(
            msg("is missing: hi_9_6_7 needs it"), msg("add it, as in `speed: 3500 rpm`"), ("pumps", index, "speed")
        )
    b = formulas.parameter_b(viscosity, stage_head, best_flow, water.speed)
    specific_speed = laws.specific_speed(water.speed, best_flow, stage_head)
    return _by_hi_9_6_7(b, viscosity, best_flow, stage_head, specific_speed)


def _column(factors: Factors, water: WaterCurves, position: int) -> CorrectedColumn:
    """Return one column of the table. Only the last may extend the water curve past its data."""
    share = _COLUMNS[position]
    flow = formulas.column_flow(share, water.best_flow)
    extended = position == _LAST_COLUMN and not water.covers(flow)
    head = called("H_w", water.head(flow)) if water.covers(flow) or extended else None
    if head is not None and head <= 0:
        head = None
    efficiency = water.efficiency(flow, extended=extended)
    c_h = factors.head_factors[position] if factors.has_columns else factors.head_factor(flow, water.best_flow)
    return CorrectedColumn(
        share=share,
        water_flow=flow,
        water_head=head,
        water_efficiency=efficiency,
        c_h=c_h,
        flow=formulas.viscous_flow(flow, factors.c_q),
        head=formulas.viscous_head(head, c_h) if head else None,
        efficiency=formulas.viscous_efficiency(efficiency, factors.c_eta) if efficiency else None,
        extended=extended,
    )


def with_table(factors: Factors, water: WaterCurves) -> Correction:
    """Return the factors with their table, which is empty without a flow factor or a best-efficiency flow."""
    positions = range(len(_COLUMNS)) if factors.c_q and water.best_flow else ()
    return Correction(**vars(factors), table=tuple(_column(factors, water, position) for position in positions))


def duty_factors(settings: ViscosityCorrection, viscosity: float, flow: float, head: float, stages: float) -> Factors:
    """Return the factors for one pump's duty with the liquid, taking that duty as its best-efficiency point.

    They hold at that point alone, so there is one head factor.
    """
    stage_head = per_stage(head, stages)
    if readings := _readings(settings):
        factors = readings
    elif settings.method == "hi_chart":
        factors = _by_chart(viscosity, flow, stage_head)
    else:
        b = formulas.parameter_b_of_duty(viscosity, stage_head, flow)
        # With no pump there is no speed, so the limit of specific speed cannot be breached.
        factors = _by_hi_9_6_7(b, viscosity, flow, stage_head, specific_speed=0)
    if factors.has_columns:
        return replace(factors, head_factors=(factors.head_factors[_BEST_COLUMN],))
    if factors.c_q and not factors.head_factors:
        # At the best-efficiency point, the head factor of HI 9.6.7 equals its flow factor.
        return replace(factors, head_factors=(called("C_H", factors.c_q),))
    return factors


def water_equivalent(factors: Factors, flow: float, head: float) -> WaterEquivalent:
    """Return the duty with water that is equivalent to a flow and a head with the liquid."""
    if factors.c_q is None:
        return WaterEquivalent(None, None, None, None, None, factors)
    c_h = factors.head_factors[0]
    return WaterEquivalent(
        formulas.water_flow(flow, factors.c_q), formulas.water_head(head, c_h), factors.c_q, c_h, factors.c_eta, factors
    )
