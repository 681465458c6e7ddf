@#ifndef pace // PRISM-II's own text for these places, unless the including file has set them.
@#define pace = "z"
@#define hours_utility = "lambda"
@#define hours_utility_flex = "lambda_flex"
@#define job_kept = "discount * cv * " + margin + "(+1) / q(+1)"
@#define job_kept_flex = "discount_flex * cv * " + margin + "_flex(+1) * theta_flex(+1)^phi / m(+1)"
@#define efficiency = "zeta * "
@#define wage_lag = ""
@#define anchor = "pistar"
@#define anchor_next = "pistar"
@#define rule_growth = "gdp / gdp(-4) * z * z(-1) * z(-2) * z(-3) / gamma_z^4"
@#define spending = ""
@#define growth_terms = ""
@#define measured_inflation = "100 * log(pi / pistar)"
@#endif
    # discount = beta * lambda(+1) / lambda;
    # mpl = (1 - alpha) * pw * y / n;                        // a worker's marginal revenue product
    # hours_cost = hbar * chi^chi_in_hours * h^(1 + upsilon) / @{hours_utility};
    # gi = @{pace} * i / i(-1);                                    // growth of investment
    # gi_next = @{pace}(+1) * i(+1) / i;
    # installed = 1 - xi_s / 2 * (gi - gamma_z)^2;           // 1 - S
    # use_cost = rkss * (nu - 1) + rkss / xi_a / 2 * (nu - 1)^2;
    # use_cost_next = rkss * (nu(+1) - 1) + rkss / xi_a / 2 * (nu(+1) - 1)^2;
    # gap = pi / (pi(-1)^psi * @{anchor}^(1 - psi));            // inflation beyond indexation
    # gap_next = pi(+1) / (pi^psi * @{anchor_next}^(1 - psi));
    # epsilon = (1 + mu) / mu;                               // (62)

    // Intermediate goods

    [name='(38) Production']
    y = k^alpha * (h * n)^(1 - alpha);

    [name='(39) Technology']
    log(z) = (1 - rho_z) * log(gamma_z) + rho_z * log(z(-1)) + e_z;

    [name='(40) Demand for capital']
    rk = alpha * pw * y / k;

    [name='(41) Job creation']
    cv * @{margin} / q = mpl - wbar + (1 - s) * @{job_kept};

    // Labour-market flows

    [name='Tightness']
    theta = v / seekers;

    [name='(42) Job filling']
    q = m * theta^(-phi);

    [name='(43) Job finding']
    f = m * theta^(1 - phi);

    [name='(44) Employment']
    n = (1 - s) * n(-1) + seekers * f;

    [name='(45) Job seekers']
    seekers = 1 - (1 - s) * n(-1);

    [name='(46) Unemployment']
    u = 1 - n;

    [name='(47) Matching efficiency']
    log(m) = (1 - rho_m) * log(mbar) + rho_m * log(m(-1)) + e_m;

    // Households

    [name='(48) Capital services']
    k = nu * kp(-1) / z;

    [name='(49) Capital']
    kp = (1 - delta) * kp(-1) / z + @{efficiency}installed * i;

    [name='(50) Utilisation']
    rk = rkss * (1 + (nu - 1) / xi_a);

    [name='(51) Price of capital']
    omega = discount / z(+1) * ((1 - delta) * omega(+1) + rk(+1) * nu(+1) - use_cost_next);

    [name='(52) Investment']
    omega * zeta * installed = omega * zeta * gi * xi_s * (gi - gamma_z) + 1
        - discount / z(+1) * omega(+1) * zeta(+1) * xi_s * (gi_next - gamma_z) * gi_next^2;

    [name='(53) Consumption']
    lambda = chi * @{pace} / (c * @{pace} - ell * c(-1)) - beta * ell * chi(+1) / (c(+1) * @{pace}(+1) - ell * c);

    [name='(54) Euler equation']
    1 = r@{premium} * discount / (z(+1) * pi(+1));

    [name='(55) Preferences']
    log(chi) = rho_chi * log(chi(-1)) + e_chi;

    [name='(56) Investment-specific technology']
    log(zeta) = rho_zeta * log(zeta(-1)) + e_zeta;

    // Wages and hours

    [name='(58) Nash bargain']
    wnash = eta * mpl + (1 - eta) * (b + hours_cost / (1 + upsilon))
        + (1 - s) * eta * discount * cv * theta(+1) * @{margin}(+1);

    [name='(59) Earnings']
    wbar = rho_w * wbar(-1)@{wage_lag} + (1 - rho_w) * wnash;

    [name='(60) Hours']
    mpl = hours_cost;

    // Retailers

    [name='(61) Inflation']
    1 - epsilon - tau * gap * (gap - 1) + pw * epsilon
        + discount * tau * (gap_next - 1) * gap_next * y(+1) / y = @{cost_push};

    [name='(63) Markup']
    log(mu) = (1 - rho_mu) * log(mubar) + rho_mu * log(mu(-1)) + e_mu;

    // Government and resources

    [name='(64) Policy rule', role='policy_rule', instrument='r', rate='funds_rate', shock='e_kappa'@{rule_tags}]
    r / rss = (r(-1) / rss)^rho_r * (
            (pi * pi(-1) * pi(-2) * pi(-3) / pistar^4)^(r_pi * inflation_weight)
            * (@{rule_growth})^r_gy@{rule_terms}
        )^(1 - rho_r) * kappa;

    [name='(65) Policy shock']
    log(kappa) = rho_kappa * log(kappa(-1)) + e_kappa;

    [name='(66) GDP, with government spending']
    gdp = c + i + (1 - 1 / x) * gdp@{spending};

    [name='(67) Government spending']
    log(x) = (1 - rho_x) * log(xbar) + rho_x * log(x(-1)) + e_x;

    [name='(68) Resources']
    y = gdp + cv * v^2 / 2 + use_cost * kp(-1) / z + tau / 2 * (gap - 1)^2 * y;

    // Observables, in percent a quarter

    gdp_growth = 100 * log(z * gdp / gdp(-1))@{growth_terms};
    consumption_growth = 100 * log(z * c / c(-1))@{growth_terms};
    investment_growth = 100 * log(gi)@{investment_terms};
    earnings_growth = 100 * log(z * wbar / wbar(-1))@{earnings_terms};
    unemployment = 100 * log(u / uss);
    vacancies = 100 * log(v / vss);
    inflation = @{measured_inflation};
    funds_rate = 100 * log(r);
    yield_2y = (funds_rate + funds_rate(+1) + funds_rate(+2) + funds_rate(+3)
        + funds_rate(+4) + funds_rate(+5) + funds_rate(+6) + funds_rate(+7)) / 8;
    yield_2y_bound = yield_2y;

    // The flexible economy: prices cost nothing to change, earnings are bargained anew each quarter, and
    // the markup stays at its steady state. It has its own capital, employment and habits, and it meets
    // the same real shocks. Nothing above depends on it, so the likelihood leaves it out.

    # discount_flex = beta * lambda_flex(+1) / lambda_flex;
    # k_flex = nu_flex * kp_flex(-1) / z;
    # mpl_flex = (1 - alpha) / (1 + mubar) * y_flex / n_flex;
    # hours_cost_flex = hbar * chi^chi_in_hours * h_flex^(1 + upsilon) / @{hours_utility_flex};
    # wage_flex = eta * mpl_flex + (1 - eta) * (b + hours_cost_flex / (1 + upsilon))
        + (1 - s) * eta * discount_flex * cv * theta_flex(+1) * @{margin}_flex(+1);
    # gi_flex = @{pace} * i_flex / i_flex(-1);
    # gi_flex_next = @{pace}(+1) * i_flex(+1) / i_flex;
    # installed_flex = 1 - xi_s / 2 * (gi_flex - gamma_z)^2;
    # use_cost_flex = rkss * (nu_flex - 1) + rkss / xi_a / 2 * (nu_flex - 1)^2;
    # use_cost_flex_next = rkss * (nu_flex(+1) - 1) + rkss / xi_a / 2 * (nu_flex(+1) - 1)^2;

    [name='Flexible (38) Production', role='reporting']
    y_flex = k_flex^alpha * (h_flex * n_flex)^(1 - alpha);

    [name='Flexible (40) Demand for capital', role='reporting']
    rk_flex = alpha / (1 + mubar) * y_flex / k_flex;

    [name='Flexible (41) Job creation', role='reporting']
    cv * @{margin}_flex * theta_flex^phi / m = mpl_flex - wage_flex
        + (1 - s) * @{job_kept_flex};

    [name='Flexible tightness', role='reporting']
    theta_flex = v_flex / (1 - (1 - s) * n_flex(-1));

    [name='Flexible (44) Employment', role='reporting']
    n_flex = (1 - s) * n_flex(-1) + v_flex * m * theta_flex^(-phi);

    [name='Flexible (49) Capital', role='reporting']
    kp_flex = (1 - delta) * kp_flex(-1) / z + @{efficiency}installed_flex * i_flex;

    [name='Flexible (50) Utilisation', role='reporting']
    rk_flex = rkss * (1 + (nu_flex - 1) / xi_a);

    [name='Flexible (51) Price of capital', role='reporting']
    omega_flex = discount_flex / z(+1)
        * ((1 - delta) * omega_flex(+1) + rk_flex(+1) * nu_flex(+1) - use_cost_flex_next);

    [name='Flexible (52) Investment', role='reporting']
    omega_flex * zeta * installed_flex = omega_flex * zeta * gi_flex * xi_s * (gi_flex - gamma_z) + 1
        - discount_flex / z(+1) * omega_flex(+1) * zeta(+1) * xi_s * (gi_flex_next - gamma_z) * gi_flex_next^2;

    [name='Flexible (53) Consumption', role='reporting']
    lambda_flex = chi * @{pace} / (c_flex * @{pace} - ell * c_flex(-1))
        - beta * ell * chi(+1) / (c_flex(+1) * @{pace}(+1) - ell * c_flex);

    [name='Flexible (60) Hours', role='reporting']
    mpl_flex = hours_cost_flex;

    [name='Flexible (66) GDP', role='reporting']
    gdp_flex = x * (c_flex + i_flex@{spending});

    [name='Flexible (68) Resources', role='reporting']
    y_flex = gdp_flex + cv * v_flex^2 / 2 + use_cost_flex * kp_flex(-1) / z;

    [name='Output gap, in percent', role='reporting']
    output_gap = 100 * log(gdp / gdp_flex);

    [name='Natural rate: real, in percent a year', role='reporting']
    natural_rate = 400 * log(z(+1) / discount_flex)@{natural_premium};
