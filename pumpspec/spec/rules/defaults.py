"""Changes the defaults to suit the kind of job: a pure liquid, sewage or fire fighting.

A value that the spec gives is never changed.
"""

from typing import Any, TypeVar

from pumpspec.spec.models.base import Section, assumed
from pumpspec.spec.models.criteria import Criteria
from pumpspec.spec.models.root import Spec

_Section = TypeVar("_Section", bound=Section)

_SEWAGE_PEAK_HOUR_FACTOR = 1.5
# These velocities are in m/s.
_SEWAGE_MIN_VELOCITY = 0.6
_FIRE_MAX_FLOODED_SUCTION_VELOCITY = 3
_FIRE_MAX_SUCTION_LIFT_VELOCITY = 2
_FIRE_MAX_DISCHARGE_VELOCITY = 5


def _replaced(section: _Section, **values: Any) -> _Section:
    """Return a copy of `section` with `values`, leaving unchanged which keys count as given by the spec."""
    copy = section.model_copy(update=values)
    copy.model_fields_set.intersection_update(section.model_fields_set)
    return copy


def _with_defaults(section: _Section, **defaults: Any) -> _Section:
    """Return a copy of `section` in which the keys that the spec does not give take `defaults`."""
    return _replaced(section, **{name: value for name, value in defaults.items() if not section.present(name)})


def _with_velocity_defaults(criteria: Criteria, side: str, **limits: float) -> Criteria:
    """Return `criteria` with other default velocity limits for the suction or the discharge."""
    name = f"{side}_velocity"
    defaults = {key: assumed(f"criteria.{name}.{key}", "v_lim", value) for key, value in limits.items()}
    return _replaced(criteria, **{name: _with_defaults(getattr(criteria, name), **defaults)})


def _with_sewage_defaults(spec: Spec) -> Spec:
    fluid = _with_defaults(spec.fluid, name="sewage", solids=True)
    demand = spec.demand
    if demand and demand.sewage:
        demand = _with_defaults(demand, k2=assumed("demand.k2", "k_2", _SEWAGE_PEAK_HOUR_FACTOR))
    criteria = _with_velocity_defaults(spec.criteria, "discharge", min=_SEWAGE_MIN_VELOCITY)
    return _replaced(spec, fluid=fluid, demand=demand, criteria=criteria)


def _with_fire_defaults(spec: Spec) -> Spec:
    is_flooded = spec.suction and spec.suction.level.min >= spec.station.elevation
    suction_limit = _FIRE_MAX_FLOODED_SUCTION_VELOCITY if is_flooded else _FIRE_MAX_SUCTION_LIFT_VELOCITY
    criteria = _with_velocity_defaults(spec.criteria, "suction", warn=suction_limit, max=suction_limit)
    criteria = _with_velocity_defaults(
        criteria, "discharge", min=0, warn=_FIRE_MAX_DISCHARGE_VELOCITY, max=_FIRE_MAX_DISCHARGE_VELOCITY
    )
    return _replaced(spec, criteria=criteria, motor=_with_defaults(spec.motor, basis="end_of_curve"))


def with_job_defaults(spec: Spec) -> Spec:
    """Return `spec` with the defaults of its kind of job."""
    liquid = spec.fluid.built_in
    if liquid and liquid.kind == "pure":
        spec = _replaced(spec, fluid=_with_defaults(spec.fluid, hazardous=True))
    if spec.is_sewage:
        spec = _with_sewage_defaults(spec)
    if spec.fire:
        spec = _with_fire_defaults(spec)
    return spec
