"""The energy balance of the installation: heads, NPSH and pressures along the line."""

from pumpspec.tracing.expression import Real, maximum, minimum, sqrt
from pumpspec.tracing.formula import formula


@formula("H_st")
def static_lift(z_d: Real, z_s: Real) -> Real:
    """Return the static head between two open tanks.

    Units: delivery level z_d and suction level z_s in m; the result is in m.
    Range: the same pressure over both surfaces.
    Source: definition (KSB, 2003).
    Example: Silva (2016) lifts 12.5 m, from 7.7 m under the pump to 4.8 m over it.

    >>> static_lift(4.8, -7.7)
    12.5
    """
    return z_d - z_s


@formula("H_st")
def static_head(z_d: Real, z_s: Real, p_d: Real, p_s: Real, gamma: Real) -> Real:
    """Return the static head between two tanks that may be under pressure.

    Units: delivery level z_d and suction level z_s in m; absolute discharge pressure p_d and absolute suction pressure
        p_s in Pa; specific weight gamma in N/m³; the result is in m.
    Range: any liquid of constant density.
    Source: Bernoulli's equation between the two surfaces (KSB, 2003).
    Example: by hand, 20 − 5 + 200,000 / 10,000.

    >>> static_head(20, 5, 300_000, 100_000, 10_000)
    35.0
    """
    return z_d - z_s + (p_d - p_s) / gamma


@formula("H_dr", flow="m³/h", capacity="m³/h/m")
def drawdown(Q: Real, q_e: Real) -> Real:
    """Return how far the level in a well falls while it is pumped.

    Units: flow Q in m³/s; specific capacity q_e in m²/s (m³/s per m); the result is in m.
    Range: flows near that of the well's test, since the fall is taken as proportional to the flow.
    Source: definition of specific capacity.
    Example: a well that gives 2 m³/h for each metre falls 5 m at 10 m³/h.

    >>> drawdown(10 / 3600, 2 / 3600)
    5.0
    """
    return Q / q_e


@formula("z_dyn")
def dynamic_level(z_s: Real, H_dr: Real) -> Real:
    """Return the level in a well while it is pumped.

    Units: level at rest z_s and drawdown H_dr in m; the result is in m.
    Range: steady pumping.
    Source: definition of drawdown.
    Example: by hand, −20 − 5.

    >>> dynamic_level(-20, 5)
    -25
    """
    return z_s - H_dr


@formula("H_man", flow="m³/h")
def quadratic_system(Q: Real, H_st: Real, h_ref: Real, Q_ref: Real) -> Real:
    """Return the head that a system needs at a flow, from its loss at one reference flow.

    Units: flow Q and reference flow Q_ref in m³/s; static head H_st and given loss h_ref in m; the result is in m.
    Range: turbulent flow, in which the loss grows with the square of the flow.
    Source: Bernoulli's equation, with a constant friction factor.
    Example: by hand, 20 + 4 × 2².

    >>> round(quadratic_system(0.02, 20, 4, 0.01), 6)
    36.0
    """
    return H_st + h_ref * (Q / Q_ref) ** 2


@formula("NPSH_a")
def npsh_available(h_s: Real, p_s: Real, p_v: Real, gamma: Real, z_s: Real, z_b: Real) -> Real:
    """Return the net positive suction head (NPSH) that the installation offers at the pump.

    No velocity head is taken off, because NPSH is a total head.

    Units: suction loss h_s, suction level z_s and pump elevation z_b in m; absolute suction pressure p_s and vapour
        pressure p_v in Pa; specific weight gamma in N/m³; the result is in m.
    Range: steady flow from a surface at rest.
    Source: Bernoulli's equation from the surface to the pump's inlet (Silva, 2016).
    Example: Silva (2016) works out 10.33 − 0.323 − 7.7 − 1.2 = 1.107 m. A weight of 10,000 N/m³ gives those heads.

    >>> round(npsh_available(1.2, 103_300, 3230, 10_000, -7.7, 0), 6)
    1.107
    """
    return (p_s - p_v) / gamma + z_s - z_b - h_s


@formula("dM_N")
def npsh_margin(NPSH_a: Real, NPSH_r: Real) -> Real:
    """Return by how much the NPSH available exceeds the NPSH required.

    Units: NPSH available NPSH_a and NPSH required NPSH_r in m; the result is in m.
    Range: both at the same flow. The margin is negative where the pump needs more than it is offered.
    Source: definition.
    Example: by hand, 6 − 4.5.

    >>> npsh_margin(6, 4.5)
    1.5
    """
    return NPSH_a - NPSH_r


