"""The kinds of value that a key can hold, such as a quantity, a share or a choice of words.

Each kind is a `ValueParser`, which reads the typed text and describes itself to the JSON Schema. A model declares a key
as `Annotated[float, quantity(...)]`. A `symbol` names the number in the memorial's equations.
"""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from pumpspec.data.names import Listing, fold
from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import invalid, is_typing_slip, quote, suggestion
from pumpspec.spec.money import currency_in, parse_amount
from pumpspec.spec.reading.files import Reader
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.values.dimensions import TEMPERATURE_ZEROS, factor, usual_unit
from pumpspec.spec.values.measure import Measure
from pumpspec.spec.values.numbers import (
    NUMBER,
    SIGNS,
    has_two_readings,
    is_number,
    parse_bare_number,
    parse_number,
    plain_signs,
)
from pumpspec.spec.values.quantities import parse_quantity, split_quantity, unknown_unit
from pumpspec.tracing.numbers import Given, Traced

ELEVATIONS = (-6000, 7000)  # m, the lowest and the highest accepted
LONGEST_PIPE = 1e6  # m
_MAX_MONEY = 1e12
_TARIFF_SYMBOL = "c_e"
# This relative slack keeps a value that is typed exactly at a bound from being refused for rounding in its conversion.
_BOUND_TOLERANCE = 1e-9
FLAG_WORDS = {"true": True, "yes": True, "sim": True, "false": False, "no": False, "nao": False}
_MONEY = re.compile(
    rf"(?:[A-Z]{{0,3}}\$|€|£|[A-Z]{{3}})?\s*+(?P<amount>{NUMBER})\s*+(?:R\$|€|[A-Z]{{3}})?\s*+(?P<per_kwh>/\s*kWh)?"
)


@dataclass(frozen=True, eq=False)
class ValueParser:
    """A pydantic annotation that reads a key's value with `parse`, which raises `Invalid` for a bad one.

    `parse` is given a `Scalar`, or also a list or a mapping if `nested` is set. With `reads_files` it is given the
    spec's `Reader` as well. `schema` is the value's JSON Schema, or a function that builds it on demand.
    """

    parse: Callable[..., Any]
    schema: dict[str, Any] | Callable[[], dict[str, Any]]
    nested: bool = False
    reads_files: bool = False

    def __call__(self, value: Any, reader: Reader | None = None) -> Any:
        value = value if self.nested else scalar(value)
        return self.parse(value, reader) if self.reads_files else self.parse(value)

    @property
    def json_schema(self) -> dict[str, Any]:
        return dict(self.schema() if callable(self.schema) else self.schema)

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(lambda value, info: self(value, info.context))

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return self.json_schema


def scalar(value: Any) -> Scalar:
    """Return `value` if it is a single value. Raises `Invalid` for a list, a mapping or a null."""
    if isinstance(value, list):
        raise invalid(msg("expected a single value, found a list"))
    if not isinstance(value, Scalar):
        raise invalid(msg("expected a single value, found a mapping"))
    if value.is_null:
        raise invalid(msg("has no value"), msg("give it one, or remove the key"))
    return value


def given(value: float, source: Scalar, symbol: str) -> Traced:
    """Return `value` as a traced number whose origin is the text and the line of `source`."""
    return Traced(value, Given(source.path, source.text, source.place.file, source.place.line), symbol)


def _bound_text(bound: float, unit: str = "") -> str:
    return msg("{bound:g}{unit}", bound=bound, unit=f" {unit}".rstrip())


def _check_range(value: float, source: Scalar, low: float, high: float, show: Callable[[float], str]) -> None:
    """Raise `Invalid` unless `value` is from `low` to `high`. `show` formats a bound for the message."""
    if low * (1 - math.copysign(_BOUND_TOLERANCE, low)) <= value <= high * (1 + _BOUND_TOLERANCE):
        return
    if value <= 0 <= low:
        text = quote(source.text)
        raise invalid(
            msg("{text} must be above zero", text=text) if low else msg("{text} must not be negative", text=text)
        )
    raise invalid(
        msg(
            "{text} is outside the accepted range, {low} to {high}",
            text=quote(source.text),
            low=show(low),
            high=show(high),
        ),
        msg("check the unit and the decimal sign"),
    )


class _Range(NamedTuple):
    """One dimension that a key accepts, with its bounds in SI."""

    symbol: str
    dimension: str
    low: float
    high: float

    def show(self, bound: float) -> str:
        """Return a bound, given in SI, as text in the dimension's usual unit."""
        unit = usual_unit(self.dimension)
        zero = TEMPERATURE_ZEROS["c"] if self.dimension == "temperature" else 0
        return _bound_text((bound - zero) / (factor(self.dimension, unit) or 1), unit)


