"""The power that a motor must have, the energy that it draws, and what that costs."""

from pumpspec.tracing.expression import Real
from pumpspec.tracing.formula import formula


@formula("P_req", power="kW")
def power_with_reserve(P_b: Real, r_m: Real) -> Real:
    """Return the power that a motor must have, which is the shaft power plus a reserve.

    Units: governing shaft power P_b in W; power reserve r_m as a fraction; the result is in W.
    Range: a motor that is not derated.
    Source: definition of the reserve.
    Example: 10 kW with a reserve of 15 % is 11.5 kW.

    >>> round(power_with_reserve(10_000, 0.15))
    11500
    """
    return P_b * (1 + r_m)


@formula("P_req", power="kW")
def derated_power_with_reserve(P_b: Real, r_m: Real, k_t: Real) -> Real:
    """Return the power that a motor must have at a site so high or hot that it is derated.

    Units: governing shaft power P_b in W; power reserve r_m as a fraction; derating factor k_t has no unit; the result
        is in W.
    Range: 0 < k_t ≤ 1.
    Source: definitions of the reserve and of the derating factor.
    Example: by hand, 10,000 × 1.2 / 0.8.

    >>> round(derated_power_with_reserve(10_000, 0.2, 0.8))
    15000
    """
    return P_b * (1 + r_m) / k_t


@formula("P_in", power="kW")
def input_power(n_p: Real, P: Real, eta_m: Real, eta_d: Real) -> Real:
    """Return the power that the running pumps draw, through their motors and drives.

    Units: shaft power of each pump P in W; motor efficiency eta_m and drive efficiency eta_d as a fraction; number of
        pumps n_p has no unit; the result is in W.
    Range: equal pumps at one operating point.
    Source: definition of efficiency.
    Example: by hand, 2 × 9000 / (0.9 × 0.8).

    >>> round(input_power(2, 9000, 0.9, 0.8))
    25000
    """
    return n_p * P / (eta_m * eta_d)


@formula("e_s", power="kW", flow="m³/h")
def specific_energy(P_in: Real, Q: Real) -> Real:
    """Return the energy that is drawn for each cubic metre pumped.

    Units: input power P_in in W; flow Q in m³/s; the result is in kWh/m³.
    Range: a steady flow above zero.
    Source: definition.
    Example: 18 kW at 36 m³/h is 18 / 36 kWh/m³.

    >>> specific_energy(18_000, 0.01)
    0.5
    """
    return P_in / Q


@formula("t_y", hours="h")
def yearly_hours(t: Real) -> Real:
    """Return the running time in a year, from the running time in a day.

    Units: daily pumping time t in s; the result is in s.
    Range: the same time on each of 365 days.
    Source: definition.
    Example: 10 h a day is 3650 h a year.

    >>> yearly_hours(10 * 3600) / 3600
    3650.0
    """
    return 365 * t


@formula("t_y", hours="h", flow="m³/h")
def yearly_hours_for_volume(V: Real, Q: Real) -> Real:
    """Return the running time in a year of pumps that move a given volume every day.

    Units: daily volume V in m³; flow Q in m³/s; the result is in s.
    Range: the same volume on each of 365 days, at a steady flow.
    Source: definition of flow.
    Example: 72 m³ at 36 m³/h takes 2 h a day, or 730 h a year.

    >>> yearly_hours_for_volume(72, 0.01) / 3600
    730.0
    """
    return 365 * V / Q


@formula("E_y", power="kW", hours="h")
def yearly_energy(P_in: Real, t_y: Real) -> Real:
    """Return the energy that is drawn in a year.

    Units: input power P_in in W; yearly running time t_y in s; the result is in kWh.
    Range: a steady power.
    Source: definition of power.
    Example: 10 kW for 2000 h.

    >>> round(yearly_energy(10_000, 2000 * 3600))
    20000
    """
    return P_in * t_y


@formula("C_y")
def yearly_cost(E_y: Real, c_e: Real) -> Real:
    """Return what a year's energy costs.

    Units: yearly energy E_y in kWh; tariff c_e in money per kWh; the result is in money.
    Range: one tariff at all hours.
    Source: definition of the tariff.
    Example: by hand, 20,000 × 0.5.

    >>> yearly_cost(20_000, 0.5)
    10000.0
    """
    return E_y * c_e


@formula("C_i")
def item_cost(q_i: Real, C_u: Real) -> Real:
    """Return what one item of the investment costs.

    Units: unit price C_u in money; quantity q_i has no unit; the result is in money.
    Range: a quantity that is counted in the unit that the price is for, such as pieces or metres.
    Source: definition of the unit price.
    Example: by hand, 40 × 12.5.

    >>> item_cost(40, 12.5)
    500.0
    """
    return q_i * C_u


@formula("F_pv")
def present_value_factor(i_d: Real, n_y: Real) -> Real:
    """Return the present value of paying 1 at the end of each year.

    Units: yearly discount rate i_d as a fraction; horizon n_y in years; the result has no unit.
    Range: a constant rate above zero.
    Source: the sum of the geometric series of discounted payments.
    Example: 1.1^20 is 6.7275, so 20 years at 10 % give (1 − 1 / 6.7275) / 0.1.

    >>> round(present_value_factor(0.1, 20), 3)
    8.514
    """
    return (1 - (1 + i_d) ** -n_y) / i_d


