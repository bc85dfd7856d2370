"""Lays links end to end on a grid, with the flow running to the right."""

from collections.abc import Callable
from itertools import groupby

import numpy as np

from pumpspec.export.epanet.inp import Inp, InpNode
from pumpspec.export.epanet.pipes import epanet_pipe, turning_points
from pumpspec.messages import msg
from pumpspec.physics.demand import diameter_for_velocity
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.system_curve.system import System
from pumpspec.units import FOOT

_CURVE_POINTS = 60
_EPANET_GRAVITY = 32.2 * FOOT
_STUB_LENGTH, _LEAST_STUB_BORE = 0.001, 0.01


def _profiles(system: System) -> dict[PipeRun, list[tuple[float, float]]]:
    """A pipe of no stated elevation lies on the route to each end past it: the highest of those is taken."""
    ends = system.pipework.discharge.ends if system.pipework.discharge else ()
    profiles = dict[PipeRun, list[tuple[float, float]]]()
    for route in (system.pipework.suction_route, *map(system.route, ends)):
        for run, each in groupby(route.points, key=lambda point: point.run):
            points = list(each)
            if run not in profiles or points[-1].elevation > profiles[run][-1][1]:
                profiles[run] = turning_points(points)
    return profiles


class MapLayout:
    def __init__(self, inp: Inp, system: System) -> None:
        self.inp, self.system, self._profiles = inp, system, _profiles(system)
        self.is_darcy = system.pipework.basis.methods.method == "darcy_weisbach"

    def after(self, start: InpNode, row: float, elevation: float | None = None) -> InpNode:
        """A junction in the next column."""
        return self.inp.junction(
            InpNode("", start.column + 1, row, start.elevation if elevation is None else elevation)
        )

    def link(
        self, section: str, name: str, start: InpNode, end: InpNode, *cells: str | float, comment: str = ""
    ) -> str:
        """One that changes row turns a square corner, on the side of the main row."""
        name = self.inp.link(section, name, start, end, *cells, comment=comment)
        if start.row != end.row and end.column > start.column:
            self.inp.bend(name, [(start.column, end.row) if end.row > start.row else (end.column, start.row)])
        return name

    def stub(self, name: str, start: InpNode, end: InpNode, flow: float, status: str = "Open") -> str:
        """A pipe that loses nothing. It runs at 1 m/s: in a much wider one, its flow would be lost in rounding."""
        bore = max(diameter_for_velocity(abs(float(flow)), 1), _LEAST_STUB_BORE)
        return self.link(
            "PIPES", name, start, end, _STUB_LENGTH, 1000 * bore, 0.001 if self.is_darcy else 150, 0, status
        )

    def loss_curve(self, name: str, start: InpNode, top_flow: float, loss: Callable[[float], float]) -> InpNode:
        self.inp.curve(name, [(flow, loss(flow)) for flow in np.linspace(0, top_flow, _CURVE_POINTS + 1).tolist()])
        end = self.after(start, start.row)
        self.link("VALVES", name, start, end, 1000, "GPV", name, 0)
        return end

    def throttle(self, name: str, start: InpNode, flow: float, loss: float) -> InpNode:
        """Its setting is a K, on a bore that runs at 1 m/s."""
        end, bore = self.after(start, start.row), diameter_for_velocity(flow, 1)
        self.link("VALVES", name, start, end, 1000 * bore, "TCV", 2 * _EPANET_GRAVITY * loss, 0)
        return end

    def pieces_of(self, run: PipeRun) -> int:
        return len(self._profiles[run])

    def pipe(
        self,
        name: str,
        run: PipeRun,
        flow: float,
        start: InpNode,
        row: float,
        status: str = "Open",
        elevation: float | None = None,
    ) -> InpNode:
        """Cut at its high and low points, unless it runs straight to `elevation`. Returns the junction at its end."""
        pipe, done = epanet_pipe(run, float(flow), self.system.aged), 0.0
        for note in pipe.notes:
            self.inp.note(run.path, note)
        stops = self._profiles[run] if elevation is None else [(1.0, elevation)]
        if len(stops) > 1:
            self.inp.note(
                run.path, msg("it is cut at its high and low points, and the rest of its profile is left out")
            )
        for piece, (along, height) in enumerate(stops, 1):
            end, share = self.after(start, row, height), along - done
            length = max(pipe.length * share, _STUB_LENGTH)
            figures = length, run.bore * 1000, pipe.roughness, pipe.minor_loss * share, status
            for twin in range(int(run.pipe.count)):
                own = name + f".{piece}" * (piece > 1) + f"/{twin + 1}" * (twin > 0)
                link = self.link("PIPES", own, start, end, *figures, comment=run.pipe.name or "")
                if twin:
                    beside = row + 0.4 * twin / run.pipe.count
                    self.inp.bend(link, [(start.column + 0.2, beside), (end.column - 0.2, beside)])
            start, done, status = end, along, "Open" if status == "CV" else status
        return start
