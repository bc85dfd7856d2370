"""The state in which no pump runs, and every draw and outlet is shut."""

from dataclasses import dataclass

from pumpspec.hydraulics.settings import State
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.pipes import has_fitting
from pumpspec.stages.losses.questions import SAME_HEAD, fixed_flow_settings, solved
from pumpspec.stages.losses.situation import Situation
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.states.shutting import distinct_situations, with_ends_shut
from pumpspec.stages.study import Study
from pumpspec.tracing.numbers import found

_SHUT_KINDS = ("draw", "outlet")
# A tank whose head is over its fork's by less than this, in m, is level with it.
_LEVEL = 1e-3


@dataclass(frozen=True, eq=False)
class Stopped:
    """The installation at rest, at the levels of a running `case`.

    There is no `state` if no tank or return is open, since the whole discharge is then cut off.
    """

    case: Case
    situation: Situation
    state: State | None

    @property
    def tanks(self) -> list[Line]:
        """Return the ends that stay open: tanks, and returns to the suction vessel."""
        return [end for end in self.situation.ends if end.kind not in _SHUT_KINDS]

    def lines_under_a_tank(self, line: Line) -> list[Line]:
        """Return a line and its branches, without those that are closed, or cut off behind a check valve."""
        is_trapped = line.name and has_fitting(line.runs, "check_valve") and set(self.tanks).isdisjoint(line.ends)
        if self.state is None or is_trapped or not self.situation.is_open(line):
            return []
        return [line, *(each for branch in line.branches for each in self.lines_under_a_tank(branch))]

    def _traced(self, head: float) -> float:
        """Return a head, as that of the tank which sets it if there is one."""
        levels = [self.situation.end_head(tank) for tank in self.tanks]
        return next(
            (level for level in levels if abs(level - head) < SAME_HEAD), found("H_pz", head, "network", *levels)
        )

    def joints(self, line: Line) -> list[float]:
        """Return the piezometric heads at the start of a line and after each of its pipes, in m."""
        assert self.state
        state, layout = self.state, self.situation.layout
        links = layout.lines[line]
        # A check valve is at the start of its line, so the line's own head is that after it.
        start = state.head(links.first.end if state.limit(links.first) else links.first.start)
        heads = [start, *(layout.head_along(state, run, 1) for run in line.series)]
        return [self._traced(head) for head in [*heads, *heads[-1:] * line.stated.spreads]]

    @property
    def draining(self) -> dict[Line, float]:
        """Return the flow, in m³/s, that each tank loses into another end."""
        if self.state is None or len(self.tanks) < 2:
            return {}
        state, lines = self.state, self.situation.layout.lines
        levels = [self.situation.end_head(tank) for tank in self.tanks]
        flows = {
            tank: -state.flow(lines[tank].first)
            for tank, z in zip(self.tanks, levels, strict=True)
            if z > min(levels) + _LEVEL
        }
        return {tank: found("Q", flow, "network", *levels) for tank, flow in flows.items() if flow > 1e-9}


def stopped_states(study: Study) -> tuple[Stopped, ...]:
    """Return the installation at rest, for every combination of its levels and pressures."""
    at_rest = (case for case in study.combinations if case.all_running and case.aged == study.base.aged)
    situations = distinct_situations(at_rest, _SHUT_KINDS)
    asked = {
        case: with_ends_shut(situation, fixed_flow_settings(situation, 0.0), _SHUT_KINDS)
        for case, situation in situations.items()
        if any(end.kind not in _SHUT_KINDS for end in situation.ends)
    }
    states = dict(zip(asked, solved(study.pipework.layout, list(asked.values())), strict=True))
    return tuple(Stopped(case, situation, states.get(case)) for case, situation in situations.items())
