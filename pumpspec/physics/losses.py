"""Head loss in pipes and fittings."""

from math import pi

from fluids.friction import Clamond

from pumpspec.tracing.expression import Real, log10, sqrt
from pumpspec.tracing.formula import formula
from pumpspec.tracing.numbers import Traced, called, found, tabled

LAMINAR_REYNOLDS = 2000
TURBULENT_REYNOLDS = 4000
# The greatest relative roughness, ε/D, for which Colebrook's equation holds.
COLEBROOK_ROUGHNESS_LIMIT = 0.05
_TURBULENT_ONSET = tabled("Re", TURBULENT_REYNOLDS, "regimes")


@formula("v")
def velocity(Q: Real, D: Real) -> Real:
    """Return the mean velocity in a round pipe.

    Units: flow Q in m³/s; bore D in m; the result is in m/s.
    Range: a pipe that runs full.
    Source: continuity, as the flow over the area.
    Example: 10 L/s in a bore of 100 mm is 0.01 / 0.007854 m/s.

    >>> round(velocity(0.01, 0.1), 3)
    1.273
    """
    return 4 * Q / (pi * D**2)


@formula("Re")
def reynolds(v: Real, D: Real, nu: Real) -> Real:
    """Return the Reynolds number of the flow in a round pipe.

    Units: velocity v in m/s; bore D in m; kinematic viscosity nu in m²/s; the result has no unit.
    Range: a Newtonian liquid that fills the pipe.
    Source: definition.
    Example: by hand, 2 × 0.05 / 0.000001.

    >>> round(reynolds(2, 0.05, 1e-6))
    100000
    """
    return v * D / nu


@formula("f")
def laminar_friction(Re: Real) -> Real:
    """Return Darcy's friction factor in laminar flow.

    Units: Reynolds number Re and the result have no unit.
    Range: a round pipe, for 0 < Re ≤ 2000.
    Source: the Hagen-Poiseuille law.
    Example: by hand, 64 / 1000.

    >>> laminar_friction(1000)
    0.064
    """
    return 64 / Re


@formula("f", source="colebrook")
def colebrook(eps: Real, D: Real, Re: Real, f: Real) -> Real:
    """Return Darcy's friction factor in turbulent flow, from a trial value of it.

    The equation is implicit in f, so with its root put in it returns that root. `friction_factor` finds the root.

    Units: roughness eps and bore D in m; Reynolds number Re, trial factor f and the result have no unit.
    Range: Re ≥ 4000 and ε/D ≤ 0.05.
    Source: Colebrook (1939).
    Example: `fluids.friction.Colebrook` gives 0.02217 at Re 100,000 and ε/D 0.001.

    >>> round(colebrook(0.0001, 0.1, 100_000, 0.02217), 5)
    0.02217
    """
    return (-2 * log10(eps / (3.7 * D) + 2.51 / (Re * sqrt(f)))) ** -2


@formula("f")
def transition_friction(Re: Real, f_4000: Real) -> Real:
    """Return Darcy's friction factor between laminar and turbulent flow.

    It follows a straight line from 64/2000 to Colebrook's value at Re 4000, so that the system curve has no step.

    Units: Reynolds number Re, Colebrook's factor f_4000 and the result have no unit.
    Range: 2000 < Re < 4000.
    Source: the project's own convention, not a measured law.
    Example: Re 3000 lies halfway between 0.032 and a smooth pipe's 0.040.

    >>> round(transition_friction(3000, 0.04), 6)
    0.036
    """
    return 0.032 + (Re - 2000) / 2000 * (f_4000 - 0.032)


def _turbulent_friction(reynolds_number: float, roughness: float, bore: float) -> float:
    """Return the root of Colebrook's equation. A traced call puts it back in, so that the equation is printed."""
    root: float = Clamond(reynolds_number, roughness / bore)
    if not isinstance(reynolds_number, Traced):
        return root
    return colebrook(roughness, bore, reynolds_number, found("f", root, "root"))


