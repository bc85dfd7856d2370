"""Settles the bore, the friction coefficients and the fittings of each pipe of the spec."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from pumpspec.data.series import Size
from pumpspec.messages import msg
from pumpspec.physics import losses
from pumpspec.physics.demand import flow_per_pipe
from pumpspec.physics.heads import warm_rating
from pumpspec.physics.losses import reach_length
from pumpspec.spec.diagnostics import Invalid, KeyPath, invalid, path_text
from pumpspec.spec.models.methods import Losses
from pumpspec.spec.models.pipes import Designation, Fitting, Pipe
from pumpspec.spec.rules.coefficients import (
    Friction,
    crane_diameters,
    crane_k,
    new_friction,
    old_friction,
    tabled_k,
    tabled_length,
)
from pumpspec.spec.values.measure import Measure
from pumpspec.stages.properties import Liquid, PumpHouse
from pumpspec.tracing.formula import total, weighted_total
from pumpspec.tracing.numbers import called, found, tabled
from pumpspec.units import INCH

# Darcy's factor of a smooth pipe at a Reynolds number of ten million. No pumped line has less.
_LEAST_FRICTION_FACTOR = 0.008


@dataclass(frozen=True)
class LossBasis:
    """What a pipe's losses depend on besides the pipe.

    `flow` is the design flow of its line, and `pipes` are that line's. In a scenario, `base` is the same line's basis
    in the base case, if it has the line, and `scenario_keys` holds the paths of what the scenario states itself.
    """

    methods: Losses
    liquid: Liquid
    gravity: float
    house: PumpHouse
    flow: float | None
    pipes: tuple[Pipe, ...] = ()
    base: "LossBasis | None" = None
    scenario_keys: frozenset[KeyPath] = frozenset()

    def through(self, pipe: Pipe | None, flow: float) -> float:
        """Return the part of its line's flow that one pipe carries, in m³/s."""
        flow = self.house.share(flow) if pipe and pipe.per_pump else flow
        return flow_per_pipe(flow, pipe.count) if pipe and pipe.count > 1 else flow

    def reference_flow(self, path: KeyPath, at_flow: float | None, pipe: Pipe | None = None) -> float:
        """Return the flow at which the loss stated at `path` holds: `at_flow`, or else the design flow through the
        pipe.

        A valve does not change because a scenario's demand does, so a loss that a scenario inherits holds at the base
        case's flow. Raises `Invalid` if there is no such flow.
        """
        if at_flow:
            return at_flow
        if self.base and self.base.flow and path not in self.scenario_keys:
            # A scenario can change a named pipe's `count`, and so its share of the flow, and leave its losses alone.
            namesakes = [each for each in self.base.pipes if pipe and pipe.name and each.name == pipe.name]
            return self.base.through(namesakes[0] if len(namesakes) == 1 else pipe, self.base.flow)
        if not self.flow:
            raise invalid(msg("has a stated loss, and no design flow for it to hold at"), msg("give its `at_flow`"))
        return self.through(pipe, self.flow)

    def as_head(self, value: Measure) -> float:
        """Return a head or a pressure as a head of the liquid, in m."""
        return losses.pressure_as_head(value, self.liquid.specific_weight) if value.dimension == "pressure" else value


