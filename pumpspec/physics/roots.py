"""Finds where a function of one number is zero, such as the flow at which a curve gives a head."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from fluids.numerics import brenth

# The rising part of a pump's curve is scanned for crossings at this many flows.
SCAN_POINTS = 64
# A surplus of head this small, in metres, is a crossing on the last point of the data.
_TOUCH = 1e-9


@dataclass(frozen=True, slots=True)
class Crossing:
    """The `flow` of the last crossing, and the `count` of all of them.

    If there is none, `flow` is at the `end` of the data that the crossing would lie beyond.
    """

    flow: float
    end: Literal["low", "high"] | None = None
    count: int = 0


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """Return a zero of a function that has opposite signs at `low` and `high`, by Brent's method."""
    # SciPy has the same method, but importing its optimisers would add a fifth to the time of a check.
    return float(brenth(function, low, high, xtol=1e-13 * (high - low), rtol=1e-12, maxiter=200))


def last_crossing(surplus: Callable[[float], float], low: float, high: float, falls_from: float) -> Crossing:
    """Return the last zero of `surplus` between two flows. That is a pump's head less the head that is asked of it.

    The surplus never rises past the flow `falls_from`, so only the flows before that are scanned.
    """
    flows = [low, high]
    if falls_from > low:
        flows = [*np.linspace(low, min(falls_from, high), SCAN_POINTS).tolist(), high]
    values = [surplus(flow) for flow in flows]
    if values[-1] > _TOUCH:
        return Crossing(high, "high")
    if values[-1] >= 0:
        return Crossing(high, count=1)
    changes = [index for index in range(len(flows) - 1) if (values[index] > 0) != (values[index + 1] > 0)]
    if not changes:
        return Crossing(low, count=1) if low > 0 and values[0] > -_TOUCH else Crossing(low, "low")
    # Against Q² both curves are nearly straight, so the search takes fewer steps; its two ends are known already.
    known = {flows[index] ** 2: values[index] for index in (changes[-1], changes[-1] + 1)}
    square = root(lambda each: known[each] if each in known else surplus(math.sqrt(each)), *known)
    return Crossing(math.sqrt(square), count=len(changes))
