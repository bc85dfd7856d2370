"""Rules for money: a life-cycle cost has its inputs, and every price is in the design's currency."""

from collections.abc import Iterator

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import KeyPath, Problem
from pumpspec.spec.models.pumps import Pump
from pumpspec.spec.models.root import Spec
from pumpspec.spec.money import currency_in, is_same_currency
from pumpspec.spec.tables.catalog import Catalog
from pumpspec.spec.tables.identity import IDENTITY, matching
from pumpspec.tracing.numbers import Given, Traced

_CONVERT_IT = msg("convert it, or set `costs.currency`")


def life_cycle_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem wherever a life-cycle cost is asked for without the tariff or the years that it needs."""
    has_years = spec.costs and spec.costs.years
    if has_years and spec.energy.tariff is None:
        yield Problem(msg("a life-cycle cost needs `energy.tariff`"), path=("costs", "years"))
    for index, pump in enumerate(spec.pumps):
        if pump.rank_by == "life_cycle_cost" and not has_years:
            message = msg("needs `costs.years`, `costs.discount_rate` and `energy.tariff`")
            yield Problem(message, path=("pumps", index, "rank_by"))


def _amounts(spec: Spec) -> Iterator[tuple[KeyPath, float | None]]:
    """Yield the path and the value of every key that holds money."""
    yield ("energy", "tariff"), spec.energy.tariff
    yield ("energy", "demand_charge"), spec.energy.demand_charge
    if spec.costs:
        for index, item in enumerate(spec.costs.items):
            yield ("costs", "items", index, "unit_price"), item.unit_price
    for name, priced_size in (spec.sizing.prices or {}).items():
        yield ("sizing", "prices", name), priced_size.price


def currency_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem for each amount that is typed in another currency than the design's."""
    for path, amount in _amounts(spec):
        if not (isinstance(amount, Traced) and isinstance(amount.origin, Given)):
            continue
        stated = currency_in(amount.origin.text)
        if not is_same_currency(stated, spec.currency):
            message = msg(
                "is in {stated}, and the design's currency is {currency}", stated=stated, currency=spec.currency
            )
            yield Problem(message, _CONVERT_IT, path)


def _price_currencies(pump: Pump) -> set[tuple[str, str | None]]:
    """Return the file and the currency of each price of `pump` that could enter the budget."""
    if pump.curve and (table := pump.curve.data):
        return {(table.file, table.currency)} if table.price else set()
    catalogs = [catalog for catalog in pump.catalog or () if isinstance(catalog, Catalog)]
    candidates = [(catalog.file, curve) for catalog in catalogs for curve in catalog.curves]
    # Keep only the curves that match the keys, such as `model`, by which the entry narrows the catalogues.
    for name in pump.present(*IDENTITY):
        accepted = matching(getattr(pump, name), {curve[name] for _, curve in candidates})
        candidates = [(file, curve) for file, curve in candidates if curve[name] in accepted]
    return {(file, curve.get("currency")) for file, curve in candidates if curve.get("price")}


def pump_price_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem for each table that prices a pump in another currency, if the design has `costs`."""
    if not spec.costs:
        return
    for index, pump in enumerate(spec.pumps):
        for file, stated in sorted(_price_currencies(pump), key=str):
            if not is_same_currency(stated, spec.currency):
                message = msg(
                    "a price in {file} is in {stated}, and the design's currency is {currency}",
                    file=file,
                    stated=stated,
                    currency=spec.currency,
                )
                yield Problem(message, _CONVERT_IT, ("pumps", index, "curve" if pump.curve else "catalog"))
