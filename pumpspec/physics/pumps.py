"""Pump power and the affinity laws."""

from pumpspec.tracing.expression import Real, ln, sqrt
from pumpspec.tracing.formula import formula


@formula("P")
def shaft_power(Q: Real, H_b: Real, eta: Real, gamma: Real) -> Real:
    """Return the power that a pump takes at its shaft.

    Units: flow Q in m³/s; pump head H_b in m; pump efficiency eta as a fraction; specific weight gamma in N/m³; the
        result is in W.
    Range: an efficiency above zero. The head is in metres of the pumped liquid.
    Source: definition of efficiency, as the hydraulic power over the shaft power.
    Example: by hand, 10,000 × 0.02 × 30 / 0.75.

    >>> shaft_power(0.02, 30, 0.75, 10_000)
    8000.0
    """
    return gamma * Q * H_b / eta


@formula("H_b")
def head_per_pump(H_man: Real, n_p: Real) -> Real:
    """Return the head of each of several pumps in series.

    Units: total head H_man in m; number of pumps n_p has no unit; the result is in m.
    Range: equal pumps.
    Source: conservation of energy, by which heads in series add.
    Example: by hand, 90 / 2.

    >>> head_per_pump(90, 2)
    45.0
    """
    return H_man / n_p


@formula("H_e")
def head_per_stage(H_b: Real, n_e: Real) -> Real:
    """Return the head of each stage of a multistage pump.

    Units: pump head H_b in m; number of stages n_e has no unit; the result is in m.
    Range: equal stages.
    Source: conservation of energy, by which heads in series add.
    Example: by hand, 120 / 4.

    >>> head_per_stage(120, 4)
    30.0
    """
    return H_b / n_e


@formula("r_N")
def speed_ratio(N: Real, N_0: Real) -> Real:
    """Return a pump's running speed over the speed of its maker's curve.

    Units: running speed N and curve's speed N_0 in rpm; the result has no unit.
    Range: any speed. The affinity laws are used for ratios from 0.5 to 1.
    Source: definition.
    Example: by hand, 2800 / 3500.

    >>> speed_ratio(2800, 3500)
    0.8
    """
    return N / N_0


@formula("N")
def running_speed(x_N: Real, N_0: Real) -> Real:
    """Return the speed of a pump that runs at a share of the speed of its maker's curve.

    Units: share x_N has no unit; curve's speed N_0 and the result in rpm.
    Range: any speed.
    Source: definition.
    Example: by hand, 0.8 × 3500.

    >>> running_speed(0.8, 3500)
    2800.0
    """
    return x_N * N_0


@formula("r_D", diameter="mm")
def trim_ratio(D_r: Real, D_0: Real) -> Real:
    """Return a trimmed impeller's diameter over the diameter of its maker's curve.

    Units: trimmed diameter D_r and curve's diameter D_0 in m; the result has no unit.
    Range: any diameter. The affinity laws are used for ratios from 0.8 to 1.
    Source: definition.
    Example: by hand, 0.18 / 0.2.

    >>> trim_ratio(0.18, 0.2)
    0.9
    """
    return D_r / D_0


@formula("r")
def similarity_ratio(r_N: Real, r_D: Real) -> Real:
    """Return the one ratio by which a change of speed and a trim together scale a pump's curve.

    Units: speed ratio r_N, trim ratio r_D and the result have no unit.
    Range: down to half speed, and a trim of up to 20 %.
    Source: the affinity laws, in which the flow is proportional to both the speed and the diameter (Silva, 2016).
    Example: by hand, 0.8 × 0.9.

    >>> round(similarity_ratio(0.8, 0.9), 6)
    0.72
    """
    return r_N * r_D


@formula("f_e")
def drive_frequency(f_0: Real, r_N: Real) -> Real:
    """Return the frequency at which a drive turns the motor at a share of its full speed.

    Units: mains frequency f_0 in Hz; speed ratio r_N has no unit; the result is in Hz.
    Range: an induction motor, whose slip is taken as a constant share of its speed.
    Source: a motor's synchronous speed is proportional to the frequency.
    Example: by hand, 60 × 0.8.

    >>> drive_frequency(60, 0.8)
    48.0
    """
    return f_0 * r_N


@formula("Q_0", source="affinity", flow="m³/h")
def corresponding_flow(Q: Real, r: Real) -> Real:
    """Return the flow on the maker's curve that corresponds to a flow of the slowed or trimmed pump.

    Units: flow Q in m³/s; similarity ratio r has no unit; the result is in m³/s.
    Range: down to half speed, and a trim of up to 20 %.
    Source: the affinity laws (Silva, 2016).
    Example: by hand, 0.018 / 0.9.

    >>> corresponding_flow(0.018, 0.9)
    0.02
    """
    return Q / r


