"""Lists, for each reason that leaves a check `not_checked`, the keys of the spec that would let it be made."""

from pumpspec.checks.finding import Finding

_KEYS_BY_REASON = {
    "alone": ("curve",),
    "beyond_duty": ("curve",),
    "cold_vapor_pressure": ("fluid.vapor_pressure",),
    "hot": ("pressure_rating",),
    "makers": ("curve",),
    "more_flow": ("curve",),
    "no_duty": ("demand",),
    "no_elevations": ("end_elevation",),
    "no_end": ("curve",),
    "no_inflow": ("wet_well.inflow",),
    "no_modulus": ("fluid.bulk_modulus",),
    "no_peak": ("best_efficiency_flow",),
    "no_pipe": ("suction.pipes",),
    "no_power": ("curve",),
    "no_power_to_run_down": ("curve", "surge.stopping_time"),
    "no_profile": ("profile", "end_elevation"),
    "no_rating": ("pressure_rating",),
    "no_pump_to_run_down": ("pumps", "surge.stopping_time"),
    "no_pumps": ("pumps",),
    "no_required": ("npsh_required",),
    "no_shut_off": ("curve",),
    "no_speed_to_run_down": ("speed", "inertia"),
    "no_suction": ("suction",),
    "no_vapor_pressure": ("fluid.vapor_pressure",),
    "no_wall": ("wall", "elastic_modulus", "celerity"),
    "off_curve": ("curve",),
    "summit": ("curve",),
    "unknown_alone": ("curve",),
    "unknown_flow": ("curve",),
    "unknown_tanks_shut": ("curve",),
}


def keys_to_give(finding: Finding) -> tuple[str, ...]:
    """Return the keys that would let a check be made; none if it was made, is waived, or no key would help."""
    return _KEYS_BY_REASON.get(finding.reason, ()) if finding.status == "not_checked" and not finding.waiver else ()
