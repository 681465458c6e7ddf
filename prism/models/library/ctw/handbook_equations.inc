// What the Handbook's four models have in common: see handbook_model.inc.

# capital_growth = mu * mu_psi;
# discount = beta * psi(+1) / (psi * mu(+1) * mu_psi(+1));   // on an investment good

// Investment adjustment costs (2.15), and their slope
# x = capital_growth * i / i(-1);
# x_next = mu(+1) * mu_psi(+1) * i(+1) / i;
# S = S2 / 2 * (x - mu_bar * mu_psi_bar)^2;
# S_slope = S2 * (x - mu_bar * mu_psi_bar);
# S_slope_next = S2 * (x_next - mu_bar * mu_psi_bar);

// Utilisation costs, section 2.4
# upkeep = rk_bar * (u - 1) * (1 + sigma_a / 2 * (u - 1));
# upkeep_next = rk_bar * (u(+1) - 1) * (1 + sigma_a / 2 * (u(+1) - 1));

// Indexation over inflation, (2.6), and over inflation and growth, (2.11)
# price_drift = pie(-1)^kappa_f * pi_bar^(1 - kappa_f) / pie;
# price_drift_next = pie^kappa_f * pi_bar^(1 - kappa_f) / pie(+1);
# wage_drift = pie(-1)^kappa_w * pi_bar^(1 - kappa_w) * mu_bar / (pie * mu);

@#if labour_supply
# hours_weight = H^(-gamma_1) * (H / H(-1))^(-gamma_2);   // section 7.2.2; H is 1 in the steady state
@#else
# hours_weight = 1;
@#endif

# labour_cost = wbar * (nu_f * R + 1 - nu_f);   // (2.5)
# rate_now = R(-1) * exp(e_R / 100);            // the quarter's rate, after its policy shock

[name='Marginal utility']
psi = 1 / (c - b * c(-1) / mu) - beta * b / (c(+1) * mu(+1) - b * c);

[name='Bonds']
psi = beta * psi(+1) * R / (pie(+1) * mu(+1));

[name='Capital']
pk = discount * (u(+1) * rk(+1) - upkeep_next + (1 - delta) * pk(+1));

[name='Investment']
1 = pk * (1 - S - S_slope * x) + discount * pk(+1) * S_slope_next * x_next^2;

[name='Utilisation']
rk = rk_bar * (1 + sigma_a * (u - 1));

[name='(2.14) Accumulation']
kbar = (1 - delta) * kbar(-1) / capital_growth + (1 - S) * i;

[name='Capital services']
k = u * kbar(-1) / capital_growth;

// The dispersion of prices and wages is of second order, and is left out.
[name='(2.4) Production']
y = k^alpha * H^(1 - alpha) - phi;

[name='Demand for capital']
rk = alpha * s * (H / k)^(1 - alpha);

[name='(2.22) GDP']
gdp = g + c + i;

[name='(2.7) Resources']
y = gdp + upkeep * kbar(-1) / capital_growth
@#if search
    + hiring_costs
@#endif
;

[name='(2.21) Policy rule']
log(R / R_bar) = rho_R * log(rate_now / R_bar)
    + (1 - rho_R) * (r_pi * log(pie(+1) / pi_bar) + r_y * log(gdp / gdp_bar));

[name='Neutral technology']
log(mu_z / mu_z_bar) = rho_z * log(mu_z(-1) / mu_z_bar) + e_z / 100;

[name='Investment technology']
log(mu_psi / mu_psi_bar) = rho_psi * log(mu_psi(-1) / mu_psi_bar) + e_psi / 100;

[name='Trend growth']
mu = mu_z * mu_psi^(alpha / (1 - alpha));
