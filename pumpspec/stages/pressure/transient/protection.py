"""The devices: what they do in the base case, and what to buy for every case and scenario."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from pumpspec.physics import heads
from pumpspec.physics import surge as formulas
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.pressure.steady import shut_stations
from pumpspec.stages.pressure.transient.event import Event
from pumpspec.stages.published import Published
from pumpspec.tracing.numbers import called, found, tabled

# The usual PN classes, in bar.
_CLASSES = (10, 16, 25, 40, 63, 100, 160, 250, 400)


@dataclass(frozen=True)
class AirVesselDesign:
    """`most_air` is that of any case, and `case` the one that has it."""

    air_volume: Annotated[float, Published("While the base case runs; 0 if `auto` finds that none is needed, m³.")]
    min_air: Annotated[float, Published("m³.")]
    max_air: Annotated[float, Published("m³.")]
    total_volume: Annotated[float, Published("As given, or 1.2 × the most air of any case and scenario, m³.")]
    precharge: Annotated[float | None, Published("Gauge pressure of its air when it holds no liquid, Pa.")] = None
    max_pressure: Annotated[float | None, Published("Gauge, in any case, shut-off included, Pa.")] = None
    pressure_class: Annotated[float | None, Published("The least usual PN that holds it, Pa.")] = None
    most_air: float | None = None
    case: Case | None = None


@dataclass(frozen=True)
class OneWayTankDesign:
    distance: Annotated[float, Published("m.")]
    drawn: Annotated[float, Published("m³.")]
    max_drawn: Annotated[float, Published("In any case and scenario, m³.")]
    level: float
    area: float
    stored: float


@dataclass(frozen=True)
class AirValve:
    distance: Annotated[float, Published("m.")]
    air: Annotated[float, Published("The most in the pipe at one time, m³.")]
    max_air: Annotated[float, Published("In any case and scenario, m³.")]
    max_inflow: Annotated[float, Published("Of air, in any case and scenario, m³/s.")]
    elevation: float


def _vessel_pressure(event: Event) -> float:
    case, node = event.case, event.main.vessel_node
    shut = shut_stations(case, case.system.route(case.system.pipework.ends[0]).points[:1])
    weight, elevation = case.system.conditions.liquid.specific_weight, float(event.trip.elevations[node])
    peak = float(event.outcome.highest[node])
    if shut and shut[0].head > peak:
        return found(
            "p_ves", heads.gauge_pressure(float(shut[0].head), elevation, weight), "shut_line", *case.units[0].sources
        )
    return event.traced("p_ves", heads.gauge_pressure(peak, elevation, weight))


def air_vessel(base: Event, every: Sequence[Event]) -> AirVesselDesign | None:
    if (stated := base.main.surge.air_vessel) is None:
        return None
    if base.air is None:
        none = found("V_a", 0, "no_vessel")
        return AirVesselDesign(none, called("V_amin", none), called("V_amax", none), called("V_ves", none))
    every = [event for event in every if event.trip.vessel]
    swung, rested = max(every, key=lambda e: e.outcome.most_air), max(every, key=lambda e: e.air_at_rest)
    most: float
    # The air warms again once the line is still. On a main that is mostly friction, it then outgrows the swing.
    if rested.air_at_rest > formulas.vessel_volume(swung.outcome.most_air):
        case, most = rested.case, found("V_amax", rested.air_at_rest, "isothermal", base.air)
    else:
        # Its inputs stop short of that case's flow, which the memorial would derive on the way.
        inputs = swung.reaches, swung.step, swung.duration, swung.air, stated.exponent
        case, most = swung.case, found("V_amax", swung.outcome.most_air, "characteristics", *inputs)
    total = stated.total_volume or formulas.vessel_volume(most)
    atmosphere = base.case.system.conditions.site.atmospheric_pressure
    running = found("p_run", base.main.vessel_pressure(base.start) - atmosphere, "steady_state")
    pressure = max(map(_vessel_pressure, every))
    bars = next((bars for bars in _CLASSES if bars * 1e5 >= pressure), None)
    return AirVesselDesign(
        base.air,
        base.traced("V_amin", base.outcome.least_air),
        base.traced("V_amax", base.outcome.most_air),
        total,
        formulas.precharge(running, atmosphere, base.air, total),
        pressure,
        tabled("PN", bars * 1e5, "pn_classes", pressure) if bars else None,
        most,
        case,
    )


def one_way_tanks(base: Event, every: Sequence[Event]) -> tuple[OneWayTankDesign, ...]:
    """A scenario's tank is the same one if it stands at the same distance."""
    drawn = [
        (tank.distance, event.traced("V_d", volume))
        for event in every
        for tank, volume in zip(event.main.surge.one_way_tanks, event.drawn, strict=True)
    ]
    return tuple(
        OneWayTankDesign(
            tank.distance,
            base.traced("V_d", base.drawn[n]),
            max(volume for distance, volume in drawn if distance == tank.distance),
            tank.level,
            base.trip.tanks[n].area,
            base.stored[n],
        )
        for n, tank in enumerate(base.main.surge.one_way_tanks)
    )


def air_valves(base: Event, every: Sequence[Event]) -> tuple[AirValve, ...]:
    def valve(distance: float, node: int) -> AirValve:
        own = [(e, e.main.surge.air_valves.index(distance)) for e in every if distance in e.main.surge.air_valves]
        return AirValve(
            distance,
            base.traced("V_air", base.outcome.pockets[node]),
            max(e.traced("V_air", e.outcome.pockets[e.trip.air_valves[n]]) for e, n in own),
            max(e.traced("Q_air", e.outcome.air_inflows[n]) for e, n in own),
            float(base.trip.elevations[node]),
        )

    return tuple(map(valve, base.main.surge.air_valves, base.trip.air_valves))
