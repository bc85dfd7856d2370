"""Draws the discharge past the pumps: each copy of each line on a row of its own, with its end."""

from collections import defaultdict
from collections.abc import Sequence

from pumpspec.export.epanet.drawing import MapLayout
from pumpspec.export.epanet.inp import Ids, InpNode, label_of
from pumpspec.messages import msg
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.losses.pipes import PipeRun, has_fitting
from pumpspec.stages.system_curve.delivery import Delivery, OutletFlow
from pumpspec.units import REFERENCE_DENSITY

# EPANET's check valves let this much back, in m³/s.
_LEAK = 3e-6


def links_of(line: Line, drawing: MapLayout) -> float:
    """Return about how many links a line and all its copies take."""
    pipes = sum(run.pipe.count * drawing.pieces_of(run) for run in line.series)
    outlets = 2 * line.stated.outlet.count if line.stated.outlet else 1
    return line.copies * (pipes + outlets + sum(links_of(branch, drawing) for branch in line.branches))


def _main_exponent(delivery: Delivery) -> float:
    """Return the emitter exponent of the outlets that pass the most, since EPANET has only one."""
    flows, copies = defaultdict[float, float](float), {delivery.trunk: 1.0}
    for line, state in delivery.lines.items():
        copies |= {branch: copies[line] * branch.copies for branch in line.branches}
        if line.stated.outlet:
            flows[float(line.stated.outlet.exponent)] += copies[line] * state.flow
    return max(flows, key=lambda exponent: flows[exponent], default=0.5)


class DischargeMap:
    """Adds the lines of one solved discharge to the drawing. A line that returns goes back to the `source`."""

    def __init__(self, drawing: MapLayout, delivery: Delivery, source: InpNode) -> None:
        self._drawing, self._inp, self._delivery, self._source = drawing, drawing.inp, delivery, source
        self._exponent, self._labels = _main_exponent(delivery), Ids()
        self._rows, self._returns = 0, list[tuple[str, InpNode]]()

    def lay(self, header: InpNode, shared: Sequence[PipeRun]) -> None:
        """Draw the whole discharge from the `header`. `shared` are the trunk's pipes that all the pumps share."""
        trunk = self._delivery.trunk
        self._line(trunk, shared, header, self._labels.new("DESTINATION"))
        right, bottom = self._inp.columns + 1, self._inp.rows + 1
        for link, start in self._returns:
            self._inp.bend(link, [(right, start.row), (right, bottom), (self._source.column, bottom)])
        if any(line.stated.outlet for line in trunk.ends):
            self._inp.row("OPTIONS", "EMITTER EXPONENT", self._exponent)

    def _line(self, line: Line, runs: Sequence[PipeRun], at: InpNode, label: str) -> None:
        flow, row = float(self._delivery.lines[line].flow), self._rows
        prefix, link = (f"{label}.", f"{label}.end") if line.name else ("D", "OUTLET")

        def status(run: PipeRun) -> str:
            return (
                "Closed"
                if not self._delivery.is_open(line)
                else "CV"
                if line.name and has_fitting([run], "check_valve")
                else "Open"
            )

        if not self._delivery.is_open(line):
            self._inp.note(line.key, msg("it is shut off, so all its pipes are closed and it has no demand"))
        if line.copies > 1:
            self._inp.note(line.key, msg("each of its copies is drawn"))
        for run in runs:
            at = self._drawing.pipe(f"{prefix}{run.index + 1}", run, flow, at, row, status(run))
        if line.branches:
            for branch in line.branches:
                for _ in range(int(branch.copies)):
                    self._line(branch, branch.series, at, self._labels.new(label_of(branch.name or "")))
            return
        self._rows += 1
        if line.stated.spreads:
            self._lateral(line, at, row, f"{prefix}{len(line.runs)}", label, status(line.runs[-1]))
        elif line.stated.outlet:
            self._emitter(line, 0, InpNode(label, at.column + 1, row, line.outlet_elevations[0]), at, link)
        else:
            self._end(line, at, InpNode(label, at.column + 1, row, 0.0), link, flow)

    def _end(self, line: Line, at: InpNode, place: InpNode, link: str, flow: float) -> None:
        """Draw an end that is a draw, a tank, or the way back to the suction vessel."""
        status, name = "Open" if self._delivery.is_open(line) else "Closed", line.name or ""
        if line.stated.draw:
            end = self._inp.junction(place._replace(elevation=line.stated.draw.elevation), flow, name)
        elif line.vessel:
            level = self._drawing.system.levels.get(line, line.vessel.levels.max)
            head = self._delivery.situation.conditions.surface_head(line.key, line.delivery_level(level))
            end = self._inp.reservoir(place._replace(elevation=head), name)
            if line.delivery_level(level) > level:
                self._inp.note(
                    line.key, msg("it ends in the air, so its reservoir is at the pipe's end, past a check valve")
                )
                status = "CV" if self._delivery.is_open(line) else status
        else:
            end = self._source
        link = self._drawing.stub(link, at, end, flow, status)
        if end is self._source:
            self._returns.append((link, at))

    def _lateral(self, line: Line, at: InpNode, row: int, pipe: str, label: str, status: str) -> None:
        """Draw a pipe with outlets along it, reach by reach."""
        assert line.stated.outlet
        outlets = self._delivery.lines[line].outlets
        for number, elevation in enumerate(line.outlet_elevations):
            flow, name = outlets[number].reach_flow if outlets else 0.0, pipe + f".{number + 1}" * (number > 0)
            foot = elevation - line.stated.outlet.height
            at = self._drawing.pipe(name, line.reaches[number > 0], flow, at, row, status, foot)
            top = InpNode(f"{label}.{number + 1}", at.column, row - 0.4, elevation)
            self._emitter(line, number, top, at, f"{label}.r{number + 1}")
            status = "Open" if self._delivery.is_open(line) else status

    def _coefficient(self, line: Line, state: OutletFlow | None) -> float:
        """Return an outlet's emitter coefficient, in L/s for one metre of water, whatever the liquid."""
        outlet, metre = line.stated.outlet, REFERENCE_DENSITY * line.basis.gravity
        assert outlet
        flow = state.flow if state and state.flow > 0 else float(outlet.flow or 1e-3)
        if outlet.exponent != self._exponent:
            self._inp.note(
                line.key,
                msg(
                    "EPANET has one emitter exponent, here {exponent:g}, so its emitters match the outlets only "
                    "at their operating pressure (dry ones, at their rated one)",
                    exponent=self._exponent,
                ),
            )
        return float(1000 * flow / (line.outlet_pressure(flow) / metre) ** self._exponent)

    def _emitter(self, line: Line, number: int, place: InpNode, at: InpNode, link: str) -> None:
        outlets = self._delivery.lines[line].outlets
        state = outlets[number] if outlets else None
        coefficient, end = self._coefficient(line, state), self._inp.junction(place, comment=line.name or "")
        self._inp.row("EMITTERS", end.id, coefficient)
        self._inp.note("", msg("each outlet is an emitter past a check valve, as EPANET's would take liquid in"))
        metres = state.pressure / (REFERENCE_DENSITY * line.basis.gravity) if state else 0.0
        leaks = metres < 0 and coefficient * (-metres) ** self._exponent < 1000 * _LEAK
        if leaks:
            self._inp.note(
                line.key, msg("its dry outlets are closed, being too small to shut a check valve of EPANET's")
            )
        usual = coefficient / 1000 * max(abs(metres), 1) ** self._exponent
        self._drawing.stub(link, at, end, usual, "CV" if self._delivery.is_open(line) and not leaks else "Closed")
