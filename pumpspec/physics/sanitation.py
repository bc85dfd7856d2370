"""The demand of a population, its sewage, and the wet well that receives it."""

from math import pi

from pumpspec.tracing.expression import Real
from pumpspec.tracing.formula import formula


@formula("n_hab")
def grown_population(n_hab0: Real, i_p: Real, n_y: Real) -> Real:
    """Return the population after some years of growth.

    Units: yearly growth i_p as a fraction; horizon n_y in years; starting population n_hab0 and the result have no
        unit.
    Range: a constant rate of growth.
    Source: compound growth.
    Example: by hand, 1000 × 1.1².

    >>> round(grown_population(1000, 0.1, 2))
    1210
    """
    return n_hab0 * (1 + i_p) ** n_y


@formula("V")
def mean_day(n_hab: Real, q_pc: Real) -> Real:
    """Return the volume of water that a population uses on a mean day.

    Units: daily volume per person q_pc in m³; population n_hab has no unit; the result is in m³.
    Range: one rate of use for the whole population.
    Source: definition of the use per person.
    Example: 410 people at 200 L use 82,000 L.

    >>> mean_day(410, 0.2)
    82.0
    """
    return n_hab * q_pc


@formula("V_pk")
def peak_day(k_1: Real, V: Real) -> Real:
    """Return the volume of water that is used on the peak day.

    Units: mean day's volume V in m³; peak-day factor k_1 has no unit; the result is in m³.
    Range: k_1 ≥ 1.
    Source: definition of the peak-day factor, as the peak day over the mean day.
    Example: by hand, 1.2 × 82.

    >>> round(peak_day(1.2, 82), 6)
    98.4
    """
    return k_1 * V


@formula("Q_p", flow="m³/h", hours="h")
def water_flow(V_pk: Real, k_2: Real, t: Real, F_s: Real) -> Real:
    """Return the design flow that supplies a population's peak day within the pumping time.

    Units: peak day's volume V_pk in m³; daily pumping time t in s; peak-hour factor k_2 and safety factor F_s have no
        unit; the result is in m³/s.
    Range: up to 24 h of pumping. k_2 is 1 where a tank meets the peak hour.
    Source: definitions of flow and of the peak-hour factor.
    Example: 98.4 m³ in 16 h is 6.15 m³/h.

    >>> water_flow(98.4, 1, 16 * 3600, 1) * 3600
    6.15
    """
    return V_pk * k_2 / t * F_s


@formula("Q_inf", flow="L/s", capacity="L/s/km", length="km")
def infiltration(q_inf: Real, L_sew: Real) -> Real:
    """Return the flow of groundwater that seeps into the sewers.

    Units: infiltration rate q_inf in m²/s (m³/s per m); length of the sewers L_sew in m; the result is in m³/s.
    Range: one rate for the whole length.
    Source: definition of the infiltration rate.
    Example: 0.5 L/s for each km, over 4 km, is 2 L/s.

    >>> infiltration(0.5e-6, 4000)
    0.002
    """
    return q_inf * L_sew


@formula("Q_dom", flow="L/s", volume="L")
def domestic_flow(C_r: Real, n_hab: Real, q_pc: Real) -> Real:
    """Return the mean flow of sewage from a population, without infiltration.

    Units: return ratio C_r as a fraction; daily volume per person q_pc in m³; population n_hab has no unit; the result
        is in m³/s.
    Range: a return ratio from 0 to 1.
    Source: definition of the return ratio, as the share of the water used that reaches the sewers.
    Example: 0.8 × 5400 people × 200 L is 864,000 L a day, or 10 L/s.

    >>> domestic_flow(0.8, 5400, 0.2)
    0.01
    """
    return C_r * n_hab * q_pc / 86400


@formula("Q_med", flow="L/s")
def mean_sewage(Q_dom: Real, Q_inf: Real) -> Real:
    """Return the mean flow of sewage, with infiltration.

    Units: mean domestic flow Q_dom and infiltration flow Q_inf in m³/s; the result is in m³/s.
    Range: sewers that take no storm water.
    Source: continuity.
    Example: by hand, 0.010 + 0.002.

    >>> mean_sewage(0.01, 0.002)
    0.012
    """
    return Q_dom + Q_inf


@formula("Q_min", flow="L/s")
def least_sewage(k_3: Real, Q_dom: Real, Q_inf: Real) -> Real:
    """Return the flow of sewage in the quietest hour.

    Units: mean domestic flow Q_dom and infiltration flow Q_inf in m³/s; lowest-hour factor k_3 has no unit; the result
        is in m³/s.
    Range: an infiltration that is the same at all hours.
    Source: definition of the lowest-hour factor.
    Example: by hand, 0.5 × 0.010 + 0.002.

    >>> least_sewage(0.5, 0.01, 0.002)
    0.007
    """
    return k_3 * Q_dom + Q_inf


