"""The formulas against publications, hand calculations and other solvers, and the examples in their docstrings."""

import doctest
import importlib
import inspect
import re
from pathlib import Path

import numpy as np
import pytest
from fluids.friction import Colebrook
from pytest import approx

import pumpspec
from pumpspec.physics import curves, losses, power, properties, surge, viscosity
from pumpspec.tracing.formula import Computed, Formula
from pumpspec.tracing.numbers import found
from pumpspec.tracing.symbols import KINDS
from pumpspec.units import BASE_UNITS

PACKAGE = Path(pumpspec.__file__).parent
SOURCES = {path: path.read_text(encoding="utf-8") for path in sorted(PACKAGE.rglob("*.py"))}
LAYOUT = re.compile(
    r"Return [^\n]+\.\n\n(.+\n\n)?Units: (?P<units>.+)\nRange: .+\nSource: .+\nExample: .+\n\n>>> (?P<example>.+)",
    re.DOTALL,
)


def modules_containing(text):
    """Import the modules of the package whose source contains a text."""
    names = (path.relative_to(PACKAGE.parent).with_suffix("").parts for path in SOURCES if text in SOURCES[path])
    return [importlib.import_module(".".join(parts).removesuffix(".__init__")) for parts in names]


def find_formulas():
    """Return every formula that a module of the package holds, by its full name."""
    values = (value for module in modules_containing("tracing.formula") for value in vars(module).values())
    return {f"{value.__module__}.{value.__name__}": value for value in values if isinstance(value, Formula)}


def run_examples(example):
    """Run one docstring's examples, and fail with doctest's report if any gives another result."""
    report = []
    results = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert results.attempted > 0
    assert results.failed == 0, "".join(report)


FORMULAS = find_formulas()


def test_every_declared_formula_is_found():
    declared = sum(len(re.findall(r"^\s*@formula\(", source, re.MULTILINE)) for source in SOURCES.values())
    assert len(FORMULAS) == declared
    assert declared >= 160


@pytest.mark.parametrize("name", FORMULAS)
def test_a_formula_states_its_units_range_and_source(name):
    formula = FORMULAS[name]
    parts = LAYOUT.fullmatch(inspect.cleandoc(formula.__doc__))
    assert parts, "expected a sentence, and then Units:, Range:, Source: and Example:"
    assert f"{formula.__name__}(" in parts["example"]
    clauses = " ".join(parts["units"].split()).split("; ")
    subjects = {symbol: symbol for symbol in formula.parameters} | {"the result": formula.result}
    for subject, symbol in subjects.items():
        unit = BASE_UNITS[KINDS[symbol]]
        stated = rf"\b{subject}\b.* in {re.escape(unit)}(?![\w/·])" if unit else rf"\b{subject}\b"
        assert any(re.search(stated, clause) for clause in clauses), f"Units: should give {subject} {unit}"


@pytest.mark.parametrize("name", FORMULAS)
def test_a_formula_gives_the_result_of_its_example(name):
    formula = FORMULAS[name]
    namespace = dict(vars(importlib.import_module(formula.__module__)))
    run_examples(doctest.DocTestParser().get_doctest(formula.__doc__, namespace, name, None, 0))


def test_the_examples_in_other_docstrings():
    docstrings = (test for module in modules_containing(">>> ") for test in doctest.DocTestFinder().find(module))
    examples = [test for test in docstrings if test.examples and test.name not in FORMULAS]
    assert len(examples) >= 3
    for example in examples:
        run_examples(example)


@pytest.mark.parametrize(
    ("celsius", "vapor_kpa", "weight_kgf"),
    [(15, 1.707, 999), (25, 3.159, 997), (60, 19.895, 983), (100, 101.367, 958), (110, 143.314, 951)],
)
def test_water_against_henn(celsius, vapor_kpa, weight_kgf):
    density, _, vapor = properties.water(273.15 + celsius)
    assert (density, vapor / 1000) == approx((weight_kgf, vapor_kpa), rel=0.004)


