"""Builds a pump's curves for water: as its maker gives them, and as they are at another speed or impeller."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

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

# The flows at which efficiency is worked out from a table of power, where the table's own flows will not do.
_DERIVED_POINTS = 41
_FEWEST_POWER_POINTS = 4
# The peak of a polynomial that could be a pump's lies within these bounds. Head and NPSH are in m.
_HEAD_PEAKS, _EFFICIENCY_PEAKS, _NPSH_PEAKS = (0, 5000), (0.02, 1), (0, 200)
_PERCENT = 0.01
# An efficiency up to this counts as none, since a shaft power would be divided by it.
_NO_EFFICIENCY = 1e-6

# The head curve, the efficiency curve and the curve of NPSH required.
_Curves: TypeAlias = tuple[FittedCurve, FittedCurve | None, FittedCurve | None]


@dataclass(frozen=True, eq=False)
class MakerCurves:
    """A pump's curves for water at the maker's speed and impeller, in SI and rpm.

    `data` is the table that they come from, and None for polynomials. What the maker does not give is None.
    """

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
        """Return the efficiency if a single value stands for every flow, and otherwise None."""
        return self.efficiency.value if isinstance(self.efficiency, Constant) else None

    @property
    def is_modelled(self) -> bool:
        """Return whether the curve comes from a model: from one point, or from the `generic` family."""
        return self.head.method == "one_point" or bool(self.data and self.data.modelled)


def _from_table(data: PumpData, path: str, symbol: str, value: float | None) -> float | None:
    """Return a value of a pump's table, traced to its line of the file or to the `generic` family."""
    if value is None:
        return None
    if data.modelled:
        return tabled(symbol, value, "generic")
    return Traced(value, Given(path, "", data.file, data.line), symbol)


def _efficiency_points(data: PumpData, head: FittedCurve) -> Points:
    """Return the table's efficiencies, or else those that follow from its shaft power with water, or else none."""
    if data.efficiency.values:
        return data.efficiency
    if not data.power.values:
        return Points()
    flows = data.power.flows
    power = through("P", flows, data.power.values, "pchip", None)
    if len(flows) < _FEWEST_POWER_POINTS or flows != data.head.flows:
        # Efficiency is too curved to interpolate between few points; power is nearly straight.
        low, high = max(power.low, head.low), min(power.high, head.high)
        if low > high:
            return Points()
        flows = tuple(np.linspace(low, high, _DERIVED_POINTS if low < high else 1).tolist())
    # At an efficiency of 1, the shaft power is the hydraulic power.
    return Points(flows, tuple(laws.shaft_power(flow, head.at(flow), 1, MCA) / power.at(flow) for flow in flows))


def _tabled_curves(data: PumpData, fit: str, path: str) -> _Curves:
    """Return the curves of a table of points. Head and efficiency take the `fit`; NPSH is always interpolated."""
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


def _polynomial_curves(stated: CurvePolynomial, index: int) -> _Curves:
    """Return the curves that the spec gives as polynomials. Raises `Invalid` for one that cannot be a pump's."""

    def curve(name: str, symbol: str, unit: float, peaks: tuple[float, float]) -> FittedCurve | None:
        coefficients = getattr(stated, name)
        if coefficients is None:
            return None
        printed = printed_coefficients(symbol, "a", coefficients, stated.flow_unit[1], unit)
        polynomial = Polynomial(symbol=symbol, method="given", low=0.0, high=float(stated.max_flow), printed=printed)
        values = [polynomial.at(flow) for flow in polynomial.turning_flows]
        has_likely_peak = peaks[0] < max(values) <= peaks[1]
        # A head curve has to end under its peak, and not under zero.
        has_likely_end = name != "head" or 0 <= values[-1] < max(values)
        if not (has_likely_peak and has_likely_end):
            shown = msg(" to ").join(msg("{value:.4g}", value=value / unit) for value in (values[0], values[-1]))
            message = msg("cannot be a pump's: from zero to `max_flow` it goes from {shown}", shown=shown)
            advice = msg("the lowest order comes first, efficiency is in %, and `flow_unit` is the unit of Q")
            raise invalid(message, advice, ("pumps", index, "curve", "polynomial", name))
        return polynomial

    head = curve("head", "H_0", stated.head_unit[1], _HEAD_PEAKS)
    assert head
    return (
        head,
        curve("efficiency", "eta_0", _PERCENT, _EFFICIENCY_PEAKS),
        curve("npsh_required", "NPSH_0", stated.head_unit[1], _NPSH_PEAKS),
    )


