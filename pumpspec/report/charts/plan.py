"""The schematic plan of a station with several pumps, which shows how they are joined."""

from collections.abc import Sequence
from typing import NamedTuple

from pumpspec.report.charts.canvas import INK
from pumpspec.report.charts.drawing import LINE_HEIGHT, LIQUID, VALVE_SPACING, WIDTH, Drawing, valve_kinds
from pumpspec.report.words.wording import Wording, capitalized
from pumpspec.results.whole import Results
from pumpspec.stages.losses.pipes import PipeRun

_MAX_PUMPS_DRAWN = 8

# Positions on the sheet, from left to right.
_INLET_X = 84
_SUCTION_HEADER_X = 170
_PUMP_X = 250
_DISCHARGE_HEADER_X = 470
_AIR_VESSEL_X = 546
_OUTLET_X = 556

_FIRST_PARALLEL_Y = 24.0
_PARALLEL_ROW_HEIGHT = 44
_SERIES_DUTY_Y = 30
_SERIES_STANDBY_Y = 88
# The labels of a row of pumps in series share this many characters.
_SERIES_ROW_CHARACTERS = 80


class _DrawnPump(NamedTuple):
    label: str
    is_standby: bool


def plan_schematic(results: Results, wording: Wording) -> str:
    """Return the SVG of the station seen from above, or nothing if fewer than two pumps are installed."""
    installed = _installed_pumps(results, wording)
    if len(installed) < 2:
        return ""
    text = wording.locale.text
    sheet = Drawing()
    pumps = installed
    if len(installed) > _MAX_PUMPS_DRAWN:
        pumps = [*installed[: _MAX_PUMPS_DRAWN - 1], installed[-1]]
    if results.study.conditions.house.in_series:
        main_y, bottom = _draw_in_series(sheet, pumps)
    else:
        main_y, bottom = _draw_in_parallel(sheet, results, pumps)

    if _has_air_vessel_in_station(results):
        sheet.pipe((_AIR_VESSEL_X, main_y), (_AIR_VESSEL_X, main_y + 14))
        sheet.box(_AIR_VESSEL_X - 9, main_y + 12, _AIR_VESSEL_X + 9, main_y + 34, LIQUID, INK, radius=8)
        sheet.text(_AIR_VESSEL_X + 14, main_y + 28, text("charts.air_vessel"), "start")
    sheet.arrow(_OUTLET_X + 6, main_y)
    sheet.text(_INLET_X - 6, main_y + 4, text("schematic.inlet"), "end")
    sheet.text(_OUTLET_X + 14, main_y + 4, text("schematic.outlet"), "start")
    if len(pumps) < len(installed):
        bottom += LINE_HEIGHT
        sheet.text(WIDTH / 2, bottom - 4, text("schematic.partial", drawn=len(pumps), count=len(installed)))
    legend_height = sheet.legend(bottom, wording.locale)
    return sheet.svg(bottom + legend_height)


def _installed_pumps(results: Results, wording: Wording) -> list[_DrawnPump]:
    """Return every pump, on duty or standby. Their labels name them only if there are several entries."""
    entries = results.spec.pumps
    pumps = []
    for index, entry in enumerate(entries):
        duty_label = wording.locale.text("schematic.duty")
        standby_label = wording.locale.text("schematic.standby")
        if len(entries) > 1:
            duty_label = entry.name or wording.pump(index)
            standby_label = f"{standby_label}: {duty_label}"
        pumps += [_DrawnPump(capitalized(duty_label), is_standby=False)] * int(entry.count)
        pumps += [_DrawnPump(capitalized(standby_label), is_standby=True)] * int(entry.standby)
    return pumps


def _has_air_vessel_in_station(results: Results) -> bool:
    """Return whether the spec puts an air vessel at the pumps, and the simulation gave it a volume."""
    stated = results.spec.surge.air_vessel if results.spec.surge else None
    simulated = results.pressures.transient.air_vessel if results.pressures.transient else None
    return bool(stated and not stated.distance and simulated and simulated.total_volume)


