"""Compares each automatically sized pipe with the neighbouring sizes of its series."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from pumpspec.physics.heads import head_with_other_loss
from pumpspec.physics.power import scaled_power, yearly_energy
from pumpspec.physics.pumps import shaft_power, station_efficiency
from pumpspec.spec.diagnostics import Invalid
from pumpspec.spec.tables.pump_data import PumpData
from pumpspec.stages.economics.energy import EnergyUse, running_time
from pumpspec.stages.losses.flow import PipeFlow, pipe_flow
from pumpspec.stages.losses.pipes import resolve_pipe
from pumpspec.stages.losses.sizing import formula_diameter
from pumpspec.stages.published import Published
from pumpspec.stages.study import Study

# This many sizes are compared on either side of the chosen one.
_NEIGHBOURS = 2


@dataclass(frozen=True)
class Alternative:
    """One size of a pipe, and what the design would do with it."""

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
    # Under `least_cost`, the pump that this size takes from a catalogue.
    pump: PumpData | None = None
    # Under `least_cost`, the `Finding` of the first failed check. A stage may not import that type.
    failure: object = None


@dataclass(frozen=True)
class SizingResult:
    """The diameter that the sizing formula gives, and the sizes that were compared."""

    diameter: Annotated[float | None, Published("As the formula gives it for the discharge at the design flow, m.")]
    alternatives: Annotated[
        tuple[Alternative, ...],
        Published(
            "The chosen size of each `auto` pipe before any branch, and two on either side; or every priced size."
        ),
    ]


def _neighbouring_sizes(study: Study, chosen: PipeFlow, energy: EnergyUse) -> Iterator[Alternative]:
    """Yield the chosen size of a pipe and its neighbours, each at the design flow and the base case's efficiencies."""
    design = study.design
    base = study.base
    run = chosen.run
    assert design and run.pipe.series and run.size
    specific_weight = study.conditions.liquid.specific_weight
    efficiency = None
    if base.shaft_power:
        efficiency = station_efficiency(base.flow, base.head, base.shaft_power, specific_weight)
    yearly_time = running_time(study.spec, study.duty, design.flow)
    carried_flow = design.pump_flow if run.pipe.per_pump else design.flow
    sizes = run.pipe.series.sizes
    position = sizes.index(run.size)
    for size in sizes[max(0, position - _NEIGHBOURS) : position + _NEIGHBOURS + 1]:
        try:
            resized = resolve_pipe(run.line, run.index, run.pipe, size, None, run.basis)
        except Invalid:
            # Its fittings are in no table, so this size cannot be compared.
            continue
        flow = pipe_flow(resized, carried_flow, base.aged)
        # A known system curve already counts every loss, so the size of a suction pipe does not change its head.
        head = design.head if study.spec.system else head_with_other_loss(design.head, chosen.loss, flow.loss)
        power = shaft_power(design.flow, head, efficiency, specific_weight) if efficiency and head > 0 else None
        annual_kwh = None
        if power and energy.input_power and yearly_time:
            input_power = scaled_power(energy.input_power, power, base.shaft_power)
            annual_kwh = yearly_energy(input_power, yearly_time)
        yield Alternative(
            pipe=run.path,
            size=run.pipe.series.label(size),
            chosen=size == run.size,
            inner_diameter=resized.bore,
            velocity=flow.velocity,
            loss=flow.loss,
            head=head,
            shaft_power=power,
            annual_kwh=annual_kwh,
        )


def sizing_result(study: Study, energy: EnergyUse) -> SizingResult:
    """Return the formula's diameter and the compared sizes.

    The result is empty if nothing is sized or there is no design flow. It is also empty if the sizes have prices, since
    `least_cost` then compares whole designs.
    """
    spec = study.spec
    automatic = [flow for flow in study.design.pipes if flow.run.pipe.size == "auto"] if study.design else []
    if study.duty is None or spec.sizing.prices or not (automatic or spec.sizing.present("method")):
        return SizingResult(None, ())
    # Another size of a branch, or of a pipe with outlets, would share the flow differently. So those are left out.
    trunk = study.pipework.discharge
    comparable = [flow for flow in automatic if flow.run.side == "suction" or (trunk and flow.run in trunk.series)]
    alternatives = tuple(row for flow in comparable for row in _neighbouring_sizes(study, flow, energy))
    side = automatic[-1].run.side if automatic else "discharge"
    return SizingResult(formula_diameter(spec, side, study.duty.flow), alternatives)
