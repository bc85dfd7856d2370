"""Finds the range over which the variable-speed drive or the control valve has to work."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Annotated, NamedTuple

from pumpspec.physics.losses import flow_coefficient
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.published import Published
from pumpspec.stages.study import Study


@dataclass(frozen=True)
class Regulation:
    """The range of speeds, or of the valve's flow coefficient Kv, over the cases that have a flow."""

    by: Annotated[str, Published("`speed` or `valve`.")]
    min_speed: Annotated[float | None, Published("The least that any case turns at, rpm.")]
    max_speed: Annotated[float | None, Published("The greatest, rpm.")]
    min_kv: Annotated[float | None, Published("The least Kv of the cases in which the valve throttles.")]
    max_kv: Annotated[float | None, Published("The greatest.")]
    # The two cases with the least and the greatest Kv; empty if the valve never throttles.
    throttling: tuple[Case, ...]
    # In some case the valve stands wide open.
    opens_fully: bool


class _Throttling(NamedTuple):
    kv: float
    case: Case


def regulation(studies: Sequence[Study]) -> Regulation | None:
    """Return the range of the first study's control over the cases of all `studies`; None if it has no control."""
    control = studies[0].conditions.house.control
    if control is None:
        return None
    speeds, throttling, opens_fully = [], [], False
    for study in studies:
        for case in study.full_and_vented:
            if not case.flow:
                continue
            if case.speed and study.conditions.house.drive:
                speeds.append(case.speed)
            if case.valve_loss:
                kv = flow_coefficient(case.flow, case.valve_loss, study.conditions.site.gravity)
                throttling.append(_Throttling(kv, case))
            elif case.valve_loss == 0:
                opens_fully = True
    throttling.sort(key=attrgetter("kv"))
    return Regulation(
        by=control.by,
        min_speed=min(speeds, default=None),
        max_speed=max(speeds, default=None),
        min_kv=throttling[0].kv if throttling else None,
        max_kv=throttling[-1].kv if throttling else None,
        throttling=(throttling[0].case, throttling[-1].case) if throttling else (),
        opens_fully=opens_fully,
    )
