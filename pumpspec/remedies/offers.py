"""Lists the remedies to propose for each finding, the likeliest first."""

from pumpspec.checks.causes import cause_of
from pumpspec.checks.finding import Finding
from pumpspec.remedies import levels, methods, pipes, pumps, surge
from pumpspec.remedies.fault import Proposer

_MORE_HEAD = (pumps.wider_drive_range, pumps.larger_impeller, pumps.faster_pump)
_MORE_FLOW = (*_MORE_HEAD, pipes.less_loss, pumps.another_pump)
_LESS_FLOW = (pumps.trim_to_duty, pumps.throttle)
_MORE_AT_THE_INLET = (levels.raise_level, levels.lower_pump, pipes.less_suction_loss)
_SLOWER = (pipes.wider_pipe, pipes.pipes_side_by_side)
_STRONGER = (pipes.stronger_pipe, pipes.rated_pipe)

# By check, and then by reasons.
_PROPOSERS: dict[str, dict[tuple[str, ...], tuple[Proposer, ...]]] = {
    "operating_point": {
        ("shut_off",): (*_MORE_HEAD, pumps.pumps_in_series),
        ("low",): (*_MORE_HEAD, pipes.less_loss, pumps.pumps_in_series),
        ("high",): _LESS_FLOW,
        ("draws",): (pumps.another_pump,),
        ("held",): (pumps.raise_set_pressure,),
    },
    "flow_met": {("short", "short_load"): _MORE_FLOW},
    "npsh": {
        ("short", "none_left"): _MORE_AT_THE_INLET,
        ("short_at_end", "short_past_data"): (pumps.throttle, levels.lower_pump),
    },
    "suction_lift": {("over",): _MORE_AT_THE_INLET},
    "suction_velocity": {("over_warn", "over_max"): _SLOWER},
    "discharge_velocity": {("over_warn", "over_max"): _SLOWER, ("under_min",): (pipes.narrower_pipe,)},
    "motor": {("too_small", "past_list"): (pumps.larger_motor,)},
    "curve_fit": {("misses", "invented"): (methods.interpolate,)},
    "curve_stability": {("cannot_start",): (*_MORE_HEAD, pumps.pumps_in_series)},
    "viscosity": {("uncorrected",): (methods.lower_threshold,), ("switched_off",): (methods.correct_for_viscosity,)},
    "method_range": {
        ("bore", "hot_water"): (methods.darcy_weisbach,),
        ("not_turbulent",): (methods.darcy_weisbach, methods.computed_loss),
        ("constant_k",): (methods.three_k,),
    },
    "plausibility": {
        ("no_exit",): (pipes.add_exit,),
        ("unused_coefficient",): (methods.method_of_coefficient, methods.remove_coefficient),
        ("unused",): (methods.remove_input,),
        ("cut_text",): (methods.whole_text,),
        ("no_foot_valve",): (pipes.add_foot_valve,),
        ("no_check_valve", "no_check_valves"): (pipes.add_check_valve,),
        ("clogs",): (pipes.no_foot_valve,),
        ("one_check_valve",): (pipes.pipe_per_pump,),
    },
    "catalog": {("nothing_fits",): (pumps.trim_to_duty, pumps.another_pump, pumps.pumps_in_series)},
    "trim": {("deep", "too_deep"): (pumps.shallower_trim,), ("too_small", "unreachable"): (pumps.another_pump,)},
    "speed": {
        ("too_fast", "slow"): (pumps.speed_in_range,),
        ("too_small", "unreachable"): (pumps.another_pump,),
        ("held_min",): (pumps.wider_drive_range,),
        ("held_max",): (pumps.wider_drive_range, pumps.lower_set_pressure, pumps.another_pump),
    },
    "pressure_class": {("running", "shut_off", "stopped"): _STRONGER},
    "surge": {
        ("peak",): (surge.size_vessel, *_STRONGER),
        ("collapse", "vapor", "vacuum", "low"): (surge.size_vessel,),
        ("empties",): (surge.larger_vessel,),
        ("dry",): (surge.larger_tank,),
        ("cut_short",): (surge.whole_run,),
    },
    "high_point": {("vacuum", "vapor"): (pipes.lower_crest,), ("empties", "boils"): (levels.raise_filling_pressure,)},
    "submergence": {
        ("shallow",): (levels.lower_inlet, levels.raise_level, levels.wider_mouth),
        ("floating",): (levels.deeper_float, levels.wider_mouth),
        ("pump_dry", "pump_shallow"): (levels.lower_pump,),
    },
    "filling": {
        ("short",): (pipes.lower_crest, pumps.pumps_in_series),
        ("held",): (pumps.raise_set_pressure, pipes.lower_crest),
    },
    "delivery": {
        ("flow", "mean_flow", "pressure", "separates"): _MORE_FLOW,
        ("summit",): (*_MORE_HEAD, pumps.raise_set_pressure, pipes.less_loss),
        ("never_opened",): (pipes.open_in_scenario,),
        ("over", "over_with_no_draw", "over_tanks_shut"): (pumps.lower_set_pressure, pumps.trim_to_duty),
        ("feeds_back", "drains_when_stopped"): (pipes.branch_check_valve,),
    },
    "suction_pressure": {
        # A lower pump would pass the check, and would pull the main down just as much.
        ("low", "separates"): (pipes.less_suction_loss, *_LESS_FLOW),
        ("low_at_end",): (pumps.throttle,),
    },
    "well_yield": {("over", "over_at_end"): _LESS_FLOW},
    "standby": {("none",): (pumps.add_standby,)},
    "uniformity": {("uneven",): (pipes.wider_lateral,)},
    "cycling": {("small",): (levels.raise_start_level, levels.wider_well), ("overflows",): (pumps.another_pump,)},
    "detention": {("long",): (levels.raise_floor, levels.narrower_well)},
}
# Where a finding has a cause of its own, only that cause is worth mending.
_PROPOSERS_BY_CAUSE: dict[str, tuple[Proposer, ...]] = {"set_pressure": (pumps.raise_set_pressure,), "no_npsh": ()}

# These follow from a calculation, so they are worth naming even where the design is too large to try them on.
CALCULATED = (
    *_SLOWER,
    *_STRONGER,
    pipes.add_exit,
    pipes.add_foot_valve,
    pipes.add_check_valve,
    pumps.add_standby,
    pipes.branch_check_valve,
    levels.lower_pump,
    levels.lower_inlet,
    levels.wider_well,
    pumps.larger_motor,
    pumps.raise_set_pressure,
    methods.darcy_weisbach,
    methods.remove_coefficient,
    methods.remove_input,
    methods.whole_text,
    surge.size_vessel,
    surge.larger_vessel,
    surge.whole_run,
)


def proposers_for(finding: Finding) -> tuple[Proposer, ...]:
    if cause := cause_of(finding):
        return _PROPOSERS_BY_CAUSE[cause.name]
    closest = finding.details.get("closest")
    if closest and closest.check in ("npsh", "suction_lift"):
        # The catalogue has a pump for the duty, and the suction is what puts it out.
        return ()
    by_reasons = _PROPOSERS.get(finding.check, {})
    return next((proposers for reasons, proposers in by_reasons.items() if finding.reason in reasons), ())


def every_proposer() -> set[Proposer]:
    return {proposer for by_reasons in _PROPOSERS.values() for each in by_reasons.values() for proposer in each}
