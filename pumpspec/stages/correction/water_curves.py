"""A pump's curves for water: as its maker gives them, and as they are at another speed or impeller."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pumpspec.messages import msg
from pumpspec.physics import pumps as laws
from pumpspec.physics.curves import Constant, FittedCurve, Polynomial, one_point, printed_coefficients, through
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.models.curves import CurvePolynomial
from pumpspec.spec.models.pumps import Pump
from pumpspec.spec.tables.pump_data import Points, PumpData
from pumpspec.stages.properties import PumpHouse
from pumpspec.tracing.numbers import Given, Traced, called, found, tabled
from pumpspec.units import MCA

_DERIVED_POINTS = 41


@dataclass(frozen=True, eq=False)
class MakerCurves:
    data: PumpData | None
    head: FittedCurve
    efficiency: FittedCurve | None
    npsh: FittedCurve | None
    speed: float | None
    impeller: float | None
    stages: float
    price: float | None
    rated_power: float | None
    best_flow: float | None
    max_suction_lift: float | None

    @property
    def one_efficiency(self) -> float | None:
        return self.efficiency.value if isinstance(self.efficiency, Constant) else None

    @property
    def is_modelled(self) -> bool:
        return self.head.method == "one_point" or bool(self.data and self.data.modelled)


def _from_table(data: PumpData, path: str, symbol: str, value: float | None) -> float | None:
    if value is None:
        return None
    if data.modelled:
        return tabled(symbol, value, "generic")
    return Traced(value, Given(path, "", data.file, data.line), symbol)


def _efficiency_points(data: PumpData, head: FittedCurve) -> Points:
    if data.efficiency.values:
        return data.efficiency
    if not data.power.values:
        return Points()
    power, flows = through("P", data.power.flows, data.power.values, "pchip", None), data.power.flows
    if len(flows) < 4 or flows != data.head.flows:
        # Efficiency is too curved to interpolate between few points; power is nearly straight.
        low, high = max(power.low, head.low), min(power.high, head.high)
        flows = tuple(np.linspace(low, high, _DERIVED_POINTS if low < high else int(low == high)).tolist())
    return Points(flows, tuple(laws.shaft_power(flow, head.at(flow), 1, MCA) / power.at(flow) for flow in flows))


def _tabled_curves(data: PumpData, fit: str, path: str) -> tuple[FittedCurve, FittedCurve | None, FittedCurve | None]:
    source = _from_table(data, path, "curve", len(data.head.flows))
    if fit == "one_point":
        head: FittedCurve = one_point(data.head.flows[0], data.head.values[0], source)
    else:
        head = through("H_0", data.head.flows, data.head.values, fit, source)
    efficiency = _efficiency_points(data, head)
    return (
        head,
        through("eta_0", efficiency.flows, efficiency.values, fit, source) if efficiency.values else None,
        through("NPSH_0", data.npsh.flows, data.npsh.values, "pchip", source) if data.npsh.values else None,
    )


def _polynomial_curves(
    stated: CurvePolynomial, index: int
) -> tuple[FittedCurve, FittedCurve | None, FittedCurve | None]:
    def curve(name: str, symbol: str, unit: float, least_peak: float, most: float) -> FittedCurve | None:
        if getattr(stated, name) is None:
            return None
        printed = printed_coefficients(symbol, "a", getattr(stated, name), stated.flow_unit[1], unit)
        built = Polynomial(symbol=symbol, method="given", low=0.0, high=float(stated.max_flow), printed=printed)
        values = [built.at(flow) for flow in built.turning_flows]
        falls = name != "head" or 0 <= values[-1] < max(values)
        if not (least_peak < max(values) <= most and falls):
            shown = msg(" to ").join(msg("{value:.4g}", value=value / unit) for value in (values[0], values[-1]))
            message = msg("cannot be a pump's: from zero to `max_flow` it goes from {shown}", shown=shown)
            advice = msg("the lowest order comes first, efficiency is in %, and `flow_unit` is the unit of Q")
            raise invalid(message, advice, ("pumps", index, "curve", "polynomial", name))
        return built

    head = curve("head", "H_0", stated.head_unit[1], 0, 5000)
    assert head
    return (
        head,
        curve("efficiency", "eta_0", 0.01, 0.02, 1),
        curve("npsh_required", "NPSH_0", stated.head_unit[1], 0, 200),
    )


def _best_flow(entry: Pump, index: int, head: FittedCurve, efficiency: FittedCurve | None) -> float | None:
    if entry.best_efficiency_flow:
        if not head.covers(entry.best_efficiency_flow):
            raise invalid(msg("is outside the flows of the head curve"), path=("pumps", index, "best_efficiency_flow"))
        return called("Q_bep", entry.best_efficiency_flow)
    if efficiency and efficiency.peaks_inside and head.covers(efficiency.peak_flow):
        return found("Q_bep", efficiency.peak_flow, "peak", *efficiency.sources)
    return None


def maker_curves(entry: Pump, index: int, data: PumpData | None) -> MakerCurves:
    """`data` is the entry's own table or a catalogue's pump; without it the entry has polynomials."""
    path = f"pumps[{index}].{'curve' if entry.curve else 'catalog'}"
    if data is None:
        assert entry.curve and entry.curve.polynomial
        head, efficiency, npsh = _polynomial_curves(entry.curve.polynomial, index)
    else:
        head, efficiency, npsh = _tabled_curves(data, entry.curve.fit if entry.curve else "pchip", path)
    # The efficiency of a single point stands for the whole of its modelled curve.
    is_single = efficiency and head.method == "one_point"
    if value := entry.efficiency or (
        found("eta_0", efficiency.values[0], "one_point", *efficiency.sources) if efficiency and is_single else None
    ):
        efficiency = Constant(symbol="eta_0", method="given", low=head.low, high=head.high, value=value)
    facts = {
        name: _from_table(data, path, symbol, getattr(data, name)) if data else None
        for name, symbol in (
            ("speed", "N"),
            ("impeller", "D_r"),
            ("stages", "n_e"),
            ("price", "C_u"),
            ("rated_power", "P_n"),
            ("max_suction_lift", "H_lim0"),
        )
    }
    return MakerCurves(
        data,
        head,
        efficiency,
        npsh,
        speed=facts["speed"] or entry.speed,
        impeller=facts["impeller"] or entry.impeller,
        stages=facts["stages"] or entry.stages,
        price=facts["price"],
        rated_power=facts["rated_power"],
        best_flow=_best_flow(entry, index, head, efficiency),
        max_suction_lift=facts["max_suction_lift"],
    )


@dataclass(frozen=True, eq=False)
class WaterCurves:
    """The maker's curves under the affinity laws.

    `needed` is the speed or impeller that `auto` would have taken, where that is out of bounds and was not applied:
    infinite if nothing reaches the duty, and zero if nothing comes down to it.
    """

    maker: MakerCurves
    run_speed: float | None = None
    trim_to: float | None = None
    sarbu_borza: bool = False
    needed: float | None = None
    is_set_to_fill: bool = False

    @property
    def speed(self) -> float | None:
        return self.run_speed or self.maker.speed

    @property
    def impeller(self) -> float | None:
        return self.trim_to or self.maker.impeller

    @cached_property
    def speed_ratio(self) -> float | None:
        return laws.speed_ratio(self.run_speed, self.maker.speed) if self.run_speed else None

    @cached_property
    def trim_ratio(self) -> float | None:
        return laws.trim_ratio(self.trim_to, self.maker.impeller) if self.trim_to else None

    @cached_property
    def ratio(self) -> float | None:
        if self.speed_ratio and self.trim_ratio:
            return laws.similarity_ratio(self.speed_ratio, self.trim_ratio)
        single = self.speed_ratio or self.trim_ratio
        return called("r", single) if single else None

    def scaled(self, maker_flow: float) -> float:
        return laws.similar_flow(maker_flow, self.ratio) if self.ratio else maker_flow

    def maker_flow(self, flow: float) -> float:
        return laws.corresponding_flow(flow, self.ratio) if self.ratio else flow

    @cached_property
    def best_flow(self) -> float | None:
        return called("Q_bep", self.scaled(self.maker.best_flow)) if self.maker.best_flow else None

    @cached_property
    def best_head(self) -> float | None:
        return self._scaled_head(self.maker.best_flow) if self.maker.best_flow else None

    def _scaled_head(self, maker_flow: float) -> float:
        head = self.maker.head.at(maker_flow)
        return laws.similar_head(head, self.ratio) if self.ratio else head

    def covers(self, flow: float) -> bool:
        return self.maker.head.covers(self.maker_flow(float(flow)))

    def head(self, flow: float) -> float:
        return self._scaled_head(self.maker_flow(flow))

    def efficiency(self, flow: float, *, extended: bool = False) -> float | None:
        curve, at = self.maker.efficiency, self.maker_flow(flow)
        if curve is None or not (curve.covers(at) or (extended and at > curve.high)):
            return None
        efficiency = curve.at(at)
        if self.sarbu_borza and self.speed_ratio:
            efficiency = laws.sarbu_borza(efficiency, self.speed_ratio)
        return efficiency if 1e-6 < efficiency <= 1 else None

    def npsh_required(self, flow: float) -> float | None:
        """A trim leaves the impeller's eye as it is, so only the speed scales this curve."""
        ratio, curve = self.speed_ratio, self.maker.npsh
        at = laws.corresponding_flow(flow, ratio) if ratio else flow
        if curve is None or not curve.covers(at) or (required := curve.at(at)) <= 0:
            return None
        return laws.similar_npsh(required, ratio) if ratio else required


def at_top_speed(water: WaterCurves, house: PumpHouse) -> WaterCurves:
    """On a drive, at the greatest speed that it may give."""
    if house.drive is None or water.maker.speed is None:
        return water
    ratio = house.drive.ratios(water.maker.speed)[1]
    speed = found("N", ratio * water.maker.speed, "held_max", house.drive.max_speed, water.maker.speed)
    return replace(water, run_speed=None if ratio == 1 else speed)
