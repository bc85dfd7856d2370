"""The states that an installation passes through.

This is the one list of them, and each check names those it judges.
"""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

from pumpspec.stages.operation.vented import Vented
from pumpspec.stages.states.no_draw import NoDraw, no_draw_states
from pumpspec.stages.states.stopped import Stopped, stopped_states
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

    The vented state is solved with the running one, since the motor is sized for it. The others are solved when first
    asked for, since a candidate pump is often rejected before that. Filling needs no flow to be solved for, and the
    power failure is a stage of its own.
    """

    study: Study

    @property
    def vented(self) -> Vented | None:
        """Return the cases that draw air, solved again with the air valves open; None if no case does."""
        return self.study.vented

    @cached_property
    def vented_study(self) -> Study | None:
        """Return the study with just its vented cases, for the checks of running pumps; None if it has none."""
        if not (self.vented and self.vented.cases):
            return None
        return replace(self.study, cases=self.vented.cases, pipework=self.study.pipework.vented, vented=None)

    @cached_property
    def no_draw(self) -> tuple[NoDraw, ...]:
        return no_draw_states(self.study)

    @cached_property
    def tanks_shut(self) -> tuple[NoDraw, ...]:
        """Return the state with no draw as it is if every tank has a float valve, and that shuts too."""
        return no_draw_states(self.study, shuts_tanks=True)

    @cached_property
    def stopped(self) -> tuple[Stopped, ...]:
        return stopped_states(self.study)
