"""Runs every rule that spans several sections, and holds those about the layout, the demand and the pumps."""

import math
from collections.abc import Callable, Iterator

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, KeyPath, Problem
from pumpspec.spec.models.lines import Side
from pumpspec.spec.models.pipes import Pipe
from pumpspec.spec.models.root import Spec
from pumpspec.spec.rules.branches import branch_problems, every_branch_is_closed, in_use_problems
from pumpspec.spec.rules.coefficients import new_friction, old_friction, tabled_k, tabled_length
from pumpspec.spec.rules.control import control_problems
from pumpspec.spec.rules.costs import currency_problems, life_cycle_problems, pump_price_problems
from pumpspec.spec.rules.liquid import air_pressure, liquid_properties, surface_pressures
from pumpspec.spec.rules.utility import least_cost_problems, wet_well_problems

# Levels are measured from the pump's axis unless `station.elevation` is given. A suction level higher than this, in m,
# is more likely to have been measured from the sea.
_MAX_LEVEL_ABOVE_AXIS = 50


def sides(spec: Spec) -> list[tuple[KeyPath, Side]]:
    """Return the suction, the discharge and every branch, each with its key path."""
    suction: list[tuple[KeyPath, Side]] = [(("suction",), spec.suction)] if spec.suction else []
    return [*suction, *spec.lines()]


def pipes(spec: Spec) -> Iterator[tuple[KeyPath, Pipe]]:
    """Yield every pipe of the spec with its key path, including those of closed branches."""
    for path, side in sides(spec):
        for index, pipe in enumerate(side.pipes):
            yield (*path, "pipes", index), pipe


def _layout_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem unless the spec has either both lines or a known system, and pipes for any `surge`."""
    yield from spec.exactly_one("discharge", "system")
    if spec.discharge and not spec.suction:
        yield Problem(msg("is missing"), msg("add it, as in `suction: {{level: -2 m}}`"), ("suction",))
    if spec.system and spec.surge:
        yield Problem(msg("needs the pipes of `discharge`, which a known `system` does not give"), path=("surge",))
    if spec.discharge and spec.surge and not any(pipe.length for _, line in spec.lines() for pipe in line.pipes):
        yield Problem(msg("needs a discharge pipe with a length"), path=("surge",))


def _datum_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem if the levels seem to be above the sea while the pump's elevation is left at zero."""
    if spec.suction and spec.suction.level.max > _MAX_LEVEL_ABOVE_AXIS and not spec.station.present("elevation"):
        yield Problem(
            msg("is above 50 m, so it looks like an elevation above the sea, and the pump's is not given"),
            msg("add `station: {{elevation: …}}`, the elevation of the pump's axis"),
            ("suction", "level"),
        )


def _liquid_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem for each vessel whose pressure is impossible. Raises `Invalid` if the liquid itself is."""
    vapor_pressure = liquid_properties(spec.fluid, spec.site.gravity).vapor_pressure
    for path, side in sides(spec):
        if side.level:
            yield from _problems_raised((), surface_pressures, path, side, air_pressure(spec.site), vapor_pressure)


def _loss_method_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem if a friction formula that holds only for water is chosen for another liquid."""
    if spec.losses.method != "darcy_weisbach" and not spec.fluid.is_water:
        yield Problem(
            msg("{method} holds for water only", method=spec.losses.method),
            msg("use darcy_weisbach"),
            ("losses", "method"),
        )


def _problems_raised(path: KeyPath, function: Callable[..., object], *arguments: object) -> Iterator[Problem]:
    """Call `function` with `arguments`, and yield the problems that it raises, put under `path`."""
    try:
        function(*arguments)
    except Invalid as error:
        yield from (problem.under(*path) for problem in error.problems)


def _look_up_friction(pipe: Pipe, method: str, bore: float) -> None:
    old_friction(pipe, new_friction(pipe, method, bore), bore)


def _coefficient_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem for each pipe or fitting that lacks a coefficient for the chosen loss methods.

    A pipe with `size: auto` is skipped, because its bore is not known until the design is solved.
    """
    for path, pipe in pipes(spec):
        size = pipe.sold_size
        bore = size.bore if size else pipe.inner_diameter
        if not bore:
            continue
        yield from _problems_raised(path, _look_up_friction, pipe, spec.losses.method, bore)
        for index, fitting in enumerate(pipe.fittings):
            if not (fitting.type and fitting.is_tabled):
                continue
            fitting_path = (*path, "fittings", index)
            if spec.losses.fittings == "equivalent_length":
                inches = size.inches if size else pipe.nominal_inches
                yield from _problems_raised(fitting_path, tabled_length, fitting.type, pipe, inches)
            # Under the 3-K method, a fitting that has no such constants falls back on its K.
            elif spec.losses.fittings == "k" or not fitting.type.three_k:
                yield from _problems_raised(fitting_path, tabled_k, fitting.type)


def _keys_needing_demand(spec: Spec) -> Iterator[KeyPath]:
    """Yield the keys that need a day's volume or hours of pumping, which only `demand` gives."""
    if spec.storage:
        yield ("storage",)
    if spec.sizing.method == "forchheimer":
        yield ("sizing", "method")


def _keys_needing_design_flow(spec: Spec) -> Iterator[KeyPath]:
    """Yield the keys that are worked out from the design flow: `storage`, and each size, speed or trim left `auto`."""
    if spec.storage:
        yield ("storage",)
    for path, pipe in pipes(spec):
        if pipe.size == "auto":
            yield (*path, "size")
    for index, pump in enumerate(spec.pumps):
        for name in ("run_speed", "trim_to"):
            if getattr(pump, name) == "auto":
                yield ("pumps", index, name)


