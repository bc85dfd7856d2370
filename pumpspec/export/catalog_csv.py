"""Writes pumps as a catalogue file, with a row for each flow of each pump."""

import math
from collections.abc import Iterator, Sequence

from pumpspec.export.delimited import csv_bytes, text_cell
from pumpspec.spec.tables.columns import NO_MAKER
from pumpspec.spec.tables.pump_data import FACTS, MEASURES, PumpData
from pumpspec.units import from_si

_UNITS = {
    "speed": "rpm",
    "impeller": "mm",
    "rated_power": "cv",
    "max_suction_lift": "m",
    "flow": "m³/h",
    "head": "m",
    "efficiency": "%",
    "power": "cv",
    "npsh": "m",
}
# The other columns are headed by their names.
_LABELS = {"npsh": "npsh required", "rated_power": "motor", "max_suction_lift": "max suction lift"}


def catalog_csv(pumps: Sequence[PumpData], kept: Sequence[PumpData] = ()) -> bytes:
    """Return a catalogue of these pumps, with a column for each fact that any of them has.

    `kept` pumps are those already in the file. They come first and are not rounded, since a spec may have pinned them.
    """
    facts = [name for name in FACTS if any(getattr(pump, name) not in (None, "") for pump in (*kept, *pumps))]
    rows = [[_heading(name) for name in (*facts, "flow", *MEASURES)]]
    for pump in kept:
        rows += _pump_rows(pump, facts, exact=True)
    for pump in pumps:
        rows += _pump_rows(pump, facts, exact=False)
    return csv_bytes(rows, ",")


def _heading(name: str) -> str:
    return f"{_LABELS.get(name, name)} ({_UNITS[name]})" if name in _UNITS else name


def _pump_rows(pump: PumpData, facts: Sequence[str], exact: bool) -> Iterator[list[str]]:
    """Yield a pump's rows by rising flow. Each has the `facts`, the flow and the measures."""
    fact_cells = [_fact_cell(name, getattr(pump, name)) for name in facts]
    rows_by_flow: dict[float, list[dict[str, float]]] = {}
    for name, points in pump.typed_columns.items():
        for flow, value in zip(points.flows, points.values, strict=True):
            rows = rows_by_flow.setdefault(flow, [{}])
            # A second value at one flow gets a row of its own, for the audit to point at.
            if name in rows[-1]:
                rows.append({})
            rows[-1][name] = value
    for flow in sorted(rows_by_flow):
        for measures in rows_by_flow[flow]:
            measure_cells = [_measure_cell(name, measures.get(name), exact) for name in MEASURES]
            yield [*fact_cells, _measure_cell("flow", flow, exact), *measure_cells]


# No number is written with three decimals, since `1.500` would have two readings.
def _fact_cell(name: str, value: str | float | None) -> str:
    """Return a fact as a cell. A number has two decimals at most, except that a motor's power is never rounded."""
    if value is None or value == "":
        return NO_MAKER if name == "manufacturer" else ""
    if isinstance(value, str):
        return text_cell(value)
    number = from_si(value, _UNITS.get(name, ""))
    text = f"{round(number, 2):.10g}"
    return _unrounded(text, number) if name == "rated_power" else text


def _measure_cell(name: str, value: float | None, exact: bool) -> str:
    """Return a flow or a measure as a cell, with four decimals, or more if it must be `exact`."""
    if value is None:
        return ""
    number = from_si(value, _UNITS[name])
    text = f"{number:.4f}"
    return _unrounded(text, number) if exact else text


def _unrounded(text: str, number: float) -> str:
    """Return `text` if it has the value of `number`, or else the number with all its decimals."""
    return text if math.isclose(float(text), number, rel_tol=1e-12) else f"{number:.14f}"
