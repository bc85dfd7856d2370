"""The defaults that a design rests on, listed for whoever reviews it."""

from collections.abc import Iterator

from pumpspec.report.words.locale import Locale
from pumpspec.report.words.wording import Wording
from pumpspec.results.paths import leaves
from pumpspec.results.whole import Results
from pumpspec.spec.models.base import Section
from pumpspec.tracing.numbers import Assumed, ancestry
from pumpspec.tracing.symbols import KINDS


def assumptions(results: Results, wording: Wording) -> list[tuple[str, str]]:
    """Return the description and the value of each default that shaped the design, once each.

    The limits of the checks are left out, because they are printed with the criteria.
    """
    rows = {}
    for key in (*_defaulted_choices(results), *_open_vessels(results)):
        description, value = wording.locale.entries(key)
        rows[description] = value
    rows.update(_assumed_numbers(results, wording.locale))
    return list(rows.items())


def _relevant_choices(results: Results) -> Iterator[tuple[str, Section, str]]:
    """Yield each key that chooses a method that this design uses, after its section's name and that section."""
    spec = results.spec
    pipes = results.study.pipework.pipes
    if not spec.is_sewage:
        yield "fluid", spec.fluid, "name"
    if pipes:
        yield "losses", spec.losses, "method"
    if pipes and spec.losses.method == "hazen_williams":
        yield "losses", spec.losses, "constants"
    if any(loss.fitting.is_tabled for run in pipes for loss in run.fittings):
        yield "losses", spec.losses, "fittings"
    if results.sizing.alternatives:
        yield "sizing", spec.sizing, "method"
    if sum(pump.count for pump in spec.pumps) > 1:
        yield "station", spec.station, "arrangement"
    if results.selection and any(candidate.efficiency for candidate in results.selection.candidates):
        yield "pumps", spec.pumps[results.selection.entry], "rank_by"
    for entry, pump in zip(spec.pumps, results.pumps, strict=True):
        if entry.curve and entry.curve.data:
            yield "curve", entry.curve, "fit"
        if entry.run_speed or results.study.conditions.house.drive:
            yield "pumps", entry, "speed_efficiency"
        if (pump.viscosity or results.design.water_equivalent) and not entry.viscosity_correction.c_q:
            yield "viscosity_correction", entry.viscosity_correction, "method"
    if spec.pumps:
        yield "motor", spec.motor, "driver"
    if any(pump.motor.governing for pump in results.pumps):
        for key in ("reserve", "basis", "sizes"):
            yield "motor", spec.motor, key


def _defaulted_choices(results: Results) -> Iterator[str]:
    """Yield the phrase key of each relevant choice that the spec leaves to its default."""
    for section_name, section, key in _relevant_choices(results):
        if not section.present(key):
            # A fire pump's motor is sized on another basis by default.
            variant = "_fire" if key == "basis" and results.spec.fire else ""
            yield f"choices.{section_name}_{key}{variant}"


def _open_vessels(results: Results) -> Iterator[str]:
    """Yield a phrase key for each vessel that has no stated pressure, and so is taken as open to the air."""
    for path, vessel in results.study.conditions.vessels.items():
        if not vessel.is_closed:
            side = "circuit" if results.study.pipework.is_circuit else path.partition(".")[0]
            yield f"choices.{side}_open"


def _assumed_numbers(results: Results, locale: Locale) -> Iterator[tuple[str, str]]:
    """Yield the description and the value of each numeric default that the design was derived from."""
    has_several_entries = len(results.spec.pumps) > 1
    for number in ancestry(_numbers_in_use(results)):
        if not isinstance(number.origin, Assumed):
            continue
        key = f"defaults.{number.origin.path.replace('.', '_')}"
        if key == "defaults.pumps_count" and has_several_entries:
            continue
        if locale.has(key):
            yield locale.text(key), locale.quantity(number, KINDS[number.symbol])


def _numbers_in_use(results: Results) -> list[float | None]:
    """Return every published number, and the settings that steer the design without entering any formula."""
    spec = results.spec
    numbers: list[float | None] = [value for _, value in leaves(results) if isinstance(value, float)]
    if spec.motor.driver == "electric" and any(not pump.submersible for pump in spec.pumps):
        numbers.append(spec.site.ambient_temperature)
    if drive := results.study.conditions.house.drive:
        numbers += [drive.min_speed, drive.max_speed]
    if not spec.fluid.is_water:
        numbers += [pump.viscosity_correction.threshold for pump in spec.pumps]
    return numbers