def friction_factor(reynolds_number: float, roughness: float, bore: float) -> float:
    """Return Darcy's friction factor, which is continuous for every Re > 0. The roughness and bore are in m.

    The flow is laminar up to Re 2000. Colebrook (1939) holds from 4000, for ε/D ≤ 0.05, and a straight line joins the
    two. `fluids.friction.Colebrook` gives 0.02217 at Re 100,000 and ε/D 0.001:

    >>> round(friction_factor(100_000, 0.0001, 0.1), 5)
    0.02217
    """
    if reynolds_number <= LAMINAR_REYNOLDS:
        return laminar_friction(reynolds_number)
    if reynolds_number >= TURBULENT_REYNOLDS:
        return _turbulent_friction(reynolds_number, roughness, bore)
    onset = _turbulent_friction(_TURBULENT_ONSET, roughness, bore)
    return transition_friction(reynolds_number, called("f_4000", onset))


@formula("J", source="darcy_weisbach")
def darcy_weisbach(v: Real, f: Real, D: Real, g: Real) -> Real:
    """Return the friction loss per metre of pipe, from Darcy's friction factor.

    Units: velocity v in m/s; bore D in m; gravity g in m/s²; friction factor f has no unit; the result is in m/m.
    Range: steady flow of any liquid in a full pipe, in any regime.
    Source: the Darcy-Weisbach equation (KSB, 2003).
    Example: by hand, 0.02 / 0.1 × 2² / 20.

    >>> round(darcy_weisbach(2, 0.02, 0.1, 10), 6)
    0.04
    """
    return f / D * (v**2 / (2 * g))


@formula("J", source="hazen_williams")
def hazen_williams(Q: Real, C: Real, D: Real) -> Real:
    """Return the friction loss per metre of pipe by Hazen-Williams, with the classic constants.

    Units: flow Q in m³/s; bore D in m; coefficient C has no unit; the result is in m/m.
    Range: cold water in turbulent flow, in bores over 50 mm.
    Source: KSB (2003).
    Example: Silva (2016) prints 0.0614 m/m for 1.68 m³/h (0.000467 m³/s), C 125 and 25 mm, a bore under that range.

    >>> round(hazen_williams(0.000467, 125, 0.025), 4)
    0.0614
    """
    return 10.643 * Q**1.85 / (C**1.85 * D**4.87)


@formula("J", source="epanet")
def hazen_williams_epanet(Q: Real, C: Real, D: Real) -> Real:
    """Return the friction loss per metre of pipe by Hazen-Williams, with EPANET's constants.

    Units: flow Q in m³/s; bore D in m; coefficient C has no unit; the result is in m/m.
    Range: cold water in turbulent flow, in bores over 50 mm.
    Source: Rossman (2000).
    Example: by hand, 10.667 × (0.01 / 100)^1.852 / 0.1^4.871 = 10.667 × 10^−2.537.

    >>> round(hazen_williams_epanet(0.01, 100, 0.1), 5)
    0.03098
    """
    return 10.667 * Q**1.852 / (C**1.852 * D**4.871)


@formula("J", source="flamant")
def flamant(v: Real, b: Real, D: Real) -> Real:
    """Return the friction loss per metre of pipe by Flamant's formula.

    Units: velocity v in m/s; bore D in m; tabled coefficient b has no unit; the result is in m/m.
    Range: cold water in turbulent flow, along smooth walls, in bores of 10 to 1000 mm.
    Source: KSB (2003).
    Example: 0.0625^1.25 is 1/32, so 1 m/s in PVC loses 4 × 0.000135 × 32.

    >>> round(flamant(1, 0.000135, 0.0625), 6)
    0.01728
    """
    return 4 * b * v**1.75 / D**1.25


@formula("J", source="fair_whipple_hsiao")
def fair_whipple_hsiao_rough(Q: Real, D: Real) -> Real:
    """Return the friction loss per metre of galvanised steel or iron pipe, by Fair-Whipple-Hsiao.

    Units: flow Q in m³/s; bore D in m; the result is in m/m.
    Range: cold water in turbulent flow, in bores up to 100 mm.
    Source: KSB (2003).
    Example: by hand, 0.002021 × 0.01^1.88 / 0.1^4.88 = 0.002021 × 10^1.12.

    >>> round(fair_whipple_hsiao_rough(0.01, 0.1), 5)
    0.02664
    """
    return 0.002021 * Q**1.88 / D**4.88