@formula("Q", source="affinity", flow="m³/h")
def similar_flow(Q_0: Real, r: Real) -> Real:
    """Return the flow of a slowed or trimmed pump that corresponds to a flow on the maker's curve.

    Units: flow on the maker's curve Q_0 in m³/s; similarity ratio r has no unit; the result is in m³/s.
    Range: down to half speed, and a trim of up to 20 %. It is exact only where the two flows are dynamically similar.
    Source: the affinity laws (Silva, 2016).
    Example: by hand, 0.9 × 0.02.

    >>> similar_flow(0.02, 0.9)
    0.018
    """
    return r * Q_0


@formula("H_b", source="affinity")
def similar_head(H_0: Real, r: Real) -> Real:
    """Return the head of a slowed or trimmed pump that corresponds to a head on the maker's curve.

    Units: head on the maker's curve H_0 in m; similarity ratio r has no unit; the result is in m.
    Range: down to half speed, and a trim of up to 20 %.
    Source: the affinity laws (Silva, 2016).
    Example: by hand, 0.9² × 50.

    >>> round(similar_head(50, 0.9), 6)
    40.5
    """
    return r**2 * H_0


@formula("NPSH_r", source="affinity")
def similar_npsh(NPSH_0: Real, r_N: Real) -> Real:
    """Return the NPSH that a pump requires at another speed, at the corresponding flow.

    Units: NPSH required on the maker's curve NPSH_0 in m; speed ratio r_N has no unit; the result is in m.
    Range: a change of speed only, down to half. A trim leaves the NPSH required as it is.
    Source: the affinity law for head, as an approximation.
    Example: by hand, 0.8² × 5.

    >>> round(similar_npsh(5, 0.8), 6)
    3.2
    """
    return r_N**2 * NPSH_0


@formula("eta", source="sarbu_borza")
def sarbu_borza(eta_0: Real, r_N: Real) -> Real:
    """Return a pump's efficiency at another speed, at the corresponding flow.

    Units: efficiency on the maker's curve eta_0 as a fraction; speed ratio r_N has no unit; the result is a fraction.
    Range: down to half speed.
    Source: Sârbu and Borza (1998).
    Example: 0.7^0.1 is 0.965, so at 70 % of the speed an efficiency of 80 % becomes 1 − 0.2 / 0.965.

    >>> round(sarbu_borza(0.8, 0.7), 3)
    0.793
    """
    return 1 - (1 - eta_0) / r_N**0.1


@formula("n_q")
def specific_speed(N: Real, Q_bep: Real, H_e: Real) -> Real:
    """Return the specific speed n_q, which tells the shape of a pump's impeller.

    Units: speed N in rpm; best-efficiency flow Q_bep in m³/s; head per stage H_e in m; the result has no unit. By
        custom it is quoted as a bare number, but it holds only for these units.
    Range: the best-efficiency point of one stage.
    Source: definition.
    Example: by hand, 1600 × √0.04 / 16^0.75 = 320 / 8.

    >>> round(specific_speed(1600, 0.04, 16), 6)
    40.0
    """
    return N * sqrt(Q_bep) / H_e**0.75


@formula("x_bep", flow="m³/h")
def share_of_best_flow(Q_b: Real, Q_bep: Real) -> Real:
    """Return a pump's flow as a share of its best-efficiency flow.

    Units: flow per pump Q_b and best-efficiency flow Q_bep in m³/s; the result is a fraction.
    Range: both flows at the same speed and trim, and with the same liquid.
    Source: definition.
    Example: by hand, 0.016 / 0.02.

    >>> share_of_best_flow(0.016, 0.02)
    0.8
    """
    return Q_b / Q_bep


@formula("eta_bep", source="eu_547", flow="m³/h", share="%")
def attainable_efficiency(n_q: Real, Q_bep: Real, C: Real) -> Real:
    """Return the best efficiency that is assumed for an end-suction pump of the modelled catalogue.

    Units: best-efficiency flow Q_bep in m³/s; specific speed n_q and regulation's constant C have no unit; the result
        is a fraction. The constants, C among them, are for m³/h and %, and the call converts.
    Range: n_q from 6 to 80, and flows over 6 m³/h.
    Source: Regulation (EU) 547/2012.
    Example: for n_q 30 and 100 m³/h, the terms are 301.31 + 61.99 − 132.80 − 18.03 − 5.95 − 128.07 %.

    >>> round(attainable_efficiency(30, 100 / 3600, 128.07), 3)
    0.784
    """
    x, y = ln(n_q), ln(Q_bep)
    return 88.59 * x + 13.46 * y - 11.48 * x**2 - 0.85 * y**2 - 0.38 * x * y - C


@formula("eta")
def station_efficiency(Q_op: Real, H_op: Real, P_t: Real, gamma: Real) -> Real:
    """Return the efficiency of all the running pumps together.

    Units: operating flow Q_op in m³/s; operating head H_op in m; total shaft power P_t in W; specific weight gamma in
        N/m³; the result is a fraction.
    Range: a shaft power above zero. The motors' losses are left out.
    Source: definition of efficiency, as the hydraulic power over the shaft power.
    Example: by hand, 10,000 × 0.04 × 30 / 16,000.

    >>> station_efficiency(0.04, 30, 16_000, 10_000)
    0.75
    """
    return gamma * Q_op * H_op / P_t
