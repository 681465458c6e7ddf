// The steady state of the Handbook's models. A_L makes effective hours 1, and the fixed cost profits 0.

mu_z = mu_z_bar;
mu_psi = mu_psi_bar;
mu_bar = mu_z * mu_psi^(alpha / (1 - alpha));
mu = mu_bar;
pie = pi_bar;
R_bar = pie * mu / beta;
R = R_bar;

u = 1;
pk = 1;
H = 1;
s = 1 / lambda_f;
rk_bar = mu * mu_psi / beta - 1 + delta;
rk = rk_bar;
k = (alpha * s / rk)^(1 / (1 - alpha));
kbar = k * mu * mu_psi;
i = kbar - (1 - delta) * k;
y = s * k^alpha;
phi = k^alpha - y;
ss_labour_cost = (1 - alpha) * y;
wbar = ss_labour_cost / (nu_f * R + 1 - nu_f);

@#if search
gdp = y * (1 - recshare / 100);
@#else
gdp = y;
@#endif
gdp_bar = gdp;
g = g_share * y;
c = gdp - g - i;
psi = (mu - beta * b) / (c * (mu - b));

@#if firm_employment
    H_chosen = H;
    @#include "handbook_firm_rules.inc"
@#else
    F_p = psi * y / (1 - beta * xi_p);
    K_p = F_p;
@#endif

@#if search
    labour_share = wbar * H / y;
    @#include "labour_steady_rates.inc"
    @#include "labour_steady_levels.inc"
    hours_worked = 100 * log(hours);
    unemployment = 100 * (1 - L);
    job_openings = 100 * log(vacancies);
@#else
    A_L = psi * wbar / lambda_w;
    F_w = A_L / (1 - beta * xi_w);
    K_w = F_w;
    hours_worked = 0;
@#endif

@#if labour_supply
    l_star = lambda_w^(1 / sigma_L);   // (3.2)
    unemployment = 100 * (1 - 1 / l_star);
    labour_force = 100 * log(l_star);
@#endif

output_growth = 100 * log(mu);
consumption_growth = output_growth;
real_wage_growth = output_growth;
investment_price_growth = -100 * log(mu_psi);
investment_growth = output_growth - investment_price_growth;
inflation = 400 * log(pie);
funds_rate = 400 * log(R);
utilisation = 0;
