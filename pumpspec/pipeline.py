"""The method: every stage, in order.

`each(stage, …)` runs a stage for the base case and again for each scenario. A stage that is called directly decides one
thing for them all: the pipes' sizes, the pumps, their motors, and the protection against surge. What `each` returns
holds one value for each of them. Its `base` is the base case's alone, and `covered` gives the base case the values of
all, and a scenario just its own. Any other argument of `each`, such as `spec`, is the same for all.
"""

from functools import partial

from pumpspec.checks.judging import findings
from pumpspec.data.series import Size
from pumpspec.loops.air_valves import as_it_runs
from pumpspec.loops.candidates import CandidateTrial
from pumpspec.loops.priced_sizes import cheapest_design
from pumpspec.loops.scenarios import PerScenario, Scenarios, placing_errors
from pumpspec.results.whole import Consequences, Results, gather
from pumpspec.spec.models.root import Spec
from pumpspec.stages.advice import advice
from pumpspec.stages.correction import correction
from pumpspec.stages.demand import demand
from pumpspec.stages.economics import economics
from pumpspec.stages.losses import losses, pipe_sizes
from pumpspec.stages.motor import motor
from pumpspec.stages.npsh import npsh
from pumpspec.stages.operation import operation, vent_summits
from pumpspec.stages.pressure import pressure
from pumpspec.stages.pressure.classes import stretches
from pumpspec.stages.pressure.landmarks import landmarks
from pumpspec.stages.pressure.transient import power_failure
from pumpspec.stages.pressure.transient.main import lay_main
from pumpspec.stages.properties import properties
from pumpspec.stages.regulation import regulation
from pumpspec.stages.selection import selection
from pumpspec.stages.states import States
from pumpspec.stages.storage import fire_supply, storage, wet_well
from pumpspec.stages.study import Study
from pumpspec.stages.system_curve import system_curves


def design(spec: Spec, main_size: Size | None, vented: bool, *, simulated: bool) -> Results:
    """Design the installation.

    `main_size` is the size to try for its main, when priced sizes are compared. If it is `vented`, the air valves that
    the spec places are open to the air.
    """
    specs = Scenarios.of(spec)
    each = specs.each

    # The installation.
    conditions = each(properties, specs, spec)
    duty = each(demand, specs, conditions)
    sizes = pipe_sizes(spec, conditions.base, duty.base, main_size)
    pipework = each(losses, specs, conditions, duty, sizes, vented)
    systems = each(system_curves, specs, conditions, pipework)

    # The pumps.
    equipment = selection(spec, conditions.base, systems, CandidateTrial(specs, conditions, pipework, systems))
    pumps = each(correction, conditions, equipment.curves)
    on_full_line = each(operation, conditions, systems, pumps)
    with_vented = each(vent_summits, pipework, on_full_line)
    cases = each(npsh, specs, with_vented)
    motors = motor(spec, conditions, cases)
    studies = each(Study.of, specs, conditions, pipework, cases, motors)

    # What follows from how they run.
    states = each(States, studies)
    control = each(regulation, studies.covered)
    transients = PerScenario(power_failure(each(lay_main, studies, studies.base))) if simulated else None
    pressures = each(pressure, states, transients)
    profile = each(landmarks, studies, pressures)
    classes = each(stretches, profile, pressures.covered)
    tank = each(storage, studies)
    sump = each(wet_well, studies)
    fire = each(fire_supply, studies.covered)
    costs = each(economics, studies)
    notes = each(advice, studies)

    # The verdict.
    found = findings(states, pressures, sump, equipment.selection)
    consequences = each(Consequences, states, control, pressures, profile, classes, tank, sump, fire, costs, notes)
    return gather(studies, consequences, found, equipment.selection)


def solve(spec: Spec, *, simulated: bool = True) -> Results:
    """Resolve and check a design. Raises `SpecError` for a fault that only solving can show.

    Unless `simulated`, the power failure is left out, and `surge` is not checked.
    """

    def with_main(size: Size | None) -> Results:
        # This designs the full line, and designs it once more, vented, if a stated air valve would let air in.
        return as_it_runs(partial(design, spec, size, simulated=simulated))

    with placing_errors(spec):
        # This calls it once or, if the spec compares the costs of priced sizes, once for each.
        return cheapest_design(spec, with_main)
