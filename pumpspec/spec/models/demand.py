"""The `demand` section: a flow, a daily volume, a list of consumers or a population."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from pydantic import BeforeValidator, ValidatorFunctionWrapHandler, WrapValidator

from pumpspec.data.consumers import ConsumerKind, Counted, consumer_kinds, counted_things
from pumpspec.data.names import fold
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Problem, invalid, nearest, quote
from pumpspec.spec.models.base import REQUIRED, Section, assumed, key
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.values.dimensions import factor
from pumpspec.spec.values.fields import Text, ValueParser, given, listed, number, quantity, read_number, share
from pumpspec.spec.values.measure import Measure
from pumpspec.spec.values.numbers import is_number, plain_signs
from pumpspec.spec.values.quantities import split_quantity
from pumpspec.tracing.numbers import called, found
from pumpspec.units import DAY, HOUR

Days = Annotated[float, number("n_d", 0.01, 365, words="d day days dia dias")]
_PER_CAPITA_RANGE = (0.005, 5)  # m³ a day


class Amount(NamedTuple):
    """A number of things, or a daily volume in m³ for each thing. `noun` names the thing as typed, and may be empty."""

    value: float
    noun: str

    @property
    def counted(self) -> Counted | None:
        """Return the built-in thing that `noun` names, such as people or square metres, or None."""
        return counted_things().get(self.noun)


def _read_count(source: Scalar) -> Amount:
    """Read a number and the noun that it counts, as in `64 people`."""
    if is_number(plain_signs(source.text)):
        value = read_number(source)
        noun = ""
    else:
        value, noun = split_quantity(source.text, source.decimal)
    if not 1e-6 <= value <= 1e9 or re.match(r"[\d.,/]", noun):
        raise invalid(
            msg(
                "expected a quantity above zero and what it counts, as in 64 people; found {text}",
                text=quote(source.text),
            )
        )
    return Amount(given(value, source, "q_c"), noun)


def _read_daily_rate(source: Scalar) -> Amount:
    """Read a rate such as `200 L/person/day`, and return it in m³ a day for each thing counted.

    The noun and the period may come in either order, and each is optional. With no period, the rate is for a day.
    """
    value, unit = split_quantity(source.text, source.decimal)
    volume_unit, *divisors = (part.strip() for part in re.split(r"/|·|\.(?=dia|day|d\b)| per | por ", unit))
    # A divisor is a period if it makes a unit of flow. The day is one, but is not among the units of time.
    periods = {divisor for divisor in divisors if factor("flow", f"L/{divisor}")}
    nouns = [divisor for divisor in divisors if divisor not in periods]
    scale = factor("daily volume", volume_unit)
    if scale is None or len(periods) > 1 or len(nouns) > 1 or not 0 < value < 1e9:
        raise invalid(
            msg("expected a volume with its unit, found {text}", text=quote(source.text)),
            msg("write it as 200 L/person/day"),
        )
    period = factor("time", periods.pop()) if periods else None
    periods_per_day = DAY / (period or DAY)
    return Amount(given(value * scale * periods_per_day, source, "c"), nouns[0] if nouns else "")


class Consumer(Section):
    """One entry of `demand.consumers`: a quantity of something, and the water that each one uses in a day."""

    kind: Annotated[ConsumerKind, listed("consumers", consumer_kinds)] | None = key(
        "A kind of building with a built-in daily rate.", "apartment"
    )
    name: Text | None = key("What to call it in the memorial.", "Torre de resfriamento")
    quantity: Annotated[Amount, ValueParser(_read_count, {"type": ["string", "number"]})] = key(
        "How many, and of what.", "64 people", REQUIRED
    )
    rate: Annotated[Amount, ValueParser(_read_daily_rate, {"type": "string"})] | None = key(
        "Daily volume for each; replaces the kind's rate.", "150 L/person/day"
    )

    @property
    def _rate_counts(self) -> Counted | None:
        """Return the built-in thing that the rate, given or built in, is for, or None if it names none."""
        if self.rate and self.rate.noun:
            return self.rate.counted
        return self.kind.counts if self.kind and not self.rate else None

    @property
    def rated_quantity(self) -> float:
        """Return the quantity in the unit that the rate is for.

        Only an area needs converting, as when hectares are typed for a rate per square metre.
        """
        typed, rated = self.quantity.counted, self._rate_counts
        if typed and rated and typed.area and rated.area and typed is not rated:
            return found("q_c", self.quantity.value * typed.area / rated.area, "converted", self.quantity.value)
        return self.quantity.value

    @property
    def counted(self) -> Counted | None:
        """Return the built-in thing that `rated_quantity` counts, or None if it is not a built-in one."""
        return self._rate_counts or self.quantity.counted

    def problems(self) -> Iterator[Problem]:
        if self.kind is None:
            yield from self.needs(msg("a consumer with no `kind` has its own name and rate"), "name", "rate")
        typed, rated = self.quantity.counted, self._rate_counts
        both_are_areas = typed and rated and typed.area and rated.area
        if rated and typed is not rated and not both_are_areas:
            advice = msg(
                "write {value:g} {rated}, if that is what it counts", value=self.quantity.value, rated=rated.key
            )
            yield Problem(
                msg("must say that it counts {rated}, which the rate is for", rated=rated.key), advice, ("quantity",)
            )
        elif not rated and self.rate and self.rate.noun and not nearest(self.rate.noun, [self.quantity.noun]):
            yield Problem(
                msg("is for each {noun}, which is not what `quantity` counts", noun=quote(self.rate.noun)),
                path=("rate",),
            )


_People = Annotated[float, number("n_hab", 1, 5e7, whole=True, words="hab habitantes pessoas people persons")]


def _read_per_capita(source: Scalar) -> float:
    """Return the water that one person uses, in m³ a day. Raises `Invalid` if the rate is for anything else."""
    rate = _read_daily_rate(source)
    is_per_person = rate.counted is counted_things()["people"] or fold(rate.noun) in ("hab", "habitante", "capita")
    if rate.noun and not is_per_person:
        raise invalid(
            msg("is for each {noun}, and not for each person", noun=quote(rate.noun)),
            msg("write it as 150 L/person/day"),
        )
    if not _PER_CAPITA_RANGE[0] <= rate.value <= _PER_CAPITA_RANGE[1]:
        raise invalid(
            msg("{text} is outside the accepted range, 5 L to 5000 L a day", text=quote(source.text)),
            msg("check the unit"),
        )
    return called("q_pc", rate.value)


def _read_infiltration_rate(source: Scalar) -> float:
    """Read a rate such as `0.5 L/s/km`, and return it in m³/s for each metre of sewer."""
    value, unit = split_quantity(source.text, source.decimal)
    units = re.fullmatch(r"(?P<flow>.+?)[/.· ]+(?P<length>k?m)", re.sub(r"[()]", "", unit), re.IGNORECASE)
    flow_scale = factor("flow", units["flow"]) if units else None
    if not (units and flow_scale and 0 <= value < 1e6):
        raise invalid(
            msg("expected a flow for each length of sewer, found {text}", text=quote(source.text)),
            msg("write it as 0.5 L/s/km"),
        )
    return given(value * flow_scale / (factor("length", units["length"]) or 1), source, "q_inf")


class Population(Section):
    """The people served at the start of the planning period, and either those at its end or their growth."""

    start: _People = key("At the start of the plan.", 1800, REQUIRED)
    end: _People | None = key("At its end.", 2520)
    growth: Annotated[float, share("i_p", 0, 0.2)] | None = key("Yearly and compound, instead of `end`.", "1.7 %")
    years: Annotated[float, number("n_y", 1, 100, words="year years ano anos")] | None = key("Of that growth.", 20)

    def problems(self) -> Iterator[Problem]:
        yield from self.exactly_one("end", "growth")
        yield from self.only_with(self.growth is not None, msg("`growth`"), "years")
        if self.growth is not None:
            yield from self.needs(msg("the growth is compounded over them"), "years")
        if self.end and self.end < self.start:
            yield Problem(msg("is under `start`"), msg("the design is for the larger: give that one number"), ("end",))


class Infiltration(Section):
    """The groundwater that leaks into the sewers, as a rate for each length of sewer."""

    rate: Annotated[float, ValueParser(_read_infiltration_rate, {"type": "string"})] = key(
        "For each length of sewer.", "0.5 L/s/km", REQUIRED
    )
    length: Annotated[float, quantity("L_sew", "length", 0, 1e7)] = key(
        "Of the sewers that drain here.", "2 km", REQUIRED
    )


def _as_constant_population(value: Any) -> Any:
    """Expand a single number into a population that is the same at the start and at the end."""
    return value if isinstance(value, dict) else {"start": value, "end": value}


def _read_infiltration(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
    """Read infiltration as a flow, as a `0` with no unit, or as a mapping of `rate` and `length`."""
    if isinstance(value, Scalar) and value.text.strip() == "0":
        return given(0, value, "Q_inf")
    return handler(value) if isinstance(value, dict) else quantity("Q_inf", "flow", 0, 100)(value)


# mypy is given the type that is stored, and pydantic the type that it validates.
if TYPE_CHECKING:
    _FlowOrInfiltration = float | Infiltration
else:
    _FlowOrInfiltration = Annotated[
        Infiltration, WrapValidator(_read_infiltration, json_schema_input_type=str | int | Infiltration)
    ]


class Sewage(Section):
    """The coefficients that turn a population's use of water into its flow of sewage."""

    return_ratio: Annotated[float, share("C_r", 0.1, 1)] = key(
        "Share of the water that reaches the sewers.", 0.8, assumed("sewage.return_ratio", "C_r", 0.8), shown="0.8"
    )
    k3: Annotated[float, number("k_3", 0.05, 1)] = key(
        "The lowest hour's flow over the mean.", 0.5, assumed("sewage.k3", "k_3", 0.5), shown="0.5"
    )
    infiltration: _FlowOrInfiltration = key("A flow, which may be zero, or `{rate, length}`.", "2 L/s", REQUIRED)


