"""The specs and catalogues that the benchmarks run on."""

import math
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


def write(path: Path, text: str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def with_pipes(folder: Path, count: int) -> Path:
    pipes = "".join(_PIPE.format(length=90 / count, k=36 / count) for _ in range(count))
    return write(folder / f"pipes-{count}.yaml", _LINE + pipes + _PUMP)


def with_cases(folder: Path, scenarios: int) -> Path:
    """Return a spec with the station's 16 cases, once for the base and once for each scenario."""
    extra = "".join(f"  s{n}: {{fluid: {{temperature: {10 + n} °C}}}}\n" for n in range(scenarios))
    text = f"pumpspec: 1\nextends: {STATION}\nscenarios:\n  demanda_futura: null\n{extra}"
    return write(folder / f"cases-{scenarios}.yaml", text)


def with_catalog(folder: Path, curves: int, kind: str = "spread") -> Path:
    """Return a spec that selects among seeded parabolic pumps of 11 points.

    `spread` ones have best points from 3 to 300 m³/h and from 10 to 120 m. Those `near` the duty all meet it, and so
    would those that `cavitate`.
    """
    rng, suction = random.Random(1), 8 if kind == "cavitate" else 1.5
    rows = ["model,speed (rpm),impeller (mm),flow (m3/h),head (m),efficiency (%),power (cv),npsh required (m)"]
    for number in range(curves):
        flow, head, best = 3 * 100 ** rng.random(), 10 * 12 ** rng.random(), rng.uniform(45, 80)
        if kind != "spread":
            flow, head, best = rng.uniform(31, 34), rng.uniform(54, 57), rng.uniform(68, 72)
        for share in (0.2 + 0.13 * step for step in range(11)):
            q, h, efficiency = flow * share, head * (1.22 - 0.22 * share**2), best * share * (2 - share)
            figures = f"{q:.2f},{h:.2f},{efficiency:.2f},{q * h / 2.7 / efficiency:.4f},{suction + 1.5 * share**2:.2f}"
            rows.append(f"M{number},3500,{26.2 * head**0.5:.0f},{figures}")
    write(folder / f"{kind}-{curves}.csv", "\n".join(rows))
    text = _LINE + _PIPE.format(length=90, k=36) + f"pumps: [{{catalog: {kind}-{curves}.csv}}]\n"
    return write(folder / f"{kind}-{curves}.yaml", text)


def many_stations(folder: Path, count: int) -> Path:
    """Return a folder of copies of the station, each with a main of another length."""
    text = STATION.read_text(encoding="utf-8")
    for number in range(count):
        write(folder / "many" / f"station-{number}.yaml", text.replace("length: 900 m", f"length: {800 + number} m"))
    return folder / "many"


def with_sized_vessel(folder: Path) -> Path:
    return write(
        folder / "vessel.yaml", f"pumpspec: 1\nextends: {STATION}\nsurge: {{air_vessel: {{air_volume: auto}}}}\n"
    )


def with_outlets(folder: Path, laterals: int) -> Path:
    """Return a spec for a field of laterals of 20 sprinklers, each of its own length, on one manifold."""
    branches = "".join(
        f"    L{n}:\n      pipes: [{{series: pvc_soldavel, size: 40 mm, length: {100 + n % 10} m}}]\n"
        f"      outlet: {{elevation: {28 + n % 3} m, flow: {1500 / laterals:g} L/h, pressure: 10 mca, count: 20}}\n"
        for n in range(laterals)
    )
    line = _LINE.replace("demand: {flow: 30 m3/h}\n", "").replace("  level: 38 m\n", "")
    return write(
        folder / f"outlets-{laterals}.yaml", f"{line}{_PIPE.format(length=20, k=2)}  branches:\n{branches}{_PUMP}"
    )


def with_profile(folder: Path, points: int) -> Path:
    """Return a spec whose main is surveyed over a rolling hillside of 2 km."""
    shares = (n / (points - 1) for n in range(points))
    rows = "".join(f"{2000 * x:.2f},{25 * x + 3 * math.sin(20 * x):.3f}\n" for x in shares)
    write(folder / f"profile-{points}.csv", f"distance (m),elevation (m)\n{rows}")
    pipe = f"    - {{series: pvc_defofo, size: DN 150, profile: {{file: profile-{points}.csv}}}}\n"
    return write(folder / f"profile-{points}.yaml", _LINE + pipe + _PUMP)


def with_blank_line(folder: Path) -> Path:
    """Return a spec with 40 KB of a tab and spaces, on which a careless pattern is quadratic."""
    return write(folder / "blank.yaml", with_pipes(folder, 1).read_text(encoding="utf-8") + f"#\t{' ' * 40_000}x\n")
