"""Branched designs whose pump is selected from the `generic` family, and the same designs with that pump named."""

from pathlib import Path

import pumpspec
from benchmarks.workloads import with_outlets, write

_STATION = """\
pumpspec: 1
suction:
  level: {min: -2 m, max: 0 m}
  pipes: [{series: pvc_defofo, size: DN 200, length: 6 m, fittings: [foot_valve, bend_90]}]
discharge:
  pipes: [{series: pvc_defofo, size: DN 150, length: 200 m, fittings: [check_valve, gate_valve]}]
  branches:
"""


def five_tanks(folder: Path) -> Path:
    """Return a spec in which three pumps with `trim_to: auto` fill five tanks, each with a range of levels."""
    branches = "".join(
        f"    T{n}:\n"
        f"      pipes: [{{series: pvc_soldavel, size: 75 mm, length: {400 + 40 * n} m,"
        " fittings: [check_valve, exit]}]\n"
        f"      level: {{min: {30 - n} m, max: {32 - n} m}}\n"
        for n in range(5)
    )
    pumps = "demand: {flow: 90 m3/h}\npumps: [{catalog: generic, count: 3, trim_to: auto}]\n"
    return write(folder / "five-tanks.yaml", _STATION + branches + pumps)


def outlets_on_a_drive(folder: Path) -> Path:
    """Return a spec in which two pumps on a drive feed 20 outlets, each on its own branch, through a year's load."""
    branches = "".join(
        f"    O{n}:\n"
        f"      pipes: [{{series: pvc_soldavel, size: 40 mm, length: {40 + 5 * n} m}}]\n"
        f"      outlet: {{elevation: {10 + n % 4} m, flow: 4 m3/h, pressure: 20 mca}}\n"
        for n in range(20)
    )
    rows = ", ".join(f"{{flow: {share} %, hours: 1500 h}}" for share in (100, 85, 70, 55))
    pumps = f"control: {{by: speed}}\nenergy: {{load: [{rows}]}}\npumps: [{{catalog: generic, count: 2}}]\n"
    return write(folder / "drive.yaml", _STATION + branches + pumps)


def field_of_outlets(folder: Path) -> Path:
    """Return a spec in which one pump feeds 200 sprinklers."""
    text = with_outlets(folder, 10).read_text(encoding="utf-8")
    return write(folder / "field.yaml", text[: text.index("pumps:")] + "pumps: [{catalog: generic}]\n")


def with_its_pump_named(selecting: Path) -> Path:
    """Return a copy of a spec that names the pump which the spec selects."""
    model = pumpspec.solve(pumpspec.load(selecting)).pumps[0].model
    assert model, f"{selecting} selects no pump"
    text = selecting.read_text(encoding="utf-8").replace("catalog: generic", f"catalog: generic, model: {model}")
    return write(selecting.with_stem(f"{selecting.stem}-named"), text)
