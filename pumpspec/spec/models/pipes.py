"""The keys of a pipe, of its fittings and of its ageing."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, ValidatorFunctionWrapHandler, field_validator
from pydantic_core import PydanticKnownError

from pumpspec.data.fittings import FittingType, fitting_types
from pumpspec.data.materials import Material, materials
from pumpspec.data.names import fold
from pumpspec.data.series import Series, Size, inches_of_de, inches_of_dn, pipe_series
from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, KeyPath, Problem
from pumpspec.spec.models.base import Section, assumed, at_most, key
from pumpspec.spec.models.own_series import Rating, Wall
from pumpspec.spec.models.profile import SurveyField
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.tables.survey import LENGTH_AGREEMENT
from pumpspec.spec.values.fields import (
    LONGEST_PIPE,
    Diameter,
    Elevation,
    Flag,
    Flow,
    Text,
    ValueParser,
    choice,
    given,
    listed,
    number,
    quantity,
    read_flag,
    scalar,
    share,
)
from pumpspec.spec.values.measure import Measure
from pumpspec.spec.values.sizes import Designation as Designation
from pumpspec.spec.values.sizes import designation
from pumpspec.spec.values.trade_names import doubtful_class, series_named
from pumpspec.tracing.numbers import Traced, found

Roughness = Annotated[float, quantity("eps", "diameter", 0, 0.03)]
HazenWilliamsC = Annotated[float, number("C", 30, 170)]
# A head of the liquid in m or, if its symbol is `dp`, a pressure difference in Pa.
HeadOrPressure = Annotated[Measure, quantity("h_ref", "length", 0, 5000, ("dp", "pressure", 0, 5e7))]
_LOSS_KEYS = ("k", "equivalent_length", "l_over_d", "kv", "cv", "loss")
_KV_PER_CV = 0.865
_TEE_WORDS = ("tee", "te", "wye", "junction", "juncao")


def _without_case_or_spaces(name: str) -> str:
    return "".join(name.casefold().split())


def _read_size(source: Scalar, series: Series | None) -> Designation | str:
    """Read a pipe's `size`: `auto`, the name of a size in the user's own series, or a standard designation."""
    if source.text.strip().lower() == "auto":
        return "auto"
    names = [_without_case_or_spaces(size.name) for size in series.sizes] if series else []
    typed = _without_case_or_spaces(source.text)
    if typed and typed in names:
        return Designation("position", given(names.index(typed) + 1, source, "size"))
    try:
        return designation(source)
    except Invalid:
        if not any(names):
            raise
    # No size is at position 0, so `Pipe.problems` reports this one with the list of the series' own names.
    return Designation("position", 0)


def _read_cv_as_kv(source: Scalar) -> Traced:
    return given(_KV_PER_CV * number("K_v", 1e-3, 1e6)(source), source, "K_v")


class Fitting(Section):
    """A fitting or a valve: a built-in type, or one whose loss the spec gives in any one of several forms."""

    type: Annotated[FittingType, listed("fittings", fitting_types)] | None = key("A built-in fitting.", "elbow_90")
    name: Text | None = key("What to call it in the memorial.", "Válvula de controle")
    count: Annotated[float, number("n", 1, 10_000, whole=True)] | None = key("How many.", 4, shown="1")
    k: Annotated[float, number("K", -100, 1e5)] | None = key(
        "Loss coefficient, on the pipe's velocity. A tee's may be negative.", 1.8
    )
    equivalent_length: Annotated[float, quantity("L_i", "length", 0, 10_000)] | None = key(
        "Length of this pipe that loses as much.", "0.3 m"
    )
    l_over_d: Annotated[float, number("L_D", 0, 1e5)] | None = key("Equivalent length, in bores.", 30)
    kv: Annotated[float, number("K_v", 1e-3, 1e6)] | None = key("m³/h of water that pass with a loss of 1 bar.", 63)
    # `cv` is converted when it is read, and holds the equivalent Kv.
    cv: Annotated[float, ValueParser(_read_cv_as_kv, {"type": ["number", "string"]})] | None = key(
        "US gallons a minute that pass with a loss of 1 psi; Kv = 0.865 Cv.", 100
    )
    loss: HeadOrPressure | None = key("A known loss, as head of the liquid or as pressure; grows with Q².", "40 kPa")
    at_flow: Flow | None = key("The flow through this pipe at which `loss` holds.", "30 m3/h", shown="the design flow")

    @property
    def is_tabled(self) -> bool:
        """Return whether the loss comes from the built-in tables, because the spec gives none."""
        return not self.present(*_LOSS_KEYS)

    @property
    def is_tee(self) -> bool:
        """Return whether its type, or else its name, says that two streams meet in it. One may then gain head."""
        words = re.split(r"[\W_]+", self.type.key if self.type else self.name or "")
        return any(fold(word) in _TEE_WORDS for word in words)

    def problems(self) -> Iterator[Problem]:
        yield from self.at_most_one(*_LOSS_KEYS)
        yield from self.only_with(self.loss is not None, msg("`loss`"), "at_flow")
        if self.k is not None and self.k < 0 and not self.is_tee:
            advice = msg("check the sign; for a tee, add its `type`, as in `type: tee_run`")
            yield Problem(msg("can be negative only on a tee or a junction"), advice, ("k",))
        if self.type is None and self.is_tabled:
            yield Problem(msg("needs a built-in `type`, or one of: {names}", names=", ".join(_LOSS_KEYS)))


class Ageing(Section):
    """A pipe's `aged` key: the old pipe's coefficient, or its age. With neither, the material's old value is used."""

    roughness: Roughness | None = key("Roughness of the old pipe.", "1.2 mm")
    hazen_williams_c: HazenWilliamsC | None = key("C of the old pipe.", 110)
    years: Annotated[float, number("n_y", 0, 200, words="year years ano anos")] | None = key("Age of the pipe.", 10)
    rate: Annotated[float, share("r_a", 0, 0.5)] = key(
        "Yearly growth of the friction loss.", "2 %", assumed("aged.rate", "r_a", 0.03), shown="3 %"
    )

    def problems(self) -> Iterator[Problem]:
        yield from self.only_with(self.years is not None, msg("`years`"), "rate")
        yield from self.at_most_one("years", "roughness")
        yield from self.at_most_one("years", "hazen_williams_c")


