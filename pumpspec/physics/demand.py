"""The design flow, first pipe sizes, and the volume and cycle of the upper tank."""

from math import pi

from pumpspec.tracing.expression import Real, sqrt
from pumpspec.tracing.formula import formula


@formula("V_c")
def consumption(q_c: Real, c: Real) -> Real:
    """Return the volume that a group of consumers uses in a day.

    Units: daily volume of each consumer c in m³; number of consumers q_c has no unit; the result is in m³.
    Range: consumers that share one rate, be they people, seats or square metres.
    Source: definition of a rate of consumption.
    Example: 50 people at 200 L a day use 10,000 L.

    >>> consumption(50, 0.2)
    10.0
    """
    return q_c * c


@formula("Q_d")
def volume_flow(m_dot: Real, rho: Real) -> Real:
    """Return the volume flow that carries a mass flow.

    Units: mass flow m_dot in kg/s; density rho in kg/m³; the result is in m³/s.
    Range: any liquid of constant density.
    Source: definition of density.
    Example: by hand, 8 / 800.

    >>> volume_flow(8, 800)
    0.01
    """
    return m_dot / rho


@formula("Q_p", flow="m³/h")
def design_flow(Q_d: Real, F_s: Real) -> Real:
    """Return the design flow, which is the required flow with a margin.

    Units: required flow Q_d in m³/s; safety factor F_s has no unit; the result is in m³/s.
    Range: any flow.
    Source: definition of the safety factor.
    Example: 10 L/s with a margin of 10 % is 11 L/s.

    >>> round(design_flow(0.01, 1.1), 6)
    0.011
    """
    return Q_d * F_s


@formula("Q_p", flow="m³/h", hours="h")
def design_flow_from_volume(V: Real, n_d: Real, t: Real, F_s: Real) -> Real:
    """Return the design flow that delivers some days' consumption within the pumping time.

    Units: daily volume V in m³; period of consumption n_d in days; pumping time t in s; safety factor F_s has no unit;
        the result is in m³/s.
    Range: a pumping time above zero.
    Source: definition of flow, as a volume over a time.
    Example: Silva (2016) pumps two days of 4200 L in 5 h, at 1.68 m³/h.

    >>> round(design_flow_from_volume(4.2, 2, 5 * 3600, 1) * 3600, 6)
    1.68
    """
    return V * n_d / t * F_s


@formula("V", flow="m³/h", hours="h")
def daily_volume(Q_d: Real, t: Real) -> Real:
    """Return the volume that a flow delivers in a day's pumping.

    Units: required flow Q_d in m³/s; daily pumping time t in s; the result is in m³.
    Range: a steady flow, for up to 24 h.
    Source: definition of flow.
    Example: 10 L/s is 36 m³/h, which gives 360 m³ in 10 h.

    >>> daily_volume(0.01, 10 * 3600)
    360.0
    """
    return Q_d * t


@formula("Q_b", flow="m³/h")
def flow_per_pump(Q: Real, n_p: Real) -> Real:
    """Return the flow through each of several pumps in parallel.

    Units: total flow Q in m³/s; number of pumps n_p has no unit; the result is in m³/s.
    Range: equal pumps with equal pipework.
    Source: continuity.
    Example: by hand, 0.06 / 3.

    >>> flow_per_pump(0.06, 3)
    0.02
    """
    return Q / n_p


@formula("D_c")
def diameter_for_velocity(Q: Real, v_lim: Real) -> Real:
    """Return the bore in which a flow runs at the limiting velocity.

    Units: flow Q in m³/s; limiting velocity v_lim in m/s; the result is in m.
    Range: a round pipe that runs full.
    Source: continuity.
    Example: by hand, √(4 × 0.01 / (π × 2)) = √0.006366.

    >>> round(diameter_for_velocity(0.01, 2), 4)
    0.0798
    """
    return sqrt(4 * Q / (pi * v_lim))


@formula("D_c", source="silva", hours="h")
def forchheimer(t: Real, Q: Real) -> Real:
    """Return the economic diameter of a water main that runs for part of the day.

    Units: daily pumping time t in s; flow Q in m³/s; the result is in m.
    Range: a first choice of size only, for up to 24 h of pumping a day.
    Source: Forchheimer's formula (Silva, 2016).
    Example: Silva (2016) prints 19 mm for 1.68 m³/h over 5 h.

    >>> round(forchheimer(5 * 3600, 1.68 / 3600), 3)
    0.019
    """
    return 1.3 * (t / 24) ** 0.25 * sqrt(Q)


