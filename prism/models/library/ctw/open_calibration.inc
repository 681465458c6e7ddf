// Parameters of the small open economy: see open_model.inc.

// Table 1
@#if financial_frictions
alpha = 0.375;
@#else
alpha = 0.1957; // footnote 18: the same capital over output, without the external finance premium
@#endif
beta = 0.9986;
omega_i = 0.43;
omega_c = 0.25;
omega_x = 0.35;
eta_g = 0.3;
tau_k = 0.25;
tau_w = 0.35;
tau_c = 0.25;
tau_y = 0.3;
tau_b = 0;
mu_z_bar = 1.0039;
mu_psi = 1.0005;
pi_bar = 1.005;
lambda_d = 1.2;
lambda_x = 1.05;
lambda_mc = 1.2;
lambda_mi = 1.2;
lambda_mx = 1.2;
nu_f = 1;
nu_x = 1;
nu_star = 1;

// The moments of Table 0
investment_share = 0.17;
export_share = 0.45;
hours_share = 0.25;

// Sections 5.2 and 5.6
r_q = 0;
r_dpi = 0;
r_dy = 0;
demeaned_rates = 0;
demeaned_growth = 1;

// Left open by the paper
phi_a = 0.01;

// Table A1, posterior means
xi_d = 0.828;
xi_x = 0.774;
xi_mc = 0.831;
xi_mi = 0.815;
xi_mx = 0.449;
kappa_d = 0.395;
kappa_x = 0.611;
kappa_mc = 0.361;
kappa_mi = 0.41;
kappa_mx = 0.379;
kappa_w = 0.355;
sigma_L = 9.047;
b = 0.477;
S2 = 2.72;
sigma_a = 0.148;
rho_R = 0.869;
r_pi = 1.821;
r_y = 0.074;
eta_x = 1.197;
eta_c = 1.231;
eta_i = 1.511;
eta_f = 1.552;
phi_s = 1.156;
rho_mu_z = 0.646;
rho_epsilon = 0.88;
rho_Upsilon = 0.694;
rho_zeta_c = 0.878;
rho_zeta_h = 0.893;
rho_phi = 0.758;
rho_g = 0.851;
a11 = 0.919;
a22 = 0.022;
a33 = 1.004;
a12 = -0.208;
a13 = -0.273;
a21 = 0.045;
a23 = 0.368;
a24 = 0.117;
a31 = 0.026;
a32 = -0.005;
a34 = 0.166;
c21 = 0.308;
c31 = -0.027;
c32 = 0.127;
c24 = -0.209;
c34 = 0.143;

@#if financial_frictions
// Tables 0, 1 and A1
equity_share = 0.5;
default_rate = 0.01;
grant_share = 0.001;
mu = 0.367;
rho_gamma = 0.857;
@#endif

@#if employment_frictions
// Tables 1 and A1
employment_rate = 0.92;
filling_rate = 0.9;
survival = 0.9735;
match_share = 0.5;
iota = 1;
recshare = 0.027;
bshare = 0.858;
layoffs = 0.113;
@#else
// Left open by the paper. Wages last a year on average, as the bargained contracts do.
lambda_w = 1.05;
xi_w = 0.75;
@#endif
