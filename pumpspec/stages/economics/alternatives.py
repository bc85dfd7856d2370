"""For each pipe that was sized automatically, what its neighbouring sizes would do."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from pumpspec.physics.heads import head_with_other_loss
from pumpspec.physics.power import scaled_power, yearly_energy
from pumpspec.physics.pumps import shaft_power, station_efficiency
from pumpspec.spec.diagnostics import Invalid
from pumpspec.spec.models.root import Spec
from pumpspec.spec.tables.pump_data import PumpData
from pumpspec.stages.economics.energy import EnergyUse, running_time
from pumpspec.stages.losses.flow import PipeFlow, pipe_flow
from pumpspec.stages.losses.pipes import resolve_pipe
from pumpspec.stages.losses.sizing import formula_diameter
from pumpspec.stages.operation import Operation
from pumpspec.stages.published import Published

_NEIGHBOURS = 2


@dataclass(frozen=True)
class Alternative:
    pipe: Annotated[str, Published("The spec path of the pipe.")]
    size: Annotated[str, Published("As the series sells it.")]
    chosen: Annotated[bool, Published("The size that the design uses.")]
    inner_diameter: Annotated[float, Published("m.")]
    velocity: Annotated[float | None, Published("At the design flow, m/s.")]
    loss: Annotated[float | None, Published("Of this pipe, m.")]
    head: Annotated[float | None, Published("Of the whole system, m.")]
    shaft_power: Annotated[float | None, Published("At the base case's efficiency, W.")]
    annual_kwh: Annotated[float | None, Published("At the base case's efficiencies.")]
    investment: Annotated[float | None, Published("Under `least_cost`, of the whole design with this size.")] = None
    life_cycle: Annotated[float | None, Published("Under `least_cost`, with the energy of the years.")] = None
    failed: Annotated[
        tuple[str, ...], Published("Under `least_cost`, the checks that it fails; `invalid` if it cannot be solved.")
    ] = ()
    # Under `least_cost`: the pump that it takes, and its first failure, as a later layer judged it.
    pump: PumpData | None = None
    failure: object = None


@dataclass(frozen=True)
class SizingResult:
    diameter: Annotated[float | None, Published("As the formula gives it for the discharge at the design flow, m.")]
    alternatives: Annotated[
        tuple[Alternative, ...],
        Published(
            "The chosen size of each `auto` pipe before any branch, and two on either side; or every priced size."
        ),
    ]


def _neighbours(spec: Spec, running: Operation, chosen: PipeFlow, energy: EnergyUse) -> Iterator[Alternative]:
    design, base, run = running.design, running.base, chosen.run
    assert design and run.pipe.series and run.size
    weight, sizes = run.basis.liquid.specific_weight, run.pipe.series.sizes
    efficiency = station_efficiency(base.flow, base.head, base.shaft_power, weight) if base.shaft_power else None
    time = running_time(spec, base.system.duty, design.flow)
    carried = design.pump_flow if run.pipe.per_pump else design.flow
    position = sizes.index(run.size)
    for size in sizes[max(0, position - _NEIGHBOURS) : position + _NEIGHBOURS + 1]:
        try:
            other = resolve_pipe(run.line, run.index, run.pipe, size, None, run.basis)
        except Invalid:
            # Its fittings are in no table, so this size cannot be compared.
            continue
        flow = pipe_flow(other, carried, base.aged)
        head = design.head if spec.system else head_with_other_loss(design.head, chosen.loss, flow.loss)
        power = shaft_power(design.flow, head, efficiency, weight) if efficiency and head > 0 else None
        drawn = scaled_power(energy.input_power, power, base.shaft_power) if power and energy.input_power else None
        annual = yearly_energy(drawn, time) if drawn and time else None
        label = run.pipe.series.label(size)
        yield Alternative(run.path, label, size == run.size, other.bore, flow.velocity, flow.loss, head, power, annual)


def sizing_result(spec: Spec, running: Operation, energy: EnergyUse) -> SizingResult:
    duty = running.base.system.duty
    automatic = [flow for flow in running.design.pipes if flow.run.pipe.size == "auto"] if running.design else []
    # Another size of a branch, or of a pipe with outlets, would share the flow differently.
    trunk = running.base.system.pipework.discharge
    comparable = [flow for flow in automatic if flow.run.side == "suction" or (trunk and flow.run in trunk.series)]
    if duty is None or spec.sizing.prices or not (automatic or spec.sizing.present("method")):
        return SizingResult(None, ())
    side = automatic[-1].run.side if automatic else "discharge"
    alternatives = tuple(each for flow in comparable for each in _neighbours(spec, running, flow, energy))
    return SizingResult(formula_diameter(spec, side, duty.flow), alternatives)
