"""What Christiano, Trabandt and Walentin (2010) report at their posterior means, under our names."""

# Table 0, and the two parameters that section 5.7.1 says are implied
RECALIBRATED = {
    "delta": 0.020,
    "gamma_bar": 0.964,
    "varphi": 0.089,
    "A_L": 212330.0,
    "eta": 0.92,
    "hiring_scale": 0.98,
}

# Section 5.7.3
RATE_RISE, SPREAD_RISE = 50.0, 14.0  # basis points
UNEMPLOYMENT, UNEMPLOYMENT_PEAK, PEAK_QUARTER = 8.0, 8.22, 3

# Table A3: the model's mean and standard deviation
MOMENTS = {
    "domestic_inflation": (2.00, 3.61),
    "cpi_inflation": (2.00, 3.72),
    "investment_inflation": (1.80, 3.79),
    "policy_rate": (4.25, 3.42),
    "gdp_growth": (0.42, 0.86),
    "wage_growth": (0.42, 0.67),
    "consumption_growth": (0.42, 0.99),
    "investment_growth": (0.47, 4.10),
    "real_depreciation": (0.00, 2.80),
    "hours_growth": (0.00, 0.82),
    "government_growth": (0.42, 1.09),
    "export_growth": (0.42, 2.44),
    "import_growth": (0.42, 2.05),
    "net_worth_growth": (0.42, 9.94),
    "spread_growth": (0.00, 25.00),
    "unemployment_growth": (0.00, 8.05),
    "foreign_growth": (0.42, 0.53),
    "foreign_inflation": (2.00, 1.30),
    "foreign_rate": (4.25, 2.71),
}

# Table A4: percent of the variance at each horizon, for the shocks that exceed 5% at one of them
HORIZONS = (1, 8, 20)
VARIANCE_SHARES = {
    "domestic_inflation": {
        "e_epsilon": (5.2, 15.7, 13.3),
        "e_zeta_c": (1.0, 5.4, 5.3),
        "e_tau_d": (83.4, 63.2, 52.9),
        "e_gamma": (0.0, 0.3, 5.2),
        "e_mu_z": (0.0, 1.9, 10.8),
    },
    "cpi_inflation": {
        "e_epsilon": (3.8, 11.6, 10.1),
        "e_zeta_c": (1.5, 6.4, 5.9),
        "e_tau_d": (32.5, 24.3, 20.7),
        "e_tau_mc": (54.7, 41.8, 35.8),
        "e_mu_z": (0.1, 4.1, 11.3),
    },
    "investment_inflation": {
        "e_epsilon": (3.6, 10.0, 8.7),
        "e_zeta_c": (2.9, 8.7, 7.6),
        "e_tau_d": (9.9, 6.8, 5.8),
        "e_tau_mi": (64.5, 45.2, 38.8),
        "e_gamma": (0.1, 0.3, 5.3),
        "e_phi": (5.9, 8.5, 8.1),
        "e_mu_z": (0.6, 7.9, 13.8),
    },
    "policy_rate": {
        "e_epsilon": (1.6, 16.9, 14.7),
        "e_zeta_c": (1.0, 16.6, 19.0),
        "e_R": (50.0, 20.6, 12.5),
        "e_tau_d": (16.6, 11.5, 6.9),
        "e_tau_mc": (28.9, 16.2, 10.3),
        "e_phi": (1.1, 5.4, 3.5),
        "e_mu_z": (0.1, 4.5, 22.8),
    },
    "gdp_growth": {
        "e_epsilon": (16.7, 12.5, 12.5),
        "e_zeta_c": (9.3, 9.5, 10.0),
        "e_R": (5.4, 5.0, 5.0),
        "e_tau_x": (10.5, 12.1, 12.0),
        "e_tau_mx": (10.7, 11.9, 11.8),
        "e_gamma": (3.1, 5.0, 5.2),
        "e_mu_z": (12.6, 15.9, 15.8),
    },
    "wage_growth": {
        "e_tau_d": (79.5, 63.0, 62.5),
        "e_mu_z": (1.0, 9.2, 9.3),
    },
    "consumption_growth": {
        "e_epsilon": (5.7, 7.3, 7.9),
        "e_zeta_c": (52.8, 49.9, 48.6),
        "e_R": (10.5, 10.0, 9.7),
        "e_tau_d": (5.5, 6.1, 5.9),
        "e_tau_mc": (6.6, 8.2, 8.0),
    },
    "investment_growth": {
        "e_Upsilon": (22.4, 17.5, 16.2),
        "e_R": (10.8, 9.5, 9.4),
        "e_gamma": (49.0, 56.5, 56.4),
    },
    "real_depreciation": {
        "e_zeta_c": (6.7, 6.2, 6.2),
        "e_phi": (69.5, 71.8, 71.7),
    },
    "hours_growth": {
        "e_epsilon": (27.4, 21.8, 21.5),
        "e_zeta_c": (10.7, 11.3, 11.4),
        "e_zeta_h": (9.5, 7.7, 7.7),
        "e_g": (5.2, 3.9, 3.9),
        "e_tau_d": (4.0, 5.5, 5.6),
        "e_tau_x": (14.4, 16.6, 16.4),
        "e_tau_mx": (13.8, 14.8, 14.6),
    },
    "government_growth": {
        "e_g": (81.3, 77.1, 77.2),
        "e_mu_z": (10.1, 15.3, 15.2),
    },
    "export_growth": {
        "e_tau_x": (78.9, 78.3, 78.1),
    },
    "import_growth": {
        "e_epsilon": (3.2, 5.3, 5.2),
        "e_Upsilon": (7.8, 6.9, 6.8),
        "e_tau_x": (27.2, 25.5, 24.5),
        "e_tau_mc": (5.6, 5.9, 5.8),
        "e_tau_mx": (11.4, 10.9, 10.4),
        "e_gamma": (3.8, 7.8, 9.4),
    },
    "net_worth_growth": {
        "e_Upsilon": (18.0, 18.5, 18.7),
        "e_R": (19.4, 20.2, 20.1),
        "e_gamma": (45.1, 43.1, 43.0),
        "e_mu_z": (6.4, 6.3, 6.3),
    },
    "spread_growth": {
        "e_Upsilon": (19.3, 19.0, 19.0),
        "e_R": (16.9, 17.9, 17.7),
        "e_gamma": (49.2, 48.1, 48.4),
        "e_mu_z": (5.3, 5.6, 5.5),
    },
    "unemployment_growth": {
        "e_epsilon": (23.0, 17.5, 17.3),
        "e_zeta_c": (5.4, 8.6, 8.7),
        "e_zeta_h": (18.0, 13.5, 13.4),
        "e_R": (4.2, 5.7, 5.9),
        "e_tau_d": (5.1, 7.6, 7.7),
        "e_tau_x": (13.0, 17.0, 16.8),
        "e_tau_mx": (13.4, 12.7, 12.5),
    },
    "foreign_growth": {
        "e_mu_z": (54.3, 62.8, 62.5),
        "e_y_star": (45.8, 36.2, 36.5),
    },
    "foreign_inflation": {
        "e_mu_z": (8.8, 38.6, 46.6),
        "e_y_star": (16.0, 12.0, 12.8),
        "e_pi_star": (75.2, 48.9, 40.0),
    },
    "foreign_rate": {
        "e_mu_z": (62.5, 94.4, 92.1),
        "e_y_star": (1.9, 1.4, 5.3),
        "e_pi_star": (18.4, 1.9, 1.0),
        "e_R_star": (17.2, 2.3, 1.6),
    },
}