def _expand_ageing(value: Any) -> Any:
    """Expand `aged: true` into an `Ageing` with no keys, and `aged: false` into None."""
    if isinstance(value, dict):
        return value
    return {} if read_flag(scalar(value)) else None


def _expand_fitting(value: Any) -> Any:
    """Expand a fitting's bare name into a mapping with that `type`."""
    return {"type": value} if isinstance(value, Scalar) else value


_SERIES = ValueParser(
    lambda source, reader: series_named(source, reader.series), listed("series", pipe_series).schema, reads_files=True
)
_FittingName = Annotated[str, listed("fittings", fitting_types)]


class Pipe(Section):
    """A length of pipe of one bore, with its fittings.

    The bore comes from `series` and `size`, or from `inner_diameter`. The order of the keys matters: `length` is read
    after `profile`, and `size` after `series`, because each depends on the other key.
    """

    name: Text | None = key("What to call it in the memorial.", "Adutora")
    profile: SurveyField | None = key("Its surveyed elevations.", {"file": "perfil.xlsx"})
    length: Annotated[float, quantity("L", "length", 0, LONGEST_PIPE), Field(validate_default=True)] = key(
        "Length of straight pipe. Required, unless `profile` gives it.", "35 m"
    )
    cover: Annotated[float, quantity("L", "length", 0, 100)] = key(
        "The pipe's depth under the elevations of `profile`.", "1 m", assumed("pipes.cover", "L", 0), shown="0 m"
    )
    series: Annotated[Series, _SERIES] | None = key(
        "A built-in series or one of `pipe_series`, which gives the material, the bore, the wall and the rating.",
        "pvc_soldavel",
    )
    size: Annotated[Designation | Literal["auto"], ValueParser(scalar, {"type": "string"})] | None = key(
        '`auto`, `DE 32`, `DN 25`, `1"`, or millimetres of the dimension that the series is sold by.', "32 mm"
    )
    inner_diameter: Diameter | None = key("The bore, instead of `series` and `size`.", "102.3 mm")
    material: Annotated[Material, listed("materials", materials)] | None = key(
        "Gives the loss coefficient of a pipe with no series.", "steel"
    )
    nominal_size: Annotated[Designation, ValueParser(designation, {"type": "string"})] | None = key(
        "Picks the column of equivalent lengths for a pipe with no series.", '1"'
    )
    wall: Wall | None = key("Wall thickness, for surge.", "6 mm")
    elastic_modulus: Annotated[float, quantity("E", "modulus", 1e7, 1e12)] | None = key(
        "Of the wall, for surge; replaces the material's.", "210 GPa"
    )
    celerity: Annotated[float, quantity("a", "velocity", 20, 2000)] | None = key(
        "Speed of a pressure wave; replaces the one computed from the wall.", "420 m/s"
    )
    pressure_rating: Rating | None = key(
        "Highest allowed pressure, or a class such as `PN 16`; replaces the series'.", "16 bar"
    )
    roughness: Roughness | None = key("Absolute roughness for Darcy-Weisbach; replaces the material's.", "0.046 mm")
    hazen_williams_c: HazenWilliamsC | None = key("Replaces the material's C.", 140)
    flamant_b: Annotated[float, number("b", 5e-5, 1e-3)] | None = key("Replaces the material's b.", 0.000135)
    friction_factor: Annotated[float, number("f", 0.005, 10)] | None = key("Fixes Darcy's f.", 0.02)
    unit_loss: Annotated[float, quantity("J_ref", "unit loss", 1e-7, 5)] | None = key(
        "A maker's tabled loss, which replaces the formula and grows with Q^1.85.", "5 m/100m"
    )
    at_flow: Flow | None = key("The flow at which `unit_loss` was read.", "3 m3/h", shown="the design flow")
    aged: Annotated[Ageing | None, BeforeValidator(_expand_ageing, json_schema_input_type=bool | Ageing)] = key(
        "`true` for the material's old value, or the old pipe's coefficient, or its age.", {"years": 10}
    )
    fittings: Annotated[
        tuple[Annotated[Fitting, BeforeValidator(_expand_fitting, json_schema_input_type=_FittingName | Fitting)], ...],
        at_most(limits.FITTINGS, msg("fittings")),
    ] = key("Each a type's name, or a mapping.", ["check_valve", {"type": "elbow_90", "count": 4}, "exit"], ())
    fittings_table: Annotated[str, choice("pvc", "metal")] | None = key(
        "Which table of equivalent lengths to read.", "metal", shown="by material"
    )
    count: Annotated[float, number("n", 1, 100, whole=True)] = key(
        "That many side by side, which share the flow.", 2, 1.0, shown="1"
    )
    per_pump: Flag = key("Each parallel pump has its own copy of this pipe, carrying its own flow.", True, False)
    end_elevation: Elevation | None = key("Elevation of the downstream end; draws the profile.", "512 m")

    @field_validator("size", mode="after")
    @classmethod
    def _read_size_in_series(cls, source: Any, info: ValidationInfo) -> Any:
        """Read `size` as a size of the pipe's series."""
        # An invalid series is absent from `info.data`. It has its own error, and the size cannot be judged without it.
        return _read_size(source, info.data["series"]) if "series" in info.data else None

    @field_validator("length", mode="wrap")
    @classmethod
    def _length_or_surveyed_length(cls, value: Any, read: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        """Read `length` or, if it is left out, take it from the profile."""
        if value is not None:
            return read(value)
        # An invalid profile is absent from `info.data`, and has its own error.
        if "profile" not in info.data:
            return 0.0
        if info.data["profile"] is None:
            raise PydanticKnownError("missing")
        return found("L", info.data["profile"].distances[-1], "survey")

    @property
    def stated_end(self) -> float | None:
        """Return the elevation of the downstream end in m, as given or as surveyed, or None if it is neither."""
        if self.profile is None:
            return self.end_elevation
        return found("z", self.profile.elevations[-1] - self.cover, "survey", self.cover)

    @property
    def made_of(self) -> Material | None:
        """Return the material, from the series or from `material`, or None if neither is given."""
        return self.series.material if self.series else self.material

    @property
    def losses_at_design_flow(self) -> list[KeyPath]:
        """Return the paths, within the pipe, of the stated losses that have no `at_flow` and so use the design flow."""
        paths: list[KeyPath] = []
        if self.unit_loss and not self.at_flow:
            paths.append(("unit_loss",))
        for index, fitting in enumerate(self.fittings):
            if fitting.loss is not None and not fitting.at_flow:
                paths.append(("fittings", index, "loss"))
        return paths

    @property
    def sold_size(self) -> Size | None:
        """Return the size of the series that `size` names, or None if it is `auto` or there is no such size."""
        return self.series.find(*self.size) if self.series and isinstance(self.size, Designation) else None

    @property
    def nominal_inches(self) -> float | None:
        """Return `nominal_size` in inches, or None if it is not given or has no equivalent in inches."""
        if self.nominal_size is None:
            return None
        system, value = self.nominal_size
        if system == "DE":
            return inches_of_de(value)
        return value if system == "in" else inches_of_dn(value)

    def problems(self) -> Iterator[Problem]:
        yield from self.exactly_one("series", "inner_diameter")
        yield from self.at_most_one("profile", "end_elevation")
        yield from self.only_with(self.profile, msg("`profile`"), "cover")
        if self.profile and abs(self.length / self.profile.distances[-1] - 1) > LENGTH_AGREEMENT + 1e-9:
            message = msg("differs by over 1 % from the {length:g} m of the profile", length=self.profile.distances[-1])
            yield Problem(message, msg("remove it, or check the profile's distances"), ("length",))
        yield from self.at_most_one("friction_factor", "unit_loss")
        yield from self.only_with(self.unit_loss, msg("`unit_loss`"), "at_flow")
        yield from self.only_with(self.series, msg("`series`; a bore goes in `inner_diameter`"), "size")
        yield from self.only_with(
            not self.series, msg("`inner_diameter`: a series has its own"), "material", "nominal_size"
        )
        if doubt := doubtful_class(self.pressure_rating, self.made_of.key if self.made_of else None):
            yield Problem(*doubt, ("pressure_rating",))
        if self.nominal_size and self.nominal_size.system == "mm":
            yield Problem(
                msg("plain millimetres could be DN or DE"), msg('write DN 25, DE 32 or 1"'), ("nominal_size",)
            )
        if self.series:
            yield from self.needs(msg("a series is sold in several sizes"), "size")
        if self.series and isinstance(self.size, Designation) and not self.sold_size:
            sold = ", ".join(map(self.series.label, self.series.sizes))
            yield Problem(
                msg("{series} is not sold in this size", series=self.series.key),
                msg("its sizes are {sold}", sold=sold),
                ("size",),
            )
        bore = self.sold_size.bore if self.sold_size else self.inner_diameter
        if bore:
            yield from self._problems_against_bore(bore)

    def _problems_against_bore(self, bore: float) -> Iterator[Problem]:
        """Yield a problem for a roughness or a wall that is too large for the bore, which suggests a wrong unit."""
        roughnesses: dict[KeyPath, float | None] = {
            ("roughness",): self.roughness,
            ("aged", "roughness"): self.aged.roughness if self.aged else None,
        }
        for path, roughness in roughnesses.items():
            if roughness and roughness > bore / 4:
                yield Problem(
                    msg("is over a quarter of the bore"), msg("check its unit: roughness is usually in mm"), path
                )
        if self.wall and self.wall > bore:
            yield Problem(msg("is thicker than the bore"), msg("check its unit"), ("wall",))