class Demand(Section):
    """The `demand` section, which gives the design flow.

    `flow` is in kg/s if its symbol is `m_dot`, and in m³/s otherwise. `hours_per_day` is held in seconds.
    """

    flow: Annotated[Measure, quantity("Q_d", "flow", 1e-3 / HOUR, 100, ("m_dot", "mass flow", 1e-3, 1e5))] | None = key(
        "Required volume or mass flow.", "30 m3/h"
    )
    daily_volume: Annotated[float, quantity("V", "daily volume", 1e-2, 1e7)] | None = key(
        "A day's consumption.", "12 m3"
    )
    consumers: tuple[Consumer, ...] | None = key(
        "Who consumes; their rates add up to the daily volume.", [{"kind": "apartment", "quantity": "64 people"}]
    )
    population: (
        Annotated[Population, BeforeValidator(_as_constant_population, json_schema_input_type=_People | Population)]
        | None
    ) = key("A number of people, `{start, end}` or `{start, growth, years}`.", {"start": 1800, "end": 2520})
    per_capita: Annotated[float, ValueParser(_read_per_capita, {"type": "string"})] | None = key(
        "Water that each uses in a day.", "150 L/day"
    )
    k1: Annotated[float, number("k_1", 1, 5)] = key(
        "The peak day over the mean.", 1.2, assumed("demand.k1", "k_1", 1.2), shown="1.2"
    )
    k2: Annotated[float, number("k_2", 1, 10)] = key(
        "The peak hour over the mean.", 1.5, assumed("demand.k2", "k_2", 1), shown="1; for sewage, 1.5"
    )
    sewage: Sewage | None = key("Makes it the population's sewage.", {"infiltration": "2 L/s"})
    days: Days = key("Days of consumption moved in `hours_per_day`.", 2, assumed("demand.days", "n_d", 1), shown="1")
    hours_per_day: Annotated[float, quantity("t", "time per day", 60, DAY)] = key(
        "Pumping time in a day.", "5 h", assumed("demand.hours_per_day", "t", DAY), shown="24 h"
    )
    safety_factor: Annotated[float, number("F_s", 1, 5)] = key(
        "Multiplies the flow.", 1.1, assumed("demand.safety_factor", "F_s", 1), shown="1"
    )

    def problems(self) -> Iterator[Problem]:
        yield from self.exactly_one("flow", "daily_volume", "consumers", "population")
        yield from self.only_with(self.population, msg("`population`"), "per_capita", "k1", "k2", "sewage")
        yield from self.only_with(not self.sewage, msg("water: sewage arrives all day"), "hours_per_day")
        if self.population:
            yield from self.needs(msg("a population's demand depends on it"), "per_capita")
        yield from self.only_with(not (self.flow or self.population), msg("`daily_volume` or `consumers`"), "days")
        if self.consumers == ():
            yield Problem(msg("lists no consumer"), path=("consumers",))
