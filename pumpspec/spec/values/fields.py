"""The kinds of value that a key can hold. Each reads a `Scalar` and describes itself to the JSON Schema."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from pumpspec.data.names import Listing, fold
from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import invalid, nearest, quote, suggestion
from pumpspec.spec.money import currency_in, parse_amount
from pumpspec.spec.reading.files import Reader
from pumpspec.spec.reading.nodes import Scalar
from pumpspec.spec.values.dimensions import TEMPERATURE_ZEROS, factor, usual_unit
from pumpspec.spec.values.numbers import (
    NUMBER,
    SIGNS,
    has_two_readings,
    is_number,
    parse_bare_number,
    parse_number,
    plain_signs,
)
from pumpspec.spec.values.quantities import parse_quantity, split, unknown_unit
from pumpspec.tracing.numbers import Given, Traced

ELEVATIONS = (-6000, 7000)
LONGEST_PIPE = 1e6
_TRUTHS = {"true": True, "yes": True, "sim": True, "false": False, "no": False, "nao": False}
_MONEY = re.compile(rf"(?:[A-Z]{{0,3}}\$|€|£|[A-Z]{{3}})?\s*+({NUMBER})\s*+(?:R\$|€|[A-Z]{{3}})?\s*+(/\s*kWh)?")


@dataclass(frozen=True, eq=False)
class Read:
    """Annotates a field with the function that reads it. A `nested` one is also given lists and mappings."""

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
    if not isinstance(value, Scalar):
        raise invalid(
            msg("expected a single value, found a list")
            if isinstance(value, list)
            else msg("expected a single value, found a mapping")
        )
    if value.is_null:
        raise invalid(msg("has no value"), msg("give it one, or remove the key"))
    return value


def given(value: float, source: Scalar, symbol: str) -> Traced:
    return Traced(value, Given(source.path, source.text, source.place.file, source.place.line), symbol)


def _shown(bound: float, unit: str = "") -> str:
    return msg("{bound:g}{unit}", bound=bound, unit=f" {unit}".rstrip())


def _check_range(value: float, source: Scalar, low: float, high: float, show: Callable[[float], str]) -> None:
    if low * (1 - math.copysign(1e-9, low)) <= value <= high * (1 + 1e-9):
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


def quantity(symbol: str, dimension: str, low: float, high: float, *others: tuple[str, str, float, float]) -> Read:
    """A number with a unit, between bounds in SI. `others` are further dimensions, told apart by their symbols."""
    options = {each[1]: each for each in [(symbol, dimension, low, high), *others]}

    def parse(source: Scalar) -> Traced:
        value, found = parse_quantity(source.text, list(options), source.decimal)
        name, _, least, most = options[found]
        unit, zero = usual_unit(found), TEMPERATURE_ZEROS["c"] if found == "temperature" else 0
        _check_range(
            value, source, least, most, lambda bound: _shown((bound - zero) / (factor(found, unit) or 1), unit)
        )
        return given(value, source, name)

    return Read(parse, {"type": "string"})


def read_number(source: Scalar, text: str | None = None) -> float:
    text = plain_signs(source.text) if text is None else text
    return parse_number(text, source.decimal) if source.quoted else parse_bare_number(text, source.decimal)


def number(symbol: str, low: float, high: float, *, whole: bool = False, words: str = "") -> Read:
    """A bare number. `words` may follow it, as in `2 days`."""

    def parse(source: Scalar) -> Traced:
        text = plain_signs(source.text)
        if is_number(text):
            value = read_number(source)
        else:
            value, unit = split(text, source.decimal)
            if fold(unit) not in words.split():
                raise invalid(
                    msg("expected a bare number, found {text}", text=quote(source.text)), msg("this key takes no unit")
                )
        if whole and value != int(value):
            raise invalid(msg("expected a whole number, found {text}", text=source.text))
        _check_range(value, source, low, high, _shown)
        return given(value, source, symbol)

    return Read(parse, {"type": "integer"} if whole else {"type": ["number", "string"]})


def share(symbol: str, low: float, high: float) -> Read:
    """`75 %` or `0.75`."""

    def parse(source: Scalar) -> Traced:
        if not is_number(plain_signs(source.text)):
            value = parse_quantity(source.text, ["share"], source.decimal)[0]
        elif (value := read_number(source)) > max(high, 1):
            raise invalid(
                msg("a bare {text} would be {value:g} %", text=source.text, value=value * 100),
                msg("write {text} % or {value:g}", text=source.text, value=value / 100),
            )
        _check_range(value, source, low, high, lambda bound: _shown(bound * 100, "%"))
        return given(value, source, symbol)

    return Read(parse, {"type": ["number", "string"]})


def money(symbol: str) -> Read:
    def parse(source: Scalar) -> Traced:
        text = plain_signs(source.text)
        match = _MONEY.fullmatch(text)
        if not match or (match[2] and symbol != "c_e"):
            raise invalid(
                msg("expected an amount of money, found {text}", text=quote(source.text)),
                msg('write 2504.36 or "R$ 2.504,36"'),
            )
        amount = match[1].strip()
        if amount == text:
            value = read_number(source)
        # A tariff does run to three decimals, and never to thousands.
        elif symbol == "c_e" and has_two_readings(amount):
            value = parse_number(
                amount,
                source.decimal if SIGNS.get(source.decimal or "", "") in amount else None,
                advice=msg("add a zero"),
            )
        else:
            value = parse_amount(amount, currency_in(text), source.decimal)
        _check_range(value, source, 0, 1e12, _shown)
        return given(value, source, symbol)

    return Read(parse, {"type": ["number", "string"]})


def unit_of(*dimensions: str) -> Read:
    """A unit on its own, as its dimension and its value in SI."""

    def parse(source: Scalar) -> tuple[str, float]:
        for dimension in dimensions:
            if (scale := factor(dimension, source.text)) is not None:
                return dimension, scale
        raise unknown_unit(source.text, dimensions)

    return Read(parse, {"type": "string"})


def choice(*words: str, **aliases: str) -> Read:
    spellings = {fold(word): word for word in words} | {fold(alias): word for alias, word in aliases.items()}

    def parse(source: Scalar) -> str:
        if fold(source.text) not in spellings:
            raise invalid(
                msg("{text} is not one of: {names}", text=quote(source.text), names=", ".join(words)),
                suggestion(source.text, words, " ").strip(),
            )
        return spellings[fold(source.text)]

    return Read(parse, {"anyOf": [{"enum": list(words)}, {"type": "string"}]})


def either(words: tuple[str, ...], otherwise: Read, **aliases: str) -> Read:
    """One of a few words, such as `auto`, or else a value."""
    word = choice(*words, **aliases)

    def parse(source: Scalar) -> Any:
        return word(source) if source.text[:1].isalpha() else otherwise(source)

    return Read(parse, {"anyOf": [{"enum": list(words)}, otherwise.json_schema]})


def listed(what: str, listing: Callable[[], Listing[Any]]) -> Read:
    """A name from a built-in list, as that list's entry."""

    def parse(source: Scalar) -> Any:
        if entry := listing().get(source.text):
            return entry
        advice = msg("`pumpspec list {what}` shows the names", what=what)
        if close := nearest(source.text, listing().spellings):
            key = listing()[close].key
            advice = msg(
                "did you mean `{close}`{key}? {advice}",
                close=close,
                key="" if close == key else f" (`{key}`)",
                advice=advice,
            )
        raise invalid(msg("{text} is not among the built-in {what}", text=quote(source.text), what=what), advice)

    return Read(parse, lambda: {"anyOf": [{"enum": [entry.key for entry in listing()]}, {"type": "string"}]})


def _text(source: Scalar) -> str:
    if len(source.text) > limits.TEXT_LENGTH:
        raise invalid(msg("the text is over the limit of {limit} characters", limit=limits.TEXT_LENGTH))
    return source.text.strip()


def read_flag(source: Scalar) -> bool:
    if fold(source.text) not in _TRUTHS:
        raise invalid(msg("expected true or false, found {text}", text=quote(source.text)))
    return _TRUTHS[fold(source.text)]


Text = Annotated[str, Read(_text, {"type": ["string", "number"]})]
Flag = Annotated[bool, Read(read_flag, {"type": "boolean"})]
Flow = Annotated[float, quantity("Q_ref", "flow", 1e-3 / 3600, 100)]
Elevation = Annotated[float, quantity("z", "length", *ELEVATIONS)]
Diameter = Annotated[float, quantity("D", "diameter", 0.003, 6)]
Efficiency = Annotated[float, share("eta", 0.02, 1)]
Velocity = Annotated[float, quantity("v_lim", "velocity", 0, 20)]
