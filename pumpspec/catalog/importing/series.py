"""A series of points, which every layout of file is read as, and the facts and units that it needs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pumpspec.catalog.importing.options import Options, facts_in_name
from pumpspec.messages import joined, msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.tables.pump_data import MEASURES
from pumpspec.spec.tables.vocabulary import DIMENSIONS
from pumpspec.spec.values.dimensions import usual_unit


class DigitizedSeries(NamedTuple):
    """One measure of one pump, as (flow, value) points in SI, by rising flow."""

    quantity: str
    facts: Mapping[str, Any]
    points: list[tuple[float, float]]
    # These tell the user how the file was read.
    notes: tuple[str, ...] = ()
    # It comes from a maker's list of models, whose points are kept as they are and not smoothed.
    is_listed: bool = False


def merged_facts(in_columns: Mapping[str, Any], name: str, file: str, options: Options) -> dict[str, Any]:
    """Return a series' facts: from the file's own columns, or else the flags, or else the `name` of the series.

    A name that is fitted to --names goes before the flags. The model is the file's name unless one of these gives it.
    """
    in_name = _without_empty(facts_in_name(name, options))
    outside_columns = {**options.facts, **in_name} if options.names else {**in_name, **options.facts}
    return {"model": Path(file).stem, **outside_columns, **_without_empty(in_columns)}


def _without_empty(facts: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in facts.items() if value}


def require_units(units_in_file: Mapping[str, str], options: Options) -> None:
    """Raise `Invalid` if the flow or a measure in `units_in_file` has an empty unit there, and no flag gives one."""
    missing = [name for name in ("flow", *MEASURES) if units_in_file.get(name) == "" and name not in options.units]
    if missing:
        flags = " ".join(f"--{name}-unit {usual_unit(DIMENSIONS[name])}" for name in missing)
        raise invalid(
            msg("the file gives no unit for the {names}", names=joined(", ", missing)),
            msg("pass each, as in {flags}", flags=flags),
        )
