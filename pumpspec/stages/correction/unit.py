"""Models one pump as it runs: at its speed and trim, with the liquid."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from pumpspec.physics import viscosity as formulas
from pumpspec.physics.pumps import shaft_power, share_of_best_flow
from pumpspec.spec.models.pumps import Pump, ViscosityCorrection
from pumpspec.stages.correction.factors import Correction, Factors, applies, pump_factors, with_table
from pumpspec.stages.correction.water_curves import WaterCurves
from pumpspec.stages.properties import Conditions
from pumpspec.tracing.numbers import called, found

# The steps in which the rising part of a drooping curve is sampled for its highest head.
_PEAK_STEPS = 32


@dataclass(frozen=True, slots=True)
class PumpPoint:
    """One point of one pump's curves, in SI. What the pump's data do not give is None."""

    flow: float
    head: float
    efficiency: float | None
    shaft_power: float | None
    npsh_required: float | None


def pump_point(
    flow: float, head: float, efficiency: float | None, npsh_required: float | None, specific_weight: float
) -> PumpPoint:
    """Return the point with its shaft power, which is None without an efficiency or a positive flow and head."""
    power = shaft_power(flow, head, efficiency, specific_weight) if efficiency and flow > 0 and head > 0 else None
    return PumpPoint(flow, head, efficiency, power, npsh_required)


@dataclass(frozen=True, eq=False)
class PumpUnit:
    """One pump of the spec's entry at `index`: its `water` curves, corrected by the viscosity `factors`.

    `factors` is None if the curves are not corrected. Flows are those of one pump with the liquid, in m³/s.
    """

    index: int
    entry: Pump
    water: WaterCurves
    factors: Factors | None
    specific_weight: float
    viscosity: float

    @property
    def has_curves(self) -> bool:
        """Return False where the liquid is too viscous for the correction method to give any curves."""
        return self.factors is None or (self.factors.c_q is not None and self.low < self.high)

    def _from_water(self, flow: float) -> float:
        return formulas.viscous_flow(flow, self.factors.c_q) if self.factors else flow

    def _to_water(self, flow: float) -> float:
        return formulas.water_flow(flow, self.factors.c_q) if self.factors else flow

    def from_maker(self, flow: float) -> float:
        """Return the flow as run that corresponds to a flow on the maker's curve."""
        return self._from_water(self.water.scaled(flow))

    @cached_property
    def low(self) -> float:
        """Return the least flow of the head curve's data."""
        return self.from_maker(self.water.maker.head.low)

    @cached_property
    def high(self) -> float:
        """Return the greatest flow at which the head is known."""
        end = self.water.scaled(self.water.maker.head.high)
        if self.factors and self.factors.has_columns and self.water.best_flow:
            # The chart has no head factor past its last column.
            end = min(end, formulas.COLUMNS[-1] * self.water.best_flow)
        return self._from_water(end)

    @cached_property
    def falls_from(self) -> float:
        """Return the flow, in m³/s, past which the head is sure never to rise."""
        head_factors = self.factors.head_factors if self.factors else ()
        if list(head_factors) != sorted(head_factors, reverse=True):
            # Head factors that grow with the flow can make the corrected curve rise anywhere.
            return self.high
        return min(self.high, self.from_maker(self.water.maker.head.falls_from))

    @cached_property
    def best_flow(self) -> float | None:
        """Return the best-efficiency flow, or None if the data do not show it."""
        best = self.water.best_flow
        return called("Q_bep_v", self._from_water(best)) if best and self.factors else best

    @cached_property
    def best_point(self) -> PumpPoint | None:
        """Return the best-efficiency point, or None if it is not known."""
        return self.at(self.best_flow) if self.has_curves and self.best_flow else None

    @cached_property
    def correction(self) -> Correction | None:
        """Return the viscosity factors with their table, or None if the curves are not corrected."""
        return with_table(self.factors, self.water) if self.factors else None

    @cached_property
    def forgone(self) -> Factors | None:
        """Return what HI 9.6.7 would do to curves left uncorrected; None without the speed or the best flow."""
        if not (self.water.speed and self.water.best_flow):
            return None
        return pump_factors(ViscosityCorrection.model_construct(), self.water, self.viscosity, self.index)

    @cached_property
    def highest_head(self) -> float:
        """Return the highest head within the data, in m.

        It is sure to reach the shut-off head only if the curve starts at zero flow.
        """
        flows = [self.low]
        if self.falls_from > self.low:
            flows = [self.low + (self.falls_from - self.low) * step / _PEAK_STEPS for step in range(_PEAK_STEPS + 1)]
        return found("H_max", max(map(self.head, flows)), "peak", *self.sources)

    @property
    def knows_shut_off(self) -> bool:
        """Return whether the data give the head at zero flow. A curve modelled from one point only guesses it."""
        return self.low == 0 and self.water.maker.head.method != "one_point"

    @cached_property
    def shut_off_head(self) -> float | None:
        """Return the head at zero flow, in m, or None if it is not known."""
        return self.head(self.traced_flow(0, "curve_end")) if self.knows_shut_off else None

    @property
    def sources(self) -> tuple[float | None, ...]:
        """Return every input that the head curve rests on, for the trace of a root found on it."""
        factors = (self.factors.c_q, *self.factors.head_factors) if self.factors else ()
        return *self.water.maker.head.sources, self.water.ratio, *factors, self.entry.count

    def traced_flow(self, flow: float, method: str) -> float:
        """Return a flow, traced as having been found on the head curve by `method`."""
        return found("Q_b", flow, method, *self.water.maker.head.sources)

    def best_share(self, flow: float) -> float | None:
        """Return a flow as a share of the best-efficiency flow, or None if that is not known."""
        return share_of_best_flow(flow, self.best_flow) if self.best_flow else None

    def covers(self, flow: float) -> bool:
        """Return whether a flow lies within the head curve's data, allowing for rounding."""
        return self.low * (1 - 1e-9) <= flow <= self.high * (1 + 1e-9)

    def head(self, flow: float) -> float:
        """Return the head at a flow, in m of the liquid."""
        water_flow = self._to_water(flow)
        head = self.water.head(water_flow)
        if self.factors:
            factor = self.factors.head_factor(water_flow, self.water.best_flow)
            return formulas.viscous_head(called("H_w", head), factor)
        return called("H_b", head)

    @cached_property
    def plain_head(self) -> Callable[[float], float]:
        """Return `head` for plain numbers alone, with fewer steps, since the solver calls it thousands of times."""
        if self.factors:
            return self.head
        ratio, makers_head = float(self.water.ratio or 1), self.water.maker.head.at
        return lambda flow: ratio**2 * makers_head(flow / ratio)

    def efficiency(self, flow: float) -> float | None:
        """Return the efficiency at a flow, as a fraction, or None where the data do not give it."""
        efficiency = self.water.efficiency(self._to_water(flow))
        if efficiency is None:
            return None
        if self.factors:
            return formulas.viscous_efficiency(called("eta_w", efficiency), self.factors.c_eta)
        return called("eta", efficiency)

    def npsh_required(self, flow: float) -> float | None:
        """Return the NPSH required, in m: the entry's single value, or else the curve's, or else None."""
        required = self.entry.npsh_required or self.water.npsh_required(flow)
        return None if required is None else called("NPSH_r", required)

    def least_npsh_required(self, flow: float) -> float | None:
        """Return a lower bound, in m, of the NPSH required at a flow past the end of its data; None for any other flow.

        There a pump needs at least what it needs at the last flow of the data.
        """
        curve = self.water.maker.npsh
        if curve is None:
            return None
        last_flow = curve.high * (self.water.speed_ratio or 1)
        return self.water.npsh_required(last_flow) if flow > last_flow else None

    def at(self, flow: float) -> PumpPoint:
        return pump_point(flow, self.head(flow), self.efficiency(flow), self.npsh_required(flow), self.specific_weight)

    def at_speed(self, ratio: float, method: str = "", *inputs: float | None) -> "PumpUnit":
        """Return the pump at a share of its curve's speed. With a `method`, that speed is traced to the `inputs`."""
        speed = ratio * (self.water.maker.speed or 0)
        run_speed = None if ratio == 1 else found("N", speed, method, *inputs) if method else speed
        water = replace(self.water, run_speed=run_speed)
        return _corrected(self.index, self.entry, water, self.specific_weight, self.viscosity)


def _corrected(index: int, entry: Pump, water: WaterCurves, specific_weight: float, viscosity: float) -> PumpUnit:
    settings = entry.viscosity_correction
    factors = pump_factors(settings, water, viscosity, index) if applies(settings, viscosity) else None
    return PumpUnit(index, entry, water, factors, specific_weight, viscosity)


def install(conditions: Conditions, index: int, water: WaterCurves) -> PumpUnit:
    """Return the pump of the entry at `index`, with its curves corrected for viscosity if its settings call for it."""
    liquid = conditions.liquid
    return _corrected(index, conditions.house.entries[index], water, liquid.specific_weight, liquid.kinematic_viscosity)