def _best_flow(entry: Pump, index: int, head: FittedCurve, efficiency: FittedCurve | None) -> float | None:
    """Return the best-efficiency flow: as given, or else at the peak of the efficiency curve, or else None.

    Raises `Invalid` if the given one is outside the head curve.
    """
    if entry.best_efficiency_flow:
        if not head.covers(entry.best_efficiency_flow):
            raise invalid(msg("is outside the flows of the head curve"), path=("pumps", index, "best_efficiency_flow"))
        return called("Q_bep", entry.best_efficiency_flow)
    if efficiency and efficiency.peaks_inside and head.covers(efficiency.peak_flow):
        return found("Q_bep", efficiency.peak_flow, "peak", *efficiency.sources)
    return None


def maker_curves(entry: Pump, index: int, data: PumpData | None) -> MakerCurves:
    """Return the maker's curves for the entry at `index`. Raises `Invalid` if they cannot be a pump's.

    `data` is the entry's own table or a catalogue's pump; without it the entry has polynomials.
    The speed, impeller and stages of a table come before the entry's.
    """
    path = f"pumps[{index}].{'curve' if entry.curve else 'catalog'}"
    if data is None:
        assert entry.curve and entry.curve.polynomial
        head, efficiency, npsh = _polynomial_curves(entry.curve.polynomial, index)
    else:
        head, efficiency, npsh = _tabled_curves(data, entry.curve.fit if entry.curve else "pchip", path)
    constant = entry.efficiency
    if not constant and efficiency and head.method == "one_point":
        # The efficiency of a single point stands for the whole of its modelled curve.
        constant = found("eta_0", efficiency.values[0], "one_point", *efficiency.sources)
    if constant:
        efficiency = Constant(symbol="eta_0", method="given", low=head.low, high=head.high, value=constant)

    def table_value(name: str, symbol: str) -> float | None:
        return _from_table(data, path, symbol, getattr(data, name)) if data else None

    return MakerCurves(
        data,
        head,
        efficiency,
        npsh,
        speed=table_value("speed", "N") or entry.speed,
        impeller=table_value("impeller", "D_r") or entry.impeller,
        stages=table_value("stages", "n_e") or entry.stages,
        price=table_value("price", "C_u"),
        rated_power=table_value("rated_power", "P_n"),
        best_flow=_best_flow(entry, index, head, efficiency),
        max_suction_lift=table_value("max_suction_lift", "H_lim0"),
    )


