"""Pumps as a catalogue file."""

from collections.abc import Iterator, Sequence

from pumpspec.export.delimited import as_text, csv_bytes
from pumpspec.physics.units import from_si
from pumpspec.spec.tables.pump_data import FACTS, MEASURES, PumpData

_UNITS = {"speed": "rpm", "impeller": "mm", "flow": "m³/h", "head": "m", "efficiency": "%", "power": "cv", "npsh": "m"}


def _cell(name: str, value: str | float | None) -> str:
    if value is None or isinstance(value, str):
        return as_text(value or "")
    # Always four decimals in the measures: 1.500 would have two readings.
    shown = from_si(value, _UNITS.get(name, ""))
    return f"{shown:.4f}" if name in ("flow", *MEASURES) else f"{round(shown, 2):.10g}"


def _rows(pump: PumpData, facts: Sequence[str]) -> Iterator[list[str]]:
    by_flow: dict[float, list[dict[str, float]]] = {}
    for name, points in pump.columns.items():
        for flow, value in zip(points.flows, points.values, strict=True):
            rows = by_flow.setdefault(flow, [{}])
            # Two values at one flow are both written, for the audit to point at.
            rows += [{}] * (name in rows[-1])
            rows[-1][name] = value
    for flow in sorted(by_flow):
        for values in by_flow[flow]:
            measures = (_cell(name, values.get(name)) for name in MEASURES)
            yield [*(_cell(name, getattr(pump, name)) for name in facts), _cell("flow", flow), *measures]


def catalog_csv(pumps: Sequence[PumpData]) -> bytes:
    facts = [name for name in FACTS if any(getattr(pump, name) for pump in pumps)]
    names = [*facts, "flow", *MEASURES]
    header = [f"{name.replace('npsh', 'npsh required')} ({_UNITS[name]})" if name in _UNITS else name for name in names]
    return csv_bytes([header, *(row for pump in pumps for row in _rows(pump, facts))], ",")
