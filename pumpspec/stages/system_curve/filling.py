"""Finds the head that it takes to fill an empty line over its crest."""

from typing import NamedTuple

from pumpspec.physics import heads
from pumpspec.stages.losses.geometry import Point
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.situation import Situation


class Filling(NamedTuple):
    """The `head`, in m, that the pumps must give with no flow to bring the liquid up to the `crest`."""

    head: float
    crest: Point


def _filling_to(situation: Situation, end: Line) -> Filling | None:
    """Return what the way to one end asks for, or None if it has no crest that matters."""
    conditions, consumer = situation.conditions, end.stated.outlet or end.stated.draw
    # A consumer may lie under the end of its last pipe, so that end counts as a crest too.
    crest = situation.route(end).summit if consumer else situation.route(end).crest
    if crest is None or end.kind == "returns":
        return None
    if consumer:
        serving_head = consumer.elevation + (consumer.pressure or 0) / conditions.liquid.specific_weight
        if crest.elevation <= serving_head:
            return None
    is_against_gas = end.vessel and conditions.vessels[end.key].pressure > conditions.site.atmospheric_pressure
    crest_head = conditions.surface_head(end.key, crest.elevation) if is_against_gas else crest.elevation
    return Filling(heads.filling_head(crest_head, situation.source_head), crest)


def hardest_filling(situation: Situation) -> Filling | None:
    """Return the crest that takes the most head to fill, on the way to any open end; None if there is none."""
    fillings = filter(None, (_filling_to(situation, end) for end in situation.ends))
    return max(fillings, key=lambda filling: filling.head, default=None)
