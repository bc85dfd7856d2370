"""Water hammer after a pump trip: the screening's formulas, and those for the simulation's inputs and results."""

from pumpspec.tracing.expression import Real, maximum, minimum, sqrt
from pumpspec.tracing.formula import formula


@formula("a", source="surge")
def celerity(K_b: Real, rho: Real, D: Real, E: Real, e: Real) -> Real:
    """Return the speed of a pressure wave along a pipe.

    Units: bulk modulus K_b and elastic modulus E in Pa; density rho in kg/m³; bore D and wall thickness e in m; the
        result is in m/s.
    Range: a thin elastic wall, and a liquid with no free gas.
    Source: Korteweg (1878).
    Example: water in a PVC pipe whose bore is 23 times its wall has √(2,200,000 / (1 + 23 × 2.2 / 3)).

    >>> round(celerity(2.2e9, 1000, 0.1564, 3e9, 0.0068), 1)
    350.9
    """
    return sqrt((K_b / rho) / (1 + K_b * D / (E * e)))


@formula("t_w")
def travel_time(L: Real, a: Real) -> Real:
    """Return the time that a pressure wave takes to cross a pipe.

    Units: length L in m; celerity a in m/s; the result is in s.
    Range: a liquid that flows much slower than the wave.
    Source: definition of celerity.
    Example: by hand, 700 / 350.

    >>> travel_time(700, 350)
    2.0
    """
    return L / a


@formula("a")
def equivalent_celerity(L_r: Real, t_w: Real) -> Real:
    """Return the one celerity at which a wave would cross a line of several pipes in the same time.

    Units: length of the line L_r in m; total travel time t_w in s; the result is in m/s.
    Range: pipes in series. Reflections at their junctions are ignored.
    Source: definition, by L / a = Σ Lᵢ / aᵢ.
    Example: by hand, 1500 / 3.

    >>> equivalent_celerity(1500, 3)
    500.0
    """
    return L_r / t_w


@formula("v_m")
def velocity_by_length(L: Real, v: Real, L_r: Real) -> Real:
    """Return one pipe's term in the line's mean velocity, which weights each pipe by its length.

    Units: length of the pipe L and length of the line L_r in m; velocity v in m/s; the result is in m/s.
    Range: pipes in series.
    Source: definition of a weighted mean.
    Example: by hand, 250 × 2 / 1000.

    >>> velocity_by_length(250, 2, 1000)
    0.5
    """
    return L * v / L_r


@formula("t_r")
def period(L_r: Real, a: Real) -> Real:
    """Return the time that a pressure wave takes to run to the end of the line and back.

    Units: length of the line L_r in m; celerity a in m/s; the result is in s.
    Range: a single line, whose end reflects the wave.
    Source: definition.
    Example: by hand, 2 × 700 / 350.

    >>> period(700, 350)
    4.0
    """
    return 2 * L_r / a


@formula("C_M", source="mendiluce")
def slope_coefficient(H_man: Real, L_r: Real) -> Real:
    """Return Mendiluce's coefficient C, the part of the stopping time that depends on the slope H / L.

    It is 1 up to a slope of 0.2, and falls in a straight line to 0 at a slope of 0.4.

    Units: total head H_man and length of the line L_r in m; the result has no unit.
    Range: a rising main.
    Source: Mendiluce's screening.
    Example: a slope of 0.3 lies halfway from 1 to 0.

    >>> slope_coefficient(30, 100)
    0.5
    """
    return minimum(1, maximum(0, 2 - 5 * H_man / L_r))


def length_coefficient(length: float) -> float:
    """Return Mendiluce's coefficient k for a rising main of this length, in m."""
    if length < 500:
        return 2.0
    return 1.5 if length <= 1500 else 1.0


@formula("T_s", source="mendiluce")
def stopping_time(C_M: Real, k_M: Real, L_r: Real, v_m: Real, g: Real, H_man: Real) -> Real:
    """Return an estimate of the time that the flow takes to stop after a pump trip.

    Units: length of the line L_r and total head H_man in m; mean velocity v_m in m/s; gravity g in m/s²; slope
        coefficient C_M and length coefficient k_M have no unit; the result is in s.
    Range: a rising main. It is only a screening, which takes no account of the pumps' real inertia.
    Source: Mendiluce's screening.
    Example: by hand, 1 + 1.5 × 1000 × 1.5 / (10 × 50).

    >>> stopping_time(1, 1.5, 1000, 1.5, 10, 50)
    5.5
    """
    return C_M + k_M * L_r * v_m / (g * H_man)


@formula("dH", source="surge")
def joukowsky(a: Real, v_m: Real, g: Real) -> Real:
    """Return the rise or fall of head when the flow stops quickly.

    Units: celerity a and mean velocity v_m in m/s; gravity g in m/s²; the result is in m.
    Range: a stop within one period of the line, and a column that does not separate.
    Source: Joukowsky (1898).
    Example: by hand, 1000 × 1 / 9.81.

    >>> round(joukowsky(1000, 1, 9.81), 1)
    101.9
    """
    return a * v_m / g