def quantity(
    symbol: str, dimension: str, low: float, high: float, *alternatives: tuple[str, str, float, float]
) -> ValueParser:
    """Return a parser of a number with a unit. The result, `low` and `high` are in SI.

    Each of `alternatives` is another (symbol, dimension, low, high) that the key accepts. The result is then a
    `Measure`, which tells the dimension that was typed.
    """
    options = [_Range(symbol, dimension, low, high), *map(_Range._make, alternatives)]
    ranges = {option.dimension: option for option in options}

    def parse(source: Scalar) -> Traced:
        value, typed_dimension = parse_quantity(source.text, list(ranges), source.decimal)
        accepted = ranges[typed_dimension]
        _check_range(value, source, accepted.low, accepted.high, accepted.show)
        typed = given(value, source, accepted.symbol)
        return Measure.of(typed, typed_dimension) if alternatives else typed

    return ValueParser(parse, {"type": "string"})


def read_number(source: Scalar) -> float:
    """Return the value of a number with no unit, which is read by different rules if it is unquoted."""
    text = plain_signs(source.text)
    return parse_number(text, source.decimal) if source.quoted else parse_bare_number(text, source.decimal)


def number(symbol: str, low: float, high: float, *, whole: bool = False, words: str = "") -> ValueParser:
    """Return a parser of a number with no unit, from `low` to `high`.

    `words` lists, with spaces between them, the words that may follow the number, as in `2 days`.
    """

    def parse(source: Scalar) -> Traced:
        text = plain_signs(source.text)
        if is_number(text):
            value = read_number(source)
        else:
            value, unit = split_quantity(text, source.decimal)
            if fold(unit) not in words.split():
                raise invalid(
                    msg("expected a bare number, found {text}", text=quote(source.text)), msg("this key takes no unit")
                )
        if whole and value != int(value):
            raise invalid(msg("expected a whole number, found {text}", text=source.text))
        _check_range(value, source, low, high, _bound_text)
        return given(value, source, symbol)

    return ValueParser(parse, {"type": "integer"} if whole else {"type": ["number", "string"]})


def share(symbol: str, low: float, high: float) -> ValueParser:
    """Return a parser of a fraction, typed as `75 %` or `0.75`. The result, `low` and `high` are fractions."""

    def parse(source: Scalar) -> Traced:
        is_bare = is_number(plain_signs(source.text))
        value = read_number(source) if is_bare else parse_quantity(source.text, ["share"], source.decimal)[0]
        if is_bare and value > max(high, 1):
            raise invalid(
                msg("a bare {text} would be {value:g} %", text=source.text, value=value * 100),
                msg("write {text} % or {value:g}", text=source.text, value=value / 100),
            )
        _check_range(value, source, low, high, lambda bound: _bound_text(bound * 100, "%"))
        return given(value, source, symbol)

    return ValueParser(parse, {"type": ["number", "string"]})


def money(symbol: str) -> ValueParser:
    """Return a parser of an amount of money, which may name its currency. Only a tariff may end in `/kWh`."""
    is_tariff = symbol == _TARIFF_SYMBOL

    def parse(source: Scalar) -> Traced:
        text = plain_signs(source.text)
        match = _MONEY.fullmatch(text)
        if not match or (match["per_kwh"] and not is_tariff):
            raise invalid(
                msg("expected an amount of money, found {text}", text=quote(source.text)),
                msg('write 2504.36 or "R$ 2.504,36"'),
            )
        amount = match["amount"].strip()
        if amount == text:
            value = read_number(source)
        elif is_tariff and has_two_readings(amount):
            # A tariff can have three decimals and never reaches thousands. So its separator is accepted only if it is
            # the file's declared decimal sign.
            uses_declared_sign = source.decimal is not None and SIGNS[source.decimal] in amount
            value = parse_number(amount, source.decimal if uses_declared_sign else None, advice=msg("add a zero"))
        else:
            value = parse_amount(amount, currency_in(text), source.decimal)
        _check_range(value, source, 0, _MAX_MONEY, _bound_text)
        return given(value, source, symbol)

    return ValueParser(parse, {"type": ["number", "string"]})


def unit_of(*dimensions: str) -> ValueParser:
    """Return a parser of a unit on its own. The result is the unit's dimension and its value in SI."""

    def parse(source: Scalar) -> tuple[str, float]:
        for dimension in dimensions:
            if (scale := factor(dimension, source.text)) is not None:
                return dimension, scale
        raise unknown_unit(source.text, dimensions)

    return ValueParser(parse, {"type": "string"})