@dataclass(frozen=True)
class FittingLoss:
    """How a fitting loses head. `law` is `k`, `length`, `three_k`, `kv` or `stated`, and `values` are its terms."""

    fitting: Fitting
    count: float
    law: str
    values: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class PipeRun:
    """The pipe at `index` of the spec's `line`, with its size and coefficients settled.

    `new` and `old` are its friction when new and when aged; `old` is None if it does not age. `reference_flow` is the
    flow at which a tabulated unit loss holds. `sizing_diameter` is the diameter that chose an `auto` size.
    """

    line: KeyPath
    index: int
    pipe: Pipe
    size: Size | None
    bore: float
    new: Friction
    old: Friction | None
    reference_flow: float | None
    fittings: tuple[FittingLoss, ...]
    sizing_diameter: float | None
    basis: LossBasis

    @property
    def side(self) -> str:
        return str(self.line[0])

    @cached_property
    def path(self) -> str:
        return path_text((*self.line, "pipes", self.index))

    def reaches(self, count: float) -> tuple["PipeRun", "PipeRun"]:
        """Cut the pipe into equal reaches.

        Return the first, which takes all the fittings, and any one of the others.
        """
        pipe = self.pipe.model_copy(update={"length": reach_length(self.pipe.length, count)})
        first = replace(self, pipe=pipe)
        first.refuse_gain_of_head()
        return first, replace(self, pipe=pipe, fittings=())

    def _least_k(self, each: FittingLoss) -> float:
        """Return the least loss of one fitting at any flow, in velocity heads. A length counts as friction instead."""
        gravity = self.basis.gravity
        if each.law == "kv":
            loss = losses.valve_loss(1.0, 1, *each.values, gravity)
        elif each.law == "stated":
            loss = losses.stated_loss(1.0, 1, *each.values)
        elif each.law == "three_k":
            return losses.three_k(math.inf, *each.values)
        else:
            return each.values[0] if each.law == "k" else 0.0
        return loss / losses.local_loss(losses.velocity(1.0, self.bore), 1, gravity)

    def refuse_gain_of_head(self) -> None:
        """Raise `Invalid` if a negative K could outweigh the pipe's other losses at some flow."""
        gaining = [position for position, each in enumerate(self.fittings) if (each.fitting.k or 0) < 0]
        if not gaining:
            return
        terms = [each.count * self._least_k(each) for each in self.fittings]
        # A maker's tabled loss can be of any size, so nothing is sure of it.
        least_factor = self.pipe.friction_factor or (0 if self.pipe.unit_loss else _LEAST_FRICTION_FACTOR)
        terms.append(least_factor * self.total_length / self.bore)
        if sum(terms) <= 0:
            raise invalid(
                msg(
                    "would let its pipe gain head: the rest of the pipe is only sure to lose as much as "
                    "a K of {rest:.3g}",
                    rest=sum(term for term in terms if term > 0),
                ),
                msg(
                    "list the tee on a pipe that loses more, or give it `k: 0`, which is on the safe side for the head"
                ),
                (*self.line, "pipes", self.index, "fittings", gaining[0], "k"),
            )

    def friction(self, aged: bool) -> Friction:
        return self.old if aged and self.old else self.new

    def sources(self, aged: bool) -> tuple[float | None, ...]:
        """Return the inputs that the pipe's loss rests on, for the trace of a flow that was solved for."""
        _, coefficient, factor = self.friction(aged)
        varying = (value for each in self.varying_fittings for value in (each.count, *each.values))
        return self.bore, self.total_length, coefficient, factor, self.reference_flow, self.constant_k, *varying

    def _summed(self, law: str, result: str, term: str) -> float | None:
        pairs = [(each.count, each.values[0]) for each in self.fittings if each.law == law]
        return weighted_total(result, "n", term, pairs) if pairs else None

    @cached_property
    def constant_k(self) -> float | None:
        """Return the sum of the fittings' K that do not depend on the flow, or None if there are none."""
        return self._summed("k", "K_t", "K")

    @cached_property
    def equivalent_length(self) -> float | None:
        """Return the sum of the fittings that are counted as lengths, in m, or None if there are none."""
        return self._summed("length", "L_e", "L_i")

    @cached_property
    def total_length(self) -> float:
        fittings = self.equivalent_length
        return self.pipe.length if fittings is None else total("L_t", [self.pipe.length, fittings])

    @cached_property
    def varying_fittings(self) -> tuple[FittingLoss, ...]:
        """Return the fittings that are neither a constant K nor a length."""
        return tuple(each for each in self.fittings if each.law not in ("k", "length"))

    @cached_property
    def wall(self) -> float | None:
        return self.pipe.wall or (
            tabled("e", self.size.wall, "series", self.bore) if self.size and self.size.wall else None
        )

    @cached_property
    def modulus(self) -> float | None:
        typical = self.pipe.made_of.modulus if self.pipe.made_of else None
        return self.pipe.elastic_modulus or (tabled("E", typical, "typical") if typical else None)

    @cached_property
    def cold_rating(self) -> float | None:
        """Return the pressure rating as given or as listed, in Pa, or None if there is neither."""
        listed = (self.size.rating or self.pipe.series.rating) if self.size and self.pipe.series else None
        return self.pipe.pressure_rating or (tabled("p_n", listed, "series") if listed else None)

    @cached_property
    def rating(self) -> float | None:
        """Return the pressure rating at the liquid's temperature, in Pa.

        A given rating is taken as it is. It is None if there is no rating, or if a plastic is too hot to have one.
        """
        if self.pipe.pressure_rating or not (self.pipe.series and self.cold_rating):
            return self.cold_rating
        factor = self.pipe.series.material.rating_factor(self.basis.liquid.temperature)
        if factor is None or factor == 1:
            return factor and self.cold_rating
        return warm_rating(tabled("k_T", factor, "warm_plastic", self.basis.liquid.temperature), self.cold_rating)


