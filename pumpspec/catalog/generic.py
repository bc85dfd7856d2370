"""The `generic` catalogue: a modelled family of end-suction pumps, for preliminary selection. It is no maker's."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from pumpspec.physics.pumps import attainable_efficiency, specific_speed
from pumpspec.spec.tables.catalog import GENERIC, Catalog, assemble
from pumpspec.units import GRAVITY, HOUR

# In rpm, by the supply's frequency in Hz and then by the motor's poles.
_SPEEDS = {60: {2: 3500.0, 4: 1750.0}, 50: {2: 2900.0, 4: 1450.0}}
# The constant C of `attainable_efficiency`, by the motor's poles.
_EFFICIENCY_CONSTANT = {2: 130.3, 4: 128.07}
_LEAST_EFFICIENCY = 0.2
_LEAST_NPSH = 2.5  # m
# These are medians of 50 real curves: 2gH/u² at the best-efficiency point, and the highest head over that point's.
_HEAD_COEFFICIENT = 0.85
_SHUT_OFF_RATIO = 1.22
# Each size is about a quarter larger than the last. A 20 % trim reaches past the next size down, so there are no gaps.
_SIZES_IN_A_DECADE = (1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.3, 8)
_SIZES = [round(size * 10**decade, 2) for decade in range(4) for size in _SIZES_IN_A_DECADE]
_BEST_FLOWS = [size for size in _SIZES if size <= 1250]  # m³/h
_BEST_HEADS = [size for size in _SIZES if 5 <= size <= 200]  # m
_LOWEST_SPECIFIC_SPEED = 5
_HIGHEST_SPECIFIC_SPEED = 90
# Each curve has a point at these multiples of its best-efficiency flow.
_SHARES_OF_BEST_FLOW = (0, 0.2, 0.4, 0.55, 0.7, 0.85, 1, 1.1, 1.2, 1.35, 1.5)
_ONE_LITRE_PER_MINUTE = 0.06  # m³/h


class ModelledPoint(NamedTuple):
    """One point of a modelled curve, in SI."""

    flow: float
    head: float
    efficiency: float
    npsh: float


class ModelledPump(NamedTuple):
    """One pump of the family. Its speed is in rpm, and its impeller's diameter in m."""

    model: str
    speed: float
    impeller: float
    points: list[ModelledPoint]


@cache
def generic_catalog(frequency: float) -> Catalog:
    """Return the whole family as a catalogue, for a supply of 50 or 60 Hz."""
    rows = [
        (pump.model, pump.speed, pump.impeller, *point) for pump in modelled_pumps(frequency) for point in pump.points
    ]
    models, speeds, impellers, *point_columns = zip(*rows, strict=True)
    facts = {"model": models, "speed": map(float, speeds), "impeller": map(float, impellers)}
    measures = dict(zip(ModelledPoint._fields, map(np.array, point_columns), strict=True))
    return assemble(GENERIC, {**facts, **measures}, lines=[0] * len(rows))


def modelled_pumps(frequency: float) -> Iterator[ModelledPump]:
    """Yield every pump of the family, for a supply of 50 or 60 Hz.

    A model is named for its best-efficiency flow (L/min), its head there (m) and its motor's poles: `GEN 533-50/2`.
    """
    for poles, speed in _SPEEDS[round(frequency)].items():
        for hourly_flow, head in product(_BEST_FLOWS, _BEST_HEADS):
            flow = hourly_flow / HOUR
            if _LOWEST_SPECIFIC_SPEED <= specific_speed(speed, flow, head) <= _HIGHEST_SPECIFIC_SPEED:
                model = f"GEN {hourly_flow / _ONE_LITRE_PER_MINUTE:.0f}-{head:.0f}/{poles}"
                yield _modelled_pump(model, poles, speed, flow, head)


def _modelled_pump(model: str, poles: int, speed: float, best_flow: float, best_head: float) -> ModelledPump:
    """Model the pump that has this best-efficiency point, in m³/s and m, for a specific speed n_q of 5 to 90.

    The best efficiency is that of Regulation (EU) 547/2012 (for n_q of 6 to 80), and at least 20 %. The NPSH required
    is a rule of thumb, 0.0012 n_q^(4/3) H and at least 2.5 m. The head's shape is the median of real curves.
    """
    n_q = specific_speed(speed, best_flow, best_head)
    best_efficiency = max(attainable_efficiency(n_q, best_flow, _EFFICIENCY_CONSTANT[poles]), _LEAST_EFFICIENCY)
    best_npsh = max(0.0012 * n_q ** (4 / 3) * best_head, _LEAST_NPSH)
    tip_speed = math.sqrt(2 * GRAVITY * best_head / _HEAD_COEFFICIENT)
    impeller = round(60 * tip_speed / (math.pi * speed), 3)
    points = [
        ModelledPoint(
            flow=share * best_flow,
            head=best_head * (_SHUT_OFF_RATIO - (_SHUT_OFF_RATIO - 1) * share**2),
            efficiency=best_efficiency * share * (2 - share),
            npsh=best_npsh * max(1, share**2),
        )
        for share in _SHARES_OF_BEST_FLOW
    ]
    return ModelledPump(model, speed, impeller, points)
