"""Rules for what `control` and `energy.load` need from the rest of the spec."""

from collections.abc import Iterator

from pumpspec.messages import msg
from pumpspec.spec.diagnostics import Problem
from pumpspec.spec.models.control import Control
from pumpspec.spec.models.pumps import Pump
from pumpspec.spec.models.root import Spec

_ADD_DEMAND = msg("add `demand`, as in `demand: {{flow: 30 m3/h}}`")


def _variable_speed_problems(pump: Pump) -> Iterator[Problem]:
    """Yield the problems of a pump whose speed a drive controls. The paths are relative to the pump."""
    if pump.run_speed:
        yield Problem(
            msg("conflicts with `control`, which sets the speed"), msg("use `control.max_speed`"), ("run_speed",)
        )
    if pump.curve and not (pump.curve.data and pump.curve.data.speed):
        yield from pump.needs(msg("`control` scales the curve from it"), "speed")
    if pump.viscosity_correction.c_q:
        message = msg("holds readings for one speed, and `control` changes the speed")
        yield Problem(message, msg("use a computed `method`"), ("viscosity_correction",))


def _setpoint_problems(spec: Spec, control: Control) -> Iterator[Problem]:
    """Yield a problem if the spec does not determine the flow or the pressure that the control must hold."""
    if control.pressure is None and not spec.has_needs:
        yield Problem(msg("needs a design flow"), _ADD_DEMAND, ("control",))
    if control.pressure is not None and spec.system:
        message = msg("needs the levels of `suction` and `discharge`, which a known `system` does not give")
        yield Problem(message, path=("control", "pressure"))
    if spec.energy.load and control.pressure is not None and not spec.has_needs:
        yield Problem(msg("needs a design flow"), _ADD_DEMAND, ("energy", "load"))


def control_problems(spec: Spec) -> Iterator[Problem]:
    """Yield the problems between `control`, the pumps, the design flow and `energy.load`."""
    control = spec.control
    has_drive = control is not None and control.by == "speed"
    for index, pump in enumerate(spec.pumps):
        if has_drive:
            problems = _variable_speed_problems(pump)
        else:
            problems = pump.only_with(
                pump.run_speed, msg("`run_speed` or `control: {{by: speed}}`"), "speed_efficiency"
            )
        yield from (problem.under("pumps", index) for problem in problems)
    if control is None:
        if spec.energy.load:
            advice = msg("add `control: {{by: speed}}` or `control: {{by: valve}}`")
            yield Problem(
                msg("needs a `control`: pumps do not follow a load by themselves"), advice, ("energy", "load")
            )
        return
    if not spec.pumps or not all(pump.curve or pump.catalog for pump in spec.pumps):
        yield Problem(msg("needs the pumps' curves"), msg("give each pump a `curve` or a `catalog`"), ("control",))
    yield from _setpoint_problems(spec, control)
