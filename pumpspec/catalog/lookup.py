"""Finds the catalogue curves that an entry of the spec's `pumps` may use."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from pumpspec.catalog.generic import generic_catalog
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, invalid, suggestion
from pumpspec.spec.models.pumps import Pump
from pumpspec.spec.tables.catalog import Catalog
from pumpspec.spec.tables.faults import unphysical
from pumpspec.spec.tables.identity import matching
from pumpspec.spec.tables.pump_data import FAMILY, PumpData

# The keys by which an entry narrows its catalogues, in the order that they apply, and how a message shows each value.
_NARROWING_KEYS: dict[str, Callable[[Any], str]] = {
    "manufacturer": str,
    "model": str,
    "speed": "{:g} rpm".format,
    "stages": "{:g}".format,
    "impeller": lambda diameter: f"{diameter * 1000:.5g} mm",
}
# The keys that scale a curve, and the fact that each scales it from.
_SCALING_KEYS = {"run_speed": "speed", "trim_to": "impeller"}
_MOST_VALUES_SHOWN = 20


class Listed(NamedTuple):
    """One curve of a catalogue, by its index. Its points are extracted only when `data` is called."""

    catalog: Catalog
    position: int
    # The second name of a leaflet's row, where the spec calls the pump by it.
    other_name: str | None = None

    @property
    def facts(self) -> Mapping[str, Any]:
        """Return the curve's model, speed, impeller and other facts, under the names of `PumpData`'s fields."""
        facts = self.catalog.curves[self.position]
        return {**facts, "model": self.other_name} if self.other_name else facts

    @property
    def family(self) -> tuple[Any, ...]:
        """Return a key that is the same for every impeller of one pump."""
        return self.catalog, *(self.facts[name] for name in FAMILY)

    @property
    def order(self) -> tuple[Any, ...]:
        """Return a sort key that breaks ties by what the pump is, so that the order of rows and files never matters."""
        facts = self.facts
        return (
            facts["model"],
            facts["manufacturer"] or "",
            facts["impeller"] or 0,
            facts["speed"] or 0,
            facts["stages"] or 1,
        )

    def data(self) -> PumpData:
        """Return the curve's points and facts."""
        data = self.catalog.pump(self.position)
        return replace(data, model=self.other_name) if self.other_name else data


def matching_curves(entry: Pump, index: int, frequency: float) -> list[Listed]:
    """Return the curves that fit the keys of `pumps[index]`. Raises `Invalid` at a key that leaves none.

    `frequency` is the supply's, in Hz, which sets the speeds of the generic family.
    """
    catalogs = [
        catalog if isinstance(catalog, Catalog) else generic_catalog(float(frequency))
        for catalog in entry.catalog or ()
    ]
    curves = [Listed(catalog, position) for catalog in catalogs for position in range(len(catalog.curves))]
    second_names = [Listed(catalog, *named) for catalog in catalogs for named in catalog.other_names.items()]
    if entry.model and second_names and not matching(entry.model, {curve.facts["model"] for curve in curves}):
        curves += second_names
    for key in entry.present(*_NARROWING_KEYS):
        curves = _narrowed(curves, key, getattr(entry, key), index)
    for key, fact in _SCALING_KEYS.items():
        if entry.needs_curve_speed if key == "run_speed" else getattr(entry, key):
            curves = [curve for curve in curves if curve.facts[fact]]
        if not curves:
            message = msg("scales a curve from its {fact}, which the catalogue does not give", fact=fact)
            raise invalid(message, msg("remove it, or add that column"), ("pumps", index, key))
    if isinstance(entry.trim_to, float):
        return _impellers_to_trim(curves, entry.trim_to, index)
    return curves


def _narrowed(curves: list[Listed], key: str, wanted: str | float, index: int) -> list[Listed]:
    """Return the curves whose fact `key` matches `wanted`. Raises `Invalid` if none does, or if several models do."""
    path = ("pumps", index, key)
    listed = {curve.facts[key] for curve in curves}
    matches = matching(wanted, listed)
    if key == "model" and len({tuple(model.casefold().split()) for model in matches}) > 1:
        message = msg("fits several models of the catalogue: {names}", names=", ".join(sorted(matches)))
        raise invalid(message, msg("write it as the catalogue does"), path)
    if matches:
        return [curve for curve in curves if curve.facts[key] in matches]
    shown = [_NARROWING_KEYS[key](value) for value in sorted(listed - {None})]
    advice = msg("it lists {names}", names=", ".join(shown[:_MOST_VALUES_SHOWN]) or msg("none"))
    if key == "impeller":
        advice += msg("; for another diameter, use `trim_to`")
    if isinstance(wanted, str):
        advice = suggestion(wanted, shown, advice)
    raise invalid(msg("the catalogue has no pump with this {name}", name=key), advice, path)


def _impellers_to_trim(curves: list[Listed], trim_to: float, index: int) -> list[Listed]:
    """Return, for each pump, the smallest impeller that is at least `trim_to`. Raises `Invalid` if there is none."""
    smallest: dict[tuple[Any, ...], Listed] = {}
    for curve in sorted(curves, key=lambda curve: curve.order):
        if (curve.facts["impeller"] or 0) >= trim_to * (1 - 1e-9):
            smallest.setdefault(curve.family, curve)
    if not smallest:
        message = msg("is larger than any impeller listed, and none can be enlarged")
        raise invalid(message, path=("pumps", index, "trim_to"))
    return list(smallest.values())


def pinned_data(entry: Pump, index: int, curve: Listed) -> PumpData:
    """Return the one curve that `pumps[index]` names. Raises `Invalid` if it is unusable, or fails its `checksum`."""
    data = curve.data()
    if faults := unphysical(data):
        raise Invalid(*(fault.problem(data).under("pumps", index, "catalog") for fault in faults))
    if entry.checksum and entry.checksum != data.checksum:
        message = msg(
            "the curves of {label} have changed in {file} since they were pinned", label=data.label, file=data.file
        )
        advice = msg("restore them, or accept them with `checksum: {checksum}`", checksum=data.checksum)
        raise invalid(message, advice, ("pumps", index, "checksum"))
    return data
