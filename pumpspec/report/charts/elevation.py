"""The schematic elevation of a plain main. It is not to scale, but every level is drawn in its true order.

A `level` or an `elevation` here is in metres. An `x`, a `y`, a `rim` or a `bottom` is a position on the sheet.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from pumpspec.report.charts.canvas import INK
from pumpspec.report.charts.drawing import LINE_HEIGHT, LIQUID, PUMP_RADIUS, VALVE_SPACING, WIDTH, Drawing, valve_kinds
from pumpspec.report.words.locale import Locale
from pumpspec.report.words.wording import Wording
from pumpspec.results.whole import Results
from pumpspec.spec.models.lines import Levels, Side
from pumpspec.stages.losses.pipes import PipeRun

# The highest level is drawn at `_TOP_Y`. Each level lies `_MIN_LEVEL_GAP` under the one above it, so that their
# labels never collide, and `_PROPORTIONAL_HEIGHT` more is shared out in proportion to the true differences.
_TOP_Y = 44
_MIN_LEVEL_GAP = 26
_PROPORTIONAL_HEIGHT = 110

# The x of the left and the right wall of each vessel.
_SOURCE_WALLS = (108, 188)
_WELL_WALLS = (122, 174)
_DESTINATION_WALLS = (468, 538)

_INTAKE_X = 154
_SUCTION_DIMENSION_X = 198
_PUMP_X = 300
_DISCHARGE_DIMENSION_X = 424
_RISER_X = 446
_FREEBOARD = 16
# How far the floor of the source is drawn under its lowest level, where the pump lifts from it.
_SUMP_DEPTH = 46
# A list of kinds of pipe with this many characters gives way to a count of the pipes.
_TOO_LONG_PIPE_LIST = 70


@dataclass(frozen=True)
class _Scene:
    """The sheet being drawn, with the y of every level on it."""

    results: Results
    locale: Locale
    sheet: Drawing
    y_of: dict[float, float]

    def vessel(
        self, side: Side, walls: tuple[float, float], labels: dict[float, str], bottom: float, labels_on_left: bool
    ) -> float:
        """Draw a tank or a well with a line and a label for each level. Return the y of its rim."""
        sheet = self.sheet
        left, right = walls
        lowest_level = min(labels)
        rim = self.y_of[max(labels)] - _FREEBOARD
        if labels_on_left:
            mark_x, label_x, pressure_x, anchor = left + 10, left - 5, left + 30, "end"
        else:
            mark_x, label_x, pressure_x, anchor = right - 10, right + 5, left, "start"

        sheet.box(left, self.y_of[lowest_level], right, bottom, LIQUID, radius=8 if side.is_closed else 0)
        for level, label in labels.items():
            y = self.y_of[level]
            sheet.line([(left, y), (right, y)], 0.9, dashes="" if level == lowest_level else "4 2")
            sheet.level_mark(mark_x, y)
            sheet.text(label_x, y + 4, label, anchor)
        if side.is_closed:
            sheet.box(left, rim - 4, right, bottom, "none", INK, radius=10)
            sheet.text(pressure_x, rim - 10, _pressure_label(side, self.locale), anchor)
        else:
            sheet.open_tank(left, rim, right, bottom)
        return rim

    def dimension(self, x: float, datum: float, level: float, wall_x: float, anchor: str, pipe_y: float = 0) -> None:
        """Dimension the height from `datum` to a level of the vessel whose wall is at `wall_x`, unless it is zero."""
        if datum == level:
            return
        self.sheet.extension_line(wall_x, x, self.y_of[level])
        top, bottom = sorted((self.y_of[datum], self.y_of[level]))
        self.sheet.dimension(x, top, bottom, self.locale.quantity(abs(level - datum), "head"), anchor, pipe_y)


def elevation_schematic(results: Results, wording: Wording) -> str:
    """Return the SVG of the source, the pump and the destination, or nothing if the spec has no suction side."""
    spec = results.spec
    if spec.suction is None:
        return ""
    locale = wording.locale
    is_well = spec.suction.specific_capacity is not None
    suction_state = results.study.base.tightest_suction
    dynamic_level = suction_state.level if suction_state and is_well else None
    sheet = Drawing()
    scene = _Scene(results, locale, sheet, _place_levels(results, dynamic_level))
    labels = _level_labels(spec.suction.level, dynamic_level, locale)
    walls = _WELL_WALLS if is_well else _SOURCE_WALLS

    if spec.pumps and spec.pumps[0].submersible:
        pipe_y, suction_bottom = _draw_submersible_pump(scene, spec.suction, walls, labels)
        discharge_bottom = _draw_discharge(scene, pipe_y, datum=min(labels))
    else:
        pipe_y, suction_bottom = _draw_suction_line(scene, spec.suction, walls, labels)
        discharge_bottom = _draw_discharge(scene, pipe_y, datum=spec.station.elevation)
        # The pump is drawn last, to cover the ends of both pipes.
        sheet.pump(_PUMP_X, pipe_y)

    bottom = max(suction_bottom, discharge_bottom) + 10
    pipework = results.study.pipework
    for side, runs in (("suction", pipework.suction), ("discharge", pipework.trunk)):
        if runs:
            bottom += LINE_HEIGHT
            sheet.text(WIDTH / 2, bottom, _pipes_caption(wording, side, runs), max_length=115)
    bottom += 6
    legend_height = sheet.legend(bottom, locale)
    return sheet.svg(bottom + legend_height)


def _place_levels(results: Results, dynamic_level: float | None) -> dict[float, float]:
    """Return the y of every level that is drawn."""
    levels: set[float] = set()
    for vessel in results.study.conditions.vessels.values():
        levels |= {vessel.levels.min, vessel.levels.max}
    others = (results.spec.station.elevation, dynamic_level, results.study.base.system.delivery_level)
    levels |= {level for level in others if level is not None}
    highest = max(levels)
    span = (highest - min(levels)) or 1
    return {
        level: _TOP_Y + rank * _MIN_LEVEL_GAP + _PROPORTIONAL_HEIGHT * (highest - level) / span
        for rank, level in enumerate(sorted(levels, reverse=True))
    }


def _level_labels(levels: Levels, dynamic_level: float | None, locale: Locale) -> dict[float, str]:
    """Return the label of each level of a vessel. Only a well has a `dynamic_level`, to which pumping draws it down."""
    if levels.min == levels.max:
        keys = {levels.min: "schematic.level" if dynamic_level is None else "schematic.static"}
    else:
        keys = {levels.min: "schematic.min", levels.max: "schematic.max"}
    if dynamic_level is not None:
        keys[dynamic_level] = "schematic.dynamic"
    return {level: locale.text(key, level=level) for level, key in keys.items()}


def _pressure_label(side: Side, locale: Locale) -> str:
    """Return the pressure in a closed vessel, in the form in which the spec states it."""
    pressures = side.gauge_pressures
    if len(pressures) > 1:
        return locale.text("schematic.band", pressure=pressures[0], high=pressures[1])
    if pressures:
        return locale.text("schematic.gauge", pressure=pressures[0])
    if side.absolute_pressure == "vapor":
        return locale.text("schematic.saturated")
    return locale.text("schematic.absolute", pressure=side.absolute_pressure)


def _draw_suction_line(
    scene: _Scene, suction: Side, walls: tuple[float, float], labels: dict[float, str]
) -> tuple[float, float]:
    """Draw the source and the pipe from it to a dry pump. Return the y of that pipe, and the lowest y drawn."""
    sheet = scene.sheet
    axis = scene.results.spec.station.elevation
    axis_y = scene.y_of[axis]
    lowest_level = min(labels)
    right_wall = walls[1]
    is_flooded = lowest_level >= axis
    bottom = axis_y + 18 if is_flooded else scene.y_of[lowest_level] + _SUMP_DEPTH
    scene.vessel(suction, walls, labels, bottom, labels_on_left=True)

    if is_flooded:
        sheet.pipe((right_wall, axis_y), (_PUMP_X, axis_y))
        inlet = (right_wall - 10, axis_y)
    else:
        inlet = (_INTAKE_X, bottom - 16)
        sheet.pipe(inlet, (_INTAKE_X, axis_y), (_PUMP_X, axis_y))
    valves = valve_kinds(scene.results.study.pipework.suction)
    if "foot" in valves:
        valves.remove("foot")
        sheet.valve("foot", *inlet, upward=not is_flooded)
    sheet.valves(valves, _PUMP_X - 10 - VALVE_SPACING * len(valves), axis_y)

    scene.dimension(_SUCTION_DIMENSION_X, axis, lowest_level, right_wall, "start")
    sheet.text(_PUMP_X + 6, axis_y + 28, scene.locale.text("schematic.axis", level=axis))
    return axis_y, max(bottom, axis_y + 32)


def _draw_submersible_pump(
    scene: _Scene, suction: Side, walls: tuple[float, float], labels: dict[float, str]
) -> tuple[float, float]:
    """Draw the source with the pump in it. Return the y of the pipe that leaves it, and the lowest y drawn."""
    sheet = scene.sheet
    spec = scene.results.spec
    axis = spec.station.elevation
    pump_y = scene.y_of[axis]
    lowest_level = min(labels)
    bottom = max(pump_y, scene.y_of[lowest_level]) + 26
    rim = scene.vessel(suction, walls, labels, bottom, labels_on_left=True)

    pipe_y = min(rim, pump_y - PUMP_RADIUS) - 16
    sheet.pipe((_INTAKE_X, pump_y), (_INTAKE_X, pipe_y), (_PUMP_X, pipe_y))
    sheet.pump(_INTAKE_X, pump_y, upward=True)

    label_x = 230
    label = scene.locale.text("schematic.sewage_pump" if spec.is_sewage else "schematic.pump", level=axis)
    sheet.extension_line(_INTAKE_X + PUMP_RADIUS, label_x - 4, pump_y)
    sheet.text(label_x, pump_y + 4, label, "start")
    scene.dimension(_SUCTION_DIMENSION_X, axis, lowest_level, walls[1], "start")
    return pipe_y, bottom


def _draw_discharge(scene: _Scene, pipe_y: float, datum: float) -> float:
    """Draw the discharge from the pump at `pipe_y` to the destination, and return the lowest y drawn.

    The height of the destination is dimensioned from the elevation `datum`. A system given only by its curve is
    drawn as an arrow.
    """
    sheet = scene.sheet
    text = scene.locale.text
    discharge = scene.results.spec.discharge
    if discharge is None:
        sheet.pipe((_PUMP_X, pipe_y), (_RISER_X, pipe_y))
        sheet.arrow(_RISER_X + 6, pipe_y)
        sheet.text(_RISER_X + 16, pipe_y + 4, text("schematic.system"), "start")
        return pipe_y

    levels = discharge.level
    delivery_level = scene.results.study.base.system.delivery_level
    assert levels and delivery_level is not None
    wall_x = _DESTINATION_WALLS[0]
    bottom = scene.y_of[levels.min] + 34
    labels = _level_labels(levels, None, scene.locale)
    scene.vessel(discharge, _DESTINATION_WALLS, labels, bottom, labels_on_left=False)

    is_free_outlet = delivery_level > levels.max
    outlet_y = scene.y_of[delivery_level] if is_free_outlet else bottom - 12
    sheet.pipe((_PUMP_X, pipe_y), (_RISER_X, pipe_y), (_RISER_X, outlet_y), (wall_x, outlet_y))
    sheet.arrow(wall_x + 8, outlet_y)
    if is_free_outlet:
        sheet.text(wall_x + 16, outlet_y + 4, text("schematic.in_the_air", level=delivery_level), "start")
    sheet.valves(valve_kinds(scene.results.study.pipework.trunk), _PUMP_X + 34, pipe_y)

    if scene.y_of[datum] != pipe_y:
        sheet.extension_line(_SUCTION_DIMENSION_X + 8, _DISCHARGE_DIMENSION_X, scene.y_of[datum])
    scene.dimension(_DISCHARGE_DIMENSION_X, datum, delivery_level, wall_x, "end", pipe_y)
    return bottom


def _pipes_caption(wording: Wording, side: str, runs: Sequence[PipeRun]) -> str:
    """Return the total length and the kinds of pipe of one `side`, which is "suction" or "discharge"."""
    kinds = "; ".join(dict.fromkeys(map(wording.pipe_kind, runs)))
    if len(kinds) >= _TOO_LONG_PIPE_LIST:
        kinds = wording.locale.text("schematic.pipes", count=len(runs))
    return wording.locale.text(f"schematic.{side}", kind=kinds, length=sum(run.pipe.length for run in runs))
