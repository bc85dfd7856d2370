"""Screens the discharge for water hammer by Mendiluce's method, which the memorial keeps as a cross-check."""

from dataclasses import dataclass
from typing import Annotated

from pumpspec.physics import heads
from pumpspec.physics import surge as formulas
from pumpspec.spec.models.surge import Surge
from pumpspec.stages.losses.geometry import LONG_LINE, Point
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.operation.cases import Lane
from pumpspec.stages.properties import Liquid
from pumpspec.stages.published import Published
from pumpspec.stages.system_curve.system import System
from pumpspec.tracing.formula import summed, total
from pumpspec.tracing.numbers import called, found, tabled


@dataclass(frozen=True, slots=True)
class Extremes:
    """The `rise` of head at a point, in m, and the gauge pressures at its `peak` and its `trough`, in Pa."""

    point: Point
    rise: float
    peak: float
    trough: float


@dataclass(frozen=True)
class Screening:
    """The screening of one lane.

    If it cannot be made, `missing` is the spec path of what it lacks, `discharge` if the line ends in no one tank, or
    `surge.air_valves` if it runs part full past one of them.
    """

    celerity: Annotated[float | None, Published("Of the whole line, m/s.")]
    period: Annotated[float | None, Published("2L/a, s.")]
    stopping_time: Annotated[float | None, Published("s.")]
    head_rise: Annotated[float | None, Published("Rise and fall about the static head, at the pump, m.")]
    missing: str | None = None
    extremes: tuple[Extremes, ...] = ()

    @property
    def is_fast(self) -> bool:
        """Return whether the flow stops before the wave has come back, so that the rise is Joukowsky's."""
        return (self.stopping_time or 0) <= (self.period or 0)


def is_screened(system: System, surge: Surge | None) -> bool:
    """Return whether the line needs a surge study: it is long, or the spec has a `surge` section."""
    return surge is not None or any(system.route(end).length > LONG_LINE for end in system.pipework.ends)


def pipe_celerity(run: PipeRun, liquid: Liquid) -> float:
    return run.pipe.celerity or formulas.celerity(liquid.bulk_modulus, liquid.density, run.bore, run.modulus, run.wall)


def missing_input(system: System) -> str | None:
    """Return what `Screening.missing` holds, or None if a surge study can be made."""
    if system.pipework.discharge and system.pipework.discharge.kind not in ("level", "returns"):
        return "discharge"
    if system.pipework.vents:
        return "surge.air_valves"
    computed = [run for run in system.pipework.trunk if run.pipe.length and not run.pipe.celerity]
    for run in computed:
        if not (run.wall and run.modulus):
            return f"{run.path}.{'elastic_modulus' if run.wall else 'wall'}"
    return None if system.conditions.liquid.bulk_modulus or not computed else "fluid.bulk_modulus"


def _stopping_time(stated: float | None, length: float, velocity: float, gravity: float, head: float) -> float:
    if stated is not None:
        return stated
    if head <= 0:
        # The estimate needs a lift to brake the column; an instant stop is the worst there is.
        return found("T_s", 0, "no_lift", head)
    factor = tabled("k_M", formulas.length_coefficient(length), "mendiluce", length)
    slope = formulas.slope_coefficient(head, length)
    return formulas.stopping_time(slope, factor, length, velocity, gravity, head)


def screen_surge(system: System, lane: Lane, stopping_time: float | None) -> Screening:
    """Return the screening of a lane, with the spec's `stopping_time` in s or else with Mendiluce's estimate."""
    liquid, gravity = system.conditions.liquid, system.conditions.site.gravity
    flows = [flow for flow in lane.system.discharge if flow.run.pipe.length]
    length = total("L_r", [flow.run.pipe.length for flow in flows])
    speeds = [pipe_celerity(flow.run, liquid) for flow in flows]
    velocities = [flow.velocity for flow in flows if flow.velocity is not None]
    celerity, velocity = speeds[0], called("v_m", velocities[0])
    if len(flows) > 1:
        lengths = [flow.run.pipe.length for flow in flows]
        celerity = formulas.equivalent_celerity(
            length, summed(formulas.travel_time, list(zip(lengths, speeds, strict=True)))
        )
        velocity = summed(
            formulas.velocity_by_length, [(*each, length) for each in zip(lengths, velocities, strict=True)]
        )
    period = formulas.period(length, celerity)
    time = _stopping_time(stopping_time, length, velocity, gravity, lane.system.head)
    rise = (
        formulas.joukowsky(celerity, velocity, gravity)
        if time <= period
        else formulas.michaud(length, velocity, gravity, time)
    )
    fading = formulas.critical_length(length, celerity, time)
    (end,) = system.pipework.ends
    static, weight = system.end_head(end), liquid.specific_weight
    submerged = lane.suction.level if lane.suction and lane.suction.level_by_pump is not None else None
    extremes = []
    # Where the wave starts to fade, a sloping pipe can be worse off than at either of its ends.
    for point in system.route(end).with_knee(length - fading, rise):
        local = rise
        if point.distance and fading:
            to_outlet = found("x_L", max(length - point.distance, 0), "distance", length)
            local = formulas.rise_along_line(rise, to_outlet, fading)
        # The pipe of a submersible pump climbs at least to the water's surface, where it has less pressure to lose.
        high = max(point.elevation, submerged) if submerged is not None and not point.distance else point.elevation
        peak = heads.raised_pressure(static, local, point.floor, weight)
        extremes.append(Extremes(point, local, peak, heads.lowered_pressure(static, local, high, weight)))
    return Screening(celerity, period, time, rise, None, tuple(extremes))
