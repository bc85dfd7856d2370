"""Resolves what a design takes as given: the site, the liquid, the vessels and the pump house."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Annotated, NamedTuple

from pumpspec.physics import heads
from pumpspec.physics.demand import flow_per_pump
from pumpspec.physics.properties import pressure_altitude
from pumpspec.physics.pumps import head_per_pump
from pumpspec.spec.diagnostics import KeyPath, path_text
from pumpspec.spec.models.control import Control
from pumpspec.spec.models.lines import Levels
from pumpspec.spec.models.pumps import Pump
from pumpspec.spec.models.root import Spec
from pumpspec.spec.reading.nodes import Scalar, locate
from pumpspec.spec.rules.liquid import air_pressure, liquid_properties, surface_pressures
from pumpspec.spec.rules.sections import sides
from pumpspec.stages.published import Published
from pumpspec.tracing.formula import total
from pumpspec.tracing.numbers import called, found, tabled

_WATER_BULK_MODULUS = 2.2e9  # Pa
# IAPWS's formulation of 2008 gives 1025 kg/m³ and a speed of sound of 1521 m/s at 20 °C.
_SEA_WATER_BULK_MODULUS = 2.37e9  # Pa
_TEMPERATURE_TOLERANCE = 0.01  # K
_PROPERTIES = ("density", "specific_weight", "relative_density", "viscosity", "vapor_pressure")


@dataclass(frozen=True)
class SiteConditions:
    """The air and gravity at the site. `ambient_temperature` is in K, and the mains `frequency` in Hz."""

    atmospheric_pressure: Annotated[float, Published("Absolute pressure of the air, Pa.")]
    gravity: Annotated[float, Published("Acceleration of gravity, m/s².")]
    altitude: Annotated[float, Published("As given, or where the standard atmosphere has the given pressure, m.")]
    ambient_temperature: float
    frequency: float


@dataclass(frozen=True)
class Liquid:
    """The liquid's properties at its pumping `temperature`, which is in K."""

    density: Annotated[float, Published("kg/m³.")]
    specific_weight: Annotated[float, Published("N/m³.")]
    kinematic_viscosity: Annotated[float, Published("m²/s.")]
    vapor_pressure: Annotated[float | None, Published("Absolute, Pa.")]
    bulk_modulus: Annotated[float | None, Published("Pa.")]
    temperature: float
    # The names of the given properties that a scenario keeps, although it changes the liquid or its temperature.
    inherited: tuple[str, ...]
    # The vapour pressure is one of those, and the scenario's liquid may be more volatile than it says.
    doubtful_vapor_pressure: bool


@dataclass(frozen=True)
class LiquidSurface:
    """The liquid's surface in a tank or a closed vessel.

    `pressures` holds the absolute pressure over the liquid, in Pa: one value, or the two ends of a band with the base
    case's first. `at_other_pressure` selects the second.
    """

    levels: Levels
    pressures: tuple[float, ...]
    is_closed: bool
    at_other_pressure: bool = False

    @property
    def pressure(self) -> float:
        return self.pressures[1 if self.at_other_pressure else 0]


class Train(NamedTuple):
    """Pumps that the same liquid passes through, one after another. A station is one or more trains side by side.

    `pumps` holds the index of each entry in it, and how many of that entry's pumps follow one another. A train has
    `copies` of itself in parallel. So an entry of three parallel pumps is a train of one pump, with three copies.
    """

    pumps: tuple[tuple[int, float], ...]
    copies: int

    @property
    def first(self) -> int:
        """Return the index of the entry whose pump draws from the suction."""
        return self.pumps[0][0]

    @property
    def length(self) -> float:
        """Return the number of pumps that follow one another."""
        return sum(count for _, count in self.pumps)


