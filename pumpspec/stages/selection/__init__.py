"""Settles each pump entry on the base case: its curves, its speed and its trim."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

from pumpspec.catalog.lookup import Listed, matching_curves, pinned_data
from pumpspec.messages import joined, msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.models.pumps import Pump
from pumpspec.spec.models.root import Spec
from pumpspec.stages.correction import correction
from pumpspec.stages.correction.water_curves import MakerCurves, WaterCurves, maker_curves
from pumpspec.stages.economics.costs import price_of_energy
from pumpspec.stages.npsh import Intake
from pumpspec.stages.properties import Conditions
from pumpspec.stages.selection.bench import Bench
from pumpspec.stages.selection.hardest_scenario import EntryForAllScenarios
from pumpspec.stages.selection.outcomes import Selection, TryOut
from pumpspec.stages.selection.ranking import BOUNDED_CHECKS, BaseCase, select
from pumpspec.stages.selection.set_pressure import is_set_too_low
from pumpspec.stages.selection.speed_and_trim import FLOW_TOLERANCE, OpenEntry, as_stated, missing_reference
from pumpspec.stages.system_curve import Systems
from pumpspec.stages.system_curve.point import SystemPoint

# The checks that a set pressure which is too low would fail.
_NEEDS = ("flow_met", "delivery")


@dataclass(frozen=True)
class Equipment:
    """The `curves` of each pump entry. They are None for an entry with no curve, and if no catalogue pump fits."""

    curves: tuple[WaterCurves | None, ...]
    selection: Selection | None


def _source(conditions: Conditions, index: int, has_duty: bool) -> MakerCurves | list[Listed] | None:
    """Return an entry's curves, or the catalogue's curves to select among, or None if it has no curve."""
    house = conditions.house
    entry = house.entries[index]
    if entry.curve:
        return maker_curves(entry, index, entry.curve.data)
    if not entry.catalog:
        return None
    listed = matching_curves(entry, index, conditions.site.frequency)
    if entry.model and len(listed) == 1:
        data = pinned_data(entry, index, listed[0])
        if missing := missing_reference(entry, data.speed, data.impeller, house):
            message = msg("cannot be scaled: the catalogue gives no {missing} for it", missing=missing)
            raise invalid(message, msg("add that column, or give the pump as a `curve`"), ("pumps", index, "model"))
        return maker_curves(entry, index, data)
    if entry.model and (entry.checksum or not has_duty or len(house.entries) > 1):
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


def _for_all_scenarios(
    place: OpenEntry, scenarios: Sequence[Systems], curves: Sequence[WaterCurves | None]
) -> EntryForAllScenarios:
    """Return the open entry as it is when its `auto` speed or trim must meet these scenarios at all their levels."""
    places = [
        replace(
            place,
            conditions=own.base.conditions,
            systems=list(dict.fromkeys([*own.to_be_met, *own.extremes])),
            others=[unit for unit in correction(own.base.conditions, curves) if unit],
        )
        for own in scenarios
        if own.base.duty
    ]
    return EntryForAllScenarios(**{field.name: getattr(place, field.name) for field in fields(place)}, scenarios=places)


def selection(
    spec: Spec, conditions: Conditions, systems: Sequence[Systems], try_station: TryOut, *, bounded: bool = True
) -> Equipment:
    """Return the curves of every pump entry, selected from a catalogue or fitted to the duty where the spec asks.

    `systems` holds the base case's and then each scenario's. Unless `bounded`, every curve of a catalogue is solved.
    """
    specs, base, entries = [spec, *spec.scenarios.values()], systems[0].base, spec.pumps
    _refuse_gravity_flow(base.design, entries)
    sources = [_source(conditions, index, base.duty is not None) for index in range(len(entries))]
    curves = [
        as_stated(entry, index, source) if isinstance(source, MakerCurves) and not entry.is_adjusted_to_duty else None
        for index, (entry, source) in enumerate(zip(entries, sources, strict=True))
    ]
    # Validation leaves at most one entry to be fitted to the duty, with all the others known.
    index = next((index for index, source in enumerate(sources) if source is not None and not curves[index]), None)
    if index is None:
        return Equipment(tuple(curves), None)

    waived = {waiver.check for each in specs for waiver in each.criteria.waive}
    others = [unit for unit in correction(conditions, curves) if unit]
    place, source = (
        OpenEntry(conditions, systems[0].to_be_met, index, others, must_fill="filling" not in waived),
        sources[index],
    )
    if isinstance(source, MakerCurves):
        curves[index] = place.fitted(source)
        return Equipment(tuple(curves), None)

    # Only a pump so large that its least speed overshoots the set pressure would pass, and that is no answer.
    starved = [waived.isdisjoint(_NEEDS) and any(map(is_set_too_low, (*own.extremes, *own.year))) for own in systems]
    if starved[0]:
        return Equipment(tuple(curves), Selection((), (), index, None, source or (), place.duty))

    def bench_for(entry: OpenEntry) -> Bench:
        return Bench(entry, systems[0], tuple(curves), source or (), try_station, spec.energy.load or ())

    bench = bench_for(place)
    for_scenarios = [bench] if spec.scenarios and not any(starved) else []
    if for_scenarios and entries[index].is_adjusted_to_duty:
        for_scenarios.append(bench_for(_for_all_scenarios(place, systems, curves)))
    for_base = [bench]
    if entries[index].is_adjusted_to_duty:
        at_every_level = _for_all_scenarios(place, systems[:1], curves)
        if at_every_level.has_a_harder_case:
            for_base.append(bench_for(at_every_level))
    cases = [
        BaseCase(own.base, Intake(each.suction, each.criteria) if each.suction else None)
        for each, own in zip(specs, systems, strict=True)
    ]
    price = price_of_energy(spec, base.duty, 1 - FLOW_TOLERANCE)
    chosen = select(for_base, for_scenarios, cases, price, bounded and not waived & BOUNDED_CHECKS)
    curves[index] = chosen.candidates[0].water if chosen.candidates else None
    return Equipment(tuple(curves), chosen)
