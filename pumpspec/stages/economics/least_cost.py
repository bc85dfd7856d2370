"""Chooses among whole designs, one for each priced size of the main."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from pumpspec.data.series import Size
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.models.root import Spec
from pumpspec.stages.economics.alternatives import Alternative, SizingResult
from pumpspec.stages.economics.costs import Budget
from pumpspec.stages.economics.energy import EnergyUse
from pumpspec.stages.study import Study
from pumpspec.tracing.formula import total
from pumpspec.tracing.numbers import tabled


class Contender(NamedTuple):
    """The design with one size of the main. `failures` holds a finding for each check that it fails, by name."""

    study: Study
    energy: EnergyUse
    costs: Budget | None
    failures: Mapping[str, object]


def _alternative(spec: Spec, size: Size, design: Contender | None) -> Alternative:
    """Return the row that describes the design with one size. If it cannot be solved, the row fails as `invalid`."""
    assert spec.discharge
    index, pipe = next((index, pipe) for index, pipe in enumerate(spec.discharge.pipes) if pipe.size == "auto")
    assert pipe.series
    unsolved = Alternative(
        pipe=f"discharge.pipes[{index}]",
        size=pipe.series.label(size),
        chosen=False,
        inner_diameter=tabled("D", size.bore, "series"),
        velocity=None,
        loss=None,
        head=None,
        shaft_power=None,
        annual_kwh=None,
        failed=("invalid",),
    )
    if design is None or design.costs is None or design.study.design is None:
        return unsolved
    design_point = design.study.design
    sized_pipes = [flow for flow in design_point.discharge if flow.run.pipe.size == "auto"]
    first_pump = design.study.units[0]
    return replace(
        unsolved,
        velocity=sized_pipes[0].velocity,
        loss=total("h_t", [flow.loss or 0 for flow in sized_pipes]),
        head=design_point.head,
        shaft_power=design.study.base.shaft_power,
        annual_kwh=design.energy.annual_kwh,
        investment=design.costs.investment,
        life_cycle=design.costs.life_cycle,
        failed=tuple(design.failures),
        pump=first_pump.water.maker.data if first_pump and first_pump.entry.catalog else None,
        failure=next(iter(design.failures.values()), None),
    )


def least_cost(spec: Spec, designs: Mapping[Size, Contender | None]) -> tuple[Size, SizingResult]:
    """Return the size whose design has the least life-cycle cost and fails no check, and the table of all sizes.

    If every design fails, the cheapest of those that fail the fewest checks is returned. In `designs`, None stands for
    a size that cannot be solved. Raises `Invalid` if the energy of a passing design cannot be priced.
    """
    rows = {size: _alternative(spec, size, design) for size, design in designs.items()}
    if unpriced := [row.size for row in rows.values() if not row.failed and row.life_cycle is None]:
        message = msg(
            "cannot price the energy of {unpriced}: an efficiency, or the running time, is not known",
            unpriced=unpriced[0],
        )
        advice = msg("give `motor.efficiency`, a pump with its efficiency, and a `demand` or `energy.hours_per_year`")
        raise invalid(message, advice, ("sizing", "method"))
    solved = (size for size in rows if designs[size])
    best = min(solved, key=lambda size: (len(rows[size].failed), rows[size].life_cycle or math.inf))
    return best, SizingResult(None, tuple(replace(row, chosen=size == best) for size, row in rows.items()))
