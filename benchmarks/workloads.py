"""The specs and catalogues that the benchmarks run on."""

import random
from pathlib import Path

STATION = Path(__file__).parent.parent / "specs" / "lift-station.yaml"
_LINE = """\
pumpspec: 1
demand: {flow: 30 m3/h}
suction:
  level: -2.5 m
  pipes: [{series: pvc_soldavel, size: 110 mm, length: 7 m, fittings: [foot_valve, bend_90]}]
discharge:
  level: 38 m
  pipes:
"""
_PIPE = "    - {{series: pvc_soldavel, size: 85 mm, length: {length:.2f} m, fittings: [{{name: bend, k: {k:g}}}]}}\n"
_PUMP = """\
pumps:
  - curve:
      table: |
        Q (m3/h); H (m); η (%); NPSHr (m)
        0; 60; 0; 2
        15; 57.5; 48; 2
        30; 52; 65; 2.5
        45; 41; 58; 4
"""


def _write(path: Path, text: str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def with_pipes(folder: Path, count: int) -> Path:
    pipes = "".join(_PIPE.format(length=260 / count, k=2 / count) for _ in range(count))
    return _write(folder / f"pipes-{count}.yaml", _LINE + pipes + _PUMP)


def with_cases(folder: Path, scenarios: int) -> Path:
    """The station's 16 cases, once for the base and once for each scenario."""
    extra = "".join(f"  s{n}: {{fluid: {{temperature: {10 + n} °C}}}}\n" for n in range(scenarios))
    text = f"pumpspec: 1\nextends: {STATION}\nscenarios:\n  demanda_futura: null\n{extra}"
    return _write(folder / f"cases-{scenarios}.yaml", text)


def with_catalog(folder: Path, curves: int) -> Path:
    """Seeded parabolic pumps of 11 points, with best points from 3 to 300 m³/h and from 10 to 120 m."""
    rng = random.Random(1)
    rows = ["model,speed (rpm),impeller (mm),flow (m3/h),head (m),efficiency (%),power (cv),npsh required (m)"]
    for number in range(curves):
        flow, head, best = 3 * 100 ** rng.random(), 10 * 12 ** rng.random(), rng.uniform(45, 80)
        for share in (0.2 + 0.13 * step for step in range(11)):
            q, h, efficiency = flow * share, head * (1.22 - 0.22 * share**2), best * share * (2 - share)
            figures = f"{q:.2f},{h:.2f},{efficiency:.2f},{q * h / 2.7 / efficiency:.4f},{1.5 + 1.5 * share**2:.2f}"
            rows.append(f"M{number},3500,{26.2 * head**0.5:.0f},{figures}")
    _write(folder / f"catalog-{curves}.csv", "\n".join(rows))
    text = _LINE + _PIPE.format(length=260, k=2) + f"pumps: [{{catalog: catalog-{curves}.csv}}]\n"
    return _write(folder / f"selection-{curves}.yaml", text)


def many_stations(folder: Path, count: int) -> Path:
    """Copies of the station, each with a main of another length."""
    text = STATION.read_text(encoding="utf-8")
    for number in range(count):
        _write(folder / "many" / f"station-{number}.yaml", text.replace("length: 900 m", f"length: {800 + number} m"))
    return folder / "many"
