// Names in the Handbook's models: see handbook_model.inc.

// Outcomes in the quarter itself, in the VAR's units
var
    output_growth           (long_name='Output growth')
    consumption_growth      (long_name='Consumption growth')
    investment_growth       (long_name='Investment growth')
    real_wage_growth        (long_name='Real wage growth')
    investment_price_growth (long_name='Growth of the relative price of investment')
    inflation               (long_name='Inflation')
    funds_rate              (long_name='Federal funds rate')
    utilisation             (long_name='Capacity utilisation')
    hours_worked            (long_name='Hours')
@#if labour_supply || search
    unemployment            (long_name='Unemployment rate')
@#endif
@#if labour_supply
    labour_force            (long_name='Labour force')
@#endif
@#if search
    job_openings            (long_name='Vacancies')
@#endif
;

// Decisions for next quarter, made after its technology shocks and before its policy shock
var
    y      (long_name='Goods produced, next quarter')
    gdp    (long_name='GDP, next quarter')
    c      (long_name='Consumption, next quarter')
    i      (long_name='Investment, next quarter')
    kbar   (long_name='Capital at the end of next quarter')
    k      (long_name='Capital services, next quarter')
    u      (long_name='Utilisation, next quarter')
    H      (long_name='Effective hours, next quarter')
    wbar   (long_name='Real price of an hour, next quarter')
    rk     (long_name='Rent of capital, next quarter')
    pk     (long_name='Price of installed capital, next quarter')
    s      (long_name='Real marginal cost, next quarter')
    psi    (long_name='Marginal value of a good, next quarter')
    pie    (long_name='Gross inflation, next quarter')
    R      (long_name='Gross interest rate expected for next quarter')
    mu_z   (long_name='Growth of neutral technology, next quarter')
    mu_psi (long_name='Growth of investment technology, next quarter')
    mu     (long_name='Trend growth, next quarter')
@#if firm_employment
    H_chosen (long_name='Hours that firms choose next quarter')
    rigidity (long_name='Factor by which firm-specific employment flattens the Phillips curve')
@#else
    F_p    (long_name='Present value of revenue, for a new price')
    K_p    (long_name='Present value of cost, for a new price')
@#endif
@#if !search
    F_w    (long_name='Present value of earnings, for a new wage')
    K_w    (long_name='Present value of disutility, for a new wage')
@#endif
@#if labour_supply
    l_star (long_name='Labour force, next quarter')
@#endif
;

varexo
    e_R   (long_name='Monetary policy')
    e_z   (long_name='Neutral technology')
    e_psi (long_name='Investment technology')
;

parameters
    alpha     (long_name='Capital share')
    beta      (long_name='Discount factor')
    delta     (long_name='Depreciation')
    g_share   (long_name='Government share of output')
    pi_bar    (long_name='Steady-state gross inflation')
    mu_z_bar  (long_name='Steady-state growth of neutral technology')
    mu_psi_bar (long_name='Steady-state growth of investment technology')
    kappa_w   (long_name='Wage indexation')
    xi_p      (long_name='Price stickiness')
    lambda_f  (long_name='Price markup')
    kappa_f   (long_name='Price indexation')
    rho_R     (long_name='Interest smoothing')
    r_pi      (long_name='Response to inflation')
    r_y       (long_name='Response to GDP')
    b         (long_name='Consumption habit')
    sigma_L   (long_name='Curvature of the disutility of work')
    sigma_a   (long_name='Curvature of utilisation costs')
    S2        (long_name='Curvature of investment adjustment costs')
    nu_f      (long_name='Share of wages paid in advance')
    rho_z     (long_name='Persistence of neutral technology growth')
    rho_psi   (long_name='Persistence of investment technology growth')
@#if !search
    xi_w      (long_name='Wage stickiness')
    lambda_w  (long_name='Wage markup')
@#endif
@#if labour_supply
    gamma_1   (long_name='Labour externality: level')
    gamma_2   (long_name='Labour externality: growth')
@#endif
@#if firm_employment
    a_H       (long_name='Curvature of employment adjustment costs')
@#endif

    // Set with the steady state
    mu_bar    (long_name='Steady-state trend growth')
    R_bar     (long_name='Steady-state gross interest rate')
    rk_bar    (long_name='Steady-state rent of capital')
    gdp_bar   (long_name='Steady-state GDP')
    g         (long_name='Government consumption')
    phi       (long_name='Fixed cost')
    A_L       (long_name='Weight on the disutility of work')
@#if firm_employment
    h_on_h    (long_name='Response of relative employment to its own past')
    h_on_p    (long_name='Response of relative employment to the relative price')
@#endif
;
