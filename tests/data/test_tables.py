import pytest
from pytest import approx

from pumpspec.data import motors
from pumpspec.data.consumers import consumer_kinds, counted_things
from pumpspec.data.fittings import fitting_types
from pumpspec.data.materials import hazen_williams_c_by_age, materials
from pumpspec.data.names import data_file
from pumpspec.data.series import pipe_series
from tests.support import CV


@pytest.mark.parametrize("listing", [fitting_types, materials, pipe_series, consumer_kinds, counted_things])
def test_no_name_leads_to_another_entry(listing):
    assert len(list(listing())) > 1
    for entry in listing():
        assert all(listing().get(name) is entry for name in (entry.key, *entry.names.values(), *entry.aliases)), (
            entry.key
        )


def test_every_bore_is_its_outside_less_two_walls():
    assert sum(bool(size.wall) for series in pipe_series() for size in series.sizes) > 200
    for series in pipe_series():
        bores = [size.bore for size in series.sizes]
        assert bores == sorted(bores)
        lining = 0.0121 if series.material.key == "ductile_iron" else 0
        for size in (size for size in series.sizes if size.wall):
            assert -6e-4 < size.outside / 1000 - 2 * size.wall - size.bore < lining + 7.1e-4, (series.key, size)


@pytest.mark.parametrize("name", ["ductile_iron_k7", "ductile_iron_k9"])
def test_ductile_ratings_follow_from_the_least_wall(name):
    """EN 545: 420 MPa over a safety factor of 3, on the wall less its tolerance, and 64 bar at most."""
    sizes = pipe_series()[name].sizes
    assert len(sizes) > 5
    for size in sizes:
        wall = size.wall * 1000
        least = wall - (1.3 if wall <= 6 else 1.3 + size.nominal / 1000)
        assert size.rating / 1e5 == approx(min(64, 20 * least * 140 / (size.outside - least)), abs=1.1), size


def test_plastic_walls_follow_their_dimension_ratio():
    ratios = {"ppr_pn12": 11, "ppr_pn20": 7.4, "ppr_pn25": 6, "pex_sdr11": 11, "cpvc": 11}
    ratios |= {
        each.key: float(each.key.split("sdr")[1].replace("_", ".")) for each in pipe_series() if "pead" in each.key
    }
    assert any("pead" in name for name in ratios)
    for name, ratio in ratios.items():
        thick_walled = [size for size in pipe_series()[name].sizes if size.wall > 0.003]
        assert thick_walled, name
        for size in thick_walled:
            assert size.outside / size.wall / 1000 == approx(ratio, rel=0.04), (name, size)


@pytest.mark.parametrize(
    ("name", "inches", "length"),
    [("reducer", 0.75, 0.12), ("reducer", 1.25, 0.29), ("check_valve", 4, 8.4), ("foot_valve", 3, 20)],
)
def test_misprinted_lengths_are_corrected(name, inches, length):
    assert fitting_types()[name].equivalent_length("metal", inches) == length


# The customary table as transcribed from NP 68 (2016): a row per size, in inches.
CUSTOMARY_FITTINGS = (
    "elbow_90_long elbow_90 elbow_45 bend_90 bend_45 entrance entrance_projecting exit check_valve_vertical"
)
CUSTOMARY_LENGTHS = {
    0.75: (0.4, 0.7, 0.3, 0.4, 0.2, 0.2, 0.5, 0.5, 2.4),
    1: (0.5, 0.8, 0.4, 0.5, 0.2, 0.3, 0.7, 0.7, 3.2),
    1.25: (0.7, 1.1, 0.5, 0.6, 0.3, 0.4, 0.9, 0.9, 4),
    1.5: (0.9, 1.3, 0.6, 0.7, 0.3, 0.5, 1, 1, 4.8),
    2: (1.1, 1.7, 0.8, 0.9, 0.4, 0.7, 1.5, 1.5, 6.4),
    2.5: (1.3, 2, 0.9, 1, 0.5, 0.9, 1.9, 1.9, 8.1),
    3: (1.6, 2.5, 1.2, 1.3, 0.6, 1.1, 2.2, 2.2, 9.7),
    4: (2.1, 3.4, 1.5, 1.6, 0.7, 1.6, 3.2, 3.2, 12.9),
    5: (2.7, 4.2, 1.9, 2.1, 0.9, 2, 4, 4, 16.1),
    6: (3.4, 4.9, 2.3, 2.5, 1.1, 2.5, 5, 5, 19.3),
    8: (4.3, 6.4, 3, 3.3, 1.5, 3.5, 6, 6, 25),
    10: (5.5, 7.9, 3.8, 4.1, 1.8, 4.5, 7.5, 7.5, 32),
    12: (6.1, 9.5, 4.6, 4.8, 2.2, 5.5, 9, 9, 38),
    14: (7.3, 10.5, 5.3, 5.4, 2.5, 6.2, 11, 11, 45),
}


