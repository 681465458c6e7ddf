// Names of the small open economy: see open_model.inc.

@#define goods = ["domestic goods", "exports", "imports for consumption", "imports for investment", "imports for exports"]

var
    y       (long_name='Gross output')
    gdp     (long_name='GDP')
    c       (long_name='Consumption')
    i       (long_name='Investment')
    g       (long_name='Government consumption')
    x       (long_name='Exports')
    imports (long_name='Imports')
    a       (long_name='Net foreign assets')
    kbar    (long_name='Physical capital')
    u       (long_name='Capital utilisation')
    H       (long_name='Effective hours')
    psi     (long_name='Marginal value of a domestic good')
    wbar    (long_name='Real price of an effective hour')
    rk      (long_name='Rental rate of capital')
    pk      (long_name='Price of installed capital')
    Rk      (long_name='Gross return on capital')
    R       (long_name='Gross policy rate')
    q       (long_name='Real exchange rate')
    s       (long_name='Gross nominal depreciation')
    Phi     (long_name='Risk adjustment on foreign bonds')
    p_c     (long_name='Relative price of consumption')
    p_i     (long_name='Relative price of investment')
    pi_c    (long_name='Gross consumer price inflation')
@#for n in 1:5
    @#define j = sectors[n]
    @#if j != "d"
    p_@{j}     (long_name='Relative price of @{goods[n]}')
    @#endif
    pi_@{j}    (long_name='Gross inflation of @{goods[n]}')
    mc_@{j}    (long_name='Real marginal cost of @{goods[n]}')
    F_@{j}     (long_name='Present revenue of a new price of @{goods[n]}')
    K_@{j}     (long_name='Present cost of a new price of @{goods[n]}')
    waste_@{j} (long_name='Price dispersion of @{goods[n]}')
@#endfor

    mu_z      (long_name='Growth of neutral technology')
    epsilon   (long_name='Stationary neutral technology')
    Upsilon   (long_name='Stationary investment technology')
    zeta_c    (long_name='Preference for consumption')
    zeta_h    (long_name='Disutility of hours')
    phi_tilde (long_name='Country risk premium')
    y_star    (long_name='Foreign output')
    pi_star   (long_name='Gross foreign inflation')
    R_star    (long_name='Gross foreign interest rate')

@#if financial_frictions
    n         (long_name='Net worth of entrepreneurs')
    omega_bar (long_name='Productivity below which entrepreneurs default')
    gamma_e   (long_name='Survival of entrepreneurs')
    spread    (long_name='Corporate interest spread')
@#endif
@#if !employment_frictions
    F_w          (long_name='Present revenue of a new wage')
    K_w          (long_name='Present cost of a new wage')
    waste_w      (long_name='Wage dispersion')
    hours        (long_name='Measured hours')
    average_wage (long_name='Average real wage')
@#endif

    policy_rate          (long_name='Policy rate')
    domestic_inflation   (long_name='Domestic inflation')
    cpi_inflation        (long_name='CPI inflation')
    investment_inflation (long_name='Investment price inflation')
    gdp_growth           (long_name='GDP growth per head')
    consumption_growth   (long_name='Consumption growth per head')
    investment_growth    (long_name='Investment growth per head')
    government_growth    (long_name='Government consumption growth per head')
    export_growth        (long_name='Export growth per head')
    import_growth        (long_name='Import growth per head')
    hours_growth         (long_name='Growth of hours per head')
    wage_growth          (long_name='Real wage growth')
    real_depreciation    (long_name='Real exchange rate depreciation')
    foreign_growth       (long_name='Foreign GDP growth')
    foreign_inflation    (long_name='Foreign inflation')
    foreign_rate         (long_name='Foreign interest rate')
    log_q                (long_name='100 times the log of the real exchange rate')
@#if financial_frictions
    net_worth_growth     (long_name='Growth of real stock prices')
    spread_growth        (long_name='Growth of the corporate spread')
    log_spread           (long_name='100 times the log of the corporate spread')
@#endif
@#if employment_frictions
    unemployment_growth  (long_name='Growth of unemployment')
    unemployment_rate    (long_name='Unemployment rate')
    log_unemployment     (long_name='100 times the log of the unemployment rate')
@#endif
;

varexo
    e_mu_z    (long_name='Unit-root technology')
    e_epsilon (long_name='Stationary technology')
    e_Upsilon (long_name='Investment technology')
    e_zeta_c  (long_name='Consumption preference')
    e_zeta_h  (long_name='Labour preference')
    e_phi     (long_name='Country risk premium')
    e_R       (long_name='Monetary policy')
    e_g       (long_name='Government consumption')
@#for n in 1:5
    e_tau_@{sectors[n]} (long_name='Markup on @{goods[n]}')
@#endfor
@#if financial_frictions
    e_gamma   (long_name='Wealth of entrepreneurs')
@#endif
    e_y_star  (long_name='Foreign output')
    e_pi_star (long_name='Foreign inflation')
    e_R_star  (long_name='Foreign interest rate')
