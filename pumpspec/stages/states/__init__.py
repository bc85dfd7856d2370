"""The states that an installation passes through.

This is the one list of them, and each check names those it judges.
"""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from pumpspec.stages.states.no_draw import NoDraw, no_draw_states
from pumpspec.stages.states.stopped import Stopped, stopped_states
from pumpspec.stages.states.vented import Vented, vented_state
from pumpspec.stages.study import Study


class StateName(StrEnum):
    # Every case of levels, age, pumps running, branches in use and load.
    RUNNING = "running"
    # The same cases, where air enters at a summit through the air valve that the bill of materials gives it.
    VENTED = "vented"
    # The pumps run, and every draw is shut. In a fire system so is every outlet.
    NO_DRAW = "no_draw"
    # No pump runs, and every draw and outlet is shut.
    STOPPED = "stopped"
    # The pumps start on an empty line, and must bring the liquid up to its crest.
    FILLING = "filling"
    # All the running pumps trip together.
    POWER_FAILURE = "power_failure"


@dataclass(frozen=True, eq=False)
class States:
    """The steady states of a study other than running.

    Each is solved when it is first asked for, since a candidate pump is often rejected before that. Filling needs no
    flow to be solved for, and the power failure is a stage of its own.
    """

    study: Study

    @cached_property
    def vented(self) -> Vented | None:
        """Return the cases that draw air, solved again with the air valves open; None if no case does."""
        return vented_state(self.study)

    @cached_property
    def no_draw(self) -> tuple[NoDraw, ...]:
        return no_draw_states(self.study)

    @cached_property
    def stopped(self) -> tuple[Stopped, ...]:
        return stopped_states(self.study)
