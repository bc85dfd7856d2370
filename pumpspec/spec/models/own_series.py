"""The `pipe_series` section: the user's own series of pipe, which pipes then name as they would a built-in one."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import AfterValidator, ValidationInfo

from pumpspec.data.materials import Material, materials
from pumpspec.data.names import fold
from pumpspec.data.series import Series, Size, inches_of_de, inches_of_dn, pipe_series
from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, KeyPath, Place, Problem, invalid
from pumpspec.spec.models.base import REQUIRED, Section, at_most, key
from pumpspec.spec.reading.files import Reader
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.values.fields import Diameter, Text, ValueParser, listed, quantity
from pumpspec.spec.values.sizes import Designation, designation
from pumpspec.spec.values.trade_names import doubtful_class, read_rating

Wall = Annotated[float, quantity("e", "diameter", 2e-4, 0.5)]
Rating = Annotated[float, ValueParser(read_rating, {"type": "string"})]


class OwnSize(Section):
    """One size of the user's own series."""

    inner_diameter: Diameter = key("The bore.", "48.1 mm", REQUIRED)
    wall: Wall | None = key("Wall thickness, for surge.", "1.2 mm")
    pressure_rating: Rating | None = key("Of this size; replaces the series'.", "80 mca")

    def problems(self) -> Iterator[Problem]:
        if self.wall and self.wall > self.inner_diameter:
            yield Problem(msg("is thicker than the bore"), msg("check its unit"), ("wall",))


def _designation_of(name: str) -> Designation | None:
    """Return the designation that a size's name spells, such as `DN 50`, or None for any other name."""
    try:
        return designation(Scalar(name, Place(""), ""))
    except Invalid:
        return None


class OwnSeries(Section):
    """A series of pipe that the spec defines: a material and its sizes."""

    material: Annotated[Material, listed("materials", materials)] = key("Gives the loss coefficient.", "pvc", REQUIRED)
    standard: Text | None = key("The standard or the maker's line, for the memorial.", "NBR 14312")
    pressure_rating: Rating | None = key("Highest allowed pressure, when cold.", "40 mca")
    sizes: Annotated[dict[str, OwnSize], at_most(limits.SERIES_SIZES, msg("sizes"))] = key(
        'By name. One such as `DN 50`, `DE 60` or `2"` also picks the column of equivalent lengths.',
        {"DN 50": {"inner_diameter": "48.1 mm", "wall": "1.2 mm"}},
        REQUIRED,
    )

    def problems(self) -> Iterator[Problem]:
        if not self.sizes:
            yield Problem(msg("lists no size"), path=("sizes",))
        ratings: dict[KeyPath, float | None] = {(): self.pressure_rating}
        ratings |= {("sizes", name): size.pressure_rating for name, size in self.sizes.items()}
        for path, rating in ratings.items():
            if doubt := doubtful_class(rating, self.material.key):
                yield Problem(*doubt, (*path, "pressure_rating"))
        first_names: dict[Designation | str, str] = {}
        for name in self.sizes:
            identity = _designation_of(name) or name.casefold().replace(" ", "")
            other = first_names.setdefault(identity, name)
            if other != name:
                yield Problem(
                    msg("is the same size as `{other}`", other=other), msg("keep one of the two"), ("sizes", name)
                )
            if name.strip().lower() == "auto":
                yield Problem(msg("a size cannot be named `auto`"), path=("sizes", name))


def _plain_float(value: float | None) -> float | None:
    """Return `value` without its tracing, as the built-in series hold their numbers."""
    return None if value is None else float(value)


def _build_size(name: str, size: OwnSize) -> Size:
    """Return a size in the form of the built-in ones. A name in plain millimetres serves as both its DN and its DE."""
    system, value = _designation_of(name) or ("", 0.0)
    inches = {"in": value, "DN": inches_of_dn(value), "DE": inches_of_de(value)}.get(system)
    return Size(
        nominal=float(value) if system in ("DN", "mm") else None,
        outside=float(value) if system in ("DE", "mm") else 0.0,
        wall=float(size.wall or 0),
        bore=float(size.inner_diameter),
        inches=_plain_float(inches),
        rating=_plain_float(size.pressure_rating),
        name=name,
    )


def _build_series(name: str, material: str, standard: str, rating: float | None, sizes: tuple[Size, ...]) -> Series:
    """Return a series in the form of the built-in ones. It is sold by DN if any of its sizes has one."""
    sold_by = "DN" if any(size.nominal for size in sizes) else "DE"
    return Series(name, {"pt-BR": name, "en": name}, (), materials()[material], standard, sold_by, rating, sizes)


def _register_series(section: dict[str, OwnSeries], info: ValidationInfo) -> dict[str, OwnSeries]:
    """Add each series to the reader, where pipes look it up. Raises `Invalid` if its name is taken."""
    reader = info.context
    assert isinstance(reader, Reader)
    first_names: dict[str, str] = {}
    for name, series in section.items():
        if pipe_series().get(name):
            raise invalid(msg("is the name of a built-in series"), msg("choose another"), (name,))
        other = first_names.setdefault(fold(name), name)
        if other != name:
            raise invalid(msg("cannot be told from `{other}`", other=other), msg("choose another name"), (name,))
        sizes = [_build_size(size_name, size) for size_name, size in series.sizes.items()]
        sizes.sort(key=lambda size: size.bore)
        rating = _plain_float(series.pressure_rating)
        # `once` gives every scenario the same object, which a scenario needs to reuse the base case's automatic sizes.
        reader.series[name] = reader.once(
            _build_series, name, series.material.key, series.standard or "", rating, tuple(sizes)
        )
    return section


OwnSeriesByName = Annotated[
    dict[str, OwnSeries], at_most(limits.OWN_SERIES, msg("series")), AfterValidator(_register_series)
]
