"""The state in which the pumps run and every draw is shut. In a fire system every outlet is shut too.

Tanks, at their highest, and returns stay open. With none, the pumps stand at the top of their curves. A drive holds its
set pressure or, with none, the pressure that the ends need, unless even its least speed gives more.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from pumpspec.hydraulics.settings import FreeSpeed, PumpCurve, Settings, State
from pumpspec.network.nodes import Node
from pumpspec.physics import heads
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.questions import copies_in_service, solved, through_one_train
from pumpspec.stages.losses.situation import Situation
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.operation.control import speed_ratios
from pumpspec.stages.operation.runs import Run
from pumpspec.stages.operation.trains import TrainCurve
from pumpspec.stages.states.shutting import distinct_situations, with_ends_shut
from pumpspec.stages.study import Study
from pumpspec.stages.system_curve.system import head_of_set_pressure
from pumpspec.tracing.numbers import found

# A pump with no curve is given one that reaches this many times the design flow.
_REACH_WITHOUT_A_CURVE = 100


@dataclass(frozen=True)
class _FlatTopped:
    """A train's curve, drawn on from its peak or from the start of its data back to zero flow, at its highest head.

    A real pump passes through that head as the taps shut, and one whose data start later gives at least as much.
    """

    curve: TrainCurve
    low: float = 0.0

    @property
    def high(self) -> float:
        return self.curve.high

    @cached_property
    def _top(self) -> float:
        pumps = zip(self.curve.train.pumps, self.curve.units, strict=True)
        return sum(count * unit.highest_head for (_, count), unit in pumps) if self.curve.is_usable else 0.0

    def head(self, flow: float) -> float:
        knee = self.curve.falls_from
        if flow >= knee:
            return self.curve.head(flow)
        return self._top + (self.curve.head(knee) - self._top) * flow / knee

    def at_speed(self, ratio: float) -> PumpCurve:
        return _FlatTopped(replace(self.curve, units=[unit.at_speed(ratio) for unit in self.curve.units]))


class _AtLeast(NamedTuple):
    """Stands for a pump with no curve. At a lower flow than its design point's, it gives at least that point's head."""

    design_head: float
    high: float
    low: float = 0.0

    def head(self, flow: float) -> float:
        return self.design_head

    def at_speed(self, ratio: float) -> PumpCurve:
        return self


@dataclass(frozen=True, eq=False)
class NoDraw:
    """The installation with its taps shut, at the levels of a running `case`.

    Unless it `is_exact`, the pumps' head at so low a flow is not known, and the pressures are only the least they can
    be.
    """

    case: Case
    situation: Situation
    state: State
    is_exact: bool

    def pressure_at(self, end: Line) -> float:
        """Return the gauge pressure, in Pa, at an end's draw, or the highest at any of its outlets."""
        links, weight = self.situation.layout.lines[end], self.situation.conditions.liquid.specific_weight
        places = [(links.end, end.stated.draw.elevation)] if end.stated.draw else []
        places += zip(links.outlets, end.outlet_elevations if links.outlets else (), strict=True)
        node, elevation = max(places, key=lambda place: self.state.head(place[0]) - place[1])
        inputs = self.situation.source_head, *(source for unit in self.case.fastest for source in unit.sources)
        return heads.gauge_pressure(found("H_pz", self.state.head(node), "no_draw", *inputs), elevation, weight)

    @cached_property
    def pressures(self) -> dict[Line, float]:
        """Return the pressure at every open draw and outlet."""
        return {end: self.pressure_at(end) for end in self.situation.ends if end.stated.draw or end.stated.outlet}


def _drive(case: Case, situation: Situation, shuts_tanks: bool) -> FreeSpeed | None:
    """Return what the drive holds, if there is one."""
    drive = case.conditions.house.drive
    if drive is None:
        return None
    needs: dict[Node, float] = {}
    if drive.pressure is not None:
        needs[situation.layout.header] = head_of_set_pressure(situation, drive.pressure)
    else:
        served = (own for end, own in situation.full_needs.items() if not (shuts_tanks and end.kind == "level"))
        for node, head in (need for own in served for need in own.items()):
            needs[node] = max(head, needs.get(node, head))
    return FreeSpeed(needs, *speed_ratios(drive, case.fastest)) if needs or not shuts_tanks else None


def _settings(case: Case, situation: Situation, shut_kinds: Collection[str]) -> Settings:
    layout, design = situation.layout, case.system.design
    if case.fastest:
        curves = Run(case.system, case.fastest, case.running).curves
        settings = replace(
            situation.settings,
            copies=copies_in_service(layout, {curve.train.first: curve.train.copies for curve in curves.values()}),
            curves={link: _FlatTopped(curve) for link, curve in curves.items()},
            control=_drive(case, situation, "level" in shut_kinds),
        )
    else:
        head, flow = (max(float(design.head), 0), float(design.flow)) if design else (0.0, 1.0)
        curve = _AtLeast(head, _REACH_WITHOUT_A_CURVE * flow)
        settings = replace(through_one_train(situation), curves={layout.trains[0].pump: curve})
    return with_ends_shut(situation, settings, shut_kinds)


def _is_exact(study: Study, case: Case, state: State) -> bool:
    """Return whether every pump's head is known at its flow in this state, or there is no pump to know of."""
    if not case.fastest:
        return study.needs_no_pump
    share_of_speed = state.setting if case.conditions.house.drive else None
    for link, curve in Run(case.system, case.fastest, case.running).curves.items():
        for unit in curve.units:
            turning = unit.at_speed(share_of_speed) if share_of_speed else unit
            is_in_its_data = turning.has_curves and turning.low > 0 and state.flow(link) >= turning.low
            if state.limit(link) > 0 or not (unit.knows_shut_off or is_in_its_data):
                return False
    return True


def no_draw_states(study: Study, *, shuts_tanks: bool = False) -> tuple[NoDraw, ...]:
    """Return the state with no draw, at every level and pressure of the source; none if there is nothing to shut."""
    taps = ["draw", "outlet"] if study.spec.fire else ["draw"]
    shut_kinds = [*taps, "level"] if shuts_tanks else taps
    if not any(end.kind in (["level"] if shuts_tanks else taps) for end in study.pipework.ends):
        return ()

    def has_full_tanks(case: Case) -> bool:
        return all(tank.vessel and level == tank.vessel.levels.max for tank, level in case.system.levels.items())

    cases = (case for case in study.combinations if case.all_running and has_full_tanks(case))
    situations = distinct_situations(cases, shut_kinds)
    states = solved(study.pipework.layout, [_settings(*each, shut_kinds) for each in situations.items()])
    return tuple(
        NoDraw(case, situation, state, _is_exact(study, case, state))
        for (case, situation), state in zip(situations.items(), states, strict=True)
    )
