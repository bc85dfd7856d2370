"""The range over which the drive or the valve has to work."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from pumpspec.physics.losses import flow_coefficient
from pumpspec.stages.operation import Operation
from pumpspec.stages.operation.cases import Case
from pumpspec.stages.published import Published


@dataclass(frozen=True)
class Regulation:
    by: Annotated[str, Published("`speed` or `valve`.")]
    min_speed: Annotated[float | None, Published("The least that any case turns at, rpm.")]
    max_speed: Annotated[float | None, Published("The greatest, rpm.")]
    min_kv: Annotated[float | None, Published("The least Kv of the cases in which the valve throttles.")]
    max_kv: Annotated[float | None, Published("The greatest.")]
    # Those with the least and the greatest Kv, and whether in some other the valve stands wide open.
    throttling: tuple[Case, ...]
    opens_fully: bool


def _kv(case: Case) -> float:
    return flow_coefficient(case.flow, case.valve_loss, case.system.conditions.site.gravity)


def regulation(operations: Sequence[Operation]) -> Regulation | None:
    """The first operation's, over its own cases and its scenarios'."""
    control = operations[0].base.system.conditions.house.control
    if control is None:
        return None
    cases = [case for each in operations for case in each.cases if case.flow]
    speeds = [case.speed for case in cases if case.speed and case.system.conditions.house.drive]
    throttling = sorted((case for case in cases if case.valve_loss), key=_kv)
    extremes = (throttling[0], throttling[-1]) if throttling else ()
    least, most = map(_kv, extremes) if extremes else (None, None)
    opens = any(case.valve_loss == 0 for case in cases)
    return Regulation(control.by, min(speeds, default=None), max(speeds, default=None), least, most, extremes, opens)
