"""Settles the pipework: each pipe's size and loss law, each line's route, and the flow that the ends need."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pumpspec.data.series import Size
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, KeyPath, Problem, invalid, path_text
from pumpspec.spec.models.lines import Discharge, Side
from pumpspec.spec.models.pipes import Pipe
from pumpspec.spec.models.root import Spec
from pumpspec.stages.demand import Duty
from pumpspec.stages.losses.combinations import turns_of
from pumpspec.stages.losses.geometry import suction_route
from pumpspec.stages.losses.known_curve import KnownCurve
from pumpspec.stages.losses.lines import Line, greatest_need, routes_to
from pumpspec.stages.losses.pipes import LossBasis, PipeRun, resolve_pipe
from pumpspec.stages.losses.pipework import Pipework
from pumpspec.stages.losses.questions import SAME_FLOW, demanded_flow, design_states
from pumpspec.stages.losses.situation import Situation
from pumpspec.stages.losses.sizing import choose_size
from pumpspec.stages.losses.summits import stated_vents
from pumpspec.stages.losses.turns import ALL_OPEN, Turn, Turns
from pumpspec.stages.properties import Conditions
from pumpspec.tracing.numbers import called, found

_TRUNK: KeyPath = ("discharge",)
_SIZING_ROUNDS = 30
# A `demand` may differ from the sum of the draws by this share.
_DEMAND_TOLERANCE = 0.005


def _is_branch(path: KeyPath) -> bool:
    return len(path) > 1


def _inlet_elevation(spec: Spec) -> float:
    """Return the elevation at which the first suction pipe starts: its inlet's, or else the lowest level."""
    suction = spec.suction
    if suction is None:
        return spec.station.elevation
    if suction.inlet_depth:
        return found("z", suction.level.min - suction.inlet_depth, "along_pipe", suction.level.min, suction.inlet_depth)
    return suction.level.min if suction.inlet_elevation is None else suction.inlet_elevation


