"""The discharge as the spec states it: a tree of lines. A plain rising main is the tree with one end."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pumpspec.physics.demand import flow_of_several
from pumpspec.physics.outlets import nozzle_pressure, outlet_pressure
from pumpspec.spec.diagnostics import KeyPath, path_text
from pumpspec.spec.models.lines import ENDS, Branch, Discharge
from pumpspec.spec.models.root import Spec
from pumpspec.stages.losses.geometry import Route, outlet_elevation, route
from pumpspec.stages.losses.pipes import LossBasis, PipeRun
from pumpspec.stages.properties import LiquidSurface
from pumpspec.tracing.formula import total
from pumpspec.tracing.numbers import found


@dataclass(frozen=True, eq=False)
class Line:
    """The discharge or one of its branches: pipes in flow order, and then an end or further `branches`.

    An end's `routes` run all the way from the pump. The one under None always exists. A discharge that ends in a single
    tank has a second, under that tank's highest level.
    """

    path: KeyPath
    stated: Discharge
    runs: tuple[PipeRun, ...]
    basis: LossBasis
    vessel: LiquidSurface | None
    branches: tuple["Line", ...]
    routes: dict[float | None, Route]
    is_open: bool

    @cached_property
    def key(self) -> str:
        return path_text(self.path)

    @property
    def name(self) -> str | None:
        """Return the name of a branch, or None for the discharge itself."""
        return str(self.path[-1]) if len(self.path) > 1 else None

    @cached_property
    def kind(self) -> str:
        """Return the key that says how the line ends: `level`, `outlet`, `draw`, `returns` or `branches`."""
        return next(name for name in ENDS if getattr(self.stated, name))

    @property
    def copies(self) -> float:
        return self.stated.count if isinstance(self.stated, Branch) else 1

    @property
    def series(self) -> tuple[PipeRun, ...]:
        """Return the pipes that carry the line's whole flow, which are all but a last one with outlets along it."""
        return self.runs[:-1] if self.stated.spreads else self.runs

    @cached_property
    def reaches(self) -> tuple[PipeRun, PipeRun]:
        """Return the pipe that leads to the first of several outlets, and the pipe between any two of them."""
        assert self.stated.outlet
        return self.runs[-1].reaches(self.stated.outlet.count)

    @cached_property
    def all(self) -> tuple["Line", ...]:
        """Return this line and every one under it, each before its own branches."""
        return (self, *(line for branch in self.branches for line in branch.all))

    @cached_property
    def branches_by_name(self) -> dict[str, "Line"]:
        """Return every branch under this line, at any depth."""
        return {line.name: line for line in self.all[1:] if line.name}

    @cached_property
    def ends(self) -> tuple["Line", ...]:
        return tuple(line for line in self.all if not line.branches)

    @property
    def sources(self) -> tuple[float | None, ...]:
        """Return the inputs of an outlet or a draw, for the trace of a flow that was solved for."""
        end = self.stated.outlet or self.stated.draw
        return tuple(value for _, value in end if isinstance(value, float)) if end else ()

    def route(self, level: float | None = None) -> Route:
        return self.routes.get(level) or self.routes[None]

    @cached_property
    def outlet_elevations(self) -> tuple[float, ...]:
        """Return the elevation of each outlet on top of its riser, in m, in flow order."""
        outlet = self.stated.outlet
        assert outlet
        feet = [outlet.elevation]
        if self.stated.spreads:
            points = [point for point in self.route().points if point.run is self.runs[-1]]
            distances, elevations = [point.distance for point in points], [point.elevation for point in points]
            places = np.linspace(distances[0], distances[-1], int(outlet.count) + 1)[1:-1]
            feet = [*np.interp(places, distances, elevations).tolist(), *feet]
        heights = (foot + outlet.height for foot in feet)
        return tuple(
            outlet.elevation if z == outlet.elevation else found("z", z, "outlet", outlet.elevation, outlet.height)
            for z in heights
        )

    def outlet_pressure(self, flow: float) -> float:
        """Return the gauge pressure, in Pa, that one of the line's outlets needs to pass a flow."""
        outlet = self.stated.outlet
        assert outlet
        if outlet.diameter:
            weight, gravity = self.basis.liquid.specific_weight, self.basis.gravity
            return nozzle_pressure(flow, outlet.discharge_coefficient, outlet.diameter, weight, gravity)
        return outlet_pressure(flow, outlet.flow, outlet.pressure, outlet.exponent)

    @cached_property
    def pours_from(self) -> float | None:
        """Return the elevation at which the line's last pipe ends, in m, or None if it is not stated."""
        return outlet_elevation(self.runs)

    def delivery_level(self, level: float) -> float:
        """Return the level to pump up to: the tank's, or the end of a pipe that pours into it from above."""
        return level if self.pours_from is None else max(level, self.pours_from)


def needed_flow(line: Discharge, *, only_open: bool = True, idle: Collection[str] = ()) -> float | None:
    """Return the flow that one copy of a line needs: its own end's, or the sum over its branches; else None.

    The branches named in `idle` are left out.
    """
    needs = []
    for name, branch in (line.branches or {}).items():
        if name not in idle and not (only_open and branch.closed):
            need = needed_flow(branch, only_open=only_open, idle=idle)
            if need:
                needs.append(need if branch.count == 1 else flow_of_several(branch.count, need))
    return total("Q_n", needs) if needs else line.need


def greatest_need(spec: Spec, path: KeyPath, line: Discharge) -> float | None:
    """Return the most that a line needs at one time. One with only closed ends keeps the need that it has when open."""
    in_turns = [each for each in spec.taking_turns() if len(each) > len(path) and each[: len(path)] == path]
    idle: list[str] = []
    if spec.in_use and in_turns:
        names = [str(each[-1]) for each in in_turns]
        alone = {name: needed_flow(line, idle=set(names) - {name}) or 0 for name in names}
        idle = sorted(names, key=lambda name: -alone[name])[int(spec.in_use.at_once) :]
    need = needed_flow(line, idle=idle)
    return need or (needed_flow(line, only_open=False) if isinstance(line, Branch) else None)


def routes_to(line: Discharge, runs: Sequence[PipeRun], axis: float) -> dict[float | None, Route]:
    """Return the `routes` of a `Line`. `runs` are all the pipes from the pump, at the elevation `axis`, to its end."""
    if line.level:
        low, high = line.level.min, line.level.max
        levels: dict[float | None, float] = {None: low} if isinstance(line, Branch) else {None: low, high: high}
        return {key: route(runs, axis, level, low) for key, level in levels.items()}
    if end := line.outlet or line.draw:
        return {None: route(runs, axis, end.elevation, None)}
    return {None: route(runs, axis, axis, axis)} if line.returns else {}
