"""Looks up the loss coefficients of a pipe and its fittings, for the methods that the spec chooses.

Validation calls these functions to report a missing coefficient, and the stages call them for its value. The paths of
their errors are relative to the pipe or the fitting. Every `bore` is in m.
"""

from typing import NamedTuple

from fluids.fittings import ft_Crane

from pumpspec.data.fittings import FittingType
from pumpspec.data.materials import hazen_williams_c_by_age
from pumpspec.data.series import inches_label
from pumpspec.messages import msg
from pumpspec.physics.losses import ageing_factor
from pumpspec.spec.diagnostics import invalid
from pumpspec.spec.models.pipes import Ageing, Pipe
from pumpspec.tracing.numbers import tabled

# The key of a pipe that gives each method's coefficient. Fair-Whipple-Hsiao has none.
COEFFICIENT_KEYS = {"darcy_weisbach": "roughness", "hazen_williams": "hazen_williams_c", "flamant": "flamant_b"}
_SYMBOLS = {"darcy_weisbach": "eps", "hazen_williams": "C", "flamant": "b"}
_GIVE_ITS_AGE = msg("give its age, as in `aged: {{years: 10}}`")


class Friction(NamedTuple):
    """How a pipe's friction loss is computed.

    `law` is the spec's method, or `fixed` for a given Darcy friction factor, or `tabulated` for a given unit loss.
    `coefficient` is the number that the law takes, if any. `factor` multiplies the loss of a pipe aged by years.
    """

    law: str
    coefficient: float | None = None
    factor: float | None = None


def new_friction(pipe: Pipe, method: str, bore: float) -> Friction:
    """Return the friction of the pipe when new. A value that the pipe states replaces its material's.

    Raises `Invalid` if the pipe lacks what `method` needs, or states a value that conflicts with it.
    """
    if pipe.unit_loss is not None:
        return Friction("tabulated", pipe.unit_loss)
    if pipe.friction_factor is not None:
        if method != "darcy_weisbach":
            raise invalid(
                msg("is Darcy's f, and the method is {method}", method=method),
                msg("remove one of the two"),
                ("friction_factor",),
            )
        return Friction("fixed", pipe.friction_factor)
    material = pipe.made_of
    if method == "fair_whipple_hsiao":
        if not (material and material.wall):
            raise invalid(msg("Fair-Whipple-Hsiao needs a `material` that is steel, iron, plastic or copper"))
        return Friction(method)
    name = COEFFICIENT_KEYS[method]
    if (stated := getattr(pipe, name)) is not None:
        return Friction(method, stated)
    if material and (values := material.coefficients(method, bore)):
        depends_on_bore = method == "hazen_williams" and material.c_by_bore
        return Friction(method, tabled(_SYMBOLS[method], values[0], "materials", bore if depends_on_bore else None))
    if material:
        reason = msg("{material} has no tabled value", material=material.key)
        advice = msg("give `{name}`", name=name)
    else:
        reason = msg("the pipe has no `material`")
        advice = msg("give `{name}` or a `material`", name=name)
    raise invalid(msg("{method} needs `{name}`, and {reason}", method=method, name=name, reason=reason), advice)


def _friction_after_years(pipe: Pipe, ageing: Ageing, new: Friction, bore: float) -> Friction:
    """Return the friction of a pipe of a given age.

    Under Hazen-Williams, iron and steel take their C from a table by age, unless the spec states a `rate`. Any other
    pipe's loss grows at the yearly rate.
    """
    assert ageing.years is not None
    has_table = new.law == "hazen_williams" and pipe.made_of and pipe.made_of.ages_by_table
    if not has_table or ageing.present("rate"):
        return new._replace(factor=ageing_factor(ageing.rate, ageing.years))
    old_c = hazen_williams_c_by_age(bore, ageing.years)
    if old_c is None:
        raise invalid(
            msg("the table of C by age ends at 30 years and 600 mm"),
            msg("give `aged: {{hazen_williams_c}}`"),
            ("aged",),
        )
    if pipe.hazen_williams_c is None and old_c > (new.coefficient or 0):
        # For large steel pipe the table starts above the material's own C, but age never makes a pipe smoother.
        return new
    return Friction(new.law, tabled("C", old_c, "ageing", ageing.years, bore))