@formula("NPSH_max")
def greatest_npsh_required(NPSH_a: Real, M_N: Real, R_N: Real) -> Real:
    """Return the most NPSH that a pump may require, and still keep both the margin and the ratio.

    Units: NPSH available NPSH_a and least NPSH margin M_N in m; least NPSH ratio R_N has no unit; the result is in m.
    Range: a ratio above zero.
    Source: the project's own criterion, that NPSH_a ≥ NPSH_r + M_N and NPSH_a ≥ R_N × NPSH_r.
    Example: the margin allows 6 − 0.6 = 5.4 m, and the ratio only 6 / 1.2 = 5 m.

    >>> greatest_npsh_required(6, 0.6, 1.2)
    5.0
    """
    return minimum(NPSH_a - M_N, NPSH_a / R_N)


@formula("z_N")
def lowest_level_by_npsh(z_s: Real, NPSH_a: Real, NPSH_r: Real, M_N: Real, R_N: Real) -> Real:
    """Return the lowest suction level at which the NPSH still keeps both the margin and the ratio.

    Units: suction level z_s, NPSH available NPSH_a, NPSH required NPSH_r and least NPSH margin M_N in m; least NPSH
        ratio R_N has no unit; the result is in m.
    Range: the flow is taken to stay the same as the level falls.
    Source: the criterion of `greatest_npsh_required`. Each metre of level is a metre of NPSH available.
    Example: the pump needs the greater of 3 + 1 and 1.2 × 3, which is 4 m. With 7 m available, the level may fall 3 m.

    >>> lowest_level_by_npsh(10, 7, 3, 1, 1.2)
    7
    """
    return z_s - NPSH_a + maximum(NPSH_r + M_N, R_N * NPSH_r)


@formula("H_suc")
def suction_lift(h_s: Real, z_b: Real, z_s: Real) -> Real:
    """Return the height of the pump over the suction level, plus the suction loss.

    Units: suction loss h_s, pump elevation z_b and suction level z_s in m; the result is in m.
    Range: any level. The result is negative for a pump that is flooded by more than the loss.
    Source: definition.
    Example: the pump of Silva (2016) stands 7.7 m over the water, and its suction loses 1.2 m.

    >>> suction_lift(1.2, 0, -7.7)
    8.9
    """
    return z_b - z_s + h_s


@formula("z_L")
def lowest_level_by_lift(h_s: Real, z_b: Real, H_lim: Real) -> Real:
    """Return the suction level at which the lift, with its loss, reaches the pump's suction limit.

    Units: suction loss h_s, pump elevation z_b and suction limit H_lim in m; the result is in m.
    Range: the loss is taken to stay the same as the level falls.
    Source: `suction_lift`, solved for the level.
    Example: by hand, 100 − 7 + 1.5.

    >>> lowest_level_by_lift(1.5, 100, 7)
    94.5
    """
    return z_b - H_lim + h_s


@formula("S", source="submergence")
def least_submergence(v: Real, D: Real, g: Real) -> Real:
    """Return the depth of liquid over an inlet that keeps vortices from drawing air into it.

    Units: velocity v in m/s; inlet diameter D in m; gravity g in m/s²; the result is in m.
    Range: an inlet under a free surface.
    Source: Hecker (1987).
    Example: the Froude number is 2 / √(10 × 0.1) = 2, so the depth is 0.1 × (1 + 2.3 × 2).

    >>> round(least_submergence(2, 0.1, 10), 6)
    0.56
    """
    return D * (1 + 2.3 * v / sqrt(g * D))


@formula("z_S")
def lowest_level_by_submergence(z_in: Real, S: Real) -> Real:
    """Return the lowest suction level that keeps the inlet deep enough.

    Units: elevation of the inlet z_in and least submergence S in m; the result is in m.
    Range: an inlet at a fixed elevation.
    Source: geometry.
    Example: by hand, 98 + 0.5.

    >>> lowest_level_by_submergence(98, 0.5)
    98.5
    """
    return z_in + S


@formula("H_pz")
def surface_head(z: Real, p_a: Real, p_atm: Real, gamma: Real) -> Real:
    """Return the piezometric head of a liquid surface.

    Units: elevation z in m; absolute pressure over the liquid p_a and atmospheric pressure p_atm in Pa; specific weight
        gamma in N/m³; the result is in m.
    Range: a surface at rest, in an open or a closed tank.
    Source: definition, as the elevation plus the gauge pressure head.
    Example: by hand, 10 + 200,000 / 10,000.

    >>> surface_head(10, 300_000, 100_000, 10_000)
    30.0
    """
    return z + (p_a - p_atm) / gamma