;

parameters
    alpha            (long_name='Capital share')
    beta             (long_name='Discount factor')
    omega_c          (long_name='Weight of imports in consumption')
    omega_i          (long_name='Weight of imports in investment')
    omega_x          (long_name='Weight of imports in exports')
    eta_g            (long_name='Government consumption over output')
    tau_k            (long_name='Tax on capital income')
    tau_w            (long_name='Payroll tax')
    tau_c            (long_name='Tax on consumption')
    tau_y            (long_name='Tax on labour income')
    tau_b            (long_name='Tax on real interest')
    mu_z_bar         (long_name='Trend growth of neutral technology')
    mu_psi           (long_name='Trend growth of investment technology')
    pi_bar           (long_name='Inflation target')
    nu_f             (long_name='Share of wages paid in advance')
    nu_x             (long_name='Share of the inputs of exporters paid in advance')
    nu_star          (long_name='Share of imports paid in advance')
    phi_a            (long_name='Response of the risk premium to foreign assets')
    investment_share (long_name='Investment over output')
    export_share     (long_name='Exports over output')
    hours_share      (long_name='Share of time spent working')
    r_q              (long_name='Policy response to the real exchange rate')
    r_dpi            (long_name='Policy response to the change in inflation')
    r_dy             (long_name='Policy response to the change in GDP')
    demeaned_rates   (long_name='Whether inflation and interest rates are observed demeaned')
    demeaned_growth  (long_name='Whether growth rates are observed demeaned')
@#for n in 1:5
    lambda_@{sectors[n]} (long_name='Markup on @{goods[n]}')
    xi_@{sectors[n]}     (long_name='Price stickiness: @{goods[n]}')
    kappa_@{sectors[n]}  (long_name='Indexation: @{goods[n]}')
@#endfor
    kappa_w     (long_name='Indexation: wages')
    sigma_L     (long_name='Inverse Frisch elasticity')
    b           (long_name='Habit')
    S2          (long_name='Investment adjustment cost')
    sigma_a     (long_name='Curvature of utilisation costs')
    rho_R       (long_name='Interest-rate smoothing')
    r_pi        (long_name='Policy response to inflation')
    r_y         (long_name='Policy response to GDP')
    eta_x       (long_name='Substitution of imports in exports')
    eta_c       (long_name='Substitution of imports in consumption')
    eta_i       (long_name='Substitution of imports in investment')
    eta_f       (long_name='Elasticity of foreign demand')
    phi_s       (long_name='Response of the risk premium to the interest differential')
    rho_mu_z    (long_name='Persistence: technology growth')
    rho_epsilon (long_name='Persistence: stationary technology')
    rho_Upsilon (long_name='Persistence: investment technology')
    rho_zeta_c  (long_name='Persistence: consumption preference')
    rho_zeta_h  (long_name='Persistence: labour preference')
    rho_phi     (long_name='Persistence: country risk premium')
    rho_g       (long_name='Persistence: government consumption')

    a11 (long_name='Foreign output on its lag')
    a12 (long_name='Foreign output on lagged inflation')
    a13 (long_name='Foreign output on the lagged rate')
    a21 (long_name='Foreign inflation on lagged output')
    a22 (long_name='Foreign inflation on its lag')
    a23 (long_name='Foreign inflation on the lagged rate')
    a24 (long_name='Foreign inflation on lagged technology')
    a31 (long_name='Foreign rate on lagged output')
    a32 (long_name='Foreign rate on lagged inflation')
    a33 (long_name='Foreign rate on its lag')
    a34 (long_name='Foreign rate on lagged technology')
    c21 (long_name='Foreign inflation on the output shock')
    c24 (long_name='Foreign inflation on the technology shock')
    c31 (long_name='Foreign rate on the output shock')
    c32 (long_name='Foreign rate on the inflation shock')
    c34 (long_name='Foreign rate on the technology shock')

@#if financial_frictions
    mu           (long_name='Monitoring cost')
    rho_gamma    (long_name='Persistence: wealth of entrepreneurs')
    default_rate (long_name='Steady-state bankruptcy rate')
    equity_share (long_name='Net worth over assets')
    grant_share  (long_name='Transfers to entrepreneurs over output')
@#endif
@#if !employment_frictions
    lambda_w (long_name='Wage markup')
    xi_w     (long_name='Wage stickiness')
    take_home (long_name='Share of the wage left after tax')
@#endif

    // Set with the steady state
    delta      (long_name='Depreciation rate')
    varphi     (long_name='Steady-state price of foreign goods in domestic goods')
    A_L        (long_name='Scale of the disutility of hours')
    fixed_cost (long_name='Fixed cost of production')
    sigma_b    (long_name='Marginal cost of utilisation')
@#if financial_frictions
    gamma_bar  (long_name='Steady-state survival of entrepreneurs')
    sigma_e    (long_name='Dispersion of the productivity of entrepreneurs')
@#endif
;