@formula("J", source="fair_whipple_hsiao")
def fair_whipple_hsiao_smooth(Q: Real, D: Real) -> Real:
    """Return the friction loss per metre of plastic or copper pipe, by Fair-Whipple-Hsiao.

    Units: flow Q in m³/s; bore D in m; the result is in m/m.
    Range: cold water in turbulent flow, in bores up to 100 mm.
    Source: KSB (2003).
    Example: by hand, 0.000859 × 0.01^1.75 / 0.1^4.75 = 0.000859 × 10^1.25.

    >>> round(fair_whipple_hsiao_smooth(0.01, 0.1), 5)
    0.01528
    """
    return 0.000859 * Q**1.75 / D**4.75


@formula("J", flow="m³/h")
def tabulated_unit_loss(Q: Real, J_ref: Real, Q_ref: Real) -> Real:
    """Return the friction loss per metre of pipe, scaled from a maker's figure at another flow.

    Units: flow Q and reference flow Q_ref in m³/s; tabled unit loss J_ref in m/m; the result is in m/m.
    Range: cold water in turbulent flow, in the pipe that the figure is for.
    Source: the project's own convention, which borrows Hazen-Williams' exponent.
    Example: twice the flow loses 2^1.85 = 3.605 times as much.

    >>> round(tabulated_unit_loss(0.02, 0.1, 0.01), 6)
    0.3605
    """
    return J_ref * (Q / Q_ref) ** 1.85


@formula("k_a")
def ageing_factor(r_a: Real, n_y: Real) -> Real:
    """Return the factor by which age multiplies a pipe's friction loss.

    Units: yearly growth of the loss r_a as a fraction; age n_y in years; the result has no unit.
    Range: used iron and galvanised pipe. The source sets no limit to the age.
    Source: a rule of thumb from Brazilian course notes on pumps, whose rate is 3 % a year.
    Example: by hand, 1 + 0.03 × 10.

    >>> ageing_factor(0.03, 10)
    1.3
    """
    return 1 + r_a * n_y


@formula("h_f")
def friction_loss(J: Real, L_t: Real) -> Real:
    """Return the head lost to friction along a pipe.

    Units: unit loss J in m/m; total length L_t in m; the result is in m.
    Range: one bore and one flow throughout. The total length includes the equivalent length of any fittings.
    Source: definition of the unit loss.
    Example: Silva (2016) prints 8.42 m for 46.28 m of pipe at 0.1819 m/m.

    >>> round(friction_loss(0.1819, 46.28), 2)
    8.42
    """
    return J * L_t


@formula("h_f")
def aged_friction_loss(J: Real, L_t: Real, k_a: Real) -> Real:
    """Return the head lost to friction along an aged pipe.

    Units: new pipe's unit loss J in m/m; total length L_t in m; ageing factor k_a has no unit; the result is in m.
    Range: one bore and one flow throughout.
    Source: definition of the ageing factor.
    Example: by hand, 1.3 × 0.02 × 100.

    >>> aged_friction_loss(0.02, 100, 1.3)
    2.6
    """
    return k_a * J * L_t


@formula("h_t")
def loss_along(h_t: Real, x_p: Real, L: Real) -> Real:
    """Return the head lost from the start of a pipe to a point along it.

    Units: loss of the whole pipe h_t, distance from its start x_p and its length L in m; the result is in m.
    Range: a pipe whose loss, with that of its fittings, is taken as spread evenly along it.
    Source: the project's own convention, since the places of the fittings are not stated.
    Example: a quarter of the way along a pipe that loses 6 m.

    >>> loss_along(6, 100, 400)
    1.5
    """
    return h_t * x_p / L


@formula("L")
def reach_length(L_o: Real, n: Real) -> Real:
    """Return the length of pipe from one outlet to the next.

    Units: length of the whole pipe L_o in m; number of outlets n has no unit; the result is in m.
    Range: outlets that are evenly spaced, with the last at the end of the pipe.
    Source: geometry.
    Example: by hand, 120 / 10.

    >>> reach_length(120, 10)
    12.0
    """
    return L_o / n


@formula("L_i")
def length_from_diameters(L_D: Real, D: Real) -> Real:
    """Return a fitting's equivalent length of pipe, from that length counted in bores.

    Units: equivalent length L_D in bores; bore D in m; the result is in m.
    Range: any bore.
    Source: definition of the ratio L/D.
    Example: by hand, 30 × 0.1.

    >>> length_from_diameters(30, 0.1)
    3.0
    """
    return L_D * D


