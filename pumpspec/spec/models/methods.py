"""The `system`, `losses`, `sizing` and `station` sections, which say how the system's head is worked out."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Any, NamedTuple

from pumpspec.data.names import fold
from pumpspec.data.series import Series, Size
from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Invalid, Problem, invalid
from pumpspec.spec.models.base import Section, assumed, at_most, key
from pumpspec.spec.models.pipes import HeadOrPressure
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.values.fields import Elevation, Flow, ValueParser, choice, money, number, quantity, scalar, unit_of
from pumpspec.spec.values.measure import Measure
from pumpspec.spec.values.sizes import Designation, designation

Coefficients = Annotated[
    tuple[Annotated[float, number("x_1", -1e15, 1e15)], ...],
    at_most(limits.POLYNOMIAL_COEFFICIENTS, msg("coefficients")),
]
FlowUnit = Annotated[tuple[str, float], unit_of("flow")]

_StaticHead = Annotated[Measure, quantity("H_st", "length", -5000, 5000, ("dp", "pressure", -5e7, 5e7))]


class KnownSystem(Section):
    """The `system` section: a system curve that is given, instead of being worked out from pipes.

    `static_head` and `loss` are pressures in Pa if their symbol is `dp`, and heads in m otherwise. The polynomial's
    coefficients are in `flow_unit` and `head_unit`, not in SI.
    """

    static_head: _StaticHead | None = key("Head at zero flow.", "30 m")
    loss: HeadOrPressure | None = key("Total loss at `at_flow`; grows with Q².", "12 m")
    at_flow: Flow | None = key("The flow at which `loss` holds.", "50 L/s", shown="the design flow")
    polynomial: Coefficients | None = key("Head as c0 + c1·Q + c2·Q².", [20, 0, 36000])
    flow_unit: FlowUnit | None = key("Unit of Q in the polynomial.", "m3/s")
    head_unit: Annotated[tuple[str, float], unit_of("length", "pressure")] = key(
        "Unit of the polynomial's value.", "ft", ("length", 1.0), shown="m"
    )

    def problems(self) -> Iterator[Problem]:
        yield from self.exactly_one("static_head", "polynomial")
        if self.polynomial is None:
            yield from self.only_with(False, msg("`polynomial`"), "flow_unit", "head_unit")
            if self.static_head is not None:
                yield from self.needs(msg("the curve needs its loss, even if that is 0 m"), "loss")
            return
        yield from self.only_with(False, msg("`static_head`"), "loss", "at_flow")
        yield from self.needs(msg("the coefficients depend on it"), "flow_unit")
        if not self.polynomial:
            yield Problem(msg("has no coefficients"), path=("polynomial",))
        for order, coefficient in enumerate(self.polynomial):
            if order and coefficient < 0:
                yield Problem(
                    msg("is negative, but a system's head never falls as the flow grows"), path=("polynomial", order)
                )


class Losses(Section):
    """The `losses` section: the formulas for the head loss in pipes and in fittings."""

    method: Annotated[
        str, choice("darcy_weisbach", "hazen_williams", "flamant", "fair_whipple_hsiao", darcy="darcy_weisbach")
    ] = key("Friction formula. All but Darcy-Weisbach are for cold water.", "hazen_williams", "darcy_weisbach")
    constants: Annotated[str, choice("classic", "epanet")] = key("Constants of Hazen-Williams.", "epanet", "classic")
    fittings: Annotated[
        str, choice("k", "equivalent_length", "three_k", comprimento_equivalente="equivalent_length")
    ] = key("How built-in fittings lose head.", "equivalent_length", "k")


class PricedSize(NamedTuple):
    """A pipe size and its price per metre laid.

    `size` is None if the name is not a standard designation, as may happen in the user's own series.
    """

    size: Designation | None
    price: float

    def among(self, series: Series, name: str) -> Size | None:
        """Return the size of `series` that this price is for, found by `name` or else by designation, or None."""
        for size in series.sizes:
            if size.name and fold(size.name) == fold(name):
                return size
        return series.find(*self.size) if self.size else None


def _designation_or_none(source: Scalar) -> Designation | None:
    with suppress(Invalid):
        return designation(source)
    return None


def _read_prices(value: Any) -> dict[str, PricedSize]:
    """Read a mapping of sizes to prices per metre. A price may end in `/m`."""
    if not isinstance(value, dict) or not 0 < len(value) <= limits.PRICED_SIZES:
        raise invalid(
            msg("expected a price for each of 1 to {most_prices} sizes", most_prices=limits.PRICED_SIZES),
            msg("write {{DN 150: 190, DN 200: 290}}"),
        )
    prices = {}
    for name, price in value.items():
        try:
            source = scalar(price)
            amount = replace(source, text=source.text.removesuffix("/m").rstrip())
            size = _designation_or_none(replace(source, text=name))
            prices[name] = PricedSize(size, money("C_u")(amount))
        except Invalid as error:
            raise Invalid(*(problem.under(name) for problem in error.problems)) from None
    return prices


_PRICES = ValueParser(
    _read_prices, {"type": "object", "additionalProperties": {"type": ["number", "string"]}}, nested=True
)


class Sizing(Section):
    """The `sizing` section: how a size is chosen for each pipe with `size: auto`."""

    method: Annotated[str, choice("velocity", "forchheimer", "bresse", "least_cost", velocidade="velocity")] = key(
        "How `size: auto` is resolved.", "forchheimer", "velocity"
    )
    k: Annotated[float, number("k_B", 0.5, 3)] = key(
        "Bresse's coefficient.", 1.1, assumed("sizing.k", "k_B", 1.2), shown="1.2"
    )
    prices: Annotated[dict[str, PricedSize], _PRICES] | None = key(
        "For `least_cost`: the price of a metre laid, by size.", {"DN 150": 190, "DN 200": 290}
    )

    def problems(self) -> Iterator[Problem]:
        yield from self.only_with(self.method == "bresse", msg("`method: bresse`"), "k")
        yield from self.only_with(self.method == "least_cost", msg("`method: least_cost`"), "prices")
        if self.method == "least_cost":
            yield from self.needs(msg("the sizes to compare are those that have a price"), "prices")


class Station(Section):
    """The `station` section: where the pumps stand and how they are connected."""

    elevation: Elevation = key(
        "Elevation of the pump's axis. Required once the suction level is above 50 m.",
        "500 m",
        assumed("station.elevation", "z_b", 0),
        shown="0 m",
    )
    arrangement: Annotated[str, choice("parallel", "series", paralelo="parallel", serie="series")] = key(
        "How the duty pumps are joined.", "series", "parallel"
    )
    priming: Annotated[str, choice("self_priming", "vacuum", autoescorvante="self_priming", vacuo="vacuum")] | None = (
        key(
            "How a pump above its level is primed with no foot valve: `self_priming` or `vacuum`.",
            "self_priming",
            shown="by hand, against a foot valve; by vacuum from a 400 mm suction",
        )
    )