def _per_pump_valves(runs: Sequence[PipeRun]) -> list[str]:
    return valve_kinds(run for run in runs if run.pipe.per_pump)


def _shared_valves(runs: Sequence[PipeRun]) -> list[str]:
    return valve_kinds(run for run in runs if not run.pipe.per_pump)


def _has_suction_header(results: Results) -> bool:
    """Return whether the pumps share a suction pipe, rather than each drawing from the tank by itself."""
    pipework = results.study.pipework
    suction = results.spec.suction
    if not suction or pipework.is_circuit or suction.gauge_pressures:
        return True
    return any(not run.pipe.per_pump for run in pipework.suction)


def _draw_in_parallel(sheet: Drawing, results: Results, pumps: list[_DrawnPump]) -> tuple[float, float]:
    """Draw a row for each pump, between two headers. Return the y of the main, and the lowest y drawn."""
    pipework = results.study.pipework
    rows = [_FIRST_PARALLEL_Y + _PARALLEL_ROW_HEIGHT * position for position in range(len(pumps))]
    first_y, last_y = rows[0], rows[-1]
    main_y = (first_y + last_y) / 2

    if _has_suction_header(results):
        sheet.pipe((_SUCTION_HEADER_X, first_y), (_SUCTION_HEADER_X, last_y))
        sheet.pipe((_INLET_X, main_y), (_SUCTION_HEADER_X, main_y))
    else:
        sheet.box(_INLET_X, first_y - 16, _SUCTION_HEADER_X + 30, last_y + 16, LIQUID, INK)
    sheet.pipe((_DISCHARGE_HEADER_X, first_y), (_DISCHARGE_HEADER_X, last_y))
    sheet.pipe((_DISCHARGE_HEADER_X, main_y), (_OUTLET_X, main_y))

    suction_valves = _per_pump_valves(pipework.suction)
    discharge_valves = _per_pump_valves(pipework.trunk)
    for pump, y in zip(pumps, rows, strict=True):
        sheet.pipe((_SUCTION_HEADER_X, y), (_DISCHARGE_HEADER_X, y), standby=pump.is_standby)
        sheet.valves(suction_valves, _SUCTION_HEADER_X + 12, y, spacing=36)
        sheet.valves(discharge_valves, _DISCHARGE_HEADER_X - VALVE_SPACING * len(discharge_valves), y)
        sheet.pump(_PUMP_X, y, standby=pump.is_standby)
        sheet.text(_PUMP_X + 17, y - 12, pump.label, "start", max_length=34)
    sheet.valves(_shared_valves(pipework.suction), _INLET_X + 12, main_y)
    sheet.valves(_shared_valves(pipework.trunk), _DISCHARGE_HEADER_X + 20, main_y)
    return main_y, last_y + 22


def _draw_in_series(sheet: Drawing, pumps: list[_DrawnPump]) -> tuple[float, float]:
    """Draw the duty pumps along one pipe. Return the y of that pipe, and the lowest y drawn.

    Standby pumps are drawn apart, because the spec does not say which pump each stands in for.
    """
    on_duty = [pump for pump in pumps if not pump.is_standby]
    standby = [pump for pump in pumps if pump.is_standby]
    sheet.pipe((_INLET_X, _SERIES_DUTY_Y), (_OUTLET_X, _SERIES_DUTY_Y))
    for row, y in ((on_duty, _SERIES_DUTY_Y), (standby, _SERIES_STANDBY_Y)):
        for position, pump in enumerate(row):
            x = _INLET_X + (_OUTLET_X - _INLET_X) * (position + 0.5) / len(row)
            sheet.pump(x, y, standby=pump.is_standby)
            sheet.text(x, y + 28, pump.label, max_length=_SERIES_ROW_CHARACTERS // len(row))
    last_y = _SERIES_STANDBY_Y if standby else _SERIES_DUTY_Y
    return _SERIES_DUTY_Y, last_y + 36
