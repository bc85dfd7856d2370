"""One installation with its pumps, run through every case."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pumpspec.physics.pumps import head_per_pump
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.models.pumps import Pump, ViscosityCorrection
from pumpspec.spec.models.root import Spec
from pumpspec.stages import correction
from pumpspec.stages.cases import Case, design_point_case, pumped_case, running_sets, unpumped_case
from pumpspec.stages.correction import Factors
from pumpspec.stages.demand import duty_count
from pumpspec.stages.installation import Installation
from pumpspec.stages.pump_unit import PumpUnit, install
from pumpspec.stages.system_curve import System, SystemPoint, systems
from pumpspec.stages.water_curves import WaterCurves


@dataclass(frozen=True, eq=False)
class Study:
    """`units` has None for an entry with no curve. `design` is the base system at the design flow."""

    installation: Installation
    units: tuple[PumpUnit | None, ...]
    cases: tuple[Case, ...]
    design: SystemPoint | None
    duty_factors: Factors | None

    @property
    def spec(self) -> Spec:
        return self.installation.spec

    @property
    def base(self) -> Case:
        return self.cases[0]

    @property
    def running_units(self) -> list[PumpUnit]:
        return [unit for unit in self.units if unit and unit.has_curves]

    @property
    def is_solved(self) -> bool:
        """There are pumps, and every one has curves to run on."""
        return bool(self.units) and len(self.running_units) == len(self.units)

    def units_in(self, case: Case) -> list[PumpUnit]:
        return [unit for unit in self.running_units if case.running[unit.index]]


def duty_factors(installation: Installation, design: SystemPoint | None, *, always: bool = False) -> Factors | None:
    """The viscosity factors that follow from the duty alone; with `always`, HI 9.6.7's even under the threshold."""
    spec, viscosity = installation.spec, installation.liquid.kinematic_viscosity
    entry = spec.pumps[0] if spec.pumps else Pump.model_construct()
    settings = ViscosityCorrection.model_construct() if always else entry.viscosity_correction
    if design is None or design.head <= 0 or not (always or correction.applies(settings, viscosity)):
        return None
    count = duty_count(spec)
    head = head_per_pump(design.head, count) if installation.in_series and count > 1 else design.head
    return correction.duty_factors(settings, viscosity, design.pump_flow, head, entry.stages)


def design_point(system: System) -> SystemPoint | None:
    """Refuses a duty that needs no pump, where one has to be sized for it."""
    installation = system.installation
    point = system.at(installation.duty.flow) if installation.duty else None
    sized = any(
        pump.efficiency or pump.is_adjusted_to_duty or (pump.catalog and not pump.model)
        for pump in installation.spec.pumps
    )
    if point and point.head <= 0 and sized and installation.spec.document.scenario is None:
        message = (
            f"the head at the design flow is {point.head:.3g} m: the liquid flows by itself, so no pump can be sized"
        )
        raise invalid(message, "check the levels and their signs", ("pumps",))
    return point


def run_study(installation: Installation, curves: Sequence[WaterCurves | None]) -> Study:
    """`curves` holds the equipment of each pump entry, which is the same in every scenario."""
    conditions = systems(installation)
    units = tuple(install(installation, index, water) if water else None for index, water in enumerate(curves))
    usable = [unit for unit in units if unit and unit.has_curves]
    design = design_point(conditions[0])
    factors = duty_factors(installation, design)
    if units and len(usable) == len(units):
        cases = [
            pumped_case(system, usable, running) for running in running_sets(installation) for system in conditions
        ]
    elif units and installation.spec.pumps[0].efficiency:
        cases = [design_point_case(system, factors) for system in conditions]
    else:
        cases = [unpumped_case(system) for system in conditions]
    if design is None and cases[0].flow:
        design = conditions[0].at(cases[0].flow)
        factors = duty_factors(installation, design)
    numbered = tuple(replace(case, number=number) for number, case in enumerate(cases, 1))
    return Study(installation, units, numbered, design, factors)
