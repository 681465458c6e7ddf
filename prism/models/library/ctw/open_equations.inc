// What the four versions of the small open economy share: see open_model.inc.
// Table A2 prints each shock's size in units that it does not state. The factors on the shocks are inferred.

# mu_plus = mu_z * mu_psi^(alpha / (1 - alpha));                  // growth of output's trend, (B.1)
# mu_plus_next = mu_z(+1) * mu_psi^(alpha / (1 - alpha));
# mu_plus_bar = mu_z_bar * mu_psi^(alpha / (1 - alpha));
# discount = beta * psi(+1) / (psi * pi_d(+1) * mu_plus_next);    // of a nominal payment
# capital = kbar(-1) / (mu_plus * mu_psi);
# upkeep = sigma_b * (u - 1) * (1 + sigma_a / 2 * (u - 1));       // a(u), (B.4)
# hours_weight = zeta_h;
# wage_drift = pi_c(-1)^kappa_w * pi_bar^(1 - kappa_w) * mu_plus_bar / (pi_d * mu_plus); // (2.48)

// Gross cost of working capital: (2.3), (2.21) and (2.28)
# R_f = nu_f * R + 1 - nu_f;
# R_x = nu_x * R + 1 - nu_x;
# R_nu = nu_star * R_star + 1 - nu_star;

// Imported and domestic inputs: (2.10), (2.13), (2.14), (2.24) and (2.25)
# all_investment = i + upkeep * capital;
# export_cost = (1 - omega_x + omega_x * p_mx^(1 - eta_x))^(1 / (1 - eta_x));
# volume_mc = omega_c * (p_c / p_mc)^eta_c * c;
# volume_mi = omega_i * (p_i / p_mi)^eta_i * all_investment;
# volume_mx = omega_x * (export_cost / p_mx)^eta_x * waste_x * x;
# domestic_c = (1 - omega_c) * p_c^eta_c * c;
# domestic_i = (1 - omega_i) * p_i^eta_i * all_investment;
# domestic_x = (1 - omega_x) * export_cost^eta_x * waste_x * x;

// What the frictions use up
@#if financial_frictions
# assets = pk(-1) * kbar(-1);
# defaulted = normcdf(log(omega_bar) / sigma_e - sigma_e / 2);    // G
@#endif
# frictions = 0
@#if financial_frictions
    + mu * defaulted * Rk * assets / (pi_d * mu_plus)
@#endif
@#if employment_frictions
    + hiring_costs
@#endif
;

// Domestic goods

[name='(2.52) Production']
y * waste_d = epsilon * (u * capital)^alpha * H^(1 - alpha) - fixed_cost;

[name='(2.5) Marginal cost']
mc_d = exp(e_tau_d) * wbar * R_f / (epsilon * (1 - alpha) * (u * capital / H)^alpha);

[name='(2.4) Mix of capital and hours']
rk * u * capital / alpha = wbar * R_f * H / (1 - alpha);

// Prices

[name='(2.11) Price of consumption']
p_c = (1 - omega_c + omega_c * p_mc^(1 - eta_c))^(1 / (1 - eta_c));

[name='(2.12) Consumer price inflation']
pi_c = pi_d * p_c / (1 - omega_c + omega_c * p_mc(-1)^(1 - eta_c))^(1 / (1 - eta_c));

[name='(2.15) Price of investment']
p_i = (1 - omega_i + omega_i * p_mi^(1 - eta_i))^(1 / (1 - eta_i));

[name='(2.20) Marginal cost of exports']
mc_x = exp(e_tau_x) * R_x * export_cost / (q * p_c * p_x);

[name='(2.58) Price of exports']
p_x / p_x(-1) = pi_x / pi_star;

# sales_d = y;
# sales_x = q * p_c * p_x * x;

@#for j in import_sectors
    # sales_@{j} = p_@{j} * volume_@{j};

    [name='(2.33) Marginal cost of importers, sector @{j}']
    mc_@{j} = exp(e_tau_@{j}) * q * p_c * R_nu / p_@{j};

    [name='(2.55) Price of imports, sector @{j}']
    p_@{j} / p_@{j}(-1) = pi_@{j} / pi_d;
@#endfor

@#for j in sectors
    @#include "open_calvo_prices.inc"
@#endfor

// Households

# root_S2 = sqrt(S2);
# rush = root_S2 * mu_psi * (mu_plus * i / i(-1) - mu_plus_bar);
# rush_next = root_S2 * mu_psi * (mu_plus_next * i(+1) / i - mu_plus_bar);
# installed = 2 - (exp(rush) + exp(-rush)) / 2;                   // 1 - S, (B.5)
# strain = root_S2 * (exp(rush) - exp(-rush)) / 2;                // S', (B.6)
# strain_next = root_S2 * (exp(rush_next) - exp(-rush_next)) / 2;

