"""Numbers the sections, equations, tables and figures of one document, and notes the symbols and sources it uses."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from markupsafe import Markup, escape

from pumpspec.physics.curves import Polynomial
from pumpspec.report.equations.substitution import substitute
from pumpspec.report.equations.typesetting import HtmlSetter
from pumpspec.report.words.locale import NBSP
from pumpspec.report.words.wording import Wording, capitalized
from pumpspec.stages.losses.flow import PipeFlow
from pumpspec.tracing.formula import Computed, Formula
from pumpspec.tracing.numbers import Assumed, Found, Given, Tabled, Traced, ancestry
from pumpspec.tracing.symbols import KINDS
from pumpspec.units import from_si

_UNBROKEN = Markup('<span class="unbroken">{}</span>')
# The methods of `Found` that search for a root.
_ROOT_SEARCHES = (
    "crossing",
    "duty",
    "duty_rounded",
    "filling",
    "filling_rounded",
    "network",
    "needs",
    "control",
    "throttled",
)


class Heading(NamedTuple):
    """A section's heading. `number` is empty if it has none, and `anchor` is the id that links to it."""

    level: int
    number: str
    title: str
    anchor: str


class Equation(NamedTuple):
    """A numbered equation, ready to print."""

    number: int
    # The name and the symbol of its result.
    name: str
    symbol: Markup
    # The terms of its right side, in symbols and with the numbers put in.
    symbols: list[Markup]
    numbers: list[Markup]
    # The sign that goes before the result if that is money, and otherwise empty.
    currency: str
    result: Markup
    unit: str
    # The same result in the other units that are usual for it, such as cv.
    in_trade_units: str
    # Each group of inputs, and where they came from in words.
    sources: list[tuple[Markup, str]]


def _identity(value: Traced) -> Hashable:
    """Return a key under which the same formula on the same numbers is one equation, however often it was computed."""
    origin = value.origin
    if isinstance(origin, Computed):
        return origin.formula.function, tuple(map(float, origin.inputs))
    return origin


def _is_sum_of_reaches(value: Traced) -> bool:
    return isinstance(value.origin, Found) and value.origin.method == "reaches"


