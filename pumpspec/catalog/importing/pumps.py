"""Gathers the series of all the imported files into pumps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from pumpspec.catalog.importing.layouts import read_series
from pumpspec.catalog.importing.options import Options
from pumpspec.catalog.importing.series import DigitizedSeries
from pumpspec.catalog.importing.smoothing import Curve, smoothed
from pumpspec.messages import joined, msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Place, Problem, invalid
from pumpspec.spec.reading.files import Reader
from pumpspec.spec.tables.formats import file_grids
from pumpspec.spec.tables.numeric import LOWEST_CREDIBLE_SPEED
from pumpspec.spec.tables.pump_data import FACTS, FAMILY, MEASURES, Points, PumpData

# The user is warned if smoothing moves a point by more than this share of its curve's highest value.
_GREATEST_MISS = 0.05


class _PumpKey(NamedTuple):
    """What the series of one pump have in common."""

    family: tuple[Any, ...]
    impeller: float | None


class _PumpSeries(NamedTuple):
    """The series of one pump, by their quantity, and the first file that any of them came from."""

    file: str
    by_quantity: dict[str, DigitizedSeries]


def import_pumps(files: Sequence[str], options: Options, reader: Reader) -> tuple[list[PumpData], list[str]]:
    """Return the pumps in these files, and notes that tell the user how they were read."""
    groups: dict[_PumpKey, _PumpSeries] = {}
    notes = []
    for file, series in _read_files(files, options, reader):
        key = _PumpKey(tuple(series.facts.get(name) for name in FAMILY), series.facts.get("impeller"))
        group = groups.setdefault(key, _PumpSeries(file, {}))
        if series.quantity in group.by_quantity:
            message = msg("a second {quantity} curve for the same pump", quantity=series.quantity)
            advice = msg("tell the pumps apart in the names, as in 174mm_head, or with --names")
            raise invalid(message, advice, place=Place(file))
        group.by_quantity[series.quantity] = series
        notes += [f"{file}: " + note for note in series.notes]
    _share_npsh_curves(groups)
    pumps = []
    for group in groups.values():
        pump, pump_notes = _build_pump(group)
        pumps.append(pump)
        notes += pump_notes
    return pumps, list(dict.fromkeys(notes))


def _read_files(files: Sequence[str], options: Options, reader: Reader) -> list[tuple[str, DigitizedSeries]]:
    """Return every series, after the name of its file. Raises `Invalid` with the problems of all the files at once."""
    found = []
    problems: list[Problem] = []
    for file in files:
        try:
            grids = file_grids(reader.read(file, limits.TABLE_BYTES), file, options.sheet)
            found += [(file, series) for series in read_series(grids, options)]
        except Invalid as error:
            problems += [replace(problem, place=problem.place or Place(file)) for problem in error.problems]
    if problems:
        raise Invalid(*problems)
    return found


def _share_npsh_curves(groups: dict[_PumpKey, _PumpSeries]) -> None:
    """Move each NPSH curve that names no impeller to all the impellers of its pump that have none of their own."""
    npsh_only = [key for key, group in groups.items() if key.impeller is None and set(group.by_quantity) == {"npsh"}]
    for key in npsh_only:
        siblings = [group for other, group in groups.items() if other.family == key.family and other.impeller]
        for sibling in siblings:
            sibling.by_quantity.setdefault("npsh", groups[key].by_quantity["npsh"])
        if siblings:
            del groups[key]


def _build_pump(group: _PumpSeries) -> tuple[PumpData, list[str]]:
    """Return the pump that some series make, and notes on its curves. Raises `Invalid` if it is incomplete."""
    place = Place(group.file)
    facts = next(iter(group.by_quantity.values())).facts
    is_listed = all(series.is_listed for series in group.by_quantity.values())
    _check_facts(facts, is_listed, place)
    curves: dict[str, Curve] = {quantity: series.points for quantity, series in group.by_quantity.items()}
    misses: dict[str, float] = {}
    if not is_listed:
        curves, misses = smoothed(curves)
    fields: dict[str, Any] = {name: _as_points(curves.get(name, ())) for name in MEASURES}
    fields |= {name: facts.get(name) for name in FACTS}
    pump = PumpData(group.file, **fields)
    if "head" not in curves:
        message = msg("{label} has no head curve", label=pump.label)
        raise invalid(message, msg("files of one pump need the same --model"), place=place)
    return pump, _notes_on_curves(pump.label, [name for name in MEASURES if name in curves], misses)


def _check_facts(facts: Mapping[str, Any], is_listed: bool, place: Place) -> None:
    """Raise `Invalid` if the speed or the impeller is missing, or the speed has lost its thousands."""
    # A pump that is listed by its maker, or sold with its motor, is ordered by its model alone.
    if not (is_listed or facts.get("rated_power")):
        for name, example in (("speed", '"3500 rpm"'), ("impeller", '"174 mm"')):
            if not facts.get(name):
                advice = msg("pass it, as in --{name} {example}", name=name, example=example)
                raise invalid(msg("the file does not give the pump's {name}", name=name), advice, place=place)
    if facts.get("speed") and facts["speed"] < LOWEST_CREDIBLE_SPEED:
        message = msg("no pump turns at {speed:g} rpm", speed=facts["speed"])
        raise invalid(message, msg('write it with no thousands separator, as in "3500 rpm"'), place=place)


def _as_points(curve: Curve) -> Points:
    """Return a curve as `Points`. They are on no line of a catalogue yet, so each has line 0."""
    return Points(tuple(flow for flow, _ in curve), tuple(value for _, value in curve), (0,) * len(curve))


def _notes_on_curves(label: str, measures: list[str], misses: Mapping[str, float]) -> list[str]:
    """Return a note that lists a pump's curves, and a warning if smoothing moved any of them far."""
    described = [
        msg("{name} (smoothed, within {miss:.1%})", name=name, miss=misses[name]) if name in misses else name
        for name in measures
    ]
    notes = [msg("{label}: {curves}", label=label, curves=joined(", ", described))]
    if moved := [name for name, miss in misses.items() if miss > _GREATEST_MISS]:
        warning = msg(
            "warning: {label}: smoothing moved the {names} by over 5 %; compare it with the chart",
            label=label,
            names=joined(", ", moved),
        )
        notes.append(warning)
    return notes