def choice(*words: str, **aliases: str) -> ValueParser:
    """Return a parser of one of `words`, ignoring case, accents and punctuation. `aliases` are other spellings."""
    spellings = {fold(word): word for word in words} | {fold(alias): word for alias, word in aliases.items()}

    def parse(source: Scalar) -> str:
        if fold(source.text) not in spellings:
            raise invalid(
                msg("{text} is not one of: {names}", text=quote(source.text), names=", ".join(words)),
                suggestion(source.text, words, " ").strip(),
            )
        return spellings[fold(source.text)]

    return ValueParser(parse, {"anyOf": [{"enum": list(words)}, {"type": "string"}]})


def word_or(words: tuple[str, ...], otherwise: ValueParser, **aliases: str) -> ValueParser:
    """Return a parser of one of `words`, such as `auto`, or else of a number that `otherwise` reads."""
    word = choice(*words, **aliases)

    def parse(source: Scalar) -> Any:
        return word(source) if source.text[:1].isalpha() else otherwise(source)

    return ValueParser(parse, {"anyOf": [{"enum": list(words)}, otherwise.json_schema]})


def _words(name: str) -> list[str]:
    """Return the words and the numbers of a name, without case or accents."""
    composed = unicodedata.normalize("NFC", name).replace("º", "")
    return [word for word in map(fold, re.findall(r"[^\W\d_]+|\d+", composed)) if word]


def _advice_on_name(name: str, what: str, listing: Listing[Any]) -> str:
    """Return the advice for a name that is not in a built-in list.

    An entry is offered only if it has every word that was typed, but for typing slips. One that merely looks alike, as
    a check valve is like a pinch valve, is another thing with other figures.
    """
    typed = _words(name[: limits.TEXT_LENGTH])
    misspelt: dict[str, str] = {}
    incomplete: dict[str, str] = {}
    for spelling, entry in listing.spellings.items():
        known = _words(spelling)
        if typed and all(any(word == each or is_typing_slip(word, each) for each in known) for word in typed):
            (misspelt if len(known) == len(typed) else incomplete).setdefault(entry.key, spelling)
    offered = misspelt or incomplete
    advice = msg("`pumpspec list {what}` shows the names", what=what)
    if what == "fittings":
        advice = msg("{advice}; for any other part, give its `name` and its own `k` or `loss`", advice=advice)
    if len(offered) > 1:
        names = ", ".join(f"`{spelling}`" for spelling in offered.values())
        return msg("did you mean one of {names}? {advice}", names=names, advice=advice)
    if not offered:
        return advice
    ((key, close),) = offered.items()
    shown_key = "" if close == key else f" (`{key}`)"
    return msg("did you mean `{close}`{key}? {advice}", close=close, key=shown_key, advice=advice)


def listed(what: str, listing: Callable[[], Listing[Any]]) -> ValueParser:
    """Return a parser of a name from a built-in list. The result is the list's entry.

    `what` is the list's name in `pumpspec list`. `listing` is called only when needed, since it loads a data file.
    """

    def parse(source: Scalar) -> Any:
        if entry := listing().get(source.text):
            return entry
        advice = _advice_on_name(source.text, what, listing())
        raise invalid(msg("{text} is not among the built-in {what}", text=quote(source.text), what=what), advice)

    return ValueParser(parse, lambda: {"anyOf": [{"enum": [entry.key for entry in listing()]}, {"type": "string"}]})


def _read_text(source: Scalar) -> str:
    """Return free text without the spaces around it. Raises `Invalid` if it is too long."""
    if len(source.text) > limits.TEXT_LENGTH:
        raise invalid(msg("the text is over the limit of {limit} characters", limit=limits.TEXT_LENGTH))
    return source.text.strip()


def read_flag(source: Scalar) -> bool:
    """Return the truth of a yes or a no, typed in English or Portuguese. Raises `Invalid` for any other text."""
    if fold(source.text) not in FLAG_WORDS:
        raise invalid(msg("expected true or false, found {text}", text=quote(source.text)))
    return FLAG_WORDS[fold(source.text)]


Text = Annotated[str, ValueParser(_read_text, {"type": ["string", "number"]})]
Flag = Annotated[bool, ValueParser(read_flag, {"type": "boolean"})]
Flow = Annotated[float, quantity("Q_ref", "flow", 1e-3 / 3600, 100)]
Elevation = Annotated[float, quantity("z", "length", *ELEVATIONS)]
Diameter = Annotated[float, quantity("D", "diameter", 0.003, 6)]
Efficiency = Annotated[float, share("eta", 0.02, 1)]
Velocity = Annotated[float, quantity("v_lim", "velocity", 0, 20)]