def metal_lengths(inches):
    return tuple(fitting_types()[name].equivalent_length("metal", inches) for name in CUSTOMARY_FITTINGS.split())


@pytest.mark.parametrize("inches", CUSTOMARY_LENGTHS)
def test_metal_lengths_are_the_customary_ones(inches):
    assert metal_lengths(inches) == CUSTOMARY_LENGTHS[inches]


def test_half_inch_lengths_are_the_customary_ones_but_for_a_longer_elbow():
    assert metal_lengths(0.5) == (0.3, 0.6, 0.2, 0.3, 0.2, 0.2, 0.4, 0.4, 1.6)


@pytest.mark.parametrize("table", ["pvc", "metal"])
def test_every_row_of_lengths_is_a_fitting_with_a_cell_per_size(table):
    rows = data_file("equivalent_lengths")[table]
    assert set(rows) - {kind.key for kind in fitting_types()} == {"sizes"}
    assert {len(row) for row in rows.values()} == {len(rows["sizes"])}


def line_with(method, fitting, series='steel_sch40, size: 6"'):
    return f"""pumpspec: 1
demand: {{flow: 100 m3/h}}
losses: {{fittings: {method}}}
suction: {{level: 1 m}}
discharge: {{level: 20 m, pipes: [{{series: {series}, length: 50 m, fittings: [{fitting}]}}]}}
"""


@pytest.mark.parametrize("name", ["elbow_90_long", "joelho 90° de raio longo", "Cotovelo 90º raio longo"])
@pytest.mark.parametrize(
    ("method", "same"),
    [
        ("equivalent_length", "equivalent_length: 3.4 m"),
        ("k", "k: 0.6"),
        # Darby at Re 228 800: 800/Re + 0.071 (1 + 4.2/6^0.3).
        ("three_k", "k: 0.2487"),
    ],
)
def test_long_radius_elbow_under_every_method(solve, name, method, same):
    tabled, given = (solve(line_with(method, each)) for each in (name, f"{{type: elbow_90, {same}}}"))
    assert tabled.design.head == approx(given.design.head, abs=1e-4)


def test_long_radius_elbow_has_no_length_in_pvc(refusal):
    assert "k: 0.6" in str(refusal(line_with("equivalent_length", "elbow_90_long", "pvc_soldavel, size: 110 mm")))


def test_c_by_bore_and_by_age():
    assert [materials()["pvc"].coefficients("hazen_williams", bore) for bore in (0.05, 0.051, 0.101)] == [
        (125,),
        (135,),
        (140,),
    ]
    assert hazen_williams_c_by_age(0.15, 15) == approx((110 + 93) / 2)
    assert hazen_williams_c_by_age(0.15, 31) is None


@pytest.mark.parametrize(
    ("rule", "power", "share"),
    [
        ("table", 2 * CV, 0.5),
        ("table", 2.001 * CV, 0.3),
        ("table", 20 * CV, 0.15),
        ("api_610", 21_999, 0.25),
        ("api_610", 22e3, 0.15),
        ("api_610", 55e3, 0.15),
        ("gasoline", 1e5, 0.5),
    ],
)
def test_reserve_steps(rule, power, share):
    assert motors.reserve(rule, power) == share


def test_motor_sizes_efficiencies_and_derating():
    assert motors.first_size("cv", 3 * CV * (1 + 1e-12)) == 3 * CV
    assert motors.first_size("iec", 316e3) is None
    assert motors.typical_efficiency(30 * CV, 60, 1750) == approx(0.936)
    assert motors.typical_efficiency(0.5 * CV, 60, 3500) is None
    assert motors.typical_efficiency(30 * CV, 60, 2400) is None
    assert [motors.derating(*site) for site in ((0, 293.15), (2250, 313.15), (4001, 313.15))] == [1, approx(0.92), None]
