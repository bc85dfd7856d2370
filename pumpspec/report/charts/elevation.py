"""The schematic elevation. It is not to scale, but every level is drawn in its true order."""

from collections.abc import Sequence
from dataclasses import dataclass

from pumpspec.report.charts.canvas import GREY, INK
from pumpspec.report.charts.drawing import LINE_HEIGHT, LIQUID, WIDTH, Drawing, valves_of
from pumpspec.report.words.wording import Wording
from pumpspec.results.whole import Results
from pumpspec.spec.models.lines import Levels, Side
from pumpspec.stages.losses.pipes import PipeRun

_TOP, _LEAST_STEP, _SPREAD = 44, 26, 110
_SOURCE, _WELL, _DESTINATION = (108, 188), (122, 174), (468, 538)
_INLET_X, _PUMP_X, _RISER_X = 148, 300, 446
_FREEBOARD, _DEPTH = 16, 46


@dataclass(frozen=True)
class _Scene:
    results: Results
    wording: Wording
    sheet: Drawing
    heights: dict[float, float]

    def level_labels(self, level: Levels, dynamic: float | None) -> dict[float, str]:
        text = self.wording.locale.text
        labels = {level.min: text("schematic.min", level=level.min), level.max: text("schematic.max", level=level.max)}
        if level.min == level.max:
            labels = {level.min: text("schematic.level" if dynamic is None else "schematic.static", level=level.min)}
        return labels if dynamic is None else labels | {dynamic: text("schematic.dynamic", level=dynamic)}

    def vessel(
        self, side: Side, walls: tuple[float, float], labels: dict[float, str], bottom: float, on_left: bool
    ) -> float:
        """Returns the height of its rim."""
        sheet, (left, right), rim = self.sheet, walls, self.heights[max(labels)] - _FREEBOARD
        closed = side.is_closed
        sheet.box(left, self.heights[min(labels)], right, bottom, LIQUID, radius=8 if closed else 0)
        for level, label in labels.items():
            y = self.heights[level]
            sheet.line([(left, y), (right, y)], 0.9, dashes="" if level == min(labels) else "4 2")
            sheet.level_mark(left + 10 if on_left else right - 10, y)
            sheet.text(left - 5 if on_left else right + 5, y + 4, label, "end" if on_left else "start")
        if not closed:
            sheet.line([(left, rim), (left, bottom), (right, bottom), (right, rim)], 1.4)
            return rim
        sheet.box(left, rim - 4, right, bottom, "none", INK, 10)
        key = (
            "gauge"
            if side.gauge_pressure is not None
            else "saturated"
            if side.absolute_pressure == "vapor"
            else "absolute"
        )
        low, *high = side.gauge_pressures or [side.absolute_pressure]
        label = self.wording.locale.text(
            "schematic.band" if high else f"schematic.{key}", pressure=low, high=(high or [0])[0]
        )
        sheet.text(left + 30 if on_left else left, rim - 10, label, "end" if on_left else "start")
        return rim

    def dimension(self, x: float, start: float, end: float, reach: float, anchor: str, pipe: float = 0) -> None:
        """From the pump's axis at `start` to a level, with an extension line out to `reach`."""
        if start != end:
            self.sheet.line([(reach, self.heights[end]), (x, self.heights[end])], 0.5, GREY, "2 2")
            ends = sorted((self.heights[start], self.heights[end]))
            self.sheet.dimension(
                x, ends[0], ends[1], self.wording.locale.quantity(abs(end - start), "head"), anchor, pipe
            )

    def valves(self, kinds: Sequence[str], x: float, y: float) -> None:
        for position, kind in enumerate(kinds):
            self.sheet.valve(kind, x + 24 * position, y)


def _heights(levels: set[float]) -> dict[float, float]:
    ordered, span = sorted(levels, reverse=True), (max(levels) - min(levels)) or 1
    return {
        level: _TOP + rank * _LEAST_STEP + _SPREAD * (ordered[0] - level) / span for rank, level in enumerate(ordered)
    }


def _dry_pump(scene: _Scene, suction: Side, labels: dict[float, str], is_well: bool) -> tuple[float, float]:
    """Returns where the discharge starts, and the lowest point drawn."""
    spec, sheet, text = scene.results.spec, scene.sheet, scene.wording.locale.text
    axis, lowest = spec.station.elevation, min(labels)
    y, walls = scene.heights[axis], _WELL if is_well else _SOURCE
    flooded = lowest >= axis
    bottom = y + 18 if flooded else scene.heights[lowest] + _DEPTH
    scene.vessel(suction, walls, labels, bottom, on_left=True)
    kinds = valves_of(scene.results.study.pipework.suction)
    if flooded:
        sheet.pipe((walls[1], y), (_PUMP_X, y))
    else:
        sheet.pipe((_INLET_X + 6, bottom - 16), (_INLET_X + 6, y), (_PUMP_X, y))
    if "foot" in kinds:
        sheet.valve(
            "foot", walls[1] - 10 if flooded else _INLET_X + 6, y if flooded else bottom - 16, upward=not flooded
        )
    others = [kind for kind in kinds if kind != "foot"]
    scene.valves(others, _PUMP_X - 10 - 24 * len(others), y)
    scene.dimension(198, axis, lowest, walls[1], "start")
    sheet.text(_PUMP_X + 6, y + 28, text("schematic.axis", level=axis))
    return y, max(bottom, y + 32)


