"""The pressure that an outlet needs to pass a flow."""

from math import pi

from pumpspec.tracing.expression import Real
from pumpspec.tracing.formula import formula


@formula("p_o", flow="m³/h", pressure="kPa")
def outlet_pressure(Q_o: Real, Q_n: Real, p_nom: Real, x_o: Real) -> Real:
    """Return the gauge pressure that an outlet needs to pass a flow, from the maker's rated point.

    Units: outlet flow Q_o and rated flow Q_n in m³/s; rated pressure p_nom in Pa; emitter exponent x_o has no unit; the
        result is in Pa.
    Range: pressures near the rated one. The exponent is above zero, and is 0.5 for a fixed opening.
    Source: the emitter law Q = Q_n (p / p_nom)^x (Rossman, 2000).
    Example: twice the rated flow through a fixed opening takes 2² times the rated 100 kPa.

    >>> round(outlet_pressure(0.002, 0.001, 100_000, 0.5))
    400000
    """
    return p_nom * (Q_o / Q_n) ** (1 / x_o)


@formula("p_o")
def nozzle_pressure(Q_o: Real, C_d: Real, D_o: Real, gamma: Real, g: Real) -> Real:
    """Return the gauge pressure that a nozzle needs to pass a flow.

    Units: outlet flow Q_o in m³/s; nozzle diameter D_o in m; specific weight gamma in N/m³; gravity g in m/s²;
        discharge coefficient C_d has no unit; the result is in Pa.
    Range: a jet into the air, from a nozzle much narrower than its pipe.
    Source: Torricelli's law, Q = C_d A √(2gh).
    Example: 2π L/s through 20 mm is 20 m/s. With C_d 0.8 that takes 25² / 20 = 31.25 m of head.

    >>> round(nozzle_pressure(0.002 * pi, 0.8, 0.02, 10_000, 10))
    312500
    """
    return gamma / (2 * g) * (4 * Q_o / (C_d * pi * D_o**2)) ** 2
