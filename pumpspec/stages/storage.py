"""The upper tank and its level control."""

from dataclasses import dataclass
from typing import Annotated

from pumpspec.physics import demand as formulas
from pumpspec.stages.published import Published
from pumpspec.stages.study import Study


@dataclass(frozen=True)
class Tank:
    volume: Annotated[float, Published("m³.")]
    restart_volume: Annotated[float, Published("What is left when the pump restarts, m³.")]
    filling_time: Annotated[
        float | None, Published("From restart to full under the mean draw; null if it never fills, s.")
    ]
    starts_per_day: Annotated[float | None, Published("Under the mean draw.")]


def upper_tank(study: Study) -> Tank | None:
    storage, duty = study.spec.storage, study.installation.duty
    if storage is None or duty is None:
        return None
    volume = formulas.tank_volume(duty.daily_volume, storage.days)
    restart = formulas.restart_volume(storage.restart_at, volume)
    draw, flow = formulas.mean_draw(duty.daily_volume), study.base.flow
    if not flow or flow <= draw * (1 + 1e-6):
        return Tank(volume, restart, None, None)
    filling = formulas.filling_time(volume, restart, flow, draw)
    return Tank(volume, restart, filling, formulas.starts_per_day(filling, volume, restart, draw))
