"""A pump as it runs: at its speed and trim, with the liquid."""

from dataclasses import dataclass
from functools import cached_property

from pumpspec.physics import viscosity as formulas
from pumpspec.physics.pumps import shaft_power, share_of_best_flow
from pumpspec.spec.models.pumps import Pump, ViscosityCorrection
from pumpspec.stages.correction.factors import Correction, Factors, applies, pump_factors, with_table
from pumpspec.stages.correction.water_curves import WaterCurves
from pumpspec.stages.properties import Conditions
from pumpspec.tracing.numbers import called, found


@dataclass(frozen=True, slots=True)
class PumpPoint:
    flow: float
    head: float
    efficiency: float | None
    shaft_power: float | None
    npsh_required: float | None


def pump_point(
    flow: float, head: float, efficiency: float | None, npsh_required: float | None, weight: float
) -> PumpPoint:
    power = shaft_power(flow, head, efficiency, weight) if efficiency and flow > 0 and head > 0 else None
    return PumpPoint(flow, head, efficiency, power, npsh_required)


@dataclass(frozen=True, eq=False)
class PumpUnit:
    """`factors` is None if the curves need no viscosity correction."""

    index: int
    entry: Pump
    water: WaterCurves
    factors: Factors | None
    specific_weight: float
    viscosity: float

    @property
    def has_curves(self) -> bool:
        """False where the liquid is too viscous for the method to give any."""
        return self.factors is None or (self.factors.c_q is not None and self.low < self.high)

    def _from_water(self, flow: float) -> float:
        return formulas.viscous_flow(flow, self.factors.c_q) if self.factors else flow

    def _to_water(self, flow: float) -> float:
        return formulas.water_flow(flow, self.factors.c_q) if self.factors else flow

    def from_maker(self, flow: float) -> float:
        """The flow as run that corresponds to one of the maker's curve."""
        return self._from_water(self.water.scaled(flow))

    @cached_property
    def low(self) -> float:
        return self.from_maker(self.water.maker.head.low)

    @cached_property
    def high(self) -> float:
        end = self.water.scaled(self.water.maker.head.high)
        if self.factors and len(self.factors.head_factors) == 4 and self.water.best_flow:
            # The chart has no head factor past its last column.
            end = min(end, formulas.COLUMNS[-1] * self.water.best_flow)
        return self._from_water(end)

    @cached_property
    def falls_from(self) -> float:
        readings = self.factors.head_factors if self.factors else ()
        if list(readings) != sorted(readings, reverse=True):
            return self.high
        return min(self.high, self.from_maker(self.water.maker.head.falls_from))

    @cached_property
    def best_flow(self) -> float | None:
        best = self.water.best_flow
        return called("Q_bep_v", self._from_water(best)) if best and self.factors else best

    @cached_property
    def best_point(self) -> PumpPoint | None:
        return self.at(self.best_flow) if self.has_curves and self.best_flow else None

    @cached_property
    def correction(self) -> Correction | None:
        return with_table(self.factors, self.water) if self.factors else None

    @cached_property
    def forgone(self) -> Factors | None:
        """What HI 9.6.7 would do to curves that are left uncorrected, if they show enough for it."""
        known = self.water.speed and self.water.best_flow
        return (
            pump_factors(ViscosityCorrection.model_construct(), self.water, self.viscosity, self.index)
            if known
            else None
        )

    @cached_property
    def highest_head(self) -> float:
        """Within the data. It is the shut-off head, or more, only if the curve starts at zero flow."""
        steps = [
            self.low + (self.falls_from - self.low) * n / 32 for n in range(33 if self.falls_from > self.low else 1)
        ]
        return found("H_max", max(map(self.head, steps)), "peak", *self.sources)

    @property
    def knows_shut_off(self) -> bool:
        """That of a curve modelled from one point is a guess."""
        return self.low == 0 and self.water.maker.head.method != "one_point"

    @cached_property
    def shut_off_head(self) -> float | None:
        return self.head(self.traced_flow(0, "curve_end")) if self.knows_shut_off else None

    @property
    def sources(self) -> tuple[float | None, ...]:
        """Everything that the head curve rests on, for the trace of a root found on it."""
        factors = (self.factors.c_q, *self.factors.head_factors) if self.factors else ()
        return *self.water.maker.head.sources, self.water.ratio, *factors, self.entry.count

    def traced_flow(self, flow: float, method: str) -> float:
        return found("Q_b", flow, method, *self.water.maker.head.sources)

    def best_share(self, flow: float) -> float | None:
        return share_of_best_flow(flow, self.best_flow) if self.best_flow else None

    def covers(self, flow: float) -> bool:
        return self.low * (1 - 1e-9) <= flow <= self.high * (1 + 1e-9)

    def head(self, flow: float) -> float:
        water_flow = self._to_water(flow)
        head = self.water.head(water_flow)
        if self.factors:
            return formulas.viscous_head(
                called("H_w", head), self.factors.head_factor(water_flow, self.water.best_flow)
            )
        return called("H_b", head)

    def efficiency(self, flow: float) -> float | None:
        efficiency = self.water.efficiency(self._to_water(flow))
        if efficiency and self.factors:
            return formulas.viscous_efficiency(called("eta_w", efficiency), self.factors.c_eta)
        return efficiency and called("eta", efficiency)

    def npsh_required(self, flow: float) -> float | None:
        required = self.entry.npsh_required or self.water.npsh_required(flow)
        return required and called("NPSH_r", required)

    def least_npsh_required(self, flow: float) -> float | None:
        """Past the last flow of its data, a pump needs at least what it needs there."""
        curve, ratio = self.water.maker.npsh, self.water.speed_ratio or 1
        return self.water.npsh_required(curve.high * ratio) if curve and flow > curve.high * ratio else None

    def at(self, flow: float) -> PumpPoint:
        return pump_point(flow, self.head(flow), self.efficiency(flow), self.npsh_required(flow), self.specific_weight)


def install(conditions: Conditions, index: int, water: WaterCurves) -> PumpUnit:
    entry, liquid = conditions.house.entries[index], conditions.liquid
    settings, viscosity = entry.viscosity_correction, liquid.kinematic_viscosity
    factors = pump_factors(settings, water, viscosity, index) if applies(settings, viscosity) else None
    return PumpUnit(index, entry, water, factors, liquid.specific_weight, viscosity)
