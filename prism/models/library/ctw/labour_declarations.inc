// The search labour market of Christiano, Trabandt and Walentin: wage cohorts, hours and endogenous
// separation. Numbers in the tags are the equations of their open-economy paper (2010).
//
// Include, in this order:
//   labour_declarations.inc    before the calibration
//   labour_equations.inc       inside `model`
//   labour_bounds.inc          inside `model`, after the equations: the bargaining set, for reporting
//   labour_steady_rates.inc    inside `steady_state_model`, before the scale of the economy is known
//   labour_steady_levels.inc   inside `steady_state_model`, once it is
//
// Macro variables:
//   cohorts        quarters in a wage contract (4)
//   total_surplus  whose surplus sets the lay-off cutoff: the agency's (0), or agency's and workers' (1)
//   cohort_sizes   track each cohort's workforce (1), or only their sum (0). The cohorts' relative sizes have
//                  unit roots, which stop the Kalman filter, and to first order nothing else depends on them.
//   wage_bounds    report the bargaining set (1), or leave it out (0)
//
// The including model
//   declares  the variables psi (marginal value of a scaled good), wbar (scaled real price of an effective
//             hour), H (effective hours) and y (output), and the parameters beta, sigma_L and A_L;
//   assigns   the first nine parameters below;
//   defines   before labour_equations.inc the # locals
//               wage_drift    indexation over inflation times growth: (B.42) for one quarter
//               hours_weight  the shock to the disutility of hours, or 1
//             both of which are 1 in the steady state, where the cohorts are therefore alike;
//   sets      labour_share = wbar * H / y before labour_steady_rates.inc, which gives L and productivity
//             (effective hours over measured hours); and y, wbar, H and psi before
//             labour_steady_levels.inc, which gives the rest, A_L among them;
//   takes     hiring_costs out of its resources: recshare percent of y in the steady state.
//
// The block has one equation for each variable below, and one more, for H. It replaces wage setting.

@#ifndef cohorts
    @#define cohorts = 4
@#endif
@#ifndef total_surplus
    @#define total_surplus = 0
@#endif
@#ifndef cohort_sizes
    @#define cohort_sizes = 0
@#endif
@#ifndef wage_bounds
    @#define wage_bounds = 1
@#endif
@#define last_cohort = cohorts - 1

var
    L            (long_name='Employment')
    workforce    (long_name='Workers carried into next quarter')
    hours        (long_name='Measured hours')
    average_wage (long_name='Average real wage')
    vacancies    (long_name='Vacancies')
    filling      (long_name='Job-filling rate')
    finding      (long_name='Job-finding rate')
    hiring_costs (long_name='Hiring costs')

// Cohort j bargained j quarters ago.
@#for j in 0:last_cohort
    wage_@{j}    (long_name='Real wage, cohort @{j}')
    cutoff_@{j}  (long_name='Productivity below which workers are laid off, cohort @{j}')
    hiring_@{j}  (long_name='Hiring rate, cohort @{j}')
    agency_@{j}  (long_name='Surplus of the agency on a worker, cohort @{j}')
    worker_@{j}  (long_name='Surplus of a worker, cohort @{j}')
    @#if wage_bounds
    bill_@{j}    (long_name='Present value of wages until the next bargain, cohort @{j}')
    floor_@{j}   (long_name='Lowest wage that workers accept, cohort @{j}')
    ceiling_@{j} (long_name='Highest wage that the agency accepts, cohort @{j}')
    @#endif
    @#if cohort_sizes
    staff_@{j}   (long_name='Workers carried into next quarter, cohort @{j}')
    @#endif
@#endfor
;

parameters
    employment_rate (long_name='Steady-state employment rate')
    filling_rate    (long_name='Steady-state job-filling rate')
    survival        (long_name='Share of matches that survive exogenous separation')
    layoffs         (long_name='Steady-state endogenous separation, percent')
    recshare        (long_name='Hiring costs, percent of output')
    bshare          (long_name='Benefit over the flow value of a job')
    match_share     (long_name='Share of the unemployed in matching')
    iota            (long_name='Weight of hires, against vacancies, in hiring costs')
    take_home       (long_name='Share of the wage left after tax')

    hiring_curvature (long_name='Curvature of hiring costs')

    // Set with the steady state
    eta          (long_name='Bargaining power of workers')
    hiring_scale (long_name='Scale of hiring costs')
    match_scale  (long_name='Matching efficiency')
    benefit      (long_name='Unemployment benefit after tax')
    worker_sd    (long_name='Dispersion of the productivity of workers')
;

hiring_curvature = 2;
