"""Sets a formula's expression, in symbols or in numbers, as HTML or as a line of text."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from html import escape
from typing import NamedTuple

from pumpspec.report.equations.substitution import Rounded, Substitution
from pumpspec.report.words.locale import NBSP, Locale
from pumpspec.report.words.notation import MAX_FIGURES, Style
from pumpspec.tracing.expression import Expression
from pumpspec.tracing.formula import Formula

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_SMALLEST_PLAIN, _LARGEST_PLAIN = 1e-4, 1e9
# What one term of a printed curve may be off by, as a share of the curve's highest value.
_CURVE_PRECISION = 2e-5


class Piece(NamedTuple):
    """`binding` is how tightly it holds together; a `tall` one has a fraction in it."""

    text: str
    binding: int = _ATOM
    tall: bool = False


@dataclass(frozen=True)
class TextSetter:
    locale: Locale

    def symbol(self, key: str) -> str:
        return str(self.locale.entries(f"symbols.{key}")[0])

    def fenced(self, piece: Piece) -> Piece:
        return Piece(f"({piece.text})")

    def raised(self, base: Piece, exponent: Piece) -> Piece:
        return Piece(f"{base.text}^{self.held(exponent, _ATOM).text}", _POWER)

    def divided(self, top: Piece, bottom: Piece, stacked: bool) -> Piece:
        return Piece(f"{self.held(top, _PRODUCT).text}/{self.held(bottom, _POWER).text}", _PRODUCT)

    def root(self, piece: Piece) -> Piece:
        return Piece(f"√({piece.text})")

    def held(self, piece: Piece, binding: int) -> Piece:
        return piece if piece.binding >= binding else self.fenced(piece)

    def number(self, number: Rounded) -> Piece:
        value, places, is_money = number
        if is_money and places == 2:
            return Piece(self.locale.number(value, "money"), _SUM if value < 0 else _ATOM)
        if not value or (places >= 0 and _SMALLEST_PLAIN <= abs(value) < _LARGEST_PLAIN):
            return Piece(self.locale.digits(value, places), _SUM if value < 0 else _ATOM)
        exponent = math.floor(math.log10(abs(value)) + 1e-12)
        mantissa = self.locale.digits(value / 10.0**exponent, max(0, places + exponent), trimmed=places >= 0 < exponent)
        power = self.raised(Piece("10"), Piece(self.locale.digits(exponent, 0)))
        return Piece(f"{mantissa}×{power.text}", _SUM if value < 0 else _PRODUCT)

    def constant(self, value: float) -> Piece:
        if value == math.pi:
            return Piece("π")
        return self.number(Rounded(value, max(0, -int(Decimal(repr(value)).normalize().as_tuple().exponent))))

    def piece(self, node: Expression, leaves: Sequence[Piece], stacked: bool = True) -> Piece:
        """A fraction inside a fraction or an exponent is not `stacked`: it takes a slash."""
        operator = node.operator
        if operator == "argument":
            return leaves[int(node.value)]
        if operator == "constant":
            return self.constant(node.value)
        if operator in "+-":
            terms = self.terms(node, leaves, stacked)
            return Piece(" ".join(term.text for term in terms), _SUM, any(term.tall for term in terms))
        if operator == "^":
            base = self.piece(node.operands[0], leaves, stacked)
            return self.raised(self.held(base, _ATOM), self.piece(node.operands[1], leaves, False))
        parts = [self.piece(operand, leaves, stacked and operator != "/") for operand in node.operands]
        tall = any(part.tall for part in parts)
        if operator == "/":
            return self.divided(parts[0], parts[1], stacked)
        if operator == "*":
            leads_negative = node.operands[0].operator == "constant"
            first = parts[0] if leads_negative else self.held(parts[0], _PRODUCT)
            text = f"{first.text}{NBSP}·{NBSP}{self.held(parts[1], _PRODUCT).text}"
            return Piece(text, _PRODUCT, tall)
        if operator == "negative":
            return Piece(f"−{self.held(parts[0], _POWER).text}", _SUM, tall)
        if operator == "sqrt":
            return self.root(parts[0])
        inside = self.fenced(Piece("; ".join(part.text for part in parts), tall=tall))
        return Piece(self.locale.text(f"functions.{operator}") + inside.text, _POWER, tall)

    def terms(self, node: Expression, leaves: Sequence[Piece], stacked: bool = True) -> list[Piece]:
        """The terms of a sum, each with its sign: a long line may break between them."""
        later = []
        while node.operator in "+-":
            term = self.held(self.piece(node.operands[1], leaves, stacked), _PRODUCT)
            later.append(Piece(f"{'+' if node.operator == '+' else '−'}{NBSP}{term.text}", _SUM, term.tall))
            node = node.operands[0]
        return [self.piece(node, leaves, stacked), *reversed(later)]

    def in_symbols(self, formula: Formula) -> list[str]:
        """A term that repeats is printed once, under a Σ."""
        first, *rest = (
            term.text for term in self.terms(formula.expression, [Piece(self.symbol(p)) for p in formula.parameters])
        )
        counts = Counter([f"+{NBSP}{first}", *rest])
        terms = [term.replace(NBSP, f"{NBSP}Σ{NBSP}", 1) if count > 1 else term for term, count in counts.items()]
        return [terms[0].removeprefix(f"+{NBSP}"), *terms[1:]]

    def in_numbers(self, step: Substitution) -> list[str]:
        return [
            term.text for term in self.terms(step.formula.expression, [self.number(each) for each in step.arguments])
        ]

    def curve(self, coefficients: Sequence[float], top_flow: float, top_value: float) -> list[str]:
        """A polynomial in Q with its coefficients put in, each with the figures that the whole curve needs."""
        terms = []
        for order, coefficient in enumerate(coefficients):
            places = max(0, math.ceil(-math.log10(_CURVE_PRECISION * top_value / top_flow**order)))
            places = min(places, Style("", MAX_FIGURES, 30).places(coefficient)) if abs(coefficient) > 1e-12 else places
            while places > 0 and round(coefficient, places - 1) == round(coefficient, places):
                places -= 1
            if size := abs(round(coefficient, places)):
                flow = Piece(self.symbol("Q"))
                power = self.raised(flow, Piece(str(order))) if order > 1 else flow
                factors = [self.number(Rounded(size, places)).text, *[power.text] * bool(order)]
                terms.append(f"{'−' if coefficient < 0 else '+'}{NBSP}" + f"{NBSP}·{NBSP}".join(factors))
        return [terms[0].removeprefix(f"+{NBSP}"), *terms[1:]] if terms else ["0"]


class HtmlSetter(TextSetter):
    def symbol(self, key: str) -> str:
        base, _, subscript = escape(super().symbol(key)).partition("_")
        # Greek stays upright: in italics, ν could not be told from v.
        letters = f"<i>{base}</i>" if len(base) == 1 and base.isascii() else base
        return f"{letters}<sub>{subscript}</sub>" if subscript else letters

    def fenced(self, piece: Piece) -> Piece:
        return Piece(f'<span class="fence">{piece.text}</span>', tall=True) if piece.tall else super().fenced(piece)

    def raised(self, base: Piece, exponent: Piece) -> Piece:
        opening = '<sup class="high">' if base.tall else "<sup>"
        return Piece(f"{base.text}{opening}{exponent.text}</sup>", _POWER, base.tall)

    def divided(self, top: Piece, bottom: Piece, stacked: bool) -> Piece:
        if not stacked:
            return super().divided(top, bottom, stacked)
        rows = f'<span class="over">{top.text}</span><span class="under">{bottom.text}</span>'
        return Piece(f'<span class="fraction">{rows}</span>', _POWER, True)

    def root(self, piece: Piece) -> Piece:
        return Piece(f'<span class="root{" tall" * piece.tall}">{piece.text}</span>', _POWER, piece.tall)
