"""One set of levels, vessel pressures, age and load, as the settings of the network."""

import math
from collections.abc import Mapping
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
from pumpspec.stages.properties import Conditions


@dataclass(frozen=True, eq=False)
class Situation:
    """The installation apart from its pumps, with the source at `suction_level` and each tank at one of its `levels`.

    `load` is the flow of one row of the year's load, in m³/s, which then takes the place of the design flow.
    """

    conditions: Conditions
    pipework: Pipework
    suction_level: float | None
    levels: Mapping[Line, float]
    aged: bool
    load: float | None

    @property
    def layout(self) -> Layout:
        return self.pipework.layout

    @property
    def duty(self) -> Duty | None:
        return self.pipework.duty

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
            least = sum(branch.copies * self._least_flow_into(branch) for branch in line.branches if branch.is_open)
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
        return Settings(levels, self.aged, self.load_share, flow_ranges=one_way)

    def _needed_heads(self, end: Line, share: float) -> dict[Node, float]:
        links, stated, weight = self.layout.lines[end], end.stated, self.conditions.liquid.specific_weight
        if stated.draw:
            return {links.end: stated.draw.elevation + share * stated.draw.pressure / weight}
        if stated.outlet:
            pressure_head = end.outlet_pressure(share * (stated.outlet.flow or 0)) / weight
            return {outlet: outlet.elevation + pressure_head for outlet in links.outlets}
        loss = sum(pipe_flow(run, share * (stated.need or 0), self.aged).loss or 0 for run in end.runs)
        return {links.first.start: self.end_head(end) + loss}

    def needs(self, share: float = 1.0) -> dict[Line, dict[Node, float]]:
        """Return, for each end that has a need, the head in m that its nodes must have to give that share of it.

        A tank's flow is a need for head too: at the start of its line.
        """
        return {end: self._needed_heads(end, share) for end in self.pipework.ends if end.stated.need}

    @cached_property
    def full_needs(self) -> dict[Line, dict[Node, float]]:
        return self.needs()

    def margins(self, state: State) -> dict[Line, float]:
        """Return by how many metres of head each end that has a need is over it."""
        return {
            end: min(state.head(node) - head for node, head in heads.items()) for end, heads in self.full_needs.items()
        }
