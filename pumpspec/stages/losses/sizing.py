"""Chooses the size of each pipe whose `size` is `auto`."""

from pumpspec.data.series import Size
from pumpspec.messages import msg
from pumpspec.physics import demand as formulas
from pumpspec.spec.diagnostics import KeyPath, invalid
from pumpspec.spec.models.pipes import Pipe
from pumpspec.spec.models.root import Spec


def formula_diameter(spec: Spec, side: str, flow: float) -> float:
    """Return the diameter, in m, that the spec's sizing method gives for a flow on the suction or the discharge."""
    if spec.demand and spec.sizing.method == "forchheimer":
        return formulas.forchheimer(spec.demand.hours_per_day, flow)
    if spec.sizing.method == "bresse":
        return formulas.bresse(spec.sizing.k, flow)
    return formulas.diameter_for_velocity(flow, spec.criteria.velocity(side).recommended)


def priced_sizes(spec: Spec) -> dict[Size, float]:
    """Return the price of a metre of each size that `least_cost` compares, smallest size first."""
    series = next((p.series for p in (spec.discharge.pipes if spec.discharge else ()) if p.size == "auto"), None)
    prices = {each.among(series, name): each.price for name, each in (spec.sizing.prices or {}).items() if series}
    return {size: prices[size] for size in (series.sizes if series else ()) if size in prices}


def choose_size(spec: Spec, line: KeyPath, index: int, pipe: Pipe, flow: float) -> tuple[Size, float]:
    """Return the size for a flow, and the diameter that the formula asks for. Raises `Invalid` if none is so large."""
    assert pipe.series
    side = str(line[0])
    diameter = formula_diameter(spec, side, flow)
    large_enough = [size for size in pipe.series.sizes if size.bore >= diameter * (1 - 1e-9)]
    # The economic formulas size the discharge; suction takes the next size up.
    steps_up = int(side == "suction" and spec.sizing.method in ("forchheimer", "bresse"))
    if len(large_enough) <= steps_up:
        bore = msg("a bore of {diameter:.1f} mm", diameter=diameter * 1000)
        needed = msg("a size past {bore}", bore=bore) if steps_up else bore
        largest = pipe.series.sizes[-1].bore * 1000
        message = msg(
            "needs {needed}, and the largest of {series} is {largest:.1f} mm",
            needed=needed,
            series=pipe.series.key,
            largest=largest,
        )
        raise invalid(message, msg("use a series with larger sizes"), (*line, "pipes", index, "size"))
    return large_enough[steps_up], diameter
