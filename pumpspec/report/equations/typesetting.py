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

# The levels of precedence, from the loosest to the tightest.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
# A number outside these sizes is set with a power of ten.
_SMALLEST_PLAIN = 1e-4
_LARGEST_PLAIN = 1e9
# One term of a printed curve may be off by this share of the curve's highest value.
_CURVE_PRECISION = 2e-5


class Piece(NamedTuple):
    """A typeset part of an expression, with the `precedence` of its outermost operator.

    A `tall` one has a stacked fraction in it.
    """

    text: str
    precedence: int = _ATOM
    tall: bool = False


def _without_leading_plus(terms: list[str]) -> list[str]:
    return [terms[0].removeprefix(f"+{NBSP}"), *terms[1:]]


def _coefficient_places(coefficient: float, allowed_error: float) -> int:
    """Return the decimals that keep a coefficient within `allowed_error`, with no trailing zero or sixth figure."""
    places = max(0, math.ceil(-math.log10(allowed_error)))
    if abs(coefficient) > 1e-12:
        places = min(places, Style("", MAX_FIGURES, 30).places(coefficient))
    while places > 0 and round(coefficient, places - 1) == round(coefficient, places):
        places -= 1
    return places


@dataclass(frozen=True)
class TextSetter:
    """Sets expressions as plain text, with the symbols and the decimal sign of a locale."""

    locale: Locale

    def symbol(self, key: str) -> str:
        return str(self.locale.entries(f"symbols.{key}")[0])

    def in_parentheses(self, piece: Piece) -> Piece:
        return Piece(f"({piece.text})")

    def raised(self, base: Piece, exponent: Piece) -> Piece:
        return Piece(f"{base.text}^{self.as_operand(exponent, _ATOM).text}", _POWER)

    def divided(self, top: Piece, bottom: Piece, stacked: bool) -> Piece:
        return Piece(f"{self.as_operand(top, _PRODUCT).text}/{self.as_operand(bottom, _POWER).text}", _PRODUCT)

    def root(self, piece: Piece) -> Piece:
        return Piece(f"√({piece.text})")

    def as_operand(self, piece: Piece, precedence: int) -> Piece:
        """Return a piece as the operand of an operator of this `precedence`, in parentheses if it needs them."""
        return piece if piece.precedence >= precedence else self.in_parentheses(piece)

    def number(self, number: Rounded) -> Piece:
        """Return a number, with a power of ten if it is very large or small. A negative one binds as a sum does."""
        value, places, is_money = number
        if is_money and places == 2:
            return Piece(self.locale.number(value, "money"), _SUM if value < 0 else _ATOM)
        if not value or (places >= 0 and _SMALLEST_PLAIN <= abs(value) < _LARGEST_PLAIN):
            return Piece(self.locale.digits(value, places), _SUM if value < 0 else _ATOM)
        exponent = math.floor(math.log10(abs(value)) + 1e-12)
        # The trailing zeros of a large whole number are not significant figures.
        is_trimmed = places >= 0 and exponent > 0
        mantissa = self.locale.digits(value / 10.0**exponent, max(0, places + exponent), trimmed=is_trimmed)
        power = self.raised(Piece("10"), Piece(self.locale.digits(exponent, 0)))
        return Piece(f"{mantissa}×{power.text}", _SUM if value < 0 else _PRODUCT)

    def constant(self, value: float) -> Piece:
        """Return a constant of a formula, with as many decimals as its source code gives it."""
        if value == math.pi:
            return Piece("π")
        last_digit_exponent = int(Decimal(repr(value)).normalize().as_tuple().exponent)
        return self.number(Rounded(value, max(0, -last_digit_exponent)))

    def piece(self, node: Expression, arguments: Sequence[Piece], stacked: bool = True) -> Piece:
        """Return an expression with `arguments` in the places of the formula's parameters.

        A fraction inside a fraction or an exponent is not `stacked`, and takes a slash.
        """
        operator = node.operator
        if operator == "argument":
            return arguments[int(node.value)]
        if operator == "constant":
            return self.constant(node.value)
        if operator in "+-":
            terms = self.terms(node, arguments, stacked)
            return Piece(" ".join(term.text for term in terms), _SUM, any(term.tall for term in terms))
        if operator == "^":
            base = self.piece(node.operands[0], arguments, stacked)
            return self.raised(self.as_operand(base, _ATOM), self.piece(node.operands[1], arguments, stacked=False))
        parts = [self.piece(operand, arguments, stacked and operator != "/") for operand in node.operands]
        tall = any(part.tall for part in parts)
        if operator == "/":
            return self.divided(parts[0], parts[1], stacked)
        if operator == "*":
            # A leading constant needs no parentheses, even if it is negative.
            leads_with_constant = node.operands[0].operator == "constant"
            first = parts[0] if leads_with_constant else self.as_operand(parts[0], _PRODUCT)
            text = f"{first.text}{NBSP}·{NBSP}{self.as_operand(parts[1], _PRODUCT).text}"
            return Piece(text, _PRODUCT, tall)
        if operator == "negative":
            return Piece(f"−{self.as_operand(parts[0], _POWER).text}", _SUM, tall)
        if operator == "sqrt":
            return self.root(parts[0])
        inside = self.in_parentheses(Piece("; ".join(part.text for part in parts), tall=tall))
        return Piece(self.locale.text(f"functions.{operator}") + inside.text, _POWER, tall)

    def terms(self, node: Expression, arguments: Sequence[Piece], stacked: bool = True) -> list[Piece]:
        """Return the terms of a sum, each with its sign, so that a long line can break between them."""
        later = []
        while node.operator in "+-":
            term = self.as_operand(self.piece(node.operands[1], arguments, stacked), _PRODUCT)
            later.append(Piece(f"{'+' if node.operator == '+' else '−'}{NBSP}{term.text}", _SUM, term.tall))
            node = node.operands[0]
        return [self.piece(node, arguments, stacked), *reversed(later)]

    def in_symbols(self, formula: Formula) -> list[str]:
        """Return the terms of a formula in symbols. A term that repeats is printed once, under a Σ."""
        symbols = [Piece(self.symbol(parameter)) for parameter in formula.parameters]
        first, *rest = (term.text for term in self.terms(formula.expression, symbols))
        # The first term is given a sign for now, so that it equals its repeats.
        counts = Counter([f"+{NBSP}{first}", *rest])
        terms = [term.replace(NBSP, f"{NBSP}Σ{NBSP}", 1) if count > 1 else term for term, count in counts.items()]
        return _without_leading_plus(terms)

    def in_numbers(self, step: Substitution) -> list[str]:
        """Return the terms of a formula with its numbers put in."""
        numbers = [self.number(argument) for argument in step.arguments]
        return [term.text for term in self.terms(step.formula.expression, numbers)]

    def curve(self, coefficients: Sequence[float], top_flow: float, top_value: float) -> list[str]:
        """Return the terms of a polynomial in Q, which runs up to `top_flow` and whose highest value is `top_value`."""
        terms = []
        for order, coefficient in enumerate(coefficients):
            places = _coefficient_places(coefficient, _CURVE_PRECISION * top_value / top_flow**order)
            magnitude = abs(round(coefficient, places))
            if not magnitude:
                continue
            term = self.number(Rounded(magnitude, places)).text
            if order:
                flow = Piece(self.symbol("Q"))
                power = self.raised(flow, Piece(str(order))) if order > 1 else flow
                term += f"{NBSP}·{NBSP}{power.text}"
            terms.append(f"{'−' if coefficient < 0 else '+'}{NBSP}{term}")
        return _without_leading_plus(terms) if terms else ["0"]