@formula("H_pz")
def head_upstream(H_pd: Real, h_t: Real) -> Real:
    """Return the piezometric head at the start of a pipe, from the head at its end.

    Units: downstream head H_pd and pipe loss h_t in m; the result is in m.
    Range: steady flow, with the velocity head neglected.
    Source: conservation of energy.
    Example: by hand, 40 + 3.

    >>> head_upstream(40, 3)
    43
    """
    return H_pd + h_t


@formula("H_pz")
def head_downstream(H_pu: Real, h_t: Real) -> Real:
    """Return the piezometric head at the end of a pipe, from the head at its start.

    Units: upstream head H_pu and pipe loss h_t in m; the result is in m.
    Range: steady flow, with the velocity head neglected.
    Source: conservation of energy.
    Example: by hand, 43 − 3.

    >>> head_downstream(43, 3)
    40
    """
    return H_pu - h_t


@formula("H_pz")
def head_at_inlet(H_zs: Real, h_s: Real) -> Real:
    """Return the piezometric head at a running pump's inlet.

    Units: piezometric head of the source H_zs and suction loss h_s in m; the result is in m.
    Range: steady flow, with the velocity head neglected.
    Source: conservation of energy.
    Example: by hand, 12 − 3.

    >>> head_at_inlet(12, 3)
    9
    """
    return H_zs - h_s


@formula("p_in")
def inlet_pressure(H_pz: Real, z_b: Real, gamma: Real) -> Real:
    """Return the gauge pressure at a pump's inlet.

    Units: piezometric head there H_pz and elevation of the pump's axis z_b in m; specific weight gamma in N/m³; the
        result is in Pa.
    Range: a full pipe, above the vapour pressure.
    Source: definition of piezometric head.
    Example: by hand, 10,000 × (9 − 1).

    >>> inlet_pressure(9, 1, 10_000)
    80000
    """
    return gamma * (H_pz - z_b)


@formula("p")
def gauge_pressure(H_pz: Real, z: Real, gamma: Real) -> Real:
    """Return the gauge pressure at a point of the line.

    Units: piezometric head H_pz and elevation z in m; specific weight gamma in N/m³; the result is in Pa.
    Range: a full pipe, above the vapour pressure.
    Source: definition of piezometric head.
    Example: by hand, 10,000 × (40 − 15).

    >>> gauge_pressure(40, 15, 10_000)
    250000
    """
    return gamma * (H_pz - z)


@formula("p_max")
def raised_pressure(H_zd: Real, dH: Real, z: Real, gamma: Real) -> Real:
    """Return the gauge pressure at a point of the line at the peak of a surge.

    Units: piezometric head of the discharge tank H_zd, surge head dH and elevation z in m; specific weight gamma in
        N/m³; the result is in Pa.
    Range: the surge screening, in which the head swings about that of the discharge tank.
    Source: definition of piezometric head.
    Example: by hand, 10,000 × (50 + 30 − 10).

    >>> raised_pressure(50, 30, 10, 10_000)
    700000
    """
    return gamma * (H_zd + dH - z)


@formula("p_min")
def lowered_pressure(H_zd: Real, dH: Real, z: Real, gamma: Real) -> Real:
    """Return the gauge pressure at a point of the line at the trough of a surge.

    Units: piezometric head of the discharge tank H_zd, surge head dH and elevation z in m; specific weight gamma in
        N/m³; the result is in Pa.
    Range: the surge screening, as for `raised_pressure`. Under the vapour pressure the column separates instead.
    Source: definition of piezometric head.
    Example: by hand, 10,000 × (50 − 30 − 10).

    >>> lowered_pressure(50, 30, 10, 10_000)
    100000
    """
    return gamma * (H_zd - dH - z)


@formula("p_max")
def shut_off_pressure(H_zs: Real, H_max: Real, z: Real, gamma: Real) -> Real:
    """Return the gauge pressure at a point of the line while the pumps run against a shut valve.

    Units: piezometric head of the suction at rest H_zs, highest head of the pumps H_max and elevation z in m; specific
        weight gamma in N/m³; the result is in Pa.
    Range: a point between the pumps and the valve. With no flow there is no loss.
    Source: hydrostatics.
    Example: by hand, 10,000 × (2 + 60 − 12).

    >>> shut_off_pressure(2, 60, 12, 10_000)
    500000
    """
    return gamma * (H_zs + H_max - z)


@formula("H_man")
def head_with_other_loss(H_man: Real, h_t: Real, h_x: Real) -> Real:
    """Return the total head once a pipe that loses h_t is replaced by one that loses h_x.

    Units: total head H_man, old loss h_t and new loss h_x in m; the result is in m.
    Range: the same flow in both pipes.
    Source: conservation of energy.
    Example: by hand, 30 − 8 + 3.

    >>> head_with_other_loss(30, 8, 3)
    25
    """
    return H_man - h_t + h_x


