"""The bill of materials, for the memorial and for export."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pumpspec.report.words.protection import devices
from pumpspec.report.words.summary import pump_description
from pumpspec.report.words.wording import Wording, capitalized
from pumpspec.results.whole import Results
from pumpspec.spec.diagnostics import KeyPath

_GROUP_ORDER = ("pipes", "fittings", "outlets", "pumps", "motors", "protection")
# These fittings lose head, but each is only the open end of a pipe, with nothing to buy.
_OPEN_ENDS = ("entrance", "entrance_projecting", "exit")


class BillLine(NamedTuple):
    """One row of the bill, in the reader's language. `quantity` is a count, or a length of pipe in m."""

    group: str
    description: str
    quantity: float
    unit: str


class _Item(NamedTuple):
    """Something to buy, before like items are added up. `group` is one of `_GROUP_ORDER`."""

    group: str
    description: str
    quantity: float


def bill_of_materials(results: Results, wording: Wording) -> list[BillLine]:
    """Return what to buy, group by group, with like items added up."""
    text = wording.locale.text
    totals: dict[tuple[str, str], float] = defaultdict(float)
    for list_items in (_outlets, _pipes_and_fittings, _air_valves_and_drains, _pump_sets, _controls, _surge_devices):
        for item in list_items(results, wording):
            totals[item.group, item.description] += item.quantity
    lines = []
    for group in _GROUP_ORDER:
        unit = "m" if group == "pipes" else text("bill.each")
        for (item_group, description), quantity in totals.items():
            if item_group == group:
                lines.append(BillLine(text(f"bill.{group}"), description, quantity, unit))
    return lines


def _copies_of_each_line(results: Results) -> dict[KeyPath, float]:
    """Return how often each line of the discharge is built: its own count, times that of every line upstream."""
    copies: dict[KeyPath, float] = {}
    for path, line in results.study.pipework.lines.items():
        # A branch's path is its parent's, then "branches" and its name. A parent comes before its branches.
        parent_path = path[:-2]
        copies[path] = line.copies * copies.get(parent_path, 1)
    return copies


def _outlets(results: Results, wording: Wording) -> Iterator[_Item]:
    line_copies = _copies_of_each_line(results)
    for path, line in results.study.pipework.lines.items():
        outlet = line.stated.outlet
        if not outlet:
            continue
        if outlet.diameter:
            key = "bill.nozzle"
        elif results.spec.fire:
            key = "bill.hydrant"
        else:
            key = "bill.outlet"
        description = wording.locale.text(key, flow=outlet.flow, pressure=outlet.pressure, diameter=outlet.diameter)
        yield _Item("outlets", description, line_copies[path] * outlet.count)


def _pipes_and_fittings(results: Results, wording: Wording) -> Iterator[_Item]:
    """Yield each pipe and its fittings. A standby pump has its own copy of the `per_pump` pipes too."""
    text = wording.locale.text
    installed_pumps = sum(pump.count + pump.standby for pump in results.spec.pumps)
    line_copies = _copies_of_each_line(results)
    for run in results.study.pipework.pipes:
        pipe = run.pipe
        pump_copies = installed_pumps if pipe.per_pump else 1
        copies = pump_copies * pipe.count * line_copies.get(run.line, 1)
        kind = wording.pipe_kind(run)
        if pipe.length:
            description = text("bill.pipe", kind=kind)
            if pipe.series and pipe.series.standard:
                description += f" ({pipe.series.standard})"
            yield _Item("pipes", description, copies * pipe.length)
        for loss in run.fittings:
            if loss.fitting.type and loss.fitting.type.key in _OPEN_ENDS:
                continue
            yield _Item("fittings", text("bill.fitting", name=wording.fitting(loss), kind=kind), copies * loss.count)


def _air_valves_and_drains(results: Results, wording: Wording) -> Iterator[_Item]:
    """Yield those on surveyed pipes, since only a survey shows every high and low point.

    If some case draws air at a summit, the design has been judged with its air valves, so they are all listed.
    """
    draws_air = any(each.study.vented for each in (results, *results.scenarios.values()))
    text = wording.locale.text
    air_valve_key = "survey.air_valve_sewage" if results.spec.is_sewage else "survey.air_valve"
    for key, landmarks in ((air_valve_key, results.air_valves), ("survey.drain", results.drains)):
        for landmark in landmarks:
            run = landmark.point.run
            if run.pipe.profile or (draws_air and key == air_valve_key):
                yield _Item("fittings", text("bill.fitting", name=text(key), kind=wording.pipe_kind(run)), 1)


def _pump_sets(results: Results, wording: Wording) -> Iterator[_Item]:
    """Yield the pumps of each entry, standby included, with their motors and any variable-speed drives."""
    locale = wording.locale
    driver = results.spec.motor.driver
    for index, (pump, entry) in enumerate(zip(results.pumps, results.spec.pumps, strict=True)):
        installed = entry.count + entry.standby
        description = f"{capitalized(wording.pump(index))}: {pump_description(results, index, wording)}"
        if pump.flow:
            description += "; " + locale.text("summary.point", flow=locale.quantity(pump.flow, "flow"), head=pump.head)
        yield _Item("pumps", description, installed)

        motor = locale.text(f"summary.motor_{driver}")
        if len(results.pumps) > 1:
            motor += f" ({wording.pump(index)})"
        rating = wording.rating(pump.motor.rated_power)
        yield _Item("motors", f"{motor}: {rating}", installed)
        if pump.frequency or (results.study.conditions.house.drive and driver == "electric"):
            yield _Item("motors", locale.text("bill.drive", rating=rating), installed)


def _controls(results: Results, wording: Wording) -> Iterator[_Item]:
    """Yield the control valve, or the pressure transmitter of a drive that holds a pressure."""
    text = wording.locale.text
    control = results.control
    if not (control and results.spec.control):
        return
    if control.by == "valve":
        key = "bill.control_valve_one" if control.min_kv == control.max_kv else "bill.control_valve"
        yield _Item("fittings", text(key, low=control.min_kv, high=control.max_kv), 1)
    elif results.spec.control.pressure is not None:
        yield _Item("motors", text("bill.transmitter", pressure=results.spec.control.pressure), 1)


def _surge_devices(results: Results, wording: Wording) -> Iterator[_Item]:
    for description in devices(results, wording.locale):
        yield _Item("protection", description, 1)
