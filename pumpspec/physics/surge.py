"""Water hammer after a pump trip, as a screening."""

from pumpspec.physics.expression import Real, maximum, minimum, sqrt
from pumpspec.physics.formula import formula


@formula("a", source="surge")
def celerity(K_b: Real, rho: Real, D: Real, E: Real, e: Real) -> Real:
    """351 m/s for water in a PVC pipe of 156.4 mm bore and 6.8 mm wall."""
    return sqrt((K_b / rho) / (1 + K_b * D / (E * e)))


@formula("t_w")
def travel_time(L: Real, a: Real) -> Real:
    return L / a


@formula("a")
def equivalent_celerity(L_r: Real, t_w: Real) -> Real:
    return L_r / t_w


@formula("v_m")
def velocity_by_length(L: Real, v: Real, L_r: Real) -> Real:
    """One pipe's part in the mean velocity of the line."""
    return L * v / L_r


@formula("t_r")
def period(L_r: Real, a: Real) -> Real:
    return 2 * L_r / a


@formula("C_M", source="mendiluce")
def slope_coefficient(H_man: Real, L_r: Real) -> Real:
    """1 up to a slope of 0.2, falling in a straight line to 0 at 0.4."""
    return minimum(1, maximum(0, 2 - 5 * H_man / L_r))


def length_coefficient(length: float) -> float:
    if length < 500:
        return 2.0
    return 1.5 if length <= 1500 else 1.0


@formula("T_s", source="mendiluce")
def stopping_time(C_M: Real, k_M: Real, L_r: Real, v_m: Real, g: Real, H_man: Real) -> Real:
    return C_M + k_M * L_r * v_m / (g * H_man)


@formula("dH", source="surge")
def joukowsky(a: Real, v_m: Real, g: Real) -> Real:
    """For a stop within one period."""
    return a * v_m / g


@formula("dH", source="surge")
def michaud(L_r: Real, v_m: Real, g: Real, T_s: Real) -> Real:
    """For a stop slower than one period."""
    return 2 * L_r * v_m / (g * T_s)


@formula("L_c", source="mendiluce")
def critical_length(L_r: Real, a: Real, T_s: Real) -> Real:
    return minimum(L_r, a * T_s / 2)


@formula("dH_x", source="mendiluce")
def rise_along_line(dH: Real, x_L: Real, L_c: Real) -> Real:
    """The wave fades to nothing over the critical length before the outlet, which is x_L away."""
    return dH * minimum(1, x_L / L_c)
