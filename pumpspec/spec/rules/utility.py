"""Rules for what a wet well and least-cost sizing need from the rest of the spec."""

from collections.abc import Iterator

from pumpspec.data.series import Series
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Problem, needless_key
from pumpspec.spec.models.methods import PricedSize
from pumpspec.spec.models.root import Spec


def wet_well_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem wherever the suction or the pumps do not fit the wet well."""
    well = spec.wet_well
    suction = spec.suction
    if well is None:
        return
    if suction is None or suction.level.min == suction.level.max:
        advice = msg("give them, as in `suction: {{level: {{min: -4 m, max: -3.4 m}}}}`")
        yield Problem(msg("needs the levels at which the pumps stop and start"), advice, ("wet_well",))
        return
    if well.floor >= suction.level.min:
        yield Problem(msg("is not under the suction's lowest level"), msg("both are elevations"), ("wet_well", "floor"))
    if any(pump.submersible for pump in spec.pumps) and spec.station.elevation < well.floor:
        yield Problem(msg("is above the submersible pump"), msg("check `station.elevation`"), ("wet_well", "floor"))
    inlet = suction.inlet_elevation if suction.inlet_depth is None else suction.level.min - suction.inlet_depth
    if inlet is not None and inlet < well.floor:
        key = suction.present("inlet_elevation", "inlet_depth")[0]
        yield Problem(msg("puts the inlet under the wet well's floor"), path=("suction", key))
    if suction.specific_capacity:
        yield needless_key(msg("applies to a borehole, and not to a `wet_well`"), ("suction", "specific_capacity"))


def least_cost_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem if `sizing.method: least_cost` lacks the costs or the pipes that it compares."""
    if spec.sizing.method != "least_cost" or spec.sizing.prices is None:
        return
    path = ("sizing", "method")
    if not (spec.pumps and spec.costs and spec.costs.years and spec.energy.tariff is not None):
        yield Problem(msg("needs `pumps`, `energy.tariff`, `costs.years` and `costs.discount_rate`"), path=path)
    discharge_pipes = spec.discharge.pipes if spec.discharge else ()
    auto_series = [pipe.series for pipe in discharge_pipes if pipe.size == "auto"]
    if len({series.key if series else None for series in auto_series}) != 1:
        yield Problem(msg("needs discharge pipes with `size: auto`, all of one series"), path=path)
    elif auto_series[0]:
        yield from _priced_size_problems(spec.sizing.prices, auto_series[0])


def _priced_size_problems(prices: dict[str, PricedSize], series: Series) -> Iterator[Problem]:
    """Yield a problem for each price whose size `series` lacks, or whose size has a price already."""
    priced_sizes = set()
    for name, price in prices.items():
        path = ("sizing", "prices", name)
        size = price.among(series, name)
        if size is None:
            sold = ", ".join(map(series.label, series.sizes))
            message = msg("{series} is not sold in this size", series=series.key)
            yield Problem(message, msg("its sizes are {sold}", sold=sold), path)
        elif size in priced_sizes:
            yield Problem(msg("prices a size twice"), msg("remove one"), path)
        priced_sizes.add(size)
