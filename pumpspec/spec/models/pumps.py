"""The `pumps` and `motor` sections."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ValidationInfo, field_validator

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Problem, invalid
from pumpspec.spec.models.base import Section, as_list, assumed, key
from pumpspec.spec.models.curves import CatalogFiles, Catalogs, Curve, chosen_columns, read_catalogs
from pumpspec.spec.models.table_columns import PumpColumns
from pumpspec.spec.reading.files import Reader
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.values.fields import (
    Efficiency,
    Flag,
    Flow,
    Text,
    ValueParser,
    choice,
    number,
    quantity,
    share,
    word_or,
)
from pumpspec.spec.values.measure import Measure

_SPEED = quantity("N", "rotational speed", 100, 30_000)
_IMPELLER = quantity("D_r", "diameter", 0.02, 5)
# The relative difference allowed between a key of the pump and the same fact in its curve's table.
_TABLE_AGREEMENT = 1e-3
_HeadFactor = Annotated[float, share("C_H", 0.05, 1)]


def _read_run_speed(source: Scalar) -> Measure:
    """Read a speed in rpm, or a percentage of the curve's speed. A bare number could be either, and is refused."""
    if "%" in source.text:
        return Measure.of(share("x_N", 0.1, 1.5)(source), "share")
    return Measure.of(_SPEED(source), "rotational speed")


_RUN_SPEED = ValueParser(_read_run_speed, _SPEED.json_schema)


class ViscosityCorrection(Section):
    """How a pump's curves for water are corrected for a viscous liquid: by a method, or by given factors."""

    method: Annotated[str, choice("hi_9_6_7", "hi_chart", "none")] = key(
        "`hi_9_6_7` needs the pump's `speed`; `hi_chart` is the older chart, fitted.", "hi_chart", "hi_9_6_7"
    )
    threshold: Annotated[float, quantity("nu", "kinematic viscosity", 0, 0.1)] = key(
        "Up to this viscosity only the power changes.",
        "10 cSt",
        assumed("viscosity_correction.threshold", "nu", 20e-6),
        shown="20 cSt",
    )
    c_q: Annotated[float, share("C_Q", 0.05, 1)] | None = key("Your own chart reading for flow.", 0.93)
    c_eta: Annotated[float, share("C_eta", 0.02, 1)] | None = key("Your own chart reading for efficiency.", 0.6)
    c_h: (
        Annotated[
            tuple[_HeadFactor, ...],
            BeforeValidator(as_list, json_schema_input_type=_HeadFactor | list[_HeadFactor]),
        ]
        | None
    ) = key(
        "Your own reading for head: one, or four at 0.6, 0.8, 1.0 and 1.2 of the best-efficiency flow.",
        [0.95, 0.93, 0.9, 0.88],
    )

    def problems(self) -> Iterator[Problem]:
        if self.present("c_q", "c_eta", "c_h"):
            yield from self.needs(msg("chart readings come as c_q, c_eta and c_h together"), "c_q", "c_eta", "c_h")
            yield from self.only_with(False, msg("no readings of your own"), "method")
        if self.c_h is not None and len(self.c_h) not in (1, 4):
            yield Problem(msg("takes one value or four"), path=("c_h",))


def _gives_efficiency(curve: Curve) -> bool:
    """Return whether the curves give the efficiency, either directly or through the shaft power."""
    if curve.data:
        return bool(curve.data.efficiency.values or curve.data.power.values)
    return bool(curve.polynomial and curve.polynomial.efficiency)