@formula("D_c")
def bresse(k_B: Real, Q: Real) -> Real:
    """Return the economic diameter of a water main that runs all day.

    Units: coefficient k_B in m per √(m³/s); flow Q in m³/s; the result is in m.
    Range: a first choice of size only, for a small main.
    Source: Bresse's formula.
    Example: by hand, 1.2 × √0.01.

    >>> round(bresse(1.2, 0.01), 6)
    0.12
    """
    return k_B * sqrt(Q)


@formula("V_r")
def tank_volume(V: Real, n_d: Real) -> Real:
    """Return the volume of a tank that stores some days' consumption.

    Units: daily volume V in m³; storage n_d in days; the result is in m³.
    Range: the same consumption every day.
    Source: definition.
    Example: Silva (2016) stores two days of 4200 L in 8400 L.

    >>> tank_volume(4.2, 2)
    8.4
    """
    return V * n_d


@formula("V_0")
def restart_volume(x_r: Real, V_r: Real) -> Real:
    """Return the volume left in the tank when the pump starts again.

    Units: restart share x_r as a fraction; tank volume V_r in m³; the result is in m³.
    Range: a share from 0 to 1.
    Source: definition.
    Example: by hand, 0.25 × 8.

    >>> restart_volume(0.25, 8)
    2.0
    """
    return x_r * V_r


@formula("Q_c", flow="m³/h")
def mean_draw(V: Real) -> Real:
    """Return the mean flow that is drawn from the tank.

    Units: daily volume V in m³; the result is in m³/s.
    Range: a consumption that is spread evenly over 24 h.
    Source: definition of flow.
    Example: 86.4 m³ in 86,400 s.

    >>> mean_draw(86.4)
    0.001
    """
    return V / 24


@formula("t_f", flow="m³/h", hours="h")
def filling_time(V_r: Real, V_0: Real, Q: Real, Q_c: Real) -> Real:
    """Return the time to fill the tank from its restart level, while the mean draw goes on.

    Units: tank volume V_r and restart volume V_0 in m³; pumped flow Q and mean draw Q_c in m³/s; the result is in s.
    Range: Q > Q_c, and both steady.
    Source: conservation of volume.
    Example: by hand, (8 − 2) / (0.003 − 0.001).

    >>> round(filling_time(8, 2, 0.003, 0.001))
    3000
    """
    return (V_r - V_0) / (Q - Q_c)


@formula("n_s", flow="m³/h", hours="h")
def starts_per_day(t_f: Real, V_r: Real, V_0: Real, Q_c: Real) -> Real:
    """Return how many times a day the pump starts, from the times that the tank takes to fill and to empty.

    Units: filling time t_f in s; tank volume V_r and restart volume V_0 in m³; mean draw Q_c in m³/s; the result is in
        starts per day.
    Range: a steady draw above zero.
    Source: conservation of volume.
    Example: the tank fills in 2 h, and its 6 m³ last 6 h at 1 m³/h, so a day has 24 / 8 cycles.

    >>> starts_per_day(2 * 3600, 8, 2, 1 / 3600)
    3.0
    """
    return 24 / (t_f + (V_r - V_0) / Q_c)


@formula("Q_n", flow="m³/h")
def flow_of_several(n: Real, Q_n: Real) -> Real:
    """Return the total flow of n equal outlets or branches.

    Units: flow of each Q_n in m³/s; count n has no unit; the result is in m³/s.
    Range: outlets or branches that all run at once.
    Source: continuity.
    Example: by hand, 4 × 0.002.

    >>> flow_of_several(4, 0.002)
    0.008
    """
    return n * Q_n


@formula("Q", flow="m³/h")
def flow_per_pipe(Q_t: Real, n: Real) -> Real:
    """Return the flow in each of n pipes laid side by side.

    Units: total flow Q_t in m³/s; count n has no unit; the result is in m³/s.
    Range: equal pipes.
    Source: continuity.
    Example: by hand, 0.06 / 2.

    >>> flow_per_pipe(0.06, 2)
    0.03
    """
    return Q_t / n


@formula("V_i", flow="m³/h", hours="h")
def fire_reserve(Q: Real, t_i: Real) -> Real:
    """Return the volume to keep in store for fighting a fire.

    Units: fire flow Q in m³/s; duration t_i in s; the result is in m³.
    Range: a steady flow, with no refilling meanwhile.
    Source: definition of flow.
    Example: 5 L/s for 1800 s is 9000 L.

    >>> fire_reserve(0.005, 1800)
    9.0
    """
    return Q * t_i


@formula("Q_L", flow="m³/h")
def share_of_flow(x_Q: Real, Q_p: Real) -> Real:
    """Return a flow that is stated as a share of the design flow.

    Units: share x_Q as a fraction; design flow Q_p in m³/s; the result is in m³/s.
    Range: any share.
    Source: definition.
    Example: by hand, 0.75 × 0.02.

    >>> share_of_flow(0.75, 0.02)
    0.015
    """
    return x_Q * Q_p
