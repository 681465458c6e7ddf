// Observables, shocks and priors of the small open economy: see open_model.inc.

varobs policy_rate domestic_inflation cpi_inflation investment_inflation gdp_growth consumption_growth
    investment_growth government_growth export_growth import_growth hours_growth wage_growth real_depreciation
    foreign_growth foreign_inflation foreign_rate
@#if financial_frictions
    net_worth_growth spread_growth
@#endif
@#if employment_frictions
    unemployment_growth
@#endif
;

// Table A2's posterior means, in its units: the equations hold the scales.
shocks;
    var e_mu_z;    stderr 0.324;
    var e_epsilon; stderr 0.535;
    var e_Upsilon; stderr 0.311;
    var e_zeta_c;  stderr 0.191;
    var e_zeta_h;  stderr 0.458;
    var e_phi;     stderr 0.587;
    var e_R;       stderr 0.134;
    var e_g;       stderr 0.921;
    var e_tau_d;   stderr 0.155;
    var e_tau_x;   stderr 0.255;
    var e_tau_mc;  stderr 0.389;
    var e_tau_mi;  stderr 0.184;
    var e_tau_mx;  stderr 0.137;
    var e_y_star;  stderr 0.298;
    var e_pi_star; stderr 0.199;
    var e_R_star;  stderr 0.243;

    // Measurement errors: a tenth of the variance of the Swedish data in Table A3 (section 5.5)
    var domestic_inflation   = 0.1 * 1.84^2;
    var cpi_inflation        = 0.1 * 1.38^2;
    var investment_inflation = 0.1 * 2.14^2;
    var gdp_growth           = 0.1 * 0.96^2;
    var consumption_growth   = 0.1 * 0.78^2;
    var investment_growth    = 0.1 * 2.97^2;
    var government_growth    = 0.1 * 0.95^2;
    var export_growth        = 0.1 * 2.44^2;
    var import_growth        = 0.1 * 2.63^2;
    var hours_growth         = 0.1 * 0.56^2;
    var wage_growth          = 0.1 * 0.72^2;
    var real_depreciation    = 0.1 * 2.77^2;
@#if employment_frictions
    var unemployment_growth  = 0.1 * 4.47^2;
@#endif

@#if financial_frictions
    var e_gamma;          stderr 0.45;
    var spread_growth;    stderr 4.049;
    var net_worth_growth; stderr 5.184;
@#endif
end;

shock_groups;
    'Technology' = e_mu_z, e_epsilon;
    'Domestic demand' = e_zeta_c, e_Upsilon, e_g;
    'Labour supply' = e_zeta_h;
    'Markups' = e_tau_d, e_tau_x, e_tau_mc, e_tau_mi, e_tau_mx;
@#if financial_frictions
    'Financial' = e_gamma;
@#endif
    'Foreign and currency' = e_phi, e_y_star, e_pi_star, e_R_star;
    'Monetary policy' = e_R;
end;

