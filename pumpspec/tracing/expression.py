"""Expression trees, from which the memorial prints a formula.

Calling a formula's body with `Expression` operands in place of floats builds its tree. So a body uses only arithmetic
and the functions at the end of this module, which accept floats, arrays and expressions alike.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

# A float, an array or an Expression: a formula's body treats the three alike.
Real: TypeAlias = Any


@dataclass(frozen=True)
class Expression:
    """A node of an expression tree: an operator and its operands.

    A leaf has the operator "constant", with its number in `value`, or "argument", with the position of the formula's
    parameter in `value`.
    """

    operator: str
    operands: tuple["Expression", ...] = ()
    value: float = 0.0

    def __add__(self, other: Real) -> "Expression":
        return _node("+", self, other)

    def __radd__(self, other: Real) -> "Expression":
        return _node("+", other, self)

    def __sub__(self, other: Real) -> "Expression":
        return _node("-", self, other)

    def __rsub__(self, other: Real) -> "Expression":
        return _node("-", other, self)

    def __mul__(self, other: Real) -> "Expression":
        return _node("*", self, other)

    def __rmul__(self, other: Real) -> "Expression":
        return _node("*", other, self)

    def __truediv__(self, other: Real) -> "Expression":
        return _node("/", self, other)

    def __rtruediv__(self, other: Real) -> "Expression":
        return _node("/", other, self)

    def __pow__(self, other: Real) -> "Expression":
        return _node("^", self, other)

    def __rpow__(self, other: Real) -> "Expression":
        return _node("^", other, self)

    def __neg__(self) -> "Expression":
        return _node("negative", self)


def argument(position: int) -> Expression:
    """Return the leaf that stands for a formula's parameter at this position, counted from 0."""
    return Expression("argument", value=position)


def _node(operator: str, *operands: Real) -> Expression:
    return Expression(operator, tuple(map(_as_expression, operands)))


def _as_expression(operand: Real) -> Expression:
    return operand if isinstance(operand, Expression) else Expression("constant", value=operand)


def _function(name: str, on_floats: Callable[..., float], on_arrays: Callable[..., Any]) -> Callable[..., Real]:
    """Return a mathematical function that computes on floats and arrays, and builds a node on expressions."""

    def apply(*operands: Real) -> Real:
        for operand in operands:
            if isinstance(operand, Expression):
                return _node(name, *operands)
            if isinstance(operand, np.ndarray):
                return on_arrays(*operands)
        return on_floats(*operands)

    return apply


sqrt = _function("sqrt", math.sqrt, np.sqrt)
log10 = _function("log", math.log10, np.log10)
ln = _function("ln", math.log, np.log)
exp = _function("exp", math.exp, np.exp)
minimum = _function("min", min, np.minimum)
maximum = _function("max", max, np.maximum)
