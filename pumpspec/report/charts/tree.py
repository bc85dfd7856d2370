"""The schematic of a discharge that divides, feeds outlets or returns; and the pressure along a lateral."""

from collections.abc import Sequence
from dataclasses import dataclass

from pumpspec.report.charts import canvas
from pumpspec.report.charts.canvas import BLUE, GREY, INK, Chart
from pumpspec.report.charts.drawing import LIQUID, WIDTH, Drawing
from pumpspec.report.words.locale import Locale
from pumpspec.report.words.wording import Wording, capitalized
from pumpspec.results.whole import Results
from pumpspec.stages.losses.lines import Line
from pumpspec.stages.system_curve.delivery import Delivery, LineFlow

_ROW, _TOP, _MOST_ENDS = 42, 40, 14
_SOURCE_X, _PUMP_X, _FORK_X, _LAST_FORK_X, _END_X = 14, 112, 236, 330, 486


def _drawn_ends(trunk: Line, path: Sequence[Line]) -> list[Line]:
    """Of a large tree, the first ends and the one that governs."""
    chosen = {*trunk.ends[: _MOST_ENDS - 1], *path[-1:]} if len(trunk.ends) > _MOST_ENDS else set(trunk.ends)
    return [end for end in trunk.ends if end in chosen]


@dataclass(frozen=True)
class _Tree:
    sheet: Drawing
    wording: Wording
    delivery: Delivery | None
    rows: dict[Line, float]
    step: float

    def _pipes(self, line: Line) -> str:
        kinds = list(dict.fromkeys(map(self.wording.pipe_size, line.runs)))
        length = self.wording.locale.quantity(sum(run.pipe.length for run in line.runs), "length")
        sizes = self.wording.locale.listing(kinds) if len(kinds) < 3 else f"{kinds[0]}…"
        return f"{sizes}, {length}" if kinds else ""

    def _end(self, line: Line, start: float, y: float) -> None:
        sheet, text = self.sheet, self.wording.locale.text
        if line.vessel:
            sheet.box(_END_X, y - 5, _END_X + 20, y + 9, LIQUID)
            sheet.line([(_END_X, y - 11), (_END_X, y + 9), (_END_X + 20, y + 9), (_END_X + 20, y - 11)], 1.4)
        elif line.stated.outlet:
            count = min(int(line.stated.outlet.count), 5)
            for x in (_END_X - (_END_X - start) * 0.11 * number for number in range(count)):
                sheet.outlet(x, y)
        elif line.stated.draw:
            sheet.arrow(_END_X + 8, y)
        state, x = self.delivery.lines[line] if self.delivery and line.is_open else None, _END_X + 26
        sheet.text(x, y - 2, capitalized(self.wording.end(line)), "start", 24)
        if state:
            key = "summary.end_with_pressure" if line.stated.outlet or line.stated.draw else "summary.end"
            sheet.text(x, y + 12, text(key, flow=state.flow, pressure=state.pressure), "start", 28)

    def draw(self, line: Line, start: float) -> None:
        own = [self.rows[end] for end in line.ends if end in self.rows]
        shown = [each for each in line.branches if any(end in self.rows for end in each.ends)]
        y, stop = own[0], (_FORK_X if line.name is None else start + self.step) if shown else _END_X
        governs = self.delivery is not None and len(self.rows) > 1 and line in self.delivery.path
        self.sheet.line(
            [(start, y), (stop, y)], 4 if governs else 2, BLUE if line.is_open else GREY, "6 3" * (not line.is_open)
        )
        room = int((stop - start - 8) / 5.6)
        if room > 2:
            self.sheet.text(start + 7, y - 7, self.wording.line(line) if line.name else "", "start", room)
        if room > 14:
            self.sheet.text(start + 7, y + 16, self._pipes(line), "start", room)
        for branch in shown:
            below = next(self.rows[end] for end in branch.ends if end in self.rows)
            on_path = self.delivery is not None and branch in self.delivery.path
            self.sheet.line([(stop, y), (stop, below)], 4 if on_path else 2, BLUE)
            self.draw(branch, stop)
        if not shown:
            self._end(line, start, y)


def _source(sheet: Drawing, results: Results, wording: Wording) -> None:
    vessel, text = results.study.conditions.vessels["suction"], wording.locale.text
    if results.study.pipework.is_circuit:
        sheet.box(46, _TOP - 36, 70, _TOP - 10, LIQUID, INK, 9)
        sheet.line([(58, _TOP - 10), (58, _TOP)], 1.4, BLUE)
        sheet.text(76, _TOP - 24, text("schematic.expansion"), "start")
        return
    sheet.box(_SOURCE_X, _TOP - 14, 66, _TOP + 12, LIQUID, INK if vessel.is_closed else "none", 8 * vessel.is_closed)
    if not vessel.is_closed:
        sheet.line([(_SOURCE_X, _TOP - 24), (_SOURCE_X, _TOP + 12), (66, _TOP + 12), (66, _TOP - 24)], 1.4)
    sheet.text(4, _TOP + 28, text("schematic.level", level=vessel.levels.min), "start")
    sheet.pipe((66, _TOP), (_PUMP_X, _TOP))


def tree(results: Results, wording: Wording) -> str:
    """With the flows and pressures of the design point."""
    trunk, sheet, design = results.study.pipework.discharge, Drawing(), results.study.design
    assert trunk
    delivery = design.delivery if design else None
    ends = _drawn_ends(trunk, delivery.path if delivery else ())
    rows = {end: float(_TOP + _ROW * position) for position, end in enumerate(ends)}
    depth = max(len(end.path) // 2 for end in ends)
    _Tree(sheet, wording, delivery, rows, (_LAST_FORK_X - _FORK_X) / max(depth - 1, 1)).draw(trunk, _PUMP_X + 10)
    _source(sheet, results, wording)
    bottom = max(rows.values()) + 34
    if returning := [y for end, y in rows.items() if end.kind == "returns"]:
        left = 24 if results.study.pipework.is_circuit else _SOURCE_X - 8
        sheet.line(
            [
                (_END_X, min(returning)),
                (_END_X, bottom),
                (left, bottom),
                (left, _TOP),
                (_PUMP_X if left > _SOURCE_X else _SOURCE_X, _TOP),
            ],
            2,
            BLUE,
        )
        sheet.arrow(left + 22, _TOP)
        bottom += 8
    sheet.pump(_PUMP_X, _TOP)
    if len(ends) < len(trunk.ends):
        bottom += 14
        sheet.text(
            WIDTH / 2, bottom - 4, wording.locale.text("schematic.some_ends", drawn=len(ends), count=len(trunk.ends))
        )
    return sheet.svg(bottom)


def lateral_chart(state: LineFlow, locale: Locale) -> Chart:
    outlet, length = state.line.stated.outlet, state.line.runs[-1].pipe.length
    assert outlet
    axes = (
        (locale.text("charts.along_lateral"), "length"),
        [(locale.text("charts.outlet_pressure"), "water_column", 1.9)],
    )
    chart, count = Chart(locale, *axes), len(state.outlets)
    points = [
        (length * number / count, each.pressure if each.flow else None) for number, each in enumerate(state.outlets, 1)
    ]
    marks = {"marker": "o", "markersize": 3.5} if count <= 60 else {}
    chart.draw(points, {**canvas.PUMP, **marks}, locale.text("charts.outlets"))
    if outlet.pressure:
        chart.draw(
            [(0, outlet.pressure), (length, outlet.pressure)], canvas.SYSTEM, locale.text("charts.rated_pressure")
        )
    chart.axes[0].set_xlim(0, 1.01 * length)
    return chart
