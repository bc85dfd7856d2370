"""Gathers the series of all files into pumps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from pumpspec.catalog.importing.layouts import DigitizedSeries, read_series
from pumpspec.catalog.importing.options import Options
from pumpspec.catalog.importing.smoothing import smoothed
from pumpspec.messages import joined, msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Place, Problem, invalid
from pumpspec.spec.reading.files import Reader
from pumpspec.spec.tables.cells import SPEED_IN_THOUSANDS
from pumpspec.spec.tables.formats import file_grids
from pumpspec.spec.tables.pump_data import FACTS, FAMILY, MEASURES, Points, PumpData

_GREATEST_MISS = 0.05


def _all_series(files: Sequence[str], options: Options, reader: Reader) -> list[tuple[str, DigitizedSeries]]:
    series, problems = [], list[Problem]()
    for file in files:
        try:
            series += [
                (file, each)
                for each in read_series(file_grids(reader.read(file, limits.TABLE_BYTES), file, options.sheet), options)
            ]
        except Invalid as error:
            problems += [replace(problem, place=problem.place or Place(file)) for problem in error.problems]
    if problems:
        raise Invalid(*problems)
    return series


def _identity(facts: Mapping[str, Any]) -> tuple[Any, ...]:
    return tuple(facts.get(name) for name in (*FAMILY, "impeller"))


def _pump(file: str, group: Mapping[str, DigitizedSeries], notes: list[str]) -> PumpData:
    facts = next(iter(group.values())).facts
    is_listed = all(series.is_listed for series in group.values())
    for name, example in (("speed", '"3500 rpm"'), ("impeller", '"174 mm"')):
        if not (facts.get(name) or facts.get("rated_power") or is_listed):
            raise invalid(
                msg("the file does not give the pump's {name}", name=name),
                msg("pass it, as in --{name} {example}", name=name, example=example),
                place=Place(file),
            )
    if facts.get("speed") and facts["speed"] < SPEED_IN_THOUSANDS:
        message = msg("no pump turns at {speed:g} rpm", speed=facts["speed"])
        raise invalid(message, msg('write it with no thousands separator, as in "3500 rpm"'), place=Place(file))
    points = {name: series.points for name, series in group.items()}
    columns, misses = (points, {}) if is_listed else smoothed(points)
    fields: dict[str, Any] = {
        name: Points(*zip(*((*point, 0) for point in columns.get(name, ())), strict=True)) for name in MEASURES
    }
    fields |= {name: facts.get(name) for name in FACTS}
    pump = PumpData(file, **fields)
    if "head" not in group:
        raise invalid(
            msg("{label} has no head curve", label=pump.label),
            msg("files of one pump need the same --model"),
            place=Place(file),
        )
    described = (
        msg("{name} (smoothed, within {miss:.1%})", name=name, miss=misses[name]) if name in misses else name
        for name in MEASURES
        if name in group
    )
    notes.append(msg("{label}: {curves}", label=pump.label, curves=joined(", ", described)))
    if rough := [name for name, miss in misses.items() if miss > _GREATEST_MISS]:
        notes.append(
            msg(
                "warning: {label}: smoothing moved the {names} by over 5 %; compare it with the chart",
                label=pump.label,
                names=joined(", ", rough),
            )
        )
    return pump


def import_pumps(files: Sequence[str], options: Options, reader: Reader) -> tuple[list[PumpData], list[str]]:
    """The pumps, and notes on how the files were read. An NPSH curve that names no impeller serves them all."""
    groups: dict[tuple[Any, ...], dict[str, DigitizedSeries]] = {}
    sources: dict[tuple[Any, ...], str] = {}
    notes = []
    for file, series in _all_series(files, options, reader):
        identity = _identity(series.facts)
        if series.quantity in groups.setdefault(identity, {}):
            advice = msg("tell the pumps apart in the names, as in 174mm_head, or with --names")
            raise invalid(
                msg("a second {quantity} curve for the same pump", quantity=series.quantity), advice, place=Place(file)
            )
        groups[identity][series.quantity] = series
        sources.setdefault(identity, file)
        notes += [f"{file}: " + note for note in series.notes]
    for identity in [each for each in groups if each[-1] is None and set(groups[each]) == {"npsh"}]:
        siblings = [each for each in groups if each[:-1] == identity[:-1] and each[-1]]
        for sibling in siblings:
            groups[sibling].setdefault("npsh", groups[identity]["npsh"])
        if siblings:
            del groups[identity]
    pumps = [_pump(sources[identity], group, notes) for identity, group in groups.items()]
    return pumps, list(dict.fromkeys(notes))