@formula("dH", source="surge")
def michaud(L_r: Real, v_m: Real, g: Real, T_s: Real) -> Real:
    """Return the rise or fall of head when the flow stops slowly.

    Units: length of the line L_r in m; mean velocity v_m in m/s; gravity g in m/s²; stopping time T_s in s; the result
        is in m.
    Range: a stop that takes longer than one period, with the flow falling in a straight line.
    Source: Michaud (1878).
    Example: by hand, 2 × 500 × 1 / (10 × 5).

    >>> michaud(500, 1, 10, 5)
    20.0
    """
    return 2 * L_r * v_m / (g * T_s)


@formula("L_c", source="mendiluce")
def critical_length(L_r: Real, a: Real, T_s: Real) -> Real:
    """Return the length of the stretch before the outlet that is spared the full surge.

    Units: length of the line L_r in m; celerity a in m/s; stopping time T_s in s; the result is in m.
    Range: a uniform main. The result is at most the whole line.
    Source: Mendiluce's screening.
    Example: by hand, 350 × 4 / 2.

    >>> critical_length(1000, 350, 4)
    700.0
    """
    return minimum(L_r, a * T_s / 2)


@formula("dH_x", source="mendiluce")
def rise_along_line(dH: Real, x_L: Real, L_c: Real) -> Real:
    """Return the surge head at a point, which fades to nothing over the critical length before the outlet.

    Units: full surge head dH, distance to the outlet x_L and critical length L_c in m; the result is in m.
    Range: a uniform main, whose column does not separate.
    Source: Mendiluce's screening.
    Example: by hand, 40 × 175 / 700.

    >>> rise_along_line(40, 175, 700)
    10.0
    """
    return dH * minimum(1, x_L / L_c)


@formula("I_r", source="thorley", power="kW")
def estimated_inertia(P: Real, N: Real) -> Real:
    """Return an estimate of the moment of inertia of a pump, with its liquid, and its motor.

    Units: shaft power P in W; speed N in rpm; the result is in kg·m². The constants are for kW, and the call converts.
    Range: an estimate for when the maker gives no figure. Real values run from half to double.
    Source: Thorley's two fits, the first for the pump and the second for the motor.
    Example: 8 kW at 2000 rpm gives 0.03768 × 1^0.9556 + 0.0043 × 4^1.48 = 0.03768 + 0.03346.

    >>> round(estimated_inertia(8000, 2000), 4)
    0.0711
    """
    return 0.03768 * (P / (N / 1000) ** 3) ** 0.9556 + 0.0043 * (P / (N / 1000)) ** 1.48


@formula("I_r")
def inertia_from_gd2(GD2: Real) -> Real:
    """Return the moment of inertia of a pump set, from the flywheel effect GD² that makers quote.

    Units: flywheel effect GD2 in kgf·m²; the result is in kg·m².
    Range: any rotor.
    Source: definition of GD², which uses the diameter of gyration where the inertia uses the radius.
    Example: by hand, 6 / 4.

    >>> inertia_from_gd2(6)
    1.5
    """
    return GD2 / 4


@formula("p_lim")
def allowed_peak(k_p: Real, p_n: Real) -> Real:
    """Return the highest pressure that a pipe is allowed during a surge.

    Units: pressure rating p_n in Pa; peak factor k_p has no unit; the result is in Pa.
    Range: brief peaks only. Steady pressures are held to the rating itself.
    Source: the project's own criterion, whose factor the spec may set.
    Example: by hand, 1.2 × 1,000,000.

    >>> allowed_peak(1.2, 1_000_000)
    1200000.0
    """
    return k_p * p_n


@formula("V_ves")
def vessel_volume(V_amax: Real) -> Real:
    """Return the total volume of an air vessel, with room for liquid to cover its outlet at all times.

    Units: greatest air volume V_amax in m³; the result is in m³.
    Range: the greatest air volume of any simulated case.
    Source: the project's own convention, of a fifth more than the most air.
    Example: by hand, 1.2 × 2.5.

    >>> vessel_volume(2.5)
    3.0
    """
    return 1.2 * V_amax


@formula("p_pre")
def precharge(p_run: Real, p_atm: Real, V_a: Real, V_ves: Real) -> Real:
    """Return the gauge pressure to which an air vessel is charged while it holds no liquid.

    Units: running gauge pressure p_run and atmospheric pressure p_atm in Pa; running air volume V_a and total volume
        V_ves in m³; the result is in Pa.
    Range: the same air, at the same temperature, as when the pumps run.
    Source: Boyle's law, on absolute pressures.
    Example: air at 600 kPa absolute that doubles its volume falls to 300 kPa, which is 200 kPa gauge.

    >>> precharge(500_000, 100_000, 1, 2)
    200000.0
    """
    return (p_run + p_atm) * V_a / V_ves - p_atm