@formula("C_lc")
def life_cycle_cost(C_0: Real, F_pv: Real, C_y: Real) -> Real:
    """Return the investment plus the present value of the energy.

    Units: investment C_0 and yearly energy cost C_y in money; present-value factor F_pv has no unit; the result is in
        money.
    Range: the same energy cost every year. Maintenance and replacement are left out.
    Source: definition of present value.
    Example: by hand, 50,000 + 8.5 × 10,000.

    >>> life_cycle_cost(50_000, 8.5, 10_000)
    135000.0
    """
    return C_0 + F_pv * C_y


@formula("P_in", power="kW")
def scaled_power(P_in: Real, P: Real, P_t: Real) -> Real:
    """Return the input power at another shaft power, from one known pair of the two.

    Units: known input power P_in, new shaft power P and known shaft power P_t in W; the result is in W.
    Range: shaft powers so close that the motor and the drive keep their efficiencies.
    Source: definition of efficiency.
    Example: by hand, 12,000 × 8000 / 10,000.

    >>> round(scaled_power(12_000, 8000, 10_000))
    9600
    """
    return P_in * P / P_t


@formula("k_t")
def engine_derating(z_site: Real) -> Real:
    """Return the share of its rated power that a diesel or gasoline engine gives at an altitude.

    Units: altitude z_site in m; the result has no unit.
    Range: altitudes above 100 m. Lower down, the result is over 1.
    Source: a typical figure, of 3 % for each 300 m above 100 m.
    Example: 1300 m is four steps of 300 m above 100 m, so the engine loses 12 %.

    >>> engine_derating(1300)
    0.88
    """
    return 1 - 0.03 * (z_site - 100) / 300


@formula("P_req", power="kW")
def power_for_torque(P_b: Real, r_N: Real, k_t: Real) -> Real:
    """Return the rated power that a slowed electric motor needs, to give the pump its torque.

    Below its rated speed a motor keeps its rated torque, so it gives only that share of its rated power.

    Units: governing shaft power P_b in W; speed ratio r_N and derating factor k_t have no unit; the result is in W.
    Range: 0 < r_N ≤ 1.
    Source: power is torque times speed.
    Example: by hand, 7200 / (0.8 × 0.9).

    >>> round(power_for_torque(7200, 0.8, 0.9))
    10000
    """
    return P_b / (r_N * k_t)


@formula("eta_m")
def part_load_efficiency(k_L: Real, eta_mn: Real) -> Real:
    """Return the efficiency of a motor at part load.

    Units: full-load efficiency eta_mn as a fraction; part-load factor k_L has no unit; the result is a fraction.
    Range: the loads that `data.motors.part_load_factor` covers.
    Source: definition of the part-load factor.
    Example: by hand, 0.95 × 0.9.

    >>> part_load_efficiency(0.95, 0.9)
    0.855
    """
    return k_L * eta_mn


@formula("C_y", power="kW")
def yearly_cost_with_demand(E_y: Real, c_e: Real, P_in: Real, c_P: Real) -> Real:
    """Return what a year's energy costs, with a monthly charge on the power drawn.

    Units: yearly energy E_y in kWh; tariff c_e in money per kWh; greatest input power P_in in W; demand charge c_P in
        money per kW and month; the result is in money.
    Range: one tariff at all hours, and the same demand in each of the 12 months.
    Source: definitions of the tariff and of the demand charge.
    Example: 20,000 kWh at 0.5, and 12 months of 10 kW at 30, cost 10,000 + 3600.

    >>> round(yearly_cost_with_demand(20_000, 0.5, 10_000, 30))
    13600
    """
    return E_y * c_e + 12 * P_in * c_P


@formula("V_y", flow="m³/h", hours="h")
def yearly_volume(Q: Real, t_y: Real) -> Real:
    """Return the volume that is pumped at one flow in a year.

    Units: flow Q in m³/s; yearly running time t_y in s; the result is in m³.
    Range: a steady flow.
    Source: definition of flow.
    Example: 36 m³/h for 2000 h.

    >>> round(yearly_volume(0.01, 2000 * 3600))
    72000
    """
    return Q * t_y


@formula("e_s")
def mean_specific_energy(E_y: Real, V_y: Real) -> Real:
    """Return the energy that is drawn for each cubic metre pumped, over a whole year.

    Units: yearly energy E_y in kWh; yearly volume V_y in m³; the result is in kWh/m³.
    Range: a volume above zero.
    Source: definition.
    Example: by hand, 20,000 / 80,000.

    >>> mean_specific_energy(20_000, 80_000)
    0.25
    """
    return E_y / V_y


@formula("P_S", power="kW", rating="kW")
def service_power(P_n: Real, F_S: Real) -> Real:
    """Return the most shaft power that a motor's service factor allows.

    Units: rated power P_n in W; service factor F_S has no unit; the result is in W.
    Range: a given motor, whose nameplate states the factor.
    Source: definition of the service factor.
    Example: by hand, 10,000 × 1.15.

    >>> round(service_power(10_000, 1.15))
    11500
    """
    return P_n * F_S
