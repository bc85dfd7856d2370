"""Turns running cases into the situations in which some kinds of end are shut."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from pumpspec.hydraulics.settings import Settings
from pumpspec.stages.losses.situation import Situation
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.system_curve.solving import varied


def distinct_situations(cases: Iterable[Case], shut_kinds: Collection[str]) -> dict[Case, Situation]:
    """Return a situation for each case that differs from the others once the ends of these kinds are shut.

    A branch that only waits for its turn at such an end is shut there anyway, and so is under pressure like the rest.
    """
    distinct: dict[object, tuple[Case, Situation]] = {}
    for case in cases:
        system = case.system
        lines = system.pipework.lines
        idle = frozenset(path for path in system.turn.idle if any(e.kind not in shut_kinds for e in lines[path].ends))
        key = system.conditions, system.suction_level, tuple(system.levels.values()), system.aged, idle
        if key not in distinct:
            distinct[key] = case, varied(system, turn=system.turn._replace(idle=idle))
    return dict(distinct.values())


def with_ends_shut(situation: Situation, settings: Settings, shut_kinds: Collection[str]) -> Settings:
    """Return the settings with every end of these kinds shut."""
    ends = {end: situation.layout.lines[end] for end in situation.pipework.ends if end.kind in shut_kinds}
    taps = (node for end, links in ends.items() if end.kind != "level" for node in links.outlets or [links.end])
    to_tanks = {links.first: (0.0, 0.0) for end, links in ends.items() if end.kind == "level"}
    return replace(settings, shut=[*settings.shut, *taps], flow_ranges={**settings.flow_ranges, **to_tanks})
