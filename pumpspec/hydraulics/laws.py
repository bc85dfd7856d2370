"""The law of each kind of link, on arrays: the head that it loses at a flow, and the slope of that loss.

An array has a row for each state and a column for each link. Flows are in m³/s, heads in m, and slopes in s/m².
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import wrightomega

from pumpspec.hydraulics.settings import Array, Mask, PumpCurve
from pumpspec.network.links import LossLaw
from pumpspec.network.nodes import OutletNode
from pumpspec.physics.losses import LAMINAR_REYNOLDS, TURBULENT_REYNOLDS, laminar_friction, transition_friction

# A flow is taken as no smaller than this, in m³/s, so that a loss can be divided by it.
_TINY_FLOW = 1e-30
# The slope of a pump's curve is measured over this share of its greatest flow.
_PUMP_STEP = 1e-7
_LOG10_SCALE = 2 / math.log(10)


def colebrook_friction(reynolds: Array, relative_roughness: Array) -> tuple[Array, Array]:
    """Return the root f of Colebrook's equation, and its logarithmic slope d(ln f)/d(ln Re).

    The root is exact: the equation has a closed form in Wright's ω function. `fluids.friction.Colebrook` gives 0.02217
    at Re 100,000 and ε/D 0.001:

    >>> round(float(colebrook_friction(np.array(1e5), np.array(0.001))[0]), 5)
    0.02217
    """
    viscous_term = 2.51 * _LOG10_SCALE / reynolds
    omega = wrightomega(relative_roughness / 3.7 / viscous_term - np.log(viscous_term))
    return (_LOG10_SCALE * np.log(viscous_term * omega)) ** -2, -2 / (1 + omega)


def darcy_friction(reynolds: Array, relative_roughness: Array) -> tuple[Array, Array]:
    """Return Darcy's friction factor in any regime, and its logarithmic slope d(ln f)/d(ln Re).

    It is `physics.losses.friction_factor` on arrays.
    """
    factor, slope = colebrook_friction(np.maximum(reynolds, TURBULENT_REYNOLDS), relative_roughness)
    is_turbulent = reynolds >= TURBULENT_REYNOLDS
    if is_turbulent.all():
        return factor, slope
    is_laminar = reynolds <= LAMINAR_REYNOLDS
    between = transition_friction.function(reynolds, factor)
    rise_per_reynolds = transition_friction.function(reynolds + 1, factor) - between
    slower = np.where(is_laminar, laminar_friction.function(reynolds), between)
    slower_slope = np.where(is_laminar, -1.0, rise_per_reynolds * reynolds / slower)
    return np.where(is_turbulent, factor, slower), np.where(is_turbulent, slope, slower_slope)


class PipeLaws:
    """The loss laws of a row of links, each when new and when aged."""

    def __init__(self, new: Sequence[LossLaw], aged: Sequence[LossLaw]) -> None:
        self._orders = max(len(law.polynomial) for law in (*new, *aged))
        self._has_darcy = any(law.wall for law in (*new, *aged))
        # By term, then by age, then by link.
        self._terms = np.array([[self._terms_of(law) for law in laws] for laws in (new, aged)]).transpose(2, 0, 1)

    def _terms_of(self, law: LossLaw) -> list[float]:
        padding = [0.0] * (self._orders - len(law.polynomial))
        return [law.resistance, law.exponent, *(law.wall or (0.0, 0.0)), *law.polynomial, *padding]

    def losses(self, flows: Array, aged: Mask) -> tuple[Array, Array]:
        """Return each link's loss and slope at these flows through one copy. `aged` has a value for each state."""
        resistance, exponent, reynolds_per_flow, relative_roughness, *polynomial = self._terms[:, aged.astype(np.intp)]
        size = np.maximum(np.abs(flows), _TINY_FLOW)
        loss_per_flow = resistance * size ** (exponent - 1)
        if self._has_darcy:
            is_darcy = reynolds_per_flow > 0
            factor, factor_slope = darcy_friction((reynolds_per_flow * size)[is_darcy], relative_roughness[is_darcy])
            loss_per_flow[is_darcy] *= factor
            exponent[is_darcy] += factor_slope
        slope = exponent * loss_per_flow
        for power, coefficient in enumerate(polynomial):
            term = coefficient * size**power
            loss_per_flow += term
            slope += (power + 1) * term
        return loss_per_flow * flows, slope


class OutletLaws:
    """The emitter laws of a row of outlets. Each acts as a link from its node to a head of zero."""

    def __init__(self, outlets: Sequence[OutletNode]) -> None:
        self.elevations = np.array([outlet.elevation for outlet in outlets])
        self._coefficients = np.array([outlet.coefficient for outlet in outlets])
        self._exponents = np.array([outlet.exponent for outlet in outlets])

    def losses(self, flows: Array) -> tuple[Array, Array]:
        """Return the head that each outlet needs to pass its flow, and the slope of that head."""
        size = np.maximum(flows, _TINY_FLOW)
        pressure_head = (size / self._coefficients) ** (1 / self._exponents)
        return self.elevations + np.where(flows > 0, pressure_head, 0), pressure_head / size / self._exponents

    def flows(self, heads: Array) -> Array:
        """Return what each outlet passes under its head, which is nothing if it stands above that head."""
        flows: Array = self._coefficients * np.maximum(heads - self.elevations, 0) ** self._exponents
        return flows


def pump_head(curve: PumpCurve, flow: float) -> tuple[float, float]:
    """Return a pump's head at a flow, and the slope dH/dQ of its curve, without reading past the end of its data."""
    flow = min(max(flow, curve.low), curve.high)
    step = _PUMP_STEP * curve.high
    beside = flow + step if flow + step <= curve.high else max(flow - step, curve.low)
    head = curve.head(flow)
    return head, (curve.head(beside) - head) / (beside - flow) if beside != flow else 0.0
