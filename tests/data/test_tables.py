import pytest
from pytest import approx

from pumpspec.data import motors
from pumpspec.data.consumers import consumer_kinds, counted_things
from pumpspec.data.fittings import fitting_types
from pumpspec.data.materials import hazen_williams_c_by_age, materials
from pumpspec.data.series import pipe_series
from tests.support import CV


@pytest.mark.parametrize("listing", [fitting_types, materials, pipe_series, consumer_kinds, counted_things])
def test_no_name_leads_to_another_entry(listing):
    for entry in listing():
        assert all(listing().get(name) is entry for name in (entry.key, *entry.names.values(), *entry.aliases)), (
            entry.key
        )


def test_every_bore_is_its_outside_less_two_walls():
    for series in pipe_series():
        bores = [size.bore for size in series.sizes]
        assert bores == sorted(bores)
        lining = 0.0101 if series.material.key == "ductile_iron" else 0
        for size in series.sizes:
            assert -6e-4 < size.outside / 1000 - 2 * size.wall - size.bore < lining + 6e-4, (series.key, size)


@pytest.mark.parametrize(
    ("name", "inches", "length"),
    [("reducer", 0.75, 0.12), ("reducer", 1.25, 0.29), ("check_valve", 4, 8.4), ("foot_valve", 3, 20)],
)
def test_misprinted_lengths_are_corrected(name, inches, length):
    assert fitting_types()[name].equivalent_length("metal", inches) == length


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
