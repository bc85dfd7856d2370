"""Correction of a pump's water curve for a viscous liquid, by ANSI/HI 9.6.7 or by the older chart."""

from pumpspec.tracing.expression import Real, exp, ln, log10
from pumpspec.tracing.formula import formula

# The shares of the best-efficiency flow at which the correction table has a column.
COLUMNS = (0.6, 0.8, 1.0, 1.2)
# In m²/s. The chart starts at this viscosity.
NEGLIGIBLE_VISCOSITY = 4.3e-6
# The limits of ANSI/HI 9.6.7, and the span of its test data, in m²/s, m³/s and m.
HI_MAX_B = 40
HI_MAX_VISCOSITY = 4000e-6
HI_MAX_SPECIFIC_SPEED = 60
HI_TESTED_FLOWS = (3 / 3600, 260 / 3600)
HI_TESTED_HEADS = (6.0, 130.0)
# The chart's greatest abscissa, and the least flow that it was drawn for, in m³/s.
CHART_MAX_Q = 40
CHART_MIN_FLOW = 23 / 3600


@formula("B", source="hi_9_6_7", flow="m³/h", viscosity="cSt")
def parameter_b(nu: Real, H_e: Real, Q_bep: Real, N: Real) -> Real:
    """Return the viscosity parameter B of a pump, from its best-efficiency point with water.

    Units: kinematic viscosity nu in m²/s; head per stage H_e in m; best-efficiency flow Q_bep in m³/s; speed N in rpm;
        the result has no unit. The constants are for cSt and m³/h, and the call converts.
    Range: B < 40, up to 4000 cSt, and n_q up to 60. The method was tested from 3 to 260 m³/h, and from 6 to 130 m a
        stage.
    Source: ANSI/HI 9.6.7 (Hydraulic Institute, 2010).
    Example: the method's commonly quoted example has 5.52 for 120 cSt, 77 m, 110 m³/h and 2950 rpm.

    >>> round(parameter_b(120e-6, 77, 110 / 3600, 2950), 2)
    5.52
    """
    return 16.5 * nu**0.5 * H_e**0.0625 / (Q_bep**0.375 * N**0.25)


@formula("B", source="hi_9_6_7", flow="m³/h", viscosity="cSt")
def parameter_b_of_duty(nu: Real, H_e: Real, Q_b: Real) -> Real:
    """Return the viscosity parameter B from the duty with the viscous liquid, before a pump is chosen.

    Units: kinematic viscosity nu in m²/s; head per stage H_e in m; flow per pump Q_b in m³/s; the result has no unit.
        The constants are for cSt and m³/h, and the call converts.
    Range: B < 40, and up to 4000 cSt.
    Source: ANSI/HI 9.6.7 (Hydraulic Institute, 2010).
    Example: 120 cSt, 70 m and 100 m³/h give 2.8 × 10.954 / (3.162 × 1.701).

    >>> round(parameter_b_of_duty(120e-6, 70, 100 / 3600), 1)
    5.7
    """
    return 2.8 * nu**0.5 / (Q_b**0.25 * H_e**0.125)


@formula("C_Q", source="hi_9_6_7")
def flow_factor(B: Real) -> Real:
    """Return the factor by which viscosity reduces a pump's flow.

    Units: viscosity parameter B and the result have no unit.
    Range: 1 < B < 40.
    Source: ANSI/HI 9.6.7 (Hydraulic Institute, 2010).
    Example: log 10 is 1, so B = 10 gives 2.71^−0.165.

    >>> round(flow_factor(10), 4)
    0.8483
    """
    return 2.71 ** (-0.165 * log10(B) ** 3.15)


@formula("C_eta", source="hi_9_6_7")
def efficiency_factor(B: Real) -> Real:
    """Return the factor by which viscosity reduces a pump's efficiency.

    Units: viscosity parameter B and the result have no unit.
    Range: 1 < B < 40.
    Source: ANSI/HI 9.6.7 (Hydraulic Institute, 2010).
    Example: 10^0.69 is 4.898, so B = 10 gives 10^−0.2679.

    >>> round(efficiency_factor(10), 4)
    0.5396
    """
    return B ** (-0.0547 * B**0.69)


@formula("C_H", source="hi_9_6_7", flow="m³/h")
def head_factor(Q_w: Real, C_Q: Real, Q_bep: Real) -> Real:
    """Return the factor by which viscosity reduces a pump's head, at one flow of its water curve.

    Units: water flow Q_w and best-efficiency flow Q_bep in m³/s; flow factor C_Q and the result have no unit.
    Range: 1 < B < 40.
    Source: ANSI/HI 9.6.7 (Hydraulic Institute, 2010).
    Example: at 60 % of the best-efficiency flow, 1 − 0.1 × 0.6^0.75 = 1 − 0.068.

    >>> round(head_factor(0.012, 0.9, 0.02), 3)
    0.932
    """
    return 1 - (1 - C_Q) * (Q_w / Q_bep) ** 0.75


