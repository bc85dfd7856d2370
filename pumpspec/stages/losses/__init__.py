"""The pipework: each pipe sized and given its loss law, each line laid out, and the flow that its ends need."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from pumpspec.data.series import Size
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Invalid, KeyPath, Problem, invalid, path_text
from pumpspec.spec.models.lines import Branch, Discharge, Side
from pumpspec.spec.models.root import Spec
from pumpspec.stages.demand import Duty
from pumpspec.stages.losses.geometry import Route, suction_route
from pumpspec.stages.losses.lines import Line, needed_flow, routes_to
from pumpspec.stages.losses.network import Network
from pumpspec.stages.losses.pipes import LossBasis, PipeRun, resolve_pipe
from pumpspec.stages.losses.sizing import choose_size
from pumpspec.stages.properties import Conditions
from pumpspec.tracing.numbers import called, found

_SIZING_ROUNDS = 30


@dataclass(frozen=True, eq=False)
class Pipework:
    """With a known system curve there is no `discharge`. `duty` is the demand's, or else what the ends need."""

    basis: LossBasis
    suction: tuple[PipeRun, ...]
    suction_route: Route
    discharge: Line | None
    duty: Duty | None

    @cached_property
    def lines(self) -> dict[KeyPath, Line]:
        return {line.path: line for line in self.discharge.all} if self.discharge else {}

    @property
    def trunk(self) -> tuple[PipeRun, ...]:
        return self.discharge.runs if self.discharge else ()

    @cached_property
    def pipes(self) -> tuple[PipeRun, ...]:
        return self.suction + tuple(run for line in self.lines.values() for run in line.runs)

    @cached_property
    def ends(self) -> tuple[Line, ...]:
        """The open ones."""
        return tuple(line for line in self.lines.values() if line.is_open and not line.branches)

    @property
    def is_plain(self) -> bool:
        """One line to one tank, or a known curve."""
        return self.discharge is None or self.discharge.kind == "level"

    @property
    def is_circuit(self) -> bool:
        return bool(self.ends) and all(line.kind == "returns" for line in self.ends)


@dataclass
class _Layout:
    """One attempt at laying the lines out, each sized for its flow in `carried`. A `trial` size is the trunk's."""

    spec: Spec
    conditions: Conditions
    base: Pipework | None
    carried: Mapping[KeyPath, float | None]
    trial: Size | None
    problems: list[Problem] = field(default_factory=list)

    def basis(self, path: KeyPath, flow: float | None) -> LossBasis:
        own = self.base and (self.base.lines.get(path) if len(path) > 1 else self.base)
        liquid, house = self.conditions.liquid, self.conditions.house
        base_flow = own.basis.flow if own else None
        from_scenario = (*path, "pipes") in self.conditions.scenario_keys
        return LossBasis(self.spec.losses, liquid, self.conditions.site.gravity, house, flow, base_flow, from_scenario)

    def runs(self, path: KeyPath, side: Side | None, basis: LossBasis) -> tuple[PipeRun, ...]:
        runs, flow = [], self.carried.get(path if len(path) > 1 else ("discharge",))
        for index, pipe in enumerate(side.pipes if side else ()):
            try:
                size, diameter = pipe.sold_size, None
                if pipe.size == "auto" and self.base:
                    resolved = (self.base.lines[path].runs if path in self.base.lines else self.base.suction)[index]
                    size, diameter = resolved.size, resolved.sizing_diameter
                elif pipe.size == "auto" and self.trial and path == ("discharge",):
                    size = self.trial
                elif pipe.size == "auto" and flow:
                    size, diameter = choose_size(self.spec, path, index, pipe, basis.through(pipe, flow))
                runs.append(resolve_pipe(path, index, pipe, size, diameter, basis))
            except Invalid as error:
                self.problems += error.problems
        return tuple(runs)

    def line(
        self, path: KeyPath, stated: Discharge, upstream: Sequence[PipeRun], flow: float | None, is_open: bool
    ) -> Line:
        basis = self.basis(path, flow)
        runs = self.runs(path, stated, basis)
        branches = tuple(
            self.line(
                (*path, "branches", name), branch, [*upstream, *runs], _own_need(branch), is_open and not branch.closed
            )
            for name, branch in (stated.branches or {}).items()
        )
        routes = routes_to(stated, [*upstream, *runs], self.conditions.house.axis)
        return Line(path, stated, runs, basis, self.conditions.vessels.get(path_text(path)), branches, routes, is_open)

    def pipework(self, duty: Duty | None) -> Pipework:
        spec, flow = self.spec, duty.flow if duty else None
        basis = self.basis(("suction",), flow)
        suction = self.runs(("suction",), spec.suction, basis)
        discharge = self.line(("discharge",), spec.discharge, (), flow, True) if spec.discharge else None
        if self.problems:
            raise Invalid(*self.problems)
        return Pipework(basis, suction, suction_route(suction, self.conditions.house.axis), discharge, duty)