@dataclass
class _SizingRound:
    """One attempt at settling every pipe, in which each `auto` size is chosen for its line's flow in `carried`.

    `needs` holds what each line's ends need. A scenario keeps the sizes of the `base` case instead. `main_size` is a
    size to try for the trunk.
    """

    spec: Spec
    conditions: Conditions
    base: Pipework | None
    needs: Mapping[KeyPath, float | None]
    carried: Mapping[KeyPath, float | None]
    main_size: Size | None
    problems: list[Problem] = field(default_factory=list)

    def _base_basis(self, path: KeyPath) -> LossBasis | None:
        """Return the basis that a line has in the base case; None if this is the base case, or that has
        no such line.
        """
        if self.base is None:
            return None
        if path in self.base.lines:
            return self.base.lines[path].basis
        return None if _is_branch(path) else self.base.basis

    def _basis(self, path: KeyPath, flow: float | None, side: Side | None) -> LossBasis:
        conditions = self.conditions
        return LossBasis(
            methods=self.spec.losses,
            liquid=conditions.liquid,
            gravity=conditions.site.gravity,
            house=conditions.house,
            flow=flow,
            pipes=side.pipes if side else (),
            base=self._base_basis(path),
            scenario_keys=conditions.scenario_keys,
        )

    def _size(self, path: KeyPath, index: int, pipe: Pipe, basis: LossBasis) -> tuple[Size | None, float | None]:
        """Return a pipe's size and, if a formula chose it, the diameter that the formula gave."""
        if pipe.size != "auto":
            return pipe.sold_size, None
        if self.base:
            in_base = (self.base.lines[path].runs if path in self.base.lines else self.base.suction)[index]
            return in_base.size, in_base.sizing_diameter
        if self.main_size and path == _TRUNK:
            return self.main_size, None
        flow = self.carried.get(path if _is_branch(path) else _TRUNK)
        return choose_size(self.spec, path, index, pipe, basis.through(pipe, flow)) if flow else (pipe.sold_size, None)

    def _runs(self, path: KeyPath, side: Side | None, basis: LossBasis) -> tuple[PipeRun, ...]:
        runs = []
        for index, pipe in enumerate(side.pipes if side else ()):
            try:
                runs.append(resolve_pipe(path, index, pipe, *self._size(path, index, pipe, basis), basis))
            except Invalid as error:
                self.problems += error.problems
        return tuple(runs)

    def _line(
        self, path: KeyPath, stated: Discharge, upstream: Sequence[PipeRun], flow: float | None, is_open: bool
    ) -> Line:
        basis = self._basis(path, flow, stated)
        runs = self._runs(path, stated, basis)
        from_pumps = [*upstream, *runs]
        branches = tuple(
            self._line(own, branch, from_pumps, self.needs[own], is_open and not branch.closed)
            for name, branch in (stated.branches or {}).items()
            for own in [(*path, "branches", name)]
        )
        routes = routes_to(stated, from_pumps, self.conditions.house.axis)
        return Line(path, stated, runs, basis, self.conditions.vessels.get(path_text(path)), branches, routes, is_open)

    def pipework(self, duty: Duty | None) -> Pipework:
        """Return the pipework for a duty. Raises `Invalid` with the problems of every pipe."""
        spec, flow = self.spec, duty.flow if duty else None
        basis = self._basis(("suction",), flow, spec.suction)
        suction = self._runs(("suction",), spec.suction, basis)
        discharge = self._line(_TRUNK, spec.discharge, (), flow, True) if spec.discharge else None
        if self.problems:
            raise Invalid(*self.problems)
        return Pipework(
            basis=basis,
            suction=suction,
            suction_route=suction_route(suction, _inlet_elevation(spec), self.conditions.house.axis),
            well_capacity=spec.suction.specific_capacity if spec.suction else None,
            discharge=discharge,
            known=KnownCurve(spec.system, self._basis(("system",), flow, None)) if spec.system else None,
            duty=duty,
            stated_vents=stated_vents(discharge, spec.surge.air_valves) if discharge and spec.surge else (),
        )


def _refuse_a_demand_unlike_the_draws(situation: Situation, demanded: float) -> None:
    drawn = situation.drawn_flow
    must_be_equal = situation.has_only_draws or demanded < drawn
    if must_be_equal and abs(demanded / drawn - 1) > _DEMAND_TOLERANCE:
        message = msg(
            "is {flow:.4g} m³/h, but the open draws take {least_flow:.4g} m³/h",
            flow=demanded * 3600,
            least_flow=drawn * 3600,
        )
        raise invalid(message, msg("remove `demand`: the draws set the flow"), ("demand",))


def _design_flows(
    spec: Spec, pipework: Pipework, conditions: Conditions, demanded: Duty | None
) -> tuple[Turns, list[dict[KeyPath, float]]]:
    """Return the combinations of the branches that take turns, and each line's flow at the design point of each.

    A combination in which the tanks meet every need by themselves has no flows.
    """
    levels = {line: line.vessel.levels.max for line in pipework.ends if line.vessel}
    all_open = Situation(conditions, pipework, conditions.vessels["suction"].levels.min, levels, True, None, Turn())
    turns = turns_of(spec, all_open, demanded) if spec.taking_turns() else ALL_OPEN
    situations = [replace(all_open, turn=turn) for turn in turns.solved]
    if demanded:
        for situation in situations:
            _refuse_a_demand_unlike_the_draws(situation, demanded_flow(situation, demanded))
    lines = pipework.layout.lines.items()
    states = design_states(situations, demanded)
    return turns, [{line.path: abs(state.flow(own.first)) for line, own in lines} if state else {} for state in states]


