"""Descriptions of the devices that protect against surge, as they would be ordered."""

from collections.abc import Iterator

from pumpspec.report.words.locale import Locale
from pumpspec.results.whole import Results
from pumpspec.stages.pressure.transient.protection import AirVesselDesign

_PASCALS_PER_BAR = 1e5


def devices(results: Results, locale: Locale, *, briefly: bool = False) -> Iterator[str]:
    """Yield a description of each device. One that could not be simulated is listed with no size.

    With `briefly`, one-way tanks and air valves are only counted, and the air vessel's connection is left out.
    """
    surge = results.spec.surge
    if surge is None:
        return
    transient = results.pressures.transient
    vessel = transient.air_vessel if transient else None
    if surge.air_vessel and (vessel is None or vessel.total_volume):
        description = _air_vessel(vessel, locale) if vessel else locale.text("protection.unsized_vessel")
        if surge.air_vessel.diameter and not briefly:
            description += ", " + locale.text("protection.connection", bore=surge.air_vessel.diameter)
        yield description

    if briefly:
        for name, count in (("tanks", len(surge.one_way_tanks)), ("valves", len(surge.air_valves))):
            if count:
                yield locale.text(f"protection.{name}_{'one' if count == 1 else 'many'}", count=count)
        return

    for index, tank in enumerate(surge.one_way_tanks):
        size = locale.quantity(tank.area, "area") if tank.area else f"Ø {locale.quantity(tank.diameter, 'length')}"
        description = locale.text("protection.tank", distance=tank.distance, level=tank.level, size=size)
        if transient and (useful_volume := transient.one_way_tanks[index].max_drawn):
            description += ", " + locale.text("protection.useful", volume=useful_volume)
        yield description
    for index, distance in enumerate(surge.air_valves):
        description = locale.text("protection.valve", distance=distance)
        if transient and (inflow := transient.air_valves[index].max_inflow):
            description += ", " + locale.text("protection.inflow", flow=inflow)
        yield description


def _air_vessel(vessel: AirVesselDesign, locale: Locale) -> str:
    parts = [locale.text("protection.vessel", total=vessel.total_volume, air=vessel.air_volume)]
    if vessel.precharge is not None and vessel.precharge > 0:
        parts.append(locale.text("protection.precharge", pressure=vessel.precharge))
    if vessel.pressure_class:
        parts.append(locale.text("protection.class", bars=vessel.pressure_class / _PASCALS_PER_BAR))
    return ", ".join(parts)
