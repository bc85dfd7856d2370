"""The lines of `pumpspec list`: the built-in names, with their Portuguese forms and their values."""

import math
from collections.abc import Callable, Iterable, Iterator

from pumpspec.data.consumers import consumer_kinds
from pumpspec.data.fittings import fitting_types
from pumpspec.data.liquids import other_liquids, usual_liquids
from pumpspec.data.materials import materials
from pumpspec.data.motors import SIZE_UNITS, listed_sizes
from pumpspec.data.names import Named, data_file
from pumpspec.data.series import inches_label, pipe_series
from pumpspec.messages import joined, msg
from pumpspec.physics.liquids import SEA_WATER_TEMPERATURES, glycol_temperatures, pure_temperatures
from pumpspec.physics.properties import WATER_TEMPERATURES
from pumpspec.report.words.locale import Locale
from pumpspec.spec.models.criteria import CHECKS
from pumpspec.spec.values.dimensions import DIMENSIONS, distinct_units
from pumpspec.units import ZERO_CELSIUS

_GLYCOL_PERCENTAGES = (20, 30, 40, 60)
# Converting from kelvins must not push a whole number of degrees over to the next.
_ROUNDING_SLACK_K = 1e-6


def _title(entry: Named) -> str:
    """Return the entry's key, followed by its Portuguese name and its aliases."""
    return f"{entry.key}: {'; '.join((entry.names['pt-BR'], *entry.aliases))}"


def _number(value: float) -> str:
    """Return the number as a message, so that it takes the decimal sign of the reader's language."""
    return msg("{value:g}", value=value)


def _figures(figures: Iterable[str]) -> str:
    """Join figures with commas, or with semicolons in a language whose decimals take a comma."""
    return msg(", ").join(figures)


def _fittings() -> Iterator[str]:
    for kind in fitting_types():
        yield _title(kind)
        ratios = msg(" to ").join(_number(ratio) for _, ratio in kind.crane or ())
        k = msg("{ratios} times Crane's f", ratios=ratios) if kind.crane else kind.k
        three_k = (
            "; 3-K (" + _figures(msg("{k}", k=constant) for constant in kind.three_k) + ")" if kind.three_k else ""
        )
        yield msg("    K {k}{three_k}", k=k, three_k=three_k)
        for table, rows in data_file("equivalent_lengths").items():
            lengths = [
                f"{inches_label(size)} " + _number(length)
                for size in rows["sizes"]
                if (length := kind.equivalent_length(table, size))
            ]
            if lengths:
                yield "    " + msg("{table} lengths (m): {lengths}", table=table, lengths=_figures(lengths))


def _new_and_old(values: Iterable[float]) -> str:
    """Join a material's value when new and, if it has one, its value when old."""
    return msg(", old ").join(map(_number, values))


def _c_up_to(bore: float, c: float) -> str:
    """Word the Hazen-Williams C that holds up to a bore in m. The last bore of a material is infinite."""
    if math.isinf(bore):
        return msg("{c:g} above", c=c)
    return msg("{c:g} to {bore:g} mm", c=c, bore=bore * 1000)


def _materials() -> Iterator[str]:
    for material in materials():
        c_by_bore = _figures(_c_up_to(bore, c) for bore, c in material.c_by_bore)
        values = {
            msg("roughness (mm)"): _new_and_old(roughness * 1000 for roughness in material.roughness),
            "C": c_by_bore or _new_and_old(material.hazen_williams_c),
            "Flamant b": _number(material.flamant_b) if material.flamant_b else "",
            "E (GPa)": _number(material.modulus / 1e9) if material.modulus else "",
        }
        yield _title(material)
        yield "    " + joined("; ", (name + " " + value for name, value in values.items() if value))


def _kilopascals(pressure: float) -> str:
    return _number(pressure / 1000) + " kPa"


