"""One set of levels, vessel pressures, age and load, as the settings of the network."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from pumpspec.hydraulics.settings import Settings, State
from pumpspec.network.nodes import Node
from pumpspec.stages.demand import Duty
from pumpspec.stages.losses.flow import pipe_flow
from pumpspec.stages.losses.geometry import Route
from pumpspec.stages.losses.layout import Layout
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.pipes import has_fitting
from pumpspec.stages.losses.pipework import Pipework
from pumpspec.stages.losses.summits import Vent
from pumpspec.stages.losses.turns import Turn
from pumpspec.stages.properties import Conditions

# A grade line that is under the pipe by less than this, in m, is on it.
_UNDER_THE_PIPE = 1e-3


@dataclass(frozen=True, eq=False)
class Situation:
    """The installation apart from its pumps, with the source at `suction_level` and each tank at one of its `levels`.

    `load` is the flow of one row of the year's load, in m³/s, which then takes the place of the design flow.
    `turn` says which of the branches that take turns are open.
    """

    conditions: Conditions
    pipework: Pipework
    suction_level: float | None
    levels: Mapping[Line, float]
    aged: bool
    load: float | None
    turn: Turn

    @property
    def layout(self) -> Layout:
        return self.pipework.layout

    @property
    def duty(self) -> Duty | None:
        return self.pipework.duty

    def is_open(self, line: Line) -> bool:
        """Return whether a line is neither closed nor waiting for its turn."""
        return line.is_open and self.turn.leaves_open(line.path)

    @cached_property
    def ends(self) -> tuple[Line, ...]:
        """Return the open lines that end in a tank, an outlet, a draw or a return."""
        return tuple(end for end in self.pipework.ends if self.turn.leaves_open(end.path))

    @cached_property
    def has_only_draws(self) -> bool:
        """Return whether every open end is a draw, so that the flow is fixed whatever the pumps do."""
        return bool(self.ends) and all(end.kind == "draw" for end in self.ends)

    @property
    def load_share(self) -> float:
        """Return the load as a share of the design flow. The draws take that share of their flows."""
        return self.load / self.duty.flow if self.load and self.duty else 1.0

    @property
    def discharge_level(self) -> float | None:
        """Return the level of the tank that a discharge with no branches ends in, or None if there is no such tank."""
        return self.levels.get(self.pipework.discharge) if self.pipework.discharge else None

    @property
    def delivery_level(self) -> float | None:
        """Return that level or, if it is higher, the end of the pipe that pours into the tank."""
        trunk, level = self.pipework.discharge, self.discharge_level
        return trunk.delivery_level(level) if trunk and level is not None else None

    @cached_property
    def source_head(self) -> float:
        """Return the piezometric head of the suction vessel, in m."""
        return self.conditions.surface_head("suction", self.suction_level)

    def end_head(self, line: Line) -> float:
        """Return the piezometric head, in m, of a line's tank, or of the suction vessel for a line that returns."""
        if line.vessel:
            return self.conditions.surface_head(line.key, line.delivery_level(self.levels[line]))
        return self.source_head

    def route(self, end: Line) -> Route:
        return end.route(self.levels.get(end))

    def _ends_in_the_air(self, line: Line) -> bool:
        """Return whether a branch pours into its tank from above, so that the tank cannot feed back through it."""
        return bool(line.name) and line in self.levels and line.delivery_level(self.levels[line]) > self.levels[line]

    def _least_flow_into(self, line: Line) -> float:
        if line.stated.draw:
            return line.stated.draw.flow * self.load_share
        if line.stated.outlet:
            return 0.0
        least = -math.inf
        if line.branches:
            least = sum(
                branch.copies * self._least_flow_into(branch) for branch in line.branches if self.is_open(branch)
            )
        is_one_way = self._ends_in_the_air(line) or (line.name and has_fitting(line.runs, "check_valve"))
        return max(least, 0.0) if is_one_way else least

    @cached_property
    def drawn_flow(self) -> float:
        """Return what the station must deliver whatever its head, in m³/s: the draws that no tank could feed."""
        return max(self._least_flow_into(self.pipework.discharge), 0.0) if self.pipework.discharge else 0.0

    @cached_property
    def settings(self) -> Settings:
        """Return the network's settings, to which a question adds what the pumps do."""
        layout, known = self.layout, self.pipework.known
        levels: dict[Node, float]
        if known and layout.destination:
            levels = {layout.source: 0.0, layout.destination: known.static_head}
        else:
            levels = {layout.source: self.source_head} | {layout.lines[t].end: self.end_head(t) for t in self.levels}
        one_way = {layout.lines[tank].first: (0.0, math.inf) for tank in self.levels if self._ends_in_the_air(tank)}
        idle = [self.pipework.lines[path] for path in self.turn.idle]
        shut_off = {layout.lines[line].first: (0.0, 0.0) for line in idle}
        shut = [layout.lines[end].end for line in idle for end in line.ends if end.is_open and end.stated.draw]
        return Settings(levels, self.aged, self.load_share, shut, flow_ranges=one_way | shut_off)

    def admitting_air(self, state: State, vents: Sequence[Vent]) -> list[Vent]:
        """Return the air valves, on open lines, that are above the grade line of a state."""
        layout = self.layout
        return [
            vent
            for vent in vents
            if self.is_open(vent.line) and layout.head_after(state, vent) < vent.elevation - _UNDER_THE_PIPE
        ]

    def draws_air(self, state: State) -> bool:
        """Return whether a state's grade line passes under a summit whose air valve it takes to be shut."""
        return bool(self.admitting_air(state, self.pipework.shut_vents))

    def _needed_heads(self, end: Line, share: float) -> dict[Node, float]:
        links, stated, weight = self.layout.lines[end], end.stated, self.conditions.liquid.specific_weight
        if stated.draw:
            # A draw takes its flow whatever happens, so the head must also keep air out of the summits before it.
            on_the_way = (vent for vent in self.pipework.vents if end.path[: len(vent.line.path)] == vent.line.path)
            summits = {self.layout.vents[vent].start: vent.elevation for vent in on_the_way}
            return {**summits, links.end: stated.draw.elevation + share * stated.draw.pressure / weight}
        if stated.outlet:
            pressure_head = end.outlet_pressure(share * (stated.outlet.flow or 0)) / weight
            return {outlet: outlet.elevation + pressure_head for outlet in links.outlets}
        loss = sum(pipe_flow(run, share * (stated.need or 0), self.aged).loss or 0 for run in end.runs)
        return {links.first.start: self.end_head(end) + loss}

    def needs(self, share: float = 1.0) -> dict[Line, dict[Node, float]]:
        """Return, for each end that has a need, the head in m that its nodes must have to give that share of it.

        A tank's flow is a need for head too: at the start of its line.
        """
        return {end: self._needed_heads(end, share) for end in self.ends if end.stated.need}

    @cached_property
    def full_needs(self) -> dict[Line, dict[Node, float]]:
        return self.needs()

    def margins(self, state: State) -> dict[Line, float]:
        """Return by how many metres of head each end that has a need is over it."""
        return {
            end: min(state.head(node) - head for node, head in heads.items()) for end, heads in self.full_needs.items()
        }
