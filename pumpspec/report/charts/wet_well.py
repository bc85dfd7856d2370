"""The section of a wet well, with its levels to scale."""

from pumpspec.report.charts.canvas import GREY
from pumpspec.report.charts.drawing import LIQUID, Drawing
from pumpspec.report.words.locale import Locale
from pumpspec.results.whole import Results

# Positions on the sheet. The pumps start at the level drawn at `_START_LEVEL_Y`.
_LEFT_X = 200
_PUMP_X = 244
_RIGHT_X = 400
_RIM_Y = 16
_START_LEVEL_Y = 50
_FLOOR_Y = 190
_WIDTH_DIMENSION_Y = 206

_MIN_LABEL_GAP = 15
_WORKING_VOLUME_FILL = "#eaf1f8"


def wet_well_section(results: Results, locale: Locale) -> str:
    """Return the SVG of the wet well, or nothing if the design has none."""
    spec = results.spec
    if not (results.wet_well and spec.wet_well and spec.suction):
        return ""
    floor = spec.wet_well.floor
    stop_level = spec.suction.level.min
    start_level = spec.suction.level.max

    def y_of(elevation: float) -> float:
        return _FLOOR_Y - (_FLOOR_Y - _START_LEVEL_Y) * (elevation - floor) / (start_level - floor)

    sheet = Drawing()
    sheet.box(_LEFT_X, y_of(stop_level), _RIGHT_X, _FLOOR_Y, LIQUID)
    sheet.box(_LEFT_X, _START_LEVEL_Y, _RIGHT_X, y_of(stop_level), _WORKING_VOLUME_FILL)
    sheet.open_tank(_LEFT_X, _RIM_Y, _RIGHT_X, _FLOOR_Y, width=2)

    levels = {"on": start_level, "mean": (stop_level + start_level) / 2, "off": stop_level, "floor": floor}
    label_y = 0.0
    for name, elevation in levels.items():
        y = y_of(elevation)
        # A label moves down if it would collide with the one above, and a leader joins it to its level.
        label_y = max(y, label_y + _MIN_LABEL_GAP)
        sheet.line([(_LEFT_X, y), (_RIGHT_X, y)], 0.9, dashes="4 3" if name == "mean" else "")
        sheet.line([(_RIGHT_X, y), (_RIGHT_X + 14, y), (_RIGHT_X + 26, label_y)], 0.5, GREY)
        sheet.text(_RIGHT_X + 30, label_y + 4, locale.text(f"wet_well.level_{name}", level=elevation), "start")
        if name in ("on", "off"):
            sheet.level_mark(_RIGHT_X - 16, y)
    for low, high in ((stop_level, start_level), (floor, stop_level)):
        sheet.dimension(_LEFT_X - 16, y_of(high), y_of(low), locale.quantity(high - low, "head"), "end")

    if results.study.conditions.house.has_submersible:
        # The symbol stays under the highest level and clear of the floor, wherever the spec puts the pump.
        pump_y = min(max(y_of(spec.station.elevation), _START_LEVEL_Y), _FLOOR_Y - 15)
        sheet.pipe((_PUMP_X, pump_y), (_PUMP_X, _RIM_Y - 10))
        sheet.pump(_PUMP_X, pump_y, upward=True)

    diameter = spec.wet_well.diameter
    size = f"Ø {locale.quantity(diameter, 'length')}" if diameter else locale.quantity(results.wet_well.area, "area")
    _draw_width_dimension(sheet, size)
    return sheet.svg(max(label_y, _WIDTH_DIMENSION_Y) + 22)


def _draw_width_dimension(sheet: Drawing, label: str) -> None:
    y = _WIDTH_DIMENSION_Y
    sheet.line([(_LEFT_X, y), (_RIGHT_X, y)], 0.7)
    sheet.dimension_tick(_LEFT_X, y)
    sheet.dimension_tick(_RIGHT_X, y)
    sheet.text((_LEFT_X + _RIGHT_X) / 2, y + 15, label)
