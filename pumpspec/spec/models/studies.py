"""The optional sections that add a study to the design: `fire`, `storage`, `wet_well`, `energy` and `costs`."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Problem
from pumpspec.spec.models.base import REQUIRED, Section, assumed, at_most, key
from pumpspec.spec.models.control import YEAR, LoadRow
from pumpspec.spec.models.demand import Days
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.values.fields import Elevation, Text, ValueParser, money, number, quantity, share
from pumpspec.units import DAY, HOUR


class Fire(Section):
    """The `fire` section, which marks a fire-fighting system and sizes its reserve of water."""

    duration: Annotated[float, quantity("t_i", "time", 60, DAY)] = key(
        "How long the reserve must feed the outlets.", "60 min", REQUIRED
    )


class Storage(Section):
    """The `storage` section, which sizes the upper tank."""

    days: Days = key("Days of consumption that the upper tank holds.", 2, REQUIRED)
    restart_at: Annotated[float, share("x_r", 0, 0.99)] = key(
        "Share of the tank at which the pump restarts.", "30 %", assumed("storage.restart_at", "x_r", 0.2), shown="20 %"
    )


class WetWell(Section):
    """The `wet_well` section: the sump that the pumps draw from, and the limits on its cycle."""

    diameter: Annotated[float, quantity("D_w", "length", 0.3, 50)] | None = key("Of a round well, inside.", "2 m")
    area: Annotated[float, quantity("A_w", "area", 0.05, 5000)] | None = key("In plan, instead of `diameter`.", "6 m2")
    floor: Elevation = key("Elevation of its floor.", "-4.6 m", REQUIRED)
    starts_per_hour: Annotated[float, number("n_h", 0.1, 60)] = key(
        "The most that a pump may make.", 10, assumed("wet_well.starts_per_hour", "n_h", 6), shown="6"
    )
    max_detention: Annotated[float, quantity("t_d", "time", 60, DAY)] = key(
        "The longest that the inflow should stay.",
        "20 min",
        assumed("wet_well.max_detention", "t_d", 1800),
        shown="30 min",
    )
    inflow: Annotated[float, quantity("Q_af", "flow", 1e-3 / HOUR, 100)] | None = key(
        "The mean at the start of the plan.", "4.5 L/s", shown="the sewage demand's"
    )

    def problems(self) -> Iterator[Problem]:
        yield from self.exactly_one("diameter", "area")


def _per_kilowatt(money_parser: ValueParser) -> ValueParser:
    """Return a parser like `money_parser` that also accepts `/kW` or `/kW/month` after the amount."""

    def parse(source: Scalar) -> Any:
        text = re.sub(r"/ ?kW(?:[/·. ]m[eê]s|[/·. ]month)?$", "", source.text).rstrip()
        return money_parser(replace(source, text=text))

    return ValueParser(parse, money_parser.json_schema)


class Energy(Section):
    """The `energy` section: how long the pumps run in a year, and the price of electricity.

    `hours_per_year` is held in seconds. The prices stay as typed, per kWh and per kW for each month.
    """

    tariff: Annotated[float, money("c_e")] | None = key("Price of a kWh.", 0.85)
    hours_per_year: Annotated[float, quantity("t_y", "time per year", 0, YEAR)] | None = key(
        "Running time in a year.", "3000 h", shown="from the demand"
    )
    load: Annotated[tuple[LoadRow, ...], at_most(limits.LOAD_ROWS, msg("rows"))] | None = key(
        "The year by rows, instead of `hours_per_year`. Needs `control`.", [{"flow": "75 %", "hours": "3000 h"}]
    )
    demand_charge: Annotated[float, _per_kilowatt(money("c_P"))] | None = key(
        "Price of each kW of the greatest input power, for each month.", 30
    )

    def problems(self) -> Iterator[Problem]:
        yield from self.at_most_one("load", "hours_per_year")
        if self.demand_charge is not None:
            yield from self.needs(msg("a yearly cost with a `demand_charge` takes the price of a kWh too"), "tariff")
        seconds = sum(row.hours for row in self.load or ())
        if self.load is not None and not 0 < seconds <= YEAR:
            yield Problem(
                msg("adds up to {hours:g} h, and a year has from 1 h to 8784 h", hours=seconds / HOUR), path=("load",)
            )


class CostItem(Section):
    """One line of the budget."""

    name: Text = key("What is bought.", "Poço", REQUIRED)
    quantity: Annotated[float, number("q_i", 0, 1e9)] = key("How many.", 2, REQUIRED)
    unit_price: Annotated[float, money("C_u")] = key("Price of one.", "R$ 2.504,36", REQUIRED)


class Costs(Section):
    """The `costs` section: the budget, and the period and the discount rate of the life-cycle cost."""

    currency: Text = key("Its ISO 4217 code.", "USD", "BRL")
    items: tuple[CostItem, ...] = key(
        "The budget. A catalogue's own price for the pumps is added to it.",
        [{"name": "Poço", "quantity": 1, "unit_price": "R$ 2.504,36"}],
        (),
    )
    years: Annotated[float, number("n_y", 1, 200, words="year years ano anos")] | None = key(
        "Years of energy in the life-cycle cost.", 20
    )
    discount_rate: Annotated[float, share("i_d", 0, 1)] | None = key("Yearly rate for the present value.", "10 %")

    def problems(self) -> Iterator[Problem]:
        if self.present("years", "discount_rate"):
            yield from self.needs(msg("a life-cycle cost takes both the years and the rate"), "years", "discount_rate")
        if not (len(self.currency) == 3 and self.currency.isascii() and self.currency.isalpha()):
            yield Problem(msg("must be a three-letter code, such as BRL"), path=("currency",))
