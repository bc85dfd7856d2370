"""The `criteria` section: the limits that a design is checked against, and the checks that it waives."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Problem
from pumpspec.spec.models.base import REQUIRED, Section, as_list, assumed, key
from pumpspec.spec.values.fields import Text, Velocity, choice, number, quantity, share

# The name of every check, as a waiver gives it.
CHECKS = (
    "operating_point",
    "flow_met",
    "npsh",
    "suction_lift",
    "suction_velocity",
    "discharge_velocity",
    "operating_region",
    "motor",
    "curve_range",
    "curve_fit",
    "curve_stability",
    "curve_consistency",
    "viscosity",
    "flow_regime",
    "method_range",
    "plausibility",
    "pump_share",
    "catalog",
    "trim",
    "speed",
    "pressure_class",
    "surge",
    "high_point",
    "submergence",
    "filling",
    "delivery",
    "uniformity",
    "fire_curve",
    "cycling",
    "detention",
    "suction_pressure",
    "well_yield",
    "standby",
)
BASE_SCENARIO = "base"
_LOWEST_VELOCITY_LIMIT = 0.05  # m/s
_RunningCount = Annotated[float, number("n_p", 0, 200, whole=True)]


def _velocity(side: str, name: str, description: str, value: float) -> Any:
    """Declare the velocity limit `name` of the suction or the discharge, with a default of `value` m/s."""
    return key(
        description,
        f"{value:g} m/s",
        assumed(f"criteria.{side}_velocity.{name}", "v_lim", value),
        shown=f"{value:g} m/s",
    )


class _VelocityLimits(Section):
    """The velocities in a pipe, in m/s, above which the check warns and fails."""

    warn: Velocity
    max: Velocity

    @property
    def recommended(self) -> float:
        """Return the highest velocity that passes with no warning, in m/s.

        This is `warn`, unless the spec gives a `max` that is below the default `warn`.
        """
        return min(self.warn, self.max)

    def problems(self) -> Iterator[Problem]:
        for name in ("warn", "max"):
            if getattr(self, name) < _LOWEST_VELOCITY_LIMIT:
                yield Problem(msg("must be at least 0.05 m/s"), path=(name,))
        if self.warn > self.max and len(self.present("warn", "max")) == 2:
            yield Problem(msg("is above `max`"), path=("warn",))
        elif self.warn > self.max and self.present("warn"):
            yield Problem(
                msg("is above the default `max` of {max:g} m/s", max=self.max), msg("give `max` too"), ("warn",)
            )


class SuctionVelocity(_VelocityLimits):
    """The velocity limits of the suction pipes."""

    warn: Velocity = _velocity("suction", "warn", "Warns above it; `size: auto` stays at or under it.", 1.5)
    max: Velocity = _velocity("suction", "max", "Fails above it.", 2)


class DischargeVelocity(_VelocityLimits):
    """The velocity limits of the discharge pipes, which also have a minimum."""

    min: Velocity = _velocity("discharge", "min", "Warns below it.", 0.5)
    warn: Velocity = _velocity("discharge", "warn", "Warns above it; `size: auto` stays at or under it.", 2.5)
    max: Velocity = _velocity("discharge", "max", "Fails above it.", 3)


class OperatingRegion(Section):
    """The range in which a pump should run, in fractions of its best-efficiency flow."""

    min: Annotated[float, share("x_bep", 0, 1)] = key(
        "Least share of the best-efficiency flow.",
        "80 %",
        assumed("criteria.operating_region.min", "x_bep", 0.7),
        shown="70 %",
    )
    max: Annotated[float, share("x_bep", 1, 3)] = key(
        "Greatest share of the best-efficiency flow.",
        "110 %",
        assumed("criteria.operating_region.max", "x_bep", 1.2),
        shown="120 %",
    )


class When(Section):
    """The cases that a waiver is confined to. With neither key, it covers every case."""

    running: (
        Annotated[
            tuple[_RunningCount, ...],
            BeforeValidator(as_list, json_schema_input_type=_RunningCount | list[_RunningCount]),
        ]
        | None
    ) = key("Only the cases with this many pumps running; a list gives a count per pump entry.", 1)
    scenario: Text | None = key("Only this scenario; `base` is the spec itself.", "partida_a_frio")


class Waiver(Section):
    """A check that the engineer allows to fail, with the reason."""

    check: Annotated[str, choice(*CHECKS)] = key("The check to waive.", "npsh", REQUIRED)
    reason: Text = key("Printed in the memorial beside the waived check.", "Intertravamento no painel.", REQUIRED)
    when: When = key("Confines the waiver; the other cases still count.", {"running": 1}, When)

    def problems(self) -> Iterator[Problem]:
        if not self.reason:
            yield Problem(msg("is empty"), msg("say why the check may be waived"), ("reason",))


class Criteria(Section):
    """The `criteria` section."""

    npsh_margin: Annotated[float, quantity("M_N", "head", 0, 50)] = key(
        "Least NPSH available over the required.", "1 m", assumed("criteria.npsh_margin", "M_N", 0.6), shown="0.6 m"
    )
    npsh_ratio: Annotated[float, number("R_N", 1, 10)] = key(
        "Least ratio of NPSH available to required.", 1.2, assumed("criteria.npsh_ratio", "R_N", 1), shown="1"
    )
    pump_submergence: Annotated[float, quantity("S", "length", 0, 500)] = key(
        "Least depth of a submersible pump under the pumping level.",
        "3 m",
        assumed("criteria.pump_submergence", "S", 1),
        shown="1 m",
    )
    min_suction_pressure: Annotated[float, quantity("p_g", "gauge pressure", -100e3, 5e7)] = key(
        "Least gauge pressure at a running pump's inlet. Stating it has any source checked, not only a public main.",
        "10 mca",
        assumed("criteria.min_suction_pressure", "p_g", 0),
        shown="0 kPa",
    )
    suction_velocity: SuctionVelocity = key("Limits in the suction pipes.", {"max": "1.8 m/s"}, SuctionVelocity)
    discharge_velocity: DischargeVelocity = key("Limits in the discharge pipes.", {"min": "0.6 m/s"}, DischargeVelocity)
    operating_region: OperatingRegion = key(
        "The band round the best-efficiency flow.", {"min": "80 %"}, OperatingRegion
    )
    waive: tuple[Waiver, ...] = key(
        "Checks that stay visible but do not fail the design.", [{"check": "npsh", "reason": "Intertravamento."}], ()
    )

    def velocity(self, side: str) -> _VelocityLimits:
        """Return the velocity limits of `side`, which is `suction` or `discharge`."""
        return self.suction_velocity if side == "suction" else self.discharge_velocity