[name='(2.35) Physical capital']
kbar = (1 - delta) * capital + Upsilon * installed * i;

[name='(2.36) Consumption']
psi * p_c * (1 + tau_c) = zeta_c / (c - b * c(-1) / mu_plus) - beta * b * zeta_c(+1) / (c(+1) * mu_plus_next - b * c);

[name='(2.38) Return on capital']
Rk = pi_d / mu_psi * ((1 - tau_k) * (u * rk - p_i * upkeep) + (1 - delta) * pk) / pk(-1) + tau_k * delta;

[name='(2.40) Investment']
p_i = pk * Upsilon * (installed - strain * mu_plus * mu_psi * i / i(-1))
    + beta * psi(+1) / psi * pk(+1) * Upsilon(+1) * strain_next * (i(+1) / i)^2 * mu_plus_next * mu_psi;

[name='(2.41) Utilisation']
rk = p_i * sigma_b * (1 + sigma_a * (u - 1));

[name='(2.42) Domestic bonds']
1 = discount * ((1 - tau_b) * R + tau_b * pi_d(+1));

[name='(2.44) Foreign bonds']
1 = discount * ((1 - tau_b) * s(+1) * R_star * Phi + tau_b * pi_d(+1));

// In the steady state the two rates are equal, and there are no net foreign assets.
[name='(2.46) Risk adjustment']
log(Phi) = -phi_a * a - phi_s * (R_star - R) + phi_tilde;

// Trade and resources

[name='(2.17) Demand for exports']
x = p_x^(-eta_f) * y_star;

[name='Imports']
imports = volume_mc * waste_mc + volume_mi * waste_mi + volume_mx * waste_mx;

[name='(2.54) Current account']
a + q * p_c * R_nu * imports = sales_x + R_star(-1) * Phi(-1) * s * a(-1) / (pi_d * mu_plus);

[name='(2.59) Real exchange rate']
q / q(-1) = s * pi_star / pi_c;

[name='(2.53) Resources']
y - frictions = g + domestic_c + domestic_i + domestic_x;

[name='GDP, as in section 5.6']
gdp = y - frictions - p_i * upkeep * capital;

// Policy

[name='(2.51) Policy rule', role='policy_rule', instrument='R', rate='policy_rate', per='year', shock='e_R']
log(R / steady_state(R)) = rho_R * log(R(-1) / steady_state(R))
    + (1 - rho_R) * (r_pi * log(pi_c / pi_bar) + r_y * log(gdp / steady_state(gdp)) + r_q * log(q / steady_state(q)))
    + r_dpi * log(pi_c / pi_c(-1)) + r_dy * log(gdp / gdp(-1)) + e_R / 100;

[name='Government consumption']
log(g / steady_state(g)) = rho_g * log(g(-1) / steady_state(g)) + e_g / 100;

// Shocks

log(mu_z / mu_z_bar) = rho_mu_z * log(mu_z(-1) / mu_z_bar) + e_mu_z / 100;
log(epsilon) = rho_epsilon * log(epsilon(-1)) + e_epsilon / 100;
log(Upsilon) = rho_Upsilon * log(Upsilon(-1)) + e_Upsilon / 10;
log(zeta_c) = rho_zeta_c * log(zeta_c(-1)) + e_zeta_c / 10;
log(zeta_h) = rho_zeta_h * log(zeta_h(-1)) + e_zeta_h / 10;
phi_tilde = rho_phi * phi_tilde(-1) + e_phi / 100;

// The foreign VAR of section 2.6

# past_output = log(y_star(-1) / steady_state(y_star));
# past_inflation = pi_star(-1) - pi_bar;
# past_rate = R_star(-1) - steady_state(R_star);
# past_technology = log(mu_z(-1) / mu_z_bar);

[name='Foreign output']
log(y_star / steady_state(y_star)) = a11 * past_output + a12 * past_inflation + a13 * past_rate + e_y_star / 100;

[name='Foreign inflation']
pi_star - pi_bar = a21 * past_output + a22 * past_inflation + a23 * past_rate + a24 * past_technology
    + (c21 * e_y_star + e_pi_star + c24 * e_mu_z) / 100;

[name='Foreign interest rate']
R_star - steady_state(R_star) = a31 * past_output + a32 * past_inflation + a33 * past_rate + a34 * past_technology
    + (c31 * e_y_star + c32 * e_pi_star + c34 * e_mu_z) / 100 + e_R_star / 1000;