@dataclass(frozen=True)
class PumpHouse:
    """The station's pumps: the elevation of their `axis` in m, their arrangement and their control.

    Each of the `entries` is one item of the spec's `pumps`, and stands for one or more identical pumps.
    """

    axis: float
    in_series: bool
    entries: tuple[Pump, ...]
    control: Control | None

    @property
    def drive(self) -> Control | None:
        """Return the control if it is a variable-speed drive, and otherwise None."""
        return self.control if self.control and self.control.by == "speed" else None

    @cached_property
    def count(self) -> float:
        """Return the number of duty pumps, without the standby ones. A spec with no pump counts as one."""
        return total("n_p", [pump.count for pump in self.entries]) if self.entries else found("n_p", 1, "count")

    @cached_property
    def duty_set(self) -> tuple[int, ...]:
        """Return the number of duty pumps of each entry."""
        return tuple(int(pump.count) for pump in self.entries)

    @property
    def has_submersible(self) -> bool:
        return any(pump.submersible for pump in self.entries)

    def trains(self, running: Sequence[int] | None = None) -> list[Train]:
        """Return the trains that work when this many pumps of each entry run; by default, all those on duty."""
        counts = [(index, count) for index, count in enumerate(running or self.duty_set) if count]
        if self.in_series and counts:
            return [Train(tuple((index, self.running_count(index, count)) for index, count in counts), 1)]
        return [Train(((index, 1),), count) for index, count in counts]

    def train_of(self, entry: int) -> Train:
        """Return the train that an entry's pumps are in, with all the duty pumps running."""
        return next(train for train in self.trains() if entry in dict(train.pumps))

    def identical_pumps(self, entry: int) -> tuple[int, float]:
        """Return how many of an entry's duty pumps stand side by side, and how many follow one another."""
        train = self.train_of(entry)
        return train.copies, dict(train.pumps)[entry]

    def running_count(self, entry: int, count: int) -> float:
        """Return a number of running pumps of an entry, traced to the spec's `count`."""
        on_duty = self.entries[entry].count
        return on_duty if on_duty == count else found("n_p", count, "count", on_duty)

    def in_parallel(self, running: Sequence[int] | None = None) -> int:
        """Return among how many paths the station's flow divides, which is at least one."""
        return sum(train.copies for train in self.trains(running)) or 1

    @property
    def installed_side_by_side(self) -> float:
        """Return how many paths through the pumps are built side by side, with those of the standby pumps."""
        return 1 if self.in_series else sum(pump.count + pump.standby for pump in self.entries)

    @cached_property
    def in_line(self) -> float:
        """Return through how many duty pumps the liquid passes, one after another."""
        return self.count if self.in_series else 1

    @cached_property
    def running_sets(self) -> list[tuple[int, ...]]:
        """Return every way in which the duty pumps can run, as a count for each entry, starting with all of them.

        Pumps in series run together or not at all.
        """
        if self.in_series:
            return [self.duty_set]
        return [counts for counts in product(*(range(count, -1, -1) for count in self.duty_set)) if any(counts)]

    def head_of_one(self, head: float) -> float:
        """Return the head of each duty pump, in m, if those in series share the station's `head` equally."""
        return head if self.in_line == 1 else head_per_pump(head, self.in_line)

    def share(self, flow: float) -> float:
        """Return the flow through each duty pump, in m³/s, if those in parallel share the station's `flow` equally."""
        return flow if self.in_series or self.count == 1 else flow_per_pump(flow, self.count)