def _duty_of_the_ends(flow: float, sum_of_needs: float | None, conditions: Conditions) -> Duty:
    """Return the duty for a flow that serves the ends. It is traced to their needs if it is just their sum."""
    if sum_of_needs and math.isclose(flow, sum_of_needs, rel_tol=1e-8):
        flow = called("Q_p", sum_of_needs)
    else:
        flow = found("Q_p", flow, "needs", sum_of_needs)
    return Duty(flow, conditions.house.share(flow))


def _without_design_flow(spec: Spec, pipework: Pipework) -> Pipework:
    """Return the pipework with no duty. Raises `Invalid` unless the pumps are fully stated, and so need none."""
    if not spec.pumps or any(pump.is_fitted or pump.is_open for pump in spec.pumps):
        message = msg("the tanks meet every need by themselves, so there is no flow to design the pumps for")
        raise invalid(message, msg("give the `flow` that a tank needs, or a `demand`"), ("discharge", "branches"))
    return replace(pipework, duty=None)


def _settled(
    spec: Spec, conditions: Conditions, demanded: Duty | None, main_size: Size | None, base: Pipework | None
) -> Pipework:
    """Return the pipework, with every size settled and the duty that it must carry.

    The flow of a branch depends on the sizes, and the sizes on the flows. So they are worked out in turn until the
    sizes hold. A size only ever grows, so that they do.
    """
    lines = dict(spec.lines())
    needs = {path: greatest_need(spec, path, line) for path, line in lines.items()}
    sum_of_needs = needs.get(_TRUNK)
    duty = demanded or (_duty_of_the_ends(sum_of_needs, sum_of_needs, conditions) if sum_of_needs else None)
    first_guess = found("Q", demanded.flow / len(lines), "network", demanded.flow) if demanded and lines else None
    carried = {path: need or first_guess for path, need in needs.items()}
    carried[_TRUNK] = duty.flow if duty else None
    pipework = _SizingRound(spec, conditions, base, needs, carried, main_size).pipework(duty)
    if pipework.is_plain or (duty is None and not spec.in_use):
        return pipework

    for _ in range(_SIZING_ROUNDS):
        (turns, flows), bores = (
            _design_flows(spec, pipework, conditions, demanded),
            [run.bore for run in pipework.pipes],
        )
        if not flows[0]:
            return replace(_without_design_flow(spec, pipework) if duty else pipework, turns=turns)
        duty = demanded or _duty_of_the_ends(flows[0][_TRUNK], sum_of_needs, conditions)
        for path in flows[0]:
            flow = max(in_turn.get(path, 0) for in_turn in flows)
            # A wider pipe to a tank only takes more, so it is sized for its need.
            is_sized_for_need = _is_branch(path) and lines[path].need and (lines[path].level or lines[path].returns)
            if flow > (carried[path] or 0) * (1 + SAME_FLOW) and not is_sized_for_need:
                is_the_duty = path == _TRUNK and flow == flows[0][_TRUNK]
                carried[path] = duty.flow if is_the_duty else found("Q", flow, "network", duty.flow)
        pipework = _SizingRound(spec, conditions, base, needs, carried, main_size).pipework(duty)
        if bores == [run.bore for run in pipework.pipes]:
            break
    return replace(pipework, turns=turns)


def pipe_sizes(spec: Spec, conditions: Conditions, demanded: Duty | None, main_size: Size | None) -> Pipework:
    """Return the base case's pipework, in which each `auto` size is chosen.

    `main_size` is the size to give the trunk's `auto` pipes, when priced sizes are compared.
    """
    return _settled(spec, conditions, demanded, main_size, None)


def losses(spec: Spec, conditions: Conditions, demanded: Duty | None, sized: Pipework, vented: bool) -> Pipework:
    """Return the pipework of the base case or of a scenario. A scenario keeps the sizes of the `sized` base case.

    If it is `vented`, the air valves that the spec places are open to the air.
    """
    pipework = _settled(spec, conditions, demanded, None, sized) if conditions.scenario else sized
    return replace(pipework, vents=pipework.stated_vents) if vented else pipework