class Ledger:
    """What one document has printed so far. The templates call it in reading order.

    A method that only takes note of something returns an empty text, so that a template can call it inside `{{ }}`.
    """

    def __init__(self, wording: Wording) -> None:
        self._wording = wording
        self._locale = wording.locale
        self._setter = HtmlSetter(wording.locale)
        # Where each number was printed, in words such as `eq. (3)` or `Table 2`.
        self._printed: dict[Hashable, str] = {}
        # A compact document works each formula once, and this holds that equation's number. It is None in a full one.
        self._worked: dict[Hashable, int] | None = {} if wording.spec.report.detail == "compact" else None
        self._symbols: set[str] = set()
        self._sources: set[str] = set()
        self._counts: dict[str, int] = defaultdict(int)
        self.headings: list[Heading] = []

    def _next(self, kind: str) -> int:
        """Count one more `section`, `equation`, `table` or other kind of item, and return its number."""
        self._counts[kind] += 1
        return self._counts[kind]

    def heading(self, title: str, level: int = 1, numbered: bool = True) -> Heading:
        """Return the next heading, of a section or a subsection, and record it for the contents."""
        number = ""
        if numbered and level == 1:
            number = str(self._next("section"))
            self._counts["subsection"] = 0
        elif numbered:
            number = f"{self._counts['section']}.{self._next('subsection')}"
        self.headings.append(Heading(level, number, title, f"s{len(self.headings) + 1}"))
        return self.headings[-1]

    def upcoming(self, kind: str) -> str:
        """Return the label that the next `table` or `figure` will have, for the sentence that introduces it."""
        return self._locale.text(f"document.{kind}", number=self._counts[kind] + 1)

    def caption(self, kind: str) -> str:
        """Count a `table` or a `figure`, and return its label, such as `Table 3`."""
        return self._locale.text(f"document.{kind}", number=self._next(kind))

    def symbol(self, key: str) -> Markup:
        """Return a symbol as HTML, and note it for the list of symbols."""
        self._symbols.add(key)
        return Markup(self._setter.symbol(key))

    def cite(self, *sources: str) -> str:
        """Note these sources for the list of references."""
        self._sources.update(sources)
        return ""

    def tabulate(self, *values: float | None) -> str:
        """Note that the next table prints these values, so that later equations point there and do not derive them."""
        for value in values:
            if isinstance(value, Traced) and (isinstance(value.origin, Computed) or _is_sum_of_reaches(value)):
                self._printed.setdefault(_identity(value), self.upcoming("table"))
        return ""

    def has(self, value: float | None) -> bool:
        """Return whether the document has already printed this value, in an equation or a table."""
        return isinstance(value, Traced) and _identity(value) in self._printed

    def _is_settled(self, value: Traced) -> bool:
        """Return whether a derivation stops at this value, because it is printed already or is a root.

        What went into the search for a root is no step of the equation that uses it.
        """
        return self.has(value) or (isinstance(value.origin, Found) and value.origin.method in _ROOT_SEARCHES)

    def needs(self, value: float | None, *parts: float | None) -> list[int]:
        """Return the positions of those `parts` that deriving `value` would derive on the way."""
        ancestors = {id(each) for each in ancestry([value], stop=self._is_settled)}
        return [position for position, part in enumerate(parts) if id(part) in ancestors]

    def pipes_behind(self, value: float | None, flows: Sequence[PipeFlow]) -> list[PipeFlow]:
        """Return those of `flows` whose loss deriving `value` would derive on the way."""
        return [flows[position] for position in self.needs(value, *(flow.loss for flow in flows))]

    def source(self, value: float | None) -> str:
        """Return where a number came from, in words, and cite its table or method. It is empty for a plain float."""
        if not isinstance(value, Traced):
            return ""
        if self.has(value):
            return self._printed[_identity(value)]
        origin = value.origin
        text = self._locale.text
        if isinstance(origin, Tabled):
            self.cite(origin.table)
            return text(f"tables.{origin.table}")
        if isinstance(origin, Found):
            self.cite(origin.method)
            return text(f"found.{origin.method}")
        if isinstance(origin, Computed):
            return self._worked_example(value) or text("origins.computed")
        if isinstance(origin, Given):
            # A number from a pump's table has no typed text.
            return text("origins.given" if origin.text else "origins.catalog")
        return text("origins.assumed") if isinstance(origin, Assumed) else ""

    def _sources_of(self, formula: Formula, inputs: Sequence[Traced]) -> list[tuple[Markup, str]]:
        """Return the formula's symbols, each once and with its unit, grouped by where their values came from."""
        # A sum repeats one symbol, whose values may have several sources.
        sources_by_symbol: dict[str, list[str]] = defaultdict(list)
        for name, value in zip(formula.parameters, inputs, strict=True):
            sources_by_symbol[name].append(self.source(value))
        symbols_by_source: dict[str, list[Markup]] = defaultdict(list)
        for name, sources in sources_by_symbol.items():
            unit = formula.unit_of(name)
            label = self.symbol(name) + (f"{NBSP}({unit})" if unit else "")
            symbols_by_source[", ".join(dict.fromkeys(sources))].append(_UNBROKEN.format(label))
        return [(Markup(", ").join(symbols), source) for source, symbols in symbols_by_source.items()]

    def _equation(self, value: Traced) -> Equation:
        """Return the next numbered equation, which computes `value`, and note that it is printed."""
        locale = self._locale
        step = substitute(value)
        formula = step.formula
        number = self._next("equation")
        sources = self._sources_of(formula, value.inputs)
        self._printed[_identity(value)] = locale.text("document.equation", number=number)
        self.cite(formula.source)
        if self._worked is not None:
            self._worked[formula.function, formula.result] = number
        kind = KINDS[value.symbol]
        unit = formula.unit_of(formula.result)
        other_kinds = [other for other in locale.trade_kinds(kind) if locale.unit(other) not in (unit, "")]
        is_money = kind == "money"
        return Equation(
            number=number,
            name=capitalized(self._wording.symbol_name(value.symbol)),
            symbol=self.symbol(value.symbol),
            symbols=list(map(Markup, self._setter.in_symbols(formula))),
            numbers=list(map(Markup, self._setter.in_numbers(step))),
            currency=locale.unit(kind) + NBSP if is_money else "",
            result=Markup(self._setter.number(step.result).text),
            unit=unit,
            in_trade_units="" if is_money else " = ".join(locale.quantity(value, other) for other in other_kinds),
            sources=sources,
        )

    def _worked_example(self, value: Traced) -> str:
        """Return the words that point to where a compact document has worked this value's formula, or an empty text."""
        if not (self._worked and isinstance(value.origin, Computed)):
            return ""
        formula = value.origin.formula
        number = self._worked.get((formula.function, formula.result))
        return self._locale.text("document.like", number=number) if number else ""

    def results(self, *values: float | None) -> list[tuple[str, Markup, str, str]]:
        """Return a row for each of the values that a compact document only states, and note that it is printed.

        A row has the value's name, its symbol, the value with its unit, and where its formula is worked.
        """
        stated = [
            each for each in values if isinstance(each, Traced) and not self.has(each) and self._worked_example(each)
        ]
        rows = []
        for value in stated:
            example = self._worked_example(value)
            self._printed[_identity(value)] = example
            name = capitalized(self._wording.symbol_name(value.symbol))
            rows.append((name, self.symbol(value.symbol), self._locale.quantity(value, KINDS[value.symbol]), example))
        return rows

    def derive(self, *values: float | None) -> list[Equation]:
        """Return the equations that lead to these values and are not yet in the document, inputs first."""
        equations = []
        for value in ancestry(values, stop=self._is_settled):
            if isinstance(value.origin, Computed) and _identity(value) not in self._printed:
                if not self._worked_example(value):
                    equations.append(self._equation(value))
            elif isinstance(value.origin, Tabled | Found):
                # This cites the table or the method.
                self.source(value)
        return equations

    def curve(self, curve: Polynomial) -> tuple[int, Markup, list[Markup]]:
        """Return a pump's polynomial as the next equation: its number, its symbol and its terms."""
        unit = "%" if KINDS[curve.symbol] == "share" else "m"
        highest = from_si(max(abs(curve.at(flow)) for flow in curve.turning_flows), unit)
        terms = self._setter.curve(curve.printed, from_si(curve.high, "m³/h"), highest or 1)
        number = self._next("equation")
        self._printed |= {
            each.origin: self._locale.text("document.equation", number=number)
            for each in curve.printed
            if isinstance(each, Traced)
        }
        return number, self.symbol(curve.symbol), list(map(Markup, terms))

    def symbols(self) -> list[tuple[Markup, str]]:
        """Return each symbol that was printed with its name, Latin letters before Greek.

        The list has no units, because those differ by equation and so stand beside the numbers.
        """
        order = sorted(self._symbols, key=lambda key: (self._locale.entries(f"symbols.{key}")[0].casefold(), key))
        return [(self.symbol(key), self._wording.symbol_name(key)) for key in order]

    def references(self) -> list[Markup]:
        """Return the cited works in ABNT form and in alphabetical order. The title, marked by stars, is set in bold."""
        works: Iterable[str] = (
            work
            for source in self._sources
            if self._locale.has(f"cites.{source}")
            for work in self._locale.entries(f"cites.{source}")
        )
        entries = sorted({self._locale.text(f"references.{work}") for work in works})
        return [Markup(re.sub(r"\*(.*?)\*", r"<b>\1</b>", str(escape(each)))) for each in entries]
