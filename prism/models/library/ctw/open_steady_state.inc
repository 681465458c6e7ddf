// The steady state of the small open economy: see open_model.inc.
// It sets delta, gamma_bar, varphi and A_L to meet the four moments of Table 0, at any parameter values.

mu_z = mu_z_bar;
epsilon = 1;
Upsilon = 1;
zeta_c = 1;
zeta_h = 1;
phi_tilde = 0;
u = 1;
s = 1;
Phi = 1;
a = 0;
pi_c = pi_bar;
pi_star = pi_bar;
take_home = (1 - tau_y) / (1 + tau_w);

ss_growth = mu_z * mu_psi^(alpha / (1 - alpha));
ss_capital_growth = ss_growth * mu_psi;
R = pi_bar * (ss_growth / beta - tau_b) / (1 - tau_b);
R_star = R;
labour_share = (1 - alpha) / (nu_f * R + 1 - nu_f);

// The return on capital

@#if financial_frictions
    // Newton's method, for the normal quantile of the bankruptcy rate ...
    ss_z_0 = -sqrt(-2 * log(default_rate));
    @#for n in 0:5
        ss_z_@{n + 1} = ss_z_@{n} - log(normcdf(ss_z_@{n}) / default_rate) * normcdf(ss_z_@{n}) / normpdf(ss_z_@{n});
    @#endfor
    ss_z = ss_z_6;
    ss_monitoring = mu * normpdf(ss_z) / (1 - default_rate);

    // ... and for the dispersion at which the contract, (3.4) and (3.10), gives the target for net worth.
    ss_sigma_0 = ss_z + sqrt(ss_z^2 - 2 * log(1 - equity_share));
    @#for n in 0:5
        ss_omega_@{n} = exp(ss_sigma_@{n} * (ss_z - ss_sigma_@{n} / 2));
        ss_G_@{n} = normcdf(ss_z - ss_sigma_@{n});
        ss_Gamma_@{n} = ss_omega_@{n} * (1 - default_rate) + ss_G_@{n};
        @#if n < 5
        ss_dG_@{n} = -normpdf(ss_z - ss_sigma_@{n});
        ss_dGamma_@{n} = ss_omega_@{n} * (1 - default_rate) * (ss_z - ss_sigma_@{n}) + ss_dG_@{n};
        ss_miss_@{n} = equity_share * (ss_Gamma_@{n} - mu * ss_G_@{n})
            - (1 - equity_share) * (1 - ss_Gamma_@{n}) * (1 - ss_monitoring / ss_sigma_@{n});
        ss_sigma_@{n + 1} = ss_sigma_@{n} - ss_miss_@{n} / (equity_share * (ss_dGamma_@{n} - mu * ss_dG_@{n})
            + (1 - equity_share) * (ss_dGamma_@{n} * (1 - ss_monitoring / ss_sigma_@{n})
                - (1 - ss_Gamma_@{n}) * ss_monitoring / ss_sigma_@{n}^2));
        @#endif
    @#endfor
    sigma_e = ss_sigma_5;
    omega_bar = ss_omega_5;
    Rk = R * (1 - equity_share) / (ss_Gamma_5 - mu * ss_G_5);
    spread = 400 * (omega_bar * Rk / (1 - equity_share) - R);
@#else
    Rk = pi_bar * ss_growth / beta;
@#endif

// Depreciation, from (2.38). The fixed cost leaves no profit, so capital earns alpha of output.

ss_yield = (1 - tau_k) * alpha / investment_share;
delta = (Rk * mu_psi / pi_bar - 1 - ss_yield * (ss_capital_growth - 1)) / (ss_yield - 1 + tau_k * mu_psi / pi_bar);
ss_assets = investment_share / (1 - (1 - delta) / ss_capital_growth);

// The price of foreign goods at which trade balances. Quantities are values over output.

ss_friction_share = 0
@#if financial_frictions
    + mu * ss_G_5 * Rk * ss_assets / (pi_bar * ss_growth)
@#endif
@#if employment_frictions
    + recshare / 100
@#endif
;
ss_R_nu = nu_star * R + 1 - nu_star;
ss_export_inputs = export_share / (lambda_x * (nu_x * R + 1 - nu_x));

