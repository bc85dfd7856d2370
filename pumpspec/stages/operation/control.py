"""Sets the drive or the valve of each run. The pumps then meet the system as they always do."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from pumpspec.hydraulics.settings import FreeSpeed, Settings, State
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.models.control import Control
from pumpspec.stages.correction.unit import PumpUnit
from pumpspec.stages.losses.questions import SAME_HEAD, fixed_flow_settings, solved
from pumpspec.stages.operation.crossing import meet_the_system
from pumpspec.stages.operation.drooping import Ranges, shut_the_weak
from pumpspec.stages.operation.runs import CurveEnd, Run, Solution, held_at
from pumpspec.stages.system_curve.system import System, Target, head_of_set_pressure

# The share by which a speed is moved to put a pump just past the end of its data.
_NUDGE = 1e-7
# A drive may miss its set pressure by this share.
_PRESSURE_TOLERANCE = 0.005


def speed_ratios(drive: Control, units: Sequence[PumpUnit]) -> tuple[float, float]:
    """Return the least and the greatest share of their curves' speeds at which all the pumps may turn.

    Unlike pumps turn at one share of their own speeds. Raises `Invalid` if a speed is unknown, or no share suits all.
    """
    speeds = [unit.water.maker.speed for unit in units]
    if not all(speeds):
        raise invalid(msg("needs the speed of each curve, and the catalogue gives none"), path=("control", "by"))
    bounds = [drive.ratios(speed or 0) for speed in speeds]
    least, most = max(low for low, _ in bounds), min(high for _, high in bounds)
    if least > most:
        raise invalid(msg("leaves `min_speed` above `max_speed`"), msg("give both"), ("control",))
    return least, most


def misses_pressure(solution: Solution) -> bool:
    """Return whether the pumps, at an operating point, fall short of the pressure that a drive is set to hold."""
    system = solution.run.system
    drive = system.conditions.house.drive
    if drive is None or drive.pressure is None or solution.off_curve:
        return False
    least_head = head_of_set_pressure(system, drive.pressure * (1 - _PRESSURE_TOLERANCE))
    return solution.state.head(system.layout.header) < least_head - SAME_HEAD


def held_head(system: System) -> float | None:
    """Return the head, in m, at which a drive stops speeding up when nothing flows; None if it holds no pressure."""
    drive = system.conditions.house.drive
    return system.head_to_hold(0.0, drive.pressure) if drive and drive.pressure is not None else None


def _carrying(run: Run, target: Target, control: FreeSpeed | None, ranges: Ranges) -> Settings:
    """Return the settings in which the valve lets just the target's flow pass, and takes whatever head is left over."""
    system = run.system
    settings = run.settings({**ranges, system.layout.valve: (target.flow, target.flow)})
    return replace(
        settings,
        # The flow of a single train is fixed, so it may be anywhere on a drooping curve.
        curves=run.curves if len(run.curves) == 1 else settings.curves,
        demand_share=fixed_flow_settings(system, target.flow).demand_share,
        control=control,
        start=target.state,
    )


def _off_the_curves(run: Run, state: State) -> CurveEnd | None:
    """Return the end of its data past which a delivering train would have to run, or None if none would."""
    ends = (held_at(state, link, curve) for link, curve in run.curves.items() if state.flow(link) > 0)
    return next(filter(None, ends), None)


def _at_speed(run: Run, ratio: float) -> Run:
    return replace(run, units=[unit.at_speed(ratio) for unit in run.active])


def _speed_and_bound(run: Run, target: Target, control: FreeSpeed, state: State) -> tuple[float, str | None]:
    """Return the share of the speed that the solver found, and the bound that holds the drive, if one does."""
    turning = _at_speed(run, state.setting)
    if len(run.curves) > 1:
        state = shut_the_weak(turning, state, partial(_carrying, run, target, control))
        turning = _at_speed(run, state.setting)
    ratio, end = state.setting, _off_the_curves(turning, state)
    if ratio >= control.most:
        return ratio, "max" if end == "high" or (end is None and state.shortfall > SAME_HEAD) else None
    if ratio <= control.least:
        return ratio, "min" if end == "low" or (end is None and state.shortfall < -SAME_HEAD) else None
    if end == "high":
        # The target lies past the end of the curve's data. Go just off that end, so that the case reports it.
        return ratio * (1 - _NUDGE), None
    return ratio * (1 + _NUDGE) if end or abs(state.shortfall) > SAME_HEAD else ratio, None


