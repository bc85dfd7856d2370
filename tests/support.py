"""Specs that many tests start from."""

from functools import cache
from importlib import import_module
from pathlib import Path

import pytest

import pumpspec

ROOT = Path(__file__).parent.parent
SPECS = ROOT / "specs"
EXAMPLES = sorted(path for path in SPECS.iterdir() if path.suffix in (".yaml", ".toml") and path.name[0] != "_")
HOUR, CV, G = 3600, 735.49875, 9.80665

LINE = """\
pumpspec: 1
demand:
  flow: 6 m3/h
suction:
  level: -2 m
discharge:
  level: 18 m
  pipes:
    - series: pvc_soldavel
      size: 40 mm
      length: 35 m
      fittings: [check_valve, exit]
pumps:
  - efficiency: 55 %
"""

# Simple enough to solve by hand: H = 60 - 0.001 Q², η = 1.6 Q - 0.008 Q² (80 % at 100 m³/h), NPSHr = 2 + 0.0002 Q².
PARABOLA = (
    "curve: {polynomial: {flow_unit: m3/h, max_flow: 180 m3/h, head: [60, 0, -0.001],"
    " efficiency: [0, 1.6, -0.008], npsh_required: [2, 0, 0.0002]}}"
)
# H = 30 + 0.002 Q², which crosses that pump at 100 m³/h and 50 m.
SYSTEM = "pumpspec: 1\nfluid: {density: 1000 kg/m3}\nsystem: {static_head: 30 m, loss: 20 m, at_flow: 100 m3/h}\n"


@cache
def example(name):
    """Return the results of the spec with this file name in `specs/`. They are solved once, and shared by the tests."""
    return pumpspec.solve(pumpspec.load(SPECS / name))


def tiered(*values, is_quick, id=None):
    """Return one case of a parametrised test, which is left to the fuller tier unless it `is_quick`."""
    return pytest.param(*values, marks=() if is_quick else pytest.mark.full, id=id)


def every_example(quick):
    """Parametrise a slow test over each example's `path`. Only those named in `quick` are in the quick tier."""
    assert set(quick) <= {path.name for path in EXAMPLES}
    cases = [tiered(path, is_quick=path.name in quick, id=path.name) for path in EXAMPLES]
    return pytest.mark.parametrize("path", cases)


def on_system(pump="", rest=""):
    return f"{SYSTEM}pumps: [{{{PARABOLA}{', ' * bool(pump)}{pump}}}]\n{rest}\n"


def statuses(results):
    return {name: check.status for name, check in results.checks.items()}


def needs_engine(name):
    """Without Pango, WeasyPrint raises an OSError, which `pytest.importorskip` lets through."""
    try:
        import_module(name)
    except (ImportError, OSError):
        pytest.skip(f"{name} cannot be loaded")
