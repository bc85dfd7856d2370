"""The devices against surge, as they are ordered."""

from collections.abc import Iterator

from pumpspec.report.words.locale import Locale
from pumpspec.results.whole import Results
from pumpspec.stages.pressure.transient.protection import AirVesselDesign


def _vessel(vessel: AirVesselDesign, locale: Locale) -> str:
    parts = [locale.text("protection.vessel", total=vessel.total_volume, air=vessel.air_volume)]
    if vessel.precharge is not None and vessel.precharge > 0:
        parts.append(locale.text("protection.precharge", pressure=vessel.precharge))
    if vessel.pressure_class:
        parts.append(locale.text("protection.class", bars=vessel.pressure_class / 1e5))
    return ", ".join(parts)


def devices(results: Results, locale: Locale, *, briefly: bool = False) -> Iterator[str]:
    """One description for each. A device that could not be simulated is listed with no size."""
    stated, transient = results.spec.surge, results.pressures.transient
    if stated is None:
        return
    vessel = transient.air_vessel if transient else None
    if stated.air_vessel and (vessel is None or vessel.total_volume):
        text = _vessel(vessel, locale) if vessel else locale.text("protection.unsized_vessel")
        bore = None if briefly else stated.air_vessel.diameter
        yield text + (", " + locale.text("protection.connection", bore=bore) if bore else "")
    if briefly:
        for name, count in (("tanks", len(stated.one_way_tanks)), ("valves", len(stated.air_valves))):
            yield from [locale.text(f"protection.{name}_{'one' if count == 1 else 'many'}", count=count)] * bool(count)
        return
    for index, tank in enumerate(stated.one_way_tanks):
        size = locale.quantity(tank.area, "area") if tank.area else f"Ø {locale.quantity(tank.diameter, 'length')}"
        text = locale.text("protection.tank", distance=tank.distance, level=tank.level, size=size)
        drawn = transient.one_way_tanks[index].max_drawn if transient else None
        yield text + (", " + locale.text("protection.useful", volume=drawn) if drawn else "")
    for index, distance in enumerate(stated.air_valves):
        inflow = transient.air_valves[index].max_inflow if transient else None
        text = locale.text("protection.valve", distance=distance)
        yield text + (", " + locale.text("protection.inflow", flow=inflow) if inflow else "")
