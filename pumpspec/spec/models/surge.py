"""The `surge` section: the power failure that is simulated, and the devices that protect the line from it."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pumpspec.messages import msg
from pumpspec.spec import limits
from pumpspec.spec.diagnostics import Problem
from pumpspec.spec.models.base import REQUIRED, Section, assumed, at_most, key
from pumpspec.spec.values.fields import number, quantity, word_or

_Distance = Annotated[float, quantity("x", "length", 0, 1e7)]


class AirVessel(Section):
    """A closed vessel whose cushion of air feeds the line and damps the surge after the pumps stop."""

    air_volume: Annotated[float | Literal["auto"], word_or(("auto",), quantity("V_a", "volume", 1e-4, 1e4))] = key(
        "Its air while the base case runs; `auto` is the least, within 5 %, with which `surge` passes in every case.",
        "auto",
        REQUIRED,
    )
    total_volume: Annotated[float, quantity("V_ves", "volume", 1e-4, 1e5)] | None = key(
        "Of a given vessel, to verify that it does not empty.", "3 m3", shown="1.2 × the most air"
    )
    exponent: Annotated[float, number("n_g", 1, 1.4)] = key(
        "Of the gas law.", 1.3, assumed("air_vessel.exponent", "n_g", 1.2), shown="1.2"
    )
    diameter: Annotated[float, quantity("D_v", "diameter", 0.003, 6)] | None = key("Bore of its connection.", "150 mm")
    k_out: Annotated[float, number("K_out", 0, 1e5)] = key(
        "Loss coefficient out of the vessel, on the velocity in its connection.", 2.5, 0.0, shown="0"
    )
    k_in: Annotated[float, number("K_in", 0, 1e5)] = key("The same, into the vessel.", 120, 0.0, shown="0")
    distance: _Distance | None = key(
        "From the start of the discharge. Required with a submersible pump.", "80 m", shown="after the check valves"
    )

    def problems(self) -> Iterator[Problem]:
        if self.k_out or self.k_in:
            yield from self.needs(msg("`k_out` and `k_in` act on the velocity in the connection"), "diameter")
        yield from self.only_with(self.air_volume != "auto", msg("a given `air_volume`"), "total_volume")
        if self.air_volume != "auto" and self.total_volume and self.total_volume <= self.air_volume:
            message = msg("is not above `air_volume`, so the vessel holds no liquid")
            yield Problem(message, msg("give the volume of the whole vessel"), ("total_volume",))


class OneWayTank(Section):
    """An open tank that feeds the line through a check valve when the head there falls below the tank's level."""

    distance: _Distance = key("From the start of the discharge.", "1200 m", REQUIRED)
    level: Annotated[float, quantity("z_t", "length", -6000, 7000)] = key(
        "Elevation of its liquid. It is dry when that falls to the pipe.", "73 m", REQUIRED
    )
    area: Annotated[float, quantity("A_t", "area", 1e-3, 1e5)] | None = key("Of its surface.", "3 m2")
    diameter: Annotated[float, quantity("D_t", "length", 0.03, 300)] | None = key("Instead of `area`.", "2 m")

    def problems(self) -> Iterator[Problem]:
        yield from self.exactly_one("area", "diameter")


class Surge(Section):
    """The `surge` section."""

    stopping_time: Annotated[float, quantity("T_s", "time", 0, 3600)] | None = key(
        "The pumps' flow falls in a straight line over this time.", "8 s", shown="the pumps run down on their inertia"
    )
    duration: Annotated[float, quantity("t_sim", "time", 0.01, 3600)] | None = key(
        "How long to simulate.", "120 s", shown="until the envelopes stop growing"
    )
    pressure_factor: Annotated[float, number("k_p", 0.1, 2)] = key(
        "The peak allowed, over the pipe's rating.", 1.2, 1.0, shown="1"
    )
    min_pressure: Annotated[float, quantity("p_low", "gauge pressure", -1e5, 1e7)] = key(
        "The gauge pressure under which `surge` warns.", "-2 mca", 0.0, shown="0 mca"
    )
    air_vessel: AirVessel | None = key(
        "A vessel with a cushion of air, after the check valves.", {"air_volume": "auto"}
    )
    one_way_tanks: Annotated[tuple[OneWayTank, ...], at_most(limits.ONE_WAY_TANKS, msg("tanks"))] = key(
        "Open tanks that feed the line through a check valve.",
        [{"distance": "1200 m", "level": "73 m", "area": "3 m2"}],
        (),
    )
    air_valves: Annotated[tuple[_Distance, ...], at_most(limits.AIR_VALVES, msg("air valves"))] = key(
        "Their distances from the start of the discharge.", ["1200 m"], ()
    )

    def problems(self) -> Iterator[Problem]:
        distances_by_key = {
            "air_valves": self.air_valves,
            "one_way_tanks": [tank.distance for tank in self.one_way_tanks],
        }
        for name, distances in distances_by_key.items():
            for index, distance in enumerate(distances):
                if distance in distances[:index]:
                    message = msg("repeats the distance of an earlier one")
                    yield Problem(message, msg("list each place once"), (name, index))
