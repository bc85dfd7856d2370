"""The surge devices: what each does in the base case, and what to buy so that it serves every case and scenario."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from pumpspec.physics import heads
from pumpspec.physics import surge as formulas
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.pressure.steady import shut_stations
from pumpspec.stages.pressure.transient.event import Event
from pumpspec.stages.pressure.transient.main import discharge_route
from pumpspec.stages.published import Published
from pumpspec.tracing.numbers import called, found, tabled

# The usual PN classes, in bar.
_PN_CLASSES = (10, 16, 25, 40, 63, 100, 160, 250, 400)
_PASCALS_PER_BAR = 1e5


@dataclass(frozen=True)
class AirVesselDesign:
    """The air vessel to buy. `most_air` is the greatest volume of air in any case, which occurs in `case`."""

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
    """A one-way tank, with the volume `stored` above the pipe and the volumes drawn from it."""

    distance: Annotated[float, Published("m.")]
    drawn: Annotated[float, Published("m³.")]
    max_drawn: Annotated[float, Published("In any case and scenario, m³.")]
    level: float
    area: float
    stored: float


@dataclass(frozen=True)
class AirValve:
    """An air valve, with the air that it has to let in."""

    distance: Annotated[float, Published("m.")]
    air: Annotated[float, Published("The most in the pipe at one time, m³.")]
    max_air: Annotated[float, Published("In any case and scenario, m³.")]
    max_inflow: Annotated[float, Published("Of air, in any case and scenario, m³/s.")]
    elevation: float


def _highest_vessel_pressure(event: Event) -> float:
    """Return the gauge pressure in the vessel, in Pa, at the peak of the surge or at shut-off, whichever is higher."""
    case, node = event.case, event.main.vessel_node
    specific_weight = case.conditions.liquid.specific_weight
    elevation = float(event.trip.elevations[node])
    peak_head = float(event.outcome.highest[node])
    shut = shut_stations(case, discharge_route(case).points[:1])
    if shut and shut[0].head > peak_head:
        pressure = heads.gauge_pressure(float(shut[0].head), elevation, specific_weight)
        return found("p_ves", pressure, "shut_line", *case.units[0].sources)
    return event.traced("p_ves", heads.gauge_pressure(peak_head, elevation, specific_weight))


def _most_air(base: Event, events: Sequence[Event], exponent: float) -> tuple[Case, float]:
    """Return the case that sizes the vessel, and its greatest volume of air, in m³."""
    in_swing = max(events, key=lambda event: event.outcome.most_air)
    at_rest = max(events, key=lambda event: event.air_at_rest)
    # The air warms again once the line is still. On a main that is mostly friction, it then outgrows the swing.
    if at_rest.air_at_rest > formulas.vessel_volume(in_swing.outcome.most_air):
        return at_rest.case, found("V_amax", at_rest.air_at_rest, "isothermal", base.air)
    # That case's flow is left out of the inputs, or the memorial would print its whole derivation here.
    inputs = in_swing.reaches, in_swing.step, in_swing.duration, in_swing.air, exponent
    return in_swing.case, found("V_amax", in_swing.outcome.most_air, "characteristics", *inputs)


def _pressure_class(pressure: float) -> float | None:
    """Return the least usual class that holds a pressure, in Pa, or None if none does."""
    for bars in _PN_CLASSES:
        if bars * _PASCALS_PER_BAR >= pressure:
            return tabled("PN", bars * _PASCALS_PER_BAR, "pn_classes", pressure)
    return None


def air_vessel(base: Event, events: Sequence[Event]) -> AirVesselDesign | None:
    """Return the vessel that serves all the `events`, or None if the spec has none.

    Its volumes are zero if the sizing found that no vessel is needed.
    """
    stated = base.main.surge.air_vessel
    if stated is None:
        return None
    if base.air is None:
        zero = found("V_a", 0, "no_vessel")
        return AirVesselDesign(zero, called("V_amin", zero), called("V_amax", zero), called("V_ves", zero))
    with_vessel = [event for event in events if event.trip.vessel]
    case, most_air = _most_air(base, with_vessel, stated.exponent)
    total_volume = stated.total_volume or formulas.vessel_volume(most_air)
    atmosphere = base.case.conditions.site.atmospheric_pressure
    running_pressure = found("p_run", base.main.vessel_pressure(base.start) - atmosphere, "steady_state")
    max_pressure = max(map(_highest_vessel_pressure, with_vessel))
    return AirVesselDesign(
        air_volume=base.air,
        min_air=base.traced("V_amin", base.outcome.least_air),
        max_air=base.traced("V_amax", base.outcome.most_air),
        total_volume=total_volume,
        precharge=formulas.precharge(running_pressure, atmosphere, base.air, total_volume),
        max_pressure=max_pressure,
        pressure_class=_pressure_class(max_pressure),
        most_air=most_air,
        case=case,
    )


def one_way_tanks(base: Event, events: Sequence[Event]) -> tuple[OneWayTankDesign, ...]:
    """Return each one-way tank of the `base` event. A scenario's tank at the same distance counts as the same tank."""
    drawn = [
        (tank.distance, event.traced("V_d", volume))
        for event in events
        for tank, volume in zip(event.main.surge.one_way_tanks, event.drawn, strict=True)
    ]
    return tuple(
        OneWayTankDesign(
            distance=tank.distance,
            drawn=base.traced("V_d", base.drawn[index]),
            max_drawn=max(volume for distance, volume in drawn if distance == tank.distance),
            level=tank.level,
            area=base.trip.tanks[index].area,
            stored=base.stored[index],
        )
        for index, tank in enumerate(base.main.surge.one_way_tanks)
    )


def air_valves(base: Event, events: Sequence[Event]) -> tuple[AirValve, ...]:
    """Return each air valve of the `base` event. A scenario's valve at the same distance counts as the same valve."""
    valves = []
    for distance, node in zip(base.main.surge.air_valves, base.trip.air_valves, strict=True):
        volumes, inflows = [], []
        for event in events:
            if distance in event.main.surge.air_valves:
                index = event.main.surge.air_valves.index(distance)
                volumes.append(event.traced("V_air", event.outcome.pockets[event.trip.air_valves[index]]))
                inflows.append(event.traced("Q_air", event.outcome.air_inflows[index]))
        air = base.traced("V_air", base.outcome.pockets[node])
        valves.append(AirValve(distance, air, max(volumes), max(inflows), float(base.trip.elevations[node])))
    return tuple(valves)
