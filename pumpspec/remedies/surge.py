"""Remedies for the surge after a power failure."""

from collections.abc import Iterator

from pumpspec.remedies.edits import SpecEdit
from pumpspec.remedies.fault import UP, DesignFault

_VESSEL = ("surge", "air_vessel")


def size_vessel(fault: DesignFault) -> Iterator[SpecEdit]:
    """Have an air vessel sized. Behind a submersible pump, only the user can say where it stands."""
    vessel = fault.spec.surge.air_vessel if fault.spec.surge else None
    if vessel and vessel.air_volume == "auto":
        return
    yield fault.set((*_VESSEL, "air_volume"), "auto")
    if vessel and vessel.total_volume:
        yield fault.remove((*_VESSEL, "total_volume"))
    if vessel is None and fault.study.conditions.house.has_submersible:
        yield fault.ask((*_VESSEL, "distance"))


def larger_vessel(fault: DesignFault) -> Iterator[SpecEdit]:
    """Drop the stated total volume, so that it is worked out from the most air that the vessel holds."""
    if fault.has((*_VESSEL, "total_volume")):
        yield fault.remove((*_VESSEL, "total_volume"))


def larger_tank(fault: DesignFault) -> Iterator[SpecEdit]:
    """Double the area of a one-way tank that runs dry."""
    for position, tank in enumerate(fault.spec.surge.one_way_tanks if fault.spec.surge else ()):
        path = ("surge", "one_way_tanks", position)
        if fault.finding.subject != f"surge.one_way_tanks[{position}]":
            continue
        if tank.diameter:
            yield fault.set_quantity((*path, "diameter"), tank.diameter * 2**0.5, "m", UP)
        elif tank.area:
            yield fault.set_quantity((*path, "area"), tank.area * 2, "m2", UP)


def whole_run(fault: DesignFault) -> Iterator[SpecEdit]:
    yield fault.remove(("surge", "duration"))
