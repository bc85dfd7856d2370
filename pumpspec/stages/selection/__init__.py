"""Settles each pump entry on the base case: its curves, its speed and its trim."""

from collections.abc import Sequence
from dataclasses import dataclass

from pumpspec.catalog.lookup import Listed, matching_curves, pinned_data
from pumpspec.messages import joined, msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.models.pumps import Pump
from pumpspec.spec.models.root import Spec
from pumpspec.stages.correction.water_curves import MakerCurves, WaterCurves, maker_curves
from pumpspec.stages.economics.costs import price_of_energy
from pumpspec.stages.npsh import Intake
from pumpspec.stages.selection.bench import Bench
from pumpspec.stages.selection.outcomes import Selection, TryOut
from pumpspec.stages.selection.ranking import Setting, select
from pumpspec.stages.selection.speed_and_trim import FLOW_TOLERANCE, as_stated, missing_reference
from pumpspec.stages.system_curve.system import System, SystemPoint


@dataclass(frozen=True)
class Equipment:
    """`curves` has None for an entry with no curve, and for a selection in which nothing fits."""

    curves: tuple[WaterCurves | None, ...]
    selection: Selection | None


def _source(system: System, index: int) -> MakerCurves | list[Listed] | None:
    """The entry's curves, or the catalogue curves to select among."""
    house = system.conditions.house
    entry = house.entries[index]
    if entry.curve:
        return maker_curves(entry, index, entry.curve.data)
    if not entry.catalog:
        return None
    listed = matching_curves(entry, index, system.conditions.site.frequency)
    if entry.model and len(listed) == 1:
        data = pinned_data(entry, index, listed[0])
        if missing := missing_reference(entry, data.speed, data.impeller, house):
            message = msg("cannot be scaled: the catalogue gives no {missing} for it", missing=missing)
            raise invalid(message, msg("add that column, or give the pump as a `curve`"), ("pumps", index, "model"))
        return maker_curves(entry, index, data)
    if entry.model and (entry.checksum or not system.duty or len(house.entries) > 1):
        choices = joined("; ", (each.data().label for each in listed[:12]))
        raise invalid(
            msg("matches {count} curves: {choices}", count=len(listed), choices=choices),
            msg("add `impeller`, `stages` or `speed`"),
            ("pumps", index, "model"),
        )
    return listed


def _refuse_gravity_flow(design: SystemPoint | None, entries: Sequence[Pump]) -> None:
    sized = any(pump.is_open or pump.is_fitted for pump in entries)
    if design and design.head <= 0 and sized:
        message = msg(
            "the head at the design flow is {head:.3g} m: the liquid flows by itself, so no pump can be sized",
            head=design.head,
        )
        raise invalid(message, msg("check the levels and their signs"), ("pumps",))


def selection(spec: Spec, systems: Sequence[System], try_station: TryOut, *, bounded: bool = True) -> Equipment:
    """`systems` are the base case's and each scenario's. Without `bounded`, every curve of a catalogue is solved."""
    specs, system, entries = [spec, *spec.scenarios.values()], systems[0], spec.pumps
    waived = {waiver.check for each in specs for waiver in each.criteria.waive}
    settings = [
        Setting(own, Intake(s.suction, s.criteria) if s.suction else None)
        for s, own in zip(specs, systems, strict=True)
    ]
    _refuse_gravity_flow(system.design, entries)
    sources = [_source(system, index) for index in range(len(entries))]
    curves = [
        as_stated(entry, index, source) if isinstance(source, MakerCurves) and not entry.is_adjusted_to_duty else None
        for index, (entry, source) in enumerate(zip(entries, sources, strict=True))
    ]
    chosen = None
    # Validation leaves at most one entry to be fitted to the duty, with all the others known.
    for index, source in enumerate(sources):
        listed = source if isinstance(source, list) else ()
        bench = Bench(system, index, tuple(curves), listed, waived, try_station, spec.energy.load or ())
        if isinstance(source, list):
            chosen = select(bench, settings, price_of_energy(spec, system.duty, 1 - FLOW_TOLERANCE), bounded)
            curves[index] = chosen.candidates[0].water if chosen.candidates else None
        elif source and curves[index] is None:
            curves[index] = bench.fitted(source)
    return Equipment(tuple(curves), chosen)
