// Parameter values of the Handbook's models: see handbook_model.inc.

// The draft does not print the values that it fixes. These are the published chapter's, as we recall them.
alpha = 0.25;
beta = 0.999;
delta = 0.025;
g_share = 0.2;
pi_bar = 1.0083;
mu_z_bar = 1.0041;
mu_psi_bar = 1.0018;
kappa_w = 1;

// The rest are Table 1's modes. Section 4's model has no column there, and takes the baseline's.
@#if labour_supply
xi_p = 0.759;   xi_w = 0.781;   lambda_f = 1.342;  lambda_w = 1.2;    kappa_f = 0.16;
rho_R = 0.864;  r_pi = 1.423;   r_y = 0.066;
b = 0.76;       sigma_L = 2.754; sigma_a = 0.133;  S2 = 17.281;       nu_f = 0.452;
rho_z = 0.851;  rho_psi = 0.742;
gamma_1 = 2.415; gamma_2 = 7.237;
@#else
rho_R = 0.868;  r_pi = 1.507;   r_y = 0.065;
sigma_L = 1;    nu_f = 0.225;   rho_z = 0.858;     rho_psi = 0.786;
    @#if search
xi_p = 0.894;   lambda_f = 1.592; kappa_f = 0.963;
b = 0.757;      sigma_a = 0.189;  S2 = 11.44;
    @#else
xi_p = 0.343;   xi_w = 0.882;   lambda_f = 1.183;  lambda_w = 1.199;  kappa_f = 0.445;
b = 0.772;      sigma_a = 0.265; S2 = 15.367;
    @#endif
@#endif

@#if firm_employment
a_H = 2;  // our prior's mean
@#endif

@#if search
// These modes are missing from our copy, so they are the priors' means. The exception is the first, which
// is the open economy's estimate: frequent lay-offs by the agency's surplus make the model indeterminate.
layoffs = 0.113;
bshare = 0.7;
recshare = 0.5;
match_share = 0.5;

// Not printed either. With 5.5% unemployed, this survival rate has about 0.7 of them find a job in a quarter.
employment_rate = 0.945;
survival = 0.96;
filling_rate = 0.7;
iota = 1;
take_home = 1;
@#endif

// In percent a quarter
shocks;
    var e_R;   stderr 0.128;
@#if labour_supply
    var e_z;   stderr 0.051;
    var e_psi; stderr 0.105;
@#else
    var e_z;   stderr 0.048;
    var e_psi; stderr 0.093;
@#endif
end;