class Pump(Section):
    """One entry of `pumps`: `count` identical pumps, known by their curves, a catalogue or only an efficiency.

    Speeds are held in rpm.
    """

    name: Text | None = key("What to call it in the memorial.", "B-01")
    efficiency: Efficiency | None = key(
        "With water: of a pump not yet chosen, or at every flow of a `curve` that has none.", "65 %"
    )
    # `impeller` and `columns` are declared before the tables, because reading those needs them.
    impeller: Annotated[float, _IMPELLER] | None = key("The impeller that the curve is for.", "174 mm")
    columns: PumpColumns | None = key(
        "The heading of a column of `catalog` that is not known by its words.", {"model": "Referência"}
    )
    curve: Curve | None = key("The pump's curves, for water.", {"file": "bomba.csv"})
    catalog: CatalogFiles | None = key("A catalogue file, a list of them, or `generic`.", "generic")
    model: Text | None = key("The catalogue's pump. Left out, one is selected.", "GEN 533-50/2")
    manufacturer: Text | None = key("Narrows the catalogue to one maker.", "Fabricante A")
    checksum: Text | None = key(
        "Printed with a selection. The spec is refused if the pump's curves change.", "3fa9c1e07b"
    )
    rank_by: Annotated[str, choice("energy", "efficiency", "life_cycle_cost")] = key(
        "`energy` is the least shaft energy per m³.", "life_cycle_cost", "energy"
    )
    count: Annotated[float, number("n_p", 1, 24, whole=True)] = key(
        "Pumps on duty.", 2, assumed("pumps.count", "n_p", 1), shown="1"
    )
    standby: Annotated[float, number("n", 0, 24, whole=True)] = key("Spare pumps.", 1, 0.0, shown="0")
    submersible: Flag = key("It hangs in the liquid, at `station.elevation`.", True, False)
    speed: Annotated[float, _SPEED] | None = key("The speed that the curve is for.", "3500 rpm")
    stages: Annotated[float, number("n_e", 1, 500, whole=True)] = key(
        "The curve is the whole pump's.", 3, assumed("pumps.stages", "n_e", 1), shown="1"
    )
    run_speed: Annotated[float | Literal["auto"], word_or(("auto",), _RUN_SPEED)] | None = key(
        "The speed it runs at, in rpm or as a % of the curve's; `auto` just meets the design flow.", "auto"
    )
    trim_to: Annotated[float | Literal["auto"], word_or(("auto",), _IMPELLER)] | None = key(
        "The impeller after trimming; `auto` meets the design flow, in whole millimetres.", "auto"
    )
    speed_efficiency: Annotated[str, choice("constant", "sarbu_borza")] = key(
        "How efficiency follows `run_speed` or a drive.", "sarbu_borza", "constant"
    )
    npsh_required: Annotated[float, quantity("NPSH_r", "head", 0.01, 200)] | None = key(
        "One value for every flow, as the pump runs; replaces the curve's.", "3.2 m"
    )
    max_suction_lift: Annotated[float, quantity("H_lim0", "head", 0, 60)] | None = key(
        "The maker's limit on lift plus suction loss, for water to 25 °C at sea level; replaces the table's.", "7 m"
    )
    best_efficiency_flow: Flow | None = key(
        "On the water curve, at its own speed and impeller.", "103 m3/h", shown="the peak of the efficiency curve"
    )
    inertia: Annotated[float, quantity("I_r", "moment of inertia", 0, 1e5)] | None = key(
        "Of one pump with its motor and any flywheel. Zero is an instant stop.", "1.4 kg.m2", shown="estimated"
    )
    gd2: Annotated[float, quantity("GD2", "flywheel effect", 0, 4e5)] | None = key(
        "Instead of `inertia`, of which it is four times.", "5.6 kgf.m2"
    )
    viscosity_correction: ViscosityCorrection = key(
        "How the water curve is corrected.", {"method": "hi_chart"}, ViscosityCorrection
    )

    @field_validator("curve", mode="after")
    @classmethod
    def _pick_impeller(cls, curve: Curve | None, info: ValidationInfo) -> Curve | None:
        """Keep only the pump's own impeller, of a table that has several."""
        return curve and curve.with_impeller(info.data.get("impeller"))

    @field_validator("catalog", mode="after")
    @classmethod
    def _read_catalogs(cls, names: Any, info: ValidationInfo) -> Catalogs | None:
        """Replace the names of the catalogues with what they hold."""
        assert isinstance(info.context, Reader)
        return None if names is None else read_catalogs(names, info.context, chosen_columns(info))

    @property
    def is_open(self) -> bool:
        """Return whether the pump is still to be chosen, so that it has no curve and no catalogue."""
        return not (self.curve or self.catalog)

    @property
    def speed_share(self) -> float | None:
        """Return `run_speed` if it is a share of the curve's speed, and otherwise None."""
        return self.run_speed if isinstance(self.run_speed, Measure) and self.run_speed.is_share else None

    @property
    def needs_curve_speed(self) -> bool:
        """Return whether `run_speed` is in rpm or `auto`, so that the curve is scaled from a speed that
        it must state.
        """
        return bool(self.run_speed and not self.speed_share)

    @property
    def is_adjusted_to_duty(self) -> bool:
        """Return whether the speed or the impeller's trim is solved for, to meet the design flow."""
        return "auto" in (self.run_speed, self.trim_to)

    @property
    def is_fitted(self) -> bool:
        """Return whether the pump is selected from a catalogue for the design flow, or is adjusted to that flow."""
        return self.is_adjusted_to_duty or bool(self.catalog and not self.model)

    def problems(self) -> Iterator[Problem]:
        if self.curve:
            # `efficiency` may accompany a curve that has none of its own.
            yield from self.exactly_one("curve", "catalog")
        else:
            yield from self.exactly_one("efficiency", "curve", "catalog")
        data = self.curve.data if self.curve else None
        # Released specs state an efficiency beside such a column, and the stated one is used.
        may_be_restated = data is not None and data.efficiency_is_hydraulic and not data.power.values
        if self.efficiency and self.curve and _gives_efficiency(self.curve) and not may_be_restated:
            yield Problem(msg("conflicts with `curve`, which gives the efficiency"), msg("remove one"), ("efficiency",))
        yield from self.only_with(self.catalog, msg("`catalog`"), "model", "manufacturer", "rank_by")
        if self.columns and not self.catalog:
            yield Problem(
                msg("applies only with {what}", what=msg("`catalog`")),
                msg("for a curve, put it under `curve`"),
                ("columns",),
            )
        yield from self.only_with(self.model, msg("`model`"), "checksum")
        yield from self.at_most_one("inertia", "gd2")
        yield from self.only_with(self.curve or self.model, msg("`curve` or `model`"), "best_efficiency_flow")
        yield from self.only_with(not self.is_open, msg("`curve` or `catalog`"), "run_speed", "trim_to")
        if self.run_speed == "auto" and self.trim_to == "auto":
            yield Problem(msg("and `run_speed` cannot both be auto: either alone meets the flow"), path=("trim_to",))
        if self.curve:
            yield from self._curve_fact_problems(self.curve)

    def _curve_fact_problems(self, curve: Curve) -> Iterator[Problem]:
        """Yield a problem for a speed, impeller or stage count that is needed but missing, or contradicts the table."""
        table = curve.data
        if self.needs_curve_speed and not (table and table.speed):
            yield from self.needs(msg("`run_speed` scales the curve from it"), "speed")
        if self.trim_to and not (table and table.impeller):
            yield from self.needs(msg("`trim_to` scales the curve from it"), "impeller")
        if not table:
            return
        for name in self.present("speed", "impeller", "stages"):
            in_table = getattr(table, name)
            if in_table and abs(in_table / getattr(self, name) - 1) > _TABLE_AGREEMENT:
                yield Problem(msg("differs from the {name} column of the curve's table", name=name), path=(name,))