def _submerged_pump(scene: _Scene, suction: Side, labels: dict[float, str], is_well: bool) -> tuple[float, float]:
    sheet, axis = scene.sheet, scene.results.spec.station.elevation
    y, walls = scene.heights[axis], _WELL if is_well else _SOURCE
    bottom = max(y, scene.heights[min(labels)]) + 26
    above = min(scene.vessel(suction, walls, labels, bottom, on_left=True), y - 13) - 16
    sheet.pipe((_INLET_X + 6, y), (_INLET_X + 6, above), (_PUMP_X, above))
    sheet.pump(_INLET_X + 6, y, upward=True)
    sheet.line([(_INLET_X + 19, y), (226, y)], 0.5, GREY, "2 2")
    sheet.text(
        230,
        y + 4,
        scene.wording.locale.text(
            "schematic.sewage_pump" if scene.results.spec.is_sewage else "schematic.pump", level=axis
        ),
        "start",
    )
    scene.dimension(198, axis, min(labels), walls[1], "start")
    return above, bottom


def _discharge(scene: _Scene, start: float, datum: float) -> float:
    """`datum` is the elevation that the height of the destination is measured from."""
    spec, sheet, runs = scene.results.spec, scene.sheet, scene.results.study.pipework.trunk
    if spec.discharge is None:
        sheet.pipe((_PUMP_X, start), (_RISER_X, start))
        sheet.arrow(_RISER_X + 6, start)
        sheet.text(_RISER_X + 16, start + 4, scene.wording.locale.text("schematic.system"), "start")
        return start
    level, top = spec.discharge.level, scene.results.study.base.system.delivery_level
    assert level and top is not None
    bottom = scene.heights[level.min] + 34
    inlet = scene.heights[top] if top > level.max else bottom - 12
    scene.vessel(spec.discharge, _DESTINATION, scene.level_labels(level, None), bottom, on_left=False)
    sheet.pipe((_PUMP_X, start), (_RISER_X, start), (_RISER_X, inlet), (_DESTINATION[0], inlet))
    sheet.arrow(_DESTINATION[0] + 8, inlet)
    if top > level.max:
        sheet.text(
            _DESTINATION[0] + 16, inlet + 4, scene.wording.locale.text("schematic.in_the_air", level=top), "start"
        )
    scene.valves(valves_of(runs), _PUMP_X + 34, start)
    if scene.heights[datum] != start:
        sheet.line([(206, scene.heights[datum]), (424, scene.heights[datum])], 0.5, GREY, "2 2")
    scene.dimension(424, datum, top, _DESTINATION[0], "end", start)
    return bottom


def _line_note(wording: Wording, side: str, runs: Sequence[PipeRun]) -> str:
    kinds = list(dict.fromkeys(map(wording.pipe_kind, runs)))
    kind = "; ".join(kinds) if len("; ".join(kinds)) < 70 else wording.locale.text("schematic.pipes", count=len(runs))
    return wording.locale.text(f"schematic.{side}", kind=kind, length=sum(run.pipe.length for run in runs))


def elevation(results: Results, wording: Wording) -> str:
    spec, pipework, sheet = results.spec, results.study.pipework, Drawing()
    if spec.suction is None:
        return ""
    state = results.study.base.tightest_suction
    is_well = spec.suction.specific_capacity is not None
    dynamic = state.level if state and is_well else None
    levels = [z for each in results.study.conditions.vessels.values() for z in (each.levels.min, each.levels.max)]
    others = (spec.station.elevation, dynamic, results.study.base.system.delivery_level)
    scene = _Scene(results, wording, sheet, _heights({*levels, *(each for each in others if each is not None)}))
    labels = scene.level_labels(spec.suction.level, dynamic)
    submersible = any(pump.submersible for pump in spec.pumps[:1])
    start, bottom = (_submerged_pump if submersible else _dry_pump)(scene, spec.suction, labels, is_well)
    bottom = max(bottom, _discharge(scene, start, min(labels) if submersible else spec.station.elevation)) + 10
    if not submersible:
        sheet.pump(_PUMP_X, start)
    for side, runs in (("suction", pipework.suction), ("discharge", pipework.trunk)):
        if runs:
            bottom += LINE_HEIGHT
            sheet.text(WIDTH / 2, bottom, _line_note(wording, side, runs), most=115)
    return sheet.svg(bottom + 6 + sheet.legend(bottom + 6, wording.locale))