@formula("h_l")
def local_loss(v: Real, K_t: Real, g: Real) -> Real:
    """Return the head lost in a pipe's fittings, from their loss coefficients.

    Units: velocity v in m/s; gravity g in m/s²; sum of the loss coefficients K_t has no unit; the result is in m.
    Range: a constant K holds in turbulent flow. Under Re 4000 it understates the loss.
    Source: KSB (2003).
    Example: by hand, 5 × 2² / 20.

    >>> round(local_loss(2, 5, 10), 6)
    1.0
    """
    return K_t * (v**2 / (2 * g))


@formula("K", source="darby", D_n="in")
def three_k(Re: Real, K_1: Real, K_i: Real, K_d: Real, D_n: Real) -> Real:
    """Return a fitting's loss coefficient at a Reynolds number, by the 3-K method.

    Units: nominal size D_n in m; Reynolds number Re, laminar constant K_1, turbulent constant K_i, size constant K_d
        and the result have no unit. The constants are for a size in inches, to which D_n is converted.
    Range: laminar to turbulent flow.
    Source: Darby (2001).
    Example: a threaded 1" elbow at Re 100 has 800 / 100 + 0.14 × (1 + 4).

    >>> round(three_k(100, 800, 0.14, 4, 0.0254), 6)
    8.7
    """
    return K_1 / Re + K_i * (1 + K_d / D_n**0.3)


@formula("h_x", flow="m³/h")
def valve_loss(Q: Real, n: Real, K_v: Real, g: Real) -> Real:
    """Return the head lost in n equal valves, one after another, from their flow coefficient.

    Kv is the flow of water that loses 1 bar, which is 100/g metres. In metres of any other liquid the loss is the same.

    Units: flow Q in m³/s; flow coefficient K_v in m³/h at 1 bar; gravity g in m/s²; count n has no unit; the result is
        in m. Q is converted to m³/h, but K_v is passed as the maker states it.
    Range: turbulent flow, without choking.
    Source: definition of Kv.
    Example: 100 m³/h through a Kv of 50 loses 2² bar, or 4 × 10.197 m.

    >>> round(valve_loss(100 / 3600, 1, 50, 9.80665), 2)
    40.79
    """
    return n * (100 / g) * (Q / K_v) ** 2


@formula("h_x", flow="m³/h")
def stated_loss(Q: Real, n: Real, h_ref: Real, Q_ref: Real) -> Real:
    """Return the head lost in n equal items, one after another, from the loss of one at a reference flow.

    Units: flow Q and reference flow Q_ref in m³/s; given loss h_ref in m; count n has no unit; the result is in m.
    Range: turbulent flow, in which the loss grows with the square of the flow.
    Source: a constant loss coefficient, as in `local_loss`.
    Example: 3 items that each lose 0.5 m, at twice their reference flow, lose 3 × 0.5 × 2².

    >>> round(stated_loss(0.02, 3, 0.5, 0.01), 6)
    6.0
    """
    return n * h_ref * (Q / Q_ref) ** 2


@formula("h_ref")
def pressure_as_head(dp: Real, gamma: Real) -> Real:
    """Return a difference of pressure as a head of the pumped liquid.

    Units: difference of pressure dp in Pa; specific weight gamma in N/m³; the result is in m.
    Range: any liquid of constant density.
    Source: hydrostatics.
    Example: by hand, 50,000 / 10,000.

    >>> pressure_as_head(50_000, 10_000)
    5.0
    """
    return dp / gamma


@formula("K_v", flow="m³/h")
def flow_coefficient(Q: Real, h_v: Real, g: Real) -> Real:
    """Return the flow coefficient Kv of a valve that loses a given head at a given flow.

    Units: flow Q in m³/s; loss in the valve h_v in m; gravity g in m/s²; the result is in m³/h at 1 bar.
    Range: turbulent flow, without choking.
    Source: definition of Kv, as the flow over the square root of the loss in bar.
    Example: at g = 10, 40 m of water is 4 bar, so 90 m³/h needs 90 / √4.

    >>> round(flow_coefficient(90 / 3600, 40, 10), 6)
    45.0
    """
    return 10 * Q / sqrt(g * h_v)