def _series() -> Iterator[str]:
    for series in pipe_series():
        if any(size.rating for size in series.sizes):
            rating = msg("rated by size")
        elif series.rating:
            rating = _kilopascals(series.rating)
        else:
            rating = msg("no rating")
        sizes = _figures(
            msg(
                "{size} ({bore:.4g}{rating})",
                size=series.label(size),
                bore=size.bore * 1000,
                rating="; " + _kilopascals(size.rating) if size.rating else "",
            )
            for size in series.sizes
        )
        details = msg("{rating}; sizes (bore, mm): {sizes}", rating=rating, sizes=sizes)
        yield _title(series)
        yield f"    {series.material.key}, {series.standard}, " + details


def _consumers() -> Iterator[str]:
    for kind in consumer_kinds():
        yield _title(kind)
        counts = f"{kind.counts.key} ({kind.counts.names['pt-BR']})"
        yield "    " + msg("{volume:g} L a day, counted in {counts}", volume=kind.daily_volume * 1000, counts=counts)


def _celsius_range(low: float, high: float) -> str:
    """Word a range of temperatures, given in K, as the whole degrees Celsius that lie within it."""
    lowest = math.ceil(low - ZERO_CELSIUS - _ROUNDING_SLACK_K)
    highest = math.floor(high - ZERO_CELSIUS + _ROUNDING_SLACK_K)
    return f"{lowest} … {highest} °C"


def _liquids() -> Iterator[str]:
    for liquid in usual_liquids():
        yield f"{_title(liquid)}; {liquid.cas}" if liquid.cas else _title(liquid)
        if liquid.kind == "glycol":
            yield "    " + "; ".join(
                f"{percent} %: {_celsius_range(*glycol_temperatures(liquid.key, percent / 100))}"
                for percent in _GLYCOL_PERCENTAGES
            )
        else:
            of_water = SEA_WATER_TEMPERATURES if liquid.salinity else WATER_TEMPERATURES
            temperatures = pure_temperatures(liquid.cas) if liquid.cas else of_water
            yield "    " + _celsius_range(*temperatures)
    listed = {liquid.cas for liquid in usual_liquids()}
    for liquid in sorted(other_liquids(), key=lambda liquid: liquid.key):
        if liquid.cas not in listed:
            yield f"{liquid.key} ({liquid.cas}): {_celsius_range(*pure_temperatures(liquid.cas))}"


def _motors() -> Iterator[str]:
    for name, (unit, watts) in SIZE_UNITS.items():
        yield f"{name} ({unit}): " + _figures(_number(size / watts) for size in listed_sizes(name))


def _units() -> Iterator[str]:
    """Yield each dimension's units. One that takes all those of an earlier dimension says so, as in "any length"."""
    printed: dict[str, list[str]] = {}
    # Head goes last, so that it can refer to the dimensions whose units it takes.
    for name in sorted(DIMENSIONS, key=lambda dimension: dimension == "head"):
        units = distinct_units(name)
        # A list of one or two units is not worth a reference.
        included = [other for other in printed if len(printed[other]) > 2 and set(printed[other]) <= set(units)]
        printed[name] = [unit for unit in units if not any(unit in printed[other] for other in included)]
        if name == "specific capacity":
            yield msg("{dimension}: a flow per m or ft, as in {unit}", dimension=name, unit=units[0])
        else:
            references = [msg("any {dimension}", dimension=other) for other in included]
            yield msg("{dimension}: {units}", dimension=name, units=joined(", ", [*references, *printed[name]]))
    yield msg("Case, spaces and superscripts do not matter, and words such as `litros/hora` and `pol` are read too.")


def _checks() -> Iterator[str]:
    portuguese = Locale("pt-BR")
    for check_id in CHECKS:
        yield f"{check_id}: {portuguese.text(f'checks.{check_id}.name')}"


LISTS: dict[str, Callable[[], Iterator[str]]] = {
    "fittings": _fittings,
    "materials": _materials,
    "series": _series,
    "consumers": _consumers,
    "motors": _motors,
    "units": _units,
    "liquids": _liquids,
    "fluids": _liquids,
    "checks": _checks,
}