class HtmlSetter(TextSetter):
    """Sets expressions as HTML, with subscripts, stacked fractions and roots that the stylesheet draws."""

    def symbol(self, key: str) -> str:
        base, _, subscript = escape(super().symbol(key)).partition("_")
        # Greek stays upright: in italics, ν could not be told from v.
        letters = f"<i>{base}</i>" if len(base) == 1 and base.isascii() else base
        return f"{letters}<sub>{subscript}</sub>" if subscript else letters

    def in_parentheses(self, piece: Piece) -> Piece:
        return (
            Piece(f'<span class="fence">{piece.text}</span>', tall=True)
            if piece.tall
            else super().in_parentheses(piece)
        )

    def raised(self, base: Piece, exponent: Piece) -> Piece:
        opening = '<sup class="high">' if base.tall else "<sup>"
        return Piece(f"{base.text}{opening}{exponent.text}</sup>", _POWER, base.tall)

    def divided(self, top: Piece, bottom: Piece, stacked: bool) -> Piece:
        if not stacked:
            return super().divided(top, bottom, stacked)
        rows = f'<span class="over">{top.text}</span><span class="under">{bottom.text}</span>'
        return Piece(f'<span class="fraction">{rows}</span>', _POWER, tall=True)

    def root(self, piece: Piece) -> Piece:
        classes = "root tall" if piece.tall else "root"
        return Piece(f'<span class="{classes}">{piece.text}</span>', _POWER, piece.tall)