// Newton's method in logs. Odds are spending on imports over spending on domestic goods.
ss_varphi_0 = 0.1;
@#for n in 0:7
    @#for j in ["c", "i", "x"]
        ss_odds_@{j}_@{n} = omega_@{j} / (1 - omega_@{j}) * (lambda_m@{j} * ss_R_nu * ss_varphi_@{n})^(1 - eta_@{j});
    @#endfor
    ss_mi_@{n} = investment_share * ss_odds_i_@{n} / (1 + ss_odds_i_@{n});
    ss_mx_@{n} = ss_export_inputs * ss_odds_x_@{n} / (1 + ss_odds_x_@{n});
    ss_cd_@{n} = 1 - eta_g - ss_friction_share - (investment_share - ss_mi_@{n}) - (ss_export_inputs - ss_mx_@{n});
    @#if n < 7
    ss_imports_@{n} = ss_odds_c_@{n} * ss_cd_@{n} / lambda_mc + ss_mi_@{n} / lambda_mi + ss_mx_@{n} / lambda_mx;
    ss_slope_@{n} = (1 - eta_c) * ss_odds_c_@{n} * ss_cd_@{n} / lambda_mc
        + (1 - eta_i) * ss_mi_@{n} / (1 + ss_odds_i_@{n}) * (ss_odds_c_@{n} / lambda_mc + 1 / lambda_mi)
        + (1 - eta_x) * ss_mx_@{n} / (1 + ss_odds_x_@{n}) * (ss_odds_c_@{n} / lambda_mc + 1 / lambda_mx);
    ss_varphi_@{n + 1} = ss_varphi_@{n} * (export_share / ss_imports_@{n})^(ss_imports_@{n} / ss_slope_@{n});
    @#endif
@#endfor
varphi = ss_varphi_7;

// Prices

@#for j in ["c", "i", "x"]
    p_m@{j} = lambda_m@{j} * ss_R_nu * varphi;
    ss_price_@{j} = (1 - omega_@{j} + omega_@{j} * p_m@{j}^(1 - eta_@{j}))^(1 / (1 - eta_@{j}));
@#endfor
p_c = ss_price_c;
p_i = ss_price_i;
p_x = export_share / ss_export_inputs * ss_price_x / varphi;
q = varphi / p_c;
pk = p_i;
sigma_b = alpha * ss_capital_growth / ss_assets;
rk = sigma_b * p_i;

// Quantities

@#if employment_frictions
    @#include "labour_steady_rates.inc"
    H = hours_share * productivity;
@#else
    H = hours_share;
@#endif
y = H * ((ss_assets / (pk * ss_capital_growth))^alpha / lambda_d)^(1 / (1 - alpha));
fixed_cost = (lambda_d - 1) * y;
gdp = (1 - ss_friction_share) * y;
wbar = labour_share * y / H;
kbar = ss_assets * y / pk;
g = eta_g * y;
i = investment_share * y / p_i;
c = (1 + ss_odds_c_7) * ss_cd_7 * y / p_c;
x = export_share * y / (varphi * p_x);
y_star = x * p_x^eta_f;
imports = export_share * y / (varphi * ss_R_nu);
psi = (ss_growth - beta * b) / ((ss_growth - b) * c * p_c * (1 + tau_c));

ss_sales_d = y;
ss_sales_x = export_share * y;
ss_sales_mc = ss_odds_c_7 * ss_cd_7 * y;
ss_sales_mi = ss_mi_7 * y;
ss_sales_mx = ss_mx_7 * y;
@#for j in sectors
    pi_@{j} = pi_bar;
    mc_@{j} = 1 / lambda_@{j};
    waste_@{j} = 1;
    F_@{j} = psi * ss_sales_@{j} / (1 - beta * xi_@{j});
    K_@{j} = F_@{j};
@#endfor

@#if financial_frictions
    n = equity_share * ss_assets * y;
    gamma_bar = (n - grant_share * y) * pi_bar * ss_growth / ((1 - ss_Gamma_5) * Rk * ss_assets * y);
    gamma_e = gamma_bar;
@#endif

@#if employment_frictions
    @#include "labour_steady_levels.inc"
@#else
    A_L = psi * take_home * wbar / (lambda_w * H^sigma_L);
    F_w = psi * take_home * H / (lambda_w * (1 - beta * xi_w));
    K_w = wbar * F_w;
    waste_w = 1;
    hours = H;
    average_wage = wbar;
@#endif

// Observables

policy_rate = 400 * (1 - demeaned_rates) * (R - 1);
foreign_rate = policy_rate;
@#for name in ["domestic", "cpi", "foreign"]
    @{name}_inflation = 400 * (1 - demeaned_rates) * log(pi_bar);
@#endfor
investment_inflation = 400 * (1 - demeaned_rates) * log(pi_bar / mu_psi);
@#for name in ["gdp", "consumption", "government", "export", "import", "wage", "foreign"]
    @{name}_growth = 100 * (1 - demeaned_growth) * log(ss_growth);
@#endfor
investment_growth = 100 * (1 - demeaned_growth) * log(ss_capital_growth);
hours_growth = 0;
real_depreciation = 0;
log_q = 100 * log(q);
@#if financial_frictions
    net_worth_growth = gdp_growth;
    spread_growth = 0;
    log_spread = 100 * log(spread);
@#endif
@#if employment_frictions
    unemployment_growth = 0;
    unemployment_rate = 100 * (1 - L);
    log_unemployment = 100 * log(unemployment_rate);
@#endif
