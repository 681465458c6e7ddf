// prism: title = PRISM outlook
// prism: recipe = outlook
// prism: effective_draws = 420
// prism: warm_up_rounds = 3
//
// PRISM-II (Arias, Drautzburg, Fujita and Sill, 2019), repaired and given observed drivers. The files under
// prism2/ are PRISM-II's own. The model's page in the manual gives the reason for each departure from it.

@#define head = "member of the labour force"
@#include "prism2/declarations.inc"

var
    risk             (long_name='Risk premium')
    v_margin         (long_name='Marginal cost of a vacancy, over cv')
    v_margin_flex
    unemployment_gap (long_name='Natural rate less the unemployment rate')
    okun_gap         (long_name='Output gap from unemployment')
    outside          (long_name='Investment growth that is met from imports')
    pay_timing       (long_name='Pay that is moved between quarters')
    pace             (long_name='Growth of technology that habits and investment plans do not keep up with')
;

varexo
    e_risk    (long_name='Risk premium')
    e_cost    (long_name='Short-lived costs')
    e_outside (long_name='Investment from imports')
    e_pay     (long_name='Timing of pay')
;

parameters
    xi_v        (long_name='Vacancy adjustment cost')
    r_u         (long_name='Policy response to unemployment')
    rho_risk    (long_name='Persistence: risk premium')
    rho_outside (long_name='Persistence: investment from imports')
    iota        (long_name='Indexation of spending to technology')
    lambdass gdpss // set with the steady state
;

@#include "prism2/calibration.inc"
@#include "outlook/driver_declarations.inc"

// Benefits and leisure are worth 95.5% of a worker's product, as in Hagedorn and Manovskii (2008).
b = 0.255;
upsilon = 1; // hours take up enough of a change in output to give Okun's law
iota = 0.2;

// Estimated parameters stand near the posterior mode on data through 2026Q1.
tau = 1100;
psi = 0.25;
ell = 0.915;
rho_w = 0.76;
xi_s = 23;
eta = 0.068;
phi = 0.78;
xi_v = 11;
r_pi = 1.56;
r_gy = 0.2;
r_u = 0.42;
rho_r = 0.916;
rho_kappa = 0.16;
rho_m = 0.925;
rho_chi = 0.66;
rho_zeta = 0.45;
rho_mu = 0.91;
rho_x = 0.76;
rho_z = 0.33;
rho_risk = 0.965;
rho_outside = 0.54;

// The places in PRISM-II's equations that change
@#define margin = "v_margin"
// Hours have no wealth effect, and firms hire as if today's profits will last. Jobs then follow output in the
// same way whichever shock has moved it.
@#define hours_utility = "lambdass"
@#define hours_utility_flex = "lambdass"
@#define job_kept = "beta * cv * v_margin / q"
@#define job_kept_flex = "beta * cv * v_margin_flex * theta_flex^phi / m"
// The investment shock changes the wish to invest, and not how much capital that yields.
@#define efficiency = ""
// Pay is rigid in its level, so faster technical progress lowers costs for a time.
@#define wage_lag = " * gamma_z / z"
@#define pace = "pace"
@#define premium = " * exp(risk + (credit_drag * credit + headwinds - r_star) / 400)"
@#define natural_premium = " + r_star - 400 * risk - credit_drag * credit - headwinds"
@#define spending = " + gdpss / xbar * (gov_share * purchases - dollar_trade * trade) / 100"
@#define anchor = "(pistar * exp(expectations / 400))"
@#define anchor_next = "(pistar * exp(expectations(+1) / 400))"
@#define cost_push = "-tau * e_cost"
@#define measured_inflation = "100 * log(pi / 1.02^0.25) + passthrough"
@#define growth_terms = " + entrants"
@#define investment_terms = " + 100 * log(z / pace) + entrants + outside"
@#define earnings_terms = " + pay_timing - pay_timing(-1)"
// The rule answers growth beyond technology's, follows the neutral rate at once, and takes long-run
// expectations as its target.
@#define rule_growth = "(gdp / gdp(-1))^4"
@#define rule_trends = "(r_star - rho_r * r_star(-1)) / (1 - rho_r) + (1 - r_pi) * expectations"
@#define rule_terms = " * exp(r_u * unemployment_gap / 100 + (" + rule_trends + ") / 400)"
@#define rule_tags = ", gap='okun_gap', unemployment_gap='unemployment_gap'"
@#define rule_tags = rule_tags + ", neutral='neutral', expectations='expectations'"

