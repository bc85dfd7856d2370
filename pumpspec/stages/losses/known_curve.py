"""A system curve that the spec gives, in place of a discharge to work it out from."""

from dataclasses import dataclass
from functools import cached_property

from pumpspec.network.links import LossLaw
from pumpspec.physics import heads
from pumpspec.physics.curves import printed_coefficients
from pumpspec.spec.models.methods import KnownSystem
from pumpspec.stages.losses.pipes import LossBasis
from pumpspec.tracing.formula import polynomial
from pumpspec.tracing.numbers import called
from pumpspec.units import HOUR


@dataclass(frozen=True, eq=False)
class KnownCurve:
    """The `stated` curve: a polynomial, or a static head and one loss that grows with the square of the flow."""

    stated: KnownSystem
    basis: LossBasis

    @cached_property
    def _coefficients(self) -> tuple[float, ...]:
        """Return the polynomial's coefficients for a flow in m³/h and a head in m, lowest order first."""
        stated = self.stated
        assert stated.polynomial and stated.flow_unit
        dimension, scale = stated.head_unit
        scale /= self.basis.liquid.specific_weight if dimension == "pressure" else 1
        return printed_coefficients("H_man", "c", stated.polynomial, stated.flow_unit[1], scale)

    @cached_property
    def _loss_at_flow(self) -> tuple[float, float]:
        """Return the stated loss, in m, and the flow at which it holds."""
        assert self.stated.loss is not None
        return self.basis.as_head(self.stated.loss), self.basis.reference_flow(("system", "loss"), self.stated.at_flow)

    @cached_property
    def static_head(self) -> float:
        stated = self.stated.static_head
        return called("H_st", self._coefficients[0] if stated is None else self.basis.as_head(stated))

    @property
    def sources(self) -> tuple[float | None, ...]:
        """Return the inputs that the curve rests on, for the trace of a point found on it."""
        stated = self.stated
        return self._coefficients if stated.loss is None else (self.static_head, stated.loss, stated.at_flow)

    @property
    def law(self) -> LossLaw:
        """Return the head over the static head, as the loss of a link."""
        if self.stated.loss is None:
            return LossLaw(polynomial=tuple(c * HOUR**order for order, c in enumerate(self._coefficients) if order))
        loss, flow = self._loss_at_flow
        return LossLaw(loss / flow**2)

    def head(self, flow: float) -> float:
        """Return the head at a flow, in m."""
        if self.stated.loss is None:
            return polynomial("H_man", "Q", "c", len(self._coefficients))(flow, *self._coefficients)
        return heads.quadratic_system(flow, self.static_head, *self._loss_at_flow)
