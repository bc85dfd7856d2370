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
_EPANET_GRAVITY = 32.2 * FOOT  # m/s²
_STUB_LENGTH = 0.001  # m
_LEAST_STUB_BORE = 0.01  # m
# A smooth pipe has this roughness in mm, or this Hazen-Williams C.
_SMOOTH_ROUGHNESS = 0.001
_SMOOTH_C = 150


def _profiles(system: System) -> dict[PipeRun, list[tuple[float, float]]]:
    """Return the `turning_points` of each pipe.

    A pipe with no stated elevation has an assumed one on the route to each end past it. The highest of those is taken.
    """
    ends = system.pipework.discharge.ends if system.pipework.discharge else ()
    profiles: dict[PipeRun, list[tuple[float, float]]] = {}
    for route in (system.pipework.suction_route, *map(system.route, ends)):
        for run, group in groupby(route.points, key=lambda point: point.run):
            points = list(group)
            if run not in profiles or points[-1].elevation > profiles[run][-1][1]:
                profiles[run] = turning_points(points)
    return profiles


class MapLayout:
    """Adds the links of a system to an `Inp`, and places their nodes on its map. Arguments are in SI."""

    def __init__(self, inp: Inp, system: System) -> None:
        self.inp = inp
        self.system = system
        self._profiles = _profiles(system)
        self.is_darcy = system.pipework.basis.methods.method == "darcy_weisbach"

    def after(self, start: InpNode, row: float, elevation: float | None = None) -> InpNode:
        """Add and return a junction in the column after `start`, by default at the same elevation."""
        if elevation is None:
            elevation = start.elevation
        return self.inp.junction(InpNode("", start.column + 1, row, elevation))

    def link(
        self, section: str, name: str, start: InpNode, end: InpNode, *cells: str | float, comment: str = ""
    ) -> str:
        """Add a link and return its id. One that changes row turns a square corner, on the side of the main row."""
        name = self.inp.link(section, name, start, end, *cells, comment=comment)
        if start.row != end.row and end.column > start.column:
            self.inp.bend(name, [(start.column, end.row) if end.row > start.row else (end.column, start.row)])
        return name

    def stub(self, name: str, start: InpNode, end: InpNode, flow: float, status: str = "Open") -> str:
        """Add a pipe that loses next to nothing, and return its id.

        It is sized to run at 1 m/s, because in a much wider one EPANET would lose the flow in rounding.
        """
        bore = max(diameter_for_velocity(abs(float(flow)), 1), _LEAST_STUB_BORE)
        roughness = _SMOOTH_ROUGHNESS if self.is_darcy else _SMOOTH_C
        return self.link("PIPES", name, start, end, _STUB_LENGTH, 1000 * bore, roughness, 0, status)

    def loss_curve(self, name: str, start: InpNode, top_flow: float, loss: Callable[[float], float]) -> InpNode:
        """Add a general-purpose valve that loses `loss(flow)` up to `top_flow`, and return the junction after it."""
        self.inp.curve(name, [(flow, loss(flow)) for flow in np.linspace(0, top_flow, _CURVE_POINTS + 1).tolist()])
        end = self.after(start, start.row)
        self.link("VALVES", name, start, end, 1000, "GPV", name, 0)
        return end

    def throttle(self, name: str, start: InpNode, flow: float, loss: float) -> InpNode:
        """Add a throttle valve that loses `loss` at `flow`, and return the junction after it.

        Its setting is a K. Its bore runs at 1 m/s, which makes that K equal to 2·g·loss.
        """
        end = self.after(start, start.row)
        bore = diameter_for_velocity(flow, 1)
        self.link("VALVES", name, start, end, 1000 * bore, "TCV", 2 * _EPANET_GRAVITY * loss, 0)
        return end

    def pieces_of(self, run: PipeRun) -> int:
        """Return the number of links, end to end, that a pipe is cut into."""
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
        """Add a pipe and any that lie beside it, and return the junction at its end.

        It is cut at its high and low points, unless an `elevation` is given for it to run straight to.
        """
        pipe = epanet_pipe(run, float(flow), self.system.aged)
        for note in pipe.notes:
            self.inp.note(run.path, note)
        piece_ends = self._profiles[run] if elevation is None else [(1.0, elevation)]
        if len(piece_ends) > 1:
            self.inp.note(
                run.path, msg("it is cut at its high and low points, and the rest of its profile is left out")
            )
        share_laid = 0.0
        for piece, (share_at_end, end_elevation) in enumerate(piece_ends, 1):
            end = self.after(start, row, end_elevation)
            share = share_at_end - share_laid
            length = max(pipe.length * share, _STUB_LENGTH)
            cells = length, run.bore * 1000, pipe.roughness, pipe.minor_loss * share, status
            piece_name = f"{name}.{piece}" if piece > 1 else name
            comment = run.pipe.name or ""
            self.link("PIPES", piece_name, start, end, *cells, comment=comment)
            for twin in range(1, int(run.pipe.count)):
                link = self.link("PIPES", f"{piece_name}/{twin + 1}", start, end, *cells, comment=comment)
                # Each further pipe bends aside, so that it shows on the map.
                beside = row + 0.4 * twin / run.pipe.count
                self.inp.bend(link, [(start.column + 0.2, beside), (end.column - 0.2, beside)])
            start = end
            share_laid = share_at_end
            # One check valve, in the first piece, is enough.
            if status == "CV":
                status = "Open"
        return start
