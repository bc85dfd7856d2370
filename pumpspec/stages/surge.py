"""Screens the discharge line for water hammer after a trip of the running pumps."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated

from pumpspec.physics import heads
from pumpspec.physics import surge as formulas
from pumpspec.physics.formula import summed, total
from pumpspec.physics.traced import called, found, tabled
from pumpspec.stages.cases import Branch, Case
from pumpspec.stages.installation import Installation
from pumpspec.stages.profile import Station, discharge_stations, surface_head
from pumpspec.stages.published import Published

SCREENED_FROM_LENGTH = 100


@dataclass(frozen=True, slots=True)
class Extremes:
    station: Station
    rise: float
    peak: float
    trough: float


@dataclass(frozen=True)
class SurgeScreening:
    """`missing` is the spec path that would make the screening possible."""

    celerity: Annotated[float | None, Published("Of the whole line, m/s.")]
    period: Annotated[float | None, Published("2L/a, s.")]
    stopping_time: Annotated[float | None, Published("s.")]
    head_rise: Annotated[float | None, Published("Rise and fall about the static head, at the pump, m.")]
    missing: str | None = None
    extremes: tuple[Extremes, ...] = ()
    critical_length: float | None = None

    @property
    def is_fast(self) -> bool:
        return (self.stopping_time or 0) <= (self.period or 0)


def is_screened(installation: Installation) -> bool:
    return (
        installation.spec.surge is not None
        or sum(run.pipe.length for run in installation.discharge) > SCREENED_FROM_LENGTH
    )


def _missing(installation: Installation) -> str | None:
    for run in (run for run in installation.discharge if run.pipe.length):
        if not (run.wall and run.modulus):
            return f"{run.path}.{'elastic_modulus' if run.wall else 'wall'}"
    return None if installation.liquid.bulk_modulus else "fluid.bulk_modulus"


def _stopping_time(installation: Installation, length: float, velocity: float, head: float) -> float:
    stated = installation.spec.surge.stopping_time if installation.spec.surge else None
    if stated is not None:
        return stated
    if head <= 0:
        # The estimate needs a lift to brake the column; an instant stop is the worst there is.
        return found("T_s", 0, "no_lift", head)
    factor = tabled("k_M", formulas.length_coefficient(length), "mendiluce", length)
    slope = formulas.slope_coefficient(head, length)
    return formulas.stopping_time(slope, factor, length, velocity, installation.site.gravity, head)


def _with_knee(stations: list[Station], knee: float) -> list[Station]:
    """Where the wave starts to fade, a sloping pipe can be worse off than at either of its ends."""
    for position, (start, end) in enumerate(pairwise(stations), 1):
        if start.surveyed and end.surveyed and end.is_end and start.distance < knee < end.distance:
            along = (knee - start.distance) / (end.distance - start.distance)
            height = start.elevation + along * (end.elevation - start.elevation)
            elevation = found("z", height, "along_pipe", start.elevation, end.elevation)
            point = replace(start, distance=knee, elevation=elevation, is_knee=True, is_repeat=False)
            return [*stations[:position], point, *stations[position:]]
    return stations


def screen_surge(case: Case, branch: Branch | None) -> SurgeScreening:
    installation = case.system.installation
    missing = _missing(installation)
    if missing or branch is None:
        return SurgeScreening(None, None, None, None, missing)
    liquid, gravity = installation.liquid, installation.site.gravity
    flows = [flow for flow in branch.system.discharge if flow.run.pipe.length]
    length = total("L_r", [flow.run.pipe.length for flow in flows])
    speeds = [
        formulas.celerity(liquid.bulk_modulus, liquid.density, f.run.bore, f.run.modulus, f.run.wall) for f in flows
    ]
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
    time = _stopping_time(installation, length, velocity, branch.system.head)
    rise = (
        formulas.joukowsky(celerity, velocity, gravity)
        if time <= period
        else formulas.michaud(length, velocity, gravity, time)
    )
    fading = formulas.critical_length(length, celerity, time)
    static, weight = surface_head(installation, "discharge", case.discharge_level), liquid.specific_weight
    submerged = branch.suction.level if branch.suction and branch.suction.level_by_pump is not None else None
    extremes = []
    for station in _with_knee(discharge_stations(case, branch), length - fading):
        local = rise
        if station.distance and fading:
            to_outlet = found("x_L", max(length - station.distance, 0), "distance", length)
            local = formulas.rise_along_line(rise, to_outlet, fading)
        # The pipe of a submersible pump climbs at least to the water's surface, where it has less pressure to lose.
        high = (
            max(station.elevation, submerged) if submerged is not None and not station.distance else station.elevation
        )
        peak = heads.raised_pressure(static, local, station.elevation, weight)
        extremes.append(Extremes(station, local, peak, heads.lowered_pressure(static, local, high, weight)))
    return SurgeScreening(celerity, period, time, rise, None, tuple(extremes), fading)


def base_surge(case: Case) -> SurgeScreening | None:
    if not is_screened(case.system.installation):
        return None
    return screen_surge(case, case.busiest_branch)
