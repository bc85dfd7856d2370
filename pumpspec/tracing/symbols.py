"""Every symbol that a formula may use, listed by the kind of quantity that it stands for.

The kind sets the symbol's unit, in `units.BASE_UNITS`. Its printed glyph and its name are in each language's
`symbols.toml`, under `report/words/`.
"""

_SYMBOLS_BY_KIND = {
    "reynolds": "Re",
    "roughness": "eps",
    "number": """d F_s q_c f f_4000 C b K K_t K_1 K_i K_d K_v k_a k_B r_N r_D r B C_Q C_H C_eta C_H1 C_H2 x_1 x_2 y_c
        q_ch n_q a_0 a_1 a_2 a_3 a_4 a_5 a_6 c_0 c_1 c_2 c_3 c_4 c_5 c_6 R_2 k_t R_N k_M C_M L_D size n_s n_d n_y q_i
        F_pv k_T c_H x_o C_d k_L F_S n_g K_out K_in k_p W W_1 W_2 n_hab k_1 k_2 k_3 n_h n_hab0""",
    "count": "n n_p n_e N_x",
    "share": "eta eta_0 eta_w eta_bep eta_m eta_d r_m r_a x_r x_bep i_d x_N x_Q x_m x_v i_p C_r eta_mn",
    "flow": """Q Q_d Q_p Q_b Q_op Q_ref Q_0 Q_w Q_bep Q_bep_v Q_c Q_n Q_o Q_t Q_L Q_air
        Q_inf Q_dom Q_med Q_min Q_max Q_af""",
    "mass_flow": "m_dot",
    "head": """z_s z_dyn z_d z_b z z_in z_min z_N z_L z_S z_stop z_site H_st H_dr H_man H_b H_op H_0 H_w H_bep H_e
        H_max H_pz H_zs H_zd H_pu H_pd h_f h_l h_x h_t h_s h_d h_ref NPSH_a NPSH_r NPSH_0 NPSH_max M_N dM_N H_suc
        H_lim S dH dH_x H_fill z_c H_lim0 H_atm0 b_H H_top z_r H_o h_v z_t H_tmax H_tmin z_on z_off z_f""",
    "length": "L L_i L_e L_t L_r L_c x_L D_t L_sew D_w x_p L_o",
    "diameter": "D D_n D_c D_0 D_r e D_o D_v",
    "gradient": "J J_ref",
    "velocity": "v v_lim v_m a",
    "acceleration": "g",
    "pressure": """p_atm p_v p_s p_d p_a p_g p p_max p_min p_n dp p_n0 p_nom p_o p_set p_lim p_low p_run p_pre p_ves PN
        p_in""",
    "modulus": "K_b E",
    "density": "rho rho_g rho_w",
    "weight": "gamma",
    "viscosity": "nu",
    "dynamic_viscosity": "mu",
    "temperature": "T T_a T_1 T_2",
    "power": "P P_t P_b P_req P_in",
    "rating": "P_n P_S",
    "speed": "N N_0",
    "frequency": "f_0 f_e",
    "time": "t_w t_r T_s t_sim",
    "hours": "t t_y t_f t_i",
    "volume": "V V_c c V_r V_0 V_i V_y V_a V_amin V_amax V_ves V_d V_air q_pc V_pk V_req V_u V_ef",
    "capacity": "q_e q_inf",
    "energy": "E_y E_v",
    "specific_energy": "e_s",
    "tariff": "c_e",
    "money": "C_y C_i C_u C_0 C_lc c_P",
    "inertia": "I_r",
    "flywheel": "GD2",
    "area": "A_t A_w",
    "minutes": "t_d",
    "distance": "x",
    "time_step": "dt",
}

# The kind of each symbol.
KINDS = {symbol: kind for kind, symbols in _SYMBOLS_BY_KIND.items() for symbol in symbols.split()}
