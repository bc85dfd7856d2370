"""Compares our results with the published figures in `published.toml`."""

import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pumpspec
from pumpspec.results.paths import lookup
from pumpspec.units import from_si

_HERE = Path(__file__).parent
CASES: list[dict[str, Any]] = tomllib.loads((_HERE / "published.toml").read_text(encoding="utf-8"))["case"]


class Figure(NamedTuple):
    """One result as it was published and as we compute it, both in `unit`. `tolerance` is a fraction."""

    path: str
    published: float
    ours: float
    unit: str
    tolerance: float


def figures_of(case: dict[str, Any]) -> list[Figure]:
    """Solve one of `CASES`, and return its figures."""
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder, "case.yaml")
        spec.write_text("pumpspec: 1\n" + case["spec"].replace("{specs}", (_HERE.parent / "specs").as_posix()), "utf-8")
        results = pumpspec.solve(pumpspec.load(spec))
    return [
        Figure(path, value, from_si(lookup(results, path), unit), unit, percent / 100)
        for path, value, unit, percent in case["figures"]
    ]


def _lines() -> Iterator[str]:
    for case in CASES:
        yield from ("", f"### {case['title']}", *(["", case["note"]] if "note" in case else []))
        yield from ("", "| Result | Published | Ours | Difference |", "|---|---|---|---|")
        for path, published, ours, unit, _ in figures_of(case):
            shown = f"{ours:.2f}" if ours > 1000 else f"{ours:.4g}"
            suffix = f" {unit}" if unit else ""
            yield f"| `{path}` | {published:g}{suffix} | {shown}{suffix} | {abs(ours / published - 1):.2%} |"


def validation_tables() -> str:
    """Return a Markdown table for each published case."""
    return "\n".join(_lines()) + "\n"