def is_fitting(each: FittingLoss, prefix: str) -> bool:
    return bool(each.fitting.type and each.fitting.type.key.startswith(prefix))


def has_fitting(runs: Sequence[PipeRun], prefix: str) -> bool:
    """Return whether any of the pipes lists a fitting whose type starts with `prefix`."""
    return any(is_fitting(each, prefix) for run in runs for each in run.fittings)


def _fitting_law(
    fitting: Fitting, path: KeyPath, pipe: Pipe, bore: float, inches: float | None, basis: LossBasis
) -> tuple[str, Sequence[float]]:
    """Return the `law` and the `values` of a `FittingLoss`. What the fitting states comes before any table."""
    if fitting.k is not None:
        return "k", [fitting.k]
    if fitting.equivalent_length is not None:
        return "length", [fitting.equivalent_length]
    if fitting.l_over_d is not None:
        return "length", [losses.length_from_diameters(fitting.l_over_d, bore)]
    if kv := fitting.kv or fitting.cv:
        return "kv", [kv]
    if fitting.loss is not None:
        return "stated", [
            basis.as_head(fitting.loss),
            basis.reference_flow((*path, "loss"), fitting.at_flow, pipe),
        ]
    assert fitting.type
    if basis.methods.fittings == "equivalent_length":
        length = tabled_length(fitting.type, pipe, inches)
        return "length", [length or losses.length_from_diameters(crane_diameters(fitting.type, bore), bore)]
    if basis.methods.fittings == "three_k" and fitting.type.three_k:
        constants = [
            tabled(name, k, "darby") for name, k in zip(("K_1", "K_i", "K_d"), fitting.type.three_k, strict=True)
        ]
        return "three_k", [*constants, tabled("D_n", inches * INCH, "series", bore) if inches else bore]
    return "k", [tabled_k(fitting.type) or crane_k(fitting.type, bore)]


def resolve_pipe(
    line: KeyPath, index: int, pipe: Pipe, size: Size | None, chosen_by: float | None, basis: LossBasis
) -> PipeRun:
    """Return a pipe with its coefficients settled. Raises `Invalid` for one that no table has.

    `size` is its size in its series, if it has one, and `chosen_by` is the diameter that chose an `auto` size.
    """
    if size:
        bore: float = tabled(
            "D", size.bore, "series", pipe.size.value if isinstance(pipe.size, Designation) else chosen_by
        )
    else:
        assert pipe.inner_diameter
        bore = called("D", pipe.inner_diameter)
    fittings = []
    path: tuple[str | int, ...] = (*line, "pipes", index)
    try:
        new = new_friction(pipe, basis.methods.method, bore)
        old = old_friction(pipe, new, bore)
        reference = basis.reference_flow((*path, "unit_loss"), pipe.at_flow, pipe) if pipe.unit_loss else None
        for position, fitting in enumerate(pipe.fittings):
            path = (*line, "pipes", index, "fittings", position)
            law, values = _fitting_law(fitting, path, pipe, bore, size.inches if size else pipe.nominal_inches, basis)
            fittings.append(FittingLoss(fitting, fitting.count or found("n", 1, "count"), law, tuple(values)))
    except Invalid as error:
        raise Invalid(*(problem.under(*path) for problem in error.problems)) from None
    run = PipeRun(line, index, pipe, size, bore, new, old, reference, tuple(fittings), chosen_by, basis)
    run.refuse_gain_of_head()
    return run