def _aged_friction(pipe: Pipe, ageing: Ageing, new: Friction, bore: float) -> Friction:
    """Return the old pipe's friction from its age, its stated coefficient, or else its material's old value."""
    if ageing.years is not None:
        return _friction_after_years(pipe, ageing, new, bore)
    name = COEFFICIENT_KEYS.get(new.law, "")
    if (stated := getattr(ageing, name, None)) is not None:
        return Friction(new.law, stated)
    if ageing.model_fields_set or not name:
        raise invalid(msg("this pipe's loss does not depend on what `aged` gives"), _GIVE_ITS_AGE, ("aged",))
    new_and_old = pipe.made_of.coefficients(new.law, bore) if pipe.made_of else ()
    if len(new_and_old) != 2:
        raise invalid(msg("the material has no tabled value for old pipe"), _GIVE_ITS_AGE, ("aged",))
    return Friction(new.law, tabled(_SYMBOLS[new.law], new_and_old[1], "materials"))


def _is_smoother(old: Friction, new: Friction) -> bool:
    """Return whether `old` loses less than `new`. Hazen-Williams' C rises with smoothness, and the others fall."""
    if old.coefficient is None or new.coefficient is None:
        return False
    if new.law == "hazen_williams":
        return old.coefficient > new.coefficient
    return old.coefficient < new.coefficient


def old_friction(pipe: Pipe, new: Friction, bore: float) -> Friction | None:
    """Return the friction of the pipe when old, or None if it has no `aged`.

    Raises `Invalid` if `aged` does not suit the friction law, or would make the pipe smoother.
    """
    if pipe.aged is None:
        return None
    old = _aged_friction(pipe, pipe.aged, new, bore)
    if _is_smoother(old, new):
        raise invalid(msg("would make the old pipe smoother than the new"), msg("check both coefficients"), ("aged",))
    return old


def crane_diameters(kind: FittingType, bore: float) -> float:
    """Return a valve's equivalent length in bores (L/D), from Crane's table."""
    return tabled("L_D", next(ratio for max_bore, ratio in kind.crane if bore <= max_bore), "crane", bore)


def crane_k(kind: FittingType, bore: float) -> float:
    """Return a valve's loss coefficient K by Crane's method: its L/D times the fully turbulent friction factor."""
    return tabled("K", crane_diameters(kind, bore) * ft_Crane(bore), "crane", bore)


def tabled_k(kind: FittingType) -> float | None:
    """Return a fitting's loss coefficient K from the built-in table. Raises `Invalid` if it has none.

    Returns None for a valve whose K depends on its bore, which `crane_k` gives.
    """
    if kind.crane:
        return None
    if kind.k is None:
        raise invalid(
            msg("{kind} has no tabled K", kind=kind.key),
            msg("give the maker's, as in {{type: {kind}, k: …}}", kind=kind.key),
        )
    return tabled("K", kind.k, "loss_coefficients")


def tabled_length(kind: FittingType, pipe: Pipe, inches: float | None) -> float | None:
    """Return a fitting's equivalent length in m, for a nominal size of `inches`.

    Returns None for a valve that the table lacks but `crane_diameters` covers. Raises `Invalid` for any other fitting
    that has no tabled length.
    """
    advice = msg(
        "give its own loss, as in {{type: {kind}, k: {k}}}, or use `losses: {{fittings: k}}`",
        kind=kind.key,
        k=kind.k or "…",
    )
    table = pipe.fittings_table or (pipe.made_of.fittings_table if pipe.made_of else None)
    if kind.crane and not (table and inches and kind.equivalent_length(table, inches)):
        return None
    if table is None:
        raise invalid(msg("equivalent lengths need the pipe's `fittings_table`, pvc or metal"), advice)
    if inches is None:
        if pipe.series or pipe.nominal_size:
            reason = msg("this size is in no table")
        else:
            reason = msg("they need the pipe's `nominal_size`")
        raise invalid(msg("no equivalent length for {kind}: {reason}", kind=kind.key, reason=reason), advice)
    length = kind.equivalent_length(table, inches)
    if length is None:
        raise invalid(
            msg(
                "the {table} table has no equivalent length for {kind} at {size}",
                table=table,
                kind=kind.key,
                size=inches_label(inches),
            ),
            advice,
        )
    return tabled("L_i", length, f"lengths_{table}")