@dataclass(frozen=True, eq=False)
class WaterCurves:
    """The maker's curves under the affinity laws, at `run_speed` in rpm and an impeller of `trim_to` in m.

    Where either is None, the maker's holds. Flows are in m³/s. `needed` is the speed or impeller that `auto` would have
    taken, where that is out of bounds and was not applied: infinite if nothing reaches the duty, and zero if nothing
    comes down to it.
    """

    maker: MakerCurves
    run_speed: float | None = None
    trim_to: float | None = None
    # Corrects the efficiency for the change of speed, by Sarbu and Borza's formula.
    sarbu_borza: bool = False
    needed: float | None = None
    # `auto` chose the speed or impeller to fill the line over its crest, which takes more than the duty does.
    is_set_to_fill: bool = False
    # The speed as the spec gives it, if that is a share of the curve's. With no speed known, there is no `run_speed`.
    speed_share: float | None = None
    # The scenario whose hardest case set an `auto` speed or trim, if the base case did not. It may be `base`.
    set_for: str | None = None

    @property
    def speed(self) -> float | None:
        return self.run_speed or self.maker.speed

    @property
    def impeller(self) -> float | None:
        return self.trim_to or self.maker.impeller

    @cached_property
    def speed_ratio(self) -> float | None:
        if self.run_speed:
            return laws.speed_ratio(self.run_speed, self.maker.speed)
        return called("r_N", self.speed_share) if self.speed_share else None

    @cached_property
    def trim_ratio(self) -> float | None:
        return laws.trim_ratio(self.trim_to, self.maker.impeller) if self.trim_to else None

    @cached_property
    def ratio(self) -> float | None:
        """Return the affinity ratio of speed and trim together, or None if neither is changed."""
        if self.speed_ratio and self.trim_ratio:
            return laws.similarity_ratio(self.speed_ratio, self.trim_ratio)
        single = self.speed_ratio or self.trim_ratio
        return called("r", single) if single else None

    def scaled(self, maker_flow: float) -> float:
        """Return the flow at this speed and trim that corresponds to a flow on the maker's curve."""
        return laws.similar_flow(maker_flow, self.ratio) if self.ratio else maker_flow

    def maker_flow(self, flow: float) -> float:
        """Return the flow on the maker's curve that corresponds to a flow at this speed and trim."""
        return laws.corresponding_flow(flow, self.ratio) if self.ratio else flow

    @cached_property
    def best_flow(self) -> float | None:
        """Return the best-efficiency flow, or None if the data do not show it."""
        return called("Q_bep", self.scaled(self.maker.best_flow)) if self.maker.best_flow else None

    @cached_property
    def best_head(self) -> float | None:
        """Return the head at the best-efficiency flow, in m, or None if that flow is not known."""
        return self._scaled_head(self.maker.best_flow) if self.maker.best_flow else None

    def _scaled_head(self, maker_flow: float) -> float:
        head = self.maker.head.at(maker_flow)
        return laws.similar_head(head, self.ratio) if self.ratio else head

    def covers(self, flow: float) -> bool:
        """Return whether a flow lies within the head curve's data."""
        return self.maker.head.covers(self.maker_flow(float(flow)))

    def head(self, flow: float) -> float:
        """Return the head at a flow, in m."""
        return self._scaled_head(self.maker_flow(flow))

    def efficiency(self, flow: float, *, extended: bool = False) -> float | None:
        """Return the efficiency at a flow, or None outside its data or where it is not between 0 and 1.

        If `extended`, the curve is also read past its greatest flow.
        """
        curve = self.maker.efficiency
        maker_flow = self.maker_flow(flow)
        if curve is None or not (curve.covers(maker_flow) or (extended and maker_flow > curve.high)):
            return None
        efficiency = curve.at(maker_flow)
        if self.sarbu_borza and self.speed_ratio:
            efficiency = laws.sarbu_borza(efficiency, self.speed_ratio)
        return efficiency if _NO_EFFICIENCY < efficiency <= 1 else None

    def npsh_required(self, flow: float) -> float | None:
        """Return the NPSH required at a flow, in m, or None outside its data or where it is not positive.

        A trim leaves the impeller's eye as it is, so only the speed scales this curve.
        """
        curve, ratio = self.maker.npsh, self.speed_ratio
        maker_flow = laws.corresponding_flow(flow, ratio) if ratio else flow
        if curve is None or not curve.covers(maker_flow):
            return None
        required = curve.at(maker_flow)
        if required <= 0:
            return None
        return laws.similar_npsh(required, ratio) if ratio else required


def at_top_speed(water: WaterCurves, house: PumpHouse) -> WaterCurves:
    """Return the curves at the greatest speed that a drive may give, or unchanged with no drive or no known speed."""
    if house.drive is None or water.maker.speed is None:
        return water
    _, ratio = house.drive.ratios(water.maker.speed)
    speed = found("N", ratio * water.maker.speed, "held_max", house.drive.max_speed, water.maker.speed)
    return replace(water, run_speed=None if ratio == 1 else speed)