_RATED_POWER = quantity("P_n", "power", 10, 5e7)
_BUILT_IN_SIZES = choice("cv", "iec", "nema")


def _read_motor_sizes(value: Any) -> Any:
    """Return the name of a built-in list of motor sizes, or the user's own list of powers in W."""
    if value == []:
        raise invalid(msg("lists no size"), msg("write them as [1 cv, 2 cv, 3 cv]"))
    return tuple(map(_RATED_POWER, value)) if isinstance(value, list) else _BUILT_IN_SIZES(value)


_MOTOR_SIZES = ValueParser(
    _read_motor_sizes,
    {"anyOf": [_BUILT_IN_SIZES.json_schema, {"type": "array", "items": {"type": "string"}}]},
    nested=True,
)


class Motor(Section):
    """The `motor` section: how the motors are sized, or the given motor to verify."""

    driver: Annotated[str, choice("electric", "diesel", "gasoline", eletrico="electric", gasolina="gasoline")] = key(
        "What turns the pump.", "diesel", "electric"
    )
    reserve: Annotated[float | str, word_or(("table", "api_610"), share("r_m", 0, 1), tabela="table")] = key(
        "Power added to the shaft's: `table`, `api_610`, or a share.", "20 %", "table"
    )
    basis: Annotated[str, choice("worst_case", "end_of_curve")] = key(
        "The shaft power that the motor must carry.", "end_of_curve", "worst_case"
    )
    sizes: Annotated[str | tuple[float, ...], _MOTOR_SIZES] = key(
        "The commercial sizes: `cv`, `iec`, `nema`, or your own list of powers.", "iec", "cv"
    )
    rated_power: Annotated[float, _RATED_POWER] | None = key("A given motor, to verify.", "15 cv")
    service_factor: Annotated[float, number("F_S", 1, 2)] = key(
        "The overload that a given motor may carry; a size is chosen without it.",
        1.15,
        assumed("motor.service_factor", "F_S", 1),
        shown="1",
    )
    efficiency: Efficiency | None = key("Of the motor, for its energy.", "91 %", shown="typical of its size and speed")
    drive_efficiency: Efficiency = key(
        "Of the frequency drive, for the energy.",
        "97 %",
        assumed("motor.drive_efficiency", "eta_d", 1),
        shown="100 %; under speed control, typical of its load",
    )

    @property
    def sold_as(self) -> str:
        """Return the built-in list of sizes, `cv`, `iec` or `nema`, whose unit is used to show powers.

        For the user's own list, it follows from the unit that the first size was typed in.
        """
        if isinstance(self.sizes, str):
            return self.sizes
        origin = getattr(self.sizes[0], "origin", None)
        typed = getattr(origin, "text", "").lower()
        if typed.endswith("cv"):
            return "cv"
        return "nema" if typed.endswith("hp") else "iec"