@formula("Q_max", flow="L/s")
def starting_peak(k_2: Real, Q_dom: Real, Q_inf: Real) -> Real:
    """Return the peak flow of sewage at the start of the plan, which is the peak hour of a mean day.

    Units: mean domestic flow Q_dom and infiltration flow Q_inf in m³/s; peak-hour factor k_2 has no unit; the result is
        in m³/s.
    Range: an infiltration that is the same at all hours.
    Source: definition of the peak-hour factor. By the project's convention, the peak day counts only at the end of the
        plan.
    Example: by hand, 1.5 × 0.010 + 0.002.

    >>> starting_peak(1.5, 0.01, 0.002)
    0.017
    """
    return k_2 * Q_dom + Q_inf


@formula("Q_max", flow="L/s")
def ending_peak(k_1: Real, k_2: Real, Q_dom: Real, Q_inf: Real) -> Real:
    """Return the peak flow of sewage at the end of the plan, which is the peak hour of the peak day.

    Units: mean domestic flow Q_dom and infiltration flow Q_inf in m³/s; peak-day factor k_1 and peak-hour factor k_2
        have no unit; the result is in m³/s.
    Range: an infiltration that is the same at all hours.
    Source: definitions of the peak-day and peak-hour factors.
    Example: by hand, 1.2 × 1.5 × 0.010 + 0.002.

    >>> ending_peak(1.2, 1.5, 0.01, 0.002)
    0.02
    """
    return k_1 * k_2 * Q_dom + Q_inf


@formula("V", flow="m³/h")
def day_of_flow(Q_med: Real) -> Real:
    """Return the volume that a mean flow brings in a day.

    Units: mean flow Q_med in m³/s; the result is in m³.
    Range: a flow that is the mean of all 24 h.
    Source: definition of flow.
    Example: by hand, 0.01 × 86,400.

    >>> day_of_flow(0.01)
    864.0
    """
    return 24 * Q_med


@formula("A_w")
def round_area(D_w: Real) -> Real:
    """Return the plan area of a round wet well.

    Units: diameter D_w in m; the result is in m².
    Range: any diameter.
    Source: geometry.
    Example: by hand, π × 2² / 4.

    >>> round(round_area(2), 4)
    3.1416
    """
    return pi * D_w**2 / 4


@formula("V_req", flow="m³/h")
def cycling_volume(Q_op: Real, n_h: Real) -> Real:
    """Return the working volume that keeps a pump within a number of starts per hour, at any inflow.

    A cycle lasts V / Q_in + V / (Q − Q_in). It is shortest, at 4 V / Q, when the inflow is half the pumped flow.

    Units: operating flow Q_op in m³/s; allowed starts n_h per hour; the result is in m³.
    Range: one pump of constant flow, switched on and off by the level.
    Source: conservation of volume.
    Example: 72 m³/h with 6 starts an hour needs 72 / 24 m³.

    >>> cycling_volume(0.02, 6)
    3.0
    """
    return Q_op / (4 * n_h)


@formula("V_u")
def working_volume(A_w: Real, z_on: Real, z_off: Real) -> Real:
    """Return the volume of a wet well between the levels at which the pump starts and stops.

    Units: plan area A_w in m²; start level z_on and stop level z_off in m; the result is in m³.
    Range: upright walls.
    Source: geometry.
    Example: by hand, 4 × (2 − 1.25).

    >>> working_volume(4, 2, 1.25)
    3.0
    """
    return A_w * (z_on - z_off)


@formula("n_h", flow="m³/h")
def starts_per_hour(Q_op: Real, V_u: Real) -> Real:
    """Return the most starts per hour that any inflow can cause in a wet well.

    Units: operating flow Q_op in m³/s; working volume V_u in m³; the result is in starts per hour.
    Range: one pump of constant flow, switched on and off by the level.
    Source: conservation of volume, as for `cycling_volume`.
    Example: 72 m³/h with 3 m³ starts 72 / 12 times an hour.

    >>> starts_per_hour(0.02, 3)
    6.0
    """
    return Q_op / (4 * V_u)


@formula("V_ef")
def effective_volume(A_w: Real, z_on: Real, z_off: Real, z_f: Real) -> Real:
    """Return the volume of a wet well from its floor to its mean working level.

    Units: plan area A_w in m²; start level z_on, stop level z_off and floor elevation z_f in m; the result is in m³.
    Range: upright walls and a flat floor.
    Source: geometry.
    Example: by hand, 4 × ((2 + 1) / 2 − 0.25).

    >>> effective_volume(4, 2, 1, 0.25)
    5.0
    """
    return A_w * ((z_on + z_off) / 2 - z_f)


@formula("t_d", flow="m³/h", minutes="min")
def detention_time(V_ef: Real, Q_af: Real) -> Real:
    """Return the mean time that sewage stays in a wet well.

    Units: effective volume V_ef in m³; mean inflow Q_af in m³/s; the result is in s.
    Range: a steady inflow above zero.
    Source: definition, as the volume over the inflow.
    Example: by hand, 6 / 0.005.

    >>> round(detention_time(6, 0.005))
    1200
    """
    return 60 * V_ef / Q_af