def _losses_at_design_flow(spec: Spec) -> Iterator[KeyPath]:
    """Yield the stated losses that have no `at_flow`. Those in branches are left to `branch_problems`."""
    if spec.system and spec.system.loss is not None and not spec.system.at_flow:
        yield ("system", "loss")
    for path, pipe in pipes(spec):
        if "branches" not in path:
            yield from ((*path, *loss_path) for loss_path in pipe.losses_at_design_flow)


def _design_flow_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem for each key that cannot be worked out because the spec has no `demand`."""
    # With every branch closed no end needs a flow, but `branch_problems` reports the real cause.
    if spec.demand or every_branch_is_closed(spec):
        return
    if spec.has_needs:
        for path in _keys_needing_demand(spec):
            yield Problem(msg("needs a `demand`"), path=path)
        return
    advice = msg("add `demand`, as in `demand: {{flow: 30 m3/h}}`")
    if not spec.pumps or not all(pump.curve or pump.model for pump in spec.pumps):
        yield Problem(msg("is missing: only a known pump can set the flow by itself"), advice, ("demand",))
        return
    for path in _keys_needing_design_flow(spec):
        yield Problem(msg("needs a design flow"), advice, path)
    for path in _losses_at_design_flow(spec):
        yield Problem(msg("needs its `at_flow`, since there is no `demand`"), path=path)


def _pump_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem wherever the entries of `pumps` conflict with each other or with the suction."""
    fitted_indexes = [index for index, pump in enumerate(spec.pumps) if pump.is_fitted]
    for index in fitted_indexes[1:]:
        message = msg(
            "pumps[{index}] is already selected or adjusted to the duty, and two such have no single answer",
            index=fitted_indexes[0],
        )
        yield Problem(message, msg("fix one of the two, or use one entry with a `count`"), ("pumps", index))
    for index, pump in enumerate(spec.pumps):
        if pump.is_open and len(spec.pumps) > 1:
            advice = msg("use one entry with a `count`, or give each entry a curve")
            yield Problem(
                msg("without a curve, its share of the duty is unknown"), advice, ("pumps", index, "efficiency")
            )
        draws_from_source = index == 0 or spec.station.arrangement == "parallel"
        if pump.submersible and draws_from_source and spec.suction and spec.suction.pipes:
            yield Problem(msg("a submersible pump has no suction pipe"), msg("remove them"), ("suction", "pipes"))


def _per_pump_problems(spec: Spec) -> Iterator[Problem]:
    """Yield a problem for each `per_pump` pipe, unless there are pumps in parallel to have a copy each."""
    if spec.station.arrangement == "series":
        message = msg("applies only to pumps in parallel")
    elif not spec.pumps:
        message = msg("needs `pumps`, to know how many share the flow")
    else:
        return
    for path, pipe in pipes(spec):
        if pipe.per_pump:
            yield Problem(message, path=(*path, "per_pump"))


def case_count(spec: Spec) -> int:
    """Return an upper estimate of the cases that one scenario makes, to compare with `limits.CASES`.

    Each combination of running pumps is counted at both extremes of every level, pressure and ageing that varies. Each
    row of `energy.load` adds one more case.
    """
    pump_combinations = 1
    if spec.pumps and spec.station.arrangement == "parallel":
        # From none to all of each entry may run, as long as at least one pump does.
        pump_combinations = math.prod(int(pump.count) + 1 for pump in spec.pumps) - 1
    varying_levels = sum(side.level.min != side.level.max for _, side in sides(spec) if side.level)
    varying_pressures = sum(len(side.gauge_pressures) > 1 for _, side in sides(spec))
    # All the pipes age together.
    ageing = 1 if any(pipe.aged for _, pipe in pipes(spec)) else 0
    extremes = int(2 ** (varying_levels + varying_pressures + ageing))
    return pump_combinations * extremes + len(spec.energy.load or ())


_LINES = ("suction", "discharge")
# Each rule, with the sections that must be valid for it to run. Any other section may have been left out as faulty.
_RULES: list[tuple[Callable[[Spec], Iterator[Problem]], tuple[str, ...]]] = [
    (_layout_problems, (*_LINES, "system", "surge")),
    (branch_problems, (*_LINES, "demand")),
    (in_use_problems, ("discharge", "in_use")),
    (_datum_problems, ("station",)),
    (_liquid_problems, ("fluid", "site")),
    (_loss_method_problems, ("fluid", "losses")),
    (_coefficient_problems, ("losses",)),
    (_design_flow_problems, ("demand", "pumps", "discharge")),
    (_pump_problems, ("pumps", "station")),
    (_per_pump_problems, ("pumps", "station")),
    (control_problems, ("control", "demand", "pumps", "discharge", "system", "energy")),
    (wet_well_problems, ("suction", "wet_well", "pumps", "station")),
    (least_cost_problems, ("sizing", "discharge", "pumps", "costs", "energy")),
    (life_cycle_problems, ("energy", "costs")),
    (currency_problems, ("costs",)),
    (pump_price_problems, ("costs", "pumps")),
]


def problems_between_sections(spec: Spec, faulty: set[str]) -> Iterator[Problem]:
    """Yield the problems of every rule, skipping a rule that depends on a section in `faulty`."""
    for rule, sections in _RULES:
        if faulty.isdisjoint(sections):
            try:
                yield from rule(spec)
            except Invalid as error:
                yield from error.problems
