"""Writes the base case as an EPANET input file."""

from collections.abc import Sequence
from itertools import count

from pumpspec.export.epanet.drawing import MapLayout
from pumpspec.export.epanet.inp import Inp, InpNode
from pumpspec.export.epanet.pumps import falling_curve
from pumpspec.export.epanet.tree import DischargeMap, links_of
from pumpspec.messages import msg
from pumpspec.physics.heads import drawdown
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import Problem
from pumpspec.stages.losses.pipes import PipeRun
from pumpspec.stages.operation.cases import Case
from pumpspec.units import FOOT, REFERENCE_DENSITY
from pumpspec.version import __version__

# EPANET's viscosity is relative to this one, in m²/s.
_WATER_VISCOSITY = 1.1e-5 * FOOT**2
_MOST_LINKS = 200_000


def _pumps(drawing: MapLayout, case: Case, inlet: InpNode, own: Sequence[PipeRun]) -> InpNode:
    """Draw the running pumps, and return the node where their discharges join.

    Each copy of each train has a row, on which its pumps follow one another, with their `own` pipes.
    """
    inp, house, units = drawing.inp, case.conditions.house, {unit.index: unit for unit in case.units}
    for index, point in case.loads.items():
        curve, notes = falling_curve(units.get(index), point)
        inp.curve(f"HEAD{index + 1}", curve)
        for note in notes:
            inp.note(f"pumps[{index}]", note)
    rows = [train for train in case.trains for _ in range(train.copies)]
    ends, numbers = list[InpNode](), count(1)
    for row, train in enumerate(rows):
        at, flow = inlet, case.loads[train.first].flow
        for run in (run for run in own if run.side == "suction"):
            at = drawing.pipe(f"S{run.index + 1}_{row + 1}", run, flow, at, row)
        for index in (index for index, in_line in train.pumps for _ in range(int(in_line))):
            name, start, at = f"PUMP{next(numbers)}", at, drawing.after(at, row, house.axis)
            drawing.link("PUMPS", name, start, at, "HEAD", f"HEAD{index + 1}")
            if not flow:
                inp.row("STATUS", name, "Closed")
                inp.note(f"pumps[{index}]", msg("it delivers nothing against the other pumps, so it is closed"))
        for run in (run for run in own if run.side != "suction"):
            at = drawing.pipe(f"D{run.index + 1}_{row + 1}", run, flow, at, row)
        ends.append(at)
    if len(ends) == 1:
        return ends[0]
    header = drawing.after(ends[0], 0)
    for number, (train, end) in enumerate(zip(rows, ends, strict=True), 1):
        drawing.stub(f"JOIN{number}", end, header, case.loads[train.first].flow or case.flow or 0)
    return header


def _lay_out(drawing: MapLayout, case: Case) -> None:
    """Draw the source, the suction, the pumps, the control valve and the discharge, in flow order."""
    inp, system, lane = drawing.inp, case.system.wide_open, case.busiest_lane
    assert lane and case.flow
    pipework, house, flow = system.pipework, case.conditions.house, float(case.flow)
    known = pipework.known
    # A known system curve already holds every loss.
    runs = [*pipework.suction, *pipework.discharge.series] if pipework.discharge else []
    own = pipework.own_pipes
    shared = [run for run in runs if run not in own]
    if own:
        inp.note("", msg("per_pump pipes are laid next to their pump, whatever their place in the list"))
    source = inp.reservoir(InpNode("SOURCE", 0, 0, house.axis if known else system.source_head))
    # EPANET lets no valve touch a reservoir.
    at = drawing.after(source, 0, house.axis)
    drawing.stub("INLET", source, at, flow)
    if lane.system.drawdown and not known:
        at = drawing.loss_curve("DRAWDOWN", at, 3 * flow, lambda each: drawdown(each, pipework.well_capacity))
        inp.note("suction.specific_capacity", msg("the drawdown is a general-purpose valve"))
    for run in (run for run in shared if run.side == "suction"):
        at = drawing.pipe(f"S{run.index + 1}", run, flow, at, 0)
    at = _pumps(drawing, case, at, own)
    if case.system.valve and case.valve_loss:
        at = drawing.throttle("CONTROL", at, flow, case.valve_loss)
    if house.control:
        held = msg("the pumps' curves are at") if house.drive else msg("the valve is a throttle valve at")
        inp.note("control", msg("{held} the setting of the base case, and nothing regulates it", held=held))
    if known:
        at = drawing.loss_curve("SYSTEM", at, 3 * flow, lambda each: known.head(each) - known.static_head)
        inp.note("system", msg("the known curve is a general-purpose valve, and the levels are only its static head"))
        tank = inp.reservoir(InpNode("DESTINATION", at.column + 1, 0, source.elevation + system.static_head))
        drawing.stub("OUTLET", at, tank, flow)
    else:
        assert lane.system.delivery
        DischargeMap(drawing, lane.system.delivery, source).lay(at, [run for run in shared if run.side != "suction"])


def _obstacle(results: Results, drawing: MapLayout) -> Problem | None:
    """Return why the design cannot be exported, or None if it can."""
    base, trunk = results.study.base, results.study.pipework.discharge
    if not results.spec.pumps:
        return Problem(msg("EPANET needs a pump, and the spec has none"), path=("pumps",))
    if results.operating_point is None or not base.flow:
        return Problem(
            msg("the base case has no operating point to export"), msg("`pumpspec check` shows why"), ("pumps",)
        )
    if not base.units and any(point.head <= 0 for point in base.loads.values()):
        return Problem(
            msg("the design flow needs no head, so EPANET can draw no curve"), msg("give a `curve`"), ("pumps",)
        )
    if trunk and (links := links_of(trunk, drawing)) > _MOST_LINKS:
        message = msg(
            "with every copy drawn it has {links:.3g} links, over the export's limit of {most_links}",
            links=links,
            most_links=_MOST_LINKS,
        )
        return Problem(message, msg("export a part, with a smaller `count`"), ("discharge",))
    return None


def epanet_input(results: Results) -> tuple[str, list[str]]:
    """Return the file's text, and a note on each thing that it cannot represent as the spec has it."""
    base, inp = results.study.base, Inp()
    drawing = MapLayout(inp, base.system)
    if problem := _obstacle(results, drawing):
        raise results.spec.document.error([problem])
    inp.note("", msg("only the base case is exported: no other levels, scenarios, standby pumps, NPSH or surge"))
    if any(vessel.is_closed for vessel in base.conditions.vessels.values()):
        inp.note("", msg("a vessel's pressure is added to the head of its reservoir"))
    inp.row("OPTIONS", "UNITS", "LPS")
    inp.row("OPTIONS", "HEADLOSS", "D-W" if drawing.is_darcy else "H-W")
    inp.row("OPTIONS", "SPECIFIC GRAVITY", results.fluid.density / REFERENCE_DENSITY)
    inp.row("OPTIONS", "VISCOSITY", results.fluid.kinematic_viscosity / _WATER_VISCOSITY)
    inp.row("OPTIONS", "TRIALS", 500)
    inp.row("OPTIONS", "ACCURACY", 1e-5)
    # Checked as often as by default, the check valves and pumps of a tree can open and shut without end.
    inp.row("OPTIONS", "CHECKFREQ", 10)
    inp.row("OPTIONS", "MAXCHECK", 100)
    _lay_out(drawing, base)
    title = f"pumpspec {__version__}: {results.spec.project.title or ''}"
    preamble = msg(
        "pumpspec finds {flow:.6g} L/s. Where this file differs from the spec:", flow=(base.flow or 0) * 1000
    )
    return inp.text(title, preamble), list(inp.notes())