model;
@#include "prism2/equations.inc"

@#include "outlook/driver_equations.inc"

    [name='Spending keeps up with part of a change in technology at once']
    pace = z^(1 - iota) * gamma_z^iota;

    // A change in the number of vacancies costs effort, and takes no output.
    [name='Marginal cost of a vacancy']
    v_margin = v + xi_v * (v - v(-1));

    [name='Flexible marginal cost of a vacancy', role='reporting']
    v_margin_flex = v_flex + xi_v * (v_flex - v_flex(-1));

    [name='Risk premium']
    risk = rho_risk * risk(-1) + e_risk;

    // Each of these two moves an observable and nothing else.
    [name='Investment growth that calls on no domestic output']
    outside = rho_outside * outside(-1) + e_outside;

    [name='Bonuses and stock options, which are paid in lumps']
    pay_timing = e_pay;

    [name='Unemployment gap, in points at a natural rate of 5%']
    unemployment_gap = -0.05 * unemployment;

    [name='Output gap, in percent, with an Okun coefficient of 2', role='reporting']
    okun_gap = 2 * unemployment_gap;
end;

steady_state_model;
@#include "prism2/steady_state.inc"
    risk = 0;
    v_margin = v;
    v_margin_flex = v;
    unemployment_gap = 0;
    okun_gap = 0;
    outside = 0;
    pay_timing = 0;
    pace = gamma_z;
    lambdass = lambda;
    gdpss = gdp;
    inflation = 100 * log(pistar / 1.02^0.25);
@#include "outlook/driver_steady_state.inc"
end;

varobs gdp_growth consumption_growth investment_growth earnings_growth unemployment vacancies inflation
    funds_rate yield_2y yield_2y_bound
    headline payrolls yield_10y oil spread shares exchange_rate tariff purchases workforce expectations;
// prism: optional = headline payrolls yield_10y oil spread shares exchange_rate tariff purchases workforce expectations

shocks;
    var e_z;     stderr 0.0065;
    var e_m;     stderr 0.0093;
    var e_chi;   stderr 0.048;
    var e_zeta;  stderr 0.16;
    var e_kappa; stderr 0.00124;
    var e_x;     stderr 0.00185;
    var e_mu;    stderr 0.048;
    var e_risk;  stderr 0.0015;
    var e_cost;  stderr 0.0013;
    var e_outside; stderr 1.2;

    // These are not estimated. Each is about the size of its series' surprises since 1984, apart from the
    // neutral rate's, which is an assumption, and pay's, which gives pay its negative autocorrelation.
    var e_oil;          stderr 15;
    var e_food;         stderr 0.15;
    var e_credit;       stderr 0.27;
    var e_shares;       stderr 6;
    var e_term;         stderr 0.28;
    var e_dollar;       stderr 3.2;
    var e_tariff;       stderr 0.45;
    var e_purchases;    stderr 0.8;
    var e_labour;       stderr 0.28;
    var e_expectations; stderr 0.12;
    var e_neutral;      stderr 0.08;
    var e_pay;          stderr 0.38;
    var e_payroll;      stderr 0.13;

    // Measurement errors. Investment and pay also have them in effect, through outside and pay_timing.
    var vacancies;       stderr 2.1;
    var earnings_growth; stderr 0.75;
    var yield_2y;        stderr 0.5;
    var yield_2y_bound;  stderr 0.0125;
end;

shock_groups;
    'Technology' = e_z;
    'Demand' = e_chi, e_zeta, e_x, e_risk, e_outside;
    'Labour market' = e_m, e_pay, e_payroll;
    'Markups' = e_mu, e_cost;
    'Monetary policy' = e_kappa;
    'Financial conditions' = e_credit, e_shares, e_term, e_dollar;
    'Energy and food' = e_oil, e_food;
    'Tariffs' = e_tariff;
    'Fiscal policy' = e_purchases;
    'Labour force' = e_labour;
    'Inflation expectations' = e_expectations;
    'Neutral rate' = e_neutral;
