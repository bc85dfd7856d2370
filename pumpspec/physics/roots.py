"""Where two curves cross."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.optimize import brentq

_SAMPLES = 64
# A surplus of head this small, in metres, is a crossing on the last point of the data.
_TOUCH = 1e-9


@dataclass(frozen=True, slots=True)
class Crossing:
    """The crossing at the highest flow or, if there is none, the `end` of the data that it lies beyond."""

    flow: float
    end: Literal["low", "high"] | None = None
    count: int = 0


def root(function: Callable[[float], float], low: float, high: float) -> float:
    return float(brentq(function, low, high, xtol=1e-13 * (high - low), rtol=1e-12, maxiter=200))


def last_crossing(surplus: Callable[[float], float], low: float, high: float, falls_from: float) -> Crossing:
    """Zeros of `surplus`, pump head less system head, which is known never to rise past `falls_from`."""
    flows = [low, high]
    if falls_from > low:
        flows = [*np.linspace(low, min(falls_from, high), _SAMPLES).tolist(), high]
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