@formula("y_c", source="turzo", flow="gpm", head="ft")
def chart_ordinate(H_e: Real, Q_bep: Real) -> Real:
    """Return the ordinate at which a pump's best-efficiency point enters the viscosity correction chart.

    Units: head per stage H_e in m; best-efficiency flow Q_bep in m³/s; the result has no unit. The constants are for
        feet and US gallons a minute, and the call converts.
    Range: the chart was drawn for 23 m³/h and up.
    Source: the Hydraulic Institute's chart, as fitted by Turzo, Takacs and Zsuga (2000).
    Example: 100 ft (30.48 m) and 750 gpm (0.04732 m³/s) give −7.5946 + 30.626 + 25.877.

    >>> round(chart_ordinate(30.48, 0.04732), 1)
    48.9
    """
    return -7.5946 + 6.6504 * ln(H_e) + 12.8429 * ln(Q_bep / 100)


@formula("q_ch", source="turzo", viscosity="cSt")
def chart_abscissa(nu: Real, y_c: Real) -> Real:
    """Return the abscissa at which the viscosity correction chart's factors are read.

    Units: kinematic viscosity nu in m²/s; chart ordinate y_c and the result have no unit. The constants are for cSt,
        and the call converts.
    Range: from 4.3 cSt, up to a result of 40.
    Source: Turzo, Takacs and Zsuga (2000).
    Example: 220 cSt gives exp((39.5276 + 143.257 − 48.9) / 51.6565) = exp(2.5918).

    >>> round(chart_abscissa(220e-6, 48.9), 2)
    13.35
    """
    return exp((39.5276 + 26.5605 * ln(nu) - y_c) / 51.6565)


@formula("C_Q", source="turzo")
def chart_flow_factor(q_ch: Real) -> Real:
    """Return the chart's factor by which viscosity reduces a pump's flow.

    Units: chart abscissa q_ch and the result have no unit.
    Range: an abscissa up to 40.
    Source: Turzo, Takacs and Zsuga (2000).
    Example: by hand, 1 − 0.04033 − 0.01724.

    >>> round(chart_flow_factor(10), 4)
    0.9424
    """
    return 1 - 4.0327e-3 * q_ch - 1.724e-4 * q_ch**2


@formula("C_eta", source="turzo")
def chart_efficiency_factor(q_ch: Real) -> Real:
    """Return the chart's factor by which viscosity reduces a pump's efficiency.

    Units: chart abscissa q_ch and the result have no unit.
    Range: an abscissa up to 40.
    Source: Turzo, Takacs and Zsuga (2000).
    Example: by hand, 1 − 0.33075 + 0.02888.

    >>> round(chart_efficiency_factor(10), 4)
    0.6981
    """
    return 1 - 3.3075e-2 * q_ch + 2.8875e-4 * q_ch**2


@formula("C_H", source="turzo")
def chart_head_factor_60(q_ch: Real) -> Real:
    """Return the chart's factor on the head, at 60 % of the best-efficiency flow.

    Units: chart abscissa q_ch and the result have no unit.
    Range: an abscissa up to 40.
    Source: Turzo, Takacs and Zsuga (2000).
    Example: by hand, 1 − 0.0368 − 0.00436.

    >>> round(chart_head_factor_60(10), 4)
    0.9588
    """
    return 1 - 3.68e-3 * q_ch - 4.36e-5 * q_ch**2


@formula("C_H", source="turzo")
def chart_head_factor_80(q_ch: Real) -> Real:
    """Return the chart's factor on the head, at 80 % of the best-efficiency flow.

    Units: chart abscissa q_ch and the result have no unit.
    Range: an abscissa up to 40.
    Source: Turzo, Takacs and Zsuga (2000).
    Example: by hand, 1 − 0.04472 − 0.00418.

    >>> round(chart_head_factor_80(10), 4)
    0.9511
    """
    return 1 - 4.4723e-3 * q_ch - 4.18e-5 * q_ch**2


@formula("C_H", source="turzo")
def chart_head_factor_100(q_ch: Real) -> Real:
    """Return the chart's factor on the head, at the best-efficiency flow.

    Units: chart abscissa q_ch and the result have no unit.
    Range: an abscissa up to 40.
    Source: Turzo, Takacs and Zsuga (2000).
    Example: by hand, 1 − 0.07008 − 0.00141.

    >>> round(chart_head_factor_100(10), 4)
    0.9285
    """
    return 1 - 7.00763e-3 * q_ch - 1.41e-5 * q_ch**2