@formula("H_fill")
def filling_head(z_c: Real, H_zs: Real) -> Real:
    """Return the head that the pumps need to fill an empty line up to its crest.

    Units: crest elevation z_c and piezometric head of the suction at rest H_zs in m; the result is in m. The elevation
        includes the pressure head of a closed vessel at the end of the line.
    Range: a flow so slow that it loses nothing. Only a full line siphons.
    Source: hydrostatics.
    Example: by hand, 45 − 5.

    >>> filling_head(45, 5)
    40
    """
    return z_c - H_zs


@formula("H_lim")
def lowered_suction_limit(H_lim0: Real, H_atm0: Real, p_s: Real, p_v: Real, gamma: Real) -> Real:
    """Return a maker's suction limit, lowered for the site's pressure and the liquid.

    The maker's limit is for cold water at sea level, where the atmosphere stands H_atm0 over the vapour pressure. The
    limit is lowered by as much as the site's own head over the vapour pressure falls short of that.

    Units: maker's limit H_lim0 and reference head H_atm0 in m; absolute suction pressure p_s and vapour pressure p_v in
        Pa; specific weight gamma in N/m³; the result is in m.
    Range: a site whose head is under H_atm0. The caller never raises a limit.
    Source: the project's own convention, which keeps the NPSH that the maker's limit leaves.
    Example: the site has (90,000 − 5000) / 10,000 = 8.5 m in place of 10 m, so 7 m becomes 5.5 m.

    >>> lowered_suction_limit(7, 10, 90_000, 5000, 10_000)
    5.5
    """
    return H_lim0 - (H_atm0 - (p_s - p_v) / gamma)


@formula("p_n")
def warm_rating(k_T: Real, p_n0: Real) -> Real:
    """Return the pressure rating of a plastic pipe that carries a warm liquid.

    Units: cold rating p_n0 in Pa; temperature factor k_T has no unit; the result is in Pa.
    Range: the temperatures for which the material has a factor.
    Source: definition of the factor, whose typical values are in the table of materials.
    Example: by hand, 0.8 × 750,000.

    >>> warm_rating(0.8, 750_000)
    600000.0
    """
    return k_T * p_n0


@formula("H_o")
def end_pressure_head(p_o: Real, gamma: Real) -> Real:
    """Return the pressure at the end of a line as a head of the pumped liquid.

    Units: gauge pressure p_o in Pa; specific weight gamma in N/m³; the result is in m.
    Range: any liquid of constant density.
    Source: hydrostatics.
    Example: by hand, 200,000 / 10,000.

    >>> end_pressure_head(200_000, 10_000)
    20.0
    """
    return p_o / gamma


@formula("H_pz")
def head_after_pumps(H_zs: Real, h_s: Real, H_man: Real) -> Real:
    """Return the piezometric head at the pumps' outlet.

    Units: piezometric head of the suction at rest H_zs, suction loss h_s and head of the pumps H_man in m; the result
        is in m.
    Range: steady flow, with the velocity head neglected.
    Source: conservation of energy.
    Example: by hand, 2 − 0.5 + 40.

    >>> head_after_pumps(2, 0.5, 40)
    41.5
    """
    return H_zs - h_s + H_man


@formula("H_pz")
def head_at_pressure(z: Real, p_o: Real, gamma: Real) -> Real:
    """Return the piezometric head of a point whose pressure is known.

    Units: elevation z in m; gauge pressure p_o in Pa; specific weight gamma in N/m³; the result is in m.
    Range: any liquid of constant density.
    Source: definition of piezometric head.
    Example: by hand, 12 + 200,000 / 10,000.

    >>> head_at_pressure(12, 200_000, 10_000)
    32.0
    """
    return z + p_o / gamma


@formula("H_pz")
def head_along_pipe(H_pu: Real, H_pd: Real, x_p: Real, L: Real) -> Real:
    """Return the piezometric head at a point part of the way along a pipe.

    Units: upstream head H_pu, downstream head H_pd, distance from the start x_p and length L in m; the result is in m.
    Range: 0 ≤ x_p ≤ L.
    Source: the project's own convention, which spreads the friction and the fittings evenly along the pipe.
    Example: a quarter of the way along, a quarter of the 8 m has been lost.

    >>> head_along_pipe(48, 40, 25, 100)
    46.0
    """
    return H_pu - (H_pu - H_pd) * x_p / L