end;

estimated_params;
    // The drivers'
    credit_drag,  gamma_pdf, 1,     0.25;
    shares_drag,  gamma_pdf, 0.06,  0.01;
    oil_core,     gamma_pdf, 0.003, 0.0015;
    tariff_core,  gamma_pdf, 0.1,   0.015;
    spread_slack, gamma_pdf, 0.3,   0.1;
    shares_slack, gamma_pdf, 5,     2;

    // New, or other than the paper's
    tau,      gamma_pdf, 1000, 300;
    eta,      beta_pdf,  0.1,  0.03;
    phi,      beta_pdf,  0.6,  0.1;
    xi_v,     gamma_pdf, 15,   7;
    r_u,      gamma_pdf, 0.5,  0.05; // about the Fed's balanced approach
    rho_risk, beta_pdf,  0.9,  0.04; // a wider prior leaves a faint mode, with a large and brief premium
    rho_outside, beta_pdf, 0.5, 0.2;
    // Without its cap there is a mirror mode, in which the shock has the persistence and the rule has none.
    rho_kappa, beta_pdf, 0.3, 0.12, 0, 0.6;
    // Near one lies a faint mode, in which other spending never comes back.
    rho_x,     beta_pdf, 0.7, 0.1, 0, 0.95;
    rho_zeta,  beta_pdf, 0.5, 0.1;
    stderr e_mu,   inv_gamma_pdf, 0.1,   20;
    stderr e_risk, inv_gamma_pdf, 0.002, 0.4;
    stderr e_cost, inv_gamma_pdf, 0.001, 0.2;
    stderr e_outside, inv_gamma_pdf, 0.6, 120;
    stderr vacancies, inv_gamma_pdf, 3,   600;

    // The paper's
    psi,      beta_pdf,   0.5, 0.2;
    ell,      beta_pdf,   0.5, 0.2;
    rho_w,    beta_pdf,   0.5, 0.1;
    xi_s,     gamma_pdf,  2,   2;
    r_pi,     normal_pdf, 1.5, 0.25;
    r_gy,     normal_pdf, 0.4, 0.3;
    rho_r,    beta_pdf,   0.5, 0.2;
    rho_m,    beta_pdf,   0.5, 0.2;
    rho_chi,  beta_pdf,   0.5, 0.2;
    rho_mu,   beta_pdf,   0.5, 0.2;
    rho_z,    beta_pdf,   0.5, 0.2;
    stderr e_z,     inv_gamma_pdf, 0.01, 2;
    stderr e_m,     inv_gamma_pdf, 0.01, 2;
    stderr e_chi,   inv_gamma_pdf, 0.01, 2;
    stderr e_zeta,  inv_gamma_pdf, 0.01, 2;
    stderr e_kappa, inv_gamma_pdf, 0.01, 2;
    stderr e_x,     inv_gamma_pdf, 0.01, 2;
    stderr earnings_growth, inv_gamma_pdf, 1, 200; // the same prior, in percent
end;

estimated_params_init(use_calibration);
end;

// What established US models say of a funds rate that is one point higher for a year: GDP is about 0.55%
// lower after seven quarters, and little of that comes at once. Consumption falls by about half as much,
// and inflation by about 0.14 points. These are assumptions, and not findings.
// prism: prior cumsum(gdp_growth)(7) to e_kappa = normal(-0.55, 0.1), holding funds_rate(1:4) = 0.25
// prism: prior gdp_growth(1) to e_kappa = normal(-0.1, 0.017), holding funds_rate(1:4) = 0.25
// prism: prior cumsum(consumption_growth)(8) to e_kappa = normal(-0.3, 0.035), holding funds_rate(1:4) = 0.25
// prism: prior inflation(4) to e_kappa = normal(-0.035, 0.005), holding funds_rate(1:4) = 0.25