@formula("C_H", source="turzo")
def chart_head_factor_120(q_ch: Real) -> Real:
    """Return the chart's factor on the head, at 120 % of the best-efficiency flow.

    Units: chart abscissa q_ch and the result have no unit.
    Range: an abscissa up to 40.
    Source: Turzo, Takacs and Zsuga (2000).
    Example: by hand, 1 − 0.0901 + 0.00131.

    >>> round(chart_head_factor_120(10), 4)
    0.9112
    """
    return 1 - 9.01e-3 * q_ch + 1.31e-5 * q_ch**2


# One formula for each of COLUMNS.
CHART_HEAD_FACTORS = (chart_head_factor_60, chart_head_factor_80, chart_head_factor_100, chart_head_factor_120)


@formula("C_H", flow="m³/h")
def head_factor_between(Q_w: Real, Q_bep: Real, x_1: Real, x_2: Real, C_H1: Real, C_H2: Real) -> Real:
    """Return the head factor at a flow that lies between two columns of the correction table.

    The columns stand at the shares x_1 and x_2 of the best-efficiency flow, and have the factors C_H1 and C_H2.

    Units: water flow Q_w and best-efficiency flow Q_bep in m³/s; share x_1, share x_2, factor C_H1, factor C_H2 and the
        result have no unit.
    Range: x_1 ≤ Q_w / Q_bep ≤ x_2.
    Source: the project's own convention, of a straight line between the columns.
    Example: 70 % of the best-efficiency flow lies halfway between the factors 0.96 and 0.94.

    >>> head_factor_between(0.014, 0.02, 0.6, 0.8, 0.96, 0.94)
    0.95
    """
    return C_H1 + (C_H2 - C_H1) * ((Q_w / Q_bep - x_1) / (x_2 - x_1))


@formula("Q_w", flow="m³/h")
def column_flow(x_1: Real, Q_bep: Real) -> Real:
    """Return the water flow at one column of the correction table.

    Units: best-efficiency flow Q_bep in m³/s; column's share x_1 has no unit; the result is in m³/s.
    Range: the shares in `COLUMNS`.
    Source: definition.
    Example: by hand, 0.6 × 0.02.

    >>> round(column_flow(0.6, 0.02), 6)
    0.012
    """
    return x_1 * Q_bep


@formula("Q_w", flow="m³/h")
def water_flow(Q: Real, C_Q: Real) -> Real:
    """Return the flow on the water curve that corresponds to a flow of the viscous liquid.

    Units: viscous flow Q in m³/s; flow factor C_Q has no unit; the result is in m³/s.
    Range: that of the method which gave the factor.
    Source: definition of the flow factor.
    Example: by hand, 0.018 / 0.9.

    >>> water_flow(0.018, 0.9)
    0.02
    """
    return Q / C_Q


@formula("H_w")
def water_head(H_man: Real, C_H: Real) -> Real:
    """Return the head on the water curve that corresponds to a head with the viscous liquid.

    Units: viscous head H_man in m; head factor C_H has no unit; the result is in m.
    Range: that of the method which gave the factor.
    Source: definition of the head factor.
    Example: by hand, 45 / 0.9.

    >>> water_head(45, 0.9)
    50.0
    """
    return H_man / C_H


@formula("Q", flow="m³/h")
def viscous_flow(Q_w: Real, C_Q: Real) -> Real:
    """Return the flow of the viscous liquid that corresponds to a flow on the water curve.

    Units: water flow Q_w in m³/s; flow factor C_Q has no unit; the result is in m³/s.
    Range: that of the method which gave the factor.
    Source: definition of the flow factor.
    Example: by hand, 0.9 × 0.02.

    >>> viscous_flow(0.02, 0.9)
    0.018
    """
    return C_Q * Q_w


@formula("H_b")
def viscous_head(H_w: Real, C_H: Real) -> Real:
    """Return the head with the viscous liquid that corresponds to a head on the water curve.

    Units: water head H_w in m; head factor C_H has no unit; the result is in m.
    Range: that of the method which gave the factor.
    Source: definition of the head factor.
    Example: by hand, 0.9 × 50.

    >>> viscous_head(50, 0.9)
    45.0
    """
    return C_H * H_w


@formula("eta")
def viscous_efficiency(eta_w: Real, C_eta: Real) -> Real:
    """Return the efficiency with the viscous liquid that corresponds to one on the water curve.

    Units: efficiency with water eta_w as a fraction; efficiency factor C_eta has no unit; the result is a fraction.
    Range: that of the method which gave the factor.
    Source: definition of the efficiency factor.
    Example: by hand, 0.6 × 0.75.

    >>> round(viscous_efficiency(0.75, 0.6), 6)
    0.45
    """
    return C_eta * eta_w