// Tables A1 and A2: shape, mean and standard deviation
estimated_params;
    xi_d,        beta_pdf,   0.75,  0.075;
    xi_x,        beta_pdf,   0.75,  0.075;
    xi_mc,       beta_pdf,   0.75,  0.075;
    xi_mi,       beta_pdf,   0.75,  0.075;
    xi_mx,       beta_pdf,   0.75,  0.15;
    kappa_d,     beta_pdf,   0.5,   0.15;
    kappa_x,     beta_pdf,   0.5,   0.15;
    kappa_mc,    beta_pdf,   0.5,   0.15;
    kappa_mi,    beta_pdf,   0.5,   0.15;
    kappa_mx,    beta_pdf,   0.5,   0.15;
    kappa_w,     beta_pdf,   0.5,   0.15;
    sigma_L,     gamma_pdf,  7.5,   2;
    b,           beta_pdf,   0.65,  0.15;
    S2,          gamma_pdf,  5,     1.5;
    sigma_a,     gamma_pdf,  0.2,   0.075;
    rho_R,       beta_pdf,   0.8,   0.1;
    r_pi,        normal_pdf, 1.7,   0.15;
    r_y,         normal_pdf, 0.125, 0.15;
    eta_x,       gamma_pdf,  1.5,   0.25;
    eta_c,       gamma_pdf,  1.5,   0.25;
    eta_i,       gamma_pdf,  1.5,   0.25;
    eta_f,       gamma_pdf,  1.5,   0.25;
    phi_s,       gamma_pdf,  1.5,   0.25;
    rho_mu_z,    beta_pdf,   0.5,   0.1;
    rho_epsilon, beta_pdf,   0.85,  0.075;
    rho_Upsilon, beta_pdf,   0.85,  0.075;
    rho_zeta_c,  beta_pdf,   0.85,  0.075;
    rho_zeta_h,  beta_pdf,   0.85,  0.075;
    rho_phi,     beta_pdf,   0.85,  0.075;
    rho_g,       beta_pdf,   0.85,  0.075;
    a11,         normal_pdf, 0.5,   0.5;
    a22,         normal_pdf, 0,     0.5;
    a33,         normal_pdf, 0.5,   0.5;
    a12,         normal_pdf, 0,     0.5;
    a13,         normal_pdf, 0,     0.5;
    a21,         normal_pdf, 0,     0.5;
    a23,         normal_pdf, 0,     0.5;
    a24,         normal_pdf, 0,     0.5;
    a31,         normal_pdf, 0,     0.5;
    a32,         normal_pdf, 0,     0.5;
    a34,         normal_pdf, 0,     0.5;
    c21,         normal_pdf, 0,     0.5;
    c31,         normal_pdf, 0,     0.5;
    c32,         normal_pdf, 0,     0.5;
    c24,         normal_pdf, 0,     0.5;
    c34,         normal_pdf, 0,     0.5;

    stderr e_mu_z,    inv_gamma_pdf, 0.15, inf;
    stderr e_epsilon, inv_gamma_pdf, 0.5,  inf;
    stderr e_Upsilon, inv_gamma_pdf, 0.5,  inf;
    stderr e_zeta_c,  inv_gamma_pdf, 0.15, inf;
    stderr e_zeta_h,  inv_gamma_pdf, 0.15, inf;
    stderr e_phi,     inv_gamma_pdf, 0.15, inf;
    stderr e_R,       inv_gamma_pdf, 0.15, inf;
    stderr e_g,       inv_gamma_pdf, 0.5,  inf;
    stderr e_tau_d,   inv_gamma_pdf, 0.15, inf;
    stderr e_tau_x,   inv_gamma_pdf, 0.15, inf;
    stderr e_tau_mc,  inv_gamma_pdf, 0.15, inf;
    stderr e_tau_mi,  inv_gamma_pdf, 0.15, inf;
    stderr e_tau_mx,  inv_gamma_pdf, 0.15, inf;
    stderr e_y_star,  inv_gamma_pdf, 0.5,  inf;
    stderr e_pi_star, inv_gamma_pdf, 0.5,  inf;
    stderr e_R_star,  inv_gamma_pdf, 0.5,  inf;

@#if financial_frictions
    mu,          beta_pdf,   0.33,  0.1;
    rho_gamma,   beta_pdf,   0.85,  0.075;
    stderr e_gamma,          inv_gamma_pdf, 0.5, inf;
    stderr spread_growth,    gamma_pdf,     4,   0.25;
    stderr net_worth_growth, gamma_pdf,     3.4, 0.25;
@#endif

@#if employment_frictions
    recshare,    gamma_pdf,  0.1,   0.075;
    bshare,      beta_pdf,   0.75,  0.075;
    layoffs,     beta_pdf,   0.25,  0.05;
    @#if estimate_iota
    iota, 0.9,   beta_pdf,   0.5,   0.25; // from section 5.8's mode
    @#endif
@#endif
end;

estimated_params_init(use_calibration);
end;