@dataclass(frozen=True, eq=False)
class Conditions:
    """The givens of the base case, or of the named `scenario`. The `vessels` are keyed by their spec path.

    `scenario_keys` has the path of each value and list that the scenario states itself, rather than inherits.
    """

    scenario: str | None
    site: SiteConditions
    liquid: Liquid
    house: PumpHouse
    vessels: dict[str, LiquidSurface]
    scenario_keys: frozenset[KeyPath] = frozenset()

    @property
    def separation(self) -> float:
        """Return the gauge pressure, in Pa, at which the liquid column separates.

        It is the vapour pressure or, where that is not known, a perfect vacuum.
        """
        return (self.liquid.vapor_pressure or 0) - self.site.atmospheric_pressure

    def at_each_pressure(self) -> list["Conditions"]:
        """Return the conditions for every combination of the ends of the pressure bands, starting with these."""
        variants = [self]
        for path, vessel in self.vessels.items():
            if len(vessel.pressures) > 1:
                other_end = {path: replace(vessel, at_other_pressure=True)}
                variants += [replace(variant, vessels=variant.vessels | other_end) for variant in variants]
        return variants

    def surface_head(self, path: str, level: float | None) -> float:
        """Return the piezometric head, in m, of the vessel at `path` when its liquid stands at `level`."""
        vessel = self.vessels[path]
        symbol = "H_zs" if path == "suction" else "H_zd"
        if level is not None and not vessel.is_closed:
            return called(symbol, level)
        head = heads.surface_head(level, vessel.pressure, self.site.atmospheric_pressure, self.liquid.specific_weight)
        return called(symbol, head)


def typed_at(spec: Spec, *keys: str) -> str | None:
    """Return the path at which the file states the value under these keys; None if it is absent or is a list.

    A scenario gives the base case's path for a value that it inherits, and a path under `scenarios` for its own.
    """
    _, node, reached = locate(spec.document.root, keys)
    return node.path if isinstance(node, Scalar) and reached == keys else None


def _inherited_properties(spec: Spec, base: Spec) -> tuple[str, ...]:
    """Return the given properties that a scenario keeps although it changes the liquid or its temperature."""
    same_liquid = spec.fluid.is_same_liquid(base.fluid)
    if same_liquid and abs(spec.fluid.temperature - base.fluid.temperature) < _TEMPERATURE_TOLERANCE:
        return ()
    inherited = []
    for name in spec.fluid.present(*_PROPERTIES):
        path = typed_at(spec, "fluid", name)
        # A list of viscosity points has no path. It holds at every temperature, but not for another liquid.
        still_holds = path is None and same_liquid
        if path == typed_at(base, "fluid", name) and not still_holds:
            inherited.append(name)
    return tuple(inherited)


def _liquid(spec: Spec, base: Spec) -> Liquid:
    fluid = spec.fluid
    bulk_modulus = fluid.bulk_modulus
    if bulk_modulus is None and fluid.is_water:
        bulk_modulus = tabled("K_b", _SEA_WATER_BULK_MODULUS if fluid.salinity else _WATER_BULK_MODULUS, "typical")
    inherited = _inherited_properties(spec, base)
    may_be_more_volatile = fluid.temperature > base.fluid.temperature or not fluid.is_same_liquid(base.fluid)
    return Liquid(
        *liquid_properties(fluid, spec.site.gravity),
        bulk_modulus=bulk_modulus,
        temperature=fluid.temperature,
        inherited=inherited,
        doubtful_vapor_pressure="vapor_pressure" in inherited and may_be_more_volatile,
    )


def properties(spec: Spec, base: Spec) -> Conditions:
    """Return the conditions of a spec. `base` is the spec that a scenario varies, or else `spec` itself."""
    stated = spec.site
    atmosphere = air_pressure(stated)
    altitude = pressure_altitude(atmosphere) if stated.atmospheric_pressure else stated.altitude
    site = SiteConditions(atmosphere, stated.gravity, altitude, stated.ambient_temperature, stated.frequency)
    liquid = _liquid(spec, base)
    vessels = {}
    for path, side in sides(spec):
        if side.level:
            pressures = surface_pressures(path, side, atmosphere, liquid.vapor_pressure)
            vessels[path_text(path)] = LiquidSurface(side.level, pressures, side.is_closed)
    house = PumpHouse(spec.station.elevation, spec.station.arrangement == "series", spec.pumps, spec.control)
    return Conditions(spec.document.scenario, site, liquid, house, vessels, spec.document.scenario_keys)