def _under_the_load(system: System) -> System:
    """Return the system of a load row under a set pressure, where the consumers' own valves bring the flow down."""
    target = system.setpoint
    if not (target and target.flow and system.load) or system.has_only_draws:
        return system
    excess = target.head - target.state.head(system.layout.header)
    return system.throttled(target.flow, excess) if excess > SAME_HEAD else system


def _driven(run: Run, drive: Control, start: State | None, ratio: float, held: str | None) -> Run:
    """Return the run at the speed found, which is traced to what set it."""
    system = _under_the_load(run.system)
    if held:
        method, inputs = f"held_{held}", [drive.min_speed if held == "min" else drive.max_speed]
        units = [unit.at_speed(ratio, method, *inputs) for unit in run.active]
    else:
        need = system.design_flow if drive.pressure is None else drive.pressure
        curves = [source for unit in run.active for source in unit.sources]
        units = [unit.at_speed(ratio, "control", need, *system.sources, *curves) for unit in run.active]
    return Run(system, units if all(unit.has_curves for unit in units) else run.active, run.running, start)


def _with_drive(runs: Sequence[Run], drive: Control) -> list[Solution]:
    """Return each run at the least speed that meets the need or holds the set pressure, within the drive's bounds."""
    layout = runs[0].system.layout
    bounds = {run: speed_ratios(drive, run.units) for run in runs}
    targets = {run: target for run in runs if (target := run.system.setpoint or run.system.need)}
    controls = {run: FreeSpeed({layout.header: target.head}, *bounds[run]) for run, target in targets.items()}
    states = solved(layout, [_carrying(run, target, controls[run], {}) for run, target in targets.items()])

    # Where the ends need no pumping, the drive idles.
    speeds: dict[Run, tuple[float, str | None]] = {run: (bounds[run][0], "min") for run in runs}
    starts = {}
    for (run, target), state in zip(targets.items(), states, strict=True):
        speeds[run] = _speed_and_bound(run, target, controls[run], state)
        if abs(state.shortfall) < SAME_HEAD:
            starts[run] = state
    solutions = meet_the_system([_driven(run, drive, starts.get(run), *speeds[run]) for run in runs])
    # Off its curve, a pump at its least speed is not known to give too much.
    return [
        replace(solution, fastest=run.active, held=None if solution.off_curve and held == "min" else held)
        for run, solution, (_, held) in zip(runs, solutions, speeds.values(), strict=True)
    ]


def _throttled(run: Run, target: Target, state: State) -> Run:
    """Return the run with its valve closed until it takes the head that the pumps have to spare at the
    target's flow.
    """
    system = run.system
    if len(run.curves) > 1:
        state = shut_the_weak(run, state, partial(_carrying, run, target, None))
    if any(held_at(state, link, curve) == "high" for link, curve in run.curves.items()):
        return run
    if state.balanced:
        spare = state.head(system.layout.header) - target.head
    else:
        # The flow is under the start of the curves' data. The head there stands in, so that the case reports that end.
        own_loss = system.own_loss(target.flow / system.conditions.house.in_parallel(run.running))
        head = max(curve.head(state.flow(link)) for link, curve in run.curves.items())
        spare = head - own_loss - system.header_head(target.state)
    return replace(run, system=system.throttled(target.flow, spare)) if spare > SAME_HEAD else run


def with_valve(runs: Sequence[Run]) -> list[Solution]:
    """Return each run throttled to its need. Where the pumps fall short of it, the valve stands wide open."""
    targets = {run: target for run in runs if (target := run.system.need)}
    states = solved(runs[0].system.layout, [_carrying(run, target, None, {}) for run, target in targets.items()])
    throttled = {run: _throttled(run, targets[run], state) for run, state in zip(targets, states, strict=True)}
    solutions = meet_the_system([throttled.get(run, run) for run in runs])
    return [replace(solution, has_valve=True) for solution in solutions]


def with_control(runs: Sequence[Run]) -> list[Solution]:
    """Return the solution of each run under the spec's control, if it has one.

    The runs are on one pipework, and their units are at the greatest speed that they may have.
    """
    control = runs[0].system.conditions.house.control if runs else None
    if control is None:
        return meet_the_system(runs)
    return _with_drive(runs, control) if control.by == "speed" else with_valve(runs)
