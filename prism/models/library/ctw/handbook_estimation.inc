// Table 1's priors. What the draft holds fixed in a model is not estimated here either.

estimated_params;
    xi_p,     beta_pdf,   0.75, 0.15;
    lambda_f, 1.2, 1.001, 10, normal_pdf, 1.2, 0.1;
    kappa_f,  beta_pdf,   0.5,  0.2;
    b,        beta_pdf,   0.75, 0.15;
    sigma_a,  gamma_pdf,  1,    0.75;
    S2,       gamma_pdf,  8,    5;
@#if search
    layoffs, 0.113, 0, 100, gamma_pdf, 0.5, 0.1;
    bshare,      beta_pdf,  0.7, 0.01;
    recshare,    gamma_pdf, 0.5, 0.1;
    match_share, beta_pdf,  0.5, 0.1;
@#else
    xi_w,     beta_pdf,   0.75, 0.15;
    @#if labour_supply
    sigma_L,  gamma_pdf,  1,    0.5;
    gamma_1,  normal_pdf, 0,    5;
    gamma_2,  normal_pdf, 0,    5;
    @#else
    lambda_w, 1.2, 1.001, 10, normal_pdf, 1.2, 0.05;
    @#endif
    @#if firm_employment
    a_H,      gamma_pdf,  2,    1.5;   // ours: the draft does not estimate this model
    @#endif
    nu_f,     beta_pdf,   0.5,  0.2;
    rho_R,    beta_pdf,   0.8,  0.1;
    r_pi,     gamma_pdf,  1.6,  0.15;
    r_y,      gamma_pdf,  0.2,  0.15;
    rho_z,    beta_pdf,   0.75, 0.15;
    rho_psi,  beta_pdf,   0.75, 0.15;
    stderr e_z,   inv_gamma_pdf, 0.05, 4;
    stderr e_psi, inv_gamma_pdf, 0.05, 4;
    stderr e_R,   inv_gamma_pdf, 0.15, 4;
@#endif
end;