def _own_need(branch: Branch) -> float | None:
    """A closed branch keeps the need that it has when open."""
    return needed_flow(branch) or needed_flow(branch, only_open=False)


def _at_the_design_point(pipework: Pipework, conditions: Conditions, demanded: Duty | None) -> dict[KeyPath, float]:
    """The flow of each open line in the base case; none if the tanks meet every need by themselves."""
    assert pipework.discharge
    levels = {line: line.vessel.levels.max for line in pipework.ends if line.vessel}
    network = Network(pipework.discharge, conditions, conditions.vessels["suction"].levels.min, levels, aged=True)
    sharing = network.fed(float(demanded.flow)) if demanded else network.serving()
    if (
        demanded
        and (network.is_rigid or demanded.flow < network.least_flow)
        and abs(demanded.flow / network.least_flow - 1) > 0.005
    ):
        message = msg(
            "is {flow:.4g} m³/h, but the open draws take {least_flow:.4g} m³/h",
            flow=demanded.flow * 3600,
            least_flow=network.least_flow * 3600,
        )
        raise invalid(message, msg("remove `demand`: the draws set the flow"), ("demand",))
    return {line.path: abs(sharing.flows[node]) for line, node in network.node_of.items()} if sharing else {}


def _duty(flow: float, nominal: float | None, conditions: Conditions) -> Duty:
    exact = nominal is not None and math.isclose(flow, nominal, rel_tol=1e-8)
    flow = called("Q_p", nominal) if nominal and exact else found("Q_p", flow, "needs", nominal)
    return Duty(flow, conditions.house.share(flow))


def losses(
    spec: Spec, conditions: Conditions, demanded: Duty | None, base: Pipework | None, trial: Size | None
) -> Pipework:
    """For a scenario, `base` is the base case's pipework, whose automatic sizes it keeps."""
    nominal = needed_flow(spec.discharge) if spec.discharge else None
    duty = demanded or (_duty(nominal, nominal, conditions) if nominal else None)
    lines = dict(spec.lines())
    carried = {path: _own_need(line) if isinstance(line, Branch) else None for path, line in lines.items()}
    shared = found("Q", demanded.flow / len(lines), "network", demanded.flow) if demanded and lines else None
    carried = {path: flow or shared for path, flow in carried.items()} | {("discharge",): duty.flow if duty else None}
    pipework = _Layout(spec, conditions, base, carried, trial).pipework(duty)
    # A branch takes what its size and the head let it, and the trunk their sum: sizes only grow, until they hold.
    for _ in range(0 if pipework.is_plain or duty is None else _SIZING_ROUNDS):
        flows, bores = _at_the_design_point(pipework, conditions, demanded), [run.bore for run in pipework.pipes]
        if not flows:
            return _without_design_flow(spec, pipework)
        duty = demanded or _duty(flows["discharge",], nominal, conditions)
        for path, flow in flows.items():
            # A wider pipe to a tank only takes more, so it is sized for its need.
            by_need = len(path) > 1 and lines[path].need and (lines[path].level or lines[path].returns)
            if flow > (carried[path] or 0) * (1 + 1e-9) and not by_need:
                carried[path] = duty.flow if len(path) == 1 else found("Q", flow, "network", duty.flow)
        pipework = _Layout(spec, conditions, base, carried, trial).pipework(duty)
        if bores == [run.bore for run in pipework.pipes]:
            break
    return pipework


def _without_design_flow(spec: Spec, pipework: Pipework) -> Pipework:
    if not spec.pumps or any(pump.is_fitted or pump.is_open for pump in spec.pumps):
        message = msg("the tanks meet every need by themselves, so there is no flow to design the pumps for")
        raise invalid(message, msg("give the `flow` that a tank needs, or a `demand`"), ("discharge", "branches"))
    return replace(pipework, duty=None)