@pytest.mark.parametrize(("altitude", "mca"), [(0, 10.33), (600, 9.58), (1000, 9.12), (2000, 8.08)])
def test_atmosphere_against_schneiders_table(altitude, mca):
    pressure = properties.atmospheric_pressure(altitude)
    assert pressure / 9806.65 == approx(mca, rel=0.015)
    assert properties.pressure_altitude(pressure) == approx(altitude, abs=0.01)


@pytest.mark.parametrize(("reynolds", "relative"), [(4000, 0), (1e5, 1e-3), (1e7, 0.03)])
def test_turbulent_friction_against_another_solver(reynolds, relative):
    assert losses.friction_factor(reynolds, relative, 1) == approx(Colebrook(reynolds, relative), rel=1e-8)


@pytest.mark.parametrize("reynolds", [2000, 4000])
def test_friction_has_no_step(reynolds):
    below, above = (losses.friction_factor(reynolds + step, 1e-4, 0.1) for step in (-1e-6, 1e-6))
    assert below == approx(above, rel=1e-7)


@pytest.mark.parametrize(
    ("b", "c_q", "c_eta"), [(1.5, 0.9993, 0.9711), (5, 0.9482, 0.7655), (20, 0.686, 0.274), (40, 0.4839, 0.0764)]
)
def test_hi_factors_against_their_table(b, c_q, c_eta):
    assert (viscosity.flow_factor(b), viscosity.efficiency_factor(b)) == approx((c_q, c_eta), abs=6e-5)


def test_hand_calculations():
    assert losses.flamant(1, 0.000135, 0.0625) == approx(4 * 0.000135 * 32)
    assert losses.fair_whipple_hsiao_smooth(1e-4, 0.01) == approx(0.000859 * 10**2.5)
    assert losses.valve_loss(63 / 3600, 1, 63, 9.80665) == approx(10.197, abs=1e-3)
    assert losses.three_k(100, 800, 0.14, 4, 0.0254) == approx(8.7)
    assert power.present_value_factor(0.1, 20) == approx(8.514, abs=1e-3)
    assert [surge.slope_coefficient(head, 100) for head in (10, 20, 30, 40, 90)] == approx([1, 1, 0.5, 0, 0])


def test_one_definition_serves_floats_arrays_and_traces():
    assert losses.velocity(np.array([np.pi, 2 * np.pi]), 2) == approx([1, 2])
    assert type(losses.velocity(np.pi, found("D", 2, "count"))) is float
    traced = losses.velocity(found("Q", np.pi, "count"), found("D", 2, "count"))
    assert traced == 1
    assert isinstance(traced.origin, Computed)


def test_few_points_give_the_curve_through_them():
    two = curves.through("H_0", [0.01, 0.02], [39, 36], "pchip", None)
    assert two.coefficients == approx((40, 0, -10_000))
    three = curves.through("H_0", [0, 0.01, 0.02], [40, 41, 38], "pchip", None)
    assert (three.peak_flow, three.at(0.005)) == approx((0.0075, 41))
    assert not three.covers(0.021)


def test_a_fit_is_held_to_the_shut_off_point():
    flows = [q / 3600 for q in (0, 75.6, 122.4, 154.8, 176.4, 190.8)]
    fit = curves.through("H_0", flows, [70, 60, 50, 40, 30, 20], "quadratic", None)
    # As the exercise prints it, for Q in m³/h.
    assert fit.printed == approx((70, -0.01339, -0.00125), abs=5e-6)


def test_a_parabola_that_strays_from_its_three_points_is_not_used():
    # The parabola through these dips to 0.4 m.
    curve = curves.through("NPSH_0", [10, 40, 45], [2, 3, 5], "pchip", None)
    assert all(2 <= curve.at(flow) <= 3 for flow in range(10, 41))
