"""Settles each pump entry on the base case: its curves, its speed and its trim."""

from dataclasses import dataclass

from pumpspec.spec.diagnostics import invalid
from pumpspec.stages.adjustment import adjust, as_stated
from pumpspec.stages.catalog_lookup import Listed, matching_curves, pinned_data
from pumpspec.stages.installation import Installation
from pumpspec.stages.pump_unit import install
from pumpspec.stages.selection import Judge, Selection, select
from pumpspec.stages.study import design_point
from pumpspec.stages.system_curve import systems
from pumpspec.stages.water_curves import MakerCurves, WaterCurves, maker_curves


@dataclass(frozen=True)
class Equipment:
    """`curves` has None for an entry with no curve, and for a selection in which nothing fits."""

    curves: tuple[WaterCurves | None, ...]
    selection: Selection | None


def _source(installation: Installation, index: int) -> MakerCurves | list[Listed] | None:
    """The entry's curves, or the catalogue curves to select among."""
    spec = installation.spec
    entry = spec.pumps[index]
    if entry.curve:
        return maker_curves(entry, index, entry.curve.data)
    if not entry.catalog:
        return None
    listed = matching_curves(entry, index, spec.site.frequency)
    if entry.model and len(listed) == 1:
        return maker_curves(entry, index, pinned_data(entry, index, listed[0]))
    if entry.model and (entry.checksum or not installation.duty or len(spec.pumps) > 1):
        choices = "; ".join(each.data().label for each in listed[:12])
        raise invalid(
            f"matches {len(listed)} curves: {choices}", "add `impeller`, `stages` or `speed`", ("pumps", index, "model")
        )
    return listed


def resolve_equipment(installation: Installation, judge: Judge, *, screened: bool = True) -> Equipment:
    entries, system = installation.spec.pumps, systems(installation)[0]
    design_point(system)
    sources = [_source(installation, index) for index in range(len(entries))]
    curves = [
        as_stated(entry, index, source) if isinstance(source, MakerCurves) and not entry.is_adjusted_to_duty else None
        for index, (entry, source) in enumerate(zip(entries, sources, strict=True))
    ]
    selection = None
    # Validation leaves at most one entry to be fitted to the duty, with all the others known.
    for index, source in enumerate(sources):
        if isinstance(source, list):
            selection = select(system, index, tuple(curves), source, judge, screened=screened)
            curves[index] = selection.candidates[0].water if selection.candidates else None
        elif source and curves[index] is None:
            others = [install(installation, n, water) for n, water in enumerate(curves) if water]
            curves[index] = adjust(system, index, source, others)
    return Equipment(tuple(curves), selection)
